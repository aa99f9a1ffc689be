//! Takes the plates of a panel through time together, and picks the samples.

use super::motion::Motion;
use crate::control::{Control, Error, Result};
use crate::linalg::dot;
use crate::panel::respond::Feed;
use crate::transient::TimeSettings;

/// A run with no given end lasts at least and at most this many of the longest periods after the loads.
const PERIODS: [u32; 2] = [2, 40];
/// It ends when the vibration is below the first share of its size after the loads, or the second share of the peak.
const DECAYED: [f64; 2] = [0.4, 0.1];

/// Decides when no greater peak is to be expected.
struct Decay {
    period: f64,
    /// The end of the present period after the loads, and the number of those before it.
    next: f64,
    count: u32,
    /// Squares: the response's peak, and the greatest vibration in the first and in the present period.
    peak: f64,
    first: f64,
    present: f64,
    over: bool,
}

impl Decay {
    fn observe(&mut self, time: f64, coordinates: &[f64], motions: &[Motion]) {
        self.peak = self.peak.max(dot(coordinates, coordinates));
        if time > self.next - self.period {
            self.present = self.present.max(motions.iter().map(Motion::vibration).sum());
        }
        if time >= self.next {
            self.first = if self.count == 0 { self.present } else { self.first };
            let quiet = self.present <= (DECAYED[0].powi(2) * self.first).max(DECAYED[1].powi(2) * self.peak);
            (self.next, self.count, self.present) = (time + self.period, self.count + 1, 0.0);
            self.over |= self.count >= PERIODS[usize::from(!quiet)];
        }
    }
}

/// Feeds the coordinates of all `motions`, each followed by zeros for its steady loads. `observe` sees each sample.
pub fn run(
    motions: &mut [Motion],
    settings: &TimeSettings,
    control: &Control,
    feed: &mut Feed,
    mut observe: impl FnMut(&[Motion]),
) -> Result<()> {
    let period = motions.iter().map(|motion| motion.plate.period()).fold(0.0, f64::max);
    let load_end = motions.iter().map(|motion| motion.load_end()).fold(settings.min_end, f64::max);
    let mut decay =
        Decay { period, next: load_end + period, count: 0, peak: 0.0, first: 0.0, present: 0.0, over: false };
    let mut next_output = settings.step.map_or(0.0, |step| (settings.start / step + 1e-6).floor() + 1.0);
    let (end, mut required) = (settings.end.unwrap_or(f64::INFINITY), &settings.required_times[..]);
    let (mut now, mut output, mut coordinates, mut steps) = (settings.start, true, vec![], 0);
    let mut reach = |motions: &mut [Motion], time: f64| {
        for motion in motions {
            while motion.time < time {
                steps += 1;
                if steps > settings.max_steps {
                    let remedy = "shorten the load or analysis.duration";
                    return Err(Error::Input(format!("it needs over {} time steps; {remedy}", settings.max_steps)));
                }
                motion.step()?;
            }
        }
        control.poll()
    };
    loop {
        coordinates.clear();
        for motion in &*motions {
            motion.append_coordinates(now, &mut coordinates);
            coordinates.resize(coordinates.len() + motion.plate.steady_sizes.len(), 0.0);
        }
        feed(now, &coordinates, output)?;
        observe(motions);
        decay.observe(now, &coordinates, motions);
        if now >= end || (settings.end.is_none() && decay.over && output) {
            return Ok(());
        }
        let shortest = |motions: &[Motion]| motions.iter().map(|own| own.last_step).fold(f64::INFINITY, f64::min);
        let blur = 1e-9 * shortest(motions).min(1e-2) + 8.0 * f64::EPSILON * now.abs();
        reach(motions, now + blur)?;
        let natural = if let [only] = &*motions { only.time } else { now + shortest(motions) };
        required = &required[required.partition_point(|&time| time <= now + blur)..];
        let due = settings.step.map(|step| next_output * step).filter(|&time| time < end - blur).unwrap_or(end);
        let sample = required.first().map_or(natural, |time| time.min(natural));
        (now, output) = if due <= sample + blur { (due, true) } else { (sample, settings.step.is_none()) };
        next_output += f64::from(now == due);
        reach(motions, now)?;
    }
}
