//! The displacement fields of a panel, and linear combinations of their derivatives.

use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Skin {
    /// The wetted plating.
    Outer,
    Inner,
}

/// A way in which a stiffener's section moves or deforms. Its amplitude varies along the stiffener.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum MemberShape {
    /// The section turns in the plane of its web.
    Rotation,
    /// The web moves along its axis, by a polynomial of this degree over its depth.
    Warping(usize),
    /// The web stretches over its depth, by a polynomial of this degree.
    Extension(usize),
    /// The top of the web moves sideways.
    Sway,
    /// The top of the web turns about the stiffener's axis.
    Twist,
    /// The web bends sideways between its two edges, by a polynomial of this degree.
    Bulge(usize),
    /// A one-sided flange shears in its own plane.
    FlangeShear,
    /// The flange's edges lag behind its middle.
    ShearLag,
}

/// A displacement of the form `Σ c[i][j] x[i] y[j]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Displacement {
    /// Normal to a skin, inward.
    Deflection(Skin),
    /// Of a skin's mid-surface, along an axis.
    InPlane(Skin, usize),
    /// Of the stiffeners that stand on a skin and run along an axis.
    Member(Skin, usize, MemberShape),
}

impl Displacement {
    pub const DEFLECTION: Self = Self::Deflection(Skin::Outer);

    /// Whether it is odd about the middle of an axis when the deflection is even.
    pub fn is_flipped(self, axis: usize) -> bool {
        use MemberShape::*;
        match self {
            Self::Deflection(_) | Self::Member(_, _, Extension(_)) => false,
            Self::InPlane(_, along) | Self::Member(_, along, Rotation | Warping(_) | ShearLag) => axis == along,
            Self::Member(_, along, Sway | Twist | Bulge(_)) => axis != along,
            Self::Member(_, _, FlangeShear) => true,
        }
    }
}

/// Puts a pair that is given along and across `axis` in the order x, y.
pub fn oriented<T>(axis: usize, along: T, across: T) -> [T; 2] {
    if axis == 0 { [along, across] } else { [across, along] }
}

/// A field, and its orders of derivative along x and y.
pub type Derivative = (Displacement, [usize; 2]);

/// A linear combination of derivatives, such as a strain. No derivative appears twice.
#[derive(Clone, Debug, Default)]
pub struct Sum(pub Vec<(Derivative, f64)>);

impl Sum {
    pub fn of(field: Displacement) -> Self {
        Self(vec![((field, [0, 0]), 1.0)])
    }

    /// Its derivative along an axis.
    pub fn d(&self, axis: usize) -> Self {
        let mut derived = self.clone();
        derived.0.iter_mut().for_each(|((_, orders), _)| orders[axis] += 1);
        derived
    }
}

impl Add for Sum {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        for (derivative, factor) in other.0 {
            match self.0.iter_mut().find(|term| term.0 == derivative) {
                // What is left of terms that cancel is round-off.
                Some(term) if (term.1 + factor).abs() < 1e-13 * factor.abs() => term.1 = 0.0,
                Some(term) => term.1 += factor,
                None => self.0.push((derivative, factor)),
            }
        }
        self.0.retain(|term| term.1 != 0.0);
        self
    }
}

impl Sub for Sum {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.add(other.mul(-1.0))
    }
}

impl Mul<f64> for Sum {
    type Output = Self;

    fn mul(mut self, factor: f64) -> Self {
        self.0.iter_mut().for_each(|term| term.1 *= factor);
        self.0.retain(|term| term.1 != 0.0);
        self
    }
}

impl Mul<f64> for &Sum {
    type Output = Sum;

    fn mul(self, factor: f64) -> Sum {
        self.clone() * factor
    }
}

impl std::iter::Sum for Sum {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), Add::add)
    }
}
