//! The stiffeners of a panel as thin plates: their extent, strength and slenderness.

use crate::geometry::{Material, PanelGeometry, Section, Stiffener};
use std::f64::consts::PI;

/// The slenderness √(yield stress / buckling stress) at which an imperfection begins, and at which it has its full size.
const STOCKY: f64 = 0.7;
const SLENDER: f64 = 0.9;

#[derive(Clone, Copy, PartialEq)]
pub enum Support {
    Plating,
    InnerBottom,
    BothSkins,
}

#[derive(Clone, Copy)]
pub struct Member {
    /// It is 0 for a member along x, and 1 for one along y.
    pub axis: usize,
    pub position: f64,
    pub section: Section,
    pub material: Material,
    pub support: Support,
    /// The web runs between these heights, from one mid-surface to another or to its free edge.
    pub heights: [f64; 2],
    /// The breadth and the thickness of the skin that it carries.
    pub strip: [f64; 2],
}

impl Member {
    pub fn depth(&self) -> f64 {
        self.heights[1] - self.heights[0]
    }

    pub fn has_flange(&self) -> bool {
        self.support != Support::BothSkins && self.section.has_flange()
    }

    /// Returns the bending stiffness with its strip of plating. A girder's skins are left out.
    pub fn bending_stiffness(&self) -> f64 {
        let ([breadth, thickness], parts) = (self.strip, self.section.rectangles(self.strip[1]));
        let skin = if self.support == Support::BothSkins { 0.0 } else { breadth * thickness };
        let moment: f64 = parts.iter().map(|part| part.area * part.height).sum();
        let inertia: f64 = parts.iter().map(|part| part.inertia + part.area * part.height * part.height).sum();
        self.material.youngs_modulus * (inertia - moment * moment / (skin + parts[0].area + parts[1].area))
    }

    /// Estimates the uniform pressure at which it begins to yield, in bending or in shear, as a clamped beam.
    pub fn yield_pressure(&self, span: f64) -> f64 {
        let [web, flange] = self.section.rectangles(self.strip[1]).map(|part| part.area);
        let bending = 12.0 * (flange + web / 4.0) * self.depth() / span;
        self.material.yield_stress * bending.min(web) / (self.strip[0] * span)
    }

    /// Returns the share of the full imperfection that it takes, which is zero for a stocky member.
    pub fn imperfection(&self) -> f64 {
        let (Section { web_height: height, web_thickness, flange_width, flange_thickness, .. }, metal) =
            (self.section, self.material);
        let rigidity = metal.rigidity(web_thickness);
        // A long plate in compression, clamped at its foot, with its other edge free or simply supported.
        let coefficient = if self.has_flange() || self.support == Support::BothSkins { 5.42 } else { 1.28 };
        let mut buckling = coefficient * PI * PI * rigidity / (height * height * web_thickness);
        if self.has_flange() {
            // The flange is a column on the elastic foundation that the web gives it as a cantilever.
            let (area, foundation) = (flange_width * flange_thickness, 3.0 * rigidity / height.powi(3));
            let sideways = metal.youngs_modulus * area * flange_width * flange_width / 12.0;
            let torsion = (area * flange_thickness.powi(2) + height * web_thickness.powi(3)) / 3.0;
            let load = 2.0 * (foundation * sideways).sqrt() + metal.shear_modulus() * torsion / (height * height);
            buckling = buckling.min(load / (area + height * web_thickness / 4.0));
        }
        (((metal.yield_stress / buckling).sqrt() - STOCKY) / (SLENDER - STOCKY)).clamp(0.0, 1.0)
    }

    /// Returns the length of one half wave in which the web buckles.
    pub fn half_wave(&self) -> f64 {
        if self.has_flange() || self.support == Support::BothSkins { self.depth() } else { 2.0 * self.depth() }
    }
}

/// Lists the stiffeners of both skins. Each must have a section.
pub fn members(geometry: &PanelGeometry) -> Vec<Member> {
    let inner = geometry.inner_bottom.as_ref();
    let member = |axis: usize, stiffener: &Stiffener, hangs: bool| {
        let (section, position) = (stiffener.section?, stiffener.position);
        let (support, thickness) = match inner {
            Some(inner) if hangs => (Support::InnerBottom, inner.thickness),
            Some(_) if stiffener.joins_skins => (Support::BothSkins, geometry.thickness_under(axis, stiffener)),
            _ => (Support::Plating, geometry.thickness_under(axis, stiffener)),
        };
        let top = inner.map_or(0.0, |inner| inner.height);
        let heights = match support {
            Support::Plating => [0.0, section.depth(thickness)],
            Support::InnerBottom => [top - section.depth(thickness), top],
            Support::BothSkins => [0.0, top],
        };
        let lines = geometry.lines(1 - axis);
        let before = lines.iter().rfind(|&&line| line < position)?;
        let after = lines.iter().find(|&&line| line > position)?;
        let strip = [(after - before) / 2.0, thickness];
        Some(Member { axis, position, section, material: stiffener.material, support, heights, strip })
    };
    let outer = (0..2).flat_map(|axis| geometry.stiffeners[axis].iter().map(move |each| (axis, each, false)));
    let hanging = inner.into_iter().flat_map(|inner| inner.longitudinals.iter().map(|each| (0, each, true)));
    outer.chain(hanging).filter_map(|(axis, stiffener, hangs)| member(axis, stiffener, hangs)).collect()
}
