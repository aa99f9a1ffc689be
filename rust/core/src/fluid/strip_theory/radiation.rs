//! The sections' potentials, solved on a geometric grid of encounter frequencies and interpolated between them.

use super::GRAVITY;
use super::section::{POINTS, Potential, Section, integral};
use crate::control::{Control, Result};
use faer::c64;

/// The step in the logarithm of the frequency. Linear interpolation is then within 0.3 % of the largest coefficient.
const STEP: f64 = 0.07;

/// Every section's flow at one frequency.
struct Solved {
    potentials: Vec<Potential>,
    masses: Vec<c64>,
}

pub struct Radiation {
    lowest: f64,
    grid: Vec<Solved>,
}

/// The sections' coefficients at one encounter frequency, per unit density.
pub struct Coefficients<'a> {
    below: &'a Solved,
    above: &'a Solved,
    share: f64,
    /// The factor on imaginary parts. It is -1 at a negative frequency, where the potential is the conjugate.
    damping: f64,
}

impl Radiation {
    /// Solves each section from the frequency `lowest` to `highest`. A section that is `None` has no effect.
    pub fn new(sections: &[Option<Section>], lowest: f64, highest: f64, control: &Control) -> Result<Self> {
        let count = ((highest / lowest).ln().max(0.0) / STEP) as usize + 2;
        let mut frequencies: Vec<f64> = (0..count).map(|n| lowest * (STEP * n as f64).exp()).collect();
        let solve = |omega: &mut f64| {
            control.poll()?;
            let solve_one = |section: &Section| {
                let potential = section.potential(*omega * *omega / GRAVITY);
                (potential, integral(&section.heave_weights(), &potential))
            };
            let empty = ([c64::ZERO; POINTS], c64::ZERO);
            let (potentials, masses) = sections.iter().map(|section| section.as_ref().map_or(empty, solve_one)).unzip();
            Ok(Solved { potentials, masses })
        };
        let grid = control.workers(count / 16).map(&mut frequencies, solve).into_iter().collect::<Result<_>>()?;
        Ok(Self { lowest, grid })
    }

    /// Below the lowest frequency the added mass is held, and the imaginary part falls linearly to zero.
    pub fn at(&self, encounter: f64) -> Coefficients<'_> {
        let place = (encounter.abs() / self.lowest).ln().max(0.0) / STEP;
        let index = (place as usize).min(self.grid.len() - 2);
        Coefficients {
            below: &self.grid[index],
            above: &self.grid[index + 1],
            share: place - index as f64,
            damping: (encounter / self.lowest).clamp(-1.0, 1.0),
        }
    }
}

impl Coefficients<'_> {
    fn interpolated(&self, value: impl Fn(&Solved) -> c64) -> c64 {
        let found = value(self.below) * (1.0 - self.share) + value(self.above) * self.share;
        c64::new(found.re, found.im * self.damping)
    }

    /// The added mass of a station, minus i times its damping over the encounter frequency.
    pub fn mass(&self, station: usize) -> c64 {
        self.interpolated(|solved| solved.masses[station])
    }

    /// A weighted sum of a station's potential.
    pub fn integral(&self, station: usize, weights: &[f64; POINTS]) -> c64 {
        self.interpolated(|solved| integral(weights, &solved.potentials[station]))
    }
}
