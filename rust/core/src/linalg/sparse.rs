//! Sparse symmetric matrices, and their product with many vectors at once.

use faer::{Mat, MatRef};
use pulp::Simd;

/// The upper triangle, by columns. The rows of a column may stand in any order.
pub struct SparseSymmetric {
    pub starts: Vec<u32>,
    pub rows: Vec<u32>,
    pub values: Vec<f64>,
}

impl SparseSymmetric {
    pub fn size(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    fn column(&self, j: usize) -> impl Iterator<Item = (usize, f64)> {
        let range = self.starts[j] as usize..self.starts[j + 1] as usize;
        self.rows[range.clone()].iter().zip(&self.values[range]).map(|(&i, &value)| (i as usize, value))
    }

    pub fn diagonal(&self) -> Vec<f64> {
        (0..self.size()).map(|j| self.column(j).find(|entry| entry.0 == j).map_or(0.0, |entry| entry.1)).collect()
    }

    pub fn multiply(&self, vectors: MatRef<f64>) -> Mat<f64> {
        pulp::Arch::new().dispatch(Multiply(self, vectors))
    }
}

/// Copies as many columns as a vector has lanes, from `first` on, into one vector for each row.
///
/// Row `order(i)` of the matrix becomes vector `i`.
#[inline(always)]
pub(super) fn to_lanes<S: Simd>(
    simd: S,
    from: MatRef<f64>,
    first: usize,
    order: impl Fn(usize) -> usize,
) -> Vec<S::f64s> {
    let mut lanes = vec![simd.splat_f64s(0.0); from.nrows()];
    let count = S::F64_LANES.min(from.ncols() - first);
    for (i, row) in bytemuck::cast_slice_mut::<_, f64>(&mut lanes).chunks_exact_mut(S::F64_LANES).enumerate() {
        let source = from.row(order(i));
        (0..count).for_each(|k| row[k] = source[first + k]);
    }
    lanes
}

/// The reverse of `to_lanes`.
#[inline(always)]
pub(super) fn from_lanes<S: Simd>(
    lanes: &[S::f64s],
    into: &mut Mat<f64>,
    first: usize,
    order: impl Fn(usize) -> usize,
) {
    let count = S::F64_LANES.min(into.ncols() - first);
    for (i, row) in bytemuck::cast_slice::<_, f64>(lanes).chunks_exact(S::F64_LANES).enumerate() {
        let mut target = into.row_mut(order(i));
        (0..count).for_each(|k| target[first + k] = row[k]);
    }
}

struct Multiply<'a>(&'a SparseSymmetric, MatRef<'a, f64>);

impl pulp::WithSimd for Multiply<'_> {
    type Output = Mat<f64>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Mat<f64> {
        let Self(matrix, vectors) = self;
        let mut result = Mat::zeros(vectors.nrows(), vectors.ncols());
        for first in (0..vectors.ncols()).step_by(S::F64_LANES) {
            let x = to_lanes(simd, vectors, first, |i| i);
            let mut y = vec![simd.splat_f64s(0.0); x.len()];
            for j in 0..x.len() {
                let mut sum = simd.splat_f64s(0.0);
                for (i, value) in matrix.column(j) {
                    let value = simd.splat_f64s(value);
                    sum = simd.mul_add_e_f64s(value, x[i], sum);
                    y[i] = simd.mul_add_e_f64s(value, x[j], y[i]);
                }
                // No earlier column reaches row j, and the sum holds the diagonal entry once.
                y[j] = sum;
            }
            from_lanes::<S>(&y, &mut result, first, |i| i);
        }
        result
    }
}
