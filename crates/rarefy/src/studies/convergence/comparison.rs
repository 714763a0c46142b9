//! A convergence study for each value of some keys, such as ε or the method.

use std::io::Write;
use std::ops::ControlFlow;
use std::path::Path;

use rarefy_io::plot::{Figure, Panel, Series};
use rarefy_io::{Cell, CsvWriter};

use super::field::symbol;
use super::files::FILES;
use super::{Convergence, ConvergenceOptions, Level, converge_with};
use crate::case::units::label;
use crate::output::PlotFile;
use crate::studies::over::{Combinations, Over, status, title, value_cell, value_label};
use crate::{Case, Error, ErrorKind, Result, Simulation, Written};

/// The studies of [`converge_over`].
#[derive(Clone, Debug)]
pub struct Comparison {
    keys: Vec<String>,
    studies: Vec<ComparedStudy>,
}

/// One of them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ComparedStudy {
    /// The value of each key, as it was given.
    pub values: Vec<String>,
    /// The study, or why there is none.
    pub study: Result<Convergence>,
}

/// A [study](crate::converge()) for every combination of the values of some keys.
///
/// They run one after the other, so that their times can be compared. One that fails is kept with its reason, unless
/// all do.
///
/// ```
/// use rarefy::{Case, ConvergenceOptions, Over, Refine, converge_over};
///
/// let (options, methods) = (ConvergenceOptions::new(Refine::Time), Over::new("time.method", ["rk3", "rk4"]));
/// let comparison = converge_over(&Case::load("density-wave")?, &options.levels(2), &[methods])?;
/// for (compared, order) in comparison.studies().iter().zip([3.0, 4.0]) {
///     assert!((compared.study.clone()?.levels()[1].order("rho").unwrap().l1 - order).abs() < 0.3);
/// }
/// # Ok::<(), rarefy::Error>(())
/// ```
pub fn converge_over(case: &Case, options: &ConvergenceOptions, over: &[Over]) -> Result<Comparison> {
    converge_over_with(case, options, over, |_, _, _| ControlFlow::Continue(()))
}

/// Like [`converge_over`], and calls `observe` with the numbers of the study and of its level, as [`converge_with`] does.
pub fn converge_over_with(
    case: &Case,
    options: &ConvergenceOptions,
    over: &[Over],
    mut observe: impl FnMut(usize, usize, &Simulation) -> ControlFlow<()>,
) -> Result<Comparison> {
    let combinations = Combinations::new(case, over)?;
    combinations.check()?;
    let mut studies = Vec::new();
    for index in 0..combinations.count() {
        let observe = |level, simulation: &Simulation| observe(index, level, simulation);
        match combinations.case(index).and_then(|case| converge_with(&case, options, observe)) {
            Err(error) if error.kind() == ErrorKind::Interrupted => return Err(error),
            study => studies.push(ComparedStudy { values: combinations.values(index), study }),
        }
    }
    if studies.iter().all(|compared| compared.study.is_err()) {
        studies[0].study.as_ref().map_err(Error::clone)?;
    }
    Ok(Comparison { keys: over.iter().map(|over| over.key().into()).collect(), studies })
}

impl Comparison {
    /// The keys that were varied.
    pub fn keys(&self) -> &[String] {
        &self.keys
    }

    /// A study for each combination. The last key changes fastest.
    pub fn studies(&self) -> &[ComparedStudy] {
        &self.studies
    }

    /// Writes all studies into one `convergence.csv` and, with `plots`, one `convergence.png`.
    ///
    /// They replace the files of an earlier study; no other file is touched.
    pub fn write(&self, folder: impl AsRef<Path>, plots: bool) -> Result<Written> {
        let plot: PlotFile = (FILES.plots[0], &|| self.figure());
        FILES.write(
            folder.as_ref(),
            &[(FILES.tables[0], &|writer| self.write_table(writer))],
            plots.then_some(plot).as_slice(),
        )
    }

    fn finished(&self) -> impl Iterator<Item = (&[String], &Convergence)> {
        self.studies.iter().filter_map(|compared| Some((&compared.values[..], compared.study.as_ref().ok()?)))
    }

    /// A study that failed has one row, with its reason.
    fn write_table(&self, writer: &mut dyn Write) -> std::io::Result<()> {
        let mut columns: Vec<String> = Vec::new();
        for (name, _) in self.finished().flat_map(|(_, study)| study.row(0)) {
            if !columns.contains(&name) {
                columns.push(name);
            }
        }
        // A parameter that has the name of a column is told apart by its table.
        let is_taken = |key: &String| columns.contains(key) || key == "method" || key == "status";
        let keys =
            self.keys.iter().map(|key| if is_taken(key) { format!("parameters.{key}") } else { key.clone() });
        let mut csv =
            CsvWriter::new(writer, keys.chain(columns.clone()).chain(["method".into(), "status".into()]))?;
        for ComparedStudy { values, study } in &self.studies {
            let mut write_row = |numbers: &[(String, f64)], method: &str, failure: Option<&str>| {
                let number = |column: &String| {
                    numbers.iter().find(|(name, _)| name == column).map_or(f64::NAN, |pair| pair.1)
                };
                let keys = values.iter().map(|value| value_cell(value));
                let words = [method.into(), status(failure)].map(Cell::Text);
                csv.write_cells(
                    &keys
                        .chain(columns.iter().map(number).map(Cell::Number))
                        .chain(words)
                        .collect::<Vec<_>>(),
                )
            };
            match study {
                Ok(study) => {
                    for (index, level) in study.levels.iter().enumerate() {
                        write_row(&study.row(index), &level.summary.method, None)?;
                    }
                }
                Err(error) => write_row(&[], "", Some(&error.in_one_line()))?,
            }
        }
        csv.flush()
    }

    /// The error against what is refined, and against the work in evaluations and in seconds.
    fn figure(&self) -> Figure {
        let Some((_, first)) = self.finished().next() else { return Figure::new("") };
        let (size, power) = first.size_axis();
        let panel = |title: &str, x_label: &str, abscissa: &dyn Fn(&Level) -> f64| {
            let curve = |(color, (values, study)): (usize, (&[String], &Convergence))| {
                let x: Vec<f64> = study.levels.iter().map(abscissa).collect();
                let pairs = self.keys.iter().zip(values).map(|(key, value)| (key.as_str(), value.as_str()));
                Series::line_markers(&x, &study.whole_errors(first.field))
                    .color(color)
                    .label(value_label(pairs))
            };
            let y_label = label(first.units, &format!("L1 error in {}", symbol(first.field)), first.field);
            let panel = Panel::new(title).x_label(x_label).y_label(y_label).log_x().log_y();
            self.finished().enumerate().map(curve).fold(panel, Panel::series)
        };
        let mut against_size = panel("Convergence", &size, &|level| level.size.powi(power));
        if self.finished().all(|(_, study)| study.design_order == first.design_order) {
            against_size = first
                .design_slope(&first.whole_errors(first.field))
                .into_iter()
                .fold(against_size, Panel::series);
        }
        let total = self.studies.len();
        Figure::new(title(&first.name, &self.keys, total - self.finished().count(), total))
            .columns(3)
            .panel(against_size)
            .panel(panel("Work against precision", "evaluations", &|level| {
                level.summary.rhs_evaluations as f64
            }))
            .panel(panel("Time against precision", "seconds", &|level| level.summary.solve_seconds))
    }
}
