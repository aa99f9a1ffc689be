//! The oscillators that a panel's loads excite, and the way back from them to its plates.

use super::Panel;
use crate::basis::{Parity, SymmetryMap};
use crate::control::{Control, Result};
use crate::linalg::{largest, product};
use crate::load::{Cover, Forcing, Load, PiecewiseLinear};
use crate::modal::Reduction;
use crate::models::{Demand, Modes, Plate, ROUND_OFF, loaded, share_in};
use crate::stress::{Group, Synthesis};
use crate::transient::{Emergence, Gain, System};
use faer::Mat;
use std::collections::HashMap;
use std::sync::Arc;

pub struct Excitation {
    pub system: System,
    pub synthesis: Synthesis,
    /// The response is even about the middle of each of these axes.
    pub mirrored: [bool; 2],
    /// As `Modes::truncated`, for any class.
    pub truncated: bool,
}

/// Tracks by load, by whether a field carries it, and by that field's place along each live axis.
type Tracks = HashMap<(usize, bool, [usize; 2]), Arc<PiecewiseLinear>>;

fn takes_part(fixed: &[Option<Vec<f64>>; 2], plate: &Plate, class: [Parity; 2]) -> bool {
    let maps = [0, 1].map(|axis| SymmetryMap::new(&*plate.deflection().bases[axis], class[axis]));
    share_in(fixed, &maps, class) > 0.0
}

/// What a load covers of a plate that stands this many of its own sizes from the panel's origin.
pub(super) fn covers<'a>(load: &'a Load, plate: &'a Plate, place: [usize; 2]) -> Option<[Cover<'a>; 2]> {
    let bases = plate.deflection().bases.each_ref().map(|basis| &**basis);
    load.covers(bases, [0, 1].map(|axis| place[axis] as f64 * bases[axis].length()))
}

fn excited_classes<'a>(
    plate: &Plate,
    loads: impl Iterator<Item = &'a [Option<Vec<f64>>; 2]> + Clone,
) -> Vec<[Parity; 2]> {
    plate.classes.iter().copied().filter(|&class| loads.clone().any(|fixed| takes_part(fixed, plate, class))).collect()
}

/// The track that drives a class's modes, and its gain.
fn modal(forcing: &Forcing, modes: &Modes) -> (Arc<PiecewiseLinear>, Gain) {
    let (entries, track) = (loaded(forcing, &modes.symmetry_maps), &forcing.track);
    let Some(shapes) = &modes.shapes else {
        let picks =
            entries.iter().zip(&modes.unfold).map(|(&(_, column, weight), mode)| (column, weight * mode.factor));
        return (track.clone(), Gain::picked(picks));
    };
    let shapes = shapes.subrows(0, modes.symmetry_maps[0].size * modes.symmetry_maps[1].size).transpose();
    if forcing.fixed.iter().any(Option::is_some) {
        let mut forces = Mat::zeros(shapes.ncols(), track.width);
        entries.iter().for_each(|&(function, column, weight)| forces[(function, column)] += weight);
        return (track.clone(), Gain::Dense(product(shapes, forces.as_ref())));
    }
    // With a column for every function, one product over all times is far cheaper than one at each step.
    let mut forces = Mat::zeros(shapes.ncols(), track.times.len());
    for (time, row) in track.values.chunks(track.width).enumerate() {
        entries.iter().for_each(|&(function, column, weight)| forces[(function, time)] += weight * row[column]);
    }
    let forces = product(shapes, forces.as_ref());
    let values = (0..forces.ncols()).flat_map(|time| forces.col_as_slice(time)).copied().collect();
    (Arc::new(track.with_values(values)), Gain::picked((0..forces.nrows()).map(|mode| (mode, 1.0))))
}

impl Excitation {
    fn add_class(
        &mut self,
        modes: &Modes,
        forcings: &[(bool, Forcing)],
        offset: usize,
        class: impl Fn(&Forcing) -> bool,
    ) {
        let (first, mut steady) = (self.system.size(), vec![0.0; modes.oscillators.omega.len()]);
        let mut drives = vec![];
        for (is_steady, forcing) in forcings.iter().filter(|entry| class(&entry.1)) {
            let (track, gain) = modal(forcing, modes);
            if *is_steady {
                gain.apply(&track.values, &mut steady);
            } else {
                drives.push((track, gain));
            }
        }
        let all = Reduction { oscillators: modes.oscillators.clone(), shapes: modes.shapes.clone(), drives, steady };
        // Across a change of water every mode feeds every other, so none can be left out.
        let kept = if modes.dry.is_some() { all } else { all.reduced() };
        self.system.weights.resize(first + kept.steady.len(), 1.0);
        self.system.oscillators.omega.extend(kept.oscillators.omega);
        self.system.oscillators.damping.extend(kept.oscillators.damping);
        kept.drives.into_iter().for_each(|(track, gain)| self.system.drive(&track, first, gain));
        if let (Some(emergence), Some(dry)) = (&mut self.system.emergence, &modes.dry) {
            emergence.dry.push((first, dry.clone()));
        }
        self.synthesis.steady.extend(kept.steady);
        let coordinates = first..self.system.size();
        self.synthesis.groups.push(Group { coordinates, offset, shapes: kept.shapes, unfold: modes.unfold.clone() });
        (0..2).for_each(|axis| self.mirrored[axis] &= modes.parity[axis] == Parity::Even);
    }

