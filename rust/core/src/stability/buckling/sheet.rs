//! A rectangle of thin plate: a cell of a skin, of a web or of a flange.

use super::table::Table;
use crate::geometry::Material;
use crate::linalg::{add_scaled, dot};
use faer::sparse::Triplet;
use std::sync::Arc;

/// A product of a function along the sheet and one across it, and the unknown that multiplies it.
#[derive(Clone, Copy)]
pub struct Entry {
    pub functions: [usize; 2],
    pub unknown: usize,
    pub factor: f64,
}

/// One component of a sheet's displacement.
pub type Displacement = Vec<Entry>;
/// The lower triangle of the stiffness. Repeated entries add up.
pub type Triplets = Vec<Triplet<u32, u32, f64>>;
/// A displacement by its index, its orders of derivative along and across the sheet, and a factor.
pub type Term = (usize, [usize; 2], f64);

/// Twice a strain energy per area, as a sum of products of two terms.
#[derive(Default)]
pub struct Energy(Vec<(Term, Term)>);

impl Energy {
    fn product(&mut self, coefficient: f64, left: &[Term], right: &[Term]) {
        for &(displacement, orders, factor) in left {
            let scaled = (displacement, orders, coefficient * factor);
            self.0.extend(right.iter().filter(|term| term.2 * scaled.2 != 0.0).map(|&term| (scaled, term)));
        }
    }

    pub fn square(&mut self, coefficient: f64, strain: &[Term]) {
        self.product(coefficient, strain, strain);
    }

    /// Plane stress with the two direct strains and the engineering shear strain.
    pub fn plane_stress(&mut self, rigidity: f64, poisson: f64, [along, across, shear]: [&[Term]; 3]) {
        self.square(rigidity, along);
        self.square(rigidity, across);
        self.product(poisson * rigidity, along, across);
        self.product(poisson * rigidity, across, along);
        self.square((1.0 - poisson) / 2.0 * rigidity, shear);
    }

    /// Kirchhoff bending of the displacement with index 0.
    pub fn bending(material: &Material, thickness: f64) -> Self {
        let mut energy = Self::default();
        let curvatures: [&[Term]; 3] = [&[(0, [2, 0], 1.0)], &[(0, [0, 2], 1.0)], &[(0, [1, 1], 2.0)]];
        energy.plane_stress(material.rigidity(thickness), material.poisson, curvatures);
        energy
    }

