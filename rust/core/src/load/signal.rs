//! One pressure history, and its running integral.

use super::PiecewiseLinear;
use std::sync::{Arc, OnceLock};

pub struct Signal {
    pub track: Arc<PiecewiseLinear>,
    impulse: OnceLock<Impulse>,
}

/// The integral up to each time, with an index that finds a time in a few steps.
struct Impulse {
    sums: Vec<f64>,
    /// Half the slope of each linear piece.
    half_slopes: Vec<f64>,
    per_second: f64,
    /// For each even slice of the duration, how many times lie before it.
    before: Vec<usize>,
}

impl Impulse {
    fn new(PiecewiseLinear { times, values, .. }: &PiecewiseLinear) -> Self {
        let mut sums = vec![0.0];
        (1..times.len())
            .for_each(|k| sums.push(sums[k - 1] + (times[k] - times[k - 1]) * (values[k] + values[k - 1]) / 2.0));
        let per_second = times.len() as f64 / (times[times.len() - 1] - times[0]).max(1e-300);
        let mut before = vec![0; times.len() + 3];
        times.iter().for_each(|time| before[((time - times[0]) * per_second) as usize + 1] += 1);
        (1..before.len()).for_each(|k| before[k] += before[k - 1]);
        let half_slope = |k: usize| (values[k] - values[k - 1]) / (2.0 * (times[k] - times[k - 1]));
        Self { sums, half_slopes: (1..times.len()).map(half_slope).collect(), per_second, before }
    }
}

impl Signal {
    pub fn new(times: Vec<f64>, values: Vec<f64>, corners: &[f64]) -> Self {
        Self { track: Arc::new(PiecewiseLinear::new(times, values, corners)), impulse: OnceLock::new() }
    }

    /// A function that gives the integral up to a time.
    pub fn impulse(&self) -> impl Fn(f64) -> f64 + '_ {
        let (PiecewiseLinear { times, values, .. }, last) = (&*self.track, self.track.times.len() - 1);
        let Impulse { sums, half_slopes, per_second, before } = self.impulse.get_or_init(|| Impulse::new(&self.track));
        #[inline(always)]
        move |time| {
            if time <= times[0] {
                return 0.0;
            }
            if time >= times[last] {
                return sums[last] + values[last] * (time - times[last]);
            }
            let slice = ((time - times[0]) * per_second) as usize;
            let k = before[slice] + times[before[slice]..before[slice + 1]].partition_point(|&t| t <= time) - 1;
            let since = time - times[k];
            sums[k] + since * (values[k] + half_slopes[k] * since)
        }
    }
}
