//! The plate's path through the stages of its load, slam after slam.

use super::Deepest;
use super::axis::Grading;
use super::deflection::Deflection;
use super::equilibrium::{Demand, Equilibrium};
use super::schedule::screen;
use super::{CellPressures, FieldPlate, Screen, largest};
use crate::control::{Control, Error, Result};
use crate::linalg::dot;
use crate::plastic::loading::Stage;
use crate::plastic::{CurvePoint, PlateShape};
use std::f64::consts::{PI, TAU};

/// Bossak's α. It damps the mesh's unresolved modes, and hardly touches the first.
const ALPHA: f64 = -0.1;
const BETA: f64 = (1.0 - ALPHA) * (1.0 - ALPHA) / 4.0;
const GAMMA: f64 = 0.5 - ALPHA;
const STEPS_A_PERIOD: f64 = 90.0;
/// Steps from no pressure to the greatest, at rest.
const LOAD_STEPS: f64 = 6.0;
const MAX_HALVINGS: u32 = 7;

#[derive(Clone, Debug, Default)]
pub struct Dent {
    /// The greatest deflection under load.
    pub peak: f64,
    /// The deflection without any pressure, after each slam.
    pub sets: Vec<Deepest>,
    /// The greatest equivalent plastic strain.
    pub plastic_strain: f64,
    /// Why the plate could not be followed to the end.
    pub failure: Option<&'static str>,
    /// The shape at the end, unless the plate stays elastic.
    pub shape: Option<PlateShape>,
    pub curve: Vec<CurvePoint>,
}

enum Halt {
    Error(Error),
    Failure(&'static str),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

type Outcome = std::result::Result<(), Halt>;

const COLLAPSE: &str = "the plate collapses: its deflection passes half its short side";
const NO_EQUILIBRIUM: &str = "the solver found no equilibrium: the plate is at or near collapse";

struct Path<'a> {
    plate: &'a FieldPlate,
    loading: &'a CellPressures,
    screen: &'a Screen,
    control: &'a Control,
    deflection: Deflection,
    equilibrium: Equilibrium,
    /// The greatest pressure of the whole load.
    scale: f64,
    q: Vec<f64>,
    /// The rate of `q` over the last step, per unit of time or of pressure, from which the next is guessed.
    trend: Vec<f64>,
    velocity: Vec<f64>,
    acceleration: Vec<f64>,
    pressures: Vec<f64>,
    /// The last change of `pressures` at rest; empty after anything else.
    last_change: Vec<f64>,
    primary_stress: f64,
    now: Deepest,
    peak: f64,
    /// The time at the end of the present step, while the plate moves.
    time: Option<f64>,
    curve: Vec<CurvePoint>,
}

fn blend(from: &[f64], to: &[f64], share: f64) -> Vec<f64> {
    from.iter().zip(to).map(|(from, to)| from + share * (to - from)).collect()
}

impl Path<'_> {
    /// Tries a step that is `length` long in the units of `trend`, and takes `time`.
    fn attempt(
        &mut self,
        pressures: &[f64],
        demand: &Demand,
        length: f64,
        time: f64,
    ) -> std::result::Result<bool, Halt> {
        let mut q: Vec<f64> = self.q.iter().zip(&self.trend).map(|(q, trend)| q + length * trend).collect();
        self.equilibrium.mesh.section.step = time;
        if !self.equilibrium.find(&mut q, demand, self.control)? {
            self.trend.fill(0.0);
            return Ok(false);
        }
        self.equilibrium.mesh.commit();
        self.trend = q.iter().zip(&self.q).map(|(new, old)| (new - old) / length).collect();
        let deepest = self.deflection.signed_deepest(&self.equilibrium.deflection(&q));
        self.now = Deepest { depth: deepest.depth.abs(), ..deepest };
        self.curve.push(CurvePoint::new(self.time, pressures, self.loading.force(pressures), deepest.depth));
        self.peak = self.peak.max(self.now.depth);
        (self.q, self.pressures, self.primary_stress) = (q, pressures.to_vec(), demand.primary_stress);
        if self.now.depth > self.plate.short_side() / 2.0 { Err(Halt::Failure(COLLAPSE)) } else { Ok(true) }
    }

