//! Points of one plate field or flange, and the strains there as sums over a plate's coefficients.

use super::Primary;
use crate::basis::{Basis, Row};
use crate::linalg::add_scaled;
use crate::models::Block;
use crate::quadrature::gauss;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Face {
    Outer,
    Inner,
    Flange,
    InnerBottom,
    Web,
}

/// The three kinds of strain each have the components x, y and xy.
#[derive(Clone, Copy)]
pub enum Strain {
    Deflection,
    /// Alike on both faces.
    Middle(usize),
    /// On the inner face, and opposite on the outer.
    Tertiary(usize),
    /// The plating's share of the panel's curvature, where that counts as secondary.
    Secondary(usize),
}

pub const STRAINS: usize = 10;
/// Coefficients along y that are summed together, as whole vectors.
pub const RUN: usize = 16;

impl Strain {
    pub fn index(self) -> usize {
        match self {
            Self::Deflection => 0,
            Self::Middle(component) => 1 + component,
            Self::Tertiary(component) => 4 + component,
            Self::Secondary(component) => 7 + component,
        }
    }
}

/// A derivative of a field, by its orders along x and y, that adds to a strain.
#[derive(Clone, Copy)]
pub struct Term {
    pub orders: [usize; 2],
    pub strain: Strain,
    pub factor: f64,
}

/// What one field adds to the strains.
pub struct Layer {
    /// Which of the panel's plates, as `Synthesis::offsets` counts them.
    pub place: usize,
    pub offset: usize,
    pub stride: usize,
    /// By axis, order of derivative and point.
    pub rows: [Vec<Vec<Row>>; 2],
    pub terms: Vec<Term>,
}

impl Layer {
    /// `points` and `toward` are in the plate's own coordinates.
    pub fn new(place: usize, block: &Block, points: [&[f64]; 2], toward: [f64; 2], mut terms: Vec<Term>) -> Self {
        terms.retain(|term| term.factor != 0.0);
        let rows = [0, 1].map(|axis| {
            let at =
                |order| points[axis].iter().map(|&p| block.bases[axis].row_toward(p, order, toward[axis])).collect();
            (0..=terms.iter().map(|term| term.orders[axis]).max().unwrap_or(0)).map(at).collect()
        });
        Self { place, offset: block.offset, stride: block.bases[1].size(), rows, terms }
    }

    /// The same for the whole panel's plate, but with each derivative smoothed along an axis, within each of `cells`.
    ///
    /// A web's shear strain jumps at a support, where the plating's slope cannot. The model then has a force at the end
    /// of a cell, and the strain oscillates in that cell. Moments whose weights vanish at both ends do not feel the force.
    pub fn smoothed(
        block: &Block,
        points: [&[f64]; 2],
        toward: [f64; 2],
        terms: Vec<Term>,
        (axis, cells): (usize, &dyn Basis),
    ) -> Self {
        let mut unsmoothed = points;
        unsmoothed[axis] = &[];
        let mut layer = Self::new(0, block, unsmoothed, toward, terms);
        let (breaks, basis) = (cells.breaks(), &block.bases[axis]);
        let cell_of = |&x: &f64| {
            let inside = x + 1e-9 * cells.length() * (toward[axis] - x).signum();
            breaks.partition_point(|&at| at <= inside).clamp(1, breaks.len() - 1) - 1
        };
        let rule = gauss(basis.degree() / 2 + 2, -1.0, 1.0);
        for (order, rows) in layer.rows[axis].iter_mut().enumerate() {
            for some in points[axis].chunk_by(|a, b| cell_of(a) == cell_of(b)) {
                let (from, to) = (breaks[cell_of(&some[0])], breaks[cell_of(&some[0]) + 1]);
                let samples: Vec<Row> =
                    rule.iter().map(|(s, _)| basis.row((from + to + s * (to - from)) / 2.0, order)).collect();
                rows.extend(some.iter().map(|x| {
                    // The straight line that fits best with the weight 1 - s².
                    let here = (2.0 * x - from - to) / (to - from);
                    let mut row = Row { first: samples[0].first, values: vec![0.0; samples[0].values.len()] };
                    for (sample, (s, weight)) in samples.iter().zip(&rule) {
                        add_scaled(
                            &mut row.values,
                            weight * (1.0 - s * s) * 0.75 * (1.0 + 5.0 * s * here),
                            &sample.values,
                        );
                    }
                    row
                }));
            }
        }
        layer
    }

    /// The functions along an axis that its points see.
    pub fn reach(&self, axis: usize, points: usize) -> std::ops::Range<usize> {
        self.rows[axis][0][0].first..self.rows[axis][0][points - 1].end()
    }
}

pub struct Patch {
    pub points: [Vec<f64>; 2],
    /// Where its first point stands in the surface's grid.
    pub first: [usize; 2],
    pub layers: Vec<Layer>,
    pub youngs_modulus: f64,
    /// Zero in a flange, which is in uniaxial stress.
    pub poisson: f64,
    /// Above the panel's edges. None in frames, which carry no primary stress.
    pub height: Option<f64>,
    /// Its Young's modulus over the plating's, whose primary strain it shares.
    pub modular_ratio: f64,
    /// Points around which the bending stress has no limit, and how far around them it is left out.
    pub singular: (Vec<[f64; 2]>, f64),
}

