//! What a collision operator supplies.

use rarefy_grid::simd::Simd;
use rarefy_grid::{Conserved, Gas, RelaxedCells, VelocityGrid};

use crate::frequency::Frequency;
use crate::modes::{Modes, Nodes};
use crate::sites::Site;

/// A collision operator Q. Nothing has a default, so a new operator cannot pass for BGK by omission.
pub(crate) trait Operator: Clone + Send + Sync + 'static {
    /// What one thread keeps from batch to batch, so that a step allocates nothing.
    type WorkSpace<S: Simd>: Send + Sync;

    /// Whether it can be asked for [`Factors`]. Without that, it takes the long way that suits every operator.
    const HAS_FACTORS: bool = false;

    fn properties(&self) -> Properties;

    /// Room for a batch.
    fn work_space<S: Simd>(&self, simd: S, grid: &VelocityGrid) -> Self::WorkSpace<S>;

    /// Writes the term and the outcome of each cell. No cell's result may depend on its batch.
    fn collide<S: Simd>(&self, simd: S, work: &mut Self::WorkSpace<S>, batch: Batch);

    /// The operator linearized about the Maxwellian of `nodes`.
    fn linearization(&self, nodes: &Nodes) -> Modes;
}

/// What the rest of the solver asks of an operator.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Properties {
    /// Whether there are collisions at all.
    pub collides: bool,
    /// Whether it can solve k = Q(f + h·k) for h > 0, as IMEX methods need, for itself or for a penalty.
    pub has_implicit_stage: bool,
    /// Whether it works in Fourier space. It then needs a whole, uniform grid, costs far more than transport, and has
    /// a penalty for its implicit stage. The remainder goes with transport.
    pub is_spectral: bool,
    /// The gas that it is linear about, whatever f is; `None` if it is nonlinear.
    pub background: Option<Gas>,
    /// Whether its equilibrium is the discrete Maxwellian. If not, it is the continuous one, sampled.
    pub is_conservative: bool,
    /// Whether its target can be negative, although f is not.
    pub has_signed_target: bool,
    /// Whether its target is a Gaussian with 1 − 1/Pr times the stress, which takes Pr ≥ (D − 1)/D.
    pub is_ellipsoidal: bool,
    /// Its Prandtl number: the rate at which the heat flux relaxes, over that of the stress.
    pub prandtl: f64,
    /// The fewest nodes that it needs on each velocity axis.
    pub fewest_nodes: usize,
    /// Bounds on its rates of relaxation.
    pub rates: Rates,
    /// The least distance from a gas's mean velocity to the ends of a fitted grid, in units of √T.
    pub least_reach: f64,
    /// The greatest spacing of a fitted grid, in units of √T.
    pub widest_spacing: f64,
}

/// The slowest and the fastest rate at which an operator damps a departure from equilibrium.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rates {
    /// Its linearization is exact, and has these, in units of ν/ε.
    Exact([f64; 2]),
    /// Its linearization is a stand-in, which must be stable when scaled by anything between these.
    Bounded([f64; 2]),
    /// The same for a fastest rate that is measured on the grid.
    Measured {
        /// In units of ν/ε.
        slowest: f64,
        /// In units of ρ/ε. It belongs to the fastest molecules of the grid, whatever T is.
        fastest: f64,
    },
}

impl Rates {
    /// Whether the linearization is the operator's own, and not a stand-in.
    pub fn are_exact(self) -> bool {
        matches!(self, Self::Exact(_))
    }
}

impl Properties {
    /// Whether its limit for ε → 0 is the Euler equations.
    pub fn has_euler_limit(&self) -> bool {
        self.collides && self.background.is_none()
    }
}

/// What came of the collisions in one cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The term is the model's.
    Regular,
    /// The model's own target would be no gas, so the term relaxes to a limited one. It still conserves.
    Limited,
    /// The cell is no gas with an equilibrium and a collision rate. Its term is zero.
    Troubled,
}

/// Consecutive cells, and room for their terms. An operator is given at most one for each SIMD lane.
pub(crate) struct Batch<'a> {
    pub(crate) grid: &'a VelocityGrid,
    pub(crate) frequency: &'a Frequency,
    /// That of each cell, or else one for all.
    pub(crate) sites: &'a [Site],
    /// Whether the flow has gas so cold or thin that a target must not send it negative molecules.
    pub(crate) has_strong_contrast: bool,
    /// The term is the k that solves k = Q(f + h·k). For h = 0 that is Q(f) itself.
    pub(crate) h: f64,
    /// Whether the term is Q less its penalty instead. Only a spectral operator is asked for that.
    pub(crate) is_remainder: bool,
    /// What is wanted in place of the terms, if anything. It goes with h = 0.
    pub(crate) factors: Option<Factors<'a>>,
    pub(crate) cells: &'a [f64],
    /// Their conserved moments, or none if those are not known.
    pub(crate) sums: &'a [Conserved],
    pub(crate) terms: &'a mut [f64],
    /// One for each cell.
    pub(crate) outcomes: &'a mut [Outcome],
}

/// Each cell gets its term among the `relaxed` ones, or failing that in the usual place.
pub(crate) struct Factors<'a> {
    /// With one, f + `step`·Q(f) stands in for the term.
    pub(crate) step: Option<f64>,
    pub(crate) relaxed: &'a mut RelaxedCells,
    /// The number there of the first cell of the batch.
    pub(crate) first: usize,
}

impl Batch<'_> {
    /// Up to `most` cells from `first` on.
    #[inline(always)]
    pub(crate) fn part(&mut self, first: usize, most: usize) -> Batch<'_> {
        let end = self.outcomes.len().min(first + most);
        let values = first * self.grid.cell_len()..end * self.grid.cell_len();
        Batch {
            cells: &self.cells[values.clone()],
            factors: self.factors.as_mut().map(|all| Factors {
                step: all.step,
                relaxed: all.relaxed,
                first: all.first + first,
            }),
            sites: self.sites.get(first..end).unwrap_or(self.sites),
            sums: self.sums.get(first..end).unwrap_or_default(),
            terms: &mut self.terms[values],
            outcomes: &mut self.outcomes[first..end],
            ..*self
        }
    }

    /// Where the cell in a lane is.
    #[inline(always)]
    pub(crate) fn site(&self, lane: usize) -> &Site {
        &self.sites[lane.min(self.sites.len() - 1)]
    }

    /// ν/ε of the gas in a lane, if that is finite and not negative.
    #[inline(always)]
    pub(crate) fn rate(&self, lane: usize, gas: &Gas) -> Option<f64> {
        let Site { point, epsilon } = self.site(lane);
        let rate = self.frequency.at_point(gas.rho, gas.temperature, point) / epsilon;
        (0.0..f64::INFINITY).contains(&rate).then_some(rate)
    }
}
