//! A box of cells with ghost layers: the one mechanism behind boundaries, threads and ranks.

mod filling;
mod lines;

use rarefy_grid::{Buffer, Gas, Region, Side, SpaceGrid, VelocityGrid};

pub use self::lines::Lines;
use crate::boundaries::{Boundary, Equilibria};
use crate::schemes::Scheme;
use crate::stencils::Stencils;

/// Finds the stencil of every face of a box of cells, whose distribution the caller holds.
///
/// Stencils lie along the axes, so there are no corner ghosts, and each axis has its own [`Lines`].
#[derive(Debug)]
pub struct Block {
    region: Region,
    axes: Vec<Lines>,
    /// The faces on the sides of the mesh that always have first order, since a body is in the way of their stencils.
    cut_sides: Vec<(usize, [usize; 3])>,
}

impl Block {
    /// The cells of `region` in a mesh, which has these lower and upper boundaries on each axis.
    ///
    /// Each axis gets its own `equilibria`, for the Maxwellians of the boundaries' gas.
    pub fn new(
        space: &SpaceGrid,
        region: Region,
        grid: &VelocityGrid,
        scheme: Scheme,
        boundaries: &[[Boundary; 2]],
        equilibria: &dyn Fn() -> Equilibria,
    ) -> Self {
        let lines = |(axis, ends)| Lines::new(axis, space, region, grid, scheme, ends, equilibria());
        let is_periodic =
            [0, 1].map(|d| boundaries.get(d).is_some_and(|ends| ends[0].properties().is_periodic()));
        let stencils = Stencils::new(space, scheme, is_periodic);
        let cut_sides = stencils.map(|stencils| stencils.irregular_sides()).unwrap_or_default();
        let mut block = Self { region, axes: boundaries.iter().enumerate().map(lines).collect(), cut_sides };
        block.restore_order();
        block
    }

    /// Lets mirrors and walls bear the weight of the gas under this acceleration.
    pub fn set_force(&mut self, space: &SpaceGrid, acceleration: [f64; 3]) {
        for ((lines, axis), acceleration) in self.axes.iter_mut().zip(space.axes()).zip(acceleration) {
            lines.set_fall([0, axis.cells - 1].map(|cell| acceleration * axis.width(cell)));
        }
    }

    /// Changes the gas of a side, if the block has that boundary. `gas` gets the cell next to each face, and a face
    /// for which it gives none keeps the gas that it has.
    pub fn set_gas(&mut self, side: Side, gas: impl FnMut([usize; 3]) -> Option<Gas>) {
        self.axes[side.axis].set_gas(side.end, gas);
    }

    /// The block's own cells.
    #[inline(always)]
    pub fn region(&self) -> Region {
        self.region
    }

    /// The lines of cells along each axis.
    #[inline(always)]
    pub fn axes(&self) -> &[Lines] {
        &self.axes
    }

    /// The same, to fill their ghosts. No axis reads those of another.
    pub fn axes_mut(&mut self) -> &mut [Lines] {
        &mut self.axes
    }

    /// The distribution on the face of a side that is in line with `cell`, if its boundary sets one.
    pub fn wall_values(&self, side: Side, cell: [usize; 3]) -> Option<&[f64]> {
        self.axes[side.axis].wall_values(side.end, cell)
    }

    /// Lowers to first order the face across `axis` on the lower side of `cell`, if the block has it.
    pub fn lower_order(&mut self, axis: usize, cell: [usize; 3]) {
        self.axes[axis].lower_order(cell);
    }

    /// Uses another scheme, whose stencils must be no wider than those of its own.
    pub fn use_scheme(&mut self, scheme: Scheme) {
        for lines in &mut self.axes {
            assert!(scheme.reach() <= lines.scheme.reach(), "the block has too few ghosts for the scheme");
            lines.scheme_in_use = scheme;
        }
    }

    /// Returns every face to the scheme's own order.
    pub fn restore_order(&mut self) {
        self.axes.iter_mut().for_each(|lines| lines.first_order.clear());
        self.cut_sides.iter().for_each(|&(axis, face)| self.axes[axis].lower_order(face));
    }

    /// Copies the layers that the neighbour on one side needs as its ghosts.
    pub fn export(&self, f: &[f64], side: Side, layers: &mut [f64]) {
        self.axes[side.axis].export(f, side.end, layers);
    }

    /// The ghost layers of one side, for a neighbour's [`Self::export`] to fill.
    pub fn ghosts_mut(&mut self, side: Side) -> &mut Buffer {
        &mut self.axes[side.axis].borders[side.end].layers
    }
}