/// Deflection and stresses on one face at one instant.
#[derive(Clone, Copy, Default)]
pub struct Reading {
    pub w: f64,
    pub primary: f64,
    pub secondary: [f64; 2],
    pub tertiary: [f64; 2],
    pub shear: f64,
}

impl Reading {
    pub fn total(&self) -> [f64; 2] {
        [self.primary + self.secondary[0] + self.tertiary[0], self.secondary[1] + self.tertiary[1]]
    }

    pub fn von_mises(&self) -> f64 {
        let [x, y] = self.total();
        (x * x - x * y + y * y + 3.0 * self.shear * self.shear).sqrt()
    }
}

/// The product with up to `RUN` weights. Padding them and summing in halves leaves no scalar loop.
#[inline(always)]
fn short_dot(weights: &[f64], line: &[f64; RUN]) -> f64 {
    let products: [f64; RUN] = std::array::from_fn(|k| weights.get(k).map_or(0.0, |weight| weight * line[k]));
    let half: [f64; RUN / 2] = std::array::from_fn(|k| products[k] + products[k + RUN / 2]);
    let quarter: [f64; RUN / 4] = std::array::from_fn(|k| half[k] + half[k + RUN / 4]);
    (quarter[0] + quarter[2]) + (quarter[1] + quarter[3])
}

impl Patch {
    /// The two nodes of the primary stress that give its own at `x`, each with its weight.
    pub fn primary_weights(&self, primary: &Primary, x: f64) -> Option<[(usize, f64); 2]> {
        Some(primary.weights(x, self.height?).map(|(node, weight)| (node, weight * self.modular_ratio)))
    }

    pub fn is_singular(&self, [i, j]: [usize; 2]) -> bool {
        let (x, y, (spots, radius)) = (self.points[0][i], self.points[1][j], &self.singular);
        spots.iter().any(|spot| (x - spot[0]).powi(2) + (y - spot[1]).powi(2) < radius * radius * (1.0 - 1e-8))
    }

    /// Calls `add` with each coefficient that a strain at a point depends on, that strain's index and the weight.
    pub fn dependencies(&self, [i, j]: [usize; 2], offsets: &[usize], mut add: impl FnMut(usize, usize, f64)) {
        for (layer, term) in self.layers.iter().flat_map(|layer| layer.terms.iter().map(move |term| (layer, term))) {
            for (a, x) in layer.rows[0][term.orders[0]][i].entries() {
                for (b, y) in layer.rows[1][term.orders[1]][j].entries() {
                    add(
                        offsets[layer.place] + layer.offset + a * layer.stride + b,
                        term.strain.index(),
                        term.factor * x * y,
                    );
                }
            }
        }
    }

    /// The strains at a point; with `ORDERS` 1 only the deflection, and with 3 all of them.
    ///
    /// `coefficients` must end in `RUN` spare values.
    #[inline(always)]
    pub fn strains<const ORDERS: usize>(
        &self,
        [i, j]: [usize; 2],
        offsets: &[usize],
        coefficients: &[f64],
    ) -> [f64; STRAINS] {
        let mut strains = [0.0; STRAINS];
        let wanted = |term: &&Term| ORDERS > 1 || term.strain.index() == 0;
        for layer in self.layers.iter().filter(|layer| layer.terms.iter().any(|term| wanted(&term))) {
            let ([xs, ys], start) = (&layer.rows, offsets[layer.place] + layer.offset);
            let along: [&[f64]; ORDERS] = std::array::from_fn(|order| &xs[order.min(xs.len() - 1)][i].values[..]);
            for skip in (0..ys[0][j].values.len()).step_by(RUN) {
                let first = start + xs[0][i].first * layer.stride + ys[0][j].first + skip;
                let mut lines = [[0.0; RUN]; ORDERS];
                for a in 0..along[0].len() {
                    let run = &coefficients[first + a * layer.stride..][..RUN];
                    for (line, weights) in lines.iter_mut().zip(along) {
                        add_scaled(line, weights[a], run);
                    }
                }
                for term in layer.terms.iter().filter(wanted) {
                    let across = &ys[term.orders[1]][j].values[skip..];
                    strains[term.strain.index()] += term.factor * short_dot(across, &lines[term.orders[0]]);
                }
            }
        }
        strains
    }

    /// `bending` is 1 on the inner face, -1 on the outer, and 0 for the mid-surface alone.
    #[inline]
    pub fn reading(&self, strains: &[f64], bending: f64, primary: f64) -> Reading {
        let (modulus, poisson) = (self.youngs_modulus / (1.0 - self.poisson * self.poisson), self.poisson);
        let stress = |[x, y, _]: [f64; 3]| [modulus * (x + poisson * y), modulus * (y + poisson * x)];
        let secondary = [0, 1, 2].map(|k| strains[1 + k] + bending * strains[7 + k]);
        // Adding zero turns -0 into 0.
        let tertiary = [0, 1, 2].map(|k| bending * strains[4 + k] + 0.0);
        let shear = modulus * (1.0 - poisson) / 2.0 * (secondary[2] + tertiary[2]);
        Reading { w: strains[0], primary, secondary: stress(secondary), tertiary: stress(tertiary), shear }
    }
}

impl Face {
    pub fn bending(self) -> f64 {
        if self == Self::Outer { -1.0 } else { 1.0 }
    }
}
