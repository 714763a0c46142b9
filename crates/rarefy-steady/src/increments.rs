//! Changes of a gas, in ρ, u and T or in the conserved moments.

use std::array::from_fn;

use rarefy_grid::{Conserved, Gas};

use crate::sums::dot;

/// The equations are all but linear over this relative change.
pub(crate) const LINEAR: f64 = 0.1;
/// A larger one is too far to trust a linearization.
pub(crate) const FAR: f64 = 0.3;
/// The largest relative change of a cell in one go. With it a shock moves by a cell in each cycle.
pub(crate) const LARGEST: f64 = 3.0;

/// The change of ρ, u and T, to first order in an increment of the conserved moments.
pub(crate) fn differential(gas: &Gas, increment: &Conserved, dimensions: f64) -> Gas {
    let Conserved { mass, momentum, energy } = *increment;
    let specific_energy = 0.5 * (dot(&gas.u, &gas.u) - dimensions * gas.temperature);
    let heat = energy - dot(&gas.u, &momentum) + specific_energy * mass;
    let u = from_fn(|d| (momentum[d] - gas.u[d] * mass) / gas.rho);
    Gas { rho: mass, u, temperature: heat / (0.5 * dimensions * gas.rho) }
}

/// The largest of δρ/ρ, |δu|/√T and δT/T; infinite if one is not a number.
pub(crate) fn relative(gas: &Gas, step: &Gas) -> f64 {
    let motion = (dot(&step.u, &step.u) / gas.temperature).sqrt();
    let parts = [step.rho / gas.rho, step.temperature / gas.temperature, motion];
    parts.into_iter().map(|part| part.abs().min(f64::INFINITY)).fold(0.0, f64::max)
}

/// The same for an increment of the conserved moments.
pub(crate) fn relative_rate(gas: &Gas, gain: &Conserved, dimensions: f64) -> f64 {
    relative(gas, &differential(gas, gain, dimensions))
}

/// The same for the step from one gas to another.
pub(crate) fn separation(from: &Gas, to: &Gas) -> f64 {
    relative(from, &moved(to, -1.0, from))
}

/// `gas` + `share`·`step`.
fn moved(gas: &Gas, share: f64, step: &Gas) -> Gas {
    let u = from_fn(|d| gas.u[d] + share * step.u[d]);
    Gas { rho: gas.rho + share * step.rho, u, temperature: gas.temperature + share * step.temperature }
}

/// The same to first order. A relative loss x divides ρ or T by 1 + x, so they stay positive, and p stays if it should.
pub(crate) fn compounded(gas: &Gas, share: f64, step: &Gas) -> Gas {
    let scaled = |value: f64, change: f64| {
        let factor = 1.0 + (share * change / value).abs();
        if change > 0.0 { value * factor } else { value / factor }
    };
    let temperature = scaled(gas.temperature, step.temperature);
    Gas { rho: scaled(gas.rho, step.rho), temperature, ..moved(gas, share, step) }
}

pub(crate) fn conserved(gas: &Gas, dimensions: f64) -> Conserved {
    let energy = 0.5 * gas.rho * (dot(&gas.u, &gas.u) + dimensions * gas.temperature);
    Conserved { mass: gas.rho, momentum: gas.u.map(|u| gas.rho * u), energy }
}

/// `first` + `factor`·`second`.
pub(crate) fn sum(first: &Conserved, factor: f64, second: &Conserved) -> Conserved {
    let momentum = from_fn(|d| first.momentum[d] + factor * second.momentum[d]);
    Conserved {
        mass: first.mass + factor * second.mass,
        momentum,
        energy: first.energy + factor * second.energy,
    }
}
