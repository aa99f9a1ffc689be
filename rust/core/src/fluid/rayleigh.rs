//! Rayleigh's integral on a product basis, taken over wavenumbers, where its kernel is 1 / √(κ² - k²).

use super::spectrum::{STENCIL, Spectrum};
use crate::basis::Basis;
use crate::control::{Control, Result};
use crate::linalg::{KroneckerSum, add_scaled, dense_kronecker_sum, dot, product};
use crate::quadrature::{Rule, composite, even, gauss};
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatRef, Par};
use std::f64::consts::PI;

/// Caps the cost for modes whose sound waves are far shorter than the plate; they carry little stress.
const MAX_ANGLES: usize = 40;
/// The step in ln t of the kernel's sum of Gaussians, whose relative error is about 3 exp(-π² / step).
const LOG_STEP: f64 = 1.0;
/// A term is compressed if its rank is below this share of the matrix's size.
const LOW_RANK: f64 = 0.25;

/// The added-mass matrix of the functions `x[i] y[j]`, which stand at `i * y.size() + j`.
pub fn added_mass(x: &dyn Basis, y: &dyn Basis, density: f64) -> Mat<f64> {
    let spectra = [Spectrum::new(x), Spectrum::new(y)];
    let terms = gaussians(&spectra);
    let [x, y] =
        spectra.map(|spectrum| filtered_products(&spectrum, &terms, &Control::default()).expect("nothing can stop it"));
    dense_kronecker_sum(&weights(&terms, density), [&x, &y])
}

pub struct Rayleigh {
    spectra: [Spectrum; 2],
    /// Sine, cosine and weight of the Gauss rules over a right angle, by their number of points.
    angles: Vec<Vec<(f64, f64, f64)>>,
}

/// A rule over wavenumbers, graded toward the kernel's pole at 0.
fn wavenumbers(spectrum: &Spectrum) -> Rule {
    let wave = PI / spectrum.length;
    let graded = (1..10).rev().map(|level| wave * 0.35f64.powi(level));
    let rest = even(wave, spectrum.reach, (spectrum.reach / wave / 1.5) as usize);
    composite(4, &[0.0].into_iter().chain(graded).chain(rest).collect::<Vec<_>>())
}

/// Exponents t and weights w with `1 / √s = Σ w exp(-t s)`, for the squared wavenumbers s of these spectra.
///
/// This is the trapezoidal rule in ln t for `1 / √s = ∫ √(t / π) exp(-t s) d ln t`. Beyond both ends the terms of the
/// whole integral form geometric series, and each series is merged into one term.
fn gaussians([x, y]: &[Spectrum; 2]) -> Vec<(f64, f64)> {
    let (first, last) = (2.0 / (x.reach * x.reach + y.reach * y.reach), 10.0 * x.length.max(y.length).powi(2));
    let node = |k: usize| first * (k as f64 * LOG_STEP).exp();
    let count = ((last / first).ln() / LOG_STEP).ceil() as usize;
    let mut terms: Vec<_> = (0..=count).map(node).map(|t| (t, LOG_STEP * (t / PI).sqrt())).collect();
    let ratio = (-LOG_STEP / 2.0).exp();
    terms[0] = (first * (1.0 - ratio) / (1.0 - ratio.powi(3)), terms[0].1 / (1.0 - ratio));
    terms[count].1 /= 1.0 - ratio;
    terms
}

fn weights(terms: &[(f64, f64)], density: f64) -> Vec<f64> {
    terms.iter().map(|term| density * term.1 / (PI * PI)).collect()
}

/// About what share of the functions' combinations pass the filter `exp(-t κ²)`.
fn passed_share(spectrum: &Spectrum, t: f64) -> f64 {
    let half_waves = 4.0 / t.sqrt() * spectrum.length / PI;
    ((half_waves / 2.0 + 3.0) * spectrum.parts.len() as f64 / spectrum.size() as f64).min(1.0)
}

