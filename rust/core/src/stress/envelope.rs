//! Each point's extremes over time, from a stream of samples.

use super::expansion::{Expansion, SingleExpansion};
use super::kernel::{Lane, Pass, Scan, Scratch, TileCache};
use super::{BLOCK, Face, Patch, Primary, Reading, Synthesis};
use crate::control::{Control, Error, Result, Workers};
use crate::linalg::{largest, vectorised};
use faer::MatRef;
use std::collections::BTreeMap;

/// Points for which a thread of their own pays.
const POINTS_PER_THREAD: usize = 2000;
/// The order of the pascals that a unit of a modal coordinate gives.
const STRESS_PER_COORDINATE: f64 = 1e6;

/// A grid over the panel, made of patches that share their edges.
pub struct Surface {
    pub faces: Vec<Face>,
    pub points: [Vec<f64>; 2],
    pub patches: Vec<Patch>,
    /// Whether the shear stress changes its sign when the surface is mirrored along each axis.
    pub shear_is_odd: [bool; 2],
}

#[derive(Clone, Copy)]
pub struct EnvelopeRow {
    pub point: [f64; 2],
    pub face: Face,
    pub w_min: f64,
    pub w_max: f64,
    pub time: f64,
    pub reading: Reading,
}

impl EnvelopeRow {
    /// Keeps the reading if its stress is the greatest so far.
    #[inline(always)]
    fn offer(&mut self, time: f64, reading: Reading) {
        if self.time.is_nan() || reading.von_mises() > self.reading.von_mises() {
            (self.time, self.reading) = (time, reading);
        }
    }
}

/// A peak's scan, and its index there.
type PeakIndex = (u32, u32);
/// A sample's time and values, and the peaks that fall on it.
type PeakSample<'a> = (&'a (f64, Vec<f64>), &'a Vec<PeakIndex>);

pub struct Envelope<'a> {
    surfaces: &'a [Surface],
    offsets: &'a [usize],
    expansion: Expansion,
    primary: &'a Primary,
    /// The response is even about the middle of each of these axes, so half the grid is summed.
    mirrored: [bool; 2],
    single: SingleExpansion,
    /// Brings the samples to a size whose squares single precision can hold. It falls as they grow.
    gain: f64,
    /// The surface and the patch of each scan.
    patches: Vec<(usize, &'a Patch)>,
    scans: Vec<Scan>,
    scratch: Vec<Scratch>,
    workers: Workers,
    /// The primary stress's values.
    nodes: Vec<Lane>,
    /// The time and the values of samples at which some point may peak.
    kept: BTreeMap<u32, (f64, Vec<f64>)>,
    sweep_at: usize,
    seen: u32,
}

impl<'a> Envelope<'a> {
    pub fn new(
        surfaces: &'a [Surface],
        synthesis: &'a Synthesis,
        primary: &'a Primary,
        mirrored: [bool; 2],
        control: &Control,
    ) -> Self {
        let (mut patches, mut scans, mut needed) = (vec![], vec![], vec![false; synthesis.coefficients]);
        let (has_primary, mut tiles) = (!primary.is_zero(), TileCache::default());
        for (index, surface) in surfaces.iter().enumerate() {
            let ends = [0, 1].map(|axis| surface.points[axis].len().div_ceil(1 + usize::from(mirrored[axis])));
            for patch in &surface.patches {
                let counts =
                    [0, 1].map(|axis| patch.points[axis].len().min(ends[axis].saturating_sub(patch.first[axis])));
                if counts.contains(&0) {
                    continue;
                }
                for layer in &patch.layers {
                    for i in layer.reach(0, counts[0]) {
                        needed[synthesis.offsets[layer.place] + layer.offset + i * layer.stride..]
                            [layer.reach(1, counts[1])]
                        .fill(true);
                    }
                }
                let weights = |&x: &f64| Some(patch.primary_weights(primary, x)?.map(|(node, w)| (node, w as f32)));
                let weights = patch.points[0].iter().filter(|_| has_primary).filter_map(weights).collect();
                scans.push(Scan::new(patch, counts, &synthesis.offsets, weights, &mut tiles));
                patches.push((index, patch));
            }
        }
        let workers = control.workers(scans.iter().map(|scan| scan.peaks.len()).sum::<usize>() / POINTS_PER_THREAD);
        let expansion = Expansion::new(synthesis, |coefficient| needed[coefficient]);
        Self {
            surfaces,
            primary,
            mirrored,
            single: SingleExpansion::new(&expansion),
            gain: 1e200,
            patches,
            scans,
            scratch: (0..workers.count()).map(|_| Scratch::default()).collect(),
            workers,
            nodes: vec![Lane::ZERO; primary.nodes.len()],
            kept: BTreeMap::new(),
            sweep_at: 4 * BLOCK,
            seen: 0,
            offsets: &synthesis.offsets,
            expansion,
        }
    }

