//! The search for equilibrium at the end of one step. It minimises the step's energy by BFGS updates and a line
//! search, on a tangent that is factorised again only when they stall.

use super::grading::thinnest;
use super::model::{Demand, Model};
use crate::control::{Control, Result};
use crate::geometry::PanelGeometry;
use crate::linalg::{dot, largest};
use crate::plastic::bfgs::Bfgs;

const MAX_ITERATIONS: usize = 50;
/// The residual that counts as none, in the energy norm and relative to the work of the stresses.
const TOLERANCE: f64 = 4e-4;
/// A slow search may end at up to this many times the tolerance, which is still far less than the mesh's error.
const MAX_SLACK: f64 = 5.0;
/// After this many updates a new tangent is cheaper than going on. Inertia keeps a tangent useful for longer.
const STATIC_UPDATES: usize = 6;
const DYNAMIC_UPDATES: usize = 12;

pub struct Equilibrium {
    updates: Bfgs,
    /// The factor of the tangent may still be used.
    is_factorised: bool,
    /// The greatest work of the stresses so far, against which a residual is measured.
    energy: f64,
    thickness: f64,
}

impl Equilibrium {
    pub fn new(geometry: &PanelGeometry, field: [f64; 2]) -> Self {
        let (metal, thickness, short) = (geometry.material, thinnest(geometry), field[0].min(field[1]));
        // This is about a thousandth of the energy at which one field begins to yield.
        let energy = 5e-5 * metal.yield_stress.powi(2) / metal.youngs_modulus * thickness * short * short;
        Self { updates: Bfgs::default(), is_factorised: false, energy, thickness }
    }

    /// Makes the next search begin with a new tangent.
    pub fn reset(&mut self) {
        self.is_factorised = false;
    }

    /// Moves `q` from a guess to equilibrium, and leaves the model evaluated there. Returns false if none is found,
    /// or if the plating would have to move farther than `reach` from the guess.
    pub fn find(
        &mut self,
        model: &mut Model,
        q: &mut Vec<f64>,
        demand: &Demand,
        reach: f64,
        control: &Control,
    ) -> Result<bool> {
        let updates = if demand.time.is_finite() { DYNAMIC_UPDATES } else { STATIC_UPDATES };
        let (mut residual, mut work) = model.residual(q, demand);
        let (guess, mut age) = (model.plating.deflection(q), 0);
        self.updates.keep_last(updates);
        for iteration in 0..MAX_ITERATIONS {
            control.poll()?;
            if !self.is_factorised {
                if !model.factorise(demand, control)? {
                    break;
                }
                self.updates.clear();
                (self.is_factorised, age) = (true, 0);
            }
            let mut step = self.updates.direction(&residual, |x| model.matrix.solve(x));
            let descent = -dot(&step, &residual);
            if !descent.is_finite() {
                break;
            }
            let tolerance = TOLERANCE * (iteration as f64 / 4.0).clamp(1.0, MAX_SLACK);
            if descent <= tolerance * tolerance * self.energy.max(work) && (iteration > 0 || descent <= 0.0) {
                self.energy = self.energy.max(work);
                return Ok(true);
            }
            // The stretch grows as the square of the deflection, which the tangent cannot foresee.
            let mut length = ((2.0 * self.thickness + 0.5 * largest(q)) / largest(&step)).min(1.0);
            let mut cuts = 0;
            let (moved, next) = loop {
                let moved: Vec<f64> = q.iter().zip(&step).map(|(q, step)| q + length * step).collect();
                let next = model.residual(&moved, demand);
                let rise = dot(&step, &next.0);
                if rise <= 0.8 * descent || cuts == 12 {
                    break (moved, next);
                }
                length *= (descent / (descent + rise)).max(0.25);
                cuts += 1;
            };
            step.iter_mut().for_each(|step| *step *= length);
            age += 1;
            self.is_factorised = self.updates.learn(step, &residual, &next.0) && cuts <= 2 && age < updates;
            (*q, (residual, work)) = (moved, next);
            if model.plating.deflection(q).iter().zip(&guess).any(|(w, guess)| (w - guess).abs() > reach) {
                break;
            }
        }
        self.reset();
        Ok(false)
    }
}
