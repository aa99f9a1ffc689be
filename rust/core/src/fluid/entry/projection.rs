//! The rigid section's flow, integrated against a plate's functions across the ship, by wetted half-breadth.
//!
//! Nothing here depends on the speed.

use super::pressure::Pressure;
use super::section::Section;
use super::strip::Strip;
use super::{Entry, GRAVITY};
use crate::control::{Control, Result};
use crate::linalg::add_scaled;
use crate::quadrature::gauss;
use std::f64::consts::PI;
use std::sync::Arc;

/// Nodes for each function across the plate.
const DENSITY: f64 = 6.0;
/// The growth of the nodes' spacing with their distance from the plate, or from the chine.
const GROWTH: f64 = 0.05;
/// The table ends at this multiple of the plate's greatest distance from the keel, or of the chine's.
const REACH: f64 = 1e3;

/// The integrals at one wetted half-breadth, per unit density.
///
/// `potential`, `rate` and `impulse` have an entry for each function, and a last one for the whole section.
pub(super) struct Node {
    pub wetted: f64,
    pub depth: f64,
    /// What a unit of each function adds to the depth in Wagner's condition.
    pub rise: Vec<f64>,
    /// The force per unit acceleration of the body.
    pub potential: Vec<f64>,
    /// The derivative of `impulse` with respect to the wetted half-breadth.
    pub rate: Vec<f64>,
    /// The force's integral over time at constant speed, per unit of that speed.
    pub impulse: Vec<f64>,
}

pub struct Projection {
    pub section: Arc<Section>,
    pub strip: Arc<Strip>,
    pub(super) nodes: Vec<Node>,
}

/// The wetted half-breadths of the nodes. The chine is one of them.
fn half_breadths(section: &Section, strip: &Strip) -> Vec<f64> {
    let far = strip.reach()[1];
    let last = if section.chine.is_finite() { section.girth(section.chine) } else { REACH * far };
    let mut nodes: Vec<f64> = strip.grid(0.0, last, DENSITY, GROWTH).iter().map(|&s| section.half_breadth(s)).collect();
    if section.chine.is_finite() {
        nodes.pop();
        let mut beyond = 0.0;
        while beyond < REACH {
            nodes.push(section.chine * (1.0 + beyond));
            beyond += 1e-3 + beyond * if beyond < 2.0 { GROWTH } else { 10.0 * GROWTH };
        }
    }
    nodes
}

impl Projection {
    pub fn new(section: Arc<Section>, strip: Arc<Strip>, control: &Control) -> Result<Self> {
        let (size, unit, corners) = (strip.size(), gauss(8, 0.0, 1.0), section.corners());
        let breaks = strip.sides.iter().map(|side| {
            let mut breaks: Vec<f64> = side.breaks.iter().map(|&girth| section.half_breadth(girth)).collect();
            breaks.extend(&corners);
            breaks.sort_by(f64::total_cmp);
            breaks
        });
        let breaks: Vec<_> = breaks.collect();
        let mut nodes: Vec<Node> = vec![];
        for wetted in half_breadths(&section, &strip) {
            control.poll()?;
            let pressure = Pressure::new(&section, wetted);
            let (mut rise, mut potential, mut rate) = (vec![0.0; size], vec![0.0; size + 1], vec![0.0; size + 1]);
            for (side, breaks) in strip.sides.iter().zip(&breaks) {
                let ends = side.ends().map(|girth| section.half_breadth(girth));
                pressure.integrate(ends, breaks, &unit, |point, segment, [velocity, acceleration]| {
                    let (row, girth) = (strip.row(side, segment.girth_at(point.y)), point.weight * segment.secant);
                    add_scaled(&mut rise[row.first..], strip.copies() / PI * girth / point.root, &row.values);
                    add_scaled(&mut potential[row.first..], girth * acceleration, &row.values);
                    add_scaled(&mut rate[row.first..], girth * velocity / pressure.spreading, &row.values);
                });
            }
            let [force, added_mass] = pressure.force(&unit);
            (potential[size], rate[size]) = (added_mass, force / pressure.spreading);
            let mut impulse = nodes.last().map_or(vec![0.0; size + 1], |before| before.impulse.clone());
            if let Some(before) = nodes.last() {
                for rate in [&before.rate, &rate] {
                    add_scaled(&mut impulse, (wetted - before.wetted) / 2.0, rate);
                }
            }
            nodes.push(Node { wetted, depth: section.depth(wetted), rise, potential, rate, impulse });
        }
        Ok(Self { section, strip, nodes })
    }

    /// Writes the potential and the impulse at a wetted half-breadth that lies at or beyond the node `first`.
    pub(super) fn at(&self, first: usize, wetted: f64, potential: &mut [f64], impulse: &mut [f64]) {
        let (a, b) = (&self.nodes[first], &self.nodes[first + 1]);
        let (width, past) = (b.wetted - a.wetted, wetted - a.wetted);
        let share = (past / width).min(1.0);
        // Beyond the last node the rate is constant.
        let of_first = width * share * (1.0 - share / 2.0);
        for k in 0..potential.len() {
            potential[k] = a.potential[k] + share * (b.potential[k] - a.potential[k]);
            impulse[k] = a.impulse[k] + of_first * a.rate[k] + (past - of_first) * b.rate[k];
        }
    }

    /// A bound on the speed of a rigid section's spray root, from where it reaches the plate.
    pub fn fastest_spreading(&self, entry: &Entry) -> f64 {
        let [near, far] = self.strip.reach().map(|girth| self.section.half_breadth(girth));
        let gain = entry.mass.map_or(0.0, |_| 2.0 * GRAVITY * self.section.depth(2.0 * far));
        let later = self.nodes.windows(2).filter(|pair| pair[1].wetted > near.min(self.section.chine / 2.0));
        let spreading = later.map(|pair| (pair[1].wetted - pair[0].wetted) / (pair[1].depth - pair[0].depth));
        (entry.velocity.powi(2) + gain).sqrt() * spreading.fold(0.0, f64::max)
    }

    /// The number of values that the table holds.
    pub fn values(&self) -> usize {
        4 * self.nodes.len() * self.strip.size()
    }
}
