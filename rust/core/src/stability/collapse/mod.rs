//! The plastic collapse load of a panel's stiffeners, as a grillage of beams that yield in bending and shear.
//!
//! The elastic shear forces at an instant are in equilibrium with the pressure and the inertia at that instant. By
//! the lower-bound theorem, the stiffeners carry that load if some self-stress brings every section within its
//! strength. The self-stresses are the moments at built-in ends and the forces between members that cross.

mod minimax;
mod strength;
#[cfg(test)]
mod tests;

use super::buckling::cross;
use super::history::{interpolated, interpolation};
use super::{Layout, Line, Part, Patch, StressHistory};
use crate::control::{Control, Result};
use crate::quadrature::even;
use minimax::{Station, minimax};
use strength::Strength;

/// An edge can hold a plastic moment if its compliance is at most this. It then turns about as much as a simply
/// supported end does at first yield.
const MAX_COMPLIANCE: f64 = 0.5;
/// The intervals of a cell for each sampled point in it.
const INTERVALS: usize = 2;

#[derive(Clone, Copy, Debug)]
pub struct Collapse {
    /// The load over the collapse load.
    pub utilisation: f64,
    /// Whether webs that yield in shear dissipate more energy than hinges do.
    pub in_shear: bool,
    pub time: f64,
    /// The section that dissipates most energy.
    pub point: [f64; 2],
}

/// A stiffener's elastic shear force at stations along it. Each end of a cell has a station of its own.
#[derive(Default)]
struct Beam {
    /// The position, the middle of the cell, and the shear force.
    stations: Vec<[f64; 3]>,
    /// The mean stress at the web's foot. Bending adds nothing to it, since the skin is held at both ends.
    axial_stress: f64,
}

fn beams(layout: &Layout, state: &[f64]) -> Vec<Beam> {
    let mut beams: Vec<Beam> = layout.lines.iter().map(|_| Beam::default()).collect();
    for patch in &layout.patches {
        let Part::Stiffener { line, cell } = patch.part else { continue };
        let (axis, samples) = (layout.lines[line].axis, &state[patch.rows.clone()]);
        let cell = &layout.cells[axis][cell];
        let points = even(cell.from, cell.to, INTERVALS * cell.sample_count());
        let [rows, _] = interpolation(&cell.samples(), &points);
        let [foot, shear] = [0, 3].map(|quantity| interpolated(&rows, samples[quantity..].iter().step_by(4).copied()));
        let mean = foot.windows(2).map(|pair| pair[0] + pair[1]).sum::<f64>() / (2 * (foot.len() - 1)) as f64;
        beams[line].axial_stress += mean * cell.length() / layout.geometry.size[axis];
        beams[line].stations.extend(points.into_iter().zip(shear).map(|(at, shear)| [at, cell.middle(), shear]));
    }
    beams
}

/// A redundant force, as it acts on one beam that is otherwise simply supported.
#[derive(Clone, Copy)]
enum Redundant {
    EndMoment(usize),
    /// A force at a position, with its sign.
    Force(f64, f64),
}

impl Redundant {
    /// The bending moment and the shear force at a station.
    fn effect(self, length: f64, [at, middle, _]: [f64; 3]) -> [f64; 2] {
        match self {
            Self::EndMoment(0) => [length - at, -1.0],
            Self::EndMoment(_) => [at, 1.0],
            Self::Force(from, sign) if middle < from => [at, 1.0].map(|unit| sign * unit * (1.0 - from / length)),
            Self::Force(from, sign) => [length - at, -1.0].map(|unit| sign * unit * from / length),
        }
    }
}

fn is_built_in(layout: &Layout, line: &Line) -> [bool; 2] {
    layout.geometry.compliance(line.axis).map(|compliance| compliance <= MAX_COMPLIANCE)
}

/// The number of redundants, and for each beam those that act on it.
fn redundants(layout: &Layout) -> (usize, Vec<Vec<(usize, Redundant)>>) {
    let (lines, mut count) = (&layout.lines, 0);
    let mut acting = vec![vec![]; lines.len()];
    for (a, line) in lines.iter().enumerate() {
        for end in (0..2).filter(|&end| is_built_in(layout, line)[end]) {
            acting[a].push((count, Redundant::EndMoment(end)));
            count += 1;
        }
        for b in (0..a).filter(|&b| cross(layout, line, &lines[b])) {
            for (own, other, sign) in [(a, b, 1.0), (b, a, -1.0)] {
                let position = layout.cells[lines[own].axis][lines[other].node].from;
                acting[own].push((count, Redundant::Force(position, sign)));
            }
            count += 1;
        }
    }
    (count, acting)
}

