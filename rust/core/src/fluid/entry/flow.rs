//! The water's reaction to a plate with any product basis, for a solver that steps the plate's momentum.

use super::{Entry, Projection, RigidEntry, Strip, StripMass, Wetting};
use crate::basis::Basis;
use crate::control::{Control, Result};
use crate::fluid::Spectrum;
use crate::linalg::{add_scaled, dot};
use crate::quadrature::composite;
use faer::Mat;
use std::sync::Arc;

/// The plate obeys d/dt (M v + `add_momentum`(v) − `impulse`) + internal forces = other loads.
///
/// The function `i` along the ship times the function `j` across it has the index `i * across.size() + j`. The
/// deflection is positive into the hull.
#[derive(Clone)]
pub struct EntryFlow {
    mass: Arc<StripMass>,
    /// The factors across the ship of the present added mass.
    across: Vec<Mat<f64>>,
    /// The integral of each function along the ship.
    integrals: Vec<f64>,
    length: f64,
    wetting: Wetting,
    impulse: Vec<f64>,
    span: (f64, f64),
}

/// The integral of each function of a basis.
pub fn integrals(basis: &dyn Basis) -> Vec<f64> {
    let mut sums = vec![0.0; basis.size()];
    for (x, weight) in composite(10, basis.breaks()) {
        let row = basis.row(x, 0);
        add_scaled(&mut sums[row.first..], weight, &row.values);
    }
    sums
}

impl Entry {
    /// Returns when the water reaches a plate, and when the pressure on it has passed its peaks.
    pub fn span(&self, strip: &Strip) -> (f64, f64) {
        let (section, rigid) = (&self.section, RigidEntry::new(self.clone()));
        let [near, far] = strip.reach().map(|girth| section.half_breadth(girth).min(section.chine));
        // The pressure rises again wherever the section becomes flatter.
        let flatter = section.segments.windows(2).filter(|pair| pair[1].slope < pair[0].slope);
        let flare = flatter.map(|pair| pair[1].y).fold(0.0, f64::max);
        let last = if flare > 0.0 && section.chine.is_finite() { section.chine } else { 2.0 * far.max(flare) };
        (self.start + rigid.time_at(near), self.start + rigid.time_at(last.min(1.1 * section.chine)))
    }
}

impl EntryFlow {
    pub fn new(entry: &Entry, along: &dyn Basis, across: Arc<dyn Basis>, control: &Control) -> Result<Self> {
        let strip = Arc::new(Strip::new(across, entry.keel));
        let projection = Arc::new(Projection::new(entry.section.clone(), strip.clone(), control)?);
        let (span, impulse) = (entry.span(&strip), vec![0.0; along.size() * strip.size()]);
        let mass = Arc::new(StripMass::new(&Spectrum::new(along), strip, entry.density));
        let (length, wetting) = (along.length(), Wetting::new(entry, projection, along.length()));
        Ok(Self { across: mass.dry(), mass, integrals: integrals(along), length, wetting, impulse, span })
    }

    /// Returns when the water reaches the plate, and when the pressure on it has passed its peaks.
    pub fn span(&self) -> (f64, f64) {
        self.span
    }

    /// The longest next step that follows the spray root closely enough.
    pub fn max_step(&self) -> f64 {
        2.0 * self.wetting.interval_time()
    }

    /// The distance from the keel at which the deflection first cancelled the deadrise, if it has.
    pub fn trapped_air(&self) -> Option<f64> {
        self.wetting.trapped_air
    }

    fn mean_along(&self, values: &[f64]) -> Vec<f64> {
        let mut mean = vec![0.0; self.mass.strip.size()];
        for (row, integral) in values.chunks(mean.len()).zip(&self.integrals) {
            add_scaled(&mut mean, integral / self.length, row);
        }
        mean
    }

    fn add_uniform(&self, factor: f64, across: &[f64], into: &mut [f64]) {
        for (row, integral) in into.chunks_mut(across.len()).zip(&self.integrals) {
            add_scaled(row, factor * integral, across);
        }
    }

    /// Goes on to a later time, given the deflection and the velocity that are predicted for that time.
    pub fn advance(&mut self, time: f64, deflection: &[f64], velocity: &[f64]) {
        let (girth, deflection, velocity) =
            (self.wetting.girth(), self.mean_along(deflection), self.mean_along(velocity));
        // A falling body needs short steps even while the water has not reached the plate.
        while self.wetting.time + self.max_step() < time.min(self.span.0) {
            self.wetting.advance(self.wetting.time + self.max_step() / 4.0, &deflection, &velocity);
        }
        self.wetting.advance(time, &deflection, &velocity);
        self.mass.widen(&mut self.across, girth, self.wetting.girth());
        let (mut line, mut impulse) = (deflection, vec![0.0; self.impulse.len()]);
        self.wetting.impulse(&mut line);
        self.add_uniform(1.0, &line, &mut impulse);
        self.impulse = impulse;
    }

    /// Adds the added mass times `velocity` to `into`. The added mass is symmetric.
    pub fn add_momentum(&self, velocity: &[f64], into: &mut [f64]) {
        self.mass.apply(&self.across, velocity, into);
        if let Some((factor, potential)) = self.wetting.recoil() {
            self.add_uniform(-factor * dot(potential, &self.mean_along(velocity)), potential, into);
        }
    }

    /// The integral over time, so far, of the force that the water would put on each function of a rigid plate.
    pub fn impulse(&self) -> &[f64] {
        &self.impulse
    }
}
