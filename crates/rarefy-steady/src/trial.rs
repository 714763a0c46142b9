//! The trial functions of a cell: its Maxwellian times the polynomials of the basis.

use std::array::from_fn;

use rarefy_collision::Maxwellian;
use rarefy_grid::{Gas, VelocityGrid};

use crate::basis::Basis;

/// The product of two polynomials has powers below this along each axis.
const POWERS: usize = 7;

/// The sums of each power of c_x, c_y, c_z and e against a weight that is a product of one factor for each.
pub(crate) type PowerSums = [[f64; POWERS]; 4];

/// A positive Maxwellian M, as a product of one factor for each axis.
pub(crate) struct Trial<'a> {
    grid: &'a VelocityGrid,
    basis: &'a Basis,
    maxwellian: Maxwellian,
    factors: [Vec<f64>; 3],
    /// ⟨e⟩ and ⟨e²⟩/⟨e⟩ of the reduced dimensions.
    energies: [f64; 2],
}

impl<'a> Trial<'a> {
    pub(crate) fn new(grid: &'a VelocityGrid, basis: &'a Basis) -> Self {
        let factors = grid.shape().map(|nodes| vec![1.0; nodes]);
        Self { grid, basis, maxwellian: Maxwellian::new(grid), factors, energies: [0.0; 2] }
    }

    /// Becomes the discrete Maxwellian of a gas, or the nearest one that the grid has.
    pub(crate) fn fit_to(&mut self, gas: Gas) {
        self.maxwellian.fit_to(self.grid, gas);
        for (d, axis) in self.grid.axes().iter().enumerate() {
            let factor = &mut self.factors[d];
            factor.iter_mut().zip(self.maxwellian.factor(d)).for_each(|(value, fitted)| *value = fitted);
            if !factor.iter().sum::<f64>().is_normal() {
                factor.copy_from_slice(axis.weights());
            }
            let total = if d == 0 { gas.rho } else { 1.0 };
            let scale = total / factor.iter().sum::<f64>();
            factor.iter_mut().for_each(|value| *value *= scale);
        }
        let half = 0.5 * self.grid.reduced() as f64;
        let fitted = self.maxwellian.reduced_energy(self.grid);
        let mean = if fitted.is_normal() { fitted } else { half * gas.temperature };
        self.energies = [mean, if half > 0.0 { mean * (1.0 + 1.0 / half) } else { 0.0 }];
    }

    /// Writes M·Σxₖψₖ into a cell.
    #[inline(always)]
    pub(crate) fn write(&self, coefficients: &[f64], cell: &mut [f64]) {
        self.basis.combine(coefficients, cell);
        let [along_x, along_y, along_z] = &self.factors;
        let [mean, weighted_mean] = self.energies;
        let (masses, energies) = cell.split_at_mut(self.grid.component_len());
        let rows = along_z.iter().flat_map(|z| along_y.iter().map(move |y| y * z));
        for (index, (row, masses)) in rows.zip(masses.chunks_mut(self.grid.row_len())).enumerate() {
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
        let mut sums: PowerSums = from_fn(|_| [1.0; POWERS]);
        (0..self.basis.axes).for_each(|d| sums[d] = self.sums_along(d, |_| 1.0));
        sums[3][1] = mean;
        sums[3][2] = mean * weighted_mean;
        sums
    }

    /// The sums along one axis, with a further weight that depends on the velocity along it.
    pub(crate) fn sums_along(&self, axis: usize, weight: impl Fn(f64) -> f64) -> [f64; POWERS] {
        let mut sums = [0.0; POWERS];
        for (&v, factor) in self.grid.axes()[axis].nodes().iter().zip(&self.factors[axis]) {
            let c = (v - self.basis.centre[axis]) / self.basis.speed;
            let mut term = weight(v) * factor;
            for sum in &mut sums {
                *sum += term;
                term *= c;
            }
        }
        sums
    }
}
