//! Gas in the user's units, and the names of those units.

use rarefy_case::Units;
use rarefy_grid::Gas;

use crate::notation::rounded;
use crate::{Case, State};

impl Case {
    /// Whether it has a `[gas]`, so that every value in and out is in SI units.
    pub fn is_in_si_units(&self) -> bool {
        self.units().is_si()
    }

    /// R in p = ρRT: that of its `[gas]` in J/(kg K), or else 1.
    pub fn gas_constant(&self) -> f64 {
        self.units().gas_constant()
    }

    /// The unit of a column of its [`Fields`](crate::Fields) or of `time`, such as `kg/m^3`, if it is in SI units.
    pub fn unit(&self, name: &str) -> Option<&'static str> {
        unit_of(self.units(), name, if self.is_axisymmetric() { 3 } else { self.shape().len() })
    }

    pub(crate) fn units(&self) -> Units {
        self.spec().units()
    }

    /// The solver's gas for the user's state.
    pub(crate) fn gas_of(&self, State { rho, u, temperature }: State) -> Gas {
        Gas { rho, u, temperature: self.units().theta(temperature) }
    }

    /// The user's state for the solver's gas.
    pub(crate) fn state_of(&self, Gas { rho, u, temperature }: Gas) -> State {
        State { rho, u, temperature: self.units().temperature(temperature) }
    }

    /// The user's temperature for the solver's, for a message. It has no unit, so that it can go into a case.
    pub(crate) fn temperature_text(&self, theta: f64) -> String {
        rounded(self.units().temperature(theta))
    }
}

/// The unit of a column of the fields, or of the time, in the notation of UDUNITS.
pub(crate) fn unit_of(units: Units, name: &str, space_axes: usize) -> Option<&'static str> {
    let unit = match name {
        "time" => "s",
        "x" | "y" | "z" => "m",
        "rho" => "kg/m^3",
        "ux" | "uy" | "uz" | "vx" | "vy" | "vz" | "speed" => "m/s",
        "T" => "K",
        "qx" | "qy" | "qz" => "W/m^2",
        "volume" => ["m", "m^2", "m^3"][space_axes - 1],
        _ if name.starts_with('p') => "Pa",
        _ => return None,
    };
    units.is_si().then_some(unit)
}

/// A symbol for an axis of a plot, with the unit of the column `name` if it has one.
pub(crate) fn label(units: Units, symbol: &str, name: &str) -> String {
    unit_of(units, name, 3).map_or(symbol.into(), |unit| label_in(units, symbol, unit))
}

/// The same with this `unit`, if the case is in SI units.
pub(crate) fn label_in(units: Units, symbol: &str, unit: &str) -> String {
    if units.is_si() {
        format!("{symbol} ({})", unit.replace("^2", "²").replace("^3", "³"))
    } else {
        symbol.into()
    }
}

/// A time for a title, with its unit.
pub(crate) fn time_text(units: Units, time: f64) -> String {
    format!("t = {}{}", rounded(time), if units.is_si() { " s" } else { "" })
}
