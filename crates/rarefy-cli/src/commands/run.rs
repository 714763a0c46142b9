//! `rarefy run`.

use std::path::Path;

use clap::Args;
use rarefy::{Summary, Written};

use crate::arguments::{CaseArgs, MachineArgs, OutputArgs};
use crate::console;
use crate::failure::Result;
use crate::progress::Meter;

#[derive(Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    case: CaseArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    machine: MachineArgs,
}

pub(super) fn execute(Arguments { case, output, machine }: &Arguments) -> Result {
    let mut simulation = machine.simulation(&case.load()?)?;
    let written = {
        let meter = Meter::new(case.name());
        output
            .run_into(output.folder(case.name()))
            .solve_with(&mut simulation, |progress| meter.show(progress))?
    };
    report(case.name(), &simulation.summary(), &written)
}

/// Prints the headline, and where the results are.
pub(super) fn report(name: &Path, summary: &Summary, written: &Written) -> Result {
    let mut text = headline(name, summary);
    text += &format!("results: {}\n", written.folder().display());
    text.extend(written.plots().iter().map(|plot| format!("plot:    {}\n", plot.display())));
    console::print(&text)
}

/// What a run reached and what it cost, in one line.
pub(super) fn headline(name: impl AsRef<Path>, summary: &Summary) -> String {
    let Summary { method, steps, time, rhs_evaluations, solve_seconds, .. } = summary;
    let (name, plural) = (name.as_ref().display(), if *steps == 1 { "" } else { "s" });
    format!(
        "{name}: t = {time:?} in {steps} step{plural} of {method}, \
         {rhs_evaluations} evaluations, {solve_seconds:.3} s\n"
    )
}
