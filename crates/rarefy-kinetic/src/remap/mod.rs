//! Carries f to another mesh and another velocity grid.
//!
//! Each old cell first goes to the new velocity grid, with its mass, momentum and energy. Each new cell is then a
//! weighted sum of old ones: of sixth order where the flow is smooth, and a mean at jumps and bodies. Last, each
//! chamber of gas gets its totals back.

mod balance;
mod chambers;
mod mesh_map;
mod stencil;
mod velocity_map;

use std::array::from_fn;

use rarefy_grid::{Buffer, Conserved, Gas, SpaceGrid, VelocityGrid};

use self::balance::{Balance, Multiplier};
pub use self::chambers::Chambers;
use self::mesh_map::{Blend, MeshMap};
use self::velocity_map::VelocityMap;
use crate::Semidiscretization;

/// The cells of an earlier run, on their way to other grids of the same dimensions.
pub struct Remap<'a> {
    old_space: &'a SpaceGrid,
    grids: [&'a VelocityGrid; 2],
    velocity_map: Option<VelocityMap<'a>>,
    /// The old cells, on the new velocity grid.
    cells: Vec<Buffer>,
    gas: Vec<Gas>,
}

/// The sums over one chamber. The totals are linear in f, so they are those of one cell: the sum of all.
struct Sums {
    old: Buffer,
    new: Buffer,
    /// The new cells again, weighted by how much the flow varies around each.
    varying: Buffer,
    most_variation: f64,
    volumes: [f64; 2],
    is_smooth: bool,
}

/// What gives a chamber its totals back.
struct Correction<'a> {
    /// The old volume over the new, which differ where the meshes cut a curved body.
    dilution: f64,
    multiplier: Multiplier<'a>,
    /// Whether the multiplier acts only where the flow varies, so that gas which no wave has reached stays as it is.
    is_local: bool,
}

impl<'a> Remap<'a> {
    /// For cells on `old_space`, which go from the first of the `grids` to the second.
    pub fn new(old_space: &'a SpaceGrid, grids: [&'a VelocityGrid; 2]) -> Self {
        let velocity_map = (grids[0] != grids[1]).then(|| VelocityMap::new(grids));
        Self { old_space, grids, velocity_map, cells: Vec::new(), gas: Vec::new() }
    }

    /// Takes the next old cell, and returns its gas.
    pub fn push(&mut self, cell: &[f64]) -> Gas {
        let [old, new] = self.grids;
        let conserved = Conserved::of(pulp::Scalar, old, cell);
        let gas = conserved.gas(old);
        let mut values = Buffer::zeros(new.cell_len());
        match &mut self.velocity_map {
            None => values.copy_from_slice(cell),
            Some(map) if gas.is_physical() => map.carry(cell, conserved, &mut values),
            Some(_) => {}
        }
        self.cells.push(values);
        self.gas.push(gas);
        gas
    }

    /// Hands over each cell of the mesh of `equation`, once all old cells have been taken.
    pub fn finish(self, equation: &Semidiscretization, mut store: impl FnMut([usize; 3], &[f64])) {
        let space = &equation.space;
        if space == self.old_space {
            return space.region().cells().zip(&self.cells).for_each(|(cell, values)| store(cell, values));
        }
        let chambers = Chambers::of([self.old_space, space]);
        let map = MeshMap::new(self.old_space, &self.gas, equation, &chambers);
        let sums = self.sums(space, &map, &chambers);
        let correction = |(chamber, sums): (usize, &Sums)| {
            let is_free = chambers
                .unconserved(equation, chamber)
                .map(|is_unconserved| is_unconserved && sums.is_smooth);
            Correction::of(self.grids[1], sums, is_free)
        };
        let corrections: Vec<Option<Correction>> = sums.iter().enumerate().map(correction).collect();

        let mut values = Buffer::zeros(self.grids[1].cell_len());
        for cell in space.region().cells() {
            let blend = map.blend(cell);
            self.combine(&blend, &mut values);
            if let Some(correction) = &corrections[chambers.of_new(cell)] {
                correction.apply(&blend, &mut values);
            }
            store(cell, &values);
        }
    }

    fn sums(&self, space: &SpaceGrid, map: &MeshMap, chambers: &Chambers) -> Vec<Sums> {
        let zeros = || Buffer::zeros(self.grids[1].cell_len());
        let empty = |_| Sums {
            old: zeros(),
            new: zeros(),
            varying: zeros(),
            most_variation: 0.0,
            volumes: [0.0; 2],
            is_smooth: true,
        };
        let mut all: Vec<Sums> = (0..chambers.count()).map(empty).collect();
        let old_cells = self.old_space.region().cells().zip(&self.cells);
        for (cell, values) in old_cells.filter(|&(cell, _)| !self.old_space.is_solid(cell)) {
            let sums = &mut all[chambers.of_old(cell)];
            let volume = self.old_space.volume(cell);
            add(&mut sums.old, volume, values);
            sums.volumes[0] += volume;
        }
        let mut values = zeros();
        for cell in space.region().cells().filter(|&cell| !space.is_solid(cell)) {
            let sums = &mut all[chambers.of_new(cell)];
            let volume = space.volume(cell);
            let blend = map.blend(cell);
            self.combine(&blend, &mut values);
            add(&mut sums.new, volume, &values);
            add(&mut sums.varying, volume * blend.variation, &values);
            sums.most_variation = sums.most_variation.max(blend.variation);
            sums.volumes[1] += volume;
            sums.is_smooth &= blend.is_smooth;
        }
        all
    }

    /// The weighted sum of old cells. In a steep tail it may undershoot, so it is kept from going negative anew.
    fn combine(&self, blend: &Blend, values: &mut [f64]) {
        values.fill(0.0);
        blend.weights.iter().for_each(|&(cell, weight)| add(values, weight, &self.cells[cell]));
        for (slot, value) in values.iter_mut().enumerate().filter(|(_, value)| **value < 0.0) {
            let is_inherited = blend.weights.iter().any(|&(cell, _)| self.cells[cell][slot] < 0.0);
            if !is_inherited {
                *value = 0.0;
            }
        }
    }
}

impl<'a> Correction<'a> {
    /// A total that `is_free` keeps its interpolated value. There is no correction for a chamber that one mesh lacks.
    ///
    /// A total is the midpoint rule of point values, whose error of order h² differs between the meshes. To keep it
    /// would cost a smooth flow its order, and so it is kept only where the flow itself keeps it, or has a jump.
    fn of(grid: &'a VelocityGrid, sums: &Sums, is_free: [bool; 5]) -> Option<Self> {
        let [old_volume, new_volume] = sums.volumes;
        if old_volume == 0.0 || new_volume == 0.0 {
            return None;
        }
        let dilution = old_volume / new_volume;
        let [old, new] = [&sums.old, &sums.new].map(|sum| Balance::invariants(grid, sum));
        let missing: [f64; 5] = from_fn(|k| if is_free[k] { 0.0 } else { old[k] / dilution - new[k] });
        let local = Balance::of(grid, &sums.varying).supplying(missing);
        let is_local = local.is_positive(sums.most_variation);
        let multiplier = if is_local { local } else { Balance::of(grid, &sums.new).supplying(missing) };
        Some(Self { dilution, multiplier, is_local })
    }

    fn apply(&self, blend: &Blend, values: &mut [f64]) {
        self.multiplier.apply(if self.is_local { blend.variation } else { 1.0 }, values);
        values.iter_mut().for_each(|value| *value *= self.dilution);
    }
}

fn add(sum: &mut [f64], weight: f64, values: &[f64]) {
    sum.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
}
