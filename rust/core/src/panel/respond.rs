//! One run of a panel: loads in, envelope and histories out.

use super::Panel;
use super::excitation::Excitation;
use super::probe::{History, Probe, Recorder};
use crate::control::{Control, Error, Result};
use crate::load::Load;
use crate::stress::{BLOCK, Decimator, Envelope, EnvelopeRow, Primary, Synthesis};
use crate::transient::{TimeSettings, integrate};
use faer::MatRef;

/// In the panel's own coordinates.
pub struct Job {
    pub loads: Vec<Load>,
    /// The times in the water, for a panel that emerges.
    pub wet: Option<Vec<[f64; 2]>>,
    pub primary: Primary,
    pub time_settings: TimeSettings,
    pub probes: Vec<Probe>,
    pub with_envelope: bool,
    /// Of all histories together.
    pub max_rows: usize,
}

pub struct Response {
    /// By surface.
    pub envelope: Vec<Vec<EnvelopeRow>>,
    /// The histories' times, and whether each is an output. Empty without probes.
    pub times: Vec<(f64, bool)>,
    pub histories: Vec<History>,
    pub end: f64,
    /// The search for Ritz vectors reached its limit before the response had converged.
    pub truncated: bool,
}

/// The probes' histories so far.
struct Histories<'a> {
    job: &'a Job,
    recorders: Vec<Recorder>,
    times: Vec<(f64, bool)>,
}

impl Histories<'_> {
    fn take(&mut self, times: impl ExactSizeIterator<Item = (f64, bool)>, samples: &[f64]) {
        if let Some(width) = samples.len().checked_div(times.len()).filter(|_| !self.recorders.is_empty()) {
            let columns = MatRef::from_column_major_slice(samples, width, times.len());
            self.recorders.iter_mut().for_each(|recorder| recorder.take(columns, &self.job.primary));
            self.times.extend(times);
        }
    }

    fn check_size(&self) -> Result<()> {
        if self.times.len() * self.recorders.len() > self.job.max_rows {
            let remedy = "use fewer probes, or a shorter load or analysis.duration";
            return Err(Error::Input(format!("its histories need over {} rows; {remedy}", self.job.max_rows)));
        }
        Ok(())
    }
}

/// Where samples go. Without an envelope, the histories take the decimated ones, and so peak just as an envelope does.
struct Sinks<'a> {
    envelope: Option<Envelope<'a>>,
    histories: Histories<'a>,
}

impl Sinks<'_> {
    fn take_decimated(&mut self, times: &[f64], samples: &[f64]) {
        match &mut self.envelope {
            Some(envelope) => envelope.take(times, samples),
            None => self.histories.take(times.iter().map(|&time| (time, true)), samples),
        }
    }

    fn finish(self, end: f64, control: &Control) -> Result<Response> {
        let Histories { recorders, times, .. } = self.histories;
        let finish = |mut envelope: Envelope| {
            // No history may rise above the envelope, even by what the decimation leaves out.
            let peaks: Vec<_> = recorders.iter().flat_map(Recorder::peaks).collect();
            for some in peaks.chunks(BLOCK) {
                let (at, samples): (Vec<_>, Vec<_>) = some.iter().map(|&(row, sample)| (times[row].0, sample)).unzip();
                envelope.take(&at, &samples.concat());
            }
            envelope.finish(control)
        };
        let envelope = self.envelope.map_or(Ok(vec![]), finish)?;
        Ok(Response {
            envelope,
            times,
            histories: recorders.into_iter().map(Recorder::finish).collect(),
            end,
            truncated: false,
        })
    }
}

/// Takes a time, the coordinates then without the steady loads' share, and whether that time is an output.
pub type Feed<'a> = dyn FnMut(f64, &[f64], bool) -> Result<()> + 'a;

impl Panel {
    pub fn respond(&self, job: &Job, control: &Control) -> Result<Response> {
        if let Some(entry) = self.excite_by_entry(&job.loads, control)? {
            let run = |feed: &mut Feed| entry.integrate(&job.time_settings, control, feed);
            return self.record(job, &entry.synthesis, entry.mirrored, 0.0, control, run);
        }
        let Excitation { system, synthesis, mirrored, truncated } =
            self.excite(&job.loads, job.wet.as_deref(), control)?;
        let response = self.record(job, &synthesis, mirrored, system.expected_peak(), control, |feed| {
            integrate(&system, &job.time_settings, control, &mut |state, output| feed(state.time, &state.y, output))
        })?;
        Ok(Response { truncated, ..response })
    }

    /// Turns the coordinates that `run` feeds, which are scaled to unit stiffness, into the envelope and histories.
    ///
    /// `mirrored` says along which axes the response is even. `expected_peak` is a low estimate of the coordinates' norm.
    pub(super) fn record(
        &self,
        job: &Job,
        synthesis: &Synthesis,
        mirrored: [bool; 2],
        expected_peak: f64,
        control: &Control,
        run: impl FnOnce(&mut Feed) -> Result<()>,
    ) -> Result<Response> {
        let mirrored = [mirrored[0] && job.primary.is_uniform(), mirrored[1]];
        let envelope = || Envelope::new(self.envelope_surfaces(mirrored), synthesis, &job.primary, mirrored, control);
        let recorders = job.probes.iter().map(|probe| self.recorder(probe, synthesis)).collect::<Result<_>>()?;
        let histories = Histories { job, recorders, times: vec![] };
        let mut sinks = Sinks { envelope: job.with_envelope.then(envelope), histories };
        let mut decimator = Decimator::new(&synthesis.steady, &job.primary, expected_peak);
        let (mut times, mut samples, mut end) = (vec![], vec![], 0.0);
        let records_all = job.with_envelope && !job.probes.is_empty();
        run(&mut |time, coordinates, output| {
            end = time;
            let sample = decimator.offer(time, coordinates, |times, samples| sinks.take_decimated(times, samples));
            if records_all {
                times.push((time, output));
                samples.extend_from_slice(sample);
            }
            if decimator.has_overflowed() {
                return Err(Error::overflow());
            }
            if times.len() == BLOCK {
                sinks.histories.take(times.drain(..), &samples);
                samples.clear();
            }
            sinks.histories.check_size()
        })?;
        sinks.histories.take(times.into_iter(), &samples);
        sinks.histories.check_size()?;
        decimator.finish(|times, samples| sinks.take_decimated(times, samples));
        sinks.finish(end, control)
    }
}