    /// Brings the plate slowly to rest under `pressures`.
    fn rest(&mut self, pressures: &[f64], primary_stress: f64) -> Outcome {
        let (from, from_stress) = (self.pressures.clone(), self.primary_stress);
        let change: Vec<f64> = pressures.iter().zip(&from).map(|(to, from)| to - from).collect();
        let distance = (largest(change.iter().copied()) / self.scale)
            .max((primary_stress - from_stress).abs() / self.plate.metal.yield_stress);
        if distance == 0.0 && self.velocity.is_empty() {
            return Ok(());
        }
        if self.last_change.is_empty() || dot(&change, &self.last_change) <= 0.0 {
            self.trend.fill(0.0);
            self.equilibrium.reset();
        }
        // Unloading is mostly elastic, and needs fewer steps.
        let steps = if dot(pressures, pressures) < dot(&from, &from) { LOAD_STEPS / 3.0 } else { LOAD_STEPS };
        let usual = (distance * steps * self.plate.refinement - 1e-6).ceil().max(1.0).recip();
        let (mut done, mut stride) = (0.0, usual);
        while done < 1.0 {
            let share = if done + stride > 1.0 - 1e-9 { 1.0 } else { done + stride };
            let next = blend(&from, pressures, share);
            let primary_stress = from_stress + share * (primary_stress - from_stress);
            let demand =
                Demand { forces: &self.deflection.forces(&next), primary_stress, inertia: 0.0, free_motion: &[] };
            if self.attempt(&next, &demand, (share - done) * distance.max(1e-9), f64::INFINITY)? {
                (done, stride) = (share, usual.min(2.0 * stride));
            } else if stride > usual / f64::from(1 << MAX_HALVINGS) {
                stride /= 2.0;
            } else {
                return Err(Halt::Failure(NO_EQUILIBRIUM));
            }
        }
        self.velocity.clear();
        self.last_change = if distance > 0.02 { change } else { Vec::new() };
        Ok(())
    }

    /// One step of Newmark's method with Bossak's damping, or two halves if it fails.
    fn advance(&mut self, pressures: &[f64], step: f64, halvings: u32) -> Outcome {
        let drag = 2.0 * self.plate.damping * TAU / self.screen.period;
        let (w, weight) = (self.equilibrium.deflection(&self.q), 1.0 - ALPHA + drag * GAMMA * step);
        let motion = || self.velocity.iter().zip(&self.acceleration);
        let unforced: Vec<f64> =
            w.iter().zip(motion()).map(|(w, (v, a))| w + step * (v + (0.5 - BETA) * step * a)).collect();
        let inertia = weight / (BETA * step * step);
        let carried = motion().map(|(v, a)| ALPHA * a + drag * (v + (1.0 - GAMMA) * step * a));
        let free_motion: Vec<f64> = unforced.iter().zip(carried).map(|(w, carried)| w - carried / inertia).collect();
        let forces = self.deflection.forces(pressures);
        let demand =
            Demand { forces: &forces, primary_stress: self.primary_stress, inertia, free_motion: &free_motion };
        if self.attempt(pressures, &demand, step, step)? {
            for (k, w) in self.equilibrium.deflection(&self.q).into_iter().enumerate() {
                let acceleration = (w - unforced[k]) / (BETA * step * step);
                self.velocity[k] += step * ((1.0 - GAMMA) * self.acceleration[k] + GAMMA * acceleration);
                self.acceleration[k] = acceleration;
            }
            return Ok(());
        }
        if halvings == MAX_HALVINGS {
            return Err(Halt::Failure(NO_EQUILIBRIUM));
        }
        self.advance(&blend(&self.pressures, pressures, 0.5), step / 2.0, halvings + 1)?;
        self.advance(pressures, step / 2.0, halvings + 1)
    }

    fn time_step(&self) -> f64 {
        let (plate, screen) = (self.plate, self.screen);
        let tension = plate.metal.yield_stress * plate.thickness;
        let membrane = TAU * (screen.mass / tension).sqrt() / (PI / plate.size[0]).hypot(PI / plate.size[1]);
        // A blow much shorter than the period sends hinges running across the plate.
        let sharpness = (screen.static_peak / screen.peak.depth).clamp(1.0, 2.0);
        screen.period.min(1.5 * membrane) / (STEPS_A_PERIOD * sharpness * plate.refinement)
    }

