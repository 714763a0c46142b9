//! What each kind of boundary puts in its ghost cells.

use rarefy_grid::simd::{Lanes, Simd};
use rarefy_grid::{Buffer, VelocityGrid};

use crate::reconstruction::limited;

/// What lies beyond one side of a block. Data that vary along the side hold a cell for each of its faces.
#[derive(Debug)]
pub enum Boundary {
    /// The opposite side of the same block.
    Periodic,
    /// Copies of the last cell.
    Outflow,
    /// The mirror image of the block. The velocity grid must be symmetric.
    Specular,
    /// This distribution flows in. What flows out copies the last cell.
    Inflow(Buffer),
    /// A Maxwell wall.
    Wall(Wall),
    /// Another block, whose cells the caller supplies.
    Neighbour,
}

/// A wall that sends back a share of the gas as its own Maxwellian, and reflects the rest.
#[derive(Debug)]
pub struct Wall {
    /// The wall's Maxwellian, at any density.
    pub emitted: Buffer,
    /// The share that the wall re-emits. Below 1 the velocity grid must be symmetric.
    pub accommodation: f64,
}

/// How the velocity nodes meet one side.
#[derive(Debug)]
pub(crate) struct Incidence {
    /// The velocity into the block at each position in a cell.
    inward: Buffer,
    /// The position of the node with the opposite normal velocity.
    mirrored: Vec<u32>,
    component_len: usize,
}

impl Incidence {
    pub(crate) fn new(grid: &VelocityGrid, axis: usize, side: usize) -> Self {
        let (sign, count) = (if side == 0 { 1.0 } else { -1.0 }, grid.shape()[axis]);
        let mirror = |slot: usize| match grid.node(slot)[axis] {
            node if node < count => slot + (count - 1 - node) * grid.stride(axis) - node * grid.stride(axis),
            _ => slot,
        };
        Self {
            inward: Buffer::from_fn(grid.cell_len(), |slot| sign * grid.velocity(slot)[axis]),
            mirrored: (0..grid.cell_len()).map(|slot| mirror(slot) as u32).collect(),
            component_len: grid.component_len(),
        }
    }

    #[inline(always)]
    pub(crate) fn reflect(&self, cell: &[f64], image: &mut [f64]) {
        for (image, &slot) in image.iter_mut().zip(&self.mirrored) {
            *image = cell[slot as usize];
        }
    }

    /// Replaces the nodes of `cell` that enter the block by those of `entering`.
    #[inline(always)]
    pub(crate) fn admit<S: Simd>(&self, simd: S, entering: &[f64], cell: &mut [f64]) {
        let count = cell.len() / S::F64_LANES;
        let (inward, entering) = (simd.read(&self.inward, count), simd.read(entering, count));
        let mut cell = simd.write(cell, count);
        for i in 0..count {
            cell.set(i, inward.at(i).if_positive(entering.at(i), cell.at(i)));
        }
    }

    /// Sets the entering nodes of `face` so that the wall returns exactly the mass that reaches it.
    #[inline(always)]
    pub(crate) fn emit<S: Simd>(
        &self,
        simd: S,
        emitted: &[f64],
        accommodation: f64,
        face: &mut [f64],
        scratch: &mut [f64],
    ) {
        if accommodation < 1.0 {
            self.reflect(face, scratch);
        } else {
            scratch.fill(0.0);
        }
        let count = face.len() / S::F64_LANES;
        let (inward, emitted) = (simd.read(&self.inward, count), simd.read(emitted, count));
        let (mut face, reflected) = (simd.write(face, count), simd.read(scratch, count));
        let (mut arriving, mut leaving) = (simd.splat(0.0), simd.splat(0.0));
        for i in 0..self.component_len / S::F64_LANES {
            arriving = inward.at(i).min(0.0).mul_add(face.at(i), arriving);
            leaving = inward.at(i).max(0.0).mul_add(emitted.at(i), leaving);
        }
        let density = -accommodation * arriving.sum() / leaving.sum();
        for i in 0..count {
            let returned = emitted.at(i).mul_add(density, reflected.at(i) * (1.0 - accommodation));
            face.set(i, inward.at(i).if_positive(returned, face.at(i)));
        }
    }
}

/// The line through the `first` and `second` cells from a wall, at the wall.
#[inline(always)]
pub(crate) fn extrapolate<S: Simd>(simd: S, first: &[f64], second: &[f64], limit: bool, face: &mut [f64]) {
    let count = face.len() / S::F64_LANES;
    let (first, second, mut face) =
        (simd.read(first, count), simd.read(second, count), simd.write(face, count));
    for i in 0..count {
        let change = (first.at(i) - second.at(i)) * 0.5;
        face.set(i, if limit { limited(first.at(i), change) } else { first.at(i) + change });
    }
}
