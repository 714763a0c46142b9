//! Why a problem was refused.

use crate::Primitive;

/// A problem that has no solution, or none that fits in an `f64`.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The ratio of specific heats is not a finite number above 1.
    #[error("γ = {0:?} is not a ratio of specific heats: give a finite value above 1")]
    Gamma(f64),
    /// A state is neither a gas nor a vacuum.
    #[error(
        "the {side} state (ρ = {:?}, u = {:?}, p = {:?}) is not physical: \
         give finite values with ρ > 0 and p > 0, or ρ = p = 0 for a vacuum",
        state.rho(), state.u(), state.p()
    )]
    State {
        /// Which state it is.
        side: &'static str,
        /// The state as given.
        state: Primitive,
    },
    /// A speed, density or pressure of the solution is beyond the range of `f64`.
    #[error("the solution overflows double precision: choose units that bring ρ, u and p nearer to 1")]
    Overflow,
}
