//! The motion of a rigid section through the water's surface, with its force and its pressure.

use super::pressure::Pressure;
use super::{Entry, GRAVITY};
use crate::control::{Control, Result};
use crate::quadrature::{Rule, gauss};

/// The ratio between successive wetted half-breadths in the table of a free fall.
const GROWTH: f64 = 1.02;
/// The first and the last wetted half-breadth of that table, in metres.
const TABLE_ENDS: [f64; 2] = [1e-5, 1e7];

#[derive(Clone, Copy, Default)]
pub struct RigidState {
    /// The time since the keel touched the water.
    pub time: f64,
    pub depth: f64,
    /// The wetted half-breadth. After the chine is wet, it lies on the imaginary surface beyond the chine.
    pub wetted: f64,
    pub velocity: f64,
    pub acceleration: f64,
}

pub struct RigidEntry {
    pub entry: Entry,
    /// The states of a body that falls freely, until it stops. It is empty at constant speed.
    fall: Vec<RigidState>,
    unit: Rule,
}

impl RigidEntry {
    pub fn new(entry: Entry) -> Self {
        let mut rigid = Self { entry, fall: vec![], unit: gauss(6, 0.0, 1.0) };
        if let Some(mass) = rigid.entry.mass {
            rigid.fall = rigid.free_fall(mass);
        }
        rigid
    }

    /// Integrates the kinetic energy over the depth, by the trapezoidal rule.
    fn free_fall(&self, mass: f64) -> Vec<RigidState> {
        let Entry { section, density, velocity, .. } = &self.entry;
        let mut now = RigidState { velocity: *velocity, acceleration: GRAVITY, ..Default::default() };
        let mut states = vec![now];
        while now.velocity > 0.0 && now.wetted < TABLE_ENDS[1] {
            // The force falls steeply just after the chine is wet, so the steps start again from a small size.
            let beyond = now.wetted - section.chine;
            let wetted = match beyond >= 0.0 {
                true => (now.wetted * GROWTH).min(now.wetted + 0.25 * beyond + 1e-4 * section.chine),
                false => (now.wetted * GROWTH).max(TABLE_ENDS[0]).min(section.chine),
            };
            let (depth, [force, added_mass]) =
                (section.depth(wetted), Pressure::new(section, wetted).force(&self.unit));
            let inertia = mass + density * added_mass;
            let pull = GRAVITY * (mass - density * section.immersed_area(depth)) / inertia;
            let (drag, sinking) = (density * force / inertia, depth - now.depth);
            let square = (now.velocity.powi(2) + sinking * (now.acceleration + pull)) / (1.0 + sinking * drag);
            let velocity = square.max(0.0).sqrt();
            // In its last step the body stops part of the way.
            let share = now.velocity.powi(2) / (now.velocity.powi(2) - square.min(0.0));
            let time = now.time + 2.0 * share * sinking / (now.velocity + velocity);
            let (depth, acceleration) = (now.depth + share * sinking, pull - drag * velocity * velocity);
            let wetted = if square < 0.0 { section.wetted(depth) } else { wetted };
            now = RigidState { time, depth, wetted, velocity, acceleration };
            states.push(now);
        }
        states
    }

    /// The time since the keel touched at which the section has this wetted half-breadth, or at which it stops.
    pub fn time_at(&self, wetted: f64) -> f64 {
        let depth = self.entry.section.depth(wetted);
        let next = self.fall.partition_point(|state| state.depth <= depth);
        match (self.fall.get(next.max(1) - 1), self.fall.get(next)) {
            (Some(a), Some(b)) => {
                let share = (depth - a.depth) / (b.depth - a.depth);
                let velocity = (a.velocity.powi(2) * (1.0 - share) + b.velocity.powi(2) * share).sqrt();
                a.time + 2.0 * (depth - a.depth) / (a.velocity + velocity)
            }
            (Some(last), None) => last.time,
            _ => depth / self.entry.velocity,
        }
    }

