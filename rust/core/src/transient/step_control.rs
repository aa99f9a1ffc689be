//! How long a step may be, and when the ringing is over.

use super::oscillator::{LANES, State};

/// Share of the response's peak that straight lines between samples may miss.
const TOLERANCE: f64 = 2.5e-3;
/// The shortest step, and the longest after a corner of the load, in periods of the slowest mode.
const SHORTEST: f64 = 1.0 / 16384.0;
const AFTER_CORNER: f64 = 1.0 / 16.0;
/// Beating can raise a point's stress well after the load, but not once the ringing is down to this share.
const RUNG_OUT: f64 = 0.4;
const RINGING_PERIODS: [f64; 2] = [2.0, 40.0];

/// Steps come from a ladder, so that the same few lengths recur.
pub struct StepControl {
    weights: Vec<f64>,
    period: f64,
    tolerance: f64,
    /// The rung and the ratio between rungs. Rung 0 is `base`.
    rung: i32,
    ratio: f64,
    base: f64,
    rungs: [i32; 2],
    /// The greatest weighted response so far, or expected.
    peak: f64,
    ringing: f64,
    ringing_at_load_end: Option<f64>,
}

impl StepControl {
    /// A given step is never exceeded, and is divided only where it is clearly too long.
    pub fn new(mut weights: Vec<f64>, period: f64, expected_peak: f64, given_step: Option<f64>) -> Self {
        weights.resize(weights.len().next_multiple_of(LANES), 0.0);
        let (base, ratio, top, tolerance) = match given_step {
            Some(step) => (step, 2.0, 0, 1.5 * TOLERANCE),
            None => (period * AFTER_CORNER, 2f64.sqrt(), 120, TOLERANCE),
        };
        let rungs = [((SHORTEST * period / base).log(ratio).floor() as i32).min(0), top];
        let peak = expected_peak;
        Self {
            weights,
            period,
            tolerance,
            rung: top,
            ratio,
            base,
            rungs,
            peak,
            ringing: 0.0,
            ringing_at_load_end: None,
        }
    }

    /// A corner sets modes ringing that the state does not show yet.
    pub fn corner(&mut self) {
        while self.step() > AFTER_CORNER * self.period * 1.001 {
            self.rung -= 1;
        }
    }

    fn step(&self) -> f64 {
        self.base * self.ratio.powi(self.rung)
    }

    /// The next step: the longest over which the modes' ringing is straight within the tolerance.
    #[inline(always)]
    pub fn next(&mut self, state: &State, omega: &[f64]) -> f64 {
        let mut lowered = false;
        loop {
            let sag = self.step().powi(2) / 8.0;
            let longer = self.ratio * self.ratio;
            let mut sums = [[0.0; LANES]; 4];
            let [y, v, force, omega, weights] =
                [&state.y[..], &state.v, &state.force, omega, &self.weights].map(|a| a.as_chunks::<LANES>().0);
            for n in 0..weights.len() {
                let (y, v, force, omega, weight) = (y[n], v[n], force[n], omega[n], weights[n]);
                for k in 0..LANES {
                    let (lag, square) = (y[k] - force[k], weight[k] * weight[k]);
                    let (ringing, miss) = (square * (lag * lag + v[k] * v[k]), sag * omega[k] * omega[k]);
                    let capped = |miss: f64| if miss < 1.0 { miss * miss } else { 1.0 };
                    sums[0][k] += square * y[k] * y[k];
                    sums[1][k] += ringing;
                    sums[2][k] += ringing * capped(miss);
                    sums[3][k] += ringing * capped(miss * longer);
                }
            }
            let [size, ringing, miss, miss_if_longer] = sums.map(|sum| sum.iter().sum::<f64>().sqrt());
            (self.peak, self.ringing) = (self.peak.max(size), ringing);
            if miss > self.allowance() && self.rung > self.rungs[0] {
                (self.rung, lowered) = (self.rung - 1, true);
                continue;
            }
            let step = self.step();
            if !lowered && miss_if_longer <= self.allowance() && self.rung < self.rungs[1] {
                self.rung += 1;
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
        let terms = y.iter().zip(origin).zip(slope).zip(&self.weights);
        let square: f64 =
            terms.map(|(((y, origin), slope), weight)| (weight * (y - origin - slope * elapsed)).powi(2)).sum();
        square.sqrt() > 2.0 * self.allowance()
    }

    pub fn ring_again(&mut self) {
        self.ringing_at_load_end = None;
    }

    /// Whether no greater peak is to be expected, this long after the load's end.
    pub fn rung_out(&mut self, since_load: f64) -> bool {
        if since_load < 0.0 {
            return false;
        }
        let start = *self.ringing_at_load_end.get_or_insert(self.ringing);
        let quiet = self.ringing <= (RUNG_OUT * start).max(0.01 * self.peak);
        since_load >= self.period * RINGING_PERIODS[usize::from(!quiet)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::TAU;

    /// The step at which the control settles while one mode vibrates freely with this amplitude. The peak is 1.
    fn settled(omega: f64, amplitude: f64, given_step: Option<f64>) -> f64 {
        let padded = |value: f64| [vec![value], vec![0.0; LANES - 1]].concat();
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
        assert!((SHORTEST / 1.5..=SHORTEST * 1.001).contains(&settled(1e9, 1.0, None)));
    }

    #[test]
    fn a_corner_of_the_load_shortens_a_long_step() {
        let mut control = StepControl::new(vec![1.0], 2.0, 1.0, None);
        control.corner();
        assert!((control.step() - 2.0 * AFTER_CORNER).abs() < 1e-12);
    }

    #[test]
    fn a_response_strays_from_its_line_at_twice_the_tolerance() {
        let control = StepControl::new(vec![2.0], 1.0, 1.0, None);
        let strays = |offset: f64| control.strays(&[0.7 + offset], &[0.1], &[0.3], 2.0);
        assert!(strays(1.1 * TOLERANCE) && !strays(0.9 * TOLERANCE));
    }
}
