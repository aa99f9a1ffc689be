//! Buckling of a whole panel under its membrane stresses, at the worst instant.
//!
//! Skins, webs and flanges are thin plates in one Rayleigh-Ritz model, so that each restrains the others, and local
//! and overall modes come from one eigenproblem.

mod assembly;
mod crossings;
mod forces;
mod instants;
mod lanczos;
mod mode;
mod model;
mod sheet;
mod table;
#[cfg(test)]
mod tests;
mod unknowns;

pub(super) use crossings::cross;
pub use mode::Mode;

use super::{Layout, StressHistory};
use crate::control::{Control, Result};
use model::{Loading, Model, Solution, elastic_stress};

/// Stresses below this, in pascals, are round-off.
const NEGLIGIBLE: f64 = 1e-3;
/// Another instant is solved only if it raises the utilisation of the same mode by this factor.
const WORTH_SOLVING: f64 = 1.003;

/// The members whose stresses count. The others still give their restraint.
#[derive(Clone, Copy, PartialEq)]
pub enum Members {
    All,
    Plating,
    Stiffeners,
}

#[derive(Clone, Copy)]
pub struct Options {
    pub members: Members,
    /// Whether the Johnson-Ostenfeld correction is applied.
    pub plasticity: bool,
    /// Only a utilisation above this is looked for.
    pub least: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Buckling {
    /// The load over the buckling load.
    pub utilisation: f64,
    pub mode: Mode,
    pub time: f64,
    pub point: [f64; 2],
    /// The greatest compressive von Mises stress in the member that buckles.
    pub stress: f64,
    /// What that stress would be at the elastic buckling load.
    pub elastic_stress: f64,
}

struct Worst {
    instant: usize,
    loading: Loading,
    solution: Solution,
}

/// Replaces `worst` if an instant is worse.
fn try_instant(
    model: &Model,
    history: &StressHistory,
    instant: usize,
    options: Options,
    worst: &mut Option<Worst>,
    control: &Control,
) -> Result<()> {
    let loading = model.loading(&history.at(instant), options);
    let to_beat = worst.as_ref().map_or(options.least, |worst| worst.solution.utilisation);
    if loading.peaks.iter().any(|peak| peak[0] > NEGLIGIBLE)
        && let Some(solution) = model.solve(&loading, to_beat, control)?
    {
        *worst = Some(Worst { instant, loading, solution });
    }
    Ok(())
}

/// The governing mode over all instants. None if nothing is compressed, or no utilisation is above `options.least`.
pub fn buckling(
    layout: &Layout,
    history: &StressHistory,
    options: Options,
    control: &Control,
) -> Result<Option<Buckling>> {
    let candidates = instants::candidates(layout, history);
    if candidates.is_empty() || history.fields.norm_max() == 0.0 {
        return Ok(None);
    }
    let (model, mut worst) = (Model::new(layout, control)?, None);
    for instant in candidates {
        try_instant(&model, history, instant, options, &mut worst, control)?;
    }
    if let Some(found) = worst.as_ref().filter(|_| history.times.len() > 1) {
        let instant = instants::worst_for(&model, history, &found.loading, &found.solution);
        let loading = model.loading(&history.at(instant), options);
        let solution = model.with_shape(&loading, found.solution.shape.clone(), model.least_utilisation(&loading));
        if solution.utilisation > found.solution.utilisation {
            let is_far = solution.utilisation > WORTH_SOLVING * found.solution.utilisation;
            worst = Some(Worst { instant, loading, solution });
            if is_far {
                try_instant(&model, history, instant, options, &mut worst, control)?;
            }
        }
    }
    Ok(worst.map(|Worst { instant, loading, solution }| {
        let (mode, patch, point) = mode::describe(&model, &solution);
        let ([stress, yield_stress], utilisation) = (loading.peaks[patch], solution.utilisation);
        let elastic_stress = elastic_stress(stress / utilisation, yield_stress);
        Buckling { utilisation, mode, time: history.times[instant], point, stress, elastic_stress }
    }))
}
