//! The hull girder.

use crate::call::{Control, detached, parse};
use crate::load::{Load, TimeSettings, Times, loads, times};
use hullslam_core::models::girder;
use numpy::PyArray1;
use pyo3::prelude::*;

#[pyclass(frozen, module = "hullslam._core")]
pub struct Girder(girder::Girder);

#[pymethods]
impl Girder {
    #[new]
    fn new(py: Python<'_>, stations: &str) -> PyResult<Self> {
        let stations = parse(stations)?;
        detached(py, || girder::Girder::new(&stations)).map(Self)
    }

    #[getter]
    fn nodes<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_iter(py, self.0.nodes().iter().map(|node| self.0.origin + node))
    }

    #[getter]
    fn omega<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_slice(py, &self.0.omega)
    }

    /// The times, then displacement, acceleration, shear and moment, each flattened from time by node.
    fn respond<'py>(
        &self,
        py: Python<'py>,
        slams: Vec<Load<'py>>,
        time_settings: TimeSettings<'py>,
        max_rows: usize,
        control: &Control,
    ) -> PyResult<(Times<'py>, [Bound<'py, PyArray1<f64>>; 4])> {
        let (slams, time_settings) = (loads(slams), time_settings.into());
        let all = detached(py, || self.0.respond(&slams, &time_settings, max_rows, &control.0))?;
        let columns = [all.displacement, all.acceleration, all.shear, all.moment];
        Ok((times(py, &all.times), columns.map(|column| PyArray1::from_vec(py, column))))
    }
}
