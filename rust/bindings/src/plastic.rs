//! The elastoplastic solvers, for one plate field and for a whole panel.

use crate::call::{Control, detached, record, values};
use crate::panel::geometry::{Object, geometry, optional, read_fields};
use hullslam_core::plastic::field::{self, FieldPlate};
use hullslam_core::plastic::panel::{self, Failure, PanelProblem};
use hullslam_core::plastic::{CellPressures, CurvePoint, Metal, Part, PlateShape, PressureHistory};
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::cell::Cell;
use std::time::{Duration, Instant};

const REPORT_INTERVAL: Duration = Duration::from_millis(200);

record! {
    struct Field<'py> {
        size: [f64; 2],
        thickness: f64,
        material: Object<'py>,
        compliance: [[Option<f64>; 2]; 2],
        pull_in: bool,
        strain_rate: Option<[f64; 2]>,
        primary_stress: f64,
        resting_stress: f64,
        water_density: f64,
        neighbours: f64,
        damping: f64,
        refinement: f64,
    }
}

fn field_plate(field: Field<'_>) -> PyResult<FieldPlate> {
    let figure = |name| field.material.getattr(name)?.extract();
    let metal = Metal {
        youngs_modulus: figure("youngs_modulus")?,
        poisson: figure("poisson")?,
        density: figure("density")?,
        yield_stress: figure("yield_stress")?,
        tangent_modulus: figure("tangent_modulus")?,
        strain_rate: field.strain_rate,
    };
    let Field { size, thickness, compliance, pull_in, primary_stress, resting_stress, .. } = field;
    let Field { water_density, neighbours, damping, refinement, .. } = field;
    Ok(FieldPlate {
        size,
        thickness,
        metal,
        compliance,
        pull_in,
        primary_stress,
        resting_stress,
        water_density,
        neighbours,
        damping,
        refinement,
    })
}

fn panel_problem(object: &Object<'_>) -> PyResult<PanelProblem> {
    read_fields!(object => PanelProblem {
        geometry: geometry, pull_in, strain_rate, primary_stress, resting_stress, water_density, damping,
        entry: optional(crate::entry::entry), slams, refinement,
    })
}

/// Adds the dented shape of each plate, and the load against the deflection, to a result.
fn add_figures(found: &Bound<'_, PyDict>, shapes: &[PlateShape], curve: &[CurvePoint]) -> PyResult<()> {
    let py = found.py();
    let plate = |shape: &PlateShape| {
        let (plate, rows) = (PyDict::new(py), shape.places.len() / shape.columns);
        let part = match shape.part {
            Part::Plating => "plating",
            Part::InnerBottom => "inner_bottom",
            Part::Web => "web",
            Part::Flange => "flange",
        };
        plate.set_item("part", part)?;
        for (name, vectors) in [("places", &shape.places), ("displacements", &shape.displacements)] {
            plate
                .set_item(name, PyArray1::from_slice(py, vectors.as_flattened()).reshape([rows, shape.columns, 3])?)?;
        }
        plate.set_item(
            "plastic_strains",
            PyArray1::from_slice(py, &shape.plastic_strains).reshape([rows, shape.columns])?,
        )?;
        Ok(plate)
    };
    found.set_item("shapes", shapes.iter().map(plate).collect::<PyResult<Vec<_>>>()?)?;
    let columns = PyDict::new(py);
    let column = |figure: fn(&CurvePoint) -> f64| PyArray1::from_iter(py, curve.iter().map(figure));
    columns.set_item("time", column(|point| point.time.unwrap_or(f64::NAN)))?;
    columns.set_item("pressure", column(|point| point.pressure))?;
    columns.set_item("force", column(|point| point.force))?;
    columns.set_item("deflection", column(|point| point.deflection))?;
    found.set_item("curve", columns)
}

/// The pressure on a field or a panel: the ends of its cells along x and y, and each cell's times and pressures.
#[pyclass(frozen, module = "hullslam._core")]
struct CellLoading(CellPressures);

