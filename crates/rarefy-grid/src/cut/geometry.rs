//! What bodies leave of each cell and each face, and their surface.

use crate::region::{Region, Side};

/// The gas of a cell.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CutCell {
    /// Its volume, for the whole revolution if the mesh is axisymmetric. It is 0 inside a body.
    pub volume: f64,
    /// The mean of 1/r over that volume. It is 0 on a planar mesh.
    pub curvature: f64,
    /// The point whose values it holds.
    pub centroid: [f64; 2],
    /// The share of the cell's area that it fills.
    pub share: f64,
    /// Whether the cell and all its faces are wholly open.
    pub is_whole: bool,
    /// The place in [`Cuts::groups`] of the cells that it is merged with, if there are any.
    pub group: Option<usize>,
}

/// The part of a face that gas can cross.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Opening {
    /// Its area.
    pub area: f64,
    /// The coordinate of its middle along the face.
    pub middle: f64,
}

/// A flat piece of a body's surface.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Piece {
    /// The cell whose gas it touches.
    pub cell: [usize; 3],
    /// The number of its body.
    pub body: usize,
    /// Its middle.
    pub centre: [f64; 2],
    /// The unit normal that points into the gas.
    pub normal: [f64; 2],
    /// Its area.
    pub area: f64,
}

/// How bodies cut a mesh. The pieces and the openings of each cell close it, so a uniform gas stays uniform.
#[derive(Debug, PartialEq)]
pub struct Cuts {
    pub(super) region: Region,
    pub(super) is_periodic: [bool; 2],
    pub(super) cells: Vec<CutCell>,
    pub(super) openings: [Vec<Opening>; 2],
    /// The surface, in the order of the cells.
    pub pieces: Vec<Piece>,
    /// Each small cell holds the same values as a larger neighbour, so that it does not limit the step.
    pub groups: Vec<Vec<[usize; 3]>>,
    /// The surface as short lines, each with the gas on its left.
    pub outline: Vec<[[f64; 2]; 2]>,
}

impl Cuts {
    /// The gas of a cell.
    pub fn cell(&self, cell: [usize; 3]) -> &CutCell {
        &self.cells[self.region.index(cell)]
    }

    /// The face across `axis` on the lower side of `cell`, which may lie one past the mesh.
    pub fn opening(&self, axis: usize, cell: [usize; 3]) -> Opening {
        self.openings[axis][self.faces(axis).index(cell)]
    }

    /// The face on one side of a cell.
    pub fn opening_at(&self, cell: [usize; 3], side: Side) -> Opening {
        self.opening(side.axis, side.face_of(cell))
    }

    /// The numbers of the pieces in a cell.
    pub fn pieces_in(&self, cell: [usize; 3]) -> std::ops::Range<usize> {
        self.pieces.partition_point(|piece| piece.cell < cell)
            ..self.pieces.partition_point(|piece| piece.cell <= cell)
    }

    /// The next cell on one side, open or not. There is none beyond a side of the mesh that is not periodic.
    pub fn beside(&self, mut cell: [usize; 3], side: Side) -> Option<[usize; 3]> {
        let axis = side.axis;
        let count = self.region.upper[axis];
        let is_last = cell[axis] == side.outermost(count);
        cell[axis] = side.next_periodic(cell[axis], count);
        (!is_last || self.is_periodic[axis]).then_some(cell)
    }

    /// The same, if gas can cross to it.
    pub fn neighbour(&self, cell: [usize; 3], side: Side) -> Option<[usize; 3]> {
        self.beside(cell, side).filter(|_| self.opening_at(cell, side).area > 0.0)
    }

    /// The number of the connected body of gas that each cell is part of; none in a solid.
    pub fn compartments(&self) -> Vec<Option<usize>> {
        let mut labels = vec![None; self.cells.len()];
        let mut count = 0;
        for first in self.region.cells().filter(|&cell| self.cell(cell).volume > 0.0) {
            let is_new = labels[self.region.index(first)].is_none();
            let mut waiting = vec![first];
            while let Some(cell) = waiting.pop() {
                if labels[self.region.index(cell)].is_none() {
                    labels[self.region.index(cell)] = Some(count);
                    waiting.extend(Side::all(2).filter_map(|side| self.neighbour(cell, side)));
                }
            }
            count += usize::from(is_new);
        }
        labels
    }
}
