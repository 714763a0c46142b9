//! A gas in equilibrium.

use rarefy_grid::Gas;
use serde::{Deserialize, Serialize};

/// The density, velocity and temperature of a gas, with p = ρT, or p = ρRT in SI units.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct State {
    /// ρ.
    pub rho: f64,
    /// u; zero along axes that the case lacks.
    pub u: [f64; 3],
    /// T.
    #[serde(rename = "T")]
    pub temperature: f64,
}

impl State {
    /// The state (ρ, u, T).
    pub fn new(rho: f64, u: [f64; 3], temperature: f64) -> Self {
        Self { rho, u, temperature }
    }
}

#[doc(hidden)]
impl From<Gas> for State {
    fn from(Gas { rho, u, temperature }: Gas) -> Self {
        Self { rho, u, temperature }
    }
}

#[doc(hidden)]
impl From<State> for Gas {
    fn from(State { rho, u, temperature }: State) -> Self {
        Self { rho, u, temperature }
    }
}
