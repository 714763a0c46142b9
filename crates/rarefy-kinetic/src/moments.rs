//! The moments that a run reports.
//!
//! A discrete Maxwellian has a stress and a heat flux of its own, of the size of the quadrature error. Near the
//! fluid limit they would hide the true ones, so those are taken from f − M.

use std::array::from_fn;

use rarefy_collision::{Collision, Fit, Maxwellian};
use rarefy_grid::{Buffer, Conserved, Moments, VelocityGrid};
use serde::{Deserialize, Serialize};

/// Without collisions the grid need not carry M. One whose moments it misses by more than this is left out.
const WORST_QUADRATURE: f64 = 1e-2;

/// One number among the moments of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Quantity {
    /// ρ.
    Density,
    /// A component of u.
    Velocity(usize),
    /// T.
    Temperature,
    /// p = ρT.
    Pressure,
    /// A component of q.
    HeatFlux(usize),
    /// A component of the pressure tensor.
    Stress(usize, usize),
}

impl Quantity {
    /// Its value.
    #[inline]
    pub fn of(self, moments: &Moments) -> f64 {
        let gas = &moments.gas;
        match self {
            Self::Density => gas.rho,
            Self::Velocity(d) => gas.u[d],
            Self::Temperature => gas.temperature,
            Self::Pressure => gas.rho * gas.temperature,
            Self::HeatFlux(d) => moments.heat_flux[d],
            Self::Stress(i, j) => moments.pressure[i][j],
        }
    }
}

/// The gas of `now`, with a stress and a heat flux that are extrapolated back from two later times: 2·once − twice.
///
/// Inner steps have damped the fast modes by those times, which are equally spaced.
pub(crate) fn followed_back(now: &Moments, once: &Moments, twice: &Moments) -> Moments {
    let pressure =
        |cell: &Moments, i: usize, j: usize| if i == j { cell.gas.rho * cell.gas.temperature } else { 0.0 };
    let stress = |cell: &Moments, i: usize, j: usize| cell.pressure[i][j] - pressure(cell, i, j);
    let tensor =
        from_fn(|i| from_fn(|j| pressure(now, i, j) + (2.0 * stress(once, i, j) - stress(twice, i, j))));
    Moments::new(now.gas, from_fn(|d| 2.0 * once.heat_flux[d] - twice.heat_flux[d]), tensor)
}

/// The moments of consecutive cells.
pub(crate) fn reported_moments(collision: &Collision, grid: &VelocityGrid, f: &[f64]) -> Vec<Moments> {
    let model = collision.properties();
    let mut maxwellian = Maxwellian::new(grid);
    let mut departure = Buffer::zeros(grid.cell_len());
    let of_cell = |cell: &[f64]| {
        let gas = Conserved::of(pulp::Scalar, grid, cell).gas(grid);
        let has_maxwellian = gas.is_physical()
            && (model.collides || maxwellian.quadrature_error(grid, gas) <= WORST_QUADRATURE)
            && maxwellian.fit_to(grid, gas) == Fit::Exact;
        if !has_maxwellian {
            return Moments::about(gas, grid, cell);
        }
        if model.is_conservative {
            maxwellian.write(grid, &mut departure);
        } else {
            gas.sample(grid, &mut departure);
        }
        departure.iter_mut().zip(cell).for_each(|(value, f)| *value = f - *value);
        let mut moments = Moments::about(gas, grid, &departure);
        (0..grid.axes().len()).for_each(|d| moments.pressure[d][d] += gas.rho * gas.temperature);
        moments
    };
    f.chunks(grid.cell_len()).map(of_cell).collect()
}
