//! The joints between webs that cross. Each web holds the other sideways with its own stiffness in shear.

use super::assembly::{Assembly, web_functions};
use super::sheet::Displacement;
use crate::stability::{Layout, Line};
use faer::sparse::Triplet;

/// A sum of unknowns, each with its factor.
type Combination = Vec<(usize, f64)>;

/// The lowest and the highest point of a web, above the plating.
fn heights(layout: &Layout, line: &Line) -> [f64; 2] {
    match &layout.geometry.inner_bottom {
        Some(skin) if line.inner => [skin.height - line.depth, skin.height],
        _ => [0.0, line.depth],
    }
}

/// Whether two webs cross, and so carry each other.
pub fn cross(layout: &Layout, a: &Line, b: &Line) -> bool {
    let ([a_low, a_high], [b_low, b_high]) = (heights(layout, a), heights(layout, b));
    a.axis != b.axis && a_low.max(b_low) < a_high.min(b_high)
}

/// A web at the crossing, which is the start of one of its cells.
struct Section<'a> {
    line: &'a Line,
    heights: [f64; 2],
    sideways: Displacement,
    axial: Displacement,
}

impl Section<'_> {
    /// A displacement (`along` = 0) or its slope along the stiffener (`along` = 1), at a height above the plating.
    fn at(&self, displacement: &Displacement, along: usize, height: f64, sign: f64) -> Combination {
        let values = web_functions(self.line)(if self.line.inner { self.heights[1] - height } else { height }, 0);
        let entries = displacement.iter().filter(|entry| entry.functions[0] == along);
        entries.map(|entry| (entry.unknown, sign * entry.factor * values[entry.functions[1]])).collect()
    }
}

impl Assembly<'_> {
    fn add_spring(&mut self, stiffness: f64, slip: &Combination) {
        for &(row, a) in slip {
            let lower = slip.iter().filter(|entry| entry.0 <= row);
            self.stiffness.extend(lower.map(|&(column, b)| Triplet::new(row as u32, column as u32, stiffness * a * b)));
        }
    }

    fn add_ties(&mut self, held: &Section, holder: &Section) {
        let (low, high) = (held.heights[0].max(holder.heights[0]), held.heights[1].min(holder.heights[1]));
        let (foot, top) = if held.line.inner || holder.line.inner { (high, low) } else { (low, high) };
        // Ties at several heights would hold a polynomial over all its depth, so a deeper web has only the top one.
        let is_covered = high - low > 0.99 * held.line.depth;
        let shares: &[f64] = if is_covered { &[0.2, 0.45, 0.75, 1.0] } else { &[1.0] };
        let stiffness = holder.line.stiffener.material.shear_modulus() * holder.line.section.web_thickness;
        for height in shares.iter().map(|share| foot + share * (top - foot)) {
            let slip = [held.at(&held.sideways, 0, height, 1.0), holder.at(&holder.axial, 0, height, -1.0)].concat();
            self.add_spring(stiffness, &slip);
            if is_covered && holder.line.depth < 1.01 * held.line.depth {
                // Two webs of one depth also keep their right angle.
                let turn = [held.at(&held.sideways, 1, height, 1.0), holder.at(&holder.sideways, 1, height, 1.0)];
                self.add_spring(stiffness * holder.line.section.web_thickness.powi(2), &turn.concat());
            }
        }
    }

    pub fn add_crossings(&mut self) {
        let (layout, lines) = (self.layout, &self.layout.lines);
        for (a, b) in (0..lines.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            if cross(layout, &lines[a], &lines[b]) {
                let [first, second] = [(a, b), (b, a)].map(|(own, other)| {
                    let [sideways, axial, _] = self.web_displacements(own, lines[other].node);
                    Section { line: &lines[own], heights: heights(layout, &lines[own]), sideways, axial }
                });
                self.add_ties(&first, &second);
                self.add_ties(&second, &first);
            }
        }
    }
}
