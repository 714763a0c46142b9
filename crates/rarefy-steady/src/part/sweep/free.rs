//! The sweep of molecules that fly straight. Each node is solved on its own, along its velocity.

use std::array::from_fn;
use std::ops::Range;

use rarefy_grid::{Side, VelocityGrid};
use rarefy_kinetic::Neighbours;

use super::upwinding::{Upwinding, corners, turned, turning_into};
use crate::part::threads;

/// The sweeps of one block.
pub(in crate::part) struct FreeSweep {
    octants: Vec<Octant>,
}

/// The nodes that enter through the same corner.
struct Octant {
    /// The end of each axis that they come from.
    upwind: [usize; 3],
    bundles: Vec<Bundle>,
}

/// Nodes that depend on no others of their octant: a run of them, or those of one speed of a polar grid.
struct Bundle {
    /// No position that it reads lies before this one, or at the start of a later bundle.
    start: usize,
    /// In the order of the sweep.
    spans: Vec<Span>,
}

/// Consecutive positions in a cell.
struct Span {
    slots: Range<usize>,
    /// On a polar grid, where the angle begins that turns into this one, and the rate of that at radius 1.
    turning: Option<(usize, f64)>,
}

impl Octant {
    fn new(grid: &VelocityGrid, upwind: [usize; 3], has: impl Fn(usize) -> bool) -> Self {
        let mut runs: Vec<Range<usize>> = Vec::new();
        for slot in (0..grid.cell_len()).filter(|&slot| has(slot)) {
            let begins_angle = grid.is_polar() && slot.is_multiple_of(grid.row_len());
            match runs.last_mut() {
                Some(run) if run.end == slot && !begins_angle => run.end += 1,
                _ => runs.push(slot..slot + 1),
            }
        }
        if !grid.is_polar() {
            let bundle = |slots: Range<usize>| Bundle {
                start: slots.start,
                spans: vec![Span { slots, turning: None }],
            };
            return Self { upwind, bundles: runs.into_iter().map(bundle).collect() };
        }
        let span =
            |slots: &Range<usize>| Span { slots: slots.clone(), turning: turning_into(grid, slots.start) };
        let bundle = |runs: &[Range<usize>]| {
            let mut spans: Vec<Span> = runs.iter().map(span).collect();
            spans.sort_by_key(|span| turned(grid, span.slots.start));
            Bundle { start: runs[0].start - runs[0].start % grid.stride(2), spans }
        };
        let rings = runs.chunk_by(|a, b| grid.node(a.start)[2] == grid.node(b.start)[2]);
        Self { upwind, bundles: rings.map(bundle).collect() }
    }
}

impl FreeSweep {
    pub(in crate::part) fn new(grid: &VelocityGrid, upwinding: &Upwinding) -> Self {
        let octants =
            corners().map(|corner| Octant::new(grid, corner, |slot| upwinding.upwind(slot) == corner));
        Self { octants: octants.filter(|octant| !octant.bundles.is_empty()).collect() }
    }

    /// Turns r into d. A block waits for those upwind of it, so the result is that of one block.
    pub(in crate::part) fn solve(
        &self,
        upwinding: &Upwinding,
        neighbours: Neighbours,
        threads: usize,
        rates: &[f64],
        values: &mut [f64],
    ) {
        for octant in &self.octants {
            let entering: [Vec<f64>; 3] =
                from_fn(|axis| neighbours.receive(Side { axis, end: octant.upwind[axis] }));
            let groups: Vec<_> = octant.bundles.chunks(octant.bundles.len().div_ceil(threads)).collect();
            let mut shares: Vec<Vec<&mut [f64]>> =
                groups.iter().map(|_| Vec::with_capacity(rates.len())).collect();
            for mut cell in values.chunks_mut(upwinding.len) {
                for (group, share) in groups.iter().zip(&mut shares).rev() {
                    let (rest, part) = cell.split_at_mut(group[0].start);
                    share.push(part);
                    cell = rest;
                }
            }
            let pass = Pass { upwinding, upwind: octant.upwind, rates, entering: &entering };
            threads::map(
                threads,
                groups.into_iter().zip(shares),
                || (),
                #[inline(always)]
                |(), (bundles, cells)| pass.run(bundles, cells),
            );
            for axis in 0..3 {
                let side = Side { axis, end: octant.upwind[axis] }.opposite();
                neighbours.send(side, upwinding.layer(side, values));
            }
        }
    }
}

