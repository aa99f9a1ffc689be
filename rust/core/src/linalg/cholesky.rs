//! The sparse Cholesky factor `P K Pᵀ = L Lᵀ`, and solutions with each of its two halves.
//!
//! faer orders and factors the matrix. It offers only the whole solution, so the halves are written here.

use super::sparse::{SparseSymmetric, from_lanes, to_lanes};
use super::{add_scaled, dot, not_positive_definite};
use crate::control::{Control, Error, Result};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::supernodal::SupernodalLltRef;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Mat, MatRef, Par, Side};
use pulp::Simd;

pub struct Cholesky {
    symbolic: SymbolicCholesky<u32>,
    values: Vec<f64>,
}

/// Neighbouring columns of L that have the same rows below them.
struct Supernode<'a> {
    start: usize,
    below: &'a [u32],
    /// Its own rows, then those of `below`.
    values: MatRef<'a, f64>,
}

impl<'a> Supernode<'a> {
    #[inline(always)]
    fn column(&self, j: usize) -> &'a [f64] {
        self.values.col(j).try_as_col_major().expect("faer stores a supernode by columns").as_slice()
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
        Ok(Self { symbolic, values })
    }

    pub fn size(&self) -> usize {
        self.symbolic.nrows()
    }

    /// `L⁻¹ P forces`. The squared norm of a column is the work of its force.
    pub fn forward(&self, forces: MatRef<f64>) -> Mat<f64> {
        pulp::Arch::new().dispatch(Solve::<true>(self, forces))
    }

    /// `Pᵀ L⁻ᵀ vectors`. It turns orthonormal columns into displacements of unit stiffness.
    pub fn backward(&self, vectors: MatRef<f64>) -> Mat<f64> {
        pulp::Arch::new().dispatch(Solve::<false>(self, vectors))
    }

    #[inline(always)]
    fn supernodes(&self) -> impl DoubleEndedIterator<Item = Supernode<'_>> {
        let SymbolicCholeskyRaw::Supernodal(symbolic) = self.symbolic.raw() else {
            unreachable!("the supernodal form was forced")
        };
        let factor = SupernodalLltRef::new(symbolic, &self.values);
        let nodes = (0..symbolic.n_supernodes()).map(move |index| factor.supernode(index));
        nodes.map(|node| Supernode { start: node.start(), below: node.pattern(), values: node.val() })
    }

    /// Runs `solve` on each supernode's rows of `x`, which are gathered into one slice.
    #[inline(always)]
    fn sweep<T: Copy, const FORWARD: bool>(&self, x: &mut [T], solve: impl Fn(&Supernode, &mut [T])) {
        let (mut nodes, mut work) = (self.supernodes(), Vec::new());
        while let Some(node) = if FORWARD { nodes.next() } else { nodes.next_back() } {
            let width = node.values.ncols();
            work.clear();
            work.extend_from_slice(&x[node.start..][..width]);
            work.extend(node.below.iter().map(|&i| x[i as usize]));
            solve(&node, &mut work);
            x[node.start..][..width].copy_from_slice(&work[..width]);
            if FORWARD {
                node.below.iter().zip(&work[width..]).for_each(|(&i, &value)| x[i as usize] = value);
            }
        }
    }
}

/// Columns of a supernode that share one pass over the rows below them.
const GROUP: usize = 8;

/// The part of a half solution that belongs to the `N` columns from `first` on. Each row holds a vector of lanes.
#[inline(always)]
fn solve_columns<S: Simd, const FORWARD: bool, const N: usize>(
    simd: S,
    node: &Supernode,
    first: usize,
    x: &mut [S::f64s],
) {
    let (own, rest) = x[first..].split_at_mut(N);
    let columns: [&[f64]; N] = std::array::from_fn(|k| &node.column(first + k)[first..]);
    let tails = columns.map(|column| &column[N..][..rest.len()]);
    let mut sums: [S::f64s; N] = std::array::from_fn(|k| own[k]);
    if FORWARD {
        for k in 0..N {
            sums[k] = simd.mul_f64s(sums[k], simd.splat_f64s(columns[k][k].recip()));
            own[k] = sums[k];
            sums[k] = simd.neg_f64s(sums[k]);
            for i in k + 1..N {
                sums[i] = simd.mul_add_e_f64s(simd.splat_f64s(columns[k][i]), sums[k], sums[i]);
            }
        }
        for (i, row) in rest.iter_mut().enumerate() {
            for k in 0..N {
                *row = simd.mul_add_e_f64s(simd.splat_f64s(tails[k][i]), sums[k], *row);
            }
        }
    } else {
        for (i, &row) in rest.iter().enumerate() {
            let row = simd.neg_f64s(row);
            for k in 0..N {
                sums[k] = simd.mul_add_e_f64s(simd.splat_f64s(tails[k][i]), row, sums[k]);
            }
        }
        for k in (0..N).rev() {
            for i in k + 1..N {
                sums[k] = simd.mul_add_e_f64s(simd.splat_f64s(-columns[k][i]), own[i], sums[k]);
            }
            own[k] = simd.mul_f64s(sums[k], simd.splat_f64s(columns[k][k].recip()));
        }
    }
}

