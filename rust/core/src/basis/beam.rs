//! Modes of a uniform beam whose pinned ends are restrained against rotation (DTMB 1706, A.29a and A.33).

mod values;

use super::{Basis, Row};
use crate::quadrature::{even, root};
use std::f64::consts::PI;

/// Beam functions with a mean square of 1.
///
/// Each is `a sin βs + b cos βs + c exp(-βs) + d exp(-β(1 - s))` with `s = x / length`: the report's
/// sinh and cosh lose every digit by the twelfth mode.
pub struct Beam {
    pub roots: Vec<f64>,
    weights: Vec<[f64; 4]>,
    columns: values::Columns,
    breaks: Vec<f64>,
    symmetric: bool,
}

/// The end condition `compliance X'' = X'` (in `s`), as weights on `X'' / β²` and `X' / β`.
fn restraint(compliance: f64, beta: f64) -> (f64, f64) {
    let fixity = 1.0 / (1.0 + compliance * beta);
    (1.0 - fixity, fixity)
}

/// The weights that meet all conditions but the far end's restraint, and the error in that one.
fn shape(compliances: [f64; 2], beta: f64) -> ([f64; 4], f64) {
    let ((sin, cos), e) = (beta.sin_cos(), (-beta).exp());
    let complete = |a: f64, b: f64| {
        let far = a * sin + b * cos;
        [a, b, (e * far - b) / (1.0 - e * e), (e * b - far) / (1.0 - e * e)]
    };
    let (moment, slope) = restraint(compliances[0], beta);
    let near = |[a, b, c, d]: [f64; 4]| moment * (c + d * e - b) - slope * (a - c + d * e);
    let [a, b, c, d] = complete(near(complete(0.0, 1.0)), -near(complete(1.0, 0.0)));
    let (moment, slope) = restraint(compliances[1], beta);
    ([a, b, c, d], moment * (c * e + d - a * sin - b * cos) + slope * (a * cos - b * sin - c * e + d))
}

fn value([a, b, c, d]: [f64; 4], beta: f64, s: f64, derivative: usize) -> f64 {
    let (sin, cos) = (beta * s).sin_cos();
    let wave = [a * sin + b * cos, a * cos - b * sin, -a * sin - b * cos, b * sin - a * cos][derivative];
    let aft = if derivative % 2 == 1 { -c } else { c };
    wave + aft * (-beta * s).exp() + d * (beta * (s - 1.0)).exp()
}

/// The integrals over `s` of `X²` and of `X'² / β²`, which follow from the ends' values alone.
fn squares(weights: [f64; 4], beta: f64) -> (f64, f64) {
    let at = |s: f64| [1, 2, 3].map(|derivative| value(weights, beta, s, derivative));
    let ([near1, near2, _], [far1, far2, far3]) = (at(0.0), at(1.0));
    let square = (far2 * far2 - 2.0 * far1 * far3 - (far1 * far2 - near1 * near2) / beta) / 4.0;
    let [_, _, near3] = at(0.0);
    let slope = (far1 * far1 + far3 * far3 - (far2 * far3 - near2 * near3) / beta) / 4.0;
    (square, slope)
}

impl Beam {
    /// `compliances` are EI / (k length) at the two ends: 0 is clamped and infinity simply supported.
    pub fn new(length: f64, compliances: [f64; 2], count: usize) -> Self {
        // Root n lies between the simple beam's nπ and the clamped beam's, near (n + ½)π.
        let bracket = |n: usize| ((n as f64 - 0.1) * PI, (n as f64 + 0.6) * PI);
        let roots: Vec<f64> = (1..=count)
            .map(bracket)
            .map(|(low, high)| root(|beta| shape(compliances, beta).1, low, high, 4e-16 * high))
            .collect();
        let normalised = |&beta: &f64| {
            let weights = shape(compliances, beta).0;
            let scale = squares(weights, beta).0.sqrt().recip().copysign(weights[0]);
            weights.map(|w| w * scale)
        };
        let weights: Vec<_> = roots.iter().map(normalised).collect();
        let columns = values::Columns::new(&roots, &weights);
        Self {
            roots,
            weights,
            columns,
            breaks: even(0.0, length, count / 2 + 1),
            symmetric: compliances[0] == compliances[1],
        }
    }

    /// Mean square of function `index`'s slope.
    pub fn slope_square(&self, index: usize) -> f64 {
        let beta = self.roots[index];
        squares(self.weights[index], beta).1 * (beta / self.length()).powi(2)
    }
}

impl Basis for Beam {
    fn size(&self) -> usize {
        self.roots.len()
    }

    fn breaks(&self) -> &[f64] {
        &self.breaks
    }

    fn row_toward(&self, x: f64, derivative: usize, _toward: f64) -> Row {
        Row { first: 0, values: self.columns.at(x, self.length(), derivative) }
    }

    fn mirror(&self, index: usize) -> Option<(usize, f64)> {
        self.symmetric.then_some((index, if index % 2 == 1 { -1.0 } else { 1.0 }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::quadrature::composite;

    const SIMPLE: f64 = f64::INFINITY;

    #[test]
    fn roots_hold_both_families_of_modes() {
        let close = |ends, known: &[f64]| {
            let found = Beam::new(2.0, ends, known.len()).roots;
            assert!(found.iter().zip(known).all(|(a, b)| (a - b).abs() < 1e-5), "{found:?}");
        };
        close([0.05; 2], &[4.37371, 7.32929, 10.33873, 13.37487, 16.43135]);
        close([0.0; 2], &[4.730041, 7.853205, 10.995608]);
        close([0.0, SIMPLE], &[3.926602, 7.068583, 10.210176]);
        close([SIMPLE; 2], &[PI, 2.0 * PI, 3.0 * PI]);
    }

    #[test]
    fn two_hundred_modes_are_orthonormal() {
        for ends in [[0.0; 2], [SIMPLE; 2], [0.05; 2], [0.0, SIMPLE], [1e-9, 0.3], [1e9, 1e-3]] {
            let beam = Beam::new(1.7, ends, 200);
            let mut gram = vec![0.0; 200 * 200];
            let mut slopes = vec![0.0; 200];
            for (x, weight) in composite(20, beam.breaks()) {
                let (row, slope) = (beam.row(x, 0).values, beam.row(x, 1).values);
                for i in 0..200 {
                    slopes[i] += weight * slope[i] * slope[i] / 1.7;
                    (0..200).for_each(|j| gram[i * 200 + j] += weight * row[i] * row[j] / 1.7);
                }
            }
            for (k, product) in gram.iter().enumerate() {
                assert!((product - f64::from(k % 201 == 0)).abs() < 1e-10, "{ends:?} {k} {product}");
            }
            assert!((0..200).all(|i| (beam.slope_square(i) / slopes[i] - 1.0).abs() < 1e-10));
        }
    }
}
