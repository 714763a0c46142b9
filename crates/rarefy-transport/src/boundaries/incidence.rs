//! How the velocity nodes meet one side.

use rarefy_grid::simd::{Lanes, Simd};
use rarefy_grid::{Buffer, Conserved, Side, VelocityGrid};

#[derive(Debug)]
pub(crate) struct Incidence {
    pub(super) grid: VelocityGrid,
    pub(super) side: Side,
    /// The velocity into the block at each position in a cell.
    pub(super) inward: Buffer,
    /// The position of the node with the opposite normal velocity.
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
    pub(crate) fn new(grid: &VelocityGrid, side: Side) -> Self {
        let axis = side.axis;
        let count = grid.shape()[axis];
        let mirror = |slot: usize| match grid.node(slot)[axis] {
            node if node < count => slot + (count - 1 - node) * grid.stride(axis) - node * grid.stride(axis),
            _ => slot,
        };
        let inward = Buffer::from_fn(grid.cell_len(), |slot| -side.outward() * grid.velocity(slot)[axis]);
        let weights = |weight: fn(f64) -> f64| Buffer::from_fn(inward.len(), |slot| weight(inward[slot]));
        Self {
            grid: grid.clone(),
            side,
            entering: weights(|v| f64::from(v > 0.0)),
            leaving: weights(|v| f64::from(v <= 0.0)),
            inward_speed: weights(|v| v.max(0.0)),
            inward_cube: weights(|v| v.max(0.0).powi(3)),
            outward_speed: weights(|v| (-v).max(0.0)),
            inward,
            mirrored: (0..grid.cell_len()).map(|slot| mirror(slot) as u32).collect(),
        }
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