#[inline(always)]
fn solve_lanes<S: Simd, const FORWARD: bool>(simd: S, node: &Supernode, x: &mut [S::f64s]) {
    let width = node.values.ncols();
    let mut done = 0;
    while done < width {
        let count = 1 << (width - done).min(GROUP).ilog2();
        let first = if FORWARD { done } else { width - done - count };
        match count {
            GROUP => solve_columns::<S, FORWARD, GROUP>(simd, node, first, x),
            4 => solve_columns::<S, FORWARD, 4>(simd, node, first, x),
            2 => solve_columns::<S, FORWARD, 2>(simd, node, first, x),
            _ => solve_columns::<S, FORWARD, 1>(simd, node, first, x),
        }
        done += count;
    }
}

/// For a single right-hand side, the vectors run down the columns of L.
#[inline(always)]
fn solve_single<const FORWARD: bool>(node: &Supernode, x: &mut [f64]) {
    let width = node.values.ncols();
    for step in 0..width {
        let j = if FORWARD { step } else { width - 1 - step };
        let (column, (own, rest)) = (&node.column(j)[j..], x[j..].split_at_mut(1));
        if FORWARD {
            own[0] /= column[0];
            add_scaled(rest, -own[0], &column[1..]);
        } else {
            own[0] = (own[0] - dot(&column[1..], rest)) / column[0];
        }
    }
}

struct Solve<'a, const FORWARD: bool>(&'a Cholesky, MatRef<'a, f64>);

impl<const FORWARD: bool> pulp::WithSimd for Solve<'_, FORWARD> {
    type Output = Mat<f64>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Mat<f64> {
        let Self(factor, given) = self;
        let order = factor.symbolic.perm().expect("the matrix was ordered").arrays().0;
        let from = |i: usize| if FORWARD { order[i] as usize } else { i };
        let to = |i: usize| if FORWARD { i } else { order[i] as usize };
        let mut result = Mat::zeros(given.nrows(), given.ncols());
        if given.ncols() == 1 {
            let mut x: Vec<f64> = (0..given.nrows()).map(|i| given[(from(i), 0)]).collect();
            // The closure carries the attribute, so that the solve is compiled for the vector width in use.
            #[allow(clippy::redundant_closure)]
            factor.sweep::<_, FORWARD>(
                &mut x,
                #[inline(always)]
                |node, x| solve_single::<FORWARD>(node, x),
            );
            x.iter().enumerate().for_each(|(i, &value)| result[(to(i), 0)] = value);
            return result;
        }
        for first in (0..given.ncols()).step_by(S::F64_LANES) {
            let mut x = to_lanes(simd, given, first, from);
            factor.sweep::<_, FORWARD>(
                &mut x,
                #[inline(always)]
                |node, x| solve_lanes::<S, FORWARD>(simd, node, x),
            );
            from_lanes::<S>(&x, &mut result, first, to);
        }
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
            let found = factor.backward(factor.forward(matrix.multiply(known.as_ref()).as_ref()).as_ref());
            assert!((found - known).norm_max() < 1e-12);
        }
    }

    #[test]
    fn overflow_is_told_from_a_singular_matrix() {
        assert_eq!(Cholesky::new(&banded(50, 0.1), &Control::new(1)).err(), Some(not_positive_definite()));
        let overflow = Cholesky::new(&banded(50, f64::INFINITY), &Control::new(1)).err();
        assert!(matches!(overflow, Some(Error::Input(message)) if message.contains("overflows")));
    }
}
