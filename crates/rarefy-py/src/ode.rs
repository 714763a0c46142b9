//! Projective steps for a right-hand side that is written in Python.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1, ToPyArray};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rarefy_time::{Integrator, Level, Method, Ode, Projective, Tableau};

/// A step runs to its end even after an exception, so it must not be endless.
const MOST_EVALUATIONS_PER_STEP: u64 = 10_000_000;

#[pyclass(module = "rarefy._native")]
pub(crate) struct Stepper {
    method: Method,
    integrator: Integrator<Vec<f64>>,
    /// The time that the inner steps of one stage cover. A step that is no longer consists of inner steps alone.
    #[pyo3(get)]
    damping_time: f64,
}

#[pymethods]
impl Stepper {
    /// A level without M is the widest that is stable.
    #[new]
    fn new(
        method: &str,
        inner_step: f64,
        k: usize,
        levels: Vec<(usize, Option<f64>)>,
        corrected: bool,
    ) -> PyResult<Self> {
        let tableau = match method {
            "pfe" => Tableau::forward_euler(),
            "prk2" => Tableau::rk2(),
            "prk3" => Tableau::rk3(),
            "prk4" => Tableau::rk4(),
            _ => return Err(refuse(format!("there is no method {method:?}: use pfe, prk2, prk3 or prk4"))),
        };
        let level =
            |(k, m): (usize, Option<f64>)| m.map_or_else(|| Ok(Level::widest(k)), |m| Level::new(k, m));
        let levels = levels.into_iter().map(level).collect::<Result<_, _>>().map_err(refuse)?;
        let projective = Projective::new(tableau, inner_step, k).map_err(refuse)?;
        let projective = projective.telescopic(levels).corrected(corrected);
        let damping_time = projective.damping_time();
        let method = Method::Projective(projective);
        if method.evaluations_per_step() > MOST_EVALUATIONS_PER_STEP {
            let most = MOST_EVALUATIONS_PER_STEP;
            return Err(refuse(format!(
                "a step would call fun over {most} times: lower k, or use fewer levels"
            )));
        }
        Ok(Self { method, integrator: Integrator::new(), damping_time })
    }

    /// The state after one step. Once `rhs` has raised an exception, it is not called again.
    fn step<'py>(
        &mut self,
        rhs: &Bound<'py, PyAny>,
        time: f64,
        step: f64,
        state: PyReadonlyArray1<'py, f64>,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let (py, mut state, mut outcome) = (rhs.py(), state.as_array().to_vec(), Ok(()));
        let evaluate = |time: f64, y: &[f64], slope: &mut [f64]| -> PyResult<()> {
            let values: PyReadonlyArray1<'py, f64> = rhs.call1((time, y.to_pyarray(py)))?.extract()?;
            slope.iter_mut().zip(values.as_array()).for_each(|(slope, &value)| *slope = value);
            Ok(())
        };
        let mut ode = Ode::new(state.len(), |time, y, slope| {
            if outcome.is_ok() {
                outcome = evaluate(time, y, slope);
            }
        });
        self.integrator.step(&self.method, &mut ode, time, step, &mut state);
        outcome.map(|()| state.into_pyarray(py))
    }
}

fn refuse(reason: impl ToString) -> PyErr {
    PyValueError::new_err(reason.to_string())
}
