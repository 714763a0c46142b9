//! The schemes, named by their order.

use num_complex::Complex64;

/// How the value at a face is reconstructed from the cells on its upwind side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheme {
    /// The upwind cell's value.
    Upwind1,
    /// The parabola through three cells.
    Upwind3,
    /// The quartic through five cells.
    Upwind5,
    /// Jiang and Shu's blend of two lines.
    Weno3,
    /// Jiang and Shu's blend of three parabolas.
    Weno5,
}

impl Scheme {
    /// The order of accuracy in smooth flow.
    pub fn order(self) -> usize {
        self.linear_weights().len()
    }

    /// How many cells on each side of a face its value depends on.
    #[inline(always)]
    pub fn reach(self) -> usize {
        self.linear_weights().len() / 2 + 1
    }

    /// Whether face values are held between 0 and twice the upwind cell's, which makes the scheme nonlinear.
    pub(crate) fn is_limited(self) -> bool {
        matches!(self, Self::Weno3 | Self::Weno5)
    }

    /// The weights of the cells centred on the upwind one, in the direction of flow. WENO tends to them
    /// in smooth flow.
    #[inline(always)]
    pub(crate) const fn linear_weights(self) -> &'static [f64] {
        match self {
            Self::Upwind1 => &[1.0],
            Self::Upwind3 | Self::Weno3 => &[-1.0 / 6.0, 5.0 / 6.0, 2.0 / 6.0],
            Self::Upwind5 | Self::Weno5 => &[2.0 / 60.0, -13.0 / 60.0, 47.0 / 60.0, 27.0 / 60.0, -3.0 / 60.0],
        }
    }

    /// s(θ), such that the scheme turns v ∂ₓ e^(ikx) into (|v| Re s + i v Im s) e^(ikx)/Δx, with θ = kΔx.
    pub fn symbol(self, theta: f64) -> Complex64 {
        let offsets = 1 - self.reach() as i32..;
        let terms = self.linear_weights().iter().zip(offsets);
        let face: Complex64 = terms.map(|(w, offset)| w * Complex64::cis(f64::from(offset) * theta)).sum();
        face * (1.0 - Complex64::cis(-theta))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn symbols_approach_the_derivative_with_the_known_dissipation() {
        for (scheme, denominator) in [(Scheme::Upwind1, 2.0), (Scheme::Weno3, 12.0), (Scheme::Upwind5, 60.0)]
        {
            let theta: f64 = 0.05;
            let error = scheme.symbol(theta) - Complex64::new(0.0, theta);
            let leading = theta.powi(scheme.order() as i32 + 1) / denominator;
            assert!((error / leading - 1.0).norm() < 0.03, "{scheme:?}");
        }
    }
}
