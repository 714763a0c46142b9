//! `rarefy run`.

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::atomic::Ordering;

use clap::Args;
use rarefy::{Balance, Case, Conductance, ErrorKind, Progress, Simulation, Summary, Written};

use crate::arguments::{CaseArgs, MachineArgs, OutputArgs};
use crate::failure::Result;

use crate::notation::{exact_enough, gas_lines, rounded, time_text};
use crate::progress::Meter;
use crate::{accuracy, console, signals};

#[derive(Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    case: CaseArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    machine: MachineArgs,
    /// Go on from the checkpoint in the output folder, also to a later end, with another ε or on other grids
    #[arg(long)]
    resume: bool,
}

impl Arguments {
    pub(super) fn job(&self) -> String {
        format!("{:?} {:?}", self.case, self.output)
    }
}

pub(super) fn execute(Arguments { case, output, machine, resume }: &Arguments) -> Result {
    let mut simulation = machine.simulation(&case.load()?)?;
    let (run, mut start) = (output.run_into(output.folder(case.name())).resume(*resume), None);
    let outcome = {
        let (meter, stop) =
            (Meter::new(case.name()), signals::listen("stopping after this step to write a checkpoint"));
        let proceeds =
            || if stop.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        let observe = |progress: &mut Progress<'_>| {
            start.get_or_insert((progress.simulation().time(), progress.simulation().cycles()));
            meter.show(progress)?;
            proceeds()
        };
        run.solve_watching(&mut simulation, observe, |aside| {
            meter.show_aside(aside);
            proceeds()
        })
    };
    let written = outcome.inspect_err(|error| report_best_state(case.name(), &simulation, error))?;
    match start {
        Some((_, Some(cycles @ 1..))) => console::print(&format!("resumed after cycle {cycles}\n"))?,
        Some((time, _)) if time > 0.0 => console::print(&format!("resumed from t = {}\n", time_text(time)))?,
        _ => {}
    }
    report(case.name(), simulation.case(), &simulation.summary(), &written)
}

/// Prints the headline, the steady state, the accuracy, the table of results, and where the files are.
pub(super) fn report(name: &Path, case: &Case, summary: &Summary, written: &Written) -> Result {
    console::warn(written.typed_warnings());
    let mut text = account(name, case, summary, written.unreached_times());
    text += &format!("results: {}\n", written.folder().display());
    text.extend(written.plots().iter().map(|plot| format!("plot:    {}\n", plot.display())));
    console::print(&text)
}

/// If the `error` is that the run has given up on its steady state or its tolerance, shows the state that it has kept.
///
/// That goes to standard error, so that no pipe takes it for an answer.
fn report_best_state(name: &Path, simulation: &Simulation, error: &rarefy::Error) {
    if error.kind() != ErrorKind::RunFailed || !simulation.is_finished() {
        return;
    }
    let summary = simulation.summary();
    if summary.error_estimate.is_some() || (summary.balance.is_some() && summary.steady == Some(false)) {
        console::note(&account(name, simulation.case(), &summary, &[]));
    }
}

/// All that is said of a run but its files. Its frames at the `unreached_times` were not written.
fn account(name: &Path, case: &Case, summary: &Summary, unreached_times: &[f64]) -> String {
    let mut text = headline(name, summary, case.unit("time"));
    let gas = summary.rarefaction.iter().flat_map(gas_lines);
    let notes = summary.notes.iter().map(|note| ("note", note.clone()));
    text.extend(gas.chain(notes).map(|(label, line)| format!("{:9}{line}\n", format!("{label}:"))));
    text.extend(steady_line(summary));
    text.extend(summary.balance.map(balance_line));
    if let Some(faces @ 1..) = summary.first_order_faces {
        text += &format!("shocks:  first order at {faces} of the faces, where the gas jumps\n");
    }
    if let times @ [first, ..] = unreached_times {
        let (count, first) = (times.len(), rounded(*first));
        text += &format!(
            "frames:  {count} not written, from t = {first} on, since the steady state came first\n"
        );
    }
    text += &accuracy::lines(case, summary);
    if let Some(Conductance { pressures, .. }) = summary.conductance {
        let [high, low] = pressures.map(exact_enough);
        text += &format!("passage: from {high} Pa to {low} Pa\n");
    }
    if summary.cycles.is_some() && summary.steady == Some(false) {
        text += "\nNOT CONVERGED: these are the results of the best state, and may be far off\n";
    }
    text + &format!("\n{}\n", summary.results)
}

/// How well a state of the steady method meets the conservation laws.
fn balance_line(Balance { mass, momentum, energy, residual, .. }: Balance) -> String {
    let [mass, momentum, energy, residual] = [mass, momentum, energy, residual]
        .map(|share| if share == 0.0 { "0".into() } else { format!("{share:.0e}") });
    format!(
        "balance: mass to {mass}, momentum to {momentum} and energy to {energy}; the scaled residual is {residual}\n"
    )
}

/// Whether the steady state was reached, if the case asks for it.
fn steady_line(summary: &Summary) -> Option<String> {
    let (verdict, measure) = match (summary.steady?, summary.cycles) {
        (true, Some(_)) => ("reached", "the estimated distance from the answer"),
        (true, None) => ("reached before the end time", "the residual"),
        (false, Some(_)) => ("not reached", "the estimated distance from the answer"),
        (false, None) => ("not reached, the end time came first", "the residual"),
    };
    let residual = summary.residual.map(|residual| format!("; {measure} is {}", rounded(residual)));
    Some(format!("steady:  {verdict}{}\n", residual.unwrap_or_default()))
}

/// What a run reached and what it cost, in one line.
pub(super) fn headline(name: impl AsRef<Path>, summary: &Summary, time_unit: Option<&str>) -> String {
    let Summary { method, steps, time, rhs_evaluations, solve_seconds, .. } = summary;
    let count = summary.cycles.unwrap_or(*steps);
    let plural = if count == 1 { "" } else { "s" };
    let unit = time_unit.map(|unit| format!(" {unit}")).unwrap_or_default();
    let work = match summary.cycles {
        Some(_) => format!("{count} cycle{plural} of the steady method"),
        None => format!("t = {}{unit} in {count} step{plural} of {method}", time_text(*time)),
    };
    format!("{}: {work}, {rhs_evaluations} evaluations, {solve_seconds:.3} s\n", name.as_ref().display())
}
