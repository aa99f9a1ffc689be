//! The stresses of webs and flanges.
//!
//! Where a member is clamped or rests on another, its section cannot warp, and the corner of its flange is a notch
//! whose stress grows as any model is refined. Near such a support, webs and flanges therefore get the nominal stress:
//! the plane section with the same forces and moments.

use super::Panel;
use super::layout::{Part, Segment};
use super::surfaces::terms_by_field;
use crate::linalg::factor;
use crate::models::coupled::{Member, Structure};
use crate::models::{Displacement, Skin, Sum, oriented};
use crate::quadrature::gauss;
use crate::stress::{Grid, Layer, Patch, RowCache, Strain};
use faer::linalg::triangular_solve::{solve_lower_triangular_in_place, solve_upper_triangular_in_place};
use faer::{Mat, Par};

/// A crossing member supports another if it has at least this share of the other's depth.
const SUPPORTING_DEPTH: f64 = 0.75;
/// How near to a member's line a segment counts as on it.
const ON_THE_LINE: f64 = 1e-6;

/// The strains of one group of members that its stresses are read from.
pub struct MemberStrains {
    /// The nominal axial strain in the web's plane at s = 0, and its growth with s.
    plane: [Sum; 2],
    /// The axial strain of the fibre that is farthest from the skin, in the web's plane.
    outermost: Sum,
    /// The web's shear strain, as a mean over its depth.
    pub shear: Sum,
}

/// The s of a member's fibre that is farthest from its skin.
fn outermost_level(member: &Member) -> f64 {
    if member.joins_skins { member.web[1] } else { 1.0 + member.section.flange_thickness / 2.0 / member.depth() }
}

/// What the flange's bending as a plate adds to the axial stress of its outer face at the web, over Young's modulus.
///
/// Along the member it follows the deflection. A one-sided flange also bends across its width, under the moment that
/// it shares with the top of the web, and Poisson's ratio turns that stress into an axial one.
fn flange_bending(member: &Member) -> Sum {
    let (axis, section, poisson) = (member.axis, &member.section, member.material.poisson);
    if member.joins_skins {
        return Sum::default();
    }
    let (foot, metric) = (member.web_fibre(0.0, 0.0), member.metric(member.height(1.0)));
    let curvature = (foot.vertical.d(axis) + foot.axial * member.bend()).d(axis) * metric.powi(-2);
    let along = curvature * (-section.flange_thickness.copysign(member.rise) / 2.0);
    if section.flange_offset == 0.0 {
        return along;
    }
    let [lateral, over_depth] = [0, 2].map(|order| member.web_motion(1.0, order).lateral);
    let moment = (over_depth + lateral.d(axis).d(axis) * poisson) * member.material.rigidity(section.web_thickness);
    along + moment * (6.0 * poisson / (section.flange_thickness.powi(2) * member.material.youngs_modulus))
}

impl MemberStrains {
    pub fn new(member: &Member) -> Self {
        // The plane through the strains, by least squares over the section, in s and in r over the depth.
        let fibres = member.fibres();
        let place = |k: usize| [1.0, member.level(fibres[k].height), fibres[k].offset / member.depth()];
        let mut weights = Mat::from_fn(3, fibres.len(), |i, k| fibres[k].area * place(k)[i]);
        let mut moments = &weights * Mat::from_fn(fibres.len(), 3, |k, i| place(k)[i]);
        // The web's own thickness gives even a flat bar a second moment across.
        moments[(2, 2)] += member.section.web_thickness.powi(3) / 12.0 / member.depth();
        if factor(moments.as_mut()).is_ok() {
            solve_lower_triangular_in_place(moments.as_ref(), weights.as_mut(), Par::Seq);
            solve_upper_triangular_in_place(moments.transpose(), weights.as_mut(), Par::Seq);
        }
        let plane = [0, 1]
            .map(|i| fibres.iter().enumerate().map(|(k, fibre)| member.axial_strain(fibre) * weights[(i, k)]).sum());
        let outermost =
            member.axial_strain(&member.web_fibre(outermost_level(member).min(1.0), 0.0)) + flange_bending(member);
        Self {
            plane,
            outermost,
            shear: gauss(2, 0.0, 1.0).into_iter().map(|(s, weight)| member.web_shear(s) * weight).sum(),
        }
    }

    pub fn nominal(&self, s: f64) -> Sum {
        self.plane[0].clone() + &self.plane[1] * s
    }
}

/// How beam theory spreads the shear over a web's depth (Zhuravskii's formula).
struct ShearFlow {
    /// The area at s = 1, over that of the web.
    top: f64,
    neutral_axis: f64,
}

impl ShearFlow {
    /// The member bends with each skin that it stands on, as far as half way to its neighbours.
    fn new(structure: &Structure, member: &Member, position: f64) -> Self {
        let web = member.material.youngs_modulus * member.section.web_thickness * member.depth();
        let skin = |skin: Skin, half_thickness: f64| {
            let area = structure.spacing(skin, member.axis, position) * 2.0 * half_thickness * member.depth();
            structure.geometry.material.youngs_modulus * area / web
        };
        let flange =
            member.material.youngs_modulus * member.section.flange_width * member.section.flange_thickness / web;
        let top = flange + if member.joins_skins { skin(Skin::Inner, 1.0 - member.web[1]) } else { 0.0 };
        Self { top, neutral_axis: (0.5 + top) / (1.0 + top + skin(member.skin, member.web[0])) }
    }

