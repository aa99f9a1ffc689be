//! The hull girder's stress in one panel.

/// At each node the stress is `value (offset + gradient z)`, with z above the plating, and it runs
/// straight between nodes and between times.
#[derive(Clone)]
pub struct Primary {
    pub nodes: Vec<f64>,
    pub offsets: Vec<f64>,
    pub gradient: f64,
    pub times: Vec<f64>,
    /// A row for each time. The first and the last hold outside the times.
    pub values: Vec<f64>,
}

/// The ends of the interval of `points` that holds `at`, each with its weight.
#[inline(always)]
fn between(points: &[f64], at: f64) -> [(usize, f64); 2] {
    let next = points.partition_point(|&point| point <= at);
    let (low, high) = (next.saturating_sub(1), next.min(points.len() - 1));
    let share = if low == high { 0.0 } else { (at - points[low]) / (points[high] - points[low]) };
    [(low, 1.0 - share), (high, share)]
}

impl Primary {
    pub fn is_zero(&self) -> bool {
        self.values.iter().all(|&value| value == 0.0)
    }

    pub fn is_uniform(&self) -> bool {
        self.nodes.len() == 1
    }

    /// The value at each node.
    #[inline(always)]
    pub fn values_at(&self, time: f64, into: &mut [f64]) {
        let ([(a, wa), (b, wb)], count) = (between(&self.times, time), self.nodes.len());
        for (node, value) in into.iter_mut().enumerate() {
            *value = wa * self.values[a * count + node] + wb * self.values[b * count + node];
        }
    }

    /// The two nodes whose values give the stress at a point, each with its weight.
    pub fn weights(&self, x: f64, height: f64) -> [(usize, f64); 2] {
        between(&self.nodes, x).map(|(node, share)| (node, share * (self.offsets[node] + self.gradient * height)))
    }
}