/// The sweep of one octant.
struct Pass<'a> {
    upwinding: &'a Upwinding,
    upwind: [usize; 3],
    rates: &'a [f64],
    /// The layer of cells upwind of each side; empty at a side of the mesh.
    entering: &'a [Vec<f64>; 3],
}

impl Pass<'_> {
    /// `cells` holds the part of each cell from the first bundle on.
    #[inline(always)]
    fn run(&self, bundles: &[Bundle], mut cells: Vec<&mut [f64]>) {
        let Self { upwinding, upwind, .. } = *self;
        let region = upwinding.region;
        let start = bundles[0].start;
        let shape = region.shape();
        let strides = [shape[1] * shape[2], shape[2], 1];
        let inlets: [Side; 3] = from_fn(|axis| Side { axis, end: upwind[axis] });
        let nothing = vec![0.0; upwinding.len];
        let mut from_walls = nothing.clone();
        for cell in upwinding.cells_from(upwind) {
            let steps: [usize; 3] =
                from_fn(|d| inlets[d].choose(cell[d] - region.lower[d], region.upper[d] - 1 - cell[d]));
            let index = region.index(cell);
            let own = std::mem::take(&mut cells[index]);
            let before: [&[f64]; 3] = from_fn(|axis| match steps[axis] {
                0 if self.entering[axis].is_empty() => &nothing[..],
                0 => &self.entering[axis][inlets[axis].layer(region).index(cell) * upwinding.len + start..],
                _ if upwind[axis] == 0 => &*cells[index - strides[axis]],
                _ => &*cells[index + strides[axis]],
            });
            if upwinding.space.is_solid(cell) {
                bundles
                    .iter()
                    .flat_map(|bundle| &bundle.spans)
                    .for_each(|Span { slots, .. }| own[slots.start - start..slots.end - start].fill(0.0));
                cells[index] = own;
                continue;
            }
            let [gate_x, gate_y, gate_z] =
                from_fn(|d| -inlets[d].outward() * upwinding.gates[index][d][upwind[d]]);
            let pieces = upwinding.pieces(cell);
            let curvature = upwinding.space.curvature(cell);
            for Span { slots, turning } in bundles.iter().flat_map(|bundle| &bundle.spans) {
                let (first, count) = (slots.start - start, slots.len());
                let [vx, vy, vz] = from_fn(|d| &upwinding.velocities[d][slots.start..][..count]);
                let [from_x, from_y, from_z] = from_fn(|d| &before[d][first..][..count]);
                let mut rate = self.rates[index];
                if let Some((source, turning)) = *turning {
                    let [own, source] = own
                        .get_disjoint_mut([first..first + count, source - start..source - start + count])
                        .expect("angles differ");
                    own.iter_mut()
                        .zip(source)
                        .for_each(|(own, source)| *own += curvature * turning * *source);
                    rate += curvature * turning;
                }
                if let Some(pieces) = pieces {
                    upwinding.write_wall_rates(cell, pieces, slots.clone(), &mut from_walls);
                }
                let walls = &if pieces.is_some() { &from_walls } else { &nothing }[..count];
                let own = &mut own[first..][..count];
                for j in 0..count {
                    let [x, y, z] = [gate_x * vx[j], gate_y * vy[j], gate_z * vz[j]];
                    let gain = own[j] + x * from_x[j] + y * from_y[j] + z * from_z[j];
                    own[j] = gain / (rate + walls[j] + x + y + z);
                }
            }
            cells[index] = own;
        }
    }
}
