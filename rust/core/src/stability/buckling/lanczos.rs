//! The greatest eigenvalue θ of `G x = θ K x`, where K is positive definite and G need not be.

use crate::control::{Control, Error, Result};
use crate::linalg::{add_scaled, dot};
use faer::{Mat, Side};

const MIN_STEPS: usize = 10;
const MAX_STEPS: usize = 400;

pub struct Eigenpair {
    pub value: f64,
    /// It is scaled so that `xᵀ K x = 1`.
    pub shape: Vec<f64>,
}

/// A fixed sequence with no symmetry, so that every mode is present at the start and results repeat.
fn scattered(size: usize) -> Vec<f64> {
    let next =
        |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407));
    std::iter::successors(Some(1), next)
        .skip(3)
        .take(size)
        .map(|state| (state >> 11) as f64 / (1u64 << 53) as f64 - 0.5)
        .collect()
}

/// The greatest eigenvalue of a symmetric tridiagonal matrix, and its eigenvector.
fn greatest_of_tridiagonal(diagonal: &[f64], beside: &[f64]) -> Result<(f64, Vec<f64>)> {
    let last = diagonal.len() - 1;
    let entry = |i: usize, j: usize| [diagonal[j], beside[j], 0.0][i.abs_diff(j).min(2)];
    let eigen =
        Mat::from_fn(last + 1, last + 1, entry).self_adjoint_eigen(Side::Lower).map_err(|_| Error::overflow())?;
    Ok((eigen.S()[last], eigen.U().col(last).iter().copied().collect()))
}

/// Lanczos' method in the inner product of K. `multiply` adds G x to its second argument, and `solve` applies K⁻¹.
///
/// `is_done` takes the Ritz value and the norm of its residual. Lost orthogonality only repeats converged values,
/// so the vectors are not orthogonalised again.
pub fn greatest(
    size: usize,
    mut multiply: impl FnMut(&[f64], &mut [f64]),
    solve: impl Fn(&mut [f64]),
    is_done: impl Fn(f64, f64) -> bool,
    control: &Control,
) -> Result<Eigenpair> {
    let mut force = scattered(size);
    let (mut basis, mut diagonal, mut beside) = (Vec::<Vec<f64>>::new(), vec![], vec![]);
    let (mut previous, mut next_test) = (vec![0.0; size], MIN_STEPS);
    loop {
        control.poll()?;
        let mut shape = force.clone();
        solve(&mut shape);
        let norm = dot(&shape, &force).max(0.0).sqrt();
        if !norm.is_finite() {
            return Err(Error::overflow());
        }
        if let Some(steps) = Some(basis.len()).filter(|&steps| steps > 0) {
            beside.push(norm);
            let is_last = steps >= MAX_STEPS.min(size) || norm <= 1e-12 * crate::linalg::largest(&diagonal);
            if is_last || steps == next_test {
                let (value, weights) = greatest_of_tridiagonal(&diagonal, &beside)?;
                if is_last || is_done(value, norm * weights[steps - 1].abs()) {
                    shape.fill(0.0);
                    basis.iter().zip(weights).for_each(|(vector, weight)| add_scaled(&mut shape, weight, vector));
                    return Ok(Eigenpair { value, shape });
                }
                next_test += 2 + steps / 8;
            }
        }
        shape.iter_mut().chain(&mut force).for_each(|value| *value /= norm);
        // `previous` and `force` are K times the last two vectors.
        previous.iter_mut().for_each(|value| *value *= -norm);
        multiply(&shape, &mut previous);
        let projection = dot(&shape, &previous);
        add_scaled(&mut previous, -projection, &force);
        std::mem::swap(&mut previous, &mut force);
        diagonal.push(projection);
        basis.push(shape);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_greatest_value_is_found_beside_larger_negative_ones() {
        let size = 500;
        let stiffness = |k: usize| 1.0 + k as f64;
        let ratio = |k: usize| if k.is_multiple_of(2) { -30.0 } else { 4.0 } / (1.0 + k as f64);
        let multiply = |x: &[f64], into: &mut [f64]| (0..size).for_each(|k| into[k] += ratio(k) * stiffness(k) * x[k]);
        let solve = |x: &mut [f64]| (0..size).for_each(|k| x[k] /= stiffness(k));
        let found = greatest(size, multiply, solve, |_, residual| residual < 1e-6, &Control::new(1)).unwrap();
        assert!((found.value - 2.0).abs() < 1e-9 && (found.shape[1].powi(2) * stiffness(1) - 1.0).abs() < 1e-6);
    }
}
