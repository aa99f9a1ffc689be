//! A rectangle that vibrates: its bases and its modes, by either model.
//!
//! Every shape is scaled to unit stiffness. A modal coordinate is then the square root of twice the
//! mode's strain energy, so coordinates compare across modes, and its static value is the modal force.

pub mod coupled;
mod demand;
mod displacement;
mod dtmb1706;
pub mod girder;

pub use demand::{Demand, ROUND_OFF, loaded, share_in};
pub use displacement::{Derivative, Displacement, MemberShape, Skin, Sum, oriented};
pub use dtmb1706::Dtmb1706Plate;

use crate::basis::{Basis, Parity, SymmetryMap};
use crate::control::{Control, Error, Result, Workers};
use crate::fluid::Water;
use faer::{Mat, MatRef};
use std::sync::{Arc, OnceLock};

/// A field's place in a plate's coefficients, where `c[i][j]` is at `offset + i * bases[1].size() + j`.
#[derive(Clone)]
pub struct Block {
    pub field: Displacement,
    pub bases: [Arc<dyn Basis>; 2],
    pub offset: usize,
}

impl Block {
    pub fn end(&self) -> usize {
        self.offset + self.bases[0].size() * self.bases[1].size()
    }

    /// Each coefficient that takes part in a symmetry class, with the row that gives it and its sign.
    pub fn unfold(&self, [x, y]: &[SymmetryMap; 2], first_row: usize) -> Vec<SymmetryEntry> {
        let entry = |(i, a, sx): (usize, usize, f64), (j, b, sy): (usize, usize, f64)| SymmetryEntry {
            coefficient: self.offset + i * y.homes.len() + j,
            row: first_row + a * y.size + b,
            factor: sx * sy,
        };
        x.entries().flat_map(|along| y.entries().map(move |across| entry(along, across))).collect()
    }
}

#[derive(Clone, Copy)]
pub struct SymmetryEntry {
    pub coefficient: usize,
    pub row: usize,
    pub factor: f64,
}

#[derive(Clone, Default)]
pub struct Oscillators {
    pub omega: Vec<f64>,
    pub damping: Vec<f64>,
}

/// The same plate out of the water.
pub struct Dry {
    pub oscillators: Oscillators,
    /// The orthogonal matrix from dry coordinates to wet ones. None where the shapes are the same.
    pub turn: Option<Mat<f64>>,
}

/// A column for each modal coordinate, with the rows that `Modes::unfold` reads. The deflection's rows come first.
pub type Shapes = Mat<f64>;

/// The modes of one symmetry class.
pub struct Modes {
    pub parity: [Parity; 2],
    /// Of the deflection's bases.
    pub symmetry_maps: [SymmetryMap; 2],
    pub oscillators: Oscillators,
    /// None where each mode is one product of functions, and so one row.
    pub shapes: Option<Arc<Shapes>>,
    pub unfold: Vec<SymmetryEntry>,
    pub dry: Option<Arc<Dry>>,
    /// The search for Ritz vectors reached its limit before the response had converged.
    pub truncated: bool,
}

/// What surrounds a plate, and what damps it.
#[derive(Clone, Copy)]
pub struct Setting {
    pub water: Option<Water>,
    /// It leaves the water at times, so dry modes are needed too.
    pub emerges: bool,
    pub damping: f64,
    /// Steady stress along x.
    pub primary_stress: f64,
}

/// The stiffness and the dry mass of one symmetry class, as operators on columns of unknowns.
pub trait DryStructure: Send + Sync {
    fn size(&self) -> usize;

    /// Those of the deflection, whose unknowns come first, at `a * maps[1].size + b`.
    fn symmetry_maps(&self) -> &[SymmetryMap; 2];

    /// The displacements under static forces, with the effect of the primary stress.
    fn solve(&self, forces: MatRef<f64>) -> Mat<f64>;

    /// The dry mass times the displacements.
    fn inertia(&self, displacements: MatRef<f64>) -> Mat<f64>;

    /// The displacements as shapes, and the way from their rows to the plate's coefficients.
    fn shapes(&self, displacements: MatRef<f64>) -> (Shapes, Vec<SymmetryEntry>);
}

pub trait Model: Send + Sync {
    /// The fields that stresses are read from; the deflection is the first.
    fn blocks(&self) -> &[Block];

    fn classes(&self) -> Vec<[Parity; 2]>;

    /// Does the work that all loads on a class share, so that later runs need not.
    fn prepare(&self, class: [Parity; 2], control: &Control) -> Result<()>;

    /// Modes that suffice for the demand. The model keeps them, as far as other demands can use them.
    fn modes(&self, class: [Parity; 2], demand: &Demand, workers: &Workers, control: &Control) -> Result<Arc<Modes>>;

    /// Frequency and damping ratio of the modes that a user sees, in ascending order.
    fn listing(&self) -> &[(f64, f64)];

    /// The size of the least uniform compression along an axis that buckles it, if the model knows.
    fn buckling_stress(&self, _axis: usize, _control: &Control) -> Result<Option<f64>> {
        Ok(None)
    }

    fn dry_structure(&self, _class: [Parity; 2], _control: &Control) -> Result<Arc<dyn DryStructure>> {
        let remedy = "use analysis.model = \"coupled\"";
        Err(Error::Input(format!("the dtmb1706 model cannot be coupled with a flow; {remedy}")))
    }

    /// Whether a class takes long enough to solve that threads pay for their start.
    fn is_worth_threads(&self) -> bool {
        false
    }
}

/// One value for each symmetry class, computed when it is first needed.
pub struct ByClass<T>([OnceLock<T>; 9]);

impl<T> Default for ByClass<T> {
    fn default() -> Self {
        Self(Default::default())
    }
}

impl<T: Clone> ByClass<T> {
    pub fn get_or_solve(&self, [x, y]: [Parity; 2], solve: impl FnOnce() -> Result<T>) -> Result<T> {
        let slot = &self.0[3 * x as usize + y as usize];
        // No lock is held during a solve: a child forked meanwhile would wait on it for ever.
        let value = slot.get().cloned().map_or_else(solve, Ok)?;
        Ok(slot.get_or_init(|| value).clone())
    }
}

/// A model, with its symmetry classes.
pub struct Plate {
    pub model: Box<dyn Model>,
    pub classes: Vec<[Parity; 2]>,
}

impl Plate {
    pub fn new(model: impl Model + 'static) -> Self {
        Self { classes: model.classes(), model: Box::new(model) }
    }

    pub fn deflection(&self) -> &Block {
        &self.model.blocks()[0]
    }

    pub fn block(&self, field: Displacement) -> Option<&Block> {
        self.model.blocks().iter().find(|block| block.field == field)
    }

    pub fn coefficients(&self) -> usize {
        self.model.blocks().iter().map(Block::end).max().unwrap_or(0)
    }

    /// Runs `job` for each of these classes, on as many threads as are allowed and useful.
    pub fn for_classes<T: Send>(
        &self,
        classes: &[[Parity; 2]],
        control: &Control,
        job: impl Fn([Parity; 2], &Workers) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let workers = control.workers(if self.model.is_worth_threads() { 4 } else { 1 });
        workers.map(&mut classes.to_vec(), |&mut class| job(class, &workers)).into_iter().collect()
    }
}
