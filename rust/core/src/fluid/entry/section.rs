//! The shape of half a section, and Wagner's condition for its wetted half-breadth.

use super::separation::CavityFlow;
use crate::control::{Error, Result};
use crate::quadrature::root;
use std::f64::consts::FRAC_2_PI;

/// The slope of 0.1 degrees. A flatter part is given this slope, because it would be wetted in no time.
const MIN_SLOPE: f64 = 1.745e-3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Theory {
    /// The linear outer solution. A plate's y is horizontal.
    Wagner,
    /// The modified Logvinovich model (Korobkin, 2004). A plate's y is the girth.
    Logvinovich,
}

/// A straight piece of the section, by its end nearest the keel.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Segment {
    pub y: f64,
    pub z: f64,
    pub slope: f64,
    pub girth: f64,
    /// The girth per unit of y.
    pub secant: f64,
}

#[derive(PartialEq)]
pub struct Section {
    /// Those from the chine outward are imaginary. The last has no end.
    pub(super) segments: Vec<Segment>,
    /// The half-breadth at which the water leaves the hull. It is infinite if the water never does.
    pub chine: f64,
    pub theory: Theory,
}

impl Section {
    /// The section is straight between its offsets. It continues past the last one, as far as the chine.
    pub fn new(y: &[f64], z: &[f64], chine: Option<f64>, theory: Theory) -> Result<Self> {
        let finite = y.iter().chain(z).chain(&chine).all(|value| value.is_finite());
        let ordered = y.len() > 1 && y.len() == z.len() && y[0] == 0.0 && y.is_sorted_by(|a, b| a < b);
        if !(finite && ordered && chine.is_none_or(|chine| chine > 0.0)) {
            return Err(Error::Input("the section's offsets must be finite, with y increasing from 0".into()));
        }
        let slope = |k: usize| ((z[k + 1] - z[k]) / (y[k + 1] - y[k])).max(MIN_SLOPE);
        let mut end = chine.unwrap_or(f64::INFINITY);
        let mut pieces: Vec<_> = (0..y.len() - 1).filter(|&k| y[k] < end).map(|k| (y[k], slope(k))).collect();
        if end.is_finite() {
            // The water leaves a round bilge where the bilge is steeper than the water's own surface would become.
            let attached = |&(_, slope): &(f64, f64)| slope.atan() < CavityFlow::new(slope.atan()).final_angle();
            if let Some(last) = pieces.iter().rposition(attached).filter(|last| last + 1 < pieces.len()) {
                end = pieces[last + 1].0;
                pieces.truncate(last + 1);
            }
            pieces.extend(CavityFlow::new(pieces[pieces.len() - 1].1.atan()).surface(end));
        }
        let mut segments: Vec<Segment> = vec![];
        for (y, slope) in pieces {
            let (z, girth) = segments.last().map_or((0.0, 0.0), |before| (before.height(y), before.girth_at(y)));
            let secant = if theory == Theory::Wagner { 1.0 } else { slope.hypot(1.0) };
            segments.push(Segment { y, z, slope, girth, secant });
        }
        Ok(Self { segments, chine: end, theory })
    }

    /// The segment that ends at or beyond the half-breadth `y`.
    pub(super) fn segment(&self, y: f64) -> &Segment {
        &self.segments[self.segments.partition_point(|segment| segment.y < y).max(1) - 1]
    }

    /// The distance from the keel, in a plate's coordinates, of the point at the half-breadth `y`.
    pub fn girth(&self, y: f64) -> f64 {
        self.segment(y).girth_at(y)
    }

    /// The inverse of `girth`.
    pub fn half_breadth(&self, girth: f64) -> f64 {
        let segment = &self.segments[self.segments.partition_point(|segment| segment.girth < girth).max(1) - 1];
        segment.y + (girth - segment.girth) / segment.secant
    }

