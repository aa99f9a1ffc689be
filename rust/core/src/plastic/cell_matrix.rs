//! The tangent stiffness of one cell of bicubic splines, summed one axis at a time (sum factorisation).

use super::lanes::{Lanes, WIDTH};
use super::splines::{ORDER, POINTS, Splines};
use crate::linalg::add_scaled;

pub const PAIRS: usize = ORDER * ORDER;
/// The pairs of displacement components that make up one triangle of the matrix.
pub const PARTS: [(usize, usize); 6] = [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2)];

/// A derivative on which the strains depend: a displacement component, and the orders along the two axes.
pub type Gradient = (usize, usize, usize);
/// The product of each pair of a cell's splines at one point, for each pair of orders of their derivatives.
pub type Products = [[[Lanes; PAIRS / WIDTH]; 3]; 3];
/// The groups of one of [`PARTS`], by the order of the first gradient along the first axis.
pub type Groups = Vec<Vec<Group>>;

/// Pairs of gradients that differ only in their orders along the second axis.
#[derive(Clone)]
pub struct Group {
    orders: (usize, usize),
    /// Each term holds the indices of the two gradients in ascending order, and their orders along the second axis.
    terms: Vec<[usize; 4]>,
}

pub fn groups(gradients: &[Gradient], (left, right): (usize, usize)) -> Groups {
    let of = |part| gradients.iter().copied().enumerate().filter(move |(_, gradient)| gradient.0 == part);
    let mut groups: Vec<Group> = Vec::new();
    for ((a, (_, ax, ay)), (b, (_, bx, by))) in of(left).flat_map(|a| of(right).map(move |b| (a, b))) {
        let term = [a.min(b), a.max(b), ay, by];
        match groups.iter_mut().find(|group| group.orders == (ax, bx)) {
            Some(group) => group.terms.push(term),
            None => groups.push(Group { orders: (ax, bx), terms: vec![term] }),
        }
    }
    groups.sort_by_key(|group| group.orders);
    groups.chunk_by(|a, b| a.orders.0 == b.orders.0).map(<[Group]>::to_vec).collect()
}

pub fn products(splines: &Splines) -> Products {
    let product = |a: [f64; ORDER], b: [f64; ORDER]| {
        let pair = |k: usize| a[k / ORDER] * b[k % ORDER];
        std::array::from_fn(|half| Lanes(std::array::from_fn(|lane| pair(half * WIDTH + lane))))
    };
    splines.map(|a| splines.map(|b| product(a, b)))
}

/// Returns the entries for one of [`PARTS`], by the pair of splines along the first axis and then the second.
///
/// `hessian(p, q, a, b)` is the weighted second derivative of the energy by gradients `a <= b`, at Gauss point `(p, q)`.
#[inline(always)]
pub fn cell_matrix(
    groups: &Groups,
    along: [&Splines; POINTS],
    across: &[Products],
    hessian: impl Fn(usize, usize, usize, usize) -> f64,
) -> [[f64; ORDER * PAIRS]; ORDER] {
    // The arrays are flat, since the compiler vectorises a loop over `Lanes` across its items, with slow gathers.
    let mut entries = [[0.0; ORDER * PAIRS]; ORDER];
    for (p, splines) in along.into_iter().enumerate() {
        for groups in groups {
            let mut halfway = [[0.0; PAIRS]; ORDER];
            for group in groups {
                let mut sum = [Lanes::ZERO; PAIRS / WIDTH];
                for (q, products) in across[..POINTS].iter().enumerate() {
                    for &[a, b, ay, by] in &group.terms {
                        let (value, products) = (hessian(p, q, a, b), &products[ay][by]);
                        sum[0] += products[0] * value;
                        sum[1] += products[1] * value;
                    }
                }
                for (to, spline) in halfway.iter_mut().zip(splines[group.orders.1]) {
                    add_scaled(&mut to[..WIDTH], spline, &sum[0].0);
                    add_scaled(&mut to[WIDTH..], spline, &sum[1].0);
                }
            }
            for (row, spline) in entries.iter_mut().zip(splines[groups[0].orders.0]) {
                add_scaled(row, spline, halfway.as_flattened());
            }
        }
    }
    entries
}
