//! How fast sound crosses the cells.

use std::array::from_fn;

use rarefy_grid::Gas;

use crate::semidiscretization::Semidiscretization;

/// Σ(|u_d| + c)/Δx_d, with the widths that limit a step.
#[derive(Clone, Copy, Debug)]
pub struct WaveSpeed {
    gamma: f64,
    crossings: [f64; 3],
}

impl WaveSpeed {
    /// For the gas and the mesh of an equation.
    pub fn new(equation: &Semidiscretization) -> Self {
        let crossing = |d| if d < equation.space.axes().len() { 1.0 / equation.step_spacing(d) } else { 0.0 };
        Self { gamma: equation.velocity.gamma(), crossings: from_fn(crossing) }
    }

    /// That of a gas.
    #[inline]
    pub fn of(&self, gas: &Gas) -> f64 {
        let sound = (self.gamma * gas.temperature).sqrt();
        (0..3).map(|d| (gas.u[d].abs() + sound) * self.crossings[d]).sum()
    }
}
