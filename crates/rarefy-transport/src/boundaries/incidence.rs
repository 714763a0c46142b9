//! How the velocity nodes meet one side, or one piece of a surface.

use std::array::from_fn;

use rarefy_grid::simd::{Lanes, Simd};
use rarefy_grid::{Buffer, Conserved, Side, SpaceGrid, VelocityGrid};

#[derive(Debug)]
pub(crate) struct Incidence {
    pub(super) grid: VelocityGrid,
    /// The unit normal into the gas.
    pub(super) normal: [f64; 3],
    /// The velocity into the block at each position in a cell.
    pub(super) inward: Buffer,
    /// The position of the node with the opposite normal velocity. It is empty at a piece, where that is no node.
    mirrored: Vec<u32>,
    /// 1 at the nodes that enter the block, and 0 at the others.
    pub(super) entering: Buffer,
    /// 1 at the others.
    pub(super) leaving: Buffer,
    /// |vₙ| at the nodes that enter.
    pub(super) inward_speed: Buffer,
    /// |vₙ|³ at those nodes.
    pub(super) inward_cube: Buffer,
    /// |vₙ| at the nodes that leave.
    pub(super) outward_speed: Buffer,
}

impl Incidence {
    pub(crate) fn of_side(space: &SpaceGrid, grid: &VelocityGrid, side: Side) -> Self {
        // Beyond the axis of symmetry, the radial and the azimuthal direction are both reversed.
        let is_axis = space.is_symmetry_axis(side);
        let image = |slot| grid.mirror(if is_axis { grid.mirror(slot, 2) } else { slot }, side.axis) as u32;
        let normal = from_fn(|d| if d == side.axis { -side.outward() } else { 0.0 });
        Self { mirrored: (0..grid.cell_len()).map(image).collect(), ..Self::new(grid, normal) }
    }

    pub(super) fn new(grid: &VelocityGrid, normal: [f64; 3]) -> Self {
        let along = |v: [f64; 3]| (0..3).map(|d| normal[d] * v[d]).sum();
        let inward = Buffer::from_fn(grid.cell_len(), |slot| along(grid.velocity(slot)));
        let weights = |weight: fn(f64) -> f64| Buffer::from_fn(inward.len(), |slot| weight(inward[slot]));
        Self {
            grid: grid.clone(),
            normal,
            entering: weights(|v| f64::from(v > 0.0)),
            leaving: weights(|v| f64::from(v <= 0.0)),
            inward_speed: weights(|v| v.max(0.0)),
            inward_cube: weights(|v| v.max(0.0).powi(3)),
            outward_speed: weights(|v| (-v).max(0.0)),
            inward,
            mirrored: Vec::new(),
        }
    }

    /// The side that it is, if its normal lies along an axis.
    pub(super) fn side(&self) -> Side {
        let axis = self.normal.iter().position(|&component| component != 0.0).unwrap_or(0);
        Side { axis, end: usize::from(self.normal[axis] < 0.0) }
    }

    /// The conserved moments of `cell` times `weights`. That product is left in `product`.
    #[inline(always)]
    pub(super) fn moments<S: Simd>(
        &self,
        simd: S,
        weights: &[f64],
        cell: &[f64],
        product: &mut [f64],
    ) -> Conserved {
        for ((product, weight), value) in product.iter_mut().zip(weights).zip(cell) {
            *product = weight * value;
        }
        Conserved::of(simd, &self.grid, product)
    }

    #[inline(always)]
    pub(super) fn reflect(&self, cell: &[f64], image: &mut [f64]) {
        for (image, &slot) in image.iter_mut().zip(&self.mirrored) {
            *image = cell[slot as usize];
        }
    }

    /// Replaces the nodes of `cell` that enter the block by those of `entering`.
    #[inline(always)]
    pub(super) fn admit<S: Simd>(&self, simd: S, entering: &[f64], cell: &mut [f64]) {
        let count = cell.len() / S::F64_LANES;
        let (inward, entering) = (simd.read(&self.inward, count), simd.read(entering, count));
        let mut cell = simd.write(cell, count);
        for i in 0..count {
            cell.set(i, inward.at(i).if_positive(entering.at(i), cell.at(i)));
        }
    }
}
