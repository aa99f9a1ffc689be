//! The numerics behind `hullslam.formulas`.

use crate::call::{Control, detached, record, values};
use hullslam_core::control::{Error, Result};
use hullslam_core::formulas::{Grillage, Members, Metal, Pulse, extremes};
use numpy::{PyArray1, PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

record! {
    /// Each row of `omega` and `weights`, with its `damping`, is one set of oscillators under the same pulse.
    struct PulseOscillators<'py> {
        times: PyReadonlyArray1<'py, f64>,
        forces: PyReadonlyArray1<'py, f64>,
        omega: PyReadonlyArray2<'py, f64>,
        weights: PyReadonlyArray2<'py, f64>,
        damping: PyReadonlyArray1<'py, f64>,
    }
}

#[derive(IntoPyObject)]
struct ResponseRange<'py> {
    least: Bound<'py, PyArray1<f64>>,
    greatest: Bound<'py, PyArray1<f64>>,
}

/// The least and the greatest weighted sum of response factors, for each set of oscillators.
#[pyfunction]
fn response_range<'py>(
    py: Python<'py>,
    given: PulseOscillators<'_>,
    control: &Control,
) -> PyResult<ResponseRange<'py>> {
    let [times, forces, damping] = [&given.times, &given.forces, &given.damping].map(values);
    let shape = given.omega.shape();
    if times.len() != forces.len() || given.weights.shape() != shape || damping.len() != shape[0] {
        return Err(PyValueError::new_err("the arrays of a pulse and its oscillators differ in size"));
    }
    let (terms, omega, weights) = (shape[1].max(1), values(&given.omega), values(&given.weights));
    let pulse = Pulse { times: &times, values: &forces };
    let rows = omega.chunks(terms).zip(weights.chunks(terms)).zip(&damping);
    let ranges = rows.map(|((omega, weights), &damping)| extremes(&pulse, omega, weights, damping, &control.0));
    let ranges = detached(py, || ranges.collect::<Result<Vec<_>>>())?;
    let [least, greatest] = [0, 1].map(|end| PyArray1::from_iter(py, ranges.iter().map(|range| range[end])));
    Ok(ResponseRange { least, greatest })
}

record! {
    struct EnergyMembers {
        count: Vec<f64>,
        area: Vec<f64>,
        inertia: Vec<f64>,
    }
}

record! {
    /// Each list has an entry for each problem.
    struct EnergyProblems {
        energy: Vec<f64>,
        length: Vec<f64>,
        breadth: Vec<f64>,
        thickness: Vec<f64>,
        inner_height: Vec<f64>,
        inner_thickness: Vec<f64>,
        neutral_axis_x: Vec<f64>,
        neutral_axis_y: Vec<f64>,
        youngs_modulus: Vec<f64>,
        yield_stress: Vec<f64>,
        tangent_modulus: Vec<f64>,
        longitudinals: EnergyMembers,
        frames: EnergyMembers,
    }
}

impl EnergyProblems {
    /// None if a list is too short.
    fn grillage(&self, k: usize) -> Option<Grillage> {
        let at = |list: &[f64]| list.get(k).copied();
        let members = |given: &EnergyMembers| {
            Some(Members { count: at(&given.count)? as usize, area: at(&given.area)?, inertia: at(&given.inertia)? })
        };
        Some(Grillage {
            size: [at(&self.length)?, at(&self.breadth)?],
            metal: Metal {
                youngs_modulus: at(&self.youngs_modulus)?,
                yield_stress: at(&self.yield_stress)?,
                tangent_modulus: at(&self.tangent_modulus)?,
            },
            skins: [[0.0, at(&self.thickness)?], [at(&self.inner_height)?, at(&self.inner_thickness)?]],
            neutral_axis: [at(&self.neutral_axis_x)?, at(&self.neutral_axis_y)?],
            members: [members(&self.longitudinals)?, members(&self.frames)?],
        })
    }
}

/// The depth of each problem's dent, by the energy method.
#[pyfunction]
fn energy_sets<'py>(py: Python<'py>, given: EnergyProblems, control: &Control) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let depth = |(k, &energy): (usize, &f64)| {
        control.0.poll()?;
        let grillage =
            given.grillage(k).ok_or_else(|| Error::Input("the energy method's lists differ in length".into()));
        Ok(grillage?.depth(energy))
    };
    Ok(PyArray1::from_vec(py, detached(py, || given.energy.iter().enumerate().map(depth).collect())?))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(response_range, module)?)?;
    module.add_function(wrap_pyfunction!(energy_sets, module)?)
}
