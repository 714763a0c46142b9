//! A march that meets its end time before its steady state.

use crate::diagnostics::example::{Example, PLATES};
use crate::diagnostics::fix::Fix;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::notation::{rounded, to_digits};
use crate::solution::Solution;

pub(crate) const KIND: Kind = Kind::new("not-settled", &[Check::End(check)]).unless(&["no-steady-state"]);

/// After this many decay times, any mode is below round-off.
const DECAY_TIMES: f64 = 40.0;

fn check(solution: &Solution) -> Option<Finding> {
    let tolerance = solution.problem.steady?;
    (solution.problem.cycles.is_none() && solution.has_settled() == Some(false)).then_some(())?;
    let mut reasons = Vec::new();
    if let Some(residual) = solution.tally.residual {
        let excess = format!(", where time.steady asks for less than {}", rounded(tolerance));
        let excess = if residual < tolerance { "" } else { &excess };
        reasons.push(format!("the fields still change by {} per unit time{excess}", rounded(residual)));
    }
    if let Some(share) = solution.tally.change_to_come {
        let amount =
            if share < 1.0 { format!("about {}%", to_digits(100.0 * share, 2)) } else { "all".into() };
        reasons.push(format!(
            "the slowest decay takes a time of about {}, so up to {amount} of the flow's variation is still to come",
            to_digits(solution.decay_time(), 2)
        ));
    }
    // The march stops once it has settled, so a generous end costs nothing. Values that depend on t may never allow that.
    let end = solution.time() + DECAY_TIMES * solution.decay_time();
    let fix =
        Fix::from_iter(solution.problem.forcing.is_none().then(|| Fix::set("time.end", to_digits(end, 2))));
    reasons.push(format!(
        "raise time.end{}, or solve for the steady state directly with time.method = \"steady\"",
        fix.as_example()
    ));
    Some(Finding::new(format!("the end time came before the steady state: {}", reasons.join("; ")), fix))
}

pub(super) fn example() -> Example {
    Example::run(PLATES).set(&["time={ end = 0.5, steady = 1e-6 }"])
}
