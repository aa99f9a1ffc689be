//! The modal forces at ascending times.

use super::System;
use crate::load::Side;

/// Between two times of the loads the forces are linear, so a step there needs no product with the gains.
#[derive(Default)]
pub struct Forces {
    input: Vec<f64>,
    /// The forces are linear from `since` until `until`.
    since: f64,
    until: Option<f64>,
    at_since: Vec<f64>,
    /// It stays empty until a second step falls in the interval.
    slope: Vec<f64>,
}

impl Forces {
    #[inline(always)]
    pub fn at(&mut self, system: &System, time: f64, side: Side, into: &mut [f64]) {
        if !self.until.is_some_and(|until| time < until || (time == until && side == Side::Before)) {
            system.forces(time, side, &mut self.input, into);
            let next_times = system.drives.iter().map(|drive| drive.track.next_time(time, side));
            (self.since, self.until) = (time, Some(next_times.fold(f64::INFINITY, f64::min)));
            into.clone_into(&mut self.at_since);
            self.slope.clear();
            return;
        }
        if self.slope.is_empty() {
            self.slope.resize(into.len(), 0.0);
            system.superpose(&mut self.input, &mut self.slope, |track, row| track.slope(time, side, row));
        }
        let elapsed = time - self.since;
        for ((force, start), slope) in into.iter_mut().zip(&self.at_since).zip(&self.slope) {
            *force = start + slope * elapsed;
        }
    }
}
