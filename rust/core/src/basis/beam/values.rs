//! All beam functions at one point, in vectors. The scalar sine and exponential of libm would take ten times as long.

use pulp::Simd;
use std::f64::consts::TAU;

/// Every vector width divides this.
const LANES: usize = 8;
/// Beyond this argument, exp(-z) is lost beside the sine.
const MAX_DECAY: f64 = 45.0;
/// Adding and then subtracting this rounds a number to a whole one.
const ROUNDER: f64 = 6_755_399_441_055_744.0;
/// 2π as a part whose multiples are exact, and the rest.
const TURN: [f64; 2] = [6.28125, 1.935_307_179_586_477e-3];

/// The roots and the four weights of the functions, each padded to whole vectors.
pub struct Columns {
    count: usize,
    columns: [Vec<f64>; 5],
}

impl Columns {
    pub fn new(roots: &[f64], weights: &[[f64; 4]]) -> Self {
        let weight = |k: usize| weights.iter().map(|four| four[k]).collect();
        let mut columns = [roots.to_vec(), weight(0), weight(1), weight(2), weight(3)];
        columns.iter_mut().for_each(|column| column.resize(roots.len().next_multiple_of(LANES), 0.0));
        Self { count: roots.len(), columns }
    }

    /// A derivative of each function with respect to x.
    pub fn at(&self, x: f64, length: f64, derivative: usize) -> Vec<f64> {
        pulp::Arch::new().dispatch(Point { functions: self, s: x / length, length, derivative })
    }
}

/// `1 + x / divisor(1) * (1 + x / divisor(2) * (...))`, which is the form of the Taylor series below.
#[inline(always)]
fn series<S: Simd>(simd: S, x: S::f64s, terms: u32, divisor: impl Fn(f64) -> f64) -> S::f64s {
    let one = simd.splat_f64s(1.0);
    let mut sum = one;
    for n in (1..=terms).rev() {
        sum = simd.mul_add_e_f64s(simd.mul_f64s(x, simd.splat_f64s(divisor(f64::from(n)).recip())), sum, one);
    }
    sum
}

/// The series of a quarter of the angle, which is then doubled twice.
#[inline(always)]
fn sin_cos<S: Simd>(simd: S, angle: S::f64s) -> (S::f64s, S::f64s) {
    let rounder = simd.splat_f64s(ROUNDER);
    let turns = simd.sub_f64s(simd.mul_add_e_f64s(angle, simd.splat_f64s(TAU.recip()), rounder), rounder);
    let rest = simd.mul_add_e_f64s(turns, simd.splat_f64s(-TURN[0]), angle);
    let x = simd.mul_f64s(simd.mul_add_e_f64s(turns, simd.splat_f64s(-TURN[1]), rest), simd.splat_f64s(0.25));
    let square = simd.mul_f64s(x, x);
    let mut sin = simd.mul_f64s(x, series(simd, square, 8, |n| -2.0 * n * (2.0 * n + 1.0)));
    let mut cos = series(simd, square, 8, |n| -2.0 * n * (2.0 * n - 1.0));
    for _ in 0..2 {
        let twice = simd.add_f64s(sin, sin);
        (sin, cos) = (simd.mul_f64s(twice, cos), simd.sub_f64s(simd.splat_f64s(1.0), simd.mul_f64s(twice, sin)));
    }
    (sin, cos)
}

/// exp(-z), from the series of exp(-z / 256) - 1, which loses no digits as it is doubled eight times.
#[inline(always)]
fn decay<S: Simd>(simd: S, z: S::f64s) -> S::f64s {
    let x = simd.mul_f64s(simd.min_f64s(z, simd.splat_f64s(MAX_DECAY)), simd.splat_f64s(-1.0 / 256.0));
    let mut less_one = simd.mul_f64s(x, series(simd, x, 7, |n| n + 1.0));
    for _ in 0..8 {
        less_one = simd.mul_add_e_f64s(less_one, less_one, simd.add_f64s(less_one, less_one));
    }
    simd.add_f64s(less_one, simd.splat_f64s(1.0))
}

struct Point<'a> {
    functions: &'a Columns,
    s: f64,
    length: f64,
    derivative: usize,
}

impl pulp::WithSimd for Point<'_> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Vec<f64> {
        let Self { functions, s, length, derivative } = self;
        let [roots, a, b, c, d] = functions.columns.each_ref().map(|column| S::as_simd_f64s(column).0);
        let mut values = vec![0.0; functions.columns[0].len()];
        for (k, value) in S::as_mut_simd_f64s(&mut values).0.iter_mut().enumerate() {
            let from_aft = simd.mul_f64s(roots[k], simd.splat_f64s(s));
            let (mut sin, mut cos) = sin_cos(simd, from_aft);
            let (mut aft, fore) =
                (decay(simd, from_aft), decay(simd, simd.mul_f64s(roots[k], simd.splat_f64s(1.0 - s))));
            let (wavenumber, mut scale) =
                (simd.mul_f64s(roots[k], simd.splat_f64s(length.recip())), simd.splat_f64s(1.0));
            for _ in 0..derivative {
                (sin, cos, aft, scale) =
                    (cos, simd.neg_f64s(sin), simd.neg_f64s(aft), simd.mul_f64s(scale, wavenumber));
            }
            let waves = simd.mul_add_e_f64s(a[k], sin, simd.mul_f64s(b[k], cos));
            *value = simd.mul_f64s(scale, simd.mul_add_e_f64s(c[k], aft, simd.mul_add_e_f64s(d[k], fore, waves)));
        }
        values.truncate(functions.count);
        values
    }
}

#[cfg(test)]
mod tests {
    use super::super::value;
    use super::*;

    #[test]
    fn it_agrees_with_libm_to_round_off() {
        let roots: Vec<f64> = (0..203).map(|n| 3.1 + 3.07 * f64::from(n)).collect();
        let weights = [0.7, -1.1, 0.9, -0.4];
        let columns = Columns::new(&roots, &vec![weights; roots.len()]);
        for (x, derivative) in (0..=64).map(|k| f64::from(k) / 32.0).flat_map(|x| (0..4).map(move |order| (x, order))) {
            for (found, &beta) in columns.at(x, 2.0, derivative).iter().zip(&roots) {
                let error = found / (beta / 2.0).powi(derivative as i32) - value(weights, beta, x / 2.0, derivative);
                assert!(error.abs() < 1e-14, "{beta} {x} {derivative}: {error}");
            }
        }
    }
}
