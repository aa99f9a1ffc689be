//! The pressure on a field or a panel. It is uniform within each cell of a rectangular grid.

use super::largest;
use crate::control::{Error, Result};

/// A part of the load's history.
#[derive(Clone, Debug)]
pub enum Stage {
    /// The structure comes slowly to these pressures.
    Rest(Vec<f64>),
    /// The structure moves from the first time to the second.
    Motion(f64, f64),
}

/// Returns the greatest difference between two lists.
pub fn difference(a: &[f64], b: &[f64]) -> f64 {
    largest(a.iter().zip(b).map(|(a, b)| a - b))
}

/// A pressure that is straight between its samples and level outside them.
#[derive(Clone, Debug)]
pub struct PressureHistory {
    pub times: Vec<f64>,
    pub pressures: Vec<f64>,
}

impl PressureHistory {
    /// The pressure at `time`, given the number of samples up to then.
    fn between(&self, passed: usize, time: f64) -> f64 {
        let (t, p) = (&self.times, &self.pressures);
        if passed == 0 || passed == t.len() {
            return p[passed.saturating_sub(1)];
        }
        p[passed - 1] + (p[passed] - p[passed - 1]) * ((time - t[passed - 1]) / (t[passed] - t[passed - 1]))
    }

    fn passed(&self, time: f64) -> usize {
        self.times.partition_point(|&t| t <= time)
    }

    fn mean(&self, from: f64, to: f64) -> f64 {
        let mut k = self.passed(from);
        let (mut time, mut pressure, mut impulse) = (from, self.between(k, from), 0.0);
        while k < self.times.len() && self.times[k] < to {
            impulse += (self.times[k] - time) * (self.pressures[k] + pressure);
            (time, pressure, k) = (self.times[k], self.pressures[k], k + 1);
        }
        if to > from {
            (impulse + (to - time) * (self.between(k, to) + pressure)) / (2.0 * (to - from))
        } else {
            pressure
        }
    }

    /// From the first change of pressure to the last.
    fn span(&self) -> Option<(f64, f64)> {
        let changes = |pair: &[f64]| pair[0] != pair[1];
        let pairs = || self.pressures.windows(2);
        Some((self.times[pairs().position(changes)?], self.times[pairs().rposition(changes)? + 1]))
    }
}

#[derive(Clone, Debug)]
pub struct CellPressures {
    /// Ends of the cells along x and along y, from 0 to the side.
    pub(super) cuts: [Vec<f64>; 2],
    /// Cell `(i, j)` is at `i * cells along y + j`.
    pub(super) cells: Vec<PressureHistory>,
}

impl CellPressures {
    /// Each history begins with its cell's steady pressure; one sample makes it static.
    pub fn new(cuts: [Vec<f64>; 2], cells: Vec<PressureHistory>) -> Result<Self> {
        let sound = |h: &PressureHistory| {
            let finite = h.times.iter().chain(&h.pressures).all(|value| value.is_finite());
            finite && !h.times.is_empty() && h.times.len() == h.pressures.len() && h.times.is_sorted()
        };
        let grid = cuts.iter().all(|c| c.len() > 1 && c.is_sorted());
        if grid && cells.len() == (cuts[0].len() - 1) * (cuts[1].len() - 1) && cells.iter().all(sound) {
            Ok(Self { cuts, cells })
        } else {
            Err(Error::Input("the pressure on the plating is not finite, or its times are out of order".into()))
        }
    }

    /// Returns the sum of the cells' pressures over their areas.
    pub(super) fn force(&self, pressures: &[f64]) -> f64 {
        let [along, across] = &self.cuts;
        let areas = along.windows(2).flat_map(|x| across.windows(2).map(|y| (x[1] - x[0]) * (y[1] - y[0])));
        areas.zip(pressures).map(|(area, pressure)| area * pressure).sum()
    }

    pub(super) fn scaled(&self, factor: f64) -> Self {
        let mut scaled = self.clone();
        scaled.cells.iter_mut().flat_map(|cell| &mut cell.pressures).for_each(|pressure| *pressure *= factor);
        scaled
    }

    pub(super) fn steady(&self) -> Vec<f64> {
        self.cells.iter().map(|cell| cell.pressures[0]).collect()
    }

    /// Each cell's mean over a step around `time`, so that no spike's impulse is lost.
    pub(super) fn around(&self, time: f64, step: f64, pressures: &mut Vec<f64>) {
        pressures.clear();
        pressures.extend(self.cells.iter().map(|cell| cell.mean(time - step / 2.0, time + step / 2.0)));
    }

    /// From the first change of pressure to the last; `None` for a static load.
    pub(super) fn span(&self) -> Option<(f64, f64)> {
        self.cells.iter().filter_map(PressureHistory::span).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    }

    /// The time until which every cell's pressure runs straight on from `time`.
    pub(super) fn straight_until(&self, time: f64) -> f64 {
        let next = |cell: &PressureHistory| cell.times.get(cell.passed(time)).copied();
        self.cells.iter().filter_map(next).fold(f64::INFINITY, f64::min)
    }

    pub(super) fn peak(&self) -> f64 {
        largest(self.cells.iter().flat_map(|cell| cell.pressures.iter().copied()))
    }

    /// Whether the load has a front along an axis: when a cell has its greatest pressure, the next differs greatly.
    pub(super) fn steep(&self, axis: usize) -> bool {
        let (ny, step) = (self.cuts[1].len() - 1, 0.2 * self.peak());
        let next =
            |k: usize| if axis == 0 { self.cells.get(k + ny) } else { self.cells[k + 1..][..ny - 1 - k % ny].first() };
        self.cells.iter().enumerate().any(|(k, cell)| {
            let greatest = cell.times.iter().zip(&cell.pressures).max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
            greatest
                .zip(next(k))
                .is_some_and(|((&time, pressure), next)| (next.mean(time, time) - pressure).abs() > step)
        })
    }

    /// Whether the load is its own mirror image about the middle of an axis.
    pub(super) fn mirrored(&self, axis: usize) -> bool {
        let cuts = &self.cuts[axis];
        let side = cuts[cuts.len() - 1];
        let alike = |a: &[f64], b: &[f64], slack: f64| {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).abs() <= slack)
        };
        let (nx, ny, slack) = (self.cuts[0].len() - 1, self.cuts[1].len() - 1, 1e-6 * self.peak());
        cuts.iter().zip(cuts.iter().rev()).all(|(a, b)| (a + b - side).abs() <= 1e-6 * side)
            && self.cells.iter().enumerate().all(|(k, cell)| {
                let (i, j) = (k / ny, k % ny);
                let image = &self.cells[if axis == 0 { (nx - 1 - i) * ny + j } else { i * ny + ny - 1 - j }];
                alike(&cell.times, &image.times, 2e-9) && alike(&cell.pressures, &image.pressures, slack)
            })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn means_over_steps_keep_the_impulse_of_a_spike_with_a_jump() {
        let spike = PressureHistory { times: vec![1.0, 1.0, 1.01], pressures: vec![0.0, 200.0, 0.0] };
        for step in [0.003, 0.25, 0.7] {
            let impulse: f64 = (0..999).map(|k| step * spike.mean(k as f64 * step, (k + 1) as f64 * step)).sum();
            assert!((impulse - 1.0).abs() < 1e-10);
        }
    }
}
