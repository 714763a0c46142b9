//! How an enclosure between bodies lies across the seams of a periodic mesh.

use rarefy_grid::SpaceGrid;
use rarefy_grid::cut::Cuts;

/// An enclosure, laid out in one piece.
pub(crate) struct Winding {
    /// How many periods along x and y each cell of the mesh is moved by that. One of another enclosure has none.
    pub(crate) shifts: Vec<Option<[i32; 2]>>,
    /// Whether a path through the gas leads around each axis, so that there is no such layout along it.
    pub(crate) goes_around: [bool; 2],
}

impl Winding {
    /// That of the enclosure with this cell, by a search through the open faces.
    pub(crate) fn of(space: &SpaceGrid, cuts: &Cuts, first: [usize; 3]) -> Self {
        let whole = space.region();
        let mut winding = Self { shifts: vec![None; whole.count()], goes_around: [false; 2] };
        let mut waiting = vec![(first, [0; 2])];
        while let Some((cell, shift)) = waiting.pop() {
            if let Some(known) = winding.shifts[whole.index(cell)] {
                (0..2).for_each(|d| winding.goes_around[d] |= known[d] != shift[d]);
                continue;
            }
            winding.shifts[whole.index(cell)] = Some(shift);
            for side in space.sides() {
                let mut beyond = shift;
                beyond[side.axis] += i32::from(side.layer(whole).contains(cell)) * side.choose(-1, 1);
                waiting.extend(cuts.neighbour(cell, side).map(|next| (next, beyond)));
            }
        }
        winding
    }
}
