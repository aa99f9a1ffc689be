//! A panel's structural model.

mod design;
pub mod geometry;

use crate::call::{Control, detached};
use hullslam_core::panel;
use numpy::ndarray::Array2;
use numpy::{IntoPyArray, PyArray2};
use pyo3::prelude::*;

#[pyclass(frozen, module = "hullslam._core")]
pub struct Panel(pub panel::Panel);

#[pymethods]
impl Panel {
    #[new]
    fn new(py: Python<'_>, design: &Bound<'_, PyAny>, control: &Control) -> PyResult<Self> {
        let design = design::design(design)?;
        detached(py, || panel::Panel::new(design, &control.0)).map(Self)
    }

    #[staticmethod]
    fn envelope_rows(py: Python<'_>, design: &Bound<'_, PyAny>) -> PyResult<usize> {
        let design = design::design(design)?;
        detached(py, || design.envelope_rows())
    }

    /// Circular frequencies and damping ratios of the whole panel, then of a field if that is a plate of its own.
    fn modes<'py>(&self, py: Python<'py>) -> Vec<Bound<'py, PyArray2<f64>>> {
        let table =
            |modes: &[(f64, f64)]| Array2::from_shape_fn((2, modes.len()), |(row, k)| [modes[k].0, modes[k].1][row]);
        self.0.plates().map(|plate| table(plate.model.listing()).into_pyarray(py)).collect()
    }

    #[getter]
    fn coarsened(&self) -> bool {
        self.0.coarsened
    }

    /// Of the aft edge; None if that is simply supported.
    #[getter]
    fn compliance(&self) -> Option<f64> {
        self.0.design.scantlings.compliances[0][0]
    }

    fn buckling_stress(&self, py: Python<'_>, control: &Control) -> PyResult<Option<f64>> {
        detached(py, || self.0.buckling_stress(&control.0))
    }
}
