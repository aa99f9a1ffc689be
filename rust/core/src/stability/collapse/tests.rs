use super::*;
use crate::geometry::{Material, PanelGeometry, Section};

const STEEL: Material = Material { yield_stress: 235e6, ..Material::elastic(206e9, 0.3, 7850.0) };
const TEE: Section =
    Section { web_height: 0.2, web_thickness: 0.01, flange_width: 0.1, flange_thickness: 0.015, flange_offset: 0.0 };
/// About the mid-surface of 20 mm plating, which is large enough to hold the neutral axis.
const PLASTIC_MOMENT: f64 = 235e6 * (0.002 * 0.11 + 0.0015 * 0.2175);
const PLASTIC_SHEAR: f64 = 235e6 / 1.732_050_8 * 0.01 * 0.235;

/// `shear` gives the elastic shear force of each stiffener along it.
fn solved(geometry: PanelGeometry, axial_stress: f64, shear: impl Fn(&Line, f64) -> f64) -> Collapse {
    let layout = Layout::new(geometry, 1.0).unwrap();
    let mut state = vec![0.0; layout.rows()];
    for patch in &layout.patches {
        let Part::Stiffener { line, cell } = patch.part else { continue };
        let line = &layout.lines[line];
        let points = layout.cells[line.axis][cell].samples();
        let rows = points.into_iter().flat_map(|at| [axial_stress, axial_stress, axial_stress, shear(line, at)]);
        state.splice(patch.rows.clone(), rows);
    }
    collapse(&layout, &StressHistory::steady(&state), &Control::new(1)).unwrap().unwrap()
}

fn beam(span: f64, ends: [Option<f64>; 2]) -> PanelGeometry {
    let plate = PanelGeometry { compliances: [ends, [Some(0.0); 2]], ..PanelGeometry::plate([span, 1.6], 0.02, STEEL) };
    plate.with_stiffeners(0, &[0.8], TEE)
}

fn assert_near(found: f64, exact: f64, tolerance: f64) {
    assert!((found / exact - 1.0).abs() < tolerance, "{found} against {exact}");
}

#[test]
fn a_slender_beam_has_the_classical_collapse_loads() {
    let (span, load) = (60.0, 500.0);
    for (ends, factor) in [([Some(0.0); 2], 16.0), ([Some(0.0), None], 11.657), ([None; 2], 8.0), ([Some(9.0); 2], 8.0)]
    {
        let found = solved(beam(span, ends), 0.0, |_, at| load * (span / 2.0 - at));
        assert_near(found.utilisation, load * span * span / (factor * PLASTIC_MOMENT), 0.01);
        assert!(!found.in_shear);
    }
}

#[test]
fn a_short_beam_collapses_in_shear() {
    let found = solved(beam(0.6, [Some(0.0); 2]), 0.0, |_, at| 1e6 * (0.3 - at));
    assert_near(found.utilisation, 3e5 / PLASTIC_SHEAR, 2e-3);
    assert!(found.in_shear && (found.point[0] - 0.3).abs() > 0.29);
}

#[test]
fn an_axial_stress_counts_once_the_plating_cannot_take_it() {
    let with = |stress| solved(beam(60.0, [Some(0.0); 2]), stress, |_, at| 500.0 * (30.0 - at)).utilisation;
    assert_near(with(-100e6), with(0.0), 2e-3);
    assert_near(with(-200e6), with(200e6), 2e-3);
    assert!(with(-200e6) > 1.3 * with(0.0) && with(-240e6) > 100.0 * with(0.0) && with(-240e6).is_finite());
}

/// One member of a cross takes all the load at first. At collapse the two share it, and each carries 8 Mp / L.
#[test]
fn a_grillage_passes_its_load_to_the_crossing_member() {
    let cross = PanelGeometry::plate([60.0, 40.0], 0.02, STEEL).with_stiffeners(0, &[20.0], TEE).with_stiffeners(
        1,
        &[30.0],
        TEE,
    );
    let found = solved(cross, 0.0, |line, at| if line.axis == 0 { 2e4 * (30.0 - at).signum() } else { 0.0 });
    assert_near(found.utilisation, 4e4 / (8.0 * PLASTIC_MOMENT * (1.0 / 60.0 + 1.0 / 40.0)), 0.01);
}
