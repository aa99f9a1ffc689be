//! The springs that hold the ends of members at a compliant edge.

use super::{Domain, Energies};
use crate::models::coupled::member::Member;
use crate::models::coupled::structure::{MemberGroup, Structure};
use crate::models::{Displacement, Skin, Sum, oriented};
use crate::quadrature::gauss;

/// Each compliant end of an axis, and its spring per unit rigidity.
pub(super) fn springs(structure: &Structure, axis: usize) -> impl Iterator<Item = (usize, f64)> {
    let ends =
        structure.geometry.compliance(axis).into_iter().enumerate().filter(|end| end.1 > 0.0 && end.1.is_finite());
    ends.map(move |(end, compliance)| (end, (compliance.max(1e-12) * structure.geometry.size[axis]).recip()))
}

/// A part of a cross-section: its modulus, its area and its height.
type Part = [f64; 3];

/// The bending stiffness of some parts about their common centroid.
fn bending_stiffness(parts: &[Part]) -> f64 {
    let centroid =
        parts.iter().map(|[_, area, z]| area * z).sum::<f64>() / parts.iter().map(|part| part[1]).sum::<f64>();
    parts.iter().map(|[modulus, area, z]| modulus * area * (z - centroid).powi(2)).sum()
}

fn parts_of(member: &Member) -> Vec<Part> {
    member.fibres().iter().map(|fibre| [member.material.youngs_modulus, fibre.area, fibre.height]).collect()
}

/// The modulus of a bed of springs, per unit spring, under parts that turn about this area of plating.
///
/// The bed resists with the bending stiffness of those parts and the plating together.
fn bed_modulus(structure: &Structure, standing: &[Part], plating: f64) -> f64 {
    let all = [standing, &[[structure.geometry.material.plane_modulus(), plating, 0.0]]].concat();
    bending_stiffness(&all) / standing.iter().map(|[_, area, z]| area * z * z).sum::<f64>()
}

/// That of stiffeners on the plating, each of which bends with the plating as far as half way to its neighbours.
fn own_bed(structure: &Structure, MemberGroup { member, positions }: &MemberGroup) -> f64 {
    let spacing = positions.iter().map(|&at| structure.spacing(Skin::Outer, member.axis, at)).sum::<f64>()
        / positions.len() as f64;
    bed_modulus(structure, &parts_of(member), spacing * 2.0 * member.web[0] * member.depth())
}

fn is_of_double_bottom(member: &Member) -> bool {
    member.joins_skins || member.skin == Skin::Inner
}

/// That of the inner bottom with its girders or floors and its own longitudinals. It is zero without an inner bottom.
fn double_bottom_bed(structure: &Structure, axis: usize) -> f64 {
    let (geometry, breadth) = (&structure.geometry, structure.geometry.size[1 - axis]);
    let Some(inner) = &geometry.inner_bottom else { return 0.0 };
    let mut standing = vec![[geometry.material.plane_modulus(), breadth * inner.thickness, inner.height]];
    standing.extend(structure.members(axis, is_of_double_bottom).into_iter().flat_map(|(_, member)| parts_of(member)));
    bed_modulus(structure, &standing, breadth * geometry.mean_thickness())
}

impl Energies {
    /// The ends of the members and of the inner bottom rest on beds of springs, which work along `axis`.
    pub(super) fn add_end_beds(&mut self, structure: &Structure, axis: usize) {
        for (end, spring) in springs(structure, axis).filter(|_| !structure.groups.is_empty()) {
            let shared = spring * double_bottom_bed(structure, axis);
            for (index, group) in structure.groups.iter().enumerate().filter(|(_, group)| group.member.axis == axis) {
                let (member, seat) = (&group.member, oriented(axis, Domain::End(end), Domain::Group(index)));
                let bed = if is_of_double_bottom(member) { shared } else { spring * own_bed(structure, group) };
                member.fibres().iter().for_each(|fibre| self.stiffness.square(bed * fibre.area, seat, &fibre.axial));
                // Against bending sideways, the web is restrained as the plating is.
                let rigidity = member.material.rigidity(member.section.web_thickness) * member.depth();
                for (s, weight) in gauss(4, 0.0, 1.0) {
                    // The plating's own shear in its plane is free even at a clamped edge.
                    let mut slope = member.web_motion(s, 0).lateral.d(axis);
                    slope.0.retain(|((field, _), _)| !matches!(field, Displacement::InPlane(..)));
                    self.stiffness.square(spring * rigidity * weight, seat, &slope);
                }
            }
            if let Some(inner) = &structure.geometry.inner_bottom {
                let shift = Sum::of(Displacement::InPlane(Skin::Inner, axis));
                self.stiffness.square(shared * inner.thickness, oriented(axis, Domain::End(end), Domain::Span), &shift);
            }
        }
    }
}
