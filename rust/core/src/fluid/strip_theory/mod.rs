//! Heave and pitch in regular waves, by the strip theory of Salvesen, Tuck and Faltinsen (1970).
//!
//! Heave is positive up and pitch with the bow down. A motion is the real part of its amplitude times exp(iωₑt), when
//! the wave at the centre of buoyancy is cos(ωₑt). The ship weighs what it displaces, so the density cancels.

mod lengthwise;
mod lewis;
mod radiation;
mod section;
#[cfg(test)]
mod tests;

pub use lewis::LewisForm;

use crate::control::{Control, Error, Result};
use crate::fluid::seaway::{GRAVITY, Motions, encounter_frequency};
use faer::c64;
use radiation::{Coefficients, Radiation};
use section::{POINTS, Section};

/// A section narrower than this share of the greatest breadth has no effect on the water.
const MIN_BREADTH: f64 = 1e-4;
/// A section is given at least this draught, as a share of its breadth, since a flat plate has no Lewis form.
const MIN_DRAUGHT: f64 = 1e-3;

/// The immersed hull, by stations in ascending `x`. All that a section gives is linear between stations.
pub struct Hull {
    pub x: Vec<f64>,
    pub breadth: Vec<f64>,
    pub draught: Vec<f64>,
    pub area: Vec<f64>,
    /// The radius of gyration in pitch.
    pub gyradius: f64,
}

/// The integrals of a quantity times 1, x and x².
type Moments = [c64; 3];

fn integrate(weights: &[Moments], value: impl Fn(usize) -> c64) -> Moments {
    weights.iter().enumerate().fold([c64::ZERO; 3], |sum, (station, weights)| {
        let value = value(station);
        std::array::from_fn(|n| sum[n] + weights[n] * value)
    })
}

/// The parts of the equations of motion that do not depend on the wave. `x` runs from the centre of buoyancy.
struct Ship {
    x: Vec<f64>,
    sections: Vec<Option<Section>>,
    weights: Vec<Moments>,
    waterplane: Moments,
    volume: f64,
    gyradius: f64,
}

/// The parts that depend on the wave but not on the speed.
struct Wave {
    omega: f64,
    weights: Vec<Moments>,
    /// The wave's elevation at the aftmost station.
    at_stern: c64,
    froude_krylov: Moments,
    diffraction: Vec<[f64; POINTS]>,
}

impl Ship {
    /// Also returns the x of the centre of buoyancy.
    fn new(hull: &Hull) -> Result<(Self, f64)> {
        let [volume, moment, _] = integrate(&lengthwise::weights(&hull.x, 0.0), |i| hull.area[i].into());
        let widest = hull.breadth.iter().copied().fold(0.0, f64::max);
        if volume.re <= 0.0 || widest <= 0.0 {
            return Err(Error::Input("the hull has no volume or no waterplane; give its breadths and areas".into()));
        }
        let centre = moment.re / volume.re;
        let x: Vec<f64> = hull.x.iter().map(|x| x - centre).collect();
        let section = |i: usize| {
            let (breadth, draught) = (hull.breadth[i], hull.draught[i].max(MIN_DRAUGHT * hull.breadth[i]));
            (breadth > MIN_BREADTH * widest).then(|| Section::new(LewisForm::new(breadth, draught, hull.area[i])))
        };
        let (sections, weights) = ((0..x.len()).map(section).collect(), lengthwise::weights(&x, 0.0));
        let waterplane = integrate(&weights, |i| hull.breadth[i].into());
        Ok((Self { x, sections, weights, waterplane, volume: volume.re, gyradius: hull.gyradius }, centre))
    }

    fn wave(&self, omega: f64, heading: f64, decays: &[[f64; POINTS]]) -> Wave {
        let (wave_number, (across, along)) = (omega * omega / GRAVITY, heading.sin_cos());
        let integrals = |(section, decay): (&Option<Section>, _)| {
            section.as_ref().map_or((0.0, [0.0; POINTS]), |section| section.wave_integrals(decay, wave_number, across))
        };
        let (lifts, diffraction): (Vec<f64>, _) = self.sections.iter().zip(decays).map(integrals).unzip();
        let weights = lengthwise::weights(&self.x, wave_number * along);
        let froude_krylov = integrate(&weights, |i| (GRAVITY * lifts[i]).into());
        Wave { omega, weights, at_stern: c64::cis(-wave_number * along * self.x[0]), froude_krylov, diffraction }
    }

