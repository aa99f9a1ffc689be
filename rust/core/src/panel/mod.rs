//! A panel: its plates, the surfaces on which stress is read, and its response to loads.
//!
//! The coupled model of a stiffened panel is one plate. DTMB 1706, and any panel known only as an
//! orthotropic plate, add to it a plate for each field between stiffeners.

mod excitation;
mod grid;
mod probe;
mod respond;
mod surfaces;

pub use probe::{History, Probe};
pub use respond::{Job, Response};

use crate::control::{Control, Error, Result};
use crate::fluid::Water;
use crate::geometry::{PanelGeometry, UniformPanel};
use crate::models::coupled::Coupled;
use crate::models::{Dtmb1706Plate, Plate, Setting};
use crate::quadrature::root;
use crate::stress::Surface;
use std::f64::consts::TAU;

#[derive(Clone, Copy)]
pub enum Method {
    Dtmb1706 { modes: [usize; 2] },
    Coupled { resolution: f64 },
}

#[derive(Clone)]
pub struct Design {
    pub geometry: PanelGeometry,
    pub method: Method,
    /// None for a panel that is never wet.
    pub water: Option<Water>,
    pub emerges: bool,
    pub damping: f64,
    /// The steady stress along x that stiffens or softens the coupled model.
    pub primary_stress: f64,
    /// A first mode in hertz, to which one compliance for all edges is fitted.
    pub measured_frequency: Option<f64>,
    /// Even points on each field. None: points that converge the peaks.
    pub grid: Option<[usize; 2]>,
}

/// A design whose panel is uniform.
#[derive(Clone)]
pub struct UniformDesign {
    pub scantlings: UniformPanel,
    pub method: Method,
    pub water: Option<Water>,
    pub emerges: bool,
    pub damping: f64,
    pub primary_stress: f64,
    pub measured_frequency: Option<f64>,
    pub grid: Option<[usize; 2]>,
}

impl Design {
    fn uniform(&self) -> Result<UniformDesign> {
        let Self { method, water, emerges, damping, primary_stress, measured_frequency, grid, .. } = *self;
        let refusal = |feature| Error::Input(format!("the elastic model cannot describe {feature}"));
        let scantlings = self.geometry.uniform().map_err(refusal)?;
        Ok(UniformDesign { scantlings, method, water, emerges, damping, primary_stress, measured_frequency, grid })
    }

    /// The number of rows in the envelope, which is known before the panel is solved.
    pub fn envelope_rows(&self) -> Result<usize> {
        Ok(self.uniform()?.envelope_rows())
    }
}

pub struct Panel {
    /// With the fitted compliance, if any.
    pub design: UniformDesign,
    pub whole: Plate,
    pub field: Option<Plate>,
    /// The coupled model's degree had to be lowered for the panel's size.
    pub coarsened: bool,
    surfaces: Vec<Surface>,
}

impl UniformDesign {
    fn plate(&self, scantlings: &UniformPanel, control: &Control) -> Result<(Plate, bool)> {
        let Self { water, emerges, damping, primary_stress, .. } = *self;
        let setting = Setting { water, emerges, damping, primary_stress };
        Ok(match self.method {
            Method::Dtmb1706 { modes } => (Plate::new(Dtmb1706Plate::new(scantlings, modes, setting, control)?), false),
            Method::Coupled { resolution } => {
                let model = Coupled::new(scantlings, resolution, setting, control)?;
                let coarsened = model.coarsened;
                (Plate::new(model), coarsened)
            }
        })
    }

    /// The compliance of all four edges that gives this first mode (DTMB 1706, the end of appendix A).
    fn fitted_compliance(&self, frequency: f64, control: &Control) -> Result<Option<f64>> {
        // Over this share, from clamped at 0 to simple at 1, the frequency falls about evenly.
        let compliance = |share: f64| (share < 1.0).then(|| 0.1 * share / (1.0 - share));
        let first_mode = |share: f64| -> Result<f64> {
            let scantlings = UniformPanel { compliances: [[compliance(share); 2]; 2], ..self.scantlings };
            Ok(self.plate(&scantlings, control)?.0.model.listing().first().map_or(0.0, |mode| mode.0 / TAU))
        };
        let (clamped, simple) = (first_mode(0.0)?, first_mode(1.0)?);
        if !(simple..=clamped).contains(&frequency) {
            return Err(Error::Input(format!(
                "edges.frequency: no edges give a first mode of {frequency} Hz; it lies between {simple:.2} Hz \
                 (simple) and {clamped:.2} Hz (clamped), so check the sizes and whether it was measured wet"
            )));
        }
        let share = root(|share| first_mode(share).map_or(0.0, |found| found - frequency), 0.0, 1.0, 1e-9);
        control.poll()?;
        Ok(compliance(share))
    }

    fn has_members(&self) -> bool {
        matches!(self.method, Method::Coupled { .. }) && self.scantlings.is_divided() && !self.scantlings.is_smeared()
    }
}

impl Panel {
    pub fn new(design: Design, control: &Control) -> Result<Self> {
        let mut design = design.uniform()?;
        if let Some(frequency) = design.measured_frequency {
            design.scantlings.compliances = [[design.fitted_compliance(frequency, control)?; 2]; 2];
        }
        let scantlings = &design.scantlings;
        let (whole, coarsened) = design.plate(scantlings, control)?;
        let has_fields = scantlings.is_divided() && !design.has_members();
        let field = has_fields.then(|| design.plate(&scantlings.field(), control)).transpose()?.map(|plate| plate.0);
        let mut panel = Self { design, whole, field, coarsened, surfaces: vec![] };
        panel.surfaces = panel.surfaces();
        Ok(panel)
    }

    pub fn plates(&self) -> impl Iterator<Item = &Plate> {
        [&self.whole].into_iter().chain(&self.field)
    }

    pub fn buckling_stress(&self, control: &Control) -> Result<Option<f64>> {
        let stresses: Result<Vec<_>> = self.plates().map(|plate| plate.model.buckling_stress(control)).collect();
        Ok(stresses?.into_iter().flatten().reduce(f64::min))
    }

    /// Of the slowest mode.
    fn period(&self) -> Result<f64> {
        let lowest = |plate: &Plate| plate.model.listing().first().map(|mode| TAU / mode.0).ok_or(Error::Buckled);
        self.plates().map(lowest).try_fold(0.0, |longest, period| Ok(period?.max(longest)))
    }
}
