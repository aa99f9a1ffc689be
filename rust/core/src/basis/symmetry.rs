//! The even or odd half of a symmetric basis.

use super::Basis;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Parity {
    Even,
    Odd,
    /// No symmetry is used.
    Whole,
}

impl Parity {
    pub fn opposite(self) -> Self {
        match self {
            Self::Even => Self::Odd,
            Self::Odd => Self::Even,
            Self::Whole => Self::Whole,
        }
    }

    /// The symmetry classes of a product of two bases.
    pub fn classes(symmetric: [bool; 2]) -> Vec<[Self; 2]> {
        let [x, y] = symmetric.map(|yes| if yes { vec![Self::Even, Self::Odd] } else { vec![Self::Whole] });
        x.iter().flat_map(|&x| y.iter().map(move |&y| [x, y])).collect()
    }
}

/// Sums of a function and its mirror image.
#[derive(Clone)]
pub struct SymmetryMap {
    pub size: usize,
    /// For each function of the basis, the sum that holds it and its sign there.
    pub homes: Vec<Option<(usize, f64)>>,
}

impl SymmetryMap {
    pub fn new(basis: &dyn Basis, parity: Parity) -> Self {
        let mut fold = Self { size: 0, homes: vec![None; basis.size()] };
        let wanted = if parity == Parity::Odd { -1.0 } else { 1.0 };
        for index in 0..basis.size() {
            let mirrored = basis.mirror(index).filter(|_| parity != Parity::Whole);
            let (twin, sign) = mirrored.unwrap_or((index, 1.0));
            if twin > index || (twin == index && sign == wanted) {
                fold.homes[twin] = Some((fold.size, sign * wanted));
                fold.homes[index] = Some((fold.size, 1.0));
                fold.size += 1;
            }
        }
        fold
    }

    /// Each function of the basis that takes part, its sum and its sign.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> + '_ {
        self.homes.iter().enumerate().filter_map(|(index, home)| home.map(|(sum, sign)| (index, sum, sign)))
    }

    /// From a value for each function, such as its integral, to one for each sum.
    pub fn gather(&self, values: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.size];
        self.entries().for_each(|(index, sum, sign)| sums[sum] += sign * values[index]);
        sums
    }
}
