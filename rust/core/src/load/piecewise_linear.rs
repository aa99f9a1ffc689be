//! Histories that are linear between given times.

use crate::control::{Control, Error, Result};
use crate::linalg::largest;

/// Share of the peak by which a step may cut across a smooth curve.
const CUT: f64 = 1e-4;
/// The most values that a refined track may hold: 2 GB.
const MAX_VALUES: usize = 250_000_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Before,
    After,
}

/// A time at which a step should end.
#[derive(Clone, Copy)]
pub struct Stop {
    pub time: f64,
    /// Steps no longer than this may pass over it.
    pub slack: f64,
    pub jump: bool,
}

/// Zero before the first time and constant after the last. A repeated time is a jump.
pub struct PiecewiseLinear {
    pub times: Vec<f64>,
    /// A row for each time.
    pub values: Vec<f64>,
    pub width: usize,
    pub stops: Vec<Stop>,
    pub peak: f64,
    pub peak_time: f64,
    /// For how long around its peak it stays above half of it.
    pub breadth: f64,
    /// Sums of the sizes of its jumps and of its changes of slope.
    jumps: f64,
    kinks: f64,
}

impl PiecewiseLinear {
    /// `corners` are ascending times, among `times`, that no step may pass over.
    pub fn new(mut times: Vec<f64>, values: Vec<f64>, corners: &[f64]) -> Self {
        // A rise too short for a step of its own is a jump.
        for k in 1..times.len() {
            if times[k] - times[k - 1] < 2e-10 + 128.0 * f64::EPSILON * times[k].abs() {
                times[k] = times[k - 1];
            }
        }
        let width = values.len() / times.len();
        let row = |k: usize| &values[k * width..][..width];
        let top = (0..times.len()).fold(0, |top, k| if largest(row(k)) > largest(row(top)) { k } else { top });
        let peak = largest(row(top));
        let half = |mut range: &mut dyn Iterator<Item = usize>, mut last: usize| {
            Iterator::find_map(&mut range, |k| {
                let (here, before) = (largest(row(k)), largest(row(last)));
                let crossing = times[last] + (times[k] - times[last]) * (before - peak / 2.0) / (before - here);
                last = k;
                (here < peak / 2.0).then_some(crossing)
            })
        };
        let breadth = half(&mut (top..times.len()), top).unwrap_or(f64::INFINITY)
            - half(&mut (0..top).rev(), top).unwrap_or(times[0]);
        let peak_time = times[top];
        let mut track = Self { times, values, width, stops: vec![], peak, peak_time, breadth, jumps: 0.0, kinks: 0.0 };
        track.find_stops(corners);
        track
    }

    /// Other values at the same times, which are a linear map of these.
    pub fn with_values(&self, values: Vec<f64>) -> Self {
        let (times, stops) = (self.times.clone(), self.stops.clone());
        Self { width: values.len() / times.len(), peak: largest(&values), times, values, stops, ..*self }
    }

    fn row(&self, k: usize) -> &[f64] {
        &self.values[k * self.width..][..self.width]
    }

    fn find_stops(&mut self, corners: &[f64]) {
        let mut corners = corners.iter().peekable();
        let mut slopes = vec![0.0; self.width];
        let (mut bend, mut k) = (0.0, 0);
        while k < self.times.len() {
            let (time, first) = (self.times[k], k);
            k += self.times[k..].iter().take_while(|&&other| other == time).count();
            let (mut jump, mut kink) = (0.0f64, 0.0f64);
            for (column, slope) in slopes.iter_mut().enumerate() {
                let here = self.row(k - 1)[column];
                jump = jump.max((here - if first == 0 { 0.0 } else { self.row(first)[column] }).abs());
                let next = self.times.get(k).map_or(0.0, |later| (self.row(k)[column] - here) / (later - time));
                kink = kink.max((next - std::mem::replace(slope, next)).abs());
            }
            (self.jumps, self.kinks, bend) = (self.jumps + jump, self.kinks + kink, bend + kink);
            while corners.next_if(|&&corner| corner < time).is_some() {}
            let hard = jump > 0.0 || first == 0 || k == self.times.len() || corners.peek() == Some(&&time);
            let stretch = || self.times[k] - self.stops[self.stops.len() - 1].time;
            if hard || bend * stretch() > 8.0 * CUT * self.peak {
                let slack = if hard { 0.0 } else { 4.0 * CUT * self.peak / bend };
                self.stops.push(Stop { time, slack, jump: jump > 0.0 });
                bend = 0.0;
            }
        }
    }

