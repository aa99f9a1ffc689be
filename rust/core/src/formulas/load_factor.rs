//! The extremes of a sum of response factors under any pulse (DTMB 940, equation 20).

use crate::control::{Control, Result};
use crate::models::Oscillators;
use crate::transient::{State, Stepper};
use std::f64::consts::TAU;

/// Radians of the slowest and of the fastest oscillator between samples.
const SLOW_ANGLE: f64 = 0.1;
const FAST_ANGLE: f64 = 1.0;
/// Radians times the damping ratio, after which nothing is left of a free vibration.
const DECAYED: f64 = 40.0;

/// Straight between its samples, zero before the first and held after the last. Equal times are a jump.
pub struct Pulse<'a> {
    pub times: &'a [f64],
    pub values: &'a [f64],
}

struct Watch<'a> {
    stepper: Stepper,
    weights: &'a [f64],
    now: State,
    next: State,
    range: [f64; 2],
}

impl Watch<'_> {
    /// The weighted sum and its rate.
    fn sum(&self, state: &State) -> (f64, f64) {
        let terms = self.weights.iter().zip(&self.stepper.oscillators.omega).zip(state.y.iter().zip(state.v.iter()));
        terms.fold((0.0, 0.0), |(sum, rate), ((weight, omega), (y, v))| (sum + weight * y, rate + weight * omega * v))
    }

    fn step(&mut self, length: f64, force: f64) {
        (self.now.time, self.next.time) = (0.0, length);
        self.next.force.fill(force);
        self.stepper.advance(&self.now, &mut self.next);
        std::mem::swap(&mut self.now, &mut self.next);
    }

    fn note(&mut self, value: f64) {
        self.range = [self.range[0].min(value), self.range[1].max(value)];
    }

    /// Goes on to `force` in even steps, with the turning points of the cubic through each.
    fn follow(&mut self, length: f64, force: f64, longest: f64) {
        let steps = (length / longest).ceil().max(1.0);
        let (step, start) = (length / steps, self.now.force[0]);
        let mut before = self.sum(&self.now);
        for k in 1..=steps as usize {
            self.step(step, start + (force - start) * k as f64 / steps);
            let after = self.sum(&self.now);
            self.note(after.0);
            let (rise, first, last) = (after.0 - before.0, step * before.1, step * after.1);
            let (square, cube) = (3.0 * rise - 2.0 * first - last, first + last - 2.0 * rise);
            let pivot = -square - (square * square - 3.0 * cube * first).sqrt().copysign(square);
            for s in [first / pivot, pivot / (3.0 * cube)] {
                if 0.0 < s && s < 1.0 {
                    self.note(before.0 + s * (first + s * (square + s * cube)));
                }
            }
            before = after;
        }
    }
}

/// The least and greatest weighted sum of oscillators that start from rest, until one period of the slowest
/// after the pulse. Frequencies are finite and above zero, and the damping ratio is at most 1.
pub fn extremes(pulse: &Pulse, omega: &[f64], weights: &[f64], damping: f64, control: &Control) -> Result<[f64; 2]> {
    let (Some(&first), Some(&last)) = (pulse.values.first(), pulse.values.last()) else { return Ok([0.0; 2]) };
    let (slowest, fastest) = omega.iter().fold((f64::INFINITY, 0.0f64), |(low, high), &w| (low.min(w), high.max(w)));
    let longest = (SLOW_ANGLE / slowest).min(FAST_ANGLE / fastest);
    let period = (TAU / (1.0 - damping * damping).sqrt()).min(DECAYED / damping.abs()) / slowest;
    let stepper = Stepper::new(&Oscillators { omega: omega.to_vec(), damping: vec![damping; omega.len()] });
    let mut now = State::at_rest(0.0, omega.len());
    now.force.fill(first);
    let mut watch = Watch { stepper, weights, next: now.clone(), now, range: [0.0; 2] };
    for (times, values) in pulse.times.windows(2).zip(pulse.values.windows(2)) {
        control.poll()?;
        let length = times[1] - times[0];
        if length <= 2.0 * period {
            watch.follow(length, values[1], longest);
            continue;
        }
        // The crests on a straight piece lie on a convex curve, so the highest is the first or the last.
        let change = (values[1] - values[0]) * period / length;
        watch.follow(period, values[0] + change, longest);
        watch.step(length - 2.0 * period, values[1] - change);
        watch.follow(period, values[1], longest);
    }
    watch.follow(period, last, longest);
    Ok(watch.range)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn factor(times: &[f64], values: &[f64], damping: f64) -> f64 {
        extremes(&Pulse { times, values }, &[TAU], &[1.0], damping, &Control::default()).unwrap()[1]
    }

    #[test]
    fn a_damped_step_overshoots_by_its_decrement() {
        for zeta in [0.0f64, 0.05, 0.7, 1.0] {
            let exact = 1.0 + (-TAU / 2.0 * zeta / (1.0 - zeta * zeta).sqrt()).exp();
            assert!((factor(&[0.0], &[1.0], zeta) - exact).abs() < 1e-6);
        }
    }

    #[test]
    fn a_ramp_of_any_length_has_its_closed_form() {
        for rise in [0.01, 0.5, 1.0, 3.3, 1000.5] {
            let half = TAU * rise / 2.0;
            assert!((factor(&[0.0, rise], &[0.0, 1.0], 0.0) - 1.0 - half.sin().abs() / half).abs() < 1e-6);
        }
    }
}
