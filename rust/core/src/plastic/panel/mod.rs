//! The permanent set of a whole panel. Its plating, webs and flanges are layered shells on cubic B-splines, so hinges,
//! shear yield, tripping, web buckling and membrane action all follow from one model.

mod axis;
mod constraints;
mod elements;
mod equilibrium;
mod grading;
mod imperfection;
mod members;
mod mesh;
mod model;
mod motion;
mod path;
mod plating;
mod schedule;
mod shape;
mod slams;
mod sparse;
mod tangent;
mod water;

pub use imperfection::imperfection;
pub use slams::dent;

use super::{CurvePoint, Deepest, PlateShape};
use crate::fluid::entry::{Entry, EntryFlow};
use crate::geometry::PanelGeometry;

#[derive(Clone)]
pub struct PanelProblem {
    /// Every stiffener must have a section, and an inner bottom must be joined to the plating.
    pub geometry: PanelGeometry,
    /// The panel's edges slide freely in its plane, under the primary stress alone.
    pub pull_in: bool,
    /// Cowper and Symonds' C and q.
    pub strain_rate: Option<[f64; 2]>,
    /// The stress along x in the plating while the load acts.
    pub primary_stress: f64,
    /// The stress along x in the plating while the set is measured.
    pub resting_stress: f64,
    /// It is zero for a dry panel.
    pub water_density: f64,
    /// The ratio of critical damping in the lowest mode.
    pub damping: f64,
    /// A water entry that is coupled to the panel, besides its other loads.
    pub entry: Option<Entry>,
    /// How many times the load is applied. The panel is at rest and unloaded between them.
    pub slams: usize,
    /// It divides the cells and the steps. It is 1, except in studies of convergence.
    pub refinement: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Failure {
    /// The primary stress alone yields a longitudinal part.
    PrimaryStress,
    /// The deflection passed an eighth of the panel's short side.
    Collapse,
    /// A stiffener leaned over by more than 30 degrees.
    Tripping,
    /// The solver did not converge.
    NoEquilibrium,
}

/// What the load does to the panel. After a failure, the figures are those that were reached until then.
#[derive(Clone, Debug, Default)]
pub struct PanelDent {
    /// The greatest deflection under load.
    pub peak: f64,
    /// The deepest point of the plating after each slam, without any pressure.
    pub sets: Vec<Deepest>,
    /// The deepest point at the end.
    pub at: [f64; 2],
    /// The deepest set on a stiffener's line after the last slam.
    pub stiffener_set: f64,
    /// The greatest equivalent plastic strain.
    pub plastic_strain: f64,
    pub failure: Option<Failure>,
    /// The share of the load that the panel carries. It is 1 unless there is a failure.
    pub carried: f64,
    /// The dent cancelled the deadrise during an entry.
    pub traps_air: bool,
    pub curve: Vec<CurvePoint>,
    pub shapes: Vec<PlateShape>,
}
