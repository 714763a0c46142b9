//! How much each cell and each face counts in a mean.
//!
//! The weights are exactly 1 on a plain mesh, and 0 for what lies inside a body.

use rarefy_grid::{Region, Side, SpaceGrid};

/// A cell that gas fills to this share counts as uncut.
const FULL: f64 = 1.0 - 1e-9;

/// The volume of the gas in each cell, in units of [`SpaceGrid::cell_volume`].
pub fn cell_weights(space: &SpaceGrid) -> impl Iterator<Item = f64> + Clone {
    cell_weights_in(space, space.region())
}

/// The same for the cells of a region.
pub(crate) fn cell_weights_in(space: &SpaceGrid, region: Region) -> impl Iterator<Item = f64> + Clone {
    let unit = (!space.is_plain()).then(|| space.cell_volume());
    region.cells().map(move |cell| unit.map_or(1.0, |unit| space.volume(cell) / unit))
}

/// The open area of each face of a side, in units of the face of such a cell.
pub fn face_weights(space: &SpaceGrid, side: Side) -> impl Iterator<Item = f64> + Clone {
    let unit = (!space.is_plain()).then(|| space.cell_volume() / space.axes()[side.axis].spacing());
    let cells = side.layer(space.region()).cells();
    cells.map(move |cell| unit.map_or(1.0, |unit| space.side_area(side, cell) / unit))
}

/// Whether a cell holds the gas at its own centre, as a stencil takes it to.
pub(crate) fn is_regular(space: &SpaceGrid, cell: [usize; 3]) -> bool {
    space.cuts().map(|cuts| cuts.cell(cell)).is_none_or(|cell| cell.share > FULL && cell.group.is_none())
}
