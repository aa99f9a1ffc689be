//! Modes of a stiffness and a mass.

use crate::control::{Error, Result};
use crate::linalg::{factor, product, subtract_from_lower};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, SelfAdjointEvdParams, self_adjoint_evd, self_adjoint_evd_scratch};
use faer::linalg::triangular_solve::{solve_lower_triangular_in_place, solve_upper_triangular_in_place};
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

    pub fn eigen(&self, mut mass: Mat<f64>, with_vectors: bool) -> Result<Eigen> {
        reduce(mass.as_mut(), self.0.as_ref());
        Eigen::new(mass, with_vectors)
    }

    /// Shapes from `Eigen::vectors`, scaled so that `xᵀ stiffness x = 1`.
    pub fn shapes(&self, mut vectors: Mat<f64>) -> Mat<f64> {
        solve_upper_triangular_in_place(self.0.transpose(), vectors.as_mut(), Par::Seq);
        vectors
    }
}

impl Eigen {
    /// Decomposes the lower triangle of `L⁻¹ mass L⁻ᵀ`, or of its projection on an orthonormal basis.
    pub fn new(mut matrix: Mat<f64>, with_vectors: bool) -> Result<Self> {
        let size = matrix.nrows();
        // The matrix is negated, so that the lowest frequency comes first, and scaled for the solver's thresholds.
        let scale = -(0..size).map(|k| matrix[(k, k)].abs()).fold(f64::MIN_POSITIVE, f64::max);
        matrix *= faer::Scale(scale.recip());
        // Dividing further than faer does by default is quicker at these sizes.
        let mut tuning = Spec::<SelfAdjointEvdParams, f64>::default();
        tuning.recursion_threshold = 24;
        let wanted = if with_vectors { ComputeEigenvectors::Yes } else { ComputeEigenvectors::No };
        let mut scratch = MemBuffer::new(self_adjoint_evd_scratch::<f64>(size, wanted, Par::Seq, tuning));
        let (mut values, mut vectors) = (Diag::zeros(size), Mat::zeros(size, if with_vectors { size } else { 0 }));
        let (into, stack) = (with_vectors.then(|| vectors.as_mut()), MemStack::new(&mut scratch));
        self_adjoint_evd(matrix.as_ref(), values.as_mut(), into, Par::Seq, stack, tuning)
            .map_err(|_| Error::Input("its modes cannot be found; check its sizes and their units".into()))?;
        Ok(Self { flexibilities: values.column_vector().iter().map(|value| value * scale).collect(), vectors })
    }

    /// Circular frequencies. Flexibilities lost in round-off belong to modes that respond statically anyway.
    pub fn frequencies(&self) -> Vec<f64> {
        let least = 1e-15 * self.flexibilities.first().unwrap_or(&0.0);
        self.flexibilities.iter().map(|flexibility| flexibility.max(least).sqrt().recip()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIZE: usize = 420;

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
}
