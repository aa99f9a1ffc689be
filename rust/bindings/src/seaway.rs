//! Ship motions by strip theory, and the statistics of slamming.

use crate::call::{Control, detached, record, values};
use hullslam_core::fluid::seaway::{self, PeriodKind, RelativeMotion, WaveSpectrum};
use hullslam_core::fluid::strip_theory;
use numpy::ndarray::Array3;
use numpy::{Complex64, IntoPyArray, PyArray1, PyArray3, PyReadonlyArray1, PyReadonlyArray2, PyReadonlyArray3};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

record! {
    struct Hull {
        x: Vec<f64>,
        breadth: Vec<f64>,
        draught: Vec<f64>,
        area: Vec<f64>,
        gyradius: f64,
    }
}

record! {
    struct Motions<'py> {
        speeds: Vec<f64>,
        headings: Vec<f64>,
        omega: Vec<f64>,
        heave: PyReadonlyArray3<'py, Complex64>,
        pitch: PyReadonlyArray3<'py, Complex64>,
        reference_x: f64,
    }
}

record! {
    struct Spectrum {
        period: f64,
        period_kind: String,
        gamma: f64,
    }
}

record! {
    struct Exposure {
        spectra: Vec<Spectrum>,
        spreading: Vec<Vec<Vec<f64>>>,
        heights: Vec<f64>,
        shares: Vec<f64>,
        spectrum_of_sea: Vec<usize>,
        highest_omega: f64,
        duration: f64,
        storm: f64,
        risk: f64,
    }
}

#[derive(IntoPyObject)]
struct Responses<'py> {
    heave: Bound<'py, PyArray3<Complex64>>,
    pitch: Bound<'py, PyArray3<Complex64>>,
    reference_x: f64,
}

#[derive(IntoPyObject)]
struct Slams<'py> {
    motion: Bound<'py, PyArray1<f64>>,
    velocity: Bound<'py, PyArray1<f64>>,
    rate: Bound<'py, PyArray1<f64>>,
    storm_velocity: Bound<'py, PyArray1<f64>>,
    design_velocity: Bound<'py, PyArray1<f64>>,
}

fn require(holds: bool, what: &'static str) -> PyResult<()> {
    if holds { Ok(()) } else { Err(PyValueError::new_err(what)) }
}

impl Spectrum {
    fn checked(&self) -> PyResult<WaveSpectrum> {
        let kind = match self.period_kind.as_str() {
            "zero_crossing" => PeriodKind::ZeroCrossing,
            "mean" => PeriodKind::Mean,
            "energy" => PeriodKind::Energy,
            "peak" => PeriodKind::Peak,
            other => return Err(PyValueError::new_err(format!("unknown kind of period '{other}'"))),
        };
        Ok(WaveSpectrum::new(self.period, kind, self.gamma))
    }
}

impl Motions<'_> {
    fn checked(self) -> PyResult<seaway::Motions> {
        let Self { speeds, headings, omega, heave, pitch, reference_x } = self;
        let (shape, heave, pitch) = ((speeds.len(), headings.len(), omega.len()), heave.as_array(), pitch.as_array());
        let is_whole = !heave.is_empty() && heave.dim() == shape && pitch.dim() == shape;
        require(is_whole, "the motions need a value for each speed, heading and frequency")?;
        let (heave, pitch) = (heave.iter().copied().collect(), pitch.iter().copied().collect());
        Ok(seaway::Motions { speeds, headings, omega, heave, pitch, reference_x })
    }
}

impl Exposure {
    fn checked(self, directions: usize) -> PyResult<(Vec<seaway::SeaShape>, seaway::Exposure)> {
        let (count, headings) = (self.heights.len(), self.spreading.first().map_or(0, Vec::len));
        let fits = |rows: &Vec<Vec<f64>>| rows.len() == headings && rows.iter().all(|row| row.len() == directions);
        let is_whole = headings > 0 && self.spreading.len() == self.spectra.len() && self.spreading.iter().all(fits);
        require(is_whole, "the spreading needs a share for each spectrum, heading and direction")?;
        let is_known = self.spectrum_of_sea.iter().all(|&index| index < self.spectra.len());
        let is_whole = is_known && self.shares.len() == count && self.spectrum_of_sea.len() == count;
        require(is_whole, "each sea needs a height, a share and a spectrum")?;
        let shape = |(given, spreading): (&Spectrum, _)| Ok(seaway::SeaShape { spectrum: given.checked()?, spreading });
        let sea = |i| seaway::Sea { height: self.heights[i], share: self.shares[i], shape: self.spectrum_of_sea[i] };
        let (seas, duration, storm, risk) = ((0..count).map(sea).collect(), self.duration, self.storm, self.risk);
        let shapes = self.spectra.iter().zip(self.spreading).map(shape).collect::<PyResult<_>>()?;
        Ok((shapes, seaway::Exposure { seas, duration, storm, risk }))
    }
}

