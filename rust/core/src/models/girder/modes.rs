//! The girder's modes, and what each gives at the nodes.

use super::stations::Stations;
use crate::basis::{Basis, Continuity, HierarchicalBasis, Row};
use crate::control::{Control, Error, Result};
use crate::linalg::{add_scaled, dot, product};
use crate::modal::Stiffness;
use crate::quadrature::{Rule, composite, even};
use faer::Mat;

/// The least and the greatest number of cells along the hull. Below the greatest, every station is a node.
const CELLS: [usize; 2] = [60, 130];
const DEGREE: usize = 3;
const MODES: usize = 60;
/// The frequency of heave and pitch without buoyancy, where a mode of unit stiffness has no size.
const MIN_OMEGA: f64 = 1e-4;

/// Matrices have a column for each mode.
pub struct Girder {
    pub origin: f64,
    pub omega: Vec<f64>,
    pub damping: f64,
    /// Discontinuous polynomials between the nodes, against which loads are integrated.
    pub(super) cells: HierarchicalBasis,
    /// The modal force of a unit integral against each of `cells`.
    pub(super) forces: Mat<f64>,
    /// The displacement at each node.
    pub(super) displacements: Mat<f64>,
    /// Shear at each node, then moment at each: from a mode's inertia, and from its buoyancy.
    pub(super) inertia: Mat<f64>,
    pub(super) buoyancy: Mat<f64>,
    /// The same from a unit integral against each of `cells`.
    pub(super) statics: Mat<f64>,
}

fn nodes(stations: &[f64]) -> Vec<f64> {
    let length = stations[stations.len() - 1];
    let split = |ends: &[f64]| {
        even(ends[0], ends[1], ((ends[1] - ends[0]) / length * CELLS[0] as f64 - 1e-9).ceil().max(1.0) as usize)
    };
    let mut nodes: Vec<f64> = stations.windows(2).flat_map(split).collect();
    // Stations that mark a step lie too close together for a cell.
    nodes.dedup_by(|later, kept| *later - *kept < 1e-3 * length);
    nodes.pop();
    nodes.push(length);
    if nodes.len() > CELLS[1] { even(0.0, length, CELLS[1]) } else { nodes }
}

fn add_square(matrix: &mut Mat<f64>, coefficient: f64, rows: &[&Row]) {
    for (j, value) in rows.iter().flat_map(|row| row.entries()) {
        rows.iter()
            .for_each(|row| add_scaled(&mut matrix.col_as_slice_mut(j)[row.first..], coefficient * value, &row.values));
    }
}

/// Adds an upward force and a moment about y at `x` to the shear and the hogging moment forward of it.
fn add_force(resultants: &mut [f64], nodes: &[f64], x: f64, force: f64, couple: f64) {
    for (k, node) in nodes.iter().enumerate().skip(nodes.partition_point(|&node| node < x)) {
        resultants[k] -= force;
        resultants[nodes.len() + k] += couple - force * (node - x);
    }
}

