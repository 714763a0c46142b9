//! Cut cells: what bodies leave of each cell and each face of a mesh of two axes, and the bodies' surface.

mod merging;
mod pieces;
mod tracing;

use std::array::from_fn;

use self::tracing::{Trace, Tracer};
use crate::region::{Region, Side};
use crate::space_axis::SpaceAxis;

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
    region: Region,
    is_periodic: [bool; 2],
    cells: Vec<CutCell>,
    openings: [Vec<Opening>; 2],
    /// The surface, in the order of the cells.
    pub pieces: Vec<Piece>,
    /// Each small cell holds the same values as a larger neighbour, so that it does not limit the step.
    pub groups: Vec<Vec<[usize; 3]>>,
    /// The surface as short lines, to draw it.
    pub outline: Vec<[[f64; 2]; 2]>,
}

impl Cuts {
    pub(crate) fn new(
        axes: [&SpaceAxis; 2],
        is_axisymmetric: bool,
        is_periodic: [bool; 2],
        body_at: &dyn Fn([f64; 2]) -> Option<usize>,
    ) -> Self {
        let region = Region { lower: [0; 3], upper: [axes[0].cells, axes[1].cells, 1] };
        let tracer = Tracer { axes, is_axisymmetric, body_at };
        let traces: Vec<Trace> = region.cells().map(|cell| tracer.trace(cell)).collect();
        let mut cuts = Self {
            region,
            is_periodic,
            cells: traces.iter().map(|trace| trace.gas).collect(),
            openings: Default::default(),
            pieces: Vec::new(),
            groups: Vec::new(),
            outline: Vec::new(),
        };
        cuts.openings =
            from_fn(|axis| cuts.faces(axis).cells().map(|face| cuts.open(axis, face, &traces)).collect());
        for (cell, trace) in region.cells().zip(&traces).filter(|(_, trace)| trace.gas.volume > 0.0) {
            let openings = from_fn(|side| cuts.opening_at(cell, Side::from_index(side)));
            let chords = tracer.close(cell, trace, &openings);
            cuts.cells[region.index(cell)].is_whole = chords.is_empty();
            cuts.outline.extend(chords.iter().map(|chord| chord.ends));
            cuts.pieces.extend(pieces::gather(cell, &trace.gas, &openings, chords));
        }
        merging::merge(&mut cuts, axes);
        cuts
    }

    /// The gas of a cell.
    pub fn cell(&self, cell: [usize; 3]) -> &CutCell {
        &self.cells[self.region.index(cell)]
    }

    /// The face across `axis` on the lower side of `cell`, which may lie one past the mesh.
    pub fn opening(&self, axis: usize, cell: [usize; 3]) -> Opening {
        self.openings[axis][self.faces(axis).index(cell)]
    }

    /// The face on one side of a cell.
    pub fn opening_at(&self, mut cell: [usize; 3], side: Side) -> Opening {
        cell[side.axis] += side.end;
        self.opening(side.axis, cell)
    }

    /// The numbers of the pieces in a cell.
    pub fn pieces_in(&self, cell: [usize; 3]) -> std::ops::Range<usize> {
        self.pieces.partition_point(|piece| piece.cell < cell)
            ..self.pieces.partition_point(|piece| piece.cell <= cell)
    }

    /// The next cell on one side, open or not. There is none beyond a side of the mesh that is not periodic.
    pub fn beside(&self, mut cell: [usize; 3], Side { axis, end }: Side) -> Option<[usize; 3]> {
        let count = self.region.upper[axis];
        let is_last = cell[axis] == end * (count - 1);
        cell[axis] = (cell[axis] + [count - 1, 1][end]) % count;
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

    fn faces(&self, axis: usize) -> Region {
        self.region.with(axis, 0..self.region.upper[axis] + 1)
    }

    /// A face is as open as the less open of its two cells finds it.
    fn open(&self, axis: usize, face: [usize; 3], traces: &[Trace]) -> Opening {
        let mut cell = face;
        cell[axis] = face[axis].min(self.region.upper[axis] - 1);
        let side = Side { axis, end: face[axis] - cell[axis] };
        let own = traces[self.region.index(cell)].openings[side.index()];
        let other =
            self.beside(cell, side).map(|other| traces[self.region.index(other)].openings[side.index() ^ 1]);
        other.filter(|other| (other.area, other.middle) < (own.area, own.middle)).unwrap_or(own)
    }
}
