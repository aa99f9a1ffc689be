//! Water entry: a symmetric hull section falls into calm water, which wets a strip that widens (Wagner, 1932).
//!
//! [`RigidEntry`] gives the motion, the force and the pressure of a rigid section. [`EntryFlow`] gives the water's
//! reaction to a plate on that section, for any solver that steps the plate's momentum.
//! The equations are in `docs/theory/water-entry.md`.

mod added_mass;
mod edge_solution;
mod flow;
mod pressure;
mod projection;
mod record;
mod rigid;
mod section;
mod separation;
mod strip;
mod wetting;

pub use added_mass::StripMass;
pub use flow::{EntryFlow, integrals};
pub use projection::Projection;
pub use record::{CoupledEntry, WettingRecord};
pub use rigid::{RigidEntry, RigidState};
pub use section::{Section, Theory};
pub use strip::Strip;
pub use wetting::Wetting;

use std::sync::Arc;

/// The standard acceleration of gravity.
const GRAVITY: f64 = 9.806_65;

/// A section and the way in which it meets the water.
#[derive(Clone)]
pub struct Entry {
    pub section: Arc<Section>,
    /// The downward speed when the keel touches the water.
    pub velocity: f64,
    /// The mass per unit length of a body that falls freely. With `None`, the speed is constant.
    pub mass: Option<f64>,
    /// The keel's y, in the coordinates of the plate.
    pub keel: f64,
    /// The time at which the keel touches the water.
    pub start: f64,
    pub density: f64,
}

#[cfg(test)]
impl Entry {
    fn wedge(degrees: f64, chine: Option<f64>, theory: Theory) -> Self {
        let section = Section::new(&[0.0, 1.0], &[0.0, degrees.to_radians().tan()], chine, theory).unwrap();
        Self { section: Arc::new(section), velocity: 4.0, mass: None, keel: 0.0, start: 0.0, density: 1000.0 }
    }
}
