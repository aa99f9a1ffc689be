//! A plate under water entry, reduced to a few coordinates. Nothing here depends on the speed.

use super::inverse_mass::InverseMass;
use super::ritz_vectors::{RitzVectors, descending_eigen};
use crate::basis::Parity;
use crate::control::{Control, Result};
use crate::fluid::Spectrum;
use crate::fluid::entry::{Entry, Projection, Strip, StripMass, integrals};
use crate::linalg::product;
use crate::models::{Plate, Shapes, SymmetryEntry};
use faer::{Mat, MatRef};
use std::f64::consts::TAU;
use std::sync::{Arc, Mutex};

/// At a fineness of 1, the shapes hold the vibration up to this multiple of the frequency of a plate field.
const FREQUENCY_RANGE: f64 = 4.0;
/// At a fineness of 1, there are this many time steps in one period of a plate field.
const STEPS_PER_PERIOD: f64 = 96.0;
/// The ratio between the time steps of two tables of the inverse mass.
pub const STEP_RATIO: f64 = 4.0;

/// Forces on the functions of a plate's deflection, as columns. Those across the ship run fastest.
#[derive(PartialEq)]
pub struct OtherLoads {
    /// The symmetry of all loads along the ship.
    pub parity: Parity,
    /// For each dynamic load, the shapes that its force takes.
    pub dynamic: Vec<Mat<f64>>,
    /// The shape of each steady load.
    pub steady: Mat<f64>,
}

/// The coordinates are the plate's modes under a wide strip of water, scaled to unit stiffness.
pub struct ReducedPlate {
    pub projection: Arc<Projection>,
    pub water: StripMass,
    /// The wetted girth beyond which the added mass no longer grows.
    pub last_girth: f64,
    pub length: f64,
    /// The deflection's coefficients, with a column for each coordinate.
    pub deflections: Mat<f64>,
    /// The mean deflection along the plate, with a row for each function across it.
    pub means: Mat<f64>,
    pub dry_mass: Mat<f64>,
    /// The reciprocal of each coordinate's circular frequency.
    pub slowness: Vec<f64>,
    pub damping: f64,
    /// The time step of the first table of the inverse mass.
    pub step: f64,
    /// The wet period and the breadth of a typical plate field.
    pub field_period: f64,
    field_breadth: f64,
    /// The displacements of the coordinates, and after them those under each steady load.
    pub shapes: Arc<Shapes>,
    pub unfold: Vec<SymmetryEntry>,
    /// The coordinate of each steady load at unit pressure.
    pub steady_sizes: Vec<f64>,
    tables: Mutex<Vec<(u32, Arc<InverseMass>)>>,
}

/// Pads forces on the deflection with zeros for the other unknowns, and divides each column by its `size`.
fn padded(forces: &Mat<f64>, rows: usize, size: impl Fn(usize) -> f64) -> Mat<f64> {
    let entry = |i: usize, k: usize| if i < forces.nrows() && size(k) > 0.0 { forces[(i, k)] / size(k) } else { 0.0 };
    Mat::from_fn(rows, forces.ncols(), entry)
}

