use super::*;
use crate::geometry::{Material, PanelGeometry, Section};
use crate::stability::Part;
use crate::stability::layout::euler_stress;
use faer::Mat;
use std::f64::consts::PI;

const STEEL: Material = Material { yield_stress: 315e6, ..Material::elastic(206e9, 0.3, 7850.0) };
const ELASTIC: Options = Options { members: Members::All, plasticity: false, least: 0.01 };
const SIMPLE: [[Option<f64>; 2]; 2] = [[None; 2]; 2];

/// The skins have the stresses `skin`, and the longitudinals the first of them.
fn uniform(layout: &Layout, skin: [f64; 3]) -> Vec<f64> {
    let rows = layout.patches.iter().flat_map(|patch| {
        let pattern = match patch.part {
            Part::Skin { .. } => skin.to_vec(),
            Part::Stiffener { line, .. } if layout.lines[line].axis == 0 => vec![skin[0], skin[0], skin[0], 0.0],
            Part::Stiffener { .. } => vec![0.0],
        };
        pattern.into_iter().cycle().take(patch.rows.len())
    });
    rows.collect()
}

fn solved(geometry: PanelGeometry, skin: [f64; 3], options: Options) -> Option<Buckling> {
    let layout = Layout::new(geometry, 1.0).unwrap();
    buckling(&layout, &StressHistory::steady(&uniform(&layout, skin)), options, &Control::new(1)).unwrap()
}

/// The buckling coefficient of a plate of unit breadth.
fn coefficient(length: f64, compliances: [[Option<f64>; 2]; 2], stresses: [f64; 3]) -> f64 {
    let plate = PanelGeometry { compliances, ..PanelGeometry::plate([length, 1.0], 0.01, STEEL) };
    let unit = euler_stress(&STEEL, 0.01, 1.0);
    solved(plate, stresses.map(|stress| stress * unit), ELASTIC).unwrap().utilisation.recip()
}

fn assert_near(found: f64, exact: f64, tolerance: f64) {
    assert!((found / exact - 1.0).abs() < tolerance, "{found} against {exact}");
}

/// Timoshenko and Gere, Theory of Elastic Stability, chapter 9, with the exact values of later authors for shear.
#[test]
fn plates_have_their_classical_coefficients() {
    let clamped = [[Some(0.0); 2]; 2];
    assert_near(coefficient(3.0, SIMPLE, [-1.0, 0.0, 0.0]), 4.0, 2e-3);
    assert_near(coefficient(30.0, SIMPLE, [-1.0, 0.0, 0.0]), 4.0, 5e-3);
    assert_near(coefficient(3.0, SIMPLE, [0.0, -1.0, 0.0]), (1.0_f64 + 1.0 / 9.0).powi(2), 2e-3);
    assert_near(coefficient(1.0, SIMPLE, [-1.0, -1.0, 0.0]), 2.0, 2e-3);
    assert_near(coefficient(1.0, SIMPLE, [0.0, 0.0, 1.0]), 9.325, 1e-2);
    assert_near(coefficient(1.0, clamped, [-1.0, 0.0, 0.0]), 10.07, 1e-2);
    assert_near(coefficient(3.3, [[None; 2], [Some(0.0); 2]], [-1.0, 0.0, 0.0]), 6.97, 1e-2);
}

#[test]
fn a_compliant_edge_lies_between_simple_and_clamped() {
    let with = |compliance| coefficient(3.3, [[None; 2], [Some(compliance); 2]], [-1.0, 0.0, 0.0]);
    assert_near(with(1e-6), with(0.0), 1e-3);
    assert_near(with(1e6), coefficient(3.3, SIMPLE, [-1.0, 0.0, 0.0]), 1e-3);
    assert!(with(1.0) < with(0.1) && with(0.1) < with(0.01));
}

#[test]
fn tension_does_not_buckle() {
    let plate = PanelGeometry::plate([2.0, 1.0], 0.01, STEEL);
    assert!(solved(plate, [1e8, 1e7, 0.0], Options { plasticity: true, least: 0.0, ..ELASTIC }).is_none());
}

