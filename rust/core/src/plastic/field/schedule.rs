//! A linear run through the whole load: how high it stresses the field, and when the plate must be stepped in time.

use super::Deepest;
use super::linear::Linear;
use super::{CellPressures, FieldPlate};
use crate::control::{Control, Result};
use crate::plastic::loading::{Stage, difference};
use std::f64::consts::TAU;

/// Linear stress over yield stress, below which the plate is surely elastic.
const ELASTIC: f64 = 0.8;
/// Deflection over thickness, below which stretching does not matter.
const SHALLOW: f64 = 0.3;
const STEPS_A_PERIOD: f64 = 40.0;
/// Periods for which the plate is followed after the load has stopped changing.
const RINGING: f64 = 1.5;
/// Periods for which a vibration is followed before it yields the plate, and between two that do.
const LEAD: f64 = 12.0;

/// The field's response by linear theory.
#[derive(Clone, Debug, Default)]
pub struct Screen {
    /// The field stays elastic, and `peak` holds.
    pub elastic: bool,
    pub peak: Deepest,
    /// The greatest von Mises stress over the yield stress.
    pub utilisation: f64,
    /// The first mode's greatest deflection if it were three times as slow, as a yielding plate may be.
    pub sustained: f64,
    /// The first natural period, without the primary stress.
    pub period: f64,
    /// The first mode's mass per area.
    pub(super) mass: f64,
    /// The greatest deflection if the load were applied slowly.
    pub(super) static_peak: f64,
    pub(super) stages: Vec<Stage>,
}

/// One mode, stepped exactly under a load that is straight within each step.
struct Oscillator {
    /// Takes the free vibration's displacement and velocity through a step. Velocities are per step.
    transfer: [[f64; 2]; 2],
    /// How many steps the displacement lags behind a steady ramp.
    lag: f64,
    displacement: f64,
    velocity: f64,
}

impl Oscillator {
    fn new(angle: f64, damping: f64, displacement: f64) -> Self {
        let (decay, turn) = (damping * angle, angle * (1.0 - damping * damping).sqrt());
        let (cos, sin) = ((-decay).exp() * turn.cos(), (-decay).exp() * turn.sin() / turn);
        let transfer = [[cos + decay * sin, sin], [-angle * angle * sin, cos - decay * sin]];
        Self { transfer, lag: 2.0 * damping / angle, displacement, velocity: 0.0 }
    }

    /// `from` and `to` are the displacements at rest under the load at the step's ends.
    fn step(&mut self, from: f64, to: f64) {
        let rate = to - from;
        let free = [self.displacement - from + self.lag * rate, self.velocity - rate];
        let [displacement, velocity] = self.transfer.map(|row| row[0] * free[0] + row[1] * free[1]);
        (self.displacement, self.velocity) = (displacement + to - self.lag * rate, velocity + rate);
    }
}

/// Sorts the instants of a run into stages.
#[derive(Default)]
struct Planner {
    period: f64,
    /// The change of pressure that gets a static stage of its own.
    notable: f64,
    stages: Vec<(f64, Stage)>,
    /// When the present vibration began.
    vibrating_since: Option<f64>,
    /// The pressures that were last noted, and whether they could yield the plate.
    noted: (Vec<f64>, bool),
    /// Utilisation, time and pressures at the most stressed instant since then.
    most_stressed: Option<(f64, f64, Vec<f64>)>,
}

impl Planner {
    fn flush(&mut self) {
        if let Some((_, time, pressures)) = self.most_stressed.take() {
            self.stages.push((time, Stage::Rest(pressures)));
        }
    }

    /// The plate vibrates at `time`, and should be followed `until` then if it may yield.
    fn add_motion(&mut self, time: f64, until: f64, yields: bool) {
        let since = *self.vibrating_since.get_or_insert(time);
        if !yields {
            return;
        }
        self.flush();
        let from = (since - self.period).max(time - LEAD * self.period);
        while matches!(self.stages.last(), Some((at, Stage::Rest(_))) if *at >= from) {
            self.stages.pop();
        }
        match self.stages.last_mut() {
            Some((_, Stage::Motion(_, to))) if *to >= from.min(time - LEAD * self.period) => *to = until.max(*to),
            _ => self.stages.push((from, Stage::Motion(from, until))),
        }
        self.noted.1 = false;
    }

    /// The plate follows its load at `time`, which stresses it to `utilisation`.
    fn add_rest(&mut self, time: f64, pressures: &[f64], utilisation: f64, yields: bool) {
        self.vibrating_since = None;
        if matches!(self.stages.last(), Some((_, Stage::Motion(_, to))) if time <= *to) {
            self.noted = (pressures.to_vec(), yields);
            return;
        }
        if yields && self.most_stressed.as_ref().is_none_or(|most_stressed| utilisation > most_stressed.0) {
            self.most_stressed = Some((utilisation, time, pressures.to_vec()));
        }
        if difference(pressures, &self.noted.0) > self.notable {
            self.flush();
            if yields || self.noted.1 {
                self.stages.push((time, Stage::Rest(pressures.to_vec())));
            }
            self.noted = (pressures.to_vec(), yields);
        }
    }
}

