//! The parts of a panel on which stress is read, and where their points lie.

use super::{Design, Method};
use crate::control::{Error, Result};
use crate::geometry::{PanelGeometry, UniformPanel};
use crate::models::Skin;
use crate::models::coupled::{ModelSize, Structure, typical_size};
use crate::quadrature::even;
use crate::stress::Face;
use std::sync::Arc;

/// In short sides of a field: the reach of a singular point, and the spacing along a field.
pub const SINGULAR_REACH: f64 = 0.125;
const SPACING: f64 = 0.1;
const MAX_INTERVALS: usize = 200;
/// Across a field between stiffeners, stress peaks at the edges and deflection near the middle.
const HALF_ACROSS: [f64; 6] = [0.0, SINGULAR_REACH, 0.25, 0.33, 0.39, 0.445];
/// It keeps fields that differ only by round-off alike.
const MARGIN: f64 = 1e-6;

/// How a panel is modelled.
#[derive(Clone)]
pub enum Idealisation {
    /// Skins and members, as they are built.
    Discrete(Arc<Structure>),
    /// An orthotropic plate, and a clamped plate for each field.
    Smeared(Box<UniformPanel>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Skin(Skin),
    /// Of the members along an axis.
    Flanges(usize),
    Webs(usize),
}

/// Along one axis, a stretch of a part in which stress is smooth. Across a member it is the member's line alone.
#[derive(Clone)]
pub struct Segment {
    /// The field that it lies in, and that field's edges.
    pub bay: usize,
    pub field: [f64; 2],
    pub ends: [f64; 2],
    pub points: Vec<f64>,
    /// Where its first point stands in the part's grid.
    pub first: usize,
}

pub struct Layout {
    pub geometry: PanelGeometry,
    pub idealisation: Idealisation,
    grid: Option<[usize; 2]>,
}

impl Part {
    pub fn faces(self) -> Vec<Face> {
        match self {
            Self::Skin(Skin::Outer) => vec![Face::Outer, Face::Inner],
            Self::Skin(Skin::Inner) => vec![Face::InnerBottom],
            Self::Flanges(_) => vec![Face::Flange],
            Self::Webs(_) => vec![Face::Web],
        }
    }
}

fn idealisation(geometry: &PanelGeometry, method: Method) -> Result<Idealisation> {
    let smeared = |subject: &str, remedy: &str| {
        let refusal = |feature| Error::Input(format!("{subject} cannot describe {feature}; {remedy}"));
        geometry.uniform().map(|panel| Idealisation::Smeared(Box::new(panel))).map_err(refusal)
    };
    let Method::Coupled { resolution } = method else {
        return smeared("the dtmb1706 model", "use analysis.model = \"coupled\"");
    };
    if geometry.rigidities.is_some() {
        return smeared(
            "an orthotropic plate with given rigidities",
            "give the stiffeners' profiles in place of rigidities",
        );
    }
    let has_sections = geometry.stiffeners.iter().flatten().all(|stiffener| stiffener.section.is_some());
    let has_core = |inner: &crate::geometry::InnerBottom| {
        let is_stiffened = geometry.is_divided() || !inner.longitudinals.is_empty();
        !geometry.has_joined_skins() && (!is_stiffened || geometry.uniform().is_ok())
    };
    if !has_sections || geometry.inner_bottom.as_ref().is_some_and(has_core) {
        let remedy =
            "give every stiffener a profile, and the girders or floors as flat bars as high as the inner bottom";
        return smeared("a double bottom whose webs are not given", remedy);
    }
    let structure = Structure::new(geometry);
    match (ModelSize::new(&structure, resolution), geometry.uniform()) {
        // A double bottom that is too large for its webs to be modelled is still an orthotropic plate.
        (Err(_), Ok(uniform)) if geometry.inner_bottom.is_some() => Ok(Idealisation::Smeared(Box::new(uniform))),
        (size, _) => size.map(|_| Idealisation::Discrete(Arc::new(structure))),
    }
}

impl Layout {
    pub fn new(design: &Design) -> Result<Self> {
        let idealisation = idealisation(&design.geometry, design.method)?;
        Ok(Self { geometry: design.geometry.clone(), idealisation, grid: design.grid })
    }

    pub fn structure(&self) -> Option<&Structure> {
        match &self.idealisation {
            Idealisation::Discrete(structure) => Some(structure),
            Idealisation::Smeared(_) => None,
        }
    }

    /// The lines of the members along an axis, on either skin.
    fn member_lines(&self, axis: usize) -> Vec<f64> {
        let hanging = self.geometry.inner_bottom.iter().filter(|_| axis == 0).flat_map(|inner| &inner.longitudinals);
        let all = self.geometry.stiffeners[axis].iter().chain(hanging).filter(|stiffener| stiffener.section.is_some());
        let mut lines: Vec<f64> = all.map(|stiffener| stiffener.position).collect();
        lines.sort_by(f64::total_cmp);
        lines.dedup_by(|next, kept| *next - *kept < MARGIN);
        lines
    }

