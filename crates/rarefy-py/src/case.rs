//! Cases and their initial states.

use std::path::PathBuf;

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use rarefy::State;

use crate::errors::raise;

#[pyclass(frozen, module = "rarefy._native")]
pub(crate) struct Case(pub(crate) rarefy::Case);

#[pymethods]
impl Case {
    #[staticmethod]
    fn load(name_or_path: PathBuf, overrides: Vec<(String, String)>) -> PyResult<Self> {
        rarefy::Case::load_with(name_or_path, overrides).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn from_toml(text: &str, overrides: Vec<(String, String)>) -> PyResult<Self> {
        rarefy::Case::from_toml_with(text, overrides).map(Self).map_err(raise)
    }

    fn to_toml(&self) -> String {
        self.0.to_toml()
    }

    fn is_in_si_units(&self) -> bool {
        self.0.is_in_si_units()
    }

    fn unit(&self, name: &str) -> Option<&'static str> {
        self.0.unit(name)
    }

    fn gas_constant(&self) -> f64 {
        self.0.gas_constant()
    }

    fn shape(&self) -> Vec<usize> {
        self.0.shape()
    }

    /// The x, y and z of each cell in turn, exactly as `with_initial` visits them.
    fn points<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let mut points = Vec::new();
        let visit = |point: [f64; 3]| {
            points.extend(point);
            State::new(1.0, [0.0; 3], 1.0)
        };
        self.0.with_initial(visit).map_err(raise)?;
        Ok(points.into_pyarray(py))
    }

    /// `states` has the row ρ, ux, uy, uz, T for each cell.
    fn with_initial(&self, states: PyReadonlyArray2<'_, f64>) -> PyResult<Self> {
        let states = states.as_array();
        let mut values = states.iter().copied();
        let next = |_| state(std::array::from_fn(|_| values.next().unwrap_or(f64::NAN)));
        self.0.with_initial(next).map(Self).map_err(raise)
    }
}

pub(crate) fn state([rho, ux, uy, uz, temperature]: [f64; 5]) -> State {
    State::new(rho, [ux, uy, uz], temperature)
}

/// The name and the text of each.
#[pyfunction]
pub(crate) fn builtin_cases() -> Vec<(&'static str, &'static str)> {
    rarefy::builtin_cases().iter().map(|case| (case.name(), case.text())).collect()
}
