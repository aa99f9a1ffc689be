//! The panel's energies, as sums of products of the fields' derivatives.

use crate::geometry::{Section, UniformPanel};
use crate::models::Displacement::{self, Deflection, Rotation, Stretch, Sway, Twist};
use crate::quadrature::gauss;
use std::collections::BTreeMap;
use std::f64::consts::PI;

/// Where a product is integrated, or summed, along one axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Domain {
    Span,
    /// The stiffeners that cross the axis.
    Members,
    End(usize),
}

/// A field and its orders of derivative along x and y.
pub type Derivative = (Displacement, [usize; 2]);
type Sum = Vec<(Derivative, f64)>;

/// Twice an energy: a coefficient for each ordered pair of derivatives and each domain.
#[derive(Default)]
pub struct Form(pub BTreeMap<(Derivative, Derivative, [Domain; 2]), f64>);

impl Form {
    fn square(&mut self, coefficient: f64, over: [Domain; 2], sum: &[(Derivative, f64)]) {
        for &(left, a) in sum {
            for &(right, b) in sum.iter().filter(|right| coefficient * a * right.1 != 0.0) {
                *self.0.entry((left, right, over)).or_default() += coefficient * a * b;
            }
        }
    }

    fn cross(&mut self, coefficient: f64, over: [Domain; 2], left: Derivative, right: Derivative) {
        *self.0.entry((left, right, over)).or_default() += coefficient;
        *self.0.entry((right, left, over)).or_default() += coefficient;
    }
}

#[derive(Default)]
pub struct Energies {
    pub stiffness: Form,
    pub mass: Form,
    /// The stiffness that a unit tension along x adds.
    pub geometric: Form,
}

const AREA: [Domain; 2] = [Domain::Span; 2];

/// Puts a pair that is given along and across a member in the order x, y.
fn oriented<T>(axis: usize, along: T, across: T) -> [T; 2] {
    if axis == 0 { [along, across] } else { [across, along] }
}

fn term(axis: usize, field: Displacement, along: usize, across: usize, factor: f64) -> (Derivative, f64) {
    ((field, oriented(axis, along, across)), factor)
}

/// A derivative of a web's sideways displacement: cubic over the depth, at a fraction `s` of it.
fn web(axis: usize, depth: f64, s: f64, along: usize, upward: usize) -> Sum {
    let [foot, sway, twist] = [
        [s * (1.0 - s) * (1.0 - s), s * s * (3.0 - 2.0 * s), s * s * (s - 1.0)],
        [(1.0 - s) * (1.0 - 3.0 * s), 6.0 * s * (1.0 - s), s * (3.0 * s - 2.0)],
        [6.0 * s - 4.0, 6.0 - 12.0 * s, 6.0 * s - 2.0],
    ][upward]
        .map(|shape| shape / depth.powi(upward as i32));
    vec![
        term(axis, Deflection, along, 1, depth * foot),
        term(axis, Sway(axis), along, 0, sway),
        term(axis, Twist(axis), along, 0, depth * twist),
    ]
}

/// The domain of each compliant end of an axis, and its spring per unit rigidity.
fn springs(scantlings: &UniformPanel, axis: usize) -> impl Iterator<Item = (Domain, f64)> {
    let ends = scantlings.compliance(axis).into_iter().enumerate().filter(|end| end.1 > 0.0);
    ends.map(move |(end, compliance)| (Domain::End(end), (compliance.max(1e-12) * scantlings.size[axis]).recip()))
}

impl Energies {
    pub fn new(scantlings: &UniformPanel, discrete: bool) -> Self {
        let mut energies = Self::default();
        energies.bending(&if discrete { scantlings.field() } else { scantlings.clone() }, scantlings);
        if discrete {
            energies.stretching(scantlings);
            for axis in 0..2 {
                if let Some(section) = &scantlings.stiffeners[axis].section {
                    energies.beams(scantlings, axis, section);
                    energies.webs(scantlings, axis, section);
                }
            }
            energies.crossings(scantlings);
        }
        energies
    }