    /// Follows the plate from rest at `from` until `to`, and on while it is still sinking deeper than ever.
    fn follow(&mut self, from: f64, to: f64) -> Outcome {
        let (step, mut pressures) = (self.time_step(), Vec::new());
        let from = self.loading.span().map_or(from, |(start, _)| from.max(start - step / 2.0));
        self.loading.around(from, step, &mut pressures);
        self.rest(&pressures, self.plate.primary_stress)?;
        self.trend.fill(0.0);
        self.last_change.clear();
        self.velocity = vec![0.0; self.deflection.size()];
        self.acceleration = self.velocity.clone();
        let (mut deepest, mut deepened) = (0.0, from);
        for time in (1u64..).map(|k| from + k as f64 * step) {
            self.loading.around(time, step, &mut pressures);
            self.time = Some(time);
            self.advance(&pressures, step, 0)?;
            self.time = None;
            if self.now.depth > 1.002 * deepest {
                (deepest, deepened) = (self.now.depth, time);
            }
            // The spare eighth keeps round-off from deciding on one step more.
            if time + step / 8.0 >= to.max(deepened + self.screen.period / 2.0) {
                break;
            }
        }
        self.rest(&pressures, self.plate.primary_stress)
    }

    fn slam(&mut self) -> Outcome {
        self.rest(&self.pressures.clone(), self.plate.primary_stress)?;
        for stage in &self.screen.stages {
            match stage {
                Stage::Rest(pressures) => self.rest(pressures, self.plate.primary_stress)?,
                Stage::Motion(from, to) => self.follow(*from, *to)?,
            }
        }
        self.rest(&vec![0.0; self.pressures.len()], self.plate.resting_stress)
    }
}

/// The dent that `slams` applications of the load leave, with the plate at rest and unloaded between them.
pub fn dent(plate: &FieldPlate, loading: &CellPressures, slams: usize, control: &Control) -> Result<Dent> {
    if plate.primary_stress.abs() >= plate.metal.yield_stress {
        return Ok(Dent { failure: Some("the primary stress alone yields the plating"), ..Default::default() });
    }
    let screen = screen(plate, loading, control)?;
    if screen.elastic {
        let sets = vec![Deepest { depth: 0.0, ..screen.peak }; slams];
        return Ok(Dent { peak: screen.peak.depth, sets, ..Default::default() });
    }
    // A real hinge is about a thickness wide. A narrower cell would only concentrate its strain.
    let first = plate.thickness.clamp(plate.short_side() / 400.0, plate.short_side() / 20.0);
    // A plate that pulls in bends almost without stretching, which coarse cells resist.
    let fineness = plate.refinement * if plate.pull_in { 1.5 } else { 1.0 };
    let deflection = Deflection::new(plate, loading, Grading { first, fineness });
    let equilibrium =
        Equilibrium::new(plate, &deflection, screen.stages.iter().any(|stage| matches!(stage, Stage::Motion(..))));
    let mut path = Path {
        plate,
        loading,
        screen: &screen,
        control,
        scale: loading.peak().max(f64::MIN_POSITIVE),
        q: vec![0.0; equilibrium.mesh.size],
        trend: vec![0.0; equilibrium.mesh.size],
        velocity: Vec::new(),
        acceleration: Vec::new(),
        pressures: vec![0.0; loading.steady().len()],
        last_change: Vec::new(),
        primary_stress: plate.primary_stress,
        now: Deepest::default(),
        peak: 0.0,
        time: None,
        curve: vec![CurvePoint::default()],
        deflection,
        equilibrium,
    };
    let mut dent = Dent::default();
    while dent.sets.len() < slams && dent.failure.is_none() {
        match path.slam() {
            Ok(()) if path.equilibrium.mesh.plastic_strain() > 0.0 => dent.sets.push(path.now),
            Ok(()) => dent.sets.resize(slams, Deepest { depth: 0.0, ..screen.peak }),
            Err(Halt::Failure(why)) => dent.failure = Some(why),
            Err(Halt::Error(error)) => return Err(error),
        }
    }
    let (mesh, w) = (&path.equilibrium.mesh, path.equilibrium.deflection(&path.q));
    let shape = Some(path.deflection.shape(&w, |point| mesh.plastic_strain_at(point)));
    Ok(Dent { peak: path.peak, plastic_strain: mesh.plastic_strain(), shape, curve: path.curve, ..dent })
}
