//! Carries f to another mesh and another velocity grid, with its mass, momentum and energy.
//!
//! In velocity, the part of f that is out of equilibrium is interpolated, and each cell gets its moments back. In
//! space, f is interpolated between the centres, and the whole domain gets its totals back. Both times f is
//! multiplied by 1 + a + b·c + d|c|², which is the least change that does so.

use std::array::from_fn;

use nalgebra::{Matrix5, Vector5};
use rarefy_collision::Maxwellian;
use rarefy_grid::{Buffer, Conserved, Gas, SpaceGrid, VelocityGrid, bracket, corners};

use crate::Solids;

/// The cells of an earlier run, on their way to other grids of the same dimensions.
pub struct Remap<'a> {
    old_space: &'a SpaceGrid,
    grids: [&'a VelocityGrid; 2],
    maxwellians: [Maxwellian; 2],
    /// The old cells, on the new velocity grid.
    cells: Vec<Buffer>,
}

impl<'a> Remap<'a> {
    /// For cells on `old_space`, which go from the first of the `grids` to the second.
    pub fn new(old_space: &'a SpaceGrid, grids: [&'a VelocityGrid; 2]) -> Self {
        Self { old_space, grids, maxwellians: grids.map(Maxwellian::new), cells: Vec::new() }
    }

    /// Takes the next old cell, and returns its gas.
    pub fn push(&mut self, cell: &[f64]) -> Gas {
        let [old, new] = self.grids;
        let conserved = Conserved::of(pulp::Scalar, old, cell);
        let gas = conserved.gas(old);
        let mut values = Buffer::zeros(new.cell_len());
        if old == new {
            values.copy_from_slice(cell);
        } else if gas.is_physical() {
            self.interpolate_in_velocity(cell, gas, &mut values);
            Balance::of(new, gas, &values).restoring(conserved)(&mut values);
        }
        self.cells.push(values);
        gas
    }

    /// Hands over each cell of the mesh `space`, once all old cells have been taken.
    pub fn finish(self, space: &SpaceGrid, mut store: impl FnMut([usize; 3], &[f64])) {
        let grid = self.grids[1];
        if space == self.old_space {
            return space.region().cells().zip(&self.cells).for_each(|(cell, values)| store(cell, values));
        }
        let old_region = self.old_space.region();
        let (old_solids, solids) = (Solids::of(self.old_space), Solids::of(space));
        let centres: [Vec<f64>; 3] = from_fn(|d| {
            let axis = self.old_space.axes().get(d);
            axis.map_or(vec![0.0], |axis| (0..axis.cells).map(|i| axis.centre(i)).collect())
        });
        let interpolate = |cell, values: &mut [f64]| {
            let point = solids.point(space, cell);
            let brackets = from_fn(|d| bracket(&centres[d], point[d]));
            values.fill(0.0);
            for (corner, weight) in corners(brackets.map(|(first, share)| (first, share.clamp(0.0, 1.0)))) {
                add(values, weight, &self.cells[old_solids.source(old_region.index(corner))]);
            }
        };

        // The totals are linear in f, so those of a domain are those of one cell: the sum of all.
        let [mut old_sum, mut sum, mut values] = from_fn(|_| Buffer::zeros(grid.cell_len()));
        for (cell, old) in
            old_region.cells().zip(&self.cells).filter(|&(cell, _)| !self.old_space.is_solid(cell))
        {
            add(&mut old_sum, self.old_space.volume(cell), old);
        }
        for cell in space.region().cells().filter(|&cell| !space.is_solid(cell)) {
            interpolate(cell, &mut values);
            add(&mut sum, space.volume(cell), &values);
        }
        let totals = Conserved::of(pulp::Scalar, grid, &old_sum);
        let restore = Balance::of(grid, totals.gas(grid), &sum).restoring(totals);
        for cell in space.region().cells() {
            interpolate(cell, &mut values);
            restore(&mut values);
            store(cell, &values);
        }
    }

    /// Writes the new Maxwellian of `gas`, plus the difference of `cell` from its old one.
    fn interpolate_in_velocity(&mut self, cell: &[f64], gas: Gas, values: &mut [f64]) {
        let [old, new] = self.grids;
        let mut equilibrium = Buffer::zeros(old.cell_len());
        for ((maxwellian, grid), cell) in
            self.maxwellians.iter_mut().zip(self.grids).zip([&mut *equilibrium, values])
        {
            maxwellian.fit_to(grid, gas);
            maxwellian.write(grid, cell);
        }
        for slot in new.slots() {
            let node = new.node(slot);
            let brackets: [_; 3] = from_fn(|d| {
                let axes = old.axes().get(d).zip(new.axes().get(d));
                axes.map_or((0, 0.0), |(old, new)| bracket(old.nodes(), new.nodes()[node[d]]))
            });
            // The old grid ends half a spacing beyond its last node.
            if brackets.iter().all(|(_, share)| (-0.5..=1.5).contains(share)) {
                let component = slot / new.component_len() * old.component_len();
                for (corner, share) in corners(brackets) {
                    let from = component + (0..3).map(|d| corner[d] * old.stride(d)).sum::<usize>();
                    values[slot] +=
                        share * (cell[from] - equilibrium[from]) * new.weight(slot) / old.weight(from);
                }
            }
            values[slot] = values[slot].max(0.0);
        }
    }
}

fn add(sum: &mut [f64], weight: f64, values: &[f64]) {
    sum.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
}

/// The invariants of a cell, and how they change with the factors of the multiplier.
struct Balance<'a> {
    grid: &'a VelocityGrid,
    /// It centres and scales the multiplier.
    gas: Gas,
    sums: Vector5<f64>,
    response: Matrix5<f64>,
}

impl<'a> Balance<'a> {
    fn of(grid: &'a VelocityGrid, gas: Gas, cell: &[f64]) -> Self {
        let mut balance = Self { grid, gas, sums: Vector5::zeros(), response: Matrix5::zeros() };
        for slot in grid.slots() {
            let [x, y, z] = grid.velocity(slot);
            let invariants = if slot < grid.component_len() {
                Vector5::new(1.0, x, y, z, 0.5 * (x * x + y * y + z * z))
            } else {
                Vector5::new(0.0, 0.0, 0.0, 0.0, 1.0)
            };
            balance.sums += cell[slot] * invariants;
            balance.response += cell[slot] * invariants * balance.shapes(slot).transpose();
        }
        (grid.axes().len()..3).for_each(|d| balance.response[(d + 1, d + 1)] = 1.0);
        balance
    }

    /// 1, c and |c|² at a node.
    fn shapes(&self, slot: usize) -> Vector5<f64> {
        let v = self.grid.velocity(slot);
        let [x, y, z] = from_fn(|d| (v[d] - self.gas.u[d]) / self.gas.temperature.sqrt());
        Vector5::new(1.0, x, y, z, x * x + y * y + z * z)
    }

    /// What multiplies the cell so that it has the `wanted` invariants.
    fn restoring(self, wanted: Conserved) -> impl Fn(&mut [f64]) + use<'a> {
        let [x, y, z] = wanted.momentum;
        let missing = Vector5::new(wanted.mass, x, y, z, wanted.energy) - self.sums;
        let factors = self.response.lu().solve(&missing).unwrap_or_default();
        move |cell| self.grid.slots().for_each(|slot| cell[slot] *= 1.0 + factors.dot(&self.shapes(slot)))
    }
}
