//! Forms the coefficients of a panel's plates from many samples, in double or in single precision.

use super::kernel::Lane;
use super::{BLOCK, RUN, Synthesis};
use crate::control::Workers;
use crate::models::Shapes;
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par};
use std::ops::Range;
use std::sync::Arc;

/// Samples whose coefficients are summed together.
const TOGETHER: usize = 4;
/// Rows of shapes that one thread multiplies at a time.
const ROWS_PER_TASK: usize = 2048;

/// The shapes of a symmetry class, and the coordinates that they multiply.
struct Class {
    coordinates: Range<usize>,
    shapes: Arc<Shapes>,
    first_row: usize,
}

/// Each coefficient is a short sum of rows. These are the coordinates, and after them each class's displacements.
pub struct Expansion {
    pub coordinates: usize,
    classes: Vec<Class>,
    rows: usize,
    coefficients: usize,
    /// The coefficients that are formed, each with the end of its terms.
    sums: Vec<(u32, u32)>,
    /// Row and factor.
    terms: Vec<(u32, f64)>,
}

/// Memory that serves one block of samples after another.
pub struct Workspace {
    rows: Mat<f64>,
    sets: [Vec<f64>; TOGETHER],
}

impl Expansion {
    /// Coefficients that are not needed stay zero.
    pub fn new(synthesis: &Synthesis, is_needed: impl Fn(usize) -> bool) -> Self {
        let (mut classes, mut rows, mut first_rows) = (vec![], synthesis.steady.len(), vec![]);
        for group in &synthesis.groups {
            first_rows.push(if group.shapes.is_some() { rows } else { group.coordinates.start });
            if let Some(shapes) = &group.shapes {
                classes.push(Class { coordinates: group.coordinates.clone(), shapes: shapes.clone(), first_row: rows });
                rows += shapes.nrows();
            }
        }
        let entries = || {
            let placed = synthesis.groups.iter().zip(&first_rows).flat_map(|(group, first)| {
                group
                    .unfold
                    .iter()
                    .map(move |entry| (group.offset + entry.coefficient, first + entry.row, entry.factor))
            });
            placed.filter(|entry| is_needed(entry.0))
        };
        // A counting sort: `places` holds the number of each coefficient's terms, and then the place of its next one.
        let (mut places, mut sums, mut end) = (vec![0u32; synthesis.coefficients], vec![], 0);
        entries().for_each(|entry| places[entry.0] += 1);
        for (coefficient, place) in places.iter_mut().enumerate().filter(|pair| *pair.1 > 0) {
            end += std::mem::replace(place, end);
            sums.push((coefficient as u32, end));
        }
        let mut terms = vec![(0, 0.0); end as usize];
        entries().for_each(|(coefficient, row, factor)| {
            terms[places[coefficient] as usize] = (row as u32, factor);
            places[coefficient] += 1;
        });
        Self { coordinates: synthesis.steady.len(), classes, rows, coefficients: synthesis.coefficients, sums, terms }
    }

    /// Each coefficient that is formed, with its terms.
    #[inline(always)]
    fn sums(&self) -> impl Iterator<Item = (usize, &[(u32, f64)])> {
        self.sums.iter().scan(0, |start, &(coefficient, end)| {
            Some((coefficient as usize, &self.terms[std::mem::replace(start, end as usize)..end as usize]))
        })
    }

    /// For calls with up to so many samples.
    pub fn workspace(&self, samples: usize) -> Workspace {
        Workspace {
            rows: Mat::zeros(self.rows, samples.clamp(1, BLOCK).next_multiple_of(TOGETHER)),
            sets: std::array::from_fn(|_| vec![0.0; self.coefficients + RUN]),
        }
    }

    /// Calls `visit` with the index and the coefficients of each column of coordinates. They end in `RUN` spare values.
    pub fn for_each(&self, coordinates: MatRef<f64>, workspace: &mut Workspace, mut visit: impl FnMut(usize, &[f64])) {
        let Workspace { rows, sets } = workspace;
        for first in (0..coordinates.ncols()).step_by(rows.ncols()) {
            let count = rows.ncols().min(coordinates.ncols() - first);
            let block = coordinates.subcols(first, count);
            rows.get_mut(..self.coordinates, ..count).copy_from(block);
            for Class { coordinates, shapes, first_row } in &self.classes {
                let into = rows.submatrix_mut(*first_row, 0, shapes.nrows(), count);
                matmul(into, Accum::Replace, &**shapes, block.get(coordinates.clone(), ..), 1.0, Par::Seq);
            }
            for column in (0..count).step_by(TOGETHER) {
                self.unfold(std::array::from_fn(|k| rows.col_as_slice(column + k)), sets);
                sets.iter().take(count - column).enumerate().for_each(|(k, set)| visit(first + column + k, set));
            }
        }
    }

