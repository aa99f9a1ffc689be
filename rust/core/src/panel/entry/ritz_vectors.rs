//! A few shapes that hold a plate's response to given loads: load-dependent Ritz vectors.
//!
//! The first shapes are the static responses to the loads, so no static correction is needed. Each further block is
//! the static response to the inertia of the block before it. Directions that only matter far above a given frequency
//! are dropped. All shapes are orthonormal in the stiffness.

use crate::control::{Error, Result};
use crate::linalg::{dot, product};
use crate::models::DryStructure;
use faer::{Mat, MatRef, Side};

/// A direction of a block of inertia forces is dropped if its importance is below this.
const MIN_IMPORTANCE: f64 = 0.02;
/// Each block matters this much less than the one before it.
const DECAY: f64 = 0.85;
/// The most shapes that are added for inertia.
const MAX_ADDED: usize = 320;

/// Returns the eigenvalues of a symmetric matrix in descending order, and their vectors.
pub fn descending_eigen(matrix: MatRef<f64>) -> Result<(Vec<f64>, Mat<f64>)> {
    let eigen = matrix.self_adjoint_eigen(Side::Lower).map_err(|_| Error::overflow())?;
    Ok((eigen.S().column_vector().iter().rev().copied().collect(), eigen.U().reverse_cols().to_owned()))
}

pub struct RitzVectors<'a> {
    structure: &'a dyn DryStructure,
    pub shapes: Mat<f64>,
    /// The stiffness times the shapes.
    forces: Mat<f64>,
    /// The importance of each of the last shapes, whose inertia has no response among the shapes yet.
    pending: Vec<f64>,
}

impl<'a> RitzVectors<'a> {
    pub fn new(structure: &'a dyn DryStructure) -> Self {
        let empty = Mat::zeros(structure.size(), 0);
        Self { structure, shapes: empty.clone(), forces: empty, pending: vec![] }
    }

    /// The square root of twice the strain energy under each column of `forces`.
    pub fn sizes(&self, forces: &Mat<f64>) -> Vec<f64> {
        let shapes = self.structure.solve(forces.as_ref());
        (0..forces.ncols()).map(|k| dot(forces.col_as_slice(k), shapes.col_as_slice(k)).max(0.0).sqrt()).collect()
    }

    /// Adds at most `most` directions of the response to `forces` whose size is above `least`. Returns those sizes.
    fn extend(&mut self, mut forces: Mat<f64>, least: f64, most: usize) -> Result<Vec<f64>> {
        for _ in 0..2 {
            forces -= product(self.forces.as_ref(), product(self.shapes.transpose(), forces.as_ref()).as_ref());
        }
        let shapes = self.structure.solve(forces.as_ref());
        let (squares, directions) = descending_eigen(product(shapes.transpose(), forces.as_ref()).as_ref())?;
        // Round-off in the largest direction must not pass for a small one.
        let least = squares.first().map_or(0.0, |largest| least.max(1e-5 * largest.max(0.0).sqrt()));
        let sizes: Vec<f64> = squares.iter().map(|s| s.sqrt()).take_while(|&size| size > least).take(most).collect();
        let scaled = Mat::from_fn(forces.ncols(), sizes.len(), |i, k| directions[(i, k)] / sizes[k]);
        self.shapes = faer::concat![[self.shapes, product(shapes.as_ref(), scaled.as_ref())]];
        self.forces = faer::concat![[self.forces, product(forces.as_ref(), scaled.as_ref())]];
        Ok(sizes)
    }

    /// Adds the static responses to loads, of which the greatest must have a size near 1.
    ///
    /// Directions below `least` are dropped, and those above `important` count fully.
    pub fn add_loads(&mut self, forces: Mat<f64>, least: f64, important: f64) -> Result<()> {
        let sizes = self.extend(forces, least, usize::MAX)?;
        self.pending.extend(sizes.iter().map(|size| (size / important).min(1.0)));
        Ok(())
    }

    /// Adds the responses to `inertia`, the mass times its argument, as far as they matter up to the frequency `omega`.
    pub fn add_inertia(&mut self, omega: f64, inertia: impl Fn(MatRef<f64>) -> Result<Mat<f64>>) -> Result<()> {
        let (limit, mut decay) = (self.shapes.ncols() + MAX_ADDED, 1.0);
        while !self.pending.is_empty() && self.shapes.ncols() < limit {
            let first = self.shapes.ncols() - self.pending.len();
            let scale = |k: usize| omega * omega * self.pending[k];
            let last =
                Mat::from_fn(self.shapes.nrows(), self.pending.len(), |i, k| self.shapes[(i, first + k)] * scale(k));
            let sizes = self.extend(inertia(last.as_ref())?, MIN_IMPORTANCE / decay, limit - self.shapes.ncols())?;
            self.pending = sizes.iter().map(|size| size.min(1.0)).collect();
            decay *= DECAY;
            if decay < MIN_IMPORTANCE {
                break;
            }
        }
        Ok(())
    }
}