impl Girder {
    pub fn new(stations: &Stations, control: &Control) -> Result<Self> {
        let mut cuts: Vec<f64> = stations.x.iter().map(|x| x - stations.x[0]).collect();
        let nodes = nodes(&cuts);
        cuts.extend(&nodes);
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        let rule: Rule = composite(DEGREE + 1, &cuts);
        let pieces = |degree, continuity| {
            HierarchicalBasis::new(nodes.clone(), vec![degree; nodes.len() - 1], continuity, [0, 0])
        };
        let (deflection, rotation) = (pieces(DEGREE, Continuity::Value), pieces(DEGREE - 1, Continuity::Value));
        let rotation_row =
            |x, order| Row { first: deflection.size() + rotation.row(x, order).first, ..rotation.row(x, order) };
        let size = deflection.size() + rotation.size();
        let (mut stiffness, mut mass) = (Mat::zeros(size, size), Mat::zeros(size, size));
        let (mut bending, mut weight) = (0.0, 0.0);
        for &(x, dx) in &rule {
            let section = stations.section(x);
            add_square(&mut stiffness, dx * section.bending, &[&rotation_row(x, 1)]);
            add_square(&mut stiffness, dx * section.shear, &[&deflection.row(x, 1), &rotation_row(x, 0).scaled(-1.0)]);
            add_square(&mut stiffness, dx * section.buoyancy, &[&deflection.row(x, 0)]);
            add_square(&mut mass, dx * section.mass, &[&deflection.row(x, 0)]);
            add_square(&mut mass, dx * section.rotary_inertia, &[&rotation_row(x, 0)]);
            (bending, weight) = (bending + dx * section.bending, weight + dx * section.mass);
        }
        // A shift of the order of the first bending mode keeps a girder without buoyancy solvable.
        let shift = 100.0 * bending / weight / deflection.length().powi(4);
        let stiffness = Stiffness::new(stiffness + faer::Scale(shift) * &mass).map_err(|_| {
            Error::Input("its stations give no stiffness; check inertia, shear_area and their units".into())
        })?;
        let eigen = stiffness.eigen(mass, true)?;
        let shifted: Vec<f64> = eigen.frequencies().into_iter().take(MODES).collect();
        let omega: Vec<f64> =
            shifted.iter().map(|omega| (omega * omega - shift).max(MIN_OMEGA * MIN_OMEGA).sqrt()).collect();
        let mut shapes = stiffness.shapes(eigen.vectors.subcols(0, MODES).to_owned());
        (0..MODES)
            .for_each(|mode| shapes.col_as_slice_mut(mode).iter_mut().for_each(|c| *c *= shifted[mode] / omega[mode]));

        let value = |row: &Row, mode: usize| dot(&row.values, &shapes.col_as_slice(mode)[row.first..]);
        let at_nodes: Vec<Row> = nodes.iter().map(|&x| deflection.row(x, 0)).collect();
        let displacements = Mat::from_fn(nodes.len(), MODES, |node, mode| value(&at_nodes[node], mode));
        let cells = pieces(DEGREE, Continuity::None);
        let [mut inertia, mut buoyancy] = [(); 2].map(|_| Mat::zeros(2 * nodes.len(), MODES));
        let (mut statics, mut expansion) = (Mat::zeros(2 * nodes.len(), cells.size()), Mat::zeros(cells.size(), size));
        for &(x, dx) in &rule {
            control.poll()?;
            let (section, w, turn, legendre) =
                (stations.section(x), deflection.row(x, 0), rotation_row(x, 0), cells.row(x, 0));
            for (mode, omega) in omega.iter().enumerate() {
                let (w, turn, inertia_factor) = (value(&w, mode), value(&turn, mode), dx * omega * omega);
                add_force(
                    inertia.col_as_slice_mut(mode),
                    &nodes,
                    x,
                    inertia_factor * section.mass * w,
                    inertia_factor * section.rotary_inertia * turn,
                );
                add_force(buoyancy.col_as_slice_mut(mode), &nodes, x, -dx * section.buoyancy * w, 0.0);
            }
            let cell = legendre.first / (DEGREE + 1);
            for (function, polynomial) in legendre.entries() {
                // The load with a unit integral against this polynomial and none against the others.
                let force =
                    dx * polynomial * (2 * (function - legendre.first) + 1) as f64 / (nodes[cell + 1] - nodes[cell]);
                add_force(statics.col_as_slice_mut(function), &nodes, x, force, 0.0);
                w.entries().for_each(|(unknown, w)| expansion[(function, unknown)] += force * w);
            }
        }
        let forces = product(expansion.as_ref(), shapes.as_ref());
        Ok(Self {
            origin: stations.x[0],
            omega,
            damping: stations.damping,
            cells,
            forces,
            displacements,
            inertia,
            buoyancy,
            statics,
        })
    }

    /// Distances from the first station.
    pub fn nodes(&self) -> &[f64] {
        self.cells.breaks()
    }
}
