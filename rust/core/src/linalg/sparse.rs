//! Sparse symmetric matrices, and their product with many vectors at once.

use super::Interleaved;
use faer::sparse::Triplet;
use pulp::Simd;

/// The upper triangle, by columns. The rows of a column may stand in any order.
pub struct SparseSymmetric {
    pub starts: Vec<u32>,
    pub rows: Vec<u32>,
    pub values: Vec<f64>,
}

impl SparseSymmetric {
    /// Entries at the same place add up.
    pub fn from_lower_triangle(size: usize, entries: Vec<Triplet<u32, u32, f64>>) -> Self {
        // A row of the lower triangle is a column of the upper.
        let mut ends = vec![0; size + 1];
        entries.iter().for_each(|entry| ends[entry.row as usize + 1] += 1);
        (0..size).for_each(|j| ends[j + 1] += ends[j]);
        let mut order = vec![0u32; entries.len()];
        for (index, entry) in entries.iter().enumerate() {
            order[ends[entry.row as usize]] = index as u32;
            ends[entry.row as usize] += 1;
        }
        let (mut matrix, mut places) = (Self { starts: vec![0], rows: vec![], values: vec![] }, vec![None; size]);
        for j in 0..size {
            let (start, first) = (matrix.rows.len(), j.checked_sub(1).map_or(0, |before| ends[before]));
            for entry in order[first..ends[j]].iter().map(|&index| &entries[index as usize]) {
                match places[entry.col as usize].filter(|&place| place >= start) {
                    Some(place) => matrix.values[place] += entry.val,
                    None => {
                        places[entry.col as usize] = Some(matrix.rows.len());
                        matrix.rows.push(entry.col);
                        matrix.values.push(entry.val);
                    }
                }
            }
            matrix.starts.push(matrix.rows.len() as u32);
        }
        matrix
    }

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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_at_the_same_place_add_up() {
        let entries = [(2, 0, 1.0), (0, 0, 2.0), (2, 2, 3.0), (2, 0, 4.0), (0, 0, 5.0)];
        let matrix =
            SparseSymmetric::from_lower_triangle(3, entries.map(|(i, j, value)| Triplet::new(i, j, value)).to_vec());
        assert_eq!((matrix.starts, matrix.rows, matrix.values), (vec![0, 1, 1, 3], vec![0, 0, 2], vec![7.0, 5.0, 3.0]));
    }
}
