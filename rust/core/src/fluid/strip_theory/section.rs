//! The flow around a Lewis section that heaves in deep water, by Ursell's multipole expansion.
//!
//! The potential is a wave source at the origin plus multipoles that make no waves. Their strengths are fitted to the
//! stream function on the contour by least squares. Unlike a panel method, this has no irregular frequencies.

use super::lewis::LewisForm;
use crate::linalg::{add_scaled, dot};
use crate::quadrature::gauss;
use faer::c64;
use std::array::from_fn;
use std::f64::consts::{FRAC_PI_2, PI};

/// The number of quadrature points on one side of a section.
pub const POINTS: usize = 20;
const MULTIPOLES: usize = 10;
const EULER_GAMMA: f64 = 0.577_215_664_901_532_9;
/// From this modulus on, the asymptotic series of Ei is more accurate than the power series. Both reach 1e-7.
const ASYMPTOTIC_FROM: f64 = 18.0;

/// The complex amplitude of the potential at each point, for a unit upward velocity with the time factor exp(iωt).
pub type Potential = [c64; POINTS];
/// A flow on the contour: its weighted stream function at each point, and then its potential at each point.
type Flow = [f64; 2 * POINTS];

/// exp(-u) Ei(u), for u in the first quadrant.
fn scaled_exponential_integral(u: c64) -> c64 {
    let size = u.norm_sqr().sqrt();
    if size >= ASYMPTOTIC_FROM {
        let inverse = u.inv();
        let series = (1..ASYMPTOTIC_FROM as usize).rev().fold(c64::ONE, |sum, n| 1.0 + sum * inverse * n as f64);
        return inverse * series + c64::new(0.0, PI) * (-u).exp();
    }
    let (mut term, mut sum) = (c64::ONE, c64::new(EULER_GAMMA + size.ln(), u.arg()));
    for n in 1..(12.0 + 3.0 * size) as usize {
        let inverse = 1.0 / n as f64;
        term *= u * inverse;
        sum += term * inverse;
    }
    (-u).exp() * sum
}

/// One side of a section, from the waterline to the keel.
pub struct Section {
    /// Each point as `y + iz`.
    points: [c64; POINTS],
    /// The normal into the water as `y + iz`, times the length of contour that the point stands for on both sides.
    normals: [c64; POINTS],
    /// The weight of each point in the least-squares fit.
    weights: [f64; POINTS],
    /// Each multipole's flow at zero frequency, and its change per unit wave number.
    multipoles: [(Flow, Flow); MULTIPOLES],
}

impl Section {
    pub fn new(form: LewisForm) -> Self {
        let rule = gauss(POINTS, 0.0, FRAC_PI_2);
        let weights = from_fn(|p| rule[p].1.sqrt());
        let multipole = |order: f64| {
            let term = |p: usize, power: f64| c64::cis(power * rule[p].0) / power;
            let correction = |p| {
                let terms =
                    term(p, order - 1.0) - form.a1 * term(p, order + 1.0) - 3.0 * form.a3 * term(p, order + 3.0);
                c64::I * form.scale * terms
            };
            (flow(&weights, from_fn(|p| c64::cis(order * rule[p].0))), flow(&weights, from_fn(correction)))
        };
        Self {
            points: from_fn(|p| form.point(rule[p].0).0),
            normals: from_fn(|p| 2.0 * rule[p].1 * c64::I * form.point(rule[p].0).1),
            weights,
            multipoles: from_fn(|m| multipole(2.0 * (m + 1) as f64)),
        }
    }

    /// The potential of heave at the frequency whose deep-water wave number is given.
    pub fn potential(&self, wave_number: f64) -> Potential {
        let arguments = self.points.map(|point| c64::I * wave_number * point);
        let mut source = flow(&self.weights, arguments.map(|u| -scaled_exponential_integral(u)));
        let mut standing = flow(&self.weights, arguments.map(|u| -PI * (-u).exp()));
        let mut body = flow(&self.weights, self.points.map(|point| c64::new(0.0, -point.re)));
        let mut multipoles = self.multipoles.map(|(mut flow, change)| {
            add_scaled(&mut flow, wave_number, &change);
            flow
        });
        // Modified Gram-Schmidt on the stream functions. The potentials undergo the same operations.
        for m in 0..MULTIPOLES {
            let (pivot, later) = multipoles[m..].split_first_mut().expect("the slice is not empty");
            let norm = dot(&pivot[..POINTS], &pivot[..]);
            for other in later.iter_mut().chain([&mut source, &mut standing, &mut body]) {
                let share = dot(&pivot[..POINTS], &other[..]) / norm;
                add_scaled(other, -share, &pivot[..]);
            }
        }
        let outgoing = |p: usize| c64::new(source[p], standing[p]);
        let norm: f64 = (0..POINTS).map(|p| outgoing(p).norm_sqr()).sum();
        let strength = (0..POINTS).map(|p| outgoing(p).conj() * body[p]).sum::<c64>() / norm;
        from_fn(|p| strength * outgoing(POINTS + p) - body[POINTS + p])
    }

