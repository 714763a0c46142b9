//! The units in which errors are relative.

use rarefy_grid::Gas;

use super::outline::gas_ranges;

/// The sizes of a gas.
#[derive(Clone, Copy, Debug)]
pub struct Scales {
    /// The largest ρ.
    pub rho: f64,
    /// The largest T.
    pub temperature: f64,
    /// The widest range of ρ, u and T, in units of those.
    pub range: f64,
}

impl Scales {
    /// Those of all these states.
    pub fn of(gas: impl Iterator<Item = Gas>) -> Self {
        let [[thinnest, rho], [coldest, temperature], speeds @ ..] = gas_ranges(gas);
        let widths = speeds.into_iter().map(|[low, high]| (high - low) / temperature.sqrt());
        let range = widths.fold(1.0 - (thinnest / rho).min(coldest / temperature), f64::max);
        Self { rho, temperature, range }
    }
}
