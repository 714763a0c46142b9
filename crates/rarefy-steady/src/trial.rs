//! The trial functions of a cell: its Maxwellian times the polynomials of the basis.

use rarefy_collision::Maxwellian;
use rarefy_grid::{Gas, VelocityGrid};

use crate::basis::Basis;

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

/// A positive Maxwellian M, as a factor along v_x times one for each row.
pub(crate) struct Trial<'a> {
    grid: &'a VelocityGrid,
    basis: &'a Basis,
    maxwellian: Maxwellian,
    along_x: Vec<f64>,
    rows: Vec<f64>,
    /// ⟨e⟩ and ⟨e²⟩/⟨e⟩ of the reduced dimensions.
    energies: [f64; 2],
}

impl<'a> Trial<'a> {
    pub(crate) fn new(grid: &'a VelocityGrid, basis: &'a Basis) -> Self {
        Self {
            grid,
            basis,
            maxwellian: Maxwellian::new(grid),
            along_x: Vec::new(),
            rows: Vec::new(),
            energies: [0.0; 2],
        }
    }

    /// Becomes the discrete Maxwellian of a gas, or the nearest one that the grid has.
    pub(crate) fn fit_to(&mut self, gas: Gas) {
        self.maxwellian.fit_to(self.grid, gas);
        set_factor(&mut self.along_x, self.maxwellian.factor(0).take(self.grid.shape()[0]), gas.rho);
        set_factor(&mut self.rows, self.maxwellian.row_factors(), 1.0);
        let half = 0.5 * self.grid.reduced() as f64;
        let fitted = self.maxwellian.reduced_energy(self.grid);
        let mean = if fitted.is_normal() { fitted } else { half * gas.temperature };
        self.energies = [mean, if half > 0.0 { mean * (1.0 + 1.0 / half) } else { 0.0 }];
    }

    /// Writes M·Σxₖψₖ into a cell.
    #[inline(always)]
    pub(crate) fn write(&self, coefficients: &[f64], cell: &mut [f64]) {
        self.basis.combine(coefficients, cell);
        let along_x = &self.along_x;
        let [mean, weighted_mean] = self.energies;
        let (masses, energies) = cell.split_at_mut(self.grid.component_len());
        for (index, (row, masses)) in self.rows.iter().zip(masses.chunks_mut(self.grid.row_len())).enumerate()
        {
            masses[along_x.len()..].fill(0.0);
            if energies.is_empty() {
                masses.iter_mut().zip(along_x).for_each(|(mass, x)| *mass *= row * x);
                continue;
            }
            let energies = &mut energies[index * masses.len()..][..masses.len()];
            energies[along_x.len()..].fill(0.0);
            for ((mass, energy), x) in masses.iter_mut().zip(energies).zip(along_x) {
                let (plain, with_energy) = (*mass, *energy);
                *mass = row * x * (plain + mean * with_energy);
                *energy = row * x * mean * (plain + weighted_mean * with_energy);
            }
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

    /// Those of the flux of the nodes that move in one `direction` along an axis, given the `plain` ones.
    pub(crate) fn flux_sums(&self, plain: &PowerSums, axis: usize, direction: f64) -> PowerSums {
        let flux = |v: f64| if v * direction > 0.0 { v } else { 0.0 };
        match axis {
            0 => PowerSums { x: self.sums_along_x(flux), ..*plain },
            _ => PowerSums { across: self.sums_across(|v| flux(v[axis - 1])), ..*plain },
        }
    }

    fn sums_along_x(&self, weight: impl Fn(f64) -> f64) -> [f64; POWERS] {
        let mut sums = [0.0; POWERS];
        for (&v, factor) in self.grid.axes()[0].nodes().iter().zip(&self.along_x) {
            sums.iter_mut()
                .zip(self.powers(0, v))
                .for_each(|(sum, power)| *sum += weight(v) * factor * power);
        }
        sums
    }

    fn sums_across(&self, weight: impl Fn([f64; 2]) -> f64) -> [[f64; POWERS]; POWERS] {
        let mut sums = [[0.0; POWERS]; POWERS];
        let wanted = if self.basis.axes == 3 { POWERS } else { 1 };
        for (row, factor) in self.grid.rows().iter().zip(&self.rows) {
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
fn set_factor(factor: &mut Vec<f64>, fitted: impl Iterator<Item = f64>, total: f64) {
    factor.clear();
    factor.extend(fitted);
    if !factor.iter().sum::<f64>().is_normal() {
        factor.fill(1.0);
    }
    let scale = total / factor.iter().sum::<f64>();
    factor.iter_mut().for_each(|value| *value *= scale);
}
