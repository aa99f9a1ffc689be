//! The cells along x and y. They are small at the hinges near the load, and large far from it.

use super::PanelProblem;
use super::axis::SplineAxis;
use super::members::{Member, Support};
use crate::geometry::PanelGeometry;
use crate::plastic::{CellPressures, largest};
use crate::quadrature::even;
use std::rc::Rc;

/// A bay counts as loaded under this share of the greatest pressure, or of the pressure that begins to yield the panel.
const LOADED: f64 = 0.3;
/// The wanted width of the cells at a hinge in thicknesses, and how fast it grows with the distance from the hinge.
/// The first cell is then about two thicknesses wide, like the yielded zone of a hinge in solid metal.
const HINGE: f64 = 1.3;
const GROWTH: f64 = 0.9;
/// The least numbers of cells in a loaded field's short side and long side, and in a half wave of a slender web.
const CELLS_ACROSS: f64 = 4.0;
const CELLS_ALONG: f64 = 8.0;
const CELLS_A_WAVE: f64 = 3.6;

pub struct Grading {
    pub axes: [Rc<SplineAxis>; 2],
    /// The length and breadth of the widest loaded field.
    pub field: [f64; 2],
    /// For each member, whether it lies within two bays of the load.
    pub near: Vec<bool>,
}

/// Whether the structure is its own mirror image about the middle of an axis, and can be trusted to deform so.
fn is_symmetric(problem: &PanelProblem, members: &[Member], axis: usize) -> bool {
    let (geometry, size) = (&problem.geometry, problem.geometry.size[axis]);
    let are_images = |a: f64, b: f64| (a + b - size).abs() <= 1e-6 * size;
    let crossing = || members.iter().filter(|member| member.axis != axis);
    let has_image = |a: &Member| {
        let is_like = |b: &Member| (a.section, a.material, a.support) == (b.section, b.material, b.support);
        // A member on the plane of symmetry can neither trip nor let its two sides buckle opposite ways.
        let is_stable =
            !are_images(a.position, a.position) || (a.imperfection() == 0.0 && problem.primary_stress >= 0.0);
        is_stable
            && a.section.flange_offset == 0.0
            && crossing().any(|b| are_images(a.position, b.position) && is_like(b))
    };
    let mut strakes = geometry.strakes.iter().zip(geometry.strakes.iter().rev());
    geometry.compliances[axis][0] == geometry.compliances[axis][1]
        && crossing().all(has_image)
        && (axis == 0
            || strakes.all(|(a, b)| a.thickness == b.thickness && (a.breadth - b.breadth).abs() <= 1e-6 * size))
}

fn widest(lines: &[f64]) -> f64 {
    largest(lines.windows(2).map(|bay| bay[1] - bay[0]))
}

pub fn thinnest(geometry: &PanelGeometry) -> f64 {
    geometry.strakes.iter().fold(f64::INFINITY, |least, strake| least.min(strake.thickness))
}

/// Counts the bays from each bay to the nearest loaded one, along x and along y.
fn remoteness(geometry: &PanelGeometry, members: &[Member], loading: &CellPressures) -> [Vec<usize>; 2] {
    let lines = [0, 1].map(|axis| geometry.lines(axis));
    let spans = [widest(&lines[0]), widest(&lines[1])];
    let plating = 2.0 * geometry.material.yield_stress * (thinnest(geometry) / spans[0].min(spans[1])).powi(2);
    let weakest =
        members.iter().filter(|member| member.support != Support::InnerBottom).fold(plating, |least, member| {
            let is_carried = |other: &Member| other.axis != member.axis && other.depth() > 1.5 * member.depth();
            let span = if members.iter().any(is_carried) { spans[member.axis] } else { geometry.size[member.axis] };
            least.min(member.yield_pressure(span))
        });
    let (threshold, across) = (LOADED * weakest.min(loading.peak()), loading.cuts[1].len() - 1);
    let mut loaded = lines.each_ref().map(|lines| vec![false; lines.len() - 1]);
    for (k, cell) in loading.cells.iter().enumerate() {
        if largest(cell.pressures.iter().copied()) >= threshold {
            for (axis, index) in [k / across, k % across].into_iter().enumerate() {
                let (ends, slack) = (&loading.cuts[axis][index..], 1e-9 * geometry.size[axis]);
                for (flag, bay) in loaded[axis].iter_mut().zip(lines[axis].windows(2)) {
                    *flag |= ends[0] < bay[1] - slack && ends[1] > bay[0] + slack;
                }
            }
        }
    }
    loaded.map(|flags| {
        let distance = |k: usize| (0..flags.len()).filter(|&j| flags[j]).map(|j| j.abs_diff(k)).min().unwrap_or(0);
        (0..flags.len()).map(distance).collect()
    })
}

