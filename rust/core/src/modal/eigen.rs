//! Modes of a stiffness and a mass.

use crate::control::{Error, Result};
use crate::linalg::{factor, product, subtract_from_lower};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, SelfAdjointEvdParams, self_adjoint_evd, self_adjoint_evd_scratch};
use faer::linalg::triangular_solve::{solve_lower_triangular_in_place, solve_upper_triangular_in_place};
use faer::traits::RealField;
use faer::{Mat, MatMut, MatRef, Par, Spec, diag::Diag};

/// Copies the lower triangle to the upper.
fn mirror(mut matrix: MatMut<f64>) {
    for j in 0..matrix.ncols() {
        (0..j).for_each(|i| matrix[(i, j)] = matrix[(j, i)]);
    }
}

/// Overwrites the lower triangle of a symmetric matrix with that of `L⁻¹ matrix L⁻ᵀ`.
///
/// Halving it as LAPACK's `sygst` does takes half the work of two triangular solves.
fn reduce(mut matrix: MatMut<f64>, factor: MatRef<f64>) {
    if matrix.nrows() <= 48 {
        mirror(matrix.as_mut());
        solve_lower_triangular_in_place(factor, matrix.as_mut(), Par::Seq);
        return solve_lower_triangular_in_place(factor, matrix.transpose_mut(), Par::Seq);
    }
    let half = (matrix.nrows() / 2).next_multiple_of(8);
    let ((mut first, _, mut coupling, mut last), (top, _, side, bottom)) =
        (matrix.split_at_mut(half, half), factor.split_at(half, half));
    reduce(first.as_mut(), top);
    mirror(first.as_mut());
    solve_lower_triangular_in_place(top, coupling.as_mut().transpose_mut(), Par::Seq);
    let shift = product(side, first.as_ref()) * faer::Scale(0.5);
    coupling -= &shift;
    subtract_from_lower(last.as_mut(), coupling.as_ref(), side.transpose());
    subtract_from_lower(last.as_mut(), side, coupling.as_ref().transpose());
    coupling -= &shift;
    solve_lower_triangular_in_place(bottom, coupling, Par::Seq);
    reduce(last, bottom);
}

/// The size above which single precision pays.
pub const SINGLE_FROM: usize = 400;
/// In squares of the lowest frequency. The lowest modes lose as many times in accuracy as the high ones gain.
const SHIFT: f64 = 30.0;
/// The least share of the greatest eigenvalue that the middle one may have, their errors being about 1e-6 of it.
const MIN_MIDDLE_SHARE: f64 = 1e-4;

/// A stiffness as `L Lᵀ`. Eigenproblems are reduced with it, which also scales them.
pub struct Stiffness(Mat<f64>);

/// Solutions of `mass x = flexibility stiffness x`, most flexible first.
pub struct Eigen {
    pub flexibilities: Vec<f64>,
    /// Orthonormal columns `Lᵀ x`.
    pub vectors: Mat<f64>,
}

impl Stiffness {
    pub fn new(mut matrix: Mat<f64>) -> Result<Self> {
        factor(matrix.as_mut())?;
        Ok(Self(matrix))
    }

    pub fn eigen(&self, mass: Mat<f64>, with_vectors: bool) -> Result<Eigen> {
        let (matrix, scale) = self.reduced(mass);
        let failure = || Error::Input("its modes cannot be found; check its sizes and their units".into());
        let (values, vectors) = decomposed(&matrix, with_vectors).ok_or_else(failure)?;
        Ok(Eigen { flexibilities: values.iter().map(|value| value * scale).collect(), vectors })
    }

    /// The lower triangle of `L⁻¹ mass L⁻ᵀ`, over the scale that comes with it.
    fn reduced(&self, mut mass: Mat<f64>) -> (Mat<f64>, f64) {
        reduce(mass.as_mut(), self.0.as_ref());
        // Negated, so that the lowest frequency comes first, and of order 1 for the solver's thresholds.
        let scale = -(0..mass.nrows()).map(|k| mass[(k, k)].abs()).fold(f64::MIN_POSITIVE, f64::max);
        mass *= faer::Scale(scale.recip());
        (mass, scale)
    }

    /// Shapes from `Eigen::vectors`, scaled so that `xᵀ stiffness x = 1`.
    pub fn shapes(&self, mut vectors: Mat<f64>) -> Mat<f64> {
        solve_upper_triangular_in_place(self.0.transpose(), vectors.as_mut(), Par::Seq);
        vectors
    }
}

/// Dividing further than faer does by default is quicker at these sizes.
fn tuning<T: RealField>() -> Spec<SelfAdjointEvdParams, T> {
    let mut tuning = Spec::<SelfAdjointEvdParams, T>::default();
    tuning.recursion_threshold = 24;
    tuning
}

