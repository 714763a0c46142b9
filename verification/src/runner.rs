//! Runs the selected checks side by side, and reports.

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::{fs, thread};

use crate::outcome::Outcome;
use crate::report::Report;
use crate::snapshot::Snapshots;
use crate::{Arguments, Check, Result};

/// Does what the arguments ask, in the repository at `root`, and returns whether everything passed.
///
/// An error means that there is no verdict: a filter selects nothing, or a file cannot be written.
pub fn verify(checks: &[Check], arguments: &Arguments, root: &Path, console: &mut dyn Write) -> Result<bool> {
    let mut names = HashSet::new();
    if let Some(twin) = checks.iter().find(|check| !names.insert(&check.name)) {
        return Err(format!("two checks are named `{}`; rename one", twin.name).into());
    }
    let (selected, skipped) = arguments.select(checks)?;
    if arguments.list {
        for check in selected {
            writeln!(console, "{}{}  {}", check.name, if check.slow { " (slow)" } else { "" }, check.claim)?;
        }
        return Ok(true);
    }
    let folder = root.join(&arguments.out);
    fs::create_dir_all(&folder).map_err(|error| format!("cannot create {}: {error}", folder.display()))?;

    let snapshots = Snapshots::of_repository(root);
    let outcomes = run(&selected, arguments, &snapshots, console)?;
    let report = Report::new(outcomes, stale_files(checks, &snapshots, arguments.bless)?, skipped);
    for stale in &report.stale_files {
        writeln!(console, "STALE   {stale}")?;
    }
    writeln!(console, "\nReport: {}\n{}", report.write(&folder)?.display(), report.tally())?;
    Ok(report.failed == 0)
}

/// Prints each outcome as it arrives, and returns them in the order of the checks.
fn run<'a>(
    checks: &[&'a Check],
    arguments: &Arguments,
    snapshots: &Snapshots,
    console: &mut dyn Write,
) -> io::Result<Vec<Outcome<'a>>> {
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let next = &AtomicUsize::new(0);
    let mut outcomes = Vec::new();
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        for sender in vec![sender; (cores / arguments.threads).max(1)] {
            scope.spawn(move || {
                loop {
                    let index = next.fetch_add(1, Ordering::Relaxed);
                    let Some(check) = checks.get(index) else { break };
                    if sender.send((index, Outcome::of(check, arguments, snapshots))).is_err() {
                        break;
                    }
                }
            });
        }
        receiver.into_iter().try_for_each(|(index, outcome)| {
            writeln!(console, "{outcome}").map(|()| outcomes.push((index, outcome)))
        })
    })?;
    outcomes.sort_by_key(|&(index, _)| index);
    Ok(outcomes.into_iter().map(|(_, outcome)| outcome).collect())
}

/// A sentence for each snapshot that has no check. Blessing removes them instead.
fn stale_files(checks: &[Check], snapshots: &Snapshots, bless: bool) -> Result<Vec<String>> {
    let mut stale = Vec::new();
    for orphan in snapshots.orphans(checks) {
        if bless {
            fs::remove_file(&orphan)
                .map_err(|error| format!("cannot remove {}: {error}", orphan.display()))?;
        } else {
            stale.push(format!("{} belongs to no check; --bless removes it", orphan.display()));
        }
    }
    Ok(stale)
}
