//! Lewis forms: the sections onto which two terms of a conformal map take a half circle.

use faer::c64;
use std::f64::consts::PI;

/// The section `y + iz = scale (s + a1/s + a3/s³)` for `s = exp(-iθ)`, with θ from 0 at the waterline to π/2 at the keel.
#[derive(Clone, Copy, Debug)]
pub struct LewisForm {
    pub scale: f64,
    pub a1: f64,
    pub a3: f64,
}

impl LewisForm {
    /// The form with this waterline breadth, draught and area. The first two must be above zero.
    pub fn new(breadth: f64, draught: f64, area: f64) -> Self {
        let ratio = breadth / 2.0 / draught;
        // Outside these area coefficients the form loops or does not exist, so the nearest valid form is used.
        let least = 3.0 * PI / 32.0 * (2.0 - ratio.min(1.0 / ratio));
        let fullness = (area / (breadth * draught)).clamp(least, PI / 32.0 * (10.0 + ratio + 1.0 / ratio));
        let slimness = (ratio - 1.0) / (ratio + 1.0);
        let c = 3.0 + 4.0 * fullness / PI + (1.0 - 4.0 * fullness / PI) * slimness * slimness;
        let a3 = (3.0 - c + (9.0 - 2.0 * c).max(0.0).sqrt()) / c;
        let a1 = slimness * (1.0 + a3);
        Self { scale: breadth / 2.0 / (1.0 + a1 + a3), a1, a3 }
    }

    /// The heave added mass at infinite frequency, per metre and per unit density.
    pub fn added_mass(&self) -> f64 {
        PI / 2.0 * self.scale * self.scale * ((1.0 + self.a1).powi(2) + 3.0 * self.a3 * self.a3)
    }

    /// The point `y + iz` of the contour, and its derivative with respect to θ.
    pub(super) fn point(&self, theta: f64) -> (c64, c64) {
        let (s, first, third) = (c64::cis(-theta), self.a1 * c64::cis(theta), self.a3 * c64::cis(3.0 * theta));
        (self.scale * (s + first + third), self.scale * c64::I * (first + 3.0 * third - s))
    }
}