    pub fn assemble(&self, tables: &[Arc<Table>; 2], displacements: &[&Displacement], into: &mut Triplets) {
        let sizes = tables.each_ref().map(|table| table.size());
        for (a, b) in (0..displacements.len()).flat_map(|a| (0..displacements.len()).map(move |b| (a, b))) {
            let integrals = |(left, right): &(Term, Term)| {
                let [along, across] = [0, 1].map(|axis| &tables[axis].integrals[left.1[axis]][right.1[axis]]);
                (left.2 * right.2, along, across)
            };
            let terms: Vec<_> = self.0.iter().filter(|pair| (pair.0.0, pair.1.0) == (a, b)).map(integrals).collect();
            for left in displacements[a].iter().filter(|_| !terms.is_empty()) {
                for right in displacements[b].iter().filter(|right| right.unknown <= left.unknown) {
                    let [i, j] = [0, 1].map(|axis| left.functions[axis] * sizes[axis] + right.functions[axis]);
                    if tables[0].coupled[i] && tables[1].coupled[j] {
                        let sum: f64 = terms.iter().map(|(factor, along, across)| factor * along[i] * across[j]).sum();
                        if sum != 0.0 {
                            let value = left.factor * right.factor * sum;
                            into.push(Triplet::new(left.unknown as u32, right.unknown as u32, value));
                        }
                    }
                }
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Skin,
    Web,
    Flange,
}

pub struct Sheet {
    pub kind: Kind,
    /// Its index among the layout's patches. A web and its flange share one.
    pub patch: usize,
    pub tables: [Arc<Table>; 2],
    /// The displacements on whose slopes the membrane forces do work. The first is normal to the sheet.
    pub loaded: Vec<Displacement>,
}

/// The compressive forces along and across a sheet and the shear, times the Gauss weights. Each is by point across
/// and then by point along.
pub type Forces = [Vec<f64>; 3];

/// Work space for the products with the geometric stiffness.
#[derive(Default)]
pub struct Scratch {
    /// For each function across the sheet, the values and the slopes along it of its coefficient.
    rows: [Vec<f64>; 2],
    used: Vec<usize>,
    /// The slopes along and across the sheet, in the order of `Forces`.
    pub slopes: [Vec<f64>; 2],
}

fn zeroed(values: &mut Vec<f64>, length: usize) {
    values.clear();
    values.resize(length, 0.0);
}

impl Sheet {
    /// Fills `scratch.slopes` with the slopes of a displacement.
    #[inline(always)]
    pub fn slopes(&self, displacement: &Displacement, shape: &[f64], scratch: &mut Scratch) {
        let ([along, across], count) = (&self.tables, self.tables[0].points.len());
        scratch.rows.iter_mut().for_each(|row| zeroed(row, across.size() * count));
        scratch.slopes.iter_mut().for_each(|slope| zeroed(slope, across.points.len() * count));
        scratch.used.clear();
        for &Entry { functions: [i, j], unknown, factor } in displacement {
            if !scratch.used.contains(&j) {
                scratch.used.push(j);
            }
            for (order, row) in scratch.rows.iter_mut().enumerate() {
                add_scaled(&mut row[j * count..][..count], factor * shape[unknown], &along.values[order][i]);
            }
        }
        for (axis, slopes) in scratch.slopes.iter_mut().enumerate() {
            for &j in &scratch.used {
                for (slope, &value) in slopes.chunks_exact_mut(count).zip(&across.values[axis][j]) {
                    add_scaled(slope, value, &scratch.rows[1 - axis][j * count..][..count]);
                }
            }
        }
    }

    /// Adds `weight` times the geometric stiffness times `shape` to `into`.
    #[inline(always)]
    pub fn multiply(&self, forces: &Forces, weight: f64, shape: &[f64], into: &mut [f64], scratch: &mut Scratch) {
        let ([along, across], count) = (&self.tables, self.tables[0].points.len());
        for displacement in &self.loaded {
            self.slopes(displacement, shape, scratch);
            let [first, second] = &mut scratch.slopes;
            for (((a, b), (xx, yy)), xy) in
                first.iter_mut().zip(second).zip(forces[0].iter().zip(&forces[1])).zip(&forces[2])
            {
                (*a, *b) = (xx * *a + xy * *b, xy * *a + yy * *b);
            }
            for (axis, slopes) in scratch.slopes.iter().enumerate() {
                for &j in &scratch.used {
                    let row = &mut scratch.rows[1 - axis][j * count..][..count];
                    row.fill(0.0);
                    for (slope, &value) in slopes.chunks_exact(count).zip(&across.values[axis][j]) {
                        add_scaled(row, value, slope);
                    }
                }
            }
            for &Entry { functions: [i, j], unknown, factor } in displacement {
                let sum = |order: usize| dot(&along.values[order][i], &scratch.rows[order][j * count..]);
                into[unknown] += weight * factor * (sum(0) + sum(1));
            }
        }
    }

    /// The products of a shape's slopes on which each of the `Forces` does work.
    pub fn slope_products(&self, shape: &[f64], scratch: &mut Scratch) -> Forces {
        let mut products = [0; 3].map(|_| vec![0.0; self.tables[0].points.len() * self.tables[1].points.len()]);
        for displacement in &self.loaded {
            self.slopes(displacement, shape, scratch);
            for (k, (a, b)) in scratch.slopes[0].iter().zip(&scratch.slopes[1]).enumerate() {
                products[0][k] += a * a;
                products[1][k] += b * b;
                products[2][k] += 2.0 * a * b;
            }
        }
        products
    }

    /// The values along the sheet of the coefficient of one function across it.
    pub fn coefficient(&self, displacement: usize, function: usize, shape: &[f64]) -> Vec<f64> {
        let mut values = vec![0.0; self.tables[0].points.len()];
        for entry in self.loaded[displacement].iter().filter(|entry| entry.functions[1] == function) {
            add_scaled(&mut values, entry.factor * shape[entry.unknown], &self.tables[0].values[0][entry.functions[0]]);
        }
        values
    }

    /// The greatest size of the normal displacement, and where it is in the sheet's own coordinates.
    pub fn deepest(&self, shape: &[f64]) -> (f64, [f64; 2]) {
        let [along, across] = &self.tables;
        let rows: Vec<Vec<f64>> = (0..across.size()).map(|function| self.coefficient(0, function, shape)).collect();
        let mut deepest = (0.0, [0.0; 2]);
        for (i, &s) in along.points.iter().enumerate() {
            for (j, &r) in across.points.iter().enumerate() {
                let size = rows.iter().zip(&across.values[0]).map(|(row, f)| row[i] * f[j]).sum::<f64>().abs();
                if size > deepest.0 {
                    deepest = (size, [s, r]);
                }
            }
        }
        deepest
    }
}
