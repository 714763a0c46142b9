//! Values of a case in SI units that were most likely meant in other units.

use rarefy_grid::Gas;
use rarefy_kinetic::GasField;

use crate::notation::rounded;
use crate::{Case, Result};

/// A viscosity law does not reach this many times below or above its reference temperature.
const REACH: f64 = 5.0;
/// A reference temperature below this, in K, may be one in degrees Celsius.
const MOST_CELSIUS: f64 = 100.0;
/// No gas is this dense, in kg/m³.
const MOST_DENSITY: f64 = 1e4;
/// No source differs by this factor from the viscosity of a named gas.
const MOST_VISCOSITY_RATIO: f64 = 2.0;
const COLD_GAS: &str = "set gas.reference_T near its temperature, and gas.viscosity to its value there";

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
    if REACH * warmest < substance.reference_temperature {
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

/// The warnings for a flow with this `initial` gas, whose sides and bodies send in the `boundary_gas`.
pub(super) fn si_warnings(case: &Case, initial: &dyn GasField, boundary_gas: &[Gas]) -> Vec<String> {
    let Some(substance) = &case.spec().gas else { return Vec::new() };
    let reference = substance.reference_temperature;
    let temperature = |gas: &Gas| total_temperature(case, gas);
    let mut warnings = Vec::new();
    if let Some(cold) = boundary_gas.iter().find(|gas| REACH * temperature(gas) < reference) {
        warnings.push(format!(
            "a side or a body is at only {} K, far below the {} K of the gas's viscosity; add 273.15 if that is in \
             degrees Celsius, or else {COLD_GAS}",
            case.temperature_text(cold.temperature),
            rounded(reference)
        ));
    }
    // Another reference temperature alone leaves a named gas as it is.
    let has_own_law = substance.species.is_none() || substance.departure != 1.0;
    let is_far_warmer = |gas: Gas| temperature(&gas) > REACH * reference;
    let mut given = initial.iter().chain(boundary_gas.iter().copied());
    if has_own_law && reference < MOST_CELSIUS && given.all(is_far_warmer) {
        warnings.push(format!(
            "gas.reference_T is {} K, far below the temperature of the flow; add 273.15 if it is in degrees Celsius",
            rounded(reference)
        ));
    } else if substance.departure.max(substance.departure.recip()) > MOST_VISCOSITY_RATIO {
        warnings.push(format!(
            "gas.viscosity is {} times that of the named gas at gas.reference_T; give it in Pa s, or leave out \
             gas.name for a gas of your own",
            rounded(substance.departure)
        ));
    }
    warnings
}

/// The temperature of a gas once it is brought to rest, in K.
fn total_temperature(case: &Case, gas: &Gas) -> f64 {
    let kinetic = 0.5 * gas.u.iter().map(|u| u * u).sum::<f64>();
    case.units().temperature(gas.temperature + kinetic * (1.0 - 1.0 / case.gamma()))
}
