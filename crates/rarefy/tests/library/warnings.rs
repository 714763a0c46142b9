//! Provokes every warning, applies its fix, and sees it go.

use std::fs;
use std::path::Path;

use rarefy::provocation::{Command, Example, examples};
use rarefy::{Case, Cell, CollisionModel, Result, Run, Simulation, SpectrumOptions, Warning};

use crate::cluster::on_cluster;

struct NoCollisions;

impl CollisionModel for NoCollisions {
    fn name(&self) -> &str {
        "no collisions"
    }

    fn rates(&self) -> [f64; 2] {
        [1.0, 1.0]
    }

    fn collide(&self, _: &Cell<'_>, q: &mut [f64]) {
        q.fill(0.0);
    }
}

/// Loads a case as the command line does, with all overrides at once.
fn load(case: &str, settings: &[String]) -> Result<Case> {
    let overrides = settings.iter().filter_map(|setting| setting.split_once('='));
    if case.contains('=') { Case::from_toml_with(case, overrides) } else { Case::load_with(case, overrides) }
}

fn resume(example: &Example, case: &Case, folder: &Path) -> Result<Vec<Warning>> {
    let run = Run::new(folder).plots(false);
    let frames = |case: &Case| case.set("output.times", "[0.01]");
    run.solve(&mut Simulation::new(&frames(&load(example.case, &[])?)?)?)?;
    match example.edit {
        Some((file, Some(text))) => fs::write(folder.join(file), text).unwrap(),
        Some((file, None)) => fs::remove_file(folder.join(file)).unwrap(),
        None => {}
    }
    let mut simulation = Simulation::new(&frames(case)?)?;
    run.resume(true).solve(&mut simulation)?;
    Ok(simulation.summary().warnings)
}

fn warnings_of(example: &Example) -> Result<Vec<Warning>> {
    let folder = tempfile::tempdir().unwrap();
    let mut settings = example.settings.clone();
    if let Some(text) = example.table {
        let path = folder.path().join("start.csv");
        fs::write(&path, text).unwrap();
        settings.push(format!("initial.file={path:?}"));
    }
    let case = load(example.case, &settings)?;
    let case = if example.has_own_model { case.with_collision(NoCollisions) } else { case };
    Ok(match example.command {
        Command::Run => rarefy::solve(&case)?.summary().warnings,
        Command::Resume => resume(example, &case, folder.path())?,
        Command::OnRanks(ranks) => on_cluster(&case, ranks, |simulation, _| simulation.warnings().to_vec()),
        Command::Plan => rarefy::plan(&case)?.typed_warnings,
        Command::Spectrum => rarefy::spectrum(&case, &SpectrumOptions::new())?.typed_warnings().to_vec(),
        Command::Euler => rarefy::euler_warnings(&case),
    })
}

/// What goes wrong when a kind is provoked and mended.
fn fault_of(code: &str, example: Example) -> Result<Option<String>> {
    let before = warnings_of(&example)?;
    let Some(warning) = before.iter().find(|warning| warning.code == code) else {
        return Ok(Some(format!("is not provoked, but there is {before:?}")));
    };
    let mended = match example.by_hand {
        None if !warning.fix.is_empty() => example.set(&warning.fix),
        Some(mend) if warning.fix.is_empty() => mend(example),
        _ => return Ok(Some(format!("needs either a fix or a remedy by hand: {warning:?}"))),
    };
    // A fix must not bring a warning of its own either.
    let is_known = |left: &Warning| left.code != code && before.iter().any(|old| old.code == left.code);
    let left = warnings_of(&mended)?.into_iter().find(|left| !is_known(left));
    Ok(left.map(|left| format!("{warning:?} leaves {left:?}")))
}

#[test]
fn every_warning_is_provoked_and_its_fix_makes_it_go() {
    let fault = |(code, _, example)| {
        let fault = fault_of(code, example).unwrap_or_else(|error| Some(error.to_string()))?;
        Some(format!("{code}: {fault}"))
    };
    let faults: Vec<String> = examples().into_iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn the_manual_lists_every_code() {
    let manual = fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/warnings.md")).unwrap();
    let mut listed: Vec<&str> =
        manual.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next()).collect();
    let mut codes: Vec<&str> = examples().into_iter().map(|(code, ..)| code).collect();
    listed.sort_unstable();
    codes.sort_unstable();
    assert_eq!(listed, codes);
}

#[test]
fn each_kind_has_a_code_of_its_own_and_yields_to_earlier_ones() {
    let mut earlier = Vec::new();
    for (code, yields_to, _) in examples() {
        assert!(!earlier.contains(&code) && yields_to.iter().all(|other| earlier.contains(other)), "{code}");
        earlier.push(code);
    }
}
