//! The single-precision search against the double-precision stresses of every sample.

use super::*;
use crate::basis::Beam;
use crate::models::{Block, Displacement};
use crate::stress::{Grid, Layer, RUN, RowCache, Strain, Term};
use std::sync::Arc;

/// The number of points is no multiple of the tile's size, so the last tile is partly empty.
const POINTS: [usize; 2] = [7, 3];
const FUNCTIONS: [usize; 2] = [5, 4];
const BLOCKS: usize = 3;

fn patch(with_membrane: bool) -> Patch {
    let [along, across] = FUNCTIONS.map(|count| Arc::new(Beam::new(1.0, [0.0, 0.3], count)));
    let block = Block { field: Displacement::DEFLECTION, bases: [along, across], offset: 0 };
    let points = POINTS.map(|count| (0..count).map(|k| (k as f64 + 0.4) / count as f64).collect::<Vec<_>>());
    let membrane = if with_membrane { 0.03 } else { 0.0 };
    let terms = [
        ([0, 0], Strain::Deflection, 1.0),
        ([2, 0], Strain::Tertiary(0), -0.01),
        ([0, 2], Strain::Tertiary(1), -0.01),
        ([1, 1], Strain::Tertiary(2), -0.02),
        ([2, 0], Strain::Secondary(0), -0.002),
        ([1, 0], Strain::Middle(0), membrane),
        ([0, 1], Strain::Middle(2), membrane),
    ];
    let terms = terms.map(|(orders, strain, factor)| Term { orders, strain, factor }).to_vec();
    let grid = Grid { points: [&points[0], &points[1]], toward: [0.5; 2], smoothing: None };
    let layers = vec![Layer::new(0, &block, grid, terms, &RowCache::default())];
    Patch {
        points,
        first: [0; 2],
        layers,
        youngs_modulus: 3.0,
        poisson: 0.3,
        height: None,
        modular_ratio: 1.0,
        singular: (vec![], 0.0),
    }
}

/// An irregular history for each coefficient.
fn history(index: usize, sample: usize) -> f64 {
    ((0.05 + 0.013 * index as f64) * sample as f64 + index as f64).sin() / (1.0 + index as f64)
}

fn primary(sample: usize) -> f64 {
    4.0 * (0.021 * sample as f64).cos()
}

fn scanned(patch: &Patch, primary_weight: f32, arch: pulp::Arch) -> (Scan, Vec<u64>) {
    let weights = if primary_weight == 0.0 { vec![] } else { vec![[(0, primary_weight), (0, 0.0)]; POINTS[0]] };
    let (mut scans, mut scratch) =
        ([Scan::new(patch, POINTS, &[0], weights, &mut TileCache::default())], Scratch::default());
    let mut new_peaks = vec![];
    for first in (0..BLOCKS * BLOCK).step_by(BLOCK) {
        let lane = |value: &dyn Fn(usize) -> f64| Lane(std::array::from_fn(|k| value(first + k) as f32));
        let coefficients: Vec<Lane> = (0..FUNCTIONS[0] * FUNCTIONS[1]).map(|k| lane(&|at| history(k, at))).collect();
        new_peaks.push(arch.dispatch(Pass {
            scans: &mut scans,
            coefficients: &coefficients,
            nodes: &[lane(&primary)],
            first_sample: first as u32,
            scratch: &mut scratch,
        }));
    }
    let [scan] = scans;
    (scan, new_peaks)
}

/// The four quantities of `Peaks`, in double precision.
fn exact(patch: &Patch, point: [usize; 2], sample: usize, primary_weight: f32) -> [f64; 4] {
    let coefficients: Vec<f64> = (0..FUNCTIONS[0] * FUNCTIONS[1] + RUN).map(|k| history(k, sample)).collect();
    let strains = patch.strains::<3>(point, &[0], &coefficients);
    let stress = |side: f64| {
        let bending = if patch.is_singular(point) { 0.0 } else { side };
        patch.reading(&strains, bending, f64::from(primary_weight) * primary(sample)).von_mises()
    };
    [strains[0], -strains[0], stress(1.0), stress(-1.0)]
}

fn assert_finds_every_peak(patch: &Patch, primary_weight: f32) {
    for arch in [pulp::Arch::new(), pulp::Arch::Scalar] {
        let (scan, new_peaks) = scanned(patch, primary_weight, arch);
        for (index, peaks) in scan.peaks.iter().enumerate() {
            let point = [index % POINTS[0], index / POINTS[0]];
            let all: Vec<_> = (0..BLOCKS * BLOCK).map(|sample| exact(patch, point, sample, primary_weight)).collect();
            for (kind, peak) in peaks.iter().enumerate().take(3 + usize::from(scan.has_two_faces())) {
                let (sample, greatest) = (peak.sample as usize, all.iter().map(|v| v[kind]).fold(f64::MIN, f64::max));
                assert!(all[sample][kind] >= greatest - 1e-5 * greatest.abs(), "point {point:?}, kind {kind}");
                assert!(new_peaks[sample / BLOCK] >> (sample % BLOCK) & 1 == 1, "the peak's sample was not reported");
            }
        }
    }
}

#[test]
fn bending_alone_has_one_stress_for_both_faces() {
    assert!(!scanned(&patch(false), 0.0, pulp::Arch::new()).0.has_two_faces());
    assert_finds_every_peak(&patch(false), 0.0);
}

#[test]
fn membrane_and_primary_stress_give_each_face_its_own_peak() {
    for (with_membrane, primary_weight) in [(true, 0.0), (false, 0.5), (true, 0.5)] {
        assert!(scanned(&patch(with_membrane), primary_weight, pulp::Arch::new()).0.has_two_faces());
        assert_finds_every_peak(&patch(with_membrane), primary_weight);
    }
}

#[test]
fn bending_is_left_out_near_a_singular_point() {
    let patch = Patch { singular: (vec![[0.0, 0.0]], 0.5), ..patch(true) };
    assert!(patch.is_singular([0, 0]) && !patch.is_singular([6, 2]));
    assert_finds_every_peak(&patch, 0.5);
}

#[test]
fn rescaling_follows_the_deflection_and_the_square_of_the_stress() {
    let (mut scan, _) = scanned(&patch(true), 0.0, pulp::Arch::new());
    let before = scan.peaks[4];
    scan.rescale(0.25);
    let ratios: [f32; 4] = std::array::from_fn(|kind| scan.peaks[4][kind].value / before[kind].value);
    assert_eq!(ratios, [0.25, 0.25, 0.0625, 0.0625]);
}
