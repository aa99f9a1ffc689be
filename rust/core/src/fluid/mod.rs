//! The water: its reaction on a plate in a rigid baffle, water entry, ship motions and the seaway.

pub mod entry;
mod impedance;
mod rayleigh;
pub mod seaway;
mod spectrum;
pub mod strip_theory;

pub use impedance::{Impedance, piston};
pub use rayleigh::{Rayleigh, added_mass};
pub use spectrum::Spectrum;

#[derive(Clone, Copy)]
pub struct Water {
    pub density: f64,
    pub sound_speed: f64,
    pub radiation_damping: bool,
    /// DTMB 1706's low-frequency shortcut in place of the mutual impedance.
    pub piston: bool,
}
