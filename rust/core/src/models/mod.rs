//! A rectangle that vibrates: its bases and its modes, by either model.
//!
//! Every shape is scaled to unit stiffness. A modal coordinate is then the square root of twice the
//! mode's strain energy, so coordinates compare across modes, and its static value is the modal force.

pub mod coupled;
mod dtmb1706;
pub mod girder;

pub use dtmb1706::Dtmb1706Plate;

use crate::basis::{Basis, Parity, SymmetryMap};
use crate::control::{Control, Result};
use crate::fluid::Water;
use faer::Mat;
use std::sync::{Arc, Mutex};

/// A displacement of the form `Σ c[i][j] x[i] y[j]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Displacement {
    Deflection,
    /// Of the flanges of the members along an axis, about that axis.
    Twist(usize),
    /// Of those flanges, sideways from the foot of the web, in the sense of the plating's slope.
    Sway(usize),
    /// Of the sections of the members along an axis.
    Rotation(usize),
    /// Of the plating's mid-surface along an axis.
    Stretch(usize),
}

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

/// Rows that `Modes::unfold` reads, from modal coordinates.
pub struct Shapes {
    /// The deflection's rows come first.
    pub retained: Mat<f64>,
    /// Further rows, as a product with the last of the leading ones.
    pub condensed: Mat<f64>,
}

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

pub trait Model: Send + Sync {
    /// The fields that stresses are read from; the deflection is the first.
    fn blocks(&self) -> &[Block];

    fn classes(&self) -> Vec<[Parity; 2]>;

    fn solve(&self, class: [Parity; 2], control: &Control) -> Result<Modes>;

    /// Frequency and damping ratio of the modes that a user sees, in ascending order.
    fn listing(&self) -> &[(f64, f64)];

    /// The size of the least compression along x that buckles it, if the model knows.
    fn buckling_stress(&self, _control: &Control) -> Result<Option<f64>> {
        Ok(None)
    }

    /// Whether two classes are too large to be solved at the same time.
    fn is_large(&self) -> bool {
        false
    }
}

/// A model that solves each symmetry class once, when a load first excites it.
pub struct Plate {
    pub model: Box<dyn Model>,
    pub classes: Vec<[Parity; 2]>,
    solved: Vec<Mutex<Option<Arc<Modes>>>>,
}

impl Plate {
    pub fn new(model: impl Model + 'static) -> Self {
        let classes = model.classes();
        Self { solved: classes.iter().map(|_| Mutex::default()).collect(), classes, model: Box::new(model) }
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

    /// The modes of the classes with these indices.
    pub fn modes(&self, wanted: &[usize], control: &Control) -> Result<Vec<Arc<Modes>>> {
        // No lock is held during a solve: a child forked meanwhile would wait on it for ever.
        let known = |class: usize| self.solved[class].lock().expect("no panic under this lock");
        let missing = wanted.iter().filter(|&&class| known(class).is_none()).count();
        let workers = control.workers(if self.model.is_large() { 1 } else { missing });
        let found = workers.map(&mut wanted.to_vec(), |&mut class| {
            let solved = known(class).clone();
            let modes = solved.map_or_else(|| self.model.solve(self.classes[class], control).map(Arc::new), Ok)?;
            Ok(known(class).get_or_insert(modes).clone())
        });
        found.into_iter().collect()
    }
}
