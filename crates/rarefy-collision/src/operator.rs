//! The collision term of one cell.

use rarefy_grid::simd::{Lanes, Simd};
use rarefy_grid::{Conserved, Gas, VelocityGrid, sum_invariants};

use crate::gram::Invariants;
use crate::prandtl::{self, Fluxes};
use crate::{Collision, Fit, Maxwellian, Model};

/// One thread's work space for collisions.
#[derive(Clone, Debug)]
pub struct Collider {
    maxwellian: Maxwellian,
}

impl Collider {
    /// The work space for this term on this grid.
    pub fn new(collision: &Collision, grid: &VelocityGrid) -> Self {
        let mut maxwellian = Maxwellian::new(grid);
        if let Model::LinearizedBgk = collision.model {
            maxwellian.fit(pulp::Scalar, grid, Gas::UNIT);
        }
        Self { maxwellian }
    }

    /// Overwrites `slope` with the k that solves k = Q(f + h·k), which for h = 0 is the term Q(f) itself.
    ///
    /// Collisions keep the moments that M depends on, so k has a closed form. Returns `false`, with a
    /// slope of zero, if the cell is not a gas that has an equilibrium and a collision rate.
    #[inline(always)]
    pub fn slope<S: Simd>(
        &mut self,
        simd: S,
        term: &Collision,
        grid: &VelocityGrid,
        h: f64,
        cell: &[f64],
        slope: &mut [f64],
    ) -> bool {
        let is_gas = matches!(term.model, Model::None)
            || simd.outlined(
                #[inline(always)]
                || self.relax(simd, term, grid, h, cell, slope),
            );
        if !is_gas || matches!(term.model, Model::None) {
            slope.fill(0.0);
        }
        is_gas
    }

    #[inline(always)]
    fn relax<S: Simd>(
        &mut self,
        simd: S,
        term: &Collision,
        grid: &VelocityGrid,
        h: f64,
        cell: &[f64],
        slope: &mut [f64],
    ) -> bool {
        let maxwellian = &mut self.maxwellian;
        let fit = if let Model::LinearizedBgk = term.model {
            Fit::Approximate
        } else {
            let gas = Conserved::of(simd, grid, cell).gas(grid);
            if !gas.is_physical() {
                Fit::Impossible
            } else if let Model::SampledBgk = term.model {
                maxwellian.sample(simd, grid, gas);
                Fit::Exact
            } else {
                maxwellian.fit(simd, grid, gas)
            }
        };
        if fit == Fit::Impossible {
            return false;
        }
        let mut rate = term.rate(&maxwellian.gas);
        if !(0.0..f64::INFINITY).contains(&rate) {
            return false;
        }

        let mut excess = subtract_from(simd, maxwellian, grid, cell, slope);
        // If M lacks the moments of f by far, the round-off of this projection needs the second one below.
        // And Newton's last error must not pass for a heat flux or a stress.
        let is_projected_twice =
            fit == Fit::Approximate || matches!(term.model, Model::Shakhov { .. } | Model::EsBgk { .. });
        if is_projected_twice {
            maxwellian.add_multiple(simd, grid, &maxwellian.cancelling(&excess), 1.0, slope);
        }
        match term.model {
            Model::Shakhov { prandtl } => {
                let share = (1.0 - prandtl) / (1.0 + prandtl * rate * h);
                let heat_flux = Fluxes::of(simd, grid, maxwellian.gas.u, slope).heat.map(|q| -share * q);
                prandtl::add_heat_flux(simd, maxwellian, grid, heat_flux, slope);
            }
            // A gas that the grid can hardly carry has no ellipsoid either, and relaxes as in BGK.
            Model::EsBgk { prandtl } if fit == Fit::Exact => {
                let share = (1.0 - 1.0 / prandtl) / (1.0 + rate * h);
                let stress = Fluxes::of(simd, grid, maxwellian.gas.u, slope).stress(grid) * -share;
                prandtl::subtract_from_ellipsoid(simd, maxwellian, grid, stress, cell, slope);
                rate *= prandtl;
            }
            _ => {}
        }
        if is_projected_twice {
            excess = Conserved::of(simd, grid, slope);
        }

        // The moments of the difference are round-off and Newton's last error. They are removed before the
        // division by ε would magnify them.
        let correction = match term.model {
            Model::SampledBgk => Invariants::default(),
            _ => maxwellian.cancelling(&excess),
        };
        maxwellian.add_multiple(simd, grid, &correction, rate / (1.0 + rate * h), slope);
        true
    }
}

/// Writes M − f, and returns its conserved moments.
#[inline(always)]
fn subtract_from<S: Simd>(
    simd: S,
    maxwellian: &Maxwellian,
    grid: &VelocityGrid,
    cell: &[f64],
    difference: &mut [f64],
) -> Conserved {
    let (columns, rows) = (grid.row_len() / S::F64_LANES, &maxwellian.rows[..grid.rows().len()]);
    let count = columns * rows.len();
    let (along_x, masses) = (simd.read(maxwellian.columns(), columns), simd.read(cell, count));
    let mut out = simd.write(difference, count);
    let mut sums = sum_invariants(
        simd,
        grid,
        #[inline(always)]
        |column, row, index| {
            let value = along_x.at(column).mul_add(rows[row], -masses.at(index));
            out.set(index, value);
            value
        },
    );
    if grid.reduced() > 0 {
        let energies = simd.read(&cell[grid.component_len()..], count);
        let mut out = simd.write(&mut difference[grid.component_len()..], count);
        let mut total = simd.splat(0.0);
        for column in 0..columns {
            let energy = along_x.at(column) * maxwellian.reduced_energy(grid);
            for (row, &mass) in rows.iter().enumerate() {
                let value = energy.mul_add(mass, -energies.at(row * columns + column));
                out.set(row * columns + column, value);
                total += value;
            }
        }
        sums.energy += total.sum();
    }
    sums
}
