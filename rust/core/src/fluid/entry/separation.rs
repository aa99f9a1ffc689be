//! The surface along which the water leaves a chine.
//!
//! After the chine is wet, the section is continued by an imaginary surface, and the pressure acts on the real part
//! only. That surface is the free streamline of the steady cavity flow behind a wedge (Bobyleff, 1881), up to the
//! angle at which the pressure of water entry equals that flow's drag. No constant in it is fitted.

use crate::quadrature::{even, gauss};
use std::f64::consts::{FRAC_PI_2, PI};

const SEGMENTS: usize = 16;

/// The steady flow past a wedge with a cavity behind it.
pub struct CavityFlow {
    deadrise: f64,
    /// The wedge's half angle over a right angle.
    exponent: f64,
    /// The length of a side of the wedge, in units of the conformal map.
    side: f64,
    /// The drag over the dynamic pressure and the breadth.
    drag: f64,
}

impl CavityFlow {
    pub fn new(deadrise: f64) -> Self {
        let exponent = 1.0 - deadrise / FRAC_PI_2;
        let (mut side, mut squared_speed) = (0.0, 0.0);
        // The speed along the side is tan(u / 2)^exponent. With u = v², the stagnation point is smooth.
        for (v, weight) in gauss(16, 0.0, FRAC_PI_2.sqrt()) {
            let u = v * v;
            let (speed, potential) = ((u / 2.0).tan().powf(exponent), (2.0 * u).sin() * v * weight);
            side += potential / speed;
            squared_speed += potential * speed;
        }
        Self { deadrise, exponent, side, drag: 1.0 - squared_speed / side }
    }

    /// The deadrise of a wedge whose pressure coefficient at the keel, π / tan β − 1, equals the drag.
    pub fn final_angle(&self) -> f64 {
        (PI / (1.0 + self.drag)).atan()
    }

    /// Returns the y at which each straight piece of the surface begins, and its slope. The last has no end.
    pub fn surface(&self, chine: f64) -> Vec<(f64, f64)> {
        let turn = self.final_angle() - self.deadrise;
        if turn < 1e-3 {
            return vec![(chine, self.deadrise.tan())];
        }
        let length = |angle: f64| chine / (2.0 * self.deadrise.cos() * self.side * angle.cos().powi(2));
        let (mut pieces, mut y) = (vec![], chine);
        for ends in even(0.0, turn / self.exponent, SEGMENTS).windows(2) {
            let angle = self.deadrise + self.exponent * (ends[0] + ends[1]) / 2.0;
            pieces.push((y, angle.tan()));
            y += (length(ends[1]) - length(ends[0])) * angle.cos();
        }
        pieces.push((y, self.final_angle().tan()));
        pieces
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flat_plate_has_kirchhoffs_drag_and_streamline() {
        let flow = CavityFlow::new(0.0);
        assert!((flow.drag - 2.0 * PI / (4.0 + PI)).abs() < 1e-9);
        let exact = 1.0 + 4.0 / (4.0 + PI) * (flow.final_angle().cos().recip() - 1.0);
        assert!((flow.surface(1.0)[SEGMENTS].0 - exact).abs() < 1e-3);
    }
}
