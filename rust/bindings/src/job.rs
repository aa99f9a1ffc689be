//! One run of a panel: its loads and probes in, and named columns out.

use crate::call::{Control, detached, record, values};
use crate::load::{Load, TimeSettings, loads, times};
use crate::panel::Panel;
use hullslam_core::panel;
use hullslam_core::stress::{self, EnvelopeRow, Face, Reading};
use numpy::{PyArray1, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

/// The envelope gives a face as its position in this list, which Python reads as `FACES`.
const FACES: &[(&str, Face)] = &[
    ("outer", Face::Outer),
    ("inner", Face::Inner),
    ("flange", Face::Flange),
    ("inner_bottom", Face::InnerBottom),
    ("web", Face::Web),
];

record! {
    struct Primary<'py> {
        nodes: PyReadonlyArray1<'py, f64>,
        offsets: PyReadonlyArray1<'py, f64>,
        gradient: f64,
        times: PyReadonlyArray1<'py, f64>,
        values: PyReadonlyArray2<'py, f64>,
    }
}

impl TryFrom<Primary<'_>> for stress::Primary {
    type Error = PyErr;

    fn try_from(given: Primary<'_>) -> PyResult<Self> {
        let [nodes, offsets, times] = [&given.nodes, &given.offsets, &given.times].map(values);
        let values = values(&given.values);
        if values.is_empty() || offsets.len() != nodes.len() || values.len() != times.len() * nodes.len() {
            return Err(PyValueError::new_err("the primary stress needs a value for each time and node"));
        }
        Ok(Self { nodes, offsets, gradient: given.gradient, times, values })
    }
}

record! {
    struct Probe {
        x: f64,
        y: f64,
        face: String,
        as_envelope: bool,
    }
}

impl TryFrom<Probe> for panel::Probe {
    type Error = PyErr;

    fn try_from(Probe { x, y, face, as_envelope }: Probe) -> PyResult<Self> {
        match FACES.iter().find(|known| known.0 == face) {
            Some(&(_, face)) => Ok(Self { point: [x, y], face, as_envelope }),
            None => Err(PyValueError::new_err(format!("no face is named '{face}'"))),
        }
    }
}

record! {
    pub struct Job<'py> {
        loads: Vec<Load<'py>>,
        wet: Option<Vec<[f64; 2]>>,
        primary: Primary<'py>,
        time_settings: TimeSettings<'py>,
        probes: Vec<Probe>,
        with_envelope: bool,
        max_rows: usize,
    }
}

impl TryFrom<Job<'_>> for panel::Job {
    type Error = PyErr;

    fn try_from(job: Job<'_>) -> PyResult<Self> {
        Ok(Self {
            loads: loads(job.loads),
            wet: job.wet,
            primary: job.primary.try_into()?,
            time_settings: job.time_settings.into(),
            probes: job.probes.into_iter().map(TryInto::try_into).collect::<PyResult<_>>()?,
            with_envelope: job.with_envelope,
            max_rows: job.max_rows,
        })
    }
}

