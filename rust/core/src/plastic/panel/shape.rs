//! The dented shape of every plate, for figures.

use super::model::Model;
use crate::basis::Basis;
use crate::plastic::PlateShape;
use crate::plastic::splines::POINTS;
use crate::quadrature::even;

/// Samples the whole panel at the corners and middles of its cells. A plate that a plane of symmetry cuts comes in parts.
pub fn shapes(model: &Model, q: &[f64]) -> Vec<PlateShape> {
    let mut shapes = Vec::new();
    for plate in &model.mesh.plates {
        let [along, across] = plate.axes.each_ref().map(|axis| {
            let inner = axis.cuts.windows(2).flat_map(|cell| even(cell[0], cell[1], 2).into_iter().skip(1));
            [axis.cuts[0]].into_iter().chain(inner).map(|x| (x, axis.row(x, 0))).collect::<Vec<_>>()
        });
        let plastic_strains = vec![0.0; along.len() * across.len()];
        let mut shape = PlateShape {
            part: plate.part,
            columns: across.len(),
            places: Vec::new(),
            displacements: Vec::new(),
            plastic_strains,
        };
        for ((a, first), (b, second)) in along.iter().flat_map(|a| across.iter().map(move |b| (a, b))) {
            let nodes =
                || first.entries().flat_map(|(i, u)| second.entries().map(move |(j, v)| (plate.node(0, i, j), u * v)));
            let displacement = |direction: usize| {
                nodes().map(|(node, weight)| weight * q[model.numbers[3 * node + direction] as usize]).sum()
            };
            shape.places.push(plate.place(*a, *b));
            shape.displacements.push([0, 1, 2].map(displacement));
        }
        shapes.push(shape);
    }
    // Each Gauss point gives its strain to the nearest point of the grid.
    for ((plate, [i, j]), strains) in model.elements.plastic_strains() {
        let shape = &mut shapes[plate];
        for (k, strain) in strains.into_iter().enumerate() {
            let point = &mut shape.plastic_strains[(2 * i + k / POINTS) * shape.columns + 2 * j + k % POINTS];
            *point = point.max(strain);
        }
    }
    for (direction, axis) in model.plating.axes.iter().enumerate().filter(|(_, axis)| axis.mirrored) {
        let is_off_plane = |shape: &&PlateShape| shape.places[0][direction] < axis.end() * (1.0 - 1e-9);
        let images: Vec<_> =
            shapes.iter().filter(is_off_plane).map(|shape| shape.mirrored(direction, 2.0 * axis.end())).collect();
        shapes.extend(images);
    }
    shapes
}