impl Screen {
    fn observe(&mut self, linear: &Linear, amplitudes: &[f64]) -> f64 {
        if amplitudes.iter().zip(&linear.depths).map(|(q, depth)| q.abs() * depth).sum::<f64>() >= self.peak.depth {
            let deepest = linear.deepest(amplitudes);
            if deepest.depth >= self.peak.depth {
                self.peak = deepest;
            }
        }
        let utilisation = linear.utilisation(amplitudes, self.utilisation.min(ELASTIC));
        self.utilisation = self.utilisation.max(utilisation);
        utilisation
    }

    /// Runs through the load, and plans for every instant at which the utilisation passes `threshold`.
    fn run(
        &mut self,
        plate: &FieldPlate,
        loading: &CellPressures,
        linear: &Linear,
        threshold: f64,
        control: &Control,
    ) -> Result<()> {
        let mut pressures = loading.steady();
        let mut rest = linear.at_rest(&pressures);
        self.observe(linear, &rest);
        self.sustained = (rest[0] * linear.depths[0]).abs();
        self.static_peak = self.sustained;
        self.stages = vec![Stage::Rest(pressures.clone())];
        let Some((start, end)) = loading.span() else { return Ok(()) };

        let (period, peak) = (TAU / linear.frequencies[0].max(0.5 * linear.unstressed), loading.peak());
        let step = self.period.min(period) / STEPS_A_PERIOD;
        // Without any damping, one slam would ring through the longest record.
        let oscillator = |omega: f64, at| Oscillator::new(omega * step, plate.damping.clamp(0.002, 0.9), at);
        let mut modes: Vec<_> =
            linear.frequencies.iter().zip(&rest).map(|(&omega, &at)| oscillator(omega, at)).collect();
        let mut slow = oscillator(linear.frequencies[0] / 3.0, rest[0]);
        let noted = (pressures.clone(), false);
        let mut planner = Planner { period, notable: 0.15 * peak, noted, ..Default::default() };
        // The pressures when the load last moved, and that time.
        let (mut level, mut moved) = (pressures.clone(), f64::NEG_INFINITY);
        let (mut time, mut amplitudes) = (start - step, rest.clone());
        while time < end + RINGING * period {
            control.poll()?;
            let straight = loading.straight_until(time - step).min(end) - 2.0 * step;
            let skips = straight - time > period && time - moved > 20.0 * LEAD * period;
            // A clock too large for the step must still advance.
            time = if skips { straight } else { (time + step).max(time.next_up()) };
            loading.around(time, step, &mut pressures);
            let before = std::mem::replace(&mut rest, linear.at_rest(&pressures));
            if skips {
                for (mode, &at) in modes.iter_mut().zip(&rest).chain([(&mut slow, &rest[0])]) {
                    (mode.displacement, mode.velocity) = (at, 0.0);
                }
            } else {
                modes.iter_mut().zip(before.iter().zip(&rest)).for_each(|(mode, (&from, &to))| mode.step(from, to));
                slow.step(before[0], rest[0]);
            }
            amplitudes.iter_mut().zip(&modes).for_each(|(q, mode)| *q = mode.displacement);
            let utilisation = self.observe(linear, &amplitudes);
            self.sustained = self.sustained.max((slow.displacement * linear.depths[0]).abs());
            self.static_peak = self.static_peak.max((rest[0] * linear.depths[0]).abs());

            if difference(&pressures, &level) > 0.002 * peak {
                level.clone_from(&pressures);
                moved = time;
            }
            let size = |k: usize, q: f64| q.abs() * linear.depths[k];
            let vibration: f64 = (0..rest.len()).map(|k| size(k, amplitudes[k] - rest[k])).sum::<f64>()
                + size(0, (modes[0].velocity - (rest[0] - before[0])) / (linear.frequencies[0] * step));
            let yields = utilisation > threshold;
            if !skips && time - moved <= RINGING * period && vibration > 0.02 * self.peak.depth.max(first_yield(plate))
            {
                planner.add_motion(time, moved + RINGING * period, yields);
            } else {
                planner.add_rest(time, &pressures, linear.utilisation(&rest, threshold), yields);
            }
        }
        planner.flush();
        self.stages.extend(planner.stages.into_iter().map(|(_, stage)| stage));
        Ok(())
    }
}

/// The deflection at which a clamped strip begins to yield.
fn first_yield(plate: &FieldPlate) -> f64 {
    plate.metal.yield_stress * (plate.thickness * plate.short_side()).powi(2) / (192.0 * plate.rigidity())
}

pub fn screen(plate: &FieldPlate, loading: &CellPressures, control: &Control) -> Result<Screen> {
    let linear = Linear::new(plate, loading)?;
    let mut screen = Screen { period: TAU / linear.unstressed, mass: linear.mass, ..Default::default() };
    screen.run(plate, loading, &linear, ELASTIC, control)?;
    if screen.utilisation < ELASTIC / 0.7 {
        screen.elastic =
            screen.utilisation < ELASTIC && screen.peak.depth < SHALLOW * plate.thickness && !linear.buckled;
        if !screen.elastic {
            // The peak is still wanted, so the plan must hold the most stressed instants.
            screen.run(plate, loading, &linear, 0.7 * screen.utilisation, control)?;
        }
    }
    Ok(screen)
}
