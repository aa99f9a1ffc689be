//! The energies and their assembly, against closed forms and invariants.

use super::assembly::SymmetryClass;
use super::*;
use crate::geometry::{InnerBottom, Material, PanelGeometry, Section, Strake};
use crate::linalg::Cholesky;
use crate::linalg::not_positive_definite;
use faer::Mat;
use std::f64::consts::PI;

const STEEL: Material = Material::elastic(206e9, 0.3, 7850.0);
const DRY: Setting = Setting { water: None, emerges: false, damping: 0.0, primary_stress: 0.0 };
const TEE: Section =
    Section { web_height: 0.2, web_thickness: 0.01, flange_width: 0.09, flange_thickness: 0.014, flange_offset: 0.0 };

fn model(geometry: &PanelGeometry, setting: Setting) -> Result<Coupled> {
    Coupled::new(Arc::new(Structure::new(geometry)), 1.0, setting, &Control::new(1))
}

fn simple(size: [f64; 2]) -> PanelGeometry {
    PanelGeometry { compliances: [[None; 2]; 2], ..PanelGeometry::plate(size, 0.01, STEEL) }
}

/// A curved double bottom with every kind of member, which is symmetric about both middles.
fn double_bottom() -> PanelGeometry {
    let bar = Section { web_height: 0.6, flange_width: 0.0, flange_thickness: 0.0, ..TEE };
    let mut panel = PanelGeometry::plate([2.4, 2.0], 0.014, STEEL)
        .with_stiffeners(0, &[0.5, 1.0, 1.5], TEE)
        .with_stiffeners(1, &[1.2], bar);
    let longitudinals = vec![panel.stiffeners[0][0], panel.stiffeners[0][2]];
    panel.stiffeners[1][0].joins_skins = true;
    panel.stiffeners[0][1] = crate::geometry::Stiffener { position: 1.0, ..panel.stiffeners[1][0] };
    let strakes =
        [(0.7, 0.014), (0.6, 0.018), (0.7, 0.014)].map(|(breadth, thickness)| Strake { breadth, thickness }).to_vec();
    let inner_bottom = Some(InnerBottom { height: 0.6, thickness: 0.01, longitudinals });
    PanelGeometry { radius: Some(4.0), strakes, inner_bottom, compliances: [[Some(0.1); 2], [Some(0.0); 2]], ..panel }
}

#[test]
fn a_simply_supported_plate_has_naviers_frequencies_and_bryans_buckling_stress() {
    let model = model(&simple([2.0, 1.0]), DRY).unwrap();
    let exact = |m: f64, n: f64| PI * PI * (m * m / 4.0 + n * n) * (STEEL.rigidity(0.01) / 78.5).sqrt();
    for (mode, (m, n)) in model.listing().iter().zip([(1.0, 1.0), (2.0, 1.0), (3.0, 1.0), (1.0, 2.0)]) {
        assert!((mode.0 / exact(m, n) - 1.0).abs() < 1e-5);
    }
    for (axis, coefficient) in [4.0, 1.5625].into_iter().enumerate() {
        let found = model.buckling_stress(axis, &Control::new(1)).unwrap().unwrap();
        assert!((found * 0.01 / (PI * PI * STEEL.rigidity(0.01)) / coefficient - 1.0).abs() < 1e-4);
    }
}

/// This holds only if every field has the right parity, and no energy couples even shapes with odd ones.
#[test]
fn the_symmetry_classes_together_have_the_modes_of_the_whole() {
    let (model, control) = (model(&double_bottom(), DRY).unwrap(), Control::new(1));
    assert_eq!(model.classes().len(), 4);
    let (system, workers) = (model.coarse.system([Parity::Whole; 2], &control).unwrap(), control.workers(1));
    let pencil = ClassPencil { system: &system, with_dry: false, workers: &workers, control: &control };
    let whole = lowest_modes(&[&pencil], 8, &workers, &control).unwrap().remove(0);
    assert!(
        whole
            .flexibilities
            .iter()
            .zip(model.listing())
            .all(|(flexibility, mode)| (flexibility.sqrt() * mode.0 - 1.0).abs() < 1e-3)
    );
}

/// The assembled matrix against the plain sum over its Kronecker products.
#[test]
fn assembly_adds_up_the_products() {
    let (structure, control) = (Structure::new(&double_bottom()), Control::new(1));
    let mesh = Mesh::new(&structure, 5);
    let products =
        Integrator::new(&structure, &mesh).products(&[(&Energies::new(&structure).stiffness, 1.0)], &control).unwrap();
    let class = SymmetryClass::new(&mesh, [Parity::Whole; 2]);
    let x = Mat::from_fn(class.size(), 1, |k, _| (k as f64).sin());
    let matrix = class.matrix(&products.iter().collect::<Vec<_>>(), &control).unwrap();
    let entries = |terms: &[(f64, integrals::Entries)]| -> Vec<_> {
        terms
            .iter()
            .flat_map(|(weight, entries)| entries.iter().map(move |&(i, j, value)| (i, j, weight * value)))
            .collect()
    };
    let mut energy = 0.0;
    for product in &products {
        let at = |side: usize, i: usize, k: usize| {
            let block = &mesh.blocks[product.blocks[side]];
            x[(block.offset + i * block.bases[1].size() + k, 0)]
        };
        let (across, both_triangles) =
            (entries(&product.factors[1]), if product.blocks[0] == product.blocks[1] { 1.0 } else { 2.0 });
        for (i, j, a) in entries(&product.factors[0]) {
            energy += both_triangles * across.iter().map(|&(k, l, b)| a * b * at(0, i, k) * at(1, j, l)).sum::<f64>();
        }
    }
    let forces = matrix.multiply(&Cholesky::new(&matrix, &control).unwrap().interleave(x.as_ref())).to_matrix();
    assert!(((x.transpose() * forces)[(0, 0)] / energy - 1.0).abs() < 1e-10);
}

#[test]
fn buckling_is_told_from_a_singular_stiffness() {
    let compressed = |stress: f64| Setting { primary_stress: -stress, ..DRY };
    let limit = 4.0 * PI * PI * STEEL.rigidity(0.01) / 0.01;
    assert!(!model(&simple([1.0; 2]), compressed(0.99 * limit)).unwrap().listing().is_empty());
    assert!(model(&simple([1.0; 2]), compressed(1.01 * limit)).unwrap().listing().is_empty());
    let limp = PanelGeometry { material: Material::elastic(0.0, 0.3, 7850.0), ..simple([1.0; 2]) };
    assert_eq!(model(&limp, compressed(1e6)).err(), Some(not_positive_definite()));
}

#[test]
fn a_raised_stop_flag_ends_the_solve() {
    let control = Control::new(1);
    control.stop();
    assert_eq!(
        Coupled::new(Arc::new(Structure::new(&double_bottom())), 1.0, DRY, &control).err(),
        Some(Error::Stopped)
    );
}
