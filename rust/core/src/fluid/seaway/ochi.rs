//! How often a point re-enters the water, and how fast (Ochi, 1964).
//!
//! A point at depth d re-enters faster than v at the rate √(m₂/m₀) / 2π × exp(-d²/2m₀ - v²/2m₂). Such slams are taken
//! to be independent, so the probability of at least one is 1 - exp(-N), where N is their expected number.

use super::RelativeMotion;
use crate::control::{Control, Result};
use std::f64::consts::TAU;

pub struct Sea {
    pub height: f64,
    /// Its share of the time.
    pub share: f64,
    /// Its index among the shapes.
    pub shape: usize,
}

pub struct Exposure {
    pub seas: Vec<Sea>,
    /// The time at sea, which is shared equally among the headings.
    pub duration: f64,
    /// The stay in one sea state.
    pub storm: f64,
    /// The accepted probability.
    pub risk: f64,
}

#[derive(Clone, Copy)]
pub struct Point {
    pub x: f64,
    /// The depth below the still water. It is negative above it, where the same rate holds.
    pub depth: f64,
}

/// The statistics of one point. All but the last are by speed, heading and sea.
#[derive(Default)]
pub struct Slams {
    /// The root mean square of the relative motion.
    pub motion: Vec<f64>,
    /// The root mean square of the relative velocity.
    pub velocity: Vec<f64>,
    /// Re-entries a second.
    pub rate: Vec<f64>,
    /// The velocity that is exceeded with the accepted probability in one storm.
    pub storm_velocity: Vec<f64>,
    /// For each speed, the velocity that is exceeded with the accepted probability in the whole duration.
    pub design_velocity: Vec<f64>,
}

/// The velocity beyond which one slam is expected, or 0 if fewer than one is expected at all.
///
/// Each term is the logarithm of an expected number of slams, and 2m₂.
fn velocity_exceeded_once(terms: &mut Vec<(f64, f64)>) -> f64 {
    // The logarithm of the sum is convex in v², so Newton's method rises to the root from the greatest single term's.
    let mut squared = terms.iter().map(|(count, scale)| count * scale).fold(0.0, f64::max);
    terms.retain(|(count, scale)| count - squared / scale > -30.0);
    for _ in 0..100 {
        let (sum, fall) = terms.iter().fold((0.0, 0.0), |(sum, fall), (count, scale)| {
            let term = (count - squared / scale).exp();
            (sum + term, fall + term / scale)
        });
        if sum <= 1.0 + 1e-10 {
            break;
        }
        squared += sum.ln() * sum / fall;
    }
    squared.sqrt()
}

fn slams_at(relative: &RelativeMotion, exposure: &Exposure, point: Point) -> Slams {
    let (mut found, mut terms) = (Slams::default(), Vec::new());
    let accepted = -(-exposure.risk).ln_1p();
    let in_storm = (exposure.storm / accepted).ln();
    let each_heading = exposure.duration / relative.headings() as f64 / accepted;
    let in_duration: Vec<f64> = exposure.seas.iter().map(|sea| (each_heading * sea.share).ln()).collect();
    for at_speed in relative.variances(point.x).chunks(relative.headings() * relative.shapes()) {
        terms.clear();
        for at_heading in at_speed.chunks(relative.shapes()) {
            // The smallest number stands in for zero, so that a point that does not move gives no NaN.
            let unit = at_heading.iter().map(|variances| variances.map(|m| m.max(1e-200).sqrt()));
            let unit: Vec<_> =
                unit.map(|[motion, velocity]| (motion, velocity, (velocity / motion / TAU).ln())).collect();
            for (sea, in_duration) in exposure.seas.iter().zip(&in_duration) {
                let (motion, velocity, crossings) = unit[sea.shape];
                let (motion, velocity) = (sea.height * motion, sea.height * velocity);
                let (rate, scale) = (crossings - (point.depth / motion).powi(2) / 2.0, 2.0 * velocity * velocity);
                found.motion.push(motion);
                found.velocity.push(velocity);
                found.rate.push(rate.exp());
                found.storm_velocity.push((scale * (rate + in_storm).max(0.0)).sqrt());
                terms.push((rate + in_duration, scale));
            }
        }
        found.design_velocity.push(velocity_exceeded_once(&mut terms));
    }
    found
}

/// The statistics of every point, one after another. Without `each_sea`, only the design velocities are kept.
pub fn slams(
    relative: &RelativeMotion,
    exposure: &Exposure,
    points: &[Point],
    each_sea: bool,
    control: &Control,
) -> Result<Slams> {
    let rows = relative.speeds() * relative.headings() * exposure.seas.len();
    let workers = control.workers(points.len().min(points.len() * rows / 20_000));
    let column = || Vec::with_capacity(if each_sea { points.len() * rows } else { 0 });
    let mut all =
        Slams { motion: column(), velocity: column(), rate: column(), storm_velocity: column(), ..Slams::default() };
    for some in points.to_vec().chunks_mut(4 * workers.count()) {
        control.poll()?;
        for found in workers.map(some, |point| slams_at(relative, exposure, *point)) {
            all.design_velocity.extend(found.design_velocity);
            if each_sea {
                all.motion.extend(found.motion);
                all.velocity.extend(found.velocity);
                all.rate.extend(found.rate);
                all.storm_velocity.extend(found.storm_velocity);
            }
        }
    }
    Ok(all)
}

/// The number of slams faster than `threshold`, from each condition's rate, rms velocity and time.
pub fn expected_slams(rate: &[f64], velocity: &[f64], time: &[f64], threshold: f64) -> f64 {
    let conditions = rate.iter().zip(velocity).zip(time).filter(|((rate, _), _)| **rate > 0.0);
    conditions
        .fold(0.0, |sum, ((rate, velocity), time)| sum + time * rate * (-(threshold / velocity).powi(2) / 2.0).exp())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_slam_is_expected_beyond_the_velocity_that_is_found() {
        let (counts, rms) = ([3e6, 40.0, 1e-3, 0.0], [0.7, 2.0, 9.0, 1.0]);
        let mut terms = counts.iter().zip(rms).map(|(count, rms)| (f64::ln(*count), 2.0 * rms * rms)).collect();
        let velocity = velocity_exceeded_once(&mut terms);
        assert!((expected_slams(&counts, &rms, &[1.0; 4], velocity) - 1.0).abs() < 1e-9);
        assert_eq!(expected_slams(&counts, &rms, &[1.0; 4], f64::INFINITY), 0.0);
    }

    #[test]
    fn rare_slams_have_a_design_velocity_only_if_their_sum_is_enough() {
        let term = (0.6f64.ln(), 2.0);
        assert_eq!(velocity_exceeded_once(&mut vec![term]), 0.0);
        assert!((velocity_exceeded_once(&mut vec![term; 2]) - (2.0 * 1.2f64.ln()).sqrt()).abs() < 1e-9);
    }
}
