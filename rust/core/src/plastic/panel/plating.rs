//! The deflection of the outer plating: the work that pressures do on it, and its deepest point.

use super::axis::SplineAxis;
use super::mesh::Mesh;
use crate::basis::{Basis, Row};
use crate::linalg::{add_scaled, dot};
use crate::plastic::{CellPressures, Deepest};
use crate::quadrature::even;
use std::rc::Rc;

/// The deflection is read at this many points along each side of a cell.
const READINGS: usize = 4;

pub struct Plating {
    pub axes: [Rc<SplineAxis>; 2],
    /// The unknown of the deflection of each node.
    pub unknowns: Vec<u32>,
    /// Along each axis, the splines' integrals over each cell of the load.
    loaded: [Vec<Row>; 2],
    readings: [Vec<(f64, Row)>; 2],
}

impl Plating {
    pub fn new(mesh: &Mesh, numbers: &[u32], loading: &CellPressures) -> Self {
        let axes = mesh.plates[0].axes.clone();
        let loaded = [0, 1].map(|k| {
            let end = axes[k].end();
            let over = |cell: &[f64]| {
                if cell[0] < end { axes[k].integrals(cell[0], cell[1].min(end)) } else { Row::default() }
            };
            loading.cuts[k].windows(2).map(over).collect()
        });
        let readings = axes.each_ref().map(|axis| {
            let places = axis.cuts.windows(2).flat_map(|cell| even(cell[0], cell[1], READINGS).into_iter().skip(1));
            places.map(|x| (x, axis.row(x, 0))).collect()
        });
        Self {
            unknowns: mesh.plates[0].nodes.iter().map(|node| numbers[3 * node + 2]).collect(),
            axes,
            loaded,
            readings,
        }
    }

    /// Returns how many times the modelled part fits into the whole panel.
    pub fn copies(&self) -> f64 {
        self.axes.iter().map(|axis| if axis.mirrored { 2.0 } else { 1.0 }).product()
    }

    /// Picks the nodes' deflections out of all unknowns.
    pub fn deflection(&self, q: &[f64]) -> Vec<f64> {
        self.unknowns.iter().map(|&unknown| q[unknown as usize]).collect()
    }

    /// Adds forces on the nodes' deflections to those on all unknowns.
    pub fn add_nodal(&self, nodal: &[f64], forces: &mut [f64]) {
        self.unknowns.iter().zip(nodal).for_each(|(&unknown, force)| forces[unknown as usize] += force);
    }

    /// Returns the forces of the cells' pressures on the nodes' deflections.
    pub fn nodal_forces(&self, pressures: &[f64]) -> Vec<f64> {
        let ([along, across], wide) = (&self.loaded, self.axes[1].size());
        let (mut forces, mut strip) = (vec![0.0; self.unknowns.len()], vec![0.0; wide]);
        for (along, pressures) in along.iter().zip(pressures.chunks(across.len())) {
            strip.fill(0.0);
            across
                .iter()
                .zip(pressures)
                .for_each(|(row, &pressure)| add_scaled(&mut strip[row.first..], pressure, &row.values));
            along.entries().for_each(|(i, share)| add_scaled(&mut forces[i * wide..], share, &strip));
        }
        forces
    }

    /// Returns the deepest point among those at which `counts` is true. Its depth is negative if it lies outward.
    pub fn deepest(&self, q: &[f64], counts: impl Fn([f64; 2]) -> bool) -> Deepest {
        let (w, wide) = (self.deflection(q), self.axes[1].size());
        let (mut deepest, mut strip) = (Deepest::default(), vec![0.0; wide]);
        for (x, along) in &self.readings[0] {
            strip.fill(0.0);
            along.entries().for_each(|(i, value)| add_scaled(&mut strip, value, &w[i * wide..]));
            for (y, across) in &self.readings[1] {
                let depth = dot(&across.values, &strip[across.first..]);
                if depth.abs() > deepest.depth.abs() && counts([*x, *y]) {
                    deepest = Deepest { depth, at: [*x, *y] };
                }
            }
        }
        deepest
    }
}
