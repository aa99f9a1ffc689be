//! DTMB 1706: each mode is one product of beam functions, and water acts on each alone.

use super::{Block, ByClass, Demand, Displacement, Dry, Model, Modes, Oscillators, Setting, SymmetryEntry};
use crate::basis::{Basis, Beam, Parity, SymmetryMap};
use crate::control::{Control, Result, Workers};
use crate::fluid::{Impedance, Water, piston};
use crate::geometry::UniformPanel;
use crate::linalg::add_scaled;
use crate::quadrature::{composite, root};
use std::sync::Arc;

#[derive(Clone, Copy)]
struct Mode {
    stiffness: f64,
    dry: f64,
    omega: f64,
    damping: f64,
}

pub struct Dtmb1706Plate {
    blocks: [Block; 1],
    modes: Vec<Mode>,
    listing: Vec<(f64, f64)>,
    setting: Setting,
    solved: ByClass<Arc<Modes>>,
}

fn integrals(beam: &Beam) -> Vec<f64> {
    let mut sums = vec![0.0; beam.size()];
    composite(10, beam.breaks()).iter().for_each(|&(x, weight)| add_scaled(&mut sums, weight, &beam.row(x, 0).values));
    sums
}

impl Mode {
    /// Solves A.18 for the frequency in water. `reaction` gives added mass and resistance at a wavenumber.
    fn immerse(&mut self, water: &Water, reaction: impl Fn(f64) -> (f64, f64)) {
        let mass = self.stiffness / (self.dry * self.dry);
        let at = |omega: f64| reaction(omega / water.sound_speed);
        let implied = |omega: f64| (self.stiffness / (mass + water.density * at(omega).0.max(0.0))).sqrt();
        self.omega = root(|omega| implied(omega) - omega, 1e-9 * self.dry, self.dry, 1e-10 * self.dry);
        if water.radiation_damping {
            self.damping += water.density * at(self.omega).1.max(0.0) * self.omega.powi(2) / (2.0 * self.stiffness);
        }
    }
}

impl Dtmb1706Plate {
    pub fn new(panel: &UniformPanel, counts: [usize; 2], setting: Setting, control: &Control) -> Result<Self> {
        let [x, y] = [0, 1].map(|axis| Beam::new(panel.size[axis], panel.compliance(axis), counts[axis]));
        let (plate, area) = (panel.orthotropic(), x.length() * y.length());
        let [along, across] = [&x, &y].map(|beam| {
            let terms = |k: usize| ((beam.roots[k] / beam.length()).powi(4), beam.slope_square(k));
            (0..beam.size()).map(terms).collect::<Vec<_>>()
        });
        let dry = |x: &(f64, f64), y: &(f64, f64)| {
            // A.29
            let stiffness = plate.dx * x.0 + plate.dy * y.0 + 2.0 * (plate.d1 + 2.0 * plate.dxy) * x.1 * y.1;
            let omega = (stiffness / plate.mass).sqrt();
            Mode { stiffness: area * stiffness, dry: omega, omega, damping: setting.damping }
        };
        let mut modes: Vec<Mode> = along.iter().flat_map(|x| across.iter().map(|y| dry(x, y))).collect();
        if let Some(water) = &setting.water {
            let impedance = (!water.piston).then(|| Impedance::new(&x, &y));
            let reach = impedance.as_ref().map_or(0.0, Impedance::reach);
            let (along, across) = (integrals(&x), integrals(&y));
            for (index, mode) in modes.iter_mut().enumerate() {
                control.poll()?;
                let volume = along[index / y.size()] * across[index % y.size()];
                mode.immerse(water, |wavenumber| match &impedance {
                    None => piston(area, volume, wavenumber),
                    Some(impedance) if wavenumber < reach => impedance.of(index, wavenumber),
                    // Sound far shorter than the mode leaves as a plane wave.
                    Some(_) => (0.0, area / wavenumber),
                });
            }
        }
        let mut listing: Vec<_> = modes.iter().map(|mode| (mode.omega, mode.damping)).collect();
        listing.sort_by(|a, b| a.0.total_cmp(&b.0));
        let blocks = [Block { field: Displacement::DEFLECTION, bases: [Arc::new(x), Arc::new(y)], offset: 0 }];
        Ok(Self { blocks, modes, listing, setting, solved: ByClass::default() })
    }

    fn solve(&self, parity: [Parity; 2]) -> Result<Arc<Modes>> {
        let symmetry_maps = [0, 1].map(|axis| SymmetryMap::new(&*self.blocks[0].bases[axis], parity[axis]));
        let scaled = |entry: SymmetryEntry| SymmetryEntry {
            factor: self.modes[entry.coefficient].stiffness.sqrt().recip(),
            ..entry
        };
        let unfold: Vec<_> = self.blocks[0].unfold(&symmetry_maps, 0).into_iter().map(scaled).collect();
        let pick = |of: fn(&Mode) -> f64| unfold.iter().map(|entry| of(&self.modes[entry.coefficient])).collect();
        let oscillators = Oscillators { omega: pick(|mode| mode.omega), damping: pick(|mode| mode.damping) };
        let dry = self.setting.emerges.then(|| {
            let damping = vec![self.setting.damping; unfold.len()];
            Arc::new(Dry { oscillators: Oscillators { omega: pick(|mode| mode.dry), damping }, turn: None })
        });
        Ok(Arc::new(Modes { parity, symmetry_maps, oscillators, shapes: None, unfold, dry, truncated: false }))
    }
}

impl Model for Dtmb1706Plate {
    fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    fn classes(&self) -> Vec<[Parity; 2]> {
        Parity::classes(self.blocks[0].bases.each_ref().map(|basis| basis.mirror(0).is_some()))
    }

    fn prepare(&self, class: [Parity; 2], _control: &Control) -> Result<()> {
        self.solved.get_or_solve(class, || self.solve(class)).map(drop)
    }

    fn modes(&self, class: [Parity; 2], _: &Demand, _: &Workers, _: &Control) -> Result<Arc<Modes>> {
        self.solved.get_or_solve(class, || self.solve(class))
    }

    fn listing(&self) -> &[(f64, f64)] {
        &self.listing
    }
}
