//! The self-stress that makes the greatest utilisation of any section least. This is a linear programme.

use crate::control::{Control, Error, Result};
use crate::linalg::factor;
use faer::linalg::triangular_solve::{solve_lower_triangular_in_place, solve_upper_triangular_in_place};
use faer::{Mat, Par};

/// The search ends when the two bounds on the utilisation differ by this share.
const GAP: f64 = 1e-3;
const MAX_STEPS: usize = 80;
/// Each step aims at this share of the present gap, and goes this share of the way to the nearest constraint.
const CENTRING: f64 = 0.15;
const STEP: f64 = 0.95;

/// A cross-section of a beam.
pub struct Station<'a> {
    /// The bending moment and the shear force with no self-stress.
    pub forces: [f64; 2],
    /// What a unit of each redundant adds to them.
    pub influences: Vec<(usize, [f64; 2])>,
    /// Its utilisation is the greatest product of its forces with a facet. Each facet's negative is among them.
    pub facets: &'a [[f64; 2]],
}

fn product(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

impl Station<'_> {
    fn moved(&self, from: [f64; 2], redundants: &[f64]) -> [f64; 2] {
        self.influences.iter().fold(from, |[m, v], &(k, [a, b])| [m + a * redundants[k], v + b * redundants[k]])
    }
}

/// The utilisation on every facet of every station, or its change if the stations' own forces are left out.
fn utilisations(stations: &[Station], redundants: &[f64], with_forces: bool) -> Vec<f64> {
    let mut all = vec![];
    for station in stations {
        let forces = station.moved(if with_forces { station.forces } else { [0.0; 2] }, redundants);
        all.extend(station.facets.iter().map(|&facet| product(facet, forces)));
    }
    all
}

/// Newton's step on the redundants and, last, on the bound. None if round-off has made its matrix singular.
fn newton_step(count: usize, stations: &[Station], slacks: &[f64], duals: &[f64], target: f64) -> Option<Vec<f64>> {
    let (mut matrix, mut step) = (Mat::<f64>::zeros(count + 1, count + 1), Mat::<f64>::zeros(count + 1, 1));
    let mut rows = slacks.iter().zip(duals);
    step[(count, 0)] = -1.0;
    for station in stations {
        let (mut square, mut with_bound, mut pull) = ([[0.0; 2]; 2], [0.0; 2], [0.0; 2]);
        for (facet, (slack, dual)) in station.facets.iter().zip(&mut rows) {
            for (i, side) in facet.iter().enumerate() {
                (0..2).for_each(|j| square[i][j] += dual / slack * side * facet[j]);
                with_bound[i] -= dual / slack * side;
                pull[i] -= target / slack * side;
            }
            matrix[(count, count)] += dual / slack;
            step[(count, 0)] += target / slack;
        }
        for &(i, influence) in &station.influences {
            let weighted = square.map(|row| product(row, influence));
            for &(j, other) in station.influences.iter().filter(|other| other.0 >= i) {
                matrix[(j, i)] += product(weighted, other);
            }
            matrix[(count, i)] += product(with_bound, influence);
            step[(i, 0)] += product(pull, influence);
        }
    }
    factor(matrix.as_mut()).ok()?;
    solve_lower_triangular_in_place(matrix.as_ref(), step.as_mut(), Par::Seq);
    solve_upper_triangular_in_place(matrix.transpose(), step.as_mut(), Par::Seq);
    Some(step.col_as_slice(0).to_vec())
}

/// The longest step, up to 1, that keeps `values` positive.
fn step_length(values: &[f64], changes: &[f64]) -> f64 {
    values.iter().zip(changes).filter(|pair| *pair.1 < 0.0).fold(1.0, |most, (a, b)| most.min(-STEP * a / b))
}

/// The least utilisation, and each station's share of the mechanism's dissipation in bending and in shear.
///
/// It is a primal-dual interior-point method. Every iterate is in equilibrium, so the result is never too low.
pub fn minimax(count: usize, stations: &[Station], control: &Control) -> Result<(f64, Vec<[f64; 2]>)> {
    let greatest = |values: &[f64]| values.iter().copied().fold(0.0, f64::max);
    let mut redundants = vec![0.0; count];
    let mut values = utilisations(stations, &redundants, true);
    let mut bound = 1.5 * greatest(&values);
    if !bound.is_finite() {
        return Err(Error::overflow());
    }
    // Equal weights on facets that come in opposite pairs satisfy the dual's equations.
    let mut duals = vec![(values.len() as f64).recip(); values.len()];
    for _ in 0..MAX_STEPS {
        control.poll()?;
        let slacks: Vec<f64> = values.iter().map(|value| bound - value).collect();
        let gap = crate::linalg::dot(&slacks, &duals);
        let target = CENTRING * gap / values.len() as f64;
        if gap <= GAP * bound {
            break;
        }
        let Some(step) = newton_step(count, stations, &slacks, &duals, target) else { break };
        let slack_steps: Vec<f64> =
            utilisations(stations, &step, false).iter().map(|rise| step[count] - rise).collect();
        let dual_step = |k: usize| (target - duals[k] * (slacks[k] + slack_steps[k])) / slacks[k];
        let dual_steps: Vec<f64> = (0..duals.len()).map(dual_step).collect();
        let (primal, dual) = (step_length(&slacks, &slack_steps), step_length(&duals, &dual_steps));
        crate::linalg::add_scaled(&mut redundants, primal, &step);
        crate::linalg::add_scaled(&mut duals, dual, &dual_steps);
        bound += primal * step[count];
        values = utilisations(stations, &redundants, true);
    }
    let mut weights = duals.iter();
    let dissipation = |station: &Station| {
        let forces = station.moved(station.forces, &redundants);
        let rates =
            station.facets.iter().zip(&mut weights).fold([0.0; 2], |[m, v], (f, w)| [m + w * f[0], v + w * f[1]]);
        [rates[0] * forces[0], rates[1] * forces[1]]
    };
    Ok((greatest(&values), stations.iter().map(dissipation).collect()))
}
