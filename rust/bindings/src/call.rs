//! What every binding shares: releasing the GIL, mapping errors and reading arguments.

use hullslam_core::control::{self, Error};
use numpy::PyReadonlyArray;
use numpy::ndarray::Dimension;
use pyo3::create_exception;
use pyo3::exceptions::{PyException, PyKeyboardInterrupt, PyTypeError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;

create_exception!(_core, Refused, PyValueError, "The input has no answer.");
create_exception!(_core, Buckled, PyException, "The steady compression buckles the panel.");

/// A stop flag and a number of threads.
#[pyclass(frozen, module = "hullslam._core")]
pub struct Control(pub control::Control);

#[pymethods]
impl Control {
    #[new]
    fn new(threads: usize) -> Self {
        Self(control::Control::new(threads))
    }

    fn stop(&self) {
        self.0.stop();
    }

    /// Raises `KeyboardInterrupt` once stopped.
    fn poll(&self) -> PyResult<()> {
        self.0.poll().map_err(raise)
    }
}

fn raise(error: Error) -> PyErr {
    match error {
        Error::Stopped => PyKeyboardInterrupt::new_err(()),
        Error::Input(message) => Refused::new_err(message),
        Error::Buckled => Buckled::new_err(()),
    }
}

/// Runs `job` without the GIL.
pub fn detached<T: Send>(py: Python<'_>, job: impl FnOnce() -> control::Result<T> + Send) -> PyResult<T> {
    py.detach(job).map_err(raise)
}

/// A copy in row-major order, whatever the array's own layout.
pub fn values<D: Dimension>(array: &PyReadonlyArray<'_, f64, D>) -> Vec<f64> {
    let view = array.as_array();
    view.as_slice().map_or_else(|| view.iter().copied().collect(), <[f64]>::to_vec)
}

/// Refuses an object that is not a dataclass with exactly these fields.
pub fn check_fields(object: &Bound<'_, PyAny>, name: &str, fields: &[&str]) -> PyResult<()> {
    let Ok(given) = object.getattr(intern!(object.py(), "__dataclass_fields__")) else {
        return Err(PyTypeError::new_err(format!("{name} must be a dataclass, not {}", object.get_type().name()?)));
    };
    // Every known field is read afterwards, so with equal counts there is no unknown one.
    if given.len()? != fields.len() {
        for field in given.try_iter()? {
            let field: String = field?.extract()?;
            if !fields.contains(&field.as_str()) {
                return Err(PyTypeError::new_err(format!("{name} has no field '{field}'")));
            }
        }
    }
    Ok(())
}

/// Adds the name of a field to an error in reading it.
pub fn in_field(py: Python<'_>, place: &str, error: impl Into<PyErr>) -> PyErr {
    PyTypeError::new_err(format!("{place}: {}", error.into().value(py)))
}

/// Declares a struct that is read from a Python dataclass with the same fields, and refuses any other field.
///
/// A struct that borrows from Python must call its lifetime `'py`.
macro_rules! record {
    ($(#[$about:meta])* $vis:vis struct $name:ident $(<$life:lifetime>)? {
        $($(#[$field_about:meta])* $field_vis:vis $field:ident: $kind:ty),* $(,)?
    }) => {
        $(#[$about])*
        $vis struct $name $(<$life>)? {
            $($(#[$field_about])* $field_vis $field: $kind),*
        }

        impl<'py> pyo3::FromPyObject<'_, 'py> for $name $(<$life>)? {
            type Error = pyo3::PyErr;

            fn extract(object: pyo3::Borrowed<'_, 'py, pyo3::PyAny>) -> pyo3::PyResult<Self> {
                use pyo3::types::PyAnyMethods;
                let py = object.py();
                $crate::call::check_fields(&object, stringify!($name), &[$(stringify!($field)),*])?;
                Ok(Self {
                    $($field: object.getattr(pyo3::intern!(py, stringify!($field)))?.extract::<$kind>().map_err(|error| {
                        $crate::call::in_field(py, concat!(stringify!($name), ".", stringify!($field)), error)
                    })?),*
                })
            }
        }
    };
}
pub(crate) use record;

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Control>()?;
    module.add("Refused", module.py().get_type::<Refused>())?;
    module.add("Buckled", module.py().get_type::<Buckled>())
}
