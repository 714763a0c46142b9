//! Boxes of cells, and their sides.

use std::array::from_fn;

/// The lower or the upper end of a space axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Side {
    /// The axis, from 0 for x.
    pub axis: usize,
    /// 0 for the lower end, and 1 for the upper.
    pub end: usize,
}

#[doc(hidden)]
impl Side {
    /// Both ends of each of the first `dimensions` axes.
    pub fn all(dimensions: usize) -> impl Iterator<Item = Self> + Clone {
        (0..2 * dimensions).map(Self::from_index)
    }

    /// Its place in [`Self::all`].
    pub fn index(self) -> usize {
        2 * self.axis + self.end
    }

    /// The side with this [`Self::index`].
    pub fn from_index(index: usize) -> Self {
        Self { axis: index / 2, end: index % 2 }
    }

    /// The other end of its axis.
    #[must_use]
    pub fn opposite(self) -> Self {
        Self { end: 1 - self.end, ..self }
    }

    /// The face on this side of `cell`. A face goes by the cell above it, which may lie one past the mesh.
    #[inline(always)]
    pub fn face_of(self, mut cell: [usize; 3]) -> [usize; 3] {
        cell[self.axis] += self.end;
        cell
    }

    /// `lower` at the lower end, and `upper` at the upper.
    #[inline(always)]
    pub fn choose<T>(self, lower: T, upper: T) -> T {
        match self.end {
            0 => lower,
            1 => upper,
            _ => panic!("an axis has two ends"),
        }
    }

    /// The one of `count` places along its axis that lies at this end.
    pub fn outermost(self, count: usize) -> usize {
        self.choose(0, count - 1)
    }

    /// The next of `count` places towards this end. The outermost is followed by the opposite one, as if periodic.
    pub fn next_periodic(self, place: usize, count: usize) -> usize {
        if place == self.outermost(count) {
            self.opposite().outermost(count)
        } else if self.end == 0 {
            place - 1
        } else {
            place + 1
        }
    }

    /// The sign of its outward normal.
    #[inline(always)]
    pub fn outward(self) -> f64 {
        self.choose(-1.0, 1.0)
    }

    /// The cells of `region` that lie along this side of it.
    pub fn layer(self, region: Region) -> Region {
        let first = self.choose(region.lower[self.axis], region.upper[self.axis] - 1);
        region.with(self.axis, first..first + 1)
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
    /// The axis along which neighbours are consecutive in memory: the last with more than one cell.
    #[doc(hidden)]
    #[inline(always)]
    pub fn fastest_axis(&self) -> usize {
        self.shape().iter().rposition(|&cells| cells > 1).unwrap_or(0)
    }

    /// The first axis with more than one cell. Its planes follow each other in memory.
    #[doc(hidden)]
    pub fn slowest_axis(&self) -> usize {
        self.shape().iter().position(|&cells| cells > 1).unwrap_or(0)
    }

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
        // Counting on is far cheaper than the divisions of `cell`.
        let mut next = self.lower;
        (0..self.count()).map(move |_| {
            let cell = next;
            for d in (0..3).rev() {
                next[d] += 1;
                if next[d] < self.upper[d] {
                    break;
                }
                next[d] = self.lower[d];
            }
            cell
        })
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
