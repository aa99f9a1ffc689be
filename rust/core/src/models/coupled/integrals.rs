//! A form as a short sum of Kronecker products of one-dimensional integrals.

use super::energy::{Domain, Form};
use super::mesh::Mesh;
use super::structure::Structure;
use crate::basis::{Basis, Row};
use crate::control::{Control, Result};
use crate::linalg::{dot, largest};
use crate::quadrature::composite;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

/// The entries of a sparse matrix. Those at the same place add up.
pub type Entries = Arc<Vec<(usize, usize, f64)>>;

/// The part of a matrix that couples two blocks: the Kronecker product of one weighted sum along each axis.
pub struct Product {
    pub blocks: [usize; 2],
    pub factors: [Vec<(f64, Entries)>; 2],
}

/// A basis, by its address, and an order of derivative.
type Factor = (usize, usize);

/// Computes each integral once.
pub struct Integrator<'a> {
    structure: &'a Structure,
    mesh: &'a Mesh,
    known: HashMap<(Factor, Factor, Domain), Entries>,
}

/// A row for each function and a column for each point, with the first function's index.
fn table(rows: &[Row]) -> (usize, Vec<Vec<f64>>) {
    (rows[0].first, (0..rows[0].values.len()).map(|k| rows.iter().map(|row| row.values[k]).collect()).collect())
}

/// The products of two derivatives at single points. Most functions vanish at a break, but for round-off.
fn at_points(points: &[f64], pair: [(&dyn Basis, usize); 2]) -> Vec<(usize, usize, f64)> {
    let products = |&x: &f64| {
        let [left, right] = pair.map(|(basis, order)| {
            let row = basis.row(x, order);
            // A row that vanishes as a whole is compared with the functions a little further in.
            let size = largest(&row.values).max(largest(&basis.row(0.99 * x + 0.005 * basis.length(), order).values));
            row.entries().filter(|entry| entry.1.abs() > 1e-11 * size).collect::<Vec<_>>()
        });
        left.iter().flat_map(|&(i, a)| right.iter().map(move |&(j, b)| (i, j, a * b))).collect::<Vec<_>>()
    };
    points.iter().flat_map(products).collect()
}

/// The integrals of the products of two derivatives. Most vanish, as the polynomials are nearly orthogonal.
fn over_interval([from, to]: [f64; 2], pair: [(&dyn Basis, usize); 2]) -> Vec<(usize, usize, f64)> {
    let mut breaks: Vec<f64> = pair.iter().flat_map(|(basis, _)| basis.breaks()).map(|at| at.clamp(from, to)).collect();
    breaks.sort_by(f64::total_cmp);
    breaks.dedup_by(|next, kept| *next - *kept < 1e-9 * (to - from));
    let points = (pair[0].0.degree() + pair[1].0.degree()) / 2 + 1;
    let mut entries = vec![];
    for cell in composite(points, &breaks).chunks(points) {
        let [(first_row, left), (first_column, right)] = pair.map(|(basis, order)| {
            table(&cell.iter().map(|&(x, weight)| basis.row(x, order).scaled(weight.sqrt())).collect::<Vec<_>>())
        });
        let [left_norms, right_norms] =
            [&left, &right].map(|all| all.iter().map(|one| dot(one, one).sqrt()).collect::<Vec<_>>());
        for (j, (b, b_norm)) in right.iter().zip(&right_norms).enumerate() {
            for (i, (a, a_norm)) in left.iter().zip(&left_norms).enumerate() {
                let value = dot(a, b);
                if value.abs() > 1e-12 * a_norm * b_norm {
                    entries.push((first_row + i, first_column + j, value));
                }
            }
        }
    }
    entries
}

impl<'a> Integrator<'a> {
    pub fn new(structure: &'a Structure, mesh: &'a Mesh) -> Self {
        Self { structure, mesh, known: HashMap::new() }
    }

    fn integral(&mut self, axis: usize, blocks: [usize; 2], orders: [usize; 2], over: Domain) -> Entries {
        let (structure, bases) = (self.structure, blocks.map(|block| &self.mesh.blocks[block].bases[axis]));
        let [left, right] = [0, 1].map(|side| (Arc::as_ptr(bases[side]).addr(), orders[side]));
        let (pair, length) = ([0, 1].map(|side| (&**bases[side], orders[side])), structure.geometry.size[axis]);
        let compute = || match over {
            Domain::Span => over_interval([0.0, length], pair),
            Domain::Strip(strip) => over_interval(structure.strips[strip].y, pair),
            Domain::Group(group) => at_points(&structure.groups[group].positions, pair),
            Domain::End(end) => at_points(&[end as f64 * length], pair),
        };
        self.known.entry((left, right, over)).or_insert_with(|| Arc::new(compute())).clone()
    }

    /// Terms with the same integral along one axis merge into one product, however many kinds of member there are.
    pub fn products(&mut self, forms: &[(&Form, f64)], control: &Control) -> Result<Vec<Product>> {
        let mut merged = BTreeMap::new();
        for &(form, weight) in forms.iter().filter(|form| form.1 != 0.0) {
            for (&(left, right, over), &coefficient) in &form.0 {
                control.poll()?;
                let blocks = [left.0, right.0].map(|field| self.mesh.index(field));
                let (shared, orders) =
                    (usize::from(over[0] != Domain::Span), |axis: usize| [left.1[axis], right.1[axis]]);
                let product = merged.entry((blocks, shared, orders(shared), over[shared])).or_insert_with(|| {
                    let mut factors = [vec![], vec![]];
                    factors[shared].push((1.0, self.integral(shared, blocks, orders(shared), over[shared])));
                    Product { blocks, factors }
                });
                let other = 1 - shared;
                product.factors[other]
                    .push((weight * coefficient, self.integral(other, blocks, orders(other), over[other])));
            }
        }
        Ok(merged.into_values().collect())
    }
}
