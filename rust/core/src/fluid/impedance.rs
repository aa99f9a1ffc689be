//! Water on each product of beam functions alone (DTMB 1706, A.13 to A.18), and the report's shortcut.

use crate::basis::Basis;
use crate::linalg::{add_scaled, dot};
use crate::quadrature::{composite, even, gauss};
use faer::Mat;
use std::f64::consts::PI;

/// Added mass, and resistance over frequency, of a piston per unit density: as `Impedance::of`.
///
/// `volume` is the mode's integral over the plate. The resistance ratio 0.13 k² area is capped at 1.
pub fn piston(area: f64, volume: f64, wavenumber: f64) -> (f64, f64) {
    let swept = volume * volume / area;
    (0.48 * area.sqrt() * swept, (0.13 * wavenumber * area).min(wavenumber.recip()) * swept)
}

/// Each function's autocorrelation at even shifts.
struct Correlations {
    step: f64,
    /// A row per function; the columns start one step below no shift.
    table: Mat<f64>,
}

impl Correlations {
    fn new(basis: &dyn Basis) -> Self {
        let cells = 16 * basis.size().max(12);
        let step = basis.length() / cells as f64;
        let rows: Vec<_> = even(0.0, basis.length(), cells).iter().map(|&x| basis.row(x, 0).values).collect();
        let mut table = Mat::zeros(basis.size(), cells + 4);
        for function in 0..basis.size() {
            let samples: Vec<f64> = rows.iter().map(|row| row[function]).collect();
            (0..=cells).for_each(|shift| table[(function, shift + 1)] = step * dot(&samples[shift..], &samples));
            table[(function, 0)] = table[(function, 2)];
        }
        Self { step, table }
    }

    fn at(&self, shift: f64, into: &mut [f64]) {
        let first = (shift / self.step) as usize;
        let s = shift / self.step - first as f64;
        let [a, b, c, d] = [s + 1.0, s, s - 1.0, s - 2.0];
        into.fill(0.0);
        for (column, weight) in (first..).zip([-b * c * d / 6.0, a * c * d / 2.0, -a * b * d / 2.0, a * b * c / 6.0]) {
            add_scaled(into, weight, self.table.col_as_slice(column));
        }
    }
}

/// The fourfold integral, reduced to one over the distance between two points of the plate.
pub struct Impedance {
    distances: Vec<f64>,
    /// A row per distance and a column per mode, `i * y.size() + j`.
    weights: Mat<f64>,
}

impl Impedance {
    pub fn new(x: &dyn Basis, y: &dyn Basis) -> Self {
        let (a, b) = (x.length(), y.length());
        let (along, across) = (Correlations::new(x), Correlations::new(y));
        let waves = |length: f64| (x.size() as f64 * length.min(a) / a + y.size() as f64 * length.min(b) / b) as usize;
        let cuts = [0.0, a.min(b), a.max(b), a.hypot(b)];
        let cells = |c: &[f64]| composite(6, &even(c[0], c[1], 2 + waves(c[1] - c[0]) / 3));
        let radial: Vec<_> = cuts.windows(2).flat_map(cells).collect();
        let angles = gauss(16 + x.size() + y.size(), 0.0, 1.0);
        let mut weights = Mat::zeros(x.size() * y.size(), radial.len());
        let (mut u, mut v) = (vec![0.0; x.size()], vec![0.0; y.size()]);
        for (k, &(r, dr)) in radial.iter().enumerate() {
            let (from, to) = ((a / r).min(1.0).acos(), (b / r).min(1.0).asin());
            for &(s, ds) in &angles {
                let (sin, cos) = (from + s * (to - from)).sin_cos();
                along.at(r * cos, &mut u);
                across.at(r * sin, &mut v);
                // Four quadrants of the kernel 1 / (2 π r), whose r cancels against the area's.
                let weight = 2.0 / PI * dr * ds * (to - from);
                for (into, u) in weights.col_as_slice_mut(k).chunks_mut(v.len()).zip(&u) {
                    add_scaled(into, weight * u, &v);
                }
            }
        }
        Self { distances: radial.iter().map(|point| point.0).collect(), weights: weights.transpose().to_owned() }
    }

    /// A mode's added mass, and its resistance over frequency, per unit density of the water.
    pub fn of(&self, mode: usize, wavenumber: f64) -> (f64, f64) {
        let terms = self.distances.iter().zip(self.weights.col_as_slice(mode));
        terms.fold((0.0, 0.0), |(mass, resistance), (r, weight)| {
            let (sin, cos) = (wavenumber * r).sin_cos();
            (mass + weight * cos, resistance + weight * sin)
        })
    }

    /// The greatest wavenumber that the rule over distances resolves.
    pub fn reach(&self) -> f64 {
        let gap = self.distances.windows(2).map(|pair| pair[1] - pair[0]).fold(0.0, f64::max);
        1.5 / gap
    }
}
