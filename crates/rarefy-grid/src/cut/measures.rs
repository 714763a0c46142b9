//! The size and the direction of a piece of surface.

use std::f64::consts::TAU;

use super::geometry::Piece;
use crate::space::SpaceGrid;

/// The length of a piece in the plane of the mesh.
pub fn piece_length(space: &SpaceGrid, piece: &Piece) -> f64 {
    if space.is_axisymmetric() { piece.area / (TAU * piece.centre[1]) } else { piece.area }
}

/// The size of a piece's cell along a direction.
pub fn cell_size(space: &SpaceGrid, piece: &Piece, direction: [f64; 2]) -> f64 {
    let [x, y] = [0, 1].map(|d| direction[d] / space.axes()[d].width(piece.cell[d]));
    x.hypot(y).recip()
}

/// The unit vector along a piece that has the gas on its left.
pub fn tangent(piece: &Piece) -> [f64; 2] {
    [piece.normal[1], -piece.normal[0]]
}
