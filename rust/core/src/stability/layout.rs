//! The cells into which a panel is divided, and the points at which its membrane stresses are sampled.

use crate::geometry::{Material, PanelGeometry, Section, Stiffener};
use crate::quadrature::gauss;
use std::f64::consts::PI;

/// The half-wave of a long clamped plate in compression, over its width. No other support gives a shorter one.
const HALF_WAVE: f64 = 0.66;
/// The half-wave of a long outstand that is clamped at its root, over its height.
const OUTSTAND_HALF_WAVE: f64 = 1.6;
/// The shortest half-wave of a cylinder in axial compression, over √(R t).
const SHELL_HALF_WAVE: f64 = 1.73;
/// A web is stocky if its elastic buckling stress is over this multiple of its yield stress. The cells then need
/// not resolve its own buckles, since their effect on the Johnson-Ostenfeld stress is under 4 %.
const STOCKY: f64 = 4.0;
const MAX_WAVES_IN_A_CELL: f64 = 16.0;
const MAX_WAVES_IN_A_BAY: f64 = 160.0;
/// A seam or an inner longitudinal that is nearer to a cell's edge than this share of its field joins that edge.
const MIN_CELL: f64 = 0.01;

/// An interval of one axis, on which the buckling modes are polynomials.
#[derive(Clone, Copy)]
pub struct Cell {
    pub from: f64,
    pub to: f64,
    pub degree: usize,
}

impl Cell {
    pub fn length(&self) -> f64 {
        self.to - self.from
    }

    pub fn middle(&self) -> f64 {
        (self.from + self.to) / 2.0
    }

    pub fn sample_count(&self) -> usize {
        (self.degree * 2 / 3).clamp(4, 16)
    }

    /// The points at which stresses are sampled.
    pub fn samples(&self) -> Vec<f64> {
        gauss(self.sample_count(), self.from, self.to).into_iter().map(|point| point.0).collect()
    }
}

/// A stiffener in its place.
#[derive(Clone)]
pub struct Line {
    pub axis: usize,
    /// It hangs from the inner bottom.
    pub inner: bool,
    /// Its place in the geometry's list of the members along this axis on this skin.
    pub index: usize,
    pub stiffener: Stiffener,
    pub section: Section,
    /// The edge between cells, counted across the stiffener, on which it lies.
    pub node: usize,
    /// The thickness of its own skin.
    pub skin: f64,
    /// The mean width of the fields beside it.
    pub spacing: f64,
    /// From the mid-surface of its own skin to that of its flange or of the other skin.
    pub depth: f64,
    /// The area of its flange, or of the strip of the other skin that it carries.
    pub top_area: f64,
    /// The degree of the web's sideways displacement over its depth.
    pub web_degree: usize,
}

impl Line {
    /// The sign of the direction from its skin to its top, with inward positive.
    pub fn direction(&self) -> f64 {
        if self.inner { -1.0 } else { 1.0 }
    }

    pub fn has_flange(&self) -> bool {
        self.section.has_flange() && !self.stiffener.joins_skins
    }

    pub fn is_flat_bar(&self) -> bool {
        self.top_area == 0.0
    }

    /// The distance from its own skin to the elastic neutral axis.
    pub fn neutral_axis(&self) -> f64 {
        let web = self.section.web_thickness * self.depth;
        (web / 2.0 + self.top_area) * self.depth / (self.skin * self.spacing + web + self.top_area)
    }

    /// The second moment of area about that axis, with the skin.
    pub fn inertia(&self) -> f64 {
        let (web, axis) = (self.section.web_thickness * self.depth, self.neutral_axis());
        (web / 3.0 + self.top_area) * self.depth.powi(2)
            - (self.skin * self.spacing + web + self.top_area) * axis * axis
    }

    /// The stress that a buckling coefficient of 1 gives the web.
    pub fn web_euler_stress(&self) -> f64 {
        euler_stress(&self.stiffener.material, self.section.web_thickness, self.depth)
    }

    fn has_slender_web(&self) -> bool {
        let coefficient = if self.is_flat_bar() { 1.28 } else { 5.5 };
        coefficient * self.web_euler_stress() < STOCKY * self.stiffener.material.yield_stress
    }
}

