//! Values of a case in SI units that were most likely meant in other units.

use rarefy_grid::Gas;

use crate::notation::rounded;
use crate::{Case, Result};

/// A viscosity law does not reach this many times below or above its reference temperature.
pub(crate) const LAW_REACH: f64 = 5.0;

/// No gas is this dense, in kg/m³.
const MOST_DENSITY: f64 = 1e4;

pub(crate) const COLD_GAS: &str =
    "set gas.reference_T near its temperature, and gas.viscosity to its value there";

/// Fails unless the `gas` that a flow starts with and takes in can be in kelvin and kg/m³.
pub(crate) fn check_si_values(case: &Case, gas: impl Iterator<Item = Gas> + Clone) -> Result<()> {
    let Some(substance) = &case.spec().gas else { return Ok(()) };
    let key = |name: &'static str| if case.initial_file().is_some() { "initial.file" } else { name };
    let densest = gas.clone().map(|gas| gas.rho).fold(0.0, f64::max);
    if densest > MOST_DENSITY {
        let message = format!("gives a gas of {} kg/m³, here or at a side", rounded(densest));
        let help =
            "rho is the density of mass: for n molecules in a m³, give p = 1.380649e-23·n·T in its place";
        return Err(case.error(key("initial.rho"), message, help));
    }
    let warmest = gas.map(|gas| total_temperature(case, &gas)).fold(0.0, f64::max);
    if LAW_REACH * warmest < substance.reference_temperature {
        let [warmest, reference] = [warmest, substance.reference_temperature].map(rounded);
        let message =
            format!("gives a gas of only {warmest} K, far below the {reference} K of its viscosity");
        let help = format!(
            "with [gas], temperatures are in kelvin: add 273.15 to degrees Celsius. If the gas is this cold, {COLD_GAS}"
        );
        return Err(case.error(key("initial.T"), message, help));
    }
    Ok(())
}

/// The temperature of a gas once it is brought to rest, in K.
pub(crate) fn total_temperature(case: &Case, gas: &Gas) -> f64 {
    let kinetic = 0.5 * gas.u.iter().map(|u| u * u).sum::<f64>();
    case.units().temperature(gas.temperature + kinetic * (1.0 - 1.0 / case.gamma()))
}
