//! The eigenproblem of a panel in one state of stress, with the Johnson-Ostenfeld correction.
//!
//! Each cell's stresses are scaled so that its peak stress at the buckling load becomes the elastic buckling stress
//! which the Johnson-Ostenfeld formula maps to it. The utilisation is that for which the scaled panel just buckles.
//! Where one member buckles alone, this is the formula applied to that member's elastic buckling stress.

use super::assembly::Assembly;
use super::forces::forces;
use super::lanczos::{Eigenpair, greatest};
use super::sheet::{Forces, Kind, Scratch, Sheet};
use super::{Members, Options};
use crate::control::{Control, Error, Result};
use crate::linalg::{Cholesky, SparseSymmetric, dot, vectorised};
use crate::stability::Layout;
use faer::{MatMut, MatRef};

/// The residual of an eigenpair, over its eigenvalue, in the final solutions and in the first guess.
const TOLERANCE: f64 = 4e-3;
const GUESS_TOLERANCE: f64 = 0.05;
/// The iteration on the utilisation ends at a change of this share. The error left is of second order in it.
const SETTLED: f64 = 0.01;
const MAX_SOLUTIONS: usize = 12;
/// The first and the least utilisation that is tried, over that at which the most stressed cell yields.
const FIRST_TRIAL: f64 = 1.1;
const LEAST_TRIAL: f64 = 1.002;

/// The elastic buckling stress that the Johnson-Ostenfeld formula reduces to `critical`, which is below yield.
pub fn elastic_stress(critical: f64, yield_stress: f64) -> f64 {
    if critical <= yield_stress / 2.0 { critical } else { yield_stress.powi(2) / (4.0 * (yield_stress - critical)) }
}

pub struct Model<'a> {
    pub layout: &'a Layout,
    pub sheets: Vec<Sheet>,
    size: usize,
    factor: Cholesky,
}

/// The panel's stresses at one instant.
pub struct Loading {
    /// By sheet.
    pub forces: Vec<Forces>,
    /// By patch: the greatest compressive von Mises stress, or 0 if the patch is left out, and the yield stress.
    pub peaks: Vec<[f64; 2]>,
}

/// A buckling mode and the utilisation at which it appears.
pub struct Solution {
    pub utilisation: f64,
    pub shape: Vec<f64>,
    /// By sheet, the work that its scaled stresses do on the mode.
    pub work: Vec<f64>,
}

impl Loading {
    /// The utilisation at which the most stressed cell yields. No buckling load is higher.
    pub fn yield_utilisation(&self) -> f64 {
        self.peaks.iter().map(|[stress, limit]| stress / limit).fold(0.0, f64::max)
    }

    /// The factor on a patch's stresses at a utilisation.
    pub fn scale(&self, patch: usize, utilisation: f64) -> f64 {
        let [stress, limit] = self.peaks[patch];
        if stress > 0.0 { elastic_stress(stress / utilisation, limit) / stress } else { 0.0 }
    }
}

/// The work of forces on the products of slopes that `Sheet::slope_products` gives.
pub fn work(forces: &Forces, products: &Forces) -> f64 {
    forces.iter().zip(products).map(|(force, product)| dot(force, product)).sum()
}

impl<'a> Model<'a> {
    pub fn new(layout: &'a Layout, control: &Control) -> Result<Self> {
        let Assembly { unknowns, sheets, stiffness, .. } = Assembly::new(layout, control)?;
        let size = unknowns.count();
        let failure = || Error::Input("its buckling modes cannot be found; check its sizes and their units".into());
        let matrix = SparseSymmetric::from_lower_triangle(size, stiffness);
        control.poll()?;
        let factor =
            Cholesky::new(&matrix, control).map_err(|error| if error == Error::Stopped { error } else { failure() })?;
        Ok(Self { layout, sheets, size, factor })
    }

    pub fn loading(&self, state: &[f64], options: Options) -> Loading {
        let limit = |part| if options.plasticity { self.layout.material(part).yield_stress } else { f64::INFINITY };
        let mut peaks: Vec<[f64; 2]> = self.layout.patches.iter().map(|patch| [0.0, limit(patch.part)]).collect();
        let on_sheet = |sheet: &Sheet| {
            let (forces, peak) = forces(self.layout, sheet, state);
            let left_out = if sheet.kind == Kind::Skin { Members::Stiffeners } else { Members::Plating };
            if options.members != left_out {
                // A cell that is all in tension still steadies its neighbours, so its peak must not be zero.
                peaks[sheet.patch][0] = peaks[sheet.patch][0].max(peak).max(f64::MIN_POSITIVE.sqrt());
            }
            forces
        };
        Loading { forces: self.sheets.iter().map(on_sheet).collect(), peaks }
    }

