//! Natural modes and Ritz vectors, and the static correction that replaces the modes which a load does not excite.

mod eigen;
mod load_dependent;
mod lowest;
mod reduction;
mod subspace;
mod trial;

pub use eigen::{Eigen, Stiffness};
pub use load_dependent::{Converged, Stage};
pub use lowest::lowest_modes;
pub use reduction::Reduction;
pub use subspace::{Pencil, Subspace};
pub use trial::Trial;
