//! The response of a wet panel to water entry, with the wetted width, the added mass and the deflection solved together.

mod cache;
mod inverse_mass;
mod motion;
mod other_loads;
mod reduced_plate;
mod ritz_vectors;
mod timeline;

pub use cache::EntryCache;

use super::excitation::first_alike;
use super::respond::Feed;
use super::{Method, Panel};
use crate::basis::Parity;
use crate::control::{Control, Error, Result};
use crate::fluid::entry::{CoupledEntry, Entry, WettingRecord};
use crate::load::{Load, Pressure};
use crate::stress::{Group, Synthesis};
use crate::transient::TimeSettings;
use cache::Key;
use motion::Motion;
use other_loads::PlateLoads;
use reduced_plate::ReducedPlate;
use std::sync::Arc;

/// A spray root that crosses a plate field in less than this share of its period excites much higher modes.
const FAST_CROSSING: f64 = 0.55;
/// The fineness of the reduced plate for such an entry, and wherever other dynamic loads act.
const FINE: f64 = 4.0;

/// A panel that is ready to be stepped through an entry.
pub(super) struct EntryExcitation<'a> {
    entry: &'a CoupledEntry,
    resolution: f64,
    /// The whole panel's plate comes first, and then any fields that are plates of their own.
    plates: Vec<(Entry, PlateLoads, Arc<ReducedPlate>)>,
    pub synthesis: Synthesis,
    pub mirrored: [bool; 2],
}

impl EntryExcitation<'_> {
    /// Adds the whole panel's plate, or the field at `bay`, and returns where its coefficients begin.
    fn add_plate(
        &mut self,
        panel: &Panel,
        bay: Option<[usize; 2]>,
        loads: &[Load],
        control: &Control,
    ) -> Result<usize> {
        let (plate, place) = (bay.and(panel.field.as_ref()).unwrap_or(&panel.whole), bay.unwrap_or_default());
        let keel = self.entry.entry.keel - place[1] as f64 * plate.deflection().bases[1].length();
        let (entry, loads) =
            (Entry { keel, ..self.entry.entry.clone() }, PlateLoads::new(plate, place, loads, control)?);
        let alone = !loads.has_dynamic();
        self.mirrored[0] &= loads.parity == Parity::Even;
        let reduce = |fineness: f64| {
            let (section, fineness) = (entry.section.clone(), fineness * self.resolution);
            let key = Key {
                is_field: bay.is_some(),
                section,
                keel,
                density: entry.density,
                fineness,
                loads: loads.all_shapes(),
            };
            let new = |key: &Key| ReducedPlate::new(plate, &entry, &key.loads, fineness, panel.design.damping, control);
            panel.entry_cache.get(key, new)
        };
        let mut reduced = reduce(if alone { 1.0 } else { FINE })?;
        if alone && reduced.crossing_time(&entry) < FAST_CROSSING * reduced.field_period {
            reduced = reduce(FINE)?;
        }
        reduced.inverse_mass(Motion::rung(&reduced, &entry, alone), control)?;

        let Synthesis { groups, coefficients, steady, .. } = &mut self.synthesis;
        let (first, offset) = (steady.len(), *coefficients);
        steady.resize(first + reduced.size(), 0.0);
        steady.extend(loads.steady_pressures().zip(&reduced.steady_sizes).map(|(pressure, size)| pressure * size));
        let (shapes, unfold) = (Some(reduced.shapes.clone()), reduced.unfold.clone());
        groups.push(Group { coordinates: first..steady.len(), offset, shapes, unfold });
        *coefficients += plate.coefficients();
        self.plates.push((entry, loads, reduced));
        Ok(offset)
    }

    /// Feeds the coordinates over time, and leaves a record of the wetting on the load.
    pub fn integrate(&self, settings: &TimeSettings, control: &Control, feed: &mut Feed) -> Result<()> {
        let start = |(entry, loads, plate): &(Entry, PlateLoads, Arc<ReducedPlate>)| {
            Motion::new(plate.clone(), entry, loads.drives(plate), settings.start, settings.quasi_static, control)
        };
        let mut motions = self.plates.iter().map(start).collect::<Result<Vec<_>>>()?;
        let mut record = WettingRecord::default();
        timeline::run(&mut motions, settings, control, feed, |motions| record.add(&motions[0].wetting))?;
        record.trapped_air = motions.iter().filter_map(|motion| motion.wetting.trapped_air).reduce(f64::min);
        if !settings.quasi_static {
            self.entry.keep(record);
        }
        Ok(())
    }
}

impl Panel {
    /// Prepares the panel for the water entry among its loads. Returns `None` if there is none.
    pub(super) fn excite_by_entry<'a>(
        &self,
        loads: &'a [Load],
        control: &Control,
    ) -> Result<Option<EntryExcitation<'a>>> {
        let entry = |load: &'a Load| if let Pressure::Entry(entry) = &load.pressure { Some(&**entry) } else { None };
        let refuse = |message: &str| Err(Error::Input(message.into()));
        let entry = match loads.iter().filter_map(entry).collect::<Vec<_>>()[..] {
            [] => return Ok(None),
            [only] => only,
            _ => {
                return refuse(
                    "two water_entry loads reach it, but a wet panel can be coupled to one flow only; \
                     give each load its own panels, or run them as separate cases",
                );
            }
        };
        let Method::Coupled { resolution } = self.design.method else {
            return refuse(
                "the dtmb1706 model cannot be coupled to water_entry; use analysis.model = \"coupled\", \
                 or wet = false for the pressure on a rigid hull",
            );
        };
        self.period()?;
        let others: Vec<Load> =
            loads.iter().filter(|load| !matches!(load.pressure, Pressure::Entry(_))).cloned().collect();
        let mut all = EntryExcitation {
            entry,
            resolution,
            plates: vec![],
            synthesis: Synthesis::default(),
            mirrored: [true, false],
        };
        let mut offsets = vec![all.add_plate(self, None, &others, control)?];
        if let Some(field) = &self.field {
            let bays = [0, 1].map(|axis| self.design.geometry.bays(axis));
            let alike = first_alike(field, 0, bays[0], &others);
            for (i, j) in (0..bays[0]).flat_map(|i| (0..bays[1]).map(move |j| (i, j))) {
                let twin = offsets.get(1 + alike[i] * bays[1] + j).copied();
                offsets.push(twin.map_or_else(|| all.add_plate(self, Some([i, j]), &others, control), Ok)?);
            }
            all.mirrored[0] &= alike.iter().eq(alike.iter().rev());
        }
        all.synthesis.offsets = offsets;
        Ok(Some(all))
    }
}
