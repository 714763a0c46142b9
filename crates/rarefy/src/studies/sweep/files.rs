//! The folder of a sweep, and its table.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::Path;

use rarefy_io::{Cell, CsvWriter};

use super::journal::{self, Journal};
use super::{Sweep, SweepPoint, plot};
use crate::output::{Folder, PlotFile};
use crate::studies::over::value_cell;
use crate::{Result, Written};

const MANIFEST: &str = ".rarefy-sweep-files";
const TABLE: &str = "sweep.csv";
const PLOT: &str = "sweep.png";
const JOURNAL: &str = "sweep-points.jsonl";

/// A folder that is locked against other sweeps.
pub(super) struct SweepFolder {
    folder: Folder,
    pub(super) journal: Journal,
    plots: bool,
}

impl SweepFolder {
    /// Claims the folder. To `resume` is to keep the points that it has, which are returned by their fingerprints.
    pub(super) fn open(path: &Path, plots: bool, resume: bool) -> Result<(Self, HashMap<u64, SweepPoint>)> {
        let names: Vec<String> =
            [TABLE, JOURNAL].into_iter().chain(plots.then_some(PLOT)).map(String::from).collect();
        let mut files = rarefy_io::Folder::open(path, MANIFEST)?;
        if !resume && files.has_unsealed(JOURNAL) {
            files.set_aside(JOURNAL, "has the points of a sweep that did not finish")?;
        }
        files.claim(&names, |name, _| resume && name == JOURNAL)?;
        let earlier = journal::read(&files.path(JOURNAL));
        let journal = Journal::open(files.path(JOURNAL))?;
        Ok((Self { folder: Folder { files }, journal, plots }, earlier))
    }

    /// Writes the table and the plot of the points so far.
    ///
    /// The journal of a sweep that is not `complete` stays unsealed, so a new sweep sets it aside and does not replace it.
    pub(super) fn close(self, sweep: &Sweep, is_complete: bool) -> Result<Written> {
        if is_complete {
            self.folder.files.seal(JOURNAL)?;
        }
        let plot: PlotFile = (PLOT, &|| plot::figure(sweep));
        self.folder.finish_study(
            &[(TABLE, &|writer| write_table(sweep, writer))],
            self.plots.then_some(plot).as_slice(),
        )
    }
}

fn write_table(sweep: &Sweep, writer: &mut dyn Write) -> io::Result<()> {
    let results = sweep.result_names();
    let of_results = results.iter().flat_map(|&name| [name.to_owned(), format!("{name}.error")]);
    let of_run = ["method", "steps", "rhs_evaluations", "seconds", "warnings"].map(String::from);
    let names = sweep.keys.iter().cloned().chain(["status".into()]).chain(of_results).chain(of_run);
    let mut csv = CsvWriter::new(writer, names)?;
    for point in &sweep.points {
        let mut row: Vec<Cell> = point.values.iter().map(|value| value_cell(value)).collect();
        row.push(Cell::Text(point.status()));
        for result in results.iter().map(|name| point.get(name)) {
            let numbers = [result.map(|result| result.value), result.and_then(|result| result.error)];
            row.extend(numbers.map(|number| Cell::Number(number.unwrap_or(f64::NAN))));
        }
        let codes: Vec<&str> = point.warnings.iter().map(|warning| warning.code.as_str()).collect();
        row.extend([
            Cell::Text(point.method.clone()),
            Cell::Count(point.steps),
            Cell::Count(point.rhs_evaluations),
            Cell::Number(point.seconds),
            Cell::Text(codes.join(" ")),
        ]);
        csv.write_cells(&row)?;
    }
    csv.flush()
}
