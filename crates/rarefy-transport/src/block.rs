//! A box of cells with ghost layers: the one mechanism behind boundaries, threads and ranks.

use std::array::from_fn;
use std::ops::Range;

use rarefy_grid::simd::Simd;
use rarefy_grid::{Buffer, Region, VelocityGrid};

use crate::boundary::{Incidence, extrapolate};
use crate::{Boundary, Face, Scheme};

/// Finds the stencil of every face of a box of cells, whose distribution the caller holds.
///
/// Stencils lie along the axes, so there are no corner ghosts. Periodic and outflow ghosts are views of
/// the block's own cells; the others are stored.
#[derive(Debug)]
pub struct Block {
    region: Region,
    cell_len: usize,
    scheme: Scheme,
    sides: Vec<[Side; 2]>,
    /// For each axis, the faces where the scheme falls back to first order. Empty if there are none.
    first_order: [Vec<bool>; 3],
    scratch: [Buffer; 2],
}

#[derive(Debug)]
struct Side {
    boundary: Boundary,
    incidence: Incidence,
    /// The layers from the block outwards. At a wall, the values on the wall itself follow as one more.
    ghosts: Buffer,
}

impl Block {
    /// The cells of `region`, with the lower and upper boundary of each axis.
    pub fn new(region: Region, grid: &VelocityGrid, scheme: Scheme, boundaries: Vec<[Boundary; 2]>) -> Self {
        let cell_len = grid.cell_len();
        let side = |axis: usize, side: usize, boundary: Boundary| {
            let layers = match boundary {
                Boundary::Periodic | Boundary::Outflow => 0,
                Boundary::Wall(_) => scheme.reach() + 1,
                _ => scheme.reach(),
            };
            let ghosts = Buffer::zeros(layers * region.with(axis, 0..1).count() * cell_len);
            Side { boundary, incidence: Incidence::new(grid, axis, side), ghosts }
        };
        let sides = boundaries.into_iter().enumerate();
        let sides =
            sides.map(|(axis, [lower, upper])| [side(axis, 0, lower), side(axis, 1, upper)]).collect();
        let scratch = from_fn(|_| Buffer::zeros(cell_len));
        Self { region, cell_len, scheme, sides, first_order: Default::default(), scratch }
    }

    /// The block's own cells.
    #[inline(always)]
    pub fn region(&self) -> Region {
        self.region
    }

    /// The face across `axis` on the lower side of `cell`, which may lie one past the block.
    #[inline(always)]
    pub fn face<'a>(&'a self, f: &'a [f64], axis: usize, cell: [usize; 3]) -> Face<'a> {
        let (position, shape) = (cell[axis] - self.region.lower[axis], self.region.shape());
        let scheme = self.scheme_at(axis, cell);
        let reach = scheme.reach();
        let mut cells = [f; 6];
        if position >= reach && position + reach <= shape[axis] {
            let (index, stride) = (self.region.index(cell), [shape[1] * shape[2], shape[2], 1][axis]);
            for (offset, slice) in cells.iter_mut().enumerate() {
                *slice =
                    &f[(index + offset.clamp(3 - reach, 2 + reach) * stride - 3 * stride) * self.cell_len..];
            }
            return Face { scheme, cells };
        }
        let side = [0, shape[axis]].iter().position(|&end| end == position);
        if let Some(values) = side.and_then(|side| self.wall_values(axis, side, cell)) {
            return Face { scheme: Scheme::Upwind1, cells: [values; 6] };
        }
        for (offset, slice) in cells.iter_mut().enumerate() {
            *slice = self.cell_or_ghost(
                f,
                axis,
                cell,
                (position + offset.clamp(3 - reach, 2 + reach)) as isize - 3,
            );
        }
        Face { scheme, cells }
    }

    /// The distribution on the wall that is in line with `cell`, if that side is a wall.
    pub fn wall_values(&self, axis: usize, side: usize, cell: [usize; 3]) -> Option<&[f64]> {
        let Side { boundary, ghosts, .. } = &self.sides[axis][side];
        matches!(boundary, Boundary::Wall(_))
            .then(|| &ghosts[self.ghost_range(axis, cell, self.scheme.reach())])
    }

    /// Lowers to first order the face across `axis` on the lower side of `cell`, if the block has it.
    pub fn lower_order(&mut self, axis: usize, cell: [usize; 3]) {
        let faces = self.faces(axis);
        if faces.contains(cell) {
            self.first_order[axis].resize(faces.count(), false);
            self.first_order[axis][faces.index(cell)] = true;
        }
    }

    /// Returns every face to the scheme's own order.
    pub fn restore_order(&mut self) {
        self.first_order.iter_mut().for_each(Vec::clear);
    }

    /// Copies the layers that the neighbour on one side needs as its ghosts.
    pub fn export(&self, f: &[f64], axis: usize, side: usize, layers: &mut [f64]) {
        for depth in 0..self.scheme.reach() {
            for cell in self.region.with(axis, 0..1).cells() {
                layers[self.ghost_range(axis, cell, depth)]
                    .copy_from_slice(self.inward(f, axis, side, cell, depth));
            }
        }
    }

    /// The ghost layers of one side, for a neighbour's [`Self::export`] to fill.
    pub fn ghosts_mut(&mut self, axis: usize, side: usize) -> &mut Buffer {
        &mut self.sides[axis][side].ghosts
    }

