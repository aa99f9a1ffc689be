//! Hierarchical piecewise polynomials: functions tied to the breaks, and bubbles within each cell.

use super::{Basis, Row};

#[derive(Clone, Copy, PartialEq)]
pub enum Continuity {
    /// Legendre polynomials, free to jump.
    None = 0,
    Value = 1,
    Slope = 2,
}

pub struct HierarchicalBasis {
    breaks: Vec<f64>,
    degrees: Vec<usize>,
    /// Functions that two cells share at a break.
    shared: usize,
    /// How many of those are left out at each end: the value, then the slope.
    held: [usize; 2],
    /// Index of each cell's first function, were none left out.
    starts: Vec<usize>,
    symmetric: bool,
}

/// Legendre polynomials to `degree`, or a derivative of them.
fn legendre(s: f64, degree: usize, derivative: usize) -> Vec<f64> {
    let mut p = vec![1.0; degree + 2];
    p[1] = s;
    for n in 1..degree {
        p[n + 1] = ((2 * n + 1) as f64 * s * p[n] - n as f64 * p[n - 1]) / (n + 1) as f64;
    }
    for _ in 0..derivative {
        let (mut below, mut here) = (0.0, 0.0);
        for (n, value) in p.iter_mut().enumerate() {
            (below, here, *value) = (here, below + (2 * n + 1) as f64 * *value, here);
        }
    }
    p
}

impl HierarchicalBasis {
    pub fn new(breaks: Vec<f64>, degrees: Vec<usize>, continuity: Continuity, held: [usize; 2]) -> Self {
        let shared = continuity as usize;
        let mut starts = vec![0];
        for degree in &degrees {
            starts.push(starts[starts.len() - 1] + degree + 1 - shared);
        }
        let length = breaks[breaks.len() - 1];
        let symmetric = held[0] == held[1]
            && degrees.iter().eq(degrees.iter().rev())
            && breaks.iter().zip(breaks.iter().rev()).all(|(a, b)| (a + b - length).abs() < 1e-7 * length);
        Self { breaks, degrees, shared, held, starts, symmetric }
    }

    /// The constant 1.
    pub fn constant(length: f64) -> Self {
        Self::new(vec![0.0, length], vec![0], Continuity::None, [0, 0])
    }

    /// Where a function stands among those that are kept.
    fn kept(&self, index: usize) -> Option<usize> {
        let last = self.starts[self.degrees.len()];
        let left_out = index < self.held[0] || (last..last + self.held[1]).contains(&index);
        (!left_out).then(|| index - self.held[0] - if index >= last { self.held[1] } else { 0 })
    }

    /// A cell's functions at `s` in [-1, 1]: those of its first break, its bubbles, those of its last.
    fn local(&self, cell: usize, s: f64, derivative: usize) -> Vec<f64> {
        let (degree, half) = (self.degrees[cell], (self.breaks[cell + 1] - self.breaks[cell]) / 2.0);
        let p = legendre(s, degree, derivative);
        let once = |n: usize| (p[n + 1] - p[n - 1]) / (2 * n + 1) as f64;
        let mut values = Vec::with_capacity(degree + 1);
        match self.shared {
            0 => values.extend(&p[..=degree]),
            1 => {
                values.push((p[0] - p[1]) / 2.0);
                values.extend((1..degree).map(once));
                values.push((p[0] + p[1]) / 2.0);
            }
            _ => {
                let (step, wave, arch) = (0.6 * p[1] - 0.1 * p[3], (p[3] - p[1]) / 10.0, (p[0] - p[2]) / 6.0);
                values.extend([p[0] / 2.0 - step, half * (wave + arch)]);
                values.extend((2..degree - 1).map(|n| (once(n + 1) - once(n - 1)) / (2 * n + 1) as f64));
                values.extend([p[0] / 2.0 + step, half * (wave - arch)]);
            }
        }
        let scale = half.powi(-(derivative as i32));
        values.iter_mut().for_each(|value| *value *= scale);
        values
    }
}

impl Basis for HierarchicalBasis {
    fn size(&self) -> usize {
        self.starts[self.degrees.len()] + self.shared - self.held[0] - self.held[1]
    }

    fn breaks(&self) -> &[f64] {
        &self.breaks
    }

    fn degree(&self) -> usize {
        self.degrees.iter().copied().max().unwrap_or(0)
    }

    fn row_toward(&self, x: f64, derivative: usize, toward: f64) -> Row {
        let inside = x + 1e-9 * self.length() * (toward - x).signum();
        let cell = self.breaks.partition_point(|&b| b <= inside).clamp(1, self.degrees.len()) - 1;
        let (from, to) = (self.breaks[cell], self.breaks[cell + 1]);
        let mut values = self.local(cell, (2.0 * x - from - to) / (to - from), derivative);
        let first = (self.starts[cell]..).take(values.len()).find_map(|index| self.kept(index)).unwrap_or(0);
        let mut indices = self.starts[cell]..;
        values.retain(|_| indices.next().and_then(|index| self.kept(index)).is_some());
        Row { first, values }
    }

    fn mirror(&self, index: usize) -> Option<(usize, f64)> {
        if !self.symmetric {
            return None;
        }
        let (cells, index) = (self.degrees.len(), index + self.held[0]);
        let index = if index >= self.starts[cells] { index + self.held[1] } else { index };
        let cell = self.starts.partition_point(|&start| start <= index) - 1;
        let place = index - self.starts[cell];
        let (twin, order) =
            if place < self.shared { (cells - cell, place) } else { (cells - 1 - cell, place - self.shared) };
        Some((self.kept(self.starts[twin] + place)?, if order % 2 == 1 { -1.0 } else { 1.0 }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn dense(basis: &HierarchicalBasis, x: f64, derivative: usize, toward: f64) -> Vec<f64> {
        let mut all = vec![0.0; basis.size()];
        basis.row_toward(x, derivative, toward).entries().for_each(|(k, value)| all[k] = value);
        all
    }

    fn close(a: &[f64], b: &[f64], tolerance: f64) -> bool {
        a.iter().zip(b).all(|(a, b)| (a - b).abs() < tolerance)
    }

    #[test]
    fn functions_are_smooth_held_and_mirrored() {
        let cases = [(Continuity::Slope, 2), (Continuity::Slope, 1), (Continuity::Value, 1), (Continuity::Value, 0)];
        for (continuity, held) in cases {
            let basis = HierarchicalBasis::new(vec![0.0, 0.4, 1.6, 2.0], vec![5, 8, 5], continuity, [held; 2]);
            for derivative in 0..continuity as usize {
                assert!(close(&dense(&basis, 0.4, derivative, 0.0), &dense(&basis, 0.4, derivative, 2.0), 1e-12));
                let at_end = dense(&basis, 2.0, derivative, 0.0).iter().any(|v| v.abs() > 1e-12);
                assert_eq!(at_end, derivative >= held);
                let [low, high] = [0.7 - 1e-6, 0.7 + 1e-6].map(|x| dense(&basis, x, derivative, x));
                let slope: Vec<f64> = low.iter().zip(&high).map(|(a, b)| (b - a) / 2e-6).collect();
                assert!(close(&slope, &dense(&basis, 0.7, derivative + 1, 0.7), 1e-7));
            }
            for x in [0.1, 0.9] {
                let there = dense(&basis, 2.0 - x, 0, 1.0);
                let twins = (0..basis.size()).map(|k| basis.mirror(k).map(|(j, sign)| sign * there[j]).unwrap());
                assert!(close(&dense(&basis, x, 0, 1.0), &twins.collect::<Vec<_>>(), 1e-12));
            }
        }
    }
}
