//! Columns that are stored side by side in the processor's vectors, so that a sparse operation serves several at once.

use faer::{Mat, MatMut, MatRef};
use pulp::Simd;

/// The widest vector of any processor.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
struct Line([f64; 8]);

/// A tile holds as many columns as a vector has lanes, with one vector for each row. The tiles follow each other.
#[derive(Clone)]
pub struct Interleaved<'a> {
    lines: Vec<Line>,
    /// Where each row of the matrix stands in a tile.
    pub(super) places: &'a [u32],
    columns: usize,
}

impl<'a> Interleaved<'a> {
    pub(super) fn zeros(places: &'a [u32], columns: usize) -> Self {
        Self { lines: vec![Line([0.0; 8]); places.len() * columns.div_ceil(8)], places, columns }
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    #[inline(always)]
    pub(super) fn tiles<S: Simd>(&self) -> impl Iterator<Item = &[S::f64s]> {
        let count = self.columns.div_ceil(S::F64_LANES);
        bytemuck::cast_slice(&self.lines).chunks_exact(self.places.len().max(1)).take(count)
    }

    #[inline(always)]
    pub(super) fn tiles_mut<S: Simd>(&mut self) -> impl Iterator<Item = &mut [S::f64s]> {
        let count = self.columns.div_ceil(S::F64_LANES);
        bytemuck::cast_slice_mut(&mut self.lines).chunks_exact_mut(self.places.len().max(1)).take(count)
    }

    /// Adds a matrix to its leading rows.
    pub fn add(&mut self, matrix: MatRef<f64>) {
        pulp::Arch::new().dispatch(Add(self, matrix));
    }

    /// Copies as many of its leading rows as the matrix has.
    pub fn copy_to(&self, matrix: MatMut<f64>) {
        pulp::Arch::new().dispatch(CopyTo(self, matrix));
    }

    pub fn to_matrix(&self) -> Mat<f64> {
        let mut matrix = Mat::zeros(self.places.len(), self.columns);
        self.copy_to(matrix.as_mut());
        matrix
    }
}

/// So many rows of a tile stay in the processor's first cache while each of their columns is copied.
const CACHED_ROWS: usize = 128;

struct Add<'a, 'b>(&'a mut Interleaved<'b>, MatRef<'a, f64>);

impl pulp::WithSimd for Add<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _simd: S) {
        let Self(into, matrix) = self;
        let places = &into.places[..matrix.nrows()];
        for (index, tile) in into.tiles_mut::<S>().enumerate() {
            let values: &mut [f64] = bytemuck::cast_slice_mut(tile);
            for (chunk, places) in places.chunks(CACHED_ROWS).enumerate() {
                let rows = matrix.get(chunk * CACHED_ROWS.., index * S::F64_LANES..);
                for (lane, column) in rows.col_iter().take(S::F64_LANES).enumerate() {
                    for (&place, value) in places.iter().zip(column.iter()) {
                        values[place as usize * S::F64_LANES + lane] += value;
                    }
                }
            }
        }
    }
}

struct CopyTo<'a, 'b>(&'a Interleaved<'b>, MatMut<'a, f64>);

impl pulp::WithSimd for CopyTo<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _simd: S) {
        let Self(from, mut matrix) = self;
        let places = &from.places[..matrix.nrows()];
        for (index, tile) in from.tiles::<S>().enumerate() {
            let values: &[f64] = bytemuck::cast_slice(tile);
            for (chunk, places) in places.chunks(CACHED_ROWS).enumerate() {
                let rows = matrix.as_mut().get_mut(chunk * CACHED_ROWS.., index * S::F64_LANES..);
                for (lane, column) in rows.col_iter_mut().take(S::F64_LANES).enumerate() {
                    for (&place, value) in places.iter().zip(column.iter_mut()) {
                        *value = values[place as usize * S::F64_LANES + lane];
                    }
                }
            }
        }
    }
}
