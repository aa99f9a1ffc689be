//! The water outside the plating. It sees the deflection through coarser splines, since its mass is a full matrix
//! and a hinge's fine detail moves almost none of it.

use super::axis::SplineAxis;
use super::plating::Plating;
use super::{Entry, EntryFlow};
use crate::basis::Basis;
use crate::control::{Control, Result};
use crate::linalg::{add_scaled, product, vectorised};
use faer::{Mat, MatRef};
use std::sync::Arc;

/// The cells are made wider until there are no more products of splines than this.
const MAX_SHAPES: usize = 2500;

pub struct Water {
    axes: [Arc<SplineAxis>; 2],
    /// Along each axis, the least-squares fit of the plating's splines by these.
    fits: [Mat<f64>; 2],
    /// The added mass of a panel that is wholly wet.
    mass: Mat<f64>,
    copies: f64,
    /// The flow of an entry that is under way, whose added mass replaces `mass`.
    pub flow: Option<EntryFlow>,
}

fn coarsened(axis: &SplineAxis, width: f64) -> SplineAxis {
    let mut cuts = vec![0.0];
    for &cut in &axis.cuts {
        if cut - cuts[cuts.len() - 1] >= width && axis.end() - cut >= width {
            cuts.push(cut);
        }
    }
    cuts.push(axis.end());
    SplineAxis::new(&[cuts], axis.mirrored)
}

impl Water {
    /// `field` is the size of the fields whose deflection the water must follow.
    pub fn new(plating: &Plating, field: [f64; 2], density: f64) -> Self {
        let mut widths = field.map(|side| side / 7.0);
        let axes = loop {
            let axes = [0, 1].map(|k| coarsened(&plating.axes[k], widths[k]));
            if axes[0].size() * axes[1].size() <= MAX_SHAPES {
                break axes.map(Arc::new);
            }
            widths = widths.map(|width| 1.25 * width);
        };
        let fits = [0, 1].map(|k| {
            let fine = &plating.axes[k];
            axes[k].fit(&fine.cuts, fine.size(), |x| fine.row(x, 0))
        });
        let mass = crate::fluid::added_mass(&*axes[0], &*axes[1], density);
        Self { axes, fits, mass, copies: plating.copies(), flow: None }
    }

    pub fn entry_flow(&self, entry: &Entry, control: &Control) -> Result<EntryFlow> {
        EntryFlow::new(entry, &*self.axes[0], self.axes[1].clone(), control)
    }

    /// Returns the coarse coefficients of a deflection or a velocity of the plating's nodes.
    fn fitted(&self, nodal: &[f64]) -> Vec<f64> {
        let [along, across] = &self.fits;
        let nodal = MatRef::from_column_major_slice(nodal, across.ncols(), along.ncols());
        flattened(&product(product(across.as_ref(), nodal).as_ref(), along.transpose()))
    }

    /// Returns the forces on the plating's nodes that do the same work as these on the whole panel's coarse shapes.
    fn nodal(&self, coarse: &[f64]) -> Vec<f64> {
        let [along, across] = &self.fits;
        let coarse = MatRef::from_column_major_slice(coarse, across.nrows(), along.nrows());
        flattened(&(product(product(across.transpose(), coarse).as_ref(), along.as_ref()) / self.copies))
    }

    /// Returns the water's momentum on the plating's nodes when they have this velocity.
    pub fn momentum(&self, velocity: &[f64]) -> Vec<f64> {
        let velocity = self.fitted(velocity);
        let mut momentum = vec![0.0; velocity.len()];
        match &self.flow {
            Some(flow) => flow.add_momentum(&velocity, &mut momentum),
            None => vectorised(
                #[inline(always)]
                || {
                    for (j, &speed) in velocity.iter().enumerate() {
                        add_scaled(&mut momentum, speed, self.mass.col_as_slice(j));
                    }
                },
            ),
        }
        self.nodal(&momentum)
    }

    /// Moves an entry on to `time`, and returns the impulse that the rigid hull's flow has given each node by then.
    pub fn advance(&mut self, time: f64, deflection: &[f64], velocity: &[f64]) -> Option<Vec<f64>> {
        self.flow.as_ref()?;
        let (deflection, velocity) = (self.fitted(deflection), self.fitted(velocity));
        self.flow.as_mut()?.advance(time, &deflection, &velocity);
        self.flow.as_ref().map(|flow| self.nodal(flow.impulse()))
    }
}

fn flattened(matrix: &Mat<f64>) -> Vec<f64> {
    (0..matrix.ncols()).flat_map(|j| matrix.col_as_slice(j)).copied().collect()
}
