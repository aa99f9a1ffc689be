//! The modal forces at ascending times.

use super::{State, System};
use crate::linalg::Aligned;
use crate::load::Side;

/// Between two times of the loads the forces are linear, so a step there needs no product with the gains.
pub struct Forces {
    input: Vec<f64>,
    /// The forces are linear from `since` until `until`.
    since: f64,
    until: Option<f64>,
    at_since: Aligned,
    slope: Aligned,
    /// The slope is not found until a second step falls in the interval.
    has_slope: bool,
}

impl Forces {
    pub fn new(state: &State) -> Self {
        let (at_since, slope) = (state.force.clone(), state.force.clone());
        Self { input: vec![], since: state.time, until: None, at_since, slope, has_slope: false }
    }

    #[inline(always)]
    pub fn at(&mut self, system: &System, time: f64, side: Side, into: &mut [f64]) {
        if !self.until.is_some_and(|until| time < until || (time == until && side == Side::Before)) {
            system.forces(time, side, &mut self.input, into);
            let next_times = system.drives.iter().map(|drive| drive.track.next_time(time, side));
            (self.since, self.until) = (time, Some(next_times.fold(f64::INFINITY, f64::min)));
            self.at_since.copy_from_slice(into);
            self.has_slope = false;
            return;
        }
        if !std::mem::replace(&mut self.has_slope, true) {
            system.superpose(
                &mut self.input,
                &mut self.slope,
                #[inline(always)]
                |track, row| track.slope(time, side, row),
            );
        }
        let elapsed = time - self.since;
        for ((force, start), slope) in into.iter_mut().zip(self.at_since.iter()).zip(self.slope.iter()) {
            *force = start + slope * elapsed;
        }
    }
}
