//! What all sweeps share: the inflows of a cell, and the order of its nodes.

use std::array::from_fn;
use std::ops::Range;

use rarefy_grid::cut::Piece;
use rarefy_grid::{Region, Side, SpaceGrid, VelocityGrid};
use rarefy_kinetic::{Face, Semidiscretization};
use rarefy_transport::{Scheme, Turning};

/// Upwind differences on one block.
///
/// A cell is closed, so Σ|v·n|A over its outflow faces equals that over its inflow faces and pieces. Only those are used.
pub(in crate::part) struct Upwinding {
    pub(super) len: usize,
    pub(super) space: SpaceGrid,
    pub(super) region: Region,
    /// v along each axis at each position in a cell; 0 where nothing varies.
    pub(super) velocities: [Vec<f64>; 3],
    /// For each cell of the block, the area of each of its faces over its volume; 0 in a solid.
    pub(super) gates: Vec<[[f64; 2]; 3]>,
    /// For each cell of the block, whether the face on each side has a higher order, and a whole cell of the block beyond.
    pub(super) is_high: Vec<[bool; 6]>,
}

impl Upwinding {
    pub(in crate::part) fn new(equation: &Semidiscretization, region: Region) -> Self {
        let Semidiscretization { space, velocity: grid, .. } = equation;
        let len = grid.cell_len();
        let along =
            |d: usize| (0..len).map(move |slot| grid.velocity(slot)[d] * f64::from(equation.varies_along(d)));
        let gate = |cell: [usize; 3], axis: usize, end: usize| {
            let is_open = axis < space.axes().len() && !space.is_solid(cell);
            let face = Side { axis, end }.face_of(cell);
            if is_open { space.face_area(axis, face) / space.volume(cell) } else { 0.0 }
        };
        Self {
            len,
            space: space.clone(),
            region,
            velocities: from_fn(|d| along(d).collect()),
            gates: region.cells().map(|cell| from_fn(|axis| from_fn(|end| gate(cell, axis, end)))).collect(),
            is_high: vec![[false; 6]; region.count()],
        }
    }

    /// Follows a scheme, with first order on these sorted faces.
    pub(in crate::part) fn use_scheme(
        &mut self,
        equation: &Semidiscretization,
        scheme: Scheme,
        first_order: &[Face],
    ) {
        let stencils = equation.stencils();
        for (cell, is_high) in self.region.cells().zip(&mut self.is_high) {
            for side in equation.space.sides() {
                is_high[side.index()] = scheme.order() > 1
                    && !side.layer(self.region).contains(cell)
                    && stencils.as_ref().is_none_or(|stencils| stencils.is_regular(cell, side))
                    && first_order.binary_search(&(side.axis, side.face_of(cell))).is_err();
            }
        }
    }

    /// The end of each axis that a node comes from.
    pub(super) fn upwind(&self, slot: usize) -> [usize; 3] {
        from_fn(|d| usize::from(self.velocities[d][slot] < 0.0))
    }

    /// The cells of the block, from one corner to the opposite one.
    #[inline(always)]
    pub(super) fn cells_from(&self, corner: [usize; 3]) -> impl Iterator<Item = [usize; 3]> {
        let Region { lower, upper } = self.region;
        let steps = Region { lower: [0; 3], upper: self.region.shape() }.cells();
        steps.map(move |step| {
            from_fn(|d| if corner[d] == 0 { lower[d] + step[d] } else { upper[d] - 1 - step[d] })
        })
    }

    /// The values of the cells along one side of the block.
    pub(super) fn layer<'a>(&'a self, side: Side, values: &'a [f64]) -> impl Iterator<Item = f64> {
        let cells = side.layer(self.region).cells();
        cells.flat_map(|cell| &values[self.region.index(cell) * self.len..][..self.len]).copied()
    }

    /// The pieces of surface in a cell, if it is cut.
    #[inline(always)]
    pub(super) fn pieces(&self, cell: [usize; 3]) -> Option<&[Piece]> {
        let cuts = self.space.cuts().filter(|cuts| !cuts.cell(cell).is_whole)?;
        Some(&cuts.pieces[cuts.pieces_in(cell)])
    }

    /// Writes the rate at which the `pieces` of a cell replace the molecules of some nodes.
    #[inline(always)]
    pub(super) fn write_wall_rates(
        &self,
        cell: [usize; 3],
        pieces: &[Piece],
        slots: Range<usize>,
        rates: &mut [f64],
    ) {
        let [vx, vy] = from_fn(|d| &self.velocities[d][slots.clone()]);
        let volume = self.space.volume(cell);
        for ((rate, vx), vy) in rates.iter_mut().zip(vx).zip(vy) {
            let entering = |Piece { area, normal: [x, y], .. }: &Piece| area * (x * vx + y * vy).max(0.0);
            *rate = pieces.iter().map(entering).sum::<f64>() / volume;
        }
    }
}

/// The corners of a box. Those of the molecules that fly inwards along a radius come first.
pub(super) fn corners() -> impl Iterator<Item = [usize; 3]> {
    (0..8).rev().map(|corner| Region { lower: [0; 3], upper: [2; 3] }.cell(corner))
}

/// On a polar grid, the position of the node that turns into this one, and the rate of that at radius 1.
pub(super) fn turning_into(grid: &VelocityGrid, slot: usize) -> Option<(usize, f64)> {
    let angles = Some(grid.shape()[1]).filter(|_| grid.is_polar())?;
    let [_, angle, ring] = grid.node(slot);
    let is_upper = angle < angles / 2;
    let rate =
        grid.axes()[2].nodes()[ring] * Turning::face_speed(angles, angle + usize::from(is_upper)).abs();
    Some((if is_upper { slot + grid.row_len() } else { slot - grid.row_len() }, rate))
}

/// How far a node of a polar grid has turned: from ω = π, where molecules fly inwards, towards 0 and 2π.
pub(super) fn turned(grid: &VelocityGrid, slot: usize) -> usize {
    (2 * grid.node(slot)[1] + 1).abs_diff(grid.shape()[1])
}
