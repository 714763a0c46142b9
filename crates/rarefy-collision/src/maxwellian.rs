//! One discrete Maxwellian, for code that is not a kernel.

use pulp::Scalar;
use rarefy_grid::simd::Lanes;
use rarefy_grid::{Gas, VelocityGrid};

use crate::correction::Correction;
use crate::gram::Invariants;
use crate::lanes::Gases;
use crate::maxwellians::{Fit, Maxwellians};

/// The Maxwellian of one gas on a velocity grid.
#[derive(Clone, Debug)]
pub struct Maxwellian {
    one: Maxwellians<Scalar>,
    correction: Correction<Scalar>,
}

impl Maxwellian {
    /// Room for a Maxwellian on this grid.
    pub fn new(grid: &VelocityGrid) -> Self {
        Self { one: Maxwellians::new(Scalar, grid), correction: Correction::new(Scalar, grid) }
    }

    /// Becomes the Maxwellian whose discrete moments are those of `gas`.
    pub fn fit_to(&mut self, grid: &VelocityGrid, gas: Gas) -> Fit {
        self.one.fit(grid, Gases::splat(Scalar, gas));
        self.one.fits[0]
    }

    /// Becomes the continuous Maxwellian of `gas`, sampled at the nodes. Returns the share of ρ that it holds.
    pub(crate) fn sample(&mut self, grid: &VelocityGrid, gas: Gas) -> f64 {
        self.one.sample(grid, Gases::splat(Scalar, gas)).sum()
    }

    /// The largest relative error of the grid's rule in the mass, momentum and energy of the continuous
    /// Maxwellian of `gas`.
    pub fn quadrature_error(&mut self, grid: &VelocityGrid, gas: Gas) -> f64 {
        let mass = self.sample(grid, gas) - 1.0;
        let miss = self.one.miss(grid);
        let energy = miss.quadratic.sum() / (grid.axes().len() as f64 * gas.temperature);
        let momentum = miss.linear.map(|miss| miss.sum() / gas.temperature.sqrt());
        momentum.into_iter().chain([mass, energy]).map(f64::abs).fold(0.0, f64::max)
    }

    /// Its positive factor along one axis, weights included, up to a constant. A polar grid has one only along x.
    pub fn factor(&self, axis: usize) -> impl Iterator<Item = f64> {
        self.one.factors[axis].iter().map(|value| value.sum())
    }

    /// Its positive factor for each row, weights included. Times that along x, this is M up to a constant.
    pub fn row_factors(&self) -> impl Iterator<Item = f64> {
        let [_, along_y, along_z] = &self.one.factors;
        let product = along_z.iter().flat_map(move |z| along_y.iter().map(move |y| y.sum() * z.sum()));
        product.enumerate().map(|(row, product)| self.one.plane.get(row).map_or(product, |value| value.sum()))
    }

    /// The energy of its reduced dimensions per unit mass.
    pub fn reduced_energy(&self, grid: &VelocityGrid) -> f64 {
        self.one.reduced_energy(grid, 0)
    }

    /// Writes the fitted Maxwellian into a cell, with the moments of its gas to round-off.
    pub fn write(&mut self, grid: &VelocityGrid, cell: &mut [f64]) {
        self.correction.write_maxwellian(&self.one, grid, 0, cell);
    }

    /// Removes the conserved moments of a cell, by adding the fitted Maxwellian times a polynomial.
    pub(crate) fn conserve(&mut self, grid: &VelocityGrid, cell: &mut [f64]) {
        self.correction.conserve(&self.one, grid, 0, cell);
    }

    /// Writes the sampled Maxwellian into a cell.
    pub(crate) fn write_sampled(&mut self, grid: &VelocityGrid, cell: &mut [f64]) {
        cell.fill(0.0);
        self.correction.set(&self.one, grid, Invariants::constant(Scalar, 1.0), Scalar.splat(1.0));
        self.correction.add_to(&self.one, grid, 0, cell);
    }
}
