//! The few numbers by which a step is judged. Those of the blocks combine to the same bits in any order.

use std::array::from_fn;

use rarefy_grid::{Conserved, Gas, VelocityGrid};
use serde::{Deserialize, Serialize};

use crate::entropy::equilibrium_entropy;
use crate::exact_sum::ExactSum;

/// The whole gas at one time. Solid cells do not count.
#[derive(Clone, Copy, Debug)]
pub struct Survey {
    /// Its integrals.
    pub totals: Totals,
    /// ∫p dx.
    pub pressure_integral: f64,
    /// ∫ρa·x dx, with x from the first cell.
    pub work: f64,
    /// The mean density, and the means of u and T over the mass.
    pub mean: Gas,
    /// Its extremes.
    pub extremes: Extremes,
}

impl Survey {
    /// The totals over the volume.
    pub fn densities(&self) -> Conserved {
        let Totals { mass, momentum, energy, .. } = self.totals;
        let per_volume = self.mean.rho / mass;
        Conserved {
            mass: self.mean.rho,
            momentum: momentum.map(|total| total * per_volume),
            energy: energy * per_volume,
        }
    }

    /// The uniform gas that has these totals.
    pub fn uniform(&self, grid: &VelocityGrid) -> Gas {
        self.densities().gas(grid)
    }

    /// How far H lies above that of the uniform gas. Only the boundaries can raise it.
    pub fn relative_entropy(&self, grid: &VelocityGrid) -> f64 {
        self.totals.entropy
            - self.totals.mass * equilibrium_entropy(&self.uniform(grid), grid.degrees_of_freedom())
    }
}

/// The whole gas at one time.
#[derive(Clone, Copy, Debug)]
pub struct Totals {
    /// ∫ρ dx.
    pub mass: f64,
    /// ∫ρu dx.
    pub momentum: [f64; 3],
    /// ∫(½ρ|u|² + ½DρT) dx.
    pub energy: f64,
    /// ∬f ln f dv dx.
    pub entropy: f64,
    /// The smallest ρ of any cell.
    pub min_rho: f64,
    /// The smallest T of any cell.
    pub min_temperature: f64,
}

/// The extremes of some cells.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Extremes {
    /// Whether every cell has a positive and finite ρ and T.
    pub is_physical: bool,
    /// Whether every cell also has a ν/ε that is finite and not negative.
    pub is_gas: bool,
    /// The least ρ, the least of each component of u, and the least T.
    #[serde(with = "GasFields")]
    pub lowest: Gas,
    /// The greatest of each.
    #[serde(with = "GasFields")]
    pub highest: Gas,
    /// The least and the greatest ν/ε.
    pub rates: [f64; 2],
    /// The greatest [`WaveSpeed`](crate::WaveSpeed).
    pub fastest: Extreme,
    /// The least.
    pub slowest: f64,
    /// The most that lies on an edge of the velocity grid, where 1 is the limit.
    pub crowded: Extreme,
    /// The [index](rarefy_grid::Side::index) of that edge.
    pub crowded_edge: usize,
    /// The greatest ratio of the least T that the velocity grid resolves to that of the gas.
    pub unresolved: Extreme,
    /// For a spectral operator, the greatest of each of its [strains](crate::VelocityLimits::strains).
    pub strained: [Extreme; 2],
    /// Since the start of the step, if that was asked for.
    pub change: Change,
    /// After a step in halves, the greatest [`distance`](crate::distance) from the step that was undone before it.
    pub halving_error: f64,
}

/// The first cell in which a value is greatest.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Extreme {
    /// The value.
    pub value: f64,
    /// The number of the cell.
    pub cell: usize,
    /// Its gas.
    #[serde(with = "GasFields")]
    pub gas: Gas,
}

/// The largest relative changes of any cell.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Change {
    /// That of ρ/ρ, u/√T, T/T and the entropy per unit mass, which also sees f relax.
    pub any: f64,
    /// That of u/√T.
    pub motion: f64,
    /// That of T/T.
    pub warming: f64,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Gas")]
pub(crate) struct GasFields {
    rho: f64,
    u: [f64; 3],
    temperature: f64,
}

/// The survey of some blocks, whose sums are not yet rounded. Each term has the weight of its cell.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct PartialSurvey {
    pub(crate) volume: ExactSum,
    pub(crate) mass: ExactSum,
    pub(crate) momentum: [ExactSum; 3],
    pub(crate) energy: ExactSum,
    pub(crate) entropy: ExactSum,
    pub(crate) pressure: ExactSum,
    pub(crate) work: ExactSum,
    pub(crate) extremes: Extremes,
}

