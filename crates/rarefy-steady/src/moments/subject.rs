//! The equation and the gas that blocks are built for.

use rarefy_grid::Gas;
use rarefy_kinetic::Semidiscretization;

use crate::basis::Basis;
use crate::increments::FAR;
use crate::scales::{free_path, narrowest_width};

/// The size of a probe beside the Maxwellian. It balances round-off against the curvature of a boundary.
pub(super) const PROBE: f64 = 1e-5;

#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub(super) equation: &'a Semidiscretization,
    pub(super) basis: &'a Basis,
    /// That of every cell of the mesh.
    pub(super) gas: &'a [Gas],
}

impl Subject<'_> {
    pub(super) fn gas_in(&self, cell: [usize; 3]) -> Gas {
        self.gas[self.equation.space.region().index(cell)]
    }

    /// The gas of the wall that stands in for this `wall` beside a cell. It is only a little hotter than the cell's.
    ///
    /// A wall's heat goes as √T(T_w − T), which rises with T below T_w/3, so Newton's method would cool a cold gas.
    /// A cell that is thin holds the wall's molecules beside its own, which a Maxwellian lacks, so there it gets no lead.
    pub(super) fn tempered(&self, cell: [usize; 3], wall: Gas) -> Gas {
        let (equation, gas) = (self.equation, self.gas_in(cell));
        let lead = FAR / (1.0 + free_path(equation, cell, &gas) / narrowest_width(equation, cell, f64::MAX));
        Gas { temperature: wall.temperature.min((1.0 + lead) * gas.temperature), ..wall }
    }
}