    /// The shear stress at `s`, over its mean.
    fn at(&self, s: f64) -> f64 {
        let Self { top, neutral_axis } = *self;
        let flange = top * (1.0 - neutral_axis);
        (flange + (1.0 - s) * ((1.0 + s) / 2.0 - neutral_axis)) / (flange + 1.0 / 3.0 - neutral_axis / 2.0)
    }
}

/// Splits a segment along a member into runs of points, each with whether it is within a depth of a support.
fn by_nearness_to_supports(structure: &Structure, member: &Member, segment: &Segment) -> Vec<(Segment, bool)> {
    let is_support = |other: &Member| {
        other.joins_skins || (other.skin == member.skin && other.depth() >= SUPPORTING_DEPTH * member.depth())
    };
    let crossings = structure.members(1 - member.axis, is_support).into_iter().map(|crossing| crossing.0);
    let supports: Vec<f64> = [0.0].into_iter().chain(crossings).chain([structure.geometry.size[member.axis]]).collect();
    let is_near = |x: f64| {
        let next = supports.partition_point(|&support| support < x).clamp(1, supports.len() - 1);
        let (from, to) = (supports[next - 1], supports[next]);
        (x - from).min(to - x) < member.depth().min((to - from) / 4.0) * (1.0 - 1e-6)
    };
    let mut next = segment.first;
    let run = |points: &[f64]| {
        let first = next;
        next += points.len();
        (Segment { points: points.to_vec(), first, ..*segment }, is_near(points[0]))
    };
    segment.points.chunk_by(|&a, &b| is_near(a) == is_near(b)).map(run).collect()
}

impl Panel {
    /// A patch of a member in uniaxial stress and shear, at level `s`.
    pub(super) fn member_patch(
        &self,
        member: &Member,
        at: [&Segment; 2],
        s: f64,
        axial: Sum,
        shear: Option<Sum>,
        cache: &RowCache,
    ) -> Patch {
        let deflection = (Strain::Deflection, Sum::of(Displacement::Deflection(member.skin)));
        let mut patch = self.patch(at, member.height(s), [deflection, (Strain::Middle(member.axis), axial)], cache);
        // With no Poisson's ratio the patch takes the shear modulus as half of Young's, which the strain makes up for.
        let shear = shear.map(|strain| (Strain::Middle(2), strain * (1.0 + member.material.poisson).recip()));
        let grid =
            Grid { smoothing: Some((member.axis, &*self.whole.deflection().bases[member.axis])), ..self.grid(at) };
        for (field, terms) in terms_by_field(shear) {
            patch.layers.push(Layer::new(0, self.block(field), grid, terms, cache));
        }
        let youngs_modulus = member.material.youngs_modulus;
        let (height, modular_ratio) =
            (patch.height.filter(|_| member.axis == 0), youngs_modulus / patch.youngs_modulus);
        Patch { youngs_modulus, poisson: 0.0, height, modular_ratio, ..patch }
    }

    /// Where both skins have a member on one line, a gauge reads that of the plating.
    pub(super) fn member_patches(
        &self,
        structure: &Structure,
        part: Part,
        axis: usize,
        at: [&Segment; 2],
        as_gauge: bool,
        cache: &RowCache,
    ) -> Vec<Patch> {
        let is_here = |&group: &usize| {
            let group = &structure.groups[group];
            group.member.axis == axis
                && group.positions.iter().any(|line| (line - at[1 - axis].points[0]).abs() < ON_THE_LINE)
        };
        let mut patches = vec![];
        for group in (0..structure.groups.len()).filter(is_here).take(if as_gauge { 1 } else { 2 }) {
            let (member, strains) = (&structure.groups[group].member, &self.member_strains[group]);
            for (along, is_nominal) in by_nearness_to_supports(structure, member, at[axis]) {
                let at = oriented(axis, &along, at[1 - axis]);
                if part == Part::Flanges(axis) {
                    let top = outermost_level(member);
                    let axial = if is_nominal { strains.nominal(top) } else { strains.outermost.clone() };
                    patches.push(self.member_patch(member, at, top, axial, None, cache));
                    continue;
                }
                let flow = ShearFlow::new(structure, member, at[1 - axis].points[0]);
                // The axial stress is greatest at an edge of the web, and the shear stress at the neutral axis.
                let inside = Some(flow.neutral_axis).filter(|level| (0.15..0.85).contains(level));
                let levels: Vec<f64> =
                    if as_gauge { vec![0.5] } else { member.web.into_iter().chain(inside).collect() };
                patches.extend(levels.into_iter().map(|s| {
                    let shear = if is_nominal { &strains.shear * flow.at(s) } else { member.web_shear(s) };
                    self.member_patch(member, at, s, strains.nominal(s), Some(shear), cache)
                }));
            }
        }
        patches
    }
}
