//! Running the checks of each stage.

use rarefy_plan::StepController;

use super::kind::{Check, Finding, Kind};
use super::kinds::{KINDS, velocity_flight, velocity_spacing, velocity_tail};
use super::velocity_advice::TOLERATED_SHARE;
use crate::setup::{Problem, TableDoubts};
use crate::solution::Solution;
use crate::warning::WarningLog;
use crate::{Case, Warning};

/// Every check with its kind, in the order of the table.
fn checks() -> impl Iterator<Item = (&'static Kind, Check)> {
    KINDS.iter().flat_map(|kind| kind.checks.iter().map(move |&check| (kind, check)))
}

fn is_superseded(kind: &Kind, log: &WarningLog) -> bool {
    kind.yields_to.iter().any(|code| log.has(code))
}

/// The checks for a solution. One that is solved aside has none.
fn checks_for(solution: &Solution) -> impl Iterator<Item = (&'static Kind, Check)> + use<> {
    checks().take(if solution.problem.is_aside { 0 } else { usize::MAX })
}

/// Whether a kind may still be given.
fn is_open(kind: &Kind, log: &WarningLog) -> bool {
    !log.has(kind.code) && !is_superseded(kind, log)
}

/// What can be said before the first step. The steady method has no `controller`.
pub(crate) fn at_start(problem: &Problem, controller: Option<&StepController>) -> WarningLog {
    let mut log = WarningLog::default();
    if problem.is_aside {
        return log;
    }
    of_input(&problem.case, problem.remarks.table.as_ref()).into_iter().for_each(|warning| log.give(warning));
    for (kind, check) in checks() {
        let findings: Vec<Finding> = match check {
            _ if !is_open(kind, &log) => continue,
            Check::Setup(find) => find(problem).into_iter().collect(),
            Check::Mesh(find) => find(problem),
            Check::Start(find) => controller.and_then(|steps| find(problem, steps)).into_iter().collect(),
            _ => continue,
        };
        findings.into_iter().for_each(|finding| log.give(kind.warning(finding)));
    }
    log
}

/// The warnings of the table that a flow starts from.
pub(crate) fn of_input(case: &Case, table: Option<&TableDoubts>) -> Vec<Warning> {
    let warning = |(kind, check): (&Kind, Check)| match check {
        Check::Table(find) => Some(kind.warning(find(case, table?)?)),
        _ => None,
    };
    checks().filter_map(warning).collect()
}

/// What the Euler solver leaves out of a case.
pub(crate) fn of_euler(case: &Case) -> Vec<Warning> {
    let warnings = |(kind, check): (&Kind, Check)| match check {
        Check::Euler(find) => find(case).into_iter().map(|finding| kind.warning(finding)).collect(),
        _ => Vec::new(),
    };
    checks().flat_map(warnings).collect()
}

/// After a march has planned again.
pub(crate) fn at_replan(solution: &mut Solution, controller: &StepController) {
    for (kind, check) in checks_for(solution) {
        if let Check::Replan(find) = check
            && is_open(kind, &solution.warnings)
            && let Some(finding) = find(&solution.problem, controller)
        {
            solution.warnings.give(kind.warning(finding));
        }
    }
}

/// After a step, or the last cycle.
pub(crate) fn at_state(solution: &mut Solution) {
    solution.worst.observe(solution.tally.clock.time, &solution.survey.extremes);
    for (kind, check) in checks_for(solution) {
        if let Check::State(find) = check
            && is_open(kind, &solution.warnings)
            && let Some(finding) = find(solution)
        {
            solution.warnings.give(kind.warning(finding));
        }
    }
}

/// At the end of a run. What was said of an earlier end gives way to what holds now.
pub(crate) fn at_end(solution: &mut Solution) {
    for (kind, check) in checks_for(solution) {
        let Check::End(find) = check else { continue };
        let finding = if is_superseded(kind, &solution.warnings) { None } else { find(solution) };
        match finding {
            Some(finding) => solution.warnings.revise(kind.warning(finding)),
            None if kind.checks.len() == 1 => solution.warnings.withdraw(kind.code),
            None => {}
        }
    }
}

/// Once the errors of a run have been measured. A small one overrules what the gas had suggested of the velocity grid.
pub(crate) fn at_measurement(solution: &mut Solution) {
    at_end(solution);
    let error = solution.measurement.as_ref().and_then(|measurement| measurement.velocity);
    if error.is_some_and(|error| error < TOLERATED_SHARE * solution.variation().min(1.0)) {
        for kind in [&velocity_tail::KIND, &velocity_spacing::KIND, &velocity_flight::KIND] {
            solution.warnings.retract(kind.code);
        }
    }
}

/// Whether a warning is about the course of a run, so that a run that goes on from there inherits it.
pub(crate) fn is_of_course(code: &str) -> bool {
    let follows_run =
        |check| matches!(check, Check::Replan(_) | Check::State(_) | Check::End(_) | Check::Incident);
    checks().any(|(kind, check)| kind.code == code && follows_run(check))
}

/// Drops the warnings about the states so far. Those that the problem itself calls for stay.
pub(crate) fn forget_course(solution: &mut Solution) {
    let is_of_problem = |kind: &Kind| kind.checks.iter().any(|check| matches!(check, Check::Setup(_)));
    for kind in KINDS.iter().filter(|kind| is_of_course(kind.code) && !is_of_problem(kind)) {
        solution.warnings.withdraw(kind.code);
    }
    solution.worst = Default::default();
}

/// Whether a warning holds only for the present grids of a run, and not for its input or its files.
pub(crate) fn is_of_grids(code: &str) -> bool {
    checks().any(|(kind, check)| kind.code == code && !matches!(check, Check::Table(_) | Check::Setup(_)))
}

/// Gives a run on the next grids those warnings of the `old` ones that still hold, so that none is said twice.
pub(crate) fn carry_over(old: &WarningLog, new: &mut WarningLog) {
    let lasting: Vec<&Warning> =
        old.standing().iter().filter(|warning| !is_of_grids(&warning.code)).collect();
    lasting.iter().for_each(|warning| new.withdraw(&warning.code));
    lasting.into_iter().for_each(|warning| new.adopt(warning.clone(), old));
}