/// Ascending eigenvalues of a lower triangle, and its eigenvectors if they are wanted.
fn decomposed<T: RealField + Copy + Into<f64>>(matrix: &Mat<T>, with_vectors: bool) -> Option<(Vec<f64>, Mat<T>)> {
    let (size, wanted) =
        (matrix.nrows(), if with_vectors { ComputeEigenvectors::Yes } else { ComputeEigenvectors::No });
    let mut scratch = MemBuffer::new(self_adjoint_evd_scratch::<T>(size, wanted, Par::Seq, tuning()));
    let (mut values, mut vectors) = (Diag::zeros(size), Mat::zeros(size, if with_vectors { size } else { 0 }));
    let (into, stack) = (with_vectors.then(|| vectors.as_mut()), MemStack::new(&mut scratch));
    self_adjoint_evd(matrix.as_ref(), values.as_mut(), into, Par::Seq, stack, tuning()).ok()?;
    Some((values.column_vector().iter().map(|&value| value.into()).collect(), vectors))
}

/// Frequencies and shapes of unit stiffness, diagonalised in single precision. None where that will not do.
///
/// `lowest` is about the lowest frequency. Adding mass to the stiffness narrows the spectrum, and changes no shape.
pub fn modes_in_single_precision(stiffness: &Mat<f64>, mass: Mat<f64>, lowest: f64) -> Option<(Vec<f64>, Mat<f64>)> {
    let (size, shift) = (mass.nrows(), SHIFT * lowest * lowest);
    let shifted = Stiffness::new(Mat::from_fn(size, size, |i, j| stiffness[(i, j)] + shift * mass[(i, j)])).ok()?;
    let (matrix, scale) = shifted.reduced(mass);
    // Subnormal numbers are slow.
    let narrowed =
        Mat::from_fn(size, size, |i, j| if matrix[(i, j)].abs() < 1e-14 { 0.0 } else { matrix[(i, j)] as f32 });
    drop(matrix);
    let (values, vectors) = decomposed(&narrowed, true)?;
    // Of each mode's shifted stiffness, the share that is its own.
    let own: Vec<f64> = values.iter().map(|value| 1.0 - shift * scale * value).collect();
    let mut vectors = Mat::from_fn(size, size, |i, j| f64::from(vectors[(i, j)]));
    let probe = Mat::from_fn(size, 1, |k, _| (k as f64).sin());
    let returned = product(vectors.as_ref(), product(vectors.transpose(), probe.as_ref()).as_ref());
    if !(own[0] > 0.25 / SHIFT
        && values[size / 2] / values[0] > MIN_MIDDLE_SHARE
        && (returned - &probe).norm_max() < 1e-4)
    {
        return None;
    }
    for (mode, own) in own.iter().enumerate() {
        let factor = own.sqrt().recip();
        vectors.col_as_slice_mut(mode).iter_mut().for_each(|value| *value *= factor);
    }
    let eigen =
        Eigen { flexibilities: values.iter().zip(own).map(|(value, own)| value * scale / own).collect(), vectors };
    Some((eigen.frequencies(), shifted.shapes(eigen.vectors)))
}

impl Eigen {
    /// Circular frequencies. Flexibilities lost in round-off belong to modes that respond statically anyway.
    pub fn frequencies(&self) -> Vec<f64> {
        let least = 1e-15 * self.flexibilities.first().unwrap_or(&0.0);
        self.flexibilities.iter().map(|flexibility| flexibility.max(least).sqrt().recip()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIZE: usize = SINGLE_FROM + 20;

    /// Unit springs between unit masses, in a chain that is held at both ends.
    fn springs() -> Mat<f64> {
        Mat::from_fn(SIZE, SIZE, |i, j| [2.0, -1.0, 0.0][i.abs_diff(j).min(2)])
    }

    fn exact(mode: usize) -> f64 {
        2.0 * ((mode + 1) as f64 * std::f64::consts::FRAC_PI_2 / (SIZE + 1) as f64).sin()
    }

    fn error(omega: &[f64]) -> f64 {
        omega.iter().enumerate().map(|(mode, omega)| (omega / exact(mode) - 1.0).abs()).fold(0.0, f64::max)
    }

    #[test]
    fn a_chain_has_its_closed_form_frequencies() {
        let eigen = Stiffness::new(springs()).unwrap().eigen(Mat::identity(SIZE, SIZE), false).unwrap();
        assert!(error(&eigen.frequencies()) < 1e-9);
    }

    #[test]
    fn single_precision_keeps_frequencies_and_statics() {
        let (omega, shapes) = modes_in_single_precision(&springs(), Mat::identity(SIZE, SIZE), exact(0)).unwrap();
        // The highest mode's eigenvalue is this share of the greatest, and each is good to about 1e-6 of that.
        let share = SHIFT * (exact(0) / exact(SIZE - 1)).powi(2);
        assert!(error(&omega) < 1e-6 / share && error(&omega[..SIZE / 10]) < 1e-5);
        let flexibility = product(shapes.as_ref(), shapes.transpose());
        let (k, n) = (SIZE / 3, SIZE as f64 + 1.0);
        assert!((flexibility[(k - 1, k - 1)] / (k as f64 * (n - k as f64) / n) - 1.0).abs() < 1e-4);
    }

    #[test]
    fn single_precision_declines_a_wide_spectrum_and_a_wrong_lowest_frequency() {
        let lumped = Mat::from_fn(SIZE, SIZE, |i, j| f64::from(i == j) * if i == SIZE / 2 { 1e6 } else { 1.0 });
        assert!(modes_in_single_precision(&springs(), lumped, 1e-4).is_none());
        assert!(modes_in_single_precision(&springs(), Mat::identity(SIZE, SIZE), 3.0 * exact(0)).is_none());
    }
}
