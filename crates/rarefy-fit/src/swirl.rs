//! The error that the angles of a polar grid make in a swirling gas.
//!
//! The angular term gives a gas in rigid rotation a false shear stress of the order Δω². The error grows as momentum
//! and heat diffuse along the radius.

use std::f64::consts::TAU;

use rarefy_grid::Gas;

use crate::outline::FlowOutline;
use crate::refinement::GOAL;

/// The final error in T/T over Δω²·u_z²/T. This and the next constant are fitted to runs.
const GAIN: f64 = 0.11;
/// The rates at which it grows: in units of Tτ/R² by diffusion, and of √T/R in free flight.
const GROWTH: [f64; 2] = [10.0, 2.0];
/// The most angles that a swirl may ask for.
const MOST_ANGLES: f64 = 128.0;

/// The relative error at the end of a flow that has this gas, on this many angles.
pub(crate) fn swirl_error(flow: &FlowOutline, gas: impl Iterator<Item = Gas>, angles: usize) -> f64 {
    let mach_squared = gas.filter(|gas| gas.is_physical()).map(|gas| gas.u[2].powi(2) / gas.temperature);
    let crossing_rate = flow.mean_gas().temperature.sqrt() / flow.space.axes()[1].length();
    let rate = (GROWTH[0] * crossing_rate.powi(2) / flow.mean_rate()).min(GROWTH[1] * crossing_rate);
    let grown = if flow.seeks_steady_state { 1.0 } else { (rate * flow.end).min(1.0) };
    GAIN * grown * (TAU / angles as f64).powi(2) * mach_squared.fold(0.0, f64::max)
}

/// The angles that keep that error within the goal of a fitted grid.
pub fn angles_for_swirl(flow: &FlowOutline, gas: impl Iterator<Item = Gas>) -> usize {
    (swirl_error(flow, gas, 1) / GOAL).sqrt().ceil().min(MOST_ANGLES) as usize
}
