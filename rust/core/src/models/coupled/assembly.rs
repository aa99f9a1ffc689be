//! The sparse matrices of one symmetry class.

use super::integrals::{Entries, Product};
use super::mesh::Mesh;
use crate::basis::{Parity, SymmetryMap};
use crate::control::{Control, Result};
use crate::linalg::SparseSymmetric;
use crate::models::SymmetryEntry;

/// The unknowns of one symmetry class.
pub struct SymmetryClass {
    pub parity: [Parity; 2],
    /// For each block.
    pub maps: Vec<[SymmetryMap; 2]>,
    /// Each block's first unknown, and after them the number of unknowns.
    starts: Vec<usize>,
}

/// Adds up values by their index, and remembers which indices it has seen.
struct Accumulator {
    sums: Vec<f64>,
    is_seen: Vec<bool>,
    seen: Vec<u32>,
}

impl Accumulator {
    fn new(size: usize) -> Self {
        Self { sums: vec![0.0; size], is_seen: vec![false; size], seen: vec![] }
    }

    #[inline(always)]
    fn add(&mut self, index: usize, value: f64) {
        if !std::mem::replace(&mut self.is_seen[index], true) {
            self.seen.push(index as u32);
        }
        self.sums[index] += value;
    }

    /// Hands out the sums, and starts afresh.
    fn drain(&mut self, mut take: impl FnMut(u32, f64)) {
        for index in self.seen.drain(..) {
            self.is_seen[index as usize] = false;
            take(index, std::mem::take(&mut self.sums[index as usize]));
        }
    }
}

/// A one-dimensional matrix between two symmetry maps, by columns.
struct Folded {
    starts: Vec<usize>,
    entries: Vec<(usize, f64)>,
}

impl Folded {
    fn new(terms: &[(f64, Entries)], [rows, columns]: [&SymmetryMap; 2], sums: &mut Accumulator) -> Self {
        for (weight, entries) in terms {
            for &(i, j, value) in entries.iter() {
                if let (Some((i, row_sign)), Some((j, column_sign))) = (rows.homes[i], columns.homes[j]) {
                    sums.add(j * rows.size + i, weight * row_sign * column_sign * value);
                }
            }
        }
        sums.seen.sort_unstable();
        let mut folded = Self { starts: vec![0; columns.size + 1], entries: Vec::with_capacity(sums.seen.len()) };
        sums.drain(|index, value| {
            folded.starts[index as usize / rows.size + 1] += 1;
            folded.entries.push((index as usize % rows.size, value));
        });
        (0..columns.size).for_each(|j| folded.starts[j + 1] += folded.starts[j]);
        folded
    }

    #[inline(always)]
    fn column(&self, j: usize) -> &[(usize, f64)] {
        &self.entries[self.starts[j]..self.starts[j + 1]]
    }
}

impl SymmetryClass {
    pub fn new(mesh: &Mesh, parity: [Parity; 2]) -> Self {
        let (mut maps, mut starts) = (vec![], vec![0]);
        for block in &mesh.blocks {
            let own = |axis: usize| if block.field.is_flipped(axis) { parity[axis].opposite() } else { parity[axis] };
            let pair = [0, 1].map(|axis| SymmetryMap::new(&*block.bases[axis], own(axis)));
            starts.push(starts[starts.len() - 1] + pair[0].size * pair[1].size);
            maps.push(pair);
        }
        Self { parity, maps, starts }
    }

    pub fn size(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    /// The way from its unknowns to the mesh's coefficients.
    pub fn unfold(&self, mesh: &Mesh) -> Vec<SymmetryEntry> {
        mesh.blocks.iter().enumerate().flat_map(|(k, block)| block.unfold(&self.maps[k], self.starts[k])).collect()
    }

    /// The upper triangle of the sum of the products.
    pub fn matrix(&self, products: &[&Product], control: &Control) -> Result<SparseSymmetric> {
        let widest = self.maps.iter().flatten().map(|map| map.size).max().unwrap_or(0);
        let mut sums = Accumulator::new(self.size().max(widest * widest));
        let mut matrix = SparseSymmetric { starts: vec![0], rows: vec![], values: vec![] };
        for (block, [along, across]) in self.maps.iter().enumerate() {
            let mut fold = |product: &&Product| {
                let (left, maps) = (product.blocks[0], product.blocks.map(|block| &self.maps[block]));
                let [x, y] =
                    [0, 1].map(|axis| Folded::new(&product.factors[axis], maps.map(|pair| &pair[axis]), &mut sums));
                (self.starts[left], self.maps[left][1].size, x, y)
            };
            let parts: Vec<_> = products.iter().filter(|product| product.blocks[1] == block).map(&mut fold).collect();
            for j in 0..along.size {
                control.poll()?;
                let parts: Vec<_> = parts.iter().filter(|part| !part.2.column(j).is_empty()).collect();
                for l in 0..across.size {
                    let column = matrix.size();
                    for (start, stride, x, y) in parts.iter().filter(|part| !part.3.column(l).is_empty()) {
                        for &(i, a) in x.column(j).iter().take_while(|entry| start + entry.0 * stride <= column) {
                            let first = start + i * stride;
                            y.column(l)
                                .iter()
                                .take_while(|entry| first + entry.0 <= column)
                                .for_each(|&(k, b)| sums.add(first + k, a * b));
                        }
                    }
                    sums.seen.sort_unstable();
                    sums.drain(|row, value| {
                        matrix.rows.push(row);
                        matrix.values.push(value);
                    });
                    matrix.starts.push(matrix.rows.len() as u32);
                }
            }
        }
        Ok(matrix)
    }
}
