//! Fourier transforms of a basis about its middle, tabulated by wavenumber.

use crate::basis::{Basis, Parity, SymmetryMap};
use crate::quadrature::gauss;
use faer::Mat;
use std::f64::consts::PI;

/// Points of the interpolation between wavenumbers; two of them lie below zero.
pub const STENCIL: usize = 6;

pub struct Spectrum {
    pub length: f64,
    /// The wavenumber beyond which the functions count as having no content.
    pub reach: f64,
    step: f64,
    /// Cosine and sine transforms, or the one that a parity leaves: a row per function, a column per wavenumber.
    pub parts: Vec<Mat<f64>>,
}

impl Spectrum {
    pub fn new(basis: &dyn Basis) -> Self {
        let length = basis.length();
        // Six times the Nyquist rate, which interpolates to 1e-4.
        let step = PI / (3.0 * length);
        let count = 7 * basis.size() + 60;
        let reach = count as f64 * step;
        let mut parts = vec![Mat::zeros(count + STENCIL + 1, basis.size()); 2];
        let mut waves = [vec![0.0; count + STENCIL + 1], vec![0.0; count + STENCIL + 1]];
        for cell in basis.breaks().windows(2) {
            for (x, weight) in gauss(10 + (0.5 * reach * (cell[1] - cell[0])) as usize, cell[0], cell[1]) {
                let angle = step * (x - length / 2.0);
                let ((turn_sin, turn_cos), (mut sin, mut cos)) = (angle.sin_cos(), (-2.0 * angle).sin_cos());
                let [cosines, sines] = &mut waves;
                for (c, s) in cosines.iter_mut().zip(sines) {
                    (*c, *s) = (cos, sin);
                    (cos, sin) = (cos * turn_cos - sin * turn_sin, sin * turn_cos + cos * turn_sin);
                }
                for (index, value) in basis.row(x, 0).entries() {
                    for (part, wave) in parts.iter_mut().zip(&waves) {
                        crate::linalg::add_scaled(part.col_as_slice_mut(index), weight * value, wave);
                    }
                }
            }
        }
        Self { length, reach, step, parts: parts.iter().map(|part| part.transpose().to_owned()).collect() }
    }

    pub fn folded(&self, fold: &SymmetryMap, parity: Parity) -> Self {
        let parts = match parity {
            Parity::Even => &self.parts[..1],
            Parity::Odd => &self.parts[1..],
            Parity::Whole => &self.parts[..],
        };
        let gather = |part: &Mat<f64>| {
            let mut sums = Mat::zeros(fold.size, part.ncols());
            (0..part.ncols())
                .for_each(|k| sums.col_as_slice_mut(k).copy_from_slice(&fold.gather(part.col_as_slice(k))));
            sums
        };
        Self { parts: parts.iter().map(gather).collect(), ..*self }
    }

    pub fn size(&self) -> usize {
        self.parts[0].nrows()
    }

    /// The first column and the Lagrange weights that give the transform at a wavenumber up to `reach`.
    pub fn stencil(&self, wavenumber: f64) -> (usize, [f64; STENCIL]) {
        let place = wavenumber / self.step;
        let first = place as usize;
        let s = place - first as f64;
        let [a, b, c, d, e, f] = [s + 2.0, s + 1.0, s, s - 1.0, s - 2.0, s - 3.0];
        let (ab, cd, ef) = (a * b, c * d, e * f);
        let (outer, middle, inner) = (1.0 / 120.0, 1.0 / 24.0, 1.0 / 12.0);
        let left = [-b * cd * ef * outer, a * cd * ef * middle, -ab * d * ef * inner];
        (first, [left[0], left[1], left[2], ab * c * ef * inner, -ab * cd * f * middle, ab * cd * e * outer])
    }

    /// Each part at the given wavenumbers.
    pub fn at(&self, wavenumbers: &[f64]) -> Vec<Mat<f64>> {
        let sample = |part: &Mat<f64>| {
            let mut values = Mat::zeros(part.nrows(), wavenumbers.len());
            for (k, &wavenumber) in wavenumbers.iter().enumerate() {
                let (first, weights) = self.stencil(wavenumber);
                for (column, weight) in (first..).zip(weights) {
                    crate::linalg::add_scaled(values.col_as_slice_mut(k), weight, part.col_as_slice(column));
                }
            }
            values
        };
        self.parts.iter().map(sample).collect()
    }
}
