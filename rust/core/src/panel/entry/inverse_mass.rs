//! The inverse of a reduced plate's mass, tabulated by the wetted girth, so that a time step solves no equations.

use super::reduced_plate::ReducedPlate;
use crate::control::{Control, Error, Result};
use crate::linalg::{product, vectorised};
use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::{Accum, Mat, MatRef, Par};

/// The most values of one table: 2 GB.
const MAX_VALUES: usize = 500_000_000;
/// The damping ratio of modes that are far too fast for the time step. It leaves the others as they are.
const NUMERICAL_DAMPING: f64 = 0.3;

pub struct InverseMass {
    /// The longest time step. The mass includes the terms of the midpoint rule for this step.
    pub step: f64,
    /// The damping force on each coordinate at unit velocity.
    pub damping: Vec<f64>,
    girths: Vec<f64>,
    /// A matrix for each girth. Single precision halves the memory, which bounds the speed of a step.
    matrices: Vec<Vec<f32>>,
}

/// Adds the growth of the added mass between two wetted girths to the lower triangle of `mass`.
fn add_growth(plate: &ReducedPlate, deflections: MatRef<f64>, girths: &[f64], mass: &mut Mat<f64>) {
    let (size, functions) = (plate.size(), plate.water.along[0].nrows());
    let factors = plate.water.growth(girths[0], girths[1]);
    let rows = factors.len() * factors[0].ncols() * functions;
    let (mut lines, mut weighted, mut first) = (Mat::zeros(rows, size), Mat::zeros(rows, size), 0);
    for (factor, along) in factors.iter().zip(&plate.water.along) {
        let moments = product(deflections.transpose(), factor.as_ref());
        for k in 0..factor.ncols() {
            let line = MatRef::from_column_major_slice(moments.col_as_slice(k), functions, size);
            lines.subrows_mut(first, functions).copy_from(line);
            matmul(weighted.subrows_mut(first, functions), Accum::Replace, along, line, 1.0, Par::Seq);
            first += functions;
        }
    }
    let (full, lower) = (BlockStructure::Rectangular, BlockStructure::TriangularLower);
    triangular::matmul(mass, lower, Accum::Add, lines.transpose(), full, &weighted, full, 1.0, Par::Seq);
}

fn inverse(mass: &Mat<f64>) -> Result<Vec<f32>> {
    let factor = mass.llt(faer::Side::Lower).map_err(|_| Error::overflow())?;
    let mut half = Mat::zeros(mass.nrows(), mass.nrows());
    invert_lower_triangular(half.as_mut(), factor.L(), Par::Seq);
    let inverse = product(half.transpose(), half.as_ref());
    Ok((0..inverse.ncols()).flat_map(|k| inverse.col_as_slice(k)).map(|&value| value as f32).collect())
}

impl InverseMass {
    pub fn new(plate: &ReducedPlate, step: f64, control: &Control) -> Result<Self> {
        let (girths, size) = (plate.water.steps(0.0, plate.last_girth), plate.size());
        if girths.len() * size * size > MAX_VALUES {
            return Err(Error::Input("it is too wide for water entry; split it at its girders".into()));
        }
        let damping = |&slowness: &f64| {
            2.0 * plate.damping * slowness + NUMERICAL_DAMPING * step / (1.0 + (2.0 * slowness / step).powi(4))
        };
        let (damping, mut mass): (Vec<f64>, _) = (plate.slowness.iter().map(damping).collect(), plate.dry_mass.clone());
        (0..size).for_each(|k| mass[(k, k)] += step * (damping[k] / 2.0 + step / 4.0));
        let values: Vec<f64> = (0..size).flat_map(|k| plate.deflections.col_as_slice(k)).copied().collect();
        let across = plate.water.strip.size();
        let deflections = MatRef::from_column_major_slice(&values, across, values.len() / across);
        let mut matrices = vec![inverse(&mass)?];
        for girths in girths.windows(2) {
            control.poll()?;
            add_growth(plate, deflections, girths, &mut mass);
            matrices.push(inverse(&mass)?);
        }
        Ok(Self { step, damping, girths, matrices })
    }

    /// Writes the velocity that has this momentum, at a wetted girth.
    pub fn apply(&self, girth: f64, momentum: &[f64], velocity: &mut [f64]) {
        let next = self.girths.partition_point(|&known| known <= girth);
        let (low, high) = (next.max(1) - 1, next.min(self.girths.len() - 1));
        let share = if low < high { (girth - self.girths[low]) / (self.girths[high] - self.girths[low]) } else { 0.0 };
        let [low, high] = [low, high].map(|level| self.matrices[level].chunks_exact(momentum.len()));
        velocity.fill(0.0);
        vectorised(
            #[inline(always)]
            || {
                for ((low, high), momentum) in low.clone().zip(high.clone()).zip(momentum) {
                    for ((velocity, low), high) in velocity.iter_mut().zip(low).zip(high) {
                        *velocity += momentum * f64::from(low + share as f32 * (high - low));
                    }
                }
            },
        );
    }

    pub fn bytes(&self) -> usize {
        4 * self.matrices.len() * self.matrices[0].len()
    }
}
