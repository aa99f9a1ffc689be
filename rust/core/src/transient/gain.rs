//! The linear map from the columns of a load's history to modal forces.

use super::oscillator::LANES;
use crate::linalg::add_scaled;
use faer::Mat;

pub enum Gain {
    /// A row for each mode and a column for each of the track's.
    Dense(Mat<f64>),
    /// Each mode takes one column of the track. Neighbouring modes mostly take the same one.
    Picked(Vec<Picks>),
}

/// The weights of one column on a few neighbouring modes.
pub struct Picks {
    first: usize,
    column: usize,
    weights: [f64; LANES],
}

impl Gain {
    /// From each mode's column and weight.
    pub fn picked(picks: impl IntoIterator<Item = (usize, f64)>) -> Self {
        let mut all: Vec<Picks> = vec![];
        for (mode, (column, weight)) in picks.into_iter().enumerate() {
            let first = mode - mode % LANES;
            if all.last().is_none_or(|last| (last.first, last.column) != (first, column)) {
                all.push(Picks { first, column, weights: [0.0; LANES] });
            }
            all.last_mut().expect("one has been pushed").weights[mode - first] = weight;
        }
        Self::Picked(all)
    }

    /// Adds to `forces`.
    #[inline(always)]
    pub fn apply(&self, input: &[f64], forces: &mut [f64]) {
        match self {
            Self::Dense(matrix) => {
                for (k, &value) in input.iter().enumerate().filter(|entry| *entry.1 != 0.0) {
                    add_scaled(forces, value, matrix.col_as_slice(k));
                }
            }
            Self::Picked(all) => {
                for Picks { first, column, weights } in all {
                    let (value, rest) = (input[*column], &mut forces[*first..]);
                    match rest.first_chunk_mut::<LANES>() {
                        Some(some) => *some = std::array::from_fn(|k| some[k] + value * weights[k]),
                        None => add_scaled(rest, value, weights),
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn picked_columns_give_what_their_matrix_does() {
        let (pick, input) = (|mode: usize| (mode / 3 % 4, 1.0 + mode as f64), [2.0, -3.0, 0.0, 7.0]);
        let matrix = Mat::from_fn(21, 4, |mode, k| if pick(mode).0 == k { pick(mode).1 } else { 0.0 });
        for size in [21, 30] {
            let [mut found, mut known] = [(); 2].map(|()| vec![0.5; size]);
            Gain::picked((0..21).map(pick)).apply(&input, &mut found);
            Gain::Dense(matrix.clone()).apply(&input, &mut known);
            assert_eq!(found, known);
        }
    }
}
