//! The dense and sparse operations that the models share. All run on the calling thread.

mod cholesky;
mod interleaved;
mod kronecker;
mod orthogonal;
mod sparse;

pub use cholesky::Cholesky;
pub use interleaved::Interleaved;
pub use kronecker::{KroneckerSum, dense_kronecker_sum};
pub use orthogonal::{dominant_directions, orthonormalise, orthonormalise_long};
pub use sparse::SparseSymmetric;

use crate::control::{Error, Result};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::triangular::BlockStructure::{Rectangular, TriangularLower};
use faer::linalg::matmul::{matmul, triangular};
use faer::{Accum, Mat, MatMut, MatRef, Par};

/// Values that begin on a cache line, so that no vector of them lies across two.
pub type Aligned = aligned_vec::AVec<f64>;

pub fn aligned(values: impl IntoIterator<Item = f64>) -> Aligned {
    Aligned::from_iter(64, values)
}

pub fn product(left: MatRef<f64>, right: MatRef<f64>) -> Mat<f64> {
    let mut out = Mat::zeros(left.nrows(), right.ncols());
    matmul(&mut out, Accum::Replace, left, right, 1.0, Par::Seq);
    out
}

/// `from -= left right`.
pub fn subtract_product(from: MatMut<f64>, left: MatRef<f64>, right: MatRef<f64>) {
    matmul(from, Accum::Add, left, right, -1.0, Par::Seq);
}

/// The error of a stiffness matrix that has no Cholesky factor. Only its owner can tell whether it has buckled.
pub fn not_positive_definite() -> Error {
    let cause = "its stiffness matrix is singular within round-off, because some parts are far stiffer than others";
    Error::Input(format!("{cause}; check its sizes and moduli, and their units"))
}

/// Overwrites the lower triangle with its Cholesky factor.
pub fn factor(mut stiffness: MatMut<f64>) -> Result<()> {
    let mut scratch = MemBuffer::new(cholesky_in_place_scratch::<f64>(stiffness.nrows(), Par::Seq, Default::default()));
    let stack = MemStack::new(&mut scratch);
    let factored = cholesky_in_place(stiffness.as_mut(), Default::default(), Par::Seq, stack, Default::default());
    factored.map(|_| ()).map_err(|_| not_positive_definite())
}

pub fn subtract_from_lower(from: MatMut<f64>, left: MatRef<f64>, right: MatRef<f64>) {
    triangular::matmul(from, TriangularLower, Accum::Add, left, Rectangular, right, Rectangular, -1.0, Par::Seq);
}

#[inline(always)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a4, a1), (b4, b1)) = (a.as_chunks::<4>(), b[..a.len()].as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a4.iter().zip(b4) {
        (0..4).for_each(|k| sums[k] += a[k] * b[k]);
    }
    a1.iter().zip(b1).fold((sums[0] + sums[2]) + (sums[1] + sums[3]), |sum, (a, b)| sum + a * b)
}

#[inline(always)]
pub fn add_scaled(into: &mut [f64], factor: f64, values: &[f64]) {
    into.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
}

pub fn largest(values: &[f64]) -> f64 {
    let greater = |most: f64, value: &f64| if value.abs() > most { value.abs() } else { most };
    let (groups, rest) = values.as_chunks::<4>();
    let most = groups.iter().fold([0.0; 4], |most, group| std::array::from_fn(|k| greater(most[k], &group[k])));
    most.iter().chain(rest).fold(0.0, greater)
}

/// Runs `job`, which must be `#[inline(always)]`, compiled for the processor's widest vectors.
///
/// pulp takes closures too, but calls them through a shim that is not inlined, and so not vectorised.
#[inline(always)]
pub fn vectorised<T>(job: impl FnMut() -> T) -> T {
    struct Job<F>(F);
    impl<T, F: FnMut() -> T> pulp::WithSimd for Job<F> {
        type Output = T;

        #[inline(always)]
        fn with_simd<S: pulp::Simd>(mut self, _simd: S) -> T {
            (self.0)()
        }
    }
    pulp::Arch::new().dispatch(Job(job))
}
