//! The sweep of a gas so thin that a force turns its molecules between collisions.
//!
//! The force couples the nodes of each line along its axis. So this is the block Gauss-Seidel method, whose blocks are
//! the lines of each cell. Where the force acts along an axis on which nothing varies, one pass is exact.

use std::array::from_fn;

use rarefy_grid::Side;
use rarefy_kinetic::{Neighbours, Semidiscretization};

use super::line::ForceLine;
use super::upwinding::{Upwinding, corners, turned, turning_into};
use crate::vectorized::vectorized;

/// The passes of one block.
pub(in crate::part) struct ForcedSweep {
    /// One for each axis that has a force.
    forces: Vec<ForceLine>,
    /// The axes that have a force, and along which the gas varies. Their lines hold molecules that fly either way.
    two_way: Vec<usize>,
    passes: Vec<Pass>,
}

/// The lines that are solved on the way from one corner.
struct Pass {
    corner: [usize; 3],
    /// For each force, in the order of the sweep.
    lines: Vec<Vec<Line>>,
}

struct Line {
    first: usize,
    /// On a polar grid, where the line begins that turns into this one, and the rate of that at radius 1.
    turning: Option<(usize, f64)>,
}

/// The equations of one cell: (`rates` + a·∇ᵥ)d = `gains`.
struct Cell {
    gains: Vec<f64>,
    rates: Vec<f64>,
    scratch: Vec<[f64; 2]>,
}

impl ForcedSweep {
    pub(in crate::part) fn new(equation: &Semidiscretization, upwinding: &Upwinding) -> Self {
        let Semidiscretization { velocity: grid, force, .. } = equation;
        let forced: Vec<usize> = (0..3).filter(|&axis| force[axis] != 0.0).collect();
        let two_way: Vec<usize> =
            forced.iter().copied().filter(|&axis| equation.varies_along(axis)).collect();
        let pass = |corner: [usize; 3]| {
            let is_met =
                |slot: usize| (0..3).all(|d| two_way.contains(&d) || upwinding.upwind(slot)[d] == corner[d]);
            let lines_along = |&axis: &usize| {
                let firsts = grid.slots().filter(|&slot| grid.node(slot)[axis] == 0 && is_met(slot));
                let mut lines: Vec<Line> =
                    firsts.map(|first| Line { first, turning: turning_into(grid, first) }).collect();
                lines.sort_by_key(|line| line.turning.map(|_| turned(grid, line.first)));
                lines
            };
            // Molecules first rise against the force, and then fall.
            let is_flipped = |d: usize| two_way.contains(&d) && force[d] < 0.0;
            Pass {
                corner: from_fn(|d| corner[d] ^ usize::from(is_flipped(d))),
                lines: forced.iter().map(lines_along).collect(),
            }
        };
        let passes = corners().map(pass).filter(|pass| pass.lines.iter().any(|lines| !lines.is_empty()));
        let line_along = |&axis: &usize| {
            let mut line = ForceLine::new(grid, axis, force[axis]);
            if two_way.contains(&axis) {
                line.damp(grid.axes()[axis].nodes(), force[axis]);
            }
            line
        };
        Self { forces: forced.iter().map(line_along).collect(), passes: passes.collect(), two_way }
    }

    /// Writes the `change` for a `residual`. Blocks wait for each other, so the result is that of one block.
    pub(in crate::part) fn solve(
        &self,
        upwinding: &Upwinding,
        neighbours: Neighbours,
        rates: &[f64],
        residual: &[f64],
        change: &mut [f64],
    ) {
        let Upwinding { len, region, space, .. } = upwinding;
        let mut own = Cell { gains: vec![0.0; *len], rates: vec![0.0; *len], scratch: Vec::new() };
        change.fill(0.0);
        for pass in &self.passes {
            let inlets: [Side; 3] = from_fn(|axis| Side { axis, end: pass.corner[axis] });
            // The layer of cells beyond each side of the block; empty at a side of the mesh.
            let mut beyond: [Vec<f64>; 6] = Default::default();
            for inlet in self.two_way.iter().map(|&axis| inlets[axis]) {
                neighbours.send(inlet, upwinding.layer(inlet, change));
                beyond[inlet.opposite().index()] = neighbours.receive(inlet.opposite());
            }
            inlets.iter().for_each(|&inlet| beyond[inlet.index()] = neighbours.receive(inlet));
            for cell in upwinding.cells_from(pass.corner).filter(|&cell| !space.is_solid(cell)) {
                let index = region.index(cell);
                own.gains.copy_from_slice(&residual[index * len..][..*len]);
                vectorized(
                    #[inline(always)]
                    || {
                        own.gather(upwinding, cell, rates[index], change, &beyond);
                        self.relax(pass, space.curvature(cell), &mut own, &mut change[index * len..][..*len]);
                    },
                );
            }
            for outlet in inlets.map(Side::opposite) {
                neighbours.send(outlet, upwinding.layer(outlet, change));
            }
        }
    }

    /// Solves the lines of a pass in one cell. With the rates D, two forces are factored as (D + A₁)D⁻¹(D + A₂).
    #[inline(always)]
    fn relax(&self, pass: &Pass, curvature: f64, cell: &mut Cell, change: &mut [f64]) {
        let Cell { gains, rates, scratch } = cell;
        for (force, lines) in self.forces.iter().zip(&pass.lines) {
            for &Line { first, turning } in lines {
                if let Some((source, turning)) = turning {
                    for (slot, source) in force.slots(first).zip(force.slots(source)) {
                        gains[slot] += curvature * turning * change[source];
                        rates[slot] += curvature * turning;
                    }
                }
                force.solve(first, rates, gains, scratch);
                for slot in force.slots(first) {
                    change[slot] = gains[slot];
                    gains[slot] *= rates[slot];
                }
            }
        }
    }
}

impl Cell {
    /// Adds what flows in from the latest values of the neighbours, and sets the rates.
    #[inline(always)]
    fn gather(
        &mut self,
        upwinding: &Upwinding,
        cell: [usize; 3],
        rate: f64,
        change: &[f64],
        beyond: &[Vec<f64>; 6],
    ) {
        let Upwinding { len, region, space, .. } = upwinding;
        let pieces = upwinding.pieces(cell).unwrap_or_default();
        self.rates.fill(0.0);
        if !pieces.is_empty() {
            upwinding.write_wall_rates(cell, pieces, 0..*len, &mut self.rates);
        }
        self.rates.iter_mut().for_each(|own| *own += rate);
        for side @ Side { axis, end } in space.sides() {
            let gate = -side.outward() * upwinding.gates[region.index(cell)][axis][end];
            let inflows = upwinding.velocities[axis].iter().map(|v| (gate * v).max(0.0));
            self.rates.iter_mut().zip(inflows.clone()).for_each(|(rate, inflow)| *rate += inflow);
            let layer = side.layer(*region);
            let neighbour = if layer.contains(cell) {
                beyond[side.index()].get(layer.index(cell) * len..).unwrap_or_default()
            } else {
                let mut next = cell;
                next[axis] = side.next_periodic(cell[axis], region.upper[axis]);
                &change[region.index(next) * len..]
            };
            for ((gain, inflow), value) in self.gains.iter_mut().zip(inflows).zip(neighbour) {
                *gain += inflow * value;
            }
        }
    }
}
