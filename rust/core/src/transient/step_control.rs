//! The choice of each step's length, and of the time at which a run ends.

use super::oscillator::{LANES, State};
use crate::linalg::{Aligned, aligned};

/// Share of the response's peak that straight lines between samples may miss.
const TOLERANCE: f64 = 2.5e-3;
/// The shortest step, and the longest after a corner of the load, in periods of the slowest mode.
const MIN_STEP: f64 = 1.0 / 16384.0;
const MAX_STEP_AFTER_CORNER: f64 = 1.0 / 16.0;
/// Beating can raise a point's stress well after the load, but not once the ringing is down to this share.
const DECAYED: f64 = 0.4;
/// The ringing grows only at corners of the load, so a given step that is well short enough serves so many more.
const UNCHECKED_STEPS: usize = 7;
const RINGING_PERIODS: [f64; 2] = [2.0, 40.0];

/// Steps are `base * ratio^exponent`, so that the same few lengths recur and their coefficients can be kept.
pub struct StepControl {
    weights: Aligned,
    period: f64,
    tolerance: f64,
    exponent: i32,
    step: f64,
    ratio: f64,
    base: f64,
    exponents: [i32; 2],
    /// The greatest weighted response so far, or expected.
    peak: f64,
    ringing: f64,
    ringing_at_load_end: Option<f64>,
    /// How many more steps need no look at the state.
    unchecked: usize,
}

impl StepControl {
    /// A given step is never exceeded, and is divided only where it is clearly too long.
    pub fn new(mut weights: Vec<f64>, period: f64, expected_peak: f64, given_step: Option<f64>) -> Self {
        weights.resize(weights.len().next_multiple_of(LANES), 0.0);
        let (base, ratio, top, tolerance): (f64, f64, i32, f64) = match given_step {
            Some(step) => (step, 2.0, 0, 1.5 * TOLERANCE),
            None => (period * MAX_STEP_AFTER_CORNER, 2f64.sqrt(), 120, TOLERANCE),
        };
        let exponents = [((MIN_STEP * period / base).log(ratio).floor() as i32).min(0), top];
        let peak = expected_peak;
        Self {
            weights: aligned(weights),
            period,
            tolerance,
            exponent: top,
            step: base * ratio.powi(top),
            ratio,
            base,
            exponents,
            peak,
            ringing: 0.0,
            ringing_at_load_end: None,
            unchecked: 0,
        }
    }

    /// A corner sets modes ringing that the state does not show yet.
    pub fn corner(&mut self) {
        self.unchecked = 0;
        while self.step > MAX_STEP_AFTER_CORNER * self.period * 1.001 {
            self.change_exponent(-1);
        }
    }

    fn change_exponent(&mut self, change: i32) {
        self.exponent += change;
        self.step = self.base * self.ratio.powi(self.exponent);
    }

    /// The next step: the longest over which the modes' ringing is straight within the tolerance.
    #[inline(always)]
    pub fn next(&mut self, state: &State, omega: &[f64]) -> f64 {
        if self.unchecked > 0 {
            self.unchecked -= 1;
            return self.step;
        }
        let mut lowered = false;
        loop {
            let step = self.step;
            let norms = Norms { state, omega, weights: &self.weights, step, longer_step: step * self.ratio };
            let [size, ringing, miss, miss_if_longer] = pulp::Arch::new().dispatch(norms);
            (self.peak, self.ringing) = (self.peak.max(size), ringing);
            if miss > self.allowance() && self.exponent > self.exponents[0] {
                self.change_exponent(-1);
                lowered = true;
                continue;
            }
            if self.exponent == self.exponents[1] && miss <= self.allowance() / 2.0 {
                self.unchecked = UNCHECKED_STEPS;
            }
            if !lowered && miss_if_longer <= self.allowance() && self.exponent < self.exponents[1] {
                self.change_exponent(1);
            }
            return step;
        }
    }

    fn allowance(&self) -> f64 {
        self.tolerance * self.peak
    }

    /// Whether `y` has left the line from `origin` along `slope` so far that the time before it must be sampled.
    #[inline(always)]
    pub fn strays(&self, y: &[f64], origin: &[f64], slope: &[f64], elapsed: f64) -> bool {
        let (mut sums, [y, origin, slope, weights]) =
            ([0.0; LANES], [y, origin, slope, &self.weights].map(|all| all.as_chunks::<LANES>().0));
        for (((y, origin), slope), weights) in y.iter().zip(origin).zip(slope).zip(weights) {
            (0..LANES).for_each(|k| sums[k] += (weights[k] * (y[k] - origin[k] - slope[k] * elapsed)).powi(2));
        }
        sums.iter().sum::<f64>().sqrt() > 2.0 * self.allowance()
    }

    pub fn restart_decay(&mut self) {
        self.ringing_at_load_end = None;
    }

    /// Whether no greater peak is to be expected, this long after the load's end.
    pub fn has_decayed(&mut self, since_load: f64) -> bool {
        if since_load < 0.0 {
            return false;
        }
        let start = *self.ringing_at_load_end.get_or_insert(self.ringing);
        let quiet = self.ringing <= (DECAYED * start).max(0.01 * self.peak);
        since_load >= self.period * RINGING_PERIODS[usize::from(!quiet)]
    }
}

