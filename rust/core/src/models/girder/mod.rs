//! The hull girder: a nonuniform free-free Timoshenko beam that floats on a bed of springs.
//!
//! Shear and moment come from summing forces from the stern, with the load's own part kept whole.
//! They are thus in equilibrium, and right for a slow load however few modes are kept.

mod modes;
mod stations;
mod whipping;

pub use modes::Girder;
pub use stations::Stations;
pub use whipping::Whipping;
