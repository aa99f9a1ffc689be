//! The limited-memory BFGS correction of a factorised tangent (Nocedal, 1980).

use crate::linalg::{add_scaled, dot};

/// Each update holds a step, the change of the residual over it, and the product of the two.
#[derive(Default)]
pub struct Bfgs(Vec<(Vec<f64>, Vec<f64>, f64)>);

impl Bfgs {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Drops the oldest updates, until at most `count` are left.
    pub fn keep_last(&mut self, count: usize) {
        self.0.drain(..self.0.len().saturating_sub(count));
    }

    /// Adds an update, and returns true, if the energy is convex along the step.
    pub fn learn(&mut self, step: Vec<f64>, before: &[f64], after: &[f64]) -> bool {
        let change: Vec<f64> = after.iter().zip(before).map(|(new, old)| new - old).collect();
        let curvature = dot(&step, &change);
        if curvature > 0.0 {
            self.0.push((step, change, curvature));
        }
        curvature > 0.0
    }

    /// Returns the quasi-Newton step. `solve` applies the inverse of the tangent in place.
    pub fn direction(&self, residual: &[f64], solve: impl FnOnce(&mut [f64])) -> Vec<f64> {
        let mut direction: Vec<f64> = residual.iter().map(|r| -r).collect();
        let mut shares = Vec::new();
        for (step, change, curvature) in self.0.iter().rev() {
            let share = dot(step, &direction) / curvature;
            add_scaled(&mut direction, -share, change);
            shares.push(share);
        }
        solve(&mut direction);
        for ((step, change, curvature), share) in self.0.iter().zip(shares.iter().rev()) {
            let share = share - dot(change, &direction) / curvature;
            add_scaled(&mut direction, share, step);
        }
        direction
    }
}
