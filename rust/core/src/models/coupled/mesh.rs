//! The cells and degrees of the coupled model's fields.

use super::member::Member;
use super::structure::Structure;
use crate::basis::{Basis, Continuity, HierarchicalBasis, Members};
use crate::models::{Block, Displacement, MemberShape, Skin, oriented};
use crate::quadrature::even;
use std::sync::Arc;

/// In short sides of a field: the length from which it has short cells at its ends, and their length.
const LONG_FIELD: f64 = 1.2;
const END_CELL: f64 = 0.3;
/// The longest cell of a curved skin, over √(R t), which is the reach of bending from its edges.
const CURVED_CELL: f64 = 5.0;
/// It is added to the number of cells along a field before rounding, so that none is much longer than meant.
const ROUND_UP: f64 = 0.25;
const MIN_CELL_DEGREE: usize = 4;

pub struct Mesh {
    /// In the order of `Displacement`, so that the plating's deflection comes first.
    pub blocks: Vec<Block>,
    pub symmetric: [bool; 2],
}

/// The cells of a skin's deflection along an axis.
struct Cells {
    breaks: Vec<f64>,
    degrees: Vec<usize>,
}

/// The usual size of the fields between these lines: the mean over the panel's area, in which narrow ones count little.
pub fn typical_size(lines: &[f64]) -> f64 {
    lines.windows(2).map(|ends| (ends[1] - ends[0]).powi(2)).sum::<f64>() / lines[lines.len() - 1]
}

/// The width and degree of each cell of one bay.
fn bay_cells(structure: &Structure, skin: Skin, axis: usize, bay: f64, degree: usize) -> Vec<(f64, usize)> {
    let short = bay.min(typical_size(&structure.lines(skin, 1 - axis)));
    let thinnest = structure.strips.iter().map(|strip| strip.thickness).fold(f64::INFINITY, f64::min);
    let longest =
        structure.geometry.radius.map_or(f64::INFINITY, |radius| CURVED_CELL * (radius.abs() * thinnest).sqrt());
    // The small addition keeps bays that differ only by round-off alike.
    let (aspect, margin) = (bay / short, 1.0 + 1e-7);
    let filled = |width: f64, count: f64, degree: usize| {
        let count = (count * margin).round().max((width / longest / margin).ceil()).max(1.0);
        vec![(width / count, degree); count as usize]
    };
    if structure.groups.is_empty() {
        filled(bay, 2.0 * aspect.powf(0.75), degree)
    } else if aspect > LONG_FIELD * margin && structure.groups.iter().any(|group| group.member.axis == axis) {
        // A shearing web kinks the plating where it meets a support, so a short cell stands there.
        let end = vec![(END_CELL * short, (degree * 2).div_ceil(3).max(MIN_CELL_DEGREE))];
        let middle = bay - 2.0 * end[0].0;
        [&end[..], &filled(middle, (middle / short).powf(0.75) + ROUND_UP, degree), &end].concat()
    } else {
        // Across a field the response is mostly even, and an odd degree adds no even shape.
        let across = if aspect > LONG_FIELD * margin || degree < 7 { degree } else { degree.next_multiple_of(2) };
        filled(bay, aspect.powf(0.75), across)
    }
}

impl Cells {
    fn new(structure: &Structure, skin: Skin, axis: usize, degree: usize) -> Self {
        let mut cells = Self { breaks: vec![], degrees: vec![] };
        for ends in structure.lines(skin, axis).windows(2) {
            let mut at = ends[0];
            for (width, degree) in bay_cells(structure, skin, axis, ends[1] - ends[0], degree) {
                cells.breaks.push(at);
                cells.degrees.push(degree);
                at += width;
            }
        }
        cells.breaks.push(structure.geometry.size[axis]);
        let seams = structure.strips.iter().filter(|strip| axis == 1 && strip.skin == skin).skip(1);
        let mut fixed = structure.lines(skin, axis);
        for strip in seams {
            cells.cut(strip.y[0], &fixed);
            fixed.push(strip.y[0]);
        }
        cells
    }

    /// Puts a break at a seam, where the curvature jumps. A break close by moves there, unless it is `fixed`.
    fn cut(&mut self, seam: f64, fixed: &[f64]) {
        let cell = self.breaks.partition_point(|&at| at <= seam) - 1;
        let (from, to) = (self.breaks[cell], self.breaks[cell + 1]);
        let nearest = cell + usize::from(to - seam < seam - from);
        let gap = (self.breaks[nearest] - seam).abs();
        if gap == 0.0 || (gap < 0.1 * (to - from) && !fixed.contains(&self.breaks[nearest])) {
            self.breaks[nearest] = seam;
            return;
        }
        let degree = |width: f64| {
            ((self.degrees[cell] as f64 * (width / (to - from)).sqrt()).ceil() as usize).max(MIN_CELL_DEGREE)
        };
        let degrees = [degree(seam - from), degree(to - seam)];
        self.degrees.splice(cell..=cell, degrees);
        self.breaks.insert(cell + 1, seam);
    }

    /// Divides the cells that are much wider than `width`.
    fn split(&mut self, width: f64) {
        for cell in (0..self.degrees.len()).rev() {
            let (from, to) = (self.breaks[cell], self.breaks[cell + 1]);
            let count = (((to - from) / width + 1e-7).round() as usize).max(1);
            self.breaks.splice(cell..=cell + 1, even(from, to, count));
            self.degrees.splice(cell..=cell, vec![self.degrees[cell]; count]);
        }
    }

    fn basis(&self, degree: impl Fn(usize) -> usize, continuity: Continuity, held: [usize; 2]) -> Arc<dyn Basis> {
        let degrees = self.degrees.iter().map(|&p| degree(p)).collect();
        Arc::new(HierarchicalBasis::new(self.breaks.clone(), degrees, continuity, held))
    }
}

