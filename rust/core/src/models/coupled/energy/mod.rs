//! The panel's energies, as sums of products of the fields' derivatives.

mod edges;
mod members;
mod skins;

use super::structure::Structure;
use crate::models::{Derivative, Sum};
use std::collections::BTreeMap;

/// Where a product is integrated, or summed, along one axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Domain {
    Span,
    /// The breadth of one of the structure's strips.
    Strip(usize),
    /// The positions of one of the structure's groups of members.
    Group(usize),
    End(usize),
}

/// Twice an energy: a coefficient for each ordered pair of derivatives and each domain.
///
/// A pair is left out if its first field comes after its second, since it belongs to the lower triangle.
#[derive(Default)]
pub struct Form(pub BTreeMap<(Derivative, Derivative, [Domain; 2]), f64>);

impl Form {
    fn product(&mut self, coefficient: f64, over: [Domain; 2], left: &Sum, right: &Sum) {
        for &(left, a) in left.0.iter().filter(|_| coefficient != 0.0) {
            for &(right, b) in right.0.iter().filter(|right| left.0 <= right.0.0) {
                *self.0.entry((left, right, over)).or_default() += coefficient * a * b;
            }
        }
    }

    fn square(&mut self, coefficient: f64, over: [Domain; 2], sum: &Sum) {
        self.product(coefficient, over, sum, sum);
    }

    /// Adds twice the product.
    fn cross(&mut self, coefficient: f64, over: [Domain; 2], left: &Sum, right: &Sum) {
        self.product(coefficient, over, left, right);
        self.product(coefficient, over, right, left);
    }

    /// Of an isotropic sheet in plane stress, with two normal strains and the engineering shear strain.
    fn plane_stress(&mut self, modulus: f64, poisson: f64, over: [Domain; 2], [x, y, shear]: &[Sum; 3]) {
        self.square(modulus, over, x);
        self.square(modulus, over, y);
        self.cross(modulus * poisson, over, x, y);
        self.square(modulus * (1.0 - poisson) / 2.0, over, shear);
    }
}

#[derive(Default)]
pub struct Energies {
    pub stiffness: Form,
    pub mass: Form,
    /// The stiffness that a unit tension adds: along x in the whole section, and along y in the plating.
    pub geometric: [Form; 2],
}

impl Energies {
    pub fn new(structure: &Structure) -> Self {
        let mut energies = Self::default();
        match &structure.orthotropic {
            Some(plate) => energies.add_orthotropic_plate(structure, plate),
            None => (0..structure.strips.len()).for_each(|strip| energies.add_skin_strip(structure, strip)),
        }
        for (index, group) in structure.groups.iter().enumerate() {
            energies.add_member(structure, index);
            let frames = structure.groups.iter().enumerate().filter(|other| group.member.axis < other.1.member.axis);
            frames.for_each(|(frame, _)| energies.add_crossing(structure, index, frame));
        }
        (0..2).for_each(|axis| energies.add_end_beds(structure, axis));
        energies
    }
}
