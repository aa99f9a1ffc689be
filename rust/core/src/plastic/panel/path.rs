//! The panel's path through the stages of its load: its state, and the slow steps between states of rest.

use super::equilibrium::Equilibrium;
use super::grading::thinnest;
use super::model::{Demand, Model, Resistance};
use super::{Failure, PanelProblem};
use crate::control::{Control, Error};
use crate::linalg::{add_scaled, dot};
use crate::plastic::loading::difference;
use crate::plastic::{CurvePoint, Deepest, largest};

/// The panel has collapsed when its deflection passes this share of its short side. Its slopes then reach about half
/// a radian, which is also where the theory of moderate rotations ends.
const COLLAPSE_DEPTH: f64 = 0.125;
/// The least number of slow steps from no pressure to the greatest.
const LOAD_STEPS: f64 = 5.0;
/// A stiffener has folded over when its top has moved sideways by this share of its depth, for the same reason.
const MAX_LEANING: f64 = 0.5;
const MAX_RELAXATIONS: usize = 150;

/// Why the path ends early.
pub enum Halt {
    Error(Error),
    Failure(Failure),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

pub type Outcome<T = ()> = Result<T, Halt>;

pub struct Path<'a> {
    pub problem: &'a PanelProblem,
    pub control: &'a Control,
    /// It is called after each step with the share of the present stage that is done.
    pub report: &'a dyn Fn(f64),
    pub model: Model,
    pub equilibrium: Equilibrium,
    /// The greatest pressure of the whole load.
    pub scale: f64,
    pub q: Vec<f64>,
    pub pressures: Vec<f64>,
    pub primary_stress: f64,
    /// The deepest point now, with a sign.
    pub now: Deepest,
    pub peak: f64,
    pub peak_at: [f64; 2],
    /// The greatest pressure under which the panel has been in equilibrium.
    pub carried: f64,
    pub curve: Vec<CurvePoint>,
    /// It is false after motion, until equilibrium has been found without inertia.
    pub is_at_rest: bool,
    /// The dent cancelled the deadrise during an entry.
    pub traps_air: bool,
    /// The changes of the pressures and of `q` over the last step, if that was a slow one.
    pub last_step: Option<(Vec<f64>, Vec<f64>)>,
}

impl<'a> Path<'a> {
    pub fn new(
        problem: &'a PanelProblem,
        model: Model,
        cells: usize,
        scale: f64,
        control: &'a Control,
        report: &'a dyn Fn(f64),
    ) -> Self {
        Self {
            equilibrium: Equilibrium::new(&problem.geometry, model.field),
            scale: scale.max(f64::MIN_POSITIVE),
            q: vec![0.0; model.size],
            pressures: vec![0.0; cells],
            primary_stress: 0.0,
            now: Deepest::default(),
            peak: 0.0,
            peak_at: problem.geometry.size.map(|side| side / 2.0),
            carried: 0.0,
            curve: vec![CurvePoint::default()],
            is_at_rest: true,
            traps_air: false,
            last_step: None,
            problem,
            control,
            report,
            model,
        }
    }

    /// Returns the forces of the pressures on all unknowns, and their sum over the whole panel.
    pub fn forces(&self, pressures: &[f64]) -> (Vec<f64>, f64) {
        let (plating, mut forces) = (&self.model.plating, vec![0.0; self.model.size]);
        let nodal = plating.nodal_forces(pressures);
        plating.add_nodal(&nodal, &mut forces);
        (forces, plating.copies() * nodal.iter().sum::<f64>())
    }

    pub fn primary_strain(&self, stress: f64) -> f64 {
        stress / self.problem.geometry.material.youngs_modulus
    }

    /// Returns the factor on the number of slow steps. A long step could pass over the buckling of a slender web.
    fn fineness(&self) -> f64 {
        let slenderness = largest(self.model.mesh.members.iter().map(|meshed| meshed.member.imperfection()));
        self.problem.refinement * (1.0 + slenderness)
    }

    /// Returns how near the panel is to each way of failing. It fails at 1.
    fn damage(&self) -> [(f64, Failure); 2] {
        let [length, breadth] = self.problem.geometry.size;
        let depth = self.now.depth.abs() / (COLLAPSE_DEPTH * length.min(breadth));
        [(depth, Failure::Collapse), (self.model.leaning(&self.q) / MAX_LEANING, Failure::Tripping)]
    }

    /// Returns how far the plating should move in one slow step, so that the plastic strains follow their true path.
    pub fn usual_move(&self) -> f64 {
        (0.6 * thinnest(&self.problem.geometry)).max(0.3 * self.now.depth.abs()) / self.fineness()
    }

