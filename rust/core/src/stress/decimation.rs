//! Drops the samples that lie on a straight line between others, before they reach the envelope.
//!
//! Deflection is linear in a sample and von Mises stress is convex, so neither peaks inside a straight stretch.

use super::BLOCK;
use crate::linalg::{dot, vectorised};

/// Share of the peak by which samples may leave a stretch's first slope. A smooth peak loses a quarter of it.
const TOLERANCE: f64 = 1e-3;

/// A sample is modal coordinates, then the primary stress's values, and each part has its own scale.
pub struct Decimator {
    coordinates: usize,
    /// The greatest squared size of each part so far, or expected.
    peaks: [f64; 2],
    /// The last sample stays only if the next one leaves the line.
    times: Vec<f64>,
    samples: Vec<f64>,
    /// The slope of the line from the last sample but one. It is empty after a jump.
    slope: Vec<f64>,
}

impl Decimator {
    pub fn new(coordinates: usize, expected_peak: f64) -> Self {
        let peaks = [expected_peak * expected_peak, 0.0];
        Self { coordinates, peaks, times: vec![], samples: vec![], slope: vec![] }
    }

    #[inline(always)]
    fn squares(&self, values: &[f64]) -> [f64; 2] {
        let (coordinates, primary) = values.split_at(self.coordinates);
        [dot(coordinates, coordinates), dot(primary, primary)]
    }

    #[inline(always)]
    fn is_on_the_line(&self, time: f64, sample: &[f64]) -> bool {
        let Some(origin) = self.times.len().checked_sub(2).filter(|_| !self.slope.is_empty()) else { return false };
        let (elapsed, from) = (time - self.times[origin], &self.samples[origin * sample.len()..]);
        [0..self.coordinates, self.coordinates..sample.len()].into_iter().zip(self.peaks).all(|(part, peak)| {
            let (sample, from, slope) = (&sample[part.clone()], &from[part.clone()], &self.slope[part]);
            pulp::Arch::new().dispatch(SquaredDistance { sample, from, slope, elapsed }) <= TOLERANCE * TOLERANCE * peak
        })
    }

    #[inline(always)]
    fn add(&mut self, time: f64, sample: &[f64]) {
        let last = self.samples.len().saturating_sub(sample.len());
        if self.is_on_the_line(time, sample) {
            self.times.pop();
            self.samples.truncate(last);
        } else {
            let sizes = self.squares(sample);
            self.peaks = [0, 1].map(|part| self.peaks[part].max(sizes[part]));
            self.slope.clear();
            if let Some(rate) = self.times.last().filter(|&&before| before < time).map(|before| (time - before).recip())
            {
                self.slope.extend(sample.iter().zip(&self.samples[last..]).map(|(now, before)| (now - before) * rate));
            }
        }
        self.times.push(time);
        self.samples.extend_from_slice(sample);
    }

    /// Hands `take` the times and samples of a block, whenever one is full.
    pub fn offer(&mut self, time: f64, sample: &[f64], take: impl FnOnce(&[f64], &[f64])) {
        vectorised(
            #[inline(always)]
            || self.add(time, sample),
        );
        if self.times.len() == BLOCK + 2 {
            take(&self.times[..BLOCK], &self.samples[..BLOCK * sample.len()]);
            self.times.drain(..BLOCK);
            self.samples.drain(..BLOCK * sample.len());
        }
    }

    /// Whether any sample has been so large that stresses from it cannot be squared.
    pub fn has_overflowed(&self) -> bool {
        self.peaks.iter().any(|&peak| peak > 1e200)
    }

    /// Hands `take` the rest.
    pub fn finish(self, mut take: impl FnMut(&[f64], &[f64])) {
        let width = self.samples.len() / self.times.len().max(1);
        self.times.chunks(BLOCK).zip(self.samples.chunks(BLOCK * width.max(1))).for_each(|(at, some)| take(at, some));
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
        let (mut decimator, mut kept) = (Decimator::new(1, 0.0), vec![]);
        let mut take = |_: &[f64], samples: &[f64]| kept.extend_from_slice(samples.as_chunks().0);
        (0..=20_000).map(|k| k as f64 / 2000.0).for_each(|time| decimator.offer(time, &history(time), &mut take));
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
