//! A panel's structural model.

mod design;
pub mod geometry;

use crate::call::{Control, detached};
use hullslam_core::panel;
use numpy::ndarray::Array2;
use numpy::{IntoPyArray, PyArray2};
use pyo3::prelude::*;

#[pyclass(frozen, get_all, module = "hullslam._core")]
struct Outline {
    envelope_rows: usize,
    unknowns: usize,
    classes: usize,
    smeared: bool,
}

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
        Ok(Self::outline(py, design)?.envelope_rows)
    }

    #[staticmethod]
    fn outline(py: Python<'_>, design: &Bound<'_, PyAny>) -> PyResult<Outline> {
        let design = design::design(design)?;
        let panel::Outline { envelope_rows, unknowns, classes, smeared, .. } = detached(py, || design.outline())?;
        Ok(Outline { envelope_rows, unknowns, classes, smeared })
    }

    /// Circular frequencies and damping ratios of the whole panel, then of a field if that is a plate of its own.
    fn modes<'py>(&self, py: Python<'py>) -> Vec<Bound<'py, PyArray2<f64>>> {
        let table =
            |modes: &[(f64, f64)]| Array2::from_shape_fn((2, modes.len()), |(row, k)| [modes[k].0, modes[k].1][row]);
        self.0.plates().map(|plate| table(plate.model.listing()).into_pyarray(py)).collect()
    }

    #[getter]
    fn coarsened(&self) -> bool {
        self.0.outline.coarsened
    }

    #[getter]
    fn smeared(&self) -> bool {
        self.0.outline.smeared
    }

    /// Of the aft edge; None if that is simply supported.
    #[getter]
    fn compliance(&self) -> Option<f64> {
        self.0.design.geometry.compliances[0][0]
    }

    fn buckling_stress(&self, py: Python<'_>, control: &Control) -> PyResult<Option<f64>> {
        detached(py, || self.0.buckling_stress(0, &control.0))
    }

    fn hoop_buckling_stress(&self, py: Python<'_>, control: &Control) -> PyResult<Option<f64>> {
        detached(py, || self.0.buckling_stress(1, &control.0))
    }
}
