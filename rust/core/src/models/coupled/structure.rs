//! What the coupled model describes: skins and members, or an orthotropic plate in their place.

use super::member::Member;
use crate::geometry::{PanelGeometry, Rigidities, SAME_POSITION, Stiffener, UniformPanel};
use crate::models::{Displacement, Skin, Sum};

/// Members of one section and one metal that stand on the same skin and run the same way.
pub struct MemberGroup {
    pub member: Member,
    /// Across their axis, in ascending order.
    pub positions: Vec<f64>,
}

/// A strip of one skin, from edge to edge along x.
#[derive(Clone, Copy)]
pub struct SkinStrip {
    pub skin: Skin,
    pub y: [f64; 2],
    pub thickness: f64,
}

/// The constants of a panel that is known only as an orthotropic plate.
pub struct Orthotropic {
    pub rigidities: Rigidities,
    /// Along each axis, the thickness of a plate with as much metal.
    pub stretching_thickness: [f64; 2],
}

pub struct Structure {
    /// That of an orthotropic plate has no stiffeners.
    pub geometry: PanelGeometry,
    pub orthotropic: Option<Orthotropic>,
    pub groups: Vec<MemberGroup>,
    pub strips: Vec<SkinStrip>,
}

/// The strakes, with equal neighbours merged. A seam within a plate thickness of a longitudinal is moved onto it.
fn outer_strips(geometry: &PanelGeometry) -> Vec<SkinStrip> {
    let (lines, mut strips) = (geometry.lines(1), Vec::<SkinStrip>::new());
    for (strake, seam) in geometry.strakes.iter().zip(geometry.seams().into_iter().chain([geometry.size[1]])) {
        let nearest = lines.iter().copied().min_by(|a, b| (a - seam).abs().total_cmp(&(b - seam).abs()));
        let end = nearest.filter(|line| (line - seam).abs() <= strake.thickness).unwrap_or(seam);
        let start = strips.last().map_or(0.0, |strip| strip.y[1]);
        match strips.last_mut() {
            _ if end <= start => {}
            Some(last) if last.thickness == strake.thickness => last.y[1] = end,
            _ => strips.push(SkinStrip { skin: Skin::Outer, y: [start, end], thickness: strake.thickness }),
        }
    }
    strips
}

impl Structure {
    /// Every stiffener must have a section.
    pub fn new(geometry: &PanelGeometry) -> Self {
        let mut strips = outer_strips(geometry);
        let inner = geometry.inner_bottom.as_ref();
        strips.extend(inner.map(|inner| SkinStrip {
            skin: Skin::Inner,
            y: [0.0, geometry.size[1]],
            thickness: inner.thickness,
        }));
        let hanging: &[Stiffener] = inner.map_or(&[], |inner| &inner.longitudinals);
        let rows = [
            (Skin::Outer, 0, &geometry.stiffeners[0][..]),
            (Skin::Outer, 1, &geometry.stiffeners[1]),
            (Skin::Inner, 0, hanging),
        ];
        let mut groups: Vec<MemberGroup> = vec![];
        for (skin, axis, stiffeners) in rows {
            for stiffener in stiffeners {
                let Some(member) = Member::new(geometry, skin, axis, stiffener) else { continue };
                match groups.iter_mut().find(|group| group.member == member) {
                    Some(group) => group.positions.push(stiffener.position),
                    None => groups.push(MemberGroup { member, positions: vec![stiffener.position] }),
                }
            }
        }
        Self { geometry: geometry.clone(), orthotropic: None, groups, strips }
    }

    /// A uniform panel as one orthotropic plate.
    pub fn smeared(panel: &UniformPanel) -> Self {
        let plate = PanelGeometry {
            compliances: panel.compliances,
            ..PanelGeometry::plate(panel.size, panel.thickness, panel.material)
        };
        let stretching_thickness = [0, 1].map(|axis| panel.stretching_thickness(axis));
        Self {
            orthotropic: Some(Orthotropic { rigidities: panel.orthotropic(), stretching_thickness }),
            ..Self::new(&plate)
        }
    }

