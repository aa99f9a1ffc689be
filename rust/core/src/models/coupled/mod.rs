//! One Ritz model of the skins and their members together, with the water's full added mass.

mod assembly;
mod basis_search;
mod energy;
mod integrals;
mod member;
mod mesh;
mod structure;
mod system;
#[cfg(test)]
mod tests;

pub use member::Member;
pub use mesh::typical_size;
pub use structure::{SkinStrip, Structure};

use super::{Block, ByClass, Demand, DryStructure, Model, Modes, Setting};
use crate::basis::Parity;
use crate::control::{Control, Error, Result, Workers};
use crate::modal::{Pencil, lowest_modes};
use basis_search::{Recent, Sequence, all_modes};
use energy::Energies;
use integrals::Integrator;
use mesh::Mesh;
use std::sync::{Arc, OnceLock};
use system::{ClassPencil, ClassSystem, Discretisation};

/// Degree of the deflection's cells, for the response and for the listing of the lowest modes.
const DEGREE: f64 = 9.0;
const COARSE_DEGREE: f64 = 6.0;
const MIN_DEGREE: usize = 5;
const LISTED_MODES: usize = 20;

// The following limits count the unknowns of one symmetry class.
/// Up to this size every mode is found, once for all loads.
const DENSE_UNKNOWNS: usize = 300;
/// From this size on, threads pay for their start.
const THREADED_UNKNOWNS: usize = 1200;
/// Up to this size, factors and Krylov sequences are kept for later runs.
const KEPT_UNKNOWNS: usize = 15_000;
/// Above this size the degree is lowered, and a panel that is still larger at the least degree is refused.
pub const MAX_UNKNOWNS: usize = 150_000;

/// The size of a structure's model, which is known before it is solved.
pub struct ModelSize {
    /// Of one symmetry class.
    pub unknowns: usize,
    pub classes: usize,
    /// The degree had to be lowered for the panel's size.
    pub coarsened: bool,
    degree: usize,
}

pub struct Coupled {
    structure: Arc<Structure>,
    energies: Energies,
    setting: Setting,
    resolution: f64,
    fine: Discretisation,
    /// A coarser model of every class. Loads seldom excite all four, but the lowest modes may lie in any.
    coarse: Discretisation,
    listing: Vec<(f64, f64)>,
    buckling_stresses: [OnceLock<f64>; 2],
    systems: ByClass<Arc<ClassSystem>>,
    complete: ByClass<Arc<Modes>>,
    sequences: Recent<Sequence>,
    searched: Recent<Arc<Modes>>,
}

fn scaled(degree: f64, resolution: f64) -> usize {
    ((degree * resolution).round() as usize).max(MIN_DEGREE)
}

impl ModelSize {
    /// `resolution` scales every degree.
    pub fn new(structure: &Structure, resolution: f64) -> Result<Self> {
        let (wanted, mut unknowns) = (scaled(DEGREE, resolution), 0);
        for degree in (MIN_DEGREE..=wanted).rev() {
            let mesh = Mesh::new(structure, degree);
            unknowns = mesh.unknowns();
            if unknowns <= MAX_UNKNOWNS {
                let classes = Parity::classes(mesh.symmetric).len();
                return Ok(Self { unknowns, classes, coarsened: degree < wanted, degree });
            }
        }
        let remedy = "split it at its girders or floors";
        Err(Error::Input(format!("it needs {unknowns} unknowns at once, and the limit is {MAX_UNKNOWNS}; {remedy}")))
    }
}

impl Coupled {
    /// A panel that has buckled has no modes to list.
    pub fn new(structure: Arc<Structure>, resolution: f64, setting: Setting, control: &Control) -> Result<Self> {
        let (degree, energies) = (ModelSize::new(&structure, resolution)?.degree, Energies::new(&structure));
        let on_mesh =
            |degree| Discretisation::new(&structure, &energies, Mesh::new(&structure, degree), setting, control);
        let (fine, coarse) = (on_mesh(degree)?, on_mesh(scaled(COARSE_DEGREE, resolution).min(degree))?);
        let capacity = if fine.mesh.unknowns() <= KEPT_UNKNOWNS { 4 } else { 1 };
        let mut model = Self {
            structure,
            energies,
            setting,
            resolution,
            fine,
            coarse,
            listing: vec![],
            buckling_stresses: Default::default(),
            systems: ByClass::default(),
            complete: ByClass::default(),
            sequences: Recent::new(capacity),
            searched: Recent::new(1),
        };
        model.listing = match model.lowest(LISTED_MODES, control, |class| model.coarse.system(class, control)) {
            Err(Error::Buckled) => vec![],
            listing => listing?,
        };
        Ok(model)
    }

