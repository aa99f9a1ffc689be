//! One-dimensional functions at the Gauss points of an interval, and the integrals of their products.

use crate::basis::{Basis, Continuity, HierarchicalBasis};
use crate::linalg::dot;
use crate::quadrature::{Rule, gauss};
use crate::stability::Cell;
use crate::stability::history::interpolation;

/// An integral under this share of the norms of its two factors is round-off.
const ORTHOGONAL: f64 = 1e-10;

pub struct Table {
    pub points: Vec<f64>,
    pub weights: Vec<f64>,
    /// By order of derivative, function and point.
    pub values: [Vec<Vec<f64>>; 3],
    /// By the two orders of derivative, and then by the two functions.
    pub integrals: [[Vec<f64>; 3]; 3],
    /// Whether any integral of two functions is not zero.
    pub coupled: Vec<bool>,
    /// The values and the slopes of the polynomials that interpolate the sampled stresses.
    pub interpolation: [Vec<Vec<f64>>; 2],
}

/// The functions of a smooth basis on `[0, length]`: the value and the slope at 0, the bubbles in ascending degree,
/// and the value and the slope at `length`.
pub fn polynomials(length: f64, degree: usize) -> impl Fn(f64, usize) -> Vec<f64> {
    let basis = HierarchicalBasis::new(vec![0.0, length], vec![degree], Continuity::Slope, [0, 0]);
    move |x, order| basis.row(x, order).values
}

impl Table {
    /// `functions` gives a derivative of every function at a point.
    pub fn new(rule: Rule, functions: impl Fn(f64, usize) -> Vec<f64>) -> Self {
        let (points, weights): (Vec<f64>, Vec<f64>) = rule.into_iter().unzip();
        let values: [Vec<Vec<f64>>; 3] = [0, 1, 2].map(|order| {
            let rows: Vec<Vec<f64>> = points.iter().map(|&x| functions(x, order)).collect();
            (0..rows[0].len()).map(|k| rows.iter().map(|row| row[k]).collect()).collect()
        });
        let weigh = |function: &Vec<f64>| function.iter().zip(&weights).map(|(f, w)| f * w).collect::<Vec<_>>();
        let weighted = values.each_ref().map(|functions| functions.iter().map(weigh).collect::<Vec<_>>());
        let size = values[0].len();
        let norms =
            [0, 1, 2].map(|a| (0..size).map(|i| dot(&weighted[a][i], &values[a][i]).sqrt()).collect::<Vec<_>>());
        let integral = |a: usize, b: usize, i: usize, j: usize| {
            let sum = dot(&weighted[a][i], &values[b][j]);
            if sum.abs() < ORTHOGONAL * norms[a][i] * norms[b][j] { 0.0 } else { sum }
        };
        let integrals: [[Vec<f64>; 3]; 3] = [0, 1, 2]
            .map(|a| [0, 1, 2].map(|b| (0..size * size).map(|k| integral(a, b, k / size, k % size)).collect()));
        let coupled = (0..size * size).map(|k| integrals.iter().flatten().any(|table| table[k] != 0.0)).collect();
        Self { points, weights, values, integrals, coupled, interpolation: Default::default() }
    }

    /// The polynomials of a cell, from its start. `springs` restrain the slope at its ends, per unit rigidity.
    pub fn of_cell(cell: &Cell, springs: [f64; 2]) -> Self {
        let rule = gauss(cell.degree + 2, 0.0, cell.length());
        let mut table = Self::new(rule, polynomials(cell.length(), cell.degree));
        let samples: Vec<f64> = cell.samples().iter().map(|at| at - cell.from).collect();
        table.interpolation = interpolation(&samples, &table.points);
        for (slope, spring) in [1, cell.degree].into_iter().zip(springs) {
            table.integrals[2][2][slope * (cell.degree + 2)] += spring;
        }
        table
    }

    pub fn size(&self) -> usize {
        self.values[0].len()
    }
}
