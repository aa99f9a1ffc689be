//! Load-dependent Ritz vectors: a subspace that grows until the response to some loads no longer changes.
//!
//! It starts from the static shapes of the loads, so their static response is exact at every size.

use super::trial::Outcome;
use super::{Eigen, Pencil, Subspace, Trial};
use crate::control::{Control, Result};
use crate::linalg::dominant_directions;
use faer::Mat;
use std::sync::{Arc, OnceLock};

/// Each stage has this share more vectors than the one before, and at least so many more.
const GROWTH: f64 = 0.3;
const MIN_GROWTH: usize = 8;
/// A direction is followed if the residual along it is at least this share of the greatest.
const DOMINANT: f64 = 0.3;
/// The subspace stops growing at so many vectors, or at so many stored values (1 GB).
const MAX_VECTORS: usize = 1500;
const MAX_VALUES: usize = 125_000_000;

/// A subspace at one size, with its Ritz pairs. `T` is what the caller makes of them.
pub struct Stage<T> {
    pub subspace: Subspace,
    /// For each mass.
    pub ritz: Vec<Eigen>,
    pub modes: OnceLock<T>,
    /// The load patterns' coordinates in the leading vectors of the subspace's basis.
    patterns: Arc<Mat<f64>>,
    /// In a plain Krylov sequence, the next block. The later stages then do not depend on the loads' histories.
    sequence: Option<Mat<f64>>,
    next: OnceLock<Arc<Self>>,
}

pub struct Converged<T> {
    pub stage: Arc<Stage<T>>,
    /// The subspace reached its limits while the response was still changing.
    pub truncated: bool,
}

fn longest_column(matrix: &Mat<f64>) -> f64 {
    matrix.col_iter().map(|column| column.norm_l2()).fold(0.0, f64::max)
}

impl<T> Stage<T> {
    /// The first stage, from `L⁻¹` times the load patterns.
    ///
    /// With `plain`, every direction is followed, and each stage keeps its successor for later loads of the same patterns.
    pub fn first(pencil: &dyn Pencil, static_shapes: Mat<f64>, plain: bool) -> Result<Arc<Self>> {
        let (subspace, patterns) = Subspace::new(pencil, static_shapes)?;
        let all = Mat::identity(subspace.dimension(), subspace.dimension());
        let sequence = plain.then(|| subspace.residuals(0, all.as_ref()));
        Self::new(subspace, Arc::new(patterns), sequence)
    }

    fn new(subspace: Subspace, patterns: Arc<Mat<f64>>, sequence: Option<Mat<f64>>) -> Result<Arc<Self>> {
        Ok(Arc::new(Self {
            ritz: subspace.ritz()?,
            subspace,
            patterns,
            sequence,
            modes: OnceLock::new(),
            next: OnceLock::new(),
        }))
    }

    /// The directions in which the inertial forces of the trial leave the subspace most.
    fn wanted_directions(&self, outcome: &Outcome, most: usize, control: &Control) -> Result<Mat<f64>> {
        let of_mass = |(mass, (ritz, lags)): (usize, (&Eigen, &Mat<f64>))| {
            let mut residuals = self.subspace.residuals(mass, ritz.vectors.as_ref());
            for (mut residual, &flexibility) in residuals.col_iter_mut().zip(&ritz.flexibilities) {
                // However poor a Ritz vector is, its error is no greater than its own ringing.
                let scale = flexibility.max(residual.norm_l2()).max(f64::MIN_POSITIVE);
                residual *= faer::Scale(scale.recip());
            }
            crate::linalg::product(residuals.as_ref(), lags.as_ref())
        };
        let forces = self.ritz.iter().zip(&outcome.lags).enumerate().map(of_mass).reduce(|a, b| a + b);
        dominant_directions(forces.expect("a pencil has a mass").as_ref(), DOMINANT, most, control)
    }

