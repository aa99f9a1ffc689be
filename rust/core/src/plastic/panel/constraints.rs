//! The supports of the panel and the joints between its plates, as held displacements and linear springs.
//!
//! A displacement is named by `3 * node + direction`.

use super::PanelProblem;
use super::members::Support;
use super::mesh::{Mesh, MeshedMember, Plate};
use crate::basis::Basis;
use crate::plastic::Part;

/// A spring that stands for a rigid joint is this many times as stiff as the cell beside it.
const PENALTY: f64 = 300.0;

type Terms = Vec<(usize, f64)>;

pub struct Constraints {
    pub held: Vec<bool>,
    /// Each spring has a stiffness, and resists one weighted sum of displacements.
    pub springs: Vec<(f64, Terms)>,
}

/// The rotation of a plate at a joint, as the slope of its normal displacement in the cell on one side.
struct Slope {
    terms: Terms,
    /// The stiffness of a rigid joint there.
    rigid: f64,
    /// The plate's flexural rigidity times the length of the joint that belongs to this node.
    rigidity: f64,
}

fn slope(mesh: &Mesh, plate: &Plate, axis: usize, joint: usize, other: usize, upward: bool) -> Slope {
    let (beside, normal) = (if upward { joint + 1 } else { joint - 1 }, plate.directions[2]);
    let mut gap = plate.axes[axis].centre(beside) - plate.axes[axis].centre(joint);
    let (own, next) = (3 * plate.node(axis, joint, other), 3 * plate.node(axis, beside, other));
    let mut terms = Vec::new();
    if plate.directions[axis] == 1 && normal == 2 {
        gap *= mesh.girth_scale(plate.level);
        terms.push((own + 1, mesh.curvature / mesh.girth_scale(plate.level)));
    }
    terms.extend([(next + normal, gap.recip()), (own + normal, -gap.recip())]);
    let cell = plate.axes[1].first.partition_point(|&first| first + 2 <= if axis == 1 { beside } else { other });
    let thickness = plate.thicknesses[cell.min(plate.thicknesses.len() - 1)];
    let rigidity = plate.material.rigidity(thickness) * plate.axes[1 - axis].weight(other);
    Slope { terms, rigid: PENALTY * rigidity / gap.abs(), rigidity }
}

fn stretching_penalty(plate: &Plate) -> f64 {
    PENALTY * plate.material.youngs_modulus * plate.thicknesses[0]
}

/// Returns the nodes of a plate on its low or high edge across a direction.
fn edge_nodes(plate: &Plate, direction: usize, is_high: bool) -> Vec<usize> {
    let nodes = |axis: usize| {
        let index = if is_high { plate.axes[axis].last() } else { 0 };
        (0..plate.axes[1 - axis].size()).map(|other| plate.node(axis, index, other)).collect()
    };
    plate.axis_along(direction).map(nodes).unwrap_or_default()
}

impl Constraints {
    pub fn new(problem: &PanelProblem, mesh: &Mesh) -> Self {
        let mut constraints = Self { held: vec![false; 3 * mesh.nodes], springs: Vec::new() };
        mesh.plates.iter().for_each(|plate| constraints.join_within(mesh, plate));
        for member in &mesh.members {
            constraints.join_web(mesh, member);
            let frames = mesh.members.iter().filter(|frame| member.member.axis == 0 && frame.member.axis == 1);
            frames.for_each(|frame| constraints.join_crossing(mesh, member, frame));
        }
        let axes = &mesh.plates[0].axes;
        for (direction, is_high) in [(0, false), (0, true), (1, false), (1, true)] {
            if is_high && axes[direction].mirrored {
                constraints.mirror(mesh, direction);
            } else {
                constraints.support(problem, mesh, direction, is_high);
            }
        }
        if problem.pull_in {
            // A sliding panel is pinned at its corners just enough to stop it from drifting and turning.
            let [corner, fore] = [0, axes[0].last()].map(|i| 3 * mesh.plates[0].node(0, i, 0));
            constraints.held[corner] |= !axes[0].mirrored;
            constraints.held[corner + 1] |= !axes[1].mirrored;
            constraints.held[fore + 1] |= !axes[0].mirrored && !axes[1].mirrored;
        }
        constraints
    }

