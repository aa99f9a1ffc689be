//! One pressure history, and its running integral.

use super::PiecewiseLinear;
use std::sync::{Arc, OnceLock};

pub struct Signal {
    pub track: Arc<PiecewiseLinear>,
    impulse: OnceLock<Impulse>,
}

/// Slices of the duration for each of the track's times. Few slices then hold more than one time.
const SLICES_PER_TIME: usize = 2;

/// A linear piece of the track.
struct Piece {
    start: f64,
    /// The integral up to its start.
    sum: f64,
    value: f64,
    half_slope: f64,
}

/// The pieces, with an index that finds a time's piece in a few steps.
struct Impulse {
    /// The last one holds its value for ever.
    pieces: Vec<Piece>,
    per_second: f64,
    /// For each even slice of the duration, the last piece that begins before it, or else the first.
    earlier: Vec<u32>,
}

impl Impulse {
    fn new(PiecewiseLinear { times, values, .. }: &PiecewiseLinear) -> Self {
        let (last, mut sum) = (times.len() - 1, 0.0);
        let piece = |k: usize| {
            let (length, next) = (times[last.min(k + 1)] - times[k], values[last.min(k + 1)]);
            let half_slope = if length > 0.0 { (next - values[k]) / (2.0 * length) } else { 0.0 };
            let piece = Piece { start: times[k], sum, value: values[k], half_slope };
            sum += length * (next + values[k]) / 2.0;
            piece
        };
        let slices = SLICES_PER_TIME * times.len();
        let per_second = slices as f64 / (times[last] - times[0]).max(1e-290);
        let mut earlier = vec![0; slices + 3];
        times[1..].iter().for_each(|time| earlier[((time - times[0]) * per_second) as usize + 1] += 1);
        (1..earlier.len()).for_each(|k| earlier[k] += earlier[k - 1]);
        Self { pieces: (0..=last).map(piece).collect(), per_second, earlier }
    }
}

impl Signal {
    pub fn new(times: Vec<f64>, values: Vec<f64>, corners: &[f64]) -> Self {
        Self { track: Arc::new(PiecewiseLinear::new(times, values, corners)), impulse: OnceLock::new() }
    }

    /// A function that gives the integral up to a time.
    pub fn impulse(&self) -> impl Fn(f64) -> f64 + '_ {
        let Impulse { pieces, per_second, earlier } = self.impulse.get_or_init(|| Impulse::new(&self.track));
        let (first, last) = (pieces[0].start, &pieces[pieces.len() - 1]);
        #[inline(always)]
        move |time| {
            if time <= first {
                return 0.0;
            }
            if time >= last.start {
                return last.sum + last.value * (time - last.start);
            }
            let slice = ((time - first) * per_second) as u32 as usize;
            // The first step has no branch, since it would be mispredicted half the time.
            let mut k = earlier[slice] as usize;
            k += usize::from(pieces[k + 1].start <= time);
            if pieces[k + 1].start <= time {
                k += pieces[k + 1..=earlier[slice + 1] as usize].partition_point(|piece| piece.start <= time);
            }
            let (piece, since) = (&pieces[k], time - pieces[k].start);
            piece.sum + since * (piece.value + piece.half_slope * since)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_impulse_is_exact_among_crowded_times_and_jumps() {
        // The pressure is the time, and a jump at the end doubles it.
        let mut times: Vec<f64> = (0..=40).map(|k| (f64::from(k) / 40.0).powi(4)).collect();
        let values = times.iter().copied().chain([2.0]).collect();
        times.push(1.0);
        let signal = Signal::new(times, values, &[]);
        for time in (-5..1100).map(|k| (f64::from(k) / 1000.0).powi(3)) {
            let known = time.clamp(0.0, 1.0).powi(2) / 2.0 + 2.0 * (time - 1.0).max(0.0);
            assert!((signal.impulse()(time) - known).abs() < 1e-15);
        }
    }
}
