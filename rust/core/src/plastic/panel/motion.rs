//! Time integration by the second-order backward difference formula, with steps of varying length.
//!
//! It is the momentum that is differenced, so the added mass may change with time, as it does in a water entry.

use super::EntryFlow;
use super::grading::thinnest;
use super::model::{Demand, Resistance};
use super::path::{Halt, Outcome, Path};
use super::schedule::Schedule;
use super::{Failure, PanelProblem};
use crate::linalg::add_scaled;
use crate::plastic::CellPressures;
use std::f64::consts::{PI, TAU};

const STEPS_A_PERIOD: f64 = 60.0;
const MAX_HALVINGS: i32 = 10;

/// The time scales of a dynamic load on the panel.
#[derive(Clone, Copy)]
pub struct Timing {
    /// The lowest natural period.
    pub period: f64,
    pub step: f64,
}

impl Timing {
    pub fn new(problem: &PanelProblem, field: [f64; 2], period: f64, schedule: &Schedule) -> Self {
        let (metal, thickness) = (problem.geometry.material, thinnest(&problem.geometry));
        let mass = metal.density * thickness + 0.25 * problem.water_density * field[0].min(field[1]);
        // These are the periods of a clamped field in bending, and as a membrane at its yield stress.
        let [a, b] = field.map(|side| side.powi(-2));
        let bending = TAU * (mass / (metal.rigidity(thickness) * (500.0 * (a * a + b * b) + 300.0 * a * b))).sqrt();
        let membrane = TAU * (mass / (metal.yield_stress * thickness * PI * PI * (a + b))).sqrt();
        let usual = period.min(1.5 * bending.min(1.5 * membrane)) / STEPS_A_PERIOD;
        // A short blow sends hinges running across the plating, while a slow load hardly makes it vibrate.
        let slowness =
            if problem.entry.is_some() { 1.0 } else { (schedule.rise_time / (40.0 * usual)).clamp(1.0, 5.0) };
        Self { period, step: usual * slowness / (schedule.sharpness.clamp(1.0, 2.0) * problem.refinement) }
    }
}

#[derive(Clone)]
struct State {
    q: Vec<f64>,
    velocity: Vec<f64>,
    /// The momentum of the metal and the water, less the impulse that an entry has given.
    momentum: Vec<f64>,
    /// The sum of the water's part of that momentum over the whole panel.
    water: f64,
}

fn combined(weights: [f64; 2], first: &[f64], second: &[f64]) -> Vec<f64> {
    first.iter().zip(second).map(|(first, second)| weights[0] * first + weights[1] * second).collect()
}

