//! A march that would take more steps than anyone can wait for.

use rarefy_plan::{Choice, StepController};

use crate::Result;
use crate::diagnostics::example::Example;
use crate::diagnostics::fix::Fix;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::diagnostics::step_advice::planned_steps;
use crate::notation::rounded;
use crate::setup::Problem;

pub(crate) const KIND: Kind = Kind::new("too-many-steps", &[Check::Start(check)]);

const MOST_STEPS: f64 = 1e9;

fn check(problem: &Problem, controller: &StepController) -> Option<Finding> {
    let Excess { message, help, fix } = Excess::of(problem, controller)?;
    let proviso = if problem.steady.is_some() { "unless the flow settles first, " } else { "" };
    Some(Finding::new(format!("{proviso}{message}; {help}"), fix))
}

/// Fails if the run would take too many steps. One that stops at a steady state only gets the warning.
pub(crate) fn refuse(problem: &Problem, controller: &StepController) -> Result<()> {
    match Excess::of(problem, controller).filter(|_| problem.steady.is_none()) {
        Some(Excess { message, help, .. }) => {
            Err(problem.case.error(&problem.case.step_key(), message, help))
        }
        None => Ok(()),
    }
}

struct Excess {
    message: String,
    help: String,
    fix: Fix,
}

impl Excess {
    fn of(problem: &Problem, controller: &StepController) -> Option<Self> {
        let steps = |choice: &Choice| problem.time.end / choice.step;
        let choice = Some(controller.choice()).filter(|choice| steps(choice) > MOST_STEPS)?;
        let message = format!(
            "the run would take {} steps of {}, with Δt = {}, and the limit is 1e9",
            rounded(steps(choice)),
            choice.name.name(),
            rounded(choice.step)
        );
        let best = problem.planner(*controller.envelope()).planned(None);
        let Some(best) = best.filter(|best| steps(best) <= MOST_STEPS) else {
            let help = "no method takes fewer than 1e9; lower time.end, use fewer cells, or set time.steady";
            // An end that only stands for "until it settles" can be lowered at no loss.
            let end = problem.steady.map(|_| Fix::set("time.end", rounded(0.5 * MOST_STEPS * choice.step)));
            return Some(Self { message, help: help.into(), fix: end.unwrap_or_default() });
        };
        let help = format!(
            "{} would take {}: set time.method = \"auto\", and leave the step to be planned",
            best.name.name(),
            rounded(steps(&best).ceil())
        );
        Some(Self { message, help, fix: planned_steps(problem) })
    }
}

pub(super) fn example() -> Example {
    Example::plan("sod").set(&["time.method=rk4", "collision.epsilon=1e-12"])
}
