//! The runs of a space study, with steps so short that the time error does not count.

use rarefy_time::MethodName;

use super::refinement::Refinement;
use super::runner::{LevelRun, Runner, with_step};
use crate::notation::rounded;
use crate::{Case, Fields, Result};

/// Halving Δt may move the judged field by at most this share of the space error.
const TIME_SHARE: f64 = 0.05;
const MOST_HALVINGS: usize = 4;

/// A solution for each case of the refinement.
pub(super) fn solve(
    refinement: &Refinement,
    exact: &[Option<Fields>],
    runner: &mut Runner,
) -> Result<Vec<LevelRun>> {
    let order = refinement.scheme_order;
    let cases: Vec<Case> =
        refinement.cases.iter().map(|case| accurate_in_time(case, order, runner)).collect();
    // Δt ∝ Δx^(p/q) makes both errors fall alike, and stability needs Δt ∝ Δx at least.
    let finer_than = |coarse: &LevelRun, level: usize, runner: &mut Runner| {
        let exponent =
            (order as f64 / coarse.method.as_ref().map_or(order, MethodName::order) as f64).max(1.0);
        runner.solve_or_replan(level, &with_step(&cases[level], coarse.summary.step / exponent.exp2()))
    };
    let mut solutions = Vec::new();
    let mut current = runner.solve_or_replan(0, &cases[0])?;
    for (level, exact) in exact.iter().enumerate() {
        let mut next = None;
        for halvings in 0..=MOST_HALVINGS {
            let step = current.summary.step.min(current.case.end_time());
            let halved = runner.solve_or_replan(level, &with_step(&cases[level], 0.5 * step))?;
            let time_error = current.error(&halved.fields);
            let reference = match exact {
                Some(exact) => exact,
                None => &next.insert(finer_than(&current, level + 1, runner)?).fields,
            };
            let bound = (TIME_SHARE * current.error(reference)).max(current.round_off());
            let is_halved = halved.summary.step < step;
            current.time_error = is_halved.then_some(time_error);
            if is_halved && time_error <= bound {
                break;
            }
            if !is_halved || halvings == MOST_HALVINGS {
                let size = rounded(refinement.size(level));
                runner.note(format!(
                    "at Δx = {size} no stable step put the time error far below the space error"
                ));
                break;
            }
            current = halved;
        }
        if next.is_none() && level + 1 < cases.len() {
            next = Some(finer_than(&current, level + 1, runner)?);
        }
        solutions.push(current);
        match next {
            Some(next) => current = next,
            None => return Ok(solutions),
        }
    }
    solutions.push(current);
    Ok(solutions)
}

/// The case with a time method that can keep up with a scheme of this order.
fn accurate_in_time(case: &Case, order: usize, runner: &mut Runner) -> Case {
    if let Some(method) = case.spec().time.method.as_ref().filter(|method| method.order() < order.min(3)) {
        runner.note(format!(
            "{} would need very short steps to keep up, so the study uses auto",
            method.name()
        ));
        return case.with_planned_steps();
    }
    let mut case = case.clone();
    if !case.time_settings().is_corrected() {
        case.spec_mut().time.corrected = Some(true);
        runner.note("the study sets time.corrected = true, since no Δt removes the O(δt) error".into());
    }
    case
}
