//! The whole analysis: slam after slam, and the share of the load that a collapsing panel does carry.

use super::members::{Support, members};
use super::model::Model;
use super::motion::Timing;
use super::path::{Halt, Outcome, Path};
use super::schedule::Schedule;
use super::shape::shapes;
use super::{EntryFlow, Failure, PanelDent, PanelProblem};
use crate::control::{Control, Error, Result};
use crate::plastic::loading::Stage;
use crate::plastic::{CellPressures, Deepest, largest};
use std::cell::Cell;

/// Further slams are not solved once together they would change the set by less than this share.
const SETTLED: f64 = 1e-3;
/// The share of a dynamic load that the panel carries is found to within this ratio.
const SHARE_RATIO: f64 = 1.1;

/// How the load is followed.
struct Plan {
    schedule: Schedule,
    timing: Timing,
    flow: Option<EntryFlow>,
}

fn plan(problem: &PanelProblem, loading: &CellPressures, model: &mut Model, control: &Control) -> Result<Plan> {
    if loading.span().is_none() && problem.entry.is_none() {
        return Ok(Plan { schedule: Schedule::steady(loading), timing: Timing { period: 0.0, step: 0.0 }, flow: None });
    }
    model.add_mass(problem.water_density);
    let peaks = loading.cells.iter().map(|cell| largest(cell.pressures.iter().copied()) / loading.peak());
    let shape: Vec<f64> = peaks.map(|peak| if problem.entry.is_some() { 1.0 } else { peak + 1e-9 }).collect();
    let mut forces = vec![0.0; model.size];
    model.plating.add_nodal(&model.plating.nodal_forces(&shape), &mut forces);
    forces[0] = 0.0;
    let period = model.period(&forces, control)?;
    let entering = problem.entry.as_ref().zip(model.water.as_ref());
    let flow = entering.map(|(entry, water)| water.entry_flow(entry, control)).transpose()?;
    let schedule = Schedule::new(loading, period, flow.as_ref().map(EntryFlow::span), control)?;
    Ok(Plan { timing: Timing::new(problem, model.field, period, &schedule), schedule, flow })
}

/// Applies the load once. `progress` is set to the share of the slam that is done before each stage, and the stage's own.
fn slam(path: &mut Path, loading: &CellPressures, plan: &Plan, progress: impl Fn(f64, f64)) -> Outcome {
    let cost = |stage: &Stage| if let Stage::Motion(from, to) = stage { (to - from) / plan.timing.step } else { 10.0 };
    let (total, mut done) = (plan.schedule.stages.iter().map(cost).sum::<f64>() + 2.0, 0.0);
    progress(0.0, 0.0);
    path.rest(&path.pressures.clone(), path.problem.primary_stress)?;
    for stage in &plan.schedule.stages {
        match *stage {
            Stage::Rest(ref pressures) => {
                progress(done / total, cost(stage) / total);
                path.rest(pressures, path.problem.primary_stress)?;
            }
            Stage::Motion(from, to) => {
                progress(done / total, cost(stage) / total);
                let flow = plan.flow.clone().filter(|flow| (from..=to).contains(&flow.span().0));
                path.follow(loading, [from, to], plan.timing, flow)?;
            }
        }
        done += cost(stage);
    }
    progress(done / total, 2.0 / total);
    path.rest(&vec![0.0; path.pressures.len()], path.problem.resting_stress)
}

