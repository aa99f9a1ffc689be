//! The cells of all plates, eight at a time: from displacements to strains, and from stresses back to forces.
//!
//! Membrane strains are Green's, in all three displacements. Curvatures are linear in the normal displacement.

use super::mesh::{Mesh, Plate};
use crate::linalg::vectorised;
use crate::plastic::cell_matrix::{Gradient, PAIRS};
use crate::plastic::lanes::{Lanes, WIDTH};
use crate::plastic::section::{
    LayeredSection, MAX_LAYERS, PlasticState, Tangent, Triple, inner, on_plate_axes, on_section_axes,
};
use crate::plastic::splines::{ORDER, POINTS};
use crate::plastic::{Metal, Part};

/// The Gauss points of a cell. Point `(p, q)` has the index `p * POINTS + q`.
pub const CELL_POINTS: usize = POINTS * POINTS;
/// Webs and flanges mostly stretch, so they need fewer layers than the skins.
const MEMBER_LAYERS: usize = 4;
/// Without some hardening in the tangent, the search overshoots wherever a web has yielded through.
const LEAST_TANGENT: f64 = 2e-3;

/// The derivatives that strains depend on. Components 0 and 1 lie along the plate's axes, and 2 is normal to it.
/// The last three count only on a curved panel.
pub const GRADIENTS: [Gradient; 12] = [
    (0, 1, 0),
    (1, 1, 0),
    (2, 1, 0),
    (0, 0, 1),
    (1, 0, 1),
    (2, 0, 1),
    (2, 2, 0),
    (2, 0, 2),
    (2, 1, 1),
    (0, 0, 0),
    (1, 0, 0),
    (2, 0, 0),
];

/// A cell is named by its plate and its place along that plate's two axes.
pub type Cell = (usize, [usize; 2]);

/// How the cylindrical coordinates enter the derivatives along a plate's second axis.
#[derive(Clone, Copy, Default)]
pub struct Metric {
    /// One over the length of a unit of the coordinate.
    scale: Lanes,
    /// The curvature, where the inward direction is the plate's first axis and where it is its normal.
    turn: [Lanes; 2],
}

impl Metric {
    /// Returns the derivatives by length: of the displacement along each axis, and then the three curvatures.
    #[inline(always)]
    fn physical(&self, r: &[Lanes; 12]) -> [Triple; 3] {
        let (m, [a, n]) = (self.scale, self.turn);
        let across = [r[3] * m + r[10] * a, r[4] * m - r[9] * a - r[11] * n, r[5] * m + r[10] * n];
        [[r[0], r[1], r[2]], across, [r[6], r[7] * m * m, r[8] * m]]
    }

    /// Applies the transpose of [`Self::physical`].
    #[inline(always)]
    pub fn conjugate(&self, g: &[Lanes; 9]) -> [Lanes; 12] {
        let (m, [a, n]) = (self.scale, self.turn);
        let values = [Lanes::ZERO - g[4] * a, g[3] * a + g[5] * n, Lanes::ZERO - g[4] * n];
        [g[0], g[1], g[2], g[3] * m, g[4] * m, g[5] * m, g[6], g[7] * m * m, g[8] * m, values[0], values[1], values[2]]
    }
}

#[derive(Clone, Default)]
pub struct Point {
    pub weight: Lanes,
    /// The physical derivatives at the last evaluation, with those of the initial shape.
    pub gradients: [Triple; 3],
    /// The derivatives of the initial shape along the two axes.
    initial: [Triple; 2],
    past: PlasticState,
    next: PlasticState,
}

#[inline(always)]
fn green(along: &Triple, across: &Triple) -> Triple {
    [
        along[0] + inner(along, along) * 0.5,
        across[1] + inner(across, across) * 0.5,
        along[1] + across[0] + inner(along, across),
    ]
}

impl Point {
    /// Returns the forces and the moments along the plate's axes, at the last gradients.
    #[inline(always)]
    pub fn respond<const TANGENT: bool>(
        &mut self,
        section: &LayeredSection,
        prestrain: [f64; 2],
        tangent: &mut Tangent,
    ) -> [Triple; 2] {
        let [along, across, bend] = &self.gradients;
        let (now, before) = (green(along, across), green(&self.initial[0], &self.initial[1]));
        let stretch = [now[0] - before[0] + prestrain[0], now[1] - before[1] + prestrain[1], now[2] - before[2]];
        let strain = [on_section_axes(stretch), on_section_axes([bend[0], bend[1], bend[2] * 2.0])];
        let [forces, moments] = section.respond::<TANGENT>(&strain, &self.past, &mut self.next, tangent);
        [on_plate_axes(forces), on_plate_axes(moments)]
    }
}

/// Up to eight cells of one section, one in each lane.
pub struct Batch {
    pub cells: Vec<Cell>,
    /// For each cell and component, the unknown of each node.
    pub unknowns: Vec<[[u32; PAIRS]; 3]>,
    pub section: LayeredSection,
    /// The metric at each Gauss point along the first axis.
    pub metrics: [Metric; POINTS],
    pub points: [Point; CELL_POINTS],
    /// The splines by axis, Gauss point and order of derivative.
    splines: [[[[Lanes; ORDER]; 3]; POINTS]; 2],
    /// The strains along the two axes and the force along the first, per unit of the primary strain.
    primary: [f64; 3],
}

