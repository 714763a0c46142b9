//! The cells of the box and the ghost cells around it, in one list with x slowest.

use std::array::from_fn;

use super::axis::{Axis, Boundary};
use super::conserved::{Conserved, conserved, is_gas};
use super::hydrostatic;
use super::stencil::Stencil;
use super::stretching::{GHOSTS, Stretching};
use crate::Error;

#[derive(Clone, Debug)]
pub(super) struct Mesh {
    pub(super) axes: Vec<Axis>,
    /// For each axis whose cells are unequal.
    stretchings: Vec<Option<Stretching>>,
    /// How far apart in the list two neighbours along each axis are.
    pub(super) strides: [usize; 3],
    /// The number of cells, with ghosts.
    pub(super) len: usize,
}

impl Mesh {
    pub(super) fn new(gamma: f64, axes: Vec<Axis>) -> Result<Self, Error> {
        if !(1..=3).contains(&axes.len()) {
            return Err(Error::Mesh("give one, two or three axes"));
        }
        let (mut strides, mut len) = ([0; 3], 1_usize);
        for (d, axis) in axes.iter().enumerate().rev() {
            if let Some(fix) = axis.fault() {
                return Err(Error::Mesh(fix));
            }
            strides[d] = len;
            len = len.checked_mul(axis.cells.saturating_add(2 * GHOSTS)).ok_or(Error::Memory)?;
        }
        let cells: usize = axes.iter().map(|axis| axis.cells).product();
        for axis in &axes {
            if (axis.ends[0] == Boundary::Periodic) != (axis.ends[1] == Boundary::Periodic) {
                return Err(Error::Mesh("make both ends of an axis periodic, or neither"));
            }
            for end in &axis.ends {
                let Boundary::Inflow(states) = end else { continue };
                if states.len() != 1 && states.len() != cells / axis.cells {
                    return Err(Error::Mesh("give an inflow one state, or one for each cell along it"));
                }
                if let Some(&state) = states.iter().find(|&&state| !is_gas(&conserved(gamma, state))) {
                    return Err(Error::NotAGas { role: "inflow", state });
                }
            }
        }
        Ok(Self { stretchings: axes.iter().map(Stretching::of).collect(), axes, strides, len })
    }

    /// The number of cells along each axis, without ghosts.
    pub(super) fn shape(&self) -> Vec<usize> {
        self.axes.iter().map(|axis| axis.cells).collect()
    }

    /// The cell at a place in the list. Ghosts lie below 0 and from the number of cells up.
    pub(super) fn cell(&self, mut index: usize) -> [isize; 3] {
        let mut cell = [0; 3];
        for (i, &stride) in cell.iter_mut().zip(&self.strides[..self.axes.len()]) {
            *i = (index / stride) as isize - GHOSTS as isize;
            index %= stride;
        }
        cell
    }

    /// Whether a cell is in the box, once each axis is extended by `margin(axis)` cells below and above.
    pub(super) fn within(&self, index: usize, margin: impl Fn(usize) -> [isize; 2]) -> bool {
        self.axes.iter().zip(self.cell(index)).enumerate().all(|(d, (axis, i))| {
            let [below, above] = margin(d);
            (-below..axis.cells as isize + above).contains(&i)
        })
    }

    /// The places of the cells that are not ghosts.
    pub(super) fn interior(&self) -> impl Iterator<Item = usize> {
        (0..self.len).filter(|&index| self.within(index, |_| [0, 0]))
    }

    /// The point that lies `offset` cell widths from the middle of a cell that is no ghost.
    pub(super) fn point(&self, index: usize, offset: [f64; 3]) -> [f64; 3] {
        let cell = self.cell(index);
        from_fn(|d| self.axes.get(d).map_or(0.0, |axis| axis.point(cell[d] as usize, offset[d])))
    }

    /// The width of a cell along an axis.
    pub(super) fn width(&self, index: usize, axis: usize) -> f64 {
        let stretching = self.stretchings[axis].as_ref();
        stretching.map_or(self.axes[axis].spacing, |stretching| stretching.widths[self.layer(index, axis)])
    }

    /// The stencil around a cell along an axis, unless its cells are equal.
    pub(super) fn stencil(&self, index: usize, axis: usize) -> Option<&Stencil> {
        Some(&self.stretchings[axis].as_ref()?.stencils[self.layer(index, axis)])
    }

    /// The place of a cell along an axis, counted from the outermost ghost.
    fn layer(&self, index: usize, axis: usize) -> usize {
        index / self.strides[axis] % (self.axes[axis].cells + 2 * GHOSTS)
    }

    /// The mean width between the middles of two different cells along an axis.
    fn mean_width(&self, axis: usize, from: isize, to: isize) -> f64 {
        let Some(stretching) = &self.stretchings[axis] else { return self.axes[axis].spacing };
        let middle = |cell: isize| stretching.middles[(cell + GHOSTS as isize) as usize];
        (middle(to) - middle(from)) / (to - from) as f64
    }

    /// Sets every ghost cell, corners too, from the interior.
    pub(super) fn fill_ghosts(&self, gamma: f64, acceleration: [f64; 3], cells: &mut [Conserved]) {
        for index in (0..self.len).filter(|&index| !self.within(index, |_| [0, 0])) {
            cells[index] = self.ghost(gamma, acceleration, cells, self.cell(index));
        }
    }

    fn ghost(&self, gamma: f64, acceleration: [f64; 3], cells: &[Conserved], place: [isize; 3]) -> Conserved {
        let mut cell = place;
        let (mut signs, mut inflow) = ([1.0; 5], None);
        // How many cells the mirrors put between the ghost and its source.
        let mut shifts = [0; 3];
        for (d, axis) in self.axes.iter().enumerate() {
            let (i, n) = (&mut cell[d], axis.cells as isize);
            // In a box thinner than the ghost layers, a mirror image may lie beyond the other end.
            while !(0..n).contains(i) {
                *i = match &axis.ends[usize::from(*i >= n)] {
                    Boundary::Periodic => i.rem_euclid(n),
                    Boundary::Outflow => (*i).clamp(0, n - 1),
                    Boundary::Reflecting => {
                        signs[1 + d] *= -1.0;
                        let image = if *i < 0 { -1 - *i } else { 2 * n - 1 - *i };
                        shifts[d] += *i - image;
                        image
                    }
                    Boundary::Inflow(states) => {
                        inflow = Some((d, states));
                        0
                    }
                };
            }
        }
        let axes = 0..self.axes.len();
        let source = match inflow {
            Some((normal, states)) => {
                let along = axes.filter(|&d| d != normal);
                let place = along.fold(0, |place, d| place * self.axes[d].cells + cell[d] as usize);
                conserved(gamma, states[place % states.len()])
            }
            None => cells[axes.map(|d| (cell[d] as usize + GHOSTS) * self.strides[d]).sum::<usize>()],
        };
        let mut ghost = from_fn(|k| signs[k] * source[k]);
        for d in 0..self.axes.len() {
            if acceleration[d] != 0.0 && shifts[d] != 0 {
                let fall = acceleration[d] * self.mean_width(d, place[d] - shifts[d], place[d]);
                ghost = hydrostatic::continued(gamma, &ghost, fall, shifts[d]);
            }
        }
        ghost
    }
}
