//! The geometry of a panel as it is built: plating, stiffener lines, fields and sections.
//!
//! Lengths are net, with corrosion taken off. x runs forward from the aft edge, y runs along the girth from the
//! starboard edge, and heights are measured inward from the plating's mid-surface. An array of two holds the figure
//! along x, then the figure along y.

mod material;
mod section;
mod uniform;

pub use material::Material;
pub use section::{Rectangle, Section};
pub use uniform::{Rigidities, Skin, Stiffeners, UniformPanel};

/// Positions that differ by less than this share of the panel's size are the same.
pub const SAME_POSITION: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stiffener {
    /// The y of a longitudinal, or the x of a frame.
    pub position: f64,
    /// None for a line that only bounds the fields of a panel which is known as an orthotropic plate.
    pub section: Option<Section>,
    pub material: Material,
    /// It is a girder or a floor: its web runs from the plating's mid-surface to the inner bottom's.
    pub joins_skins: bool,
}

/// A strip of plating that runs the panel's whole length. The mid-surfaces of all strakes are in line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Strake {
    pub breadth: f64,
    pub thickness: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct InnerBottom {
    /// The distance between the mid-surfaces of the two skins.
    pub height: f64,
    pub thickness: f64,
    /// They hang from the inner bottom toward the plating, in ascending order of position.
    pub longitudinals: Vec<Stiffener>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct PanelGeometry {
    /// The length, and the breadth along the girth.
    pub size: [f64; 2],
    /// The radius of the curvature across the panel. It is positive where the plating bulges into the water.
    pub radius: Option<f64>,
    /// The metal of the plating and of the inner bottom.
    pub material: Material,
    /// From starboard to port. There is at least one.
    pub strakes: Vec<Strake>,
    /// The longitudinals, then the frames, each in ascending order of position.
    pub stiffeners: [Vec<Stiffener>; 2],
    pub inner_bottom: Option<InnerBottom>,
    /// Constants that are given in place of the stiffeners' sections.
    pub rigidities: Option<Rigidities>,
    /// D / (k L) at each end of each axis: 0 is clamped, and None is simply supported.
    pub compliances: [[Option<f64>; 2]; 2],
}

impl PanelGeometry {
    /// The edges of the fields along an axis: the panel's own edges, and the stiffeners that cross the axis.
    pub fn lines(&self, axis: usize) -> Vec<f64> {
        let inner = self.stiffeners[1 - axis].iter().map(|stiffener| stiffener.position);
        [0.0].into_iter().chain(inner).chain([self.size[axis]]).collect()
    }

    /// The number of fields along an axis.
    pub fn bays(&self, axis: usize) -> usize {
        self.stiffeners[1 - axis].len() + 1
    }

    pub fn is_divided(&self) -> bool {
        self.bays(0) * self.bays(1) > 1
    }

    /// The y of each butt between two strakes.
    pub fn seams(&self) -> Vec<f64> {
        let ends = self.strakes.iter().scan(0.0, |y, strake| {
            *y += strake.breadth;
            Some(*y)
        });
        ends.take(self.strakes.len() - 1).collect()
    }

    /// The plating's thickness at `y`. On a seam it is the mean of the two strakes.
    pub fn thickness_at(&self, y: f64) -> f64 {
        let (seams, gap) = (self.seams(), SAME_POSITION * self.size[1]);
        let beside = |y: f64| self.strakes[seams.partition_point(|&seam| seam < y)].thickness;
        (beside(y - gap) + beside(y + gap)) / 2.0
    }

    pub fn mean_thickness(&self) -> f64 {
        match self.strakes[..] {
            [only] => only.thickness,
            _ => self.strakes.iter().map(|strake| strake.breadth * strake.thickness).sum::<f64>() / self.size[1],
        }
    }

    /// The thickness of the plating on which a stiffener along `axis` stands. A frame takes the mean.
    pub fn thickness_under(&self, axis: usize, stiffener: &Stiffener) -> f64 {
        if axis == 0 { self.thickness_at(stiffener.position) } else { self.mean_thickness() }
    }

    /// One over the radius, and zero for a flat panel.
    pub fn curvature(&self) -> f64 {
        self.radius.map_or(0.0, f64::recip)
    }

    /// The compliances at the ends of an axis, with infinity for a simply supported edge.
    pub fn compliance(&self, axis: usize) -> [f64; 2] {
        self.compliances[axis].map(|compliance| compliance.unwrap_or(f64::INFINITY))
    }

    /// Whether any girder or floor joins the plating to the inner bottom.
    pub fn has_joined_skins(&self) -> bool {
        self.stiffeners.iter().flatten().any(|stiffener| stiffener.joins_skins)
    }

    /// The same panel as a uniform one, or the name of the first feature that a uniform panel cannot have.
    pub fn uniform(&self) -> Result<UniformPanel, &'static str> {
        let (thickness, elastic) = (self.strakes[0].thickness, |m: &Material| (m.youngs_modulus, m.poisson, m.density));
        let is_even = |axis: usize| {
            let (size, spacing) = (self.size[axis], self.size[axis] / self.bays(axis) as f64);
            self.lines(axis).iter().enumerate().all(|(k, at)| (at - k as f64 * spacing).abs() <= SAME_POSITION * size)
        };
        let is_mixed = |all: &Vec<Stiffener>| all.iter().any(|stiffener| stiffener.section != all[0].section);
        let features = [
            (self.radius.is_some(), "curvature"),
            (self.strakes.iter().any(|strake| strake.thickness != thickness), "strakes of different thickness"),
            (!is_even(0) || !is_even(1), "unevenly spaced stiffeners"),
            (self.stiffeners.iter().any(is_mixed), "stiffeners of different sections"),
            (
                self.stiffeners.iter().flatten().any(|each| elastic(&each.material) != elastic(&self.material)),
                "stiffeners of another metal than the plating",
            ),
            (
                self.inner_bottom.as_ref().is_some_and(|inner| !inner.longitudinals.is_empty()),
                "longitudinals on the inner bottom",
            ),
        ];
        if let Some(&(_, feature)) = features.iter().find(|feature| feature.0) {
            return Err(feature);
        }
        let row = |all: &Vec<Stiffener>| Stiffeners { count: all.len(), section: all.first().and_then(|s| s.section) };
        Ok(UniformPanel {
            size: self.size,
            thickness,
            material: self.material,
            stiffeners: self.stiffeners.each_ref().map(row),
            inner_bottom: self.inner_bottom.as_ref().map(|i| Skin { height: i.height, thickness: i.thickness }),
            rigidities: self.rigidities,
            compliances: self.compliances,
        })
    }

    /// A flat, clamped plate with no stiffeners.
    pub fn plate(size: [f64; 2], thickness: f64, material: Material) -> Self {
        Self {
            size,
            radius: None,
            material,
            strakes: vec![Strake { breadth: size[1], thickness }],
            stiffeners: Default::default(),
            inner_bottom: None,
            rigidities: None,
            compliances: [[Some(0.0); 2]; 2],
        }
    }

    /// The same panel with stiffeners of one section and of its own metal along `axis`, at these positions.
    pub fn with_stiffeners(mut self, axis: usize, positions: &[f64], section: Section) -> Self {
        let stiffener =
            |&position| Stiffener { position, section: Some(section), material: self.material, joins_skins: false };
        self.stiffeners[axis] = positions.iter().map(stiffener).collect();
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BAR: Section = Section {
        web_height: 0.16,
        web_thickness: 0.012,
        flange_width: 0.0,
        flange_thickness: 0.0,
        flange_offset: 0.0,
    };

    fn plate() -> PanelGeometry {
        PanelGeometry::plate([2.4, 2.1], 0.014, Material::elastic(206e9, 0.3, 7850.0))
    }

    #[test]
    fn only_an_even_panel_is_uniform() {
        let even = plate().with_stiffeners(0, &[0.7, 1.4], BAR);
        assert_eq!(even.uniform().map(|panel| panel.stiffeners[0].count).ok(), Some(2));
        assert_eq!(even.lines(1), [0.0, 0.7, 1.4, 2.1]);
        assert_eq!(plate().with_stiffeners(0, &[0.7, 1.5], BAR).uniform().err(), Some("unevenly spaced stiffeners"));
        assert_eq!(PanelGeometry { radius: Some(5.0), ..even }.uniform().err(), Some("curvature"));
    }

    #[test]
    fn a_seam_has_the_mean_of_its_strakes() {
        let strakes = vec![Strake { breadth: 0.7, thickness: 0.02 }, Strake { breadth: 1.4, thickness: 0.01 }];
        let panel = PanelGeometry { strakes, ..plate() };
        assert_eq!([0.0, 0.7, 2.1].map(|y| panel.thickness_at(y)), [0.02, 0.015, 0.01]);
    }
}
