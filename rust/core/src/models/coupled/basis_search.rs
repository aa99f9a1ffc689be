//! The modes that a class offers to some loads: all of them if it is small, and otherwise load-dependent Ritz vectors.

use super::Coupled;
use super::system::{ClassPencil, ClassSystem};
use crate::basis::{Parity, SymmetryMap};
use crate::control::{Control, Result, Workers};
use crate::load::Forcing;
use crate::modal::{Converged, Eigen, Pencil, Stage, Trial};
use crate::models::demand::{Patterns, fingerprint, share_in};
use crate::models::{Demand, Modes};
use faer::Mat;
use std::f64::consts::TAU;
use std::sync::{Arc, Mutex};

/// The search ends when a stage changes the response by less than this share of its peak, in the energy norm.
/// Half of it applies while the convergence is slow.
const TOLERANCE: f64 = 5e-3;
/// The patterns of a load that changes its shape give it to this share of its peak.
const PATTERN_TOLERANCE: f64 = 2e-4;
/// In a class of over so many unknowns, the tolerance grows in proportion to the vectors, up to this factor. What then
/// still changes is the phase of many close modes long after the load, which hardly moves the peaks.
const MANY_UNKNOWNS: usize = 2000;
const MAX_RELAXATION: f64 = 10.0;
/// The number of vectors from which it grows: for loads that keep their shapes, and for those that do not.
const TIGHT_VECTORS: [f64; 2] = [100.0, 15.0];
/// Up to so many loads that keep their shapes are served by a plain Krylov sequence, which other histories can reuse.
const PLAIN_LOADS: usize = 3;

/// The results for the latest loads, by class and fingerprint.
pub struct Recent<T> {
    entries: Mutex<Vec<([Parity; 2], u64, T)>>,
    /// For each class.
    capacity: usize,
}

impl<T: Clone> Recent<T> {
    pub fn new(capacity: usize) -> Self {
        Self { entries: Mutex::default(), capacity }
    }

    fn get_or_solve(&self, class: [Parity; 2], key: u64, solve: impl FnOnce() -> Result<T>) -> Result<T> {
        // No lock is held during a solve: a child forked meanwhile would wait on it for ever.
        let entries = || self.entries.lock().expect("no panic under this lock");
        {
            let mut entries = entries();
            if let Some(entry) = entries.iter().find(|entry| entry.0 == class && entry.1 == key) {
                return Ok(entry.2.clone());
            }
            // The oldest go first, so that their memory is free for the solve.
            let mut surplus =
                (entries.iter().filter(|entry| entry.0 == class).count() + 1).saturating_sub(self.capacity);
            entries.retain(|entry| {
                let goes = entry.0 == class && surplus > 0;
                surplus -= usize::from(goes);
                !goes
            });
        }
        let value = solve()?;
        entries().push((class, key, value.clone()));
        Ok(value)
    }
}

pub type Sequence = Arc<Stage<Arc<Modes>>>;

/// Every mode of a class.
pub fn all_modes(pencil: &ClassPencil) -> Result<Arc<Modes>> {
    let whole = pencil.apply(Mat::identity(pencil.size(), pencil.size()))?;
    let ritz = whole.into_iter().map(|matrix| Eigen::new(matrix, true)).collect::<Result<Vec<_>>>()?;
    pencil.system.modes(&ritz, pencil.shapes(ritz[0].vectors.clone())?, false, pencil.control)
}

fn modes_of(Converged { stage, truncated }: Converged<Arc<Modes>>, pencil: &ClassPencil) -> Result<Arc<Modes>> {
    if let Some(modes) = stage.modes.get().filter(|_| !truncated) {
        return Ok(modes.clone());
    }
    let shapes = pencil.shapes(stage.subspace.vectors(pencil, stage.ritz[0].vectors.as_ref())?)?;
    let modes = pencil.system.modes(&stage.ritz, shapes, truncated, pencil.control)?;
    Ok(if truncated { modes } else { stage.modes.get_or_init(|| modes).clone() })
}

fn keeps_its_shape(forcing: &Forcing) -> bool {
    forcing.fixed.iter().all(Option::is_some)
}

