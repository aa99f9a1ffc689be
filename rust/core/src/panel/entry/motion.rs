//! Steps the momentum of a reduced plate and its water by the midpoint rule.
//!
//! With unit stiffness, d/dt [(M + A(c)) q' − G] + C q' + q = f. Stepping the bracket needs neither the rate of change
//! of the added mass nor the pressure, which is singular at the spray root.

use super::inverse_mass::InverseMass;
use super::other_loads::Drive;
use super::reduced_plate::{ReducedPlate, STEP_RATIO};
use crate::control::{Control, Result};
use crate::fluid::entry::{Entry, Wetting};
use crate::linalg::{add_scaled, dot, vectorised};
use faer::Mat;
use std::sync::Arc;

/// A slow entry takes longer steps, but at least this many while the spray root crosses a plate field.
const STEPS_PER_FIELD: f64 = 256.0;
/// A fast spray root halves the step at most this many times.
const MAX_HALVINGS: u32 = 6;
/// A plate has settled when its vibration has been below this share of its peak for this many periods.
const SETTLED: f64 = 1e-3;
const SETTLING_PERIODS: f64 = 2.0;

pub struct Motion {
    pub plate: Arc<ReducedPlate>,
    table: Arc<InverseMass>,
    drives: Vec<Drive>,
    pub wetting: Wetting,
    /// The plate is at rest until the entry starts and the water reaches it, or until another load starts.
    starts: [f64; 2],
    /// The plate has no inertia, and does not affect the water.
    quasi_static: bool,
    /// The time after which the entry's pressure has no further peak.
    entry_end: f64,
    /// The greatest squared size of the coordinates so far, and the last time at which the plate vibrated.
    peak: f64,
    last_vibration: f64,
    pub time: f64,
    pub last_step: f64,
    coordinates: Vec<f64>,
    /// The mean rate of the coordinates over the last step.
    rates: Vec<f64>,
    momentum: Vec<f64>,
}

/// Returns the matrix times the vector.
fn times(matrix: &Mat<f64>, vector: &[f64]) -> Vec<f64> {
    let mut sum = vec![0.0; matrix.nrows()];
    vectorised(
        #[inline(always)]
        || vector.iter().enumerate().for_each(|(k, &value)| add_scaled(&mut sum, value, matrix.col_as_slice(k))),
    );
    sum
}

impl Motion {
    /// Which table of the inverse mass an entry uses. Other dynamic loads need the shortest steps.
    pub fn rung(plate: &ReducedPlate, entry: &Entry, alone: bool) -> u32 {
        let crossing = plate.crossing_time(entry);
        if alone { (crossing / (STEPS_PER_FIELD * plate.step)).log(STEP_RATIO).clamp(0.0, 16.0) as u32 } else { 0 }
    }

    pub fn new(
        plate: Arc<ReducedPlate>,
        entry: &Entry,
        drives: Vec<Drive>,
        start: f64,
        quasi_static: bool,
        control: &Control,
    ) -> Result<Self> {
        let table = plate.inverse_mass(Self::rung(&plate, entry, drives.is_empty()), control)?;
        let first = drives.iter().map(|drive| drive.track.times[0]).fold(f64::INFINITY, f64::min);
        let rest = vec![0.0; plate.size()];
        Ok(Self {
            wetting: Wetting::new(entry, plate.projection.clone(), plate.length),
            starts: [entry.start, first],
            quasi_static,
            entry_end: entry.span(&plate.water.strip).1,
            peak: 0.0,
            last_vibration: start,
            time: start,
            last_step: table.step,
            coordinates: rest.clone(),
            rates: rest.clone(),
            momentum: rest,
            plate,
            table,
            drives,
        })
    }

    /// The time after which the loads have no further peak.
    pub fn load_end(&self) -> f64 {
        self.drives.iter().map(|drive| drive.track.end()).fold(self.entry_end, f64::max)
    }