#[test]
fn a_single_plate_follows_the_johnson_ostenfeld_formula() {
    for thickness in [0.008, 0.016, 0.03, 0.1] {
        let plate = PanelGeometry { compliances: SIMPLE, ..PanelGeometry::plate([3.0, 1.0], thickness, STEEL) };
        let (elastic, limit) = (4.0 * euler_stress(&STEEL, thickness, 1.0), STEEL.yield_stress);
        let critical = if elastic <= limit / 2.0 { elastic } else { limit * (1.0 - limit / (4.0 * elastic)) };
        let found = solved(plate, [-5e7, 0.0, 0.0], Options { plasticity: true, least: 0.0, ..ELASTIC }).unwrap();
        assert_near(found.utilisation, 5e7 / critical, 2e-3);
        assert_near(found.elastic_stress, elastic, 1e-2);
    }
}

#[test]
fn a_wide_panel_with_light_stiffeners_buckles_as_a_column() {
    let bar =
        Section { web_height: 0.1, web_thickness: 0.012, flange_width: 0.0, flange_thickness: 0.0, flange_offset: 0.0 };
    let positions: Vec<f64> = (1..40).map(|k| 0.3 * k as f64).collect();
    let panel = PanelGeometry::plate([3.0, 12.0], 0.01, STEEL).with_stiffeners(0, &positions, bar);
    let line = &Layout::new(panel.clone(), 1.0).unwrap().lines[0];
    let area = 0.3 * 0.01 + 0.012 * line.depth;
    let euler = 4.0 * PI * PI * STEEL.youngs_modulus * line.inertia() / (9.0 * area);
    let with_shear = (euler.recip() + area / (STEEL.shear_modulus() * 0.012 * line.depth)).recip();
    let found = solved(PanelGeometry { material: STEEL, ..panel }, [-1e8, 0.0, 0.0], ELASTIC).unwrap();
    assert!(found.elastic_stress < 1.02 * with_shear);
    let long = PanelGeometry::plate([6.0, 12.0], 0.01, STEEL).with_stiffeners(0, &positions, bar);
    let found = solved(long, [-1e8, 0.0, 0.0], ELASTIC).unwrap();
    assert_eq!(found.mode, Mode::Panel);
    assert_near(found.elastic_stress, euler / 4.0, 0.04);
}

/// A long cylindrical panel that is wide enough buckles at the classical stress of a whole cylinder.
#[test]
fn a_curved_plate_reaches_the_classical_stress_of_a_cylinder() {
    let plate =
        PanelGeometry { radius: Some(2.0), compliances: SIMPLE, ..PanelGeometry::plate([1.0, 1.0], 0.005, STEEL) };
    let classical = STEEL.youngs_modulus * 0.005 / 2.0 / (3.0_f64 * 0.91).sqrt();
    assert_near(solved(plate, [-1e8, 0.0, 0.0], ELASTIC).unwrap().elastic_stress, classical, 0.04);
}

#[test]
fn the_worst_instant_is_found_among_states_that_differ_in_kind() {
    let plate = PanelGeometry { compliances: SIMPLE, ..PanelGeometry::plate([3.0, 1.0], 0.01, STEEL) };
    let layout = Layout::new(plate, 1.0).unwrap();
    let columns = [uniform(&layout, [-4e7, 0.0, 0.0]), uniform(&layout, [0.0, -1.5e7, 0.0])];
    let times: Vec<f64> = (0..200).map(|k| k as f64 * PI / 100.0).collect();
    let amplitudes = Mat::from_fn(2, times.len(), |field, k| [times[k].cos(), times[k].sin()][field]);
    let history = StressHistory { fields: Mat::from_fn(layout.rows(), 2, |i, j| columns[j][i]), times, amplitudes };
    // With m half-waves along the plate, the work of the two stresses peaks at the length of their vector.
    let unit = euler_stress(&STEEL, 0.01, 1.0);
    let exact = (1..6).map(|m| (m as f64 / 3.0).powi(2)).map(|k| (4e7 * k).hypot(1.5e7) / (unit * (k + 1.0).powi(2)));
    let found = buckling(&layout, &history, ELASTIC, &Control::new(1)).unwrap().unwrap();
    assert_near(found.utilisation, exact.fold(0.0, f64::max), 5e-3);
}
