//! Natural modes: eigensolvers, and the static correction that replaces the modes which a load does not excite.

mod eigen;
mod reduction;

pub use eigen::{Eigen, SINGLE_FROM, Stiffness, modes_in_single_precision};
pub use reduction::Reduction;
