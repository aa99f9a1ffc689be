//! The coupled model on one mesh, and the factored equations of each of its symmetry classes.

use super::assembly::SymmetryClass;
use super::energy::Energies;
use super::integrals::{Integrator, Product};
use super::mesh::Mesh;
use super::structure::Structure;
use crate::basis::{Parity, SymmetryMap};
use crate::control::{Control, Error, Result, Workers};
use crate::fluid::{Rayleigh, Spectrum, Water};
use crate::linalg::{Cholesky, Interleaved, KroneckerSum, SparseSymmetric, not_positive_definite, product};
use crate::modal::{Eigen, Pencil};
use crate::models::{Dry, DryStructure, Modes, Oscillators, Setting, Shapes, SymmetryEntry};
use faer::{Mat, MatMut, MatRef};
use std::sync::Arc;

/// The most columns that share one pass over the factor.
const COLUMNS_PER_TASK: usize = 32;

pub struct Discretisation {
    pub mesh: Mesh,
    stiffness: Vec<Product>,
    mass: Vec<Product>,
    /// The stiffness that the primary stress adds.
    prestress: Vec<Product>,
    spectra: Option<[Spectrum; 2]>,
    setting: Setting,
}

/// The equations of motion of one symmetry class.
pub struct ClassSystem {
    class: SymmetryClass,
    unfold: Vec<SymmetryEntry>,
    pub factor: Cholesky,
    /// That of the stiffness.
    pub diagonal: Vec<f64>,
    mass: SparseSymmetric,
    water: Option<(Rayleigh, KroneckerSum)>,
    setting: Setting,
}

/// A class's equations as an eigenproblem, with the threads that may work on it.
pub struct ClassPencil<'a> {
    pub system: &'a ClassSystem,
    /// The dry mass follows the wet one.
    pub with_dry: bool,
    pub workers: &'a Workers,
    pub control: &'a Control,
}

impl Discretisation {
    pub fn new(
        structure: &Structure,
        energies: &Energies,
        mesh: Mesh,
        setting: Setting,
        control: &Control,
    ) -> Result<Self> {
        let mut integrator = Integrator::new(structure, &mesh);
        let stiffness = integrator.products(&[(&energies.stiffness, 1.0)], control)?;
        let mass = integrator.products(&[(&energies.mass, 1.0)], control)?;
        let prestress = integrator.products(&[(&energies.geometric[0], setting.primary_stress)], control)?;
        let spectra = setting.water.map(|_| mesh.blocks[0].bases.each_ref().map(|basis| Spectrum::new(&**basis)));
        Ok(Self { mesh, stiffness, mass, prestress, spectra, setting })
    }

    pub fn classes(&self) -> Vec<[Parity; 2]> {
        Parity::classes(self.mesh.symmetric)
    }

    /// The factor and the diagonal of the stiffness, with or without the primary stress.
    fn factored(&self, class: &SymmetryClass, stressed: bool, control: &Control) -> Result<(Cholesky, Vec<f64>)> {
        let products: Vec<_> = self.stiffness.iter().chain(self.prestress.iter().filter(|_| stressed)).collect();
        let matrix = class.matrix(&products, control)?;
        match Cholesky::new(&matrix, control) {
            // The panel has buckled only if it is sound without the compression.
            Err(error) if error == not_positive_definite() && stressed && self.setting.primary_stress < 0.0 => {
                self.factored(class, false, control).and(Err(Error::Buckled))
            }
            factor => Ok((factor?, matrix.diagonal())),
        }
    }

    pub fn system(&self, parity: [Parity; 2], control: &Control) -> Result<ClassSystem> {
        let class = SymmetryClass::new(&self.mesh, parity);
        let (factor, diagonal) = self.factored(&class, true, control)?;
        let mass = class.matrix(&self.mass.iter().collect::<Vec<_>>(), control)?;
        let water = self.spectra.as_ref().zip(self.setting.water).map(|(spectra, water)| {
            let rayleigh = Rayleigh::new([0, 1].map(|axis| spectra[axis].folded(&class.maps[0][axis], parity[axis])));
            rayleigh.added_mass(water.density, control).map(|added| (rayleigh, added))
        });
        let water = water.transpose()?;
        Ok(ClassSystem {
            unfold: class.unfold(&self.mesh),
            class,
            factor,
            diagonal,
            mass,
            water,
            setting: self.setting,
        })
    }

    /// The eigenproblem of buckling, in which a geometric stiffness stands for the mass.
    pub fn buckling_system(
        &self,
        parity: [Parity; 2],
        geometric: &[Product],
        control: &Control,
    ) -> Result<ClassSystem> {
        let class = SymmetryClass::new(&self.mesh, parity);
        let (factor, diagonal) = self.factored(&class, false, control)?;
        let mass = class.matrix(&geometric.iter().collect::<Vec<_>>(), control)?;
        Ok(ClassSystem { unfold: vec![], class, factor, diagonal, mass, water: None, setting: self.setting })
    }
}

impl ClassSystem {
    fn radiation(&self) -> Option<(&Rayleigh, Water)> {
        self.water.as_ref().map(|water| &water.0).zip(self.setting.water.filter(|water| water.radiation_damping))
    }

    pub fn radiates(&self) -> bool {
        self.radiation().is_some()
    }

