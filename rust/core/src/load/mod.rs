//! Pressures, and their integrals against a product basis over time.

mod piecewise_linear;
mod sampled;
mod signal;
mod travelling;

pub use piecewise_linear::{PiecewiseLinear, Side, Stop};
pub use sampled::{Sampler, Sampling};
pub use signal::Signal;

use crate::basis::{Basis, Row};
use crate::control::{Control, Error, Result};
use crate::fluid::entry::CoupledEntry;
use crate::linalg::add_scaled;
use crate::quadrature::{even, gauss};
use std::sync::Arc;

/// How a load lies along one axis, in the coordinates of the panel or girder.
#[derive(Clone)]
pub struct Span {
    pub from: f64,
    pub to: f64,
    /// A factor on the pressure, in powers of the distance from `from`.
    pub series: Vec<f64>,
    pub speed: Option<f64>,
}

#[derive(Clone)]
pub enum Pressure {
    Steady(f64),
    /// One history, which arrives later along an axis with a speed.
    Signal(Arc<Signal>),
    /// Any function of place and time. It includes its own travel.
    Sampled(Arc<Sampling>),
    /// Water entry on a wet panel. It depends on the deflection, so `panel::entry` solves it.
    Entry(Arc<CoupledEntry>),
}

#[derive(Clone)]
pub struct Load {
    pub spans: [Span; 2],
    pub pressure: Pressure,
}

/// The part of a basis that a span covers.
pub struct Cover<'a> {
    basis: &'a dyn Basis,
    span: &'a Span,
    /// Where the basis begins.
    origin: f64,
    from: f64,
    to: f64,
}

impl Span {
    pub fn cover<'a>(&'a self, basis: &'a dyn Basis, origin: f64) -> Option<Cover<'a>> {
        let (from, to) = (self.from.max(origin), self.to.min(origin + basis.length()));
        (to - from > 1e-9 * basis.length()).then_some(Cover { basis, span: self, origin, from, to })
    }

    fn delay(&self, at: f64) -> f64 {
        self.speed.map_or(0.0, |speed| (at - if speed > 0.0 { self.from } else { self.to }) / speed)
    }
}

impl Cover<'_> {
    /// The integrals of the basis times the span's factor over each of `count` even cells.
    fn cells(&self, count: usize) -> Vec<Row> {
        let rule = gauss(if count == 1 { 20 } else { 2 }, 0.0, 1.0);
        let breaks = self.basis.breaks();
        let cell = |ends: &[f64]| {
            let (from, to) = (ends[0] - self.origin, ends[1] - self.origin);
            let inner = breaks.iter().copied().filter(|&at| from < at && at < to);
            let (mut sum, mut low) = (Row::default(), from);
            for high in inner.chain([to]) {
                for (s, weight) in &rule {
                    let x = low + s * (high - low);
                    let factor = self.span.series.iter().rfold(0.0, |p, c| p * (x + self.origin - self.span.from) + c);
                    let row = self.basis.row(x, 0);
                    sum.first = if sum.values.is_empty() { row.first } else { sum.first };
                    sum.values.resize(row.end() - sum.first, 0.0);
                    add_scaled(&mut sum.values[row.first - sum.first..], factor * weight * (high - low), &row.values);
                }
                low = high;
            }
            sum
        };
        even(self.from, self.to, count).windows(2).map(cell).collect()
    }

    /// The integral of each function times the span's factor.
    pub fn integrals(&self) -> Vec<f64> {
        let mut all = vec![0.0; self.basis.size()];
        self.cells(1)[0].entries().for_each(|(index, value)| all[index] = value);
        all
    }

    /// As `cells` along a live axis. Along another, one cell that passes the pressure through.
    fn live_cells(&self, live: bool, count: usize) -> Vec<Row> {
        if live { self.cells(count) } else { vec![Row { first: 0, values: vec![1.0] }] }
    }

    fn middles(&self, count: usize) -> Vec<f64> {
        (0..count).map(|k| self.from + (self.to - self.from) * (k as f64 + 0.5) / count as f64).collect()
    }
}

/// The integral of `pressure x[i] y[j]` over time.
///
/// Along an axis where the pressure keeps its shape, the integrals are fixed and the track has one
/// column. Along a live axis it has a column for each function; those along y run fastest.
#[derive(Clone)]
pub struct Forcing {
    pub fixed: [Option<Vec<f64>>; 2],
    pub track: Arc<PiecewiseLinear>,
}

impl Load {
    pub fn is_steady(&self) -> bool {
        matches!(self.pressure, Pressure::Steady(_))
    }

    pub fn is_live(&self, axis: usize) -> bool {
        match &self.pressure {
            Pressure::Steady(_) => false,
            Pressure::Signal(_) => self.spans[axis].speed.is_some(),
            Pressure::Sampled(sampling) => sampling.varies[axis],
            Pressure::Entry(_) => axis == 1,
        }
    }

    /// It depends only on the covers of the live axes.
    pub fn track(&self, covers: &[Cover; 2], control: &Control) -> Result<Arc<PiecewiseLinear>> {
        match &self.pressure {
            Pressure::Steady(pressure) => Ok(Arc::new(PiecewiseLinear::new(vec![0.0], vec![*pressure], &[]))),
            Pressure::Signal(signal) if !self.is_live(0) && !self.is_live(1) => Ok(signal.track.clone()),
            Pressure::Signal(signal) => travelling::track(signal, covers, control).map(Arc::new),
            Pressure::Sampled(sampling) => sampling.track(covers, control).map(Arc::new),
            Pressure::Entry(_) => Err(Error::Input("water entry on a wet panel is not a given pressure".into())),
        }
    }

    /// As `Forcing::fixed`.
    pub fn fixed(&self, covers: &[Cover; 2]) -> [Option<Vec<f64>>; 2] {
        [0, 1].map(|axis| (!self.is_live(axis)).then(|| covers[axis].integrals()))
    }

    /// None if it misses a plate with these bases, which begin at `origin`.
    pub fn covers<'a>(&'a self, bases: [&'a dyn Basis; 2], origin: [f64; 2]) -> Option<[Cover<'a>; 2]> {
        Some([self.spans[0].cover(bases[0], origin[0])?, self.spans[1].cover(bases[1], origin[1])?])
    }
}
