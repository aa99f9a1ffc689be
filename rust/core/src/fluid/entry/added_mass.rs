//! The three-dimensional added mass of a plate under a wetted strip, as the strip widens.
//!
//! The potential is zero outside the strip. At each wavenumber along the strip, the derivative of the added mass with
//! respect to the strip's width is the square of one vector for each parity. The dependence on the wavenumber is
//! interpolated, so the added mass is a short sum of Kronecker products.

use super::edge_solution::{EdgeSolutions, Place};
use super::pressure::for_each_point;
use super::strip::Strip;
use crate::fluid::Spectrum;
use crate::linalg::{add_scaled, product};
use crate::quadrature::{Rule, composite, even, gauss};
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par};
use std::f64::consts::PI;
use std::sync::Arc;

/// The interpolation is in ln(k + shift). This is the shift times the plate's length.
const SHIFT: f64 = 0.2;
/// Wavenumbers for each unit of that logarithm's range.
const NODE_DENSITY: f64 = 2.2;

pub struct StripMass {
    pub strip: Arc<Strip>,
    density: f64,
    wavenumbers: Vec<f64>,
    /// The factor along the ship of each wavenumber's Kronecker product.
    pub along: Vec<Mat<f64>>,
    solutions: EdgeSolutions,
    /// Gauss rules over a cell of the plate, and over a step of the strip's width.
    rules: [Rule; 2],
}

impl StripMass {
    /// `spectrum` is that of the plate's functions along the ship.
    pub fn new(spectrum: &Spectrum, strip: Arc<Strip>, density: f64) -> Self {
        let shift = SHIFT / spectrum.length;
        let range = (1.0 + spectrum.reach / shift).ln();
        let count = (NODE_DENSITY * range).ceil() as usize;
        let nodes: Vec<f64> = (0..count).map(|k| (1.0 - (PI * (k as f64 + 0.5) / count as f64).cos()) / 2.0).collect();
        let wavenumbers: Vec<f64> = nodes.iter().map(|node| shift * (node * range).exp_m1()).collect();

        let wave = PI / spectrum.length;
        let mut breaks = vec![0.0, wave / 64.0, wave / 16.0, wave / 4.0];
        breaks.extend(even(wave, spectrum.reach, (spectrum.reach / wave) as usize));
        let rule = composite(4, &breaks);
        let parts = spectrum.at(&rule.iter().map(|point| point.0).collect::<Vec<_>>());
        // The added mass falls as 1 / k, and its product with this factor is easier to interpolate.
        let factor = |k: f64| k + PI / strip.breadth();
        let along = |own: usize| {
            let weight = |&(k, weight): &(f64, f64)| {
                let at = (k / shift).ln_1p() / range;
                let others = (0..count).filter(|&other| other != own);
                let lagrange: f64 = others.map(|other| (at - nodes[other]) / (nodes[own] - nodes[other])).product();
                weight / PI * lagrange * factor(wavenumbers[own]) / factor(k)
            };
            let weights: Vec<f64> = rule.iter().map(weight).collect();
            let power = |part: &Mat<f64>| {
                let weighted = Mat::from_fn(part.nrows(), part.ncols(), |i, k| part[(i, k)] * weights[k]);
                product(weighted.as_ref(), part.transpose())
            };
            parts.iter().map(power).reduce(|sum, next| sum + next).expect("a spectrum has a part")
        };
        let (along, rules) = ((0..count).map(along).collect(), [gauss(8, 0.0, 1.0), gauss(3, 0.0, 1.0)]);
        Self { strip, density, wavenumbers, along, solutions: EdgeSolutions::new(), rules }
    }

    /// For each wavenumber, returns a matrix whose product with its own transpose is the growth of the factor
    /// across the ship, as the wetted girth goes from `from` to `to`. The step must be short: see `Strip::grid`.
    pub fn growth(&self, from: f64, to: f64) -> Vec<Mat<f64>> {
        // With a mirror image the flow is even.
        let parities = self.strip.sides.len();
        let mut factors = vec![Mat::zeros(self.strip.size(), parities * self.rules[1].len()); self.wavenumbers.len()];
        for (index, &(share, weight)) in self.rules[1].iter().enumerate() {
            let wetted = from + share * (to - from);
            let scale = (self.strip.copies() * self.density * wetted / PI * weight * (to - from)).sqrt();
            let solutions: Vec<_> = self.wavenumbers.iter().map(|k| self.solutions.at(k * wetted)).collect();
            // The shortest wave's flow lies within about this angle of the edge.
            let finest = 2.0 / (self.wavenumbers[self.wavenumbers.len() - 1] * wetted).sqrt();
            for side in self.strip.sides.iter().filter(|side| side.ends()[0] < wetted) {
                for_each_point(wetted, side.ends(), &side.breaks, finest, &self.rules[0], |point| {
                    let (row, place) = (self.strip.row(side, point.y), Place::new(side.sign * point.y / wetted));
                    for (factor, solution) in factors.iter_mut().zip(&solutions) {
                        for (parity, value) in solution.at(&place).into_iter().enumerate().take(parities) {
                            let column = &mut factor.col_as_slice_mut(parities * index + parity)[row.first..];
                            add_scaled(column, scale * value * point.weight / point.root, &row.values);
                        }
                    }
                });
            }
        }
        factors
    }