    /// Sums `term(y)` times the change of slope at y, over the corners inside the half-breadth `wetted`.
    fn sum_over_corners(&self, wetted: f64, term: impl Fn(f64) -> f64) -> f64 {
        let inside = self.segments.windows(2).take_while(|pair| pair[1].y < wetted);
        inside.map(|pair| (pair[1].slope - pair[0].slope) * term(pair[1].y)).sum()
    }

    /// The depth of the keel at which a rigid section has this wetted half-breadth.
    pub fn depth(&self, wetted: f64) -> f64 {
        let term = |y: f64| ((wetted - y) * (wetted + y)).sqrt() - y * (y / wetted).acos();
        FRAC_2_PI * (self.segments[0].slope * wetted + self.sum_over_corners(wetted, term))
    }

    /// The derivative of `depth`: the speed of entry over the speed of the spray root.
    pub fn depth_slope(&self, wetted: f64) -> f64 {
        let term = |y: f64| ((wetted - y) * (wetted + y)).sqrt() / wetted;
        FRAC_2_PI * (self.segments[0].slope + self.sum_over_corners(wetted, term))
    }

    /// The inverse of `depth`. After the chine is wet, the result lies on the imaginary surface.
    pub fn wetted(&self, depth: f64) -> f64 {
        let mut high = depth.max(0.0) / (FRAC_2_PI * self.segments[0].slope);
        if self.segments.get(1).is_none_or(|second| high <= second.y) {
            return high;
        }
        let mut low = self.segments[1].y;
        high = 2.0 * low;
        while self.depth(high) < depth {
            (low, high) = (high, 2.0 * high);
        }
        root(|wetted| self.depth(wetted) - depth, low, high, 1e-13 * high)
    }

    /// The area of the whole section below the calm water's surface. Above the chine the sides are vertical.
    pub(super) fn immersed_area(&self, depth: f64) -> f64 {
        let ends = self.segments.iter().skip(1).map(|next| next.y).chain([f64::INFINITY]);
        let immersed = self.segments.iter().zip(ends).take_while(|(own, _)| own.y < self.chine && own.z < depth);
        let area = |(own, end): (&Segment, f64)| {
            let width = (end - own.y).min((depth - own.z) / own.slope);
            width * (2.0 * (depth - own.z) - own.slope * width)
        };
        immersed.map(area).sum()
    }
}

impl Segment {
    pub fn height(&self, y: f64) -> f64 {
        self.z + self.slope * (y - self.y)
    }

    pub fn girth_at(&self, y: f64) -> f64 {
        self.girth + self.secant * (y - self.y)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::quadrature::even;

    #[test]
    fn a_parabola_is_wetted_over_root_two_times_its_waterline() {
        let y = even(0.0, 1.0, 400);
        let z: Vec<f64> = y.iter().map(|y| 0.3 * y * y).collect();
        let section = Section::new(&y, &z, Some(1.0), Theory::Logvinovich).unwrap();
        let wetted = section.wetted(0.3 * 0.25);
        assert!((wetted / (0.5 * 2f64.sqrt()) - 1.0).abs() < 1e-4);
        assert!((section.depth_slope(wetted) / (0.3 * wetted) - 1.0).abs() < 1e-3);
        assert!((section.immersed_area(0.075) / (4.0 / 3.0 * 0.5 * 0.075) - 1.0).abs() < 1e-4);
        assert!((section.half_breadth(section.girth(0.777)) - 0.777).abs() < 1e-12);
    }

    #[test]
    fn the_water_leaves_a_circle_at_about_65_degrees() {
        let angles = even(0.0, 89f64.to_radians(), 89);
        let (y, z): (Vec<f64>, Vec<f64>) = angles.iter().map(|angle| (angle.sin(), 1.0 - angle.cos())).unzip();
        let section = Section::new(&y, &z, Some(y[89]), Theory::Logvinovich).unwrap();
        assert!((64.0..67.0).contains(&section.chine.asin().to_degrees()));
    }
}
