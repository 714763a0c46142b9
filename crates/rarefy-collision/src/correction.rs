//! M·P for a polynomial P in the invariants: what gives a cell the conserved moments that it should have.

use rarefy_grid::simd::{GROUP, Lanes, Pack, Simd, in_groups};
use rarefy_grid::{Conserved, Form, RelaxedCells, VelocityGrid};

use crate::gram::Invariants;
use crate::lanes::Sums;
use crate::maxwellians::Maxwellians;

/// The map g → `factor`·(g + M·P), for each cell of a batch.
#[derive(Clone, Debug)]
pub(crate) struct Correction<S: Simd> {
    polynomial: Invariants<S>,
    factor: Pack<S>,
    /// For each row, `factor` times its part of M times the part of P that is the same along it.
    rows: Vec<Pack<S>>,
}

impl<S: Simd> Correction<S> {
    pub(crate) fn new(simd: S, grid: &VelocityGrid) -> Self {
        let zero = simd.splat(0.0);
        Self {
            polynomial: Invariants::constant(simd, 0.0),
            factor: zero,
            rows: vec![zero; grid.rows().len()],
        }
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, m: &Maxwellians<S>, grid: &VelocityGrid, p: Invariants<S>, factor: Pack<S>) {
        self.polynomial = p;
        self.factor = factor;
        for ((weighted, &mass), row) in self.rows.iter_mut().zip(&m.rows).zip(grid.rows()) {
            let cy = row.vy - m.gas.u[1];
            let cz = row.vz - m.gas.u[2];
            let along_y = cy * p.quadratic.mul_add(cy, p.linear[1]);
            *weighted = factor * mass * cz.mul_add(p.quadratic.mul_add(cz, p.linear[2]), along_y);
        }
    }

    /// Applies the map to a cell.
    #[inline(always)]
    pub(crate) fn add_to(&self, m: &Maxwellians<S>, grid: &VelocityGrid, lane: usize, cell: &mut [f64]) {
        self.write(m, grid, lane, None, cell);
    }

    /// Writes what the map makes of M − f.
    #[inline(always)]
    pub(crate) fn write_difference(
        &self,
        m: &Maxwellians<S>,
        grid: &VelocityGrid,
        lane: usize,
        f: &[f64],
        cell: &mut [f64],
    ) {
        self.write(m, grid, lane, Some(f), cell);
    }

    /// The same as the factors of one of the `relaxed` cells.
    #[inline(always)]
    pub(crate) fn write_factors(
        &self,
        m: &Maxwellians<S>,
        grid: &VelocityGrid,
        lane: usize,
        relaxed: &mut RelaxedCells,
        cell: usize,
    ) {
        let ([gaussians, weighted], rows) = relaxed.set(cell, Form::Term { rate: self.factor.lane(lane) });
        for (row, (mass, weighted_mass)) in rows.iter_mut().zip(m.rows.iter().zip(&self.rows)) {
            *row = [mass.lane(lane), weighted_mass.lane(lane)];
        }
        let columns = grid.row_len() / S::F64_LANES;
        let count = columns * grid.components();
        let (mut gaussians, mut weighted) = (m.simd.write(gaussians, count), m.simd.write(weighted, count));
        for component in 0..grid.components() {
            for column in 0..columns {
                let [gaussian, with_polynomial] = self.along_x(m, grid, lane, component, column);
                gaussians.set(component * columns + column, gaussian);
                weighted.set(component * columns + column, with_polynomial);
            }
        }
    }

    /// One pack of the factor of M along x, and that times `factor` and the part of P that is the same in each row.
    #[inline(always)]
    fn along_x(
        &self,
        m: &Maxwellians<S>,
        grid: &VelocityGrid,
        lane: usize,
        component: usize,
        column: usize,
    ) -> [Pack<S>; 2] {
        let Invariants { constant, linear: [linear, ..], quadratic } = &self.polynomial;
        let reduced_energy = m.reduced_energy(grid, lane);
        // The reduced dimensions' share of |c|² has the mean Rθ by mass, and (R + 2)θ by energy.
        let hidden = 2.0 * (reduced_energy + component as f64 * m.theta.lane(lane));
        let constant = constant.lane(lane) + quadratic.lane(lane) * hidden;
        let amplitude = if component == 0 { 1.0 } else { reduced_energy };
        let cx = m.simd.read(grid.axes()[0].padded().0, column + 1).at(column) - m.gas.u[0].lane(lane);
        let gaussian = m.simd.read(m.columns(grid, lane), column + 1).at(column) * amplitude;
        let polynomial = cx.mul_add(quadratic.lane(lane), linear.lane(lane)).mul_add(cx, constant);
        [gaussian, gaussian * self.factor.lane(lane) * polynomial]
    }

    /// Removes the conserved moments of one cell.
    #[inline(always)]
    pub(crate) fn conserve(
        &mut self,
        m: &Maxwellians<S>,
        grid: &VelocityGrid,
        lane: usize,
        cell: &mut [f64],
    ) {
        m.simd.outlined(
            #[inline(always)]
            || {
                let mut sums = Sums::zero(m.simd);
                sums.set_lane(lane, Conserved::of(m.simd, grid, cell));
                self.set(m, grid, m.cancelling(&sums), m.simd.splat(1.0));
                self.add_to(m, grid, lane, cell);
            },
        );
    }

    /// Writes one fitted Maxwellian into a cell, with the moments of its gas to round-off.
    #[inline(always)]
    pub(crate) fn write_maxwellian(
        &mut self,
        m: &Maxwellians<S>,
        grid: &VelocityGrid,
        lane: usize,
        cell: &mut [f64],
    ) {
        let mut polynomial = m.gram.solve(&m.miss(grid));
        polynomial.constant = polynomial.constant + 1.0;
        cell.fill(0.0);
        self.set(m, grid, polynomial, m.simd.splat(1.0));
        self.add_to(m, grid, lane, cell);
    }

    /// The map of M − `f`, or without `f` of the cell itself.
    #[inline(always)]
    fn write(
        &self,
        m: &Maxwellians<S>,
        grid: &VelocityGrid,
        lane: usize,
        f: Option<&[f64]>,
        cell: &mut [f64],
    ) {
        let simd = m.simd;
        let factor = self.factor.lane(lane);
        let columns = grid.row_len() / S::F64_LANES;
        for component in 0..grid.components() {
            let start = component * grid.component_len();
            let count = columns * self.rows.len();
            let mut values = simd.write(&mut cell[start..], count);
            let f = f.map(|f| simd.read(&f[start..], count));
            in_groups(
                columns,
                #[inline(always)]
                |first, width| {
                    let [mut gaussian, mut weighted] = [[simd.splat(0.0); GROUP]; 2];
                    for k in 0..width {
                        [gaussian[k], weighted[k]] = self.along_x(m, grid, lane, component, first + k);
                    }
                    for (row, (mass, weighted_mass)) in m.rows.iter().zip(&self.rows).enumerate() {
                        let mass = mass.lane(lane);
                        let weighted_mass = weighted_mass.lane(lane);
                        let mut values = values.part(row * columns + first, width);
                        let f = f.map(|f| f.part(row * columns + first, width));
                        for k in 0..width {
                            let before = match f {
                                Some(f) => gaussian[k].mul_add(mass, -f.at(k)),
                                None => values.at(k),
                            };
                            let change = weighted[k].mul_add(mass, gaussian[k] * weighted_mass);
                            values.set(k, before.mul_add(factor, change));
                        }
                    }
                },
            );
        }
    }
}
