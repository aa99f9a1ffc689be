//! The loads that a plate's modes must serve, and their patterns in a symmetry class.

use crate::basis::{Parity, SymmetryMap};
use crate::control::{Control, Result};
use crate::linalg::{dominant_directions, largest, product};
use crate::load::{Forcing, PiecewiseLinear};
use faer::Mat;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

/// Integrals that agree to this share are the same but for round-off.
pub const ROUND_OFF: f64 = 1e-10;

pub struct Demand<'a> {
    /// Each load on the plate, and whether it is steady.
    pub forcings: &'a [(bool, Forcing)],
    /// The times in the water, for a plate that emerges.
    pub wet: Option<&'a [[f64; 2]]>,
}

/// A load in one symmetry class: a few patterns of force on the deflection, and a track with a column for each.
pub struct Patterns {
    pub forces: Mat<f64>,
    pub track: Arc<PiecewiseLinear>,
}

/// Each function of a class's deflection that a track's column loads, that column and the weight.
pub fn loaded(forcing: &Forcing, maps: &[SymmetryMap; 2]) -> Vec<(usize, usize, f64)> {
    let [along, across] = [0, 1].map(|axis| match &forcing.fixed[axis] {
        Some(fixed) => maps[axis].gather(fixed).into_iter().enumerate().map(|(sum, weight)| (0, sum, weight)).collect(),
        None => maps[axis].entries().collect::<Vec<_>>(),
    });
    let columns = if forcing.fixed[1].is_some() { 1 } else { maps[1].homes.len() };
    let pair = |&(i, a, x): &(usize, usize, f64), &(j, b, y): &(usize, usize, f64)| {
        (a * maps[1].size + b, i * columns + j, x * y)
    };
    along.iter().flat_map(|x| across.iter().map(move |y| pair(x, y))).collect()
}

/// The share of a load's fixed integrals that falls in a class. It is 1 along an axis where the load changes shape.
pub fn share_in(fixed: &[Option<Vec<f64>>; 2], maps: &[SymmetryMap; 2], parity: [Parity; 2]) -> f64 {
    let along = |axis: usize| {
        let halves = if parity[axis] == Parity::Whole { 1.0 } else { 2.0 };
        let share = |fixed: &Vec<f64>| largest(&maps[axis].gather(fixed)) / (halves * largest(fixed));
        Some(fixed[axis].as_ref().map_or(1.0, share)).filter(|&share| maps[axis].size > 0 && share > ROUND_OFF)
    };
    along(0).zip(along(1)).map_or(0.0, |(x, y)| x * y)
}

impl Patterns {
    /// Of a load that keeps its shape.
    pub fn fixed(forcing: &Forcing, maps: &[SymmetryMap; 2]) -> Self {
        let mut forces = Mat::zeros(maps[0].size * maps[1].size, 1);
        loaded(forcing, maps).into_iter().for_each(|(function, _, weight)| forces[(function, 0)] += weight);
        Self { forces, track: forcing.track.clone() }
    }

    /// Of a load that changes its shape, to this share of its peak at every time.
    ///
    /// Forces are compared in the scale that the stiffness's `diagonal` gives them.
    pub fn varying(
        forcing: &Forcing,
        maps: &[SymmetryMap; 2],
        diagonal: &[f64],
        share: f64,
        control: &Control,
    ) -> Result<Self> {
        let fixed = [0, 1].map(|axis| forcing.fixed[axis].as_ref().map(|fixed| maps[axis].gather(fixed)));
        let counts = [0, 1].map(|axis| if fixed[axis].is_some() { 1 } else { maps[axis].size });
        // Along a fixed axis all functions share one row of the folded track, each with its own factor.
        let place = |function: usize| {
            let index = [function / maps[1].size, function % maps[1].size];
            let [(i, x), (j, y)] =
                [0, 1].map(|axis| fixed[axis].as_ref().map_or((index[axis], 1.0), |all| (0, all[index[axis]])));
            (i * counts[1] + j, x * y)
        };
        let functions = maps[0].size * maps[1].size;
        let mut scales = vec![0.0; counts[0] * counts[1]];
        (0..functions).for_each(|function| scales[place(function).0] += place(function).1.powi(2) / diagonal[function]);
        scales.iter_mut().for_each(|scale| *scale = scale.sqrt());

        let live =
            [0, 1].map(|axis| if fixed[axis].is_some() { vec![(0, 0, 1.0)] } else { maps[axis].entries().collect() });
        let (track, columns) = (&forcing.track, if fixed[1].is_some() { 1 } else { maps[1].homes.len() });
        let mut folded = Mat::zeros(scales.len(), track.times.len());
        for (time, values) in track.values.chunks(track.width).enumerate() {
            let into = folded.col_as_slice_mut(time);
            for (&(i, a, x), &(j, b, y)) in live[0].iter().flat_map(|x| live[1].iter().map(move |y| (x, y))) {
                into[a * counts[1] + b] += x * y * scales[a * counts[1] + b] * values[i * columns + j];
            }
        }
        let directions = dominant_directions(folded.as_ref(), share, usize::MAX, control)?;
        if directions.ncols() == 0 {
            return Ok(Self { forces: Mat::zeros(functions, 0), track: track.clone() });
        }
        let amplitudes = product(directions.transpose(), folded.as_ref());
        let values = (0..amplitudes.ncols()).flat_map(|time| amplitudes.col_as_slice(time)).copied().collect();
        let force = |function: usize, k: usize| {
            let (row, factor) = place(function);
            factor * directions[(row, k)] / scales[row]
        };
        Ok(Self {
            forces: Mat::from_fn(functions, directions.ncols(), force),
            track: Arc::new(track.with_values(values)),
        })
    }
}

/// A key for what is computed from some loads. Their histories count only if `wet` is given, even as no interval.
pub fn fingerprint(forcings: &[&(bool, Forcing)], histories: Option<&[[f64; 2]]>) -> u64 {
    let mut hasher = DefaultHasher::new();
    let mut add = |values: &[f64]| bytemuck::cast_slice::<f64, u64>(values).hash(&mut hasher);
    for (is_steady, forcing) in forcings {
        forcing.fixed.iter().for_each(|fixed| add(fixed.as_deref().unwrap_or_default()));
        if let Some(wet) = histories {
            [&[f64::from(*is_steady)], &forcing.track.times[..], &forcing.track.values, wet.as_flattened()]
                .into_iter()
                .for_each(&mut add);
        }
    }
    hasher.finish()
}
