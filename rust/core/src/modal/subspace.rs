//! A block Krylov subspace that can grow in chosen directions.
//!
//! With `K = L Lᵀ` and `z = Lᵀ x`, free vibration is the symmetric eigenproblem `A z = z / ω²` with `A = L⁻¹ M L⁻ᵀ`.
//! Orthonormal vectors z are then displacements of unit stiffness, and their distance is that of the energy norm.

use super::Eigen;
use crate::control::Result;
use crate::linalg::{orthonormalise, orthonormalise_long, product, subtract_product};
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatRef, Par};
use std::ops::Range;
use std::sync::Arc;

/// A remainder below this share of a vector is round-off.
const DEPENDENT: f64 = 1e-9;
/// So many vectors are made orthogonal to the stored ones at a time.
const BLOCK_COLUMNS: usize = 32;
/// New vectors join the last block while the two have no more columns than this.
const JOINED_COLUMNS: usize = 16;
const CACHED_VALUES: usize = 24_000;

/// A stiffness with one mass, or with two: in the water and out of it.
pub trait Pencil: Sync {
    fn size(&self) -> usize;

    /// `A vectors`, for each mass.
    fn apply(&self, vectors: Mat<f64>) -> Result<Vec<Mat<f64>>>;

    /// Fails once the caller has asked to stop.
    fn poll(&self) -> Result<()> {
        Ok(())
    }
}

/// A clone shares the long vectors with its original.
#[derive(Clone)]
pub struct Subspace {
    size: usize,
    /// Orthonormal vectors that span the subspace and its images. All other matrices are coordinates in them.
    blocks: Vec<Arc<Mat<f64>>>,
    /// An orthonormal basis of the subspace. It only ever gains columns.
    basis: Mat<f64>,
    /// `A basis`, for each mass.
    images: Vec<Mat<f64>>,
}

/// Runs of rows of which so many columns stay in the processor's second cache, while every block works on them.
fn row_ranges(rows: usize, columns: usize) -> impl Iterator<Item = Range<usize>> {
    let step = (CACHED_VALUES / columns.max(1)).next_multiple_of(64).max(256);
    (0..rows).step_by(step).map(move |first| first..rows.min(first + step))
}

fn padded(matrix: MatRef<f64>, rows: usize) -> Mat<f64> {
    let mut longer = Mat::zeros(rows, matrix.ncols());
    longer.subrows_mut(0, matrix.nrows()).copy_from(matrix);
    longer
}

fn append(matrix: &mut Mat<f64>, columns: MatRef<f64>) {
    let first = matrix.ncols();
    if matrix.nrows() == 0 {
        *matrix = Mat::zeros(0, first);
    }
    matrix.resize_with(matrix.nrows().max(columns.nrows()), first + columns.ncols(), |_, _| 0.0);
    matrix.get_mut(..columns.nrows(), first..).copy_from(columns);
}

impl Subspace {
    /// The span of `vectors`, and their coordinates in its basis.
    pub fn new(pencil: &dyn Pencil, vectors: Mat<f64>) -> Result<(Self, Mat<f64>)> {
        let mut subspace = Self { size: pencil.size(), blocks: vec![], basis: Mat::new(), images: vec![] };
        let coordinates = subspace.absorb(pencil, vectors)?;
        subspace.extend(pencil, Mat::identity(coordinates.nrows(), coordinates.nrows()))?;
        Ok((subspace, coordinates))
    }

    pub fn dimension(&self) -> usize {
        self.basis.ncols()
    }

    /// The number of long vectors that it holds.
    pub fn stored(&self) -> usize {
        self.blocks.iter().map(|block| block.ncols()).sum()
    }

