//! `plan`, `euler`, `spectrum` and `converge`.

use std::path::PathBuf;

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use rarefy::{
    Complex64, Convergence, ConvergenceOptions, Level, Norms, Options, Run, Spectrum, SpectrumOptions,
    Warning, Written,
};
use serde_json::{Map, Value, json};

use crate::case::{Case, state};
use crate::errors::{interruptible, raise};

type Modes<'py> = Bound<'py, PyArray1<Complex64>>;

#[pyfunction]
pub(crate) fn plan(py: Python<'_>, case: &Case) -> PyResult<String> {
    py.detach(|| rarefy::plan(&case.0)).map(|plan| json!(plan).to_string()).map_err(raise)
}

/// Solves into `folder`, and returns the summary, the output times and the warnings.
#[pyfunction]
pub(crate) fn euler(py: Python<'_>, case: &Case, folder: PathBuf, plots: bool) -> PyResult<String> {
    let run = Run::new(folder).plots(plots);
    let (written, summary) = interruptible(py, |proceed| run.solve_euler(&case.0, |_| proceed()))?;
    let warnings = [&summary.warnings, written.typed_warnings()].concat();
    Ok(json!({ "summary": summary, "times": case.0.frame_times(), "warnings": warnings }).to_string())
}

/// Returns the figures, and the eigenvalues and the amplifications at each θ in turn.
#[pyfunction]
pub(crate) fn spectrum<'py>(
    py: Python<'py>,
    case: &Case,
    about: Option<[f64; 5]>,
    thetas: Option<Vec<[f64; 3]>>,
    folder: Option<PathBuf>,
    plots: bool,
) -> PyResult<(String, Modes<'py>, Modes<'py>)> {
    let mut options = SpectrumOptions::new();
    if let Some(about) = about {
        options = options.state(state(about));
    }
    if let Some(thetas) = thetas {
        options = options.thetas(thetas);
    }
    let (spectrum, written) = interruptible(py, |_| {
        folder.iter().try_for_each(|folder| Spectrum::check_folder(folder, plots))?;
        let spectrum = rarefy::spectrum(&case.0, &options)?;
        let written = folder.map(|folder| spectrum.write(folder, plots)).transpose()?;
        Ok((spectrum, written))
    })?;
    let figures = json!({
        "thetas": spectrum.thetas(),
        "state": spectrum.state(),
        "collision_rate": spectrum.collision_rate(),
        "gap": spectrum.gap(),
        "parameters": spectrum.parameters(),
        "warnings": all_warnings(spectrum.typed_warnings(), written),
    });
    let modes = |at: fn(&Spectrum, usize) -> &[Complex64]| {
        let all: Vec<_> =
            (0..spectrum.thetas().len()).flat_map(|index| at(&spectrum, index)).copied().collect();
        all.into_pyarray(py)
    };
    Ok((figures.to_string(), modes(Spectrum::eigenvalues), modes(Spectrum::amplifications)))
}

#[pyfunction]
pub(crate) fn converge(
    py: Python<'_>,
    case: &Case,
    refine: &str,
    levels: Option<usize>,
    threads: usize,
    folder: Option<PathBuf>,
    plots: bool,
) -> PyResult<String> {
    let mut options =
        ConvergenceOptions::new(refine.parse().map_err(raise)?).machine(Options::new().threads(threads));
    if let Some(levels) = levels {
        options = options.levels(levels);
    }
    let (study, written) = interruptible(py, |proceed| {
        folder.iter().try_for_each(|folder| Convergence::check_folder(folder, plots))?;
        let study = rarefy::converge_with(&case.0, &options, |_, _| proceed())?;
        let written = folder.map(|folder| study.write(folder, plots)).transpose()?;
        Ok((study, written))
    })?;
    let study = json!({
        "reference": study.reference().to_string(),
        "field": study.field(),
        "design_order": study.design_order(),
        "levels": study.levels().iter().map(describe).collect::<Vec<_>>(),
        "notes": study.notes(),
    "results": study.results(),
        "warnings": all_warnings(study.typed_warnings(), written),
    });
    Ok(study.to_string())
}

fn describe(level: &Level) -> Value {
    let by_field = |measure: fn(&Level, &str) -> Option<Norms>| -> Map<String, Value> {
        let entry = |field: &str| {
            let Norms { l1, l2, max, .. } = measure(level, field)?;
            Some((field.to_owned(), json!({ "l1": l1, "l2": l2, "max": max })))
        };
        ["rho", "ux", "uy", "uz", "T"].into_iter().filter_map(entry).collect()
    };
    json!({
        "size": level.size,
        "cells": level.cells,
        "velocity_nodes": level.velocity_nodes,
        "summary": level.summary,
        "time_error": level.time_error,
        "errors": by_field(Level::error),
        "orders": by_field(Level::order),
    })
}

fn all_warnings(of_work: &[Warning], written: Option<Written>) -> Vec<Warning> {
    [of_work, written.as_ref().map_or(&[], Written::typed_warnings)].concat()
}
