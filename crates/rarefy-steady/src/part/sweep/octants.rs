//! The nodes that a sweep takes together, and their order.

use std::array::from_fn;

use rarefy_grid::VelocityGrid;

use super::upwinding::{Upwinding, corners, turned, turning_into};

/// The nodes of a pack. Half of a short row still fills one.
pub(super) const WIDTH: usize = 4;

/// The nodes that enter through the same corner.
pub(super) struct Octant {
    /// The end of each axis that they come from.
    pub(super) upwind: [usize; 3],
    pub(super) bundles: Vec<Bundle>,
}

/// Nodes that depend on no others of their octant: a pack of them, or those of one speed of a polar grid.
pub(super) struct Bundle {
    /// No pack that it reads lies before this one, or at the start of a later bundle.
    pub(super) start: usize,
    /// In the order of the sweep.
    pub(super) packs: Vec<Pack>,
}

/// Consecutive nodes of one row.
#[derive(Clone, Copy)]
pub(super) struct Pack {
    /// Its number in a cell.
    pub(super) place: usize,
    /// 1 for the nodes that belong to the octant, and 0 for the others.
    pub(super) members: [f64; WIDTH],
    /// |v| along each axis.
    pub(super) speeds: [[f64; WIDTH]; 3],
    /// On a polar grid, the pack of the angle that turns into this one.
    pub(super) source: usize,
    /// The rate of that at radius 1.
    pub(super) turning: f64,
}

impl Pack {
    /// The same in a part of a cell that begins at `start`.
    pub(super) fn moved(self, start: usize) -> Self {
        Self { place: self.place - start, source: self.source - start, ..self }
    }
}

impl Octant {
    /// Those that have nodes.
    pub(super) fn all(grid: &VelocityGrid, upwinding: &Upwinding) -> Vec<Self> {
        corners()
            .map(|corner| Self::new(grid, upwinding, corner))
            .filter(|octant| !octant.bundles.is_empty())
            .collect()
    }

    fn new(grid: &VelocityGrid, upwinding: &Upwinding, upwind: [usize; 3]) -> Self {
        let pack = |place: usize| {
            let first = WIDTH * place;
            let (source, turning) = turning_into(grid, first).unwrap_or((first, 0.0));
            Pack {
                place,
                members: from_fn(|j| f64::from(upwinding.upwind(first + j) == upwind)),
                speeds: from_fn(|d| from_fn(|j| upwinding.velocities[d][first + j].abs())),
                source: source / WIDTH,
                turning,
            }
        };
        let packs: Vec<Pack> =
            (0..grid.cell_len() / WIDTH).map(pack).filter(|pack| pack.members.contains(&1.0)).collect();
        let size = if grid.is_polar() { grid.stride(2) / WIDTH } else { 1 };
        let bundle = |packs: &[Pack]| {
            let mut bundle = Bundle { start: packs[0].place / size * size, packs: packs.into() };
            bundle.packs.sort_by_key(|pack| turned(grid, WIDTH * pack.place));
            bundle
        };
        Self {
            upwind,
            bundles: packs.chunk_by(|a, b| a.place / size == b.place / size).map(bundle).collect(),
        }
    }
}
