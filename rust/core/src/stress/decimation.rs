//! Drops the samples that lie on a straight line between others, before they reach the envelope.
//!
//! Deflection is linear in a sample and von Mises stress is convex, so neither peaks inside a straight stretch.

use super::{BLOCK, Primary};
use crate::linalg::{Aligned, aligned, dot, largest, vectorised};

/// Share of the peak by which samples may leave a stretch's first slope. A smooth peak loses a quarter of it.
const TOLERANCE: f64 = 1e-3;

/// A sample is modal coordinates, then the primary stress's values, and each part has its own scale.
pub struct Decimator<'a> {
    /// What steady loads add to each coordinate.
    steady: Aligned,
    primary: &'a Primary,
    /// The greatest squared size of each part so far, or expected.
    peaks: [f64; 2],
    /// The samples that stay.
    times: Vec<f64>,
    samples: Vec<f64>,
    /// The last sample, which stays only if the next one leaves the line, and room for that next one.
    last_time: Option<f64>,
    last: Aligned,
    next: Aligned,
    /// The line begins at the last sample that stays. There is none after a jump.
    line_time: Option<f64>,
    origin: Aligned,
    slope: Aligned,
    has_overflowed: bool,
}

impl<'a> Decimator<'a> {
    /// `expected_peak` is a low estimate of the norm of the coordinates.
    pub fn new(steady: &[f64], primary: &'a Primary, expected_peak: f64) -> Self {
        let blank = aligned(std::iter::repeat_n(0.0, steady.len() + primary.nodes.len()));
        Self {
            steady: aligned(steady.iter().copied()),
            primary,
            peaks: [expected_peak.max(largest(steady)).powi(2), 0.0],
            times: vec![],
            samples: vec![],
            last_time: None,
            last: blank.clone(),
            next: blank.clone(),
            line_time: None,
            origin: blank.clone(),
            slope: blank,
            has_overflowed: false,
        }
    }

    #[inline(always)]
    fn is_on_the_line(&self, time: f64) -> bool {
        let Some(elapsed) = self.line_time.map(|since| time - since) else { return false };
        let [sample, from, slope] = [&self.next, &self.origin, &self.slope].map(|all| all.split_at(self.steady.len()));
        let moved = SquaredDistance { sample: sample.0, from: from.0, slope: slope.0, elapsed };
        let stressed = SquaredDistance { sample: sample.1, from: from.1, slope: slope.1, elapsed };
        let allowed = self.peaks.map(|peak| TOLERANCE * TOLERANCE * peak);
        pulp::Arch::new().dispatch(moved) <= allowed[0] && pulp::Arch::Scalar.dispatch(stressed) <= allowed[1]
    }

    /// Keeps the last sample, and draws a new line from it through the next.
    #[inline(always)]
    fn turn(&mut self, time: f64) {
        let (coordinates, primary) = self.next.split_at(self.steady.len());
        let sizes = [dot(coordinates, coordinates), dot(primary, primary)];
        self.peaks = [0, 1].map(|part| self.peaks[part].max(sizes[part]));
        // A sample that is no number is on no line, so it comes here.
        self.has_overflowed |= !sizes.iter().chain(&self.peaks).all(|&size| size <= 1e200);
        let Some(before) = self.last_time else { return };
        self.times.push(before);
        self.samples.extend_from_slice(&self.last);
        std::mem::swap(&mut self.origin, &mut self.last);
        self.line_time = (before < time).then_some(before);
        let rate = self.line_time.map_or(0.0, |before| (time - before).recip());
        for ((slope, next), origin) in self.slope.iter_mut().zip(self.next.iter()).zip(self.origin.iter()) {
            *slope = (next - origin) * rate;
        }
    }

    /// Takes the coordinates without the steady loads' share, and returns the whole sample.
    ///
    /// It hands `take` the times and samples of a block, whenever one is full.
    pub fn offer(&mut self, time: f64, coordinates: &[f64], take: impl FnOnce(&[f64], &[f64])) -> &[f64] {
        vectorised(
            #[inline(always)]
            || {
                let (sums, nodes) = self.next.split_at_mut(self.steady.len());
                for ((sum, steady), y) in sums.iter_mut().zip(self.steady.iter()).zip(coordinates) {
                    *sum = steady + y;
                }
                self.primary.values_at(time, nodes);
                if !self.is_on_the_line(time) {
                    self.turn(time);
                }
            },
        );
        std::mem::swap(&mut self.last, &mut self.next);
        self.last_time = Some(time);
        if self.times.len() == BLOCK {
            take(&self.times, &self.samples);
            self.times.clear();
            self.samples.clear();
        }
        &self.last
    }

    /// Whether any sample has been so large that stresses from it cannot be squared, or has been no number.
    pub fn has_overflowed(&self) -> bool {
        self.has_overflowed
    }

    /// Hands `take` the rest.
    pub fn finish(mut self, take: impl FnOnce(&[f64], &[f64])) {
        if let Some(time) = self.last_time {
            self.times.push(time);
            self.samples.extend_from_slice(&self.last);
            take(&self.times, &self.samples);
        }
    }
}

/// The squared distance of `sample` from `from + slope * elapsed`.
struct SquaredDistance<'a> {
    sample: &'a [f64],
    from: &'a [f64],
    slope: &'a [f64],
    elapsed: f64,
}

impl pulp::WithSimd for SquaredDistance<'_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, simd: S) -> f64 {
        let [sample, from, slope] = [self.sample, self.from, self.slope].map(S::as_simd_f64s);
        let (elapsed, mut sum) = (simd.splat_f64s(self.elapsed), simd.splat_f64s(0.0));
        for ((&value, &from), &slope) in sample.0.iter().zip(from.0).zip(slope.0) {
            let miss = simd.mul_add_e_f64s(slope, elapsed, simd.sub_f64s(from, value));
            sum = simd.mul_add_e_f64s(miss, miss, sum);
        }
        let rest = sample.1.iter().zip(from.1).zip(slope.1);
        rest.fold(simd.reduce_sum_f64s(sum), |sum, ((value, from), slope)| {
            sum + (from - value + slope * self.elapsed).powi(2)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decimated(history: impl Fn(f64) -> [f64; 2]) -> Vec<[f64; 2]> {
        let times: Vec<f64> = (0..=20_000).map(|k| f64::from(k) / 2000.0).collect();
        let values = times.iter().map(|&time| history(time)[1]).collect();
        let primary = Primary { nodes: vec![0.0], offsets: vec![1.0], gradient: 0.0, times, values };
        let (mut decimator, mut kept) = (Decimator::new(&[0.0], &primary, 0.0), vec![]);
        let mut take = |_: &[f64], samples: &[f64]| kept.extend_from_slice(samples.as_chunks().0);
        for &time in &primary.times {
            decimator.offer(time, &history(time)[..1], &mut take);
        }
        decimator.finish(&mut take);
        kept
    }

    #[test]
    fn few_samples_hold_the_peaks_of_both_parts_whatever_their_scales() {
        let kept = decimated(|time| [1e6 * time.sin(), 1e-3 * (3.0 * time).sin()]);
        assert!(kept.len() < 1500);
        for (part, peak) in [1e6, 1e-3].into_iter().enumerate() {
            assert!(kept.iter().any(|sample| sample[part] > (1.0 - TOLERANCE / 3.0) * peak));
        }
    }

    #[test]
    fn a_spike_of_one_sample_is_kept() {
        let kept = decimated(|time| [time + if time == 4.0 { 0.02 } else { 0.0 }, 0.0]);
        assert!(kept.contains(&[4.02, 0.0]) && kept.len() < 10);
    }
}
