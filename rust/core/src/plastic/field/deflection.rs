//! The deflection as a sum of products of two axes' shapes, and all that is linear in it.
//! Shape `(i, j)` has the index `i * shapes along y + j`.

use super::axis::{Axis, Grading};
use super::{CellPressures, Deepest, FieldPlate};
use crate::basis::{Basis, Row};
use crate::linalg::{add_scaled, dot};
use crate::plastic::splines::POINTS;
use crate::plastic::{Part, PlateShape};
use crate::quadrature::{composite, even};
use faer::Mat;

pub struct Deflection {
    pub axes: [Axis; 2],
    /// Along each axis, the shapes' integrals over each cell of the load.
    loaded: [Vec<Vec<f64>>; 2],
    readings: [Vec<(f64, Row)>; 2],
}

/// The integral of each shape between two points.
fn integrals(axis: &Axis, from: f64, to: f64) -> Vec<f64> {
    let inside = axis.breaks().iter().copied().filter(|&x| from < x && x < to);
    let mut sums = vec![0.0; axis.size()];
    for (x, weight) in composite(2, &[from].into_iter().chain(inside).chain([to]).collect::<Vec<_>>()) {
        axis.row(x, 0).entries().for_each(|(i, value)| sums[i] += weight * value);
    }
    sums
}

fn add_outer(matrix: &mut Mat<f64>, row: &Row, weight: f64) {
    for (i, a) in row.entries() {
        row.entries().for_each(|(j, b)| matrix[(i, j)] += weight * a * b);
    }
}

impl Deflection {
    pub fn new(plate: &FieldPlate, loading: &CellPressures, grading: Grading) -> Self {
        let axes = [0, 1].map(|k| Axis::new(plate, loading, k, grading));
        let loaded = [0, 1].map(|k| loading.cuts[k].windows(2).map(|c| integrals(&axes[k], c[0], c[1])).collect());
        let readings = axes.each_ref().map(|axis| {
            let places = axis.cuts.windows(2).flat_map(|c| even(c[0], c[1], 3).into_iter().skip(1));
            places.map(|x| (x, axis.row(x, 0))).collect()
        });
        Self { axes, loaded, readings }
    }

    pub fn size(&self) -> usize {
        self.axes[0].size() * self.axes[1].size()
    }

    /// The integrals of the products of the shapes' derivatives along one axis.
    pub fn products(&self, axis: usize, derivative: usize) -> Mat<f64> {
        let axis = &self.axes[axis];
        let mut matrix = Mat::zeros(axis.size(), axis.size());
        for (x, weight) in composite(4, axis.breaks()) {
            add_outer(&mut matrix, &axis.row(x, derivative), weight);
        }
        matrix
    }

    /// The integrals of the shapes' products over the field.
    pub fn overlaps(&self) -> Mat<f64> {
        self.products(0, 0).kron(self.products(1, 0))
    }

    /// The stiffness of compliant edges.
    pub fn springs(&self, plate: &FieldPlate) -> Mat<f64> {
        let [x, y] = [0, 1].map(|k| {
            let (axis, side) = (&self.axes[k], plate.size[k]);
            let mut matrix = Mat::zeros(axis.size(), axis.size());
            for (edge, compliance) in [0.0, side].into_iter().zip(plate.compliance[k]) {
                if let Some(compliance) = compliance.filter(|&c| c > 0.0) {
                    // A stiffer spring is a clamp to six digits, and would only cost precision.
                    add_outer(&mut matrix, &axis.row(edge, 1), plate.rigidity() / (compliance.max(1e-7) * side));
                }
            }
            matrix
        });
        x.kron(self.products(1, 0)) + self.products(0, 0).kron(y)
    }

