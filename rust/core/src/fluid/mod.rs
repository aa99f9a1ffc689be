//! The reaction of water on one side of a plate in a rigid baffle.

pub mod entry;
mod impedance;
mod rayleigh;
pub mod seaway;
mod spectrum;
pub mod strip_theory;

pub use impedance::{Impedance, piston};
pub use rayleigh::{Rayleigh, added_mass};
pub use spectrum::Spectrum;

use serde::Deserialize;

#[derive(Clone, Copy, Deserialize)]
pub struct Water {
    pub density: f64,
    pub sound_speed: f64,
    pub radiation_damping: bool,
    /// DTMB 1706's low-frequency shortcut in place of the mutual impedance.
    pub piston: bool,
}
