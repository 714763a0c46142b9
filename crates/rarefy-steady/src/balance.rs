//! Whether mass, momentum and energy balance over each enclosure.

use rarefy_grid::{Conserved, Gas};
use rarefy_kinetic::{Domain, Semidiscretization};

use crate::distance::{ROUND_OFF, SHARE_OF_SIGNAL};
use crate::enclosure::Enclosure;
use crate::invariants::{Invariants, Kept, Quantity};
use crate::part::Measured;
use crate::residual::State;
use crate::sums::dot;
use crate::volumes::Volumes;

/// A net source of an invariant shows in the cells as a residual of up to this many times its size.
const SOURCE_SPREAD: f64 = 10.0;

/// How far the conservation laws are from being met, in the enclosure where each is worst.
///
/// Each is what the gas gains in a unit of time, as a share of what crosses its boundaries. Where those let none
/// through, it is the relative change of the total since the start. Round-off counts as 0.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Imbalance {
    /// That of the mass.
    pub mass: f64,
    /// That of the worst component of the momentum.
    pub momentum: f64,
    /// That of the energy.
    pub energy: f64,
}

impl Imbalance {
    /// The largest that a steady state may have.
    pub const MOST: f64 = SHARE_OF_SIGNAL;

    /// Whether a steady state may have it.
    pub fn is_met(self) -> bool {
        self.worst().1 <= Self::MOST
    }

    /// The name and the size of the largest.
    pub fn worst(self) -> (&'static str, f64) {
        let all = [("mass", self.mass), ("momentum", self.momentum), ("energy", self.energy)];
        all.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).expect("there are three")
    }

    /// Takes note of one enclosure's.
    fn include(&mut self, quantity: Quantity, share: f64) {
        let worst = match quantity {
            Quantity::Mass => &mut self.mass,
            Quantity::Momentum(_) => &mut self.momentum,
            Quantity::Energy => &mut self.energy,
        };
        *worst = worst.max(share.min(f64::MAX));
    }
}

/// The enclosures of an equation, and what they must keep.
pub(crate) struct Ledger {
    enclosures: Vec<Enclosure>,
    pub(crate) invariants: Invariants,
    /// The total that each invariant must have.
    pub(crate) totals: Vec<f64>,
}

impl Ledger {
    /// The totals are still to be set.
    pub(crate) fn new(equation: &Semidiscretization, volumes: &Volumes) -> Self {
        let enclosures = Enclosure::all(equation);
        Self {
            invariants: Invariants::new(equation, &enclosures, volumes, equation.space.region()),
            enclosures,
            totals: Vec::new(),
        }
    }

    /// Those that the invariants have in a state.
    pub(crate) fn totals_of(&self, state: &State) -> Vec<f64> {
        self.invariants.totals(state.cells.iter().map(|cell| cell.conserved))
    }

    /// What a state lacks of each total.
    pub(crate) fn lacking(&self, state: &State) -> Vec<f64> {
        self.totals.iter().zip(self.totals_of(state)).map(|(wanted, total)| wanted - total).collect()
    }

    /// The relative rate of change that no state could be rid of.
    ///
    /// The scheme keeps a potential energy and an angular momentum only to its order, so it has a small source of them.
    pub(crate) fn unavoidable(&self, cells: &[Measured], gas: &[Gas]) -> f64 {
        let sources = self.invariants.totals(cells.iter().map(|cell| cell.gain));
        SOURCE_SPREAD * self.invariants.shares(sources, gas).fold(0.0, f64::max)
    }

    /// That of the state which the domain holds, in a flow that hides a `negligible` share of each quantity.
    pub(crate) fn imbalance(
        &self,
        equation: &Semidiscretization,
        domain: &Domain,
        state: &State,
        negligible: impl Fn(Quantity) -> f64,
    ) -> Imbalance {
        let mut imbalance = Imbalance::default();
        let lacking = self.lacking(state);
        for (kept, drift) in self.invariants.all.iter().zip(self.invariants.shares(lacking, &state.gas)) {
            imbalance.include(kept.invariant.quantity, drift - ROUND_OFF);
        }
        let unavoidable = self.unavoidable(&state.cells, &state.gas);
        for (number, enclosure) in self.enclosures.iter().enumerate() {
            let budgets = Budget::all(equation, domain, enclosure, state);
            for (budget, quantity) in budgets.into_iter().zip(Quantity::ALL) {
                let is_kept = |kept: &Kept| kept.enclosure == number && kept.invariant.quantity == quantity;
                if !self.invariants.all.iter().any(is_kept) {
                    imbalance.include(quantity, budget.imbalance(negligible(quantity), unavoidable));
                }
            }
        }
        imbalance
    }
}

/// The account of one quantity in one enclosure.
#[derive(Clone, Copy, Default)]
struct Budget {
    /// ∫F dV: what the boundaries and the force add in a unit of time.
    gain: f64,
    /// What the molecules hold.
    content: f64,
    /// Σ|flux|·A over the boundaries.
    turnover: f64,
    /// What the molecules carry to the boundaries, most of which comes back.
    exchange: f64,
}

impl Budget {
    /// Those of an enclosure, in the order of [`Quantity::ALL`].
    fn all(
        equation: &Semidiscretization,
        domain: &Domain,
        enclosure: &Enclosure,
        state: &State,
    ) -> [Self; 5] {
        let space = &equation.space;
        let whole = space.region();
        let mut budgets = [Self::default(); 5];
        for (cell, measured) in
            whole.cells().zip(&state.cells).filter(|&(cell, _)| enclosure.contains[whole.index(cell)])
        {
            for (budget, quantity) in budgets.iter_mut().zip(Quantity::ALL) {
                budget.gain += space.volume(cell) * quantity.of(&measured.gain);
                budget.content += space.volume(cell) * quantity.scale(&state.gas[whole.index(cell)]);
            }
        }
        let grid = &equation.velocity;
        let velocities: Vec<[f64; 3]> = (0..grid.cell_len()).map(|slot| grid.velocity(slot)).collect();
        for contact in enclosure.contacts.iter().filter(|contact| !contact.properties.is_periodic()) {
            let values = contact.values(domain);
            let fluxes: Vec<f64> =
                values.iter().zip(&velocities).map(|(f, v)| f * dot(&contact.normal, v)).collect();
            let flux = Conserved::of(pulp::Scalar, grid, &fluxes);
            // A wall that slides may take out as heat all that it puts in as work.
            let work = dot(&contact.velocity().unwrap_or_default(), &flux.momentum);
            let gas = &state.gas[whole.index(contact.cell)];
            for (budget, quantity) in budgets.iter_mut().zip(Quantity::ALL) {
                let hidden = if quantity == Quantity::Energy { work } else { 0.0 };
                budget.turnover += contact.area * ((quantity.of(&flux) - hidden).abs() + hidden.abs());
                budget.exchange += contact.area * gas.temperature.sqrt() * quantity.scale(gas);
            }
        }
        budgets
    }

    /// The gain as a share of the turnover. A `negligible` share of the exchange is added to that, since it may be 0.
    fn imbalance(self, negligible: f64, unavoidable: f64) -> f64 {
        let Self { gain, content, turnover, exchange } = self;
        let excess = gain.abs() - ROUND_OFF * exchange - unavoidable * content;
        // Without boundaries there is nothing to balance.
        if exchange == 0.0 { 0.0 } else { excess / (turnover + negligible * exchange) }
    }
}