#[pymethods]
impl CellLoading {
    #[new]
    fn new(
        py: Python<'_>,
        cuts: [Vec<f64>; 2],
        cells: Vec<(PyReadonlyArray1<'_, f64>, PyReadonlyArray1<'_, f64>)>,
    ) -> PyResult<Self> {
        let cells = cells.iter().map(|(t, p)| PressureHistory { times: values(t), pressures: values(p) }).collect();
        detached(py, || CellPressures::new(cuts, cells)).map(Self)
    }

    fn screen<'py>(&self, py: Python<'py>, plate: Field<'py>, control: &Control) -> PyResult<Bound<'py, PyDict>> {
        let plate = field_plate(plate)?;
        let screen = detached(py, || field::screen(&plate, &self.0, &control.0))?;
        let found = PyDict::new(py);
        found.set_item("elastic", screen.elastic)?;
        found.set_item("peak", screen.peak.depth)?;
        found.set_item("at", <(f64, f64)>::from(screen.peak.at))?;
        found.set_item("utilisation", screen.utilisation)?;
        found.set_item("sustained", screen.sustained)?;
        found.set_item("period", screen.period)?;
        Ok(found)
    }

    fn field_dent<'py>(
        &self,
        py: Python<'py>,
        plate: Field<'py>,
        slams: usize,
        control: &Control,
    ) -> PyResult<Bound<'py, PyDict>> {
        let plate = field_plate(plate)?;
        let dent = detached(py, || field::dent(&plate, &self.0, slams, &control.0))?;
        let found = PyDict::new(py);
        found.set_item("peak", dent.peak)?;
        found.set_item("sets", dent.sets.iter().map(|set| set.depth).collect::<Vec<_>>())?;
        found.set_item(
            "at",
            <(f64, f64)>::from(dent.sets.last().map_or(plate.size.map(|side| side / 2.0), |set| set.at)),
        )?;
        found.set_item("plastic_strain", dent.plastic_strain)?;
        found.set_item("failure", dent.failure)?;
        add_figures(&found, dent.shape.as_slice(), &dent.curve)?;
        Ok(found)
    }

    /// `report` is called a few times a second with the share of the work that is done.
    fn panel_dent<'py>(
        &self,
        problem: &Object<'py>,
        control: &Control,
        report: Py<PyAny>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let (py, problem) = (problem.py(), panel_problem(problem)?);
        let dent = detached(py, || {
            let reported = Cell::new(Instant::now());
            panel::dent(&problem, &self.0, &control.0, &|share| {
                if reported.get().elapsed() >= REPORT_INTERVAL && control.0.poll().is_ok() {
                    reported.set(Instant::now());
                    // A progress bar that fails must not end the solve.
                    Python::try_attach(|py| report.call1(py, (share,)).is_ok());
                }
            })
        })?;
        let failure = dent.failure.map(|failure| match failure {
            Failure::PrimaryStress => "primary_stress",
            Failure::Collapse => "collapse",
            Failure::Tripping => "tripping",
            Failure::NoEquilibrium => "no_equilibrium",
        });
        let found = PyDict::new(py);
        found.set_item("peak", dent.peak)?;
        found.set_item("sets", dent.sets.iter().map(|set| set.depth).collect::<Vec<_>>())?;
        found.set_item("at", <(f64, f64)>::from(dent.at))?;
        found.set_item("stiffener_set", dent.stiffener_set)?;
        found.set_item("plastic_strain", dent.plastic_strain)?;
        found.set_item("failure", failure)?;
        found.set_item("carried", dent.carried)?;
        found.set_item("traps_air", dent.traps_air)?;
        add_figures(&found, &dent.shapes, &dent.curve)?;
        Ok(found)
    }
}

/// Returns how far a stiffener of the whole-panel solver lies to the side of its line before any load.
///
/// `member` counts the longitudinals, the frames and the inner bottom's longitudinals. Each place is along it and up.
#[pyfunction]
fn stiffener_imperfection(panel: &Object<'_>, member: usize, places: Vec<[f64; 2]>) -> PyResult<Vec<f64>> {
    Ok(panel::imperfection(&geometry(panel)?, member, &places))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(stiffener_imperfection, module)?)?;
    module.add_class::<CellLoading>()
}
