//! From a sample's coordinates to the coefficients of a panel's plates.

use crate::linalg::product;
use crate::models::{Shapes, SymmetryEntry};
use faer::{Mat, MatRef};
use std::ops::Range;
use std::sync::Arc;

/// The coordinates of one symmetry class of one plate.
pub struct Group {
    pub coordinates: Range<usize>,
    /// Of the plate's coefficients.
    pub offset: usize,
    /// None where each coordinate is a row.
    pub shapes: Option<Arc<Shapes>>,
    pub unfold: Vec<SymmetryEntry>,
}

#[derive(Default)]
pub struct Synthesis {
    pub groups: Vec<Group>,
    /// Where the coefficients of each of the panel's plates begin. Plates that move alike share them.
    pub offsets: Vec<usize>,
    pub coefficients: usize,
    /// What steady loads add to each coordinate.
    pub steady: Vec<f64>,
}

impl Synthesis {
    /// The transposed map: from weights on coefficients to weights on coordinates.
    pub fn pull_back(&self, weights: MatRef<f64>) -> Mat<f64> {
        let mut all = Mat::zeros(self.steady.len(), weights.ncols());
        for group in &self.groups {
            let count = group.shapes.as_ref().map_or(group.coordinates.len(), |shapes| shapes.nrows());
            let mut rows = Mat::zeros(count, weights.ncols());
            for (k, column) in weights.get(group.offset.., ..).col_iter().enumerate() {
                group.unfold.iter().for_each(|entry| rows[(entry.row, k)] += entry.factor * column[entry.coefficient]);
            }
            if let Some(shapes) = &group.shapes {
                rows = product(shapes.transpose(), rows.as_ref());
            }
            all.get_mut(group.coordinates.clone(), ..).copy_from(&rows);
        }
        all
    }
}