    fn next_step(&self) -> f64 {
        let ([entry, others], longest) = (self.starts.map(|start| start - self.time), self.table.step);
        let interval = self.wetting.interval_time();
        if others > longest && self.wetting.girth() <= self.plate.water.strip.reach()[0] {
            let idle = others.min(if entry > longest { entry } else { interval / 4.0 });
            if idle > longest {
                return idle;
            }
        }
        let halvings = if entry > longest { 0.0 } else { (longest / interval).log2().round() };
        (longest / f64::from(1 << (halvings as u32).min(MAX_HALVINGS))).max(64.0 * f64::EPSILON * self.time.abs())
    }

    /// The force on each coordinate from one on each function across the plate, per unit length.
    fn along_the_plate(&self, line: &[f64]) -> Vec<f64> {
        let mut forces = vec![0.0; self.plate.size()];
        let on = |k: usize| self.plate.length * dot(self.plate.means.col_as_slice(k), line);
        vectorised(
            #[inline(always)]
            || forces.iter_mut().enumerate().for_each(|(k, force)| *force = on(k)),
        );
        forces
    }

    /// The water's impulse so far on each coordinate.
    fn impulse(&self) -> Vec<f64> {
        let mut line = vec![0.0; self.plate.means.nrows()];
        self.wetting.impulse(&mut line);
        self.along_the_plate(&line)
    }

    /// Sets the rates that have this momentum.
    fn find_rates(&mut self, momentum: &[f64]) -> Result<()> {
        let girth = self.wetting.girth();
        self.table.apply(girth, momentum, &mut self.rates);
        if let Some((factor, potential)) = self.wetting.recoil() {
            // The formula of Sherman and Morrison takes the falling body's recoil out of the mass.
            let (factor, force, mut response) =
                (factor / self.plate.length, self.along_the_plate(potential), self.rates.clone());
            self.table.apply(girth, &force, &mut response);
            let left = 1.0 - factor * dot(&force, &response);
            Wetting::check_recoil(left)?;
            let amount = factor * dot(&force, &self.rates) / left;
            add_scaled(&mut self.rates, amount, &response);
        }
        Ok(())
    }

    /// The step over which a plate that has stopped vibrating follows its load statically, if it does.
    fn static_step(&self) -> Option<f64> {
        let ahead = self.drives.iter().filter(|drive| drive.track.end() > self.time);
        let next_load = ahead.map(|drive| drive.track.times[0] - self.time).fold(f64::INFINITY, f64::min);
        let step = next_load.min(self.wetting.interval_time() / 8.0);
        let settled = self.time > self.entry_end.max(self.last_vibration + SETTLING_PERIODS * self.plate.period());
        (settled && step > 4.0 * self.table.step).then_some(step)
    }

    /// The mean of the other loads over the next step, less the elastic force.
    fn unbalanced_forces(&self, step: f64) -> Vec<f64> {
        let mut forces: Vec<f64> = self.coordinates.iter().map(|q| -q).collect();
        self.drives.iter().for_each(|drive| drive.add_mean(self.time, self.time + step, &mut forces));
        forces
    }

    /// Sets the rates that lead to the static deflection under the step's mean load.
    fn step_statically(&mut self, step: f64) {
        let (forces, rest) = (self.unbalanced_forces(step), vec![0.0; self.plate.means.nrows()]);
        let deflection = if self.quasi_static { rest.clone() } else { times(&self.plate.means, &self.coordinates) };
        let (since, before) = (self.wetting.time.max(self.time - self.last_step), self.impulse());
        self.wetting.advance(self.time + step / 2.0, &deflection, &rest);
        let (elapsed, impulse) = ((self.time + step / 2.0 - since).max(step / 2.0), self.impulse());
        (0..forces.len()).for_each(|k| self.rates[k] = (forces[k] + (impulse[k] - before[k]) / elapsed) / step);
        // The plate and its water are at rest, should a later load set them moving again.
        (0..forces.len())
            .for_each(|k| self.momentum[k] = -impulse[k] - step / 2.0 * (impulse[k] - before[k]) / elapsed);
    }

