//! A problem as a process sees it that holds only one block. It looks at no other cells but those at the boundaries.

use std::cell::RefCell;

use rarefy_grid::{Buffer, Gas, Region, SpaceGrid};
use rarefy_kinetic::{InitialValueProblem, Semidiscretization, Solids};
use rarefy_steady::Nominal;
use rarefy_transport::Boundary;
use serde::{Deserialize, Serialize};

use super::bodies::body_walls;
use super::collision::collision;
use super::guess::nominal_profile;
use super::initial::{GivenDistribution, InitialProfile, initial_cells, initial_profile};
use super::memory::{Ranks, check_memory};
use super::remarks::Remarks;
use super::schedule::schedule;
use super::surroundings::surroundings_at;
use super::velocity::velocity_grid;
use crate::{Case, Result};

/// What an equation takes from a look at all the gas and all the times of a run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Overview {
    pub(super) greatest_density: f64,
    pub(super) has_strong_contrast: bool,
    pub(super) strongest_force: [f64; 3],
    /// With the steady method, the gas that the run is set up for, and whether the cells start with it too.
    pub(super) nominal: Option<Nominal>,
    pub(super) ignores_guess: bool,
}

impl Overview {
    /// The equation of a case whose velocity grid is filled in.
    pub(super) fn equation(
        &self,
        case: &Case,
        boundaries: Vec<[Boundary; 2]>,
        bodies: Vec<Boundary>,
    ) -> Result<Semidiscretization> {
        let velocity = velocity_grid(case);
        Ok(Semidiscretization {
            space: case.space_grid(),
            collision: collision(case)?.with_strong_contrast(self.has_strong_contrast).on_grid(&velocity),
            velocity,
            scheme: case.spec().space.scheme,
            boundaries,
            bodies,
            force: self.strongest_force,
            schedule: schedule(case),
            density: self.greatest_density,
        })
    }

    /// All that [`Share::new`] needs.
    pub(super) fn describe(&self, case: &Case) -> String {
        serde_json::to_string(&(case.to_toml(), self)).expect("it is plain data")
    }
}

pub(crate) struct Share {
    equation: Semidiscretization,
    solids: Solids,
    profile: RefCell<InitialProfile>,
    distribution: Option<GivenDistribution>,
    /// What the cells start with, if that is not `[initial]`.
    nominal: Option<Nominal>,
}

impl Share {
    pub(crate) fn new(description: &str, ranks: Ranks) -> Result<Self> {
        let (text, overview): (String, Overview) =
            serde_json::from_str(description).expect("all processes run the same program");
        let case = Case::from_toml(&text)?;
        check_memory(&case, Some(ranks))?;
        let space = case.space_grid();
        let solids = Solids::of(&space);
        let profile = RefCell::new(initial_profile(&case, &mut Remarks::default())?);
        let inner = cell_gas(overview.nominal.as_ref(), &profile, &space, &solids);
        let (boundaries, surface) = surroundings_at(&case, 0.0, &inner)?;
        drop(inner);
        let equation = overview.equation(&case, boundaries, body_walls(&case, &surface))?;
        let nominal = overview.nominal.filter(|_| overview.ignores_guess);
        Ok(Self { equation, solids, profile, distribution: GivenDistribution::of(&case), nominal })
    }
}

impl InitialValueProblem for Share {
    fn equation(&self) -> &Semidiscretization {
        &self.equation
    }

    fn initial_distribution(&self, region: Region) -> Buffer {
        let gas = cell_gas(self.nominal.as_ref(), &self.profile, &self.equation.space, &self.solids);
        initial_cells(&self.equation, &self.solids, self.distribution.as_ref(), region, gas)
    }
}

/// The `nominal` gas of a cell if it has one, and else that of the `profile`.
fn cell_gas(
    nominal: Option<&Nominal>,
    profile: &RefCell<InitialProfile>,
    space: &SpaceGrid,
    solids: &Solids,
) -> impl Fn([usize; 3]) -> Gas {
    let nominal = nominal.map(|nominal| nominal_profile(nominal, space));
    move |cell| {
        let given = || {
            profile.borrow_mut()(solids.point(space, cell)).expect("the leader has found a gas in every cell")
        };
        nominal.as_ref().and_then(|nominal| nominal(cell)).unwrap_or_else(given)
    }
}
