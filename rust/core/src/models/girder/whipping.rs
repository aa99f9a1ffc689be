//! The girder's response to slams.

use super::Girder;
use crate::basis::HierarchicalBasis;
use crate::control::{Control, Error, Result};
use crate::linalg::{add_scaled, largest, product};
use crate::load::{Forcing, Load, Span};
use crate::models::Oscillators;
use crate::transient::{Gain, System, TimeSettings, integrate};
use faer::Mat;
use std::f64::consts::TAU;

/// Each quantity has a row of nodes for each time. Up and hogging are positive, and shear is the moment's slope.
#[derive(Default)]
pub struct Whipping {
    /// The time of each sample, and whether it is an output.
    pub times: Vec<(f64, bool)>,
    pub displacement: Vec<f64>,
    pub acceleration: Vec<f64>,
    pub shear: Vec<f64>,
    pub moment: Vec<f64>,
}

impl Girder {
    /// The modes, followed by the shear and the moment at each node of the load that the modes do not take up.
    fn system(&self, loads: &[Load], resultants: &Mat<f64>, control: &Control) -> Result<System> {
        let (modes, nodes) = (self.omega.len(), self.nodes().len());
        let extended = |values: Vec<f64>, rest: f64| [values, vec![rest; 2 * nodes]].concat();
        let oscillators = Oscillators {
            omega: extended(self.omega.clone(), f64::INFINITY),
            damping: extended(vec![self.damping; modes], 0.0),
        };
        let weights = extended((0..modes).map(|mode| largest(&resultants.col_as_slice(mode)[nodes..])).collect(), 0.0);
        let mut system = System { oscillators, weights, period: TAU / self.omega[2], ..Default::default() };
        let rest = &self.statics - product(self.inertia.as_ref(), self.forces.transpose());
        let gains = faer::concat![[self.forces.transpose()], [rest.as_ref()]];
        for load in loads.iter().filter(|load| !load.is_steady()) {
            let Span { from, to, .. } = load.spans[1];
            let breadth = HierarchicalBasis::constant(to - from);
            let Some(covers) = load.covers([&self.cells, &breadth], [self.origin, from]) else { continue };
            let forcing = Forcing { fixed: load.fixed(&covers), track: load.track(&covers, control)? };
            let gain = match &forcing.fixed[0] {
                Some(fixed) => product(gains.as_ref(), faer::MatRef::from_column_major_slice(fixed, fixed.len(), 1)),
                None => gains.clone(),
            };
            let across = forcing.fixed[1].as_ref().map_or(1.0, |fixed| fixed[0]);
            system.drive(&forcing.track, 0, Gain::Dense(faer::Scale(across) * gain));
        }
        Ok(system)
    }

    /// Loads are in ship coordinates. `max_rows` bounds nodes times samples.
    pub fn respond(
        &self,
        loads: &[Load],
        time_settings: &TimeSettings,
        max_rows: usize,
        control: &Control,
    ) -> Result<Whipping> {
        let (nodes, resultants) = (self.nodes().len(), &self.inertia + &self.buoyancy);
        let mut all = Whipping::default();
        integrate(&self.system(loads, &resultants, control)?, time_settings, control, &mut |state, output| {
            if all.moment.len() + nodes > max_rows {
                let remedy = "shorten the load or analysis.duration";
                return Err(Error::Input(format!("its history needs over {max_rows} rows; {remedy}")));
            }
            let mut forces = state.y[self.omega.len()..][..2 * nodes].to_vec();
            let (mut displacement, mut acceleration) = (vec![0.0; nodes], vec![0.0; nodes]);
            for (mode, omega) in self.omega.iter().enumerate() {
                let modal_acceleration =
                    omega * omega * (state.force[mode] - state.y[mode] - 2.0 * self.damping * state.v[mode]);
                add_scaled(&mut forces, state.y[mode], resultants.col_as_slice(mode));
                add_scaled(&mut displacement, state.y[mode], self.displacements.col_as_slice(mode));
                add_scaled(&mut acceleration, modal_acceleration, self.displacements.col_as_slice(mode));
            }
            all.times.push((state.time, output));
            all.displacement.extend(displacement);
            all.acceleration.extend(acceleration);
            all.shear.extend(&forces[..nodes]);
            all.moment.extend(&forces[nodes..]);
            Ok(())
        })?;
        Ok(all)
    }
}
