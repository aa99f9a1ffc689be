//! The hot loop: finds when each point of a patch peaks. Vectors run over time.

use super::BLOCK;
use super::layer::Rows;
use super::patch::Patch;
use crate::basis::Row;
use pulp::Simd;
use std::collections::HashMap;
use std::sync::Arc;

/// One quantity over a block of samples.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub struct Lane(pub [f32; BLOCK]);

impl Lane {
    pub const ZERO: Self = Self([0.0; BLOCK]);
}

/// 0, 1, 2 and so on.
static PLACES: Lane = {
    let (mut lane, mut k) = (Lane::ZERO, 0);
    while k < BLOCK {
        lane.0[k] = k as f32;
        k += 1;
    }
    lane
};

/// Rows that are summed together, so that each load from memory serves several.
const TILE: usize = 4;
/// Deflection, three mid-surface strains and three bending strains.
const SUMS: usize = 7;

/// The greatest value so far, and its sample.
#[derive(Clone, Copy)]
pub struct Peak {
    value: f32,
    pub sample: u32,
}

/// A point's peaks: of the deflection, of its negative, and of the stress on the inner and the outer face.
pub type Peaks = [Peak; 4];

/// Up to `TILE` rows over the functions that any of them sees.
struct Tile {
    first: usize,
    weights: Vec<[f32; TILE]>,
}

impl Tile {
    fn new(rows: &[&Row], factor: f64) -> Self {
        let (first, end) =
            rows.iter().fold((usize::MAX, 0), |(first, end), row| (row.first.min(first), row.end().max(end)));
        let mut weights = vec![[0.0; TILE]; end - first];
        for (k, row) in rows.iter().enumerate() {
            row.entries().for_each(|(index, value)| weights[index - first][k] = (factor * value) as f32);
        }
        Self { first, weights }
    }
}

/// The tiles that are known so far, by the address of their rows. Those must outlive the cache.
#[derive(Default)]
pub struct TileCache {
    along: HashMap<(usize, usize, u64), Arc<[Tile]>>,
    across: HashMap<(usize, usize, usize), Arc<[Tile]>>,
}

impl TileCache {
    /// The first `count` points, a few in each tile.
    fn along(&mut self, rows: &Rows, count: usize, factor: f64) -> Arc<[Tile]> {
        let tiles =
            || rows[..count].chunks(TILE).map(|some| Tile::new(&some.iter().collect::<Vec<_>>(), factor)).collect();
        self.along.entry((rows.as_ptr().addr(), count, factor.to_bits())).or_insert_with(tiles).clone()
    }

    /// A tile for each of the first `count` points, with its orders of derivative.
    fn across(&mut self, orders: &[Rows], count: usize) -> Arc<[Tile]> {
        let tiles =
            || (0..count).map(|j| Tile::new(&orders.iter().map(|rows| &rows[j]).collect::<Vec<_>>(), 1.0)).collect();
        self.across.entry((orders[0].as_ptr().addr(), orders.len(), count)).or_insert_with(tiles).clone()
    }
}

struct LayerScan {
    start: usize,
    stride: usize,
    functions: std::ops::Range<usize>,
    orders: usize,
    /// For each point along y, its orders of derivative.
    across: Arc<[Tile]>,
    /// For each term: its order along y, its sum, whether that sum has begun, and its points along x.
    along: Vec<(usize, usize, bool, Arc<[Tile]>)>,
}

pub struct Scan {
    pub counts: [usize; 2],
    layers: Vec<LayerScan>,
    /// Factors that turn strains into three terms whose squares add up to the von Mises stress's.
    factors: [f32; 3],
    /// For each point along x, two lanes of primary values and their weights.
    primary: Vec<[(usize, f32); 2]>,
    singular: Vec<bool>,
    /// Whether any term adds to each sum.
    is_summed: [bool; SUMS],
    has_middle: bool,
    has_bending: bool,
    /// With x running fastest.
    pub peaks: Vec<Peaks>,
}

#[derive(Default)]
pub struct Scratch {
    lines: Vec<Lane>,
    sums: Vec<Lane>,
    new_peaks: u64,
}

#[inline(always)]
fn vectors<S: Simd>(lane: &Lane) -> &[S::f32s] {
    bytemuck::cast_slice(&lane.0)
}

/// `into[r * spacing] (+)= Σ weights[k][r] from[k]` for the first `ROWS` rows, `WIDE` vectors at a time.
#[inline(always)]
fn sum_tile<S: Simd, const ROWS: usize, const WIDE: usize>(
    simd: S,
    tile: &Tile,
    from: &[Lane],
    into: &mut [Lane],
    spacing: usize,
    add: bool,
) {
    for first in (0..BLOCK / S::F32_LANES).step_by(WIDE) {
        let mut sums = [[simd.splat_f32s(0.0); WIDE]; ROWS];
        for (row, sums) in sums.iter_mut().enumerate().filter(|_| add) {
            sums.copy_from_slice(&vectors::<S>(&into[row * spacing])[first..first + WIDE]);
        }
        for (weights, lane) in tile.weights.iter().zip(from) {
            let values = &vectors::<S>(lane)[first..first + WIDE];
            for row in 0..ROWS {
                let weight = simd.splat_f32s(weights[row]);
                for k in 0..WIDE {
                    sums[row][k] = simd.mul_add_e_f32s(weight, values[k], sums[row][k]);
                }
            }
        }
        for (row, sums) in sums.iter().enumerate() {
            bytemuck::cast_slice_mut::<f32, S::f32s>(&mut into[row * spacing].0)[first..first + WIDE]
                .copy_from_slice(sums);
        }
    }
}

