//! What a velocity grid makes of a spectral operator: its fastest rate, and its transport coefficients.

use rarefy_grid::{Gas, VelocityGrid};

use crate::collision::Collision;
use crate::krylov::Krylov;
use crate::operators::{Boltzmann, Model};

/// The fastest rate is raised by this factor, for the modes and the states that were not seen.
const MARGIN: f64 = 1.05;

/// The viscosity and the conductivity that an operator has on a grid, over those of its gas, less 1.
#[derive(Clone, Copy, Debug)]
pub struct TransportErrors {
    /// The larger of those in a shear and in a compression.
    pub viscosity: f64,
    /// That for the worst direction.
    pub conductivity: f64,
}

impl Collision {
    /// The same term, made ready for this grid, which must suit it. A spectral operator measures its fastest rate there.
    #[doc(hidden)]
    #[must_use]
    pub fn on_grid(self, grid: &VelocityGrid) -> Self {
        let Model::Boltzmann(operator) = &self.model else { return self };
        let operator = operator.on_grid(grid);
        let unit = Collision::boltzmann(operator.clone(), 1.0);
        let rate = |gas: Gas| Some(Krylov::new(&unit, grid, gas)?.fastest_rate()? * unit.rate(&gas));
        let operator = match Boltzmann::typical_gas(grid).into_iter().filter_map(rate).reduce(f64::max) {
            Some(fastest) => operator.with_fastest_rate(MARGIN * fastest),
            None => operator,
        };
        self.with_model(Model::Boltzmann(operator))
    }

    /// The errors that a spectral operator has in this gas. `None` for other operators, or if the grid cannot carry it.
    #[doc(hidden)]
    pub fn transport_errors(&self, grid: &VelocityGrid, gas: Gas) -> Option<TransportErrors> {
        let Model::Boltzmann(operator) = &self.model else { return None };
        let mut krylov = Krylov::new(&Collision::boltzmann(operator.on_grid(grid), 1.0), grid, gas)?;
        let dimensions = grid.degrees_of_freedom();
        let squared = |c: [f64; 3]| c.iter().map(|c| c * c).sum::<f64>();
        let shear = |c: [f64; 3]| c[0] * c[1];
        let compression = |c: [f64; 3]| c[0] * c[0] - squared(c) / dimensions;
        let heat_fluxes = [0, 1, 2].map(|d| move |c: [f64; 3]| c[d] * (squared(c) - dimensions - 2.0));
        let [x, y, z] = heat_fluxes.each_ref().map(|flux| flux as &dyn Fn([f64; 3]) -> f64);
        let worst = |times: Vec<f64>, rate: f64| {
            times.into_iter().map(|time| time * rate - 1.0).max_by(|a, b| a.abs().total_cmp(&b.abs()))
        };
        Some(TransportErrors {
            viscosity: worst(krylov.relaxation_times(&[&shear, &compression])?, 1.0)?,
            conductivity: worst(
                krylov.relaxation_times(&[x, y, z][..grid.axes().len()])?,
                self.properties().prandtl,
            )?,
        })
    }
}
