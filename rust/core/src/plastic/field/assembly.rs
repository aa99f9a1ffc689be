//! The tangent stiffness, summed cell by cell and one axis at a time.

use super::super::cell_matrix::{Groups, PAIRS, PARTS, Products, cell_matrix, groups, products};
use super::band::Band;
use super::lanes::{Lanes, WIDTH};
use super::mesh::{GRADIENTS, Mesh};
use super::section::{Tangent, Triple, inner, triple};
use super::splines::{ORDER, POINTS};
use crate::linalg::vectorised;
use std::f64::consts::FRAC_1_SQRT_2;

/// Weighted second derivatives of the energy by the gradients; the upper triangle.
type Hessian = [[Lanes; 9]; 9];

pub struct Assembly {
    /// For each of [`PARTS`], by the first gradient's derivative along x.
    groups: Vec<Groups>,
    /// For each point along y, by the two derivatives.
    products: Vec<Products>,
    /// For each cell and each of [`PARTS`]: where its entries go in the band.
    targets: Vec<Vec<(u8, u32)>>,
    hessians: Vec<Hessian>,
    pub matrix: Band,
}

#[inline(always)]
fn hessians(mesh: &mut Mesh, block: usize, primary_stress: f64, weight: Lanes, out: &mut Hessian) {
    let mut tangent = Tangent::default();
    let [[nx, ny, nxy], _] = mesh.respond::<true>(block, primary_stress, &mut tangent);
    let [wx, wy, ..] = mesh.blocks[block].gradients;
    let (zero, one, r) = (Lanes::ZERO, Lanes::splat(1.0), Lanes::splat(FRAC_1_SQRT_2));
    let (x, y, shear) = ([r, zero - r, zero], [r, r, zero], [zero, zero, one]);
    // How each gradient changes the mid-surface strain (0) or the curvature (1).
    let effects: [(usize, Triple); 9] = [
        (0, [wx * r, zero - wx * r, wy]),
        (0, [wy * r, wy * r, wx]),
        (1, x),
        (1, y),
        (1, [zero, zero, one + one]),
        (0, x),
        (0, shear),
        (0, shear),
        (0, y),
    ];
    for (a, (kind, effect)) in effects.iter().enumerate() {
        let force = triple!(k => inner(&tangent[*kind][k], effect) * weight);
        let moment = triple!(k => inner(&tangent[kind + 1][k], effect) * weight);
        for (b, (kind, effect)) in effects.iter().enumerate().skip(a) {
            out[a][b] = inner(if *kind == 0 { &force } else { &moment }, effect);
        }
    }
    out[0][0] += nx * weight;
    out[0][1] += nxy * weight;
    out[1][1] += ny * weight;
}

impl Assembly {
    pub fn new(mesh: &Mesh) -> Self {
        let [nx, ny] = mesh.counts.map(|count| count + 1 - ORDER);
        let unknowns = |cell: usize| -> [_; PAIRS] {
            std::array::from_fn(|k| mesh.unknowns[(cell / ny + k / ORDER) * mesh.counts[1] + cell % ny + k % ORDER])
        };
        let reach = |cell| {
            let all = || unknowns(cell).into_iter().flatten().flatten();
            all().max().unwrap_or(0) - all().min().unwrap_or(0)
        };
        let matrix = Band::zeros(mesh.size, (0..nx * ny).map(reach).max().unwrap_or(0));
        let mut targets = Vec::new();
        for unknowns in (0..nx * ny).map(unknowns) {
            for (left, right) in PARTS {
                let mut list = Vec::with_capacity(PAIRS * PAIRS);
                for (a, b) in (0..PAIRS * PAIRS).map(|k| (k / PAIRS, k % PAIRS)) {
                    if let (Some(row), Some(column)) = (unknowns[a][left], unknowns[b][right])
                        && (left != right || row >= column)
                    {
                        let entry = (a / ORDER * ORDER + b / ORDER) * PAIRS + a % ORDER * ORDER + b % ORDER;
                        list.push((entry as u8, matrix.place(row, column) as u32));
                    }
                }
                targets.push(list);
            }
        }
        Self {
            groups: PARTS.map(|part| groups(&GRADIENTS, part)).into(),
            products: mesh.points[1].iter().map(|p| products(&p.splines)).collect(),
            hessians: vec![Default::default(); POINTS * mesh.weights.len()],
            targets,
            matrix,
        }
    }

