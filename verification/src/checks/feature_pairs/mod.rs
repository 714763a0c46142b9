//! Every feature works with every other, or the pair is refused by name before the first step.
//!
//! A new feature needs only its line in `table.rs`.

mod feature;
mod laws;
mod run;
mod table;

use self::feature::Feature;
use self::laws::{Law, Start};
use self::run::{Stop, run};
use self::table::features;
use crate::Bound::{AtLeast, AtMost, Exactly};
use crate::tools::max_norm;
use crate::{Check, Group, Result, Trial};

const ROUND_OFF: f64 = 1e-13;
/// A law that a feature is not meant to keep is missed by at least this.
const LEAST_BREACH: f64 = 1e-6;
/// A disturbed gas changes by at least this, so that its totals do not stay merely because nothing happens.
const LEAST_CHANGE: f64 = 1e-2;
/// Refusals must not become the way to pass: at most this share of all pairs is refused.
const MOST_REFUSED: f64 = 0.05;
/// The same for the pairs of any one feature.
const MOST_REFUSED_OF_ONE: f64 = 0.25;

type Pair<'a> = [&'a Feature; 2];

pub(super) fn checks() -> Vec<Check> {
    vec![
        Check::new(
            Group::Invariance,
            "feature-pairs-totals",
            "Every pair of features keeps the totals that both should keep, or is refused by name.",
            |trial| every_pair(trial, Start::Disturbed),
        ),
        Check::new(
            Group::Invariance,
            "feature-pairs-rest",
            "Every pair of features that allow rest keeps a gas at rest, or is refused by name.",
            |trial| every_pair(trial, Start::AtRest),
        ),
        Check::new(
            Group::Invariance,
            "feature-pairs-exemptions",
            "Each feature runs alone, and breaks every law that its pairs are exempt from.",
            exemptions,
        ),
    ]
}

fn every_pair(trial: &mut Trial, start: Start) -> Result {
    let features = features();
    let mut pairs = pairs_of(&features);
    // A pair that keeps no total must still run, but one that cannot rest has nothing more to show.
    pairs.retain(|pair| start == Start::Disturbed || keeps(pair, Law::Rest));

    let mut solved = Vec::new();
    let mut refused = Vec::new();
    let mut faults = Vec::new();
    for &pair in &pairs {
        match run(&pair, start, &trial.options()) {
            Ok(evolution) => solved.push((pair, evolution)),
            Err(Stop::Refused(_)) => refused.push(pair),
            Err(Stop::Failed(reason)) => faults.push(format!("{}: {reason}", name(&pair))),
        }
    }

    for &law in start.laws() {
        let mut deviations = Vec::new();
        for (pair, evolution) in solved.iter().filter(|(pair, _)| keeps(pair, law)) {
            let deviation = evolution.deviation(law);
            let slack = pair[0].slack(law).max(pair[1].slack(law));
            if deviation > ROUND_OFF + slack || deviation.is_nan() {
                faults.push(format!("{}: {law:?} is off by {deviation:.1e}", name(pair)));
            }
            deviations.extend((slack == 0.0).then_some(deviation));
        }
        let label = format!("{law:?}: largest deviation in {} pairs", deviations.len());
        trial.round_off(label, max_norm(deviations), ROUND_OFF);
    }
    if start == Start::Disturbed {
        let mut least = f64::INFINITY;
        for (pair, evolution) in &solved {
            let change = evolution.change();
            if change < LEAST_CHANGE {
                faults.push(format!("{}: the gas changes by only {change:.1e}", name(pair)));
            }
            least = least.min(change);
        }
        trial.measure("least change of the gas", least, AtLeast(LEAST_CHANGE)).snapshot_tolerance(0.1);
    }
    record_refusals(trial, &features, &pairs, &refused);
    fail_on(&faults)
}

/// The snapshot pins the refused pairs by name, so a new refusal shows in it.
fn record_refusals(trial: &mut Trial, features: &[Feature], pairs: &[Pair], refused: &[Pair]) {
    let label = format!("refused pairs, of {}", pairs.len());
    trial.measure(label, refused.len() as f64, AtMost((MOST_REFUSED * pairs.len() as f64).floor()));
    for feature in features {
        let names = partners(feature, refused);
        if !names.is_empty() {
            let most = (MOST_REFUSED_OF_ONE * partners(feature, pairs).len() as f64).floor();
            let label = format!("refusals of {} (with {})", feature.name, names.join(", "));
            trial.measure(label, names.len() as f64, AtMost(most));
        }
    }
}

/// An exemption that is not needed would hide faults. Those that are needed show that each law can be seen to fail.
fn exemptions(trial: &mut Trial) -> Result {
    let mut breaches = Vec::new();
    let mut faults = Vec::new();
    for feature in &features() {
        for start in [Start::AtRest, Start::Disturbed] {
            let evolution = run(&[feature], start, &trial.options()).map_err(|stop| match stop {
                Stop::Refused(error) => format!("{}: {error}", feature.name),
                Stop::Failed(reason) => format!("{}: {reason}", feature.name),
            })?;
            for &law in start.laws().iter().filter(|&&law| !feature.keeps(law)) {
                let breach = evolution.deviation(law);
                if breach < LEAST_BREACH {
                    faults.push(format!("{}: {law:?} is off by only {breach:.1e}", feature.name));
                }
                breaches.push(breach);
            }
        }
    }
    trial.measure(format!("needless exemptions, of {}", breaches.len()), faults.len() as f64, Exactly(0.0));
    fail_on(&faults)
}

/// All pairs whose features do not exclude each other.
fn pairs_of(features: &[Feature]) -> Vec<Pair<'_>> {
    let mut pairs = Vec::new();
    for (index, first) in features.iter().enumerate() {
        let partners = features[index + 1..].iter().filter(|second| !first.excludes(second));
        pairs.extend(partners.map(|second| [first, second]));
    }
    pairs
}

/// The names of the features that `feature` is paired with.
fn partners(feature: &Feature, pairs: &[Pair]) -> Vec<&'static str> {
    let names = pairs.iter().map(|&[first, second]| [first.name, second.name]);
    names
        .filter(|names| names.contains(&feature.name))
        .flatten()
        .filter(|&name| name != feature.name)
        .collect()
}

fn keeps(pair: &Pair, law: Law) -> bool {
    pair.iter().all(|feature| feature.keeps(law))
}

fn name([first, second]: &Pair) -> String {
    format!("{} + {}", first.name, second.name)
}

fn fail_on(faults: &[String]) -> Result {
    if faults.is_empty() { Ok(()) } else { Err(faults.join("\n").into()) }
}
