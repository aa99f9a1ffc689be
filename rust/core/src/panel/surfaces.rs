//! How each face's strains follow from the plates' fields.

use super::grid::SINGULAR_REACH;
use super::{Method, Panel, UniformDesign};
use crate::models::Displacement;
use crate::quadrature::even;
use crate::stress::{Face, Layer, Patch, Strain, Surface, Term};

#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Plating,
    /// Of the members along an axis.
    Flanges(usize),
    InnerBottom,
}

fn term(x: usize, y: usize, strain: Strain, factor: f64) -> Term {
    Term { orders: [x, y], strain, factor }
}

fn along(axis: usize, order: usize, strain: Strain, factor: f64) -> Term {
    term(order * (1 - axis), order * axis, strain, factor)
}

/// The strains of a fibre at these heights above the neutral axes along x and y (DTMB 1706, appendix C).
fn curvatures([x, y]: [f64; 2], strain: fn(usize) -> Strain) -> [Term; 3] {
    [term(2, 0, strain(0), -x), term(0, 2, strain(1), -y), term(1, 1, strain(2), -x - y)]
}

impl UniformDesign {
    pub(super) fn parts(&self) -> Vec<Part> {
        let scantlings = &self.scantlings;
        let flanges = (0..2).filter(|&axis| scantlings.stiffeners[axis].section.is_some()).map(Part::Flanges);
        [Part::Plating].into_iter().chain(flanges).chain(scantlings.inner_bottom.map(|_| Part::InnerBottom)).collect()
    }

    /// Known before the panel is solved.
    pub(super) fn envelope_rows(&self) -> usize {
        let points = |part: Part, axis: usize| match self.scantlings.bays(axis) {
            bays if part == Part::Flanges(1 - axis) => bays - 1,
            bays => bays * (self.field_points(axis).len() - 1) + 1,
        };
        self.parts().into_iter().map(|part| part.faces().len() * points(part, 0) * points(part, 1)).sum()
    }
}

impl Panel {
    /// The edges of the fields along an axis.
    pub(super) fn lines(&self, axis: usize) -> Vec<f64> {
        even(0.0, self.design.scantlings.size[axis], self.design.scantlings.bays(axis))
    }

    /// Above the plating's mid-surface.
    fn height(&self, part: Part) -> f64 {
        let scantlings = &self.design.scantlings;
        match part {
            Part::Plating => None,
            Part::Flanges(axis) => scantlings.stiffeners[axis].section.map(|section| section.top(scantlings.thickness)),
            Part::InnerBottom => scantlings.inner_bottom.map(|skin| skin.height + skin.thickness / 2.0),
        }
        .unwrap_or(0.0)
    }

    /// What the fields of the whole panel's plate add to a part's strains.
    fn terms(&self, part: Part) -> Vec<(Displacement, Vec<Term>)> {
        let (scantlings, height) = (&self.design.scantlings, self.height(part));
        let mut bending = vec![term(0, 0, Strain::Deflection, 1.0)];
        let mut others = vec![];
        let lever = scantlings.orthotropic().neutral_axis.map(|axis| height - axis);
        match (part, self.design.has_members()) {
            (Part::Flanges(axis), true) => {
                let strain = |factor| vec![along(axis, 1, Strain::Middle(axis), factor)];
                others.extend([
                    (Displacement::Stretch(axis), strain(1.0)),
                    (Displacement::Rotation(axis), strain(-height)),
                ]);
            }
            (Part::Flanges(axis), false) => bending.push(along(axis, 2, Strain::Middle(axis), -lever[axis])),
            (_, true) => others.extend([0, 1].map(|axis| {
                let strains =
                    vec![along(axis, 1, Strain::Middle(axis), 1.0), along(1 - axis, 1, Strain::Middle(2), 1.0)];
                (Displacement::Stretch(axis), strains)
            })),
            (_, false) => bending.extend(curvatures(lever, Strain::Middle)),
        }
        if part == Part::Plating {
            let by_levels = matches!(self.design.method, Method::Dtmb1706 { .. });
            let secondary = by_levels && (scantlings.is_divided() || scantlings.is_smeared());
            let strain = if secondary { Strain::Secondary } else { Strain::Tertiary };
            bending.extend(curvatures([scantlings.thickness / 2.0; 2], strain));
        }
        [(Displacement::Deflection, bending)].into_iter().chain(others).collect()
    }

