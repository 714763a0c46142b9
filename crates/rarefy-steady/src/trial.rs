//! The trial functions of a cell: its Maxwellian times the polynomials of the basis.

use rarefy_collision::Maxwellian;
use rarefy_grid::{Buffer, Gas, Side, VelocityGrid};

use crate::basis::Basis;
use crate::threads;

/// The product of two polynomials and a velocity has powers below this along each axis.
const POWERS: usize = 8;

/// The sums of each power of c_x, of c_y and c_z together, and of e, against a weight that has a factor for each.
#[derive(Clone, Copy)]
pub(crate) struct PowerSums {
    pub(crate) x: [f64; POWERS],
    /// By the power of c_z, and then by that of c_y.
    pub(crate) across: [[f64; POWERS]; POWERS],
    pub(crate) e: [f64; 3],
}

/// The factors of the Maxwellians of some cells.
pub(crate) struct Trials(Buffer);

/// A positive Maxwellian M, as a factor along v_x times one for each row.
pub(crate) struct Trial<'a> {
    basis: &'a Basis,
    /// With zeros for its padding.
    along_x: &'a [f64],
    rows: &'a [f64],
    /// ⟨e⟩ and ⟨e²⟩/⟨e⟩ of the reduced dimensions.
    energies: [f64; 2],
}

impl Trials {
    /// The numbers of one cell: its two factors, and ⟨e⟩.
    pub(crate) fn stride(grid: &VelocityGrid) -> usize {
        grid.row_len() + grid.rows().len() + 1
    }

    /// The discrete Maxwellians of these gases, or the nearest ones that the grid has.
    pub(crate) fn new(basis: &Basis, threads: usize, gases: &[Gas]) -> Self {
        let grid = &basis.grid;
        let mut values = Buffer::zeros(gases.len() * Self::stride(grid));
        let cells = values.chunks_mut(Self::stride(grid)).zip(gases);
        threads::map(
            threads,
            cells,
            || Maxwellian::new(grid),
            |maxwellian, (values, &gas)| {
                maxwellian.fit_to(grid, gas);
                let (along_x, rest) = values.split_at_mut(grid.row_len());
                let (mean, rows) = rest.split_last_mut().expect("the stride has room for it");
                set_factor(&mut along_x[..grid.shape()[0]], maxwellian.factor(0), gas.rho);
                set_factor(rows, maxwellian.row_factors(), 1.0);
                let fitted = maxwellian.reduced_energy(grid);
                *mean =
                    if fitted.is_normal() { fitted } else { 0.5 * grid.reduced() as f64 * gas.temperature };
            },
        );
        Self(values)
    }

    #[inline(always)]
    pub(crate) fn get<'a>(&'a self, basis: &'a Basis, cell: usize) -> Trial<'a> {
        let grid = &basis.grid;
        let (along_x, rest) = self.0[cell * Self::stride(grid)..].split_at(grid.row_len());
        let (rows, mean) = (&rest[..grid.rows().len()], rest[grid.rows().len()]);
        let half = 0.5 * grid.reduced() as f64;
        Trial {
            basis,
            along_x,
            rows,
            energies: [mean, if half > 0.0 { mean * (1.0 + 1.0 / half) } else { 0.0 }],
        }
    }
}

impl Trial<'_> {
    /// Writes M·Σxₖψₖ into a cell.
    #[inline(always)]
    pub(crate) fn write(&self, x: &[f64], cell: &mut [f64]) {
        let Basis { grid, projection, .. } = self.basis;
        let components =
            cell.chunks_mut(grid.component_len()).zip(self.energies).zip([1.0, self.energies[0]]);
        for ((values, energy), scale) in components {
            projection.write(&projection.combine(x, energy), scale, [self.along_x, self.rows], values);
        }
    }

    /// Those of M.
    pub(crate) fn power_sums(&self) -> PowerSums {
        let [mean, weighted_mean] = self.energies.map(|energy| energy / self.basis.speed.powi(2));
        PowerSums {
            x: self.sums_along_x(|_| 1.0),
            across: self.sums_across(|_| 1.0),
            e: [1.0, mean, mean * weighted_mean],
        }
    }

    /// Those of the flux of the nodes that move towards one side, given the `plain` ones.
    pub(crate) fn flux_sums(&self, plain: &PowerSums, side @ Side { axis, .. }: Side) -> PowerSums {
        let flux = |v: f64| if v * side.outward() > 0.0 { v } else { 0.0 };
        match axis {
            0 => PowerSums { x: self.sums_along_x(flux), ..*plain },
            _ => PowerSums { across: self.sums_across(|v| flux(v[axis - 1])), ..*plain },
        }
    }

    fn sums_along_x(&self, weight: impl Fn(f64) -> f64) -> [f64; POWERS] {
        let mut sums = [0.0; POWERS];
        for (&v, factor) in self.basis.grid.axes()[0].nodes().iter().zip(self.along_x) {
            sums.iter_mut()
                .zip(self.powers(0, v))
                .for_each(|(sum, power)| *sum += weight(v) * factor * power);
        }
        sums
    }

    fn sums_across(&self, weight: impl Fn([f64; 2]) -> f64) -> [[f64; POWERS]; POWERS] {
        let mut sums = [[0.0; POWERS]; POWERS];
        let wanted = if self.basis.axes == 3 { POWERS } else { 1 };
        for (row, factor) in self.basis.grid.rows().iter().zip(self.rows) {
            let along_y = self.powers(1, row.vy).map(|power| weight([row.vy, row.vz]) * factor * power);
            for (sums, z) in sums[..wanted].iter_mut().zip(self.powers(2, row.vz)) {
                sums.iter_mut().zip(along_y).for_each(|(sum, y)| *sum += y * z);
            }
        }
        sums
    }

    fn powers(&self, axis: usize, v: f64) -> [f64; POWERS] {
        let c = (v - self.basis.centre[axis]) / self.basis.speed;
        let mut powers = [1.0; POWERS];
        (1..POWERS).for_each(|k| powers[k] = c * powers[k - 1]);
        powers
    }
}

/// Scales the `fitted` values to this total. Where the fit has failed, equal values stand in.
fn set_factor(factor: &mut [f64], fitted: impl Iterator<Item = f64>, total: f64) {
    factor.iter_mut().zip(fitted).for_each(|(value, fitted)| *value = fitted);
    if !factor.iter().sum::<f64>().is_normal() {
        factor.fill(1.0);
    }
    let scale = total / factor.iter().sum::<f64>();
    factor.iter_mut().for_each(|value| *value *= scale);
}
