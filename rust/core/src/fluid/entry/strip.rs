//! Where a plate lies across the wetted strip.

use crate::basis::{Basis, Row};
use std::sync::Arc;

/// A keel within this many metres of a plate's edge is on that edge.
const ON_THE_EDGE: f64 = 1e-6;

/// The part of a plate that lies on one side of the keel.
pub(super) struct Side {
    /// It is 1 to port of the keel and -1 to starboard.
    pub sign: f64,
    /// The ascending distances from the keel of the ends of the basis' cells.
    pub breaks: Vec<f64>,
}

impl Side {
    pub fn ends(&self) -> [f64; 2] {
        [self.breaks[0], self.breaks[self.breaks.len() - 1]]
    }
}

/// A plate's functions across the ship, with the place of the keel among them.
pub struct Strip {
    across: Arc<dyn Basis>,
    keel: f64,
    pub(super) sides: Vec<Side>,
}

impl Strip {
    pub fn new(across: Arc<dyn Basis>, keel: f64) -> Self {
        let side = |sign: f64| {
            let mut breaks: Vec<f64> = across.breaks().iter().map(|y| (sign * (y - keel)).max(0.0)).collect();
            breaks.sort_by(f64::total_cmp);
            breaks.dedup();
            (breaks[breaks.len() - 1] > ON_THE_EDGE).then_some(Side { sign, breaks })
        };
        let sides = [1.0, -1.0].into_iter().filter_map(side).collect();
        Self { across, keel, sides }
    }

    pub fn size(&self) -> usize {
        self.across.size()
    }

    pub fn breadth(&self) -> f64 {
        self.across.length()
    }

    /// A plate on one side of the keel has a mirror image, so that the section has two such plates.
    pub fn copies(&self) -> f64 {
        if self.sides.len() == 1 { 2.0 } else { 1.0 }
    }

    /// The plate's least and greatest distance from the keel.
    pub fn reach(&self) -> [f64; 2] {
        self.sides
            .iter()
            .map(Side::ends)
            .fold([f64::INFINITY, 0.0], |all, own| [all[0].min(own[0]), all[1].max(own[1])])
    }

    /// The functions at a distance from the keel.
    pub(super) fn row(&self, side: &Side, distance: f64) -> Row {
        self.across.row((self.keel + side.sign * distance).clamp(0.0, self.breadth()), 0)
    }

    /// Returns ascending distances from `from` to `to`, which include the plate's ends.
    ///
    /// On the plate there are about `density` of them for each function. Off the plate, their spacing grows by
    /// `growth` times the distance from it.
    pub(super) fn grid(&self, from: f64, to: f64, density: f64, growth: f64) -> Vec<f64> {
        let ([near, far], spacing) = (self.reach(), self.breadth() / (density * self.size() as f64));
        let (mut grid, mut at) = (vec![from], from);
        while at < to {
            let step = spacing + growth * (near - at).max(at - far).max(0.0);
            let end = [near, far].into_iter().find(|&end| end > at).map_or(to, |end| end.min(to));
            at = if at + 1.25 * step > end { end } else { at + step };
            grid.push(at);
        }
        grid
    }
}