    /// The mass of the metal and of the water.
    pub fn mass(&self, plate: &FieldPlate) -> Mat<f64> {
        let metal = self.overlaps() * (plate.metal.density * plate.thickness);
        if plate.water_density == 0.0 {
            return metal;
        }
        let [x, y] = self.axes.each_ref().map(|axis| integrals(axis, 0.0, axis.length()));
        let swept = |k: usize| x[k / y.len()] * y[k % y.len()];
        let water = crate::fluid::added_mass(&self.axes[0], &self.axes[1], plate.water_density);
        Mat::from_fn(self.size(), self.size(), |i, j| {
            metal[(i, j)] + water[(i, j)] + plate.neighbours * swept(i) * swept(j)
        })
    }

    /// The work of the cells' pressures on each shape.
    pub fn forces(&self, pressures: &[f64]) -> Vec<f64> {
        let [x, y] = &self.loaded;
        let (mut forces, mut strip) = (vec![0.0; self.size()], vec![0.0; y[0].len()]);
        for (along, pressures) in x.iter().zip(pressures.chunks(y.len())) {
            strip.fill(0.0);
            y.iter().zip(pressures).for_each(|(across, &pressure)| add_scaled(&mut strip, pressure, across));
            for (forces, &share) in forces.chunks_mut(strip.len()).zip(along).filter(|(_, share)| **share != 0.0) {
                add_scaled(forces, share, &strip);
            }
        }
        forces
    }

    /// The deflection on a grid three times as fine as the cells.
    fn sampled(&self, w: &[f64]) -> Vec<f64> {
        let (mut depths, mut strip) = (Vec::new(), vec![0.0; self.axes[1].size()]);
        for (_, along) in &self.readings[0] {
            strip.fill(0.0);
            for (i, value) in along.entries() {
                let start = i * strip.len();
                add_scaled(&mut strip, value, &w[start..]);
            }
            depths.extend(self.readings[1].iter().map(|(_, across)| dot(&across.values, &strip[across.first..])));
        }
        depths
    }

    pub fn deepest(&self, w: &[f64]) -> Deepest {
        let deepest = self.signed_deepest(w);
        Deepest { depth: deepest.depth.abs(), ..deepest }
    }

    /// Samples the whole field at the corners and middles of its cells. `plastic_strain` gives a Gauss point's.
    pub fn shape(&self, w: &[f64], plastic_strain: impl Fn([usize; 2]) -> f64) -> PlateShape {
        let [along, across] = self.axes.each_ref().map(|axis| {
            let inner = axis.breaks().windows(2).flat_map(|cell| even(cell[0], cell[1], 2).into_iter().skip(1));
            let places: Vec<f64> = [0.0].into_iter().chain(inner).collect();
            let sample = |(k, &x): (usize, &f64)| {
                let k = if axis.mirrored { k.min(places.len() - 1 - k) } else { k };
                (x, axis.row(x, 0), (k / 2 * POINTS + k % 2).min(axis.cells() * POINTS - 1))
            };
            places.iter().enumerate().map(sample).collect::<Vec<_>>()
        });
        let points = || along.iter().flat_map(|a| across.iter().map(move |b| (a, b)));
        let depth = |a: &Row, b: &Row| -> f64 {
            a.entries().map(|(i, value)| value * dot(&b.values, &w[i * self.axes[1].size() + b.first..])).sum()
        };
        PlateShape {
            part: Part::Plating,
            columns: across.len(),
            places: points().map(|(a, b)| [a.0, b.0, 0.0]).collect(),
            displacements: points().map(|(a, b)| [0.0, 0.0, depth(&a.1, &b.1)]).collect(),
            plastic_strains: points().map(|(a, b)| plastic_strain([a.2, b.2])).collect(),
        }
    }

    /// The depth is negative where the deepest point lies outward.
    pub fn signed_deepest(&self, w: &[f64]) -> Deepest {
        let (depths, [x, y]) = (self.sampled(w), &self.readings);
        let k = (0..depths.len()).max_by(|&a, &b| depths[a].abs().total_cmp(&depths[b].abs())).unwrap_or(0);
        Deepest { depth: depths[k], at: [x[k / y.len()].0, y[k % y.len()].0] }
    }
}
