//! The damped convolution: modal forces in, modal coordinates over time out.

mod forces;
mod gain;
mod integrator;
mod oscillator;
mod step_control;
mod system;

pub use gain::Gain;
pub use integrator::{TimeSettings, integrate};
pub use oscillator::{State, Stepper};
pub use system::{Emergence, System};
