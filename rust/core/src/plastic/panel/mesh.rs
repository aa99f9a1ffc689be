//! The panel as flat or cylindrical plates that share their nodes where they meet.
//!
//! A node is the coefficient of one product of two splines. It has three displacements: along x, along the girth, and
//! inward along the plating's normal. Their directions are numbered 0, 1 and 2.

use super::axis::SplineAxis;
use super::grading::Grading;
use super::members::{Member, Support};
use crate::basis::Basis;
use crate::geometry::{Material, PanelGeometry};
use crate::plastic::Part;
use crate::quadrature::even;
use std::rc::Rc;

pub struct Plate {
    pub part: Part,
    pub axes: [Rc<SplineAxis>; 2],
    /// The directions of its two axes and of its normal. The girth is never the first axis.
    pub directions: [usize; 3],
    /// Its coordinate along its normal.
    pub level: f64,
    /// Node `(i, j)` is at `i * axes[1].size() + j`.
    pub nodes: Vec<usize>,
    /// The thickness of each cell along the second axis.
    pub thicknesses: Vec<f64>,
    /// The share of its metal that counts. The rest overlaps another plate or lies beyond a plane of symmetry.
    pub share: f64,
    pub material: Material,
    /// It carries the primary stress.
    pub is_longitudinal: bool,
}

impl Plate {
    /// Returns the node that is number `index` along the plate's axis `axis`, and number `other` along the other axis.
    pub fn node(&self, axis: usize, index: usize, other: usize) -> usize {
        let (i, j) = if axis == 0 { (index, other) } else { (other, index) };
        self.nodes[i * self.axes[1].size() + j]
    }

    /// Returns which of its two axes runs in a direction.
    pub fn axis_along(&self, direction: usize) -> Option<usize> {
        self.directions[..2].iter().position(|&own| own == direction)
    }

    /// Returns x, y and the height of the point at these coordinates along its axes.
    pub fn place(&self, a: f64, b: f64) -> [f64; 3] {
        let mut place = [0.0; 3];
        self.directions.into_iter().zip([a, b, self.level]).for_each(|(direction, at)| place[direction] = at);
        place
    }
}

/// A member with the indices of its plates.
pub struct MeshedMember {
    pub member: Member,
    pub web: usize,
    pub flange: Option<usize>,
    /// The plate that the web meets at its low and at its high edge, and the spline of that plate's joint.
    pub meets: [Option<(usize, usize)>; 2],
    pub on_symmetry_plane: bool,
}

pub struct Mesh {
    /// The plating is the first, and an inner bottom is the second.
    pub plates: Vec<Plate>,
    pub members: Vec<MeshedMember>,
    pub nodes: usize,
    pub curvature: f64,
}

impl Mesh {
    pub fn new(geometry: &PanelGeometry, members: &[Member], grading: &Grading, refinement: f64) -> Self {
        let mut mesh = Self { plates: Vec::new(), members: Vec::new(), nodes: 0, curvature: geometry.curvature() };
        let cuts = &grading.axes[1].cuts;
        let skin = |part, level, thickness: &dyn Fn(f64) -> f64| Plate {
            part,
            axes: grading.axes.clone(),
            directions: [0, 1, 2],
            level,
            nodes: Vec::new(),
            thicknesses: cuts.windows(2).map(|cell| thickness((cell[0] + cell[1]) / 2.0)).collect(),
            share: 1.0,
            material: geometry.material,
            is_longitudinal: true,
        };
        mesh.add(skin(Part::Plating, 0.0, &|y| geometry.thickness_at(y)), |_, _| None);
        if let Some(inner) = &geometry.inner_bottom {
            mesh.add(skin(Part::InnerBottom, inner.height, &|_| inner.thickness), |_, _| None);
        }
        for (member, &near) in members.iter().zip(&grading.near) {
            let across = &grading.axes[1 - member.axis];
            if member.position <= across.end() * (1.0 + 2e-6) {
                let cells = if !near {
                    1.0
                } else if member.imperfection() > 0.0 {
                    3.0 + 2.0 * member.imperfection()
                } else {
                    2.0
                };
                mesh.add_member(member, &grading.axes, (cells * refinement).round().max(1.0) as usize);
            }
        }
        mesh
    }

