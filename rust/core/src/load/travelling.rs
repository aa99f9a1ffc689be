//! A pulse that travels over a plate.
//!
//! Each cell takes the pulse's exact mean over the time that it needs to cross the cell, so a front or
//! a peak narrower than a cell still delivers its whole force.

use super::{Cover, PiecewiseLinear, Signal};
use crate::basis::Row;
use crate::control::{Control, Result};
use crate::linalg::{dot, vectorised};
use crate::quadrature::even;

const TOLERANCE: f64 = 2e-4;

/// Turns a row of functions for each cell into a row of cells for each function.
fn transposed(cells: &[Row], functions: usize) -> Vec<Row> {
    let mut rows = vec![Row::default(); functions];
    for (cell, (function, value)) in cells.iter().enumerate().flat_map(|(k, row)| row.entries().map(move |e| (k, e))) {
        let row = &mut rows[function];
        row.first = if row.values.is_empty() { cell } else { row.first };
        row.values.resize(cell - row.first, 0.0);
        row.values.push(value);
    }
    rows
}

pub fn track(signal: &Signal, covers: &[Cover; 2], control: &Control) -> Result<PiecewiseLinear> {
    let delays = covers.each_ref().map(|cover| {
        let ends = [cover.from, cover.to].map(|at| cover.span.delay(at));
        (ends[0].min(ends[1]), (ends[1] - ends[0]).abs())
    });
    // Cells lie along the slower passage, in strips across the other.
    let along = usize::from(delays[1].1 > delays[0].1 || covers[0].span.speed.is_none());
    let (main, cross) = (&covers[along], &covers[1 - along]);
    let count = |axis: usize, least: usize, most: usize| {
        ((4.0 * delays[axis].1 / signal.track.breadth) as usize).clamp(least, most.max(least))
    };
    let cells = main.cells(count(along, 128.max(8 * main.basis.size()), 4096));
    let both = cross.span.speed.is_some();
    let strips = cross.live_cells(both, count(1 - along, 32.max(4 * cross.basis.size()), 512));
    let lags: Vec<f64> = cross.middles(strips.len()).iter().map(|&at| cross.span.delay(at)).collect();
    let edges: Vec<f64> = even(main.from, main.to, cells.len()).iter().map(|&at| main.span.delay(at)).collect();
    let (size, across) = (main.basis.size(), if both { cross.basis.size() } else { 1 });
    let strides = if along == 0 { [across, 1] } else { [1, size] };

    let (entry, transit) = (delays[0].0 + delays[1].0, delays[0].1 + delays[1].1);
    let shifted = |shift: f64| signal.track.stops.iter().map(move |stop| stop.time + shift);
    let mut times: Vec<f64> = shifted(entry).chain(shifted(entry + transit)).collect();
    times.sort_by(f64::total_cmp);
    let end = times[times.len() - 1];
    // The passage smooths the force, so closer times say nothing new; refinement finds what remains.
    times.dedup_by(|later, kept| *later - *kept < transit / 16.0 && *later < end);
    times.dedup();

    let impulse = signal.impulse();
    // If a cell is crossed in a time that is lost to round-off, it takes the mean over a slightly longer time.
    let crossing = edges[1] - edges[0];
    let per_crossing = crossing.recip();
    let blur = 1e-9 * end.abs().max(times[0].abs()).max(1e-3);
    let (functions, mut line) = (transposed(&cells, size), vec![0.0; size]);
    let (own, mut means) = (&signal.track, vec![0.0; cells.len()]);
    let (begin, still) =
        (own.times[0], if own.values[own.values.len() - 1] == 0.0 { own.end() } else { f64::INFINITY });
    PiecewiseLinear::refined(times, size * across, TOLERANCE, control, |times| {
        let mut rows = vec![0.0; times.len() * size * across];
        for (row, time) in rows.chunks_mut(size * across).zip(times) {
            for (strip, lag) in strips.iter().zip(&lags) {
                // Only the cells under the pulse are loaded.
                let place =
                    |own_time: f64| ((time - lag - own_time - edges[0]) / crossing).clamp(0.0, cells.len() as f64);
                let (a, b) =
                    if crossing.abs() > blur { (place(begin), place(still)) } else { (0.0, cells.len() as f64) };
                let under = a.min(b) as usize..a.max(b).ceil() as usize;
                let mut passed = impulse(time - lag - edges[under.start]);
                for k in under.clone() {
                    let (local, before) = (time - lag - edges[k + 1], passed);
                    passed = impulse(local);
                    let brief = || (impulse(local + blur) - passed) / blur;
                    means[k] = if crossing.abs() > blur { (before - passed) * per_crossing } else { brief() };
                }
                vectorised(
                    #[inline(always)]
                    || {
                        for (force, function) in line.iter_mut().zip(&functions) {
                            let (low, high) = (under.start.max(function.first), under.end.min(function.end()));
                            let weights = function.values.get(low - function.first..).unwrap_or_default();
                            *force = if low < high { dot(&means[low..high], weights) } else { 0.0 };
                        }
                    },
                );
                for (j, share) in strip.entries() {
                    line.iter()
                        .enumerate()
                        .for_each(|(i, force)| row[i * strides[0] + j * strides[1]] += share * force);
                }
            }
        }
        Ok(rows)
    })
}
