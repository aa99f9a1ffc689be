//! A sparse symmetric matrix of fixed pattern, which faer factorises again and again.
//!
//! Unknown 0 stands for every displacement that is held. It is coupled to nothing.

use crate::control::{Error, Result};
use crate::linalg::{add_scaled, dot, vectorised};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::supernodal::{self, SupernodalLltRef, SymbolicSupernodalCholesky};
use faer::sparse::linalg::cholesky::{
    self, CholeskySymbolicParams, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};
use faer::{Par, Side};

/// Entries that belong nowhere are spread over this many spare places, so that their sums do not wait for each other.
const SPARE: usize = 16;

pub struct SparseCholesky {
    /// The lower triangle, in the order of elimination.
    pattern: SymbolicSparseColMat<u32>,
    /// The place of each unknown in that order.
    rank: Vec<u32>,
    symbolic: SymbolicCholesky<u32>,
    factor: Vec<f64>,
    scratch: MemBuffer,
}

/// Returns the lower triangle of a matrix in which the unknowns of each clique are all coupled.
fn lower_pattern(cliques: &[&[u32]], rank: &[u32]) -> SymbolicSparseColMat<u32> {
    let mut memberships = vec![Vec::new(); rank.len()];
    for &clique in cliques {
        let free = clique.iter().filter(|&&unknown| unknown != 0);
        free.for_each(|&unknown| memberships[rank[unknown as usize] as usize].push(clique));
    }
    let (mut starts, mut rows, mut seen) = (vec![0], Vec::new(), vec![u32::MAX; rank.len()]);
    for (column, cliques) in (0..).zip(memberships) {
        let start = rows.len();
        rows.push(column);
        for &unknown in cliques.into_iter().flatten() {
            let row = rank[unknown as usize];
            if std::mem::replace(&mut seen[row as usize], column) != column && row > column && unknown != 0 {
                rows.push(row);
            }
        }
        rows[start..].sort_unstable();
        starts.push(rows.len() as u32);
    }
    SymbolicSparseColMat::new_checked(rank.len(), rank.len(), starts, None, rows)
}

fn supernodes(symbolic: &SymbolicCholesky<u32>) -> &SymbolicSupernodalCholesky<u32> {
    match symbolic.raw() {
        SymbolicCholeskyRaw::Supernodal(supernodes) => supernodes,
        SymbolicCholeskyRaw::Simplicial(_) => unreachable!("the supernodal method was asked for"),
    }
}

impl SparseCholesky {
    pub fn new(size: usize, cliques: &[&[u32]]) -> Result<Self> {
        let natural: Vec<u32> = (0..size as u32).collect();
        let params = CholeskySymbolicParams {
            supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SUPERNODAL,
            ..Default::default()
        };
        let symbolic = cholesky::factorize_symbolic_cholesky(
            lower_pattern(cliques, &natural).as_ref(),
            Side::Lower,
            SymmetricOrdering::Amd,
            params,
        )
        .map_err(|_| Error::Input("there is too little memory for the whole panel's dent; divide the panel".into()))?;
        let rank = symbolic.perm().map_or(natural, |order| order.arrays().1.to_vec());
        let needed = supernodal::factorize_supernodal_numeric_llt_scratch::<u32, f64>(
            supernodes(&symbolic),
            Par::Seq,
            Default::default(),
        );
        let (pattern, factor) = (lower_pattern(cliques, &rank), vec![0.0; symbolic.len_val()]);
        Ok(Self { pattern, rank, symbolic, factor, scratch: MemBuffer::new(needed) })
    }

    /// Returns the values of a matrix that is zero, except that the held unknown has a diagonal of one.
    pub fn zeros(&self) -> Vec<f64> {
        let mut values = vec![0.0; self.pattern.row_idx().len() + SPARE];
        values[self.place(0, 0) as usize] = 1.0;
        values
    }

    /// Returns where an entry of the pattern stands among the values.
    pub fn place(&self, row: u32, column: u32) -> u32 {
        let (a, b) = (self.rank[row as usize], self.rank[column as usize]);
        let (starts, column) = (self.pattern.col_ptr(), a.min(b) as usize);
        let rows = &self.pattern.row_idx()[starts[column] as usize..starts[column + 1] as usize];
        starts[column] + rows.partition_point(|&row| row < a.max(b)) as u32
    }