    /// The index of the end of the linear piece that holds `time`.
    #[inline(always)]
    fn next(&self, time: f64, side: Side) -> usize {
        self.times.partition_point(|&t| if side == Side::Before { t < time } else { t <= time })
    }

    /// The end of the linear piece that holds `time`.
    pub fn next_time(&self, time: f64, side: Side) -> f64 {
        self.times.get(self.next(time, side)).copied().unwrap_or(f64::INFINITY)
    }

    #[inline(always)]
    pub fn slope(&self, time: f64, side: Side, into: &mut [f64]) {
        let next = self.next(time, side);
        if next == 0 || next == self.times.len() {
            return into.fill(0.0);
        }
        let rate = (self.times[next] - self.times[next - 1]).recip();
        for ((slope, a), b) in into.iter_mut().zip(self.row(next - 1)).zip(self.row(next)) {
            *slope = (b - a) * rate;
        }
    }

    #[inline(always)]
    pub fn at(&self, time: f64, side: Side, into: &mut [f64]) {
        let next = self.next(time, side);
        if next == 0 {
            into.fill(0.0);
        } else if next == self.times.len() {
            into.copy_from_slice(self.row(next - 1));
        } else {
            let s = (time - self.times[next - 1]) / (self.times[next] - self.times[next - 1]);
            for ((value, a), b) in into.iter_mut().zip(self.row(next - 1)).zip(self.row(next)) {
                *value = a + s * (b - a);
            }
        }
    }

    pub fn end(&self) -> f64 {
        self.times[self.times.len() - 1]
    }

    /// Whether it goes on loading after its end.
    pub fn is_held(&self) -> bool {
        largest(self.row(self.times.len() - 1)) > CUT * self.peak
    }

    /// A bound on how far an oscillator that it drives strays from its static response.
    pub fn excess(&self, omega: f64) -> f64 {
        self.jumps + self.kinks / omega
    }

    /// Samples `rows` at `times`, and halves each interval until it is straight to `tolerance` of the peak.
    pub fn refined(
        mut times: Vec<f64>,
        width: usize,
        tolerance: f64,
        control: &Control,
        mut rows: impl FnMut(&[f64]) -> Result<Vec<f64>>,
    ) -> Result<Self> {
        let mut sample = |times: &[f64], held: usize| {
            if (held + times.len()) * width > MAX_VALUES {
                let remedy = "cut a window out of the record, or shorten analysis.duration";
                return Err(Error::Input(format!("a moving load needs over {MAX_VALUES} stored values; {remedy}")));
            }
            let mut values = Vec::with_capacity(times.len() * width);
            for some in times.chunks(1024) {
                control.poll()?;
                values.extend(rows(some)?);
            }
            Ok(values)
        };
        let mut values = sample(&times, 0)?;
        let mut peak = largest(&values);
        let mut open: Vec<(usize, usize)> = (1..times.len()).map(|k| (k - 1, k)).collect();
        for _ in 0..16 {
            open.retain(|&(a, b)| times[b] - times[a] > 1e-12 * times[b].abs());
            let middles: Vec<f64> = open.iter().map(|&(a, b)| (times[a] + times[b]) / 2.0).collect();
            let found = sample(&middles, times.len())?;
            peak = peak.max(largest(&found));
            for (((a, b), middle), row) in std::mem::take(&mut open).into_iter().zip(middles).zip(found.chunks(width)) {
                let chord = |column: usize| (values[a * width + column] + values[b * width + column]) / 2.0;
                let miss =
                    row.iter().enumerate().map(|(column, value)| (value - chord(column)).abs()).fold(0.0, f64::max);
                // Keeping the middle leaves a quarter of the miss on a smooth curve.
                if miss > 2.0 * tolerance * peak {
                    open.extend([(a, times.len()), (times.len(), b)]);
                }
                if miss > 0.1 * tolerance * peak {
                    times.push(middle);
                    values.extend(row);
                }
            }
        }
        let mut order: Vec<usize> = (0..times.len()).collect();
        order.sort_by(|&a, &b| times[a].total_cmp(&times[b]));
        let values = order.iter().flat_map(|&k| &values[k * width..][..width]).copied().collect();
        Ok(Self::new(order.iter().map(|&k| times[k]).collect(), values, &[]))
    }
}
