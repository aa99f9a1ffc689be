//! Water entry: the rigid section's flow, and the load of a wet panel.

use crate::call::{Control, detached, record, values};
use hullslam_core::fluid::entry::{self, RigidState, Section, Theory};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::sync::Arc;

type Array<'py> = Bound<'py, PyArray1<f64>>;

record! {
    struct Entry {
        y: Vec<f64>,
        z: Vec<f64>,
        chine: Option<f64>,
        theory: String,
        velocity: f64,
        mass: Option<f64>,
        keel: f64,
        start: f64,
        density: f64,
    }
}

/// Reads the dataclass `Entry` of `_backend/entry.py`.
pub fn entry(object: &Bound<'_, PyAny>) -> PyResult<entry::Entry> {
    let Entry { y, z, chine, theory, velocity, mass, keel, start, density } = object.extract()?;
    let theory = match theory.as_str() {
        "logvinovich" => Theory::Logvinovich,
        "wagner" => Theory::Wagner,
        _ => return Err(PyValueError::new_err(format!("no theory is named '{theory}'"))),
    };
    let section = Arc::new(detached(object.py(), || Section::new(&y, &z, chine, theory))?);
    Ok(entry::Entry { section, velocity, mass, keel, start, density })
}

#[derive(IntoPyObject)]
struct Motion<'py> {
    half_breadth: Array<'py>,
    velocity: Array<'py>,
    force: Array<'py>,
}

#[derive(IntoPyObject)]
struct Passage<'py> {
    time: Array<'py>,
    velocity: Array<'py>,
    spreading: Array<'py>,
}

fn column<'py, T>(py: Python<'py>, rows: &[T], value: impl Fn(&T) -> f64) -> Array<'py> {
    PyArray1::from_iter(py, rows.iter().map(value))
}

#[pyclass(frozen, module = "hullslam._core")]
pub struct RigidEntry(entry::RigidEntry);

#[pymethods]
impl RigidEntry {
    #[new]
    fn new(py: Python<'_>, given: &Bound<'_, PyAny>) -> PyResult<Self> {
        let given = entry(given)?;
        Ok(Self(py.detach(|| entry::RigidEntry::new(given))))
    }

    /// The distance from the keel at which the water leaves the hull. It is infinite if the water never does.
    #[getter]
    fn chine(&self) -> f64 {
        self.0.entry.section.girth(self.0.entry.section.chine)
    }

    fn motion<'py>(&self, py: Python<'py>, times: PyReadonlyArray1<f64>) -> Motion<'py> {
        let (times, chine) = (values(&times), self.0.entry.section.chine);
        let with_force = |state: RigidState| (state, self.0.force(&state));
        let rows: Vec<_> = py.detach(|| times.iter().map(|&time| with_force(self.0.state(time))).collect());
        Motion {
            half_breadth: column(py, &rows, |row| row.0.wetted.min(chine)),
            velocity: column(py, &rows, |row| row.0.velocity),
            force: column(py, &rows, |row| row.1),
        }
    }

    fn passage<'py>(&self, py: Python<'py>, distances: PyReadonlyArray1<f64>) -> Passage<'py> {
        let (distances, section) = (values(&distances), &self.0.entry.section);
        let row = |&distance: &f64| {
            let wetted = section.half_breadth(distance);
            let time = self.0.time_at(wetted);
            (time, self.0.state(time).velocity, section.depth_slope(wetted).recip())
        };
        let rows: Vec<_> = py.detach(|| distances.iter().map(row).collect());
        Passage {
            time: column(py, &rows, |row| row.0),
            velocity: column(py, &rows, |row| row.1),
            spreading: column(py, &rows, |row| row.2),
        }
    }

    fn pressures<'py>(
        &self,
        py: Python<'py>,
        ys: PyReadonlyArray1<f64>,
        times: PyReadonlyArray1<f64>,
        control: &Control,
    ) -> PyResult<Array<'py>> {
        let (ys, times) = (values(&ys), values(&times));
        if ys.len() != times.len() {
            return Err(PyValueError::new_err("there must be a y for each time"));
        }
        Ok(PyArray1::from_vec(py, detached(py, || self.0.pressures(&ys, &times, &control.0))?))
    }

    fn mean_pressures<'py>(
        &self,
        py: Python<'py>,
        edges: PyReadonlyArray1<f64>,
        times: PyReadonlyArray1<f64>,
    ) -> Array<'py> {
        let (edges, times) = (values(&edges), values(&times));
        PyArray1::from_vec(
            py,
            py.detach(|| times.iter().flat_map(|&time| self.0.mean_pressures(&edges, time)).collect()),
        )
    }
}

#[derive(IntoPyObject)]
struct Wetting<'py> {
    time: Array<'py>,
    half_breadth: Array<'py>,
    trapped_air: Option<f64>,
}

#[pyclass(frozen, module = "hullslam._core")]
pub struct CoupledEntry(pub Arc<entry::CoupledEntry>);

#[pymethods]
impl CoupledEntry {
    #[new]
    fn new(given: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self(Arc::new(entry::CoupledEntry::new(entry(given)?))))
    }

    fn wetting<'py>(&self, py: Python<'py>) -> Wetting<'py> {
        let record = self.0.record();
        let [time, half_breadth] = [record.times, record.half_breadths].map(|values| PyArray1::from_vec(py, values));
        Wetting { time, half_breadth, trapped_air: record.trapped_air }
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<CoupledEntry>()?;
    module.add_class::<RigidEntry>()
}
