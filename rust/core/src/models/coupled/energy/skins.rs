//! The energies of the plating, the inner bottom and an orthotropic plate.

use super::edges::springs;
use super::{Domain, Energies};
use crate::models::coupled::structure::{Orthotropic, SkinStrip, Structure};
use crate::models::{Displacement, Skin, Sum};

impl Energies {
    /// The springs against rotation of a plate's compliant edges. `across` is the plate's domain along y.
    fn add_edge_springs(&mut self, structure: &Structure, skin: Skin, across: Domain, rigidities: [f64; 2]) {
        let (w, breadth) = (Sum::of(Displacement::Deflection(skin)), structure.geometry.size[1]);
        for (end, spring) in springs(structure, 0) {
            self.stiffness.square(spring * rigidities[0], [Domain::End(end), across], &w.d(0));
        }
        for (end, spring) in springs(structure, 1) {
            if !matches!(across, Domain::Strip(strip) if structure.strips[strip].y[end] != end as f64 * breadth) {
                self.stiffness.square(spring * rigidities[1], [Domain::Span, Domain::End(end)], &w.d(1));
            }
        }
    }

    pub(super) fn add_orthotropic_plate(&mut self, structure: &Structure, plate: &Orthotropic) {
        let (constants, area, w) = (&plate.rigidities, [Domain::Span; 2], Sum::of(Displacement::DEFLECTION));
        self.stiffness.cross(constants.d1, area, &w.d(0).d(0), &w.d(1).d(1));
        self.stiffness.square(4.0 * constants.dxy, area, &w.d(0).d(1));
        self.mass.square(constants.mass, area, &w);
        for (axis, rigidity) in [constants.dx, constants.dy].into_iter().enumerate() {
            self.stiffness.square(rigidity, area, &w.d(axis).d(axis));
            self.geometric[axis].square(plate.stretching_thickness[axis], area, &w.d(axis));
        }
        self.add_edge_springs(structure, Skin::Outer, Domain::Span, [constants.dx, constants.dy]);
    }

    pub(super) fn add_skin_strip(&mut self, structure: &Structure, strip: usize) {
        let (SkinStrip { skin, thickness, .. }, geometry) = (structure.strips[strip], &structure.geometry);
        let (material, area) = (&geometry.material, [Domain::Span, Domain::Strip(strip)]);
        let metric = 1.0 - geometry.curvature() * structure.height(skin);
        let (rigidity, [stretching, bending]) = (material.rigidity(thickness), structure.skin_strains(skin));
        self.stiffness.plane_stress(metric * material.plane_modulus() * thickness, material.poisson, area, &stretching);
        self.stiffness.plane_stress(metric * rigidity, material.poisson, area, &bending);
        self.add_edge_springs(structure, skin, area[1], [rigidity; 2]);

        let w = Sum::of(Displacement::Deflection(skin));
        self.mass.square(metric * material.density * thickness, area, &w);
        self.geometric[0].square(metric * thickness, area, &w.d(0));
        // Along a flat skin the in-plane waves are far faster than any that bend it, so their inertia is left out.
        if geometry.radius.is_some() {
            let [u, v] = [0, 1].map(|axis| Sum::of(Displacement::InPlane(skin, axis)));
            self.mass.square(metric * material.density * thickness, area, &u);
            self.mass.square(metric * material.density * thickness, area, &v);
            if skin == Skin::Outer {
                self.geometric[1].square(thickness, area, &(w.d(1) + v * geometry.curvature()));
            }
        } else if skin == Skin::Outer {
            self.geometric[1].square(thickness, area, &w.d(1));
        }
    }
}
