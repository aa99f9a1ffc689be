//! The mid-surface stresses of a panel over time, from which buckling and collapse are judged.

use super::excitation::Excitation;
use super::layout::{Idealisation, Part, Segment};
use super::respond::Feed;
use super::{Job, Panel};
use crate::control::{Control, Error, Result};
use crate::models::{Skin, Sum, oriented};
use crate::stress::{Decimator, Expansion, Patch, Primary, Reading, RowCache, Synthesis};
use crate::transient::integrate;
use faer::{Mat, MatRef};

pub enum Place {
    /// A grid inside one field. Each point has σx, σy and τxy, and y runs fastest.
    Skin { inner: bool, points: [Vec<f64>; 2] },
    /// Points inside one span. Each has the nominal axial stress at the foot of the web and at its top, the mean axial
    /// stress of the flange, and the shear force.
    Stiffener { axis: usize, index: usize, inner: bool, along: Vec<f64> },
}

/// The samples of a run, without those that lie on a straight line between their neighbours.
pub struct States<'a> {
    panel: &'a Panel,
    offsets: Vec<usize>,
    expansion: Expansion,
    primary: &'a Primary,
    pub times: Vec<f64>,
    /// A column for each time: the coordinates, and then the primary stress's values.
    pub samples: Mat<f64>,
    /// The number of coordinates.
    pub coordinates: usize,
}

/// The index of a patch, which of its stresses is wanted (σx, σy or τxy), and a factor on that stress.
type Component = (usize, usize, f64);

fn segment(points: &[f64]) -> Segment {
    let ends = [points[0], points[points.len() - 1]];
    Segment { bay: 0, field: ends, ends, points: points.to_vec(), first: 0 }
}

/// The times and the samples that remain of those which `run` feeds.
fn decimated(
    job: &Job,
    synthesis: &Synthesis,
    expected_peak: f64,
    run: impl FnOnce(&mut Feed) -> Result<()>,
) -> Result<(Vec<f64>, Vec<f64>)> {
    let mut decimator = Decimator::new(&synthesis.steady, &job.primary, expected_peak);
    let (mut times, mut samples) = (vec![], vec![]);
    let mut take = |some_times: &[f64], some_samples: &[f64]| {
        times.extend_from_slice(some_times);
        samples.extend_from_slice(some_samples);
    };
    run(&mut |time, coordinates, _| {
        decimator.offer(time, coordinates, &mut take);
        if decimator.has_overflowed() { Err(Error::overflow()) } else { Ok(()) }
    })?;
    decimator.finish(&mut take);
    Ok((times, samples))
}

impl Panel {
    /// Whether the model tells the mid-surface stress of each part. An orthotropic plate does not.
    pub fn has_membrane_stresses(&self) -> bool {
        !matches!(&self.layout.idealisation, Idealisation::Smeared(panel) if panel.is_divided() || panel.is_smeared())
    }

    pub fn states<'a>(&'a self, job: &'a Job, control: &Control) -> Result<States<'a>> {
        if let Some(entry) = self.excite_by_entry(&job.loads, control)? {
            let (times, samples) =
                decimated(job, &entry.synthesis, 0.0, |feed| entry.integrate(&job.time_settings, control, feed))?;
            return Ok(States::new(self, job, entry.synthesis, times, &samples));
        }
        let Excitation { system, synthesis, .. } = self.excite(&job.loads, job.wet.as_deref(), control)?;
        let (times, samples) = decimated(job, &synthesis, system.expected_peak(), |feed| {
            integrate(&system, &job.time_settings, control, &mut |state, output| feed(state.time, &state.y, output))
        })?;
        Ok(States::new(self, job, synthesis, times, &samples))
    }

