//! One-dimensional bases. Every shape in the crate is a sum of products of two of them.

mod beam;
mod hierarchical;
mod symmetry;

pub use beam::Beam;
pub use hierarchical::{Continuity, HierarchicalBasis};
pub use symmetry::{Parity, SymmetryMap};

/// The functions that do not vanish at a point: `values[k]` belongs to function `first + k`.
#[derive(Clone, Debug, Default)]
pub struct Row {
    pub first: usize,
    pub values: Vec<f64>,
}

impl Row {
    pub fn scaled(mut self, factor: f64) -> Self {
        self.values.iter_mut().for_each(|v| *v *= factor);
        self
    }

    pub fn entries(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        (self.first..).zip(self.values.iter().copied())
    }

    pub fn end(&self) -> usize {
        self.first + self.values.len()
    }
}

/// Functions on `[0, length]`.
pub trait Basis: Send + Sync {
    fn size(&self) -> usize;

    /// Ends of the cells, from 0 to the length. Ten Gauss points a cell integrate any one function.
    fn breaks(&self) -> &[f64];

    /// A derivative at `x`. On a break, the cell on the side of `toward` gives it.
    fn row_toward(&self, x: f64, derivative: usize, toward: f64) -> Row;

    /// The highest degree of a cell's polynomials. Other functions count as polynomials of degree 19.
    fn degree(&self) -> usize {
        19
    }

    /// The function, and its sign, that function `index` becomes when mirrored. None without symmetry.
    fn mirror(&self, _index: usize) -> Option<(usize, f64)> {
        None
    }

    fn row(&self, x: f64, derivative: usize) -> Row {
        self.row_toward(x, derivative, x)
    }

    fn length(&self) -> f64 {
        self.breaks()[self.breaks().len() - 1]
    }
}

/// One unknown for each of a row of parallel stiffeners, read at the nearest.
pub struct Members {
    positions: Vec<f64>,
    ends: [f64; 2],
}

impl Members {
    /// `positions` ascend. Only a panel that is symmetric may ask for their mirror images.
    pub fn new(positions: Vec<f64>, length: f64) -> Self {
        Self { positions, ends: [0.0, length] }
    }
}

impl Basis for Members {
    fn size(&self) -> usize {
        self.positions.len()
    }

    fn breaks(&self) -> &[f64] {
        &self.ends
    }

    fn degree(&self) -> usize {
        0
    }

    fn row_toward(&self, x: f64, _derivative: usize, _toward: f64) -> Row {
        let nearest = self.positions.windows(2).take_while(|pair| pair[0] + pair[1] < 2.0 * x).count();
        Row { first: nearest, values: vec![1.0] }
    }

    fn mirror(&self, index: usize) -> Option<(usize, f64)> {
        Some((self.positions.len() - 1 - index, 1.0))
    }
}
