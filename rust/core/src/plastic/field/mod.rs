//! The permanent set of one plate field: von Kármán strains and von Mises flow in layers, on cubic B-splines
//! that are graded toward the hinges.
//!
//! [`screen`] is a quick linear analysis of a field, which also finds the times that matter. [`dent`] follows the
//! plate through those times.

mod assembly;
mod axis;
mod band;
mod deflection;
mod equilibrium;
mod linear;
mod mesh;
mod path;
mod schedule;

pub use path::{Dent, dent};
pub use schedule::{Screen, screen};

use super::{CellPressures, Deepest, Metal, lanes, largest, section, splines};

/// A rectangle of plating on rigid supports. Pairs are along x, then along y.
#[derive(Clone, Debug)]
pub struct FieldPlate {
    pub size: [f64; 2],
    pub thickness: f64,
    pub metal: Metal,
    /// D / (k L) at the low and the high end of each axis: 0 is clamped and `None` is simply supported.
    pub compliance: [[Option<f64>; 2]; 2],
    /// The edges slide freely in the plate's plane, under the primary stress alone.
    pub pull_in: bool,
    /// The stress along x while the load acts.
    pub primary_stress: f64,
    /// The stress along x while the set is measured.
    pub resting_stress: f64,
    /// It is zero for a dry plate.
    pub water_density: f64,
    /// The pressure on the field from neighbours that move like it, per unit acceleration of its swept volume.
    pub neighbours: f64,
    /// The ratio of critical damping in the first mode.
    pub damping: f64,
    /// It divides the cells and the steps. It is 1, except in studies of convergence.
    pub refinement: f64,
}

impl FieldPlate {
    fn short_side(&self) -> f64 {
        self.size[0].min(self.size[1])
    }

    #[cfg(test)]
    pub(super) fn sample(strain_rate: Option<[f64; 2]>) -> Self {
        let metal = Metal {
            youngs_modulus: 206e9,
            poisson: 0.3,
            density: 7850.0,
            yield_stress: 235e6,
            tangent_modulus: 5e9,
            strain_rate,
        };
        Self {
            size: [0.9, 0.6],
            thickness: 0.012,
            metal,
            compliance: [[Some(0.0), None], [Some(0.0); 2]],
            pull_in: false,
            primary_stress: -6e7,
            resting_stress: 0.0,
            water_density: 0.0,
            neighbours: 0.0,
            damping: 0.0,
            refinement: 1.0,
        }
    }

    fn rigidity(&self) -> f64 {
        self.metal.youngs_modulus * self.thickness.powi(3) / (12.0 * (1.0 - self.metal.poisson.powi(2)))
    }
}
