//! The elastic stiffness of a panel as an assembly of thin plates: skins, webs and flanges.

use super::sheet::{Displacement, Energy, Entry, Kind, Sheet, Triplets};
use super::table::{Table, polynomials};
use super::unknowns::LineField::{self, Axial, FlangeBubble, Sway, Twist, WebBubble};
use super::unknowns::SkinField::{self, Deflection, InPlane};
use super::unknowns::Unknowns;
use crate::control::{Control, Result};
use crate::quadrature::{composite, gauss};
use crate::stability::{Layout, Line, Part};
use faer::sparse::Triplet;
use std::sync::Arc;

/// A flange's outstand bends across its width if it is more than this many thicknesses wide.
const SLENDER_OUTSTAND: f64 = 6.0;

pub struct Assembly<'a> {
    pub layout: &'a Layout,
    pub unknowns: Unknowns<'a>,
    pub sheets: Vec<Sheet>,
    pub stiffness: Triplets,
    cell_tables: [Vec<Arc<Table>>; 2],
    /// For each stiffener, the functions across its web and across its flange.
    line_tables: Vec<(Arc<Table>, Option<Arc<Table>>)>,
}

/// The functions over a web's depth: the polynomials of its sideways displacement, then the two straight lines that
/// are 1 at its foot and at its top, and then the constant 1.
pub fn web_functions(line: &Line) -> impl Fn(f64, usize) -> Vec<f64> {
    let (depth, sideways) = (line.depth, polynomials(line.depth, line.web_degree));
    move |z, order| {
        let in_plane = [[1.0 - z / depth, z / depth, 1.0], [-1.0 / depth, 1.0 / depth, 0.0], [0.0; 3]][order];
        sideways(z, order).into_iter().chain(in_plane).collect()
    }
}

/// The functions of the distance r from the web: 1, r, and r² and r³ on each slender outstand.
fn flange_table(line: &Line) -> Table {
    let section = &line.section;
    let edges = [-1.0, 1.0].map(|side| section.flange_offset + side * section.flange_width / 2.0);
    let slender: Vec<f64> =
        edges.into_iter().filter(|edge| edge.abs() > SLENDER_OUTSTAND * section.flange_thickness).collect();
    let rule = if slender.is_empty() { gauss(2, edges[0], edges[1]) } else { composite(4, &[edges[0], 0.0, edges[1]]) };
    Table::new(rule, |r, order| {
        let mut values = vec![[1.0, 0.0, 0.0][order], [r, 1.0, 0.0][order]];
        for edge in &slender {
            let s = r / edge;
            let powers = [[s * s, s * s * s], [2.0 * s, 3.0 * s * s], [2.0, 6.0 * s]][order];
            values.extend(powers.map(|power| if s > 0.0 { power / edge.powi(order as i32) } else { 0.0 }));
        }
        values
    })
}

/// The stiffness of an edge against rotation, per unit rigidity. It is zero at a clamped edge, whose slope is held.
fn spring(layout: &Layout, axis: usize, end: usize) -> f64 {
    let compliance = layout.geometry.compliance(axis)[end];
    if compliance > 0.0 { (compliance.max(1e-9) * layout.geometry.size[axis]).recip() } else { 0.0 }
}

fn cell_tables(layout: &Layout, axis: usize) -> Vec<Arc<Table>> {
    let (cells, mut tables) = (&layout.cells[axis], Vec::<(_, Arc<Table>)>::new());
    for (index, cell) in cells.iter().enumerate() {
        let springs = [0, 1].map(|end| if index == end * (cells.len() - 1) { spring(layout, axis, end) } else { 0.0 });
        let key = (cell.length() as f32, cell.degree, springs);
        let known = tables.iter().find(|table| table.0 == key).map(|table| table.1.clone());
        tables.push((key, known.unwrap_or_else(|| Arc::new(Table::of_cell(cell, springs)))));
    }
    tables.into_iter().map(|table| table.1).collect()
}

/// Where a coefficient of a web's or a flange's displacement comes from.
#[derive(Clone, Copy)]
enum Source {
    /// A skin's displacement on the stiffener's line (order 0), or its slope across the line (order 1).
    Skin {
        field: SkinField,
        inner: bool,
        order: usize,
    },
    Own(LineField),
}

