//! Orthonormal bases of a matrix's columns, by Gram–Schmidt.

use super::{factor, product, subtract_product};
use crate::control::{Control, Result};
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{Mat, MatRef, Par};

/// Columns that `dominant_directions` considers between two updates of the whole matrix.
const CANDIDATES: usize = 12;
/// The Gram matrix serves while each column keeps this share of its length beside the earlier ones.
const INDEPENDENT: f64 = 1e-5;
/// So many rows of a few columns stay in the processor's cache.
const CACHED_ROWS: usize = 512;

/// Factors `columns` as `Q R`. A column whose remainder is no longer than its entry of `negligible` adds nothing to Q.
pub fn orthonormalise(mut columns: Mat<f64>, negligible: &[f64]) -> (Mat<f64>, Mat<f64>) {
    let (mut weights, mut rank) = (Mat::zeros(columns.ncols(), columns.ncols()), 0);
    for (k, &negligible) in negligible.iter().enumerate() {
        let (done, rest) = columns.split_at_col_mut(k);
        let (basis, mut column) = (done.as_ref().subcols(0, rank), rest.subcols_mut(0, 1));
        let mut length = column.norm_l2();
        for _ in 0..if rank > 0 { 2 } else { 0 } {
            let shares = product(basis.transpose(), column.as_ref());
            subtract_product(column.as_mut(), basis, shares.as_ref());
            (0..rank).for_each(|i| weights[(i, k)] += shares[(i, 0)]);
            // A second pass is needed only where the first one cancelled most of the column.
            if std::mem::replace(&mut length, column.norm_l2()) < 4.0 * length {
                break;
            }
        }
        if length > negligible {
            let unit = column.col(0) * faer::Scale(length.recip());
            columns.col_mut(rank).copy_from(unit);
            weights[(rank, k)] = length;
            rank += 1;
        }
    }
    columns.truncate(columns.nrows(), rank);
    weights.truncate(rank, weights.ncols());
    (columns, weights)
}

/// The same for a few long columns, through the Cholesky factor of their Gram matrix where that is safe.
///
/// It reads the columns twice in all, but Q is orthonormal to round-off only once it has been through a second call.
pub fn orthonormalise_long(mut columns: Mat<f64>, negligible: &[f64]) -> (Mat<f64>, Mat<f64>) {
    let gram = product(columns.transpose(), columns.as_ref());
    let mut lower = gram.clone();
    let is_factored = factor(lower.as_mut()).is_ok();
    let is_independent = |k: usize| lower[(k, k)] > negligible[k].max(INDEPENDENT * gram[(k, k)].sqrt());
    if !is_factored || !(0..negligible.len()).all(is_independent) {
        return orthonormalise(columns, negligible);
    }
    for first in (0..columns.nrows()).step_by(CACHED_ROWS) {
        let count = CACHED_ROWS.min(columns.nrows() - first);
        solve_lower_triangular_in_place(lower.as_ref(), columns.subrows_mut(first, count).transpose_mut(), Par::Seq);
    }
    (columns, Mat::from_fn(gram.nrows(), gram.ncols(), |i, k| if i <= k { lower[(k, i)] } else { 0.0 }))
}

/// Orthonormal directions that span every column to within `share` of the longest, or the first `most` of them.
///
/// The columns that are spanned worst come first, as in a pivoted QR factorisation.
pub fn dominant_directions(columns: MatRef<f64>, share: f64, most: usize, control: &Control) -> Result<Mat<f64>> {
    let lengths = |matrix: &Mat<f64>| matrix.col_iter().map(|column| column.norm_l2()).collect::<Vec<_>>();
    let (mut rest, mut found) = (columns.to_owned(), Mat::zeros(columns.nrows(), 0));
    let least = share * lengths(&rest).into_iter().fold(0.0, f64::max);
    while found.ncols() < most.min(columns.nrows()) {
        control.poll()?;
        let lengths = lengths(&rest);
        let longest = lengths.iter().copied().fold(0.0, f64::max);
        if longest <= least || !longest.is_finite() {
            break;
        }
        // Neighbouring columns are alike, so each stretch of them offers its own longest.
        let stretch = lengths.len().div_ceil(CANDIDATES);
        let best = |first: usize| {
            (first..lengths.len().min(first + stretch)).max_by(|&a, &b| lengths[a].total_cmp(&lengths[b]))
        };
        let mut picks: Vec<usize> = (0..lengths.len()).step_by(stretch).filter_map(best).collect();
        picks.sort_by(|&a, &b| lengths[b].total_cmp(&lengths[a]));
        picks.truncate(most - found.ncols());
        let candidates = Mat::from_fn(rest.nrows(), picks.len(), |i, k| rest[(i, picks[k])]);
        let (new, _) = orthonormalise(candidates, &vec![least.max(0.3 * longest); picks.len()]);
        let shares = product(new.transpose(), rest.as_ref());
        subtract_product(rest.as_mut(), new.as_ref(), shares.as_ref());
        found = faer::concat![[found, new]];
    }
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Forty columns of rank 2, and a third direction that is a thousandth as long.
    fn columns() -> Mat<f64> {
        let entry = |i: f64, k: f64| (i + 0.1 * k).sin() + 1e-3 * (i * i).cos() * k.cos();
        Mat::from_fn(30, 40, |i, k| entry(i as f64, k as f64))
    }

    #[test]
    fn dependent_columns_add_no_direction() {
        let (basis, weights) = orthonormalise(columns(), &[1e-9; 40]);
        assert_eq!(basis.ncols(), 3);
        assert!((product(basis.as_ref(), weights.as_ref()) - columns()).norm_max() < 1e-12);
        assert!((product(basis.transpose(), basis.as_ref()) - Mat::<f64>::identity(3, 3)).norm_max() < 1e-13);
    }

    #[test]
    fn long_columns_get_the_same_factors_whether_or_not_they_are_independent() {
        let independent = Mat::from_fn(1300, 9, |i, k| ((i * (k + 1)) as f64).sin() + 3.0);
        for columns in [independent, columns()] {
            let negligible = vec![1e-9; columns.ncols()];
            let (found, known) =
                (orthonormalise_long(columns.clone(), &negligible), orthonormalise(columns, &negligible));
            assert!((found.0 - known.0).norm_max() < 1e-12 && (found.1 - known.1).norm_max() < 1e-10);
        }
    }

    #[test]
    fn short_directions_are_left_out() {
        let count =
            |share, most| dominant_directions(columns().as_ref(), share, most, &Control::new(1)).unwrap().ncols();
        assert_eq!([count(1e-1, 9), count(1e-6, 9), count(1e-6, 1)], [2, 3, 1]);
    }
}
