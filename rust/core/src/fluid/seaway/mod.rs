//! Slamming in an irregular sea: wave spectra, the relative motion of a point of the hull, and Ochi's statistics.

mod ochi;
mod relative_motion;
mod spectrum;

pub use ochi::{Exposure, Point, Sea, Slams, expected_slams, slams};
pub use relative_motion::{RelativeMotion, SeaShape};
pub use spectrum::{PeriodKind, WaveSpectrum};

use faer::c64;

pub const GRAVITY: f64 = 9.80665;

/// Heave and pitch at `reference_x` per metre of wave amplitude, by speed, heading and ascending wave frequency.
pub struct Motions {
    pub speeds: Vec<f64>,
    /// The direction in which the waves travel, from the ship's course: π is head seas.
    pub headings: Vec<f64>,
    pub omega: Vec<f64>,
    pub heave: Vec<c64>,
    pub pitch: Vec<c64>,
    pub reference_x: f64,
}

/// The frequency at which the ship meets a wave. `along` is the cosine of the heading.
///
/// It is negative where the ship overtakes the wave.
pub fn encounter_frequency(omega: f64, speed: f64, along: f64) -> f64 {
    omega - omega * omega / GRAVITY * speed * along
}
