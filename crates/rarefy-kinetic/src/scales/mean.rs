//! The mean gas.

use rarefy_grid::Gas;

/// The mean density of parts with these volumes, and their means of u and T over the mass.
///
/// A [`Survey`](crate::Survey) has the same mean for the cells of a run.
pub fn mean_gas(parts: impl Iterator<Item = (Gas, f64)>) -> Gas {
    let mut whole_volume = 0.0;
    let mut sum = Gas { rho: 0.0, u: [0.0; 3], temperature: 0.0 };
    for (gas, volume) in parts {
        let mass = volume * gas.rho;
        whole_volume += volume;
        sum.rho += mass;
        sum.temperature += mass * gas.temperature;
        (0..3).for_each(|d| sum.u[d] += mass * gas.u[d]);
    }
    Gas { rho: sum.rho / whole_volume, u: sum.u.map(|u| u / sum.rho), temperature: sum.temperature / sum.rho }
}
