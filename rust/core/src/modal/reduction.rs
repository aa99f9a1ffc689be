//! Modes far above a load's content respond statically, so one shape can stand for them all.

use crate::linalg::product;
use crate::load::PiecewiseLinear;
use crate::models::{Oscillators, Shapes};
use crate::transient::Gain;
use faer::Mat;
use std::sync::Arc;

/// Bound on the ringing of the modes that are taken as static, over the response's peak.
const TOLERANCE: f64 = 5e-3;

/// One class's oscillators, with what drives them and the static response to steady loads.
pub struct Reduction {
    pub oscillators: Oscillators,
    pub shapes: Option<Arc<Shapes>>,
    pub drives: Vec<(Arc<PiecewiseLinear>, Gain)>,
    pub steady: Vec<f64>,
}

/// Scaled, so that no square underflows.
fn norm(values: impl Iterator<Item = f64> + Clone) -> f64 {
    let scale = values.clone().fold(f64::MIN_POSITIVE, |most, value| value.abs().max(most));
    scale * values.map(|value| (value / scale).powi(2)).sum::<f64>().sqrt()
}

/// Whether each mode rings enough to matter, given each track and its modal forces.
fn ringing(omega: &[f64], loads: &[(&Arc<PiecewiseLinear>, &[f64])]) -> Vec<bool> {
    let peak = |(track, forces): &(&Arc<PiecewiseLinear>, &[f64])| {
        track.peak * norm(forces.iter().zip(omega).map(|(force, omega)| force * (omega * track.breadth).min(1.0)))
    };
    let mut allowance = (TOLERANCE * loads.iter().map(peak).fold(0.0, f64::max)).powi(2);
    let bound = |mode: usize| loads.iter().map(|(track, forces)| forces[mode].abs() * track.excess(omega[mode])).sum();
    let mut bounds: Vec<(f64, usize)> = (0..omega.len()).map(|mode| (bound(mode), mode)).collect();
    bounds.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut rings = vec![true; omega.len()];
    for (bound, mode) in bounds {
        allowance -= bound * bound;
        rings[mode] = allowance < 0.0;
    }
    rings
}

impl Reduction {
    /// Keeps the modes that ring, then a shape of infinite frequency for each load, and one for steady loads.
    ///
    /// Loads that change their shape, and DTMB 1706's modes, are left as they are.
    pub fn reduced(self) -> Self {
        let fixed = self.drives.iter().map(|(track, gain)| match gain {
            Gain::Dense(forces) if track.width == 1 => Some((track, forces.col_as_slice(0))),
            _ => None,
        });
        let (Some(loads), Some(shapes)) = (fixed.collect::<Option<Vec<_>>>(), &self.shapes) else { return self };
        let rings = ringing(&self.oscillators.omega, &loads);
        let kept: Vec<usize> = (0..rings.len()).filter(|&mode| rings[mode]).collect();
        let left_out = |forces: &[f64], mode: usize| if rings[mode] { 0.0 } else { forces[mode] };
        let mut rests: Vec<Vec<f64>> =
            loads.iter().map(|load| (0..rings.len()).map(|mode| left_out(load.1, mode)).collect()).collect();
        rests.push(self.steady.clone());
        let sizes: Vec<f64> = rests.iter().map(|rest| norm(rest.iter().copied())).collect();
        let mixes = Mat::from_fn(rings.len(), rests.len(), |mode, k| rests[k][mode] / sizes[k].max(f64::MIN_POSITIVE));
        let (statics, count) = (product(Mat::as_ref(shapes), mixes.as_ref()), kept.len() + rests.len());
        let mut retained = Mat::zeros(statics.nrows(), count);
        kept.iter().enumerate().for_each(|(k, &mode)| retained.col_mut(k).copy_from(shapes.col(mode)));
        retained.get_mut(.., kept.len()..).copy_from(&statics);
        let pick = |values: &[f64], rest: f64| -> Vec<f64> {
            (0..count).map(|k| kept.get(k).map_or(rest, |&mode| values[mode])).collect()
        };
        let drive = |(index, (track, forces)): (usize, &(&Arc<PiecewiseLinear>, &[f64]))| {
            let mut forces = pick(forces, 0.0);
            forces[kept.len() + index] = sizes[index];
            (Arc::clone(track), Gain::Dense(Mat::from_fn(count, 1, |k, _| forces[k])))
        };
        let mut steady = vec![0.0; count];
        steady[count - 1] = sizes[loads.len()];
        let Oscillators { omega, damping } = &self.oscillators;
        Self {
            oscillators: Oscillators { omega: pick(omega, f64::INFINITY), damping: pick(damping, 0.0) },
            shapes: Some(Arc::new(retained)),
            drives: loads.iter().enumerate().map(drive).collect(),
            steady,
        }
    }
}
