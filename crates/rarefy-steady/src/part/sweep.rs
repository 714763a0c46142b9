//! The first step of a cycle: (first-order upwind + rate)·d = r, solved along each velocity with nothing entering.

use std::array::from_fn;
use std::ops::Range;

use rarefy_grid::{Region, Side};
use rarefy_kinetic::{Neighbours, Semidiscretization};

use super::threads;

/// The sweeps of one block.
pub(super) struct Sweep {
    len: usize,
    /// |v|/Δx along each axis at each position in a cell; 0 where nothing varies.
    crossings: [Vec<f64>; 3],
    octants: Vec<Octant>,
}

/// The nodes that enter through the same corner.
struct Octant {
    /// The end of each axis that they come from.
    upwind: [usize; 3],
    /// Their positions in a cell.
    spans: Vec<Range<usize>>,
}

impl Sweep {
    pub(super) fn new(equation: &Semidiscretization) -> Self {
        let grid = &equation.velocity;
        let len = grid.cell_len();
        let rate = |d: usize, slot: usize| {
            if equation.varies_along(d) {
                grid.velocity(slot)[d] / equation.space.axes()[d].spacing()
            } else {
                0.0
            }
        };
        let mut octants: Vec<Octant> = Vec::new();
        for slot in 0..len {
            let upwind = from_fn(|d| usize::from(rate(d, slot) < 0.0));
            let index = octants.iter().position(|octant| octant.upwind == upwind).unwrap_or_else(|| {
                octants.push(Octant { upwind, spans: Vec::new() });
                octants.len() - 1
            });
            match octants[index].spans.last_mut() {
                Some(span) if span.end == slot => span.end += 1,
                _ => octants[index].spans.push(slot..slot + 1),
            }
        }
        Self { len, crossings: from_fn(|d| (0..len).map(|slot| rate(d, slot).abs()).collect()), octants }
    }

    /// Turns r into d. A block waits for those upwind of it, so the result is that of one block.
    pub(super) fn solve(
        &self,
        region: Region,
        neighbours: Neighbours,
        threads: usize,
        rates: &[f64],
        values: &mut [f64],
    ) {
        for octant in &self.octants {
            let entering: [Vec<f64>; 3] =
                from_fn(|axis| neighbours.receive(Side { axis, end: octant.upwind[axis] }));
            let groups: Vec<_> = octant.spans.chunks(octant.spans.len().div_ceil(threads)).collect();
            let mut shares: Vec<Vec<&mut [f64]>> =
                groups.iter().map(|_| Vec::with_capacity(rates.len())).collect();
            for mut cell in values.chunks_mut(self.len) {
                for (group, share) in groups.iter().zip(&mut shares).rev() {
                    let (rest, part) = cell.split_at_mut(group[0].start);
                    share.push(part);
                    cell = rest;
                }
            }
            let pass = Pass { sweep: self, region, upwind: octant.upwind, rates, entering: &entering };
            threads::map(
                threads,
                groups.into_iter().zip(shares),
                || (),
                #[inline(always)]
                |(), (spans, cells)| pass.run(spans, cells),
            );
            for axis in 0..3 {
                let side = Side { axis, end: 1 - octant.upwind[axis] };
                let leaving = side
                    .layer(region)
                    .cells()
                    .flat_map(|cell| &values[region.index(cell) * self.len..][..self.len]);
                neighbours.send(side, leaving.copied());
            }
        }
    }
}

/// The sweep of one octant.
struct Pass<'a> {
    sweep: &'a Sweep,
    region: Region,
    upwind: [usize; 3],
    rates: &'a [f64],
    /// The layer of cells upwind of each side; empty at a side of the mesh.
    entering: &'a [Vec<f64>; 3],
}

impl Pass<'_> {
    /// `cells` holds the part of each cell from the first span on.
    #[inline(always)]
    fn run(&self, spans: &[Range<usize>], mut cells: Vec<&mut [f64]>) {
        let Self { sweep, region, upwind, .. } = *self;
        let start = spans[0].start;
        let shape = region.shape();
        let strides = [shape[1] * shape[2], shape[2], 1];
        let nothing = vec![0.0; sweep.len];
        for steps in (Region { lower: [0; 3], upper: shape }).cells() {
            let cell = from_fn(|d| [region.lower[d] + steps[d], region.upper[d] - 1 - steps[d]][upwind[d]]);
            let index = region.index(cell);
            let own = std::mem::take(&mut cells[index]);
            let before: [&[f64]; 3] = from_fn(|axis| match steps[axis] {
                0 if self.entering[axis].is_empty() => &nothing[..],
                0 => {
                    &self.entering[axis]
                        [Side { axis, end: upwind[axis] }.layer(region).index(cell) * sweep.len + start..]
                }
                _ if upwind[axis] == 0 => &*cells[index - strides[axis]],
                _ => &*cells[index + strides[axis]],
            });
            for span in spans {
                let local = span.start - start..span.end - start;
                let [x, y, z] = sweep.crossings.each_ref().map(|crossings| &crossings[span.clone()]);
                let [from_x, from_y, from_z] = before.map(|cell| &cell[local.clone()]);
                for (j, value) in own[local].iter_mut().enumerate() {
                    let gain = *value + x[j] * from_x[j] + y[j] * from_y[j] + z[j] * from_z[j];
                    *value = gain / (self.rates[index] + x[j] + y[j] + z[j]);
                }
            }
            cells[index] = own;
        }
    }
}
