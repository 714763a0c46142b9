//! The state of the gas at a point.

/// Density ρ, velocity u and pressure p. A vacuum has ρ = p = 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Primitive {
    rho: f64,
    u: [f64; 3],
    p: f64,
}

impl Primitive {
    /// A state. The solver that receives it checks the values.
    pub const fn new(rho: f64, u: [f64; 3], p: f64) -> Self {
        Self { rho, u, p }
    }

    /// The density.
    pub const fn rho(&self) -> f64 {
        self.rho
    }

    /// The velocity. In a Riemann problem, component 0 is normal to the jump.
    pub const fn u(&self) -> [f64; 3] {
        self.u
    }

    /// The pressure.
    pub const fn p(&self) -> f64 {
        self.p
    }

    /// The temperature T = p/ρ, and 0 in a vacuum.
    pub fn temperature(&self) -> f64 {
        if self.is_vacuum() { 0.0 } else { self.p / self.rho }
    }

    /// Whether the density is zero.
    pub fn is_vacuum(&self) -> bool {
        self.rho == 0.0
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.u.iter().chain([&self.rho, &self.p]).all(|value| value.is_finite())
    }

    pub(crate) fn is_physical(&self) -> bool {
        self.is_finite() && ((self.rho > 0.0 && self.p > 0.0) || (self.rho == 0.0 && self.p == 0.0))
    }

    /// The state seen in the mirror x → −x. Subtracting from zero avoids a negative zero.
    pub(crate) fn mirrored(self) -> Self {
        Self { u: [0.0 - self.u[0], self.u[1], self.u[2]], ..self }
    }
}