fn halved(degree: usize) -> usize {
    degree.div_ceil(2).max(3)
}

/// For each end of an axis, 1 if it is clamped and otherwise 0.
fn clamped(structure: &Structure, axis: usize) -> [usize; 2] {
    structure.geometry.compliance(axis).map(|compliance| usize::from(compliance == 0.0))
}

type Field = (Displacement, [Arc<dyn Basis>; 2]);

fn skin_fields(structure: &Structure, skin: Skin, cells: [&Cells; 2]) -> Vec<Field> {
    let bending =
        [0, 1].map(|axis| cells[axis].basis(|p| p, Continuity::Slope, clamped(structure, axis).map(|slope| 1 + slope)));
    let mut fields = vec![(Displacement::Deflection(skin), bending)];
    for axis in (0..2).filter(|_| structure.stretches()) {
        // At an edge that can turn, the inner bottom moves in its plane as the section turns about the plating.
        let held = if skin == Skin::Inner && structure.geometry.has_joined_skins() {
            clamped(structure, axis)
        } else {
            [1, 1]
        };
        // The in-plane displacement must hold the deflection's slope, or the webs lock in shear. On a curved skin
        // its derivative must also hold the deflection, or the skin locks in stretching.
        let is_curved = structure.geometry.radius.is_some();
        let along = cells[axis].basis(|p| p - usize::from(!is_curved || axis == 0), Continuity::Value, held);
        let across = cells[1 - axis].basis(|p| if is_curved { p - 1 } else { halved(p) }, Continuity::Value, [1, 1]);
        fields.push((Displacement::InPlane(skin, axis), oriented(axis, along, across)));
    }
    fields
}

fn member_fields(structure: &Structure, skin: Skin, axis: usize, cells: &Cells, degree: usize) -> Vec<Field> {
    let (held, lines) = (clamped(structure, axis), structure.lines(Skin::Outer, axis));
    let rotation = cells.basis(|p| p - 1, Continuity::Value, held);
    let [warping, extension] = [held, [1, 1]].map(|held| cells.basis(halved, Continuity::Value, held));
    // Flanges are stiff sideways, so one cell a bay serves them.
    let spacing = typical_size(&structure.lines(Skin::Outer, 1 - axis));
    let order =
        |ends: &[f64]| 3 + (0.2 * degree as f64 * ((ends[1] - ends[0]) / spacing).clamp(0.5, 8.0) + 1e-6) as usize;
    let orders = lines.windows(2).map(|ends| order(ends).max(4)).collect();
    let sideways: Arc<dyn Basis> =
        Arc::new(HierarchicalBasis::new(lines.clone(), orders, Continuity::Slope, held.map(|slope| 1 + slope)));
    let (mut fields, mut rows) = (vec![], Vec::<(Vec<f64>, Arc<dyn Basis>)>::new());
    for shape in Member::SHAPES {
        let members = structure.members(axis, |member| member.skin == skin && member.has(shape));
        let positions: Vec<f64> = members.iter().map(|member| member.0).collect();
        if positions.is_empty() {
            continue;
        }
        // Fields that share a basis also share its integrals.
        let known = rows.iter().find(|row| row.0 == positions).map(|row| row.1.clone());
        let across =
            known.unwrap_or_else(|| Arc::new(Members::new(positions.clone(), structure.geometry.size[1 - axis])));
        rows.push((positions, across.clone()));
        let along = match shape {
            MemberShape::Rotation => &rotation,
            MemberShape::Warping(_) | MemberShape::FlangeShear | MemberShape::ShearLag => &warping,
            MemberShape::Extension(_) => &extension,
            MemberShape::Sway | MemberShape::Twist | MemberShape::Bulge(_) => &sideways,
        };
        fields.push((Displacement::Member(skin, axis, shape), oriented(axis, along.clone(), across)));
    }
    fields
}

impl Mesh {
    pub fn new(structure: &Structure, degree: usize) -> Self {
        let outer = [0, 1].map(|axis| Cells::new(structure, Skin::Outer, axis, degree));
        let mut fields = skin_fields(structure, Skin::Outer, outer.each_ref());
        if structure.geometry.inner_bottom.is_some() {
            // Along x the skins share their cells, since the girders join them. Along y the inner bottom's cells are
            // at most about twice as wide as the plating's fields, so that it can follow the floors.
            let mut across = Cells::new(structure, Skin::Inner, 1, degree);
            across.split(2.0 * typical_size(&structure.lines(Skin::Outer, 1)));
            fields.extend(skin_fields(structure, Skin::Inner, [&outer[0], &across]));
        }
        for (skin, axis) in [(Skin::Outer, 0), (Skin::Outer, 1), (Skin::Inner, 0)] {
            fields.extend(member_fields(structure, skin, axis, &outer[axis], degree));
        }
        fields.sort_by_key(|field| field.0);
        let mut blocks: Vec<Block> = vec![];
        for (field, bases) in fields {
            blocks.push(Block { field, bases, offset: blocks.last().map_or(0, Block::end) });
        }
        let mirrors = |axis: usize| blocks.iter().all(|block| block.bases[axis].mirror(0).is_some());
        Self { symmetric: [0, 1].map(|axis| structure.is_symmetric(axis) && mirrors(axis)), blocks }
    }

    /// About how many unknowns one symmetry class has.
    pub fn unknowns(&self) -> usize {
        self.blocks[self.blocks.len() - 1].end() >> self.symmetric.iter().filter(|&&yes| yes).count()
    }

    /// Where a field stands among the blocks.
    pub fn index(&self, field: Displacement) -> usize {
        self.blocks.binary_search_by_key(&field, |block| block.field).expect("energies name only the mesh's fields")
    }
}
