//! The tangent stiffness of all cells, added to a sparse matrix.

use super::elements::{Batch, CELL_POINTS, Elements, GRADIENTS};
use super::mesh::Mesh;
use super::sparse::SparseCholesky;
use crate::control::{Control, Result};
use crate::linalg::vectorised;
use crate::plastic::cell_matrix::{Groups, PAIRS, PARTS, cell_matrix, groups};
use crate::plastic::lanes::Lanes;
use crate::plastic::section::{Tangent, inner, on_section_axes, triple};
use crate::plastic::splines::{ORDER, POINTS};

/// The weighted second derivatives of the energy by the gradients.
type Hessian = [[Lanes; 12]; 12];

pub struct Assembly {
    groups: [Groups; PARTS.len()],
    /// For each cell in the order of the batches, where each of its entries goes in the matrix.
    places: Vec<[[u32; PAIRS * PAIRS]; PARTS.len()]>,
    hessians: Vec<Hessian>,
    is_curved: bool,
}

#[inline(always)]
fn fill_hessian(batch: &mut Batch, index: usize, primary_strain: f64, is_curved: bool, out: &mut Hessian) {
    let (prestrain, mut tangent) = (batch.prestrain(primary_strain), Tangent::default());
    let point = &mut batch.points[index];
    let [[na, nb, shear], _] = point.respond::<true>(&batch.section, prestrain, &mut tangent);
    let ([mut a, mut b, _], weight) = (point.gradients, point.weight);
    (a[0], b[1]) = (a[0] + 1.0, b[1] + 1.0);
    let (zero, one) = (Lanes::ZERO, Lanes::splat(1.0));
    // The first six gradients change the strain of the mid-surface, and the last three its curvature.
    let effects = [
        triple!(k => on_section_axes([a[k], zero, b[k]])),
        triple!(k => on_section_axes([zero, b[k], a[k]])),
        [on_section_axes([one, zero, zero]), on_section_axes([zero, one, zero]), [zero, zero, one + one]],
    ];
    let mut physical = [[Lanes::ZERO; 9]; 9];
    for (g, effect) in effects.as_flattened().iter().enumerate() {
        let force = triple!(k => inner(&tangent[g / 6][k], effect) * weight);
        let moment = triple!(k => inner(&tangent[g / 6 + 1][k], effect) * weight);
        for (h, effect) in effects.as_flattened().iter().enumerate().skip(g) {
            physical[g][h] = inner(if h < 6 { &force } else { &moment }, effect);
            physical[h][g] = physical[g][h];
        }
    }
    for k in 0..3 {
        physical[k][k] += na * weight;
        physical[k + 3][k + 3] += nb * weight;
        physical[k][k + 3] += shear * weight;
        physical[k + 3][k] += shear * weight;
    }
    if !is_curved {
        return out.iter_mut().zip(&physical).for_each(|(to, row)| to[..9].copy_from_slice(row));
    }
    let (metric, mut columns) = (&batch.metrics[index / POINTS], [[Lanes::ZERO; 9]; 12]);
    for (g, row) in physical.iter().enumerate() {
        columns.iter_mut().zip(metric.conjugate(row)).for_each(|(column, value)| column[g] = value);
    }
    for (to, column) in out.iter_mut().zip(&columns) {
        *to = metric.conjugate(column);
    }
}

impl Assembly {
    pub fn new(mesh: &Mesh, elements: &Elements, matrix: &SparseCholesky, control: &Control) -> Result<Self> {
        let is_curved = mesh.curvature != 0.0;
        let gradients = &GRADIENTS[..if is_curved { 12 } else { 9 }];
        let mut places = Vec::with_capacity(mesh.cells());
        for unknowns in elements.0.iter().flat_map(|batch| &batch.unknowns) {
            control.poll()?;
            places.push(PARTS.map(|(left, right)| {
                std::array::from_fn(|entry| {
                    let (along, across) = (entry / PAIRS, entry % PAIRS);
                    let (a, b) = (along / ORDER * ORDER + across / ORDER, along % ORDER * ORDER + across % ORDER);
                    let (row, column) = (unknowns[left][a], unknowns[right][b]);
                    if row == 0 || column == 0 || (left == right && a < b) {
                        matrix.unused(entry)
                    } else {
                        matrix.place(row, column)
                    }
                })
            }));
        }
        let hessians = vec![Default::default(); CELL_POINTS];
        Ok(Self { groups: PARTS.map(|part| groups(gradients, part)), places, hessians, is_curved })
    }

    /// Adds the tangent at the last evaluation of the elements to `values`.
    pub fn assemble(&mut self, mesh: &Mesh, elements: &mut Elements, primary_strain: f64, values: &mut [f64]) {
        vectorised(
            #[inline(always)]
            || {
                let mut places = self.places.iter();
                for batch in &mut elements.0 {
                    for (index, out) in self.hessians.iter_mut().enumerate() {
                        fill_hessian(batch, index, primary_strain, self.is_curved, out);
                    }
                    let hessians = &self.hessians[..CELL_POINTS];
                    for ((lane, &(plate, [i, j])), places) in batch.cells.iter().enumerate().zip(&mut places) {
                        let [along, across] = &mesh.plates[plate].axes;
                        let along = &along.splines[i * POINTS..];
                        for (groups, places) in self.groups.iter().zip(places) {
                            let entries = cell_matrix(
                                groups,
                                [&along[0], &along[1], &along[2]],
                                &across.products[j * POINTS..],
                                #[inline(always)]
                                |p, q, a, b| hessians[p * POINTS + q][a][b].0[lane],
                            );
                            for (&place, entry) in places.iter().zip(entries.as_flattened()) {
                                values[place as usize] += entry;
                            }
                        }
                    }
                }
            },
        )
    }
}
