//! Whether a panel can carry the stresses of its elastic response: buckling, and plastic collapse of the stiffeners.
//!
//! Both analyses start from the membrane stresses over time, sampled at the points of a [`Layout`].

pub mod buckling;
pub mod collapse;
mod history;
mod layout;
mod sampling;

pub use history::StressHistory;
pub use layout::{Cell, Layout, Line, Part, Patch};
