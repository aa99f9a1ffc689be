//! The loads and the time settings of a panel's or the girder's run.

use crate::call::{record, values};
use crate::entry::CoupledEntry;
use hullslam_core::control::Error;
use hullslam_core::load::{self, Pressure};
use hullslam_core::transient;
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::sync::Arc;

fn ascending(times: &[f64]) -> PyResult<()> {
    let sound = !times.is_empty() && times.is_sorted() && times.iter().all(|time| time.is_finite());
    if sound { Ok(()) } else { Err(PyValueError::new_err("times must be finite and ascending")) }
}

#[pyclass(frozen, module = "hullslam._core")]
pub struct Signal(Arc<load::Signal>);

#[pymethods]
impl Signal {
    #[new]
    fn new(
        py: Python<'_>,
        times: PyReadonlyArray1<f64>,
        pressures: PyReadonlyArray1<f64>,
        corners: PyReadonlyArray1<f64>,
    ) -> PyResult<Self> {
        let [times, pressures, corners] = [times, pressures, corners].each_ref().map(values);
        ascending(&times)?;
        if times.len() != pressures.len() {
            return Err(PyValueError::new_err("there must be a pressure for each time"));
        }
        Ok(Self(Arc::new(py.detach(|| load::Signal::new(times, pressures, &corners)))))
    }

    /// The times between which the signal is nearly linear, and those of them at which it jumps.
    fn stops<'py>(&self, py: Python<'py>) -> [Bound<'py, PyArray1<f64>>; 2] {
        let times = |all: bool| self.0.track.stops.iter().filter(move |stop| all || stop.jump).map(|stop| stop.time);
        [true, false].map(|all| PyArray1::from_iter(py, times(all)))
    }
}

#[pyclass(frozen, module = "hullslam._core")]
pub struct Sampling(Arc<load::Sampling>);

#[pymethods]
impl Sampling {
    /// `sampler(times, xs, ys)` gives the flattened pressures on that grid.
    #[new]
    fn new(sampler: Py<PyAny>, varies: [bool; 2], times: PyReadonlyArray1<f64>) -> PyResult<Self> {
        let times = values(&times);
        ascending(&times)?;
        let call = move |times: &[f64], xs: &[f64], ys: &[f64]| {
            Python::attach(|py| {
                let [t, x, y] = [times, xs, ys].map(|points| PyArray1::from_slice(py, points));
                let found = sampler
                    .call1(py, (t, x, y))
                    .and_then(|found| Ok(values(&found.extract::<PyReadonlyArray1<f64>>(py)?)));
                found.map_err(|error| Error::Input(error.value(py).to_string()))
            })
        };
        Ok(Self(Arc::new(load::Sampling::new(Box::new(call), varies, times))))
    }

    #[getter]
    fn error(&self) -> f64 {
        self.0.error()
    }
}

#[derive(FromPyObject)]
pub enum Source<'py> {
    Signal(Bound<'py, Signal>),
    Sampled(Bound<'py, Sampling>),
    Entry(Bound<'py, CoupledEntry>),
    Steady(f64),
}

record! {
    pub struct Span {
        start: f64,
        end: f64,
        series: Vec<f64>,
        speed: Option<f64>,
    }
}

record! {
    pub struct Load<'py> {
        spans: [Span; 2],
        pressure: Source<'py>,
    }
}

pub fn loads(given: Vec<Load<'_>>) -> Vec<load::Load> {
    let convert = |Load { spans, pressure }| load::Load {
        spans: spans.map(|Span { start, end, series, speed }| load::Span { from: start, to: end, series, speed }),
        pressure: match pressure {
            Source::Signal(signal) => Pressure::Signal(signal.get().0.clone()),
            Source::Sampled(sampling) => Pressure::Sampled(sampling.get().0.clone()),
            Source::Entry(entry) => Pressure::Entry(entry.get().0.clone()),
            Source::Steady(pressure) => Pressure::Steady(pressure),
        },
    };
    given.into_iter().map(convert).collect()
}

record! {
    pub struct TimeSettings<'py> {
        start: f64,
        end: Option<f64>,
        min_end: f64,
        step: Option<f64>,
        required_times: PyReadonlyArray1<'py, f64>,
        max_steps: usize,
        quasi_static: bool,
    }
}

impl From<TimeSettings<'_>> for transient::TimeSettings {
    fn from(given: TimeSettings<'_>) -> Self {
        let TimeSettings { start, end, min_end, step, required_times, max_steps, quasi_static } = given;
        Self { start, end, min_end, step, required_times: values(&required_times), max_steps, quasi_static }
    }
}

/// The times of samples, and whether each is an output.
pub type Times<'py> = (Bound<'py, PyArray1<f64>>, Bound<'py, PyArray1<bool>>);

pub fn times<'py>(py: Python<'py>, samples: &[(f64, bool)]) -> Times<'py> {
    (PyArray1::from_iter(py, samples.iter().map(|s| s.0)), PyArray1::from_iter(py, samples.iter().map(|s| s.1)))
}
