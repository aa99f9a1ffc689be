//! The plate's section: layers in plane stress with von Mises flow and linear isotropic hardening.
//!
//! Strains are (εx + εy) / √2, (εy − εx) / √2 and γ. On these axes elasticity and the yield function are both
//! diagonal, and the return to the yield surface is one scalar equation (Simo and Taylor, 1986).

use super::Metal;
use super::lanes::{Lanes, WIDTH};
use crate::quadrature::gauss;
use std::f64::consts::FRAC_1_SQRT_2;

pub const MAX_LAYERS: usize = 8;
/// The square of the von Mises stress is the sum of the stresses' squares with these weights.
const MISES: [f64; 3] = [0.5, 1.5, 3.0];

pub type Triple = [Lanes; 3];
/// Mid-surface strain and curvature, or force and moment.
pub type Resultants = [Triple; 2];
/// The tangent's moments of order 0, 1 and 2 through the thickness.
pub type Tangent = [[Triple; 3]; 3];

/// The plastic strains of eight points of a plate.
#[derive(Clone, Default)]
pub struct PlasticState {
    pub yielded: bool,
    plastic: [Triple; MAX_LAYERS],
    /// Equivalent plastic strain.
    pub equivalent: [Lanes; MAX_LAYERS],
}

pub struct LayeredSection {
    /// Height and thickness of each layer.
    layers: Vec<(f64, f64)>,
    thickness: f64,
    elastic: [f64; 3],
    yield_stress: f64,
    hardening: f64,
    /// The hardening in the tangent, which is never so small as to make it singular.
    tangent_hardening: f64,
    strain_rate: Option<[f64; 2]>,
    /// The time that the present step takes; infinite at rest.
    pub step: f64,
}

#[inline(always)]
fn mises_squared(s: &Triple) -> Lanes {
    s[0] * s[0] * MISES[0] + s[1] * s[1] * MISES[1] + s[2] * s[2] * MISES[2]
}

/// Turns strains along a plate's two axes and in shear to the axes of the section.
#[inline(always)]
pub fn on_section_axes([x, y, shear]: Triple) -> Triple {
    [(x + y) * FRAC_1_SQRT_2, (y - x) * FRAC_1_SQRT_2, shear]
}

/// Turns forces or moments from the axes of the section to those of the plate.
#[inline(always)]
pub fn on_plate_axes([mean, difference, shear]: Triple) -> Triple {
    [(mean - difference) * FRAC_1_SQRT_2, (mean + difference) * FRAC_1_SQRT_2, shear]
}

