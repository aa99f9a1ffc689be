//! The numbering of the buckling model's unknowns, with the supports and the joints between its sheets.

use crate::stability::Layout;
use std::collections::HashMap;

/// A function along one axis.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Function {
    /// It has a unit value (order 0) or a unit slope (order 1) at an edge between cells.
    Node { node: u32, order: u8 },
    /// It is zero outside one cell.
    Own { cell: u32, index: u8 },
}

/// A displacement of a skin.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum SkinField {
    Deflection,
    InPlane(usize),
}

/// A displacement of a stiffener, which varies along it alone.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum LineField {
    /// The axial displacement of the web's top.
    Axial,
    /// The sideways displacement of the web's top.
    Sway,
    /// The slope of the web at its top.
    Twist,
    WebBubble(usize),
    FlangeBubble(usize),
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Skin(SkinField, bool, [Function; 2]),
    Line(LineField, usize, Function),
}

/// A function of a cell, by the cell and by its place among that cell's polynomials.
pub type Local = (usize, usize);

pub struct Unknowns<'a> {
    layout: &'a Layout,
    /// The edges between cells, along each axis, at which a web joins the skins.
    joints: [Vec<usize>; 2],
    numbers: HashMap<Key, usize>,
}

impl<'a> Unknowns<'a> {
    pub fn new(layout: &'a Layout) -> Self {
        let joining = |axis| layout.lines.iter().filter(move |line| line.axis != axis && line.stiffener.joins_skins);
        let joints = [0, 1].map(|axis| joining(axis).map(|line| line.node).collect());
        Self { layout, joints, numbers: HashMap::new() }
    }

    pub fn count(&self) -> usize {
        self.numbers.len()
    }

    fn number(&mut self, key: Key) -> usize {
        let next = self.numbers.len();
        *self.numbers.entry(key).or_insert(next)
    }

    /// Neighbouring cells share the value, and also the slope if the field is `smooth`.
    fn function(&self, axis: usize, (cell, index): Local, smooth: bool) -> Function {
        let degree = self.layout.cells[axis][cell].degree;
        let (node, order) = if index + 1 < degree { (cell, index) } else { (cell + 1, index + 1 - degree) };
        if order <= usize::from(smooth) {
            Function::Node { node: node as u32, order: order as u8 }
        } else {
            Function::Own { cell: cell as u32, index: index as u8 }
        }
    }

    /// Whether a support holds a function. Any edge holds derivatives below `always`, and a clamped edge one more.
    fn is_held(&self, axis: usize, function: Function, always: u8) -> bool {
        let Function::Node { node, order } = function else { return false };
        let end = [0, self.layout.cells[axis].len()].iter().position(|&edge| edge == node as usize);
        end.is_some_and(|end| order < always + u8::from(self.layout.geometry.compliance(axis)[end] == 0.0))
    }

    /// Whether a skin's in-plane displacements use this polynomial.
    ///
    /// Flat skins stretch only as the stiffeners bend, which takes a low degree. Curved ones stretch in every buckle.
    fn stretches_with(&self, axis: usize, (cell, index): Local) -> bool {
        let (layout, degree) = (self.layout, self.layout.cells[axis][cell].degree);
        let is_cubic = index < 2 || index + 1 >= degree;
        layout.geometry.radius.is_some() || !layout.lines.is_empty() && (is_cubic || index + 2 <= degree / 2)
    }

    /// The unknown of a product of two polynomials on a skin, or None if it is held or not used.
    pub fn skin(&mut self, field: SkinField, mut inner: bool, locals: [Local; 2]) -> Option<usize> {
        let smooth = field == SkinField::Deflection;
        let functions = [0, 1].map(|axis| self.function(axis, locals[axis], smooth));
        for (axis, function) in functions.into_iter().enumerate() {
            // The inner bottom slides at an edge that is free to rotate.
            let slides = inner && field == SkinField::InPlane(axis);
            if self.is_held(axis, function, u8::from(!slides)) || !smooth && !self.stretches_with(axis, locals[axis]) {
                return None;
            }
            if let Function::Node { node, order: 0 } = function {
                inner &= !(smooth && self.joints[axis].contains(&(node as usize)));
            }
        }
        Some(self.number(Key::Skin(field, inner, functions)))
    }

    /// The unknown of a polynomial along a stiffener, or None if it is held.
    pub fn line(&mut self, field: LineField, line: usize, local: Local) -> Option<usize> {
        let (axis, smooth) = (self.layout.lines[line].axis, field != LineField::Axial);
        let function = self.function(axis, local, smooth);
        (!self.is_held(axis, function, u8::from(smooth))).then(|| self.number(Key::Line(field, line, function)))
    }
}