impl PartialSurvey {
    pub(crate) fn merge(&mut self, other: &Self) {
        let Self { volume, mass, momentum, energy, entropy, pressure, work, extremes } = other;
        self.volume.merge(volume);
        self.mass.merge(mass);
        (0..3).for_each(|d| self.momentum[d].merge(&momentum[d]));
        self.energy.merge(energy);
        self.entropy.merge(entropy);
        self.pressure.merge(pressure);
        self.work.merge(work);
        self.extremes.merge(extremes);
    }

    /// For weights in units of `cell_volume`. Around rings, radial and azimuthal momenta cancel.
    pub(crate) fn finish(&self, cell_volume: f64, has_rings: bool) -> Survey {
        let mass = self.mass.value();
        let momentum = self.momentum.each_ref().map(ExactSum::value);
        let pressure = self.pressure.value();
        Survey {
            totals: Totals {
                mass: cell_volume * mass,
                momentum: from_fn(|d| if has_rings && d > 0 { 0.0 } else { cell_volume * momentum[d] }),
                energy: cell_volume * self.energy.value(),
                entropy: cell_volume * self.entropy.value(),
                min_rho: self.extremes.lowest.rho,
                min_temperature: self.extremes.lowest.temperature,
            },
            pressure_integral: cell_volume * pressure,
            work: cell_volume * self.work.value(),
            mean: Gas {
                rho: mass / self.volume.value(),
                u: momentum.map(|momentum| momentum / mass),
                temperature: pressure / mass,
            },
            extremes: self.extremes,
        }
    }
}

/// Those of no cells.
impl Default for Extremes {
    fn default() -> Self {
        let all = |value: f64| Gas { rho: value, u: [value; 3], temperature: value };
        let none = Extreme { value: f64::NEG_INFINITY, cell: 0, gas: Gas::UNIT };
        Self {
            is_physical: true,
            is_gas: true,
            lowest: all(f64::INFINITY),
            highest: all(f64::NEG_INFINITY),
            rates: [f64::INFINITY, 0.0],
            fastest: none,
            slowest: f64::INFINITY,
            crowded: none,
            crowded_edge: 0,
            unresolved: none,
            strained: [none; 2],
            change: Change::default(),
            halving_error: 0.0,
        }
    }
}

impl Extremes {
    /// Two states that span the ranges of ρ, u and T.
    pub fn bounds(&self) -> impl Iterator<Item = &Gas> + Clone {
        [&self.lowest, &self.highest].into_iter()
    }

    /// Widens the ranges to hold these.
    #[inline]
    pub(crate) fn span(&mut self, [lowest, highest]: [&Gas; 2], [slow, fast]: [f64; 2]) {
        self.lowest = either(&self.lowest, lowest, f64::min);
        self.highest = either(&self.highest, highest, f64::max);
        self.rates = [self.rates[0].min(slow), self.rates[1].max(fast)];
    }

    fn merge(&mut self, other: &Self) {
        self.is_physical &= other.is_physical;
        self.is_gas &= other.is_gas;
        self.span([&other.lowest, &other.highest], other.rates);
        self.fastest.consider(other.fastest);
        self.slowest = self.slowest.min(other.slowest);
        if self.crowded.consider(other.crowded) {
            self.crowded_edge = other.crowded_edge;
        }
        self.unresolved.consider(other.unresolved);
        for (own, other) in self.strained.iter_mut().zip(other.strained) {
            own.consider(other);
        }
        self.change.merge(other.change);
        self.halving_error = self.halving_error.max(other.halving_error);
    }
}

impl Extreme {
    /// Becomes `other` if that is greater, or as great and earlier. Returns whether it did.
    #[inline]
    pub(crate) fn consider(&mut self, other: Self) -> bool {
        let wins = other.value > self.value || (other.value == self.value && other.cell < self.cell);
        if wins {
            *self = other;
        }
        wins
    }
}

impl Change {
    pub(crate) fn merge(&mut self, other: Self) {
        self.any = self.any.max(other.any);
        self.motion = self.motion.max(other.motion);
        self.warming = self.warming.max(other.warming);
    }
}

#[inline]
fn either(a: &Gas, b: &Gas, choose: impl Fn(f64, f64) -> f64) -> Gas {
    Gas {
        rho: choose(a.rho, b.rho),
        u: from_fn(|d| choose(a.u[d], b.u[d])),
        temperature: choose(a.temperature, b.temperature),
    }
}
