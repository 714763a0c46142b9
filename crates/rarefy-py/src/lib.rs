//! `rarefy._native`, the thin layer under the Python package.
//!
//! The interface and its documentation are in `python/rarefy`, where `_native.pyi` describes this module.
//! Arrays cross as NumPy arrays, and small records as JSON.

mod case;
mod errors;
mod ode;
mod operator;
mod simulation;
mod spectrum;
mod studies;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::case::{Case, builtin_cases};
    #[pymodule_export]
    use crate::ode::Stepper;
    #[pymodule_export]
    use crate::operator::Jacobian;
    #[pymodule_export]
    use crate::simulation::Simulation;
    #[pymodule_export]
    use crate::spectrum::Spectrum;
    #[pymodule_export]
    use crate::studies::{converge, converge_over, euler, listed_values, plan, sweep};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
