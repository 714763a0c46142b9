//! The table of claims in the documentation.
//!
//! It comes from the checks and their snapshots, not from a run, so it is the same whichever checks ran.

use crate::measurement::rounded;
use crate::snapshot::Snapshots;
use crate::{Check, Result};

pub(crate) const PATH: &str = "docs/verification.md";
const BEGIN: &str = "<!-- begin generated table -->";
const END: &str = "<!-- end generated table -->";

/// The page, with a fresh table between its markers.
pub(crate) fn with_table(page: &str, checks: &[Check], snapshots: &Snapshots) -> Result<String> {
    let missing = || format!("{PATH} needs the lines {BEGIN} and {END}, in that order");
    let (before, rest) = page.split_once(BEGIN).ok_or_else(missing)?;
    let (_, after) = rest.split_once(END).ok_or_else(missing)?;
    let rows: String = checks.iter().map(|check| rows(check, snapshots)).collect();
    let header = "| Check and claim | Quantity | Measured | Bound |\n|---|---|---|---|";
    Ok(format!("{before}{BEGIN}\n\n{header}\n{rows}\n{END}{after}"))
}

/// A row per measurement, of which the first carries the claim.
fn rows(check: &Check, snapshots: &Snapshots) -> String {
    let slow = if check.slow { " (with `--full`)" } else { "" };
    let credit =
        check.credit.as_ref().map_or(String::new(), |credit| format!(" Credit: {}.", escape(credit)));
    let mut claim = format!("`{}`{slow}: {}{credit}", check.name, escape(&check.claim));
    let Some(entries) = snapshots.read(check) else {
        return format!("| {claim} | | not recorded | |\n");
    };
    let mut rows = String::new();
    for entry in entries {
        let value = entry.value.parse().map_or(entry.value, |value| rounded(value, 4));
        let claim = std::mem::take(&mut claim);
        rows += &format!("| {claim} | {} | {value} | {} |\n", escape(&entry.label), entry.bound);
    }
    rows
}

fn escape(text: &str) -> String {
    text.replace('|', "\\|").replace('<', "&lt;").replace('*', "\\*")
}