    fn step_dynamically(&mut self, step: f64) -> Result<()> {
        let (forces, means) = (self.unbalanced_forces(step), &self.plate.means);
        let (mut deflection, rate) = (times(means, &self.coordinates), times(means, &self.rates));
        add_scaled(&mut deflection, step / 2.0, &rate);
        self.wetting.advance(self.time + step / 2.0, &deflection, &rate);
        let mut momentum = self.impulse();
        add_scaled(&mut momentum, 1.0, &self.momentum);
        add_scaled(&mut momentum, step / 2.0, &forces);
        self.find_rates(&momentum)?;
        for (k, momentum) in self.momentum.iter_mut().enumerate() {
            *momentum += step * (forces[k] - (step / 2.0 + self.table.damping[k]) * self.rates[k]);
        }
        self.peak = self.peak.max(dot(&self.coordinates, &self.coordinates));
        if self.vibration() > SETTLED * SETTLED * self.peak {
            self.last_vibration = self.time;
        }
        Ok(())
    }

    pub fn step(&mut self) -> Result<()> {
        let settled = self.static_step();
        let step = settled.unwrap_or_else(|| self.next_step());
        if self.quasi_static || settled.is_some() {
            self.step_statically(step)
        } else {
            self.step_dynamically(step)?
        }
        add_scaled(&mut self.coordinates, step, &self.rates);
        (self.time, self.last_step) = (self.time + step, step);
        Ok(())
    }

    /// Appends the coordinates at a time within the last step.
    pub fn append_coordinates(&self, time: f64, into: &mut Vec<f64>) {
        into.extend(self.coordinates.iter().zip(&self.rates).map(|(q, rate)| q - (self.time - time) * rate));
    }

    /// The square of the amplitude of a vibration that has the present velocity as it passes its middle.
    pub fn vibration(&self) -> f64 {
        self.rates.iter().zip(&self.plate.slowness).map(|(rate, slowness)| (rate * slowness).powi(2)).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::super::other_loads::PlateLoads;
    use super::*;
    use crate::fluid::entry::{Section, Theory};
    use crate::geometry::{Material, PanelGeometry};
    use crate::panel::{Design, Method, Panel};

    #[test]
    fn a_falling_body_and_its_plate_never_gain_energy() {
        let steel = Material {
            youngs_modulus: 206e9,
            poisson: 0.3,
            density: 7850.0,
            yield_stress: 235e6,
            tangent_modulus: 0.0,
        };
        let design = Design {
            geometry: PanelGeometry::plate([1.5, 0.6], 0.01, steel),
            method: Method::Coupled { resolution: 1.0 },
            water: None,
            emerges: false,
            damping: 0.0,
            primary_stress: 0.0,
            measured_frequency: None,
            grid: None,
        };
        let (control, section) =
            (Control::new(1), Section::new(&[0.0, 1.0], &[0.0, 0.1], None, Theory::Wagner).unwrap());
        let (panel, section) = (Panel::new(design, &control).unwrap(), Arc::new(section));
        let loads = PlateLoads::new(&panel.whole, [0, 0], &[], &control).unwrap().all_shapes();
        for keel in [-0.1, 0.2] {
            let entry =
                Entry { section: section.clone(), velocity: 5.0, mass: Some(400.0), keel, start: 0.0, density: 1e3 };
            let plate = Arc::new(ReducedPlate::new(&panel.whole, &entry, &loads, 1.0, 0.0, &control).unwrap());
            let mut motion = Motion::new(plate, &entry, vec![], 0.0, false, &control).unwrap();
            let first = 1.5 * motion.wetting.energy_and_power().0;
            let (mut least, mut work, mut strain) = (first, 0.0, 0f64);
            while motion.time < 0.1 {
                let (before, mut middle) = (motion.momentum.clone(), vec![]);
                motion.step().unwrap();
                motion.append_coordinates(motion.time - motion.last_step / 2.0, &mut middle);
                let (body, power) = motion.wetting.energy_and_power();
                let momenta = (dot(&before, &motion.rates) + dot(&motion.momentum, &motion.rates)) / 2.0;
                let plate = (momenta + dot(&motion.impulse(), &motion.rates) + dot(&middle, &middle)) / 2.0;
                work += 1.5 * power * motion.last_step;
                let energy = 1.5 * body + plate - work;
                assert!(energy < least + 1e-3 * first);
                (least, strain) = (least.min(energy), strain.max(dot(&middle, &middle) / 2.0));
            }
            assert!(strain > 0.01 * first && least < 0.5 * first);
        }
    }
}
