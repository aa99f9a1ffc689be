//! The pressure on a rigid section at one wetted half-breadth, and a rule that integrates it.

use super::section::{Section, Segment, Theory};
use crate::quadrature::Rule;
use std::f64::consts::FRAC_PI_2;

/// Wagner's pressure is infinite at the spray root. At a point, it is cut off at this multiple of that at the keel.
const WAGNER_CUT_OFF: f64 = 100.0;

/// A point of a rule over the half-breadth.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub y: f64,
    /// √(c² − y²), where c is the wetted half-breadth.
    pub root: f64,
    pub weight: f64,
}

/// Calls `visit` for each point of a rule from `ends[0]` to `ends[1]`, which must not pass `wetted`.
///
/// The rule is in the angle θ of y = c cos θ, which removes the singularity at the spray root. Its cells end at
/// the ascending `breaks`, and double in size from the angle `finest`. `unit` is a Gauss rule on [0, 1].
pub(super) fn for_each_point(
    wetted: f64,
    ends: [f64; 2],
    breaks: &[f64],
    finest: f64,
    unit: &Rule,
    mut visit: impl FnMut(Point),
) {
    let angle = |y: f64| (y / wetted).min(1.0).acos();
    let inner = breaks.iter().rev().filter(|&&y| ends[0] < y && y < ends[1]);
    let (mut from, mut graded) = (angle(ends[1]), finest.clamp(1e-6, FRAC_PI_2));
    for limit in inner.chain([&ends[0]]).map(|&y| angle(y)) {
        while from < limit {
            while graded <= from {
                graded *= 2.0;
            }
            let to = graded.min(limit);
            for &(share, weight) in unit {
                let (sin, cos) = (from + share * (to - from)).sin_cos();
                visit(Point { y: wetted * cos, root: wetted * sin, weight: wetted * sin * weight * (to - from) });
            }
            from = to;
        }
    }
}

/// The pressure is ρ (V² `velocity_term` + dV/dt `acceleration_term`).
pub(super) struct Pressure<'a> {
    section: &'a Section,
    wetted: f64,
    /// The speed of the spray root over the speed of entry.
    pub spreading: f64,
    /// The peak of the solution at the spray root, which bounds the velocity term.
    peak: f64,
    /// The depth of the keel, up to that at which the chine is wet.
    depth: f64,
}

impl<'a> Pressure<'a> {
    pub fn new(section: &'a Section, wetted: f64) -> Self {
        let (spreading, attached) = (section.depth_slope(wetted).recip(), wetted.min(section.chine));
        let fastest = if wetted > attached { spreading.max(section.depth_slope(attached).recip()) } else { spreading };
        Self { section, wetted, spreading, peak: fastest * fastest / 2.0, depth: section.depth(attached) }
    }

    /// The wetted half-breadth of the real hull.
    pub fn attached(&self) -> f64 {
        self.wetted.min(self.section.chine)
    }

    /// `root` is √(c² − y²), and `segment` is the one that holds y.
    pub fn velocity_term(&self, y: f64, root: f64, segment: &Segment) -> f64 {
        let linear = self.spreading * self.wetted / root;
        match self.section.theory {
            Theory::Wagner => linear,
            Theory::Logvinovich => {
                let tangential = (y / root).powi(2) / (1.0 + segment.slope.powi(2));
                (linear - (1.0 + tangential) / 2.0).clamp(0.0, self.peak)
            }
        }
    }

    pub fn acceleration_term(&self, y: f64, segment: &Segment) -> f64 {
        let potential = ((self.attached() - y) * (self.attached() + y)).max(0.0).sqrt();
        match self.section.theory {
            Theory::Wagner => potential,
            Theory::Logvinovich => (potential + segment.height(y) - self.depth).max(0.0),
        }
    }

    /// Returns both terms at the half-breadth `y`. They are finite.
    pub fn at(&self, y: f64) -> [f64; 2] {
        if y >= self.wetted || y > self.section.chine {
            return [0.0; 2];
        }
        let (segment, root) = (self.section.segment(y), ((self.wetted - y) * (self.wetted + y)).sqrt());
        let least = if self.section.theory == Theory::Wagner { self.wetted / WAGNER_CUT_OFF } else { 0.0 };
        [self.velocity_term(y, root.max(least), segment), self.acceleration_term(y, segment)]
    }

    /// Calls `visit` with each point of a rule over the wetted hull between two half-breadths, its segment and both
    /// terms there. The rule's cells end at the ascending `breaks`.
    pub fn integrate(
        &self,
        ends: [f64; 2],
        breaks: &[f64],
        unit: &Rule,
        mut visit: impl FnMut(Point, &Segment, [f64; 2]),
    ) {
        let ends = [ends[0], ends[1].min(self.attached())];
        if ends[0] >= ends[1] {
            return;
        }
        // A cell ends where Logvinovich's pressure falls to zero, just behind the spray root.
        let cos_squared = (1.0 + self.section.segment(self.attached()).slope.powi(2)).recip();
        let radical = (self.spreading.powi(2) - cos_squared * (1.0 - cos_squared)).max(0.0).sqrt();
        let finest = (cos_squared / (self.spreading + radical)).min(1.0).asin();
        for_each_point(self.wetted, ends, breaks, finest, unit, |point| {
            let segment = self.section.segment(point.y);
            let terms = [self.velocity_term(point.y, point.root, segment), self.acceleration_term(point.y, segment)];
            visit(point, segment, terms);
        });
    }

    /// Returns both terms of the vertical force on the whole section, per unit length and density.
    pub fn force(&self, unit: &Rule) -> [f64; 2] {
        let mut sums = [0.0; 2];
        self.integrate([0.0, f64::INFINITY], &self.section.corners(), unit, |point, _, terms| {
            (0..2).for_each(|k| sums[k] += 2.0 * point.weight * terms[k]);
        });
        sums
    }
}

impl Section {
    /// The half-breadths at which the slope of the real hull changes by enough to need a break in a rule.
    pub(super) fn corners(&self) -> Vec<f64> {
        let sharp = |pair: &&[Segment]| {
            pair[1].y < self.chine && (pair[1].slope - pair[0].slope).abs() > 0.02 * (1.0 + pair[0].slope.powi(2))
        };
        self.segments.windows(2).filter(sharp).map(|pair| pair[1].y).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fluid::entry::Entry;
    use crate::quadrature::gauss;
    use std::f64::consts::PI;

    #[test]
    fn wagners_force_is_the_rate_of_change_of_momentum() {
        let entry = Entry::wedge(15.0, None, Theory::Wagner);
        let pressure = Pressure::new(&entry.section, 0.7);
        let [force, added_mass] = pressure.force(&gauss(6, 0.0, 1.0));
        assert!((force / (PI * 0.7 * pressure.spreading) - 1.0).abs() < 1e-9);
        assert!((added_mass / (PI * 0.49 / 2.0) - 1.0).abs() < 1e-9);
    }

    /// Bobyleff's drag coefficient of a wedge with a half angle of 45 degrees is 0.637.
    #[test]
    fn long_after_the_chine_is_wet_the_force_is_the_drag_of_the_cavity_flow() {
        let entry = Entry::wedge(45.0, Some(0.5), Theory::Logvinovich);
        let [force, _] = Pressure::new(&entry.section, 500.0).force(&gauss(6, 0.0, 1.0));
        assert!((force / 0.5 - 0.637).abs() < 1e-3);
    }
}
