//! The collision models and their parameters.

use std::fmt;
use std::sync::Arc;

use rarefy_grid::Gas;

use crate::Custom;

/// What the gas relaxes to. Every built-in model has the viscosity μ = pε/ν.
#[derive(Clone, Debug)]
pub enum Model {
    /// (ν/ε)(M − f), with the discrete Maxwellian that has the moments of f.
    Bgk,
    /// The same with the continuous Maxwellian sampled at the nodes, which does not conserve.
    SampledBgk,
    /// BGK linearized about (ρ, u, T) = (1, 0, 1).
    LinearizedBgk,
    /// Shakhov's model: the heat flux relaxes at Pr·ν/ε, and all else at ν/ε.
    Shakhov {
        /// Pr.
        prandtl: f64,
    },
    /// Holway's ellipsoidal model: the stress relaxes at ν/ε, and all else at Pr·ν/ε.
    EsBgk {
        /// Pr.
        prandtl: f64,
    },
    /// Free-molecular flow.
    None,
    /// A program's own term. Its linearization is taken to be BGK's, at any rate in its range.
    Custom(Custom),
}

/// ν(ρ, T).
#[derive(Clone)]
pub struct Frequency(pub Arc<dyn Fn(f64, f64) -> f64 + Send + Sync>);

impl fmt::Debug for Frequency {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("Frequency")
    }
}

/// A collision term.
#[derive(Clone, Debug)]
pub struct Collision {
    /// The model.
    pub model: Model,
    /// ε.
    pub epsilon: f64,
    /// ν.
    pub frequency: Frequency,
}

impl Collision {
    /// ν/ε.
    #[inline(always)]
    pub fn rate(&self, gas: &Gas) -> f64 {
        match self.model {
            Model::None => 0.0,
            Model::LinearizedBgk => self.frequency.0(1.0, 1.0) / self.epsilon,
            _ => self.frequency.0(gas.rho, gas.temperature) / self.epsilon,
        }
    }

    /// The least and greatest κ at which the [linearization](crate::Linearization) must be stable.
    pub fn rate_range(&self, gas: &Gas) -> [f64; 2] {
        let rate = self.rate(gas);
        if let Model::Custom(custom) = &self.model {
            custom.rates.map(|share| share * rate)
        } else {
            [rate; 2]
        }
    }

    /// Whether ν/ε is finite and not negative.
    pub fn has_rate(&self, gas: &Gas) -> bool {
        (0.0..f64::INFINITY).contains(&self.rate_range(gas)[1])
    }

    /// The slowest and fastest relaxation rates of the linearization, in units of ν/ε.
    pub fn spread(&self) -> [f64; 2] {
        match self.model {
            Model::Shakhov { prandtl } | Model::EsBgk { prandtl } => [prandtl.min(1.0), prandtl.max(1.0)],
            _ => [1.0; 2],
        }
    }
}
