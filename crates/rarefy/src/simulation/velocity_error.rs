//! The error that the velocity grid has made in a run.

use rarefy_fit::{FlightError, FluidError, FreeFlight, emission_error, flight_axes};
use rarefy_kinetic::{GasScales, HeldGas};

use super::solution::Solution;
use super::tally::{COLD, EDGE, SPECTRAL};
use super::wall_quadrature::WallError;
use crate::diagnostics::velocity_advice::{TOLERATED_SHARE, better_grid, percent, too_few_nodes};

/// The name of the one warning that a run gives of this error, before it starts or at its end.
const WARNING: &str = "velocity nodes";
/// A smaller relative error gets no warning, however uniform the gas.
const LEAST_NOTABLE: f64 = 1e-6;

/// The parts of the error at the time reached.
struct Estimate {
    scales: GasScales,
    flight: Option<FreeFlight>,
    in_flight: FlightError,
    in_fluid: FluidError,
    at_walls: f64,
}

impl Estimate {
    fn total(&self) -> f64 {
        let FluidError { fluxes, dissipation } = self.in_fluid;
        self.in_flight.relative_to(&self.scales).max(fluxes).max(dissipation).max(self.at_walls)
    }
}

impl Solution {
    /// The estimated relative error in ρ, u/√T and T at the time reached.
    pub(super) fn velocity_error(&self) -> f64 {
        self.estimate_velocity_error().total()
    }

    /// Before the first step, warns of the error that free flight will make.
    pub(super) fn warn_of_few_nodes(&mut self) {
        self.warn_once(WARNING, |solution| too_few_nodes(&solution.problem));
    }

    /// At the end, warns of an error that matters, unless the grid has had a warning already.
    pub(super) fn warn_of_velocity_error(&mut self) {
        if ![EDGE, COLD, SPECTRAL].iter().any(|name| self.tally.warned.contains(*name)) {
            self.warn_once(WARNING, Self::velocity_warning);
            self.warn_once(WARNING, Self::wall_quadrature_warning);
        }
    }

    /// The steady method has no flights whose error would show that of the loads.
    fn wall_quadrature_warning(&self) -> Option<String> {
        let WallError { share, size } = self.problem.cycles.map(|_| self.wall_error())?;
        (share > TOLERATED_SHARE && size > LEAST_NOTABLE).then(|| {
            format!(
                "the velocity grid leaves an error of about {}% in the shear and the heat flux at the walls; {}",
                percent(share),
                better_grid(&self.problem, None, self.cells().iter())
            )
        })
    }

    fn velocity_warning(&self) -> Option<String> {
        let error = self.accuracy().velocity;
        let variation = GasScales::of(self.bounds()).range;
        if error <= LEAST_NOTABLE.max(TOLERATED_SHARE * variation) {
            return None;
        }
        let Estimate { scales, flight, in_flight, in_fluid, .. } = self.estimate_velocity_error();
        let flight_share = in_flight.share.min(in_flight.relative_to(&scales) / variation);
        let fluid_share =
            in_fluid.fluxes / GasScales::of(self.problem.given_gas().chain(self.bounds())).range;
        let share = flight_share.max(fluid_share);
        let flight = flight.filter(|_| flight_share > TOLERATED_SHARE);
        (share > TOLERATED_SHARE).then(|| {
            format!(
                "the velocity grid leaves a relative error of about {error:.0e}, which is {}% of the variation \
                 in the gas; {}",
                percent(share),
                better_grid(&self.problem, flight.as_ref(), self.cells().iter())
            )
        })
    }

    /// A start for a state of the steady method, which keeps no trace of its own.
    ///
    /// The mean gas shows the jumps at the boundaries. Under a force it would also fall, so the cells stand in.
    fn nominal_start(&self) -> HeldGas {
        let mesh = self.cells().mesh();
        let is_forced = self.equation().force != [0.0; 3];
        HeldGas::new(
            mesh,
            if is_forced { self.cells().within(mesh) } else { vec![self.survey.mean; mesh.count()] },
        )
    }

    fn estimate_velocity_error(&self) -> Estimate {
        let grid = &self.problem.equation.velocity;
        let cells = self.cells();
        let start = self.problem.cycles.map(|_| self.nominal_start());
        let mut flow = self.problem.outline(self.age());
        if let Some(start) = &start {
            flow.initial = start;
        }
        let axes = &flight_axes(&self.problem.case.spec().velocity.axes);
        let flight = FreeFlight::new(&flow, axes);
        let in_flight = flight.as_ref().map(|flight| flight.error(axes, self.age()));
        // A distribution that only streams never meets a Maxwellian.
        let has_maxwellians = self.problem.distribution.is_none() || flow.collision.properties().collides;
        let has_bodies = !flow.bodies.is_empty();
        // Without collisions a stream and the gas from a body only overlap, and form no common Maxwellian.
        let sampled =
            if has_bodies && !flow.collision.properties().collides { self.problem.initial() } else { cells };
        let in_fluid = (has_maxwellians && self.age() > 0.0).then(|| FluidError::new(&flow, grid, sampled));
        let scales = GasScales::of(self.bounds());
        // The model of free flight has no bodies.
        let in_loads = if has_bodies || self.problem.cycles.is_some() { self.wall_error().size } else { 0.0 };
        Estimate {
            at_walls: emission_error(&flow, axes, &scales).max(in_loads),
            scales,
            flight,
            in_flight: in_flight.unwrap_or_default(),
            in_fluid: in_fluid.unwrap_or_default(),
        }
    }
}
