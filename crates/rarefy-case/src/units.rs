//! The one conversion between the user's numbers and the solver's.
//!
//! The solver has p = ρθ, so its temperature θ is a squared speed. In SI units θ = RT. Every other quantity has
//! the same number on both sides.

/// The units of a case.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Units {
    /// None: the gas constant is 1.
    #[default]
    Scaled,
    /// m, s, kg and K.
    Si {
        /// R, in J/(kg K).
        gas_constant: f64,
    },
}

impl Units {
    /// R in p = ρRT.
    pub fn gas_constant(self) -> f64 {
        match self {
            Self::Scaled => 1.0,
            Self::Si { gas_constant } => gas_constant,
        }
    }

    /// The solver's θ for the user's T.
    pub fn theta(self, temperature: f64) -> f64 {
        temperature * self.gas_constant()
    }

    /// The user's T for the solver's θ.
    pub fn temperature(self, theta: f64) -> f64 {
        theta / self.gas_constant()
    }

    /// Whether they are SI units.
    pub fn is_si(self) -> bool {
        self != Self::Scaled
    }
}