    /// The patches of a place, and the components that each of its points has.
    fn place_patches(&self, place: &Place, cache: &RowCache) -> (Vec<Patch>, Vec<Component>) {
        let (axis, index, inner, along) = match place {
            Place::Stiffener { axis, index, inner, along } => (*axis, *index, *inner, along),
            Place::Skin { inner, points } => {
                let part = Part::Skin(if *inner { Skin::Inner } else { Skin::Outer });
                let patches = self.patches(part, [&segment(&points[0]), &segment(&points[1])], true, cache);
                return (patches, (0..3).map(|stress| (0, stress, 1.0)).collect());
            }
        };
        let structure =
            self.layout.structure().expect("only a discrete model has stiffeners with stresses of their own");
        let skin = if inner { Skin::Inner } else { Skin::Outer };
        let (position, member) = structure.members(axis, |member| member.skin == skin)[index];
        let group = structure.groups.iter().position(|group| &group.member == member).expect("a member is of a group");
        let (strains, [along, across]) = (&self.member_strains[group], [segment(along), segment(&[position])]);
        let flange = member.flange_rule().into_iter().map(|(r, weight)| {
            member.axial_strain(&member.flange_fibre(r, weight).0) * (weight / member.section.flange_width)
        });
        let flange: Sum = if member.section.has_flange() { flange.sum() } else { strains.nominal(1.0) };
        let patch =
            |s, axial, shear| self.member_patch(member, oriented(axis, &along, &across), s, axial, shear, cache);
        let foot = patch(0.0, strains.nominal(0.0), Some(strains.shear.clone()));
        let patches = vec![foot, patch(1.0, strains.nominal(1.0), None), patch(1.0, flange, None)];
        (
            patches,
            vec![(0, axis, 1.0), (1, axis, 1.0), (2, axis, 1.0), (0, 2, member.section.web_thickness * member.depth())],
        )
    }
}

impl<'a> States<'a> {
    fn new(panel: &'a Panel, job: &'a Job, synthesis: Synthesis, times: Vec<f64>, samples: &[f64]) -> Self {
        let samples = MatRef::from_column_major_slice(samples, samples.len() / times.len(), times.len()).to_owned();
        let (expansion, offsets) = (Expansion::new(&synthesis, |_| true), synthesis.offsets);
        Self { panel, coordinates: expansion.coordinates, offsets, expansion, primary: &job.primary, times, samples }
    }

    /// The stresses at the places, one below the other, with a column for each of `columns`.
    ///
    /// The columns may be any linear combinations of the samples.
    pub fn membrane(&self, columns: MatRef<f64>, places: &[Place]) -> Mat<f64> {
        let (coordinates, nodes) = columns.split_at_row(self.coordinates);
        let cache = RowCache::default();
        let places: Vec<_> = places.iter().map(|place| self.panel.place_patches(place, &cache)).collect();
        let (mut stresses, mut readings) = (vec![], Vec::<Reading>::new());
        let mut workspace = self.expansion.workspace(columns.ncols());
        self.expansion.for_each(coordinates, &mut workspace, |column, coefficients| {
            for (patches, components) in &places {
                let [nx, ny] = patches[0].points.each_ref().map(Vec::len);
                for point in (0..nx).flat_map(|i| (0..ny).map(move |j| [i, j])) {
                    let read = |patch: &Patch| {
                        let weights = patch.primary_weights(self.primary, patch.points[0][point[0]]);
                        let primary =
                            weights.iter().flatten().map(|&(node, weight)| weight * nodes[(node, column)]).sum();
                        patch.reading(&patch.strains::<3>(point, &self.offsets, coefficients), 0.0, primary)
                    };
                    readings.clear();
                    readings.extend(patches.iter().map(read));
                    stresses.extend(components.iter().map(|&(patch, stress, factor)| {
                        let (reading, [x, y]) = (&readings[patch], readings[patch].total());
                        factor * [x, y, reading.shear][stress]
                    }));
                }
            }
        });
        let count = stresses.len().checked_div(columns.ncols()).unwrap_or(0);
        MatRef::from_column_major_slice(&stresses, count, columns.ncols()).to_owned()
    }
}
