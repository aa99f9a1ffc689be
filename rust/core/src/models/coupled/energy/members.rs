//! The energies of webs and flanges, and of the joints where they cross.

use super::{Domain, Energies};
use crate::models::coupled::member::Member;
use crate::models::coupled::structure::Structure;
use crate::models::{MemberShape, Skin, Sum, oriented};
use crate::quadrature::gauss;
use std::f64::consts::PI;

/// A tie between two webs that both work in their own planes, over Young's modulus times their thickness.
const RIGID_TIE: f64 = 30.0;

/// The web's curvatures as it bends sideways: along its axis, over its depth, and twice its twist.
fn web_curvatures(member: &Member, s: f64) -> [Sum; 3] {
    let [lateral, slope, curvature] = [0, 1, 2].map(|order| member.web_motion(s, order).lateral);
    let (axis, over) = (member.axis, member.metric(member.height(s)).recip());
    let along = (lateral.d(axis).d(axis) * over - &slope * member.bend()) * over;
    [along, curvature, (slope + lateral * (member.bend() * over)).d(axis) * (2.0 * over)]
}

impl Energies {
    /// The mass and the geometric stiffness of a fibre's displacement. `primary` is its share of the primary stress.
    fn add_inertia(&mut self, member: &Member, line: [Domain; 2], primary: f64, volume: f64, displacement: &Sum) {
        self.mass.square(member.material.density * volume, line, displacement);
        self.geometric[0].square(primary * volume, line, &displacement.d(0));
    }

    pub(super) fn add_member(&mut self, structure: &Structure, group: usize) {
        let member = &structure.groups[group].member;
        let (axis, material, section) = (member.axis, &member.material, &member.section);
        let (line, modulus) = (oriented(axis, Domain::Span, Domain::Group(group)), material.youngs_modulus);
        // A member of another metal shares the plating's strain, and so carries another primary stress.
        let primary = if axis == 0 { modulus / structure.geometry.material.youngs_modulus } else { 0.0 };
        for fibre in member.fibres() {
            let volume = fibre.area * member.metric(fibre.height);
            self.stiffness.square(modulus * volume, line, &member.axial_strain(&fibre));
            self.add_inertia(member, line, primary, volume, &fibre.vertical);
            if structure.geometry.radius.is_some() {
                self.mass.square(material.density * volume, line, &fibre.axial);
            }
        }

        // In shear, in stretching over its depth and in moving sideways, the web works from mid-surface to mid-surface.
        let rigidity = material.rigidity(section.web_thickness);
        for (s, weight) in gauss(if member.has(MemberShape::Bulge(4)) { 7 } else { 4 }, 0.0, 1.0) {
            let (fibre, metric) = (member.web_fibre(s, weight), member.metric(member.height(s)));
            self.add_inertia(member, line, primary, fibre.area * metric, &fibre.lateral);
            let unrelieved = member.web_motion(s, 1).vertical + member.axial_strain(&fibre) * material.poisson;
            self.stiffness.square(material.plane_modulus() * fibre.area * metric, line, &unrelieved);
            self.stiffness.square(material.shear_modulus() * fibre.area * metric, line, &member.web_shear(s));
            let bending = rigidity * weight * member.depth() * metric;
            self.stiffness.plane_stress(bending, material.poisson, line, &web_curvatures(member, s));
        }

        let metric = member.metric(member.height(1.0));
        for (r, weight) in member.flange_rule() {
            let (fibre, shear) = member.flange_fibre(r, weight);
            self.stiffness.square(material.shear_modulus() * fibre.area * metric, line, &shear);
            self.add_inertia(member, line, primary, fibre.area * metric, &fibre.lateral);
        }
        let inertia = metric * section.flange_width * section.flange_thickness.powi(3) / 12.0;
        self.stiffness.square(modulus * inertia, line, &member.strain_gradient());
        self.stiffness.square(material.shear_modulus() * inertia, line, &web_curvatures(member, 1.0)[2]);
    }

    /// Where webs cross, they move up and down together, and each holds the other sideways.
    pub(super) fn add_crossing(&mut self, structure: &Structure, longitudinal: usize, frame: usize) {
        let pair @ [along, across] = [longitudinal, frame].map(|group| &structure.groups[group].member);
        let points = [Domain::Group(frame), Domain::Group(longitudinal)];
        // The webs meet from their common skin to this height.
        let end = match along.skin {
            Skin::Outer => along.depth().min(across.depth()),
            Skin::Inner if across.joins_skins => along.height(1.0),
            Skin::Inner => return,
        };
        let motion = |member: &Member, height: f64, order: usize| member.web_motion(member.level(height), order);
        let tie = RIGID_TIE * along.material.youngs_modulus * along.section.web_thickness;
        for height in [end, (along.foot + end) / 2.0] {
            self.stiffness.square(
                tie,
                points,
                &(motion(along, height, 0).vertical - motion(across, height, 0).vertical),
            );
        }
        let reach = (end - along.foot).abs();
        for (held, holder) in [(pair[0], pair[1]), (pair[1], pair[0])] {
            // The holding web works in its own plane, so it is all but rigid beside the one that bends.
            let spring = holder.material.shear_modulus() * holder.section.web_thickness;
            if held.joins_skins && holder.joins_skins {
                (4..7).for_each(|degree| {
                    self.stiffness.square(spring, points, &held.amplitude(MemberShape::Bulge(degree)))
                });
                continue;
            }
            // A deeper web dimples around the tie, which its polynomials cannot show: a point force on a plate, this
            // far from its supports, moves it by the distance squared over 4π D.
            let distance = reach * (1.0 - reach / held.depth());
            let dimple = distance * distance / (4.0 * PI * held.material.rigidity(held.section.web_thickness));
            let slip = motion(held, end, 0).lateral - motion(holder, end, 0).axial;
            self.stiffness.square((spring.recip() + dimple).recip(), points, &slip);
            if held.depth() <= holder.depth() {
                let turn = motion(held, end, 1).lateral - motion(holder, end, 1).axial;
                self.stiffness.square(spring * reach * reach / 12.0, points, &turn);
            }
        }
    }
}