    fn fit_gain(&mut self, samples: &[f64], width: usize) {
        let size = |sample: &[f64]| {
            let (coordinates, primary) = sample.split_at(self.expansion.coordinates);
            largest(coordinates).max(largest(primary) / STRESS_PER_COORDINATE)
        };
        let size = self.gain * samples.chunks(width).map(size).fold(0.0, f64::max);
        if size > 256.0 {
            let factor = (-size.log2().floor()).exp2();
            self.gain *= factor;
            self.scans.iter_mut().for_each(|scan| scan.rescale(factor));
        }
    }

    /// Takes up to a block of samples, each with its coordinates and then the primary stress's values.
    pub fn take(&mut self, times: &[f64], samples: &[f64]) {
        let width = self.expansion.coordinates + self.nodes.len();
        self.fit_gain(samples, width);
        let gain = self.gain;
        vectorised(
            #[inline(always)]
            || {
                // A short block repeats its last sample, which cannot be a new peak.
                let starts: [usize; BLOCK] = std::array::from_fn(|k| k.min(times.len() - 1) * width);
                let lanes = self.single.rows[..self.expansion.coordinates].iter_mut().chain(&mut self.nodes);
                for (index, lane) in lanes.enumerate() {
                    let values = starts.map(|start| samples[start + index]);
                    // Subnormal numbers are slow.
                    lane.0 = values.map(|value| if (gain * value).abs() < 1e-9 { 0.0 } else { (gain * value) as f32 });
                }
                self.single.update(&self.expansion, &self.workers);
            },
        );
        let (coefficients, nodes) = (&self.single.coefficients[..], &self.nodes[..]);
        let (first_sample, share) = (self.seen, self.scans.len().div_ceil(self.scratch.len()));
        let mut shares: Vec<_> = self.scans.chunks_mut(share).zip(&mut self.scratch).collect();
        let new = self.workers.map(&mut shares, |(scans, scratch)| {
            pulp::Arch::new().dispatch(Pass { scans, coefficients, nodes, first_sample, scratch })
        });
        let new = new.into_iter().fold(0, |all, some| all | some);
        for (k, (&time, values)) in times.iter().zip(samples.chunks(width)).enumerate() {
            if new >> k & 1 == 1 {
                self.kept.insert(self.seen + k as u32, (time, values.to_vec()));
            }
        }
        self.seen += BLOCK as u32;
        if self.kept.len() > self.sweep_at {
            self.forget_beaten_samples();
        }
    }

    fn forget_beaten_samples(&mut self) {
        let mut alive: Vec<u32> =
            self.scans.iter().flat_map(|scan| scan.peaks.as_flattened()).map(|peak| peak.sample).collect();
        alive.sort_unstable();
        self.kept.retain(|sample, _| alive.binary_search(sample).is_ok());
        self.sweep_at = 2 * self.kept.len() + 8 * BLOCK;
    }

    /// Each surface's rows, by face, x and y. On an edge between two fields, the greater stress stands.
    pub fn finish(mut self, control: &Control) -> Result<Vec<Vec<EnvelopeRow>>> {
        // Its memory serves the sums in double precision.
        self.single = SingleExpansion::default();
        let mut peaks: Vec<Vec<PeakIndex>> = vec![vec![]; self.kept.len()];
        let samples: Vec<u32> = self.kept.keys().copied().collect();
        for (index, scan) in self.scans.iter().enumerate() {
            for (k, peak) in
                scan.peaks.as_flattened().iter().enumerate().filter(|peak| peak.0 % 4 < 3 || scan.has_two_faces())
            {
                // A point has no peak only if none of its values was a number.
                let place = samples.binary_search(&peak.sample).map_err(|_| Error::overflow())?;
                peaks[place].push((index as u32, k as u32));
            }
        }
        let tasks: Vec<PeakSample> = self.kept.values().zip(&peaks).filter(|task| !task.1.is_empty()).collect();
        let blocks: Vec<_> = tasks.chunks(BLOCK).collect();
        let mut shares: Vec<_> = blocks.chunks(blocks.len().div_ceil(self.workers.count()).max(1)).collect();
        let mut parts = self.workers.map(&mut shares, |blocks| self.rows_of(blocks, control)).into_iter();
        let mut grids = parts.next().unwrap_or_else(|| self.rows_of(&[], control))?;
        for later in parts {
            for (row, other) in grids.iter_mut().flatten().zip(later?.iter().flatten()) {
                (row.w_min, row.w_max) = (row.w_min.min(other.w_min), row.w_max.max(other.w_max));
                if !other.time.is_nan() {
                    row.offer(other.time, other.reading);
                }
            }
        }
        grids.iter_mut().zip(self.surfaces).for_each(|(grid, surface)| self.reflect(grid, surface));
        Ok(grids)
    }

