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
    /// The finite-volume solver was given a state without a positive density and pressure.
    #[error(
        "the {role} state (ρ = {:?}, u = {:?}, p = {:?}) is not a gas: \
         give finite values with ρ > 0, and a p > 0 that round-off does not lose beside ρ|u|²",
        state.rho(), state.u(), state.p()
    )]
    NotAGas {
        /// Which state it is.
        role: &'static str,
        /// The state as given.
        state: Primitive,
    },
    /// The acceleration is not finite.
    #[error("the acceleration is {0:?}: give finite values")]
    Acceleration([f64; 3]),
    /// The axes or their boundaries do not make a box.
    #[error("the mesh is not usable: {0}")]
    Mesh(&'static str),
    /// The cells do not fit in memory.
    #[error("the mesh does not fit in memory: use fewer cells")]
    Memory,
    /// No step from this time keeps the density and the pressure positive and finite.
    #[error("no step from t = {0:?} keeps ρ and p positive and finite: use a less extreme flow")]
    Stalled(f64),
}
