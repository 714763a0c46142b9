//! The uniform grid in space.

use std::array::from_fn;

/// Equal cells on an interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SpaceAxis {
    /// The lower end.
    pub from: f64,
    /// The upper end.
    pub to: f64,
    /// The number of cells.
    pub cells: usize,
}

impl SpaceAxis {
    /// The width of a cell.
    pub fn spacing(&self) -> f64 {
        (self.to - self.from) / self.cells as f64
    }

    /// The centre of a cell. Measured from the middle, so that a symmetric axis has symmetric centres.
    pub fn centre(&self, cell: usize) -> f64 {
        let offset = (2.0 * cell as f64 + 1.0 - self.cells as f64) / (2.0 * self.cells as f64);
        0.5 * (self.from + self.to) + offset * (self.to - self.from)
    }
}

/// A grid of one to three axes. Missing axes count as one cell at coordinate 0.
#[derive(Clone, Debug, PartialEq)]
pub struct SpaceGrid {
    axes: Vec<SpaceAxis>,
}

impl SpaceGrid {
    /// The grid with these axes: x, then y, then z.
    pub fn new(axes: Vec<SpaceAxis>) -> Self {
        assert!((1..=3).contains(&axes.len()), "space has one to three axes");
        Self { axes }
    }

    /// The axes.
    pub fn axes(&self) -> &[SpaceAxis] {
        &self.axes
    }

    /// All cells.
    pub fn region(&self) -> Region {
        Region { lower: [0; 3], upper: from_fn(|d| self.axes.get(d).map_or(1, |axis| axis.cells)) }
    }

    /// The centre of a cell.
    pub fn centre(&self, cell: [usize; 3]) -> [f64; 3] {
        from_fn(|d| self.axes.get(d).map_or(0.0, |axis| axis.centre(cell[d])))
    }

    /// The length, area or volume of a cell.
    pub fn cell_volume(&self) -> f64 {
        self.axes.iter().map(SpaceAxis::spacing).product()
    }
}

/// A box of cells, numbered with x slowest and z fastest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    /// The first cell along each axis.
    pub lower: [usize; 3],
    /// One past the last cell along each axis.
    pub upper: [usize; 3],
}

impl Region {
    /// The number of cells along each axis.
    #[inline(always)]
    pub fn shape(&self) -> [usize; 3] {
        from_fn(|d| self.upper[d].saturating_sub(self.lower[d]))
    }

    /// The number of cells.
    pub fn count(&self) -> usize {
        self.shape().iter().product()
    }

    /// Whether a cell lies inside.
    pub fn contains(&self, cell: [usize; 3]) -> bool {
        (0..3).all(|d| (self.lower[d]..self.upper[d]).contains(&cell[d]))
    }

    /// The number of a cell.
    #[inline(always)]
    pub fn index(&self, cell: [usize; 3]) -> usize {
        let shape = self.shape();
        (0..3).fold(0, |index, d| index * shape[d] + cell[d] - self.lower[d])
    }

    /// The cell with a given number.
    pub fn cell(&self, index: usize) -> [usize; 3] {
        let [_, ny, nz] = self.shape();
        let offset = [index / (ny * nz), index / nz % ny, index % nz];
        from_fn(|d| self.lower[d] + offset[d])
    }

    /// The cells in order.
    pub fn cells(self) -> impl Iterator<Item = [usize; 3]> + Clone {
        (0..self.count()).map(move |index| self.cell(index))
    }

    /// The same box with another range along one axis.
    #[inline(always)]
    pub fn with(mut self, axis: usize, range: std::ops::Range<usize>) -> Self {
        (self.lower[axis], self.upper[axis]) = (range.start, range.end);
        self
    }

    /// Part number `part` of `parts` near-equal slabs along an axis.
    pub fn slab(self, axis: usize, part: usize, parts: usize) -> Self {
        let edge = |part| self.lower[axis] + self.shape()[axis] * part / parts;
        self.with(axis, edge(part)..edge(part + 1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slabs_number_every_cell_once() {
        let region = Region { lower: [2, 0, 1], upper: [9, 3, 3] };
        let cells = (0..3).flat_map(|part| region.slab(0, part, 3).cells());
        assert!(cells.map(|cell| region.index(cell)).eq(0..42));
    }
}
