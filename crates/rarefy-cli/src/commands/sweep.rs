//! `rarefy sweep`.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering;

use clap::Args;
use rarefy::{Over, Sweep, SweepOptions, SweepPoint, SweepProgress};

use crate::arguments::{CaseArgs, MachineArgs, OVER_HELP, OutputArgs, key_and_values};
use crate::failure::{Failure, Result};
use crate::notation::{rounded, settings_text};
use crate::progress::Meter;
use crate::{console, signals};

/// The terminal shows no more of the table than this.
const MOST_ROWS: usize = 60;
const MOST_RESULTS: usize = 4;

#[derive(Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    case: CaseArgs,
    #[arg(long, required = true, value_name = "KEY=VALUES", value_parser = key_and_values, help = OVER_HELP)]
    over: Vec<Over>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    machine: MachineArgs,
    /// Keep the points that the output folder has for the same cases, and solve the others
    #[arg(long)]
    resume: bool,
}

impl Arguments {
    pub(super) fn job(&self) -> String {
        format!("{:?} {:?} {:?}", self.case, self.over, self.output)
    }
}

pub(super) fn execute(Arguments { case, over, output, machine, resume }: &Arguments) -> Result {
    let loaded = case.load_for(over)?;
    let options = SweepOptions::new(over.clone()).machine(machine.shared_options());
    let options = options.folder(output.folder(case.name())).plots(!output.no_plots).resume(*resume);
    let keys: Vec<String> = over.iter().map(|over| over.key().into()).collect();
    let sweep = {
        let (meter, stop) =
            (Meter::new(case.name()), signals::listen("stopping, and keeping the finished points"));
        rarefy::sweep_with(&loaded, &options, |progress| {
            progress.point.into_iter().for_each(|point| meter.note(&progress_lines(&keys, point, progress)));
            meter.show_count(progress.finished, progress.total);
            if stop.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?
    };
    let written = sweep.written().expect("it was given a folder");
    console::warn(written.typed_warnings());
    let total = sweep.points().len();
    let mut lines = Vec::from_iter(
        (sweep.resumed() > 0)
            .then(|| ("resumed", format!("{} of {total} points were finished", sweep.resumed()))),
    );
    lines.extend(console::file_lines(written));
    console::print(&format!("{}\n{}", table(&sweep), console::labelled(&lines)))?;
    Failure::if_any(sweep.points().iter().filter(|point| point.failure.is_some()).count(), total, "points")
}

/// A line for a point that has finished, and its warnings.
fn progress_lines(
    keys: &[String],
    point: &SweepPoint,
    SweepProgress { finished, total, .. }: SweepProgress,
) -> String {
    let outcome =
        if point.failure.is_some() { point.status() } else { format!("ok, in {:.2} s", point.seconds) };
    let warnings: String = point.warnings.iter().map(|warning| format!("\nwarning: {warning}")).collect();
    format!("{finished} of {total}: {}: {outcome}{warnings}", settings_text(keys, &point.values))
}

/// The first rows, with the main results.
fn table(sweep: &Sweep) -> String {
    let results: Vec<&str> = sweep.main_results().into_iter().take(MOST_RESULTS).collect();
    let mut header = sweep.keys().to_vec();
    for &name in &results {
        let unit = sweep.points().iter().find_map(|point| point.get(name)).map_or("", |result| &result.unit);
        header
            .extend([if unit.is_empty() { name.into() } else { format!("{name} [{unit}]") }, String::new()]);
    }
    header.push("status".into());
    let row = |point: &SweepPoint| {
        let mut row: Vec<String> =
            point.values.iter().map(|value| value.parse().map_or(value.clone(), rounded)).collect();
        for result in results.iter().map(|name| point.get(name)) {
            row.push(result.map_or("-".into(), |result| format!("{:.4e}", result.value)));
            row.push(
                result
                    .and_then(|result| result.error)
                    .map_or(String::new(), |error| format!("± {error:.1e}")),
            );
        }
        let codes: Vec<&str> = point.warnings.iter().map(|warning| warning.code.as_str()).collect();
        row.push(match (&point.failure, &codes[..]) {
            (Some(_), _) => "failed".into(),
            (None, []) => "ok".into(),
            (None, _) => format!("warned: {}", codes.join(", ")),
        });
        row
    };
    let rows: Vec<Vec<String>> =
        [header].into_iter().chain(sweep.points().iter().take(MOST_ROWS).map(row)).collect();
    let more = sweep.points().len().saturating_sub(MOST_ROWS);
    console::aligned(&rows, sweep.keys().len())
        + &if more > 0 { format!("  and {more} more rows\n") } else { String::new() }
}
