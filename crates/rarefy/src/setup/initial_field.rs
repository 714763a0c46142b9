//! The gas of all cells at time 0, as the leader plans with it.

use std::sync::Arc;

use rarefy_case::{Expression, Initial, StatePair, Units};
use rarefy_grid::{Gas, Region, SpaceGrid};
use rarefy_kinetic::{GasField, HeldGas, Solids};

use super::gas::evaluate;
use super::initial::{initial_profile, remarked_initial_gas};
use super::memory::Ranks;
use super::remarks::Remarks;
use crate::{Case, Result};

pub(super) type InitialField = Arc<dyn GasField + Send + Sync>;

/// Fails unless every cell has a gas. A cluster evaluates expressions anew for each look, and so holds none of it.
pub(super) fn initial_field(
    case: &Case,
    ranks: Option<Ranks>,
    remarks: &mut Remarks,
) -> Result<InitialField> {
    let space = case.space_grid();
    if let Initial::Moments { state, u } = &case.spec().initial
        && ranks.is_some_and(|ranks| ranks.all > 1)
    {
        let solids = Solids::of(&space);
        let mut profile = initial_profile(case, remarks)?;
        space.region().cells().try_for_each(|cell| profile(solids.point(&space, cell)).map(drop))?;
        return Ok(Arc::new(Evaluated {
            state: state.clone(),
            u: u.clone(),
            units: case.units(),
            space,
            solids,
        }));
    }
    Ok(Arc::new(HeldGas::new(space.region(), remarked_initial_gas(case, remarks)?)))
}

struct Evaluated {
    state: StatePair,
    u: [Expression; 3],
    units: Units,
    space: SpaceGrid,
    solids: Solids,
}

impl GasField for Evaluated {
    fn mesh(&self) -> Region {
        self.space.region()
    }

    fn at(&self, cell: [usize; 3]) -> Gas {
        let [x, y, z] = self.solids.point(&self.space, cell);
        evaluate(&self.state, &self.u, &[x, y, z, 0.0], self.units)
    }
}