impl<'a> Assembly<'a> {
    pub fn new(layout: &'a Layout, control: &Control) -> Result<Self> {
        let line_table = |line: &Line| {
            let web = Table::new(gauss(line.web_degree + 1, 0.0, line.depth), web_functions(line));
            (Arc::new(web), line.has_flange().then(|| Arc::new(flange_table(line))))
        };
        let mut assembly = Self {
            layout,
            unknowns: Unknowns::new(layout),
            sheets: vec![],
            stiffness: vec![],
            cell_tables: [0, 1].map(|axis| cell_tables(layout, axis)),
            line_tables: layout.lines.iter().map(line_table).collect(),
        };
        for (index, patch) in layout.patches.iter().enumerate() {
            control.poll()?;
            match patch.part {
                Part::Skin { inner, cell } => assembly.add_skin(index, inner, cell),
                Part::Stiffener { line, cell } => {
                    assembly.add_web(index, line, cell);
                    assembly.add_flange(index, line, cell);
                }
            }
        }
        (0..layout.lines.len()).for_each(|line| assembly.add_end_springs(line));
        assembly.add_crossings();
        Ok(assembly)
    }

    fn add_skin(&mut self, patch: usize, inner: bool, cell: [usize; 2]) {
        let tables = [0, 1].map(|axis| self.cell_tables[axis][cell[axis]].clone());
        let [w, u, v] = [Deflection, InPlane(0), InPlane(1)].map(|field| {
            let products = (0..tables[0].size()).flat_map(|i| (0..tables[1].size()).map(move |j| [i, j]));
            let entry = |functions: [usize; 2]| {
                let unknown = self.unknowns.skin(field, inner, [(cell[0], functions[0]), (cell[1], functions[1])])?;
                Some(Entry { functions, unknown, factor: 1.0 })
            };
            products.filter_map(entry).collect::<Displacement>()
        });
        let (geometry, thickness) = (&self.layout.geometry, self.layout.thickness(inner, cell[1]));
        let mut energy = Energy::bending(&geometry.material, thickness);
        let across = [(2, [0, 1], 1.0), (0, [0, 0], -geometry.curvature())];
        let strains: [&[_]; 3] = [&[(1, [1, 0], 1.0)], &across, &[(1, [0, 1], 1.0), (2, [1, 0], 1.0)]];
        energy.plane_stress(geometry.material.plane_modulus() * thickness, geometry.material.poisson, strains);
        energy.assemble(&tables, &[&w, &u, &v], &mut self.stiffness);
        self.sheets.push(Sheet { kind: Kind::Skin, patch, tables, loaded: vec![w] });
    }

    /// A displacement of a stiffener's cell, from the source and the factor of each function across it.
    fn displacement(&mut self, line: usize, cell: usize, sources: &[(usize, Source, f64)]) -> Displacement {
        let (member, mut entries) = (&self.layout.lines[line], vec![]);
        for &(function, source, factor) in sources {
            for along in 0..=self.layout.cells[member.axis][cell].degree {
                let unknown = match source {
                    Source::Own(field) => self.unknowns.line(field, line, (cell, along)),
                    Source::Skin { field, inner, order } => {
                        let mut locals = [(member.node, order); 2];
                        locals[member.axis] = (cell, along);
                        self.unknowns.skin(field, inner, locals)
                    }
                };
                entries.extend(unknown.map(|unknown| Entry { functions: [along, function], unknown, factor }));
            }
        }
        entries
    }

    /// A web's displacements: sideways, along the stiffener, and in the direction of the deflection.
    pub fn web_displacements(&mut self, line: usize, cell: usize) -> [Displacement; 3] {
        let member = &self.layout.lines[line];
        let (degree, axis) = (member.web_degree, member.axis);
        let foot = |field, order| Source::Skin { field, inner: member.inner, order };
        let other_skin = |field, order| Source::Skin { field, inner: true, order };
        let [sway, twist, axial] = if member.stiffener.joins_skins {
            [
                (other_skin(InPlane(1 - axis), 0), 1.0),
                (other_skin(Deflection, 1), -1.0),
                (other_skin(InPlane(axis), 0), 1.0),
            ]
        } else {
            [Sway, Twist, Axial].map(|field| (Source::Own(field), 1.0))
        };
        let mut sideways = vec![(0, foot(InPlane(1 - axis), 0), 1.0), (1, foot(Deflection, 1), -member.direction())];
        sideways.extend((2..degree - 1).map(|bubble| (bubble, Source::Own(WebBubble(bubble)), 1.0)));
        sideways.extend([(degree - 1, sway.0, sway.1), (degree, twist.0, twist.1)]);
        let along = [(degree + 1, foot(InPlane(axis), 0), 1.0), (degree + 2, axial.0, axial.1)];
        let deflection = [(degree + 3, foot(Deflection, 0), 1.0)];
        [&sideways[..], &along, &deflection].map(|sources| self.displacement(line, cell, sources))
    }