/// Divides an interval into cells that are about `width(x)` wide.
fn divided(from: f64, to: f64, width: impl Fn(f64) -> f64) -> Vec<f64> {
    const SAMPLES: usize = 1000;
    let places = even(from, to, SAMPLES);
    let mut counts = vec![0.0];
    for pair in places.windows(2) {
        counts.push(counts[counts.len() - 1] + (pair[1] - pair[0]) / width((pair[0] + pair[1]) / 2.0));
    }
    let cells = (counts[SAMPLES] - 0.3).ceil().max(1.0) as usize;
    let cut = |k: usize| {
        let count = counts[SAMPLES] * k as f64 / cells as f64;
        let i = counts.partition_point(|&passed| passed < count);
        places[i] - (places[i] - places[i - 1]) * (counts[i] - count) / (counts[i] - counts[i - 1])
    };
    [from].into_iter().chain((1..cells).map(cut)).chain([to]).collect()
}

/// Lists the joints along an axis. A seam, or a longitudinal of the inner bottom, moves to any joint close beside it.
fn joints(geometry: &PanelGeometry, members: &[Member], axis: usize, mirrored: bool) -> Vec<f64> {
    let (size, gap) = (geometry.size[axis], thinnest(geometry));
    let mut joints = geometry.lines(axis);
    let hanging = members.iter().filter(|member| member.support == Support::InnerBottom).map(|member| member.position);
    let middle =
        mirrored.then_some(size / 2.0).filter(|middle| joints.iter().all(|at| (at - middle).abs() > 1e-6 * size));
    joints.extend(middle);
    for place in hanging.chain(geometry.seams()).filter(|_| axis == 1) {
        if joints.iter().all(|joint| (joint - place).abs() > gap) {
            joints.push(place);
        }
    }
    joints.retain(|&joint| !mirrored || joint <= size * (0.5 + 1e-6));
    joints.sort_by(f64::total_cmp);
    joints
}

/// Returns the width of the cells at the borders of a load that has few, and elsewhere under a load that varies.
fn load_widths(loading: &CellPressures, axis: usize, short: f64) -> (Vec<(f64, f64)>, f64) {
    let cuts = &loading.cuts[axis];
    if cuts.len() > 10 {
        return (Vec::new(), if loading.steep(axis) { short / 6.0 } else { short / 2.0 });
    }
    let border = |cuts: &[f64]| (cuts[1], ((cuts[1] - cuts[0]).min(cuts[2] - cuts[1]) / 3.0).max(short / 20.0));
    (cuts.windows(3).map(border).collect(), f64::INFINITY)
}

