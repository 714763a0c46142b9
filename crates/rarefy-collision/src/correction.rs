//! M·P for a polynomial P in the invariants: what gives a cell the conserved moments that it should have.

use rarefy_grid::simd::{GROUP, Lanes, Pack, Simd, in_groups};
use rarefy_grid::{Conserved, VelocityGrid};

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
        let linear = self.polynomial.linear[0].lane(lane);
        let quadratic = self.polynomial.quadratic.lane(lane);
        let reduced_energy = m.reduced_energy(grid, lane);
        let columns = grid.row_len() / S::F64_LANES;
        let vx = simd.read(grid.axes()[0].padded().0, columns);
        let along_x = simd.read(m.columns(grid, lane), columns);
        for component in 0..grid.components() {
            let start = component * grid.component_len();
            let count = columns * self.rows.len();
            let mut values = simd.write(&mut cell[start..], count);
            let f = f.map(|f| simd.read(&f[start..], count));
            // The reduced dimensions' share of |c|² has the mean Rθ by mass, and (R + 2)θ by energy.
            let hidden = 2.0 * (reduced_energy + component as f64 * m.theta.lane(lane));
            let constant = self.polynomial.constant.lane(lane) + quadratic * hidden;
            let amplitude = if component == 0 { 1.0 } else { reduced_energy };
            in_groups(
                columns,
                #[inline(always)]
                |first, width| {
                    let [mut gaussian, mut weighted] = [[simd.splat(0.0); GROUP]; 2];
                    for k in 0..width {
                        let cx = vx.at(first + k) - m.gas.u[0].lane(lane);
                        gaussian[k] = along_x.at(first + k) * amplitude;
                        weighted[k] =
                            gaussian[k] * factor * cx.mul_add(quadratic, linear).mul_add(cx, constant);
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
