//! Oscillators with the forces that drive them: what a panel and the girder have in common.

use super::Gain;
use crate::load::{PiecewiseLinear, Side, Stop};
use crate::models::{Dry, Oscillators};
use std::borrow::Cow;
use std::sync::Arc;

/// A track, and for each run of modes that it drives, the first of them and the gain.
pub struct Drive {
    pub track: Arc<PiecewiseLinear>,
    pub gains: Vec<(usize, Gain)>,
}

/// Times in the water, and for each run of modes that changes outside them, its first and its dry form.
pub struct Emergence {
    pub intervals: Vec<[f64; 2]>,
    pub dry: Vec<(usize, Arc<Dry>)>,
}

#[derive(Default)]
pub struct System {
    pub oscillators: Oscillators,
    /// How much a unit of each coordinate counts toward the result.
    pub weights: Vec<f64>,
    pub drives: Vec<Drive>,
    /// The period of the slowest mode that matters.
    pub period: f64,
    pub emergence: Option<Emergence>,
}

impl System {
    pub fn size(&self) -> usize {
        self.weights.len()
    }

    pub fn drive(&mut self, track: &Arc<PiecewiseLinear>, first: usize, gain: Gain) {
        match self.drives.iter_mut().find(|drive| Arc::ptr_eq(&drive.track, track)) {
            Some(drive) => drive.gains.push((first, gain)),
            None => self.drives.push(Drive { track: track.clone(), gains: vec![(first, gain)] }),
        }
    }

    #[inline(always)]
    pub fn forces(&self, time: f64, side: Side, input: &mut Vec<f64>, forces: &mut [f64]) {
        self.superpose(
            input,
            forces,
            #[inline(always)]
            |track, row| track.at(time, side, row),
        );
    }

    /// Sums the modal forces of the row that `read` takes from each drive. `input` is scratch space.
    #[inline(always)]
    pub fn superpose(&self, input: &mut Vec<f64>, forces: &mut [f64], read: impl Fn(&PiecewiseLinear, &mut [f64])) {
        forces.fill(0.0);
        for drive in &self.drives {
            input.resize(drive.track.width, 0.0);
            read(&drive.track, input);
            if input.iter().any(|&value| value != 0.0) {
                for (first, gain) in &drive.gains {
                    gain.apply(input, &mut forces[*first..]);
                }
            }
        }
    }

    pub fn stops(&self) -> Cow<'_, [Stop]> {
        if let [only] = &self.drives[..] {
            return Cow::Borrowed(&only.track.stops);
        }
        let mut stops: Vec<Stop> = self.drives.iter().flat_map(|drive| &drive.track.stops).copied().collect();
        stops.sort_by(|a, b| a.time.total_cmp(&b.time));
        Cow::Owned(stops)
    }

    /// When the forces last change. The water's surface switches a load that is held.
    pub fn load_end(&self) -> Option<f64> {
        let last_switch = self.emergence.as_ref().and_then(|emergence| emergence.intervals.last()).map(|wet| wet[1]);
        let end = |track: &PiecewiseLinear| {
            last_switch.filter(|_| track.is_held()).map_or(track.end(), |at| at.max(track.end()))
        };
        self.drives.iter().map(|drive| end(&drive.track)).reduce(f64::max)
    }

    /// A low estimate of the weighted response's peak: static, or for a short pulse that to its impulse.
    pub fn expected_peak(&self) -> f64 {
        let (mut input, mut forces) = (vec![], vec![0.0; self.size()]);
        let mut at_peak = |drive: &Drive| {
            let sides = [Side::Before, Side::After].map(|side| {
                self.forces(drive.track.peak_time, side, &mut input, &mut forces);
                let modes = forces.iter().zip(&self.weights).zip(&self.oscillators.omega);
                modes
                    .map(|((force, weight), omega)| (force * weight * (omega * drive.track.breadth).min(1.0)).powi(2))
                    .sum()
            });
            f64::max(sides[0], sides[1]).sqrt()
        };
        self.drives.iter().map(&mut at_peak).fold(0.0, f64::max)
    }

    /// The oscillators out of the water.
    pub fn dry_oscillators(&self) -> Oscillators {
        let mut all = self.oscillators.clone();
        for (first, dry) in self.emergence.iter().flat_map(|emergence| &emergence.dry) {
            let modes = *first..first + dry.oscillators.omega.len();
            all.omega[modes.clone()].copy_from_slice(&dry.oscillators.omega);
            all.damping[modes].copy_from_slice(&dry.oscillators.damping);
        }
        all
    }

    /// Converts dry modal coordinates to wet ones, or wet to dry.
    pub fn convert(&self, coordinates: &mut [f64], to_wet: bool) {
        for (first, dry) in self.emergence.iter().flat_map(|emergence| &emergence.dry) {
            if let Some(turn) = &dry.turn {
                let part = &mut coordinates[*first..][..turn.nrows()];
                let turn = if to_wet { turn.as_ref() } else { turn.transpose() };
                let turned = crate::linalg::product(turn, faer::MatRef::from_column_major_slice(part, part.len(), 1));
                part.copy_from_slice(turned.col_as_slice(0));
            }
        }
    }
}