#[inline(always)]
fn sum_rows<S: Simd, const ROWS: usize>(
    simd: S,
    tile: &Tile,
    from: &[Lane],
    into: &mut [Lane],
    spacing: usize,
    add: bool,
) {
    if S::REGISTER_COUNT >= 32 {
        sum_tile::<S, ROWS, 4>(simd, tile, from, into, spacing, add);
    } else {
        sum_tile::<S, ROWS, 2>(simd, tile, from, into, spacing, add);
    }
}

impl Peak {
    /// Takes the greatest of `sign` times the lane, if that is a new peak, and then returns its sample's bit.
    #[inline(always)]
    fn offer<S: Simd>(&mut self, simd: S, lane: &Lane, sign: f32, first_sample: u32) -> u64 {
        let values = vectors::<S>(lane);
        let mut extreme = values[0];
        for &value in &values[1..] {
            extreme = if sign > 0.0 { simd.max_f32s(extreme, value) } else { simd.min_f32s(extreme, value) };
        }
        let known = simd.splat_f32s(sign * self.value);
        let beyond =
            if sign > 0.0 { simd.greater_than_f32s(extreme, known) } else { simd.less_than_f32s(extreme, known) };
        if simd.first_true_m32s(beyond) >= S::F32_LANES {
            return 0;
        }
        let extreme = if sign > 0.0 { simd.reduce_max_f32s(extreme) } else { simd.reduce_min_f32s(extreme) };
        let (mut first, sought) = (simd.splat_f32s(PLACES.0[BLOCK - 1]), simd.splat_f32s(extreme));
        for (&value, &place) in values.iter().zip(vectors::<S>(&PLACES)).rev() {
            first = simd.select_f32s(simd.equal_f32s(value, sought), place, first);
        }
        let place = simd.reduce_min_f32s(first) as u32;
        *self = Self { value: sign * extreme, sample: first_sample + place };
        1 << place
    }
}

impl Scan {
    /// Covers the first `counts` points along each axis. `primary` is empty where there is none.
    pub fn new(
        patch: &Patch,
        counts: [usize; 2],
        offsets: &[usize],
        primary: Vec<[(usize, f32); 2]>,
        tiles: &mut TileCache,
    ) -> Self {
        let mut begun = [false; SUMS];
        let mut layers = vec![];
        for layer in &patch.layers {
            let across = tiles.across(&layer.rows[1], counts[1]);
            let along = layer.terms.iter().map(|term| {
                let sum = if term.strain.index() < SUMS { term.strain.index() } else { term.strain.index() - 3 };
                let tiles = tiles.along(&layer.rows[0][term.orders[0]], counts[0], term.factor);
                (term.orders[1], sum, std::mem::replace(&mut begun[sum], true), tiles)
            });
            layers.push(LayerScan {
                start: offsets[layer.place] + layer.offset,
                stride: layer.stride,
                functions: layer.reach(0, counts[0]),
                orders: layer.rows[1].len(),
                across,
                along: along.collect(),
            });
        }
        let (modulus, poisson) = (patch.youngs_modulus / 2.0, patch.poisson);
        let shear = 3f64.sqrt() * modulus / (1.0 + poisson);
        let points = 0..counts[0] * counts[1];
        Self {
            counts,
            layers,
            factors: [modulus / (1.0 - poisson), shear, shear].map(|factor| factor as f32),
            singular: points.clone().map(|k| patch.is_singular([k % counts[0], k / counts[0]])).collect(),
            is_summed: begun,
            has_middle: begun[1..4].contains(&true) || !primary.is_empty(),
            has_bending: begun[4..].contains(&true),
            primary,
            peaks: vec![[Peak { value: f32::NEG_INFINITY, sample: 0 }; 4]; points.len()],
        }
    }

    /// Follows a factor on all later samples. The stresses are held as squares.
    pub fn rescale(&mut self, factor: f64) {
        for peaks in &mut self.peaks {
            for (peak, power) in peaks.iter_mut().zip([1, 1, 2, 2]).filter(|pair| pair.0.value.is_finite()) {
                peak.value = (f64::from(peak.value) * factor.powi(power)) as f32;
            }
        }
    }

    /// Whether the outer face differs from the inner in von Mises stress.
    pub fn has_two_faces(&self) -> bool {
        self.has_middle && self.has_bending
    }

