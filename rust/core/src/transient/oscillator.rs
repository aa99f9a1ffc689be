//! The exact step of `y'' + 2ζω y' + ω² y = ω² f` under a force that is linear over the step.
//!
//! The state is `y` and `v = y' / ω`. A step's coefficients come from a Taylor series over a short
//! time, doubled up to the step: one route for every damping, with no cancellation and no branch.

use crate::linalg::{Aligned, aligned};
use crate::models::Oscillators;

/// Arrays here are padded to a multiple of this, so that loops over them vectorise.
pub const LANES: usize = 8;
const TERMS: usize = 13;
const KEPT_STEPS: usize = 16;

#[derive(Clone)]
pub struct State {
    pub time: f64,
    pub y: Aligned,
    pub v: Aligned,
    pub force: Aligned,
}

impl State {
    /// Of so many oscillators, with no force.
    pub fn at_rest(time: f64, count: usize) -> Self {
        let zeros = aligned(std::iter::repeat_n(0.0, count.next_multiple_of(LANES)));
        Self { time, y: zeros.clone(), v: zeros.clone(), force: zeros }
    }
}

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Coefficients {
    /// Responses at the step's end to a unit step of force and to a unit velocity, and the latter's slope.
    step: [f64; LANES],
    kick: [f64; LANES],
    slope: [f64; LANES],
    /// `y` and `v` from a force that rises by 1 over the step.
    ramp: [f64; LANES],
    ramp_slope: [f64; LANES],
}

#[inline(always)]
fn coefficients(omega: &[f64; LANES], damping: &[f64; LANES], length: f64) -> Coefficients {
    let angle: [f64; LANES] = std::array::from_fn(|k| if omega[k].is_finite() { omega[k] * length } else { 0.0 });
    let mut reach = (0..LANES).fold(0.0f64, |most, k| most.max(angle[k] * (1.0 + 2.0 * damping[k])));
    let (mut doublings, mut share) = (0, 1.0);
    while reach > 0.25 {
        (reach, doublings, share) = (reach / 2.0, doublings + 1, share / 2.0);
    }
    let mut x = angle.map(|angle| angle * share);
    // Terms of the impulse response's series, and sums for it and its first two integrals over x and x².
    let (mut earlier, mut term) = ([0.0; LANES], x);
    let (mut kick, mut step, mut ramp) = ([0.0; LANES], [0.0; LANES], [0.0; LANES]);
    for n in 1..=TERMS {
        let (once, own) = (1.0 / (n + 1) as f64, 1.0 / n as f64);
        let twice = once / (n + 2) as f64;
        for k in 0..LANES {
            (kick[k], step[k], ramp[k]) = (kick[k] + term[k], step[k] + once * term[k], ramp[k] + twice * term[k]);
            (earlier[k], term[k]) = (term[k], -once * x[k] * (2.0 * damping[k] * term[k] + own * x[k] * earlier[k]));
        }
    }
    (0..LANES).for_each(|k| (step[k], ramp[k]) = (step[k] * x[k], ramp[k] * x[k] * x[k]));
    for _ in 0..doublings {
        for k in 0..LANES {
            let (s, g) = (step[k], kick[k]);
            ramp[k] = 2.0 * ramp[k] + s * (x[k] - ramp[k] + g);
            (step[k], kick[k], x[k]) = (s * (2.0 - s) + g * g, 2.0 * g * (1.0 - s - damping[k] * g), 2.0 * x[k]);
        }
    }
    let mut all = Coefficients { step, kick, ..Default::default() };
    for k in 0..LANES {
        let over = if x[k] > 0.0 { 1.0 / x[k] } else { 0.0 };
        // A mode of infinite frequency follows its force.
        let follows = if omega[k].is_finite() { 0.0 } else { 1.0 };
        all.slope[k] = 1.0 - step[k] - 2.0 * damping[k] * kick[k];
        (all.step[k], all.ramp[k], all.ramp_slope[k]) = (step[k] + follows, ramp[k] * over + follows, step[k] * over);
    }
    all
}

/// Oscillators, and the coefficients of the step lengths that they took last.
pub struct Stepper {
    pub oscillators: Oscillators,
    recent: Vec<(f64, Vec<Coefficients>)>,
}

impl Stepper {
    pub fn new(oscillators: &Oscillators) -> Self {
        let mut oscillators = oscillators.clone();
        let size = oscillators.omega.len().next_multiple_of(LANES);
        oscillators.omega.resize(size, 0.0);
        oscillators.damping.resize(size, 0.0);
        Self { oscillators, recent: vec![] }
    }