/// The stress that a buckling coefficient of 1 gives a plate: π² D / (b² t).
pub fn euler_stress(material: &Material, thickness: f64, width: f64) -> f64 {
    PI * PI * material.rigidity(thickness) / (width * width * thickness)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    /// Each point has three rows: the stress along x, the stress along y and the shear. y runs fastest.
    Skin { inner: bool, cell: [usize; 2] },
    /// Each point has four rows: the axial stress at the web's foot and at its top, the mean axial stress in the
    /// flange, and the shear force, which is positive where the deflection's slope exceeds the section's rotation.
    Stiffener { line: usize, cell: usize },
}

/// One cell of a skin or of a stiffener, with its rows in a `StressHistory`.
#[derive(Clone)]
pub struct Patch {
    pub part: Part,
    pub rows: std::ops::Range<usize>,
}

#[derive(Clone)]
pub struct Layout {
    pub geometry: PanelGeometry,
    pub cells: [Vec<Cell>; 2],
    pub lines: Vec<Line>,
    pub patches: Vec<Patch>,
}

fn placed_lines(geometry: &PanelGeometry) -> Option<Vec<Line>> {
    let inner_bottom = geometry.inner_bottom.as_ref();
    let rows = [(0, false, &geometry.stiffeners[0]), (1, false, &geometry.stiffeners[1])];
    let mut lines = vec![];
    for (axis, inner, row) in rows.into_iter().chain(inner_bottom.map(|skin| (0, true, &skin.longitudinals))) {
        let girders = geometry.stiffeners[0].iter().filter(|girder| inner && girder.joins_skins);
        let edges = [0.0, geometry.size[1 - axis]];
        let supports: Vec<f64> = row.iter().chain(girders).map(|member| member.position).chain(edges).collect();
        for (index, &stiffener) in row.iter().enumerate() {
            let (section, at) = (stiffener.section?, stiffener.position);
            let before = supports.iter().copied().filter(|&other| other < at).fold(0.0, f64::max);
            let after = supports.iter().copied().filter(|&other| other > at).fold(edges[1], f64::min);
            let spacing = (after - before) / 2.0;
            let skin = if inner { inner_bottom?.thickness } else { geometry.thickness_under(axis, &stiffener) };
            let (depth, top_area) = match inner_bottom.filter(|_| stiffener.joins_skins) {
                Some(other) => (other.height, other.thickness * spacing),
                None => (section.depth(skin), section.flange_width * section.flange_thickness),
            };
            lines.push(Line {
                axis,
                inner,
                index,
                stiffener,
                section,
                node: 0,
                skin,
                spacing,
                depth,
                top_area,
                web_degree: 0,
            });
        }
    }
    Some(lines)
}

/// The shortest half-wave along an axis that the slenderer plate fields and webs can have.
fn shortest_wave(geometry: &PanelGeometry, lines: &[Line], axis: usize) -> f64 {
    let widths: Vec<f64> = geometry.lines(1 - axis).windows(2).map(|ends| ends[1] - ends[0]).collect();
    let widest = widths.iter().copied().fold(0.0, f64::max);
    let fields = widths.iter().filter(|&&width| width > widest / 2.0).map(|width| HALF_WAVE * width);
    let members = lines.iter().filter(|line| line.axis == axis).map(|line| match line {
        _ if !line.has_slender_web() => HALF_WAVE * line.spacing.max(widest / 2.0),
        _ if line.is_flat_bar() => OUTSTAND_HALF_WAVE * line.depth,
        _ => HALF_WAVE * line.depth,
    });
    let thinnest = geometry.strakes.iter().map(|strake| strake.thickness).fold(f64::INFINITY, f64::min);
    let shell = geometry.radius.map(|radius| SHELL_HALF_WAVE * (radius.abs() * thinnest).sqrt());
    fields.chain(members).chain(shell).fold(f64::INFINITY, f64::min)
}

