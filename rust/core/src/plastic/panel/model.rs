//! The discrete panel: its forces, its mass and its factorised tangent.

use super::PanelProblem;
use super::constraints::Constraints;
use super::elements::Elements;
use super::grading::{Grading, thinnest};
use super::imperfection::initial_shape;
use super::members::members;
use super::mesh::{Mesh, Plate};
use super::plating::Plating;
use super::sparse::{Entries, SparseCholesky};
use super::tangent::Assembly;
use super::water::Water;
use crate::basis::Basis;
use crate::control::{Control, Error, Result};
use crate::linalg::{add_scaled, dot};
use crate::plastic::{CellPressures, largest};
use std::f64::consts::TAU;

/// A cell takes about 50 kB, with its share of the factor.
const MAX_CELLS: usize = 24_000;
/// A panel with more cells is meshed this much more coarsely, before it is refused.
const COARSENINGS: [f64; 3] = [1.0, 0.8, 0.65];

/// A force that resists motion away from `reference`.
#[derive(Clone, Copy)]
pub enum Resistance<'a> {
    None,
    /// The mass of the metal and the water, times a factor.
    Inertia {
        factor: f64,
        reference: &'a [f64],
    },
    /// Springs under every node, with a factor on their usual stiffness. They carry the panel past an instability.
    Bedding {
        factor: f64,
        reference: &'a [f64],
    },
}

/// What the panel must balance at the end of a step.
#[derive(Clone, Copy)]
pub struct Demand<'a> {
    pub forces: &'a [f64],
    pub primary_strain: f64,
    /// The time that the step takes, for the strain rate. It is infinite at rest.
    pub time: f64,
    pub resistance: Resistance<'a>,
}

pub struct Model {
    pub mesh: Mesh,
    /// The unknown of each displacement of each node.
    pub numbers: Vec<u32>,
    pub size: usize,
    pub elements: Elements,
    pub plating: Plating,
    pub water: Option<Water>,
    /// The length and breadth of the widest loaded field.
    pub field: [f64; 2],
    pub matrix: SparseCholesky,
    assembly: Assembly,
    /// The springs, as entries and as values of the matrix.
    springs: Entries,
    constant: Vec<f64>,
    mass: Entries,
    /// The water's mass is a full matrix, so the tangent takes a mass per area of plating in its place.
    local_water: Entries,
    /// A spring for each unknown. Together they are about as stiff as a field.
    bedding: Vec<(u32, f64)>,
    tangent: Vec<f64>,
}

/// Lists the mass matrix of the given components of a plate. `density` is the mass per area of each row of cells.
fn mass_entries(
    plate: &Plate,
    numbers: &[u32],
    directions: &[usize],
    density: impl Fn(usize) -> f64,
) -> Vec<(u32, u32, f64)> {
    let (along, across) = (plate.axes[0].overlaps(|_| plate.share), plate.axes[1].overlaps(density));
    let mut entries = Vec::new();
    for (k, &node) in plate.nodes.iter().enumerate() {
        for direction in directions {
            for (i, a) in along[k / across.len()].entries() {
                let entry = |(j, b): (usize, f64)| {
                    (numbers[3 * node + direction], numbers[3 * plate.node(0, i, j) + direction], a * b)
                };
                entries.extend(across[k % across.len()].entries().map(entry));
            }
        }
    }
    entries
}

impl Model {
    pub fn new(problem: &PanelProblem, loading: &CellPressures, control: &Control) -> Result<Self> {
        let (geometry, members) = (&problem.geometry, members(&problem.geometry));
        let meshes = COARSENINGS.into_iter().map(|coarsening| {
            let grading = Grading::new(problem, &members, loading, coarsening * problem.refinement);
            (Mesh::new(geometry, &members, &grading, coarsening * problem.refinement), grading.field)
        });
        let (mesh, field) =
            meshes.into_iter().find(|(mesh, _)| mesh.cells() <= MAX_CELLS).ok_or(Error::Input(format!(
                "the whole panel's dent would take more than {MAX_CELLS} cells; divide the panel, or load a part of it"
            )))?;
        let constraints = Constraints::new(problem, &mesh);
        let (numbers, size) = constraints.unknowns();
        let initial = initial_shape(geometry, &mesh).map(|shape| {
            let mut by_unknown = vec![0.0; size];
            numbers
                .iter()
                .zip(shape)
                .filter(|pair| *pair.0 != 0)
                .for_each(|(&k, offset)| by_unknown[k as usize] = offset);
            by_unknown
        });
        let elements = Elements::new(&mesh, &numbers, initial.as_deref(), problem.strain_rate);

        let joined: Vec<Vec<u32>> =
            constraints.springs.iter().map(|(_, terms)| terms.iter().map(|term| numbers[term.0]).collect()).collect();
        let cells = elements.0.iter().flat_map(|batch| &batch.unknowns).map(|unknowns| unknowns.as_flattened());
        control.poll()?;
        let matrix = SparseCholesky::new(size, &cells.chain(joined.iter().map(Vec::as_slice)).collect::<Vec<_>>())?;
        let mut entries = Vec::new();
        for (stiffness, terms) in &constraints.springs {
            for &(row, a) in terms {
                entries.extend(terms.iter().map(|&(column, b)| (numbers[row], numbers[column], stiffness * a * b)));
            }
        }
        let (springs, mut constant) = (Entries::new(&matrix, entries.into_iter()), matrix.zeros());
        springs.add_to(1.0, &mut constant);

        let mut bedding: Vec<_> = (0..size as u32).map(|k| (matrix.place(k, k), 0.0)).collect();
        let per_area = 100.0 * geometry.material.rigidity(thinnest(geometry)) / field[0].min(field[1]).powi(4);
        for plate in &mesh.plates {
            let wide = plate.axes[1].size();
            for (k, &node) in plate.nodes.iter().enumerate() {
                let area = plate.axes[0].weight(k / wide) * plate.axes[1].weight(k % wide);
                numbers[3 * node..][..3].iter().for_each(|&unknown| bedding[unknown as usize].1 += per_area * area);
            }
        }
        Ok(Self {
            assembly: Assembly::new(&mesh, &elements, &matrix, control)?,
            plating: Plating::new(&mesh, &numbers, loading),
            water: None,
            mass: Entries::default(),
            local_water: Entries::default(),
            tangent: Vec::new(),
            mesh,
            numbers,
            size,
            elements,
            field,
            matrix,
            springs,
            constant,
            bedding,
        })
    }