    /// Fills in `y` and `v` of `to`, whose time and force are set.
    #[inline(always)]
    pub fn advance(&mut self, from: &State, to: &mut State) {
        let length = to.time - from.time;
        let blur = 4.0 * f64::EPSILON * to.time.abs().max(from.time.abs());
        let known = self.recent.iter().position(|step| (step.0 - length).abs() <= blur);
        let place = known.unwrap_or_else(|| {
            self.recent.resize((self.recent.len() + 1).min(KEPT_STEPS), (0.0, vec![]));
            self.recent.len() - 1
        });
        if place > 0 {
            self.recent[..=place].rotate_right(1);
        }
        let (remembered, all) = &mut self.recent[0];
        if known.is_none() {
            *remembered = length;
            all.clear();
            for (omega, damping) in
                self.oscillators.omega.as_chunks().0.iter().zip(self.oscillators.damping.as_chunks().0)
            {
                all.push(coefficients(omega, damping, length));
            }
        }
        pulp::Arch::new().dispatch(Step { coefficients: all, from, to });
    }
}

/// Written in vectors, since the compiler would vectorise across groups of lanes, with shuffles.
struct Step<'a> {
    coefficients: &'a [Coefficients],
    from: &'a State,
    to: &'a mut State,
}

impl pulp::WithSimd for Step<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, simd: S) {
        let Self { coefficients, from, to } = self;
        let [y, v, before, after] = [&from.y, &from.v, &from.force, &to.force].map(|all| S::as_simd_f64s(all).0);
        let (new_y, new_v) = (S::as_mut_simd_f64s(&mut to.y).0, S::as_mut_simd_f64s(&mut to.v).0);
        let vectors = LANES / S::F64_LANES;
        for (group, c) in coefficients.iter().enumerate() {
            for k in 0..vectors {
                let (n, of) = (group * vectors + k, |lanes: &[f64; LANES]| S::as_simd_f64s(lanes).0[k]);
                let (lag, rise) = (simd.sub_f64s(before[n], y[n]), simd.sub_f64s(after[n], before[n]));
                let pulled = simd.mul_add_e_f64s(of(&c.step), lag, y[n]);
                new_y[n] = simd.mul_add_e_f64s(of(&c.ramp), rise, simd.mul_add_e_f64s(of(&c.kick), v[n], pulled));
                let pushed = simd.mul_add_e_f64s(of(&c.slope), v[n], simd.mul_f64s(of(&c.kick), lag));
                new_v[n] = simd.mul_add_e_f64s(of(&c.ramp_slope), rise, pushed);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The response from rest to the force `1 + t`, after the given steps.
    fn stepped(omega: f64, damping: f64, times: &[f64]) -> f64 {
        let mut stepper = Stepper::new(&Oscillators { omega: vec![omega], damping: vec![damping] });
        let at = |time: f64| State { force: aligned([1.0 + time; LANES]), ..State::at_rest(time, 1) };
        let step = |from: State, &time: &f64| {
            let mut to = at(time);
            stepper.advance(&from, &mut to);
            to
        };
        times.iter().fold(at(0.0), step).y[0]
    }

    fn closed_form(omega: f64, zeta: f64, t: f64) -> f64 {
        let (x, root) = (omega * t, (1.0 - zeta * zeta).abs().sqrt());
        let (even, odd) = match zeta {
            1.0 => ((-x).exp(), x * (-x).exp()),
            ..1.0 => ((-zeta * x).exp() * (root * x).cos(), (-zeta * x).exp() * (root * x).sin() / root),
            _ => {
                let (slow, fast) = ((-x / (zeta + root)).exp(), (-x * (zeta + root)).exp());
                ((slow + fast) / 2.0, (slow - fast) / (2.0 * root))
            }
        };
        let start = 2.0 * zeta / omega - 1.0;
        t - start + start * (even + zeta * odd) - odd / omega
    }

    #[test]
    fn any_steps_are_exact_from_no_damping_to_overdamped() {
        for zeta in [0.0, 0.02, 0.999, 1.0, 1.5, 40.0] {
            for omega in [0.3, 7.0, 900.0, 3e4] {
                for times in [&[1.3][..], &[1e-9, 0.2, 0.4, 0.6, 0.6, 0.61, 1.3]] {
                    let error = stepped(omega, zeta, times) - closed_form(omega, zeta, 1.3);
                    assert!(error.abs() < 1e-10, "{zeta} {omega} {error}");
                }
            }
        }
    }

    #[test]
    fn a_mode_of_infinite_frequency_follows_its_force() {
        assert!((stepped(f64::INFINITY, 0.0, &[0.5, 1.3]) - 2.3).abs() < 1e-15);
    }
}
