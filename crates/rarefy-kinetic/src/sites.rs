//! Where each cell takes an ε or a ν that varies in space.

use std::sync::Arc;

use rarefy_collision::{Collision, Medium, Site};
use rarefy_grid::{Gas, Region, SpaceGrid};

use crate::semidiscretization::Semidiscretization;

/// The point of a cell, unless it is solid. Merged cells hold one gas, so they share that of the largest.
pub fn collision_point(space: &SpaceGrid, cell: [usize; 3]) -> Option<[f64; 3]> {
    let Some(cuts) = space.cuts() else { return Some(space.centre(cell)) };
    let members = cuts.cell(cell).group.map_or(std::slice::from_ref(&cell), |group| &cuts.groups[group]);
    let largest =
        members.iter().map(|&member| cuts.cell(member)).max_by(|a, b| a.volume.total_cmp(&b.volume))?;
    let [x, y] = largest.centroid;
    (largest.volume > 0.0).then_some([x, y, 0.0])
}

/// The collision term on a mesh, with this ε at each point.
///
/// Its sites are ranked by the free time of a unit gas. The typical one has the mean over the volume, which the
/// rarefied parts set, as they set what a velocity grid must resolve.
pub fn in_medium(
    collision: Collision,
    space: &SpaceGrid,
    epsilon: impl Fn([f64; 3]) -> f64 + Send + Sync + 'static,
) -> Collision {
    let cells = || {
        space.region().cells().filter_map(|cell| {
            let site = collision_point(space, cell).map(|point| Site { point, epsilon: epsilon(point) })?;
            Some((site, collision.rate_at(&Gas::UNIT, &site).abs().recip(), space.volume(cell)))
        })
    };
    let least_by = |rank: &dyn Fn(f64) -> f64| {
        let least = cells().min_by(|a, b| rank(a.1).total_cmp(&rank(b.1)));
        least.map_or(collision.site(None), |(site, ..)| site)
    };
    let (sum, volume) = cells().fold((0.0, 0.0), |(sum, all), (_, time, own)| (sum + time * own, all + own));
    let typical = least_by(&|time| (time - sum / volume).abs());
    let extremes = [least_by(&|time| -time), least_by(&|time| time)];
    collision.in_medium(Medium { epsilon: Arc::new(epsilon), typical, extremes })
}

impl Semidiscretization {
    /// Where a cell is, to its collisions.
    #[inline]
    pub fn site(&self, cell: [usize; 3]) -> Site {
        self.collision
            .site(self.collision.varies_in_space().then(|| collision_point(&self.space, cell)).flatten())
    }

    /// ν/ε of a gas in a cell.
    pub fn rate(&self, cell: [usize; 3], gas: &Gas) -> f64 {
        self.collision.rate_at(gas, &self.site(cell))
    }
}

/// The sites of the cells of a block, worked out once. A uniform medium holds only one.
#[derive(Clone, Debug)]
pub struct Sites(Vec<Site>);

impl Sites {
    /// Those of a block.
    pub fn of(equation: &Semidiscretization, block: Region) -> Self {
        let count = if equation.collision.varies_in_space() { block.count() } else { 1 };
        Self(block.cells().take(count).map(|cell| equation.site(cell)).collect())
    }

    /// That of the cell with this number in the block.
    #[inline(always)]
    pub fn at(&self, cell: usize) -> &Site {
        &self.0[cell.min(self.0.len() - 1)]
    }

    /// Those of `count` cells from the `first` on, or none if those have the one site of all.
    #[inline(always)]
    pub(crate) fn of_run(&self, first: usize, count: usize) -> Option<&[Site]> {
        self.0.get(first..first + count)
    }
}
