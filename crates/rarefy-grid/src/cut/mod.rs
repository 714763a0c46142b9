//! Cut cells on a mesh of two axes: bodies are traced, their surface is gathered into pieces, and small cells are merged.

mod flaws;
mod geometry;
mod measures;
mod merging;
mod pieces;
mod tracing;

use std::array::from_fn;

pub use self::flaws::{Flaw, FlawKind, Shapes};
pub use self::geometry::{CutCell, Cuts, Opening, Piece};
pub use self::measures::{cell_size, piece_length, tangent};
use self::tracing::{Chord, Trace, Tracer};
use crate::region::{Region, Side};
use crate::space_axis::SpaceAxis;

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
            cuts.outline.extend(chords.iter().map(Chord::with_gas_on_left));
            cuts.pieces.extend(pieces::gather(cell, &trace.gas, &openings, chords));
        }
        merging::merge(&mut cuts, axes);
        cuts
    }

    fn faces(&self, axis: usize) -> Region {
        self.region.with(axis, 0..self.region.upper[axis] + 1)
    }

    /// A face is as open as the less open of its two cells finds it.
    fn open(&self, axis: usize, face: [usize; 3], traces: &[Trace]) -> Opening {
        // The last face is the upper one of the last cell, and any other is the lower one of its own.
        let mut cell = face;
        cell[axis] = face[axis].min(self.region.upper[axis] - 1);
        let side = Side { axis, end: face[axis] - cell[axis] };
        let opening = |cell: [usize; 3], side: Side| traces[self.region.index(cell)].openings[side.index()];
        let own = opening(cell, side);
        let other = self.beside(cell, side).map(|other| opening(other, side.opposite()));
        other.filter(|other| (other.area, other.middle) < (own.area, own.middle)).unwrap_or(own)
    }
}
