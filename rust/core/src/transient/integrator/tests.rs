use super::*;
use crate::load::PiecewiseLinear;
use crate::models::{Dry, Oscillators};
use crate::transient::{Emergence, Gain};
use std::f64::consts::{PI, TAU};
use std::sync::Arc;

const OMEGA: f64 = 300.0;
const PERIOD: f64 = TAU / OMEGA;

struct Sample {
    time: f64,
    y: Vec<f64>,
    output: bool,
}

/// Oscillators that all feel one force, given as times and values.
fn system(omega: &[f64], damping: f64, force: &[(f64, f64)]) -> System {
    let (times, values) = force.iter().copied().unzip();
    let oscillators = Oscillators { omega: omega.to_vec(), damping: vec![damping; omega.len()] };
    let mut system =
        System { oscillators, weights: vec![1.0; omega.len()], period: TAU / omega[0], ..Default::default() };
    system.drive(&Arc::new(PiecewiseLinear::new(times, values, &[])), 0, Gain::picked(vec![(0, 1.0); omega.len()]));
    system
}

fn settings(end: Option<f64>, step: Option<f64>) -> TimeSettings {
    TimeSettings {
        start: 0.0,
        end,
        min_end: 0.0,
        step,
        required_times: vec![],
        max_steps: 1_000_000,
        quasi_static: false,
    }
}

fn run(system: &System, settings: &TimeSettings, control: &Control) -> Result<Vec<Sample>> {
    let mut all = vec![];
    integrate(system, settings, control, &mut |state, output| {
        all.push(Sample { time: state.time, y: state.y.to_vec(), output });
        Ok(())
    })?;
    Ok(all)
}

fn samples(system: &System, settings: &TimeSettings) -> Vec<Sample> {
    run(system, settings, &Control::default()).unwrap()
}

fn peak(samples: &[Sample]) -> f64 {
    samples.iter().map(|sample| sample.y[0].abs()).fold(0.0, f64::max)
}

/// The undamped response to a force that rises at a unit rate from time 0.
fn ramp_response(omega: f64, time: f64) -> f64 {
    if time > 0.0 { time - (omega * time).sin() / omega } else { 0.0 }
}

fn half_sine(duration: f64) -> Vec<(f64, f64)> {
    (0..=1000).map(|k| f64::from(k) / 1000.0).map(|s| (s * duration, (PI * s).sin())).collect()
}

#[test]
fn a_triangular_pulse_is_exact_at_every_sample_whatever_the_step() {
    let (rise, end, omega) = (0.0031, 0.0173, [OMEGA, 2300.0, 41_000.0]);
    let system = system(&omega, 0.0, &[(0.0, 0.0), (rise, 1.0), (end, 0.0)]);
    for step in [None, Some(1e-4), Some(0.007)] {
        for Sample { time, y, .. } in samples(&system, &settings(Some(0.05), step)) {
            for (y, omega) in y.iter().zip(omega) {
                let [first, second, third] = [0.0, rise, end].map(|start| ramp_response(omega, time - start));
                let exact = (first - second) / rise - (second - third) / (end - rise);
                assert!((y - exact).abs() < 1e-9, "step {step:?}, time {time}");
            }
        }
    }
}

#[test]
fn a_half_sine_gives_the_textbook_load_factor() {
    // The greatest factor is √3, for a pulse as long as the period.
    for step in [None, Some(PERIOD / 3.0), Some(PERIOD / 700.0)] {
        let found = peak(&samples(&system(&[OMEGA], 0.0, &half_sine(PERIOD)), &settings(None, step)));
        assert!((found / 3f64.sqrt() - 1.0).abs() < 4e-3, "step {step:?} gives {found}");
    }
}

#[test]
fn a_sudden_load_overshoots_by_the_damped_factor() {
    for damping in [0.0, 0.05, 0.4] {
        let found = peak(&samples(&system(&[OMEGA], damping, &[(0.013, 1.0)]), &settings(None, None)));
        let exact = 1.0 + (-PI * damping / (1.0 - damping * damping).sqrt()).exp();
        assert!(found <= exact + 1e-12 && found > exact * (1.0 - 2.5e-3), "{found} against {exact}");
    }
}

