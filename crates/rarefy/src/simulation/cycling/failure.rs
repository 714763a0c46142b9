//! What to say when the steady method ends without an answer.

use rarefy_steady::{Settings, StopReason};

use crate::diagnostics::kinds::{limited_target, no_steady_state};
use crate::diagnostics::side_advice::outflows;
use crate::notation::{describe_point, rounded, side_name};
use crate::solution::Solution;
use crate::{Error, ErrorKind};

/// Cycles that stall this near the answer have met round-off.
const ROUND_OFF: f64 = 1e-9;
/// A state this near the answer may be good enough.
const USABLE: f64 = 1e-3;
const MARCH: &str = "march in time, with time.method = \"auto\" and a time.end";

/// The error for a flow that has no steady state, if it has none.
pub(super) fn obstacle_error(solution: &Solution) -> Option<Error> {
    let (message, fix) = no_steady_state::explanation(solution.equation())?;
    Some(Error::new(ErrorKind::RunFailed, message, format!("{fix}; or {MARCH}")))
}

/// The error for a stop reason, unless that is convergence. The best state is at this distance from the answer.
pub(super) fn failure(
    solution: &Solution,
    stop_reason: StopReason,
    settings: Settings,
    distance: f64,
) -> Option<Error> {
    let (cause, help) = match stop_reason {
        StopReason::Converged { .. } => return None,
        StopReason::OutOfCycles => (
            format!("has used up time.max_cycles = {}", settings.max_cycles),
            "raise time.max_cycles; a run that is resumed goes on from its best state, for as many cycles again".into(),
        ),
        StopReason::Stalled => ("has stalled".into(), stall_remedy(solution, distance.max(settings.tolerance))),
        StopReason::NoGas { cell } => {
            let space = &solution.equation().space;
            let place = describe_point(space, space.centre(cell));
            (
                format!("has lost the gas at {place}, where ρ or T would not stay positive"),
                gas_remedy(solution),
            )
        }
    };
    let nearness = if distance < 1.0 { format!("about {}", rounded(distance)) } else { "still far".into() };
    let message = format!(
        "the steady method {cause}: its best state is {nearness} from the answer, and time.steady asks for {}",
        rounded(settings.tolerance)
    );
    Some(Error::new(ErrorKind::RunFailed, message, help))
}

fn stall_remedy(solution: &Solution, distance: f64) -> String {
    let reachable = format!("1e{}", (2.0 * distance.max(f64::EPSILON)).log10().ceil());
    if distance < ROUND_OFF {
        return format!("round-off allows no less here, so set time.steady = {reachable}");
    }
    let mut remedies = Vec::new();
    if distance < USABLE {
        remedies.push(format!("set time.steady = {reachable} if that is near enough"));
    }
    remedies.extend(outflow_remedy(solution));
    remedies.extend(scheme_remedy(solution));
    remedies.push(format!("{MARCH}, which also shows whether the flow settles at all"));
    remedies.join("; or ")
}

fn gas_remedy(solution: &Solution) -> String {
    let own = solution.case().own_model();
    let own = own.map(|model| {
        format!("check that the collision model {model:?} writes a finite value for every unknown")
    });
    let general = format!(
        "start from an [initial] gas nearer to the answer, widen or refine the velocity grid, or {MARCH}"
    );
    let remedies = [
        own,
        scheme_remedy(solution),
        outflow_remedy(solution),
        Some(general),
        limited_target::remedy(solution.equation()),
    ];
    remedies.into_iter().flatten().collect::<Vec<_>>().join("; ")
}

fn scheme_remedy(solution: &Solution) -> Option<String> {
    let scheme = solution.equation().scheme;
    let linear = scheme.linear();
    (scheme != linear)
        .then(|| format!("set space.scheme = \"{}\", which has no weights to settle", linear.name()))
}

fn outflow_remedy(solution: &Solution) -> Option<String> {
    let name = side_name(outflows(&solution.problem).next()?);
    Some(format!(
        "make each subsonic outflow a pressure or an inflow, since one such as boundary.{name} leaves the steady state open"
    ))
}
