//! Detects iterates that oscillate from cycle to cycle, as in a rarefied wake.

use rarefy_grid::Gas;

use crate::increments::inner;

/// Two changes oppose each other if the cosine between them is below this.
const OPPOSED: f64 = -0.5;

/// The latest state and change of the gas.
#[derive(Default)]
pub(crate) struct Swing {
    gas: Vec<Gas>,
    change: Vec<f64>,
}

impl Swing {
    /// Takes the next state, and says whether the way to it undoes the last change.
    pub(crate) fn reverses(&mut self, gas: &[Gas]) -> bool {
        let relative = |(old, new): (&Gas, &Gas)| {
            let [x, y, z] = [0, 1, 2].map(|d| (new.u[d] - old.u[d]) / new.temperature.sqrt());
            [(new.rho / old.rho).ln(), (new.temperature / old.temperature).ln(), x, y, z]
        };
        let change: Vec<f64> = self.gas.iter().zip(gas).flat_map(relative).collect();
        let lengths = (inner(&change, &change) * inner(&self.change, &self.change)).sqrt();
        let reverses = inner(&change, &self.change) < OPPOSED * lengths;
        *self = Self { gas: gas.to_vec(), change };
        reverses
    }
}