    /// The strain that a unit deflection gives a stiffener: a curved frame shortens as it moves inward.
    fn hoop_strain(&self, line: &Line) -> f64 {
        if line.axis == 1 { -self.layout.geometry.curvature() } else { 0.0 }
    }

    fn add_web(&mut self, patch: usize, line: usize, cell: usize) {
        let member = &self.layout.lines[line];
        let (material, thickness) = (&member.stiffener.material, member.section.web_thickness);
        let tables = [self.cell_tables[member.axis][cell].clone(), self.line_tables[line].0.clone()];
        let [sideways, along, deflection] = self.web_displacements(line, cell);
        let mut energy = Energy::bending(material, thickness);
        energy.square(material.youngs_modulus * thickness, &[(1, [1, 0], 1.0), (2, [0, 0], self.hoop_strain(member))]);
        energy.square(material.shear_modulus() * thickness, &[(1, [0, 1], 1.0), (2, [1, 0], member.direction())]);
        energy.assemble(&tables, &[&sideways, &along, &deflection], &mut self.stiffness);
        self.sheets.push(Sheet { kind: Kind::Web, patch, tables, loaded: vec![sideways, deflection] });
    }

    /// A flange bends as a plate, and as a beam in its own plane.
    fn add_flange(&mut self, patch: usize, line: usize, cell: usize) {
        let member = &self.layout.lines[line];
        let Some(across) = self.line_tables[line].1.clone() else { return };
        let (material, thickness) = (&member.stiffener.material, member.section.flange_thickness);
        let rise = (0, Source::Skin { field: Deflection, inner: member.inner, order: 0 }, 1.0);
        let mut normal = vec![rise, (1, Source::Own(Twist), -member.direction())];
        normal.extend((2..across.size()).map(|bubble| (bubble, Source::Own(FlangeBubble(bubble)), 1.0)));
        let [own_axial, own_sway] = [Axial, Sway].map(Source::Own);
        let [normal, axial, lever, rise, sway] =
            [&normal[..], &[(0, own_axial, 1.0)], &[(1, own_sway, 1.0)], &[rise], &[(0, own_sway, 1.0)]]
                .map(|sources| self.displacement(line, cell, sources));
        let mut energy = Energy::bending(material, thickness);
        let strain = [(1, [1, 0], 1.0), (2, [2, 0], -1.0), (3, [0, 0], self.hoop_strain(member))];
        energy.square(material.youngs_modulus * thickness, &strain);
        let tables = [self.cell_tables[member.axis][cell].clone(), across];
        energy.assemble(&tables, &[&normal, &axial, &lever, &rise], &mut self.stiffness);
        self.sheets.push(Sheet { kind: Kind::Flange, patch, tables, loaded: vec![normal, sway] });
    }

    /// A compliant edge restrains the rotation of a stiffener's end in proportion to that stiffener's rigidity.
    fn add_end_springs(&mut self, line: usize) {
        let member = &self.layout.lines[line];
        let cells = &self.layout.cells[member.axis];
        let rigidity = member.stiffener.material.youngs_modulus * member.inertia() / member.depth.powi(2);
        let ends = [(0, 0), (cells.len() - 1, cells[cells.len() - 1].degree - 1)];
        for (end, local) in ends.into_iter().enumerate().filter(|_| !member.stiffener.joins_skins) {
            if let Some(unknown) = self.unknowns.line(Axial, line, local) {
                let stiffness = rigidity * spring(self.layout, member.axis, end);
                self.stiffness.push(Triplet::new(unknown as u32, unknown as u32, stiffness));
            }
        }
    }
}
