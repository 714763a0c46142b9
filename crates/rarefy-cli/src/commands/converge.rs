//! `rarefy converge`.

use clap::Args;
use rarefy::{Case, Convergence, ConvergenceOptions, Level, Over, Refine, ResultTrend, Written};

use crate::arguments::{CaseArgs, MachineArgs, OVER_HELP, OutputArgs, key_and_values};
use crate::console;
use crate::failure::{Failure, Result};
use crate::notation::{rounded, settings_text};
use crate::progress::Meter;

#[derive(Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    case: CaseArgs,
    /// What to refine, starting from the case as it is
    #[arg(long, value_name = "space|time|velocity|epsilon")]
    refine: Refine,
    /// The number of levels, from 2 to 10 [default: 4, or 2 where several axes are refined]
    #[arg(long, value_name = "N")]
    levels: Option<usize>,
    #[arg(long, value_name = "KEY=VALUES", value_parser = key_and_values, help = OVER_HELP)]
    over: Vec<Over>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    machine: MachineArgs,
}

pub(super) fn execute(Arguments { case, refine, levels, over, output, machine }: &Arguments) -> Result {
    let mut options = ConvergenceOptions::new(*refine).machine(machine.options());
    if let Some(levels) = *levels {
        options = options.levels(levels);
    }
    let loaded = if over.is_empty() { case.load()? } else { case.load_for(over)? };
    let (folder, plots) = (output.folder(case.name()), !output.no_plots);
    Convergence::check_folder(&folder, plots)?;
    let meter = Meter::new(case.name());
    // The tables come before the files, so that a full disk does not lose them.
    if over.is_empty() {
        let study =
            rarefy::converge_with(&loaded, &options, |level, run| meter.show_level(None, level, run))?;
        drop(meter);
        report(&loaded, &study)?;
        return list_files(&study.write(folder, plots)?);
    }
    let observe = |study, level, run: &_| meter.show_level(Some(study), level, run);
    let comparison = rarefy::converge_over_with(&loaded, &options, over, observe)?;
    drop(meter);
    for compared in comparison.studies() {
        console::print(&format!("{}\n", settings_text(comparison.keys(), &compared.values)))?;
        match &compared.study {
            Ok(study) => report(&loaded, study)?,
            Err(error) => console::print(&format!("failed: {error}\n"))?,
        }
        console::print("\n")?;
    }
    list_files(&comparison.write(folder, plots)?)?;
    let failed = comparison.studies().iter().filter(|compared| compared.study.is_err()).count();
    Failure::if_any(failed, comparison.studies().len(), "studies")
}

/// Prints the warnings, the tables and the notes of a study.
fn report(case: &Case, study: &Convergence) -> Result {
    console::warn(study.typed_warnings());
    let mut heading = vec![("reference", study.reference().to_string())];
    let has_inner_steps = study.refine() == Refine::Time && study.levels()[0].summary.inner_step.is_some();
    let limit = if has_inner_steps { ", until the terms in δt take over" } else { "" };
    heading.extend(
        study.design_order().map(|order| ("expected", format!("order {order} in smooth flow{limit}"))),
    );
    heading.extend(case.unit(study.field()).map(|unit| ("errors", format!("in {unit}"))));
    let notes: String = study.notes().iter().map(|note| format!("note: {note}\n")).collect();
    console::print(&format!(
        "{}\n{}\n{}{notes}",
        console::labelled(&heading),
        field_table(study),
        result_table(study)
    ))
}

fn list_files(written: &Written) -> Result {
    console::warn(written.typed_warnings());
    console::print(&console::labelled(&console::file_lines(written)))
}

/// The errors and orders of the judged field, in aligned columns.
fn field_table(study: &Convergence) -> String {
    let rows: Vec<_> = study.levels().iter().map(|level| row(study, level)).collect();
    let header = rows[0].iter().map(|(name, _)| name.clone()).collect();
    let texts = rows.into_iter().map(|row| row.into_iter().map(|(_, text)| text).collect());
    console::aligned(&[header].into_iter().chain(texts).collect::<Vec<_>>(), 0)
}

/// A line for each main result, with its value at each level and the orders that three levels show.
fn result_table(study: &Convergence) -> String {
    let main: Vec<&ResultTrend> = study.results().iter().filter(|trend| trend.is_main).collect();
    let Some(first) = main.first() else { return String::new() };
    let mut header = vec!["result".to_owned(), String::new()];
    for level in 0..first.values.len() {
        header.push(format!("level {}", level + 1));
        header.extend((level >= 2).then(|| "order".into()));
    }
    header.extend(first.mesh_error.map(|_| "its error".into()));
    let line = |trend: &&ResultTrend| {
        let mut line = vec![trend.name.clone(), trend.unit.clone()];
        let decimals = decimals_to_tell_apart(&trend.values);
        for (level, (value, order)) in trend.values.iter().zip(&trend.orders).enumerate() {
            line.push(format!("{value:.decimals$e}"));
            line.extend((level >= 2).then(|| order.map_or("-".into(), |order| format!("{order:.2}"))));
        }
        line.extend(trend.mesh_error.map(|error| format!("± {error:.1e}")));
        line
    };
    let lines: Vec<_> = [header].into_iter().chain(main.iter().map(line)).collect();
    console::aligned(&lines, 2) + "\n"
}

/// The decimals that show the first digit of the last change, from three to nine.
fn decimals_to_tell_apart(values: &[f64]) -> usize {
    let [.., before, last] = values else { return 3 };
    let shared_digits = (last / (last - before)).abs().log10().ceil();
    (shared_digits as usize).clamp(3, 9)
}

fn row(study: &Convergence, level: &Level) -> Vec<(String, String)> {
    let (refine, field) = (study.refine(), study.field());
    let names = ["L1", "L2", "L∞"].map(|norm| format!("{norm}({})", field.replace("rho", "ρ")));
    let counts = |counts: &[usize]| counts.iter().map(usize::to_string).collect::<Vec<_>>().join("×");
    let refined = match refine {
        Refine::Space => ("cells", counts(&level.cells)),
        Refine::Velocity => ("nodes", counts(&level.velocity_nodes)),
        Refine::Epsilon => ("ε", rounded(level.size)),
        _ => ("steps", level.summary.steps.to_string()),
    };
    let mut row = vec![
        refined,
        ("method", level.summary.method.clone()),
        match level.summary.cycles {
            Some(cycles) => ("cycles", cycles.to_string()),
            None => ("Δt", format!("{:.2e}", level.summary.step)),
        },
    ];
    if study.levels().iter().any(|level| level.summary.k.is_some()) {
        row.push(("K", level.summary.k.map_or("-".into(), |k| k.to_string())));
        row.push(("δt", level.summary.inner_step.map_or("-".into(), |step| format!("{step:.2e}"))));
    }
    let [errors, orders] =
        [level.error(field), level.order(field)].map(|norms| norms.map(|n| [n.l1, n.l2, n.max]));
    for (norm, name) in names.iter().enumerate() {
        row.push((name, errors.map_or("-".into(), |errors| format!("{:.3e}", errors[norm]))));
        row.push(("order", orders.map_or("-".into(), |orders| format!("{:.2}", orders[norm]))));
    }
    if refine == Refine::Space && level.summary.steady.is_none() {
        row.push(("time error", level.time_error.map_or("-".into(), |error| format!("{error:.1e}"))));
    }
    row.into_iter().map(|(name, text)| (name.into(), text)).collect()
}