    /// Takes the stored vectors' shares out of `vectors`, and returns them.
    fn remove_stored(&self, pencil: &dyn Pencil, vectors: &mut Mat<f64>) -> Result<Mat<f64>> {
        let mut shares = Mat::zeros(self.stored(), vectors.ncols());
        for rows in row_ranges(self.size, vectors.ncols()) {
            pencil.poll()?;
            for (block, own) in self.placed_blocks() {
                let (block, some) = (block.get(rows.clone(), ..), vectors.get(rows.clone(), ..));
                matmul(shares.get_mut(own, ..), Accum::Add, block.transpose(), some, 1.0, Par::Seq);
            }
        }
        self.add_combination(pencil, shares.as_ref(), -1.0, vectors)?;
        Ok(shares)
    }

    /// Stores what is new in `vectors`, and returns their coordinates.
    fn absorb(&mut self, pencil: &dyn Pencil, vectors: Mat<f64>) -> Result<Mat<f64>> {
        if vectors.ncols() <= BLOCK_COLUMNS {
            return self.absorb_block(pencil, vectors);
        }
        let mut coordinates = Mat::new();
        let width = vectors.ncols().div_ceil(vectors.ncols().div_ceil(BLOCK_COLUMNS));
        for first in (0..vectors.ncols()).step_by(width) {
            let some = vectors.subcols(first, width.min(vectors.ncols() - first)).to_owned();
            append(&mut coordinates, self.absorb_block(pencil, some)?.as_ref());
        }
        Ok(coordinates)
    }

    /// Two passes keep all vectors orthogonal to round-off.
    fn absorb_block(&mut self, pencil: &dyn Pencil, mut vectors: Mat<f64>) -> Result<Mat<f64>> {
        let negligible: Vec<f64> = vectors.col_iter().map(|column| DEPENDENT * column.norm_l2()).collect();
        let shares = self.remove_stored(pencil, &mut vectors)?;
        let (mut new, first_weights) = orthonormalise_long(vectors, &negligible);
        let corrections = self.remove_stored(pencil, &mut new)?;
        let (new, weights) = orthonormalise_long(new, &vec![1e-3; first_weights.nrows()]);
        let known = shares + product(corrections.as_ref(), first_weights.as_ref());
        let coordinates = faer::concat![[known], [product(weights.as_ref(), first_weights.as_ref())]];
        match self.blocks.last_mut() {
            Some(last) if last.ncols() + new.ncols() <= JOINED_COLUMNS => {
                let last = Arc::make_mut(last);
                last.reserve(self.size, JOINED_COLUMNS);
                append(last, new.as_ref());
            }
            _ => self.blocks.push(Arc::new(new)),
        }
        Ok(coordinates)
    }

    /// Each block, with the place of its vectors among the stored ones.
    fn placed_blocks(&self) -> impl Iterator<Item = (&Mat<f64>, Range<usize>)> {
        self.blocks.iter().scan(0, |end, block| {
            *end += block.ncols();
            Some((&**block, *end - block.ncols()..*end))
        })
    }

    /// Adds `factor` times the long vectors that have these coordinates in the stored ones.
    fn add_combination(
        &self,
        pencil: &dyn Pencil,
        coordinates: MatRef<f64>,
        factor: f64,
        sums: &mut Mat<f64>,
    ) -> Result<()> {
        let parts = self.placed_blocks().map(|(block, own)| (block, coordinates.get(own, ..)));
        let parts: Vec<_> = parts.filter(|part| part.1.norm_max() > 0.0).collect();
        for rows in row_ranges(self.size, sums.ncols()) {
            pencil.poll()?;
            for (block, own) in &parts {
                matmul(sums.get_mut(rows.clone(), ..), Accum::Add, block.get(rows.clone(), ..), own, factor, Par::Seq);
            }
        }
        Ok(())
    }

    /// The unit vectors that have these coordinates in the stored ones.
    fn combine(&self, pencil: &dyn Pencil, coordinates: MatRef<f64>) -> Result<Mat<f64>> {
        // Without their round-off, most coordinates need only a few of the blocks.
        let cleaned = |i, k| Some(coordinates[(i, k)]).filter(|value: &f64| value.abs() > 1e-14).unwrap_or(0.0);
        let coordinates = Mat::from_fn(coordinates.nrows(), coordinates.ncols(), cleaned);
        let mut vectors = Mat::zeros(self.size, coordinates.ncols());
        self.add_combination(pencil, coordinates.as_ref(), 1.0, &mut vectors)?;
        Ok(vectors)
    }

