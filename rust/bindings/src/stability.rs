//! Buckling and plastic collapse under the membrane stresses of one job.

use crate::call::{Control, detached, record};
use crate::job::Job;
use crate::panel::Panel;
use crate::panel::geometry::geometry;
use hullslam_core::geometry::PanelGeometry;
use hullslam_core::panel::Method;
use hullslam_core::stability::buckling::{Members, Mode, Options, buckling};
use hullslam_core::stability::collapse::collapse;
use hullslam_core::stability::{Layout, StressHistory};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

record! {
    struct BucklingOptions {
        members: String,
        plasticity: bool,
        least: f64,
        flattened: bool,
    }
}

#[derive(IntoPyObject)]
struct Buckling {
    utilisation: f64,
    mode: &'static str,
    time: f64,
    x: f64,
    y: f64,
    stress: f64,
    elastic_stress: f64,
}

#[derive(IntoPyObject)]
struct Collapse {
    utilisation: f64,
    in_shear: bool,
    time: f64,
    x: f64,
    y: f64,
}

#[pyclass(frozen, module = "hullslam._core")]
pub struct MembraneStresses {
    layout: Layout,
    history: StressHistory,
}

#[pymethods]
impl MembraneStresses {
    /// `given` is the panel's geometry with the strengths of its metals. Its edges are replaced by the model's,
    /// which may have been fitted to a frequency.
    #[new]
    fn new(py: Python<'_>, panel: &Panel, given: &Bound<'_, PyAny>, job: Job<'_>, control: &Control) -> PyResult<Self> {
        let geometry = PanelGeometry { compliances: panel.0.design.geometry.compliances, ..geometry(given)? };
        let refinement = match panel.0.design.method {
            Method::Coupled { resolution } => resolution.max(1.0),
            Method::Dtmb1706 { .. } => 1.0,
        };
        let layout = Layout::new(geometry, refinement).filter(|_| Self::is_possible(panel));
        let layout = layout.ok_or_else(|| PyValueError::new_err("this model has no stresses in its members"))?;
        let job = job.try_into()?;
        let history = detached(py, || StressHistory::of_job(&panel.0, &job, &layout, &control.0))?;
        Ok(Self { layout, history })
    }

    #[staticmethod]
    fn is_possible(panel: &Panel) -> bool {
        panel.0.has_membrane_stresses()
    }

    fn buckling(&self, py: Python<'_>, given: BucklingOptions, control: &Control) -> PyResult<Option<Buckling>> {
        let members = match given.members.as_str() {
            "all" => Members::All,
            "plating" => Members::Plating,
            "stiffeners" => Members::Stiffeners,
            other => return Err(PyValueError::new_err(format!("no members are named '{other}'"))),
        };
        let options = Options { members, plasticity: given.plasticity, least: given.least };
        let flat = given.flattened.then(|| self.layout.flattened());
        let found =
            detached(py, || buckling(flat.as_ref().unwrap_or(&self.layout), &self.history, options, &control.0))?;
        Ok(found.map(|found| Buckling {
            utilisation: found.utilisation,
            mode: match found.mode {
                Mode::Plating => "plating",
                Mode::Web => "web",
                Mode::Tripping => "tripping",
                Mode::Panel => "panel",
            },
            time: found.time,
            x: found.point[0],
            y: found.point[1],
            stress: found.stress,
            elastic_stress: found.elastic_stress,
        }))
    }

    fn collapse(&self, py: Python<'_>, control: &Control) -> PyResult<Option<Collapse>> {
        let found = detached(py, || collapse(&self.layout, &self.history, &control.0))?;
        Ok(found.map(|found| Collapse {
            utilisation: found.utilisation,
            in_shear: found.in_shear,
            time: found.time,
            x: found.point[0],
            y: found.point[1],
        }))
    }
}
