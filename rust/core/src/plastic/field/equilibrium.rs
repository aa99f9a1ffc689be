//! Equilibrium at the end of one step: BFGS updates on a tangent that is factorised again only when they stall.

use super::super::bfgs::Bfgs;
use super::assembly::Assembly;
use super::band::Band;
use super::deflection::Deflection;
use super::mesh::Mesh;
use super::{FieldPlate, largest};
use crate::control::{Control, Result};
use crate::linalg::{add_scaled, dot, vectorised};
use faer::Mat;

const MAX_ITERATIONS: usize = 150;
/// Updates after which a new tangent is the cheaper way on.
const UPDATES: usize = 8;
/// The residual that counts as none, in the energy norm and relative to the plate's energy.
const TOLERANCE: f64 = 2e-4;

/// What the plate must balance.
pub struct Demand<'a> {
    /// On each shape of the deflection.
    pub forces: &'a [f64],
    pub primary_stress: f64,
    /// A further force of `-inertia * mass * (w - free_motion)`; zero at rest.
    pub inertia: f64,
    pub free_motion: &'a [f64],
}

/// A symmetric matrix on the deflection's shapes, as entries of the band.
struct Entries(Vec<(usize, f64)>);

impl Entries {
    fn add(&self, factor: f64, band: &mut Band) {
        self.0.iter().for_each(|&(place, value)| band.values[place] += factor * value);
    }
}

fn nonzero(matrix: &Mat<f64>) -> Vec<(usize, usize, f64)> {
    let column = |j| matrix.col_as_slice(j).iter().enumerate().map(move |(i, &value)| (i, j, value));
    (0..matrix.ncols()).flat_map(column).filter(|entry| entry.2 != 0.0).collect()
}

pub struct Equilibrium {
    pub mesh: Mesh,
    assembly: Assembly,
    factor: Band,
    /// The inertia in `factor`, while that is worth using.
    factored: Option<f64>,
    mass: Mat<f64>,
    /// The water's mass is dense, so the tangent takes this mass per area in its place.
    local_mass: f64,
    overlaps: Entries,
    springs: Vec<(usize, usize, f64)>,
    /// Stiffness per area of the order of the first mode's.
    bedding: f64,
    /// The energy of the order of first yield.
    energy: f64,
    thickness: f64,
}

impl Equilibrium {
    pub fn new(plate: &FieldPlate, deflection: &Deflection, moving: bool) -> Self {
        let mesh = Mesh::new(plate, &deflection.axes);
        let assembly = Assembly::new(&mesh);
        let lower = nonzero(&deflection.overlaps()).into_iter().filter(|(i, j, _)| i >= j);
        let overlaps =
            lower.map(|(i, j, value)| (assembly.matrix.place(mesh.deflections[i], mesh.deflections[j]), value));
        let (metal, short) = (plate.metal, plate.short_side());
        Self {
            overlaps: Entries(overlaps.collect()),
            springs: nonzero(&deflection.springs(plate)),
            mass: if moving { deflection.mass(plate) } else { Mat::new() },
            local_mass: metal.density * plate.thickness + 0.2 * plate.water_density * short,
            bedding: 100.0 * plate.rigidity() / short.powi(4),
            energy: 0.05 * metal.yield_stress.powi(2) / metal.youngs_modulus * plate.thickness * short * short,
            thickness: plate.thickness,
            factor: assembly.matrix.clone(),
            factored: None,
            mesh,
            assembly,
        }
    }

    pub fn deflection(&self, q: &[f64]) -> Vec<f64> {
        self.mesh.deflections.iter().map(|&k| q[k]).collect()
    }

