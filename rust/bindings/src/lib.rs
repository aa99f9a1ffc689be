//! The extension module `hullslam._core`: arrays in, arrays out, and the GIL released between.

mod call;
mod entry;
mod formulas;
mod girder;
mod job;
mod load;
mod panel;
mod plastic;
mod seaway;
mod stability;

use pyo3::prelude::*;

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    call::register(module)?;
    entry::register(module)?;
    formulas::register(module)?;
    module.add_class::<girder::Girder>()?;
    job::register(module)?;
    module.add_class::<load::Sampling>()?;
    module.add_class::<load::Signal>()?;
    module.add_class::<panel::Panel>()?;
    plastic::register(module)?;
    seaway::register(module)?;
    module.add_class::<stability::MembraneStresses>()?;
    Ok(())
}