    /// Gives the model the mass that a dynamic load needs. `water_density` is zero for a dry panel.
    pub fn add_mass(&mut self, water_density: f64) {
        let metal = self.mesh.plates.iter().flat_map(|plate| {
            mass_entries(plate, &self.numbers, &[0, 1, 2], |cell| plate.material.density * plate.thicknesses[cell])
        });
        self.mass = Entries::new(&self.matrix, metal);
        if water_density > 0.0 {
            let per_area = 0.25 * water_density * self.field[0].min(self.field[1]);
            let entries = mass_entries(&self.mesh.plates[0], &self.numbers, &[2], |_| per_area);
            self.local_water = Entries::new(&self.matrix, entries.into_iter());
            self.water = Some(Water::new(&self.plating, self.field, water_density));
        }
    }

    /// Returns the greatest sideways displacement of a stiffener's top from its foot, as a share of its depth.
    pub fn leaning(&self, q: &[f64]) -> f64 {
        let leanings = self.mesh.members.iter().flat_map(|meshed| {
            let (web, run) = (&self.mesh.plates[meshed.web], meshed.member.axis);
            let sideways = move |i: usize, k: usize| q[self.numbers[3 * web.node(run, i, k) + 1 - run] as usize];
            let top = web.axes[1 - run].last();
            (0..web.axes[run].size()).map(move |i| (sideways(i, top) - sideways(i, 0)) / meshed.member.depth())
        });
        largest(leanings)
    }

    /// Returns the momentum of the metal and the water at this velocity.
    pub fn momentum(&self, velocity: &[f64]) -> Vec<f64> {
        let mut momentum = vec![0.0; self.size];
        self.mass.multiply(velocity, &mut momentum);
        if let Some(water) = &self.water {
            self.plating.add_nodal(&water.momentum(&self.plating.deflection(velocity)), &mut momentum);
        }
        momentum[0] = 0.0;
        momentum
    }

    /// Returns the forces that are out of balance at the displacements `q`, and the work of the stresses on `q`.
    pub fn residual(&mut self, q: &[f64], demand: &Demand) -> (Vec<f64>, f64) {
        let mut residual = vec![0.0; self.size];
        self.elements.resist(q, demand.primary_strain, demand.time, &mut residual);
        self.springs.multiply(q, &mut residual);
        let work = dot(q, &residual).abs();
        add_scaled(&mut residual, -1.0, demand.forces);
        let lead = |reference: &[f64]| q.iter().zip(reference).map(|(q, reference)| q - reference).collect::<Vec<_>>();
        match demand.resistance {
            Resistance::None => {}
            Resistance::Inertia { factor, reference } => {
                add_scaled(&mut residual, factor, &self.momentum(&lead(reference)))
            }
            Resistance::Bedding { factor, reference } => {
                for ((force, lead), (_, spring)) in residual.iter_mut().zip(lead(reference)).zip(&self.bedding) {
                    *force += factor * spring * lead;
                }
            }
        }
        residual[0] = 0.0;
        (residual, work)
    }

