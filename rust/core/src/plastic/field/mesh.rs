//! Displacements to strains at the Gauss points, and stresses back to forces, one axis at a time.

use super::FieldPlate;
use super::axis::Axis;
use super::lanes::{Lanes, WIDTH};
use super::section::{LayeredSection, MAX_LAYERS, PlasticState, Resultants, Tangent, on_plate_axes, on_section_axes};
use super::splines::{ORDER, POINTS};
use crate::basis::Basis;
use crate::linalg::vectorised;
use crate::quadrature::composite;

/// The derivatives that strains depend on: a displacement (w, u or v) and its orders along x and along y.
pub const GRADIENTS: [(usize, usize, usize); 9] =
    [(0, 1, 0), (0, 0, 1), (0, 2, 0), (0, 0, 2), (0, 1, 1), (1, 1, 0), (1, 0, 1), (2, 1, 0), (2, 0, 1)];

pub struct Point {
    pub weight: f64,
    pub splines: [[f64; ORDER]; 3],
}

/// Eight neighbouring Gauss points along y.
#[derive(Clone, Default)]
pub struct Block {
    /// The derivatives named by [`GRADIENTS`], at the last evaluation.
    pub gradients: [Lanes; 9],
    past: PlasticState,
    next: PlasticState,
}

pub struct Mesh {
    pub points: [Vec<Point>; 2],
    /// Splines along each axis.
    pub counts: [usize; 2],
    /// The unknown behind w, u and v of each product of splines, unless it is held at zero.
    pub unknowns: Vec<[Option<usize>; 3]>,
    /// The unknown of each shape of the deflection.
    pub deflections: Vec<usize>,
    pub size: usize,
    /// For each point along x, its blocks along y.
    pub blocks: Vec<Block>,
    pub weights: Vec<Lanes>,
    /// For each block along y, the splines that reach it and their derivatives.
    across: Vec<Vec<(usize, [Lanes; 3])>>,
    /// For each spline along x and block along y: by displacement, the derivatives along y.
    strips: Vec<[[Lanes; 3]; 3]>,
    pub section: LayeredSection,
    /// Strains along x and y per unit of primary stress.
    compliance: [f64; 2],
    thickness: f64,
}

/// Numbers the unknowns across the narrower way first, which keeps the band narrow.
fn number(axes: &[Axis; 2], pull_in: bool) -> (Vec<[Option<usize>; 3]>, Vec<usize>, usize) {
    let [nx, ny] = axes.each_ref().map(|axis| axis.shapes.len());
    let mut order: Vec<[usize; 2]> = (0..nx * ny).map(|k| [k / ny, k % ny]).collect();
    if ny > nx {
        order.sort_by_key(|&[i, j]| (j, i));
    }
    let (mut unknowns, mut size) = (vec![[None; 3]; nx * ny], 0);
    let mut deflections = vec![None; axes[0].size() * axes[1].size()];
    let mut fresh = || {
        size += 1;
        size - 1
    };
    for [i, j] in order {
        let (last, [half_x, half_y]) = ([i == nx - 1, j == ny - 1], axes.each_ref().map(|axis| axis.mirrored));
        let edge = i == 0 || j == 0 || (last[0] && !half_x) || (last[1] && !half_y);
        // A sliding plate is pinned at its corners just enough to stop it drifting and turning.
        let pinned = [!half_x && i == 0 && j == 0, !half_y && j == 0 && (i == 0 || (last[0] && !half_x))];
        let shape = axes[0].shapes[i].zip(axes[1].shapes[j]).map(|(i, j)| i * axes[1].size() + j);
        unknowns[i * ny + j][0] = shape.map(|shape| *deflections[shape].get_or_insert_with(&mut fresh));
        for k in 0..2 {
            let held = (axes[k].mirrored && last[k]) || if pull_in { pinned[k] } else { edge };
            unknowns[i * ny + j][k + 1] = (!held).then(&mut fresh);
        }
    }
    (unknowns, deflections.into_iter().flatten().collect(), size)
}

impl Mesh {
    pub fn new(plate: &FieldPlate, axes: &[Axis; 2]) -> Self {
        let points = axes.each_ref().map(|axis| {
            let copies = if axis.mirrored { 2.0 } else { 1.0 };
            let rule = composite(POINTS, &axis.cuts).into_iter().enumerate();
            rule.map(|(k, (x, weight))| Point { weight: copies * weight, splines: axis.splines(k / POINTS, x) })
                .collect::<Vec<_>>()
        });
        let (mut across, mut weights) = (Vec::new(), Vec::new());
        for (start, block) in (0..).step_by(WIDTH).zip(points[1].chunks(WIDTH)) {
            let (first, end) = (start / POINTS, (start + block.len() - 1) / POINTS + ORDER);
            let mut splines: Vec<_> = (first..end).map(|j| (j, [Lanes::ZERO; 3])).collect();
            for (lane, point) in block.iter().enumerate() {
                for (k, (_, lanes)) in splines[(start + lane) / POINTS - first..][..ORDER].iter_mut().enumerate() {
                    lanes.iter_mut().zip(point.splines).for_each(|(lanes, values)| lanes.0[lane] = values[k]);
                }
            }
            across.push(splines);
            weights.push(Lanes(std::array::from_fn(|lane| block.get(lane).map_or(0.0, |point| point.weight))));
        }
        let (unknowns, deflections, size) = number(axes, plate.pull_in);
        let (counts, blocks) = (axes.each_ref().map(|axis| axis.shapes.len()), points[0].len() * across.len());
        Self {
            blocks: vec![Block::default(); blocks],
            strips: vec![Default::default(); counts[0] * across.len()],
            section: LayeredSection::new(&plate.metal, plate.thickness, MAX_LAYERS, 1e-5),
            compliance: [1.0, -plate.metal.poisson].map(|share| share / plate.metal.youngs_modulus),
            thickness: plate.thickness,
            points,
            counts,
            unknowns,
            deflections,
            size,
            weights,
            across,
        }
    }

