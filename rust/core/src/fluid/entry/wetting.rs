//! The wetted half-breadth of a section whose plate deflects, and the impulse of the water on that plate.
//!
//! Vectors here have an entry for each function across the ship. Deflections are means along the plate, and impulses
//! are per unit length.

use super::projection::{Node, Projection};
use super::{Entry, GRAVITY};
use crate::control::{Error, Result};
use crate::linalg::dot;
use crate::quadrature::root;
use std::sync::Arc;

#[derive(Clone)]
pub struct Wetting {
    entry: Entry,
    projection: Arc<Projection>,
    /// The share of the water's reaction to the plate that the section takes, with its mirror image.
    share: f64,
    pub time: f64,
    depth: f64,
    pub velocity: f64,
    /// After the chine is wet, this half-breadth lies on the imaginary surface beyond the chine.
    wetted: f64,
    /// The last node that the spray root has passed.
    node: usize,
    /// What the deflection added to Wagner's condition when the spray root left the hull.
    rise_at_chine: f64,
    /// The momentum of a falling body and its water, per unit length.
    momentum: f64,
    /// The potential and the impulse of `Projection` at the present half-breadth.
    potential: Vec<f64>,
    steady_impulse: Vec<f64>,
    /// The part of the impulse, per unit density, that is not the velocity times the potential.
    remainder: Vec<f64>,
    /// The distance from the keel at which the deflection first cancelled the deadrise.
    pub trapped_air: Option<f64>,
}

impl Wetting {
    /// `length` is that of the plate.
    pub fn new(entry: &Entry, projection: Arc<Projection>, length: f64) -> Self {
        let (strip, zeros) = (&projection.strip, vec![0.0; projection.strip.size() + 1]);
        // The flow of a short plate spreads past its ends, so its reaction acts on a longer piece of the body.
        let share = strip.copies() * length / (length + 2.0 * strip.breadth());
        Self {
            entry: entry.clone(),
            share,
            time: entry.start,
            depth: 0.0,
            velocity: entry.velocity,
            wetted: 0.0,
            node: 0,
            rise_at_chine: 0.0,
            momentum: entry.mass.unwrap_or(0.0) * entry.velocity,
            potential: zeros.clone(),
            steady_impulse: zeros.clone(),
            remainder: zeros,
            trapped_air: None,
            projection,
        }
    }

    /// The wetted half-breadth of the real hull.
    pub fn half_breadth(&self) -> f64 {
        self.wetted.min(self.entry.section.chine)
    }

    /// The same in the plate's coordinates.
    pub fn girth(&self) -> f64 {
        self.entry.section.girth(self.half_breadth())
    }

    /// The time in which the spray root of a rigid section would cross the table's present interval.
    pub fn interval_time(&self) -> f64 {
        let (a, b) = (&self.projection.nodes[self.node], &self.projection.nodes[self.node + 1]);
        // Gravity takes a slow body through the interval sooner than its speed does.
        let gain = self.entry.mass.map_or(0.0, |_| GRAVITY * (b.depth - a.depth) / 2.0);
        (b.depth - a.depth) / (self.velocity.powi(2) + gain).sqrt()
    }

    /// Moves the spray root outward until Wagner's condition holds. The water never withdraws.
    fn spread(&mut self, deflection: &[f64]) {
        let (nodes, section) = (&self.projection.nodes, &*self.entry.section);
        loop {
            let (a, b) = (&nodes[self.node], &nodes[self.node + 1]);
            let rise = |node: &Node| dot(&node.rise, deflection);
            let [from, to] = if a.wetted < section.chine { [rise(a), rise(b)] } else { [self.rise_at_chine; 2] };
            let excess = |wetted: f64| {
                section.depth(wetted) + from + (to - from) * (wetted - a.wetted) / (b.wetted - a.wetted) - self.depth
            };
            if excess(self.wetted) >= 0.0 {
                return;
            }
            if b.depth + to > self.depth {
                self.wetted = root(excess, self.wetted, b.wetted, 1e-7 * (b.wetted - a.wetted)).max(self.wetted);
                return;
            }
            if self.node + 2 == nodes.len() {
                self.wetted = section.wetted(self.depth - to).max(self.wetted);
                return;
            }
            if b.depth + to <= a.depth + from {
                self.trapped_air.get_or_insert(section.girth(a.wetted));
            }
            (self.node, self.wetted, self.rise_at_chine) = (self.node + 1, b.wetted, to);
        }
    }

