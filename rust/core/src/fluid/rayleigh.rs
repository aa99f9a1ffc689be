//! Rayleigh's integral on a product basis, taken over wavenumbers, where its kernel is 1 / √(κ² - k²).

use super::spectrum::{STENCIL, Spectrum};
use crate::basis::Basis;
use crate::linalg::{dot, product};
use crate::quadrature::{Rule, composite, even, gauss};
use faer::{Mat, MatRef};
use std::f64::consts::PI;

/// Caps the cost for modes whose sound waves are far shorter than the plate; they carry little stress.
const MAX_ANGLES: usize = 40;

/// The added-mass matrix of the functions `x[i] y[j]`, which stand at `i * y.size() + j`.
pub fn added_mass(x: &dyn Basis, y: &dyn Basis, density: f64) -> Mat<f64> {
    let size = x.size() * y.size();
    let mut mass = Mat::zeros(size, size);
    Rayleigh::new([Spectrum::new(x), Spectrum::new(y)]).add_mass(&mut mass, density);
    mass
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

/// Where the pair `(i, j)` stands among the pairs with `j <= i`.
fn pair(i: usize, j: usize) -> usize {
    i.max(j) * (i.max(j) + 1) / 2 + i.min(j)
}

/// The weighted product of each pair of transforms, with a column per wavenumber.
fn powers(spectrum: &Spectrum, rule: &Rule) -> Mat<f64> {
    let size = spectrum.size();
    let mut powers = Mat::zeros(pair(size, 0), rule.len());
    for part in spectrum.at(&rule.iter().map(|point| point.0).collect::<Vec<_>>()) {
        for (k, &(_, weight)) in rule.iter().enumerate() {
            let (values, into) = (part.col_as_slice(k), powers.col_as_slice_mut(k));
            (0..size)
                .for_each(|i| crate::linalg::add_scaled(&mut into[pair(i, 0)..], weight * values[i], &values[..=i]));
        }
    }
    powers
}

impl Rayleigh {
    pub fn new(spectra: [Spectrum; 2]) -> Self {
        let rule = |n: usize| gauss(4 * n, 0.0, PI / 2.0).into_iter().map(|(a, w)| (a.sin(), a.cos(), w)).collect();
        Self { spectra, angles: (1..=MAX_ANGLES / 4).map(rule).collect() }
    }

    /// Adds the water's inertia to the leading block of `mass`.
    pub fn add_mass(&self, mass: &mut Mat<f64>, density: f64) {
        let [x, y] = &self.spectra;
        let (along, across) = (wavenumbers(x), wavenumbers(y));
        let kernel = Mat::from_fn(across.len(), along.len(), |b, a| {
            density / (PI * PI * (along[a].0 * along[a].0 + across[b].0 * across[b].0).sqrt())
        });
        let partial = product(powers(y, &across).as_ref(), kernel.as_ref());
        let pairs = product(partial.as_ref(), powers(x, &along).transpose());
        let (nx, ny) = (x.size(), y.size());
        for column in 0..nx * ny {
            let into = mass.col_as_slice_mut(column);
            for i in 0..nx {
                let values = pairs.col_as_slice(pair(i, column / ny));
                (0..ny).for_each(|j| into[i * ny + j] += values[pair(j, column % ny)]);
            }
        }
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
