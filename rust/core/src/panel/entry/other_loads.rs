//! The loads that act on a plate together with water entry.

use super::reduced_plate::{OtherLoads, ReducedPlate};
use crate::basis::{Parity, SymmetryMap};
use crate::control::{Control, Result};
use crate::linalg::{add_scaled, largest, product};
use crate::load::{Forcing, Load, PiecewiseLinear, Side};
use crate::models::Plate;
use crate::panel::excitation::covers;
use faer::{Mat, MatRef};
use std::sync::Arc;

/// A load with more columns than this is represented by its forces at this many of its times.
const SNAPSHOTS: usize = 160;

/// The other loads on one plate, as forces on its deflection.
pub struct PlateLoads {
    fold: SymmetryMap,
    across: usize,
    pub parity: Parity,
    dynamic: Vec<Forcing>,
    steady: Vec<Forcing>,
}

/// A dynamic load on a reduced plate.
pub struct Drive {
    pub track: Arc<PiecewiseLinear>,
    /// The force on each coordinate, for each column of the track.
    gain: Mat<f64>,
}

impl PlateLoads {
    /// `place` is the plate's position in the panel, in units of its own size.
    pub fn new(plate: &Plate, place: [usize; 2], loads: &[Load], control: &Control) -> Result<Self> {
        let (mut dynamic, mut steady) = (vec![], vec![]);
        for load in loads {
            let Some(covers) = covers(load, plate, place) else { continue };
            let forcing = Forcing { fixed: load.fixed(&covers), track: load.track(&covers, control)? };
            if load.is_steady() { steady.push(forcing) } else { dynamic.push(forcing) }
        }
        let [along, across] = &plate.deflection().bases;
        let is_even = |fixed: &Vec<f64>| {
            largest(&SymmetryMap::new(&**along, Parity::Odd).gather(fixed)) <= 1e-10 * largest(fixed)
        };
        let symmetric = plate.classes.iter().any(|class| class[0] == Parity::Even)
            && dynamic.iter().chain(&steady).all(|forcing| forcing.fixed[0].as_ref().is_some_and(is_even));
        let parity = if symmetric { Parity::Even } else { Parity::Whole };
        Ok(Self { fold: SymmetryMap::new(&**along, parity), across: across.size(), parity, dynamic, steady })
    }

    /// Calls `visit` with each function that a column of a load's track acts on, that column and the weight.
    fn for_each_weight(&self, forcing: &Forcing, mut visit: impl FnMut(usize, usize, f64)) {
        let along: Vec<_> = match &forcing.fixed[0] {
            Some(fixed) => self.fold.gather(fixed).into_iter().enumerate().map(|(i, weight)| (0, i, weight)).collect(),
            None => self.fold.entries().collect(),
        };
        for (column, i, weight) in along {
            for j in 0..self.across {
                match &forcing.fixed[1] {
                    Some(fixed) => visit(i * self.across + j, column, weight * fixed[j]),
                    None => visit(i * self.across + j, column * self.across + j, weight),
                }
            }
        }
    }

    /// The shapes that a load's force takes. For a load with one column, they do not depend on its size or its times.
    fn shapes(&self, forcing: &Forcing) -> Mat<f64> {
        let PiecewiseLinear { width, times, values, peak_time, .. } = &*forcing.track;
        let mut rows: Vec<usize> = (0..times.len()).step_by(times.len().div_ceil(SNAPSHOTS)).collect();
        rows.push(times.partition_point(|time| time < peak_time));
        let mut shapes =
            Mat::zeros(self.fold.size * self.across, if *width <= SNAPSHOTS { *width } else { rows.len() });
        self.for_each_weight(forcing, |function, column, weight| match *width <= SNAPSHOTS {
            true => shapes[(function, column)] += weight,
            false => (0..rows.len()).for_each(|k| shapes[(function, k)] += weight * values[rows[k] * width + column]),
        });
        shapes
    }

    pub fn has_dynamic(&self) -> bool {
        !self.dynamic.is_empty()
    }

    pub fn all_shapes(&self) -> OtherLoads {
        let mut steady = Mat::zeros(self.fold.size * self.across, self.steady.len());
        (0..steady.ncols()).for_each(|k| steady.col_mut(k).copy_from(self.shapes(&self.steady[k]).col(0)));
        OtherLoads { parity: self.parity, dynamic: self.dynamic.iter().map(|own| self.shapes(own)).collect(), steady }
    }

    pub fn steady_pressures(&self) -> impl Iterator<Item = f64> {
        self.steady.iter().map(|forcing| forcing.track.values[0])
    }

    pub fn drives(&self, plate: &ReducedPlate) -> Vec<Drive> {
        let drive = |forcing: &Forcing| {
            let mut gain = Mat::zeros(plate.size(), forcing.track.width);
            self.for_each_weight(forcing, |function, column, weight| {
                (0..plate.size()).for_each(|k| gain[(k, column)] += weight * plate.deflections[(function, k)]);
            });
            let track = forcing.track.clone();
            if track.width <= plate.size() {
                return Drive { track, gain };
            }
            // One product over all times is far cheaper than one at each step.
            let values = MatRef::from_column_major_slice(&track.values, track.width, track.times.len());
            let forces = product(gain.as_ref(), values);
            let values = (0..forces.ncols()).flat_map(|time| forces.col_as_slice(time)).copied().collect();
            Drive { track: Arc::new(track.with_values(values)), gain: Mat::identity(plate.size(), plate.size()) }
        };
        self.dynamic.iter().map(drive).collect()
    }
}

impl Drive {
    /// Adds the mean force between two times, so that a spike inside a step keeps its impulse.
    pub fn add_mean(&self, from: f64, to: f64, forces: &mut [f64]) {
        let times = &self.track.times;
        let inner = times[times.partition_point(|&time| time <= from)..].iter().take_while(|&&time| time < to);
        let (mut mean, mut row, mut low) = (vec![0.0; self.track.width], vec![0.0; self.track.width], from);
        for &high in inner.chain([&to]) {
            self.track.at((low + high) / 2.0, Side::After, &mut row);
            add_scaled(&mut mean, (high - low) / (to - from), &row);
            low = high;
        }
        for (column, &value) in mean.iter().enumerate().filter(|entry| *entry.1 != 0.0) {
            add_scaled(forces, value, self.gain.col_as_slice(column));
        }
    }
}