    /// The mass of a falling body and its water, per unit length.
    fn inertia(&self) -> Option<f64> {
        Some(self.entry.mass? + self.entry.density * self.potential[self.potential.len() - 1])
    }

    /// Goes on to a later time, given the deflection and its rate that are predicted for that time.
    pub fn advance(&mut self, time: f64, deflection: &[f64], rate: &[f64]) {
        let (step, before, whole) = (time - self.time, self.velocity, deflection.len());
        if step <= 0.0 {
            return;
        }
        self.time = time;
        self.depth += step * before;
        self.spread(deflection);
        let excess = |own: &Self, k: usize| own.steady_impulse[k] - own.potential[k];
        let old: Vec<f64> = (0..=whole).map(|k| excess(self, k)).collect();
        self.projection.at(self.node, self.wetted, &mut self.potential, &mut self.steady_impulse);
        if let Some((mass, inertia)) = self.entry.mass.zip(self.inertia()) {
            let Entry { density, section, .. } = &self.entry;
            // The remainder of the force is taken at the mean of the old and the new velocity.
            let drag = density * (excess(self, whole) - old[whole]) / 2.0;
            let reaction = self.share * density * dot(rate, &self.potential);
            self.momentum += step * GRAVITY * (mass - density * section.immersed_area(self.depth)) - drag * before;
            self.velocity = (self.momentum + reaction) / (inertia + drag);
            self.momentum -= drag * self.velocity;
            self.depth += step * (self.velocity - before) / 2.0;
        }
        for (k, old) in old.into_iter().enumerate() {
            self.remainder[k] += (before + self.velocity) / 2.0 * (excess(self, k) - old);
        }
    }

    /// Writes the integral of the water's force so far, without the part that depends on the plate's present velocity.
    pub fn impulse(&self, into: &mut [f64]) {
        let velocity = self.inertia().map_or(self.velocity, |inertia| self.momentum / inertia);
        for ((into, potential), remainder) in into.iter_mut().zip(&self.potential).zip(&self.remainder) {
            *into = self.entry.density * (velocity * potential + remainder);
        }
    }

    /// A falling body gives way to the plate's reaction. This lowers the added mass per unit length by the returned
    /// factor times the outer product of the returned vector with itself.
    pub fn recoil(&self) -> Option<(f64, &[f64])> {
        let factor = self.share * self.entry.density.powi(2) / self.inertia()?;
        Some((factor, &self.potential[..self.potential.len() - 1]))
    }

    /// The kinetic energy of the body and its water while the plate is at rest, and the power of its weight in water.
    /// Both are for the length of the body that takes the reaction to a unit length of the plate.
    #[cfg(test)]
    pub fn energy_and_power(&self) -> (f64, f64) {
        let weight =
            GRAVITY * (self.entry.mass.unwrap() - self.entry.density * self.entry.section.immersed_area(self.depth));
        (self.momentum.powi(2) / (2.0 * self.inertia().unwrap() * self.share), weight * self.velocity / self.share)
    }

    /// Refuses a body so light that its recoil takes nearly all of the plate's inertia. `left` is the share that stays.
    pub fn check_recoil(left: f64) -> Result<()> {
        let remedy = "give the mass of the whole section per metre of length, in kg";
        if left > 0.02 { Ok(()) } else { Err(Error::Input(format!("the falling body's mass is too small; {remedy}"))) }
    }
}
