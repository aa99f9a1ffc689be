//! The membrane stresses of a panel's response, at the points of a layout.

use super::{Layout, Part, StressHistory};
use crate::control::{Control, Result};
use crate::linalg::{add_scaled, dot, vectorised};
use crate::panel::{Job, Panel, Place};
use faer::{Mat, MatRef};

/// Every state is reproduced to this share of the greatest one, in the energy norm.
const TOLERANCE: f64 = 4e-3;

/// A few columns whose combinations give all the samples, and the amplitudes of those combinations.
///
/// It is Gram-Schmidt with pivoting. The first `coordinates` rows and the others are each measured by their own peak.
fn compressed(samples: MatRef<f64>, coordinates: usize, control: &Control) -> Result<(Mat<f64>, Mat<f64>)> {
    let (size, count) = samples.shape();
    let [first, second] = [samples.get(..coordinates, ..), samples.get(coordinates.., ..)]
        .map(|part| part.col_iter().map(|column| column.norm_l2()).fold(1e-100, f64::max));
    let scale = |row: usize| if row < coordinates { first } else { second };
    let scaled = Mat::from_fn(size, count, |row, column| samples[(row, column)] / scale(row));
    let mut left: Vec<f64> = scaled.col_iter().map(|column| column.squared_norm_l2()).collect();
    let (mut basis, mut amplitudes) = (Vec::<Vec<f64>>::new(), Vec::<Vec<f64>>::new());
    while let Some(pivot) = (0..count).max_by(|&a, &b| left[a].total_cmp(&left[b]))
        && left[pivot] > TOLERANCE * TOLERANCE
    {
        control.poll()?;
        let mut vector = scaled.col_as_slice(pivot).to_vec();
        basis.iter().zip(&amplitudes).for_each(|(other, amplitude)| add_scaled(&mut vector, -amplitude[pivot], other));
        let norm = dot(&vector, &vector).sqrt();
        vector.iter_mut().for_each(|value| *value /= norm);
        let mut amplitude = vec![0.0; count];
        vectorised(
            #[inline(always)]
            || {
                for (column, (amplitude, left)) in amplitude.iter_mut().zip(&mut left).enumerate() {
                    *amplitude = dot(&vector, scaled.col_as_slice(column));
                    *left -= *amplitude * *amplitude;
                }
            },
        );
        basis.push(vector);
        amplitudes.push(amplitude);
    }
    let columns = Mat::from_fn(size, basis.len(), |row, column| basis[column][row] * scale(row));
    Ok((columns, Mat::from_fn(basis.len(), count, |row, column| amplitudes[row][column])))
}

fn place(layout: &Layout, part: Part) -> Place {
    match part {
        Part::Skin { inner, cell } => {
            Place::Skin { inner, points: [0, 1].map(|axis| layout.cells[axis][cell[axis]].samples()) }
        }
        Part::Stiffener { line, cell } => {
            let line = &layout.lines[line];
            let along = layout.cells[line.axis][cell].samples();
            Place::Stiffener { axis: line.axis, index: line.index, inner: line.inner, along }
        }
    }
}

impl StressHistory {
    /// Integrates the job once more, and samples its stresses.
    pub fn of_job(panel: &Panel, job: &Job, layout: &Layout, control: &Control) -> Result<Self> {
        let states = panel.states(job, control)?;
        let (columns, amplitudes) = compressed(states.samples.as_ref(), states.coordinates, control)?;
        if columns.ncols() == 0 {
            return Ok(Self::steady(&vec![0.0; layout.rows()]));
        }
        let places: Vec<Place> = layout.patches.iter().map(|patch| place(layout, patch.part)).collect();
        let fields = states.membrane(columns.as_ref(), &places);
        Ok(Self { times: states.times, fields, amplitudes })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::product;

    #[test]
    fn samples_of_low_rank_are_reproduced_whatever_the_scales_of_their_parts() {
        let wave = |row: usize, time: f64| time.sin() * row as f64 + (3.0 * time).cos() * (row as f64).sin();
        let samples =
            Mat::from_fn(21, 300, |row, k| if row < 20 { wave(row, k as f64) } else { 1e8 * (k as f64).sqrt() });
        let (columns, amplitudes) = compressed(samples.as_ref(), 20, &Control::new(1)).unwrap();
        let error = product(columns.as_ref(), amplitudes.as_ref()) - &samples;
        assert_eq!(columns.ncols(), 3);
        assert!(error.get(..20, ..).norm_max() < 1e-9 && error.get(20.., ..).norm_max() < 1e-3);
    }
}