impl Batch {
    fn new(mesh: &Mesh, cells: &[Cell], numbers: &[u32], strain_rate: Option<[f64; 2]>) -> Self {
        let (sample, thickness) = (&mesh.plates[cells[0].0], mesh.plates[cells[0].0].thicknesses[cells[0].1[1]]);
        let (metal, layers) = (Metal::new(sample.material, strain_rate), layers(sample));
        let stressed = f64::from(sample.is_longitudinal);
        let mut batch = Self {
            cells: cells.to_vec(),
            unknowns: Vec::new(),
            section: LayeredSection::new(&metal, thickness, layers, LEAST_TANGENT),
            metrics: Default::default(),
            points: Default::default(),
            splines: Default::default(),
            primary: [1.0, -metal.poisson, metal.youngs_modulus * thickness].map(|each| stressed * each),
        };
        for (lane, &(plate, at)) in cells.iter().enumerate() {
            let plate = &mesh.plates[plate];
            let [i, j] = [0, 1].map(|axis| plate.axes[axis].first[at[axis]]);
            let unknown =
                |direction: usize, k: usize| numbers[3 * plate.node(0, i + k / ORDER, j + k % ORDER) + direction];
            batch.unknowns.push(plate.directions.map(|direction| std::array::from_fn(|k| unknown(direction, k))));
            for (axis, p) in (0..2 * POINTS).map(|k| (k / POINTS, k % POINTS)) {
                let values = plate.axes[axis].splines[at[axis] * POINTS + p].as_flattened();
                batch.splines[axis][p]
                    .as_flattened_mut()
                    .iter_mut()
                    .zip(values)
                    .for_each(|(to, value)| to.0[lane] = *value);
            }
            for (p, metric) in batch.metrics.iter_mut().enumerate() {
                let (a, weight) = plate.axes[0].rule[at[0] * POINTS + p];
                let is_arc = plate.directions[1] == 1;
                let scale = if is_arc { mesh.girth_scale(plate.place(a, 0.0)[2]) } else { 1.0 };
                metric.scale.0[lane] = scale.recip();
                metric.turn[usize::from(plate.directions[2] == 2)].0[lane] = f64::from(is_arc) * mesh.curvature / scale;
                for (q, point) in batch.points[p * POINTS..][..POINTS].iter_mut().enumerate() {
                    point.weight.0[lane] = weight * plate.axes[1].rule[at[1] * POINTS + q].1 * scale * plate.share;
                }
            }
        }
        batch
    }

    pub fn prestrain(&self, primary_strain: f64) -> [f64; 2] {
        [self.primary[0] * primary_strain, self.primary[1] * primary_strain]
    }

    /// Sets each point's gradients from the displacements `q`.
    #[inline(always)]
    fn interpolate(&mut self, q: &[f64]) {
        let mut nodal = [[Lanes::ZERO; PAIRS]; 3];
        for (lane, unknowns) in self.unknowns.iter().enumerate().take(WIDTH) {
            for (to, &unknown) in nodal.as_flattened_mut().iter_mut().zip(unknowns.as_flattened()) {
                to.0[lane] = q[unknown as usize];
            }
        }
        for (j, across) in self.splines[1].iter().enumerate() {
            let mut strips = [[[Lanes::ZERO; ORDER]; 3]; 3];
            for (part, order) in STRIPS {
                for (strip, row) in strips[part][order].iter_mut().zip(nodal[part].as_chunks().0) {
                    *strip = combine(&across[order], row);
                }
            }
            for (i, along) in self.splines[0].iter().enumerate() {
                let mut derivatives = [Lanes::ZERO; 12];
                for (to, (part, da, db)) in derivatives.iter_mut().zip(GRADIENTS) {
                    *to = combine(&along[da], &strips[part][db]);
                }
                let point = &mut self.points[i * POINTS + j];
                point.gradients = self.metrics[i].physical(&derivatives);
                for k in 0..3 {
                    point.gradients[0][k] += point.initial[0][k];
                    point.gradients[1][k] += point.initial[1][k];
                }
            }
        }
    }

