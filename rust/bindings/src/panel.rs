//! A panel's structure and its response.

mod design;
pub mod geometry;

use crate::call::{Control, detached, values};
use crate::load::{Load, TimeSettings, Times, loads, times};
use hullslam_core::panel::{self, Probe};
use hullslam_core::stress::{self, EnvelopeRow, Face, Reading};
use numpy::ndarray::Array2;
use numpy::{IntoPyArray, PyArray2, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

const FACES: [Face; 4] = [Face::Outer, Face::Inner, Face::Flange, Face::InnerBottom];

type Table<'py> = Bound<'py, PyArray2<f64>>;

/// An array with a row for each of the columns that `row` gives.
fn table<T, const N: usize>(items: &[T], row: impl Fn(&T) -> [f64; N]) -> Array2<f64> {
    let mut table = Array2::zeros((N, items.len()));
    let flat = table.as_slice_mut().expect("a new array is contiguous");
    // Short runs are transposed in the cache, since the columns lie far apart.
    for (run, items_of_run) in items.chunks(32).enumerate() {
        let rows: Vec<[f64; N]> = items_of_run.iter().map(&row).collect();
        for column in 0..N {
            flat[column * items.len() + 32 * run..].iter_mut().zip(&rows).for_each(|(to, row)| *to = row[column]);
        }
    }
    table
}

/// The columns of `histories` from `w` on.
fn history_row(reading: &Reading) -> [f64; 10] {
    let ([x, y], Reading { w, primary, secondary, tertiary, shear }) = (reading.total(), *reading);
    [w, x, y, shear, reading.von_mises(), primary, secondary[0], secondary[1], tertiary[0], tertiary[1]]
}

/// The columns of `envelope` from `x` on, with the face as its index.
fn envelope_row(row: &EnvelopeRow) -> [f64; 15] {
    let [_, x, y, shear, von_mises, primary, a, b, c, d] = history_row(&row.reading);
    let face = f64::from(row.face as u8);
    [row.point[0], row.point[1], face, row.w_min, row.w_max, von_mises, row.time, x, y, shear, primary, a, b, c, d]
}

#[derive(FromPyObject)]
pub struct Primary<'py> {
    nodes: PyReadonlyArray1<'py, f64>,
    offsets: PyReadonlyArray1<'py, f64>,
    gradient: f64,
    times: PyReadonlyArray1<'py, f64>,
    values: PyReadonlyArray2<'py, f64>,
}

/// Its point, the index of its face and whether it reads as the envelope does.
type ProbeInput = (f64, f64, usize, bool);

fn probe((x, y, face, as_envelope): ProbeInput) -> Probe {
    Probe { point: [x, y], face: FACES[face], as_envelope }
}

#[derive(FromPyObject)]
pub struct Job<'py> {
    loads: Vec<Load<'py>>,
    wet: Option<Vec<[f64; 2]>>,
    primary: Primary<'py>,
    time_settings: TimeSettings<'py>,
    probes: Vec<ProbeInput>,
    with_envelope: bool,
    max_rows: usize,
}

/// The envelope, the histories' times, each history with whether its point is singular, and the run's end.
type Response<'py> = (Table<'py>, Times<'py>, Vec<(Table<'py>, bool)>, f64);

#[pyclass(frozen, module = "hullslam._core")]
pub struct Panel(pub panel::Panel);

#[pymethods]
impl Panel {
    #[new]
    fn new(py: Python<'_>, design: &Bound<'_, PyAny>, control: &Control) -> PyResult<Self> {
        let design = design::design(design)?;
        detached(py, || panel::Panel::new(design, &control.0)).map(Self)
    }

    #[staticmethod]
    fn envelope_rows(py: Python<'_>, design: &Bound<'_, PyAny>) -> PyResult<usize> {
        let design = design::design(design)?;
        detached(py, || design.envelope_rows())
    }

    /// Circular frequencies and damping ratios of the whole panel, then of a field if that is a plate of its own.
    fn modes<'py>(&self, py: Python<'py>) -> Vec<Table<'py>> {
        self.0.plates().map(|plate| table(plate.model.listing(), |mode| [mode.0, mode.1]).into_pyarray(py)).collect()
    }

    #[getter]
    fn coarsened(&self) -> bool {
        self.0.coarsened
    }

    /// Of the aft edge; None if that is simply supported.
    #[getter]
    fn compliance(&self) -> Option<f64> {
        self.0.design.scantlings.compliances[0][0]
    }

    fn holds(&self, gauge: ProbeInput) -> bool {
        self.0.holds(&probe(gauge))
    }

    fn buckling_stress(&self, py: Python<'_>, control: &Control) -> PyResult<Option<f64>> {
        detached(py, || self.0.buckling_stress(&control.0))
    }

    fn solve_excited_modes(&self, py: Python<'_>, slams: Vec<Load<'_>>, control: &Control) -> PyResult<()> {
        let slams = loads(slams);
        detached(py, || self.0.solve_excited_modes(&slams, &control.0))
    }

    fn respond<'py>(&self, py: Python<'py>, job: Job<'py>, control: &Control) -> PyResult<Response<'py>> {
        let Job { wet, primary, with_envelope, max_rows, .. } = job;
        let [nodes, offsets, moments] = [&primary.nodes, &primary.offsets, &primary.times].map(values);
        let primary = stress::Primary {
            nodes,
            offsets,
            gradient: primary.gradient,
            times: moments,
            values: values(&primary.values),
        };
        let (loads, time_settings, probes) =
            (loads(job.loads), job.time_settings.into(), job.probes.into_iter().map(probe).collect());
        let job = panel::Job { loads, wet, primary, time_settings, probes, with_envelope, max_rows };
        let (envelope, samples, histories, end) = detached(py, || {
            let found = self.0.respond(&job, &control.0)?;
            let histories = found.histories.into_iter().map(|h| (table(&h.readings, history_row), h.singular));
            Ok((
                table(&found.envelope.iter().flatten().collect::<Vec<_>>(), |row| envelope_row(row)),
                found.times,
                histories.collect::<Vec<_>>(),
                found.end,
            ))
        })?;
        let histories = histories.into_iter().map(|(history, singular)| (history.into_pyarray(py), singular));
        Ok((envelope.into_pyarray(py), times(py, &samples), histories.collect(), end))
    }
}
