//! Matrices of one symmetry class, as sums of Kronecker products of one-dimensional integrals.

use super::energy::{Derivative, Domain, Form};
use super::mesh::Mesh;
use crate::basis::{Parity, Row, SymmetryMap};
use crate::geometry::UniformPanel;
use crate::models::{Block, Displacement};
use crate::quadrature::{Rule, composite, even};
use faer::Mat;
use std::collections::HashMap;
use std::ops::Range;

/// A field's functions along an axis, and their order of derivative.
type Factor = (Displacement, usize);
type Sparse = Vec<(usize, usize, f64)>;

/// The one-dimensional integrals that some forms need.
pub struct Integrals(HashMap<(usize, Factor, Factor, Domain), Sparse>);

fn factors(axis: usize, (left, right, over): (Derivative, Derivative, [Domain; 2])) -> (usize, Factor, Factor, Domain) {
    (axis, (left.0, left.1[axis]), (right.0, right.1[axis]), over[axis])
}

fn block(mesh: &Mesh, field: Displacement) -> &Block {
    mesh.blocks.iter().find(|block| block.field == field).expect("energies name only the mesh's fields")
}

/// Slopes and displacements along an axis have the opposite parity to the deflection along it.
fn flipped(field: Displacement) -> Option<usize> {
    match field {
        Displacement::Deflection => None,
        Displacement::Twist(axis) | Displacement::Sway(axis) => Some(1 - axis),
        Displacement::Rotation(axis) | Displacement::Stretch(axis) => Some(axis),
    }
}

impl Integrals {
    pub fn new(scantlings: &UniformPanel, mesh: &Mesh, forms: [&Form; 3]) -> Self {
        let rule = |axis: usize, over: Domain| -> Rule {
            let (length, bays) = (scantlings.size[axis], scantlings.bays(axis));
            match over {
                Domain::Span => composite(mesh.degree + 4, mesh.blocks[0].bases[axis].breaks()),
                Domain::Members => even(0.0, length, bays)[1..bays].iter().map(|&at| (at, 1.0)).collect(),
                Domain::End(end) => vec![(end as f64 * length, 1.0)],
            }
        };
        let mut tables: HashMap<(usize, Factor, Domain), Vec<Row>> = HashMap::new();
        let mut integrals = HashMap::new();
        for key in forms.iter().flat_map(|form| form.0.keys()).flat_map(|&key| [0, 1].map(|axis| factors(axis, key))) {
            let (axis, left, right, over) = key;
            integrals.entry(key).or_insert_with(|| {
                let sizes = [left, right].map(|(field, derivative)| {
                    let basis = &block(mesh, field).bases[axis];
                    let row = |&(x, weight): &(f64, f64)| basis.row(x, derivative).scaled(weight.sqrt());
                    let rows = || rule(axis, over).iter().map(row).collect();
                    tables.entry((axis, (field, derivative), over)).or_insert_with(rows);
                    basis.size()
                });
                // Only a flange's offset couples even with odd, and on a symmetric mesh it turns at the middle.
                let is_odd = |(field, derivative): Factor| (flipped(field) == Some(axis)) != (derivative % 2 == 1);
                let turns = over == Domain::Members && mesh.symmetric[axis] && is_odd(left) != is_odd(right);
                let (rows, mut gram) = (&tables[&(axis, left, over)], Mat::zeros(sizes[0], sizes[1]));
                for (k, (a, b)) in rows.iter().zip(&tables[&(axis, right, over)]).enumerate() {
                    let sign = if turns { f64::from((2 * k + 1).cmp(&rows.len()) as i8) } else { 1.0 };
                    for (j, value) in b.entries() {
                        crate::linalg::add_scaled(&mut gram.col_as_slice_mut(j)[a.first..], sign * value, &a.values);
                    }
                }
                sparse(&gram)
            });
        }
        Self(integrals)
    }
}

fn sparse(matrix: &Mat<f64>) -> Sparse {
    let column = |j: usize| matrix.col_as_slice(j).iter().enumerate().map(move |(i, &value)| (i, j, value));
    (0..matrix.ncols()).flat_map(column).filter(|entry| entry.2 != 0.0).collect()
}

/// The unknowns of one symmetry class.
pub struct SymmetryClass<'a> {
    mesh: &'a Mesh,
    pub symmetry_maps: Vec<[SymmetryMap; 2]>,
    /// Each block's first unknown, and after them the number of unknowns.
    pub starts: Vec<usize>,
}

impl<'a> SymmetryClass<'a> {
    pub fn new(mesh: &'a Mesh, parity: [Parity; 2]) -> Self {
        let (mut symmetry_maps, mut starts) = (vec![], vec![0]);
        for block in &mesh.blocks {
            let pair = [0, 1].map(|axis| {
                SymmetryMap::new(
                    &*block.bases[axis],
                    if flipped(block.field) == Some(axis) { parity[axis].opposite() } else { parity[axis] },
                )
            });
            starts.push(starts[starts.len() - 1] + pair[0].size * pair[1].size);
            symmetry_maps.push(pair);
        }
        Self { mesh, symmetry_maps, starts }
    }

    /// The first unknown of `field`, or of whatever follows it.
    pub fn start(&self, field: Displacement) -> usize {
        self.starts[self.mesh.blocks.partition_point(|block| block.field < field)]
    }

    pub fn size(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    /// Part of the matrix of a weighted sum of forms. The ranges begin and end between fields.
    pub fn matrix(
        &self,
        integrals: &Integrals,
        forms: &[(&Form, f64)],
        rows: Range<usize>,
        columns: Range<usize>,
    ) -> Mat<f64> {
        let mut matrix = Mat::zeros(rows.len(), columns.len());
        let index = |field| self.mesh.blocks.partition_point(|block| block.field < field);
        for (form, weight) in forms.iter().filter(|form| form.1 != 0.0) {
            for (&key, coefficient) in &form.0 {
                let (left, right) = (index(key.0.0), index(key.1.0));
                if !rows.contains(&self.starts[left]) || !columns.contains(&self.starts[right]) {
                    continue;
                }
                let [along, across] = [0, 1].map(|axis| {
                    let (a, b) = (&self.symmetry_maps[left][axis], &self.symmetry_maps[right][axis]);
                    let mut folded = Mat::zeros(a.size, b.size);
                    for &(i, j, value) in &integrals.0[&factors(axis, key)] {
                        if let (Some((i, si)), Some((j, sj))) = (a.homes[i], b.homes[j]) {
                            folded[(i, j)] += si * sj * value;
                        }
                    }
                    sparse(&folded)
                });
                for &(i, j, x) in &along {
                    let row = self.starts[left] - rows.start + i * self.symmetry_maps[left][1].size;
                    let column = self.starts[right] - columns.start + j * self.symmetry_maps[right][1].size;
                    let factor = weight * coefficient * x;
                    across.iter().for_each(|&(k, l, y)| matrix[(row + k, column + l)] += factor * y);
                }
            }
        }
        matrix
    }
}
