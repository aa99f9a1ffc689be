//! An isotropic metal.

/// The elastic model reads only the first three figures.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Material {
    pub youngs_modulus: f64,
    pub poisson: f64,
    pub density: f64,
    /// Infinite for a metal that is taken as elastic.
    pub yield_stress: f64,
    /// The slope of stress against strain past yield.
    pub tangent_modulus: f64,
}

impl Material {
    pub const fn elastic(youngs_modulus: f64, poisson: f64, density: f64) -> Self {
        Self { youngs_modulus, poisson, density, yield_stress: f64::INFINITY, tangent_modulus: 0.0 }
    }

    /// The modulus in plane stress, E / (1 - ν²).
    pub fn plane_modulus(&self) -> f64 {
        self.youngs_modulus / (1.0 - self.poisson * self.poisson)
    }

    pub fn shear_modulus(&self) -> f64 {
        self.youngs_modulus / (2.0 + 2.0 * self.poisson)
    }

    /// The flexural rigidity of a plate.
    pub fn rigidity(&self, thickness: f64) -> f64 {
        self.plane_modulus() * thickness.powi(3) / 12.0
    }
}
