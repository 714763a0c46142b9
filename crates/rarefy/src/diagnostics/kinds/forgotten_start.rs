//! A closed chamber that would keep something of its start which the steady method has lost.

use rarefy_kinetic::{GasField, distance};
use rarefy_steady::{Ambiguity, ambiguity};

use crate::diagnostics::example::{Example, PLATES};
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::solution::Solution;

pub(crate) const KIND: Kind = Kind::new("forgotten-start", &[Check::End(check)]);

/// A start that is this close to the answer had nothing to lose.
const MOST_CHANGE: f64 = 1e-3;

fn check(solution: &Solution) -> Option<Finding> {
    solution.problem.cycles?;
    let (ambiguity, cells) = ambiguity(solution.equation())?;
    let whole = solution.mesh();
    let [start, end] = [solution.problem.start(), solution.cells()].map(|field| field.within(whole));
    let (kept, is_lost) = match ambiguity {
        Ambiguity::Speeds => (
            "without collisions, each molecule between mirrors keeps its energy",
            cells.iter().any(|&cell| distance(&start[cell], &end[cell]) > MOST_CHANGE),
        ),
        Ambiguity::AngularMomentum => (
            "a round mirror takes no torque, so the gas keeps its angular momentum",
            cells.iter().any(|&cell| {
                start[cell].u[0].hypot(start[cell].u[1]) > MOST_CHANGE * start[cell].temperature.sqrt()
            }),
        ),
    };
    is_lost.then(|| {
        Finding::without_fix(format!(
            "{kept}; the steady method does not, so this need not be the state that [initial] leads to; march in time"
        ))
    })
}

pub(super) fn example() -> Example {
    Example::run(PLATES)
        .set(&["boundary={ x = 'specular' }", "collision.model=none", "initial.ux=1", "time.steady=1e-3"])
        .by_hand(|example| example.set(&["time={ end = 0.1 }"]))
}
