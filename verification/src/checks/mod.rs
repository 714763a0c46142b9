//! The claims, with one module per subject.

mod accommodation;
mod atmosphere;
mod automatic;
mod axisymmetry;
mod bodies;
mod boltzmann;
mod boundaries;
mod boundary_limit;
mod bubble_limit;
mod chart_at_amplitude;
mod conservation;
mod dimensions;
mod error_bars;
mod euler_solver;
mod feature_pairs;
mod fitted_grids;
mod fluid_limit;
mod forcing;
mod free_flight;
mod gas_pairs;
mod hard_flows;
mod invariance;
mod models;
mod navier_stokes_fluxes;
mod open_sides;
mod outflow;
mod parameter_chart;
mod planned_cost;
mod plates;
mod random_flows;
mod random_marches;
mod random_steady;
mod real_gases;
mod sampled;
mod shakhov_limit;
mod shock_bubble;
mod sod;
mod space_order;
mod spectrum;
mod steady;
mod steady_extremes;
mod step_limit;
mod stretched;
mod tableaux;
mod telescopic_correction;
mod telescopic_levels;
mod time_error;
mod time_order;
mod transport_coefficients;
mod vacuum;
mod varying_rates;
mod velocity_error;
mod wall_heat;
mod wall_kinds;

use crate::Check;

/// Every check. They start in this order, so the longest comes first.
pub fn all() -> Vec<Check> {
    let modules = [
        random_steady::checks,
        random_flows::checks,
        shock_bubble::checks,
        bodies::checks,
        boltzmann::checks,
        time_error::checks,
        error_bars::checks,
        varying_rates::checks,
        hard_flows::checks,
        vacuum::checks,
        plates::checks,
        bubble_limit::checks,
        boundaries::checks,
        accommodation::checks,
        wall_heat::checks,
        wall_kinds::checks,
        open_sides::checks,
        forcing::checks,
        steady::checks,
        steady_extremes::checks,
        axisymmetry::checks,
        atmosphere::checks,
        shakhov_limit::checks,
        free_flight::checks,
        fitted_grids::checks,
        velocity_error::checks,
        outflow::checks,
        models::checks,
        transport_coefficients::checks,
        real_gases::checks,
        sampled::checks,
        boundary_limit::checks,
        step_limit::checks,
        planned_cost::checks,
        parameter_chart::checks,
        chart_at_amplitude::checks,
        random_marches::checks,
        euler_solver::checks,
        space_order::checks,
        stretched::checks,
        time_order::checks,
        tableaux::checks,
        telescopic_correction::checks,
        automatic::checks,
        feature_pairs::checks,
        fluid_limit::checks,
        navier_stokes_fluxes::checks,
        spectrum::checks,
        sod::checks,
        telescopic_levels::checks,
        conservation::checks,
        invariance::checks,
        gas_pairs::checks,
        dimensions::checks,
    ];
    modules.into_iter().flat_map(|checks| checks()).collect()
}
