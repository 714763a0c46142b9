//! For the steady method `[initial]` is only a guess. The flow is set up for the nominal gas of its boundaries.

use std::sync::Arc;

use rarefy_grid::{Gas, SpaceGrid};
use rarefy_kinetic::{GasField, HeldGas, Semidiscretization, Solids};
use rarefy_steady::{Nominal, Vessel};

use super::collision::collision;
use super::initial_field::InitialField;
use super::schedule::force_at;
use super::surroundings::Surroundings;
use super::velocity::is_carried;
use crate::{Case, Result};

/// What is said of a guess that is left aside.
pub(super) const IGNORED: &str = "[initial] lies outside the velocity grid, so the cycles start from the gas of the boundaries, with any totals that stay";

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
        collides: collision(case)?.properties().collides,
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

/// Whether the cycles can start from a guess.
pub(super) fn is_usable(equation: &Semidiscretization, guess: &dyn GasField) -> bool {
    is_carried(&equation.velocity, guess.iter()) && guess.iter().all(|gas| equation.collision.has_rate(&gas))
}
