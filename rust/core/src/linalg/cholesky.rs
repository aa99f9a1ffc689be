//! The sparse Cholesky factor `K = L Lᵀ`, and solutions with each of its two halves. L is triangular in its own order.
//!
//! faer orders and factors the matrix. It offers only the whole solution, so the halves are written here.

use super::{Interleaved, SparseSymmetric, not_positive_definite};
use crate::control::{Control, Error, Result};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::supernodal::SupernodalLltRef;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{MatRef, Par, Side};
use pulp::Simd;
use std::cmp::Ordering;
use std::ops::Range;

/// The most columns that share one pass over the rows below them.
const WIDTH: usize = 8;

/// L is stored in the order in which the solutions read it, and without the rows that a strip does not reach.
pub struct Cholesky {
    /// Where each row of the matrix stands in L.
    places: Vec<u32>,
    strips: Vec<Strip>,
    rows: Vec<u32>,
    values: Vec<f64>,
}

/// A few neighbouring columns of L.
struct Strip {
    first: usize,
    width: usize,
    /// Its part of `Cholesky::rows`: those below its own.
    below: Range<usize>,
    /// Its part of `Cholesky::values`, row by row. Its own rows come first, with the reciprocals of the diagonal.
    values: Range<usize>,
}

/// Appends the rows and the values of a strip.
fn pack(columns: MatRef<f64>, below: impl Iterator<Item = u32>, rows: &mut Vec<u32>, values: &mut Vec<f64>) {
    let width = columns.ncols();
    for i in 0..width {
        values.extend((0..width).map(|k| match k.cmp(&i) {
            Ordering::Less => columns[(i, k)],
            Ordering::Equal => columns[(i, k)].recip(),
            Ordering::Greater => 0.0,
        }));
    }
    for (row, entries) in below.zip(columns.get(width.., ..).row_iter()) {
        if entries.iter().any(|&entry| entry != 0.0) {
            rows.push(row);
            values.extend((0..width).map(|k| entries[k]));
        }
    }
}

impl Cholesky {
    pub fn new(matrix: &SparseSymmetric, control: &Control) -> Result<Self> {
        if !matrix.values.iter().all(|value| value.is_finite()) {
            return Err(Error::Input("its stiffness overflows; check its sizes and moduli, and their units".into()));
        }
        let size = matrix.size();
        let pattern = SymbolicSparseColMatRef::new_unsorted_checked(size, size, &matrix.starts, None, &matrix.rows);
        let supernodal_flop_ratio_threshold = SupernodalThreshold::FORCE_SUPERNODAL;
        let params = CholeskySymbolicParams { supernodal_flop_ratio_threshold, ..Default::default() };
        let symbolic = factorize_symbolic_cholesky(pattern, Side::Upper, SymmetricOrdering::Amd, params)
            .map_err(|_| Error::Input("its stiffness matrix does not fit in memory; split the panel".into()))?;
        control.poll()?;
        let mut values = vec![0.0; symbolic.len_val()];
        let mut scratch = MemBuffer::new(symbolic.factorize_numeric_llt_scratch::<f64>(Par::Seq, Default::default()));
        let (matrix, stack) = (SparseColMatRef::new(pattern, &matrix.values), MemStack::new(&mut scratch));
        symbolic
            .factorize_numeric_llt(
                &mut values,
                matrix,
                Side::Upper,
                Default::default(),
                Par::Seq,
                stack,
                Default::default(),
            )
            .map_err(|_| not_positive_definite())?;
        control.poll()?;
        Ok(Self::from_supernodes(&symbolic, values))
    }

    /// No supernode grows as it is cut into strips, so they take its place in `values`.
    fn from_supernodes(symbolic: &SymbolicCholesky<u32>, mut values: Vec<f64>) -> Self {
        let SymbolicCholeskyRaw::Supernodal(nodes) = symbolic.raw() else {
            unreachable!("the supernodal form was forced")
        };
        let (mut strips, mut rows, mut packed, mut end) = (vec![], vec![], vec![], 0);
        for index in 0..nodes.n_supernodes() {
            let node = SupernodalLltRef::new(nodes, &values).supernode(index);
            let (start, count) = (node.start(), node.val().ncols());
            for first in (0..count).step_by(WIDTH) {
                let (width, starts) = (WIDTH.min(count - first), [rows.len(), end + packed.len()]);
                let below =
                    (start + first + width..start + count).map(|row| row as u32).chain(node.pattern().iter().copied());
                pack(node.val().get(first.., first..first + width), below, &mut rows, &mut packed);
                strips.push(Strip {
                    first: start + first,
                    width,
                    below: starts[0]..rows.len(),
                    values: starts[1]..end + packed.len(),
                });
            }
            values[end..][..packed.len()].copy_from_slice(&packed);
            end += packed.len();
            packed.clear();
        }
        values.truncate(end);
        let places = symbolic.perm().expect("the matrix was ordered").arrays().1.to_vec();
        Self { places, strips, rows, values }
    }

    pub fn size(&self) -> usize {
        self.places.len()
    }

