//! The gas at a side that holds a pressure or loses gas, as a simple wave from the gas inside leaves it.

use rarefy_grid::{Gas, Side};

/// The gas at a side that holds the pressure of `given`. It is never faster than sound, relative to `inner`.
pub fn gas_at_pressure(gamma: f64, side: Side, mut given: Gas, inner: Gas) -> Gas {
    let excess = (inner.rho / given.rho * inner.temperature / given.temperature).ln();
    // Across a weak wave, Δu = Δp/ρc.
    let mach = (excess / gamma).clamp(-1.0, 1.0);
    let sound = (gamma * inner.temperature.max(given.temperature)).sqrt();
    given.u[side.axis] = inner.u[side.axis] + side.outward() * mach * sound;
    given
}

/// The gas at a side that takes this `share` of what arrives. Into a vacuum it leaves at the speed of sound.
pub fn gas_at_loss(gamma: f64, side: Side, share: f64, mut inner: Gas) -> Gas {
    let sound = (gamma * inner.temperature).sqrt();
    let outward = side.outward() * inner.u[side.axis];
    // The expansion keeps u + 2c/(γ − 1).
    let gain = share * 2.0 / (gamma + 1.0) * (sound - outward).clamp(0.0, sound);
    let sound_ratio = 1.0 - 0.5 * (gamma - 1.0) * gain / sound;
    inner.u[side.axis] += side.outward() * gain;
    inner.temperature *= sound_ratio * sound_ratio;
    inner.rho *= sound_ratio.powf(2.0 / (gamma - 1.0));
    inner
}