    /// Fills the stored ghosts of every side but those of neighbours.
    #[inline(always)]
    pub fn fill_ghosts<S: Simd>(&mut self, simd: S, f: &[f64]) {
        let mut scratch = std::mem::take(&mut self.scratch);
        for axis in 0..self.sides.len() {
            let is_filled_here =
                |side: &Side| !side.ghosts.is_empty() && !matches!(side.boundary, Boundary::Neighbour);
            let filled = self.sides[axis].each_ref().map(is_filled_here);
            if filled == [false; 2] {
                continue;
            }
            for cell in self.region.with(axis, 0..1).cells() {
                // Layer by layer, since in a thin block a mirror image reaches the ghosts of the other side.
                for depth in 0..self.scheme.reach() {
                    for side in (0..2).filter(|&side| filled[side]) {
                        if depth == 0 {
                            self.fill_wall(simd, f, (axis, side), cell, &mut scratch);
                        }
                        self.ghost(simd, f, (axis, side), cell, depth, &mut scratch[0]);
                        let range = self.ghost_range(axis, cell, depth);
                        self.sides[axis][side].ghosts[range].copy_from_slice(&scratch[0]);
                    }
                }
            }
        }
        self.scratch = scratch;
    }

    #[inline(always)]
    fn fill_wall<S: Simd>(
        &mut self,
        simd: S,
        f: &[f64],
        (axis, side): (usize, usize),
        mut cell: [usize; 3],
        [values, scratch]: &mut [Buffer; 2],
    ) {
        let Side { boundary: Boundary::Wall(wall), incidence, .. } = &self.sides[axis][side] else { return };
        cell[axis] = [self.region.lower, self.region.upper][side][axis];
        let is_flat = self.scheme_at(axis, cell) == Scheme::Upwind1 || self.region.shape()[axis] == 1;
        let [first, second] = [0, usize::from(!is_flat)].map(|depth| self.inward(f, axis, side, cell, depth));
        extrapolate(simd, first, second, self.scheme.is_limited(), values);
        incidence.emit(
            simd,
            &wall.emitted[self.ghost_range(axis, cell, 0)],
            wall.accommodation,
            values,
            scratch,
        );
        let range = self.ghost_range(axis, cell, self.scheme.reach());
        self.sides[axis][side].ghosts[range].copy_from_slice(values);
    }

    #[inline(always)]
    fn ghost<S: Simd>(
        &self,
        simd: S,
        f: &[f64],
        (axis, side): (usize, usize),
        cell: [usize; 3],
        depth: usize,
        ghost: &mut [f64],
    ) {
        let Side { boundary, incidence, .. } = &self.sides[axis][side];
        let opposite = self.inward(f, axis, side, cell, depth);
        if let Some(on_wall) = self.wall_values(axis, side, cell) {
            // The profile continues through its value on the wall, which keeps second order.
            for ((ghost, on_wall), opposite) in ghost.iter_mut().zip(on_wall).zip(opposite) {
                *ghost = 2.0 * on_wall - opposite;
            }
        } else if let Boundary::Inflow(entering) = boundary {
            ghost.copy_from_slice(self.inward(f, axis, side, cell, 0));
            incidence.admit(simd, &entering[self.ghost_range(axis, cell, 0)], ghost);
        } else {
            incidence.reflect(opposite, ghost);
        }
    }

    /// The cell `depth` cells in from one side, in line with `cell`.
    fn inward<'a>(
        &'a self,
        f: &'a [f64],
        axis: usize,
        side: usize,
        cell: [usize; 3],
        depth: usize,
    ) -> &'a [f64] {
        let last = self.region.shape()[axis] as isize - 1;
        self.cell_or_ghost(f, axis, cell, if side == 0 { depth as isize } else { last - depth as isize })
    }

    /// The cell at `position` from the block's lower side, in line with `cell`.
    fn cell_or_ghost<'a>(
        &'a self,
        f: &'a [f64],
        axis: usize,
        mut cell: [usize; 3],
        position: isize,
    ) -> &'a [f64] {
        let count = self.region.shape()[axis] as isize;
        let side = &self.sides[axis][usize::from(position >= 0)];
        let inside = match side.boundary {
            _ if (0..count).contains(&position) => position,
            Boundary::Periodic => position.rem_euclid(count),
            Boundary::Outflow => position.clamp(0, count - 1),
            _ => {
                let depth = if position < 0 { -1 - position } else { position - count };
                return &side.ghosts[self.ghost_range(axis, cell, depth as usize)];
            }
        };
        cell[axis] = self.region.lower[axis] + inside as usize;
        &f[self.region.index(cell) * self.cell_len..][..self.cell_len]
    }

    fn ghost_range(&self, axis: usize, mut cell: [usize; 3], depth: usize) -> Range<usize> {
        let layer = self.region.with(axis, 0..1);
        cell[axis] = 0;
        let start = (depth * layer.count() + layer.index(cell)) * self.cell_len;
        start..start + self.cell_len
    }

    #[inline(always)]
    fn scheme_at(&self, axis: usize, cell: [usize; 3]) -> Scheme {
        let marks = &self.first_order[axis];
        if !marks.is_empty() && marks[self.faces(axis).index(cell)] { Scheme::Upwind1 } else { self.scheme }
    }

    #[inline(always)]
    fn faces(&self, axis: usize) -> Region {
        self.region.with(axis, self.region.lower[axis]..self.region.upper[axis] + 1)
    }
}
