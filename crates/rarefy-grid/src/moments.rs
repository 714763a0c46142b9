//! Velocity moments of one cell.

use std::array::from_fn;
use std::f64::consts::TAU;

use crate::simd::{GROUP, Lanes, Pack, Simd, in_groups};
use crate::velocity::VelocityGrid;

/// The state of a gas in equilibrium, with p = ρT.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Gas {
    /// The density ρ.
    pub rho: f64,
    /// The mean velocity.
    pub u: [f64; 3],
    /// The temperature T.
    pub temperature: f64,
}

impl Gas {
    /// (ρ, u, T) = (1, 0, 1).
    pub const UNIT: Self = Self { rho: 1.0, u: [0.0; 3], temperature: 1.0 };

    /// Whether ρ and T are positive and finite.
    // Kernels need not test u: in the moments of a cell, a non-finite u makes T so.
    #[inline(always)]
    pub fn is_physical(&self) -> bool {
        [self.rho, self.temperature].iter().all(|&value| value > 0.0 && value < f64::INFINITY)
    }

    /// Writes its continuous Maxwellian, sampled at the nodes, into a cell.
    #[doc(hidden)]
    pub fn sample(&self, grid: &VelocityGrid, cell: &mut [f64]) {
        let peak = self.rho / (TAU * self.temperature).sqrt().powi(grid.axes().len() as i32);
        let per_mass = [1.0, 0.5 * grid.reduced() as f64 * self.temperature];
        for slot in grid.slots() {
            let v = grid.velocity(slot);
            let speed_squared: f64 = (0..3).map(|d| (v[d] - self.u[d]).powi(2)).sum();
            let f = peak * (-0.5 * speed_squared / self.temperature).exp();
            cell[slot] = grid.weight(slot) * f * per_mass[slot / grid.component_len()];
        }
    }
}

/// The sums of the collision invariants 1, v and ½|v|².
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Conserved {
    /// ρ.
    pub mass: f64,
    /// ρu.
    pub momentum: [f64; 3],
    /// ½ρ|u|² + ½DρT.
    pub energy: f64,
}

impl Conserved {
    /// The conserved moments of a cell.
    #[inline(always)]
    pub fn of<S: Simd>(simd: S, grid: &VelocityGrid, cell: &[f64]) -> Self {
        let count = grid.component_len() / S::F64_LANES;
        let mut sums = sum_invariants(
            simd,
            grid,
            cell,
            #[inline(always)]
            |_, _, mass| mass,
        );
        if grid.reduced() > 0 {
            let energies = simd.read(&cell[grid.component_len()..], count);
            let mut total = simd.splat(0.0);
            for index in 0..count {
                total += energies.at(index);
            }
            sums.energy += total.sum();
        }
        sums
    }

    /// The gas that has these moments.
    #[inline(always)]
    pub fn gas(&self, grid: &VelocityGrid) -> Gas {
        let volume = 1.0 / self.mass;
        let u = self.momentum.map(|momentum| momentum * volume);
        let thermal = 2.0 * self.energy * volume - (u[0] * u[0] + u[1] * u[1] + u[2] * u[2]);
        Gas { rho: self.mass, u, temperature: thermal * (1.0 / grid.degrees_of_freedom()) }
    }
}

/// Sums the invariants against the masses `mass(column, row, value)` of the `values` of one component, all in packs.
///
/// Masses are added up along rows and columns first, which takes two additions for each.
#[inline(always)]
pub fn sum_invariants<S: Simd>(
    simd: S,
    grid: &VelocityGrid,
    values: &[f64],
    mut mass: impl FnMut(usize, usize, Pack<S>) -> Pack<S>,
) -> Conserved {
    let columns = grid.row_len() / S::F64_LANES;
    let values = simd.read(values, columns * grid.rows().len());
    let vx = simd.read(grid.axes()[0].padded().0, columns);
    let [mut total, mut along_x, mut along_y, mut along_z, mut squares, mut squares_x] = [simd.splat(0.0); 6];
    in_groups(
        columns,
        #[inline(always)]
        |first, width| {
            let mut column_totals = [simd.splat(0.0); GROUP];
            for (index, row) in grid.rows().iter().enumerate() {
                let values = values.part(index * columns + first, width);
                let mut row_total = simd.splat(0.0);
                for (k, column_total) in column_totals[..width].iter_mut().enumerate() {
                    let m = mass(first + k, index, values.at(k));
                    *column_total += m;
                    row_total = if k == 0 { m } else { row_total + m };
                }
                along_y = row_total.mul_add(row.vy, along_y);
                along_z = row_total.mul_add(row.vz, along_z);
                squares = row_total.mul_add(row.speed_squared, squares);
            }
            for (k, &column_total) in column_totals[..width].iter().enumerate() {
                let column_momentum = column_total * vx.at(first + k);
                total += column_total;
                along_x += column_momentum;
                squares_x = column_momentum.mul_add(vx.at(first + k), squares_x);
            }
        },
    );
    Conserved {
        mass: total.sum(),
        momentum: [along_x.sum(), along_y.sum(), along_z.sum()],
        energy: 0.5 * (squares + squares_x).sum(),
    }
}

