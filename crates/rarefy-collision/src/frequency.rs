//! The collision frequency.

use std::fmt;
use std::sync::Arc;

/// ν(ρ, T).
#[derive(Clone)]
pub struct Frequency(Law);

#[derive(Clone)]
enum Law {
    Constant(f64),
    Function(Arc<Function>),
}

/// ν for ρ and T at a point.
type Function = dyn Fn(f64, f64, &[f64; 3]) -> f64 + Send + Sync;

impl Frequency {
    /// The frequency `law(rho, temperature)`.
    pub fn new(law: impl Fn(f64, f64) -> f64 + Send + Sync + 'static) -> Self {
        Self::varying_in_space(move |rho, temperature, _| law(rho, temperature))
    }

    /// The frequency `law(rho, temperature, point)`.
    #[doc(hidden)]
    pub fn varying_in_space(law: impl Fn(f64, f64, &[f64; 3]) -> f64 + Send + Sync + 'static) -> Self {
        Self(Law::Function(Arc::new(law)))
    }

    /// The same frequency for every gas.
    pub fn constant(value: f64) -> Self {
        Self(Law::Constant(value))
    }

    /// Its value.
    #[inline(always)]
    pub fn at(&self, rho: f64, temperature: f64) -> f64 {
        self.at_point(rho, temperature, &[0.0; 3])
    }

    /// Its value at a point.
    #[doc(hidden)]
    #[inline(always)]
    pub fn at_point(&self, rho: f64, temperature: f64, point: &[f64; 3]) -> f64 {
        match &self.0 {
            Law::Constant(value) => *value,
            Law::Function(law) => law(rho, temperature, point),
        }
    }

    pub(crate) fn is_constant(&self) -> bool {
        matches!(self.0, Law::Constant(_))
    }
}

impl fmt::Debug for Frequency {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.0 {
            Law::Constant(value) => value.fmt(formatter),
            Law::Function(_) => formatter.write_str("ν(ρ, T)"),
        }
    }
}