/// The stations of a beam, with the elastic forces moved by a self-stress so that its end moments are zero.
fn stations<'a>(
    length: f64,
    beam: &Beam,
    redundants: &[(usize, Redundant)],
    strength: &'a Strength,
) -> Vec<Station<'a>> {
    let mut moments = vec![0.0];
    for pair in beam.stations.windows(2) {
        moments.push(moments[moments.len() - 1] + (pair[1][0] - pair[0][0]) * (pair[0][2] + pair[1][2]) / 2.0);
    }
    let mean_shear = moments[moments.len() - 1] / length;
    let station = |(&station, moment): (&[f64; 3], f64)| Station {
        forces: [moment - mean_shear * station[0], station[2] - mean_shear],
        influences: redundants.iter().map(|&(index, redundant)| (index, redundant.effect(length, station))).collect(),
        facets: &strength.facets,
    };
    beam.stations.iter().zip(moments).map(station).collect()
}

fn collapse_at(layout: &Layout, history: &StressHistory, instant: usize, control: &Control) -> Result<Collapse> {
    let (beams, (count, acting)) = (beams(layout, &history.at(instant)), redundants(layout));
    let strength = |(line, beam): (&Line, &Beam)| {
        Strength::new(line, &layout.geometry.material, beam.axial_stress, is_built_in(layout, line) == [true; 2])
    };
    let strengths: Vec<Strength> = layout.lines.iter().zip(&beams).map(strength).collect();
    let (mut all, mut points) = (vec![], vec![]);
    for (k, (line, beam)) in layout.lines.iter().zip(&beams).enumerate() {
        all.extend(stations(layout.geometry.size[line.axis], beam, &acting[k], &strengths[k]));
        let across = line.stiffener.position;
        points.extend(beam.stations.iter().map(|&[at, ..]| if line.axis == 0 { [at, across] } else { [across, at] }));
    }
    let (utilisation, dissipation) = minimax(count, &all, control)?;
    let total = |k: &usize| dissipation[*k][0] + dissipation[*k][1];
    let hinge = (0..all.len()).max_by(|a, b| total(a).total_cmp(&total(b))).unwrap_or(0);
    let in_shear = dissipation.iter().map(|[bending, shear]| shear - bending).sum::<f64>() > 0.0;
    Ok(Collapse { utilisation, in_shear, time: history.times[instant], point: points[hinge] })
}

/// Simple measures of a stiffener's load: its greatest shear force, its load in one cell, and its bending stress.
fn measures(layout: &Layout, patch: &Patch) -> Option<impl Fn(&[f64]) -> [f64; 3] + use<>> {
    let Part::Stiffener { line, cell } = patch.part else { return None };
    let line = &layout.lines[line];
    let (length, limit) = (layout.cells[line.axis][cell].length(), line.stiffener.material.yield_stress);
    let (area, modulus) = (line.section.web_thickness * line.depth, line.inertia() / line.depth);
    Some(move |samples: &[f64]| {
        let points: &[[f64; 4]] = samples.as_chunks().0;
        let shear = points.iter().map(|point| point[3].abs()).fold(0.0, f64::max);
        let bending = |point: &[f64; 4]| point[1] - point[0];
        let (first, middle, last) = (&points[0], &points[points.len() / 2], &points[points.len() - 1]);
        let free = bending(middle) - (bending(first) + bending(last)) / 2.0;
        [shear / area, (first[3] - last[3]).abs() * length / modulus, free.abs()].map(|stress| stress / limit)
    })
}

/// The instant that is nearest to collapse. None for a panel with no loaded stiffeners.
pub fn collapse(layout: &Layout, history: &StressHistory, control: &Control) -> Result<Option<Collapse>> {
    if layout.lines.is_empty() {
        return Ok(None);
    }
    let instants = history.peak_instants(&layout.patches, |patch| measures(layout, patch));
    let found: Result<Vec<_>> =
        instants.into_iter().map(|instant| collapse_at(layout, history, instant, control)).collect();
    Ok(found?.into_iter().max_by(|a, b| a.utilisation.total_cmp(&b.utilisation)))
}
