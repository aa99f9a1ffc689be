//! The initial shape of slender stiffeners, without which a perfectly straight web would never buckle.
//!
//! In each bay it is the sum of two classical buckling modes: the whole member leans sideways in one half wave, and
//! its web is rippled.

use super::members::{Member, Support, members};
use super::mesh::Mesh;
use crate::basis::{Basis, Row};
use crate::geometry::PanelGeometry;
use std::f64::consts::PI;

/// The sweep of the flange or free edge, as a share of the span.
const SWEEP: f64 = 1e-3;
/// The depth of the ripples, as a share of the web's depth.
const RIPPLE: f64 = 5e-3;

/// Returns the two modes at a place along the member. `lines` are the ends of its spans.
fn along(member: &Member, lines: &[f64], x: f64) -> [f64; 2] {
    let bay = lines[1..lines.len() - 1].partition_point(|&line| line < x);
    let (span, angle) = (lines[bay + 1] - lines[bay], PI * (x - lines[bay]) / (lines[bay + 1] - lines[bay]));
    // An odd number of half waves keeps the shape symmetric.
    let waves = 2.0 * ((span / member.half_wave() - 1.0) / 2.0).round().max(0.0) + 1.0;
    [SWEEP * span * angle.sin(), RIPPLE * member.depth().min(span) * (waves * angle).sin()]
}

/// Returns the two modes at a height.
fn upward(member: &Member, height: f64) -> [f64; 2] {
    let foot = member.heights[usize::from(member.support == Support::InnerBottom)];
    let share = ((height - foot).abs() / member.depth()).min(1.0);
    match member.support {
        Support::BothSkins => [0.0, (PI * share).sin()],
        _ if member.has_flange() => [share, (PI * share).sin()],
        _ => [share, share],
    }
}

/// Returns the full offset's factor. Members lean toward the middle of the panel, which keeps it symmetric.
fn amplitude(geometry: &PanelGeometry, member: &Member) -> f64 {
    let is_past_middle = member.position > geometry.size[1 - member.axis] * (0.5 + 1e-6);
    if is_past_middle { -member.imperfection() } else { member.imperfection() }
}

/// Returns how far a member lies to the side of its line, at distances along it and heights.
///
/// `index` counts the longitudinals, then the frames, then the inner bottom's longitudinals.
pub fn imperfection(geometry: &PanelGeometry, index: usize, places: &[[f64; 2]]) -> Vec<f64> {
    let members = members(geometry);
    let Some(member) = members.get(index) else { return vec![0.0; places.len()] };
    let (lines, amplitude) = (geometry.lines(member.axis), amplitude(geometry, member));
    let offset =
        |&[x, height]: &[f64; 2]| amplitude * crate::linalg::dot(&along(member, &lines, x), &upward(member, height));
    places.iter().map(offset).collect()
}

/// Returns the initial shape as displacements of the nodes, or None if every member is stocky.
pub fn initial_shape(geometry: &PanelGeometry, mesh: &Mesh) -> Option<Vec<f64>> {
    let mut shape = None;
    for meshed in mesh.members.iter().filter(|meshed| meshed.member.imperfection() > 0.0) {
        let (member, web) = (&meshed.member, &mesh.plates[meshed.web]);
        let (run, across, lines) = (member.axis, 1 - member.axis, geometry.lines(member.axis));
        let row = |values: [f64; 2]| Row { first: 0, values: values.into() };
        let lengthwise = web.axes[run].fit(&web.axes[run].cuts, 2, |x| row(along(member, &lines, x)));
        let heightwise = web.axes[across].fit(&web.axes[across].cuts, 2, |z| row(upward(member, z)));
        let (shape, amplitude) = (shape.get_or_insert_with(|| vec![0.0; 3 * mesh.nodes]), amplitude(geometry, member));
        let top = if member.support == Support::InnerBottom { 0 } else { web.axes[across].last() };
        for i in 0..web.axes[run].size() {
            let offset = |k: usize| amplitude * (lengthwise.row(i) * heightwise.row(k).transpose());
            (0..web.axes[across].size()).for_each(|k| shape[3 * web.node(run, i, k) + across] = offset(k));
            if let Some(flange) = meshed.flange.map(|flange| &mesh.plates[flange]) {
                (0..flange.axes[across].size()).for_each(|k| shape[3 * flange.node(run, i, k) + across] = offset(top));
            }
        }
    }
    shape
}