/// The weighted norms of the response, of its free vibration, and of the error of a chord over each of two steps.
///
/// It is written in vectors, since the compiler does not vectorise these sums.
struct Norms<'a> {
    state: &'a State,
    omega: &'a [f64],
    weights: &'a [f64],
    step: f64,
    longer_step: f64,
}

impl pulp::WithSimd for Norms<'_> {
    type Output = [f64; 4];

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, simd: S) -> [f64; 4] {
        let Self { state, omega, weights, step, longer_step } = self;
        let [y, v, force, omega, weights] =
            [&state.y[..], &state.v, &state.force, omega, weights].map(|all| S::as_simd_f64s(&all[..weights.len()]).0);
        // A chord misses the crest of a sine by (ωh)² / 8 of its amplitude, and at most by all of it.
        let (sag, longer_sag) = (simd.splat_f64s(step * step / 8.0), simd.splat_f64s(longer_step * longer_step / 8.0));
        let (one, mut sums) = (simd.splat_f64s(1.0), [simd.splat_f64s(0.0); 4]);
        for n in 0..weights.len() {
            let size = simd.mul_f64s(weights[n], y[n]);
            let (lag, speed) =
                (simd.mul_f64s(weights[n], simd.sub_f64s(y[n], force[n])), simd.mul_f64s(weights[n], v[n]));
            let ringing = simd.mul_add_e_f64s(lag, lag, simd.mul_f64s(speed, speed));
            let square = simd.mul_f64s(omega[n], omega[n]);
            let miss = simd.min_f64s(simd.mul_f64s(sag, square), one);
            let longer_miss = simd.min_f64s(simd.mul_f64s(longer_sag, square), one);
            sums[0] = simd.mul_add_e_f64s(size, size, sums[0]);
            sums[1] = simd.add_f64s(ringing, sums[1]);
            sums[2] = simd.mul_add_e_f64s(ringing, simd.mul_f64s(miss, miss), sums[2]);
            sums[3] = simd.mul_add_e_f64s(ringing, simd.mul_f64s(longer_miss, longer_miss), sums[3]);
        }
        let mut norms = [0.0; 4];
        for (norm, sum) in norms.iter_mut().zip(sums) {
            *norm = simd.reduce_sum_f64s(sum).sqrt();
        }
        norms
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::TAU;

    /// The step at which the control settles while one mode vibrates freely with this amplitude. The peak is 1.
    fn settled(omega: f64, amplitude: f64, given_step: Option<f64>) -> f64 {
        let padded = |value: f64| aligned([value].into_iter().chain([0.0; LANES - 1]));
        let state = State { time: 0.0, y: padded(amplitude), v: padded(0.0), force: padded(0.0) };
        let mut control = StepControl::new(vec![1.0], 1.0, 1.0, given_step);
        (0..300).map(|_| control.next(&state, &padded(omega))).last().unwrap()
    }

    #[test]
    fn the_step_is_the_longest_over_which_a_chord_is_within_the_tolerance() {
        for (omega, amplitude) in [(TAU, 1.0), (TAU, 0.05), (20.0 * TAU, 0.3)] {
            // A chord misses the crest of a sine by (ωh)² / 8 of its amplitude.
            let error = amplitude * (omega * settled(omega, amplitude, None)).powi(2) / 8.0;
            assert!(error <= TOLERANCE && error > TOLERANCE / 2.01, "{error}");
        }
    }

    #[test]
    fn a_mode_whose_whole_amplitude_is_within_the_tolerance_does_not_shorten_the_step() {
        assert!(settled(1e4, 0.9 * TOLERANCE, None) > 1.0 && settled(1e4, 1.1 * TOLERANCE, None) < 1e-3);
    }

    #[test]
    fn a_given_step_is_never_exceeded_and_is_halved_where_it_is_too_long() {
        assert_eq!(settled(TAU, 1e-6, Some(1e-3)), 1e-3);
        assert_eq!(settled(TAU, 1.0, Some(0.4)), 0.4 / 16.0);
    }

    #[test]
    fn the_step_has_a_lower_limit() {
        assert!((MIN_STEP / 1.5..=MIN_STEP * 1.001).contains(&settled(1e9, 1.0, None)));
    }

    #[test]
    fn a_corner_of_the_load_shortens_a_long_step() {
        let mut control = StepControl::new(vec![1.0], 2.0, 1.0, None);
        control.corner();
        assert!((control.step - 2.0 * MAX_STEP_AFTER_CORNER).abs() < 1e-12);
    }

    #[test]
    fn a_response_strays_from_its_line_at_twice_the_tolerance() {
        let control = StepControl::new(vec![2.0], 1.0, 1.0, None);
        let strays = |offset: f64| control.strays(&[0.7 + offset; LANES], &[0.1; LANES], &[0.3; LANES], 2.0);
        assert!(strays(1.1 * TOLERANCE) && !strays(0.9 * TOLERANCE));
    }
}
