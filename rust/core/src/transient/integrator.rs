//! Steps a system through time, and picks the samples at which its peaks can lie.
//!
//! Steps end at every corner of the load, so the convolution is exact whatever the caller's step.

use super::forces::Forces;
use super::oscillator::{State, Stepper};
use super::step_control::StepControl;
use super::system::System;
use crate::control::{Control, Error, Result};
use crate::linalg::vectorised;
use crate::load::{Side, Stop};

pub struct TimeSettings {
    pub start: f64,
    /// With None, the run lasts until the vibration has decayed, and at least until `min_end`.
    pub end: Option<f64>,
    pub min_end: f64,
    /// Outputs fall on its multiples. With None, every sample is an output.
    pub step: Option<f64>,
    /// Ascending times that must be sampled.
    pub required_times: Vec<f64>,
    pub max_steps: usize,
    /// Every mode follows its force with no inertia, which gives the static response to the load of each instant.
    pub quasi_static: bool,
}

/// Takes each sample, in wet coordinates, and whether it is an output.
pub type Sink<'a> = dyn FnMut(&State, bool) -> Result<()> + 'a;

/// Why a step ends where it does.
#[derive(Clone, Copy, Default)]
struct Arrival {
    output: bool,
    sample: bool,
    corner: bool,
    jump: bool,
}

/// The times ahead at which a step must end.
struct Schedule<'a> {
    time_settings: &'a TimeSettings,
    stops: &'a [Stop],
    required_times: &'a [f64],
    /// Times at which the plate enters or leaves the water.
    switches: &'a [f64],
    next_output: f64,
}

impl Schedule<'_> {
    /// Where a step of about this length ends.
    fn arrive(&mut self, now: f64, step: f64) -> (f64, Arrival) {
        let round_off = 1e-9 * step.min(1e-2) + 8.0 * f64::EPSILON * now.abs();
        while self.required_times.first().is_some_and(|&required| required <= now + round_off) {
            self.required_times = &self.required_times[1..];
        }
        let or_never = |time: Option<f64>| time.unwrap_or(f64::INFINITY);
        let end = or_never(self.time_settings.end);
        let output = or_never(self.time_settings.step.map(|step| self.next_output * step));
        let output = if output > end - round_off { end } else { output };
        let required = or_never(self.required_times.first().copied());
        let fixed = if required < output - round_off { required } else { output };
        let (mut time, mut arrival) = if fixed <= now + step * (1.0 + 1e-6) + round_off {
            (fixed, Arrival { output: fixed == output, sample: true, ..Default::default() })
        } else {
            (now + step, Arrival::default())
        };
        if let Some(&switch) = self.switches.first().filter(|&&switch| switch < time) {
            (time, arrival) = (switch, Arrival::default());
        }
        while let Some(stop) = self.stops.first().filter(|stop| stop.time <= time) {
            let apart = stop.time < time - round_off && stop.time > now + round_off;
            if (stop.jump && stop.time < time) || (apart && time - now > stop.slack) {
                (time, arrival) = (stop.time, Arrival::default());
            }
            (arrival.corner, arrival.jump) = (true, arrival.jump || stop.jump);
            self.stops = &self.stops[1..];
        }
        self.next_output += f64::from(arrival.output);
        (time, arrival)
    }

    /// Whether the plate crosses the surface now.
    fn switches_at(&mut self, now: f64) -> bool {
        let passed = self.switches.partition_point(|&switch| switch <= now);
        self.switches = &self.switches[passed..];
        passed % 2 == 1
    }
}

struct Integrator<'a, 'b> {
    system: &'a System,
    sink: &'a mut Sink<'b>,
    every_sample_is_output: bool,
    /// Dry, then wet.
    steppers: [Stepper; 2],
    wet: bool,
    now: State,
    before: State,
    forces: Forces,
    sampled_at: f64,
    /// While `before` is no sample: the last sample's coordinates, and their slope just after it.
    line: Option<(Vec<f64>, Vec<f64>)>,
}

impl Integrator<'_, '_> {
    #[inline(always)]
    fn advance(&mut self, time: f64, side: Side) {
        std::mem::swap(&mut self.now, &mut self.before);
        self.now.time = time;
        if self.wet {
            self.forces.at(self.system, time, side, &mut self.now.force);
        } else {
            self.now.force.fill(0.0);
        }
        self.steppers[usize::from(self.wet)].advance(&self.before, &mut self.now);
    }

    fn sample(&mut self, previous: bool, output: bool) -> Result<()> {
        let state = if previous { &self.before } else { &self.now };
        (self.sampled_at, self.line) = (state.time, None);
        if self.wet {
            return (self.sink)(state, output);
        }
        let mut turned = state.clone();
        self.system.convert(&mut turned.y, true);
        (self.sink)(&turned, output)
    }

