//! The JONSWAP spectrum, which is the Pierson-Moskowitz spectrum where its peak enhancement γ is 1.

use crate::quadrature::composite;
use std::f64::consts::TAU;

/// Which period describes a sea. With mₙ the spectrum's moments:
#[derive(Clone, Copy)]
pub enum PeriodKind {
    /// 2π √(m₀/m₂)
    ZeroCrossing,
    /// 2π m₀/m₁
    Mean,
    /// 2π m₋₁/m₀
    Energy,
    Peak,
}

/// A spectrum whose significant height is 1 m.
pub struct WaveSpectrum {
    pub peak: f64,
    gamma: f64,
    /// The integral of `shape`.
    area: f64,
}

/// The spectrum's form, at a frequency relative to that of its peak.
fn shape(ratio: f64, gamma: f64) -> f64 {
    let width = if ratio < 1.0 { 0.07 } else { 0.09 };
    (-1.25 / ratio.powi(4)).exp() / ratio.powi(5) * gamma.powf((-((ratio - 1.0) / width).powi(2) / 2.0).exp())
}

/// The moment of `shape` below the relative frequency `end`. It is integrated over the period, which has a finite range.
fn moment(order: i32, gamma: f64, end: f64) -> f64 {
    let breaks = [0.0, 0.4, 0.7, 0.85, 1.0, 1.15, 1.4, 1.8, 2.6].map(|period: f64| period.max(1.0 / end));
    let cells = composite(10, &breaks).into_iter().filter(|&(_, weight)| weight > 0.0);
    cells.map(|(period, weight)| weight * shape(1.0 / period, gamma) / period.powi(order + 2)).sum()
}

impl WaveSpectrum {
    pub fn new(period: f64, kind: PeriodKind, gamma: f64) -> Self {
        let m = |order| moment(order, gamma, f64::INFINITY);
        let over_peak_period = match kind {
            PeriodKind::ZeroCrossing => (m(0) / m(2)).sqrt(),
            PeriodKind::Mean => m(0) / m(1),
            PeriodKind::Energy => m(-1) / m(0),
            PeriodKind::Peak => 1.0,
        };
        Self { peak: TAU / period * over_peak_period, gamma, area: m(0) }
    }

    /// The variance of the elevation per unit of circular frequency.
    pub fn density(&self, omega: f64) -> f64 {
        shape(omega / self.peak, self.gamma) / (16.0 * self.area * self.peak)
    }

    /// The share of the variance that lies below a circular frequency.
    pub fn share_below(&self, omega: f64) -> f64 {
        moment(0, self.gamma, omega / self.peak) / self.area
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::PI;

    #[test]
    fn the_pierson_moskowitz_spectrum_has_its_closed_form() {
        let (spectrum, b) = (WaveSpectrum::new(9.0, PeriodKind::ZeroCrossing, 1.0), (TAU / 9.0).powi(4) / PI);
        for omega in [0.35f64, 0.5, 0.9, 3.0] {
            let below = (-b / omega.powi(4)).exp();
            assert!((spectrum.density(omega) / (b / 4.0 / omega.powi(5) * below) - 1.0).abs() < 1e-7);
            assert!((spectrum.share_below(omega) - below).abs() < 1e-8);
        }
        assert_eq!(spectrum.share_below(0.0), 0.0);
    }

    #[test]
    fn the_periods_have_their_known_ratios() {
        let ratio = |kind, gamma| WaveSpectrum::new(TAU, kind, gamma).peak;
        // Γ(3/4) = 1.2254167 and Γ(5/4) = 0.9064025.
        assert!((ratio(PeriodKind::Mean, 1.0) - 1.0 / (1.25f64.powf(0.25) * 1.225_416_7)).abs() < 1e-6);
        assert!((ratio(PeriodKind::Energy, 1.0) - 0.906_402_5 / 1.25f64.powf(0.25)).abs() < 1e-6);
        // The fit that is used with IACS Recommendation 34, revision 2.
        for gamma in [1.5f64, 3.3] {
            assert!(
                (ratio(PeriodKind::Energy, gamma) - (0.7757 + 0.0965 * gamma.sqrt() - 0.0144 * gamma)).abs() < 1e-3
            );
        }
    }
}
