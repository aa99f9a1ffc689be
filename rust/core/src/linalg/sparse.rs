//! Sparse symmetric matrices, and their product with many vectors at once.

use super::Interleaved;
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

    pub fn multiply<'a>(&self, vectors: &Interleaved<'a>) -> Interleaved<'a> {
        let mut products = Interleaved::zeros(vectors.places, vectors.columns());
        pulp::Arch::new().dispatch(Multiply(self, vectors, &mut products));
        products
    }
}

struct Multiply<'a, 'b>(&'a SparseSymmetric, &'a Interleaved<'b>, &'a mut Interleaved<'b>);

impl pulp::WithSimd for Multiply<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(matrix, vectors, products) = self;
        for (x, y) in vectors.tiles::<S>().zip(products.tiles_mut::<S>()) {
            for (j, &own) in vectors.places.iter().enumerate() {
                let (given, mut sum) = (x[own as usize], simd.splat_f64s(0.0));
                for (i, value) in matrix.column(j) {
                    let (place, value) = (vectors.places[i] as usize, simd.splat_f64s(value));
                    sum = simd.mul_add_e_f64s(value, x[place], sum);
                    y[place] = simd.mul_add_e_f64s(value, given, y[place]);
                }
                // No earlier column reaches row j, and the sum holds the diagonal entry once.
                y[own as usize] = sum;
            }
        }
    }
}
