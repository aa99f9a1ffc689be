//! The membrane forces at a sheet's Gauss points, from the sampled stresses.

use super::crossings::cross;
use super::sheet::{Forces, Kind, Sheet};
use crate::linalg::add_scaled;
use crate::stability::history::interpolated;
use crate::stability::{Layout, Line, Part};

/// The stresses along a sheet, across it and in shear, in the order of `Forces`. Tension is positive.
type Stresses = [Vec<f64>; 3];

/// The von Mises stress with any tension left out, since tension brings a plate no nearer to buckling.
pub fn compressive_von_mises(along: f64, across: f64, shear: f64) -> f64 {
    let (a, b) = (along.min(0.0), across.min(0.0));
    (a * a - a * b + b * b + 3.0 * shear * shear).sqrt()
}

fn skin_stresses(sheet: &Sheet, samples: &[f64]) -> Stresses {
    let [along, across] = sheet.tables.each_ref().map(|table| &table.interpolation[0]);
    [0, 1, 2].map(|component| {
        let mut values = vec![0.0; along[0].len() * across[0].len()];
        for (j, weights) in across.iter().enumerate() {
            let row = interpolated(along, samples[3 * j + component..].iter().step_by(3 * across.len()).copied());
            values.chunks_exact_mut(row.len()).zip(weights).for_each(|(to, &weight)| add_scaled(to, weight, &row));
        }
        values
    })
}

/// The shear flow of beam theory at a height z in a web, for a unit shear force, and its integral from z to the top.
fn shear_flow(line: &Line, z: f64) -> [f64; 2] {
    let (axis, thickness) = (line.neutral_axis(), line.section.web_thickness);
    let reach = line.depth - axis;
    let greatest = line.top_area * reach + thickness * reach * reach / 2.0;
    let above = |z: f64| greatest * (line.depth - z) - thickness * (reach.powi(3) - (z - axis).powi(3)) / 6.0;
    [(greatest - thickness * (z - axis).powi(2) / 2.0) / above(0.0), above(z) / above(0.0)]
}

/// One of a stiffener's four sampled quantities at the Gauss points, or its slope.
fn along_stiffener(sheet: &Sheet, samples: &[f64], quantity: usize, order: usize) -> Vec<f64> {
    interpolated(&sheet.tables[0].interpolation[order], samples[quantity..].iter().step_by(4).copied())
}

/// The stress across a web follows from equilibrium: it passes the load from the plating into the shear flow.
fn web_stresses(sheet: &Sheet, line: &Line, samples: &[f64]) -> Stresses {
    let [foot, top, shear, load] =
        [(0, 0), (1, 0), (3, 0), (3, 1)].map(|(quantity, order)| along_stiffener(sheet, samples, quantity, order));
    let mut stresses = Stresses::default();
    for &z in &sheet.tables[1].points {
        let [flow, above] = shear_flow(line, z).map(|share| share * line.direction() / line.section.web_thickness);
        stresses[0].extend(foot.iter().zip(&top).map(|(foot, top)| foot + (top - foot) * z / line.depth));
        stresses[1].extend(load.iter().map(|load| load * above));
        stresses[2].extend(shear.iter().map(|shear| shear * flow));
    }
    stresses
}

/// Adds the force across a web that spreads the load of a shallower member over its depth, where the two cross.
///
/// That load is the jump in the shear force, to which the cell on each side adds its own share.
fn add_crossing_loads(layout: &Layout, sheet: &Sheet, (line, cell): (&Line, usize), samples: &[f64], into: &mut [f64]) {
    let (along, count) = (&sheet.tables[0], sheet.tables[0].points.len());
    let is_carried = |other: &&Line| other.depth < line.depth && cross(layout, line, other);
    for other in layout.lines.iter().filter(|other| (cell..=cell + 1).contains(&other.node)).filter(is_carried) {
        let (point, sign) = if other.node == cell { (0, 1.0) } else { (count - 1, -1.0) };
        let force = sign * line.direction() * along_stiffener(sheet, samples, 3, 0)[point];
        for (row, &z) in into.chunks_exact_mut(count).zip(&sheet.tables[1].points) {
            let beyond = |z: f64| shear_flow(other, z.min(other.depth))[1];
            let applied = if other.inner == line.inner { beyond(z) } else { 1.0 - beyond(line.depth - z) };
            row[point] +=
                force * (shear_flow(line, z)[1] - applied) / (line.section.web_thickness * along.weights[point]);
        }
    }
}

/// A one-sided flange bends sideways, so its stress changes in a straight line from that at the web.
fn flange_stresses(sheet: &Sheet, line: &Line, samples: &[f64]) -> Stresses {
    let ([top, mean], offset) = ([1, 2].map(|k| along_stiffener(sheet, samples, k, 0)), line.section.flange_offset);
    let mut along = vec![];
    for &r in &sheet.tables[1].points {
        let share = if offset == 0.0 { 1.0 } else { r / offset };
        along.extend(top.iter().zip(&mean).map(|(top, mean)| top + (mean - top) * share));
    }
    let none = vec![0.0; along.len()];
    [along, none.clone(), none]
}

/// The forces on a sheet in one state of the whole panel, and the greatest compressive von Mises stress in it.
pub fn forces(layout: &Layout, sheet: &Sheet, state: &[f64]) -> (Forces, f64) {
    let patch = &layout.patches[sheet.patch];
    let samples = &state[patch.rows.clone()];
    let mut peak: f64 = 0.0;
    let (mut stresses, thickness) = match (patch.part, sheet.kind) {
        (Part::Skin { inner, cell }, _) => (skin_stresses(sheet, samples), layout.thickness(inner, cell[1])),
        (Part::Stiffener { line, .. }, Kind::Flange) => {
            let line = &layout.lines[line];
            (flange_stresses(sheet, line, samples), line.section.flange_thickness)
        }
        (Part::Stiffener { line, cell }, _) => {
            let edges = [0, 1].into_iter().flat_map(|edge| along_stiffener(sheet, samples, edge, 0));
            peak = edges.fold(0.0, |peak, stress| peak.max(-stress));
            let line = &layout.lines[line];
            let mut stresses = web_stresses(sheet, line, samples);
            add_crossing_loads(layout, sheet, (line, cell), samples, &mut stresses[1]);
            (stresses, line.section.web_thickness)
        }
    };
    let [along, across] = &sheet.tables;
    let weights = across.weights.iter().flat_map(|b| along.weights.iter().map(move |a| a * b));
    for (k, weight) in weights.enumerate() {
        // The stress across a web is the slope of a sampled force, and is too rough at its ends to give a peak.
        let second = if sheet.kind == Kind::Skin { stresses[1][k] } else { 0.0 };
        peak = peak.max(compressive_von_mises(stresses[0][k], second, stresses[2][k]));
        stresses.iter_mut().for_each(|stress| stress[k] *= -thickness * weight);
    }
    (stresses, peak)
}
