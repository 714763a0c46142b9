//! The ranges of ρ, u and T, which are the units in which errors are relative.

use std::array::from_fn;

use rarefy_grid::Gas;

/// The sizes of a gas.
#[derive(Clone, Copy, Debug)]
pub struct GasScales {
    /// The largest ρ.
    pub rho: f64,
    /// The largest T.
    pub temperature: f64,
    /// The widest range of ρ, u and T, in units of those.
    pub range: f64,
}

impl GasScales {
    /// Those of all these states.
    pub fn of(gas: impl Iterator<Item = Gas>) -> Self {
        let [[thinnest, rho], [coldest, temperature], speeds @ ..] = gas_ranges(gas);
        let widths = speeds.into_iter().map(|[low, high]| (high - low) / temperature.sqrt());
        let range = widths.fold(1.0 - (thinnest / rho).min(coldest / temperature), f64::max);
        Self { rho, temperature, range }
    }
}

/// The least and the greatest value.
pub fn range(values: impl Iterator<Item = f64>) -> [f64; 2] {
    ranges(values.map(|value| [value]))[0]
}

/// The same for several quantities, in one pass.
pub fn ranges<const N: usize>(values: impl Iterator<Item = [f64; N]>) -> [[f64; 2]; N] {
    values.fold([[f64::INFINITY, f64::NEG_INFINITY]; N], |ranges, values| {
        from_fn(|i| [ranges[i][0].min(values[i]), ranges[i][1].max(values[i])])
    })
}

/// The ranges of ρ, T and each component of u.
pub fn gas_ranges(gas: impl Iterator<Item = Gas>) -> [[f64; 2]; 5] {
    ranges(gas.map(|Gas { rho, u: [ux, uy, uz], temperature }| [rho, temperature, ux, uy, uz]))
}
