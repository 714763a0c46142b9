//! The files of `rarefy converge`.

use std::io::Write;
use std::path::Path;

use rarefy_io::CsvWriter;
use rarefy_io::plot::{Figure, Panel, Series};

use super::field::symbol;
use super::{Convergence, Level, Reference, Refine};
use crate::case::units::label;
use crate::output::{PlotFile, StudyFiles};
use crate::{Norms, Result, Summary, Written};

pub(super) const FILES: StudyFiles = StudyFiles {
    manifest: ".rarefy-convergence-files",
    tables: &["convergence.csv"],
    plots: &["convergence.png"],
};

impl Convergence {
    /// Finds out before the work whether [`Self::write`] could use `folder`. Changes nothing.
    pub fn check_folder(folder: impl AsRef<Path>, plots: bool) -> Result<()> {
        FILES.check(folder.as_ref(), plots)
    }

    /// Writes `convergence.csv` and, with `plots`, `convergence.png`.
    ///
    /// They replace the files of an earlier study; no other file is touched.
    pub fn write(&self, folder: impl AsRef<Path>, plots: bool) -> Result<Written> {
        let table = |writer: &mut dyn Write| {
            let names = self.row(0).into_iter().map(|(name, _)| name);
            let mut csv = CsvWriter::new(writer, names.chain(["method".into()]))?;
            for (index, level) in self.levels.iter().enumerate() {
                let numbers: Vec<f64> = self.row(index).iter().map(|entry| entry.1).collect();
                csv.write_row_with_words(&numbers, &[&level.summary.method])?;
            }
            csv.flush()
        };
        let plot: PlotFile = (FILES.plots[0], &|| self.figure());
        FILES.write(folder.as_ref(), &[(FILES.tables[0], &table)], plots.then_some(plot).as_slice())
    }

    /// The names and numbers of a row of the table.
    pub(super) fn row(&self, level: usize) -> Vec<(String, f64)> {
        let mut row = field_columns(&self.levels[level]);
        row.extend(self.results.iter().map(|trend| (trend.name.clone(), trend.values[level])));
        let main = self.results.iter().filter(|trend| trend.is_main);
        row.extend(
            main.map(|trend| (format!("{}.order", trend.name), trend.orders[level].unwrap_or(f64::NAN))),
        );
        let Summary { k, inner_step, solve_seconds, .. } = self.levels[level].summary;
        let steps =
            [("k", k.map(|k| k as f64)), ("inner_step", inner_step), ("seconds", Some(solve_seconds))];
        row.extend(steps.map(|(name, value)| (name.into(), value.unwrap_or(f64::NAN))));
        row.push(("inner_step_error".into(), or_blank(self.inner_step_error("rho"))[0]));
        row
    }

    fn figure(&self) -> Figure {
        let against = match self.reference {
            Reference::Riemann => "the exact Riemann solution",
            Reference::FreeStreaming => "free streaming on the same nodes",
            Reference::Successive => "the next finer level",
        };
        let name = Path::new(&self.name).file_stem().unwrap_or_default().to_string_lossy();
        let figure = Figure::new(format!("{name}: error against {against}")).columns(3);
        self.levels[0].errors.iter().fold(figure, |figure, (field, _)| figure.panel(self.panel(field)))
    }

    /// The label of the axis of what is refined, and the power of a level's size that it shows.
    pub(super) fn size_axis(&self) -> (String, i32) {
        match self.refine {
            Refine::Space => (label(self.units, "Δx", "x"), 1),
            Refine::Time => (label(self.units, "Δt", "time"), 1),
            Refine::Velocity => ("velocity nodes along x".into(), -1),
            Refine::Epsilon => ("ε".into(), 1),
        }
    }

    fn panel(&self, field: &str) -> Panel {
        let (size, power) = self.size_axis();
        let sizes: Vec<f64> = self.levels.iter().map(|level| level.size.powi(power)).collect();
        let errors = |norm: usize| -> Vec<f64> {
            self.levels.iter().map(|level| or_blank(level.error(field))[norm]).collect()
        };
        let title = symbol(field);
        let mut panel =
            Panel::new(title).x_label(size).y_label(label(self.units, "error", field)).log_x().log_y();
        for (norm, name) in ["L1", "L2", "L∞"].into_iter().enumerate() {
            panel = panel.series(Series::line_markers(&sizes, &errors(norm)).label(name));
        }
        self.design_slope(&errors(0)).into_iter().fold(panel, Panel::series)
    }

    /// A line of the design order, just under the first of these errors.
    pub(super) fn design_slope(&self, errors: &[f64]) -> Option<Series> {
        let order = self.design_order?;
        let sizes: Vec<f64> = self.levels.iter().map(|level| level.size).collect();
        let slope: Vec<f64> =
            sizes.iter().map(|size| 0.5 * errors[0] * (size / sizes[0]).powi(order as i32)).collect();
        Some(Series::dashed(&sizes, &slope).black().label(format!("order {order}")))
    }

    /// The L1 error of a field at each level, with the part that differences between levels cannot show.
    pub(super) fn whole_errors(&self, field: &str) -> Vec<f64> {
        let floor = or_blank(self.inner_step_error(field))[0].max(0.0);
        self.levels.iter().map(|level| or_blank(level.error(field))[0] + floor).collect()
    }
}

fn or_blank(norms: Option<Norms>) -> [f64; 3] {
    norms.map_or([f64::NAN; 3], Norms::values)
}

/// The cost of a level, and the errors and orders of its fields.
fn field_columns(level: &Level) -> Vec<(String, f64)> {
    let total = |counts: &[usize]| counts.iter().product::<usize>() as f64;
    let leading = [
        ("size", level.size),
        ("error", or_blank(level.error("rho"))[0]),
        ("order", or_blank(level.order("rho"))[0]),
        ("cells", total(&level.cells)),
        ("nodes", total(&level.velocity_nodes)),
        ("step", level.summary.step),
        ("rhs_evaluations", level.summary.rhs_evaluations as f64),
    ];
    let mut row: Vec<_> = leading.map(|(name, value)| (name.to_owned(), value)).into();
    row.push(("time_error".into(), level.time_error.unwrap_or(f64::NAN)));
    for (field, error) in &level.errors {
        for (kind, values) in [("error", error.values()), ("order", or_blank(level.order(field)))] {
            row.extend(
                ["l1", "l2", "max"].map(|norm| format!("{field}_{kind}_{norm}")).into_iter().zip(values),
            );
        }
    }
    row
}
