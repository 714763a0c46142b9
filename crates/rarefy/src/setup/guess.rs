//! For the steady method `[initial]` is only a guess. The flow is set up for the nominal gas of its boundaries.

use std::sync::Arc;

use rarefy_grid::{Gas, SpaceGrid};
use rarefy_kinetic::{GasField, HeldGas, Semidiscretization, Solids};
use rarefy_steady::{Nominal, Vessel, is_subsonic};
use rarefy_transport::FluidLimit;

use super::collision::collides;
use super::initial_field::InitialField;
use super::schedule::force_at;
use super::surroundings::Surroundings;
use super::velocity::is_carried;
use crate::{Case, Result};

/// The nominal gas of a case that uses the steady method.
pub(super) fn nominal(case: &Case, guess: &dyn GasField) -> Result<Option<Nominal>> {
    if !case.uses_steady_method() {
        return Ok(None);
    }
    let surroundings = Surroundings::of(case, None, guess)?;
    let vessel = Vessel {
        space: &case.space_grid(),
        boundaries: surroundings.at_start(),
        bodies: &surroundings.bodies,
        surface_gas: &surroundings.surface_gas,
        force: force_at(case, 0.0),
        degrees_of_freedom: (case.velocity_dimensions() + case.spec().velocity.unresolved()) as f64,
        collides: collides(case),
    };
    Ok(Some(Nominal::of(&vessel, &|cell| guess.at(cell))))
}

/// The nominal gas of each cell that has one. A solid cell has that of the nearest one with gas.
pub(super) fn nominal_profile(
    nominal: &Nominal,
    space: &SpaceGrid,
) -> impl Fn([usize; 3]) -> Option<Gas> + use<> {
    let (whole, solids) = (space.region(), Solids::of(space));
    let profile = nominal.clone().profile(space.clone());
    move |cell| profile(whole.cell(solids.source(whole.index(cell))))
}

/// The nominal gas of all cells, and the `guess` for those that have none.
pub(super) fn nominal_field(nominal: &Nominal, space: &SpaceGrid, guess: &dyn GasField) -> InitialField {
    let profile = nominal_profile(nominal, space);
    let gas = space.region().cells().map(|cell| profile(cell).unwrap_or_else(|| guess.at(cell)));
    Arc::new(HeldGas::new(space.region(), gas.collect()))
}

/// The note on a guess that the cycles cannot start from, beside the `nominal` gas.
pub(super) fn refusal(
    equation: &Semidiscretization,
    guess: &dyn GasField,
    nominal: &dyn GasField,
) -> Option<String> {
    let is_subsonic = |gas: Gas| is_subsonic(gas, equation.velocity.degrees_of_freedom());
    let outflows =
        equation.space.sides().filter(|&side| equation.boundary(side).fluid_limit == FluidLimit::Outflow);
    let mut exits = outflows
        .filter(|side| equation.varies_along(side.axis))
        .flat_map(|side| side.layer(guess.mesh()).cells());
    let fault = if !is_carried(&equation.velocity, guess.iter()) {
        "lies outside the velocity grid"
    } else if !guess.iter().all(|gas| equation.collision.has_rate(&gas)) {
        "has no collision rate"
    } else if exits.any(|cell| is_subsonic(guess.at(cell)) && !is_subsonic(nominal.at(cell))) {
        "would block the supersonic outflow"
    } else {
        return None;
    };
    Some(format!(
        "[initial] {fault}, so the cycles start from the gas of the boundaries, with any totals that stay"
    ))
}
