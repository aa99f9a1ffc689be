//! Cubic B-splines.

/// The number of splines that are not zero in a cell.
pub const ORDER: usize = 4;
/// The number of Gauss points along each side of a cell.
pub const POINTS: usize = 3;

/// A cell's splines at one point: their values, and their first and second derivatives.
pub type Splines = [[f64; ORDER]; 3];

/// Evaluates the splines of the cell from `knot(3)` to `knot(4)` by the recursion of Cox and de Boor.
pub fn cubic_splines(knot: impl Fn(usize) -> f64, x: f64) -> Splines {
    [0, 1, 2].map(|derivative| {
        let mut values = [1.0, 0.0, 0.0, 0.0];
        for degree in 1..ORDER {
            let mut raised = [0.0; ORDER];
            for k in 0..degree {
                let (from, to) = (knot(k + 4 - degree), knot(k + 4));
                let slope = degree as f64;
                let (falling, rising) = if degree + derivative >= ORDER { (-slope, slope) } else { (to - x, x - from) };
                raised[k] += falling * values[k] / (to - from);
                raised[k + 1] += rising * values[k] / (to - from);
            }
            values = raised;
        }
        values
    })
}
