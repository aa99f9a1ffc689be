//! Reads the dataclasses of `_backend/geometry.py`, for every binding that takes a panel.

use hullslam_core::geometry::{InnerBottom, Material, PanelGeometry, Rigidities, Section, Stiffener, Strake};
use pyo3::prelude::*;

pub type Object<'py> = Bound<'py, PyAny>;

/// Builds a struct of the core from the dataclass with the same fields. `field: reader` reads a nested value.
macro_rules! read_fields {
    ($object:expr => $name:ident { $($field:ident $(: $reader:expr)?),* $(,)? }) => {{
        let object: &Object<'_> = $object;
        $crate::call::check_fields(object, stringify!($name), &[$(stringify!($field)),*])?;
        Ok($name { $($field: {
            let value = object.getattr(pyo3::intern!(object.py(), stringify!($field)))?;
            read_fields!(@value value $(, $reader)?)
        }),* })
    }};
    (@value $value:ident) => { $value.extract()? };
    (@value $value:ident, $reader:expr) => { ($reader)(&$value)? };
}
pub(crate) use read_fields;

pub fn optional<T>(read: impl Fn(&Object<'_>) -> PyResult<T>) -> impl Fn(&Object<'_>) -> PyResult<Option<T>> {
    move |object| (!object.is_none()).then(|| read(object)).transpose()
}

pub fn each<T>(read: impl Fn(&Object<'_>) -> PyResult<T>) -> impl Fn(&Object<'_>) -> PyResult<Vec<T>> {
    move |object| object.try_iter()?.map(|item| read(&item?)).collect()
}

pub fn material(object: &Object<'_>) -> PyResult<Material> {
    read_fields!(object => Material { youngs_modulus, poisson, density, yield_stress, tangent_modulus })
}

pub fn section(object: &Object<'_>) -> PyResult<Section> {
    read_fields!(object => Section { web_height, web_thickness, flange_width, flange_thickness, flange_offset })
}

fn stiffener(object: &Object<'_>) -> PyResult<Stiffener> {
    read_fields!(object => Stiffener { position, section: optional(section), material: material, joins_skins })
}

fn stiffeners(object: &Object<'_>) -> PyResult<[Vec<Stiffener>; 2]> {
    let [longitudinals, frames]: [Object<'_>; 2] = object.extract()?;
    Ok([each(stiffener)(&longitudinals)?, each(stiffener)(&frames)?])
}

fn strake(object: &Object<'_>) -> PyResult<Strake> {
    read_fields!(object => Strake { breadth, thickness })
}

fn inner_bottom(object: &Object<'_>) -> PyResult<InnerBottom> {
    read_fields!(object => InnerBottom { height, thickness, longitudinals: each(stiffener) })
}

fn rigidities(object: &Object<'_>) -> PyResult<Rigidities> {
    read_fields!(object => Rigidities { dx, dy, d1, dxy, mass, neutral_axis })
}

pub fn geometry(object: &Object<'_>) -> PyResult<PanelGeometry> {
    read_fields!(object => PanelGeometry {
        size,
        radius,
        material: material,
        strakes: each(strake),
        stiffeners: stiffeners,
        inner_bottom: optional(inner_bottom),
        rigidities: optional(rigidities),
        compliances,
    })
}
