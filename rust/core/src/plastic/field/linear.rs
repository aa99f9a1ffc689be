//! The field as a linear elastic plate, in all the modes of a coarse mesh.

use super::Deepest;
use super::axis::Grading;
use super::deflection::Deflection;
use super::{CellPressures, FieldPlate, largest};
use crate::basis::{Basis, Row};
use crate::control::{Error, Result};
use crate::linalg::{add_scaled, dot};
use crate::modal::Stiffness;
use faer::Mat;

pub struct Linear {
    deflection: Deflection,
    /// By column, each of unit mass.
    modes: Mat<f64>,
    /// Circular frequencies, ascending.
    pub frequencies: Vec<f64>,
    /// The first without the primary stress.
    pub unstressed: f64,
    /// The primary stress buckles the plate, or nearly; the frequencies are then only a guide.
    pub buckled: bool,
    /// The first mode's mass per area, water included.
    pub mass: f64,
    /// Each mode's greatest deflection.
    pub depths: Vec<f64>,
    /// Each mode's greatest von Mises stress over the yield stress.
    severities: Vec<f64>,
    /// Each mode's σx, σy and τ over the yield stress, at the corners of the cells.
    stresses: Vec<Vec<f64>>,
    primary: f64,
}

fn squared_mises(x: f64, y: f64, shear: f64) -> f64 {
    x * x - x * y + y * y + 3.0 * shear * shear
}

/// The bending stresses of the deflection `w` at every pair of `rows`, which hold the derivatives 0 to 2.
fn stresses(plate: &FieldPlate, rows: &[Vec<[Row; 3]>; 2], wide: usize, w: &[f64]) -> Vec<f64> {
    let (nu, scale) =
        (plate.metal.poisson, 6.0 * plate.rigidity() / plate.thickness.powi(2) / plate.metal.yield_stress);
    let mut stresses = Vec::new();
    for along in &rows[0] {
        let strips = along.each_ref().map(|row| {
            let mut strip = vec![0.0; wide];
            row.entries().for_each(|(i, value)| add_scaled(&mut strip, scale * value, &w[i * wide..]));
            strip
        });
        for across in &rows[1] {
            let [yy, xy, xx] =
                [0, 1, 2].map(|dx| across[2 - dx].entries().map(|(j, v)| v * strips[dx][j]).sum::<f64>());
            stresses.extend([xx + nu * yy, yy + nu * xx, (1.0 - nu) * xy]);
        }
    }
    stresses
}

impl Linear {
    pub fn new(plate: &FieldPlate, loading: &CellPressures) -> Result<Self> {
        let deflection = Deflection::new(plate, loading, Grading { first: plate.short_side() / 14.0, fineness: 0.6 });
        let [x, y] = [0, 1].map(|axis| [0, 1, 2].map(|derivative| deflection.products(axis, derivative)));
        // With no deflection on any edge, Poisson's ratio drops out of the energy.
        let bending = (x[2].kron(&y[0]) + x[1].kron(&y[1]) * 2.0 + x[0].kron(&y[2])) * plate.rigidity();
        let bending = bending + deflection.springs(plate);
        let stiffness = &bending + x[1].kron(&y[0]) * (plate.primary_stress * plate.thickness);

        // With the roles of the two matrices swapped, a buckled plate has modes too.
        let unsolved = |_| Error::Input("the modes of a plate field cannot be found; check its sizes".into());
        let mass = Stiffness::new(deflection.mass(plate)).map_err(unsolved)?;
        let eigen = mass.eigen(stiffness, true)?;
        let squares: Vec<f64> = eigen.flexibilities.into_iter().rev().collect();
        let unstressed = match plate.primary_stress {
            0.0 => squares[0],
            _ => mass.eigen(bending, false)?.flexibilities[squares.len() - 1],
        };
        let modes = mass.shapes(eigen.vectors.reverse_cols().to_owned());

        let rows = deflection
            .axes
            .each_ref()
            .map(|axis| axis.cuts.iter().map(|&x| [0, 1, 2].map(|d| axis.row(x, d))).collect());
        let columns = || (0..squares.len()).map(|k| modes.col_as_slice(k));
        let stresses: Vec<_> = columns().map(|w| stresses(plate, &rows, deflection.axes[1].size(), w)).collect();
        let severity = |s: &Vec<f64>| largest(s.chunks(3).map(|s| squared_mises(s[0], s[1], s[2]))).sqrt();
        Ok(Self {
            frequencies: squares.iter().map(|square| square.max(0.1 * unstressed).sqrt()).collect(),
            unstressed: unstressed.sqrt(),
            buckled: squares[0] < 0.1 * unstressed,
            mass: (modes.col(0).transpose() * deflection.overlaps() * modes.col(0)).recip(),
            depths: columns().map(|w| deflection.deepest(w).depth).collect(),
            severities: stresses.iter().map(severity).collect(),
            primary: plate.primary_stress / plate.metal.yield_stress,
            stresses,
            modes,
            deflection,
        })
    }

    /// The modes' amplitudes at rest under the cells' pressures.
    pub fn at_rest(&self, pressures: &[f64]) -> Vec<f64> {
        let forces = self.deflection.forces(pressures);
        let modes = self.frequencies.iter().enumerate();
        modes.map(|(k, omega)| dot(self.modes.col_as_slice(k), &forces) / (omega * omega)).collect()
    }

    pub fn deepest(&self, amplitudes: &[f64]) -> Deepest {
        let mut w = vec![0.0; amplitudes.len()];
        amplitudes.iter().enumerate().for_each(|(k, &q)| add_scaled(&mut w, q, self.modes.col_as_slice(k)));
        self.deflection.deepest(&w)
    }

    /// The greatest von Mises stress over the yield stress, or a bound on it if that is below `floor`.
    pub fn utilisation(&self, amplitudes: &[f64], floor: f64) -> f64 {
        let bound = self.primary.abs() + amplitudes.iter().zip(&self.severities).map(|(q, s)| q.abs() * s).sum::<f64>();
        if bound < floor {
            return bound;
        }
        let mut sum = vec![0.0; self.stresses[0].len()];
        amplitudes.iter().zip(&self.stresses).for_each(|(&q, stresses)| add_scaled(&mut sum, q, stresses));
        let faces = |s: &[f64]| [1.0, -1.0].map(|face| squared_mises(s[0] + face * self.primary, s[1], s[2]));
        largest(sum.chunks(3).flat_map(faces)).sqrt()
    }
}
