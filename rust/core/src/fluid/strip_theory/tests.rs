use super::*;
use crate::quadrature::even;
use std::f64::consts::PI;

/// A hull 100 m long. With `transom`, its stern is cut off at half the greatest breadth.
fn hull(stations: usize, transom: bool) -> Hull {
    let x = even(if transom { 14.6 } else { 0.0 }, 100.0, stations - 1);
    let breadth: Vec<f64> = x.iter().map(|x| 14.0 * (1.0 - (x / 50.0 - 1.0).powi(2))).collect();
    let area = breadth.iter().map(|breadth| 0.85 * 5.0 * breadth).collect();
    Hull { draught: vec![5.0; stations], x, breadth, area, gyradius: 24.0 }
}

fn solve(hull: &Hull, speed: f64, heading: f64, omega: f64) -> [c64; 2] {
    let found = motions(hull, &[speed], &[heading], &[omega], &Control::new(1)).unwrap();
    [found.heave[0], found.pitch[0]]
}

#[test]
fn in_long_waves_the_ship_follows_the_surface() {
    let omega: f64 = 0.02;
    for (speed, heading) in [(0.0, PI), (8.0, PI), (8.0, 0.0), (5.0, 1.0), (5.0, 4.0)] {
        let ([heave, pitch], slope) = (solve(&hull(21, false), speed, heading, omega), omega * omega / GRAVITY);
        assert!((heave - 1.0).norm() < 1e-3, "{heave}");
        assert!((pitch / slope - c64::new(0.0, heading.cos())).norm() < 0.01, "{}", pitch / slope);
    }
}

#[test]
fn at_rest_a_hull_with_like_ends_moves_alike_in_head_and_following_seas() {
    let ([heave, pitch], astern) = (solve(&hull(21, false), 0.0, PI, 0.7), solve(&hull(21, false), 0.0, 0.0, 0.7));
    assert!((heave - astern[0]).norm() < 1e-10 && (pitch + astern[1]).norm() < 1e-10);
    assert!(solve(&hull(21, false), 0.0, PI / 2.0, 0.7)[1].norm() < 1e-10);
}

#[test]
fn the_motions_are_continuous_through_zero_encounter_frequency() {
    let (hull, omega) = (hull(21, true), GRAVITY / 10.0);
    let [below, at, above] = [1.0 - 1e-8, 1.0, 1.0 + 1e-8].map(|factor| solve(&hull, 10.0, 0.0, factor * omega));
    for mode in 0..2 {
        assert!((below[mode] - at[mode]).norm() + (above[mode] - at[mode]).norm() < 1e-4 * at[mode].norm());
    }
}

#[test]
fn the_motions_converge_as_the_square_of_the_spacing_of_the_stations() {
    let [coarse, middle, fine] = [21, 41, 81].map(|stations| solve(&hull(stations, true), 6.0, 2.6, 0.8)[1]);
    let order = ((coarse - middle).norm() / (middle - fine).norm()).log2();
    assert!((1.7..2.3).contains(&order), "{order}");
}

#[test]
fn a_hull_without_volume_is_refused_and_a_stopped_control_stops() {
    let (empty, control) = (Hull { area: vec![0.0; 5], ..hull(5, false) }, Control::new(1));
    assert!(matches!(motions(&empty, &[0.0], &[0.0], &[1.0], &control), Err(Error::Input(_))));
    control.stop();
    assert!(matches!(motions(&hull(5, false), &[0.0], &[0.0], &[1.0], &control), Err(Error::Stopped)));
}
