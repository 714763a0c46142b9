//! Which cells of a block are near a body, and where their fluxes come from.

use std::collections::BTreeMap;
use std::ops::Range;

use rarefy_grid::{Region, Side};
use rarefy_transport::{Stencil, Stencils};

type Cell = [usize; 3];

/// Who computes the transport of a cell.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::rhs) enum Role {
    /// The fused pass.
    Regular,
    /// No one.
    Solid,
    /// The bodies, which have it at this place among their cells.
    Irregular(usize),
}

/// An open face of an irregular cell.
pub(super) struct CutFace {
    pub(super) axis: usize,
    /// The cell on its upper side.
    pub(super) above: Cell,
    /// What the cells below and above send through it, unless the block's own stencil serves.
    pub(super) stencils: Option<[Stencil; 2]>,
}

/// An irregular cell.
pub(super) struct Balance {
    pub(super) cell: Cell,
    /// The place of each open face, and its area over the cell's volume, negative on an upper side.
    pub(super) faces: Vec<(usize, f64)>,
    /// The places of its pieces.
    pub(super) pieces: Range<usize>,
}

/// The irregular part of a block.
#[derive(Default)]
pub(super) struct Layout {
    /// One for each cell of the block.
    pub(super) roles: Vec<Role>,
    pub(super) cells: Vec<Balance>,
    pub(super) faces: Vec<CutFace>,
    /// The number of each piece on the whole mesh, and its stencil.
    pub(super) pieces: Vec<(usize, Stencil)>,
}

impl Layout {
    pub(super) fn new(stencils: &Stencils, region: Region) -> Self {
        let cuts = stencils.cuts;
        let mut layout = Self::default();
        let mut places = BTreeMap::new();
        for cell in region.cells() {
            if !stencils.is_irregular(cell) {
                layout.roles.push(if cuts.cell(cell).volume > 0.0 { Role::Regular } else { Role::Solid });
                continue;
            }
            let mut faces = Vec::new();
            for side in Side::all(2).filter(|&side| is_crossed(stencils, cell, side)) {
                let face = face(stencils, cell, side);
                let place = *places.entry((face.axis, face.above)).or_insert_with(|| {
                    layout.faces.push(face);
                    layout.faces.len() - 1
                });
                faces.push((
                    place,
                    -side.outward() * cuts.opening_at(cell, side).area / cuts.cell(cell).volume,
                ));
            }
            let first = layout.pieces.len();
            layout
                .pieces
                .extend(cuts.pieces_in(cell).map(|piece| (piece, stencils.at_piece(&cuts.pieces[piece]))));
            layout.roles.push(Role::Irregular(layout.cells.len()));
            layout.cells.push(Balance { cell, faces, pieces: first..layout.pieces.len() });
        }
        layout
    }

    /// Each irregular cell, paired with each cell that its stencils read.
    pub(super) fn needs(&self) -> Vec<(Cell, Cell)> {
        let mut needs = Vec::new();
        for Balance { cell, faces, pieces } in &self.cells {
            let of_faces = faces.iter().flat_map(|&(place, _)| self.faces[place].stencils.iter().flatten());
            for stencil in of_faces.chain(self.pieces[pieces.clone()].iter().map(|(_, stencil)| stencil)) {
                needs.push((*cell, stencil.centre));
                needs.extend(stencil.others.iter().map(|&(other, _)| (*cell, other)));
            }
        }
        needs
    }
}

/// What crosses a face within a group changes nothing.
fn is_crossed(Stencils { cuts, .. }: &Stencils, cell: Cell, side: Side) -> bool {
    let group = cuts.cell(cell).group;
    let is_inner =
        group.is_some() && cuts.beside(cell, side).is_some_and(|next| cuts.cell(next).group == group);
    cuts.opening_at(cell, side).area > 0.0 && !is_inner
}

fn face(stencils: &Stencils, cell: Cell, side: Side) -> CutFace {
    let next = stencils.cuts.beside(cell, side).filter(|_| !stencils.is_regular(cell, side));
    let pair = next.map(|next| {
        let [own, other] = [stencils.at_face(cell, side), stencils.at_face(next, side.opposite())];
        if side.end == 1 { [own, other] } else { [other, own] }
    });
    CutFace { axis: side.axis, above: side.face_of(cell), stencils: pair }
}
