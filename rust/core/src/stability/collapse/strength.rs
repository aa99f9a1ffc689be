//! The bending moments and shear forces that a stiffener's fully plastic section can carry together.

use crate::geometry::Material;
use crate::stability::Line;
use std::f64::consts::FRAC_PI_2;

/// The straight pieces of the yield curve between pure bending and full shear. They lie within 2 % of it, inside.
const PIECES: usize = 4;
/// The share of its plastic moment that is left to a section whose axial stress alone yields it. It keeps the
/// utilisation finite.
const LEAST_SHARE: f64 = 1e-3;

/// A convex polygon: the section holds while `a M + b V` is at most 1 for each facet `[a, b]`.
pub struct Strength {
    pub facets: Vec<[f64; 2]>,
}

/// A part of the section: its lowest and highest point, its area and its yield stress.
type Layer = [f64; 4];

/// The plastic moment with an axial force, about `centroid`, for tension on the side of the last layer.
fn plastic_moment(layers: impl Iterator<Item = Layer> + Clone, force: f64, centroid: f64) -> f64 {
    let mut compression = (layers.clone().map(|layer| layer[2] * layer[3]).sum::<f64>() - force) / 2.0;
    let mut moment = 0.0;
    for [from, to, area, stress] in layers.filter(|layer| layer[2] * layer[3] > 0.0) {
        let share = (compression / (area * stress)).clamp(0.0, 1.0);
        compression -= share * area * stress;
        let turn = from + share * (to - from);
        moment +=
            area * stress * ((1.0 - share) * ((turn + to) / 2.0 - centroid) - share * ((from + turn) / 2.0 - centroid));
    }
    moment
}

impl Strength {
    /// The skins count as areas at their mid-surfaces, since their own bending strength carries the local pressure.
    ///
    /// A beam that is `built_in` at both ends needs hinges of both signs, and so has the mean of their moments.
    /// Any other has the lesser.
    pub fn new(line: &Line, skin: &Material, axial_stress: f64, built_in: bool) -> Self {
        let (section, own) = (&line.section, line.stiffener.material.yield_stress);
        let joins = line.stiffener.joins_skins;
        let (foot, height) = (line.skin / 2.0, if joins { line.depth - line.skin } else { section.web_height });
        let areas = [line.skin * line.spacing, section.web_thickness * height, line.top_area];
        let area: f64 = areas.iter().sum();
        let centroid = (areas[1] * (foot + height / 2.0) + areas[2] * line.depth) / area;
        let moment = |web_share: f64, force: f64| {
            let layers = [
                [0.0, 0.0, areas[0], skin.yield_stress],
                [foot, foot + height, areas[1], web_share * own],
                [line.depth, line.depth, areas[2], if joins { skin.yield_stress } else { own }],
            ];
            let sagging = plastic_moment(layers.into_iter(), force, centroid);
            let hogging = -plastic_moment(layers.into_iter().rev().map(|[a, b, c, d]| [b, a, c, d]), force, centroid);
            if built_in { (sagging + hogging) / 2.0 } else { sagging.min(hogging) }
        };
        let whole_depth = if joins { line.depth } else { section.top(line.skin) + foot };
        let (shear, least) = (own / 3f64.sqrt() * section.web_thickness * whole_depth, LEAST_SHARE * moment(1.0, 0.0));
        // By von Mises' criterion, a web that carries the share sin θ of its shear strength keeps cos θ for bending.
        let corner = |k: usize| {
            let (sine, cosine) = (FRAC_PI_2 * k as f64 / PIECES as f64).sin_cos();
            [moment(cosine, axial_stress * area).max(least * cosine), sine * shear]
        };
        let mut facets = vec![[0.0, shear.recip()], [0.0, -shear.recip()]];
        for ([m0, v0], [m1, v1]) in (0..PIECES).map(|k| (corner(k), corner(k + 1))) {
            let [a, b] = [v1 - v0, m0 - m1].map(|side| side / (m0 * v1 - m1 * v0));
            facets.extend([[a, b], [-a, -b], [a, -b], [-a, b]]);
        }
        Self { facets }
    }
}