    /// Columns in the form that the solutions work on. Rows that the matrix lacks are zero.
    pub fn interleave(&self, matrix: MatRef<f64>) -> Interleaved<'_> {
        let mut columns = Interleaved::zeros(&self.places, matrix.ncols());
        columns.add(matrix);
        columns
    }

    /// The displacements under static forces.
    pub fn solve(&self, forces: MatRef<f64>) -> Interleaved<'_> {
        let mut columns = self.interleave(forces);
        self.forward(&mut columns);
        self.backward(&mut columns);
        columns
    }

    /// Multiplies by `L⁻¹`. The squared norm of a column is then the work of its force.
    pub fn forward(&self, forces: &mut Interleaved) {
        pulp::Arch::new().dispatch(Solve::<true>(self, forces));
    }

    /// Multiplies by `L⁻ᵀ`, which turns orthonormal columns into displacements of unit stiffness.
    pub fn backward(&self, vectors: &mut Interleaved) {
        pulp::Arch::new().dispatch(Solve::<false>(self, vectors));
    }
}

/// The part of a half solution that belongs to one strip of `N` columns, for one tile.
#[inline(always)]
fn solve_strip<S: Simd, const FORWARD: bool, const N: usize>(
    simd: S,
    first: usize,
    below: &[u32],
    values: &[f64],
    x: &mut [S::f64s],
) {
    let ((own, rest), mut sums) = (values.as_chunks::<N>().0.split_at(N), [simd.splat_f64s(0.0); N]);
    sums.copy_from_slice(&x[first..][..N]);
    if FORWARD {
        for k in 0..N {
            x[first + k] = simd.mul_f64s(sums[k], simd.splat_f64s(own[k][k]));
            sums[k] = simd.neg_f64s(x[first + k]);
            for i in k + 1..N {
                sums[i] = simd.mul_add_e_f64s(simd.splat_f64s(own[i][k]), sums[k], sums[i]);
            }
        }
        for (&row, values) in below.iter().zip(rest) {
            let row = &mut x[row as usize];
            for k in 0..N {
                *row = simd.mul_add_e_f64s(simd.splat_f64s(values[k]), sums[k], *row);
            }
        }
    } else {
        // Reading the whole factor in one direction lets the processor fetch it ahead.
        for (&row, values) in below.iter().zip(rest).rev() {
            let row = simd.neg_f64s(x[row as usize]);
            for k in 0..N {
                sums[k] = simd.mul_add_e_f64s(simd.splat_f64s(values[k]), row, sums[k]);
            }
        }
        for k in (0..N).rev() {
            x[first + k] = simd.mul_f64s(sums[k], simd.splat_f64s(own[k][k]));
            let solved = simd.neg_f64s(x[first + k]);
            for i in 0..k {
                sums[i] = simd.mul_add_e_f64s(simd.splat_f64s(own[k][i]), solved, sums[i]);
            }
        }
    }
}

struct Solve<'a, 'b, const FORWARD: bool>(&'a Cholesky, &'a mut Interleaved<'b>);

impl<const FORWARD: bool> pulp::WithSimd for Solve<'_, '_, FORWARD> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(factor, columns) = self;
        let (mut strips, mut tiles) = (factor.strips.iter(), columns.tiles_mut::<S>().collect::<Vec<_>>());
        while let Some(strip) = if FORWARD { strips.next() } else { strips.next_back() } {
            let (first, below, values) =
                (strip.first, &factor.rows[strip.below.clone()], &factor.values[strip.values.clone()]);
            // The tiles take turns here, so that a large factor is read from memory once for them all.
            for x in &mut tiles {
                match strip.width {
                    1 => solve_strip::<S, FORWARD, 1>(simd, first, below, values, x),
                    2 => solve_strip::<S, FORWARD, 2>(simd, first, below, values, x),
                    3 => solve_strip::<S, FORWARD, 3>(simd, first, below, values, x),
                    4 => solve_strip::<S, FORWARD, 4>(simd, first, below, values, x),
                    5 => solve_strip::<S, FORWARD, 5>(simd, first, below, values, x),
                    6 => solve_strip::<S, FORWARD, 6>(simd, first, below, values, x),
                    7 => solve_strip::<S, FORWARD, 7>(simd, first, below, values, x),
                    _ => solve_strip::<S, FORWARD, WIDTH>(simd, first, below, values, x),
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use faer::Mat;

    /// A band that is wide enough for whole groups of columns. It is positive definite if `diagonal` is over 2.
    fn banded(size: usize, diagonal: f64) -> SparseSymmetric {
        let mut matrix = SparseSymmetric { starts: vec![0], rows: vec![], values: vec![] };
        for j in 0..size {
            for i in (j.saturating_sub(20)..=j).rev() {
                matrix.rows.push(i as u32);
                matrix.values.push(if i == j { diagonal } else { -0.05 * ((i * j) as f64).cos().abs() });
            }
            matrix.starts.push(matrix.rows.len() as u32);
        }
        matrix
    }

    #[test]
    fn the_two_halves_undo_the_product() {
        let matrix = banded(150, 2.1);
        let factor = Cholesky::new(&matrix, &Control::new(1)).unwrap();
        for count in [1, 3, 11] {
            let known = Mat::from_fn(150, count, |i, k| ((i + 7 * k) as f64).sin());
            let mut columns = matrix.multiply(&factor.interleave(known.as_ref()));
            factor.forward(&mut columns);
            factor.backward(&mut columns);
            assert!((columns.to_matrix() - known).norm_max() < 1e-12);
        }
    }

    #[test]
    fn overflow_is_told_from_a_singular_matrix() {
        assert_eq!(Cholesky::new(&banded(50, 0.1), &Control::new(1)).err(), Some(not_positive_definite()));
        let overflow = Cholesky::new(&banded(50, f64::INFINITY), &Control::new(1)).err();
        assert!(matches!(overflow, Some(Error::Input(message)) if message.contains("overflows")));
    }
}