    /// The state at a time since the keel touched. A body that has stopped stays at rest.
    pub fn state(&self, time: f64) -> RigidState {
        let (time, velocity) = (time.max(0.0), self.entry.velocity);
        let next = self.fall.partition_point(|state| state.time <= time);
        let (depth, velocity, acceleration) = match (self.fall.get(next.max(1) - 1), self.fall.get(next)) {
            (Some(a), Some(b)) => {
                let share = (time - a.time) / (b.time - a.time);
                let velocity = a.velocity + share * (b.velocity - a.velocity);
                let depth = a.depth + (time - a.time) * (a.velocity + velocity) / 2.0;
                (depth, velocity, a.acceleration + share * (b.acceleration - a.acceleration))
            }
            (Some(last), None) => (last.depth, 0.0, 0.0),
            _ => (velocity * time, velocity, 0.0),
        };
        RigidState { time, depth, wetted: self.entry.section.wetted(depth), velocity, acceleration }
    }

    fn combine(&self, state: &RigidState, terms: [f64; 2]) -> f64 {
        self.entry.density * (state.velocity.powi(2) * terms[0] + state.acceleration * terms[1])
    }

    /// The upward force of the water on the whole section, per unit length and without the buoyancy.
    pub fn force(&self, state: &RigidState) -> f64 {
        self.combine(state, Pressure::new(&self.entry.section, state.wetted).force(&self.unit))
    }

    /// The pressure at each pair of a plate's y and a time since the keel touched.
    pub fn pressures(&self, ys: &[f64], times: &[f64], control: &Control) -> Result<Vec<f64>> {
        let section = &*self.entry.section;
        let (mut pressures, mut first) = (Vec::with_capacity(ys.len()), 0);
        for (count, run) in times.chunk_by(|a, b| a == b).enumerate() {
            if count % 1024 == 0 {
                control.poll()?;
            }
            let state = self.state(run[0]);
            let pressure = Pressure::new(section, state.wetted);
            let at = |y: &f64| self.combine(&state, pressure.at(section.half_breadth((y - self.entry.keel).abs())));
            pressures.extend(ys[first..first + run.len()].iter().map(at));
            first += run.len();
        }
        Ok(pressures)
    }

    /// The mean pressure between each two of the ascending `edges` of a plate's y, at a time since the keel touched.
    ///
    /// The mean holds the whole force of the narrow peak at the spray root, however wide the cells are.
    pub fn mean_pressures(&self, edges: &[f64], time: f64) -> Vec<f64> {
        let (section, state) = (&*self.entry.section, self.state(time));
        let (pressure, unit) = (Pressure::new(section, state.wetted), gauss(3, 0.0, 1.0));
        let mean = |cell: &[f64]| {
            let (low, high, mut sum) = (cell[0] - self.entry.keel, cell[1] - self.entry.keel, 0.0);
            for ends in [[low, high], [-high, -low]].into_iter().filter(|ends| ends[1] > 0.0) {
                let ends = ends.map(|girth| section.half_breadth(girth.max(0.0)));
                pressure.integrate(ends, &[], &unit, |point, segment, terms| {
                    sum += point.weight * segment.secant * self.combine(&state, terms);
                });
            }
            sum / (high - low)
        };
        edges.windows(2).map(mean).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fluid::entry::Theory;
    use crate::quadrature::even;
    use std::f64::consts::PI;

    #[test]
    fn a_fast_body_shares_its_momentum_with_the_added_mass() {
        let entry = Entry { mass: Some(200.0), velocity: 500.0, ..Entry::wedge(20.0, None, Theory::Wagner) };
        let rigid = RigidEntry::new(entry);
        for wetted in [0.1, 0.4, 1.0] {
            let state = rigid.state(rigid.time_at(wetted));
            assert!((state.wetted / wetted - 1.0).abs() < 1e-9);
            assert!((state.velocity * (200.0 + 500.0 * PI * wetted * wetted) / (200.0 * 500.0) - 1.0).abs() < 1e-3);
        }
    }

    #[test]
    fn the_mean_pressures_of_coarse_cells_hold_the_force() {
        for theory in [Theory::Wagner, Theory::Logvinovich] {
            let rigid = RigidEntry::new(Entry { mass: Some(500.0), ..Entry::wedge(12.0, Some(0.8), theory) });
            let secant = rigid.entry.section.girth(0.5) / 0.5;
            for time in [0.01, 0.05] {
                let sum: f64 = rigid.mean_pressures(&even(-1.0, 1.0, 25), time).iter().sum();
                assert!((0.08 * sum / secant / rigid.force(&rigid.state(time)) - 1.0).abs() < 2e-3);
            }
        }
    }
}
