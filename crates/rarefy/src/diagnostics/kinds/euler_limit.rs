//! What the Euler solver leaves out of a case.

use rarefy_case::Initial;
use rarefy_grid::Side;

use crate::Case;
use crate::diagnostics::example::Example;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::notation::side_name;
use crate::setup::{boundaries, has_euler_limit};

pub(crate) const KIND: Kind = Kind::new("euler-limit", &[Check::Euler(check)]);

/// A key, and whether a case has set it.
type Setting = (&'static str, fn(&rarefy_case::Case) -> bool);

/// The keys that ask for a result or an accuracy that only a kinetic run gives.
const KINETIC_KEYS: [Setting; 7] = [
    ("accuracy.estimate", |case| case.accuracy.estimate == Some(true)),
    ("accuracy.tolerance", |case| case.accuracy.tolerance_on(&case.space).is_some()),
    ("time.tolerance", |case| case.time.tolerance.is_some()),
    ("output.probes", |case| !case.output.probes.is_empty()),
    ("output.results", |case| !case.output.results.is_empty()),
    ("output.distribution", |case| case.output.distribution),
    ("output.checkpoint_every", |case| case.output.checkpoint_every.is_some()),
];

fn check(case: &Case) -> Vec<Finding> {
    let boundaries = boundaries(case).unwrap_or_default();
    let mut caveats: Vec<String> = Side::all(boundaries.len())
        .filter(|side| boundaries[side.axis][side.end].properties().is_wall)
        .map(|side| {
            format!("boundary.{} becomes a slip wall, which passes no heat or shear", side_name(side))
        })
        .collect();
    if !has_euler_limit(case) {
        caveats
            .push("collision.model is ignored: these equations are the limit of nonlinear collisions".into());
    }
    if case.steady_tolerance().is_some() && case.end_time().is_finite() {
        caveats.push("time.steady is ignored: the Euler run goes on to time.end".into());
    }
    let ignored = KINETIC_KEYS.into_iter().filter(|(_, is_set)| is_set(case.spec())).map(|(key, _)| key);
    if let keys @ [_, ..] = &ignored.collect::<Vec<_>>()[..] {
        let verb = if keys.len() == 1 { "is" } else { "are" };
        caveats.push(format!("{} {verb} ignored: the Euler solver has nothing of the kind", keys.join(", ")));
    }
    if matches!(case.spec().initial, Initial::Distribution { .. }) {
        caveats.push("initial.f is replaced by the equilibrium that has its moments".into());
    }
    caveats.into_iter().map(Finding::without_fix).collect()
}

pub(super) fn example() -> Example {
    Example::euler("sod")
        .set(&["boundary.x={ type = 'wall', T = 1 }"])
        .by_hand(|example| example.set(&["boundary.x=specular"]))
}