/// The moments of a cell up to the heat flux, with c = v − u.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Moments {
    /// ρ, u and T.
    pub gas: Gas,
    /// q = ½∫|c|² c f dv.
    pub heat_flux: [f64; 3],
    /// P = ∫c ⊗ c f dv.
    pub pressure: [[f64; 3]; 3],
}

impl Moments {
    /// The moments with these values.
    #[doc(hidden)]
    pub fn new(gas: Gas, heat_flux: [f64; 3], pressure: [[f64; 3]; 3]) -> Self {
        Self { gas, heat_flux, pressure }
    }

    /// The moments of a cell.
    #[doc(hidden)]
    pub fn of(grid: &VelocityGrid, cell: &[f64]) -> Self {
        let gas = Conserved::of(pulp::Scalar, grid, cell).gas(grid);
        Self::about(gas, grid, cell)
    }

    /// The heat flux and pressure of a cell in the frame that moves with `gas`.
    #[doc(hidden)]
    pub fn about(gas: Gas, grid: &VelocityGrid, cell: &[f64]) -> Self {
        let (masses, energies) = cell.split_at(grid.component_len());
        let mut moments = Self { gas, ..Self::default() };
        for (index, row) in grid.rows().iter().enumerate() {
            for (slot, &vx) in (index * grid.row_len()..).zip(grid.axes()[0].nodes()) {
                let c: [f64; 3] = from_fn(|d| [vx, row.vy, row.vz][d] - gas.u[d]);
                let reduced_energy = energies.get(slot).copied().unwrap_or(0.0);
                let energy = 0.5 * c.iter().map(|c| c * c).sum::<f64>() * masses[slot] + reduced_energy;
                for i in 0..3 {
                    moments.heat_flux[i] += c[i] * energy;
                    for j in 0..3 {
                        moments.pressure[i][j] += c[i] * c[j] * masses[slot];
                    }
                }
            }
        }
        moments
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::VelocityAxis;

    #[test]
    fn a_skewed_gaussian_has_its_closed_form_moments() {
        // f = 2·N(0.3, 1)·N(0, 1)·(1 + He₃(c_x)/10) has q_x = ½ρ·6/10.
        let axes = [VelocityAxis::midpoint(-10.0, 10.0, 37), VelocityAxis::gauss_hermite(5, 0.0, 1.0)];
        let grid = VelocityGrid::new(&axes, 0);
        let mass = |slot| {
            let [vx, vy, _] = grid.velocity(slot);
            let c = vx - 0.3;
            let gaussian = (-0.5 * (c * c + vy * vy)).exp() / std::f64::consts::PI;
            grid.weight(slot) * gaussian * (1.0 + 0.1 * (c.powi(3) - 3.0 * c))
        };
        let cell: Vec<f64> = (0..grid.cell_len()).map(mass).collect();
        let Moments { gas, heat_flux, pressure } = Moments::of(&grid, &cell);
        let measured = [gas.rho, gas.u[0], gas.temperature, heat_flux[0], pressure[1][1], pressure[0][1]];
        for (measured, exact) in measured.into_iter().zip([2.0, 0.3, 1.0, 0.6, 2.0, 0.0]) {
            assert!((measured - exact).abs() < 1e-13, "{measured} against {exact}");
        }
    }
}
