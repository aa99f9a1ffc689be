//! How the section of a stiffener, girder or floor moves: a web and a flange that are thin plates.
//!
//! Over the web's depth, `s` runs from 0 at the mid-surface of its own skin to 1 at the flange's mid-plane, the free
//! edge, or the other skin. Across the flange, `r` runs from the web, to port or forward.

use crate::geometry::{Material, PanelGeometry, Section, Stiffener};
use crate::models::MemberShape::{self, *};
use crate::models::{Displacement, Skin, Sum};
use crate::quadrature::{Rule, gauss};

/// A longitudinal's web that is more slender than this can buckle between its edges, and gets a shape for that.
const SLENDER_WEB: f64 = 45.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Member {
    /// The skin on which it stands.
    pub skin: Skin,
    pub axis: usize,
    pub section: Section,
    pub material: Material,
    pub joins_skins: bool,
    /// The height of s = 0.
    pub foot: f64,
    /// The height of s = 1 less that of s = 0. It is negative under the inner bottom.
    pub rise: f64,
    /// The range of s that the web's own metal fills.
    pub web: [f64; 2],
    /// The plating's curvature.
    curvature: f64,
}

/// The web's displacements at one level, or their derivatives with respect to height.
pub struct WebMotion {
    pub axial: Sum,
    /// Normal to the skins, inward.
    pub vertical: Sum,
    /// To port, or forward.
    pub lateral: Sum,
}

/// A point of a rule that integrates over the section.
pub struct Fibre {
    pub height: f64,
    pub offset: f64,
    pub area: f64,
    pub axial: Sum,
    pub vertical: Sum,
    pub lateral: Sum,
}

/// A derivative of the polynomial with these coefficients, from the constant up.
fn polynomial(coefficients: &[f64], s: f64, order: usize) -> f64 {
    let term = |(power, c): (usize, &f64)| {
        c * (power + 1 - order..=power).product::<usize>() as f64 * s.powi((power - order) as i32)
    };
    coefficients.iter().enumerate().skip(order).map(term).sum()
}

/// Polynomials of degree 2 and 3 that vanish at both edges of the web.
const BUBBLES: [&[f64]; 2] = [&[0.0, 4.0, -4.0], &[0.0, 4.0, -12.0, 8.0]];
/// Polynomials of degree 4, 5 and 6 whose slopes vanish there too.
const FLAT_BUBBLES: [&[f64]; 3] = [
    &[0.0, 0.0, 16.0, -32.0, 16.0],
    &[0.0, 0.0, 16.0, -64.0, 80.0, -32.0],
    &[0.0, 0.0, 16.0, -96.0, 208.0, -192.0, 64.0],
];
/// Hermite's cubics: for the value and the slope at s = 0, and for those at s = 1.
const CUBICS: [&[f64]; 4] =
    [&[1.0, 0.0, -3.0, 2.0], &[0.0, 1.0, -2.0, 1.0], &[0.0, 0.0, 3.0, -2.0], &[0.0, 0.0, -1.0, 1.0]];

impl Member {
    /// None for a stiffener with no section.
    pub fn new(geometry: &PanelGeometry, skin: Skin, axis: usize, stiffener: &Stiffener) -> Option<Self> {
        let Stiffener { material, joins_skins, .. } = *stiffener;
        let (section, inner) = (stiffener.section?, geometry.inner_bottom.as_ref());
        let (foot, plating) = match inner {
            Some(inner) if skin == Skin::Inner => (inner.height, inner.thickness),
            _ => (0.0, geometry.thickness_under(axis, stiffener)),
        };
        let (depth, top) = match inner {
            Some(inner) if joins_skins => (inner.height, (inner.height - inner.thickness / 2.0).max(plating / 2.0)),
            _ => (section.depth(plating), plating / 2.0 + section.web_height),
        };
        let (rise, web) = (if skin == Skin::Inner { -depth } else { depth }, [plating / 2.0 / depth, top / depth]);
        Some(Self { skin, axis, section, material, joins_skins, foot, rise, web, curvature: geometry.curvature() })
    }

    pub fn depth(&self) -> f64 {
        self.rise.abs()
    }

    pub fn height(&self, s: f64) -> f64 {
        self.foot + s * self.rise
    }

    /// The s of a height.
    pub fn level(&self, height: f64) -> f64 {
        (height - self.foot) / self.rise
    }

    /// The curvature of its axis, which only a frame has.
    pub fn bend(&self) -> f64 {
        if self.axis == 1 { self.curvature } else { 0.0 }
    }

    /// The length of a fibre at this height, per unit length of the plating.
    pub fn metric(&self, height: f64) -> f64 {
        1.0 - self.bend() * height
    }

    /// Whether this shape is among its unknowns. The top of a web that joins the skins moves with the inner one.
    pub fn has(&self, shape: MemberShape) -> bool {
        let is_slender = self.axis == 0 && self.depth() > SLENDER_WEB * self.section.web_thickness;
        match shape {
            Rotation | Sway | Twist | Extension(1) => !self.joins_skins,
            Warping(_) | Extension(_) => true,
            Bulge(degree) => self.joins_skins || (is_slender && degree == 4),
            FlangeShear => !self.joins_skins && self.section.flange_offset != 0.0,
            ShearLag => !self.joins_skins && self.section.has_flange(),
        }
    }

    pub const SHAPES: [MemberShape; 12] = [
        Rotation,
        Warping(2),
        Warping(3),
        Extension(1),
        Extension(2),
        Sway,
        Twist,
        Bulge(4),
        Bulge(5),
        Bulge(6),
        FlangeShear,
        ShearLag,
    ];

