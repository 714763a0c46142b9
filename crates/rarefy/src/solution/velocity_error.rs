//! The error that the velocity grid has made in a run.

use rarefy_fit::{FlightError, FluidError, FreeFlight, emission_error, flight_axes};
use rarefy_kinetic::{GasScales, HeldGas};

use super::{Solution, WallError};

/// The parts of the error at the time reached.
pub(crate) struct VelocityError {
    pub(crate) scales: GasScales,
    pub(crate) flight: Option<FreeFlight>,
    pub(crate) in_flight: FlightError,
    pub(crate) in_fluid: FluidError,
    at_walls: f64,
}

impl VelocityError {
    /// The estimated relative error in ρ, u/√T and T.
    pub(crate) fn total(&self) -> f64 {
        let FluidError { fluxes, dissipation } = self.in_fluid;
        self.in_flight.relative_to(&self.scales).max(fluxes).max(dissipation).max(self.at_walls)
    }

    /// At the time reached.
    pub(crate) fn of(solution: &Solution) -> Self {
        let grid = &solution.problem.equation.velocity;
        let cells = solution.cells();
        let start = solution.problem.cycles.map(|_| nominal_start(solution));
        let mut flow = solution.problem.outline(solution.age());
        if let Some(start) = &start {
            flow.initial = start;
        }
        let axes = &flight_axes(&solution.problem.case.spec().velocity.axes);
        let flight = FreeFlight::new(&flow, axes);
        let in_flight = flight.as_ref().map(|flight| flight.error(axes, solution.age()));
        // A distribution that only streams never meets a Maxwellian.
        let has_maxwellians = solution.problem.distribution.is_none() || flow.collision.properties().collides;
        let has_bodies = !flow.bodies.is_empty();
        // Without collisions a stream and the gas from a body only overlap, and form no common Maxwellian.
        let sampled = if has_bodies && !flow.collision.properties().collides {
            solution.problem.initial()
        } else {
            cells
        };
        let in_fluid =
            (has_maxwellians && solution.age() > 0.0).then(|| FluidError::new(&flow, grid, sampled));
        let scales = GasScales::of(solution.bounds());
        // The model of free flight has no bodies.
        let in_loads =
            if has_bodies || solution.problem.cycles.is_some() { WallError::of(solution).size } else { 0.0 };
        Self {
            at_walls: emission_error(&flow, axes, &scales).max(in_loads),
            scales,
            flight,
            in_flight: in_flight.unwrap_or_default(),
            in_fluid: in_fluid.unwrap_or_default(),
        }
    }
}

/// A start for a state of the steady method, which keeps no trace of its own.
///
/// The mean gas shows the jumps at the boundaries. Under a force it would also fall, so the cells stand in.
fn nominal_start(solution: &Solution) -> HeldGas {
    let mesh = solution.cells().mesh();
    let is_forced = solution.equation().force != [0.0; 3];
    HeldGas::new(
        mesh,
        if is_forced { solution.cells().within(mesh) } else { vec![solution.survey.mean; mesh.count()] },
    )
}
