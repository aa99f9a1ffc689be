//! The instants at which a panel may be nearest to buckling.

use super::forces::{compressive_von_mises, forces};
use super::model::{Loading, Model, Solution, work};
use crate::linalg::dot;
use crate::stability::layout::euler_stress;
use crate::stability::{Layout, Part, Patch, StressHistory};
use std::f64::consts::PI;

/// Simple measures of each way to buckle, from a patch's samples. Only their order in time matters.
///
/// They are: yield of a stiffener or a skin, buckling of a skin, compression of a flange within its span, and
/// compression or shear near a web's foot.
fn measures(layout: &Layout, patch: &Patch) -> impl Fn(&[f64]) -> [f64; 4] + use<> {
    let (material, part) = (*layout.material(patch.part), patch.part);
    let (mut critical, mut shear_area, mut shares, mut columns) = ([1.0; 3], 1.0, vec![], 1);
    match part {
        Part::Skin { inner, cell } => {
            let sides = [0, 1].map(|axis| {
                let (lines, at) = (layout.geometry.lines(axis), layout.cells[axis][cell[axis]].middle());
                let next = lines.partition_point(|&line| line < at);
                lines[next] - lines[next - 1]
            });
            let unit = sides.map(|side| euler_stress(&material, layout.thickness(inner, cell[1]), side));
            let direct = |a: f64, b: f64| if a < b { 4.0 * b } else { (a + b).powi(2) / a };
            critical = [direct(unit[0], unit[1]), direct(unit[1], unit[0]), 5.34 * unit[0].max(unit[1])];
            columns = layout.cells[1][cell[1]].sample_count();
        }
        Part::Stiffener { line, cell } => {
            let (line, along) = (&layout.lines[line], layout.cells[layout.lines[line].axis][cell]);
            critical[0] = line.web_euler_stress();
            shear_area = line.section.web_thickness * line.depth;
            shares = along.samples().iter().map(|at| (PI * (at - along.from) / along.length()).sin().powi(2)).collect();
        }
    }
    let limit = material.yield_stress.min(material.youngs_modulus);
    move |samples| {
        let mut found = [0.0_f64; 4];
        if matches!(part, Part::Skin { .. }) {
            for section in samples.chunks_exact(3 * columns) {
                let mean = |k: usize| section[k..].iter().step_by(3).sum::<f64>() / columns as f64;
                let [x, y, shear] = [0, 1, 2].map(mean);
                found[0] = found[0].max(compressive_von_mises(x, y, shear) / limit);
                found[1] = found[1].max(-x / critical[0] - y / critical[1] + (shear / critical[2]).abs());
            }
        }
        for (&[foot, top, _, shear], share) in samples.as_chunks().0.iter().zip(&shares) {
            let at_foot = compressive_von_mises(foot, 0.0, shear / shear_area);
            found[0] = found[0].max(at_foot.max(-top) / limit);
            found[2] = found[2].max(-top * share / critical[0]);
            found[3] = found[3].max(at_foot / critical[0]);
        }
        found
    }
}

/// The instants at which one of the simple measures peaks.
pub fn candidates(layout: &Layout, history: &StressHistory) -> Vec<usize> {
    history.peak_instants(&layout.patches, |patch| Some(measures(layout, patch)))
}

/// The instant at which the stresses do most work on a mode. The work is linear in the stresses, so this is exact.
pub fn worst_for(model: &Model, history: &StressHistory, loading: &Loading, solution: &Solution) -> usize {
    let products = model.slope_products(&solution.shape);
    let total = solution.work.iter().map(|work| work.abs()).sum::<f64>();
    let active: Vec<usize> = (0..products.len()).filter(|&k| solution.work[k].abs() > 1e-3 * total).collect();
    let of_field = |field: usize| {
        let on_sheet = |&k: &usize| {
            let (sheet, state) = (&model.sheets[k], history.fields.col_as_slice(field));
            loading.scale(sheet.patch, solution.utilisation) * work(&forces(model.layout, sheet, state).0, &products[k])
        };
        active.iter().map(on_sheet).sum::<f64>()
    };
    let weights: Vec<f64> = (0..history.fields.ncols()).map(of_field).collect();
    let works = (0..history.times.len()).map(|instant| dot(&weights, history.amplitudes.col_as_slice(instant)));
    works.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |worst| worst.0)
}
