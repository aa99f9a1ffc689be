//! One Ritz model of plating and stiffeners together, with the water's full added-mass matrix.

mod assembly;
mod energy;
mod mesh;
mod ritz;

use super::{Block, Model, Modes, Setting};
use crate::basis::Parity;
use crate::control::{Control, Error, Result};
use crate::geometry::UniformPanel;
use mesh::Mesh;
use ritz::Ritz;
use std::sync::OnceLock;

/// Degree of the deflection's cells, for the response and for the listing of the lowest modes.
const DEGREE: f64 = 9.0;
const COARSE_DEGREE: f64 = 6.0;
/// The least degrees to which a large panel's are lowered.
const MIN_DEGREE: usize = 6;
const MIN_COARSE_DEGREE: usize = 5;
/// Unknowns of one class: above the first the degree is lowered. Above the second, flanges are mirrored and then
/// the degree falls to the survey's, to stay near 2 GB. Above the third the panel is refused.
const EASY_UNKNOWNS: f64 = 2600.0;
const HUGE_UNKNOWNS: usize = 4500;
const MAX_UNKNOWNS: usize = 8000;
const LISTED_MODES: usize = 20;

pub struct Coupled {
    fine: Ritz,
    /// A coarser model of every class. Loads seldom excite all four, but the lowest modes may lie in any.
    coarse_model: Ritz,
    listing: Vec<(f64, f64)>,
    buckling_stress: OnceLock<f64>,
    /// The degree had to be lowered for the panel's size.
    pub coarsened: bool,
}

impl Coupled {
    /// `resolution` scales every degree. A panel that has buckled has no modes to list.
    pub fn new(scantlings: &UniformPanel, resolution: f64, setting: Setting, control: &Control) -> Result<Self> {
        let discrete = scantlings.is_divided() && !scantlings.is_smeared();
        let wanted = |degree: f64| ((degree * resolution).round() as usize).max(MIN_COARSE_DEGREE);
        let is_huge = |mirrored| Mesh::new(scantlings, discrete, MIN_DEGREE, mirrored).unknowns() > HUGE_UNKNOWNS;
        let mirrored = is_huge(false);
        let fitted = |degree: usize, least: usize, budget: f64| {
            let meshes = (least + 1..=degree).rev().map(|degree| Mesh::new(scantlings, discrete, degree, mirrored));
            let mut fitting =
                meshes.filter(|mesh| mesh.unknowns() as f64 <= (budget * resolution.powi(2)).min(MAX_UNKNOWNS as f64));
            fitting.next().unwrap_or_else(|| Mesh::new(scantlings, discrete, least.min(degree), mirrored))
        };
        let degree = wanted(DEGREE);
        let mesh =
            fitted(degree, if mirrored && is_huge(true) { MIN_COARSE_DEGREE } else { MIN_DEGREE }, EASY_UNKNOWNS);
        if mesh.unknowns() > MAX_UNKNOWNS {
            return Err(Error::Input(format!(
                "it needs {} unknowns at once, and the limit is {MAX_UNKNOWNS}; split it at its girders or floors",
                mesh.unknowns()
            )));
        }
        let coarsened = mesh.degree < degree;
        let coarse = fitted(wanted(COARSE_DEGREE), MIN_COARSE_DEGREE, EASY_UNKNOWNS / 4.0);
        let [fine, coarse_model] = [mesh, coarse].map(|mesh| Ritz::new(scantlings, discrete, mesh, setting));
        let mut model = Self { fine, coarse_model, listing: vec![], buckling_stress: OnceLock::new(), coarsened };
        match model.on_coarse_model(control, |class| model.coarse_model.lowest(class, LISTED_MODES, control)) {
            Ok(classes) => model.listing = classes.concat(),
            Err(Error::Buckled) if setting.primary_stress < 0.0 => {}
            Err(Error::Buckled) => {
                return Err(Error::Input("it has no stiffness; check its sizes and their units".into()));
            }
            Err(error) => return Err(error),
        }
        model.listing.sort_by(|a, b| a.0.total_cmp(&b.0));
        model.listing.truncate(LISTED_MODES);
        Ok(model)
    }

    fn on_coarse_model<T: Send>(
        &self,
        control: &Control,
        job: impl Fn([Parity; 2]) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        // Threads cost more to start than a small model takes to solve.
        let worthwhile = self.coarse_model.mesh.unknowns() > 150 && !self.is_large();
        let mut classes = self.coarse_model.classes();
        let workers = control.workers(if worthwhile { classes.len() } else { 1 });
        workers.map(&mut classes, |&mut class| job(class)).into_iter().collect()
    }
}

impl Model for Coupled {
    fn blocks(&self) -> &[Block] {
        &self.fine.mesh.blocks
    }

    fn classes(&self) -> Vec<[Parity; 2]> {
        self.fine.classes()
    }

    fn solve(&self, class: [Parity; 2], control: &Control) -> Result<Modes> {
        self.fine.modes(class, self.listing.first().ok_or(Error::Buckled)?.0, control)
    }

    fn listing(&self) -> &[(f64, f64)] {
        &self.listing
    }

    fn buckling_stress(&self, control: &Control) -> Result<Option<f64>> {
        if self.buckling_stress.get().is_none() {
            let classes = self.on_coarse_model(control, |class| self.coarse_model.buckling_stress(class, control))?;
            let _ = self.buckling_stress.set(classes.into_iter().fold(f64::INFINITY, f64::min));
        }
        Ok(self.buckling_stress.get().copied())
    }

    fn is_large(&self) -> bool {
        self.fine.mesh.unknowns() > 2000
    }
}