    #[inline(always)]
    fn strain(&self, block: usize, primary_stress: f64) -> Resultants {
        let [wx, wy, wxx, wyy, wxy, ux, uy, vx, vy] = self.blocks[block].gradients;
        let x = ux + wx * wx * 0.5 + primary_stress * self.compliance[0];
        let y = vy + wy * wy * 0.5 + primary_stress * self.compliance[1];
        [on_section_axes([x, y, uy + vx + wx * wy]), on_section_axes([wxx, wyy, wxy * 2.0])]
    }

    /// A block's forces along x, along y and in shear, and its moments likewise.
    #[inline(always)]
    pub fn respond<const TANGENT: bool>(
        &mut self,
        block: usize,
        primary_stress: f64,
        tangent: &mut Tangent,
    ) -> Resultants {
        let strain = self.strain(block, primary_stress);
        let Block { past, next, .. } = &mut self.blocks[block];
        let [n, m] = self.section.respond::<TANGENT>(&strain, past, next, tangent);
        [on_plate_axes(n), on_plate_axes(m)]
    }

    /// The plate's resistance to the displacements `q`, less the pull of the primary stress on sliding edges.
    pub fn resist(&mut self, q: &[f64], primary_stress: f64, forces: &mut [f64]) {
        vectorised(
            #[inline(always)]
            || {
                self.spread(q);
                let (wide, mut unused) = (self.across.len(), Tangent::default());
                self.strips.fill(Default::default());
                for block in 0..self.blocks.len() {
                    let [[nx, ny, nxy], [mx, my, mxy]] = self.respond::<false>(block, primary_stress, &mut unused);
                    let [wx, wy, ..] = self.blocks[block].gradients;
                    let excess = nx - primary_stress * self.thickness;
                    let work = [nx * wx + nxy * wy, ny * wy + nxy * wx, mx, my, mxy * 2.0, excess, nxy, nxy, ny];
                    let (i, j) = (block / wide, block % wide);
                    let point = &self.points[0][i];
                    let weight = self.weights[j] * point.weight;
                    for k in 0..ORDER {
                        let strip = &mut self.strips[(i / POINTS + k) * wide + j];
                        for (g, &(part, dx, dy)) in GRADIENTS.iter().enumerate() {
                            strip[part][dy] += work[g] * weight * point.splines[dx][k];
                        }
                    }
                }
                self.gather(forces);
            },
        )
    }

    #[inline(always)]
    fn spread(&mut self, q: &[f64]) {
        let wide = self.across.len();
        for (k, strip) in self.strips.iter_mut().enumerate() {
            let mut sums = [[Lanes::ZERO; 3]; 3];
            for (j, splines) in &self.across[k % wide] {
                for (sums, unknown) in sums.iter_mut().zip(self.unknowns[k / wide * self.counts[1] + j]) {
                    let value = unknown.map_or(0.0, |unknown| q[unknown]);
                    for dy in 0..3 {
                        sums[dy] += splines[dy] * value;
                    }
                }
            }
            *strip = sums;
        }
        for (index, block) in self.blocks.iter_mut().enumerate() {
            let (i, j, mut sums) = (index / wide, index % wide, [Lanes::ZERO; 9]);
            for k in 0..ORDER {
                let strip = &self.strips[(i / POINTS + k) * wide + j];
                for (g, &(part, dx, dy)) in GRADIENTS.iter().enumerate() {
                    sums[g] += strip[part][dy] * self.points[0][i].splines[dx][k];
                }
            }
            block.gradients = sums;
        }
    }

    #[inline(always)]
    fn gather(&self, forces: &mut [f64]) {
        let wide = self.across.len();
        forces.fill(0.0);
        for (k, strip) in self.strips.iter().enumerate() {
            for (j, splines) in &self.across[k % wide] {
                for (work, unknown) in strip.iter().zip(self.unknowns[k / wide * self.counts[1] + j]) {
                    if let Some(unknown) = unknown {
                        forces[unknown] += (work[0] * splines[0] + work[1] * splines[1] + work[2] * splines[2]).sum();
                    }
                }
            }
        }
    }

    /// Accepts the plastic strains of the last evaluation.
    pub fn commit(&mut self) {
        for block in self.blocks.iter_mut().filter(|block| block.next.yielded) {
            block.past.clone_from(&block.next);
        }
    }

    /// Returns the greatest equivalent plastic strain through the thickness at a Gauss point.
    pub fn plastic_strain_at(&self, [i, j]: [usize; 2]) -> f64 {
        super::largest(self.blocks[i * self.across.len() + j / WIDTH].past.equivalent.map(|lanes| lanes.0[j % WIDTH]))
    }

    /// The greatest equivalent plastic strain.
    pub fn plastic_strain(&self) -> f64 {
        let layers = self.blocks.iter().flat_map(|block| block.past.equivalent);
        super::largest(layers.flat_map(|lanes| lanes.0))
    }
}