    /// Returns a place among the values that is no part of the matrix.
    pub fn unused(&self, seed: usize) -> u32 {
        (self.pattern.row_idx().len() + seed % SPARE) as u32
    }

    /// Factorises the matrix with these values. Returns false if it is not positive definite.
    pub fn factorise(&mut self, values: &[f64]) -> bool {
        let matrix = SparseColMatRef::new(self.pattern.as_ref(), &values[..values.len() - SPARE]);
        let (symbolic, stack) = (supernodes(&self.symbolic), MemStack::new(&mut self.scratch));
        supernodal::factorize_supernodal_numeric_llt(
            &mut self.factor,
            matrix,
            Default::default(),
            symbolic,
            Par::Seq,
            stack,
            Default::default(),
        )
        .is_ok()
    }

    /// Solves in place with the last factor. For one right-hand side, these loops cost less than faer's blocked ones.
    pub fn solve(&self, x: &mut [f64]) {
        let symbolic = supernodes(&self.symbolic);
        let factor = SupernodalLltRef::new(symbolic, &self.factor);
        let (mut y, mut front) = (vec![0.0; x.len()], Vec::new());
        self.rank.iter().zip(&*x).for_each(|(&rank, &value)| y[rank as usize] = value);
        vectorised(
            #[inline(always)]
            || {
                let count = symbolic.n_supernodes();
                for (index, is_forward) in (0..count).map(|k| (k, true)).chain((0..count).rev().map(|k| (k, false))) {
                    let node = factor.supernode(index);
                    let (own, rows) = (node.start()..node.start() + node.val().ncols(), node.pattern());
                    let block = &self.factor[symbolic.col_ptr_for_val()[index] as usize..];
                    front.clear();
                    front.extend_from_slice(&y[own.clone()]);
                    front.extend(rows.iter().map(|&row| y[row as usize]));
                    let height = front.len();
                    if is_forward {
                        for j in 0..own.len() {
                            let column = &block[j * height..][j..height];
                            front[j] /= column[0];
                            let factor = -front[j];
                            add_scaled(&mut front[j + 1..], factor, &column[1..]);
                        }
                        rows.iter().zip(&front[own.len()..]).for_each(|(&row, &value)| y[row as usize] = value);
                    } else {
                        for j in (0..own.len()).rev() {
                            let column = &block[j * height..][j..height];
                            front[j] = (front[j] - dot(&column[1..], &front[j + 1..])) / column[0];
                        }
                    }
                    y[own.clone()].copy_from_slice(&front[..own.len()]);
                }
            },
        );
        self.rank.iter().zip(x).for_each(|(&rank, value)| *value = y[rank as usize]);
    }
}

/// A constant symmetric matrix, as the entries of one triangle and their places in a [`SparseCholesky`].
#[derive(Default)]
pub struct Entries(Vec<(u32, u32, u32, f64)>);

impl Entries {
    /// `entries` lists both triangles, and may repeat a position. Those of the held unknown are dropped.
    pub fn new(matrix: &SparseCholesky, entries: impl Iterator<Item = (u32, u32, f64)>) -> Self {
        let lower = entries.filter(|&(row, column, value)| row >= column && column != 0 && value != 0.0);
        Self(lower.map(|(row, column, value)| (row, column, matrix.place(row, column), value)).collect())
    }

    pub fn add_to(&self, factor: f64, values: &mut [f64]) {
        self.0.iter().for_each(|&(.., place, value)| values[place as usize] += factor * value);
    }

    /// Adds the product with `x` to `into`.
    pub fn multiply(&self, x: &[f64], into: &mut [f64]) {
        for entries in self.0.chunk_by(|a, b| a.0 == b.0) {
            let (row, mut sum) = (entries[0].0 as usize, 0.0);
            for &(_, column, _, value) in entries {
                sum += value * x[column as usize];
                if column as usize != row {
                    into[column as usize] += value * x[row];
                }
            }
            into[row] += sum;
        }
    }
}