impl Path<'_> {
    /// Tries a step of length `step` to `time`. `past` holds the last two states, which lie `last_step` apart.
    fn advance(
        &mut self,
        past: &[State; 2],
        [last_step, step]: [f64; 2],
        time: f64,
        pressures: &[f64],
        drag: f64,
    ) -> Outcome<Option<State>> {
        let ([now, before], ratio) = (past, step / last_step);
        let weights = [-(1.0 + ratio) / step, ratio * ratio / ((1.0 + ratio) * step)];
        let newest = -(weights[0] + weights[1]);
        let reference = combined(weights.map(|weight| -weight / newest), &now.q, &before.q);
        let velocity = combined([1.0 + ratio, -ratio], &now.velocity, &before.velocity);
        let mut q = combined([1.0, newest.recip()], &reference, &velocity);

        let (mut forces, mut force) = self.forces(pressures);
        add_scaled(&mut forces, -1.0, &combined(weights, &now.momentum, &before.momentum));
        let (plating, mut impulse, mut total_impulse) = (&self.model.plating, vec![0.0; q.len()], 0.0);
        let flow = self.model.water.as_ref().and_then(|water| water.flow.clone());
        let advanced = self
            .model
            .water
            .as_mut()
            .and_then(|water| water.advance(time, &plating.deflection(&q), &plating.deflection(&velocity)));
        if let Some(nodal) = advanced {
            plating.add_nodal(&nodal, &mut impulse);
            add_scaled(&mut forces, newest, &impulse);
            total_impulse = nodal.iter().sum();
        }
        let resistance = Resistance::Inertia { factor: newest * (newest + drag), reference: &reference };
        let demand = Demand {
            forces: &forces,
            primary_strain: self.primary_strain(self.primary_stress),
            time: step,
            resistance,
        };
        let reach = self.usual_move();
        if !self.equilibrium.find(&mut self.model, &mut q, &demand, reach, self.control)? {
            self.model.water.iter_mut().for_each(|water| water.flow.clone_from(&flow));
            return Ok(None);
        }
        let velocity = combined([newest, -newest], &q, &reference);
        let momentum = combined([1.0, -1.0], &self.model.momentum(&velocity), &impulse);
        let mut water = 0.0;
        if let Some(entering) = self.model.water.as_ref().filter(|_| flow.is_some()) {
            let own: f64 = entering.momentum(&self.model.plating.deflection(&velocity)).iter().sum();
            water = self.model.plating.copies() * (own - total_impulse);
            force -= (water - now.water) / step;
        }
        self.accept(q.clone(), pressures, force, Some(time))?;
        Ok(Some(State { q, velocity, momentum, water }))
    }

    /// Follows the panel from rest at `from` until `to`, and on while it sinks deeper than ever. It then comes to rest.
    pub fn follow(
        &mut self,
        loading: &CellPressures,
        [from, to]: [f64; 2],
        timing: Timing,
        flow: Option<EntryFlow>,
    ) -> Outcome {
        let mut pressures = Vec::new();
        let start = loading
            .span()
            .map(|span| span.0)
            .into_iter()
            .chain(flow.as_ref().map(|flow| flow.span().0))
            .fold(f64::INFINITY, f64::min);
        let from = from.max(start - timing.step / 2.0);
        loading.around(from, timing.step, &mut pressures);
        self.rest(&pressures, self.problem.primary_stress)?;
        self.model.water.iter_mut().for_each(|water| water.flow.clone_from(&flow));
        (self.is_at_rest, self.last_step) = (false, None);

        let zeros = vec![0.0; self.q.len()];
        let still = State { q: self.q.clone(), velocity: zeros.clone(), momentum: zeros, water: 0.0 };
        let (mut past, drag) = ([still.clone(), still], 2.0 * self.problem.damping * TAU / timing.period);
        let (mut elapsed, mut last_step, mut halvings, mut successes) = (0.0, None, 0, 0);
        let (mut deepest, mut deepened, mut factorised_step) = (0.0, 0.0, 0.0);
        while elapsed < (to - from).max(deepened + timing.period / 2.0) {
            let wetting = self
                .model
                .water
                .as_ref()
                .and_then(|water| water.flow.as_ref())
                .map_or(f64::INFINITY, EntryFlow::max_step);
            let wanted = (timing.step * 0.5f64.powi(halvings)).min(wetting.max(timing.step / 64.0));
            let step = wanted.min(2.0 * last_step.unwrap_or(wanted));
            if !(0.8..1.25).contains(&(factorised_step / step)) {
                self.equilibrium.reset();
                factorised_step = step;
            }
            loading.around(from + elapsed + step, step, &mut pressures);
            let Some(state) =
                self.advance(&past, [last_step.unwrap_or(step), step], from + elapsed + step, &pressures, drag)?
            else {
                (halvings, successes) = (halvings + 1, 0);
                if halvings > MAX_HALVINGS {
                    return Err(Halt::Failure(Failure::NoEquilibrium));
                }
                continue;
            };
            past.swap(0, 1);
            past[0] = state;
            (elapsed, last_step, successes) = (elapsed + step, Some(step), successes + 1);
            if successes == 4 {
                (halvings, successes) = ((halvings - 1).max(0), 0);
            }
            if self.now.depth.abs() > 1.002 * deepest {
                (deepest, deepened) = (self.now.depth.abs(), elapsed);
            }
            (self.report)((elapsed / (to - from)).min(1.0));
        }
        self.traps_air |= self
            .model
            .water
            .as_mut()
            .and_then(|water| water.flow.take())
            .is_some_and(|flow| flow.trapped_air().is_some());
        self.rest(&pressures, self.problem.primary_stress)
    }
}