    /// The factors across the ship of a strip that has no width.
    pub fn dry(&self) -> Vec<Mat<f64>> {
        vec![Mat::zeros(self.strip.size(), self.strip.size()); self.along.len()]
    }

    /// The wetted girths from `from` to `to` between which `growth` is accurate. None lies short of the plate.
    pub fn steps(&self, from: f64, to: f64) -> Vec<f64> {
        self.strip.grid(from.max(self.strip.reach()[0]), to, 1.5, 0.3)
    }

    /// Takes the factors `across` the ship from one wetted girth to a greater one.
    pub fn widen(&self, across: &mut [Mat<f64>], from: f64, to: f64) {
        for step in self.steps(from, to).windows(2) {
            for (sum, factor) in across.iter_mut().zip(self.growth(step[0], step[1])) {
                matmul(sum, Accum::Add, &factor, factor.transpose(), 1.0, Par::Seq);
            }
        }
    }

    /// Adds the added mass times `velocity` to `into`. In both, the functions across the ship run fastest.
    pub fn apply(&self, across: &[Mat<f64>], velocity: &[f64], into: &mut [f64]) {
        let (rows, columns) = (self.strip.size(), self.along[0].nrows());
        let velocity = MatRef::from_column_major_slice(&velocity[..rows * columns], rows, columns);
        let mut into = MatMut::from_column_major_slice_mut(&mut into[..rows * columns], rows, columns);
        let mut half = Mat::zeros(rows, columns);
        for (along, across) in self.along.iter().zip(across) {
            matmul(&mut half, Accum::Replace, across, velocity, 1.0, Par::Seq);
            matmul(&mut into, Accum::Add, &half, along, 1.0, Par::Seq);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::basis::{Basis, Beam};
    use crate::fluid::added_mass;

    fn dense(along: &Beam, across: Beam, keel: f64, wetted: f64) -> Mat<f64> {
        let size = along.size() * across.size();
        let mass = StripMass::new(&Spectrum::new(along), Arc::new(Strip::new(Arc::new(across), keel)), 1000.0);
        let (mut factors, mut dense) = (mass.dry(), Mat::zeros(size, size));
        mass.widen(&mut factors, 0.0, wetted);
        for k in 0..size {
            let unit: Vec<f64> = (0..size).map(|other| f64::from(other == k)).collect();
            mass.apply(&factors, &unit, dense.col_as_slice_mut(k));
        }
        dense
    }

    /// A plate that straddles the keel has no image, and the image of a distant one has no effect.
    #[test]
    fn a_very_wide_strip_has_the_added_mass_of_rayleighs_integral() {
        let (along, across) = (Beam::new(2.4, [0.0, 0.2], 5), || Beam::new(0.8, [0.0, f64::INFINITY], 6));
        let exact = added_mass(&along, &across(), 1000.0);
        for keel in [0.3, -300.0, 300.0] {
            let error = dense(&along, across(), keel, 1e5) - &exact;
            assert!(
                (0..30).all(|i| (0..30).all(|j| error[(i, j)].abs() < 4e-3 * (exact[(i, i)] * exact[(j, j)]).sqrt()))
            );
        }
    }

    /// In two dimensions, cos(π y / 2c) on the strip has the added mass ρ c² π (J₀² + J₁²)(π / 2) / 2.
    #[test]
    fn a_long_plate_has_the_added_mass_of_the_two_dimensional_flow() {
        let simple = |length: f64| Beam::new(length, [f64::INFINITY; 2], 1);
        let (along, across) = (simple(500.0), simple(2.0));
        let scale = (along.row(250.0, 0).values[0] * across.row(1.0, 0).values[0]).powi(2) * 250.0;
        let exact = 1000.0 * PI * (0.472_001f64.powi(2) + 0.566_824f64.powi(2)) / 2.0;
        assert!((dense(&along, across, 1.0, 1.0)[(0, 0)] / scale / exact - 1.0).abs() < 2e-3);
    }
}
