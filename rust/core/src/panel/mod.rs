//! A panel: its plates, the surfaces on which stress is read, and its response to loads.
//!
//! The coupled model of a stiffened panel is one plate. DTMB 1706, and any panel known only as an
//! orthotropic plate, add to it a plate for each field between stiffeners.

mod entry;
mod excitation;
mod layout;
mod members;
mod probe;
mod respond;
mod states;
mod surfaces;

pub use probe::{History, Probe};
pub use respond::{Job, Response};
pub use states::{Place, States};

use crate::control::{Control, Error, Result};
use crate::fluid::Water;
use crate::geometry::{PanelGeometry, UniformPanel};
use crate::models::coupled::{Coupled, ModelSize, Structure};
use crate::models::{Dtmb1706Plate, Plate, Setting};
use crate::quadrature::root;
use crate::stress::Surface;
use layout::{Idealisation, Layout};
use members::MemberStrains;
use std::f64::consts::TAU;
use std::sync::{Arc, OnceLock};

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

/// What is known of a panel's model before it is solved.
#[derive(Clone, Copy)]
pub struct Outline {
    pub envelope_rows: usize,
    /// Of one symmetry class of the coupled model. It is zero for an orthotropic plate.
    pub unknowns: usize,
    pub classes: usize,
    /// The coupled model's degree had to be lowered for the panel's size.
    pub coarsened: bool,
    /// Stiffeners and an inner bottom are smeared into an orthotropic plate, whose webs do not shear.
    pub smeared: bool,
}

pub struct Panel {
    /// With the fitted compliance, if any.
    pub design: Design,
    pub outline: Outline,
    pub whole: Plate,
    pub field: Option<Plate>,
    layout: Layout,
    /// For each of the structure's groups of members.
    member_strains: Vec<MemberStrains>,
    /// By whether the response is even along x and along y. They are built when an envelope first needs them.
    surfaces: [[OnceLock<Vec<Surface>>; 2]; 2],
    entry_cache: entry::EntryCache,
}

impl Design {
    pub fn outline(&self) -> Result<Outline> {
        self.outline_of(&Layout::new(self)?)
    }

    fn outline_of(&self, layout: &Layout) -> Result<Outline> {
        let smeared =
            Outline { envelope_rows: layout.envelope_rows(), unknowns: 0, classes: 1, coarsened: false, smeared: true };
        let (Some(structure), Method::Coupled { resolution }) = (layout.structure(), self.method) else {
            return Ok(smeared);
        };
        let ModelSize { unknowns, classes, coarsened, .. } = ModelSize::new(structure, resolution)?;
        Ok(Outline { unknowns, classes, coarsened, smeared: false, ..smeared })
    }

    fn plate(&self, idealisation: &Idealisation, control: &Control) -> Result<Plate> {
        let Self { water, emerges, damping, primary_stress, .. } = *self;
        let setting = Setting { water, emerges, damping, primary_stress };
        let (structure, resolution) = match (idealisation, self.method) {
            (Idealisation::Smeared(panel), Method::Dtmb1706 { modes }) => {
                return Ok(Plate::new(Dtmb1706Plate::new(panel, modes, setting, control)?));
            }
            (Idealisation::Smeared(panel), Method::Coupled { resolution }) => {
                (Arc::new(Structure::smeared(panel)), resolution)
            }
            (Idealisation::Discrete(structure), Method::Coupled { resolution }) => (structure.clone(), resolution),
            (Idealisation::Discrete(_), Method::Dtmb1706 { .. }) => unreachable!("DTMB 1706 smears every panel"),
        };
        Ok(Plate::new(Coupled::new(structure, resolution, setting, control)?))
    }

    fn with_compliance(&self, compliance: Option<f64>) -> Self {
        let geometry = PanelGeometry { compliances: [[compliance; 2]; 2], ..self.geometry.clone() };
        Self { geometry, ..*self }
    }

    /// The compliance of all four edges that gives this first mode (DTMB 1706, the end of appendix A).
    fn fitted_compliance(&self, frequency: f64, control: &Control) -> Result<Option<f64>> {
        // Over this share, from clamped at 0 to simple at 1, the frequency falls about evenly.
        let compliance = |share: f64| (share < 1.0).then(|| 0.1 * share / (1.0 - share));
        let first_mode = |share: f64| -> Result<f64> {
            let layout = Layout::new(&self.with_compliance(compliance(share)))?;
            Ok(self.plate(&layout.idealisation, control)?.model.listing().first().map_or(0.0, |mode| mode.0 / TAU))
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
}

impl Panel {
    pub fn new(mut design: Design, control: &Control) -> Result<Self> {
        if let Some(frequency) = design.measured_frequency {
            design = design.with_compliance(design.fitted_compliance(frequency, control)?);
        }
        let layout = Layout::new(&design)?;
        let (outline, whole) = (design.outline_of(&layout)?, design.plate(&layout.idealisation, control)?);
        let field_plate = |panel: &UniformPanel| design.plate(&Idealisation::Smeared(Box::new(panel.field())), control);
        let field = match &layout.idealisation {
            Idealisation::Smeared(panel) if panel.is_divided() => Some(field_plate(panel)?),
            _ => None,
        };
        let groups = layout.structure().map_or(&[][..], |structure| &structure.groups);
        let member_strains = groups.iter().map(|group| MemberStrains::new(&group.member)).collect();
        Ok(Self {
            design,
            outline,
            whole,
            field,
            layout,
            member_strains,
            surfaces: Default::default(),
            entry_cache: Default::default(),
        })
    }

    pub fn plates(&self) -> impl Iterator<Item = &Plate> {
        [&self.whole].into_iter().chain(&self.field)
    }

    /// The least uniform compression that buckles it: along x in the whole section, or along y in the plating.
    pub fn buckling_stress(&self, axis: usize, control: &Control) -> Result<Option<f64>> {
        let stresses: Result<Vec<_>> = self.plates().map(|plate| plate.model.buckling_stress(axis, control)).collect();
        Ok(stresses?.into_iter().flatten().reduce(f64::min))
    }

    fn envelope_surfaces(&self, mirrored: [bool; 2]) -> &[Surface] {
        let slot = &self.surfaces[usize::from(mirrored[0])][usize::from(mirrored[1])];
        // No lock is held while they are built: a child forked meanwhile would wait on it for ever.
        if slot.get().is_none() {
            let _ = slot.set(self.surfaces(mirrored));
        }
        slot.get().map_or(&[], Vec::as_slice)
    }

    /// The period of the slowest mode.
    fn period(&self) -> Result<f64> {
        let lowest = |plate: &Plate| plate.model.listing().first().map(|mode| TAU / mode.0).ok_or(Error::Buckled);
        self.plates().map(lowest).try_fold(0.0, |longest, period| Ok(period?.max(longest)))
    }
}
