//! A short sum of Kronecker products of symmetric matrices, as an operator.

use super::add_scaled;
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par};

/// `Σ weight along ⊗ across`, on unknowns that stand at `i * across.nrows() + j`.
pub struct KroneckerSum {
    /// The weighted first factors, with their rows interleaved.
    along: Mat<f64>,
    /// The second factors, one below the other.
    across: Mat<f64>,
}

impl KroneckerSum {
    pub fn new(weights: &[f64], along: &[Mat<f64>], across: &[Mat<f64>]) -> Self {
        let (count, nx, ny) = (weights.len(), along[0].nrows(), across[0].nrows());
        Self {
            along: Mat::from_fn(count * nx, nx, |row, k| weights[row % count] * along[row % count][(row / count, k)]),
            across: Mat::from_fn(count * ny, ny, |row, k| across[row / ny][(row % ny, k)]),
        }
    }

    /// Adds its product with the leading rows of `vectors` to the leading rows of `sums`.
    pub fn add_product(&self, vectors: &Mat<f64>, sums: &mut Mat<f64>) {
        let (nx, ny) = (self.along.ncols(), self.across.ncols());
        let mut partial = vec![0.0; self.across.nrows() * nx];
        for column in 0..vectors.ncols() {
            let vector = MatRef::from_column_major_slice(&vectors.col_as_slice(column)[..nx * ny], ny, nx);
            let stacked = MatMut::from_column_major_slice_mut(&mut partial, self.across.nrows(), nx);
            matmul(stacked, Accum::Replace, &self.across, vector, 1.0, Par::Seq);
            let side_by_side = MatRef::from_column_major_slice(&partial, ny, self.along.nrows());
            let into = MatMut::from_column_major_slice_mut(&mut sums.col_as_slice_mut(column)[..nx * ny], ny, nx);
            matmul(into, Accum::Add, side_by_side, &self.along, 1.0, Par::Seq);
        }
    }

    pub fn to_dense(&self) -> Mat<f64> {
        let (nx, ny) = (self.along.ncols(), self.across.ncols());
        let (mut matrix, count) = (Mat::zeros(nx * ny, nx * ny), self.along.nrows() / nx);
        for (column, i) in (0..nx * ny).flat_map(|column| (0..nx).map(move |i| (column, i))) {
            let into = &mut matrix.col_as_slice_mut(column)[i * ny..][..ny];
            for (term, across) in self.across.col_as_slice(column % ny).chunks(ny).enumerate() {
                add_scaled(into, self.along[(i * count + term, column / ny)], across);
            }
        }
        matrix
    }
}