    fn residual(&mut self, q: &[f64], demand: &Demand) -> Vec<f64> {
        let mut residual = vec![0.0; q.len()];
        self.mesh.resist(q, demand.primary_stress, &mut residual);
        let unknowns = &self.mesh.deflections;
        unknowns.iter().zip(demand.forces).for_each(|(&k, force)| residual[k] -= force);
        self.springs.iter().for_each(|&(i, j, spring)| residual[unknowns[i]] += spring * q[unknowns[j]]);
        if demand.inertia > 0.0 {
            let lead: Vec<f64> =
                unknowns.iter().zip(demand.free_motion).map(|(&k, free_motion)| q[k] - free_motion).collect();
            let mut inertia = vec![0.0; lead.len()];
            vectorised(
                #[inline(always)]
                || {
                    for (j, &lead) in lead.iter().enumerate() {
                        add_scaled(&mut inertia, lead, self.mass.col_as_slice(j));
                    }
                },
            );
            unknowns.iter().zip(inertia).for_each(|(&k, inertia)| residual[k] += demand.inertia * inertia);
        }
        residual
    }

    /// Factorises the tangent at the last residual. Where the plate is unstable, an elastic foundation under it
    /// keeps the search going downhill.
    fn factorise(&mut self, demand: &Demand) -> bool {
        self.assembly.assemble(&mut self.mesh, demand.primary_stress);
        let (matrix, unknowns) = (&mut self.assembly.matrix, &self.mesh.deflections);
        for &(i, j, spring) in self.springs.iter().filter(|(i, j, _)| i >= j) {
            let place = matrix.place(unknowns[i], unknowns[j]);
            matrix.values[place] += spring;
        }
        let beds = [0.0].into_iter().chain((-1..12).map(|k| self.bedding * 5f64.powi(k)));
        let found = beds.into_iter().any(|bed| {
            self.factor.values.copy_from_slice(&matrix.values);
            self.overlaps.add(demand.inertia * self.local_mass + bed, &mut self.factor);
            self.factor.factorise()
        });
        self.factored = found.then_some(demand.inertia);
        found
    }

    /// The next search is to begin with a new tangent.
    pub fn reset(&mut self) {
        self.factored = None;
    }

    /// Moves `q` from a guess to equilibrium, where it leaves the mesh evaluated. False if none is found.
    pub fn find(&mut self, q: &mut Vec<f64>, demand: &Demand, control: &Control) -> Result<bool> {
        let mut residual = self.residual(q, demand);
        let (mut updates, mut stale, mut age) = (Bfgs::default(), self.factored != Some(demand.inertia), 0);
        for iteration in 0..MAX_ITERATIONS {
            control.poll()?;
            if stale {
                if !self.factorise(demand) {
                    break;
                }
                updates.clear();
                age = 0;
            }
            let mut step = updates.direction(&residual, |x| self.factor.solve(x));
            let descent = -dot(&step, &residual);
            let w = self.deflection(q);
            let energy = self.energy + dot(&w, demand.forces).abs().min(30.0 * self.energy);
            if !descent.is_finite() {
                break;
            }
            if descent <= TOLERANCE.powi(2) * energy && (iteration > 0 || descent <= 0.0) {
                return Ok(true);
            }
            // The stretch grows as the square of the deflection, which the tangent cannot foresee.
            let stride = 2.0 * self.thickness + 0.5 * largest(w);
            let mut length = (stride / largest(self.deflection(&step))).min(1.0);
            let mut cuts = 0;
            let (moved, next) = loop {
                let moved: Vec<f64> = q.iter().zip(&step).map(|(q, step)| q + length * step).collect();
                let next = self.residual(&moved, demand);
                let rise = dot(&step, &next);
                if rise <= 0.8 * descent || cuts == 12 {
                    break (moved, next);
                }
                length *= (descent / (descent + rise)).max(0.25);
                cuts += 1;
            };
            step.iter_mut().for_each(|step| *step *= length);
            let is_convex = updates.learn(step, &residual, &next);
            age += 1;
            stale = cuts > 2 || !is_convex || age >= UPDATES;
            (*q, residual) = (moved, next);
        }
        self.reset();
        Ok(false)
    }
}