#[test]
fn outputs_fall_on_multiples_of_a_given_step_and_on_the_end() {
    let all = samples(&system(&[OMEGA], 0.02, &half_sine(0.0123)), &settings(Some(0.0305), Some(0.002)));
    let outputs: Vec<f64> = all.iter().filter(|sample| sample.output).map(|sample| sample.time).collect();
    assert_eq!(outputs, (0..16).map(|k| f64::from(k) * 0.002).chain([0.0305]).collect::<Vec<_>>());
    assert!(all.is_sorted_by(|a, b| a.time <= b.time));
}

#[test]
fn required_times_are_sampled() {
    let required = TimeSettings { required_times: vec![0.001_234, 0.0345], min_end: 0.5, ..settings(None, None) };
    let all = samples(&system(&[OMEGA], 0.3, &half_sine(0.01)), &required);
    assert!(required.required_times.iter().all(|&time| all.iter().any(|sample| sample.time == time)));
    assert!(all[all.len() - 1].time >= 0.5);
}

#[test]
fn an_open_run_waits_longer_for_lightly_damped_vibration() {
    let periods_after_the_load = |damping| {
        let all = samples(&system(&[OMEGA], damping, &half_sine(0.01)), &settings(None, None));
        (all[all.len() - 1].time - 0.01) / PERIOD
    };
    assert!((2.0..3.1).contains(&periods_after_the_load(0.3)));
    // The amplitude falls to 0.4 in ln(2.5) / (2π ζ) periods.
    assert!((periods_after_the_load(0.02) - 7.3).abs() < 0.3);
    assert!((40.0..41.1).contains(&periods_after_the_load(0.0)));
}

#[test]
fn a_long_quiet_wait_takes_few_samples() {
    let force = [(0.0, 0.0), (0.005, 1.0), (0.01, 0.0), (1000.0, 0.0), (1000.005, 2.0), (1000.01, 0.0)];
    let all = samples(&system(&[OMEGA], 0.1, &force), &settings(None, None));
    let (first, second) = all.split_at(all.partition_point(|sample| sample.time < 500.0));
    assert!(all.len() < 1000 && (peak(second) / peak(first) - 2.0).abs() < 0.01);
}

#[test]
fn leaving_the_water_keeps_deflection_and_velocity() {
    let (exit, dry_omega) = (0.004, 3.0 * OMEGA);
    let mut system = system(&[OMEGA], 0.0, &[(0.0, 1.0)]);
    let dry = Dry { oscillators: Oscillators { omega: vec![dry_omega], damping: vec![0.0] }, turn: None };
    system.emergence = Some(Emergence { intervals: vec![[-1.0, exit]], dry: vec![(0, Arc::new(dry))] });
    let (deflection, velocity) = (1.0 - (OMEGA * exit).cos(), OMEGA * (OMEGA * exit).sin());
    let all = samples(&system, &settings(Some(0.03), None));
    for Sample { time, y, .. } in &all[all.partition_point(|sample| sample.time < exit)..] {
        let (sin, cos) = (dry_omega * (time - exit)).sin_cos();
        assert!((y[0] - deflection * cos - velocity / dry_omega * sin).abs() < 1e-10);
    }
    let all = samples(&system, &TimeSettings { quasi_static: true, ..settings(Some(0.03), None) });
    assert!(peak(&all) == 1.0 && all[all.len() - 1].y[0] == 0.0);
}

#[test]
fn a_quasi_static_run_follows_the_force() {
    let quasi_static = TimeSettings { quasi_static: true, ..settings(None, None) };
    let found = peak(&samples(&system(&[OMEGA], 0.0, &half_sine(PERIOD)), &quasi_static));
    assert!(found <= 1.0 && found > 0.997, "{found}");
}

#[test]
fn it_ends_at_the_stop_flag_and_at_the_limit_on_steps() {
    let (system, control) = (system(&[OMEGA], 0.0, &half_sine(0.01)), Control::default());
    let limited = TimeSettings { max_steps: 50, ..settings(Some(10.0), None) };
    assert!(
        matches!(run(&system, &limited, &control), Err(Error::Input(message)) if message.contains("50 time steps"))
    );
    control.stop();
    assert!(matches!(run(&system, &settings(Some(10.0), None), &control), Err(Error::Stopped)));
}
