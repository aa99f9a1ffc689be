//! The girder's properties along its length.

use crate::fluid::seaway::GRAVITY;
use crate::fluid::strip_theory::LewisForm;
use std::f64::consts::PI;

/// Columns by ascending `x`, linear between stations. Masses are per metre.
#[derive(Clone)]
pub struct Stations {
    pub x: Vec<f64>,
    pub mass: Vec<f64>,
    pub inertia: Vec<f64>,
    pub shear_area: Vec<f64>,
    pub breadth: Vec<f64>,
    pub rotary_inertia: Option<Vec<f64>>,
    /// Without it, `draught` and `area` give Lewis sections.
    pub added_mass: Option<Vec<f64>>,
    pub draught: Option<Vec<f64>>,
    pub area: Option<Vec<f64>>,
    pub youngs_modulus: f64,
    pub poisson: f64,
    pub water_density: f64,
    pub damping: f64,
}

pub struct HullSection {
    pub mass: f64,
    pub rotary_inertia: f64,
    pub bending: f64,
    pub shear: f64,
    pub buoyancy: f64,
}

/// The heave added mass of a Lewis section at high frequency, per metre and per unit density.
///
/// The flow is two-dimensional: no factor reduces it for the flow along a hull that bends.
pub fn lewis(breadth: f64, draught: f64, area: f64) -> f64 {
    if breadth * draught > 0.0 {
        LewisForm::new(breadth, draught, area).added_mass()
    } else {
        PI * breadth * breadth / 8.0
    }
}

impl Stations {
    fn added_mass(&self, station: usize) -> f64 {
        match (&self.added_mass, &self.draught, &self.area) {
            (Some(given), ..) => given[station],
            (None, Some(draught), Some(area)) => {
                self.water_density * lewis(self.breadth[station], draught[station], area[station])
            }
            _ => 0.0,
        }
    }

    /// The section at a distance from the first station.
    pub fn section(&self, distance: f64) -> HullSection {
        let x = self.x[0] + distance;
        let next = self.x.partition_point(|&station| station <= x).clamp(1, self.x.len() - 1);
        let share = (x - self.x[next - 1]) / (self.x[next] - self.x[next - 1]);
        let blend = |aft: f64, fore: f64| aft + share * (fore - aft);
        let of = |column: &[f64]| blend(column[next - 1], column[next]);
        HullSection {
            mass: of(&self.mass) + blend(self.added_mass(next - 1), self.added_mass(next)),
            rotary_inertia: self.rotary_inertia.as_deref().map_or(0.0, of),
            bending: self.youngs_modulus * of(&self.inertia),
            shear: self.youngs_modulus / (2.0 + 2.0 * self.poisson) * of(&self.shear_area),
            buoyancy: self.water_density * GRAVITY * of(&self.breadth),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lewis_sections_have_the_added_mass_of_the_forms_that_map_to_them() {
        // ζ + a₁/ζ + a₃/ζ³ maps the unit circle to a section. Without a₃ it is an ellipse.
        for (a1, a3) in [(0.4, 0.0), (0.0, -0.14), (0.3, -0.1), (-0.35, 0.08)] {
            let (breadth, draught) = (2.0 * (1.0 + a1 + a3), 1.0 - a1 + a3);
            let area = PI / 2.0 * (1.0 - a1 * a1 - 3.0 * a3 * a3);
            let exact = PI / 2.0 * ((1.0 + a1) * (1.0 + a1) + 3.0 * a3 * a3);
            assert!((lewis(breadth, draught, area) / exact - 1.0).abs() < 1e-12);
        }
    }
}