    /// Adds the resistance at the last gradients to `forces`, less the pull of the primary stress on sliding edges.
    #[inline(always)]
    fn resist(&mut self, primary_strain: f64, forces: &mut [f64]) {
        let (prestrain, mut unused) = (self.prestrain(primary_strain), Tangent::default());
        let mut nodal = [[Lanes::ZERO; PAIRS]; 3];
        for (j, across) in self.splines[1].iter().enumerate() {
            let mut strips = [[[Lanes::ZERO; ORDER]; 3]; 3];
            for (i, along) in self.splines[0].iter().enumerate() {
                let point = &mut self.points[i * POINTS + j];
                let [[na, nb, shear], moments] = point.respond::<false>(&self.section, prestrain, &mut unused);
                let [mut a, mut b, _] = point.gradients;
                (a[0], b[1]) = (a[0] + 1.0, b[1] + 1.0);
                let work = self.metrics[i].conjugate(&[
                    na * a[0] + shear * b[0] - self.primary[2] * primary_strain,
                    na * a[1] + shear * b[1],
                    na * a[2] + shear * b[2],
                    nb * b[0] + shear * a[0],
                    nb * b[1] + shear * a[1],
                    nb * b[2] + shear * a[2],
                    moments[0],
                    moments[1],
                    moments[2] * 2.0,
                ]);
                for (work, (part, da, db)) in work.into_iter().zip(GRADIENTS) {
                    distribute(&along[da], work * point.weight, &mut strips[part][db]);
                }
            }
            for (part, order) in STRIPS {
                for (&strip, row) in strips[part][order].iter().zip(nodal[part].as_chunks_mut().0) {
                    distribute(&across[order], strip, row);
                }
            }
        }
        for (lane, unknowns) in self.unknowns.iter().enumerate().take(WIDTH) {
            for (force, &unknown) in nodal.as_flattened().iter().zip(unknowns.as_flattened()) {
                forces[unknown as usize] += force.0[lane];
            }
        }
    }
}

/// The components and the orders along the second axis that occur in [`GRADIENTS`].
const STRIPS: [(usize, usize); 7] = [(0, 0), (0, 1), (1, 0), (1, 1), (2, 0), (2, 1), (2, 2)];

#[inline(always)]
fn combine(splines: &[Lanes; ORDER], values: &[Lanes; ORDER]) -> Lanes {
    (splines[0] * values[0] + splines[1] * values[1]) + (splines[2] * values[2] + splines[3] * values[3])
}

#[inline(always)]
fn distribute(splines: &[Lanes; ORDER], value: Lanes, sums: &mut [Lanes; ORDER]) {
    sums[0] += splines[0] * value;
    sums[1] += splines[1] * value;
    sums[2] += splines[2] * value;
    sums[3] += splines[3] * value;
}

fn layers(plate: &Plate) -> usize {
    if matches!(plate.part, Part::Plating | Part::InnerBottom) { MAX_LAYERS } else { MEMBER_LAYERS }
}

pub struct Elements(pub Vec<Batch>);

impl Elements {
    /// `numbers` gives the unknown of each displacement, and `initial` the initial shape by unknown.
    pub fn new(mesh: &Mesh, numbers: &[u32], initial: Option<&[f64]>, strain_rate: Option<[f64; 2]>) -> Self {
        let mut kinds: Vec<(_, Vec<Cell>)> = Vec::new();
        for (index, plate) in mesh.plates.iter().enumerate() {
            for (j, &thickness) in plate.thicknesses.iter().enumerate() {
                let kind = (thickness, plate.material, layers(plate), plate.is_longitudinal);
                let cells = (0..plate.axes[0].cells()).map(|i| (index, [i, j]));
                match kinds.iter_mut().find(|known| known.0 == kind) {
                    Some(known) => known.1.extend(cells),
                    None => kinds.push((kind, cells.collect())),
                }
            }
        }
        let chunks = kinds.iter().flat_map(|(_, cells)| cells.chunks(WIDTH));
        let mut batches: Vec<_> = chunks.map(|cells| Batch::new(mesh, cells, numbers, strain_rate)).collect();
        for (batch, initial) in batches.iter_mut().filter_map(|batch| Some((batch, initial?))) {
            batch.interpolate(initial);
            batch.points.iter_mut().for_each(|point| point.initial = [point.gradients[0], point.gradients[1]]);
        }
        Self(batches)
    }

    /// Adds the resistance to the displacements `q` to `forces`. `time` is what the step takes, and is infinite at rest.
    pub fn resist(&mut self, q: &[f64], primary_strain: f64, time: f64, forces: &mut [f64]) {
        vectorised(
            #[inline(always)]
            || {
                for batch in &mut self.0 {
                    batch.section.step = time;
                    batch.interpolate(q);
                    batch.resist(primary_strain, forces);
                }
            },
        )
    }

    /// Accepts the plastic strains of the last evaluation.
    pub fn commit(&mut self) {
        for point in self.0.iter_mut().flat_map(|batch| &mut batch.points).filter(|point| point.next.yielded) {
            point.past.clone_from(&point.next);
        }
    }

    /// Lists each cell with the greatest equivalent plastic strain through the thickness at each of its Gauss points.
    pub fn plastic_strains(&self) -> impl Iterator<Item = (Cell, [f64; CELL_POINTS])> + '_ {
        self.0.iter().flat_map(|batch| {
            let most =
                batch.points.each_ref().map(|point| point.past.equivalent.into_iter().fold(Lanes::ZERO, Lanes::max));
            batch.cells.iter().enumerate().map(move |(lane, &cell)| (cell, most.map(|lanes| lanes.0[lane])))
        })
    }
}
