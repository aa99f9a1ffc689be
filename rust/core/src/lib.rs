//! Numerics of hullslam. SI units throughout; nothing here knows Python.

pub mod basis;
pub mod control;
pub mod fluid;
pub mod formulas;
pub mod geometry;
pub mod linalg;
pub mod load;
pub mod modal;
pub mod models;
pub mod panel;
pub mod plastic;
pub mod quadrature;
pub mod stability;
pub mod stress;
pub mod transient;