    /// Factorises the tangent at the last residual, and returns whether that succeeded.
    ///
    /// Where the panel is unstable, springs are added to the tangent alone, so that the search still goes downhill.
    pub fn factorise(&mut self, demand: &Demand, control: &Control) -> Result<bool> {
        self.tangent.clone_from(&self.constant);
        self.assembly.assemble(&self.mesh, &mut self.elements, demand.primary_strain, &mut self.tangent);
        let mut bedded = 0.0;
        match demand.resistance {
            Resistance::None => {}
            Resistance::Inertia { factor, .. } => {
                [&self.mass, &self.local_water].into_iter().for_each(|mass| mass.add_to(factor, &mut self.tangent))
            }
            Resistance::Bedding { factor, .. } => bedded = -factor,
        }
        for bedding in [0.0].into_iter().chain((-1..12).map(|k| 5f64.powi(k))) {
            control.poll()?;
            self.bedding
                .iter()
                .for_each(|&(place, spring)| self.tangent[place as usize] += (bedding - bedded) * spring);
            bedded = bedding;
            if self.matrix.factorise(&self.tangent) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Estimates the period of the lowest mode that these forces excite, by inverse iteration on the unloaded panel.
    pub fn period(&mut self, forces: &[f64], control: &Control) -> Result<f64> {
        let (rest, mut forces) = (vec![0.0; self.size], forces.to_vec());
        let demand = Demand { forces: &rest, primary_strain: 0.0, time: f64::INFINITY, resistance: Resistance::None };
        self.residual(&rest, &demand);
        let mut period = f64::NAN;
        for _ in 0..if self.factorise(&demand, control)? { 4 } else { 0 } {
            let mut shape = forces.clone();
            self.matrix.solve(&mut shape);
            let (momentum, energy) = (self.momentum(&shape), dot(&shape, &forces));
            period = TAU * (dot(&shape, &momentum) / energy).sqrt();
            forces = momentum.iter().map(|each| each / energy.sqrt()).collect();
        }
        if period.is_finite() {
            Ok(period)
        } else {
            Err(Error::Input("the panel's natural period cannot be found; check its sizes".into()))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Material, PanelGeometry, Section};
    use crate::plastic::PressureHistory;

    /// Returns a model with an angle, a slender frame that crosses it, and curvature.
    fn grillage(pull_in: bool) -> Model {
        let steel = Material { yield_stress: 235e6, tangent_modulus: 5e9, ..Material::elastic(206e9, 0.3, 7850.0) };
        let angle = Section {
            web_height: 0.1,
            web_thickness: 0.008,
            flange_width: 0.05,
            flange_thickness: 0.01,
            flange_offset: 0.021,
        };
        let tee = Section { web_height: 0.3, web_thickness: 0.004, flange_offset: 0.0, ..angle };
        let flat = PanelGeometry::plate([1.6, 1.0], 0.012, steel).with_stiffeners(0, &[0.45], angle).with_stiffeners(
            1,
            &[0.7],
            tee,
        );
        let problem = PanelProblem {
            geometry: PanelGeometry { radius: Some(2.0), ..flat },
            pull_in,
            strain_rate: None,
            primary_stress: 0.0,
            resting_stress: 0.0,
            water_density: 0.0,
            damping: 0.0,
            entry: None,
            slams: 1,
            refinement: 0.5,
        };
        let cells = vec![PressureHistory { times: vec![0.0], pressures: vec![1.0] }];
        let loading = CellPressures::new(problem.geometry.size.map(|side| vec![0.0, side]), cells).unwrap();
        Model::new(&problem, &loading, &Control::default()).unwrap()
    }

    #[test]
    fn the_tangent_is_the_derivative_of_the_residual_past_yield() {
        let (mut model, control) = (grillage(false), Control::default());
        let mut forces = vec![0.0; model.size];
        model.plating.add_nodal(&model.plating.nodal_forces(&[2e6]), &mut forces);
        let demand =
            Demand { forces: &forces, primary_strain: 2e-4, time: f64::INFINITY, resistance: Resistance::None };
        let (mut q, _) = model.residual(&vec![0.0; model.size], &demand);
        assert!(model.factorise(&demand, &control).unwrap());
        model.matrix.solve(&mut q);

        // The plating is bent outward, where tension keeps the tangent positive.
        let nudge: Vec<f64> = q.iter().enumerate().map(|(k, q)| 1e-8 * q * (2.0 + (k as f64).sin() / 100.0)).collect();
        let demand = Demand { resistance: Resistance::Bedding { factor: 1e3, reference: &nudge }, ..demand };
        let (before, _) = model.residual(&q, &demand);
        assert!(model.factorise(&demand, &control).unwrap());
        add_scaled(&mut q, 1.0, &nudge);
        let (mut change, _) = model.residual(&q, &demand);
        model.elements.commit();
        assert!(largest(model.elements.plastic_strains().flat_map(|(_, strains)| strains)) > 1e-3);
        add_scaled(&mut change, -1.0, &before);
        model.matrix.solve(&mut change);
        add_scaled(&mut change, -1.0, &nudge);
        assert!(largest(change) < 1e-3 * largest(nudge));
    }

    #[test]
    fn an_imperfection_has_no_stress() {
        for pull_in in [false, true] {
            let mut model = grillage(pull_in);
            let rest = vec![0.0; model.size];
            let demand =
                Demand { forces: &rest, primary_strain: 0.0, time: f64::INFINITY, resistance: Resistance::None };
            assert!(largest(model.residual(&rest, &demand).0) < 1e-4);
        }
    }
}
