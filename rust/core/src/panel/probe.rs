//! Stress over time at a point.

use super::Panel;
use super::surfaces::Part;
use crate::control::{Error, Result};
use crate::linalg::product;
use crate::stress::{Face, Patch, Primary, Reading, STRAINS, Synthesis};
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
struct ProbeInput {
    patch: Patch,
    bending: f64,
    /// A column of weights on the coordinates for each strain.
    weights: Mat<f64>,
    readings: Vec<Reading>,
    /// Of the deflection, its negative and the stress: the value, its row and its sample.
    peaks: [(f64, usize, Vec<f64>); 3],
}

pub struct Recorder(Vec<ProbeInput>);

impl Panel {
    /// The sheets of one point that meet at a probe.
    fn sheets_at(&self, probe: &Probe) -> Vec<Patch> {
        let mut patches = vec![];
        for part in self.design.parts().into_iter().filter(|part| part.faces().contains(&probe.face)) {
            let [along, across] = [0, 1].map(|axis| {
                let (lines, at) = (self.lines(axis), probe.point[axis]);
                let bays = 0..lines.len() - 1;
                if part == Part::Flanges(1 - axis) {
                    let section = self.design.scantlings.stiffeners[1 - axis].section;
                    let reach = section.map_or(0.0, |s| s.flange_width.max(s.web_thickness) / 2.0 + s.flange_offset);
                    let near =
                        |&bay: &usize| bay + 2 < lines.len() && (lines[bay + 1] - at).abs() <= reach + ON_THE_LINE;
                    bays.filter(near).map(|bay| (bay, lines[bay + 1])).collect::<Vec<_>>()
                } else {
                    let inside = |&bay: &usize| lines[bay] - ON_THE_LINE <= at && at <= lines[bay + 1] + ON_THE_LINE;
                    bays.filter(inside).map(|bay| (bay, at.clamp(lines[bay], lines[bay + 1]))).collect()
                }
            });
            if patches.is_empty() || probe.as_envelope {
                let pairs = along.iter().flat_map(|x| across.iter().map(move |y| (x, y)));
                patches.extend(pairs.map(|(x, y)| self.patch(part, [x.0, y.0], [vec![x.1], vec![y.1]], [0, 0])));
            }
        }
        patches
    }

    pub fn holds(&self, probe: &Probe) -> bool {
        !self.sheets_at(probe).is_empty()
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
            ProbeInput { patch, bending, weights, readings: vec![], peaks: Default::default() }
        };
        let mut patches = self.sheets_at(probe);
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
        for ProbeInput { patch, bending, weights, readings, peaks } in &mut self.0 {
            let (coordinates, nodes) = samples.split_at_row(weights.nrows());
            let strains = product(weights.transpose(), coordinates);
            let shares = patch.height.map_or([(0, 0.0); 2], |height| primary.weights(patch.points[0][0], height));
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