    pub fn cells(&self) -> usize {
        self.plates.iter().map(|plate| plate.axes[0].cells() * plate.axes[1].cells()).sum()
    }

    /// Returns the length of girth at a height, per unit of the plating's girth.
    pub fn girth_scale(&self, height: f64) -> f64 {
        1.0 - self.curvature * height
    }

    /// Adds a plate with new nodes, except where `shared` names an existing one. Returns its index.
    fn add(&mut self, mut plate: Plate, shared: impl Fn(&Self, [usize; 2]) -> Option<usize>) -> usize {
        let [along, across] = plate.axes.each_ref().map(|axis| axis.size());
        for k in 0..along * across {
            let node = shared(self, [k / across, k % across]).unwrap_or(self.nodes);
            self.nodes = self.nodes.max(node + 1);
            plate.nodes.push(node);
        }
        self.plates.push(plate);
        self.plates.len() - 1
    }

    fn add_member(&mut self, member: &Member, axes: &[Rc<SplineAxis>; 2], web_cells: usize) {
        let (run, across) = (member.axis, 1 - member.axis);
        let joint = axes[across].nearest_joint(member.position);
        let (position, section) = (axes[across].centre(joint), member.section);
        let on_symmetry_plane = axes[across].mirrored && joint == axes[across].last();
        let plate = |part, other: &Rc<SplineAxis>, directions, level, thickness, share| {
            let mut both = [axes[run].clone(), other.clone()];
            both.swap(0, run);
            let (thicknesses, material) = (vec![thickness; both[1].cells()], member.material);
            Plate {
                part,
                axes: both,
                directions,
                level,
                nodes: Vec::new(),
                thicknesses,
                share,
                material,
                is_longitudinal: run == 0,
            }
        };
        let mut meets = match member.support {
            Support::Plating => [Some((0, joint)), None],
            Support::InnerBottom => [None, Some((1, joint))],
            Support::BothSkins => [Some((0, joint)), Some((1, joint))],
        };

        let heights = Rc::new(SplineAxis::new(&[even(member.heights[0], member.heights[1], web_cells)], false));
        let (edges, directions) = ([0, heights.last()], [[0, 2, 1], [2, 1, 0]][run]);
        let share = if on_symmetry_plane { 0.5 } else { 1.0 };
        let web =
            self.add(plate(Part::Web, &heights, directions, position, section.web_thickness, share), |mesh, at| {
                let (skin, joint) = meets[edges.iter().position(|&edge| edge == at[across])?]?;
                Some(mesh.plates[skin].node(across, joint, at[run]))
            });

        let flange = member.has_flange().then(|| {
            let side = usize::from(member.support == Support::Plating);
            let level = member.heights[side];
            // The flange of an angle reaches only half a web's thickness past the web on one side, which is left out.
            let outstands = [-1.0, 1.0].map(|sign: f64| section.flange_width / 2.0 + sign * section.flange_offset);
            let widest = outstands[0].max(outstands[1]);
            let outstands =
                outstands.map(|width| if width < widest && width < section.web_thickness { 0.0 } else { width });
            // The web runs to the flange's mid-surface, so the two overlap.
            let share = (section.flange_width - section.web_thickness / 2.0) / (outstands[0] + outstands[1]);
            let scale = if run == 0 { self.girth_scale(level) } else { 1.0 };
            let mut segments =
                vec![vec![position - outstands[0] / scale, position], vec![position, position + outstands[1] / scale]];
            segments.truncate(if on_symmetry_plane { 1 } else { 2 });
            segments.retain(|segment| segment[1] > segment[0]);
            let widths = Rc::new(SplineAxis::new(&segments, on_symmetry_plane));
            let root = widths.nearest_joint(position);
            let flange = self
                .add(plate(Part::Flange, &widths, [0, 1, 2], level, section.flange_thickness, share), |mesh, at| {
                    (at[across] == root).then(|| mesh.plates[web].node(across, edges[side], at[run]))
                });
            meets[side] = Some((flange, root));
            flange
        });
        self.members.push(MeshedMember { member: *member, web, flange, meets, on_symmetry_plane });
    }
}
