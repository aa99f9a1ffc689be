//! Points of one plate field or flange, and the strains there as sums over a plate's coefficients.

use super::{Layer, Primary};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Face {
    Outer,
    Inner,
    Flange,
    InnerBottom,
    Web,
}

/// The three kinds of strain each have the components x, y and xy.
#[derive(Clone, Copy)]
pub enum Strain {
    Deflection,
    /// Alike on both faces.
    Middle(usize),
    /// On the inner face, and opposite on the outer.
    Tertiary(usize),
    /// The plating's share of the panel's curvature, where that counts as secondary.
    Secondary(usize),
}

pub const STRAINS: usize = 10;

impl Strain {
    pub fn index(self) -> usize {
        match self {
            Self::Deflection => 0,
            Self::Middle(component) => 1 + component,
            Self::Tertiary(component) => 4 + component,
            Self::Secondary(component) => 7 + component,
        }
    }
}

pub struct Patch {
    pub points: [Vec<f64>; 2],
    /// Where its first point stands in the surface's grid.
    pub first: [usize; 2],
    pub layers: Vec<Layer>,
    pub youngs_modulus: f64,
    /// Zero in a flange, which is in uniaxial stress.
    pub poisson: f64,
    /// Above the panel's edges. None in frames, which carry no primary stress.
    pub height: Option<f64>,
    /// Its Young's modulus over the plating's, whose primary strain it shares.
    pub modular_ratio: f64,
    /// Points around which the bending stress has no limit, and how far around them it is left out.
    pub singular: (Vec<[f64; 2]>, f64),
}

/// Deflection and stresses on one face at one instant.
#[derive(Clone, Copy, Default)]
pub struct Reading {
    pub w: f64,
    pub primary: f64,
    pub secondary: [f64; 2],
    pub tertiary: [f64; 2],
    pub shear: f64,
}

impl Reading {
    pub fn total(&self) -> [f64; 2] {
        [self.primary + self.secondary[0] + self.tertiary[0], self.secondary[1] + self.tertiary[1]]
    }

    pub fn von_mises(&self) -> f64 {
        let [x, y] = self.total();
        (x * x - x * y + y * y + 3.0 * self.shear * self.shear).sqrt()
    }
}

struct Strains<'a, const ORDERS: usize> {
    patch: &'a Patch,
    point: [usize; 2],
    offsets: &'a [usize],
    coefficients: &'a [f64],
}

impl<const ORDERS: usize> pulp::WithSimd for Strains<'_, ORDERS> {
    type Output = [f64; STRAINS];

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, simd: S) -> Self::Output {
        let mut strains = [0.0; STRAINS];
        for layer in &self.patch.layers {
            let own = &self.coefficients[self.offsets[layer.place] + layer.offset..];
            layer.add_strains::<S, ORDERS>(simd, self.point, own, &mut strains);
        }
        strains
    }
}

impl Patch {
    /// The two nodes of the primary stress that give its own at `x`, each with its weight.
    pub fn primary_weights(&self, primary: &Primary, x: f64) -> Option<[(usize, f64); 2]> {
        Some(primary.weights(x, self.height?).map(|(node, weight)| (node, weight * self.modular_ratio)))
    }

    pub fn is_singular(&self, [i, j]: [usize; 2]) -> bool {
        let (x, y, (spots, radius)) = (self.points[0][i], self.points[1][j], &self.singular);
        spots.iter().any(|spot| (x - spot[0]).powi(2) + (y - spot[1]).powi(2) < radius * radius * (1.0 - 1e-8))
    }

    /// Calls `add` with each coefficient that a strain at a point depends on, that strain's index and the weight.
    pub fn dependencies(&self, [i, j]: [usize; 2], offsets: &[usize], mut add: impl FnMut(usize, usize, f64)) {
        for (layer, term) in self.layers.iter().flat_map(|layer| layer.terms.iter().map(move |term| (layer, term))) {
            for (a, x) in layer.rows[0][term.orders[0]][i].entries() {
                for (b, y) in layer.rows[1][term.orders[1]][j].entries() {
                    add(
                        offsets[layer.place] + layer.offset + a * layer.stride + b,
                        term.strain.index(),
                        term.factor * x * y,
                    );
                }
            }
        }
    }

    /// The strains at a point; with `ORDERS` 1 only the deflection, and with 3 all of them.
    ///
    /// `coefficients` must end in `RUN` spare values.
    #[inline(always)]
    pub fn strains<const ORDERS: usize>(
        &self,
        point: [usize; 2],
        offsets: &[usize],
        coefficients: &[f64],
    ) -> [f64; STRAINS] {
        pulp::Arch::new().dispatch(Strains::<ORDERS> { patch: self, point, offsets, coefficients })
    }

    /// `bending` is 1 on the inner face, -1 on the outer, and 0 for the mid-surface alone.
    #[inline]
    pub fn reading(&self, strains: &[f64], bending: f64, primary: f64) -> Reading {
        let (modulus, poisson) = (self.youngs_modulus / (1.0 - self.poisson * self.poisson), self.poisson);
        let stress = |[x, y, _]: [f64; 3]| [modulus * (x + poisson * y), modulus * (y + poisson * x)];
        let secondary = [0, 1, 2].map(|k| strains[1 + k] + bending * strains[7 + k]);
        // Adding zero turns -0 into 0.
        let tertiary = [0, 1, 2].map(|k| bending * strains[4 + k] + 0.0);
        let shear = modulus * (1.0 - poisson) / 2.0 * (secondary[2] + tertiary[2]);
        Reading { w: strains[0], primary, secondary: stress(secondary), tertiary: stress(tertiary), shear }
    }
}

impl Face {
    pub fn bending(self) -> f64 {
        if self == Self::Outer { -1.0 } else { 1.0 }
    }
}
