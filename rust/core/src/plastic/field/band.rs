//! Cholesky's method for a symmetric band matrix.

use super::lanes::{Lanes, WIDTH};
use crate::linalg::{add_scaled, dot, vectorised};

/// Rows that are eliminated together, in registers.
const RUN: usize = 4 * WIDTH;

/// The lower triangle by columns, each from its diagonal down. Zeros after each column let a run overshoot.
#[derive(Clone)]
pub struct Band {
    size: usize,
    height: usize,
    pub values: Vec<f64>,
}

impl Band {
    /// `reach` is the greatest distance of an entry from the diagonal.
    pub fn zeros(size: usize, reach: usize) -> Self {
        Self { size, height: reach + 1, values: vec![0.0; size * (reach + 1 + RUN)] }
    }

    pub fn place(&self, row: usize, column: usize) -> usize {
        row.min(column) * (self.height + RUN) + row.abs_diff(column)
    }

    /// Replaces the matrix by its factor. False if it is not positive definite.
    pub fn factorise(&mut self) -> bool {
        vectorised(
            #[inline(always)]
            || {
                let (height, stride) = (self.height, self.height + RUN);
                for j in 0..self.size {
                    let (done, rest) = self.values.split_at_mut(j * stride);
                    for top in (0..height).step_by(RUN) {
                        let mut sums = [Lanes::ZERO; RUN / WIDTH];
                        for back in 1..(height - top).min(j + 1) {
                            let start = (j - back) * stride + back;
                            let (factor, run) = (done[start], &done[start + top..][..RUN]);
                            for (k, sum) in sums.iter_mut().enumerate() {
                                *sum += Lanes::load(&run[k * WIDTH..]) * factor;
                            }
                        }
                        for (to, sum) in rest[top..top + RUN].as_chunks_mut().0.iter_mut().zip(sums) {
                            *to = (Lanes(*to) - sum).0;
                        }
                    }
                    if !(rest[0] > 0.0 && rest[0].is_finite()) {
                        return false;
                    }
                    let inverse = rest[0].sqrt().recip();
                    rest[..height].iter_mut().for_each(|value| *value *= inverse);
                    rest[0] = inverse;
                }
                true
            },
        )
    }

    /// Solves in place with the factor, whose diagonal is stored inverted.
    pub fn solve(&self, x: &mut [f64]) {
        vectorised(
            #[inline(always)]
            || {
                let columns = || self.values.chunks_exact(self.height + RUN).enumerate();
                for (j, column) in columns() {
                    x[j] *= column[0];
                    let factor = -x[j];
                    add_scaled(&mut x[j + 1..], factor, &column[1..self.height]);
                }
                for (j, column) in columns().rev() {
                    let count = self.height.min(self.size - j);
                    x[j] = (x[j] - dot(&column[1..count], &x[j + 1..j + count])) * column[0];
                }
            },
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn entry(i: usize, j: usize) -> f64 {
        if i == j { 100.0 } else { ((i * j + i + j) as f64).sin() }
    }

    #[test]
    fn solves_any_width_and_notices_a_negative_pivot() {
        let size = 90;
        for reach in [0, 1, 31, 32, 33, 70, 89] {
            let (mut band, mut x) = (Band::zeros(size, reach), vec![0.0; size]);
            for (i, j) in (0..size * size).map(|k| (k / size, k % size)).filter(|(i, j)| i.abs_diff(*j) <= reach) {
                let place = band.place(i, j);
                band.values[place] = entry(i, j);
                x[i] += entry(i, j) * j as f64;
            }
            let mut indefinite = band.clone();
            indefinite.values[band.place(50, 50)] = -1.0;
            assert!(band.factorise() && !indefinite.factorise());
            band.solve(&mut x);
            assert!(x.iter().enumerate().all(|(j, x)| (x - j as f64).abs() < 1e-11));
        }
    }
}
