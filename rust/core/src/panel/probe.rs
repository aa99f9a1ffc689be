//! Stress over time at a point.

use super::Panel;
use super::layout::{Part, Segment};
use crate::control::{Error, Result};
use crate::geometry::Section;
use crate::linalg::product;
use crate::stress::{Face, Patch, Primary, Reading, RowCache, STRAINS, Synthesis};
use faer::{Mat, MatRef};

/// How near to a stiffener's line a point counts as on it.
const ON_THE_LINE: f64 = 1e-6;

#[derive(Clone, Copy)]
pub struct Probe {
    pub point: [f64; 2],
    pub face: Face,
    /// Where fields meet, read the worst of them, and no bending near a singular point. Otherwise read
    /// their mean, as a strain gauge does.
    pub as_envelope: bool,
}

pub struct History {
    pub readings: Vec<Reading>,
    /// The bending stress here has no limit as the model is refined.
    pub singular: bool,
}

/// One way to read a probe.
struct Gauge {
    patch: Patch,
    bending: f64,
    /// A column of weights on the coordinates for each strain.
    weights: Mat<f64>,
    readings: Vec<Reading>,
    /// Of the deflection, its negative and the stress: the value, its row and its sample.
    peaks: [(f64, usize, Vec<f64>); 3],
}

pub struct Recorder(Vec<Gauge>);

impl Panel {
    /// How far from its line the member along `axis` at `line` can be read.
    fn member_reach(&self, part: Part, axis: usize, line: f64) -> f64 {
        let geometry = &self.design.geometry;
        let hanging = geometry.inner_bottom.iter().filter(|_| axis == 0).flat_map(|inner| &inner.longitudinals);
        let here =
            geometry.stiffeners[axis].iter().chain(hanging).filter(|each| (each.position - line).abs() < ON_THE_LINE);
        let reach = |section: Section| match part {
            Part::Webs(_) => section.web_thickness / 2.0,
            _ => section.flange_width.max(section.web_thickness) / 2.0 + section.flange_offset,
        };
        here.filter_map(|stiffener| stiffener.section).map(reach).fold(0.0, f64::max)
    }

    /// The patches of one point each that meet at a probe.
    fn patches_at(&self, probe: &Probe) -> Vec<Patch> {
        let (mut patches, cache) = (vec![], RowCache::default());
        for part in self.layout.parts().into_iter().filter(|part| part.faces().contains(&probe.face)) {
            let [along, across] = [0, 1].map(|axis| {
                let (at, is_line) =
                    (probe.point[axis], part == Part::Flanges(1 - axis) || part == Part::Webs(1 - axis));
                let gap = |segment: &Segment| (at - at.clamp(segment.ends[0], segment.ends[1])).abs();
                let reach =
                    |segment: &Segment| if is_line { self.member_reach(part, 1 - axis, segment.ends[0]) } else { 0.0 };
                let mut segments = self.layout.segments(part, axis);
                segments.retain(|segment| gap(segment) <= reach(segment) + ON_THE_LINE);
                let nearest = segments.iter().map(gap).fold(f64::INFINITY, f64::min);
                segments.retain(|segment| gap(segment) <= nearest + ON_THE_LINE);
                segments
                    .iter_mut()
                    .for_each(|segment| segment.points = vec![at.clamp(segment.ends[0], segment.ends[1])]);
                segments
            });
            if patches.is_empty() || probe.as_envelope {
                let pairs = along.iter().flat_map(|x| across.iter().map(move |y| [x, y]));
                patches.extend(pairs.flat_map(|at| self.patches(part, at, !probe.as_envelope, &cache)));
            }
        }
        patches
    }

    pub fn holds(&self, probe: &Probe) -> bool {
        !self.patches_at(probe).is_empty()
    }

    pub(super) fn recorder(&self, probe: &Probe, synthesis: &Synthesis) -> Result<Recorder> {
        let weights = |patches: &[Patch]| {
            let mut weights = Mat::zeros(synthesis.coefficients, STRAINS);
            for patch in patches {
                patch.dependencies([0, 0], &synthesis.offsets, |at, strain, w| {
                    weights[(at, strain)] += w / patches.len() as f64
                });
            }
            synthesis.pull_back(weights.as_ref())
        };
        let gauge = |weights, patch: Patch| {
            let bending = if probe.as_envelope && patch.is_singular([0, 0]) { 0.0 } else { probe.face.bending() };
            Gauge { patch, bending, weights, readings: vec![], peaks: Default::default() }
        };
        let mut patches = self.patches_at(probe);
        if patches.is_empty() {
            return Err(Error::Input("it has no such face at that point; choose a point that has".into()));
        }
        Ok(Recorder(if probe.as_envelope {
            patches.into_iter().map(|patch| gauge(weights(std::slice::from_ref(&patch)), patch)).collect()
        } else {
            vec![gauge(weights(&patches), patches.swap_remove(0))]
        }))
    }
}

impl Recorder {
    /// Takes a column for each sample: its coordinates, then the primary stress's values.
    pub fn take(&mut self, samples: MatRef<f64>, primary: &Primary) {
        for Gauge { patch, bending, weights, readings, peaks } in &mut self.0 {
            let (coordinates, nodes) = samples.split_at_row(weights.nrows());
            let strains = product(weights.transpose(), coordinates);
            let shares = patch.primary_weights(primary, patch.points[0][0]).unwrap_or([(0, 0.0); 2]);
            let first = readings.len();
            readings.extend((0..samples.ncols()).map(|k| {
                let primary: f64 = shares.iter().map(|&(node, share)| share * nodes[(node, k)]).sum();
                patch.reading(strains.col_as_slice(k), *bending, primary + 0.0)
            }));
            let sizes: [fn(&Reading) -> f64; 3] = [|reading| reading.w, |reading| -reading.w, Reading::von_mises];
            for (peak, size) in peaks.iter_mut().zip(sizes) {
                let greater = |most: (usize, f64), next: (usize, f64)| if next.1 > most.1 { next } else { most };
                let (k, most) = readings[first..].iter().map(size).enumerate().fold((0, peak.0), greater);
                if most > peak.0 {
                    *peak = (most, first + k, samples.col(k).iter().copied().collect());
                }
            }
        }
    }

    /// The row and the sample of each peak.
    pub fn peaks(&self) -> impl Iterator<Item = (usize, &[f64])> {
        self.0.iter().flat_map(|gauge| &gauge.peaks).filter(|peak| peak.0 > 0.0).map(|peak| (peak.1, &peak.2[..]))
    }

    pub fn finish(self) -> History {
        let worst =
            self.0.into_iter().max_by(|a, b| a.peaks[2].0.total_cmp(&b.peaks[2].0)).expect("a recorder has a gauge");
        History { singular: worst.patch.is_singular([0, 0]), readings: worst.readings }
    }
}
