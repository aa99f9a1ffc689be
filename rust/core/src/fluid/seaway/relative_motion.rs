//! The variances of the motion of a point of the hull relative to the water, and of its velocity.

use super::{GRAVITY, Motions, WaveSpectrum, encounter_frequency};
use crate::linalg::{dot, vectorised};
use faer::c64;

/// The step of the integration in the logarithm of the frequency. JONSWAP's peak is seven steps wide on each side.
const STEP: f64 = 0.01;
/// Below this share of its peak frequency, a spectrum has 2e-9 of its variance.
const LOWEST: f64 = 0.5;

/// A sea state without its height.
pub struct SeaShape {
    pub spectrum: WaveSpectrum,
    /// For each mean heading, the share of the variance that travels at each of the motions' headings.
    pub spreading: Vec<Vec<f64>>,
}

/// Motions and spectra on one grid of frequencies.
pub struct RelativeMotion<'a> {
    motions: &'a Motions,
    shapes: &'a [SeaShape],
    /// Where the motions are read: the grid's frequency, or the table's lowest if that is higher.
    wave_numbers: Vec<f64>,
    /// Heave, pitch and the squared encounter frequency, by speed and heading, and then by frequency.
    courses: Vec<Vec<(c64, c64, f64)>>,
    /// For each shape, the variance that each frequency stands for.
    variances: Vec<Vec<f64>>,
}

/// Linear in the real and imaginary parts. Above the table, a motion falls as the fourth power of the frequency.
fn interpolated(omega: &[f64], values: &[c64], at: f64) -> c64 {
    let next = omega.partition_point(|&known| known < at);
    if next == omega.len() {
        return values[next - 1] * (omega[next - 1] / at).powi(4);
    }
    let Some(last) = next.checked_sub(1) else { return values[0] };
    values[last] + (values[next] - values[last]) * ((at - omega[last]) / (omega[next] - omega[last]))
}

impl<'a> RelativeMotion<'a> {
    /// Waves above the circular frequency `highest` are left out.
    pub fn new(motions: &'a Motions, shapes: &'a [SeaShape], highest: f64) -> Self {
        let lowest = shapes.iter().map(|shape| LOWEST * shape.spectrum.peak).fold(highest, f64::min);
        let count = ((highest / lowest).ln() / STEP) as usize + 2;
        let grid: Vec<f64> = (0..count).map(|n| highest * (-STEP * n as f64).exp()).collect();
        let (first, size) = (motions.omega[0], motions.omega.len());
        let variances = |shape: &SeaShape| {
            // Below the table, the relative motion falls as the square of the frequency, as the wave's slope does.
            let of = |&omega: &f64| shape.spectrum.density(omega) * omega * STEP * (omega / first).min(1.0).powi(4);
            let mut found: Vec<f64> = grid.iter().map(of).collect();
            found[0] /= 2.0;
            found
        };
        let course = |(index, (heave, pitch)): (usize, (&[c64], &[c64]))| {
            let (speed, heading) = (index / motions.headings.len(), index % motions.headings.len());
            let (speed, along) = (motions.speeds[speed], motions.headings[heading].cos());
            let at = |&omega: &f64| {
                let [heave, pitch] = [heave, pitch].map(|values| interpolated(&motions.omega, values, omega));
                (heave, pitch, encounter_frequency(omega, speed, along).powi(2))
            };
            grid.iter().map(at).collect()
        };
        Self {
            motions,
            shapes,
            wave_numbers: grid.iter().map(|omega| omega.max(first).powi(2) / GRAVITY).collect(),
            courses: motions.heave.chunks(size).zip(motions.pitch.chunks(size)).enumerate().map(course).collect(),
            variances: shapes.iter().map(variances).collect(),
        }
    }

    pub fn speeds(&self) -> usize {
        self.motions.speeds.len()
    }

    /// The number of mean headings.
    pub fn headings(&self) -> usize {
        self.shapes[0].spreading.len()
    }

    pub fn shapes(&self) -> usize {
        self.shapes.len()
    }

    /// m₀ and m₂ at `x` for a significant height of 1 m, by speed, mean heading and shape.
    pub fn variances(&self, x: f64) -> Vec<[f64; 2]> {
        let (arm, directions) = (x - self.motions.reference_x, self.motions.headings.len());
        let mut found = vec![[0.0; 2]; self.speeds() * self.headings() * self.shapes()];
        let (mut motion, mut velocity) = (vec![0.0; self.wave_numbers.len()], vec![0.0; self.wave_numbers.len()]);
        for (direction, heading) in self.motions.headings.iter().enumerate() {
            let distance = arm * heading.cos();
            let waves: Vec<c64> = self.wave_numbers.iter().map(|k| c64::cis(-k * distance)).collect();
            for (speed, at_speed) in found.chunks_mut(self.headings() * self.shapes()).enumerate() {
                for (n, (heave, pitch, encounter)) in self.courses[speed * directions + direction].iter().enumerate() {
                    motion[n] = (heave - arm * pitch - waves[n]).norm_sqr();
                    velocity[n] = motion[n] * encounter;
                }
                for (index, (shape, variances)) in self.shapes.iter().zip(&self.variances).enumerate() {
                    let [m0, m2] = vectorised(
                        #[inline(always)]
                        || [dot(variances, &motion), dot(variances, &velocity)],
                    );
                    for (sums, shares) in at_speed.chunks_mut(self.shapes()).zip(&shape.spreading) {
                        sums[index][0] += shares[direction] * m0;
                        sums[index][1] += shares[direction] * m2;
                    }
                }
            }
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fluid::seaway::PeriodKind;
    use std::f64::consts::TAU;

    #[test]
    fn a_fixed_point_sees_the_height_and_the_period_of_the_sea() {
        let (still, omega) = (vec![c64::ZERO; 2], vec![0.01, 1.0]);
        let (speeds, headings) = (vec![0.0], vec![2.0]);
        let motions = Motions { speeds, headings, omega, heave: still.clone(), pitch: still, reference_x: 0.0 };
        let shapes = [1.0, 3.3, 7.0].map(|gamma| SeaShape {
            spectrum: WaveSpectrum::new(8.0, PeriodKind::ZeroCrossing, gamma),
            spreading: vec![vec![1.0]],
        });
        for [m0, m2] in RelativeMotion::new(&motions, &shapes, 200.0).variances(30.0) {
            assert!((16.0 * m0 - 1.0).abs() < 1e-4 && (TAU * (m0 / m2).sqrt() - 8.0).abs() < 1e-3, "{m0} {m2}");
        }
    }
}
