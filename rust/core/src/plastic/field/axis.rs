//! Cubic B-splines along one side of a field, or along half of it where load and edges are symmetric.

use super::splines::{ORDER, cubic_splines};
use super::{CellPressures, FieldPlate};
use crate::basis::{Basis, Row};

/// The cells' widths: `first` at a hinge, and all others divided by `fineness`.
#[derive(Clone, Copy)]
pub struct Grading {
    pub first: f64,
    pub fineness: f64,
}

/// As a [`Basis`], the shapes that the deflection may take, on the whole side.
pub struct Axis {
    /// Ends of the cells that are modelled.
    pub cuts: Vec<f64>,
    pub mirrored: bool,
    /// The shape of deflection to which each spline belongs, unless the edge holds it at zero.
    pub shapes: Vec<Option<usize>>,
    breaks: Vec<f64>,
}

/// Cuts from an edge to the middle. `changes` are the distances from that edge at which the load changes.
fn half_cuts(plate: &FieldPlate, axis: usize, end: usize, changes: &[f64], steep: bool, grading: Grading) -> Vec<f64> {
    let (side, short) = (plate.size[axis], plate.short_side());
    let across = side < 1.2 * short;
    let usual = short / if across { 10.0 } else { 5.0 };
    let at_change = match changes {
        [first, .., last] if changes.len() <= 8 => ((last - first).abs() / 3.0).clamp(short / 30.0, short / 10.0),
        [at] => (at.min(side - at) / 6.0).clamp(short / 20.0, short / 10.0),
        _ if steep && across => short / 18.0,
        _ => usual.min(short / 6.0).max(side / 60.0),
    };
    let first = if plate.compliance[axis][end].is_some() { grading.first } else { grading.first.max(short / 20.0) };
    let width = |x: f64| {
        // Far from its ends a long plate bends as a strip, unless compression ripples it.
        let strip = if plate.primary_stress < 0.0 && axis == 0 { side / 60.0 } else { 0.5 * (x - short) };
        let nearest = changes.iter().fold(f64::INFINITY, |nearest, at| nearest.min((x - at).abs()));
        let inner = usual.max(strip).min(at_change + 0.3 * (nearest - at_change).max(0.0));
        (inner / grading.fineness).min(first + 0.8 * x / grading.fineness.max(1.0))
    };
    let (mut cuts, mut x) = (vec![0.0], 0.0);
    while x + 1.3 * width(x) < side / 2.0 {
        x += width(x);
        cuts.push(x);
    }
    cuts.push(side / 2.0);
    cuts
}

impl Axis {
    pub fn new(plate: &FieldPlate, loading: &CellPressures, axis: usize, grading: Grading) -> Self {
        let (side, [low, high]) = (plate.size[axis], plate.compliance[axis]);
        let mirrored = low == high && loading.mirrored(axis);
        let changes = &loading.cuts[axis][1..loading.cuts[axis].len() - 1];
        let steep = loading.steep(axis);
        let near = half_cuts(plate, axis, 0, changes, steep, grading);
        let reversed: Vec<f64> = changes.iter().map(|x| side - x).collect();
        let far = if mirrored { near.clone() } else { half_cuts(plate, axis, 1, &reversed, steep, grading) };
        let breaks: Vec<f64> = near.iter().copied().chain(far.iter().rev().skip(1).map(|x| side - x)).collect();
        let cuts = if mirrored { near } else { breaks.clone() };

        let count = cuts.len() + 2;
        let held = |compliance| if compliance == Some(0.0) { 2 } else { 1 };
        let free = held(low)..count - if mirrored { 0 } else { held(high) };
        // The last two splines move as one, which makes the slope zero on a line of symmetry.
        let shapes = (0..count).map(|k| free.contains(&k).then(|| k.min(count - 2) - free.start)).collect();
        Self { cuts, mirrored, shapes, breaks }
    }

    pub fn cells(&self) -> usize {
        self.cuts.len() - 1
    }

    /// The values of splines `cell` to `cell + 3` at `x`, and their first two derivatives.
    pub fn splines(&self, cell: usize, x: f64) -> [[f64; ORDER]; 3] {
        cubic_splines(|k| self.cuts[(cell + k).saturating_sub(3).min(self.cells())], x)
    }
}

impl Basis for Axis {
    fn size(&self) -> usize {
        self.shapes.iter().rev().flatten().next().map_or(0, |last| last + 1)
    }

    fn breaks(&self) -> &[f64] {
        &self.breaks
    }

    fn row_toward(&self, x: f64, derivative: usize, _toward: f64) -> Row {
        let beyond = self.mirrored && x > self.length() / 2.0;
        let (x, sign) = if beyond { (self.length() - x, (-1f64).powi(derivative as i32)) } else { (x, 1.0) };
        let cell = self.cuts[1..self.cells()].partition_point(|&cut| cut <= x);
        let shapes = &self.shapes[cell..cell + ORDER];
        let mut row = Row { first: shapes.iter().flatten().next().copied().unwrap_or(0), values: Vec::new() };
        for (shape, value) in shapes.iter().zip(self.splines(cell, x)[derivative]) {
            if let Some(shape) = shape {
                row.values.resize(shape - row.first + 1, 0.0);
                row.values[shape - row.first] += sign * value;
            }
        }
        row
    }
}