/// Named columns of numbers. They are filled without the GIL and become arrays without a copy.
#[derive(Default)]
struct Columns(Vec<(&'static str, Vec<f64>)>);

impl Columns {
    fn with<T>(mut self, name: &'static str, rows: &[T], value: impl Fn(&T) -> f64) -> Self {
        self.0.push((name, rows.iter().map(value).collect()));
        self
    }

    fn with_stresses<T>(self, rows: &[T], reading: impl Fn(&T) -> &Reading) -> Self {
        self.with("sigma_x", rows, |row| reading(row).total()[0])
            .with("sigma_y", rows, |row| reading(row).total()[1])
            .with("tau_xy", rows, |row| reading(row).shear)
            .with("von_mises", rows, |row| reading(row).von_mises())
            .with("primary", rows, |row| reading(row).primary)
            .with("secondary_x", rows, |row| reading(row).secondary[0])
            .with("secondary_y", rows, |row| reading(row).secondary[1])
            .with("tertiary_x", rows, |row| reading(row).tertiary[0])
            .with("tertiary_y", rows, |row| reading(row).tertiary[1])
    }

    fn of_history(readings: &[Reading]) -> Self {
        Self::default().with("w", readings, |reading| reading.w).with_stresses(readings, |reading| reading)
    }

    fn of_envelope(rows: &[&EnvelopeRow]) -> Self {
        Self::default()
            .with("x", rows, |row| row.point[0])
            .with("y", rows, |row| row.point[1])
            .with("w_min", rows, |row| row.w_min)
            .with("w_max", rows, |row| row.w_max)
            .with("time", rows, |row| row.time)
            .with_stresses(rows, |row| &row.reading)
    }

    fn into_arrays(self, py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
        let arrays = PyDict::new(py);
        self.0.into_iter().try_for_each(|(name, column)| arrays.set_item(name, PyArray1::from_vec(py, column)))?;
        Ok(arrays)
    }
}

#[derive(IntoPyObject)]
struct History<'py> {
    columns: Bound<'py, PyDict>,
    singular: bool,
}

#[derive(IntoPyObject)]
pub struct Response<'py> {
    envelope: Bound<'py, PyDict>,
    faces: Bound<'py, PyArray1<u8>>,
    times: Bound<'py, PyArray1<f64>>,
    outputs: Bound<'py, PyArray1<bool>>,
    histories: Vec<History<'py>>,
    end: f64,
    truncated: bool,
}

/// Runs `solve` without the GIL, and turns its result into named arrays.
pub fn response<'py>(
    py: Python<'py>,
    solve: impl FnOnce() -> hullslam_core::control::Result<panel::Response> + Send,
) -> PyResult<Response<'py>> {
    let (envelope, faces, samples, histories, end, truncated) = detached(py, || {
        let found = solve()?;
        let rows: Vec<_> = found.envelope.iter().flatten().collect();
        let position = |face| FACES.iter().position(|known| known.1 == face).expect("every face has a name") as u8;
        let faces = rows.iter().map(|row| position(row.face)).collect();
        let histories: Vec<_> =
            found.histories.iter().map(|h| (Columns::of_history(&h.readings), h.singular)).collect();
        Ok((Columns::of_envelope(&rows), faces, found.times, histories, found.end, found.truncated))
    })?;
    let history = |(columns, singular): (Columns, bool)| Ok(History { columns: columns.into_arrays(py)?, singular });
    let (times, outputs) = times(py, &samples);
    Ok(Response {
        envelope: envelope.into_arrays(py)?,
        faces: PyArray1::from_vec(py, faces),
        times,
        outputs,
        histories: histories.into_iter().map(history).collect::<PyResult<_>>()?,
        end,
        truncated,
    })
}

#[pyfunction]
fn respond<'py>(py: Python<'py>, panel: &Panel, job: Job<'py>, control: &Control) -> PyResult<Response<'py>> {
    let job = job.try_into()?;
    response(py, || panel.0.respond(&job, &control.0))
}

#[pyfunction]
fn holds_probe(panel: &Panel, probe: Probe) -> PyResult<bool> {
    Ok(panel.0.holds(&probe.try_into()?))
}

#[pyfunction]
fn solve_excited_modes(py: Python<'_>, panel: &Panel, given: Vec<Load<'_>>, control: &Control) -> PyResult<()> {
    let loads = loads(given);
    detached(py, || panel.0.solve_excited_modes(&loads, &control.0))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("FACES", PyTuple::new(module.py(), FACES.iter().map(|face| face.0))?)?;
    module.add_function(wrap_pyfunction!(respond, module)?)?;
    module.add_function(wrap_pyfunction!(holds_probe, module)?)?;
    module.add_function(wrap_pyfunction!(solve_excited_modes, module)?)
}
