//! The sweep of molecules that fly straight. Each node is solved on its own, along its velocity.

use std::array::from_fn;

use rarefy_grid::Side;
use rarefy_grid::VelocityGrid;
use rarefy_grid::simd::prefetch;
use rarefy_kinetic::Neighbours;

use super::octants::{Bundle, Octant, WIDTH};
use super::upwinding::Upwinding;
use crate::threads;

/// A face of higher order takes d + κ(d − d₁) from the cells upwind of it, with this κ.
///
/// First order alone diffuses across a ray, and so corrects what varies across it ever more slowly on finer meshes.
/// A larger κ is as slow on the sawtooth. With this one, a sweep leaves at most 0.65 of any wave down to Δx = 0.1λ.
const SLOPE: f64 = 1.0 / 3.0;

type Values = [f64; WIDTH];

/// The sweeps of one block.
pub(in crate::part) struct FreeSweep {
    octants: Vec<Octant>,
}

impl FreeSweep {
    pub(in crate::part) fn new(grid: &VelocityGrid, upwinding: &Upwinding) -> Self {
        Self { octants: Octant::all(grid, upwinding) }
    }

    /// Turns r into d. A block waits for those upwind of it.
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
            let mut shares: Vec<Vec<&mut [Values]>> =
                groups.iter().map(|_| Vec::with_capacity(rates.len())).collect();
            for mut cell in values.as_chunks_mut().0.chunks_mut(upwinding.len / WIDTH) {
                for (group, share) in groups.iter().zip(&mut shares).rev() {
                    let (rest, part) = cell.split_at_mut(group[0].start);
                    share.push(part);
                    cell = rest;
                }
            }
            let pass = Pass { upwinding, upwind: octant.upwind, rates, entering: &entering };
            threads::each(
                threads,
                groups.into_iter().zip(shares),
                #[inline(always)]
                |(bundles, cells)| pass.run(bundles, cells),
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

/// What a cell loses along one axis at unit speed: `first`·(d − d₁) − `second`·(d₁ − d₂), with the cells upwind of it.
#[derive(Clone, Copy)]
struct Difference<'a> {
    first: f64,
    second: f64,
    before: [&'a [Values]; 2],
}

impl Pass<'_> {
    /// `cells` holds the part of each cell from the first bundle on.
    #[inline(always)]
    fn run(&self, bundles: &[Bundle], mut cells: Vec<&mut [Values]>) {
        let Self { upwinding, upwind, .. } = *self;
        let region = upwinding.region;
        let start = bundles[0].start;
        let packs: Vec<_> =
            bundles.iter().flat_map(|bundle| &bundle.packs).map(|pack| pack.moved(start)).collect();
        let shape = region.shape();
        let strides: [isize; 3] =
            from_fn(|d| [shape[1] * shape[2], shape[2], 1][d] as isize * [1, -1][upwind[d]]);
        let inlets: [Side; 3] = from_fn(|axis| Side { axis, end: upwind[axis] });
        let axes = upwinding.space.axes().len();
        let nothing = vec![[0.0; WIDTH]; upwinding.len / WIDTH];
        let mut from_walls = nothing.clone();
        for cell in upwinding.cells_from(upwind) {
            let index = region.index(cell);
            let own = std::mem::take(&mut cells[index]);
            let upwind_of = |axis: usize, count: isize| index.wrapping_add_signed(-count * strides[axis]);
            let mut differences = [Difference { first: 0.0, second: 0.0, before: [&nothing; 2] }; 3];
            for (axis, difference) in differences[..axes].iter_mut().enumerate() {
                let inlet = inlets[axis];
                let step = inlet.choose(cell[axis] - region.lower[axis], region.upper[axis] - 1 - cell[axis]);
                let gates = upwinding.gates[index][axis];
                difference.first = gates[inlet.end];
                if step == 0 {
                    let entering = self.entering[axis].as_chunks().0;
                    if !entering.is_empty() {
                        difference.before[0] =
                            &entering[inlet.layer(region).index(cell) * nothing.len() + start..];
                    }
                    continue;
                }
                difference.before[0] = cells[upwind_of(axis, 1)];
                let is_high = |end: usize| upwinding.is_high[index][2 * axis + end];
                if is_high(1 - inlet.end) {
                    difference.first += SLOPE * gates[1 - inlet.end];
                }
                if step > 1 && is_high(inlet.end) {
                    difference.second = SLOPE * gates[inlet.end];
                    difference.before[1] = cells[upwind_of(axis, 2)];
                }
            }
            let next =
                cells.get(upwind_of(region.fastest_axis(), -2)).map_or(&[][..], |next| next.as_flattened());
            let pieces = upwinding.pieces(cell);
            if let Some(pieces) = pieces {
                let slots = WIDTH * start..WIDTH * (start + own.len());
                upwinding.write_wall_rates(cell, pieces, slots, from_walls.as_flattened_mut());
            }
            let walls = if pieces.is_some() { &from_walls } else { &nothing };
            let curvature = upwinding.space.curvature(cell);
            let is_solid = upwinding.space.is_solid(cell);
            for pack in &packs {
                prefetch(next, WIDTH * pack.place);
                let turning = curvature * pack.turning;
                let mut gain: Values = from_fn(|j| own[pack.place][j] + turning * own[pack.source][j]);
                let mut rate: Values = walls[pack.place].map(|wall| self.rates[index] + turning + wall);
                for (Difference { first, second, before }, speeds) in
                    differences[..axes].iter().zip(&pack.speeds)
                {
                    let [near, far] = [before[0][pack.place], before[1][pack.place]];
                    for j in 0..WIDTH {
                        gain[j] += speeds[j] * (first * near[j] + second * (near[j] - far[j]));
                        rate[j] += speeds[j] * first;
                    }
                }
                let values = &mut own[pack.place];
                let solved: Values = if is_solid { [0.0; WIDTH] } else { from_fn(|j| gain[j] / rate[j]) };
                *values = from_fn(|j| if pack.members[j] > 0.0 { solved[j] } else { values[j] });
            }
            cells[index] = own;
        }
    }
}