    /// Makes the sum of one slope and `sign` times another zero.
    fn join(&mut self, mut first: Slope, second: Slope, sign: f64) {
        first.terms.extend(second.terms.into_iter().map(|(index, weight)| (index, sign * weight)));
        self.springs.push((first.rigid.min(second.rigid), first.terms));
    }

    /// Makes one displacement follow another.
    fn tie(&mut self, follower: usize, leader: usize, stiffness: f64) {
        if self.held[leader] {
            self.held[follower] = true;
        } else if follower != leader {
            self.springs.push((stiffness, vec![(follower, 1.0), (leader, -1.0)]));
        }
    }

    /// Makes a plate's slope continuous across its own joints.
    fn join_within(&mut self, mesh: &Mesh, plate: &Plate) {
        for (axis, splines) in plate.axes.iter().enumerate() {
            for &joint in &splines.joints[1..splines.joints.len() - 1] {
                for other in 0..plate.axes[1 - axis].size() {
                    let [low, high] = [false, true].map(|upward| slope(mesh, plate, axis, joint, other, upward));
                    self.join(low, high, -1.0);
                }
            }
        }
    }

    /// Makes a web turn with the skin or the flange at each of its edges.
    fn join_web(&mut self, mesh: &Mesh, member: &MeshedMember) {
        let (web, across) = (&mesh.plates[member.web], 1 - member.member.axis);
        for (meets, edge) in member.meets.into_iter().zip([0, web.axes[across].last()]) {
            let Some((plate, joint)) = meets else { continue };
            for other in 0..web.axes[1 - across].size() {
                let beside = slope(mesh, &mesh.plates[plate], across, joint, other, joint == 0);
                self.join(slope(mesh, web, across, edge, other, edge == 0), beside, 1.0);
            }
        }
    }

    /// Welds the shallower of two webs that cross to the deeper one.
    fn join_crossing(&mut self, mesh: &Mesh, first: &MeshedMember, second: &MeshedMember) {
        let is_shallower = first.member.depth() <= second.member.depth();
        let (shallow, deep) = if is_shallower { (first, second) } else { (second, first) };
        let heights = |member: &MeshedMember| &mesh.plates[member.web].axes[1 - member.member.axis];
        for height in (0..heights(shallow).size()).map(|k| heights(shallow).centre(k)) {
            if height < deep.member.heights[0] || height > deep.member.heights[1] {
                continue;
            }
            let mut weights = Vec::new();
            for (member, other, sign) in [(shallow, deep, 1.0), (deep, shallow, -1.0)] {
                let (web, run) = (&mesh.plates[member.web], member.member.axis);
                let joint = web.axes[run].nearest_joint(other.member.position);
                weights.extend(
                    heights(member).row(height, 0).entries().map(|(k, value)| (web.node(run, joint, k), sign * value)),
                );
            }
            for direction in 0..3 {
                let terms = weights.iter().map(|&(node, weight)| (3 * node + direction, weight)).collect();
                self.springs.push((stretching_penalty(&mesh.plates[shallow.web]), terms));
            }
        }
    }

    /// Restrains the rotation of a plate's edge. `flexibility` is the plate's rigidity over the spring's stiffness.
    fn restrain(&mut self, mesh: &Mesh, plate: &Plate, direction: usize, is_high: bool, flexibility: f64) {
        let Some(axis) = plate.axis_along(direction) else { return };
        let joint = if is_high { plate.axes[axis].last() } else { 0 };
        for other in 0..plate.axes[1 - axis].size() {
            let slope = slope(mesh, plate, axis, joint, other, !is_high);
            self.springs.push((slope.rigid.min(slope.rigidity / flexibility), slope.terms));
        }
    }

    fn mirror(&mut self, mesh: &Mesh, direction: usize) {
        for plate in &mesh.plates {
            if plate.axis_along(direction).is_some_and(|axis| plate.axes[axis].mirrored) {
                edge_nodes(plate, direction, true).into_iter().for_each(|node| self.held[3 * node + direction] = true);
                self.restrain(mesh, plate, direction, true, 0.0);
            }
        }
        for member in mesh.members.iter().filter(|member| member.on_symmetry_plane && member.member.axis != direction) {
            mesh.plates[member.web].nodes.iter().for_each(|node| self.held[3 * node + direction] = true);
        }
    }