/// Returns the dent, and whether inertia played a part in it.
fn solve(
    problem: &PanelProblem,
    loading: &CellPressures,
    control: &Control,
    report: &dyn Fn(f64),
) -> Result<(PanelDent, bool)> {
    let mut model = Model::new(problem, loading, control)?;
    let (plan, stage) = (plan(problem, loading, &mut model, control)?, Cell::new((0.0, 0.0)));
    let report = |share: f64| report((stage.get().0 + share * stage.get().1) / problem.slams as f64);
    let mut path = Path::new(problem, model, loading.cells.len(), loading.peak(), control, &report);
    let is_dynamic = plan.schedule.stages.iter().any(|stage| matches!(stage, Stage::Motion(..)));
    let mut dent = PanelDent { carried: 1.0, ..Default::default() };
    while dent.sets.len() < problem.slams && dent.failure.is_none() {
        let (done, before) = (dent.sets.len(), dent.sets.last().map_or(0.0, |set| set.depth));
        let outcome = slam(&mut path, loading, &plan, |start, share| stage.set((done as f64 + start, share)));
        dent.plastic_strain = largest(path.model.elements.plastic_strains().flat_map(|(_, strains)| strains));
        let set = Deepest { depth: if dent.plastic_strain > 0.0 { path.now.depth.abs() } else { 0.0 }, ..path.now };
        match outcome {
            Ok(()) if (set.depth - before).abs() * (problem.slams - done) as f64 <= SETTLED * set.depth => {
                dent.sets.resize(problem.slams, set)
            }
            Ok(()) => dent.sets.push(set),
            Err(Halt::Failure(failure)) => dent.failure = Some(failure),
            Err(Halt::Error(error)) => return Err(error),
        }
    }
    if dent.failure.is_some() {
        let reached = path.curve.iter().rev().find_map(|point| point.time);
        dent.carried = match plan.flow.as_ref().map(EntryFlow::span) {
            Some((start, end)) => (reached.unwrap_or(start) - start) / (end - start),
            None => path.carried / path.scale,
        }
        .clamp(0.0, 1.0);
    }
    let lines: Vec<_> =
        members(&problem.geometry).into_iter().filter(|member| member.support != Support::InnerBottom).collect();
    let is_on_line = |at: [f64; 2]| lines.iter().any(|line| (at[1 - line.axis] - line.position).abs() < 1e-7);
    if dent.plastic_strain > 0.0 {
        dent.stiffener_set = path.model.plating.deepest(&path.q, is_on_line).depth.abs();
    }
    let shapes = shapes(&path.model, &path.q);
    Ok((
        PanelDent {
            peak: path.peak,
            at: if dent.plastic_strain > 0.0 { path.now.at } else { path.peak_at },
            traps_air: path.traps_air,
            curve: path.curve,
            shapes,
            ..dent
        },
        is_dynamic,
    ))
}

/// Finds a factor on a dynamic load that the panel carries, within [`SHARE_RATIO`] of one that it does not.
///
/// This takes several solves far past yield, so they use a coarser mesh.
fn carried_share(problem: &PanelProblem, loading: &CellPressures, control: &Control) -> Result<f64> {
    let problem = &PanelProblem { refinement: 0.75 * problem.refinement, ..problem.clone() };
    let carries =
        |share: f64| solve(problem, &loading.scaled(share), control, &|_| ()).map(|(dent, _)| dent.failure.is_none());
    let (mut low, mut high) = (0.5, 1.0);
    while !carries(low)? {
        if low < 1e-9 {
            return Ok(0.0);
        }
        (low, high) = (low * low, low);
    }
    while high > SHARE_RATIO * low {
        let middle = (low * high).sqrt();
        (low, high) = if carries(middle)? { (middle, high) } else { (low, middle) };
    }
    Ok(low)
}

/// Returns the dent that the load leaves. `report` is called after each step with the share of the work that is done.
pub fn dent(
    problem: &PanelProblem,
    loading: &CellPressures,
    control: &Control,
    report: &dyn Fn(f64),
) -> Result<PanelDent> {
    let geometry = &problem.geometry;
    let lacks_sections = geometry.stiffeners.iter().flatten().any(|stiffener| stiffener.section.is_none());
    if lacks_sections
        || geometry.rigidities.is_some()
        || (geometry.inner_bottom.is_some() && !geometry.has_joined_skins())
    {
        return Err(Error::Input(
            "the whole panel's dent needs a profile for every stiffener, and webs that join a double bottom's skins"
                .into(),
        ));
    }
    let strain = problem.primary_stress.abs().max(problem.resting_stress.abs()) / geometry.material.youngs_modulus;
    let longitudinals = members(geometry).into_iter().filter(|member| member.axis == 0).map(|member| member.material);
    if longitudinals.chain([geometry.material]).any(|metal| strain * metal.youngs_modulus >= metal.yield_stress) {
        return Ok(PanelDent { failure: Some(Failure::PrimaryStress), ..Default::default() });
    }
    let (mut dent, is_dynamic) = solve(problem, loading, control, report)?;
    if is_dynamic && dent.failure.is_some() && problem.entry.is_none() {
        dent.carried = carried_share(problem, loading, control)?;
    }
    Ok(dent)
}
