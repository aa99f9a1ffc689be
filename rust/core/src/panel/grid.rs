//! Where the envelope's points lie.

use super::UniformDesign;
use crate::quadrature::even;

/// In short sides of a field: the reach of a singular point, and the spacing along a field.
pub const SINGULAR_REACH: f64 = 0.125;
const SPACING: f64 = 0.1;
const MAX_INTERVALS: usize = 200;
/// Across a field between stiffeners, stress peaks at the edges and deflection near the middle.
const HALF_ACROSS: [f64; 6] = [0.0, SINGULAR_REACH, 0.25, 0.33, 0.39, 0.445];

impl UniformDesign {
    /// The points of one field along an axis, as shares of its size.
    pub(super) fn field_points(&self, axis: usize) -> Vec<f64> {
        if let Some(grid) = self.grid {
            return even(0.0, 1.0, grid[axis] - 1);
        }
        let size = self.scantlings.field_size();
        let aspect = size[axis] / size[0].min(size[1]);
        let intervals = |length: f64| (2 * (length / SPACING / 2.0).ceil() as usize).min(MAX_INTERVALS);
        if !self.scantlings.is_divided() {
            return even(0.0, 1.0, intervals(2.0 * aspect.powf(0.75)));
        }
        if size[1 - axis] > 1.5 * size[axis] {
            return HALF_ACROSS
                .into_iter()
                .chain([0.5])
                .chain(HALF_ACROSS.iter().rev().map(|share| 1.0 - share))
                .collect();
        }
        // The greatest stress often lies just where a singular point's reach ends.
        let reach = SINGULAR_REACH / aspect;
        let middle = even(reach, 1.0 - reach, intervals(aspect - 2.0 * SINGULAR_REACH).max(12));
        [0.0].into_iter().chain(middle).chain([1.0]).collect()
    }
}
