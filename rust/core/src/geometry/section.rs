//! The cross-section of a stiffener: a web that stands on the plating, and a flange on top of the web.

/// Net sizes. A flat bar has a flange of no width, and a bulb is given as its equivalent angle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Section {
    pub web_height: f64,
    pub web_thickness: f64,
    pub flange_width: f64,
    pub flange_thickness: f64,
    /// From the middle of the web to the middle of the flange: to port, or forward.
    pub flange_offset: f64,
}

/// A web or a flange.
pub struct Rectangle {
    pub area: f64,
    /// Of its centroid, above the plating's mid-surface.
    pub height: f64,
    /// The second moment of area about its own centroid.
    pub inertia: f64,
}

impl Section {
    /// The web and the flange, on plating of this thickness.
    pub fn rectangles(&self, plating: f64) -> [Rectangle; 2] {
        let part = |breadth: f64, depth: f64, foot: f64| Rectangle {
            area: breadth * depth,
            height: foot + depth / 2.0,
            inertia: breadth * depth.powi(3) / 12.0,
        };
        let foot = plating / 2.0;
        [
            part(self.web_thickness, self.web_height, foot),
            part(self.flange_width, self.flange_thickness, foot + self.web_height),
        ]
    }

    /// The distance from the plating's mid-surface to the flange's.
    pub fn depth(&self, plating: f64) -> f64 {
        plating / 2.0 + self.web_height + self.flange_thickness / 2.0
    }

    /// The distance from the plating's mid-surface to the farthest fibre.
    pub fn top(&self, plating: f64) -> f64 {
        plating / 2.0 + self.web_height + self.flange_thickness
    }

    pub fn has_flange(&self) -> bool {
        self.flange_width > 0.0
    }
}
