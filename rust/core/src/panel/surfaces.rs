//! How the strains of the skins, and of a smeared panel's flanges, follow from the plates' fields.

use super::layout::{Idealisation, Part, SINGULAR_REACH, Segment};
use super::{Method, Panel};
use crate::geometry::UniformPanel;
use crate::models::coupled::{Structure, typical_size};
use crate::models::{Displacement, Skin, Sum};
use crate::stress::{Grid, Layer, Patch, RowCache, Strain, Surface, Term};
use std::collections::BTreeMap;

/// The terms of each field that give some strains.
pub(super) fn terms_by_field(strains: impl IntoIterator<Item = (Strain, Sum)>) -> BTreeMap<Displacement, Vec<Term>> {
    let mut terms: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (strain, sum) in strains {
        sum.0.into_iter().for_each(|((field, orders), factor)| {
            terms.entry(field).or_default().push(Term { orders, strain, factor })
        });
    }
    terms
}

/// The strains of a fibre at these heights above the neutral axes along x and y (DTMB 1706, appendix C).
fn bending([x, y]: [f64; 2], strain: fn(usize) -> Strain) -> [(Strain, Sum); 3] {
    let w = Sum::of(Displacement::DEFLECTION);
    [(strain(0), w.d(0).d(0) * -x), (strain(1), w.d(1).d(1) * -y), (strain(2), w.d(0).d(1) * (-x - y))]
}

fn middle(segment: &Segment) -> f64 {
    (segment.ends[0] + segment.ends[1]) / 2.0
}

impl Panel {
    /// A patch of the plating's metal in plane stress, at this height, whose strains come from the whole panel's plate.
    pub(super) fn patch(
        &self,
        at: [&Segment; 2],
        height: f64,
        strains: impl IntoIterator<Item = (Strain, Sum)>,
        cache: &RowCache,
    ) -> Patch {
        let layer = |(field, terms)| Layer::new(0, self.block(field), self.grid(at), terms, cache);
        let material = &self.design.geometry.material;
        Patch {
            points: at.map(|segment| segment.points.clone()),
            first: at.map(|segment| segment.first),
            layers: terms_by_field(strains).into_iter().map(layer).collect(),
            youngs_modulus: material.youngs_modulus,
            poisson: material.poisson,
            height: Some(self.layout.elevation(at[1].ends, height)),
            modular_ratio: 1.0,
            singular: (vec![], 0.0),
        }
    }