    /// The bending of `plate`, between the edges of `panel`.
    fn bending(&mut self, plate: &UniformPanel, panel: &UniformPanel) {
        let constants = plate.orthotropic();
        let w = |x: usize, y: usize| [((Deflection, [x, y]), 1.0)];
        self.stiffness.cross(constants.d1, AREA, (Deflection, [2, 0]), (Deflection, [0, 2]));
        self.stiffness.square(4.0 * constants.dxy, AREA, &w(1, 1));
        self.mass.square(constants.mass, AREA, &w(0, 0));
        self.geometric.square(plate.stretching_thickness(0), AREA, &w(1, 0));
        for (axis, rigidity) in [constants.dx, constants.dy].into_iter().enumerate() {
            self.stiffness.square(rigidity, AREA, &[term(axis, Deflection, 2, 0, 1.0)]);
            for (end, spring) in springs(panel, axis) {
                let slope = [term(axis, Deflection, 1, 0, 1.0)];
                self.stiffness.square(spring * rigidity, oriented(axis, end, Domain::Span), &slope);
            }
        }
    }

    fn stretching(&mut self, scantlings: &UniformPanel) {
        let (material, thickness) = (&scantlings.material, scantlings.thickness);
        let [along, across] = [0, 1].map(|axis| term(axis, Stretch(axis), 1, 0, 1.0));
        self.stiffness.square(material.plane_modulus() * thickness, AREA, &[along]);
        self.stiffness.square(material.plane_modulus() * thickness, AREA, &[across]);
        self.stiffness.cross(material.poisson * material.plane_modulus() * thickness, AREA, along.0, across.0);
        let shear = [0, 1].map(|axis| term(axis, Stretch(axis), 0, 1, 1.0));
        self.stiffness.square(material.shear_modulus() * thickness, AREA, &shear);
    }

    /// Stiffeners as eccentric Timoshenko beams.
    fn beams(&mut self, scantlings: &UniformPanel, axis: usize, section: &Section) {
        let (material, line) = (&scantlings.material, oriented(axis, Domain::Span, Domain::Members));
        let at = |field, along, factor| term(axis, field, along, 0, factor);
        // A flange to one side of its web stretches as it sways, and rises as it twists.
        let [web, flange] = section.rectangles(scantlings.thickness);
        let parts = [(web, 0.0), (flange, section.flange_offset)];
        for &(ref part, offset) in &parts {
            let strain = [at(Stretch(axis), 1, 1.0), at(Rotation(axis), 1, -part.height), at(Sway(axis), 2, offset)];
            self.stiffness.square(material.youngs_modulus * part.area, line, &strain);
            self.stiffness.square(material.youngs_modulus * part.inertia, line, &[at(Rotation(axis), 1, 1.0)]);
            let rise = |along| [at(Deflection, along, 1.0), at(Twist(axis), along, offset)];
            self.mass.square(material.density * part.area, line, &rise(0));
            self.geometric.square(if axis == 0 { part.area } else { 0.0 }, line, &rise(1));
        }
        // The share of the web that works in shear, by the energy of the shear flow in usual sections.
        let flanged = if section.flange_offset == 0.0 { 1.0 } else { 0.92 };
        let even_shear = if section.flange_width > 0.0 { flanged } else { 5.0 / 6.0 };
        let shear_area = even_shear * section.web_thickness * section.depth(scantlings.thickness);
        let shear = [at(Deflection, 1, 1.0), at(Rotation(axis), 0, -1.0)];
        self.stiffness.square(material.shear_modulus() * shear_area, line, &shear);
        let smeared = scantlings.orthotropic();
        let share = [smeared.dx, smeared.dy][axis] - material.rigidity(scantlings.thickness);
        let about_the_plating: f64 = parts.iter().map(|(part, _)| part.area * part.height.powi(2) + part.inertia).sum();
        for (end, spring) in springs(scantlings, axis) {
            // The end sits on a bed of springs, which a one-sided flange also presses as it sways.
            let bed = spring * share * scantlings.field_size()[1 - axis] / about_the_plating;
            let seat = oriented(axis, end, Domain::Members);
            for (part, offset) in &parts {
                let shift = [at(Rotation(axis), 0, -part.height), at(Sway(axis), 1, *offset)];
                self.stiffness.square(bed * part.area, seat, &shift);
                self.stiffness.square(bed * part.inertia, seat, &[at(Rotation(axis), 0, 1.0)]);
            }
        }
    }

