//! Water entry as a load of a wet panel, and what the panel's run found out about the flow.

use super::{Entry, Wetting};
use std::sync::Mutex;

/// A record gains a row when the wetted half-breadth has grown by this share, or the time by twice as much.
const GROWTH: f64 = 0.01;

#[derive(Clone, Default)]
pub struct WettingRecord {
    pub times: Vec<f64>,
    pub half_breadths: Vec<f64>,
    /// The distance from the keel at which the deflection first cancelled the deadrise.
    pub trapped_air: Option<f64>,
}

impl WettingRecord {
    pub fn add(&mut self, wetting: &Wetting) {
        let due = |(&time, &half_breadth): (&f64, &f64)| {
            wetting.half_breadth() > (1.0 + GROWTH) * half_breadth
                || wetting.time - time > 2.0 * GROWTH * (time - self.times[0])
        };
        if self.times.last().zip(self.half_breadths.last()).is_none_or(due) {
            self.times.push(wetting.time);
            self.half_breadths.push(wetting.half_breadth());
        }
    }
}

pub struct CoupledEntry {
    pub entry: Entry,
    record: Mutex<Option<WettingRecord>>,
}

impl CoupledEntry {
    pub fn new(entry: Entry) -> Self {
        Self { entry, record: Mutex::default() }
    }

    /// Keeps the record of the first run. Later runs of the same job only read other probes.
    pub fn keep(&self, record: WettingRecord) {
        self.record.lock().expect("no panic under this lock").get_or_insert(record);
    }

    /// The record is empty until the panel has been run.
    pub fn record(&self) -> WettingRecord {
        self.record.lock().expect("no panic under this lock").clone().unwrap_or_default()
    }
}