    fn unfold(&self, rows: [&[f64]; TOGETHER], sets: &mut [Vec<f64>; TOGETHER]) {
        // Slices of one length share their bounds checks.
        let (rows, mut sets) =
            (rows.map(|all| &all[..self.rows]), sets.each_mut().map(|all| &mut all[..self.coefficients]));
        for (coefficient, terms) in self.sums() {
            let mut sums = [0.0; TOGETHER];
            for &(row, factor) in terms {
                (0..TOGETHER).for_each(|k| sums[k] += factor * rows[k][row as usize]);
            }
            sets.iter_mut().zip(sums).for_each(|(set, sum)| set[coefficient] = sum);
        }
    }
}

/// The same in single precision, for a block of samples.
#[derive(Default)]
pub struct SingleExpansion {
    shapes: Vec<Mat<f32>>,
    /// The caller fills in the coordinates, which come first.
    pub rows: Vec<Lane>,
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

fn narrowed(matrix: &Mat<f64>) -> Mat<f32> {
    let mut single = Mat::zeros(matrix.nrows(), matrix.ncols());
    for j in 0..matrix.ncols() {
        for (to, &from) in single.col_as_slice_mut(j).iter_mut().zip(matrix.col_as_slice(j)) {
            // Subnormal numbers are slow.
            *to = if from.abs() < 1e-22 { 0.0 } else { from as f32 };
        }
    }
    single
}

impl SingleExpansion {
    pub fn new(expansion: &Expansion) -> Self {
        Self {
            shapes: expansion.classes.iter().map(|class| narrowed(&class.shapes)).collect(),
            rows: vec![Lane::ZERO; expansion.rows],
            coefficients: vec![Lane::ZERO; expansion.coefficients],
        }
    }

    #[inline(always)]
    pub fn update(&mut self, expansion: &Expansion, workers: &Workers) {
        for (class, shapes) in expansion.classes.iter().zip(&self.shapes) {
            let (earlier, own) = self.rows.split_at_mut(class.first_row);
            multiply(own, shapes, &earlier[class.coordinates.clone()], workers);
        }
        for (coefficient, terms) in expansion.sums() {
            let mut sum = Lane::ZERO;
            for &(row, factor) in terms {
                let (from, factor) = (&self.rows[row as usize].0, factor as f32);
                (0..BLOCK).for_each(|k| sum.0[k] += factor * from[k]);
            }
            self.coefficients[coefficient] = sum;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Control;
    use crate::linalg::product;
    use crate::models::SymmetryEntry;
    use crate::stress::Group;

    /// Two classes with shapes that share their coefficients, and a plate whose coordinates are its rows.
    fn synthesis() -> Synthesis {
        let group = |coordinates: Range<usize>, offset, rows: Option<usize>, sign: f64| {
            let entry = |i: usize, k: usize| ((3 * i + k + coordinates.start) as f64).sin();
            let shapes = rows.map(|rows| Arc::new(Mat::from_fn(rows, coordinates.len(), entry)));
            let mirrored = |row| {
                [(row, 1.0), (9 - row, sign)].map(|(coefficient, factor)| SymmetryEntry { coefficient, row, factor })
            };
            let unfold = (0..rows.unwrap_or(coordinates.len())).flat_map(mirrored).collect();
            Group { coordinates, offset, shapes, unfold }
        };
        let groups = vec![group(0..3, 0, Some(5), 1.0), group(3..5, 0, Some(4), -1.0), group(5..8, 10, None, 0.5)];
        Synthesis { groups, offsets: vec![0, 10], coefficients: 20, steady: vec![0.0; 8] }
    }

    #[test]
    fn both_precisions_give_the_transpose_of_the_way_back() {
        let (synthesis, samples) = (synthesis(), Mat::from_fn(8, 70, |i, k| ((i * k) as f64).cos()));
        let mut known = product(synthesis.pull_back(Mat::identity(20, 20).as_ref()).transpose(), samples.as_ref());
        known.row_mut(2).fill(0.0);
        let (expansion, mut found) = (Expansion::new(&synthesis, |coefficient| coefficient != 2), Mat::zeros(20, 70));
        expansion.for_each(samples.as_ref(), &mut expansion.workspace(70), |column, coefficients| {
            found.col_as_slice_mut(column).copy_from_slice(&coefficients[..20]);
        });
        assert!((found - &known).norm_max() < 1e-14);

        let mut single = SingleExpansion::new(&expansion);
        (0..8).for_each(|i| single.rows[i].0 = std::array::from_fn(|k| samples[(i, k)] as f32));
        single.update(&expansion, &Control::new(1).workers(1));
        let found = Mat::from_fn(20, BLOCK, |i, k| f64::from(single.coefficients[i].0[k]));
        assert!((found - known.subcols(0, BLOCK)).norm_max() < 1e-5);
    }
}
