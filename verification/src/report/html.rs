//! The report as one web page that needs no other file.

use std::io::{Result, Write};

use base64::prelude::{BASE64_STANDARD, Engine};

use super::Report;
use crate::measurement::rounded;
use crate::outcome::Outcome;

pub(super) fn write(page: &mut dyn Write, report: &Report<'_>) -> Result<()> {
    writeln!(page, "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">")?;
    writeln!(page, "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">")?;
    writeln!(page, "<title>Rarefy verification</title>\n<style>\n{}</style>", include_str!("style.css"))?;
    writeln!(page, "<h1>Rarefy verification</h1>")?;
    writeln!(page, "<p class=\"{}\">{}</p>", class(report.failed == 0), report.tally())?;
    for stale in &report.stale_files {
        writeln!(page, "<pre>{}</pre>", escape(stale))?;
    }
    writeln!(page, "<table>\n<tr><th>Verdict<th>Check<th>Claim")?;
    for outcome in &report.checks {
        let (name, claim) = (escape(&outcome.check.name), escape(&outcome.check.claim));
        writeln!(page, "<tr><td>{}<td><a href=\"#{name}\">{name}</a><td>{claim}", verdict(outcome))?;
    }
    writeln!(page, "</table>")?;
    report.checks.iter().try_for_each(|outcome| section(page, outcome))?;
    writeln!(page, "</html>")
}

fn section(page: &mut dyn Write, outcome: &Outcome<'_>) -> Result<()> {
    let name = escape(&outcome.check.name);
    writeln!(page, "<section id=\"{name}\">\n<h2>{name} {}</h2>", verdict(outcome))?;
    writeln!(page, "<p>{}</p>", escape(&outcome.check.claim))?;
    if let Some(credit) = &outcome.check.credit {
        writeln!(page, "<p class=\"note\">Credit: {}.</p>", escape(credit))?;
    }
    for reason in &outcome.reasons {
        writeln!(page, "<pre>{}</pre>", escape(reason))?;
    }
    writeln!(page, "<table>\n<tr><th>Quantity<th>Measured<th>Bound")?;
    for found in &outcome.measurements {
        let (label, value) = (escape(&found.label), rounded(found.value, 4));
        writeln!(
            page,
            "<tr><td>{label}<td class=\"{}\">{value}<td>{}",
            class(found.meets_bound),
            found.bound
        )?;
    }
    writeln!(page, "</table>")?;
    for png in &outcome.plots {
        let data = BASE64_STANDARD.encode(png);
        writeln!(page, "<img alt=\"A plot of {name}\" src=\"data:image/png;base64,{data}\">")?;
    }
    writeln!(page, "<p class=\"note\">It took {:.1} s.</p>\n</section>", outcome.seconds)
}

fn verdict(outcome: &Outcome<'_>) -> String {
    format!("<span class=\"{}\">{}</span>", class(outcome.verdict.is_pass()), <&str>::from(outcome.verdict))
}

fn class(good: bool) -> &'static str {
    if good { "good" } else { "bad" }
}

/// Makes text safe inside an element or a double-quoted attribute.
fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
