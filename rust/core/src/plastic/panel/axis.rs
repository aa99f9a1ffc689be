//! Cubic B-splines along one axis of a plate. At a joint, where another plate may meet it, only their values are
//! continuous, and one spline alone is not zero there.

use crate::basis::{Basis, Row};
use crate::plastic::cell_matrix::{Products, products};
use crate::plastic::splines::{ORDER, POINTS, Splines, cubic_splines};
use crate::quadrature::{Rule, composite};
use faer::linalg::solvers::Solve;
use faer::{Mat, Side};

/// As a [`Basis`], a mirrored axis has symmetric functions on twice its modelled length.
pub struct SplineAxis {
    /// The ends of the cells.
    pub cuts: Vec<f64>,
    /// The last cut lies on a plane of symmetry.
    pub mirrored: bool,
    /// The first spline of each cell.
    pub first: Vec<usize>,
    /// The spline at each joint. The two ends count as joints.
    pub joints: Vec<usize>,
    /// The Gauss points of all cells, and the splines and their products there.
    pub rule: Rule,
    pub splines: Vec<Splines>,
    pub products: Vec<Products>,
    knots: Vec<f64>,
    breaks: Vec<f64>,
}

impl SplineAxis {
    /// Each segment lists the cuts from one joint to the next.
    pub fn new(segments: &[Vec<f64>], mirrored: bool) -> Self {
        let start = segments[0][0];
        let (mut cuts, mut knots, mut first, mut joints) = (vec![start], vec![start; ORDER], Vec::new(), vec![0]);
        for segment in segments {
            for &cut in &segment[1..] {
                first.push(knots.len() - ORDER);
                cuts.push(cut);
                knots.push(cut);
            }
            joints.push(knots.len() - 2);
            knots.extend([segment[segment.len() - 1]; 2]);
        }
        let end = cuts[cuts.len() - 1];
        knots.push(end);
        let images = cuts.iter().rev().skip(1).map(|cut| 2.0 * end - cut).filter(|_| mirrored);
        let breaks = cuts.iter().copied().chain(images).collect();
        let rule = composite(POINTS, &cuts);
        let at_point = |(k, &(x, _)): (usize, &(f64, f64))| cubic_splines(|i| knots[first[k / POINTS] + i], x);
        let splines: Vec<_> = rule.iter().enumerate().map(at_point).collect();
        let products = splines.iter().map(products).collect();
        Self { cuts, mirrored, first, joints, rule, splines, products, knots, breaks }
    }

    pub fn cells(&self) -> usize {
        self.first.len()
    }

    pub fn last(&self) -> usize {
        self.size() - 1
    }

    pub fn end(&self) -> f64 {
        self.cuts[self.cells()]
    }

    /// Returns the Greville point of a spline. A straight line's coefficients are its values at these points.
    pub fn centre(&self, spline: usize) -> f64 {
        self.knots[spline + 1..spline + ORDER].iter().sum::<f64>() / 3.0
    }

    /// Returns the integral of a spline.
    pub fn weight(&self, spline: usize) -> f64 {
        (self.knots[spline + ORDER] - self.knots[spline]) / 4.0
    }

    pub fn nearest_joint(&self, x: f64) -> usize {
        let distance = |joint: &usize| (self.centre(*joint) - x).abs();
        self.joints.iter().copied().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
    }

    /// Returns the integrals of the splines between two points of the modelled length.
    pub fn integrals(&self, from: f64, to: f64) -> Row {
        let mut sums = Row { first: self.row(from, 0).first, values: Vec::new() };
        let inside = self.cuts.iter().copied().filter(|&x| from < x && x < to);
        for (x, weight) in composite(2, &[from].into_iter().chain(inside).chain([to]).collect::<Vec<_>>()) {
            let row = self.row(x, 0);
            sums.values.resize(sums.values.len().max(row.end() - sums.first), 0.0);
            row.entries().for_each(|(i, value)| sums.values[i - sums.first] += weight * value);
        }
        sums
    }

    /// Returns the integral of `density(cell)` times each product of two splines, as one row for each spline.
    pub fn overlaps(&self, density: impl Fn(usize) -> f64) -> Vec<Row> {
        let mut rows: Vec<Row> = vec![Row::default(); self.size()];
        for (k, (x, weight)) in composite(ORDER, &self.cuts).into_iter().enumerate() {
            let at = self.row(x, 0);
            for (i, left) in at.entries() {
                let row = &mut rows[i];
                if row.values.is_empty() {
                    row.first = at.first;
                }
                row.values.resize(at.end() - row.first, 0.0);
                at.entries()
                    .for_each(|(j, right)| row.values[j - row.first] += weight * density(k / ORDER) * left * right);
            }
        }
        rows
    }

    /// Returns the least-squares coefficients of `count` functions, one in each column.
    ///
    /// `functions` gives those that are not zero at a point. They are smooth between `cuts`, which include this axis's.
    pub fn fit(&self, cuts: &[f64], count: usize, functions: impl Fn(f64) -> Row) -> Mat<f64> {
        let (mut gram, mut moments) =
            (Mat::<f64>::zeros(self.size(), self.size()), Mat::<f64>::zeros(self.size(), count));
        for (x, weight) in composite(ORDER, cuts) {
            let (own, given) = (self.row(x, 0), functions(x));
            for (i, left) in own.entries() {
                own.entries().for_each(|(j, right)| gram[(i, j)] += weight * left * right);
                given.entries().for_each(|(j, right)| moments[(i, j)] += weight * left * right);
            }
        }
        gram.llt(Side::Lower).expect("B-splines are independent").solve(moments)
    }
}

impl Basis for SplineAxis {
    fn size(&self) -> usize {
        self.knots.len() - ORDER
    }

    fn breaks(&self) -> &[f64] {
        &self.breaks
    }

    fn row_toward(&self, x: f64, derivative: usize, toward: f64) -> Row {
        let is_image = self.mirrored && toward > self.end();
        let [x, toward] = [x, toward].map(|at| if is_image { 2.0 * self.end() - at } else { at });
        let first = self.first[self.cuts[1..self.cells()].partition_point(|&cut| cut <= toward)];
        let row = Row { first, values: cubic_splines(|k| self.knots[first + k], x)[derivative].to_vec() };
        if is_image && derivative == 1 { row.scaled(-1.0) } else { row }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_spline_stands_at_each_joint_and_a_kink_there_is_exact() {
        let axis = SplineAxis::new(&[vec![0.0, 0.1, 0.4, 1.0], vec![1.0, 1.5]], false);
        assert_eq!((axis.size(), &axis.joints[..]), (9, &[0, 5, 8][..]));
        assert_eq!(axis.row(1.0, 0).entries().find(|entry| entry.1 > 0.999).map(|entry| entry.0), Some(5));
        let fitted = axis.fit(&axis.cuts, 1, |x| Row { first: 0, values: vec![(x - 1.0).abs()] });
        assert!((0..9).all(|k| (fitted[(k, 0)] - (axis.centre(k) - 1.0).abs()).abs() < 1e-12));
        assert!((axis.integrals(0.05, 1.2).values.iter().sum::<f64>() - 1.15).abs() < 1e-12);
    }
}