    /// Webs as plates that bend sideways, and flanges as beams that sway and twist on top of them.
    fn webs(&mut self, scantlings: &UniformPanel, axis: usize, section: &Section) {
        let (material, line) = (&scantlings.material, oriented(axis, Domain::Span, Domain::Members));
        let (depth, rigidity) = (section.depth(scantlings.thickness), material.rigidity(section.web_thickness));
        let loaded = if axis == 0 { 1.0 } else { 0.0 };
        let mut end_rigidities = vec![];
        for (s, weight) in gauss(4, 0.0, 1.0) {
            let (shape, height) = (|along, upward| web(axis, depth, s, along, upward), weight * depth);
            self.stiffness.square(height * rigidity, line, &shape(2, 0));
            self.stiffness.square(height * rigidity, line, &shape(0, 2));
            self.stiffness.square(height * rigidity * 2.0 * (1.0 - material.poisson), line, &shape(1, 1));
            self.mass.square(height * material.density * section.web_thickness, line, &shape(0, 0));
            self.geometric.square(loaded * height * section.web_thickness, line, &shape(1, 0));
            end_rigidities.push((height * rigidity, shape(1, 0)));
        }
        let area = section.flange_width * section.flange_thickness;
        let sideways = area * section.flange_width.powi(2) / 12.0;
        let of = |field, along| vec![term(axis, field, along, 0, 1.0)];
        self.stiffness.square(material.youngs_modulus * sideways, line, &of(Sway(axis), 2));
        let torsion = material.shear_modulus() * area * section.flange_thickness.powi(2) / 3.0;
        self.stiffness.square(torsion, line, &of(Twist(axis), 1));
        for (inertia, field) in [(area, Sway(axis)), (sideways, Twist(axis))] {
            self.mass.square(material.density * inertia, line, &of(field, 0));
            self.geometric.square(loaded * inertia, line, &of(field, 1));
        }
        end_rigidities.push((material.youngs_modulus * sideways, of(Sway(axis), 1)));
        for (end, spring) in springs(scantlings, axis) {
            for (rigidity, slope) in &end_rigidities {
                self.stiffness.square(spring * rigidity, oriented(axis, end, Domain::Members), slope);
            }
        }
    }

    /// Where webs cross, each holds the other sideways at the top of the shallower one.
    fn crossings(&mut self, scantlings: &UniformPanel) {
        let [Some(longitudinal), Some(frame)] = scantlings.stiffeners.map(|members| members.section) else { return };
        let depths = [longitudinal, frame].map(|section| section.depth(scantlings.thickness));
        let height = depths[0].min(depths[1]);
        for (axis, (held, holder)) in [(longitudinal, frame), (frame, longitudinal)].into_iter().enumerate() {
            // The holding web works in its own plane, so it is all but rigid beside the one that bends.
            let spring = scantlings.material.shear_modulus() * holder.web_thickness;
            // A deeper web dimples around the tie, which its cubic cannot show: a point force on a plate, this far
            // from its supports, moves it by the distance squared over 4π D.
            let distance = height * (1.0 - height / depths[axis]);
            let dimple = distance * distance / (4.0 * PI * scantlings.material.rigidity(held.web_thickness));
            let mut slip = web(axis, depths[axis], height / depths[axis], 0, 0);
            slip.push(term(axis, Rotation(1 - axis), 0, 0, -height));
            self.stiffness.square((spring.recip() + dimple).recip(), [Domain::Members; 2], &slip);
            if depths[axis] <= height {
                let turn = [term(axis, Twist(axis), 0, 0, 1.0), term(axis, Rotation(1 - axis), 0, 0, -1.0)];
                self.stiffness.square(spring * height * height / 12.0, [Domain::Members; 2], &turn);
            }
        }
    }
}
