//! The gas of the cells that the stencils have lately reached, for the schemes that share their weights.

use rarefy_grid::simd::{Lanes, Simd};
use rarefy_grid::{Conserved, Region, VelocityGrid};

use crate::schemes::{Fields, Reconstruction};

/// The cells of a stencil.
const STENCIL: usize = 6;

/// A cell is summed when a stencil first reaches it, while it is in cache, and collisions then take the same sums.
#[derive(Clone, Debug)]
pub struct Gases {
    /// A ring, in which each cell of a block has its place by its number. A place for each cell of a stencil follows it.
    entries: Vec<Entry>,
    /// The length of the ring, which is 0 or a power of 2.
    ring: usize,
    /// It tells the entries of this distribution from older ones.
    stamp: u64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    key: (u64, usize),
    conserved: Conserved,
    fields: Fields,
}

/// They remember nothing.
impl Default for Gases {
    fn default() -> Self {
        Self { entries: vec![Entry::default(); STENCIL], ring: 0, stamp: 1 }
    }
}

impl Gases {
    /// With room for the planes that stencils of this reach span in a block.
    pub fn new(block: Region, reach: usize) -> Self {
        let plane = block.count() / block.shape()[block.slowest_axis()];
        // On a line, collisions take a whole batch before the stencils come.
        let ring = ((2 * reach + 1) * plane).max(64).next_power_of_two();
        Self { entries: vec![Entry::default(); ring + STENCIL], ring, stamp: 1 }
    }

    /// Must be called whenever the distribution changes.
    pub fn forget(&mut self) {
        self.stamp += 1;
    }

    /// Whether they remember anything.
    #[inline(always)]
    pub fn are_kept(&self) -> bool {
        self.ring > 0
    }

    /// The conserved moments of the cell of the block with this number, whose `values` these are.
    #[inline(always)]
    pub fn conserved<S: Simd>(
        &mut self,
        simd: S,
        grid: &VelocityGrid,
        number: usize,
        values: &[f64],
    ) -> Conserved {
        let place = self.place(simd, grid, Some(number), 0, values);
        self.entries[place].conserved
    }

    /// Those of the stencil of one `member` of a run, whose first stencil has these cells and numbers.
    #[inline(always)]
    pub(crate) fn around<S: Simd, R: Reconstruction>(
        &mut self,
        simd: S,
        grid: &VelocityGrid,
        cells: &[&[f64]; STENCIL],
        numbers: &[Option<usize>; STENCIL],
        member: usize,
    ) -> [&Fields; STENCIL] {
        let mut places = [0; STENCIL];
        // Across a periodic side, a cell could take the place of another of its stencil.
        let first = numbers[2].or(numbers[3]).unwrap_or(0);
        for k in 3 - R::REACH..3 + R::REACH {
            let number = numbers[k].filter(|number| number.abs_diff(first) < self.ring / 2);
            places[k] = self.place(
                simd,
                grid,
                number.map(|number| number + member),
                k,
                &cells[k][member * grid.cell_len()..],
            );
        }
        places.map(|place| &self.entries[place].fields)
    }

    /// Where the entry of a cell is. One without a number is summed each time, into this `spare` place.
    #[inline(always)]
    fn place<S: Simd>(
        &mut self,
        simd: S,
        grid: &VelocityGrid,
        number: Option<usize>,
        spare: usize,
        values: &[f64],
    ) -> usize {
        let (place, key) = match number {
            Some(number) if self.are_kept() => (number & (self.ring - 1), Some((self.stamp, number))),
            _ => (self.ring + spare, None),
        };
        let entry = &mut self.entries[place];
        if key != Some(entry.key) {
            entry.key = key.unwrap_or_default();
            entry.sum(simd, grid, values);
        }
        place
    }
}

impl Entry {
    #[inline(never)]
    fn sum<S: Simd>(&mut self, simd: S, grid: &VelocityGrid, values: &[f64]) {
        simd.outlined(
            #[inline(always)]
            || {
                self.conserved = Conserved::of(simd, grid, values);
                self.fields = Fields::of(self.conserved.gas(grid));
            },
        );
    }
}