    /// Supports the panel's edge across `direction`, with the ends of the members that run to it.
    fn support(&mut self, problem: &PanelProblem, mesh: &Mesh, direction: usize, is_high: bool) {
        let geometry = &problem.geometry;
        let flexibility = geometry.compliance(direction)[usize::from(is_high)] * geometry.size[direction];
        let (plating, sideways) = (&mesh.plates[0], 1 - direction);
        let outer = edge_nodes(plating, direction, is_high);
        for &node in &outer {
            self.held[3 * node + 2] = true;
            self.held[3 * node..3 * node + 2].iter_mut().for_each(|held| *held |= !problem.pull_in);
        }
        self.restrain(mesh, plating, direction, is_high, flexibility);

        if let Some(inner) = mesh.plates.get(1).filter(|plate| plate.part == Part::InnerBottom) {
            let (penalty, skins) = (stretching_penalty(inner), [geometry.mean_thickness(), inner.thicknesses[0]]);
            let sandwich = inner.material.plane_modulus() * skins[0] * skins[1] / (skins[0] + skins[1]);
            for (k, (node, &below)) in edge_nodes(inner, direction, is_high).into_iter().zip(&outer).enumerate() {
                self.held[3 * node + 2] = true;
                self.tie(3 * node + sideways, 3 * below + sideways, penalty);
                let ends = [node, below].map(|node| 3 * node + direction);
                self.restrain_turning(ends, sandwich * inner.axes[sideways].weight(k) / flexibility, penalty);
            }
            self.restrain(mesh, inner, direction, is_high, flexibility);
        }

        for member in mesh.members.iter().filter(|member| member.member.axis == direction) {
            let (web, heights) = (&mesh.plates[member.web], &mesh.plates[member.web].axes[sideways]);
            let (penalty, nodes) = (stretching_penalty(web), edge_nodes(web, direction, is_high));
            let (low, high) = (nodes[0], nodes[heights.last()]);
            let (foot, top) = if member.member.support == Support::InnerBottom { (high, low) } else { (low, high) };
            let stiffness =
                web.share * member.member.bending_stiffness() / (flexibility * member.member.depth().powi(2));
            self.restrain_turning([top, foot].map(|node| 3 * node + direction), stiffness, penalty);
            // The end section stays plane.
            for (k, &node) in nodes.iter().enumerate().take(heights.last()).skip(1) {
                let share = (heights.centre(k) - heights.cuts[0]) / member.member.depth();
                let terms = [(node, 1.0), (low, share - 1.0), (high, -share)]
                    .map(|(node, weight)| (3 * node + direction, weight));
                self.held[terms[0].0] |= self.held[terms[1].0] && self.held[terms[2].0];
                self.springs.push((penalty, terms.into()));
            }
            let flange = member.flange.map(|flange| &mesh.plates[flange]);
            let flange_nodes = flange.map(|flange| edge_nodes(flange, direction, is_high)).unwrap_or_default();
            flange_nodes.iter().for_each(|node| self.tie(3 * node + direction, 3 * top + direction, penalty));
            for node in nodes.into_iter().chain(flange_nodes) {
                self.held[3 * node + 2] = true;
                self.tie(3 * node + sideways, 3 * foot + sideways, penalty);
            }
            [Some(web), flange]
                .into_iter()
                .flatten()
                .for_each(|plate| self.restrain(mesh, plate, direction, is_high, flexibility));
        }
    }

    /// Joins the top of an end section to its foot by a spring, which is rigid at a clamped edge.
    fn restrain_turning(&mut self, [top, foot]: [usize; 2], stiffness: f64, penalty: f64) {
        if stiffness >= penalty {
            self.tie(top, foot, penalty);
        } else {
            self.springs.push((stiffness, vec![(top, 1.0), (foot, -1.0)]));
        }
    }

    /// Numbers the free displacements from 1. All held ones get the number 0. Also returns the count, with that 0.
    pub fn unknowns(&self) -> (Vec<u32>, usize) {
        let mut count = 0;
        let number = |&held: &bool| {
            count += u32::from(!held);
            if held { 0 } else { count }
        };
        (self.held.iter().map(number).collect(), count as usize + 1)
    }
}
