//! The coupled model on one mesh: condensation, modes and buckling of each symmetry class.

use super::assembly::{Integrals, SymmetryClass};
use super::energy::{Energies, Form};
use super::mesh::Mesh;
use crate::basis::Parity;
use crate::control::{Control, Result};
use crate::fluid::{Rayleigh, Spectrum};
use crate::geometry::UniformPanel;
use crate::linalg::{condense, product};
use crate::modal::{SINGLE_FROM, Stiffness, modes_in_single_precision};
use crate::models::{Displacement, Dry, Modes, Oscillators, Setting, Shapes};
use faer::Mat;
use std::sync::Arc;

pub struct Ritz {
    pub mesh: Mesh,
    energies: Energies,
    integrals: Integrals,
    spectra: Option<[Spectrum; 2]>,
    /// The first field that strains the plating's mid-surface directly.
    driving: Displacement,
    setting: Setting,
}

/// Frequencies, and a column of shape for each.
type Solution = (Vec<f64>, Mat<f64>);

/// The stiffness of the unknowns with inertia, and how the others follow them.
struct Condensed {
    /// Its lower triangle.
    stiffness: Mat<f64>,
    rotations: Mat<f64>,
    stretches: Mat<f64>,
}

impl Ritz {
    pub fn new(scantlings: &UniformPanel, discrete: bool, mesh: Mesh, setting: Setting) -> Self {
        let energies = Energies::new(scantlings, discrete);
        let integrals = Integrals::new(scantlings, &mesh, [&energies.stiffness, &energies.mass, &energies.geometric]);
        let spectra = setting.water.map(|_| mesh.blocks[0].bases.each_ref().map(|basis| Spectrum::new(&**basis)));
        let one_sided = scantlings.stiffeners.iter().filter_map(|s| s.section).any(|s| s.flange_offset != 0.0);
        let driving = if one_sided { Displacement::Sway(0) } else { Displacement::Rotation(0) };
        Self { mesh, energies, integrals, spectra, driving, setting }
    }

    pub fn classes(&self) -> Vec<[Parity; 2]> {
        Parity::classes(self.mesh.symmetric)
    }

    fn condensed(&self, class: &SymmetryClass, primary_stress: f64, control: &Control) -> Result<Condensed> {
        let forms = [(&self.energies.stiffness, 1.0), (&self.energies.geometric, primary_stress)];
        let part = |rows, columns| class.matrix(&self.integrals, &forms, rows, columns);
        let [driving, inertial_dofs, own] =
            [self.driving, Displacement::Rotation(0), Displacement::Stretch(0)].map(|f| class.start(f));
        let (mut stiffness, all) = (part(0..own, 0..own), class.size());
        let driven = stiffness.get_mut(driving.., driving..);
        let stretches = condense(driven, part(own..all, own..all), part(own..all, driving..own))?;
        control.poll()?;
        let (kept, _, coupling, massless) = stiffness.split_at_mut(inertial_dofs, inertial_dofs);
        let rotations = condense(kept, massless.to_owned(), coupling.to_owned())?;
        stiffness.truncate(inertial_dofs, inertial_dofs);
        Ok(Condensed { stiffness, rotations, stretches })
    }

    fn inertial_dofs(&self, class: &SymmetryClass, form: &Form) -> Mat<f64> {
        let inertial_dofs = class.start(Displacement::Rotation(0));
        class.matrix(&self.integrals, &[(form, 1.0)], 0..inertial_dofs, 0..inertial_dofs)
    }

    fn rayleigh(&self, class: &SymmetryClass, parity: [Parity; 2]) -> Option<Rayleigh> {
        let spectra = self.spectra.as_ref()?;
        Some(Rayleigh::new([0, 1].map(|axis| spectra[axis].folded(&class.symmetry_maps[0][axis], parity[axis]))))
    }

