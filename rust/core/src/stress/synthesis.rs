//! From a sample's coordinates to the coefficients of a panel's plates.

use super::BLOCK;
use super::kernel::Lane;
use crate::control::Workers;
use crate::linalg::product;
use crate::models::{Shapes, SymmetryEntry};
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par};
use std::ops::Range;
use std::sync::Arc;

/// So many entries of each group, and their coefficients, stay in the processor's cache while several columns use them.
const CACHED_ENTRIES: usize = 1024;
/// Rows of shapes that one thread multiplies at a time.
const ROWS_PER_TASK: usize = 2048;

/// The coordinates of one symmetry class of one plate.
pub struct Group {
    pub coordinates: Range<usize>,
    /// Of the plate's coefficients.
    pub offset: usize,
    /// None where each coordinate is a row.
    pub shapes: Option<Arc<Shapes>>,
    pub unfold: Vec<SymmetryEntry>,
}

#[derive(Default)]
pub struct Synthesis {
    pub groups: Vec<Group>,
    /// Where the coefficients of each of the panel's plates begin. Plates that move alike share them.
    pub offsets: Vec<usize>,
    pub coefficients: usize,
    /// What steady loads add to each coordinate.
    pub steady: Vec<f64>,
}

impl Synthesis {
    /// The same, but filling in only the `needed` coefficients.
    pub fn only(&self, needed: &[bool]) -> Self {
        let group = |group: &Group| Group {
            unfold: group.unfold.iter().filter(|entry| needed[group.offset + entry.coefficient]).copied().collect(),
            coordinates: group.coordinates.clone(),
            shapes: group.shapes.clone(),
            ..*group
        };
        let groups = self.groups.iter().map(group).collect();
        Self { groups, offsets: self.offsets.clone(), steady: self.steady.clone(), ..*self }
    }

    /// Each group's rows, with a column for each column of coordinates. The matrices in `rows` are used again.
    pub fn rows(&self, coordinates: MatRef<f64>, rows: &mut Vec<Mat<f64>>) {
        rows.resize(self.groups.len(), Mat::new());
        for (group, rows) in self.groups.iter().zip(rows) {
            let own = coordinates.get(group.coordinates.clone(), ..);
            let shape = (group.shapes.as_ref().map_or(own.nrows(), |shapes| shapes.nrows()), own.ncols());
            if rows.nrows() != shape.0 || rows.ncols() < shape.1 {
                *rows = Mat::zeros(shape.0, shape.1);
            }
            rows.truncate(shape.0, shape.1);
            match &group.shapes {
                Some(shapes) => matmul(rows, Accum::Replace, &**shapes, own, 1.0, Par::Seq),
                None => rows.copy_from(own),
            }
        }
    }

    /// The coefficients from the columns of `rows` that begin at `first`, one set for each.
    pub fn unfold(&self, rows: &[Mat<f64>], first: usize, sets: &mut [Vec<f64>]) {
        let (longest, mut cleared) = (self.groups.iter().map(|group| group.unfold.len()).max().unwrap_or(0), 0);
        for skip in (0..longest).step_by(CACHED_ENTRIES) {
            let entries = |index: usize| self.groups[index].unfold.iter().skip(skip).take(CACHED_ENTRIES);
            let ends = (0..self.groups.len()).filter_map(|index| {
                entries(index).map(|entry| self.groups[index].offset + entry.coefficient + 1).max()
            });
            let end = ends.fold(cleared, usize::max);
            for (column, coefficients) in (first..).zip(&mut *sets) {
                coefficients[cleared..end].fill(0.0);
                for (index, (group, rows)) in self.groups.iter().zip(rows).enumerate() {
                    let (from, into) = (rows.col_as_slice(column), &mut coefficients[group.offset..]);
                    entries(index).for_each(|entry| into[entry.coefficient] += entry.factor * from[entry.row]);
                }
            }
            cleared = end;
        }
        sets.iter_mut().for_each(|coefficients| coefficients[cleared..].fill(0.0));
    }