    pub fn parts(&self) -> Vec<Part> {
        let axes = || (0..2).filter(|&axis| !self.member_lines(axis).is_empty());
        let inner = self.geometry.inner_bottom.as_ref().map(|_| Part::Skin(Skin::Inner));
        let webs = axes().filter(|_| self.structure().is_some()).map(Part::Webs);
        [Part::Skin(Skin::Outer)].into_iter().chain(axes().map(Part::Flanges)).chain(inner).chain(webs).collect()
    }

    /// The edges of a skin's fields along an axis.
    pub fn lines(&self, skin: Skin, axis: usize) -> Vec<f64> {
        self.structure().map_or_else(|| self.geometry.lines(axis), |structure| structure.lines(skin, axis))
    }

    /// The points along a field of this size, whose size along the other axis is `other`, as shares of its size.
    fn shares(&self, axis: usize, size: f64, other: f64) -> Vec<f64> {
        if let Some(grid) = self.grid {
            return even(0.0, 1.0, grid[axis] - 1);
        }
        let aspect = size / size.min(other);
        let intervals = |length: f64| (2 * (length / SPACING / 2.0 - MARGIN).ceil() as usize).min(MAX_INTERVALS);
        if !self.geometry.is_divided() {
            return even(0.0, 1.0, intervals(2.0 * aspect.powf(0.75)));
        }
        if other > (1.5 + MARGIN) * size {
            return HALF_ACROSS
                .into_iter()
                .chain([0.5])
                .chain(HALF_ACROSS.iter().rev().map(|share| 1.0 - share))
                .collect();
        }
        // The greatest stress often lies just where a singular point's reach ends.
        let reach = SINGULAR_REACH / aspect;
        let middle = even(reach, 1.0 - reach, intervals(aspect - 2.0 * SINGULAR_REACH).max(12));
        [0.0].into_iter().chain(middle).chain([1.0]).collect()
    }

    pub fn segments(&self, part: Part, axis: usize) -> Vec<Segment> {
        let skin = match part {
            Part::Flanges(along) | Part::Webs(along) if along != axis => {
                let line = |(k, at): (usize, f64)| Segment {
                    bay: k,
                    field: [at; 2],
                    ends: [at; 2],
                    points: vec![at],
                    first: k,
                };
                return self.member_lines(along).into_iter().enumerate().map(line).collect();
            }
            Part::Skin(skin) => skin,
            _ => Skin::Outer,
        };
        let strips = self.structure().map_or(&[][..], |structure| &structure.strips);
        let seams: Vec<f64> =
            strips.iter().filter(|strip| axis == 1 && part == Part::Skin(strip.skin)).map(|strip| strip.y[0]).collect();
        let (other, mut segments) = (typical_size(&self.lines(skin, 1 - axis)), Vec::<Segment>::new());
        for (bay, lines) in self.lines(skin, axis).windows(2).enumerate() {
            let field @ [from, to] = [lines[0], lines[1]];
            let points: Vec<f64> =
                self.shares(axis, to - from, other).iter().map(|s| (1.0 - s) * from + s * to).collect();
            let cuts: Vec<f64> =
                [from].into_iter().chain(seams.iter().copied().filter(|&y| from < y && y < to)).chain([to]).collect();
            for ends in cuts.windows(2) {
                let gap = MARGIN * (to - from);
                let inside = points.iter().copied().filter(|&at| ends[0] + gap < at && at < ends[1] - gap);
                let first = segments.last().map_or(0, |last| last.first + last.points.len() - 1);
                let points = [ends[0]].into_iter().chain(inside).chain([ends[1]]).collect();
                segments.push(Segment { bay, field, ends: [ends[0], ends[1]], points, first });
            }
        }
        segments
    }

    pub fn envelope_rows(&self) -> usize {
        let points =
            |part: Part, axis: usize| self.segments(part, axis).last().map_or(0, |last| last.first + last.points.len());
        self.parts().into_iter().map(|part| part.faces().len() * points(part, 0) * points(part, 1)).sum()
    }

    /// The height above the panel's edges of a fibre at `height` above the plating, where it is lowest over `y`.
    ///
    /// The chord of a curved panel is taken as level.
    pub fn elevation(&self, [from, to]: [f64; 2], height: f64) -> f64 {
        let Some(radius) = self.geometry.radius else { return height };
        let half = self.geometry.size[1] / 2.0;
        let at = |y: f64| {
            let (edge, here) = (half / radius, (y - half) / radius);
            height * here.cos() - 2.0 * radius * ((edge + here) / 2.0).sin() * ((edge - here) / 2.0).sin()
        };
        at(from).min(at(to)).min(at(half.clamp(from, to)))
    }
}