    /// The damping ratios of shapes of unit stiffness. The shapes are read only if it radiates.
    pub fn damping(&self, omega: &[f64], shapes: &Mat<f64>, control: &Control) -> Result<Vec<f64>> {
        let Some((rayleigh, water)) = self.radiation() else { return Ok(vec![self.setting.damping; omega.len()]) };
        let [along, across] = &self.class.maps[0];
        let ratio = |(mode, &omega): (usize, &f64)| {
            control.poll()?;
            let shape = &shapes.col_as_slice(mode)[..along.size * across.size];
            Ok(self.setting.damping + rayleigh.resistance(shape, omega, water.density, water.sound_speed) * omega / 2.0)
        };
        omega.iter().enumerate().map(ratio).collect()
    }

    /// From the Ritz pairs of each mass, and the wet ones' `shapes`.
    pub fn modes(&self, ritz: &[Eigen], shapes: Shapes, truncated: bool, control: &Control) -> Result<Arc<Modes>> {
        let omega = ritz[0].frequencies();
        let dry = ritz.get(1).map(|dry| {
            let oscillators =
                Oscillators { omega: dry.frequencies(), damping: vec![self.setting.damping; omega.len()] };
            Arc::new(Dry { oscillators, turn: Some(product(ritz[0].vectors.transpose(), dry.vectors.as_ref())) })
        });
        Ok(Arc::new(Modes {
            parity: self.class.parity,
            symmetry_maps: self.class.maps[0].clone(),
            oscillators: Oscillators { damping: self.damping(&omega, &shapes, control)?, omega },
            shapes: Some(Arc::new(shapes)),
            unfold: self.unfold.clone(),
            dry,
            truncated,
        }))
    }
}

impl ClassPencil<'_> {
    /// Runs `job` on the same few columns of each matrix at a time. No column's result depends on those beside it.
    fn by_columns(&self, matrices: &mut [Mat<f64>], job: impl Fn(&mut [MatMut<f64>]) + Sync) -> Result<()> {
        let columns = matrices[0].ncols();
        let count = columns.div_ceil(COLUMNS_PER_TASK).max(self.workers.count());
        let width = columns.div_ceil(count).next_multiple_of(8);
        let mut rests: Vec<_> = matrices.iter_mut().map(Mat::as_mut).collect();
        let mut tasks: Vec<Vec<_>> = vec![];
        while rests[0].ncols() > 0 {
            let count = width.min(rests[0].ncols());
            let task;
            (task, rests) = rests.into_iter().map(|rest| rest.split_at_col_mut(count)).unzip();
            tasks.push(task);
        }
        match &mut tasks[..] {
            [only] => {
                job(only);
                Ok(())
            }
            tasks => self.workers.map(tasks, |task| self.control.poll().map(|()| job(task))).into_iter().collect(),
        }
    }

    fn solve_half(&self, vectors: Mat<f64>, half: fn(&Cholesky, &mut Interleaved)) -> Result<Mat<f64>> {
        let mut matrices = [vectors];
        self.by_columns(&mut matrices, |some| {
            let mut columns = self.system.factor.interleave(some[0].as_ref());
            half(&self.system.factor, &mut columns);
            columns.copy_to(some[0].as_mut());
        })?;
        let [solved] = matrices;
        Ok(solved)
    }

    /// `L⁻¹` times forces.
    pub fn static_shapes(&self, forces: Mat<f64>) -> Result<Mat<f64>> {
        self.solve_half(forces, Cholesky::forward)
    }

    /// The displacements of unit stiffness that belong to orthonormal vectors.
    pub fn shapes(&self, vectors: Mat<f64>) -> Result<Shapes> {
        self.solve_half(vectors, Cholesky::backward)
    }
}

impl Pencil for ClassPencil<'_> {
    fn poll(&self) -> Result<()> {
        self.control.poll()
    }

    fn size(&self) -> usize {
        self.system.factor.size()
    }

    fn apply(&self, vectors: Mat<f64>) -> Result<Vec<Mat<f64>>> {
        let ClassSystem { factor, mass, water, .. } = self.system;
        let dry = self.with_dry.then(|| vectors.clone());
        let mut images: Vec<_> = [vectors].into_iter().chain(dry).collect();
        self.by_columns(&mut images, |some| {
            let mut displacements = factor.interleave(some[0].as_ref());
            factor.backward(&mut displacements);
            let mut forces = mass.multiply(&displacements);
            if let Some(dry) = some.get_mut(1) {
                let mut forces = forces.clone();
                factor.forward(&mut forces);
                forces.copy_to(dry.as_mut());
            }
            if let Some((_, added)) = water {
                let mut deflections = some[0].as_mut().subrows_mut(0, added.size());
                displacements.copy_to(deflections.as_mut());
                added.multiply(deflections.as_mut());
                forces.add(deflections.as_ref());
            }
            factor.forward(&mut forces);
            forces.copy_to(some[0].as_mut());
        })?;
        Ok(images)
    }
}

impl DryStructure for ClassSystem {
    fn size(&self) -> usize {
        self.factor.size()
    }

    fn symmetry_maps(&self) -> &[SymmetryMap; 2] {
        &self.class.maps[0]
    }

    fn solve(&self, forces: MatRef<f64>) -> Mat<f64> {
        self.factor.solve(forces).to_matrix()
    }

    fn inertia(&self, displacements: MatRef<f64>) -> Mat<f64> {
        self.mass.multiply(&self.factor.interleave(displacements)).to_matrix()
    }

    fn shapes(&self, displacements: MatRef<f64>) -> (Shapes, Vec<SymmetryEntry>) {
        (displacements.to_owned(), self.unfold.clone())
    }
}
