//! The flows on a wetted strip that are singular at its edges and cause no flux through it.
//!
//! With the wavenumber k along the strip |y| < c, such a flow has the potential χ(kc, y / c) / √(c² − y²), where χ is
//! 1 at y = c. There is an even and an odd one. They give the rate at which the added mass grows with c, as a weight
//! function gives the energy that a growing crack releases.

use crate::linalg::{add_scaled, dot};
use faer::{Mat, Side};

/// Sine functions of each parity in the angle of y = c cos θ.
const ORDERS: usize = 12;
/// Below the first value of kc the flow is two-dimensional. Above the second, the edges do not affect each other.
const RANGE: [f64; 2] = [4e-3, 6.0];
const TABLE_ROWS: usize = 32;
const RADIAL_STEPS: usize = 48;

/// Chebyshev coefficients in y / c. Those of even order belong to the even flow, and the others to the odd flow.
type Series = [f64; 2 * ORDERS + 2];

/// The decay rate, at the strip, of the radial Mathieu function with this separation constant.
fn decay_rate(kappa: f64, constant: f64) -> f64 {
    let step = (6.0 / constant.sqrt()).min((12.0 / kappa).asinh()) / RADIAL_STEPS as f64;
    let local = |k: usize| (constant + (kappa * ((k as f64 + 0.5) * step).sinh()).powi(2)).sqrt();
    (0..RADIAL_STEPS).rev().map(local).fold(local(RADIAL_STEPS), |rate, local| {
        let tanh = (local * step).tanh();
        local * (rate + local * tanh) / (local + rate * tanh)
    })
}

/// The potential of the flux sin(first θ) / sin θ, as coefficients of sin(first θ), sin((first + 2) θ) and so on.
fn potential(kappa: f64, first: usize) -> Vec<f64> {
    let operator = Mat::from_fn(ORDERS, ORDERS, |i, j| match i.abs_diff(j) {
        0 => ((first + 2 * i) as f64).powi(2) + kappa * kappa * if first + i == 1 { 0.75 } else { 0.5 },
        1 => -kappa * kappa / 4.0,
        _ => 0.0,
    });
    let mathieu = operator.self_adjoint_eigen(Side::Lower).expect("a small, finite, symmetric matrix");
    let mut sum = vec![0.0; ORDERS];
    for (function, &constant) in mathieu.U().col_iter().zip(mathieu.S().column_vector().iter()) {
        let amplitude = function[0] / decay_rate(kappa, constant);
        sum.iter_mut().zip(function.iter()).for_each(|(sum, value)| *sum += amplitude * value);
    }
    sum
}

/// The derivative of a potential is the potential of the flux's derivative. So the derivative of that of a uniform
/// flux has no flux, and nor has the derivative of that of the flux y, less that of the uniform flux.
fn series(kappa: f64) -> Series {
    let (uniform, linear, mut series) = (potential(kappa, 1), potential(kappa, 2), [0.0; 2 * ORDERS + 2]);
    for (k, (uniform, linear)) in uniform.into_iter().zip(linear).enumerate() {
        series[2 * k + 1] = (2 * k + 1) as f64 * uniform;
        series[2 * k] += uniform / 2.0;
        series[2 * k + 2] += (k + 1) as f64 * linear - uniform / 2.0;
    }
    let at_edge = [0, 1].map(|parity| series.iter().skip(parity).step_by(2).sum::<f64>());
    std::array::from_fn(|order| series[order] / at_edge[order % 2])
}

pub(super) struct EdgeSolutions(Vec<Series>);

/// Both flows at one value of kc.
pub(super) enum EdgeSolution {
    Narrow(Box<[[f64; ORDERS + 1]; 2]>),
    Wide(f64),
}

/// What every wavenumber needs of a point y / c.
pub(super) struct Place {
    share: f64,
    chebyshev: [[f64; ORDERS + 1]; 2],
}

impl Place {
    pub fn new(share: f64) -> Self {
        let (mut chebyshev, mut pair) = ([[0.0; ORDERS + 1]; 2], (1.0, share));
        for order in 0..2 * ORDERS + 2 {
            chebyshev[order % 2][order / 2] = pair.0;
            pair = (pair.1, 2.0 * share * pair.1 - pair.0);
        }
        Self { share, chebyshev }
    }
}

impl EdgeSolutions {
    pub fn new() -> Self {
        let kappa = |row: usize| RANGE[0] * (RANGE[1] / RANGE[0]).powf(row as f64 / (TABLE_ROWS - 1) as f64);
        Self((0..TABLE_ROWS).map(|row| series(kappa(row))).collect())
    }

    pub fn at(&self, kappa: f64) -> EdgeSolution {
        if kappa > RANGE[1] {
            return EdgeSolution::Wide(kappa);
        }
        let row = (kappa / RANGE[0]).max(1.0).log(RANGE[1] / RANGE[0]) * (TABLE_ROWS - 1) as f64;
        let first = (row as usize).clamp(1, TABLE_ROWS - 3) - 1;
        let mut sum: Series = [0.0; _];
        for k in 0..4 {
            let factor = |other: usize| (row - (first + other) as f64) / (k as f64 - other as f64);
            add_scaled(&mut sum, (0..4).filter(|&other| other != k).map(factor).product(), &self.0[first + k]);
        }
        EdgeSolution::Narrow(Box::new([0, 1].map(|parity| std::array::from_fn(|k| sum[2 * k + parity]))))
    }
}

impl EdgeSolution {
    /// Returns χ of the even and the odd flow.
    pub fn at(&self, place: &Place) -> [f64; 2] {
        match self {
            Self::Narrow(series) => [0, 1].map(|parity| dot(&series[parity], &place.chebyshev[parity])),
            Self::Wide(kappa) => {
                // Each edge has the flow of a half-plane.
                let [near, far] =
                    [place.share, -place.share].map(|s| (kappa * (s - 1.0)).exp() * (0.5 + s / 2.0).sqrt());
                [near + far, near - far]
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mathieu_functions_meet_the_two_dimensional_flow_and_the_half_plane() {
        let solutions = EdgeSolutions::new();
        for share in [0.0, 0.4, 0.8, 0.97, 1.0] {
            let place = Place::new(share);
            let [even, odd] = solutions.at(0.0).at(&place);
            assert!((even - 1.0).abs() < 2e-4 && (odd - share).abs() < 2e-4);
            let [narrow, wide] = [solutions.at(5.5), EdgeSolution::Wide(5.5)].map(|solution| solution.at(&place));
            assert!((0..2).all(|parity| (narrow[parity] - wide[parity]).abs() < 1e-3));
        }
    }
}