    /// The transposed map: from weights on coefficients to weights on coordinates.
    pub fn pull_back(&self, weights: MatRef<f64>) -> Mat<f64> {
        let mut all = Mat::zeros(self.steady.len(), weights.ncols());
        for group in &self.groups {
            let count = group.shapes.as_ref().map_or(group.coordinates.len(), |shapes| shapes.nrows());
            let mut rows = Mat::zeros(count, weights.ncols());
            for (k, column) in weights.get(group.offset.., ..).col_iter().enumerate() {
                group.unfold.iter().for_each(|entry| rows[(entry.row, k)] += entry.factor * column[entry.coefficient]);
            }
            if let Some(shapes) = &group.shapes {
                rows = product(shapes.transpose(), rows.as_ref());
            }
            all.get_mut(group.coordinates.clone(), ..).copy_from(&rows);
        }
        all
    }
}

struct SingleGroup {
    coordinates: Range<usize>,
    shapes: Option<Mat<f32>>,
    /// Coefficient, row, factor, and whether an earlier group has written that coefficient.
    unfold: Vec<(usize, usize, f32, bool)>,
}

/// The same in single precision, for a block of samples.
#[derive(Default)]
pub struct SingleSynthesis {
    groups: Vec<SingleGroup>,
    rows: Vec<Lane>,
    pub coefficients: Vec<Lane>,
}

fn matrix(lanes: &[Lane]) -> MatRef<'_, f32> {
    MatRef::from_row_major_slice(bytemuck::cast_slice(lanes), lanes.len(), BLOCK)
}

/// The tasks are the same for any number of threads, and so is the result.
fn multiply(into: &mut [Lane], left: &Mat<f32>, right: &[Lane], workers: &Workers) {
    let part = |(task, lanes): &mut (usize, &mut [Lane])| {
        let count = lanes.len();
        let into = MatMut::from_row_major_slice_mut(bytemuck::cast_slice_mut(lanes), count, BLOCK);
        matmul(into, Accum::Replace, left.subrows(*task * ROWS_PER_TASK, count), matrix(right), 1.0, Par::Seq);
    };
    match &mut into[..left.nrows()].chunks_mut(ROWS_PER_TASK).enumerate().collect::<Vec<_>>()[..] {
        [only] => part(only),
        tasks => drop(workers.map(tasks, part)),
    }
}

impl SingleSynthesis {
    pub fn new(synthesis: &Synthesis) -> Self {
        // Subnormal numbers are slow.
        let narrowed = |value: f64| if value.abs() < 1e-22 { 0.0 } else { value as f32 };
        let single = |matrix: &Mat<f64>| {
            let mut single = Mat::zeros(matrix.nrows(), matrix.ncols());
            for j in 0..matrix.ncols() {
                single
                    .col_as_slice_mut(j)
                    .iter_mut()
                    .zip(matrix.col_as_slice(j))
                    .for_each(|(to, from)| *to = narrowed(*from));
            }
            single
        };
        let (mut written, mut max_rows) = (vec![false; synthesis.coefficients], 0);
        let mut groups = vec![];
        for group in &synthesis.groups {
            let shapes = group.shapes.as_deref().map(single);
            max_rows = shapes.as_ref().map_or(0, Mat::nrows).max(max_rows);
            let entries = group.unfold.iter().map(|entry| (group.offset + entry.coefficient, entry));
            let unfold = entries.map(|(at, e)| (at, e.row, e.factor as f32, std::mem::replace(&mut written[at], true)));
            groups.push(SingleGroup { coordinates: group.coordinates.clone(), shapes, unfold: unfold.collect() });
        }
        Self { groups, rows: vec![Lane::ZERO; max_rows], coefficients: vec![Lane::ZERO; synthesis.coefficients] }
    }

    #[inline(always)]
    pub fn update(&mut self, coordinates: &[Lane], workers: &Workers) {
        for group in &self.groups {
            let mut rows = &coordinates[group.coordinates.clone()];
            if let Some(shapes) = &group.shapes {
                multiply(&mut self.rows, shapes, rows, workers);
                rows = &self.rows;
            }
            for &(at, row, factor, add) in &group.unfold {
                let (from, into) = (rows[row].0, &mut self.coefficients[at].0);
                if add {
                    (0..BLOCK).for_each(|k| into[k] += factor * from[k]);
                } else {
                    (0..BLOCK).for_each(|k| into[k] = factor * from[k]);
                }
            }
        }
    }
}
