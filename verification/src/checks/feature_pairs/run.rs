//! Runs the base case with some features turned on.

use std::panic::{AssertUnwindSafe, catch_unwind};

use rarefy::{Case, Error, Options, Simulation};

use super::feature::{Feature, Override, split};
use super::laws::{Evolution, Start};
use super::table::{BASE, DISTURBANCE, DISTURBANCE_ALONG_Y, PARAMETERS};

/// Why a run has no result.
pub(super) enum Stop {
    /// It was refused before the first step, by the name of one of its features.
    Refused(Error),
    /// Anything else, in words.
    Failed(String),
}

pub(super) fn run(features: &[&Feature], start: Start, options: &Options) -> Result<Evolution, Stop> {
    // A panic is caught here, so that the check can say which features caused it.
    catch_unwind(AssertUnwindSafe(|| solve(features, start, options)))
        .unwrap_or_else(|_| Err(Stop::Failed("it panicked".into())))
}

fn solve(features: &[&Feature], start: Start, options: &Options) -> Result<Evolution, Stop> {
    let refusal = |error: Error| {
        if features.iter().any(|feature| feature.is_refused_by(&error)) {
            Stop::Refused(error)
        } else {
            Stop::Failed(format!("the refusal names no feature: {error}"))
        }
    };
    let started = case(features, start).and_then(|case| Simulation::with_options(&case, options));
    let mut simulation = started.map_err(refusal)?;
    let before = simulation.fields();
    simulation.run().map_err(|error| Stop::Failed(error.to_string()))?;
    let after = simulation.fields();
    if let Some(name) = after.names().find(|&name| after[name].iter().any(|value| !value.is_finite())) {
        return Err(Stop::Failed(format!("`{name}` is not finite")));
    }
    Ok(Evolution { before, after, gamma: simulation.case().gamma() })
}

fn case(features: &[&Feature], start: Start) -> rarefy::Result<Case> {
    let mut all = split(PARAMETERS);
    all.extend(features.iter().flat_map(|feature| &feature.preparation));
    all.extend(features.iter().flat_map(|feature| &feature.overrides));
    if start == Start::Disturbed {
        all.extend(split(DISTURBANCE));
        if all.iter().any(|&(key, _)| key == "space.y") {
            all.extend(split(DISTURBANCE_ALONG_Y));
        }
    }
    let (parameters, overrides): (Vec<Override>, Vec<Override>) =
        all.into_iter().partition(|&(key, _)| key.starts_with('$'));
    // The last value of a parameter goes in first, and leaves nothing for the earlier ones to replace.
    let filled = |text: &str| {
        parameters.iter().rev().fold(text.to_owned(), |text, &(name, value)| text.replace(name, value))
    };
    Case::from_toml_with(&filled(BASE), overrides.iter().map(|&(key, value)| (key, filled(value))))
}
