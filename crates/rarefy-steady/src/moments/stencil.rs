//! The rows of the moment equations, as weighted sums of terms. Each row is the balance of a control volume.

use rarefy_grid::Side;
use rarefy_kinetic::Semidiscretization;
use rarefy_transport::{Scheme, Stencils};

use super::linearization::Linearization;

type Cell = [usize; 3];

/// A block that acts on the unknowns of one cell. Cells go by their numbers on the whole mesh, and sides by their index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Term {
    /// What stays within a control volume.
    Volume { cell: usize },
    /// The half-range flux of the nodes that move towards one side.
    Flux { cell: usize, side: u8 },
    /// The flux through a face whose stencil reaches past a side of the mesh, so many faces from that side.
    ///
    /// The side `is_flat` if its own face has first order.
    Side { side: u8, is_flat: bool, cell: usize, face: u8 },
    /// What a piece of surface takes from the gas.
    Piece { piece: u32, cell: usize },
}

impl Term {
    pub(super) fn cell(self) -> usize {
        let (Self::Volume { cell }
        | Self::Flux { cell, .. }
        | Self::Side { cell, .. }
        | Self::Piece { cell, .. }) = self;
        cell
    }
}

pub(super) type Row = Vec<(Term, f64)>;

/// The discretization by one linear scheme.
pub(super) struct Discretization<'a> {
    pub(super) equation: &'a Semidiscretization,
    pub(super) about: &'a Linearization<'a>,
    /// That of each cell of the mesh.
    pub(super) free_paths: &'a [f64],
    pub(super) stencils: Option<&'a Stencils<'a>>,
    pub(super) scheme: Scheme,
}

impl Discretization<'_> {
    /// The row of a cell. It is empty unless the cell stands for a control volume.
    pub(super) fn row(&self, cell: Cell) -> Row {
        let Self { equation, about, .. } = *self;
        let space = &equation.space;
        let mut row = Row::new();
        let mut add = |term: Term, weight: f64| match row.iter_mut().find(|(other, _)| *other == term) {
            _ if weight == 0.0 => {}
            Some((_, sum)) => *sum += weight / about.volumes.unit,
            None => row.push((term, weight / about.volumes.unit)),
        };
        for member in about.volumes.members(space, cell) {
            add(Term::Volume { cell: self.root(member) }, space.volume(member));
            for side in space.sides().filter(|side| equation.varies_along(side.axis)) {
                let mut face = side.face_of(member);
                if equation.is_periodic(side.axis) {
                    face[side.axis] %= space.axes()[side.axis].cells;
                }
                let factor = side.outward() * space.face_area(side.axis, face);
                if factor != 0.0 {
                    self.add_flux(side.axis, face, &mut |term, weight| add(term, factor * weight));
                }
            }
            let Some(stencils) = self.stencils else { continue };
            for number in stencils.cuts.pieces_in(member) {
                let piece = &stencils.cuts.pieces[number];
                let stencil = stencils.at_piece(piece);
                for (cell, weight) in
                    stencil.weights(stencil.piece_scheme(|axis, face| self.scheme_at(axis, face)))
                {
                    add(Term::Piece { piece: number as u32, cell: self.root(cell) }, weight * piece.area);
                }
            }
        }
        row
    }

    /// Adds the terms of the flux through the face across `axis` on the lower side of a cell.
    fn add_flux(&self, axis: usize, face: Cell, add: &mut dyn FnMut(Term, f64)) {
        let count = self.equation.space.axes()[axis].cells;
        let in_line = |position: isize| {
            let mut cell = face;
            cell[axis] = position.rem_euclid(count as isize) as usize;
            cell
        };
        let scheme = self.scheme_at(axis, face);
        let nearer = Side { axis, end: usize::from(2 * face[axis] > count) };
        let from_side = if self.equation.is_periodic(axis) {
            usize::MAX
        } else {
            nearer.choose(face[axis], count - face[axis])
        };
        // Sides of the mesh keep their own stencils, at first order.
        let near_body = self
            .stencils
            .filter(|stencils| from_side > 0 && !stencils.is_regular(face, Side { axis, end: 0 }));
        if near_body.is_none() && from_side < scheme.reach() {
            return self.add_side_flux(nearer, face, from_side, scheme, add);
        }
        for towards in [0, 1].map(|end| Side { axis, end }) {
            let mut add =
                |cell, weight| add(Term::Flux { cell: self.root(cell), side: towards.index() as u8 }, weight);
            let upwind = face[axis] as isize - towards.end as isize;
            if let Some(stencils) = near_body {
                stencils
                    .at_face(in_line(upwind), towards)
                    .weights(scheme)
                    .into_iter()
                    .for_each(|(cell, weight)| add(cell, weight));
                continue;
            }
            for (&weight, offset) in scheme.linear_weights().iter().zip(1 - scheme.reach() as isize..) {
                add(in_line(upwind + towards.choose(-offset, offset)), weight);
            }
        }
    }

    /// The same for a face whose stencil has ghosts, which depend on the cells of its line.
    fn add_side_flux(
        &self,
        side: Side,
        face: Cell,
        from_side: usize,
        scheme: Scheme,
        add: &mut dyn FnMut(Term, f64),
    ) {
        let space = &self.equation.space;
        let count = space.axes()[side.axis].cells;
        let mut cell = face;
        cell[side.axis] = side.choose(0, count);
        let is_flat = self.scheme_at(side.axis, cell) == Scheme::Upwind1;
        for depth in 0..count.min(from_side + scheme.reach()) {
            cell[side.axis] = side.choose(depth, count - 1 - depth);
            if !space.is_solid(cell) {
                let cell = space.region().index(cell);
                add(Term::Side { side: side.index() as u8, is_flat, cell, face: from_side as u8 }, 1.0);
            }
        }
    }

    /// A face has first order if that of the right-hand side has, and in thin gas.
    ///
    /// Without collisions the moment equations have modes at rest that the gas lacks, which first order damps. Its
    /// diffusion is then small beside the gas's own.
    fn scheme_at(&self, axis: usize, face: Cell) -> Scheme {
        let Self { equation, about, scheme, .. } = *self;
        let line = &equation.space.axes()[axis];
        let is_thin = |position: usize| {
            let mut cell = face;
            cell[axis] = position % line.cells;
            let exists = equation.is_periodic(axis) || position / line.cells == 1;
            exists && line.width(cell[axis]) < self.free_paths[equation.space.region().index(cell)]
        };
        // The positions are one round up, so that the one below the first face has a number.
        let [below, above] = [line.cells + face[axis] - 1, line.cells + face[axis]];
        let is_lowered =
            || is_thin(below) || is_thin(above) || about.first_order.binary_search(&(axis, face)).is_ok();
        if scheme == Scheme::Upwind1 || is_lowered() { Scheme::Upwind1 } else { scheme }
    }

    fn root(&self, cell: Cell) -> usize {
        self.about.volumes.roots[self.equation.space.region().index(cell)]
    }
}