    /// The corners of a field at which a stiffener ends or crosses another.
    fn singular_points(&self, bay: [usize; 2]) -> Vec<[f64; 2]> {
        let lines = [self.lines(0), self.lines(1)];
        let corners = [[0, 0], [0, 1], [1, 0], [1, 1]].into_iter().map(|[i, j]| [bay[0] + i, bay[1] + j]);
        let on_a_member = |corner: &[usize; 2]| (0..2).any(|axis| (1..lines[axis].len() - 1).contains(&corner[axis]));
        corners.filter(on_a_member).map(|[i, j]| [lines[0][i], lines[1][j]]).collect()
    }

    /// Some points of a part, within one field.
    pub(super) fn patch(&self, part: Part, bay: [usize; 2], points: [Vec<f64>; 2], first: [usize; 2]) -> Patch {
        let (scantlings, size) = (&self.design.scantlings, self.design.scantlings.field_size());
        let middle = [0, 1].map(|axis| (bay[axis] as f64 + 0.5) * size[axis]);
        let layer =
            |(field, terms)| Some(Layer::new(0, self.whole.block(field)?, [&points[0], &points[1]], middle, terms));
        let mut layers: Vec<Layer> = self.terms(part).into_iter().filter_map(layer).collect();
        if let Some(field) = self.field.as_ref().filter(|_| part == Part::Plating) {
            let [xs, ys] =
                [0, 1].map(|axis| points[axis].iter().map(|p| p - bay[axis] as f64 * size[axis]).collect::<Vec<_>>());
            let mut terms = curvatures([scantlings.thickness / 2.0; 2], Strain::Tertiary).to_vec();
            terms.push(term(0, 0, Strain::Deflection, 1.0));
            let place = 1 + bay[0] * scantlings.bays(1) + bay[1];
            layers.push(Layer::new(place, field.deflection(), [&xs, &ys], size.map(|side| side / 2.0), terms));
        }
        let kinked = part == Part::Plating && self.design.has_members();
        Patch {
            points,
            first,
            layers,
            youngs_modulus: scantlings.material.youngs_modulus,
            poisson: if matches!(part, Part::Flanges(_)) { 0.0 } else { scantlings.material.poisson },
            height: (part != Part::Flanges(1)).then(|| self.height(part)),
            singular: (if kinked { self.singular_points(bay) } else { vec![] }, SINGULAR_REACH * size[0].min(size[1])),
        }
    }

    /// For each sheet of a part along an axis: its field, its points and the index of its first.
    fn strips(&self, part: Part, axis: usize) -> Vec<(usize, Vec<f64>, usize)> {
        let lines = self.lines(axis);
        if part == Part::Flanges(1 - axis) {
            return (0..lines.len() - 2).map(|member| (member, vec![lines[member + 1]], member)).collect();
        }
        let shares = self.design.field_points(axis);
        let points = |ends: &[f64]| shares.iter().map(|s| (1.0 - s) * ends[0] + s * ends[1]).collect();
        lines.windows(2).enumerate().map(|(bay, ends)| (bay, points(ends), bay * (shares.len() - 1))).collect()
    }

    pub(super) fn surfaces(&self) -> Vec<Surface> {
        let surface = |part: Part| {
            let strips = [0, 1].map(|axis| self.strips(part, axis));
            let pairs = strips[0].iter().flat_map(|x| strips[1].iter().map(move |y| (x, y)));
            let patches =
                pairs.map(|(x, y)| self.patch(part, [x.0, y.0], [x.1.clone(), y.1.clone()], [x.2, y.2])).collect();
            let mut points: [Vec<f64>; 2] = strips.map(|strips| strips.into_iter().flat_map(|strip| strip.1).collect());
            points.iter_mut().for_each(Vec::dedup);
            Surface { faces: part.faces(), points, patches }
        };
        self.design.parts().into_iter().map(surface).collect()
    }
}

impl Part {
    pub fn faces(self) -> Vec<Face> {
        match self {
            Self::Plating => vec![Face::Outer, Face::Inner],
            Self::Flanges(_) => vec![Face::Flange],
            Self::InnerBottom => vec![Face::InnerBottom],
        }
    }
}