    /// The frequencies and damping ratios of the lowest modes of the systems that `build` gives for the coarse mesh.
    fn lowest(
        &self,
        count: usize,
        control: &Control,
        build: impl Fn([Parity; 2]) -> Result<ClassSystem> + Sync,
    ) -> Result<Vec<(f64, f64)>> {
        let mut classes = self.coarse.classes();
        let workers = control.workers(if self.is_worth_threads() { classes.len() } else { 1 });
        let systems = workers.map(&mut classes, |&mut class| build(class)).into_iter().collect::<Result<Vec<_>>>()?;
        let pencils: Vec<_> =
            systems.iter().map(|system| ClassPencil { system, with_dry: false, workers: &workers, control }).collect();
        let problems: Vec<_> = pencils.iter().map(|pencil| pencil as &dyn Pencil).collect();
        let mut all = vec![];
        for (pencil, modes) in pencils.iter().zip(lowest_modes(&problems, count, &workers, control)?) {
            let omega: Vec<f64> = modes.flexibilities.iter().map(|flexibility| flexibility.sqrt().recip()).collect();
            let shapes = if pencil.system.radiates() { pencil.shapes(modes.vectors)? } else { faer::Mat::new() };
            let damping = pencil.system.damping(&omega, &shapes, control)?;
            all.extend(omega.into_iter().zip(damping));
        }
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        all.truncate(count);
        Ok(all)
    }

    fn is_dense(&self) -> bool {
        self.fine.mesh.unknowns() <= DENSE_UNKNOWNS
    }

    fn keeps_systems(&self) -> bool {
        self.fine.mesh.unknowns() <= KEPT_UNKNOWNS
    }

    fn system(&self, class: [Parity; 2], control: &Control) -> Result<Arc<ClassSystem>> {
        let solve = || self.fine.system(class, control).map(Arc::new);
        if self.keeps_systems() { self.systems.get_or_solve(class, solve) } else { solve() }
    }

    fn complete_modes(&self, class: [Parity; 2], control: &Control) -> Result<Arc<Modes>> {
        self.complete.get_or_solve(class, || {
            let (system, workers) = (self.fine.system(class, control)?, control.workers(1));
            all_modes(&ClassPencil { system: &system, with_dry: self.setting.emerges, workers: &workers, control })
        })
    }
}

impl Model for Coupled {
    fn blocks(&self) -> &[Block] {
        &self.fine.mesh.blocks
    }

    fn classes(&self) -> Vec<[Parity; 2]> {
        self.fine.classes()
    }

    fn prepare(&self, class: [Parity; 2], control: &Control) -> Result<()> {
        match (self.is_dense(), self.keeps_systems()) {
            (true, _) => self.complete_modes(class, control).map(drop),
            (false, true) => self.system(class, control).map(drop),
            (false, false) => Ok(()),
        }
    }

    fn modes(&self, class: [Parity; 2], demand: &Demand, workers: &Workers, control: &Control) -> Result<Arc<Modes>> {
        self.listing.first().ok_or(Error::Buckled)?;
        if self.is_dense() {
            self.complete_modes(class, control)
        } else {
            self.ritz_vectors(class, demand, workers, control)
        }
    }

    fn listing(&self) -> &[(f64, f64)] {
        &self.listing
    }

    fn buckling_stress(&self, axis: usize, control: &Control) -> Result<Option<f64>> {
        if self.buckling_stresses[axis].get().is_none() {
            let geometric = [(&self.energies.geometric[axis], 1.0)];
            let geometric = Integrator::new(&self.structure, &self.coarse.mesh).products(&geometric, control)?;
            // With the geometric stiffness for a mass, the square of a frequency is a buckling stress.
            let lowest = self.lowest(1, control, |class| self.coarse.buckling_system(class, &geometric, control))?;
            let _ = self.buckling_stresses[axis].set(lowest[0].0.powi(2));
        }
        Ok(self.buckling_stresses[axis].get().copied())
    }

    fn dry_structure(&self, class: [Parity; 2], control: &Control) -> Result<Arc<dyn DryStructure>> {
        Ok(self.system(class, control)?)
    }

    fn is_worth_threads(&self) -> bool {
        self.fine.mesh.unknowns() >= THREADED_UNKNOWNS
    }
}
