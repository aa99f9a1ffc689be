//! From modal coordinates to stress: at probes, and as an envelope over a grid.
//!
//! Samples stream through in blocks. Each block is summed in single precision, one direction at a time,
//! only to learn when each point peaks. Those instants alone are summed again in double precision.

mod decimation;
mod envelope;
mod expansion;
mod kernel;
mod layer;
mod patch;
mod primary;
mod synthesis;

pub use decimation::Decimator;
pub use envelope::{Envelope, EnvelopeRow, Surface};
pub use expansion::Expansion;
pub use layer::{Grid, Layer, RUN, RowCache, Term};
pub use patch::{Face, Patch, Reading, STRAINS, Strain};
pub use primary::Primary;
pub use synthesis::{Group, Synthesis};

/// Samples in a block.
pub const BLOCK: usize = 64;