fn cells(geometry: &PanelGeometry, lines: &[Line], axis: usize, refinement: f64) -> Vec<Cell> {
    let inner_lines = lines.iter().filter(|line| line.inner).map(|line| line.stiffener.position);
    let cuts: Vec<f64> = inner_lines.chain(geometry.seams()).filter(|_| axis == 1).collect();
    let (shortest, mut cells) = (shortest_wave(geometry, lines, axis), vec![]);
    for bay in geometry.lines(axis).windows(2) {
        let (length, mut breaks) = (bay[1] - bay[0], bay.to_vec());
        for &cut in cuts.iter().filter(|&cut| (bay[0]..bay[1]).contains(cut)) {
            if breaks.iter().all(|other| (other - cut).abs() > MIN_CELL * length) {
                breaks.push(cut);
            }
        }
        breaks.sort_by(f64::total_cmp);
        let wave = shortest.clamp(length / MAX_WAVES_IN_A_BAY, HALF_WAVE * length);
        for ends in breaks.windows(2) {
            let waves = (ends[1] - ends[0]) / wave;
            let count = (waves / MAX_WAVES_IN_A_CELL).ceil();
            // A polynomial needs π/2 degrees for each half-wave, and a few more for its ends.
            let degree = (refinement * (1.5 * waves / count + 3.6)).ceil() as usize;
            let at = |k: usize| ends[0] + (ends[1] - ends[0]) * k as f64 / count;
            cells.extend((0..count as usize).map(|k| Cell { from: at(k), to: at(k + 1), degree }));
        }
    }
    cells
}

impl Layout {
    /// `refinement` is a factor of at least 1 on every degree. None for a panel known only as an orthotropic plate.
    pub fn new(geometry: PanelGeometry, refinement: f64) -> Option<Self> {
        if geometry.rigidities.is_some() || geometry.inner_bottom.is_some() && !geometry.has_joined_skins() {
            return None;
        }
        let mut lines = placed_lines(&geometry)?;
        let cells = [0, 1].map(|axis| cells(&geometry, &lines, axis, refinement));
        for line in &mut lines {
            line.node = cells[1 - line.axis].partition_point(|cell| cell.middle() < line.stiffener.position);
            let degree = match (line.has_slender_web(), line.is_flat_bar()) {
                (true, false) => 7.0,
                (true, true) => 5.0,
                (false, _) => 4.0,
            };
            line.web_degree = (refinement * degree).round() as usize;
        }
        let mut layout = Self { geometry, cells, lines, patches: vec![] };
        layout.patches = layout.all_patches();
        Some(layout)
    }

    /// The same cells and points on a flat panel.
    pub fn flattened(&self) -> Self {
        Self { geometry: PanelGeometry { radius: None, ..self.geometry.clone() }, ..self.clone() }
    }

    fn all_patches(&self) -> Vec<Patch> {
        let mut patches: Vec<Patch> = vec![];
        let mut add = |part, rows| {
            let first = patches.last().map_or(0, |patch| patch.rows.end);
            patches.push(Patch { part, rows: first..first + rows });
        };
        for inner in [false, true].into_iter().filter(|&inner| !inner || self.geometry.inner_bottom.is_some()) {
            for (i, along) in self.cells[0].iter().enumerate() {
                for (j, across) in self.cells[1].iter().enumerate() {
                    add(Part::Skin { inner, cell: [i, j] }, 3 * along.sample_count() * across.sample_count());
                }
            }
        }
        for (line, member) in self.lines.iter().enumerate() {
            for (cell, along) in self.cells[member.axis].iter().enumerate() {
                add(Part::Stiffener { line, cell }, 4 * along.sample_count());
            }
        }
        patches
    }

    /// The number of rows of a `StressHistory`.
    pub fn rows(&self) -> usize {
        self.patches.last().map_or(0, |patch| patch.rows.end)
    }

    /// The thickness of a skin in a cell along y.
    pub fn thickness(&self, inner: bool, cell: usize) -> f64 {
        match &self.geometry.inner_bottom {
            Some(skin) if inner => skin.thickness,
            _ => self.geometry.thickness_at(self.cells[1][cell].middle()),
        }
    }

    pub fn material(&self, part: Part) -> &Material {
        match part {
            Part::Skin { .. } => &self.geometry.material,
            Part::Stiffener { line, .. } => &self.lines[line].stiffener.material,
        }
    }
}
