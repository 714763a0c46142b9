//! The table of the kinds of warning. Each is a file with a `KIND`, and an `example` that provokes it.
//!
//! Within a stage they are looked for in this order.

use super::example::Example;
use super::kind::Kind;

macro_rules! kinds {
    ($($file:ident,)*) => {
        $(pub(crate) mod $file;)*

        pub(super) const KINDS: &[Kind] = &[$($file::KIND),*];

        /// For each kind: its code, those that it yields to, and how to provoke it.
        pub fn examples() -> Vec<(&'static str, &'static [&'static str], Example)> {
            vec![$(($file::KIND.code, $file::KIND.yields_to, $file::example())),*]
        }
    };
}

kinds! {
    ignored_column,
    time_column,
    kelvin_table,
    unresolved_body,
    unresolved_rate,
    cold_wall,
    celsius_reference,
    implausible_viscosity,
    too_many_steps,
    unstable_steps,
    unstable_waves,
    stiff_penalty,
    step_outruns_forcing,
    boltzmann_grid,
    slow_molecules,
    velocity_flight,
    velocity_tail,
    velocity_spacing,
    no_steady_state,
    not_settled,
    velocity_error,
    wall_dissipation,
    unknown_error,
    width_jump,
    energy_drift,
    many_steady_states,
    drifting_outflow,
    open_top,
    cold_inlet,
    narrow_reservoir,
    missed_pressure,
    vacuum_at_throat,
    limited_target,
    tolerance_missed,
    inner_step_floor,
    time_error,
    mostly_first_order,
    frozen_weights,
    uphill_flow,
    unstable_state,
    forgotten_start,
    changed_initial,
    changed_model,
    no_checkpoint,
    emptied_history,
    damaged_frames,
    file_kept,
    idle_ranks,
    too_little_memory,
    spectrum_round_off,
    euler_limit,
}