    /// Fills `matrix` with the tangent at the mesh's last evaluation.
    pub fn assemble(&mut self, mesh: &mut Mesh, primary_stress: f64) {
        vectorised(
            #[inline(always)]
            || {
                let (wide, ny) = (mesh.weights.len(), mesh.points[1].len() / POINTS);
                self.matrix.values.fill(0.0);
                for i in 0..mesh.points[0].len() / POINTS {
                    for (k, out) in self.hessians.iter_mut().enumerate() {
                        let weight = mesh.weights[k % wide] * mesh.points[0][i * POINTS + k / wide].weight;
                        hessians(mesh, i * POINTS * wide + k, primary_stress, weight, out);
                    }
                    for j in 0..ny {
                        for part in 0..PARTS.len() {
                            let entries = self.cell(mesh, i, j, part);
                            for &(entry, place) in &self.targets[(i * ny + j) * PARTS.len() + part] {
                                self.matrix.values[place as usize] += entries.as_flattened()[usize::from(entry)];
                            }
                        }
                    }
                }
            },
        )
    }

    /// One cell's entries for one of [`PARTS`]: by the pair of splines along x, then the pair along y.
    #[inline(always)]
    fn cell(&self, mesh: &Mesh, i: usize, j: usize, part: usize) -> [[f64; ORDER * PAIRS]; ORDER] {
        let along = &mesh.points[0][i * POINTS..];
        cell_matrix(
            &self.groups[part],
            [&along[0].splines, &along[1].splines, &along[2].splines],
            &self.products[j * POINTS..],
            #[inline(always)]
            |p, q, a, b| {
                let point = j * POINTS + q;
                self.hessians[p * mesh.weights.len() + point / WIDTH][a][b].0[point % WIDTH]
            },
        )
    }
}

#[cfg(test)]
mod tests {
    use super::super::axis::{Axis, Grading};
    use super::super::{CellPressures, FieldPlate, largest};
    use super::*;
    use crate::linalg::add_scaled;
    use crate::plastic::PressureHistory;

    #[test]
    fn the_tangent_is_the_derivative_of_the_resistance_past_yield() {
        [None, Some([40.4, 5.0]), Some([100.0, 2.5])].into_iter().for_each(check_tangent);
    }

    fn check_tangent(strain_rate: Option<[f64; 2]>) {
        let plate = FieldPlate::sample(strain_rate);
        let cells = vec![PressureHistory { times: vec![0.0], pressures: vec![1.0] }];
        let loading = CellPressures::new(plate.size.map(|side| vec![0.0, side]), cells).unwrap();
        let axes = [0, 1].map(|axis| Axis::new(&plate, &loading, axis, Grading { first: 0.04, fineness: 0.7 }));
        let mut mesh = Mesh::new(&plate, &axes);
        mesh.section.step = 1e-3;
        let (size, mut assembly) = (mesh.size, Assembly::new(&mesh));
        let wavy = |scale: f64, pitch: f64| (0..size).map(|k| scale * (pitch * k as f64).sin()).collect::<Vec<_>>();
        let (mut q, nudge) = (wavy(1e-5, 1.3), wavy(1e-11, 2.1));
        mesh.deflections.iter().for_each(|&k| q[k] = 0.004 + 20.0 * q[k]);

        let (mut before, mut change) = (vec![0.0; size], vec![0.0; size]);
        mesh.resist(&q, plate.primary_stress, &mut before);
        assembly.assemble(&mut mesh, plate.primary_stress);
        add_scaled(&mut q, 1.0, &nudge);
        mesh.resist(&q, plate.primary_stress, &mut change);
        mesh.commit();
        assert!(mesh.plastic_strain() > 0.005);

        add_scaled(&mut change, -1.0, &before);
        assert!(assembly.matrix.factorise());
        assembly.matrix.solve(&mut change);
        assert!(largest(change.iter().zip(&nudge).map(|(found, nudge)| found - nudge)) < 1e-14);
    }
}
