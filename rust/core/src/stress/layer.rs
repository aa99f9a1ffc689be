//! What one displacement field adds to the strains at a grid of points.

use super::{STRAINS, Strain};
use crate::basis::{Basis, Row};
use crate::linalg::{add_scaled, largest};
use crate::models::Block;
use crate::quadrature::gauss;
use pulp::Simd;
use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

/// The most coefficients along y that are summed together, as two whole vectors.
pub const RUN: usize = 16;

/// A derivative of a field, by its orders along x and y, that adds to a strain.
#[derive(Clone, Copy)]
pub struct Term {
    pub orders: [usize; 2],
    pub strain: Strain,
    pub factor: f64,
}

/// One derivative of a basis at each of some points.
pub type Rows = Arc<[Row]>;

/// The rows that are known so far. Parallel members and the fields of one bay have the same ones.
#[derive(Default)]
pub struct RowCache(RefCell<HashMap<Vec<u64>, Vec<Rows>>>);

pub struct Layer {
    /// Which of the panel's plates, as `Synthesis::offsets` counts them.
    pub place: usize,
    pub offset: usize,
    pub stride: usize,
    /// By axis and order of derivative. Where both axes have several points, all orders see the same functions.
    pub rows: [Vec<Rows>; 2],
    pub terms: Vec<Term>,
}

