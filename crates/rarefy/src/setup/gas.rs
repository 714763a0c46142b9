//! A gas that a user has given, and the one check of its values.

use std::ops::RangeInclusive;

use rarefy_case::{Expression, StatePair, Units};
use rarefy_grid::{Gas, SpaceGrid};

use crate::notation::{AXES, describe_point, rounded};
use crate::{Case, Result};

/// Within these bounds the products that the solver forms stay in floating-point range.
const MAGNITUDES: RangeInclusive<f64> = 1e-50..=1e50;

/// What is wrong with a gas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// ρ is not from 1e-50 to 1e50.
    Density,
    /// Nor is T.
    Temperature,
    /// The component of u along this axis is beyond 1e50.
    Speed(usize),
    /// It moves along this axis, which the velocity grid lacks.
    Unresolved(usize),
}

impl Fault {
    /// The name and the value of the quantity.
    pub(crate) fn quantity(self, gas: &Gas, units: Units) -> (String, f64) {
        match self {
            Self::Density => ("rho".into(), gas.rho),
            Self::Temperature => ("T".into(), units.temperature(gas.temperature)),
            Self::Speed(d) | Self::Unresolved(d) => (format!("u{}", AXES[d]), gas.u[d]),
        }
    }

    /// The fault, name and value to report, so that the name is one that the user gave.
    ///
    /// If p was given, `pressure` has the name of the quantity that follows from it, and its value.
    pub(super) fn as_given(
        self,
        gas: &Gas,
        units: Units,
        pressure: Option<(&str, f64)>,
    ) -> (Self, String, f64) {
        let (name, value) = self.quantity(gas, units);
        match pressure.filter(|&(derived, _)| derived == name) {
            None => (self, name, value),
            // A bad T spoils ρ = p/T too.
            Some(_) if self == Self::Density && !MAGNITUDES.contains(&gas.temperature) => {
                Self::Temperature.as_given(gas, units, None)
            }
            Some((_, pressure)) => (self, "p".into(), pressure),
        }
    }
}

/// The first fault of a gas for a grid with this many velocity axes, if it has one.
pub(crate) fn gas_fault(gas: &Gas, velocity_dimensions: usize) -> Option<Fault> {
    if !MAGNITUDES.contains(&gas.rho) {
        Some(Fault::Density)
    } else if !MAGNITUDES.contains(&gas.temperature) {
        Some(Fault::Temperature)
    } else if let Some(d) = gas.u.iter().position(|u| !(..=*MAGNITUDES.end()).contains(&u.abs())) {
        Some(Fault::Speed(d))
    } else {
        (velocity_dimensions..3).find(|&d| gas.u[d] != 0.0).map(Fault::Unresolved)
    }
}

/// The number of axes up to the last one that any of this gas moves along.
pub(crate) fn moving_axes(gas: impl Iterator<Item = Gas>) -> usize {
    gas.filter_map(|gas| gas.u.iter().rposition(|&u| u != 0.0)).max().map_or(0, |d| d + 1)
}

/// The gas that these expressions give, unchecked.
pub(super) fn evaluate(state: &StatePair, u: &[Expression; 3], variables: &[f64], units: Units) -> Gas {
    let u = u.each_ref().map(|u| u.eval(variables));
    Gas { rho: state.density(variables, units), u, temperature: state.theta(variables, units) }
}

/// The expressions of a gas, and the table of the case that holds them.
pub(super) struct Profile<'a> {
    pub(super) table: &'a str,
    pub(super) state: &'a StatePair,
    pub(super) u: &'a [Expression; 3],
}

impl Profile<'_> {
    pub(super) fn at(&self, case: &Case, space: &SpaceGrid, point: [f64; 3]) -> Result<Gas> {
        self.at_time(case, space, point, None)
    }

    /// The same for expressions that use the `time`, if there is one.
    pub(super) fn at_time(
        &self,
        case: &Case,
        space: &SpaceGrid,
        point: [f64; 3],
        time: Option<f64>,
    ) -> Result<Gas> {
        let [x, y, z] = point;
        let variables = [x, y, z, time.unwrap_or(0.0)];
        let gas = evaluate(self.state, self.u, &variables, case.units());
        let Some(fault) = gas_fault(&gas, AXES.len()) else { return Ok(gas) };
        let (fault, key, value) =
            fault.as_given(&gas, case.units(), self.state.pressure_instead_of(&variables));
        let help = match fault {
            Fault::Density if key == "p" => "make it positive everywhere, with p/T from 1e-50 to 1e50",
            Fault::Density => "make it positive everywhere, from 1e-50 to 1e50",
            Fault::Temperature => "make it positive everywhere, with T from 1e-50 to 1e50",
            Fault::Speed(_) | Fault::Unresolved(_) => "keep it from -1e50 to 1e50 everywhere",
        };
        let when = time.map(|time| format!(" and t = {}", rounded(time))).unwrap_or_default();
        let message = format!("is {} at {}{when}", rounded(value), describe_point(space, point));
        let help = if time.is_some() {
            help.replace("everywhere", "everywhere and at all times")
        } else {
            help.into()
        };
        Err(case.error(&format!("{}.{key}", self.table), message, help))
    }
}