    /// The part of stored coordinates that lies outside the subspace.
    fn outside(&self, mut coordinates: Mat<f64>) -> Mat<f64> {
        if self.dimension() > 0 {
            let shares = product(self.basis.transpose(), coordinates.as_ref());
            subtract_product(coordinates.as_mut(), self.basis.as_ref(), shares.as_ref());
        }
        coordinates
    }

    /// Adds the directions with these stored coordinates, and returns the next block of their Krylov sequence.
    pub fn extend(&mut self, pencil: &dyn Pencil, mut directions: Mat<f64>) -> Result<Mat<f64>> {
        for share in [DEPENDENT, 1e-3] {
            let negligible: Vec<f64> = directions.col_iter().map(|column| share * column.norm_l2()).collect();
            directions = orthonormalise(self.outside(directions), &negligible).0;
        }
        if directions.ncols() == 0 {
            return Ok(directions);
        }
        let images = pencil.apply(self.combine(pencil, directions.as_ref())?)?;
        let images = images.into_iter().map(|image| self.absorb(pencil, image)).collect::<Result<Vec<_>>>()?;
        let stored = self.stored();
        append(&mut self.basis, padded(directions.as_ref(), stored).as_ref());
        self.images.resize(images.len(), Mat::new());
        self.images.iter_mut().zip(&images).for_each(|(all, new)| append(all, padded(new.as_ref(), stored).as_ref()));
        Ok(padded(images[0].as_ref(), stored))
    }

    /// The Ritz pairs of each mass, with the vectors in the subspace's basis.
    pub fn ritz(&self) -> Result<Vec<Eigen>> {
        self.images.iter().map(|image| Eigen::new(product(self.basis.transpose(), image.as_ref()), true)).collect()
    }

    /// For vectors in the subspace's basis, the stored coordinates of what `A` takes out of the subspace.
    pub fn residuals(&self, mass: usize, vectors: MatRef<f64>) -> Mat<f64> {
        self.outside(product(self.images[mass].as_ref(), vectors))
    }

    /// The long vectors that have these coordinates in the subspace's basis.
    pub fn vectors(&self, pencil: &dyn Pencil, coordinates: MatRef<f64>) -> Result<Mat<f64>> {
        self.combine(pencil, product(self.basis.as_ref(), coordinates).as_ref())
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    /// A structure that is given by its modes' flexibilities.
    pub struct Diagonal(pub Vec<f64>);

    impl Pencil for Diagonal {
        fn size(&self) -> usize {
            self.0.len()
        }

        fn apply(&self, vectors: Mat<f64>) -> Result<Vec<Mat<f64>>> {
            Ok(vec![Mat::from_fn(vectors.nrows(), vectors.ncols(), |i, k| self.0[i] * vectors[(i, k)])])
        }
    }

    #[test]
    fn a_sequence_ends_when_it_holds_every_mode_that_its_start_excites() {
        let pencil = Diagonal((1..=40).map(|k| 1.0 / f64::from(k * k)).collect());
        let (mut subspace, _) = Subspace::new(&pencil, Mat::from_fn(40, 1, |i, _| f64::from(i % 4 == 0))).unwrap();
        let mut next = subspace.residuals(0, Mat::identity(1, 1).as_ref());
        while next.ncols() > 0 {
            next = subspace.extend(&pencil, next).unwrap();
        }
        let found = subspace.ritz().unwrap().remove(0).flexibilities;
        assert_eq!(found.len(), 10);
        assert!(found.iter().enumerate().all(|(k, value)| (value / pencil.0[4 * k] - 1.0).abs() < 1e-10));
    }
}