#[pyfunction]
fn ship_motions<'py>(
    py: Python<'py>,
    hull: Hull,
    speeds: Vec<f64>,
    headings: Vec<f64>,
    omega: Vec<f64>,
    control: &Control,
) -> PyResult<Responses<'py>> {
    let Hull { x, breadth, draught, area, gyradius } = hull;
    let is_whole = x.len() > 1 && [&breadth, &draught, &area].iter().all(|column| column.len() == x.len());
    require(is_whole, "a hull needs two or more stations, and each column a value for each")?;
    let hull = strip_theory::Hull { x, breadth, draught, area, gyradius };
    let found = detached(py, || strip_theory::motions(&hull, &speeds, &headings, &omega, &control.0))?;
    let shape = (speeds.len(), headings.len(), omega.len());
    let array = |flat| Array3::from_shape_vec(shape, flat).expect("the core fills the shape").into_pyarray(py);
    Ok(Responses { heave: array(found.heave), pitch: array(found.pitch), reference_x: found.reference_x })
}

#[pyfunction]
fn slam_statistics<'py>(
    py: Python<'py>,
    motions: Motions<'py>,
    exposure: Exposure,
    points: Vec<(f64, f64)>,
    each_sea: bool,
    control: &Control,
) -> PyResult<Slams<'py>> {
    let (motions, highest) = (motions.checked()?, exposure.highest_omega);
    let (shapes, exposure) = exposure.checked(motions.headings.len())?;
    let points: Vec<_> = points.into_iter().map(|(x, depth)| seaway::Point { x, depth }).collect();
    let found = detached(py, || {
        seaway::slams(&RelativeMotion::new(&motions, &shapes, highest), &exposure, &points, each_sea, &control.0)
    })?;
    Ok(Slams {
        motion: found.motion.into_pyarray(py),
        velocity: found.velocity.into_pyarray(py),
        rate: found.rate.into_pyarray(py),
        storm_velocity: found.storm_velocity.into_pyarray(py),
        design_velocity: found.design_velocity.into_pyarray(py),
    })
}

/// `rate` and `velocity` have a row for each speed, and a column for each condition.
#[pyfunction]
fn expected_slams(
    rate: PyReadonlyArray2<'_, f64>,
    velocity: PyReadonlyArray2<'_, f64>,
    time: PyReadonlyArray1<'_, f64>,
    threshold: f64,
) -> PyResult<Vec<f64>> {
    let (shape, time) = (rate.as_array().dim(), values(&time));
    let is_whole = !time.is_empty() && shape == velocity.as_array().dim() && shape.1 == time.len();
    require(is_whole, "each condition needs a rate, a velocity and a time")?;
    let (rate, velocity) = (values(&rate), values(&velocity));
    let rows = rate.chunks(time.len()).zip(velocity.chunks(time.len()));
    Ok(rows.map(|(rate, velocity)| seaway::expected_slams(rate, velocity, &time, threshold)).collect())
}

#[pyfunction]
fn variance_below(spectrum: Spectrum, omega: Vec<f64>) -> PyResult<Vec<f64>> {
    let spectrum = spectrum.checked()?;
    Ok(omega.into_iter().map(|omega| spectrum.share_below(omega)).collect())
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(ship_motions, module)?)?;
    module.add_function(wrap_pyfunction!(slam_statistics, module)?)?;
    module.add_function(wrap_pyfunction!(expected_slams, module)?)?;
    module.add_function(wrap_pyfunction!(variance_below, module)?)
}