    /// Adds the whole panel's plate, or the field at `bay`, and returns where its coefficients begin.
    fn add_plate(
        &mut self,
        plate: &Plate,
        bay: Option<[usize; 2]>,
        loads: &[Load],
        tracks: &mut Tracks,
        control: &Control,
    ) -> Result<usize> {
        let (place, mut forcings) = (bay.unwrap_or_default(), vec![]);
        for (index, load) in loads.iter().enumerate() {
            let Some(covers) = covers(load, plate, place) else { continue };
            let key = (index, bay.is_some(), [0, 1].map(|axis| place[axis] * usize::from(load.is_live(axis))));
            let track = tracks.get(&key).cloned().map_or_else(|| load.track(&covers, control), Ok)?;
            tracks.insert(key, track.clone());
            forcings.push((load.is_steady(), Forcing { fixed: load.fixed(&covers), track }));
        }
        let offset = self.synthesis.coefficients;
        self.synthesis.coefficients += plate.coefficients();
        let wet = self.system.emergence.as_ref().map(|emergence| &emergence.intervals[..]);
        let (demand, classes) =
            (Demand { forcings: &forcings, wet }, excited_classes(plate, forcings.iter().map(|load| &load.1.fixed)));
        for modes in plate
            .for_classes(&classes, control, |class, workers| plate.model.modes(class, &demand, workers, control))?
        {
            self.truncated |= modes.truncated;
            self.add_class(&modes, &forcings, offset, |forcing| takes_part(&forcing.fixed, plate, modes.parity));
        }
        Ok(offset)
    }
}

/// For each field along an axis, the first one that every load treats alike along that axis.
pub(super) fn first_alike(field: &Plate, axis: usize, bays: usize, loads: &[Load]) -> Vec<usize> {
    let basis = &*field.deflection().bases[axis];
    let integrals = |bay: usize| -> Vec<_> {
        let of =
            |load: &Load| load.spans[axis].cover(basis, bay as f64 * basis.length()).map(|cover| cover.integrals());
        loads.iter().map(of).collect()
    };
    let all: Vec<_> = (0..bays).map(integrals).collect();
    let same = |load: usize, a: usize, b: usize| match (&all[a][load], &all[b][load]) {
        (Some(a), Some(b)) => {
            !loads[load].is_live(axis) && a.iter().zip(b).all(|(x, y)| (x - y).abs() <= ROUND_OFF * largest(a))
        }
        (a, b) => a.is_none() && b.is_none(),
    };
    (0..bays)
        .map(|bay| (0..bay).find(|&other| (0..loads.len()).all(|load| same(load, bay, other))).unwrap_or(bay))
        .collect()
}

impl Panel {
    /// Solves the symmetry classes that these loads excite, so that later runs need not.
    pub fn solve_excited_modes(&self, loads: &[Load], control: &Control) -> Result<()> {
        if self.excite_by_entry(loads, control)?.is_some() {
            return Ok(());
        }
        self.period()?;
        let bays = [0, 1].map(|axis| self.design.geometry.bays(axis));
        for (plate, [along, across]) in self.plates().zip([[1, 1], bays]) {
            let places = (0..along * across).map(|k| [k / across, k % across]);
            let on = |place| loads.iter().filter_map(move |load| Some(load.fixed(&covers(load, plate, place)?)));
            let classes = excited_classes(plate, places.flat_map(on).collect::<Vec<_>>().iter());
            plate.for_classes(&classes, control, |class, _| plate.model.prepare(class, control))?;
        }
        Ok(())
    }

    pub(super) fn excite(&self, loads: &[Load], wet: Option<&[[f64; 2]]>, control: &Control) -> Result<Excitation> {
        let emergence = wet.map(|intervals| Emergence { intervals: intervals.to_vec(), dry: vec![] });
        let system = System { period: self.period()?, emergence, ..Default::default() };
        let (mut all, mut tracks) = (
            Excitation { system, synthesis: Synthesis::default(), mirrored: [true; 2], truncated: false },
            Tracks::new(),
        );
        let mut offsets = vec![all.add_plate(&self.whole, None, loads, &mut tracks, control)?];
        if let Some(field) = &self.field {
            let alike = [0, 1].map(|axis| first_alike(field, axis, self.design.geometry.bays(axis), loads));
            for (i, &first_i) in alike[0].iter().enumerate() {
                for (j, &first_j) in alike[1].iter().enumerate() {
                    let twin = offsets.get(1 + first_i * alike[1].len() + first_j).copied();
                    offsets.push(
                        twin.map_or_else(|| all.add_plate(field, Some([i, j]), loads, &mut tracks, control), Ok)?,
                    );
                }
            }
            (0..2).for_each(|axis| all.mirrored[axis] &= alike[axis].iter().eq(alike[axis].iter().rev()));
        }
        all.synthesis.offsets = offsets;
        Ok(all)
    }
}
