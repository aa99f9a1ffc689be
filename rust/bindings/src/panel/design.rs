//! Reads the dataclasses of `_backend/panel.py`.

use super::geometry::{Object, geometry, optional, read_fields};
use hullslam_core::fluid::Water;
use hullslam_core::panel::{Design, Method};
use pyo3::prelude::*;

fn water(object: &Object<'_>) -> PyResult<Water> {
    read_fields!(object => Water { density, sound_speed, radiation_damping, piston })
}

fn method(object: &Object<'_>) -> PyResult<Method> {
    use Method::{Coupled, Dtmb1706};
    if object.hasattr(pyo3::intern!(object.py(), "modes"))? {
        read_fields!(object => Dtmb1706 { modes })
    } else {
        read_fields!(object => Coupled { resolution })
    }
}

pub fn design(object: &Object<'_>) -> PyResult<Design> {
    read_fields!(object => Design {
        geometry: geometry,
        method: method,
        water: optional(water),
        emerges,
        damping,
        primary_stress,
        measured_frequency,
        grid,
    })
}
