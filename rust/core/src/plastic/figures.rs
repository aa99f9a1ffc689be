//! What both solvers record for figures: the dented shape, and the load against the deflection.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    Plating,
    InnerBottom,
    Web,
    Flange,
}

/// One plate on a rectangular grid. Point `(i, j)` is at `i * columns + j`.
#[derive(Clone, Debug)]
pub struct PlateShape {
    pub part: Part,
    pub columns: usize,
    /// x, y along the girth, and the height above the plating's mid-surface, before any load.
    pub places: Vec<[f64; 3]>,
    /// The displacements in those three directions.
    pub displacements: Vec<[f64; 3]>,
    /// The greatest equivalent plastic strain through the thickness.
    pub plastic_strains: Vec<f64>,
}

impl PlateShape {
    pub(super) fn mirrored(&self, direction: usize, size: f64) -> Self {
        let mut image = self.clone();
        image.places.iter_mut().for_each(|place| place[direction] = size - place[direction]);
        image.displacements.iter_mut().for_each(|displacement| displacement[direction] *= -1.0);
        image
    }
}

/// The load and the deflection at the end of one step.
#[derive(Clone, Copy, Debug, Default)]
pub struct CurvePoint {
    /// It is None for a step so slow that inertia plays no part.
    pub time: Option<f64>,
    /// The greatest pressure on the panel, without that of a coupled entry.
    pub pressure: f64,
    /// The sum of the pressures over the panel, with that of a coupled entry.
    pub force: f64,
    /// The deflection of the point that is deepest at this step.
    pub deflection: f64,
}

impl CurvePoint {
    pub(super) fn new(time: Option<f64>, pressures: &[f64], force: f64, deflection: f64) -> Self {
        let pressure = pressures.iter().fold(0.0f64, |most, &each| if each.abs() > most.abs() { each } else { most });
        Self { time, pressure, force, deflection }
    }
}