    #[inline(always)]
    fn offer<S: Simd>(&mut self, simd: S, [i, j]: [usize; 2], sums: &[Lane], nodes: &[Lane], first_sample: u32) -> u64 {
        let point = j * self.counts[0] + i;
        let [w, mx, my, mxy, bx, by, bxy] =
            std::array::from_fn(|k| if self.is_summed[k] { &sums[k] } else { &Lane::ZERO });
        let [ka, kb, kc] = self.factors;
        let [ba, bb, bc] = if self.singular[point] { [0.0; 3] } else { self.factors };
        let bending = |k: usize| [ba * (bx.0[k] + by.0[k]), bb * (bx.0[k] - by.0[k]), bc * bxy.0[k]];
        let square = |[a, b, c]: [f32; 3]| a * a + b * b + c * c;
        let (two_faces, peaks) = (self.has_two_faces(), &mut self.peaks[point]);
        let (mut inner, mut new) = (Lane::ZERO, 0);
        if self.has_middle {
            let (mut outer, none) = (Lane::ZERO, [(&Lane::ZERO, 0.0); 2]);
            let [(near, a), (far, b)] =
                self.primary.get(i).map_or(none, |&[p, q]| [(&nodes[p.0], p.1), (&nodes[q.0], q.1)]);
            for k in 0..BLOCK {
                let (primary, [a2, b2, c2]) = (a * near.0[k] + b * far.0[k], bending(k));
                let a1 = ka * (mx.0[k] + my.0[k]) + 0.5 * primary;
                let (b1, c1) = (kb * (mx.0[k] - my.0[k]) + 0.866_025_4 * primary, kc * mxy.0[k]);
                (inner.0[k], outer.0[k]) = (square([a1 + a2, b1 + b2, c1 + c2]), square([a1 - a2, b1 - b2, c1 - c2]));
            }
            if two_faces {
                new |= peaks[3].offer(simd, &outer, 1.0, first_sample);
            }
        } else {
            for k in 0..BLOCK {
                inner.0[k] = square(bending(k));
            }
        }
        new |= peaks[0].offer(simd, w, 1.0, first_sample);
        new |= peaks[1].offer(simd, w, -1.0, first_sample);
        new | peaks[2].offer(simd, &inner, 1.0, first_sample)
    }

    /// Takes in one block of samples. `nodes` are the lanes of the primary stress's values.
    #[inline(always)]
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        coefficients: &[Lane],
        nodes: &[Lane],
        first_sample: u32,
        scratch: &mut Scratch,
    ) {
        let Scratch { lines, sums, new_peaks } = scratch;
        let needed = self.layers.iter().map(|layer| layer.orders * layer.functions.len()).sum();
        lines.resize(lines.len().max(needed), Lane::ZERO);
        sums.resize(SUMS * TILE, Lane::ZERO);
        for j in 0..self.counts[1] {
            let mut line = 0;
            for layer in &self.layers {
                let (tile, count) = (&layer.across[j], layer.functions.len());
                for (k, function) in layer.functions.clone().enumerate() {
                    let (from, into) =
                        (&coefficients[layer.start + function * layer.stride + tile.first..], &mut lines[line + k..]);
                    match layer.orders {
                        1 => sum_rows::<S, 1>(simd, tile, from, into, count, false),
                        2 => sum_rows::<S, 2>(simd, tile, from, into, count, false),
                        _ => sum_rows::<S, 3>(simd, tile, from, into, count, false),
                    }
                }
                line += layer.orders * count;
            }
            for first in (0..self.counts[0]).step_by(TILE) {
                let mut line = 0;
                for layer in &self.layers {
                    for (order, sum, add, tiles) in &layer.along {
                        let tile = &tiles[first / TILE];
                        let from = &lines[line + order * layer.functions.len() + tile.first - layer.functions.start..];
                        match self.counts[0] - first {
                            1 => sum_rows::<S, 1>(simd, tile, from, &mut sums[*sum..], SUMS, *add),
                            _ => sum_rows::<S, TILE>(simd, tile, from, &mut sums[*sum..], SUMS, *add),
                        }
                    }
                    line += layer.orders * layer.functions.len();
                }
                for i in first..self.counts[0].min(first + TILE) {
                    *new_peaks |= self.offer(simd, [i, j], &sums[(i - first) * SUMS..][..SUMS], nodes, first_sample);
                }
            }
        }
    }
}

/// One block for some scans, on the widest vectors that the processor has.
pub struct Pass<'a> {
    pub scans: &'a mut [Scan],
    pub coefficients: &'a [Lane],
    pub nodes: &'a [Lane],
    pub first_sample: u32,
    pub scratch: &'a mut Scratch,
}

impl pulp::WithSimd for Pass<'_> {
    /// A bit for each sample that became some point's peak.
    type Output = u64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> u64 {
        self.scratch.new_peaks = 0;
        for scan in self.scans {
            scan.run(simd, self.coefficients, self.nodes, self.first_sample, self.scratch);
        }
        self.scratch.new_peaks
    }
}

#[cfg(test)]
mod tests;