    /// Heave and pitch. A strip's force is the rate of change of the water's momentum, seen from the earth.
    fn respond(&self, wave: &Wave, speed: f64, encounter: f64, water: &Coefficients) -> [c64; 2] {
        let (rate, stern) = (c64::new(0.0, encounter), self.x[0]);
        // The force and the moment from the momentum's integral, its first moment, and its value at the transom.
        let reaction = |sum: c64, moment: c64, transom: c64| {
            [rate * sum + speed * transom, -rate * moment - speed * sum - speed * stern * transom]
        };
        let (mass, transom) = (integrate(&self.weights, |i| water.mass(i)), water.mass(0));
        let of_heave = reaction(rate * mass[0], rate * mass[1], rate * transom);
        let of_pitch = reaction(
            speed * mass[0] - rate * mass[1],
            speed * mass[1] - rate * mass[2],
            (speed - rate * stern) * transom,
        );
        let momentum = |i: usize| c64::new(0.0, wave.omega) * water.integral(i, &wave.diffraction[i]);
        let [sum, moment, _] = integrate(&wave.weights, momentum);
        let of_wave = reaction(sum, moment, wave.at_stern * momentum(0));
        let (force, torque) = (wave.froude_krylov[0] + of_wave[0], of_wave[1] - wave.froude_krylov[1]);
        let (inertia, restoring) = (encounter * encounter * self.volume, self.waterplane.map(|area| GRAVITY * area));
        let (a, b) = (restoring[0] - inertia + of_heave[0], of_pitch[0] - restoring[1]);
        let (c, d) = (of_heave[1] - restoring[1], restoring[2] - inertia * self.gyradius.powi(2) + of_pitch[1]);
        let determinant = a * d - b * c;
        [(force * d - b * torque) / determinant, (a * torque - c * force) / determinant]
    }
}

/// The motions about the centre of buoyancy, at each speed, heading and circular frequency of the wave.
pub fn motions(hull: &Hull, speeds: &[f64], headings: &[f64], omega: &[f64], control: &Control) -> Result<Motions> {
    let (ship, reference_x) = Ship::new(hull)?;
    let greatest = |values: &[f64]| values.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
    let highest = encounter_frequency(greatest(omega), greatest(speeds), -1.0);
    // A section's added mass grows without bound as the frequency falls, but a ship's does not. Two-dimensional flow
    // ceases to apply where the radiated wave number is below the reciprocal of the length.
    let lowest = (GRAVITY / (ship.x[ship.x.len() - 1] - ship.x[0])).sqrt();
    let radiation = Radiation::new(&ship.sections, lowest, highest, control)?;
    let solve = |omega: &mut f64| {
        let decay = |section: &Section| section.decay(*omega * *omega / GRAVITY);
        let decays: Vec<_> =
            ship.sections.iter().map(|section| section.as_ref().map_or([0.0; POINTS], decay)).collect();
        let mut found = Vec::with_capacity(headings.len() * speeds.len());
        for &heading in headings {
            control.poll()?;
            let wave = ship.wave(*omega, heading, &decays);
            found.extend(speeds.iter().map(|&speed| {
                let encounter = encounter_frequency(*omega, speed, heading.cos());
                ship.respond(&wave, speed, encounter, &radiation.at(encounter))
            }));
        }
        Ok(found)
    };
    let workers = control.workers(omega.len() * headings.len() / 256);
    let solved: Vec<_> = workers.map(&mut omega.to_vec(), solve).into_iter().collect::<Result<_>>()?;
    let courses = (0..speeds.len()).flat_map(|i| (0..headings.len()).map(move |j| j * speeds.len() + i));
    let (heave, pitch): (Vec<c64>, Vec<c64>) =
        courses.flat_map(|course| solved.iter().map(move |found| (found[course][0], found[course][1]))).unzip();
    if !heave.iter().chain(&pitch).all(|value| value.is_finite()) {
        return Err(Error::Input("the motions are not finite; check the stations' sizes and units".into()));
    }
    let (speeds, headings, omega) = (speeds.to_vec(), headings.to_vec(), omega.to_vec());
    Ok(Motions { speeds, headings, omega, heave, pitch, reference_x })
}