    /// The cell toward the segments' middle gives the value on a break. That point is moved a little toward the panel's
    /// middle, so that mirrored patches choose mirrored cells even on a break in their own middle.
    pub(super) fn grid<'a>(&self, at: [&'a Segment; 2]) -> Grid<'a> {
        let toward =
            [0, 1].map(|axis| middle(at[axis]) + 1e-9 * (self.design.geometry.size[axis] / 2.0 - middle(at[axis])));
        Grid { points: at.map(|segment| &segment.points[..]), toward, smoothing: None }
    }

    pub(super) fn block(&self, field: Displacement) -> &crate::models::Block {
        self.whole.block(field).expect("strains name only the model's fields")
    }

    /// The corners of a field at which a stiffener ends or crosses another, and how far their effect reaches.
    fn singular_points(&self, skin: Skin, at: [&Segment; 2]) -> (Vec<[f64; 2]>, f64) {
        let size = self.design.geometry.size;
        let corners = at[0].field.into_iter().flat_map(|x| at[1].field.map(|y| [x, y]));
        let on_a_member = |corner: &[f64; 2]| (0..2).any(|axis| 0.0 < corner[axis] && corner[axis] < size[axis]);
        let side =
            |axis: usize| (at[axis].field[1] - at[axis].field[0]).min(typical_size(&self.layout.lines(skin, axis)));
        (corners.filter(on_a_member).collect(), SINGULAR_REACH * side(0).min(side(1)))
    }

    /// `side` is 1 for a patch whose inner face is the skin's upper one, and -1 for the reverse.
    pub(super) fn skin_patch(
        &self,
        structure: &Structure,
        skin: Skin,
        at: [&Segment; 2],
        side: f64,
        cache: &RowCache,
    ) -> Patch {
        let strip = structure.strips.iter().find(|strip| strip.skin == skin && middle(at[1]) <= strip.y[1]);
        let half = side * strip.expect("the strips cover a skin's breadth").thickness / 2.0;
        let [stretching, curvatures] = structure.skin_strains(skin);
        let strains = (stretching.into_iter().enumerate().map(|(k, strain)| (Strain::Middle(k), strain)))
            .chain(curvatures.into_iter().enumerate().map(|(k, curvature)| (Strain::Tertiary(k), curvature * -half)))
            .chain([(Strain::Deflection, Sum::of(Displacement::Deflection(skin)))]);
        let height = if skin == Skin::Outer { 0.0 } else { structure.height(skin) + half };
        Patch { singular: self.singular_points(skin, at), ..self.patch(at, height, strains, cache) }
    }

    fn smeared_patch(&self, panel: &UniformPanel, part: Part, at: [&Segment; 2], cache: &RowCache) -> Patch {
        let height = match part {
            Part::Skin(Skin::Inner) => panel.inner_bottom.map(|skin| skin.height + skin.thickness / 2.0),
            Part::Flanges(axis) => panel.stiffeners[axis].section.map(|section| section.top(panel.thickness)),
            _ => None,
        };
        let (height, face) = (height.unwrap_or(0.0), [panel.thickness / 2.0; 2]);
        let deflection = (Strain::Deflection, Sum::of(Displacement::DEFLECTION));
        let mut strains = bending(panel.orthotropic().neutral_axis.map(|axis| height - axis), Strain::Middle).to_vec();
        if let Part::Flanges(axis) = part {
            let patch = self.patch(at, height, [deflection, strains.swap_remove(axis)], cache);
            return Patch { poisson: 0.0, height: patch.height.filter(|_| axis == 0), ..patch };
        }
        if part == Part::Skin(Skin::Outer) {
            let by_levels = matches!(self.design.method, Method::Dtmb1706 { .. });
            let is_secondary = by_levels && (panel.is_divided() || panel.is_smeared());
            strains.extend(bending(face, if is_secondary { Strain::Secondary } else { Strain::Tertiary }));
        }
        let mut patch = self.patch(at, height, [deflection.clone()].into_iter().chain(strains), cache);
        if let Some(field) = self.field.as_ref().filter(|_| part == Part::Skin(Skin::Outer)) {
            let [xs, ys] = at.map(|segment| segment.points.iter().map(|p| p - segment.field[0]).collect::<Vec<_>>());
            let terms =
                terms_by_field(bending(face, Strain::Tertiary).into_iter().chain([deflection])).into_values().flatten();
            let (place, toward) =
                (1 + at[0].bay * panel.bays(1) + at[1].bay, panel.field_size().map(|side| side / 2.0));
            let grid = Grid { points: [&xs, &ys], toward, smoothing: None };
            patch.layers.push(Layer::new(place, field.deflection(), grid, terms.collect(), cache));
        }
        patch
    }

    /// The patches of a part over these points. Where they overlap, the envelope holds the greatest stress.
    ///
    /// With `as_gauge`, there is only what a strain gauge reads: the inner bottom's upper face, or a web's mid-depth.
    pub(super) fn patches(&self, part: Part, at: [&Segment; 2], as_gauge: bool, cache: &RowCache) -> Vec<Patch> {
        match (&self.layout.idealisation, part) {
            (Idealisation::Smeared(panel), _) => vec![self.smeared_patch(panel, part, at, cache)],
            (Idealisation::Discrete(structure), Part::Skin(skin)) => {
                let sides = if skin == Skin::Inner && !as_gauge { &[1.0, -1.0][..] } else { &[1.0] };
                sides.iter().map(|&side| self.skin_patch(structure, skin, at, side, cache)).collect()
            }
            (Idealisation::Discrete(structure), Part::Flanges(axis) | Part::Webs(axis)) => {
                self.member_patches(structure, part, axis, at, as_gauge, cache)
            }
        }
    }

    /// Along a `mirrored` axis, the patches beyond the middle are left out.
    pub(super) fn surfaces(&self, mirrored: [bool; 2]) -> Vec<Surface> {
        let cache = RowCache::default();
        let surface = |part: Part| {
            let segments = [0, 1].map(|axis| self.layout.segments(part, axis));
            let pairs = segments[0].iter().flat_map(|x| segments[1].iter().map(move |y| [x, y]));
            let counts = segments.each_ref().map(|all| all.last().map_or(0, |last| last.first + last.points.len()));
            let pairs =
                pairs.filter(|at| (0..2).all(|axis| !mirrored[axis] || at[axis].first < counts[axis].div_ceil(2)));
            let patches = pairs.flat_map(|at| self.patches(part, at, false, &cache)).collect();
            let mut points: [Vec<f64>; 2] =
                segments.map(|all| all.into_iter().flat_map(|segment| segment.points).collect());
            points.iter_mut().for_each(Vec::dedup);
            let shear_is_odd = [0, 1].map(|axis| part != Part::Webs(1 - axis));
            Surface { faces: part.faces(), points, patches, shear_is_odd }
        };
        self.layout.parts().into_iter().map(surface).collect()
    }
}
