//! The right-hand side at any f, and its Jacobian.
//!
//! Both keep the GIL, so that they can read the caller's array without a copy while no other thread writes to it.

use numpy::{IntoPyArray, PyArrayDyn, PyReadonlyArrayDyn};
use pyo3::prelude::*;

use crate::errors::raise;

/// An array that is laid out like the state.
pub(crate) type Values<'py> = Bound<'py, PyArrayDyn<f64>>;

/// The `part` of ∂f/∂t that has the name of a Python method.
pub(crate) fn evaluate<'py>(
    simulation: &mut rarefy::Simulation,
    part: &str,
    time: f64,
    f: PyReadonlyArrayDyn<'py, f64>,
) -> PyResult<Values<'py>> {
    let term = match part {
        "transport" => simulation.transport_at(time, f.as_array()),
        "collisions" => simulation.collisions(f.as_array()),
        _ => simulation.rhs_at(time, f.as_array()),
    };
    Ok(term.map_err(raise)?.into_pyarray(f.py()))
}

#[pyclass(module = "rarefy._native")]
pub(crate) struct Jacobian(pub(crate) rarefy::Jacobian);

#[pymethods]
impl Jacobian {
    fn apply<'py>(&mut self, change: PyReadonlyArrayDyn<'py, f64>) -> PyResult<Values<'py>> {
        Ok(self.0.apply(change.as_array()).map_err(raise)?.into_pyarray(change.py()))
    }
}