    fn mass(&self, class: &SymmetryClass, rayleigh: &Option<Rayleigh>) -> Mat<f64> {
        let mut mass = self.inertial_dofs(class, &self.energies.mass);
        if let (Some(rayleigh), Some(water)) = (rayleigh, self.setting.water) {
            rayleigh.add_mass(&mut mass, water.density);
        }
        mass
    }

    fn radiates(&self) -> bool {
        self.setting.water.is_some_and(|water| water.radiation_damping)
    }

    /// Damping ratios of the columns of `shapes`.
    fn damping(&self, rayleigh: &Option<Rayleigh>, omega: &[f64], shapes: &Mat<f64>, deflections: usize) -> Vec<f64> {
        let radiation = |mode: usize| match (rayleigh, self.setting.water) {
            (Some(rayleigh), Some(water)) if water.radiation_damping => {
                let shape = &shapes.col_as_slice(mode)[..deflections];
                rayleigh.resistance(shape, omega[mode], water.density, water.sound_speed) * omega[mode] / 2.0
            }
            _ => 0.0,
        };
        (0..omega.len()).map(|mode| self.setting.damping + radiation(mode)).collect()
    }

    /// Frequency and damping ratio of a class's lowest modes.
    pub fn lowest(&self, parity: [Parity; 2], count: usize, control: &Control) -> Result<Vec<(f64, f64)>> {
        let class = SymmetryClass::new(&self.mesh, parity);
        let stiffness = Stiffness::new(self.condensed(&class, self.setting.primary_stress, control)?.stiffness)?;
        let rayleigh = self.rayleigh(&class, parity);
        let eigen = stiffness.eigen(self.mass(&class, &rayleigh), self.radiates())?;
        let omega: Vec<f64> = eigen.frequencies().into_iter().take(count).collect();
        let shapes = stiffness.shapes(eigen.vectors.subcols(0, omega.len().min(eigen.vectors.ncols())).to_owned());
        Ok(omega.iter().copied().zip(self.damping(&rayleigh, &omega, &shapes, class.starts[1])).collect())
    }

    pub fn buckling_stress(&self, parity: [Parity; 2], control: &Control) -> Result<f64> {
        let class = SymmetryClass::new(&self.mesh, parity);
        let stiffness = Stiffness::new(self.condensed(&class, 0.0, control)?.stiffness)?;
        let eigen = stiffness.eigen(self.inertial_dofs(&class, &self.energies.geometric), false)?;
        Ok(eigen.flexibilities.first().map_or(f64::INFINITY, |flexibility| flexibility.recip()))
    }

    /// Frequencies and shapes; and the dry modes of a panel that emerges.
    fn in_double_precision(
        &self,
        class: &SymmetryClass,
        stiffness: Mat<f64>,
        rayleigh: &Option<Rayleigh>,
        control: &Control,
    ) -> Result<(Solution, Option<Arc<Dry>>)> {
        let stiffness = Stiffness::new(stiffness)?;
        let eigen = stiffness.eigen(self.mass(class, rayleigh), true)?;
        control.poll()?;
        let dry = self.setting.emerges.then(|| stiffness.eigen(self.mass(class, &None), true)).transpose()?;
        let dry = dry.map(|dry| {
            let omega = dry.frequencies();
            let oscillators = Oscillators { damping: vec![self.setting.damping; omega.len()], omega };
            Arc::new(Dry { oscillators, turn: Some(product(eigen.vectors.transpose(), dry.vectors.as_ref())) })
        });
        Ok(((eigen.frequencies(), stiffness.shapes(eigen.vectors)), dry))
    }