impl ReducedPlate {
    /// `fineness` multiplies the range of frequencies and the number of time steps.
    pub fn new(
        plate: &Plate,
        entry: &Entry,
        loads: &OtherLoads,
        fineness: f64,
        damping: f64,
        control: &Control,
    ) -> Result<Self> {
        let structure = plate.model.dry_structure([loads.parity, Parity::Whole], control)?;
        let ([along, across], fold) = (&plate.deflection().bases, &structure.symmetry_maps()[0]);
        let strip = Arc::new(Strip::new(across.clone(), entry.keel));
        let projection = Arc::new(Projection::new(entry.section.clone(), strip.clone(), control)?);
        let water = StripMass::new(&Spectrum::new(&**along).folded(fold, loads.parity), strip.clone(), entry.density);
        let (far, chine) = (strip.reach()[1], entry.section.girth(entry.section.chine));
        let mut wide_strip = water.dry();
        water.widen(&mut wide_strip, 0.0, chine.min(2.0 * far));
        let wet_inertia = |shapes: MatRef<f64>| {
            let (shapes, mut forces) = (shapes.to_owned(), structure.inertia(shapes));
            for k in 0..shapes.ncols() {
                control.poll()?;
                water.apply(&wide_strip, shapes.col_as_slice(k), forces.col_as_slice_mut(k));
            }
            Ok(forces)
        };
        let wet_modes = |shapes: &Mat<f64>| {
            descending_eigen(product(shapes.transpose(), wet_inertia(shapes.as_ref())?.as_ref()).as_ref())
        };

        // The pressure of the entry is uniform along the ship, and may have any shape across it.
        let (uniform, size, rows) = (fold.gather(&integrals(&**along)), across.size(), structure.size());
        let lines = Mat::from_fn(fold.size * size, size, |i, j| if i % size == j { uniform[i / size] } else { 0.0 });
        let mut vectors = RitzVectors::new(&*structure);
        let sizes = vectors.sizes(&padded(&lines, rows, |_| 1.0));
        vectors.add_loads(padded(&lines, rows, |k| sizes[k]), 0.0, 0.0)?;
        // There is about one cell across each plate field, so this is about the highest of the fields' first modes.
        let (cells, squares) = (across.breaks().len() - 1, wet_modes(&vectors.shapes)?.0);
        let field_omega = squares[cells.min(squares.len()) - 1].sqrt().recip();
        for shapes in &loads.dynamic {
            let largest = vectors.sizes(&padded(shapes, rows, |_| 1.0)).into_iter().fold(0.0, f64::max);
            vectors.add_loads(padded(shapes, rows, |_| largest), 1e-3, 0.1)?;
        }
        vectors.add_inertia(fineness * FREQUENCY_RANGE * field_omega, wet_inertia)?;

        let (squares, turn) = wet_modes(&vectors.shapes)?;
        let modes = product(vectors.shapes.as_ref(), turn.as_ref());
        let steady_sizes = vectors.sizes(&padded(&loads.steady, rows, |_| 1.0));
        let steady = structure.solve(padded(&loads.steady, rows, |k| steady_sizes[k]).as_ref());
        let (shapes, unfold) = structure.shapes(faer::concat![[modes, steady]].as_ref());
        let deflections = modes.subrows(0, lines.nrows()).to_owned();
        Ok(Self {
            projection,
            last_girth: chine.min(100.0 * far.max(along.length())),
            length: along.length(),
            means: product(lines.transpose(), deflections.as_ref()) * faer::Scale(along.length().recip()),
            deflections,
            dry_mass: product(modes.transpose(), structure.inertia(modes.as_ref()).as_ref()),
            slowness: squares.iter().map(|square| square.max(0.0).sqrt()).collect(),
            damping,
            step: TAU / field_omega / (fineness * STEPS_PER_PERIOD),
            field_period: TAU / field_omega,
            field_breadth: across.length() / cells as f64,
            shapes: Arc::new(shapes),
            unfold,
            steady_sizes,
            water,
            tables: Mutex::default(),
        })
    }

    pub fn size(&self) -> usize {
        self.slowness.len()
    }

    /// The period of the slowest coordinate.
    pub fn period(&self) -> f64 {
        TAU * self.slowness[0]
    }

    /// The least time in which the spray root of a rigid section crosses a plate field.
    pub fn crossing_time(&self, entry: &Entry) -> f64 {
        self.field_breadth / self.projection.fastest_spreading(entry)
    }

    /// The table of the inverse mass for the time step `step` times `STEP_RATIO` to the power `rung`.
    pub fn inverse_mass(&self, rung: u32, control: &Control) -> Result<Arc<InverseMass>> {
        // No lock is held during a solve, because a child that is forked meanwhile would wait on it for ever.
        let tables = || self.tables.lock().expect("no panic under this lock");
        if let Some((_, table)) = tables().iter().find(|table| table.0 == rung) {
            return Ok(table.clone());
        }
        let table = Arc::new(InverseMass::new(self, self.step * STEP_RATIO.powi(rung as i32), control)?);
        tables().push((rung, table.clone()));
        Ok(table)
    }

    /// The approximate memory that it holds, in bytes.
    pub fn bytes(&self) -> usize {
        let tables: usize = self.tables.lock().expect("no panic under this lock").iter().map(|t| t.1.bytes()).sum();
        tables + 8 * (self.projection.values() + (self.shapes.nrows() + self.deflections.nrows()) * self.size())
    }
}
