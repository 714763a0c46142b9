//! The first step of a cycle, a source iteration: (first-order upwind + rate)·d = r for the residual r, solved along
//! each velocity with d = 0 at inflow.

use std::array::from_fn;
use std::ops::Range;

use rarefy_grid::cut::Piece;
use rarefy_grid::{Region, Side, SpaceGrid, VelocityGrid};
use rarefy_kinetic::{Neighbours, Semidiscretization};
use rarefy_transport::Turning;

use super::threads;

/// The sweeps of one block.
pub(super) struct Sweep {
    len: usize,
    space: SpaceGrid,
    /// v along each axis at each position in a cell; 0 where nothing varies.
    velocities: [Vec<f64>; 3],
    /// For each cell of the block, the area of each of its faces over its volume; 0 in a solid.
    gates: Vec<[[f64; 2]; 3]>,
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
        // Molecules turn from ω = π, where they fly inwards, towards 0 and 2π.
        let angles = grid.shape()[1];
        let span = |slots: &Range<usize>| {
            let [_, angle, ring] = grid.node(slots.start);
            let is_upper = angle < angles / 2;
            let rate = grid.axes()[2].nodes()[ring]
                * Turning::face_speed(angles, angle + usize::from(is_upper)).abs();
            let before = if is_upper { slots.start + grid.row_len() } else { slots.start - grid.row_len() };
            Span { slots: slots.clone(), turning: Some((before, rate)) }
        };
        let bundle = |runs: &[Range<usize>]| {
            let mut spans: Vec<Span> = runs.iter().map(span).collect();
            spans.sort_by_key(|span| (2 * grid.node(span.slots.start)[1] + 1).abs_diff(angles));
            Bundle { start: runs[0].start - runs[0].start % grid.stride(2), spans }
        };
        let rings = runs.chunk_by(|a, b| grid.node(a.start)[2] == grid.node(b.start)[2]);
        Self { upwind, bundles: rings.map(bundle).collect() }
    }
}

impl Sweep {
    pub(super) fn new(equation: &Semidiscretization, region: Region) -> Self {
        let Semidiscretization { space, velocity: grid, .. } = equation;
        let len = grid.cell_len();
        let along =
            |d: usize| (0..len).map(move |slot| grid.velocity(slot)[d] * f64::from(equation.varies_along(d)));
        let velocities: [Vec<f64>; 3] = from_fn(|d| along(d).collect());
        let upwind = |slot: usize| from_fn(|d| usize::from(velocities[d][slot] < 0.0));
        // Those that fly inwards along a radius come first.
        let corners = (0..8).rev().map(|corner| Region { lower: [0; 3], upper: [2; 3] }.cell(corner));
        let octants = corners.map(|corner| Octant::new(grid, corner, |slot| upwind(slot) == corner));
        let gate = |cell: [usize; 3], axis: usize, end: usize| {
            let is_open = axis < space.axes().len() && !space.is_solid(cell);
            let face = Side { axis, end }.face_of(cell);
            if is_open { space.face_area(axis, face) / space.volume(cell) } else { 0.0 }
        };
        Self {
            len,
            space: space.clone(),
            gates: region.cells().map(|cell| from_fn(|axis| from_fn(|end| gate(cell, axis, end)))).collect(),
            octants: octants.filter(|octant| !octant.bundles.is_empty()).collect(),
            velocities,
        }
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
            let groups: Vec<_> = octant.bundles.chunks(octant.bundles.len().div_ceil(threads)).collect();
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
                |(), (bundles, cells)| pass.run(bundles, cells),
            );
            for axis in 0..3 {
                let side = Side { axis, end: octant.upwind[axis] }.opposite();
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
    /// `cells` holds the part of each cell from the first bundle on.
    #[inline(always)]
    fn run(&self, bundles: &[Bundle], mut cells: Vec<&mut [f64]>) {
        let Self { sweep, region, upwind, .. } = *self;
        let start = bundles[0].start;
        let shape = region.shape();
        let strides = [shape[1] * shape[2], shape[2], 1];
        let inlets: [Side; 3] = from_fn(|axis| Side { axis, end: upwind[axis] });
        let nothing = vec![0.0; sweep.len];
        let mut from_walls = nothing.clone();
        for steps in (Region { lower: [0; 3], upper: shape }).cells() {
            let cell =
                from_fn(|d| inlets[d].choose(region.lower[d] + steps[d], region.upper[d] - 1 - steps[d]));
            let index = region.index(cell);
            let own = std::mem::take(&mut cells[index]);
            let before: [&[f64]; 3] = from_fn(|axis| match steps[axis] {
                0 if self.entering[axis].is_empty() => &nothing[..],
                0 => &self.entering[axis][inlets[axis].layer(region).index(cell) * sweep.len + start..],
                _ if upwind[axis] == 0 => &*cells[index - strides[axis]],
                _ => &*cells[index + strides[axis]],
            });
            if sweep.space.is_solid(cell) {
                bundles
                    .iter()
                    .flat_map(|bundle| &bundle.spans)
                    .for_each(|Span { slots, .. }| own[slots.start - start..slots.end - start].fill(0.0));
                cells[index] = own;
                continue;
            }
            // A cell is closed, so Σ|v·n|A over its outflow faces equals that over its inflow faces and pieces.
            let [gate_x, gate_y, gate_z] =
                from_fn(|d| -inlets[d].outward() * sweep.gates[index][d][upwind[d]]);
            let pieces = sweep
                .space
                .cuts()
                .filter(|cuts| !cuts.cell(cell).is_whole)
                .map(|cuts| &cuts.pieces[cuts.pieces_in(cell)]);
            let curvature = sweep.space.curvature(cell);
            for Span { slots, turning } in bundles.iter().flat_map(|bundle| &bundle.spans) {
                let (first, count) = (slots.start - start, slots.len());
                let [vx, vy, vz] = from_fn(|d| &sweep.velocities[d][slots.start..][..count]);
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
                    let entering = |j: usize, Piece { area, normal: [x, y], .. }: &Piece| {
                        area * (x * vx[j] + y * vy[j]).max(0.0)
                    };
                    (0..count).for_each(|j| {
                        from_walls[j] = pieces.iter().map(|piece| entering(j, piece)).sum::<f64>()
                            / sweep.space.volume(cell)
                    });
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
