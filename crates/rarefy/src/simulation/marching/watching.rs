//! Finding out whether a step is unstable.

use rarefy_kinetic::{Face, Step, Survey};
use rarefy_plan::Balance;

use super::Marching;
use super::attempt::Attempt;
use crate::diagnostics::kinds::unstable_steps::{self, Symptom};
use crate::solution::Solution;

/// Ripples matter if the halves of a step, which damp them, move the gas by this share of the flow's variation.
const RIPPLE_SHARE: f64 = 0.03;
/// They are looked for at this step, and again each time that the number of steps has doubled.
const FIRST_LOOK: u64 = 4;

impl Marching {
    /// Whether the step just tried, which has led to `after`, may stand. If not, the plan has become more cautious.
    pub(super) fn passes_watch(
        &mut self,
        solution: &mut Solution,
        attempt: Attempt,
        faces: &[Face],
        after: &Survey,
    ) -> bool {
        if !self.is_watched || solution.warnings.has(unstable_steps::KIND.code) {
            return true;
        }
        if self.loses_entropy(solution, attempt, faces, after) {
            solution.tally.unstable_steps += 1;
            if self.controller.grow_cautious(&solution.problem.equation) {
                solution.tally.replans += 1;
                return false;
            }
            self.warn_of_instability(solution, Symptom::LostEntropy);
        } else if self.leaves_ripples(solution, attempt, faces) {
            solution.tally.unstable_steps += 1;
            self.warn_of_instability(solution, Symptom::Ripples);
        }
        true
    }

    pub(super) fn warn_of_instability(&self, solution: &mut Solution, symptom: Symptom) {
        if !solution.warnings.has(unstable_steps::KIND.code) {
            let warning = unstable_steps::warning_from_run(solution, &self.controller, symptom);
            solution.warnings.give(warning);
        }
    }

    fn loses_entropy(
        &mut self,
        solution: &mut Solution,
        attempt: Attempt,
        faces: &[Face],
        after: &Survey,
    ) -> bool {
        let whole = balance(solution, attempt.size, after);
        if self.watch.passes(&whole) {
            return false;
        }
        let uniform = after.uniform(&solution.equation().velocity);
        self.watch.allow(&solution.domain.entropy_inflow(uniform));
        if self.watch.passes(&whole) {
            return false;
        }
        self.in_halves(solution, attempt, faces).is_none_or(|halved| {
            let halves = balance(solution, attempt.size, &halved);
            self.watch.blames(&whole, &halves, halved.extremes.halving_error, !self.controller.is_all_given())
        })
    }

    /// Beyond the limit of a front, ripples grow until WENO turns them into heat. That breaks no law, but wears the flow down.
    fn leaves_ripples(&self, solution: &mut Solution, attempt: Attempt, faces: &[Face]) -> bool {
        let number = solution.tally.steps + 1;
        let is_due = number >= FIRST_LOOK && number.is_power_of_two();
        let speeds = [solution.survey.extremes.slowest, solution.survey.extremes.fastest.value];
        let most = RIPPLE_SHARE * solution.variation();
        is_due
            && self.controller.outruns_fronts(solution.time(), speeds)
            && self
                .in_halves(solution, attempt, faces)
                .is_some_and(|halved| halved.extremes.halving_error > most)
    }

    /// The step just tried as two halves, if they end as a gas. The cells and the count of evaluations stay as they were.
    fn in_halves(&self, solution: &mut Solution, attempt: Attempt, faces: &[Face]) -> Option<Survey> {
        let step = attempt.step(&self.controller, solution, faces);
        let domain = &mut solution.domain;
        let evaluations = domain.evaluations();
        domain.undo();
        let (halved, incidents) = domain.step(Step { in_halves: true, ..step });
        domain.undo();
        domain.step(step);
        domain.set_evaluations(evaluations);
        incidents.troubled.is_empty().then_some(halved)
    }
}

fn balance(solution: &Solution, step: f64, after: &Survey) -> Balance {
    let equation = solution.equation();
    let cells = equation.space.region().count();
    Balance::new(&equation.velocity, [&solution.survey, after], step, cells, &solution.problem.boundary_gas)
}