    /// Samples the previous time if the response turned there, and this one if it is due.
    fn choose_samples(&mut self, step_control: &StepControl, due: bool, output: bool) -> Result<()> {
        let elapsed = self.now.time - self.sampled_at;
        if self.line.as_ref().is_some_and(|(origin, slope)| step_control.strays(&self.now.y, origin, slope, elapsed)) {
            self.sample(true, self.every_sample_is_output)?;
        }
        if due {
            return self.sample(false, output || self.every_sample_is_output);
        }
        if self.line.is_none() && self.now.time > self.before.time {
            let rate = (self.now.time - self.before.time).recip();
            let slope =
                self.now.y.iter().zip(self.before.y.iter()).map(|(now, before)| (now - before) * rate).collect();
            self.line = Some((self.before.y.to_vec(), slope));
        }
        Ok(())
    }

    /// Carries deflection and velocity into or out of the water (DTMB 1706, D.3).
    fn cross_the_surface(&mut self) {
        let [from, to] = [self.wet, !self.wet].map(|wet| &self.steppers[usize::from(wet)].oscillators.omega);
        self.wet = !self.wet;
        self.now.v.iter_mut().zip(from).filter(|pair| pair.1.is_finite()).for_each(|(v, omega)| *v *= omega);
        self.system.convert(&mut self.now.y, self.wet);
        self.system.convert(&mut self.now.v, self.wet);
        self.now.v.iter_mut().zip(to).filter(|pair| *pair.1 > 0.0).for_each(|(v, omega)| *v /= omega);
    }

    #[inline(always)]
    fn run(&mut self, time_settings: &TimeSettings, switches: &[f64], control: &Control) -> Result<()> {
        let (system, stops) = (self.system, self.system.stops());
        let next_output = time_settings.step.map_or(0.0, |step| (time_settings.start / step + 1e-6).floor() + 1.0);
        let mut schedule = Schedule {
            time_settings,
            stops: &stops,
            required_times: &time_settings.required_times,
            switches,
            next_output,
        };
        let mut step_control =
            StepControl::new(system.weights.clone(), system.period, system.expected_peak(), time_settings.step);
        let mut load_end = system.load_end();
        self.wet ^= schedule.switches_at(time_settings.start);
        self.sample(false, true)?;
        let mut at_output = true;
        for count in 0..time_settings.max_steps {
            let step = step_control.next(&self.now, &self.steppers[usize::from(self.wet)].oscillators.omega);
            let now = self.now.time;
            // A jump at the load's very end has acted only once a step has followed it.
            let has_decayed = load_end.is_none_or(|end| now != end && step_control.has_decayed(now - end));
            if time_settings.end.map_or(has_decayed && now >= time_settings.min_end && at_output, |end| now >= end) {
                return Ok(());
            }
            // With no end in sight, steps must not outgrow the ringing that is waited for.
            let waiting = time_settings.end.is_none() && now >= load_end.unwrap_or(now).max(time_settings.min_end);
            let step = if waiting { step.min(system.period) } else { step };
            let step = step.max(64.0 * f64::EPSILON * now.abs());
            let (time, arrival) = schedule.arrive(now, step);
            let switch = schedule.switches_at(time);
            if time > now {
                self.advance(time, Side::Before);
                let due = arrival.sample || arrival.jump || switch || time - self.sampled_at > 0.999 * step;
                self.choose_samples(&step_control, due, arrival.output)?;
                at_output = arrival.output || (due && self.every_sample_is_output);
            }
            if switch {
                self.cross_the_surface();
                // The ringing starts anew.
                load_end = load_end.map(|end| end.max(time));
                step_control.restart_decay();
            }
            if arrival.jump || switch {
                self.advance(time, Side::After);
                self.sample(false, false)?;
            }
            if arrival.corner || switch {
                step_control.corner();
            }
            if count % 32 == 0 {
                control.poll()?;
                // Subnormal numbers are slow.
                self.now.y.iter_mut().chain(self.now.v.iter_mut()).filter(|x| x.abs() < 1e-100).for_each(|x| *x = 0.0);
            }
        }
        Err(Error::Input(format!(
            "it needs over {} time steps; shorten the load or analysis.duration",
            time_settings.max_steps
        )))
    }
}

pub fn integrate(system: &System, time_settings: &TimeSettings, control: &Control, sink: &mut Sink) -> Result<()> {
    let steppers = [system.dry_oscillators(), system.oscillators.clone()].map(|mut oscillators| {
        if time_settings.quasi_static {
            oscillators.omega.fill(f64::INFINITY);
        }
        Stepper::new(&oscillators)
    });
    let now = State::at_rest(time_settings.start, system.oscillators.omega.len());
    let switches = system.emergence.as_ref().map_or(&[][..], |emergence| emergence.intervals.as_flattened());
    let mut integrator = Integrator {
        system,
        sink,
        every_sample_is_output: time_settings.step.is_none(),
        steppers,
        wet: system.emergence.is_none(),
        before: now.clone(),
        forces: Forces::new(&now),
        now,

        sampled_at: time_settings.start,
        line: None,
    };
    vectorised(
        #[inline(always)]
        || integrator.run(time_settings, switches, control),
    )
}

#[cfg(test)]
mod tests;
