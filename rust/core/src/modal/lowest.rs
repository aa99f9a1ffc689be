//! The lowest modes of a structure whose symmetry classes are separate problems, by block Lanczos.

use super::{Eigen, Pencil, Subspace};
use crate::control::{Control, Result, Workers};
use faer::Mat;

/// Vectors in a block. So many modes of one class may have the same frequency.
const BLOCK: usize = 4;
/// A Ritz value has converged when its residual is below this share of it. Its own error is about the square of that.
const TOLERANCE: f64 = 2e-3;
/// Classes of up to so many unknowns are decomposed whole.
const DENSE_SIZE: usize = 60;

/// The modes of one class that are among the lowest of all.
pub struct Lowest {
    /// 1 / ω², in descending order.
    pub flexibilities: Vec<f64>,
    /// Orthonormal columns `Lᵀ x`.
    pub vectors: Mat<f64>,
}

struct Search<'a> {
    pencil: &'a dyn Pencil,
    subspace: Subspace,
    next: Mat<f64>,
    ritz: Eigen,
    /// How many of the leading Ritz values have converged.
    converged: usize,
}

/// Fixed numbers with no pattern, so that no mode is left out and every run gives the same result.
fn start_vectors(size: usize, count: usize) -> Mat<f64> {
    let mut state = 0x9e37_79b9_7f4a_7c15_u64;
    Mat::from_fn(size, count, |_, _| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 11) as f64 / (1u64 << 53) as f64 - 0.5
    })
}

impl<'a> Search<'a> {
    fn new(pencil: &'a dyn Pencil) -> Result<Self> {
        let size = pencil.size();
        let start = match size {
            ..=DENSE_SIZE => Mat::identity(size, size),
            _ => pencil.apply(start_vectors(size, BLOCK))?.swap_remove(0),
        };
        let (subspace, _) = Subspace::new(pencil, start)?;
        let next = subspace.residuals(0, Mat::identity(subspace.dimension(), subspace.dimension()).as_ref());
        Ok(Self { pencil, subspace, next, ritz: Eigen { flexibilities: vec![], vectors: Mat::new() }, converged: 0 })
    }

    fn grow(&mut self, count: usize, control: &Control) -> Result<()> {
        let goal = self.subspace.dimension() * 5 / 4 + 2 * BLOCK;
        while self.subspace.dimension() < goal.max(count + BLOCK) && self.next.ncols() > 0 {
            control.poll()?;
            self.next = self.subspace.extend(self.pencil, self.next.clone())?;
        }
        self.ritz = self.subspace.ritz()?.swap_remove(0);
        let residuals = self.subspace.residuals(0, self.ritz.vectors.subcols(0, count.min(self.subspace.dimension())));
        let pairs = residuals.col_iter().zip(&self.ritz.flexibilities);
        self.converged = pairs.take_while(|(residual, value)| residual.norm_l2() <= TOLERANCE * **value).count();
        Ok(())
    }

    /// Whether it can hold no further mode that is more flexible than `bound`.
    fn is_done(&self, bound: f64, count: usize) -> bool {
        let values = &self.ritz.flexibilities;
        // The first value that has not converged must lie clearly beyond the bound, with its residual added.
        let beyond = || {
            let residual = self.subspace.residuals(0, self.ritz.vectors.subcols(self.converged, 1)).norm_l2();
            residual < 0.2 * values[self.converged] && values[self.converged] + residual < bound
        };
        self.next.ncols() == 0
            || self.converged >= count.min(values.len())
            || (self.converged > 0 && values[self.converged - 1] <= bound)
            || beyond()
    }
}

/// For each class, its share of the `count` lowest modes of all classes.
pub fn lowest_modes(
    classes: &[&dyn Pencil],
    count: usize,
    workers: &Workers,
    control: &Control,
) -> Result<Vec<Lowest>> {
    let searches = workers.map(&mut classes.to_vec(), |pencil| Search::new(*pencil));
    let mut searches = searches.into_iter().collect::<Result<Vec<_>>>()?;
    let mut bound = None;
    loop {
        let is_open = |search: &&mut Search| bound.is_none_or(|bound| !search.is_done(bound, count));
        let mut open: Vec<_> = searches.iter_mut().filter(is_open).collect();
        if open.is_empty() {
            break;
        }
        workers.map(&mut open, |search| search.grow(count, control)).into_iter().collect::<Result<()>>()?;
        let mut all: Vec<f64> = searches.iter().flat_map(|search| &search.ritz.flexibilities).copied().collect();
        all.sort_by(|a, b| b.total_cmp(a));
        bound = Some(all[count.min(all.len()) - 1]);
    }
    let lowest = |search: &Search| {
        let flexibilities: Vec<_> =
            search.ritz.flexibilities.iter().copied().take_while(|&value| Some(value) >= bound).collect();
        let vectors = search.subspace.vectors(search.pencil, search.ritz.vectors.subcols(0, flexibilities.len()))?;
        Ok(Lowest { vectors, flexibilities })
    };
    searches.iter().map(lowest).collect()
}

#[cfg(test)]
mod tests {
    use super::super::subspace::tests::Diagonal;
    use super::*;

    #[test]
    fn repeated_frequencies_are_found_in_the_right_classes() {
        let pairs = Diagonal((0..400).map(|k| f64::from(k / 2 + 1).powi(-2)).collect());
        let stiff = Diagonal((0..300).map(|k| (f64::from(k) + 4.5).powi(-2)).collect());
        let control = Control::new(1);
        let found = lowest_modes(&[&pairs, &stiff], 11, &control.workers(1), &control).unwrap();
        assert_eq!([found[0].flexibilities.len(), found[1].flexibilities.len()], [10, 1]);
        for (found, known) in found.iter().zip([&pairs, &stiff]) {
            assert!(found.flexibilities.iter().zip(&known.0).all(|(a, b)| (a / b - 1.0).abs() < 1e-4));
        }
    }
}
