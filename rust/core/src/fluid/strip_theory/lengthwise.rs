//! Integrals along the hull of a quantity that is linear between stations, times a wave and a power of x.
//!
//! The wave is integrated exactly (Filon's method), so that a short wave is not aliased by the stations.

use faer::c64;

/// The integrals of sⁿ exp(-iθs) from 0 to 1, for n from 0 to 3.
fn moments(theta: f64) -> [c64; 4] {
    let (rate, mut found) = (c64::new(0.0, -theta), [c64::ZERO; 4]);
    let end = c64::cis(-theta);
    if theta.abs() < 0.3 {
        // The recurrence is stable downward for a small θ, and soon forgets its starting value.
        let mut moment = end / 11.0;
        for n in (0..10).rev() {
            moment = (end - rate * moment) / (n + 1) as f64;
            found[n.min(3)] = moment;
        }
    } else {
        let inverse = c64::new(0.0, 1.0 / theta);
        found[0] = (end - 1.0) * inverse;
        (1..4).for_each(|n| found[n] = (end - n as f64 * found[n - 1]) * inverse);
    }
    found
}

/// Each station's weights in the integrals of the quantity times xⁿ exp(-i `wave_number` x), for n from 0 to 2.
pub fn weights(x: &[f64], wave_number: f64) -> Vec<[c64; 3]> {
    let mut found = vec![[c64::ZERO; 3]; x.len()];
    for (aft, ends) in x.windows(2).enumerate() {
        let (start, width) = (ends[0], ends[1] - ends[0]);
        let (m, factor) = (moments(wave_number * width), width * c64::cis(-wave_number * start));
        for (station, s) in [(aft, [m[0] - m[1], m[1] - m[2], m[2] - m[3]]), (aft + 1, [m[1], m[2], m[3]])] {
            found[station][0] += factor * s[0];
            found[station][1] += factor * (start * s[0] + width * s[1]);
            found[station][2] += factor * (start * start * s[0] + 2.0 * start * width * s[1] + width * width * s[2]);
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::quadrature::composite;

    #[test]
    fn the_weights_are_exact_for_a_linear_quantity_in_any_wave() {
        let x = [-3.0, -1.0, 0.5, 0.7, 4.0];
        for wave_number in [0.0, 1e-6, 0.14, -0.2, 3.0, -9.0] {
            let found = weights(&x, wave_number);
            for n in 0..3 {
                let integrand = |x: f64| (2.0 + x) * x.powi(n) * c64::cis(-wave_number * x);
                let exact: c64 = composite(40, &x).iter().map(|&(x, weight)| weight * integrand(x)).sum();
                let sum: c64 = x.iter().zip(&found).map(|(x, weights)| (2.0 + x) * weights[n as usize]).sum();
                assert!((sum - exact).norm() < 1e-9, "{wave_number} {n}");
            }
        }
    }
}
