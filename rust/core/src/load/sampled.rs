//! A pressure known only as a function of place and time, integrated on cells that halve until it is resolved.

use super::{Cover, PiecewiseLinear};
use crate::basis::Row;
use crate::control::{Control, Result};
use crate::linalg::{add_scaled, largest};
use std::sync::atomic::{AtomicU64, Ordering};

/// The pressure on the grid of `times`, `xs` and `ys`, with y running fastest.
pub type Sampler = Box<dyn Fn(&[f64], &[f64], &[f64]) -> Result<Vec<f64>> + Send + Sync>;

/// Shares of the forces' peak, for a halving of the cells and for a straight piece in time.
const SPACE_TOLERANCE: f64 = 3e-3;
const TIME_TOLERANCE: f64 = 1.5e-3;
/// The most cells along one axis, and in all.
const MAX_CELLS: [usize; 2] = [1 << 14, 1 << 17];
const POINTS_PER_CALL: usize = 1 << 18;
const TRIAL_TIMES: usize = 24;

pub struct Sampling {
    sampler: Sampler,
    pub varies: [bool; 2],
    /// Ascending times that cover the load; more are added where it curves.
    times: Vec<f64>,
    error: AtomicU64,
}

struct Cells {
    middles: [Vec<f64>; 2],
    integrals: [Vec<Row>; 2],
    sizes: [usize; 2],
}

impl Sampling {
    pub fn new(sampler: Sampler, varies: [bool; 2], times: Vec<f64>) -> Self {
        Self { sampler, varies, times, error: AtomicU64::new(0) }
    }

    /// The greatest change in the forces, over their peak, at the last halving of the cells.
    pub fn error(&self) -> f64 {
        f64::from_bits(self.error.load(Ordering::Relaxed))
    }

    fn cells(&self, covers: &[Cover; 2], counts: [usize; 2]) -> Cells {
        Cells {
            middles: [0, 1].map(|axis| covers[axis].middles(counts[axis])),
            integrals: [0, 1].map(|axis| covers[axis].live_cells(self.varies[axis], counts[axis])),
            sizes: [0, 1].map(|axis| if self.varies[axis] { covers[axis].basis.size() } else { 1 }),
        }
    }

    fn forces(&self, cells: &Cells, times: &[f64], control: &Control) -> Result<Vec<f64>> {
        let ([xs, ys], [along, across], [nx, ny]) = (&cells.middles, &cells.integrals, cells.sizes);
        let (mut forces, mut line) = (Vec::with_capacity(times.len() * nx * ny), vec![0.0; ny]);
        for some in times.chunks((POINTS_PER_CALL / (xs.len() * ys.len())).max(1)) {
            control.poll()?;
            for plan in (self.sampler)(some, xs, ys)?.chunks(xs.len() * ys.len()) {
                let start = forces.len();
                forces.resize(start + nx * ny, 0.0);
                for (strip, pressures) in along.iter().zip(plan.chunks(ys.len())) {
                    line.fill(0.0);
                    for (cell, &pressure) in across.iter().zip(pressures).filter(|pair| *pair.1 != 0.0) {
                        add_scaled(&mut line[cell.first..], pressure, &cell.values);
                    }
                    strip.entries().for_each(|(i, share)| add_scaled(&mut forces[start + i * ny..], share, &line));
                }
            }
        }
        Ok(forces)
    }

    /// Times at which the cells are tried: where the force is greatest, and evenly among those where it counts.
    fn trial_times(&self, cells: &Cells, control: &Control) -> Result<Vec<f64>> {
        let some: Vec<f64> = self.times.iter().copied().step_by(self.times.len().div_ceil(512)).collect();
        let forces = self.forces(cells, &some, control)?;
        let mut ranked: Vec<(f64, f64)> = forces.chunks(forces.len() / some.len()).map(largest).zip(some).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let counting = ranked.partition_point(|entry| entry.0 >= 0.05 * ranked[0].0).max(1);
        Ok(ranked[..counting].iter().step_by(counting.div_ceil(TRIAL_TIMES)).map(|entry| entry.1).collect())
    }

    pub(super) fn track(&self, covers: &[Cover; 2], control: &Control) -> Result<PiecewiseLinear> {
        // A load that varies along one axis alone can afford to look closely from the start.
        let least = if self.varies == [true; 2] { 32 } else { 256 };
        let mut counts =
            [0, 1].map(|axis| if self.varies[axis] { least.max(2 * covers[axis].basis.size()) } else { 1 });
        let mut errors = self.varies.map(|varies| if varies { f64::INFINITY } else { 0.0 });
        let mut cells = self.cells(covers, counts);
        let times = self.trial_times(&cells, control)?;
        let mut forces = self.forces(&cells, &times, control)?;
        loop {
            let open = (0..2).filter(|&axis| errors[axis] > SPACE_TOLERANCE && 2 * counts[axis] <= MAX_CELLS[0]);
            let Some(axis) = open.max_by(|&a, &b| errors[a].total_cmp(&errors[b])) else { break };
            if 2 * counts[0] * counts[1] > MAX_CELLS[1] && errors[axis].is_finite() {
                break;
            }
            counts[axis] *= 2;
            cells = self.cells(covers, counts);
            let finer = self.forces(&cells, &times, control)?;
            let change = finer.iter().zip(&forces).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
            errors[axis] = change / largest(&finer).max(largest(&forces)).max(f64::MIN_POSITIVE);
            forces = finer;
        }
        let error = errors[0].max(errors[1]);
        self.error.fetch_max(error.to_bits(), Ordering::Relaxed);
        // Refining in time below the error in space would only follow noise.
        let width = cells.sizes[0] * cells.sizes[1];
        PiecewiseLinear::refined(self.times.clone(), width, error.max(TIME_TOLERANCE), control, |some| {
            self.forces(&cells, some, control)
        })
    }
}