    /// The greatest ratio of work to strain energy, with the stresses scaled for a utilisation.
    fn eigenpair(&self, loading: &Loading, utilisation: f64, tolerance: f64, control: &Control) -> Result<Eigenpair> {
        let scales: Vec<f64> = self.sheets.iter().map(|sheet| loading.scale(sheet.patch, utilisation)).collect();
        let mut scratch = Scratch::default();
        let multiply = |shape: &[f64], into: &mut [f64]| {
            vectorised(
                #[inline(always)]
                || {
                    for ((sheet, forces), &scale) in self.sheets.iter().zip(&loading.forces).zip(&scales) {
                        if scale != 0.0 {
                            sheet.multiply(forces, scale, shape, into, &mut scratch);
                        }
                    }
                },
            )
        };
        let solve = |x: &mut [f64]| {
            let solved = self.factor.solve(MatRef::from_column_major_slice(x, self.size, 1));
            solved.copy_to(MatMut::from_column_major_slice_mut(x, self.size, 1));
        };
        // Only a ratio near 1 or above it changes the utilisation, so one well below that needs less accuracy.
        let is_done =
            |value: f64, residual: f64| residual <= tolerance * value.max(1.0) + 0.04 * (1.0 - value).max(0.0);
        greatest(self.size, multiply, solve, is_done, control)
    }

    pub fn slope_products(&self, shape: &[f64]) -> Vec<Forces> {
        let mut scratch = Scratch::default();
        self.sheets.iter().map(|sheet| sheet.slope_products(shape, &mut scratch)).collect()
    }

    /// The utilisation at which a given shape buckles, which is a lower bound. It is at least `least`.
    pub fn with_shape(&self, loading: &Loading, shape: Vec<f64>, least: f64) -> Solution {
        let unscaled: Vec<f64> = loading
            .forces
            .iter()
            .zip(self.slope_products(&shape))
            .map(|(forces, slopes)| work(forces, &slopes))
            .collect();
        let scaled =
            |u: f64| self.sheets.iter().zip(&unscaled).map(move |(sheet, w)| w * loading.scale(sheet.patch, u));
        let buckles = |utilisation: f64| scaled(utilisation).sum::<f64>() > 1.0;
        // The scale is at most 2 / u once every stress is under 0.85 of yield.
        let mut high = 1.2 * least + 2.0 * unscaled.iter().map(|work| work.max(0.0)).sum::<f64>();
        // The sum need not fall steadily, so the greatest root is approached from above.
        let mut low = high;
        while low > least && !buckles(low) {
            (high, low) = (low, if low > 1.001 * least { least + 0.5 * (low - least) } else { least });
        }
        for _ in 0..20 {
            let middle = (low + high) / 2.0;
            if buckles(middle) { low = middle } else { high = middle }
        }
        Solution { utilisation: low, work: scaled(low).collect(), shape }
    }

    /// The least utilisation that a loading can have. It is above zero, so that the stresses can be scaled.
    pub fn least_utilisation(&self, loading: &Loading) -> f64 {
        (LEAST_TRIAL * loading.yield_utilisation()).max(1e-9)
    }

    /// The governing mode of a loading. None if its utilisation is not above `to_beat`.
    pub fn solve(&self, loading: &Loading, to_beat: f64, control: &Control) -> Result<Option<Solution>> {
        let least = self.least_utilisation(loading);
        let is_elastic = loading.peaks.iter().all(|peak| peak[1].is_infinite());
        let is_guess = to_beat < least && !is_elastic;
        let mut trial = if is_guess { FIRST_TRIAL * least } else { to_beat.max(least) };
        let mut best: Option<Solution> = None;
        for round in 0..MAX_SOLUTIONS {
            let is_rough = is_guess && round == 0;
            let found = self.eigenpair(loading, trial, if is_rough { GUESS_TOLERANCE } else { TOLERANCE }, control)?;
            if found.value <= 1.0 && trial == to_beat {
                return Ok(None);
            }
            let solution = self.with_shape(loading, found.shape, least);
            let is_settled = !is_rough && (is_elastic || solution.utilisation <= (1.0 + SETTLED) * trial);
            if best.as_ref().is_none_or(|best| solution.utilisation > (1.0 - SETTLED) * best.utilisation) {
                trial = solution.utilisation;
                best = Some(solution);
            }
            if is_settled {
                break;
            }
        }
        Ok(best.filter(|best| best.utilisation > to_beat))
    }
}
