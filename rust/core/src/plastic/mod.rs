//! Elastoplastic solvers with large deflection, for the permanent set of plating.
//!
//! [`field`] solves one plate field on rigid supports. [`panel`] solves a whole panel with its stiffeners. Both use
//! cubic B-splines for the displacements, and von Mises flow in layers through the thickness.

mod bfgs;
mod cell_matrix;
pub mod field;
mod figures;
mod lanes;
mod loading;
pub mod panel;
mod section;
mod splines;

pub use figures::{CurvePoint, Part, PlateShape};
pub use loading::{CellPressures, PressureHistory};

use crate::geometry::Material;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Metal {
    pub youngs_modulus: f64,
    pub poisson: f64,
    pub density: f64,
    pub yield_stress: f64,
    pub tangent_modulus: f64,
    /// Cowper and Symonds' C and q: the flow stress grows by the factor 1 + (rate / C)^(1 / q).
    pub strain_rate: Option<[f64; 2]>,
}

impl Metal {
    pub fn new(material: Material, strain_rate: Option<[f64; 2]>) -> Self {
        let Material { youngs_modulus, poisson, density, yield_stress, tangent_modulus } = material;
        Self { youngs_modulus, poisson, density, yield_stress, tangent_modulus, strain_rate }
    }
}

/// The size of the greatest deflection, and its place.
#[derive(Clone, Copy, Debug, Default)]
pub struct Deepest {
    pub depth: f64,
    pub at: [f64; 2],
}

fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, |most, value| value.abs().max(most))
}
