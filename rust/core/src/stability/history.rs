//! The membrane stresses of a panel over time, as a few fields and their amplitudes.

use super::Patch;
use crate::linalg::product;
use faer::{Mat, MatRef};

/// Two instants count as one if their amplitudes differ by less than this share.
const SAME_STATE: f64 = 0.03;

pub struct StressHistory {
    pub times: Vec<f64>,
    /// A column for each field, with the rows that the layout's patches give.
    pub fields: Mat<f64>,
    /// A row for each field, and a column for each time.
    pub amplitudes: Mat<f64>,
}

impl StressHistory {
    /// One state that holds at all times.
    pub fn steady(stresses: &[f64]) -> Self {
        let fields = MatRef::from_column_major_slice(stresses, stresses.len(), 1).to_owned();
        Self { times: vec![0.0], fields, amplitudes: Mat::ones(1, 1) }
    }

    /// All rows at one instant.
    pub fn at(&self, instant: usize) -> Vec<f64> {
        product(self.fields.as_ref(), self.amplitudes.subcols(instant, 1)).col_as_slice(0).to_vec()
    }

    /// For each of `N` measures, the instant at which it is greatest on any patch, without repeated states.
    ///
    /// `measures` takes a patch, and returns the function of that patch's rows at one instant, if it has one.
    pub fn peak_instants<const N: usize, F: Fn(&[f64]) -> [f64; N]>(
        &self,
        patches: &[Patch],
        measures: impl Fn(&Patch) -> Option<F>,
    ) -> Vec<usize> {
        if self.times.len() == 1 {
            return vec![0];
        }
        let mut peaks = [(0.0, None); N];
        for patch in patches {
            let Some(measure) = measures(patch) else { continue };
            let stresses = product(self.fields.get(patch.rows.clone(), ..), self.amplitudes.as_ref());
            for instant in 0..self.times.len() {
                for (peak, value) in peaks.iter_mut().zip(measure(stresses.col_as_slice(instant))) {
                    if value > peak.0 {
                        *peak = (value, Some(instant));
                    }
                }
            }
        }
        let mut distinct: Vec<(usize, Vec<f64>)> = vec![];
        for instant in peaks.into_iter().filter_map(|peak| peak.1) {
            let state = self.at(instant);
            let size: f64 = state.iter().map(|value| value * value).sum();
            let gap = |other: &[f64]| state.iter().zip(other).map(|(a, b)| (a - b).powi(2)).sum::<f64>();
            if distinct.iter().all(|other| gap(&other.1) > SAME_STATE * SAME_STATE * size) {
                distinct.push((instant, state));
            }
        }
        distinct.into_iter().map(|kept| kept.0).collect()
    }
}

/// The values and the slopes at `points` of the Lagrange polynomials through `samples`, a row for each polynomial.
pub fn interpolation(samples: &[f64], points: &[f64]) -> [Vec<Vec<f64>>; 2] {
    let polynomial = |k: usize, x: f64| {
        let others = samples.iter().enumerate().filter(|other| other.0 != k);
        others.fold([1.0, 0.0], |[value, slope], (_, root)| {
            let scale = (samples[k] - root).recip();
            [value * (x - root) * scale, (slope * (x - root) + value) * scale]
        })
    };
    let rows: Vec<Vec<[f64; 2]>> =
        (0..samples.len()).map(|k| points.iter().map(|&x| polynomial(k, x)).collect()).collect();
    [0, 1].map(|order| rows.iter().map(|row| row.iter().map(|pair| pair[order]).collect()).collect())
}

/// The sum of `rows`, each times its sample.
pub fn interpolated(rows: &[Vec<f64>], samples: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut sum = vec![0.0; rows[0].len()];
    rows.iter().zip(samples).for_each(|(row, sample)| crate::linalg::add_scaled(&mut sum, sample, row));
    sum
}