    /// The weights that integrate a potential to the added mass minus i times the damping over ω, per unit density.
    pub fn heave_weights(&self) -> [f64; POINTS] {
        self.normals.map(|normal| -normal.im)
    }

    /// The integrals of a wave over the contour. `across` is the sine of its heading.
    ///
    /// The first result is the Froude-Krylov force over ρg. The second holds the weights that integrate the potential
    /// of heave to the added mass on which the wave's vertical velocity acts, by Green's theorem.
    pub fn wave_integrals(&self, decay: &[f64; POINTS], wave_number: f64, across: f64) -> (f64, [f64; POINTS]) {
        let mut lift = 0.0;
        let weights = from_fn(|p| {
            let (sine, cosine) = (wave_number * across * self.points[p].re).sin_cos();
            let vertical = -decay[p] * self.normals[p].im * cosine;
            lift += vertical;
            vertical + decay[p] * self.normals[p].re * across * sine
        });
        (lift, weights)
    }

    /// The factor exp(kz) by which a wave has decayed at each point.
    pub fn decay(&self, wave_number: f64) -> [f64; POINTS] {
        self.points.map(|point| (wave_number * point.im).exp())
    }
}

/// Splits a complex potential into its stream function and its potential.
fn flow(weights: &[f64; POINTS], values: [c64; POINTS]) -> Flow {
    from_fn(|row| if row < POINTS { weights[row] * values[row].im } else { values[row - POINTS].re })
}

pub fn integral(weights: &[f64; POINTS], potential: &Potential) -> c64 {
    weights.iter().zip(potential).map(|(weight, value)| value * weight).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn added_mass(form: LewisForm, wave_number: f64) -> c64 {
        let section = Section::new(form);
        integral(&section.heave_weights(), &section.potential(wave_number))
    }

    #[test]
    fn the_two_series_of_the_exponential_integral_meet() {
        // Ei(1) = 1.8951178163559368 (Abramowitz and Stegun, table 5.1).
        assert!((scaled_exponential_integral(c64::ONE).re * 1f64.exp() - 1.895_117_816_355_936_8).abs() < 1e-12);
        for angle in [0.0, 0.5, 1.0, FRAC_PI_2] {
            let at = |size| scaled_exponential_integral(c64::from_polar(size, angle));
            assert!((at(ASYMPTOTIC_FROM - 1e-9) - at(ASYMPTOTIC_FROM + 1e-9)).norm() < 1e-7);
        }
    }

    #[test]
    fn at_high_frequency_the_added_mass_is_that_of_the_lewis_form() {
        for (breadth, draught, area) in [(2.0, 1.0, FRAC_PI_2), (25.4, 9.5, 232.0), (4.0, 9.5, 30.0), (8.0, 1.0, 6.0)] {
            let form = LewisForm::new(breadth, draught, area);
            let ratio = added_mass(form, 2000.0 / breadth) / form.added_mass();
            assert!((ratio - 1.0).norm() < 0.01, "{breadth} {ratio}");
        }
    }

    #[test]
    fn at_low_frequency_the_damping_is_that_of_a_source() {
        // A source of strength BV radiates the power of a damping ρωB².
        let mass = added_mass(LewisForm::new(3.0, 1.0, 2.7), 1e-5);
        assert!((mass.im / -9.0 - 1.0).abs() < 2e-3, "{mass}");
    }

    #[test]
    fn the_force_of_a_beam_wave_and_the_damping_obey_the_haskind_relation() {
        // In two dimensions, the damping over ρω is the square of the exciting force over ρg.
        for (breadth, draught, area) in [(2.0, 1.0, FRAC_PI_2), (25.4, 9.5, 232.0), (7.6, 9.5, 53.6), (12.0, 9.3, 45.0)]
        {
            let section = Section::new(LewisForm::new(breadth, draught, area));
            for wave_number in [0.1, 0.5, 1.0, 2.0].map(|scaled| scaled / draught) {
                let potential = section.potential(wave_number);
                let (lift, weights) = section.wave_integrals(&section.decay(wave_number), wave_number, 1.0);
                let force = lift - wave_number * integral(&weights, &potential);
                let damping = -integral(&section.heave_weights(), &potential).im;
                assert!((force.norm() - damping.sqrt()).abs() < 2e-3 * breadth, "{breadth} {force} {damping}");
            }
        }
    }
}
