//! `plan`, `euler`, `converge` and `sweep`.

use std::path::PathBuf;

use pyo3::prelude::*;
use rarefy::{
    ComparedStudy, Convergence, ConvergenceOptions, Level, Norms, Options, Over, Run, SweepOptions, Warning,
    Written,
};
use serde_json::{Map, Value, json};

use crate::case::Case;
use crate::errors::{interruptible, raise};

/// Keys, each with its values as `--set` takes them.
type Varied = Vec<(String, Vec<String>)>;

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

/// Returns the study and its warnings.
#[pyfunction]
pub(crate) fn converge(
    py: Python<'_>,
    case: &Case,
    settings: StudySettings,
    folder: Option<PathBuf>,
    plots: bool,
) -> PyResult<String> {
    let options = settings.options()?;
    let (study, written) = interruptible(py, |proceed| {
        folder.iter().try_for_each(|folder| Convergence::check_folder(folder, plots))?;
        let study = rarefy::converge_with(&case.0, &options, |_, _| proceed())?;
        let written = folder.map(|folder| study.write(folder, plots)).transpose()?;
        Ok((study, written))
    })?;
    Ok(json!([describe_study(&study), all_warnings(study.typed_warnings(), written.as_ref())]).to_string())
}

/// Returns the study or the failure of each combination, and the warnings of all.
#[pyfunction]
pub(crate) fn converge_over(
    py: Python<'_>,
    case: &Case,
    settings: StudySettings,
    over: Varied,
    folder: Option<PathBuf>,
    plots: bool,
) -> PyResult<String> {
    let options = settings.options()?;
    let (comparison, written) = interruptible(py, |proceed| {
        folder.iter().try_for_each(|folder| Convergence::check_folder(folder, plots))?;
        let comparison = rarefy::converge_over_with(&case.0, &options, &keys(over), |_, _, _| proceed())?;
        let written = folder.map(|folder| comparison.write(folder, plots)).transpose()?;
        Ok((comparison, written))
    })?;
    let describe = |ComparedStudy { study, .. }: &ComparedStudy| {
        json!([study.as_ref().ok().map(describe_study), study.as_ref().err().map(|error| error.to_string())])
    };
    let studies: Vec<Value> = comparison.studies().iter().map(describe).collect();
    let finished = comparison.studies().iter().filter_map(|compared| compared.study.as_ref().ok());
    let warnings: Vec<Warning> = finished.flat_map(Convergence::typed_warnings).cloned().collect();
    Ok(json!([studies, all_warnings(&warnings, written.as_ref())]).to_string())
}

/// What is refined, the number of levels, and the threads.
#[derive(FromPyObject)]
pub(crate) struct StudySettings(String, Option<usize>, usize);

impl StudySettings {
    fn options(&self) -> PyResult<ConvergenceOptions> {
        let Self(refine, levels, threads) = self;
        let options =
            ConvergenceOptions::new(refine.parse().map_err(raise)?).machine(Options::new().threads(*threads));
        Ok(levels.iter().fold(options, |options, &levels| options.levels(levels)))
    }
}

/// Returns the points, how many of them were resumed, and the warnings about the files.
#[pyfunction]
pub(crate) fn sweep(
    py: Python<'_>,
    case: &Case,
    over: Varied,
    threads: usize,
    folder: Option<PathBuf>,
    plots: bool,
    resume: bool,
) -> PyResult<String> {
    let options =
        SweepOptions::new(keys(over)).machine(Options::new().threads(threads)).plots(plots).resume(resume);
    let options = folder.into_iter().fold(options, SweepOptions::folder);
    let sweep = interruptible(py, |proceed| rarefy::sweep_with(&case.0, &options, |_| proceed()))?;
    Ok(json!([sweep.points(), sweep.resumed(), all_warnings(&[], sweep.written())]).to_string())
}

/// The values in a text such as `geomspace(1e-3, 1, 4)`.
#[pyfunction]
pub(crate) fn listed_values(key: &str, list: &str) -> PyResult<Vec<String>> {
    Ok(format!("{key}={list}").parse::<Over>().map_err(raise)?.values().to_vec())
}

fn keys(over: Varied) -> Vec<Over> {
    over.into_iter().map(|(key, values)| Over::new(key, values)).collect()
}

fn describe_study(study: &Convergence) -> Value {
    json!({
        "reference": study.reference().to_string(),
        "field": study.field(),
        "design_order": study.design_order(),
        "levels": study.levels().iter().map(describe_level).collect::<Vec<_>>(),
        "notes": study.notes(),
        "results": study.results(),
        "inner_step_errors": by_field(|field| study.inner_step_error(field)),
    })
}

fn describe_level(level: &Level) -> Value {
    json!({
        "size": level.size,
        "cells": level.cells,
        "velocity_nodes": level.velocity_nodes,
        "summary": level.summary,
        "time_error": level.time_error,
        "errors": by_field(|field| level.error(field)),
        "orders": by_field(|field| level.order(field)),
    })
}

fn by_field(measure: impl Fn(&str) -> Option<Norms>) -> Map<String, Value> {
    let entry = |field: &str| {
        let Norms { l1, l2, max, .. } = measure(field)?;
        Some((field.to_owned(), json!({ "l1": l1, "l2": l2, "max": max })))
    };
    ["rho", "ux", "uy", "uz", "T"].into_iter().filter_map(entry).collect()
}

pub(crate) fn all_warnings(of_work: &[Warning], written: Option<&Written>) -> Vec<Warning> {
    [of_work, written.map_or(&[], Written::typed_warnings)].concat()
}
