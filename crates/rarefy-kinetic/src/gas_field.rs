//! The gas in every cell of a mesh. No process of a cluster has room for that, so it is read a part at a time.

use std::fmt;

use rarefy_grid::{Gas, Region};

/// A pass over all cells reads about this many at a time.
const BATCH: usize = 1 << 12;

/// The gas of each cell, wherever it comes from.
pub trait GasField {
    /// All the cells.
    fn mesh(&self) -> Region;

    /// The gas of one cell.
    fn at(&self, cell: [usize; 3]) -> Gas;

    /// The gas of the cells of a region, in order.
    fn within(&self, region: Region) -> Vec<Gas> {
        region.cells().map(|cell| self.at(cell)).collect()
    }
}

impl dyn GasField + '_ {
    /// The gas of all cells, in order.
    pub fn iter(&self) -> impl Iterator<Item = Gas> + Clone {
        slabs(self.mesh()).flat_map(|slab| self.within(slab))
    }
}

impl fmt::Debug for dyn GasField + '_ {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "the gas of {:?}", self.mesh())
    }
}

/// A box of cells, cut across x into parts that are small enough to hold.
pub fn slabs(whole: Region) -> impl Iterator<Item = Region> + Clone {
    let parts = whole.count().div_ceil(BATCH).min(whole.shape()[0]);
    (0..parts).map(move |part| whole.slab(0, part, parts))
}

/// The line of cells along `axis` through a cell.
pub fn line_through(whole: Region, cell: [usize; 3], axis: usize) -> Region {
    Region { lower: cell, upper: cell.map(|i| i + 1) }.with(axis, whole.lower[axis]..whole.upper[axis])
}

/// All lines of cells along `axis`.
pub fn lines_along(whole: Region, axis: usize) -> impl Iterator<Item = Region> {
    whole.with(axis, 0..1).cells().map(move |first| line_through(whole, first, axis))
}

/// A field that is held whole.
#[derive(Clone, Debug)]
pub struct HeldGas {
    mesh: Region,
    gas: Vec<Gas>,
}

impl HeldGas {
    /// From the gas of each cell of a mesh, in order.
    pub fn new(mesh: Region, gas: Vec<Gas>) -> Self {
        assert_eq!(mesh.count(), gas.len(), "each cell has a gas");
        Self { mesh, gas }
    }
}

impl GasField for HeldGas {
    fn mesh(&self) -> Region {
        self.mesh
    }

    fn at(&self, cell: [usize; 3]) -> Gas {
        self.gas[self.mesh.index(cell)]
    }

    fn within(&self, region: Region) -> Vec<Gas> {
        if region.shape()[1..] == self.mesh.shape()[1..] {
            self.gas[self.mesh.index(region.lower)..][..region.count()].to_vec()
        } else {
            region.cells().map(|cell| self.at(cell)).collect()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_to_read_a_field_gives_the_same_gas() {
        for upper in [[1, 1, 1], [9000, 1, 1], [70, 130, 1], [3, 80, 70]] {
            let mesh = Region { lower: [0; 3], upper };
            let gas: Vec<Gas> =
                (0..mesh.count()).map(|index| Gas { rho: index as f64, ..Gas::UNIT }).collect();
            let field: &dyn GasField = &HeldGas::new(mesh, gas.clone());
            assert!(field.iter().eq(gas.iter().copied()));
            for axis in 0..3 {
                assert_eq!(lines_along(mesh, axis).map(|line| line.count()).sum::<usize>(), mesh.count());
                for line in lines_along(mesh, axis) {
                    assert!(
                        field.within(line).into_iter().eq(line.cells().map(|cell| gas[mesh.index(cell)]))
                    );
                }
            }
        }
    }
}