    /// `lowest` is about the panel's lowest frequency.
    pub fn modes(&self, parity: [Parity; 2], lowest: f64, control: &Control) -> Result<Modes> {
        let class = SymmetryClass::new(&self.mesh, parity);
        let Condensed { stiffness, rotations, stretches } =
            self.condensed(&class, self.setting.primary_stress, control)?;
        let rayleigh = self.rayleigh(&class, parity);
        let is_large = stiffness.nrows() > SINGLE_FROM && !self.setting.emerges;
        let single = is_large.then(|| modes_in_single_precision(&stiffness, self.mass(&class, &rayleigh), lowest));
        let ((omega, shapes), dry) = match single.flatten() {
            Some(modes) => (modes, None),
            None => self.in_double_precision(&class, stiffness, &rayleigh, control)?,
        };
        control.poll()?;
        let deflections = class.starts[1];
        let oscillators = Oscillators { damping: self.damping(&rayleigh, &omega, &shapes, deflections), omega };

        // Stresses need neither twist nor, unless it stretches the plating, sway: those rows are dropped.
        let driving = class.start(self.driving);
        let rotations = product(rotations.as_ref(), shapes.as_ref());
        let retained =
            faer::concat![[shapes.get(..deflections, ..)], [shapes.get(driving.., ..)], [rotations.as_ref()]];
        let read = self
            .mesh
            .blocks
            .iter()
            .enumerate()
            .filter(|(k, block)| *k == 0 || block.field >= Displacement::Rotation(0));
        let first_row = |k: usize| if k == 0 { 0 } else { class.starts[k] - driving + deflections };
        let unfold = read.flat_map(|(k, block)| block.unfold(&class.symmetry_maps[k], first_row(k))).collect();
        let shapes = Some(Arc::new(Shapes { retained, condensed: stretches }));
        Ok(Modes { parity, symmetry_maps: class.symmetry_maps[0].clone(), oscillators, shapes, unfold, dry })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Material, Section, Stiffeners};

    /// Six longitudinals, or frames, that are slender enough to set the lowest frequencies.
    fn panel(axis: usize, flange_offset: f64, mirrored: bool) -> Ritz {
        let (web_height, web_thickness, flange_width, flange_thickness) = (0.12, 0.01, 0.08, 0.012);
        let section = Some(Section { web_height, web_thickness, flange_width, flange_thickness, flange_offset });
        let scantlings = UniformPanel {
            size: if axis == 0 { [3.0, 2.8] } else { [2.8, 3.0] },
            thickness: 0.014,
            material: Material::elastic(206e9, 0.3, 7850.0),
            stiffeners: [0, 1].map(|k| if k == axis { Stiffeners { count: 6, section } } else { Default::default() }),
            inner_bottom: None,
            rigidities: None,
            compliances: [[Some(0.0); 2]; 2],
        };
        let setting = Setting { water: None, emerges: false, damping: 0.0, primary_stress: 0.0 };
        Ritz::new(&scantlings, true, Mesh::new(&scantlings, true, 5, mirrored), setting)
    }

    fn lowest(ritz: &Ritz, classes: Vec<[Parity; 2]>) -> Vec<f64> {
        let modes = classes.into_iter().flat_map(|class| ritz.lowest(class, 6, &Control::new(1)).unwrap());
        let mut all: Vec<f64> = modes.map(|mode| mode.0).collect();
        all.sort_by(f64::total_cmp);
        all[..6].to_vec()
    }

    #[test]
    fn mirrored_angles_are_symmetric_and_bend_as_angles_do() {
        for axis in 0..2 {
            let panels = [panel(axis, 0.035, true), panel(axis, 0.035, false), panel(axis, 0.0, false)];
            let [mirrored, one_way, tees] = panels.each_ref().map(|ritz| lowest(ritz, ritz.classes()));
            assert_eq!(panels[0].classes().len(), 4);
            let unfolded = lowest(&panels[0], vec![[Parity::Whole; 2]]);
            assert!(mirrored.iter().zip(unfolded).all(|(a, b)| (a / b - 1.0).abs() < 1e-8));
            // The flanges' direction moves the modes a little, but their being one-sided moves them more.
            let [mirrored, one_way, tees] = [mirrored, one_way, tees].map(|modes| modes.iter().sum::<f64>());
            assert!((mirrored - one_way).abs() < (mirrored - tees).abs() / 2.0, "{mirrored} {one_way} {tees}");
        }
    }
}
