//! A short sum of Kronecker products of symmetric matrices, as an operator.

use super::{add_scaled, dominant_directions, product};
use crate::control::{Control, Result};
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par};

/// A factor of low rank is kept to this share of its size.
const RANK_TOLERANCE: f64 = 1e-8;

/// `Σ weight along ⊗ across`, on unknowns that stand at `i * across.nrows() + j`.
pub struct KroneckerSum {
    full: Terms,
    /// The terms of low rank, between the columns that span their factors along each axis.
    low_rank: Option<([Mat<f64>; 2], Terms)>,
}

struct Terms {
    /// The weighted first factors, with their rows interleaved.
    along: Mat<f64>,
    /// The second factors, one below the other.
    across: Mat<f64>,
}

impl Terms {
    fn new(weights: &[f64], along: &[Mat<f64>], across: &[Mat<f64>]) -> Self {
        let (count, nx, ny) = (weights.len(), along[0].nrows(), across[0].nrows());
        let mut terms = Self { along: Mat::zeros(count * nx, nx), across: Mat::zeros(count * ny, ny) };
        for (term, weight) in weights.iter().enumerate() {
            terms.across.subrows_mut(term * ny, ny).copy_from(&across[term]);
            for k in 0..nx {
                let column = terms.along.col_as_slice_mut(k)[term..].iter_mut().step_by(count);
                column.zip(along[term].col_as_slice(k)).for_each(|(entry, value)| *entry = weight * value);
            }
        }
        terms
    }

    /// `grid` has a row for each function across and a column for each function along.
    fn multiply(&self, mut grid: MatMut<f64>, scratch: &mut Vec<f64>) {
        let (rows, columns) = (self.across.nrows(), grid.ncols());
        scratch.resize(scratch.len().max(rows * columns), 0.0);
        let partial = &mut scratch[..rows * columns];
        let stacked = MatMut::from_column_major_slice_mut(partial, rows, columns);
        matmul(stacked, Accum::Replace, &self.across, grid.as_ref(), 1.0, Par::Seq);
        let side_by_side = MatRef::from_column_major_slice(partial, grid.nrows(), self.along.nrows());
        matmul(grid.as_mut(), Accum::Replace, side_by_side, &self.along, 1.0, Par::Seq);
    }
}

/// Columns `B` and small matrices `C` with `factor = B C Bᵀ` for each of these factors, in the scale of `diagonal`.
fn compressed(factors: &[Mat<f64>], diagonal: &[f64], control: &Control) -> Result<(Mat<f64>, Vec<Mat<f64>>)> {
    let (size, scales) = (diagonal.len(), diagonal.iter().map(|entry| entry.sqrt()).collect::<Vec<_>>());
    let first = Mat::from_fn(size, size, |i, k| factors[0][(i, k)] / (scales[i] * scales[k]));
    let directions = dominant_directions(first.as_ref(), RANK_TOLERANCE, size, control)?;
    let scaled = |power| Mat::from_fn(size, directions.ncols(), |i, k| directions[(i, k)] * scales[i].powi(power));
    let dual = scaled(-1);
    let small = |factor: &Mat<f64>| product(dual.transpose(), product(factor.as_ref(), dual.as_ref()).as_ref());
    Ok((scaled(1), factors.iter().map(small).collect()))
}

impl KroneckerSum {
    /// The first `full` terms are kept as they are, and the others are compressed.
    ///
    /// Along each axis, every factor must be positive semidefinite and must not exceed the one before it.
    pub fn new(weights: &[f64], factors: [&[Mat<f64>]; 2], full: usize, control: &Control) -> Result<Self> {
        let mut sum =
            Self { full: Terms::new(&weights[..full], &factors[0][..full], &factors[1][..full]), low_rank: None };
        if full < weights.len() {
            let diagonal = |factor: &Mat<f64>| (0..factor.nrows()).map(|k| factor[(k, k)]).collect::<Vec<_>>();
            let [x, y] = factors.map(|all| compressed(&all[full..], &diagonal(&all[0]), control));
            let ((x, along), (y, across)) = (x?, y?);
            sum.low_rank = Some(([x, y], Terms::new(&weights[full..], &along, &across)));
        }
        Ok(sum)
    }

    pub fn size(&self) -> usize {
        self.full.along.ncols() * self.full.across.ncols()
    }

    /// Replaces each column by its product with the sum.
    pub fn multiply(&self, vectors: MatMut<f64>) {
        let mut scratch = vec![];
        for column in vectors.col_iter_mut() {
            let values = column.try_as_col_major_mut().expect("vectors are stored by columns").as_slice_mut();
            let mut grid =
                MatMut::from_column_major_slice_mut(values, self.full.across.ncols(), self.full.along.ncols());
            let rest = self.low_rank.as_ref().map(|([x, y], terms)| {
                let mut small = product(product(y.transpose(), grid.as_ref()).as_ref(), x.as_ref());
                terms.multiply(small.as_mut(), &mut scratch);
                (y, product(small.as_ref(), x.transpose()))
            });
            self.full.multiply(grid.as_mut(), &mut scratch);
            if let Some((y, partial)) = rest {
                matmul(grid, Accum::Add, y, &partial, 1.0, Par::Seq);
            }
        }
    }
}

/// `Σ weight along ⊗ across` as a matrix.
pub fn dense_kronecker_sum(weights: &[f64], [along, across]: [&[Mat<f64>]; 2]) -> Mat<f64> {
    let (nx, ny) = (along[0].nrows(), across[0].nrows());
    let mut matrix = Mat::zeros(nx * ny, nx * ny);
    for (column, i) in (0..nx * ny).flat_map(|column| (0..nx).map(move |i| (column, i))) {
        let into = &mut matrix.col_as_slice_mut(column)[i * ny..][..ny];
        for (term, weight) in weights.iter().enumerate() {
            add_scaled(into, weight * along[term][(i, column / ny)], across[term].col_as_slice(column % ny));
        }
    }
    matrix
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Gaussian filters of growing width on functions of very different sizes.
    fn filters(size: usize) -> Vec<Mat<f64>> {
        let waves = Mat::from_fn(size, size, |i, k| ((i * k) as f64 * 0.37).cos() * 0.1f64.powi(i as i32 % 4));
        let filter = |t: f64| Mat::from_fn(size, size, |i, k| waves[(i, k)] * (-t * (k * k) as f64).exp());
        [1e-4, 1e-2, 0.3, 2.0].map(|t| filter(t) * waves.transpose()).to_vec()
    }

    #[test]
    fn compressing_the_terms_of_low_rank_keeps_the_product() {
        let (weights, factors) = ([1.0, 3.0, 9.0, 27.0], [filters(20), filters(17)]);
        let factors = [&factors[0][..], &factors[1]];
        let dense = dense_kronecker_sum(&weights, factors);
        for full in [2, 4] {
            let (sum, mut found) =
                (KroneckerSum::new(&weights, factors, full, &Control::new(1)).unwrap(), Mat::identity(340, 340));
            sum.multiply(found.as_mut());
            let error = |i, k| (found[(i, k)] - dense[(i, k)]) / (dense[(i, i)] * dense[(k, k)]).sqrt();
            assert!(Mat::from_fn(340, 340, error).norm_max() < 1e-7);
            assert!(sum.low_rank.is_none_or(|(spans, _)| spans.iter().all(|span| span.ncols() < 10)));
        }
    }
}