    /// The amplitude of a shape, which is zero if it has no such shape.
    pub fn amplitude(&self, shape: MemberShape) -> Sum {
        if self.has(shape) { Sum::of(Displacement::Member(self.skin, self.axis, shape)) } else { Sum::default() }
    }

    /// A skin's displacements on the member's line, and the skin's slope across that line.
    fn skin_motion(&self, skin: Skin, height: f64) -> (WebMotion, Sum) {
        let [axial, lateral] = [self.axis, 1 - self.axis].map(|axis| Sum::of(Displacement::InPlane(skin, axis)));
        let (vertical, across) = (Sum::of(Displacement::Deflection(skin)), self.curvature - self.bend());
        let slope = (vertical.d(1 - self.axis) + &lateral * across) * (1.0 - across * height).recip();
        (WebMotion { axial, vertical, lateral }, slope)
    }

    /// The displacements at `s`, or their derivative of this order with respect to height.
    pub fn web_motion(&self, s: f64, order: usize) -> WebMotion {
        let (foot, foot_slope) = self.skin_motion(self.skin, self.foot);
        let (top, top_slope) = if self.joins_skins {
            self.skin_motion(Skin::Inner, self.height(1.0))
        } else {
            let axial = foot.axial.clone() - self.amplitude(Rotation) * self.rise;
            let vertical = foot.vertical.clone() + self.amplitude(Extension(1));
            (WebMotion { axial, vertical, lateral: self.amplitude(Sway) }, self.amplitude(Twist))
        };
        let at = |coefficients: &[f64]| polynomial(coefficients, s, order) / self.rise.powi(order as i32);
        let straight = |foot: Sum, top: Sum| foot * at(&[1.0, -1.0]) + top * at(&[0.0, 1.0]);
        let edges = [foot.lateral, foot_slope * -self.rise, top.lateral, top_slope * -self.rise];
        let cubic: Sum = edges.into_iter().zip(CUBICS).map(|(edge, shape)| edge * at(shape)).sum();
        WebMotion {
            axial: straight(foot.axial, top.axial)
                + (2..4).map(|k| self.amplitude(Warping(k)) * at(BUBBLES[k - 2])).sum(),
            vertical: straight(foot.vertical, top.vertical) + self.amplitude(Extension(2)) * at(BUBBLES[0]),
            lateral: cubic + (4..7).map(|k| self.amplitude(Bulge(k)) * at(FLAT_BUBBLES[k - 4])).sum(),
        }
    }

    pub fn web_fibre(&self, s: f64, weight: f64) -> Fibre {
        let WebMotion { axial, vertical, lateral } = self.web_motion(s, 0);
        let area = weight * self.depth() * self.section.web_thickness;
        Fibre { height: self.height(s), offset: 0.0, area, axial, vertical, lateral }
    }

    /// The engineering shear strain in the web's plane.
    pub fn web_shear(&self, s: f64) -> Sum {
        let WebMotion { axial, vertical, .. } = self.web_motion(s, 0);
        self.web_motion(s, 1).axial
            + (vertical.d(self.axis) + axial * self.bend()) * self.metric(self.height(s)).recip()
    }

    /// The values of r at the flange's two edges.
    fn flange_edges(&self) -> [f64; 2] {
        [-0.5, 0.5].map(|side| self.section.flange_offset + side * self.section.flange_width)
    }

    /// A rule over r. It is empty for a flat bar.
    pub fn flange_rule(&self) -> Rule {
        let [low, high] = self.flange_edges();
        [(low, 0.0), (0.0, high)]
            .into_iter()
            .filter(|side| side.0 < side.1)
            .flat_map(|(from, to)| gauss(3, from, to))
            .collect()
    }

    /// A fibre of the flange, and the engineering shear strain in the flange's plane there.
    pub fn flange_fibre(&self, r: f64, weight: f64) -> (Fibre, Sum) {
        let (WebMotion { axial, vertical, lateral }, height) = (self.web_motion(1.0, 0), self.height(1.0));
        let reach = self.flange_edges()[1].max(f64::MIN_POSITIVE);
        let (share, lag) = (r.abs() / reach, self.amplitude(ShearLag));
        let turn = self.amplitude(FlangeShear) - lateral.d(self.axis) * self.metric(height).recip();
        let axial = axial + turn * r + &lag * (share * (2.0 - share));
        let shear = self.amplitude(FlangeShear) + lag * (2.0 * (1.0 - share) / reach).copysign(r);
        let vertical = vertical - self.web_motion(1.0, 1).lateral * r;
        (Fibre { height, offset: r, area: weight * self.section.flange_thickness, axial, vertical, lateral }, shear)
    }

    /// A rule over the metal of the web and the flange.
    pub fn fibres(&self) -> Vec<Fibre> {
        let web = gauss(4, self.web[0], self.web[1]).into_iter().map(|(s, weight)| self.web_fibre(s, weight));
        web.chain(self.flange_rule().into_iter().map(|(r, weight)| self.flange_fibre(r, weight).0)).collect()
    }

    pub fn axial_strain(&self, fibre: &Fibre) -> Sum {
        (fibre.axial.d(self.axis) - &fibre.vertical * self.bend()) * self.metric(fibre.height).recip()
    }

    /// How the axial strain of the section as a whole grows with height.
    pub fn strain_gradient(&self) -> Sum {
        let [foot, top] = [0.0, 1.0].map(|s| self.axial_strain(&self.web_fibre(s, 0.0)));
        (top - foot) * self.rise.recip()
    }
}