    fn successor(&self, pencil: &dyn Pencil, outcome: &Outcome, control: &Control) -> Result<Arc<Self>> {
        if let Some(next) = self.next.get() {
            return Ok(next.clone());
        }
        let growth = ((GROWTH * self.subspace.dimension() as f64) as usize).max(MIN_GROWTH);
        let mut block = self.sequence.clone().map_or_else(|| self.wanted_directions(outcome, growth, control), Ok)?;
        let mut subspace = self.subspace.clone();
        while subspace.dimension() < self.subspace.dimension() + growth && block.ncols() > 0 {
            control.poll()?;
            block = subspace.extend(pencil, block)?;
        }
        let next = Self::new(subspace, self.patterns.clone(), self.sequence.is_some().then_some(block))?;
        Ok(if self.sequence.is_some() { self.next.get_or_init(|| next).clone() } else { next })
    }

    /// Grows until a stage changes the trial's response by less than a share of its peak, or until it reaches its limits.
    ///
    /// `tolerance` gives that share for a number of vectors, and for whether the convergence is slow. It is slow if the
    /// change has not halved, since the changes still to come may then add up to more than the last one.
    pub fn converge(
        self: Arc<Self>,
        pencil: &dyn Pencil,
        trial: &Trial,
        tolerance: impl Fn(usize, bool) -> f64,
        control: &Control,
    ) -> Result<Converged<T>> {
        if trial.is_static() {
            return Ok(Converged { stage: self, truncated: false });
        }
        let run = |stage: &Self| trial.run(&stage.ritz, Mat::as_ref(&stage.patterns), control);
        let (mut outcome, mut stage, mut last_change) = (run(&self)?, self, f64::INFINITY);
        loop {
            stage = stage.successor(pencil, &outcome, control)?;
            let before = std::mem::replace(&mut outcome, run(&stage)?).displacements;
            let mut difference = outcome.displacements.clone();
            let mut shared = difference.subrows_mut(0, before.nrows());
            shared -= &before;
            let change = longest_column(&difference) / longest_column(&outcome.displacements).max(f64::MIN_POSITIVE);
            let is_full =
                stage.subspace.dimension() >= MAX_VECTORS || stage.subspace.stored() * pencil.size() >= MAX_VALUES;
            // A response that overflows is reported by the integration that follows.
            let allowed = tolerance(stage.subspace.dimension(), change > last_change / 2.0);
            if change <= allowed || is_full || !change.is_finite() {
                return Ok(Converged { stage, truncated: change > 2.0 * allowed });
            }
            last_change = change;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::subspace::tests::Diagonal;
    use super::*;
    use crate::load::PiecewiseLinear;

    /// A step load on 600 modes, whose exact response is known at any time.
    #[test]
    fn few_vectors_give_the_response_of_all_modes() {
        let omega: Vec<f64> = (0..600).map(|k| 100.0 + 20.0 * f64::from(k)).collect();
        let pencil = Diagonal(omega.iter().map(|omega| omega.powi(-2)).collect());
        let load = Mat::from_fn(600, 1, |k, _| (100.0 / omega[k]).powi(2));
        let track = Arc::new(PiecewiseLinear::new(vec![0.0], vec![1.0], &[]));
        let (trial, control) = (Trial::new(vec![(track, 0..1)], None, 0.0, 0.06), Control::new(1));
        for plain in [true, false] {
            let first = Stage::<()>::first(&pencil, load.clone(), plain).unwrap();
            let stage = first.converge(&pencil, &trial, |_, _| 1e-2, &control).unwrap().stage;
            let (ritz, time) = (&stage.ritz[0], 0.05);
            let shapes = stage.subspace.vectors(&pencil, ritz.vectors.as_ref()).unwrap();
            let forces = shapes.transpose() * &load;
            let frequencies = ritz.frequencies();
            let found = &shapes
                * Mat::from_fn(forces.nrows(), 1, |k, _| forces[(k, 0)] * (1.0 - (frequencies[k] * time).cos()));
            let exact = Mat::from_fn(600, 1, |k, _| load[(k, 0)] * (1.0 - (omega[k] * time).cos()));
            assert!((found - &exact).norm_l2() < 1e-2 * exact.norm_l2());
            assert!(stage.subspace.dimension() < 300);
        }
    }
}
