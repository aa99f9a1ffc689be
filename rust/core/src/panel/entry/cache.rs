//! The reduced plates that a panel keeps, so that a new speed repeats only the time steps.

use super::reduced_plate::{OtherLoads, ReducedPlate};
use crate::control::Result;
use crate::fluid::entry::Section;
use std::sync::{Arc, Mutex};

/// The oldest plates are dropped beyond this many, or this many bytes. The newest always stays.
const MAX_PLATES: usize = 64;
const MAX_BYTES: usize = 256 << 20;

/// All that a reduced plate depends on, besides the panel.
#[derive(PartialEq)]
pub struct Key {
    pub is_field: bool,
    pub section: Arc<Section>,
    pub keel: f64,
    pub density: f64,
    pub fineness: f64,
    pub loads: OtherLoads,
}

#[derive(Default)]
pub struct EntryCache(Mutex<Vec<(Key, Arc<ReducedPlate>)>>);

impl EntryCache {
    pub(super) fn get(&self, key: Key, reduce: impl FnOnce(&Key) -> Result<ReducedPlate>) -> Result<Arc<ReducedPlate>> {
        // No lock is held during a solve, because a child that is forked meanwhile would wait on it for ever.
        let plates = || self.0.lock().expect("no panic under this lock");
        if let Some((_, plate)) = plates().iter().find(|known| known.0 == key) {
            return Ok(plate.clone());
        }
        let (plate, mut plates) = (Arc::new(reduce(&key)?), plates());
        while plates.len() >= MAX_PLATES || plates.iter().map(|known| known.1.bytes()).sum::<usize>() > MAX_BYTES {
            plates.remove(0);
        }
        plates.push((key, plate.clone()));
        Ok(plate)
    }
}
