//! The name and the place of a buckling mode.

use super::model::{Model, Solution};
use super::sheet::Kind;
use crate::linalg::largest;
use crate::stability::Part;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    /// A plate field buckles between its stiffeners.
    Plating,
    /// A web or a flange buckles as a plate.
    Web,
    /// A stiffener turns sideways about its foot.
    Tripping,
    /// The stiffeners bend with the plating.
    Panel,
}

/// The mode, the patch whose stresses do most work on it, and the point of that patch that moves most.
pub fn describe(model: &Model, solution: &Solution) -> (Mode, usize, [f64; 2]) {
    let (layout, shape) = (model.layout, &solution.shape[..]);
    let mut by_patch = vec![0.0; layout.patches.len()];
    let (mut on_skins, mut deepest, mut under_webs) = (0.0, 0.0_f64, 0.0_f64);
    for (sheet, work) in model.sheets.iter().zip(&solution.work) {
        by_patch[sheet.patch] += work;
        deepest = deepest.max(sheet.deepest(shape).0);
        match sheet.kind {
            Kind::Skin => on_skins += work,
            Kind::Web => under_webs = under_webs.max(largest(&sheet.coefficient(1, sheet.tables[1].size() - 1, shape))),
            Kind::Flange => {}
        }
    }
    let is_skin = on_skins >= solution.work.iter().sum::<f64>() / 2.0 || layout.lines.is_empty();
    let sheets = model.sheets.iter().filter(|sheet| sheet.kind == if is_skin { Kind::Skin } else { Kind::Web });
    let sheet = sheets.max_by(|a, b| by_patch[a.patch].total_cmp(&by_patch[b.patch])).unwrap_or(&model.sheets[0]);
    let (own_depth, [along, across]) = sheet.deepest(shape);
    let (local, point) = match layout.patches[sheet.patch].part {
        Part::Skin { cell, .. } => {
            (Mode::Plating, [layout.cells[0][cell[0]].from + along, layout.cells[1][cell[1]].from + across])
        }
        Part::Stiffener { line, cell } => {
            let line = &layout.lines[line];
            let [turn, sway] = [1, line.web_degree - 1].map(|function| largest(&sheet.coefficient(0, function, shape)));
            // The edge of a flat bar always moves most, so it trips only if most of that comes from its foot's turn.
            let trips = if line.is_flat_bar() { turn * line.depth > sway / 2.0 } else { sway > 0.7 * own_depth };
            let mut point = [line.stiffener.position; 2];
            point[line.axis] = layout.cells[line.axis][cell].from + along;
            (if trips { Mode::Tripping } else { Mode::Web }, point)
        }
    };
    (if under_webs > deepest / 2.0 { Mode::Panel } else { local }, sheet.patch, point)
}
