//! The cells and degrees of the coupled model's fields.

use crate::basis::{Basis, Continuity, HierarchicalBasis, Members};
use crate::geometry::UniformPanel;
use crate::models::{Block, Displacement};
use crate::quadrature::even;
use std::sync::Arc;

/// In short sides of a field: the length from which it has short cells at its ends, and their length.
const LONG_FIELD: f64 = 1.2;
const END_CELL: f64 = 0.3;
const MANY_MEMBERS: usize = 5;

pub struct Mesh {
    /// In the order of `Displacement`, so that those with inertia come first.
    pub blocks: Vec<Block>,
    pub symmetric: [bool; 2],
    pub degree: usize,
}

/// Breaks and degrees of the deflection along an axis.
fn cells(scantlings: &UniformPanel, discrete: bool, axis: usize, degree: usize) -> (Vec<f64>, Vec<usize>) {
    let field = if discrete { scantlings.field_size() } else { scantlings.size };
    let (bay, short) = (field[axis], field[0].min(field[1]));
    let aspect = bay / short;
    let mut pattern = vec![];
    if !discrete {
        let count = (2.0 * aspect.powf(0.75)).round() as usize;
        pattern.resize(count, (bay / count as f64, degree));
    } else if scantlings.stiffeners[axis].count > 0 && aspect > LONG_FIELD {
        // A shearing web kinks the plating where it meets a support, so a short cell stands there.
        let end = (END_CELL * short, (degree * 2).div_ceil(3).max(4));
        let middle = bay - 2.0 * end.0;
        let count = (middle / short).powf(0.75).round().max(1.0) as usize;
        pattern.extend([end].into_iter().chain(vec![(middle / count as f64, degree); count]).chain([end]));
    } else {
        // Across a field the response is mostly even, and an odd degree adds no even shape.
        let across = if aspect > LONG_FIELD || degree < 7 { degree } else { degree.next_multiple_of(2) };
        let count = aspect.powf(0.75).round() as usize;
        pattern.resize(count, (bay / count as f64, across));
    }
    let (mut breaks, mut degrees) = (vec![], vec![]);
    let lines = even(0.0, scantlings.size[axis], if discrete { scantlings.bays(axis) } else { 1 });
    for &line in &lines[..lines.len() - 1] {
        let mut at = line;
        for &(width, degree) in &pattern {
            breaks.push(at);
            degrees.push(degree);
            at += width;
        }
    }
    breaks.push(scantlings.size[axis]);
    (breaks, degrees)
}

impl Mesh {
    /// With `discrete`, stiffeners are members of their own; otherwise there is only an orthotropic plate.
    ///
    /// With `mirrored`, the one-sided flanges of many members lie symmetrically about the middle, not all one way.
    pub fn new(scantlings: &UniformPanel, discrete: bool, degree: usize, mirrored: bool) -> Self {
        let cuts = [0, 1].map(|axis| cells(scantlings, discrete, axis, degree));
        let clamped = |axis: usize| scantlings.compliance(axis).map(|compliance| usize::from(compliance == 0.0));
        let pieces = |axis: usize, degree: fn(usize) -> usize, continuity, held| -> Arc<dyn Basis> {
            let (breaks, degrees) = &cuts[axis];
            Arc::new(HierarchicalBasis::new(
                breaks.clone(),
                degrees.iter().map(|&p| degree(p)).collect(),
                continuity,
                held,
            ))
        };
        let bending = |axis| pieces(axis, |p| p, Continuity::Slope, clamped(axis).map(|slope| 1 + slope));
        let mut fields = vec![(Displacement::Deflection, [bending(0), bending(1)])];
        for axis in (0..2).filter(|_| discrete) {
            let oriented = |along, across| if axis == 0 { [along, across] } else { [across, along] };
            // Stretch and rotation must hold the deflection's slope, or the webs lock in shear.
            let along = |held| pieces(axis, |p| p - 1, Continuity::Value, held);
            let across = pieces(1 - axis, |p| p.div_ceil(2).max(3), Continuity::Value, [1, 1]);
            fields.push((Displacement::Stretch(axis), oriented(along([1, 1]), across)));
            if scantlings.stiffeners[axis].count == 0 {
                continue;
            }
            let members: Arc<dyn Basis> =
                Arc::new(Members::new(scantlings.bays(1 - axis) - 1, scantlings.size[1 - axis]));
            fields.push((Displacement::Rotation(axis), oriented(along(clamped(axis)), members.clone())));
            // Flanges are stiff sideways, so one cell a bay serves them.
            let (field, bays) = (scantlings.field_size(), scantlings.bays(axis));
            let order = 3 + (0.2 * degree as f64 * (field[axis] / field[1 - axis]).clamp(0.5, 8.0)) as usize;
            let held = clamped(axis).map(|slope| 1 + slope);
            let sideways: Arc<dyn Basis> = Arc::new(HierarchicalBasis::new(
                even(0.0, scantlings.size[axis], bays),
                vec![order.max(4); bays],
                Continuity::Slope,
                held,
            ));
            fields.push((Displacement::Twist(axis), oriented(sideways.clone(), members.clone())));
            fields.push((Displacement::Sway(axis), oriented(sideways, members)));
        }
        fields.sort_by_key(|field| field.0);
        let mut blocks: Vec<Block> = vec![];
        for (field, bases) in fields {
            blocks.push(Block { field, bases, offset: blocks.last().map_or(0, Block::end) });
        }
        let symmetric = [0, 1].map(|axis| {
            let [near, far] = scantlings.compliance(axis);
            let members = &scantlings.stiffeners[1 - axis];
            let one_sided = discrete && members.section.is_some_and(|section| section.flange_offset != 0.0);
            near == far && (!one_sided || (mirrored && members.count >= MANY_MEMBERS))
        });
        Self { blocks, symmetric, degree }
    }

    /// About how many unknowns of one symmetry class have inertia.
    pub fn unknowns(&self) -> usize {
        let inertial_dofs = self.blocks.iter().filter(|block| block.field < Displacement::Rotation(0));
        inertial_dofs.map(Block::end).max().unwrap_or(0) >> self.symmetric.iter().filter(|&&yes| yes).count()
    }
}
