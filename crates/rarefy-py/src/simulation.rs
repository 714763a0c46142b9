//! A run in progress.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::PathBuf;

use numpy::{IntoPyArray, PyArray1, PyArrayDyn, PyReadonlyArrayDyn, ToPyArray};
use pyo3::prelude::*;
use rarefy::{Fields, Options, Progress, Run, SurfaceLoad};
use serde_json::json;

use crate::case::Case;
use crate::errors::{interruptible, raise};
use crate::operator::{self, Jacobian, Values};

/// The time, and the columns and their units by name.
type Frame<'py> = (f64, Vec<(String, Bound<'py, PyArrayDyn<f64>>)>, BTreeMap<String, &'static str>);
/// The columns of `history.csv` by name.
type History<'py> = Vec<(&'static str, Bound<'py, PyArray1<f64>>)>;

#[pyclass(module = "rarefy._native")]
pub(crate) struct Simulation(rarefy::Simulation);

#[pymethods]
impl Simulation {
    #[new]
    fn new(
        py: Python<'_>,
        case: &Case,
        threads: usize,
        checkpoint: Option<PathBuf>,
        start: Option<PyRef<'_, Self>>,
    ) -> PyResult<Self> {
        let start = start.as_deref();
        let options = Options::new().threads(threads);
        let simulation = py.detach(|| match (checkpoint, start) {
            (Some(path), _) => rarefy::Simulation::resume_with_options(&case.0, path, &options),
            (None, Some(other)) => rarefy::Simulation::start_from_with_options(&case.0, &other.0, &options),
            (None, None) => rarefy::Simulation::with_options(&case.0, &options),
        });
        simulation.map(Self).map_err(raise)
    }

    fn step(&mut self, py: Python<'_>) -> PyResult<()> {
        interruptible(py, |proceed| self.0.step_with(|_| proceed()))
    }

    fn advance_to(&mut self, py: Python<'_>, time: f64) -> PyResult<()> {
        interruptible(py, |proceed| self.0.advance_to_with(time, |_| proceed()))
    }

    /// Steps to the end, and returns the frames and the history on the way.
    fn run<'py>(
        &mut self,
        py: Python<'py>,
        folder: Option<PathBuf>,
        plots: bool,
        resume: bool,
    ) -> PyResult<(Vec<Frame<'py>>, History<'py>)> {
        let (simulation, mut frames) = (&mut self.0, Vec::new());
        let times = simulation.case().frame_times();
        let columns = simulation.history_columns();
        let mut history = vec![Vec::new(); columns.len()];
        let mut record = |simulation: &rarefy::Simulation| {
            // On the way to a tolerance, each level starts anew.
            if simulation.is_at_start() {
                history.iter_mut().for_each(Vec::clear);
                frames.clear();
            }
            history.iter_mut().zip(simulation.history_row()).for_each(|(column, value)| column.push(value));
            if times.contains(&simulation.time()) {
                frames.push(simulation.fields());
            }
        };
        interruptible(py, |proceed| {
            if let Some(folder) = folder {
                let run = Run::new(folder).plots(plots).resume(resume);
                let proceed = RefCell::new(proceed);
                let observe = |progress: &mut Progress<'_>| {
                    record(progress.simulation());
                    proceed.borrow_mut()()
                };
                run.solve_watching(simulation, observe, |_| proceed.borrow_mut()())?;
            } else {
                record(simulation);
                while !simulation.is_finished() && proceed().is_continue() {
                    simulation.step_with(|_| proceed())?;
                    record(simulation);
                }
                if simulation.is_finished() {
                    // A steady method that has given up says so again.
                    simulation.run()?;
                }
            }
            Ok(())
        })?;
        let history = history.into_iter().map(|column| column.into_pyarray(py));
        let frames = frames.into_iter().map(|fields| frame(py, &fields)).collect();
        Ok((frames, columns.into_iter().zip(history).collect()))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.save(path)).map_err(raise)
    }

    fn time(&self) -> f64 {
        self.0.time()
    }

    fn threads(&self) -> usize {
        self.0.threads()
    }

    fn is_finished(&self) -> bool {
        self.0.is_finished()
    }

    fn case(&self) -> String {
        self.0.case().to_toml()
    }

    fn summary(&self) -> String {
        json!(self.0.summary()).to_string()
    }

    fn fields<'py>(&self, py: Python<'py>) -> Frame<'py> {
        frame(py, &py.detach(|| self.0.fields()))
    }

    fn surface_loads<'py>(&self, py: Python<'py>, name: &str) -> Option<History<'py>> {
        let rows: Vec<Vec<f64>> = self.0.surface_loads(name)?.iter().map(SurfaceLoad::values).collect();
        let column = |index: usize| rows.iter().map(|row| row[index]).collect::<Vec<_>>().into_pyarray(py);
        Some(SurfaceLoad::COLUMNS.iter().enumerate().map(|(index, &name)| (name, column(index))).collect())
    }

    fn velocities<'py>(&self, py: Python<'py>, axis: usize) -> Bound<'py, PyArray1<f64>> {
        self.0.velocities(axis).to_pyarray(py)
    }

    fn distribution<'py>(&self, py: Python<'py>) -> Bound<'py, PyArrayDyn<f64>> {
        py.detach(|| self.0.distribution()).into_pyarray(py)
    }

    fn set_distribution(&mut self, py: Python<'_>, f: PyReadonlyArrayDyn<'_, f64>) -> PyResult<()> {
        // Without the GIL, another thread could write to the caller's array.
        let f = f.as_array().to_owned();
        py.detach(|| self.0.set_distribution(f.view())).map_err(raise)
    }

    fn state<'py>(&self, py: Python<'py>) -> Values<'py> {
        py.detach(|| self.0.state()).into_pyarray(py)
    }

    fn state_shape(&self) -> Vec<usize> {
        self.0.state_shape()
    }

    fn evaluate<'py>(
        &mut self,
        part: &str,
        time: f64,
        f: PyReadonlyArrayDyn<'py, f64>,
    ) -> PyResult<Values<'py>> {
        operator::evaluate(&mut self.0, part, time, f)
    }

    fn jacobian(&self, time: f64, f: PyReadonlyArrayDyn<'_, f64>) -> PyResult<Jacobian> {
        self.0.jacobian_at(time, f.as_array()).map(Jacobian).map_err(raise)
    }

    fn take_warnings(&mut self) -> String {
        serde_json::json!(self.0.take_typed_warnings()).to_string()
    }

    fn results(&self) -> String {
        serde_json::json!(self.0.results()).to_string()
    }
}

fn frame<'py>(py: Python<'py>, fields: &Fields) -> Frame<'py> {
    let column = |name: &str| Some((name.to_owned(), fields.array(name)?.to_pyarray(py)));
    (fields.time(), fields.names().filter_map(column).collect(), units(fields))
}

/// The unit of the time and of each column, for those that have one.
fn units(fields: &Fields) -> BTreeMap<String, &'static str> {
    let names = fields.names().chain(["time"]);
    names.filter_map(|name| Some((name.to_owned(), fields.unit(name)?))).collect()
}
