//! A quick time integration of a set of Ritz vectors, which shows whether they suffice for some loads.

use super::Eigen;
use crate::control::{Control, Result};
use crate::linalg::product;
use crate::load::{PiecewiseLinear, Side};
use crate::models::{Dry, Oscillators};
use crate::transient::{Emergence, Gain, State, Stepper, System};
use faer::{Mat, MatRef};
use std::ops::Range;
use std::sync::Arc;

/// About so many instants are compared while the loads act, and at most so many in all.
const EVEN_INSTANTS: usize = 48;
const MAX_INSTANTS: usize = 192;
/// The ringing is followed from this share of the longest period on, for up to so many periods.
const RINGING: [f64; 2] = [1.0 / 64.0, 16.0];

struct Step {
    time: f64,
    /// The forces jump, or the panel crosses the surface.
    jumps: bool,
    is_compared: bool,
}

pub struct Trial {
    /// Each track, and the load patterns that its columns scale.
    drives: Vec<(Arc<PiecewiseLinear>, Range<usize>)>,
    wet: Option<Vec<[f64; 2]>>,
    damping: f64,
    steps: Vec<Step>,
}

/// A column for each instant that is compared.
pub struct Outcome {
    /// In the subspace's basis.
    pub displacements: Mat<f64>,
    /// For each mass, how far each of its modes is from its static position. It is zero while the other mass acts.
    pub lags: Vec<Mat<f64>>,
}

impl Trial {
    /// `period` is that of the lowest mode.
    pub fn new(
        drives: Vec<(Arc<PiecewiseLinear>, Range<usize>)>,
        wet: Option<&[[f64; 2]]>,
        damping: f64,
        period: f64,
    ) -> Self {
        let (tracks, switches) = (drives.iter().map(|drive| &drive.0), wet.unwrap_or_default().as_flattened());
        let mut steps: Vec<Step> = vec![];
        let mut events: Vec<f64> = switches.to_vec();
        let mut instants = vec![];
        for track in tracks {
            steps.extend(track.stops.iter().map(|stop| Step { time: stop.time, jumps: stop.jump, is_compared: false }));
            events.extend([track.times[0], track.peak_time, track.end()]);
            instants
                .extend(track.stops.iter().step_by(track.stops.len().div_ceil(EVEN_INSTANTS)).map(|stop| stop.time));
        }
        steps.extend(switches.iter().map(|&time| Step { time, jumps: true, is_compared: false }));
        let delays =
            || std::iter::successors(Some(RINGING[0]), |delay| Some(2.0 * delay).filter(|&next| next <= RINGING[1]));
        instants.extend(events.iter().flat_map(|event| delays().map(move |delay| event + delay * period)));
        instants.sort_by(f64::total_cmp);
        instants.dedup();
        let peaks = drives.iter().take(EVEN_INSTANTS).map(|drive| &drive.0.peak_time);
        let compared = instants.iter().step_by(instants.len().div_ceil(MAX_INSTANTS).max(1)).chain(peaks);
        steps.extend(compared.map(|&time| Step { time, jumps: false, is_compared: true }));
        steps.sort_by(|a, b| a.time.total_cmp(&b.time));
        steps.dedup_by(|next, kept| {
            let is_same = next.time == kept.time;
            (kept.jumps, kept.is_compared) =
                (kept.jumps || is_same && next.jumps, kept.is_compared || is_same && next.is_compared);
            is_same
        });
        Self { drives, wet: wet.map(<[_]>::to_vec), damping, steps }
    }

    /// Whether no load changes with time, so that the static shapes are the whole answer.
    pub fn is_static(&self) -> bool {
        self.drives.is_empty()
    }

    fn system(&self, ritz: &[Eigen], patterns: MatRef<f64>) -> System {
        let oscillators = |eigen: &Eigen| Oscillators {
            omega: eigen.frequencies(),
            damping: vec![self.damping; eigen.flexibilities.len()],
        };
        let mut system = System { oscillators: oscillators(&ritz[0]), ..Default::default() };
        let loaded = ritz[0].vectors.subrows(0, patterns.nrows()).transpose();
        for (track, columns) in &self.drives {
            system.drive(track, 0, Gain::Dense(product(loaded, patterns.get(.., columns.clone()))));
        }
        system.emergence = self.wet.clone().zip(ritz.get(1)).map(|(intervals, dry)| {
            let turn = Some(product(ritz[0].vectors.transpose(), dry.vectors.as_ref()));
            Emergence { intervals, dry: vec![(0, Arc::new(Dry { oscillators: oscillators(dry), turn }))] }
        });
        system
    }

    /// `patterns` are the loads' coordinates in the leading vectors of the subspace's basis.
    pub fn run(&self, ritz: &[Eigen], patterns: MatRef<f64>, control: &Control) -> Result<Outcome> {
        let (system, size) = (self.system(ritz, patterns), ritz[0].flexibilities.len());
        let mut steppers = [Stepper::new(&system.oscillators), Stepper::new(&system.dry_oscillators())];
        let mut now = State::at_rest(self.steps[0].time, size);
        let (mut before, mut input) = (now.clone(), vec![]);
        let count = self.steps.iter().filter(|step| step.is_compared).count();
        let [mut positions, mut lags] = [(); 2].map(|()| vec![Mat::zeros(size, count); ritz.len()]);
        let switches = system.emergence.as_ref().map(|emergence| emergence.intervals.as_flattened());
        let (mut mass, mut column) = (usize::from(switches.is_some()), 0);
        for (index, step) in self.steps.iter().enumerate() {
            if index % 256 == 0 {
                control.poll()?;
            }
            let mut load = |state: &mut State, mass: usize, side: Side| match mass {
                0 => system.forces(step.time, side, &mut input, &mut state.force),
                _ => state.force.fill(0.0),
            };
            std::mem::swap(&mut now, &mut before);
            now.time = step.time;
            load(&mut now, mass, Side::Before);
            steppers[mass].advance(&before, &mut now);
            if step.is_compared {
                for k in 0..size {
                    (positions[mass][(k, column)], lags[mass][(k, column)]) = (now.y[k], now.y[k] - now.force[k]);
                }
                column += 1;
            }
            if step.jumps {
                let next = switches.map_or(0, |all| 1 - all.partition_point(|&time| time <= step.time) % 2);
                if next != mass {
                    let [from, to] = [mass, next].map(|mass| &steppers[mass].oscillators.omega[..size]);
                    now.v.iter_mut().zip(from).for_each(|(v, omega)| *v *= omega);
                    [&mut now.y, &mut now.v].into_iter().for_each(|values| system.convert(values, next == 0));
                    now.v.iter_mut().zip(to).for_each(|(v, omega)| *v /= omega);
                    mass = next;
                }
                load(&mut now, mass, Side::After);
            }
        }
        let parts = ritz.iter().zip(&positions).map(|(eigen, y)| product(eigen.vectors.as_ref(), y.as_ref()));
        Ok(Outcome { displacements: parts.reduce(|a, b| a + b).expect("a pencil has a mass"), lags })
    }
}
