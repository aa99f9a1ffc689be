//! The hull girder.

use crate::call::{Control, detached, record};
use crate::load::{Load, TimeSettings, loads, times};
use hullslam_core::models::girder;
use numpy::{PyArray1, PyArray2, PyArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

record! {
    struct GirderDesign {
        x: Vec<f64>,
        mass: Vec<f64>,
        inertia: Vec<f64>,
        shear_area: Vec<f64>,
        breadth: Vec<f64>,
        rotary_inertia: Option<Vec<f64>>,
        added_mass: Option<Vec<f64>>,
        draught: Option<Vec<f64>>,
        area: Option<Vec<f64>>,
        youngs_modulus: f64,
        poisson: f64,
        water_density: f64,
        damping: f64,
    }
}

impl TryFrom<GirderDesign> for girder::Stations {
    type Error = PyErr;

    fn try_from(given: GirderDesign) -> PyResult<Self> {
        let required = [&given.mass, &given.inertia, &given.shear_area, &given.breadth];
        let optional = [&given.rotary_inertia, &given.added_mass, &given.draught, &given.area];
        let differs = |column: &Vec<f64>| column.len() != given.x.len();
        if given.x.len() < 2 || required.into_iter().chain(optional.into_iter().flatten()).any(differs) {
            return Err(PyValueError::new_err("a girder needs two or more stations, and each column a value for each"));
        }
        Ok(Self {
            x: given.x,
            mass: given.mass,
            inertia: given.inertia,
            shear_area: given.shear_area,
            breadth: given.breadth,
            rotary_inertia: given.rotary_inertia,
            added_mass: given.added_mass,
            draught: given.draught,
            area: given.area,
            youngs_modulus: given.youngs_modulus,
            poisson: given.poisson,
            water_density: given.water_density,
            damping: given.damping,
        })
    }
}

/// Each quantity has a row for each time and a column for each node.
#[derive(IntoPyObject)]
struct GirderResponse<'py> {
    times: Bound<'py, PyArray1<f64>>,
    outputs: Bound<'py, PyArray1<bool>>,
    displacement: Bound<'py, PyArray2<f64>>,
    acceleration: Bound<'py, PyArray2<f64>>,
    shear: Bound<'py, PyArray2<f64>>,
    moment: Bound<'py, PyArray2<f64>>,
}

#[pyclass(frozen, module = "hullslam._core")]
pub struct Girder(girder::Girder);

#[pymethods]
impl Girder {
    #[new]
    fn new(py: Python<'_>, design: GirderDesign, control: &Control) -> PyResult<Self> {
        let stations = design.try_into()?;
        detached(py, || girder::Girder::new(&stations, &control.0)).map(Self)
    }

    #[getter]
    fn nodes<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_iter(py, self.0.nodes().iter().map(|node| self.0.origin + node))
    }

    #[getter]
    fn omega<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_slice(py, &self.0.omega)
    }

    fn respond<'py>(
        &self,
        py: Python<'py>,
        slams: Vec<Load<'py>>,
        time_settings: TimeSettings<'py>,
        max_rows: usize,
        control: &Control,
    ) -> PyResult<GirderResponse<'py>> {
        let (slams, time_settings) = (loads(slams), time_settings.into());
        let all = detached(py, || self.0.respond(&slams, &time_settings, max_rows, &control.0))?;
        let table = |values| PyArray1::from_vec(py, values).reshape([all.times.len(), self.0.nodes().len()]);
        let (times, outputs) = times(py, &all.times);
        Ok(GirderResponse {
            times,
            outputs,
            displacement: table(all.displacement)?,
            acceleration: table(all.acceleration)?,
            shear: table(all.shear)?,
            moment: table(all.moment)?,
        })
    }
}
