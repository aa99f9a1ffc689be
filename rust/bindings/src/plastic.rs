//! The elastoplastic solver for one plate field.

use crate::call::{Control, detached, parse, values};
use hullslam_core::plastic::{self, CellPressures, FieldPlate, PressureHistory};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// The pressure on a field: the ends of its cells along x and y, and each cell's times and pressures.
#[pyclass(frozen, module = "hullslam._core")]
struct FieldLoading(CellPressures);

#[pymethods]
impl FieldLoading {
    #[new]
    fn new(
        py: Python<'_>,
        cuts: [Vec<f64>; 2],
        cells: Vec<(PyReadonlyArray1<'_, f64>, PyReadonlyArray1<'_, f64>)>,
    ) -> PyResult<Self> {
        let cells = cells.iter().map(|(t, p)| PressureHistory { times: values(t), pressures: values(p) }).collect();
        detached(py, || CellPressures::new(cuts, cells)).map(Self)
    }

    fn screen<'py>(&self, py: Python<'py>, plate: &str, control: &Control) -> PyResult<Bound<'py, PyDict>> {
        let plate: FieldPlate = parse(plate)?;
        let screen = detached(py, || plastic::screen(&plate, &self.0, &control.0))?;
        let found = PyDict::new(py);
        found.set_item("elastic", screen.elastic)?;
        found.set_item("peak", screen.peak.depth)?;
        found.set_item("at", screen.peak.at)?;
        found.set_item("utilisation", screen.utilisation)?;
        found.set_item("sustained", screen.sustained)?;
        found.set_item("period", screen.period)?;
        Ok(found)
    }

    fn dent<'py>(&self, py: Python<'py>, plate: &str, slams: usize, control: &Control) -> PyResult<Bound<'py, PyDict>> {
        let plate: FieldPlate = parse(plate)?;
        let dent = detached(py, || plastic::dent(&plate, &self.0, slams, &control.0))?;
        let found = PyDict::new(py);
        found.set_item("peak", dent.peak)?;
        found.set_item("sets", dent.sets.iter().map(|set| set.depth).collect::<Vec<_>>())?;
        found.set_item("at", dent.sets.last().map_or(plate.size.map(|side| side / 2.0), |set| set.at))?;
        found.set_item("plastic_strain", dent.plastic_strain)?;
        found.set_item("failure", dent.failure)?;
        Ok(found)
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<FieldLoading>()
}
