//! A form as a short sum of Kronecker products of one-dimensional integrals.

use super::energy::{Domain, Form};
use super::mesh::Mesh;
use super::structure::Structure;
use crate::basis::{Basis, Row};
use crate::control::{Control, Result};
use crate::linalg::{dot, largest};
use crate::quadrature::{Rule, composite};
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
    /// Along each axis, a rule for each cell between the breaks of all bases.
    rules: [Vec<Rule>; 2],
    tables: HashMap<Factor, Vec<CellTable>>,
    known: HashMap<(Factor, Factor, Domain), Entries>,
}

/// One derivative of the functions of one cell at its Gauss points, times the roots of their weights.
struct CellTable {
    first: usize,
    /// The values of each function, and their norm.
    functions: Vec<(Vec<f64>, f64)>,
}

impl CellTable {
    fn new(basis: &dyn Basis, order: usize, rule: &[(f64, f64)]) -> Self {
        let rows: Vec<Row> = rule.iter().map(|&(x, weight)| basis.row(x, order).scaled(weight.sqrt())).collect();
        let function = |k: usize| {
            let values: Vec<f64> = rows.iter().map(|row| row.values[k]).collect();
            let norm = dot(&values, &values).sqrt();
            (values, norm)
        };
        Self { first: rows[0].first, functions: (0..rows[0].values.len()).map(function).collect() }
    }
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
fn over_cells(left: &[CellTable], right: &[CellTable]) -> Vec<(usize, usize, f64)> {
    let mut entries = vec![];
    for (left, right) in left.iter().zip(right) {
        for (j, (b, b_norm)) in right.functions.iter().enumerate() {
            for (i, (a, a_norm)) in left.functions.iter().enumerate() {
                let value = dot(a, b);
                if value.abs() > 1e-12 * a_norm * b_norm {
                    entries.push((left.first + i, right.first + j, value));
                }
            }
        }
    }
    entries
}

impl<'a> Integrator<'a> {
    pub fn new(structure: &'a Structure, mesh: &'a Mesh) -> Self {
        let rule = |axis: usize| {
            let bases = || mesh.blocks.iter().map(|block| &block.bases[axis]);
            let mut breaks: Vec<f64> = bases().flat_map(|basis| basis.breaks()).copied().collect();
            breaks.sort_by(f64::total_cmp);
            breaks.dedup_by(|next, kept| *next - *kept < 1e-9 * structure.geometry.size[axis]);
            let points = bases().map(|basis| basis.degree() + 1).max().unwrap_or(1);
            composite(points, &breaks).chunks(points).map(<[_]>::to_vec).collect()
        };
        Self { structure, mesh, rules: [0, 1].map(rule), tables: HashMap::new(), known: HashMap::new() }
    }

    fn integral(&mut self, axis: usize, blocks: [usize; 2], orders: [usize; 2], over: Domain) -> Entries {
        let Self { structure, mesh, rules, tables, known } = self;
        let bases = blocks.map(|block| &mesh.blocks[block].bases[axis]);
        let factors @ [left, right] = [0, 1].map(|side| (Arc::as_ptr(bases[side]).addr(), orders[side]));
        let (pair, length) = ([0, 1].map(|side| (&**bases[side], orders[side])), structure.geometry.size[axis]);
        let mut compute = || {
            let [from, to] = match over {
                Domain::Span => [0.0, length],
                Domain::Strip(strip) => structure.strips[strip].y,
                Domain::Group(group) => return at_points(&structure.groups[group].positions, pair),
                Domain::End(end) => return at_points(&[end as f64 * length], pair),
            };
            for (factor, (basis, order)) in factors.into_iter().zip(pair) {
                let cells = || rules[axis].iter().map(|rule| CellTable::new(basis, order, rule)).collect();
                tables.entry(factor).or_insert_with(cells);
            }
            let [first, last] = [from, to].map(|end| rules[axis].partition_point(|rule| rule[0].0 < end));
            over_cells(&tables[&left][first..last], &tables[&right][first..last])
        };
        known.entry((left, right, over)).or_insert_with(|| Arc::new(compute())).clone()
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