/// For each exponent t, the integral of `exp(-t κ²)` times the product of each pair of transforms.
fn filtered_products(spectrum: &Spectrum, terms: &[(f64, f64)], control: &Control) -> Result<Vec<Mat<f64>>> {
    let rule = wavenumbers(spectrum);
    let parts = spectrum.at(&rule.iter().map(|point| point.0).collect::<Vec<_>>());
    let integral = |&(t, _): &(f64, f64)| {
        let passed = rule.partition_point(|point| t * point.0 * point.0 < 25.0);
        let mut sum = Mat::zeros(spectrum.size(), spectrum.size());
        for part in &parts {
            control.poll()?;
            let mut weighted = Mat::zeros(part.nrows(), passed);
            for (k, &(at, weight)) in rule[..passed].iter().enumerate() {
                add_scaled(weighted.col_as_slice_mut(k), weight * (-t * at * at).exp(), part.col_as_slice(k));
            }
            matmul(&mut sum, Accum::Add, &weighted, part.subcols(0, passed).transpose(), 1.0, Par::Seq);
        }
        Ok(sum)
    };
    terms.iter().map(integral).collect()
}

impl Rayleigh {
    pub fn new(spectra: [Spectrum; 2]) -> Self {
        let rule = |n: usize| gauss(4 * n, 0.0, PI / 2.0).into_iter().map(|(a, w)| (a.sin(), a.cos(), w)).collect();
        Self { spectra, angles: (1..=MAX_ANGLES / 4).map(rule).collect() }
    }

    /// The added-mass matrix, as a short sum of Kronecker products.
    pub fn added_mass(&self, density: f64, control: &Control) -> Result<KroneckerSum> {
        let terms = gaussians(&self.spectra);
        let [x, y] = self.spectra.each_ref().map(|spectrum| filtered_products(spectrum, &terms, control));
        let share = |t: f64| self.spectra.iter().map(|spectrum| passed_share(spectrum, t)).product::<f64>();
        let full = terms.iter().take_while(|term| share(term.0) > LOW_RANK).count().max(1);
        KroneckerSum::new(&weights(&terms, density), [&x?, &y?], full, control)
    }

    /// The force of radiation per unit velocity of a shape that vibrates at `omega`.
    pub fn resistance(&self, shape: &[f64], omega: f64, density: f64, sound_speed: f64) -> f64 {
        let [x, y] = &self.spectra;
        let k = omega / sound_speed;
        let rule = |length: f64| &self.angles[((0.15 * k * length + 0.7) as usize).min(self.angles.len() - 1)];
        let polar: Vec<_> = rule(x.length).iter().filter(|angle| k * angle.0 < x.reach).collect();
        let columns = y.stencil(k.min(y.reach)).0 + STENCIL;
        let shape = MatRef::from_column_major_slice(shape, y.size(), x.size());
        let mut sum = 0.0;
        for part in x.at(&polar.iter().map(|angle| k * angle.0).collect::<Vec<_>>()) {
            let lines = product(shape, part.as_ref());
            for table in &y.parts {
                let transform = product(table.subcols(0, columns).transpose(), lines.as_ref());
                for (a, &&(_, cos, weight)) in polar.iter().enumerate() {
                    for &(sin, _, inner) in rule(y.length).iter().filter(|angle| k * cos * angle.0 < y.reach) {
                        let (first, weights) = y.stencil(k * cos * sin);
                        sum += weight * inner * cos * dot(&weights, &transform.col_as_slice(a)[first..]).powi(2);
                    }
                }
            }
        }
        density * omega * k * sum / (PI * PI)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::basis::Beam;
    use crate::fluid::Impedance;

    /// The two routes share nothing: one integrates over wavenumbers, the other over distances.
    #[test]
    fn agrees_with_the_integral_over_distances() {
        let (x, y) = (Beam::new(2.4, [0.0, 0.2], 6), Beam::new(0.8, [f64::INFINITY; 2], 5));
        let (mass, impedance) = (added_mass(&x, &y, 1000.0), Impedance::new(&x, &y));
        let rayleigh = Rayleigh::new([Spectrum::new(&x), Spectrum::new(&y)]);
        for mode in [0, 1, 7, 18] {
            assert!((1000.0 * impedance.of(mode, 0.0).0 / mass[(mode, mode)] - 1.0).abs() < 1e-3);
            let shape: Vec<f64> = (0..30).map(|k| f64::from(k == mode)).collect();
            let radiated = rayleigh.resistance(&shape, 9000.0, 1000.0, 1500.0);
            assert!((1000.0 * 9000.0 * impedance.of(mode, 6.0).1 / radiated - 1.0).abs() < 5e-3);
        }
    }
}