    /// Each surface's rows from the peaks of some blocks of samples, which are summed again in double precision.
    fn rows_of(&self, blocks: &[&[PeakSample]], control: &Control) -> Result<Vec<Vec<EnvelopeRow>>> {
        let mut grids: Vec<Vec<EnvelopeRow>> = self.surfaces.iter().map(blank_rows).collect();
        let mut workspace = self.expansion.workspace(blocks.first().map_or(0, |block| block.len()));
        for block in blocks {
            control.poll()?;
            let size = self.expansion.coordinates;
            let coordinates = block.iter().map(|task| &task.0.1[..size]).collect::<Vec<_>>().concat();
            let coordinates = MatRef::from_column_major_slice(&coordinates, size, block.len());
            self.expansion.for_each(coordinates, &mut workspace, |index, coefficients| {
                let (sample, peaks) = block[index];
                for (scan, peak) in peaks.iter().map(|&(scan, peak)| (scan as usize, peak as usize)) {
                    self.fill(&mut grids[self.patches[scan].0], scan, peak, sample, coefficients);
                }
            });
        }
        Ok(grids)
    }

    /// Enters one peak of one point in its surface's rows.
    #[inline(always)]
    fn fill(&self, grid: &mut [EnvelopeRow], scan: usize, peak: usize, sample: &(f64, Vec<f64>), coefficients: &[f64]) {
        let ((surface, patch), scan) = (self.patches[scan], &self.scans[scan]);
        let (point, kind) = ([peak / 4 % scan.counts[0], peak / 4 / scan.counts[0]], peak % 4);
        let strains = if kind < 2 {
            patch.strains::<1>(point, self.offsets, coefficients)
        } else {
            patch.strains::<3>(point, self.offsets, coefficients)
        };
        let [nx, ny] = self.surfaces[surface].points.each_ref().map(Vec::len);
        let first = (patch.first[0] + point[0]) * ny + patch.first[1] + point[1];
        for row in grid[first..].iter_mut().step_by(nx * ny) {
            if kind < 2 {
                (row.w_min, row.w_max) = (row.w_min.min(strains[0]), row.w_max.max(strains[0]));
            } else if !scan.has_two_faces() || (kind == 3) == (row.face == Face::Outer) {
                let nodes = &sample.1[self.expansion.coordinates..];
                let weights = patch.primary_weights(self.primary, row.point[0]);
                let primary: f64 = weights.iter().flatten().map(|(node, w)| w * nodes[*node]).sum();
                let bending = if patch.is_singular(point) { 0.0 } else { row.face.bending() };
                let reading = patch.reading(&strains, bending, primary + 0.0);
                row.offer(sample.0, reading);
            }
        }
    }

    fn reflect(&self, grid: &mut [EnvelopeRow], surface: &Surface) {
        let counts = surface.points.each_ref().map(Vec::len);
        let twin = |axis: usize, at: usize| if self.mirrored[axis] { at.min(counts[axis] - 1 - at) } else { at };
        for face in grid.chunks_mut(counts[0] * counts[1]) {
            for (i, j) in (0..counts[0]).flat_map(|i| (0..counts[1]).map(move |j| (i, j))) {
                let (row, from) = (i * counts[1] + j, twin(0, i) * counts[1] + twin(1, j));
                if from != row {
                    face[row] = EnvelopeRow { point: face[row].point, ..face[from] };
                    let flips = |axis: usize, at: usize| surface.shear_is_odd[axis] && twin(axis, at) != at;
                    face[row].reading.shear *= if flips(0, i) == flips(1, j) { 1.0 } else { -1.0 };
                }
            }
        }
    }
}

fn blank_rows(surface: &Surface) -> Vec<EnvelopeRow> {
    let points = || surface.points[0].iter().flat_map(|&x| surface.points[1].iter().map(move |&y| [x, y]));
    let (w_min, w_max, time, reading) = (f64::INFINITY, f64::NEG_INFINITY, f64::NAN, Reading::default());
    let rows = |&face: &Face| points().map(move |point| EnvelopeRow { point, face, w_min, w_max, time, reading });
    let mut all = Vec::with_capacity(surface.faces.len() * surface.points[0].len() * surface.points[1].len());
    surface.faces.iter().flat_map(rows).for_each(|row| all.push(row));
    all
}
