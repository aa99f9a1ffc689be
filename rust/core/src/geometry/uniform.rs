//! A uniform panel and its orthotropic constants (DTMB 1706, appendix B).

use super::{Material, Rectangle, Section};

#[derive(Clone, Copy, Default)]
pub struct Stiffeners {
    pub count: usize,
    pub section: Option<Section>,
}

#[derive(Clone, Copy)]
pub struct Skin {
    pub height: f64,
    pub thickness: f64,
}

/// The constants of an orthotropic plate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rigidities {
    pub dx: f64,
    pub dy: f64,
    pub d1: f64,
    pub dxy: f64,
    pub mass: f64,
    pub neutral_axis: [f64; 2],
}

/// A flat panel of one thickness and one metal, whose stiffeners are evenly spaced and alike.
#[derive(Clone)]
pub struct UniformPanel {
    pub size: [f64; 2],
    pub thickness: f64,
    pub material: Material,
    /// Longitudinals, then frames.
    pub stiffeners: [Stiffeners; 2],
    pub inner_bottom: Option<Skin>,
    pub rigidities: Option<Rigidities>,
    /// D / (k L) at each end of each axis: 0 is clamped, and None simply supported.
    pub compliances: [[Option<f64>; 2]; 2],
}

impl UniformPanel {
    /// Plate fields along an axis.
    pub fn bays(&self, axis: usize) -> usize {
        self.stiffeners[1 - axis].count + 1
    }

    pub fn field_size(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.size[axis] / self.bays(axis) as f64)
    }

    pub fn is_divided(&self) -> bool {
        self.bays(0) * self.bays(1) > 1
    }

    /// Whether it is known only as an orthotropic plate.
    pub fn is_smeared(&self) -> bool {
        self.inner_bottom.is_some() || self.rigidities.is_some()
    }

    pub fn compliance(&self, axis: usize) -> [f64; 2] {
        self.compliances[axis].map(|compliance| compliance.unwrap_or(f64::INFINITY))
    }

    /// One field between stiffeners, as a clamped plate of its own.
    pub fn field(&self) -> Self {
        let bare = Default::default();
        let compliances = [[Some(0.0); 2]; 2];
        Self { size: self.field_size(), stiffeners: bare, inner_bottom: None, rigidities: None, compliances, ..*self }
    }

    fn skins(&self) -> impl Iterator<Item = Skin> {
        [Skin { height: 0.0, thickness: self.thickness }].into_iter().chain(self.inner_bottom)
    }

    /// Webs and flanges that run along an axis, per unit breadth.
    fn smeared_members(&self, axis: usize) -> impl Iterator<Item = Rectangle> {
        let spacing = self.field_size()[1 - axis];
        let parts = self.stiffeners[axis].section.map(|section| section.rectangles(self.thickness));
        parts.into_iter().flatten().map(move |r| Rectangle {
            area: r.area / spacing,
            inertia: r.inertia / spacing,
            ..r
        })
    }

    /// The thickness of a plate with as much steel running along an axis.
    pub fn stretching_thickness(&self, axis: usize) -> f64 {
        self.skins().map(|skin| skin.thickness).chain(self.smeared_members(axis).map(|part| part.area)).sum()
    }

    /// B.24 to B.27, with 1 - ν² for the printed 1 - ν, and half the printed D₁.
    pub fn orthotropic(&self) -> Rigidities {
        if let Some(given) = self.rigidities {
            return given;
        }
        let material = &self.material;
        let neutral_axis = [0, 1].map(|axis| {
            let skins = self.skins().map(|skin| skin.thickness * skin.height);
            let moment: f64 = skins.chain(self.smeared_members(axis).map(|part| part.area * part.height)).sum();
            moment / self.stretching_thickness(axis)
        });
        let skins = |a: f64, b: f64| -> f64 {
            self.skins().map(|s| s.thickness * (s.height - a) * (s.height - b) + s.thickness.powi(3) / 12.0).sum()
        };
        let [dx, dy] = [0, 1].map(|axis| {
            let z = neutral_axis[axis];
            let beams: f64 = self.smeared_members(axis).map(|r| r.area * (r.height - z).powi(2) + r.inertia).sum();
            material.plane_modulus() * skins(z, z) + material.youngs_modulus * beams
        });
        let [zx, zy] = neutral_axis;
        let frames: f64 = self.smeared_members(1).map(|part| part.area).sum();
        Rigidities {
            dx,
            dy,
            d1: material.poisson * material.plane_modulus() * skins(zx, zy),
            dxy: material.shear_modulus() * skins((zx + zy) / 2.0, (zx + zy) / 2.0),
            mass: material.density * (self.stretching_thickness(0) + frames),
            neutral_axis,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plate(inner_bottom: Option<Skin>) -> Rigidities {
        let material = Material::elastic(2e11, 0.3, 7850.0);
        let (stiffeners, compliances) = Default::default();
        UniformPanel {
            size: [2.0, 1.0],
            thickness: 0.01,
            material,
            stiffeners,
            inner_bottom,
            rigidities: None,
            compliances,
        }
        .orthotropic()
    }

    #[test]
    fn a_bare_plate_and_a_sandwich_are_isotropic() {
        let own = 2e11 * 1e-6 / 12.0 / 0.91;
        let sandwich = 2.0 * own + 2e11 / 0.91 * 0.01 * 0.25 / 2.0;
        for (found, rigidity) in [(plate(None), own), (plate(Some(Skin { height: 0.5, thickness: 0.01 })), sandwich)] {
            for constant in [found.dx, found.dy, found.d1 / 0.3, found.d1 + 2.0 * found.dxy] {
                assert!((constant / rigidity - 1.0).abs() < 1e-12);
            }
        }
    }
}