    /// Whether bending stretches a skin's mid-surface, so that the skins need in-plane displacements.
    pub fn stretches(&self) -> bool {
        !self.groups.is_empty() || self.geometry.radius.is_some()
    }

    pub fn skins(&self) -> impl Iterator<Item = Skin> + use<> {
        [Skin::Outer].into_iter().chain(self.geometry.inner_bottom.as_ref().map(|_| Skin::Inner))
    }

    /// The height of a skin's mid-surface.
    pub fn height(&self, skin: Skin) -> f64 {
        self.geometry.inner_bottom.as_ref().filter(|_| skin == Skin::Inner).map_or(0.0, |inner| inner.height)
    }

    /// Each member along `axis` that `wanted` picks, with its position, in ascending order.
    pub fn members(&self, axis: usize, wanted: impl Fn(&Member) -> bool) -> Vec<(f64, &Member)> {
        let groups = self.groups.iter().filter(|group| group.member.axis == axis && wanted(&group.member));
        let mut all: Vec<_> = groups.flat_map(|group| group.positions.iter().map(|&at| (at, &group.member))).collect();
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        all
    }

    /// The edges of a skin's fields along an axis.
    pub fn lines(&self, skin: Skin, axis: usize) -> Vec<f64> {
        let supports = self.members(1 - axis, |member| member.skin == skin || member.joins_skins);
        [0.0].into_iter().chain(supports.iter().map(|support| support.0)).chain([self.geometry.size[axis]]).collect()
    }

    /// The breadth of a skin that its member along `axis` at `position` carries: half way to each neighbour.
    pub fn spacing(&self, skin: Skin, axis: usize, position: f64) -> f64 {
        let lines = self.lines(skin, 1 - axis);
        let own =
            lines.windows(2).take_while(|pair| pair[0] + pair[1] < 2.0 * position).count().clamp(1, lines.len() - 2);
        (lines[own + 1] - lines[own - 1]) / 2.0
    }

    /// Whether it is its own mirror image about the middle of an axis.
    pub fn is_symmetric(&self, axis: usize) -> bool {
        let (size, [near, far]) = (self.geometry.size[axis], self.geometry.compliance(axis));
        let mirrors = |a: f64, b: f64| (a + b - size).abs() <= SAME_POSITION * size;
        let group_mirrors = |group: &MemberGroup| {
            let pairs = || group.positions.iter().zip(group.positions.iter().rev());
            group.member.axis == axis
                || (group.member.section.flange_offset == 0.0 && pairs().all(|(&a, &b)| mirrors(a, b)))
        };
        let outer = || self.strips.iter().filter(|strip| strip.skin == Skin::Outer);
        let strakes_mirror =
            outer().zip(outer().rev()).all(|(a, b)| a.thickness == b.thickness && mirrors(a.y[0], b.y[1]));
        near == far && self.groups.iter().all(group_mirrors) && (axis == 0 || strakes_mirror)
    }

    /// The strains of a skin's mid-surface along x, along y and in shear, and the same three of its curvature.
    ///
    /// A fibre at z above the mid-surface has the first less z times the second. They are those of Sanders' theory of
    /// a cylindrical shell, in which no rigid motion gives any strain.
    pub fn skin_strains(&self, skin: Skin) -> [[Sum; 3]; 2] {
        let in_plane =
            |axis| if self.stretches() { Sum::of(Displacement::InPlane(skin, axis)) } else { Sum::default() };
        let (u, v, w) = (in_plane(0), in_plane(1), Sum::of(Displacement::Deflection(skin)));
        let curvature = self.geometry.curvature();
        // y is the plating's girth, and the inner bottom's is shorter by this factor.
        let over = (1.0 - curvature * self.height(skin)).recip();
        let twist = w.d(0).d(1) * 2.0 + (v.d(0) * 3.0 - u.d(1) * over) * (curvature / 2.0);
        [
            [u.d(0), (v.d(1) - &w * curvature) * over, u.d(1) * over + v.d(0)],
            [w.d(0).d(0), (w.d(1) + &v * curvature).d(1) * (over * over), twist * over],
        ]
    }
}
