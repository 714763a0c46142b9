//! A case is lowered here, once, into the solver's terms. All bad input that parsing cannot see is found here.

mod bodies;
mod boundaries;
mod collision;
mod columns;
mod contrast;
mod gas;
mod initial;
mod initial_field;
mod interpolation;
mod lowering;
mod memory;
mod placement;
mod plausibility;
mod problem;
mod relaxation;
mod remarks;
mod sampled;
mod schedule;
mod share;
mod surroundings;
mod table;
mod velocity;
mod visibility;

pub(crate) use boundaries::{boundaries, entering_gas};
pub(crate) use collision::built_in_collision;
pub(crate) use gas::{Fault, gas_fault, moving_axes};
pub(crate) use initial::{initial_gas, initial_profile, remarked_initial_gas};
pub(crate) use memory::{Ranks, check_memory, check_memory_for};
pub(crate) use plausibility::check_si_values;
pub(crate) use problem::Problem;
pub(crate) use relaxation::relaxation_time;
pub(crate) use remarks::Remarks;
pub(crate) use schedule::{bad_value, force_at};
pub(crate) use share::Share;
pub(crate) use velocity::{check_represented, velocity_grid};