/// The points of a layer, in its plate's own coordinates.
#[derive(Clone, Copy)]
pub struct Grid<'a> {
    pub points: [&'a [f64]; 2],
    /// On a break between cells, the cell on the side of this point gives the value.
    pub toward: [f64; 2],
    /// Along this axis, each derivative is smoothed within each cell of this basis.
    pub smoothing: Option<(usize, &'a dyn Basis)>,
}

/// Most functions vanish on a break, where the members stand, but for round-off.
fn trimmed(row: Row) -> Row {
    let least = 1e-13 * largest(&row.values);
    let counts = |value: &f64| value.abs() > least;
    match (row.values.iter().position(counts), row.values.iter().rposition(counts)) {
        (Some(first), Some(last)) => Row { first: row.first + first, values: row.values[first..=last].to_vec() },
        _ => row,
    }
}

/// A derivative at each point, as the straight line that fits it best within each of `cells`, with the weight 1 - s².
///
/// A web's shear strain jumps at a support, where the plating's slope cannot. The model then has a force at the end
/// of a cell, and the strain oscillates in that cell. Moments whose weights vanish at both ends do not feel the force.
fn smoothed(basis: &dyn Basis, order: usize, points: &[f64], toward: f64, cells: &dyn Basis) -> Rows {
    let (breaks, rule, mut rows) = (cells.breaks(), gauss(basis.degree() / 2 + 2, -1.0, 1.0), vec![]);
    let cell_of = |&x: &f64| {
        let inside = x + 1e-9 * cells.length() * (toward - x).signum();
        breaks.partition_point(|&at| at <= inside).clamp(1, breaks.len() - 1) - 1
    };
    for some in points.chunk_by(|a, b| cell_of(a) == cell_of(b)) {
        let (from, to) = (breaks[cell_of(&some[0])], breaks[cell_of(&some[0]) + 1]);
        let samples: Vec<Row> =
            rule.iter().map(|(s, _)| basis.row((from + to + s * (to - from)) / 2.0, order)).collect();
        rows.extend(some.iter().map(|x| {
            let here = (2.0 * x - from - to) / (to - from);
            let mut row = Row { first: samples[0].first, values: vec![0.0; samples[0].values.len()] };
            for (sample, (s, weight)) in samples.iter().zip(&rule) {
                add_scaled(&mut row.values, weight * (1.0 - s * s) * 0.75 * (1.0 + 5.0 * s * here), &sample.values);
            }
            row
        }));
    }
    rows.into()
}

impl RowCache {
    /// The rows of the first `orders` derivatives along one axis of a grid. The bases must outlive the cache.
    fn rows(&self, basis: &dyn Basis, orders: usize, grid: Grid, axis: usize) -> Vec<Rows> {
        let (points, toward) = (grid.points[axis], grid.toward[axis]);
        let cells = grid.smoothing.filter(|smoothing| smoothing.0 == axis).map(|smoothing| smoothing.1);
        let address = |basis: &dyn Basis| std::ptr::from_ref(basis).addr() as u64;
        let key = [address(basis), cells.map_or(0, address), toward.to_bits()];
        let mut cache = self.0.borrow_mut();
        let known = cache.entry(key.into_iter().chain(points.iter().map(|x| x.to_bits())).collect()).or_default();
        known.extend((known.len()..orders).map(|order| match (cells, points) {
            (Some(cells), _) => smoothed(basis, order, points, toward, cells),
            (None, &[x]) => [trimmed(basis.row_toward(x, order, toward))].into(),
            (None, _) => points.iter().map(|&x| basis.row_toward(x, order, toward)).collect(),
        }));
        known[..orders].to_vec()
    }
}

impl Layer {
    pub fn new(place: usize, block: &Block, grid: Grid, mut terms: Vec<Term>, cache: &RowCache) -> Self {
        terms.retain(|term| term.factor != 0.0);
        let orders = |axis: usize| 1 + terms.iter().map(|term| term.orders[axis]).max().unwrap_or(0);
        let rows = [0, 1].map(|axis| cache.rows(&*block.bases[axis], orders(axis), grid, axis));
        Self { place, offset: block.offset, stride: block.bases[1].size(), rows, terms }
    }

    /// The functions along an axis that its first `points` points see.
    pub fn reach(&self, axis: usize, points: usize) -> Range<usize> {
        let ranges = self.rows[axis].iter().map(|rows| rows[0].first..rows[points - 1].end());
        ranges.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).expect("there is an order zero")
    }

    /// Adds its share of the strains at a point; with `ORDERS` 1 only the deflection, and with 3 all of them.
    ///
    /// `coefficients` begin with the field's own, and must end in `RUN` spare values.
    #[inline(always)]
    pub fn add_strains<S: Simd, const ORDERS: usize>(
        &self,
        simd: S,
        [i, j]: [usize; 2],
        coefficients: &[f64],
        strains: &mut [f64; STRAINS],
    ) {
        let [xs, ys] = &self.rows;
        let wanted = || self.terms.iter().filter(|term| ORDERS > 1 || term.strain.index() == 0);
        if xs[0].len() == 1 || ys[0].len() == 1 || wanted().next().is_none() {
            for term in wanted() {
                let (along, across, mut sum) = (&xs[term.orders[0]][i], &ys[term.orders[1]][j], 0.0);
                for (a, x) in along.entries() {
                    let run = &coefficients[a * self.stride + across.first..];
                    sum += x * across.values.iter().zip(run).fold(0.0, |sum, (y, value)| sum + y * value);
                }
                strains[term.strain.index()] += term.factor * sum;
            }
            return;
        }
        let (mut along, across, lanes) = ([&[][..]; ORDERS], &ys[0][j], S::F64_LANES);
        let count = xs[0][i].values.len();
        for (order, weights) in along.iter_mut().enumerate() {
            *weights = &xs[order.min(xs.len() - 1)][i].values[..count];
        }
        for skip in (0..across.values.len()).step_by(2 * lanes) {
            let first = xs[0][i].first * self.stride + across.first + skip;
            let mut lines = [[simd.splat_f64s(0.0); 2]; ORDERS];
            for a in 0..count {
                let run = S::as_simd_f64s(&coefficients[first + a * self.stride..][..2 * lanes]).0;
                for (line, weights) in lines.iter_mut().zip(along) {
                    let weight = simd.splat_f64s(weights[a]);
                    *line =
                        [simd.mul_add_e_f64s(weight, run[0], line[0]), simd.mul_add_e_f64s(weight, run[1], line[1])];
                }
            }
            for term in wanted() {
                let (weights, line) = (&ys[term.orders[1]][j].values[skip..], lines[term.orders[0]]);
                let (low, high) = weights.split_at(lanes.min(weights.len()));
                let sum = simd.mul_f64s(simd.partial_load_f64s(low), line[0]);
                let sum = simd.mul_add_e_f64s(simd.partial_load_f64s(high), line[1], sum);
                strains[term.strain.index()] += term.factor * simd.reduce_sum_f64s(sum);
            }
        }
    }
}