#[inline(always)]
pub fn inner(a: &Triple, b: &Triple) -> Lanes {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// `[f(0), f(1), f(2)]`. A closure here could miss being inlined, and with that the wide vectors.
macro_rules! triple {
    ($k:ident => $value:expr) => {
        [
            {
                let $k = 0;
                $value
            },
            {
                let $k = 1;
                $value
            },
            {
                let $k = 2;
                $value
            },
        ]
    };
}
pub(crate) use triple;

impl LayeredSection {
    /// `least_tangent` is the least hardening in the tangent, as a share of Young's modulus. It affects no stress.
    pub fn new(metal: &Metal, thickness: f64, layers: usize, least_tangent: f64) -> Self {
        let e = metal.youngs_modulus;
        let hardening = e * metal.tangent_modulus / (e - metal.tangent_modulus);
        Self {
            layers: gauss(layers, -thickness / 2.0, thickness / 2.0),
            thickness,
            elastic: [e / (1.0 - metal.poisson), e / (1.0 + metal.poisson), e / (2.0 + 2.0 * metal.poisson)],
            yield_stress: metal.yield_stress,
            hardening,
            tangent_hardening: hardening.max(least_tangent * e),
            strain_rate: metal.strain_rate,
            step: f64::INFINITY,
        }
    }

    /// Returns the force and moment at `strain`, which is reached in one step from the state `past`. It writes the
    /// new state to `next`, and adds to `tangent` if `TANGENT` is true.
    #[inline(always)]
    pub fn respond<const TANGENT: bool>(
        &self,
        strain: &Resultants,
        past: &PlasticState,
        next: &mut PlasticState,
        tangent: &mut Tangent,
    ) -> Resultants {
        let [stretch, bend] = strain;
        next.yielded = past.yielded || {
            let z = self.layers[0].0;
            let outer = mises_squared(&triple!(k => (stretch[k] + bend[k] * z) * self.elastic[k]));
            let inner = mises_squared(&triple!(k => (stretch[k] - bend[k] * z) * self.elastic[k]));
            outer.max(inner).any_above(Lanes::splat(self.yield_stress.powi(2)))
        };
        if !next.yielded {
            let (area, inertia) = (self.thickness, self.thickness.powi(3) / 12.0);
            if TANGENT {
                for (k, elastic) in self.elastic.into_iter().enumerate() {
                    tangent[0][k][k] = Lanes::splat(area * elastic);
                    tangent[2][k][k] = Lanes::splat(inertia * elastic);
                }
            }
            return [
                triple!(k => stretch[k] * (area * self.elastic[k])),
                triple!(k => bend[k] * (inertia * self.elastic[k])),
            ];
        }
        let mut resultants = Resultants::default();
        for (layer, &(z, depth)) in self.layers.iter().enumerate() {
            let plastic = &past.plastic[layer];
            let trial = triple!(k => (stretch[k] + bend[k] * z - plastic[k]) * self.elastic[k]);
            let strength = past.equivalent[layer] * self.hardening + self.yield_stress;
            let flow = self.flow(&trial, strength);
            let stress = triple!(k => trial[k] * flow.reduction[k]);
            next.plastic[layer] = triple!(k => plastic[k] + flow.multiplier * stress[k] * MISES[k]);
            next.equivalent[layer] = past.equivalent[layer] + flow.multiplier * flow.stress;
            for k in 0..3 {
                resultants[0][k] += stress[k] * depth;
                resultants[1][k] += stress[k] * (depth * z);
            }
            if TANGENT {
                self.add_tangent(&flow, &stress, [depth, depth * z, depth * z * z], tangent);
            }
        }
        resultants
    }

    #[inline(always)]
    fn flow(&self, trial: &Triple, strength: Lanes) -> Flow {
        let one = Lanes::splat(1.0);
        let (whole, mean) = (mises_squared(trial), trial[0] * trial[0] * MISES[0]);
        // The margin lets a point that rests on the yield surface begin its next step as elastic.
        let bound = strength * strength * (1.0 + 1e-5);
        let mut flow = Flow { multiplier: Lanes::ZERO, reduction: [one; 3], stress: strength, viscosity: Lanes::ZERO };
        if !whole.any_above(bound) {
            return flow;
        }
        let (active, shear) = (whole.above(bound), whole - mean + 1.0);
        let (a, b) = (self.elastic[0] * MISES[0], self.elastic[1] * MISES[1]);
        if let Some([c, q]) = self.strain_rate.filter(|_| self.step.is_finite()) {
            for k in (0..WIDTH).filter(|&k| active.0[k] > 0.0) {
                (flow.multiplier.0[k], flow.stress.0[k], flow.viscosity.0[k]) =
                    self.viscous_flow([mean.0[k], shear.0[k]], strength.0[k], c * self.step, q);
            }
            let (mean_reduction, shear_reduction) =
                (one / (flow.multiplier * a + 1.0), one / (flow.multiplier * b + 1.0));
            flow.reduction = [mean_reduction, shear_reduction, shear_reduction];
            return flow;
        }
        // Newton's method on strength / stress = 1 − hardening × multiplier, which is nearly straight.
        for _ in 0..30 {
            let (mean_reduction, shear_reduction) = (flow.reduction[0], flow.reduction[1]);
            let (p, q) = (mean * mean_reduction * mean_reduction, shear * shear_reduction * shear_reduction);
            flow.stress = (p + q).sqrt();
            let miss = active * (flow.stress * (one - flow.multiplier * self.hardening) - strength);
            if !(miss * miss).any_above(bound * 1e-14) {
                break;
            }
            let slope =
                strength * (p * mean_reduction * a + q * shear_reduction * b) + (p + q) * flow.stress * self.hardening;
            flow.multiplier += miss * (p + q) / slope;
            let (c, d) = (flow.multiplier * a + 1.0, flow.multiplier * b + 1.0);
            let inverse = one / (c * d);
            flow.reduction = [d * inverse, c * inverse, c * inverse];
        }
        flow
    }

    /// The multiplier, stress and viscosity of one point whose flow stress grows by the share `gain` of the yield
    /// stress when it flows by `unit × gain^q` in the step. The rate is the step's own: one taken from the step
    /// before makes a hinge flutter. `squares` are the trial stress's mean and shear parts.
    fn viscous_flow(&self, squares: [f64; 2], strength: f64, unit: f64, q: f64) -> (f64, f64, f64) {
        let moduli = [0, 1].map(|k| self.elastic[k] * MISES[k]);
        let excess = (squares[0] + squares[1]).sqrt() - strength;
        // Each is a bound from above, from which Newton's method falls steadily.
        let mut gain = (excess / self.yield_stress).min((excess / (moduli[0] * unit)).powf(q.recip()));
        let mut found = (0.0, strength, 0.0);
        for _ in 0..30 {
            let equivalent = (unit * if q.fract() == 0.0 { gain.powi(q as i32) } else { gain.powf(q) }).max(1e-30);
            let (stress, growth) =
                (strength + self.hardening * equivalent + self.yield_stress * gain, q * equivalent / gain);
            found = (equivalent / stress, stress, (self.yield_stress / growth).min(1e6 * moduli[1]));
            let (mut sum, mut slope) = (0.0, 0.0);
            for (square, modulus) in squares.into_iter().zip(moduli) {
                let inverse = (stress + modulus * equivalent).recip();
                sum += square * inverse * inverse;
                slope += square * inverse.powi(3) * (self.yield_stress + (self.hardening + modulus) * growth);
            }
            let miss = 1.0 - sum.sqrt();
            if miss.abs() < 1e-8 {
                break;
            }
            gain = (gain - miss * sum / slope).max(gain / 2.0);
        }
        found
    }

    #[inline(always)]
    fn add_tangent(&self, flow: &Flow, stress: &Triple, moments: [f64; 3], tangent: &mut Tangent) {
        let stiff = triple!(k => flow.reduction[k] * self.elastic[k]);
        let normal = triple!(k => stiff[k] * stress[k] * MISES[k]);
        let [a, b, c] = triple!(k => normal[k] * stress[k] * MISES[k]);
        let left = Lanes::splat(1.0) - flow.multiplier * (flow.viscosity + self.hardening);
        let scale = flow.multiplier.above(Lanes::ZERO) * left
            / ((a + b + c) * left + flow.stress * flow.stress * (flow.viscosity + self.tangent_hardening));
        for i in 0..3 {
            for j in 0..3 {
                let entry = if i == j { stiff[i] } else { Lanes::ZERO } - scale * normal[i] * normal[j];
                for (order, moment) in moments.into_iter().enumerate() {
                    tangent[order][i][j] += entry * moment;
                }
            }
        }
    }
}

struct Flow {
    /// Plastic strain over stress.
    multiplier: Lanes,
    /// Stress over trial stress.
    reduction: Triple,
    /// The von Mises stress, where the layer flows.
    stress: Lanes,
    /// What the strain rate adds to the hardening modulus.
    viscosity: Lanes,
}

#[cfg(test)]
mod tests {
    use super::super::field::FieldPlate;
    use super::*;

    #[test]
    fn steady_shear_follows_the_hardening_line_raised_as_cowper_and_symonds_have_it() {
        for strain_rate in [None, Some([40.4, 5.0]), Some([3200.0, 2.5])] {
            let plate = FieldPlate::sample(strain_rate);
            let (mut section, mut past, mut next) = (
                LayeredSection::new(&plate.metal, plate.thickness, MAX_LAYERS, 1e-5),
                PlasticState::default(),
                PlasticState::default(),
            );
            let (mut strain, mut stress, rate) = (Resultants::default(), 0.0, 20.0);
            section.step = 1e-5;
            for _ in 0..500 {
                strain[0][2] += Lanes::splat(rate * section.step);
                let forces = section.respond::<false>(&strain, &past, &mut next, &mut Tangent::default());
                stress = forces[0][2].0[0] / plate.thickness;
                past.clone_from(&next);
            }
            let (rigidity, root) = (section.elastic[2], 3f64.sqrt());
            let equivalent = (strain[0][2].0[0] - stress / rigidity) / root;
            let flow_rate = rate / root / (1.0 + section.hardening / (3.0 * rigidity));
            let gain = strain_rate.map_or(0.0, |[c, q]| (flow_rate / c).powf(1.0 / q));
            let expected = (plate.metal.yield_stress * (1.0 + gain) + section.hardening * equivalent) / root;
            assert!(
                (stress / expected - 1.0).abs() < 1e-6 && (past.equivalent[0].0[0] / equivalent - 1.0).abs() < 1e-6
            );
        }
    }
}