    /// Makes `q`, at which the model was last evaluated, the panel's state under these pressures and their total force.
    pub fn accept(&mut self, q: Vec<f64>, pressures: &[f64], force: f64, time: Option<f64>) -> Outcome {
        self.model.elements.commit();
        let before = self.damage();
        self.now = self.model.plating.deepest(&q, |_| true);
        if self.now.depth.abs() > self.peak {
            (self.peak, self.peak_at) = (self.now.depth.abs(), self.now.at);
        }
        self.curve.push(CurvePoint::new(time, pressures, force, self.now.depth));
        let [earlier, later] = [&self.pressures[..], pressures].map(|all| largest(all.iter().copied()));
        (self.q, self.pressures) = (q, pressures.to_vec());
        // A failure is placed within the step by linear interpolation.
        let failures = self.damage().into_iter().zip(before).filter(|(now, _)| now.0 > 1.0);
        let shares = failures.map(|(now, before)| ((1.0 - before.0) / (now.0 - before.0), now.1));
        let first = shares.min_by(|a, b| a.0.total_cmp(&b.0));
        self.carried = self.carried.max(earlier + first.map_or(1.0, |first| first.0) * (later - earlier));
        first.map_or(Ok(()), |(_, failure)| Err(Halt::Failure(failure)))
    }

    /// Lets the panel sink against springs that are set anew at each step, until it finds a stable state.
    fn relax(&mut self, pressures: &[f64], primary_strain: f64) -> Outcome {
        let ((forces, force), carried) = (self.forces(pressures), self.carried);
        let (mut factor, mut outcome) = (1.0, Err(Halt::Failure(Failure::NoEquilibrium)));
        for _ in 0..MAX_RELAXATIONS {
            let (mut q, reach, is_free) = (self.q.clone(), 2.0 * self.usual_move(), factor < 2e-3);
            let resistance =
                if is_free { Resistance::None } else { Resistance::Bedding { factor, reference: &self.q } };
            let demand = Demand { forces: &forces, primary_strain, time: f64::INFINITY, resistance };
            self.equilibrium.reset();
            if !self.equilibrium.find(&mut self.model, &mut q, &demand, reach, self.control)? {
                factor *= 6.0;
                if factor > 1e12 {
                    break;
                }
                continue;
            }
            let is_slow = difference(&q, &self.q) < reach / 2.0;
            match self.accept(q, pressures, force, None) {
                Ok(()) if is_free => return Ok(()),
                Ok(()) => factor /= if is_slow { 4.0 } else { 1.0 },
                Err(halt) => {
                    outcome = Err(halt);
                    break;
                }
            }
        }
        // The springs held a part of this load.
        self.carried = carried;
        outcome
    }

    /// Brings the panel slowly to rest under `pressures` and the primary stress.
    pub fn rest(&mut self, pressures: &[f64], primary_stress: f64) -> Outcome {
        let (from, from_stress) = (self.pressures.clone(), self.primary_stress);
        let change: Vec<f64> = pressures.iter().zip(&from).map(|(to, from)| to - from).collect();
        let [level, distance] = [&from, &change].map(|values| largest(values.iter().copied()) / self.scale);
        let stress_distance = (primary_stress - from_stress).abs() / self.problem.geometry.material.yield_stress;
        if distance == 0.0 && stress_distance == 0.0 && self.is_at_rest {
            return Ok(());
        }
        // Unloading is mostly elastic, and needs fewer steps.
        let steps = if dot(pressures, pressures) < dot(&from, &from) { 1.0 } else { LOAD_STEPS };
        let longest = ((distance * steps).max(2.0 * stress_distance) * self.fineness() - 1e-6).ceil().max(1.0).recip();
        let (mut done, mut stride) = (0.0, longest);
        while done < 1.0 {
            let share = if done + 1.2 * stride > 1.0 { 1.0 } else { done + stride };
            let next: Vec<f64> = from.iter().zip(&change).map(|(from, change)| from + share * change).collect();
            let added: Vec<f64> = change.iter().map(|change| (share - done) * change).collect();
            let stress = from_stress + share * (primary_stress - from_stress);
            let ((forces, force), primary_strain) = (self.forces(&next), self.primary_strain(stress));

            let (mut q, usual) = (self.q.clone(), self.usual_move());
            let trend =
                self.last_step.take().map(|(before, moved)| (dot(&added, &before) / dot(&before, &before), moved));
            if let Some((ratio, moved)) = trend.filter(|&(ratio, _)| 0.0 < ratio && ratio < 3.0) {
                add_scaled(&mut q, ratio, &moved);
            }
            self.equilibrium.reset();
            let demand = Demand { forces: &forces, primary_strain, time: f64::INFINITY, resistance: Resistance::None };
            let reach = if self.is_at_rest { 3.0 * usual } else { 3.0 * usual + self.peak };
            if self.equilibrium.find(&mut self.model, &mut q, &demand, reach, self.control)? {
                let moved: Vec<f64> = q.iter().zip(&self.q).map(|(new, old)| new - old).collect();
                let growth = (usual / largest(self.model.plating.deflection(&moved))).clamp(0.5, 2.0);
                self.last_step = self.is_at_rest.then_some((added, moved));
                stride = longest.min(growth * (share - done));
                self.accept(q, &next, force, None)?;
            } else if self.is_at_rest
                && (share - done) * (distance + stress_distance)
                    > 0.01 * (level + done * distance + stress_distance) + 1e-14
            {
                stride = (share - done) / 3.0;
                continue;
            } else {
                self.relax(&next, primary_strain)?;
                stride = longest.min(2.0 * stride);
            }
            (done, self.primary_stress, self.is_at_rest) = (share, stress, true);
            (self.report)(done);
        }
        Ok(())
    }
}