impl Coupled {
    fn trial(&self, loads: &[&(bool, Forcing)], patterns: &[Patterns], wet: Option<&[[f64; 2]]>) -> Trial {
        let (mut drives, mut first) = (vec![], 0);
        for ((is_steady, _), Patterns { forces, track }) in loads.iter().zip(patterns) {
            if !is_steady && forces.ncols() > 0 {
                drives.push((track.clone(), first..first + forces.ncols()));
            }
            first += forces.ncols();
        }
        Trial::new(drives, wet, self.setting.damping, TAU / self.listing[0].0)
    }

    pub(super) fn ritz_vectors(
        &self,
        class: [Parity; 2],
        demand: &Demand,
        workers: &Workers,
        control: &Control,
    ) -> Result<Arc<Modes>> {
        let maps = [0, 1].map(|axis| SymmetryMap::new(&*self.fine.mesh.blocks[0].bases[axis], class[axis]));
        let share = |load: &(bool, Forcing)| share_in(&load.1.fixed, &maps, class);
        let loads: Vec<_> = demand.forcings.iter().filter(|load| share(load) > 0.0).collect();
        // A class that carries little of the loads may be less accurate in proportion.
        let tolerance = TOLERANCE / (2.0 * loads.iter().map(|load| share(load)).fold(0.0, f64::max)).clamp(0.25, 1.0);
        // A resolution of 1.5 takes the relaxation away, so that refining shows its error too.
        let is_large = self.fine.mesh.unknowns() > MANY_UNKNOWNS;
        let relaxation =
            if is_large { (MAX_RELAXATION / self.resolution.powi(6)).clamp(1.0, MAX_RELAXATION) } else { 1.0 };
        let all_fixed = loads.iter().all(|load| keeps_its_shape(&load.1));
        let tolerance = |vectors: usize, is_slow: bool| {
            let growth = (vectors as f64 / TIGHT_VECTORS[usize::from(!all_fixed)]).clamp(1.0, relaxation);
            tolerance * if is_slow && growth == 1.0 { 0.5 } else { growth }
        };
        let with_dry = self.setting.emerges;
        let first_stage = |pencil: &ClassPencil, patterns: &[Patterns], plain: bool| {
            let columns: Vec<_> = patterns.iter().flat_map(|load| load.forces.col_iter()).collect();
            // Loads that are zero throughout leave no pattern, and any one shape then serves them.
            let force = |i: usize, k: usize| columns.get(k).map_or(1.0, |column| column[i]);
            let mut forces = Mat::zeros(pencil.size(), columns.len().max(1));
            let loaded = maps[0].size * maps[1].size;
            forces.subrows_mut(0, loaded).copy_from(Mat::from_fn(loaded, columns.len().max(1), force));
            Stage::first(pencil, pencil.static_shapes(forces)?, plain)
        };
        let search = |plain: bool| {
            let system: Arc<ClassSystem> = self.system(class, control)?;
            let pencil = ClassPencil { system: &system, with_dry, workers, control };
            let patterns_of = |(_, forcing): &&(bool, Forcing)| match keeps_its_shape(forcing) {
                true => Ok(Patterns::fixed(forcing, &maps)),
                false => Patterns::varying(
                    forcing,
                    &maps,
                    &system.diagonal,
                    PATTERN_TOLERANCE * (relaxation / 2.0).max(1.0),
                    control,
                ),
            };
            let patterns = loads.iter().map(patterns_of).collect::<Result<Vec<_>>>()?;
            let first = || first_stage(&pencil, &patterns, plain);
            let first =
                if plain { self.sequences.get_or_solve(class, fingerprint(&loads, None), first)? } else { first()? };
            let converged = first.converge(&pencil, &self.trial(&loads, &patterns, demand.wet), tolerance, control)?;
            modes_of(converged, &pencil)
        };
        if !with_dry && self.keeps_systems() && loads.len() <= PLAIN_LOADS && all_fixed {
            return search(true);
        }
        self.searched.get_or_solve(class, fingerprint(&loads, Some(demand.wet.unwrap_or_default())), || search(false))
    }
}
