//! Divides a load's history into times at which the panel moves, and states through which it passes slowly.

use crate::control::{Control, Result};
use crate::plastic::loading::{Stage, difference};
use crate::plastic::{CellPressures, largest};

/// The panel is followed for this many periods after the last quick change of its load.
const RINGING: f64 = 1.5;
/// Two times of motion are joined if fewer periods than this lie between them.
const GAP: f64 = 12.0;
/// A change is quick if it is this share of a cell's pressure within one period.
const QUICK: f64 = 0.05;
/// A pressure below this share of the cell's greatest adds nothing to the dent.
const LOW: f64 = 0.25;

pub struct Schedule {
    pub stages: Vec<Stage>,
    /// The shortest time in which a pressure would rise to its greatest value.
    pub rise_time: f64,
    /// The greatest pressure over the greatest mean of a quarter period. It is above 1 for a short blow.
    pub sharpness: f64,
}

/// Returns times a quarter period apart, except where every pressure runs straight.
fn scanned_times(loading: &CellPressures, period: f64, control: &Control) -> Result<Vec<f64>> {
    let Some((start, end)) = loading.span() else { return Ok(Vec::new()) };
    let mut times = vec![start - period / 4.0];
    while let Some(&time) = times.last().filter(|&&time| time < end + period) {
        control.poll()?;
        let straight = loading.straight_until(time - period).min(end) - period;
        // A clock that is too large for the step must still advance.
        times.push(if straight - time > GAP * period { straight } else { (time + period / 4.0).max(time.next_up()) });
    }
    Ok(times)
}

/// Adds the states of rest on the way through `times`: each turning point, and each notable change.
fn add_slow_stages(loading: &CellPressures, times: &[f64], period: f64, stages: &mut Vec<Stage>) {
    let (peak, mut noted, mut now) = (loading.peak(), Vec::new(), Vec::new());
    let mut farthest = (0.0, Vec::new());
    for &time in times {
        loading.around(time, period / 4.0, &mut now);
        if noted.is_empty() {
            noted.clone_from(&now);
        }
        let distance = difference(&now, &noted);
        if distance >= farthest.0 {
            farthest = (distance, now.clone());
        }
        let has_turned = distance < farthest.0 - 0.02 * peak && largest(farthest.1.iter().copied()) > LOW * peak;
        if has_turned || farthest.0 > 0.15 * peak {
            noted = farthest.1;
            stages.push(Stage::Rest(noted.clone()));
            farthest = (difference(&now, &noted), now.clone());
        }
    }
    if farthest.0 > 0.0 {
        stages.push(Stage::Rest(farthest.1));
    }
}

impl Schedule {
    pub fn steady(loading: &CellPressures) -> Self {
        Self { stages: vec![Stage::Rest(loading.steady())], rise_time: f64::INFINITY, sharpness: 1.0 }
    }

    /// `period` is the panel's lowest. It moves between the times `entry` whatever the pressures do.
    pub fn new(loading: &CellPressures, period: f64, entry: Option<(f64, f64)>, control: &Control) -> Result<Self> {
        let (times, window) = (scanned_times(loading, period, control)?, period / 4.0);
        let (mut scales, mut now, mut before) = (vec![0.0f64; loading.cells.len()], Vec::new(), Vec::new());
        for &time in &times {
            control.poll()?;
            loading.around(time, window, &mut now);
            scales.iter_mut().zip(&now).for_each(|(scale, pressure)| *scale = scale.max(pressure.abs()));
        }
        let greatest = largest(scales.iter().copied()).max(f64::MIN_POSITIVE);
        scales.iter_mut().for_each(|scale| *scale = scale.max(0.05 * greatest));

        let mut schedule = Self::steady(loading);
        let (mut motions, mut quick_since) =
            (Vec::from_iter(entry.map(|(from, to)| (from, to + RINGING * period))), None);
        for &time in &times {
            control.poll()?;
            loading.around(time - window, window, &mut before);
            loading.around(time, window, &mut now);
            let pairs = || now.iter().zip(&before).zip(&scales);
            let rate = largest(pairs().map(|((now, before), scale)| (now - before) / scale)) / window;
            if rate * period < QUICK {
                quick_since = None;
                continue;
            }
            let since: f64 = *quick_since.get_or_insert(time);
            if pairs().any(|((now, before), scale)| now.abs().max(before.abs()) > LOW * scale) {
                motions.push(((since - 2.0 * window).max(time - GAP * period), time + RINGING * period));
                schedule.rise_time = schedule.rise_time.min(rate.recip());
                schedule.sharpness = loading.peak() / greatest;
            }
        }
        motions.sort_by(|a, b| a.0.total_cmp(&b.0));
        motions.dedup_by(|next, last| {
            let joins = next.0 <= last.1 + GAP * period;
            last.1 = if joins { last.1.max(next.1) } else { last.1 };
            joins
        });
        let mut passed = 0;
        for (from, to) in motions {
            let reached = times.partition_point(|&time| time < from).max(passed);
            add_slow_stages(loading, &times[passed..reached], period, &mut schedule.stages);
            schedule.stages.push(Stage::Motion(from, to));
            passed = times.partition_point(|&time| time < to);
        }
        add_slow_stages(loading, &times[passed..], period, &mut schedule.stages);
        Ok(schedule)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plastic::PressureHistory;

    fn stages(times: &[f64], pressures: &[f64]) -> Vec<Stage> {
        let history = PressureHistory { times: times.into(), pressures: pressures.into() };
        let loading = CellPressures::new([vec![0.0, 1.0], vec![0.0, 1.0]], vec![history]).unwrap();
        Schedule::new(&loading, 0.01, None, &Control::default()).unwrap().stages
    }

    #[test]
    fn a_slow_pulse_is_static_and_reaches_its_peak() {
        let level = |stage: &Stage| if let Stage::Rest(pressures) = stage { pressures[0] } else { f64::INFINITY };
        assert!((largest(stages(&[0.0, 50.0, 90.0], &[0.0, 1.0, 0.0]).iter().map(level)) - 1.0).abs() < 1e-3);
    }

    #[test]
    fn two_blows_an_hour_apart_are_two_short_motions() {
        let found = stages(&[0.0, 1e-4, 2e-4, 3600.0, 3600.001, 3600.002], &[0.0, 9.0, 0.0, 0.0, 1.0, 0.0]);
        let lengths: Vec<_> =
            found.iter().filter_map(|stage| if let Stage::Motion(a, b) = stage { Some(b - a) } else { None }).collect();
        assert!(lengths.len() == 2 && lengths.iter().all(|&length| 0.015 < length && length < 0.03));
    }
}