impl Grading {
    pub fn new(problem: &PanelProblem, members: &[Member], loading: &CellPressures, refinement: f64) -> Self {
        let geometry = &problem.geometry;
        let mut remote = remoteness(geometry, members, loading);
        if problem.entry.is_some() {
            remote.iter_mut().for_each(|bays| bays.fill(0));
        }
        let lines = [0, 1].map(|axis| geometry.lines(axis));
        let field = [0, 1].map(|axis| {
            largest(lines[axis].windows(2).zip(&remote[axis]).filter(|bay| *bay.1 == 0).map(|(bay, _)| bay[1] - bay[0]))
        });
        let bay_at = |axis: usize, x: f64| lines[axis][1..lines[axis].len() - 1].partition_point(|&line| line < x);
        let remote_at = |axis: usize, x: f64| {
            let slack = 1e-6 * geometry.size[axis];
            remote[axis][bay_at(axis, x - slack)].min(remote[axis][bay_at(axis, x + slack)])
        };
        let near: Vec<bool> = members.iter().map(|member| remote_at(1 - member.axis, member.position) <= 2).collect();
        // A plate that pulls in bends almost without stretching, which coarse cells resist.
        let fineness = refinement * if problem.pull_in { 1.3 } else { 1.0 };
        let axes = [0, 1].map(|axis| {
            let size = geometry.size[axis];
            let mirrored = (axis == 0 || problem.entry.is_none())
                && loading.mirrored(axis)
                && is_symmetric(problem, members, axis);
            let running =
                || members.iter().zip(&near).filter(|(member, near)| member.axis == axis && **near).map(|pair| pair.0);
            let depth = running().fold(f64::INFINITY, |least, member| least.min(member.depth()));
            // The cells along a web that may buckle are shorter the more slender it is.
            let slender = || running().filter(|member| member.imperfection() > 0.0);
            let ripple = |member: &Member| member.half_wave() / (CELLS_A_WAVE - 1.0 + member.imperfection());
            let ripple = slender().map(ripple).fold(f64::INFINITY, f64::min);
            let short = field[0].min(field[1]);
            let (borders, varying) = load_widths(loading, axis, short);
            // A hinge in plating is about a thickness wide, and one in a stiffener a part of its depth.
            let hinge = |line: f64| {
                let thickness = if axis == 0 { thinnest(geometry) } else { geometry.thickness_at(line) };
                match remote_at(axis, line) {
                    0 => (HINGE * thickness).clamp(short / 200.0, short / 20.0),
                    distance if distance <= 2 || line == 0.0 || line == size => depth / 3.0,
                    _ => f64::INFINITY,
                }
            };
            let growth = GROWTH / fineness;
            let segment = |ends: &[f64]| {
                let bay = bay_at(axis, (ends[0] + ends[1]) / 2.0);
                let (low, high) = (lines[axis][bay], lines[axis][bay + 1]);
                let (span, hinges) = (high - low, [hinge(low), hinge(high)]);
                let ripples = axis == 0 && problem.primary_stress < 0.0 || axis == 1 && geometry.radius.is_some();
                let usual = match remote[axis][bay] {
                    0 => {
                        let local = field[1 - axis].min(span)
                            / if ripples && axis == 1 { 1.5 * CELLS_ACROSS } else { CELLS_ACROSS };
                        let usual =
                            local.max(span / CELLS_ALONG).min(if ripples { 1.3 * local } else { f64::INFINITY });
                        usual.min(varying).min(1.6 * ripple).max(span / 40.0)
                    }
                    1 => (span / 3.0).min(2.0 * ripple).max(span / 20.0),
                    2 => span / 2.0,
                    _ => span,
                };
                divided(ends[0], ends[1], |x| {
                    let by_hinge = (hinges[0] + growth * (x - low)).min(hinges[1] + growth * (high - x));
                    let by_load =
                        borders.iter().fold(usual, |least, (at, width)| least.min(width + 0.4 * (x - at).abs()));
                    // A web buckles first near its supports, where the shear and the flange's compression are greatest.
                    let is_near_end = remote[axis][bay] == 0 && (x - low).min(high - x) < 5.0 * ripple;
                    by_hinge.min(by_load.min(if is_near_end { ripple.max(span / 60.0) } else { usual }) / fineness)
                })
            };
            let segments: Vec<_> = joints(geometry, members, axis, mirrored).windows(2).map(segment).collect();
            Rc::new(SplineAxis::new(&segments, mirrored))
        });
        Self { axes, field, near }
    }
}
