//! The runs of a study of a steady state, which has no time error to keep down.

use super::refinement::Refinement;
use super::runner::{LevelRun, Runner};
use crate::notation::rounded;
use crate::{Case, Result};

const REMEDY: &str = "raise time.end, or set time.method = \"steady\"";

/// The steady state of each level; `None` if a march at any level meets the end time first.
pub(super) fn solve(refinement: &Refinement, runner: &mut Runner) -> Result<Option<Vec<LevelRun>>> {
    let mut solutions = Vec::new();
    for (level, case) in refinement.cases.iter().enumerate() {
        let solution = if case.uses_steady_method() {
            let remark = format!("; that was at level {} of the study", level + 1);
            runner.solve(level, case).map_err(|error| error.remarking(&remark))?
        } else {
            runner.solve_or_replan(level, case)?
        };
        if solution.summary.steady == Some(false) {
            runner.warnings.clear();
            runner.note(format!(
                "level {} did not reach the steady state by t = {}, so these are the errors of the flow at that \
                 time; for those of the steady state, {REMEDY}",
                level + 1,
                rounded(case.end_time())
            ));
            return Ok(None);
        }
        solutions.push(solution);
    }
    Ok(Some(solutions))
}

/// The case, marched all the way to its end.
pub(super) fn without_steady_state(case: &Case) -> Case {
    let mut case = case.clone();
    case.spec_mut().time.steady = None;
    case
}
