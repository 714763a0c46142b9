//! One step, and what happens when it fails.

use std::time::Instant;

use rarefy_kinetic::{Clock, Face, Incidents, Step, Survey, faces_around};
use rarefy_plan::{Damping, StepStatus};

use super::Marching;
use super::attempt::Attempt;
use crate::diagnostics::kinds::{inner_step_floor, limited_target, time_error, tolerance_missed};
use crate::setup::bad_value;
use crate::solution::Solution;
use crate::{Result, diagnostics};

/// How often a failed step is tried again at first order near the trouble, before it is shortened too.
const TRIES_AT_FULL_LENGTH: usize = 2;
/// The same for a step that may not be shortened.
const MOST_TRIES: usize = 5;

/// A step that may stand.
struct GoodStep {
    attempt: Attempt,
    /// After it.
    clock: Clock,
    survey: Survey,
}

impl Marching {
    pub(in crate::simulation) fn step_towards(&mut self, solution: &mut Solution, end: f64) -> Result<()> {
        let next_frame =
            solution.frame_times.get(solution.frame_times.partition_point(|&time| time <= solution.time()));
        let stop = next_frame.map_or(end, |time| time.min(end));
        let started = Instant::now();
        let result = self.take_step(solution, stop).and_then(|step| self.accept_step(solution, step));
        if result.is_ok() {
            self.has_damped_moments = false;
            if solution.time() == stop {
                self.prepare_output(solution);
            }
        }
        solution.tally.seconds += started.elapsed().as_secs_f64();
        result
    }

    /// Tries until every cell ends as a gas.
    fn take_step(&mut self, solution: &mut Solution, stop: f64) -> Result<GoodStep> {
        let mut faces = Vec::new();
        let mut tries = 0;
        loop {
            let (attempt, clock) = Attempt::next(&self.controller, solution, stop);
            let (survey, incidents) = self.try_step(solution, attempt, &faces);
            if let Some(time) = incidents.bad_time {
                solution.domain.undo();
                return Err(bad_value(solution.case(), time));
            }
            let troubled = incidents.troubled;
            let Some(&first) = troubled.first() else {
                if self.is_accurate(solution, attempt.size, survey.extremes.halving_error)
                    && self.passes_watch(solution, attempt, &faces, &survey)
                {
                    if let Some(cell) = incidents.limited {
                        let warning = limited_target::warning(solution, cell);
                        solution.warnings.give_once(warning);
                    }
                    return Ok(GoodStep { attempt, clock, survey });
                }
                solution.domain.undo();
                solution.tally.retries += 1;
                continue;
            };
            solution.domain.undo();
            tries += 1;
            if !self.prepare_retry(solution, &troubled, tries, &mut faces) {
                return Err(self.failure(solution, first));
            }
            solution.tally.retries += 1;
        }
    }

    /// Takes a step. With a tolerance it takes it twice: first whole, and then in halves.
    fn try_step(
        &self,
        solution: &mut Solution,
        attempt: Attempt,
        first_order: &[Face],
    ) -> (Survey, Incidents) {
        let whole = attempt.step(&self.controller, solution, first_order);
        let (survey, incidents) = solution.domain.step(whole);
        if solution.problem.time.tolerance.is_none() || !incidents.troubled.is_empty() {
            return (survey, incidents);
        }
        solution.domain.undo();
        solution.domain.step(Step { in_halves: true, ..whole })
    }

    /// Whether the step just tried, whose halves end this `distance` from it, may stand under any tolerance.
    fn is_accurate(&mut self, solution: &mut Solution, size: f64, distance: f64) -> bool {
        let status = self.controller.judge(solution.time(), size, distance);
        if status == StepStatus::Missed {
            let warning = tolerance_missed::warning(solution, self.controller.choice(), size, distance);
            solution.warnings.give_once(warning);
        }
        status != StepStatus::Rejected
    }

    /// Takes note of a good step, and plans the next.
    fn accept_step(&mut self, solution: &mut Solution, good: GoodStep) -> Result<()> {
        let GoodStep { attempt, clock, survey } = good;
        let step = attempt.size;
        solution.tally.clock = clock;
        solution.follow_clock();
        solution.tally.steps += 1;
        solution.record(survey, step);
        self.follow_error(solution, attempt);
        self.measure_settling(solution, step);
        diagnostics::at_state(solution);
        if solution.has_marched_far_enough() {
            self.review_end(solution);
        }

        let problem = &solution.problem;
        let now = || problem.envelope_of_cells(&solution.survey);
        let has_replanned = self.controller.follow(&problem.equation, clock.time, now);
        if has_replanned.map_err(|fault| problem.step_error(fault))? {
            solution.tally.replans += 1;
            diagnostics::at_replan(solution, &self.controller);
        }
        Ok(())
    }

    /// Adds a step that stands to the estimate of the time error, which also shows the fronts of the flow.
    fn follow_error(&mut self, solution: &Solution, attempt: Attempt) {
        let parts = 1 + u32::from(solution.problem.time.tolerance.is_some());
        let method = &attempt.choice(&self.controller).method;
        (0..parts).for_each(|_| self.time_error.add_step(method, attempt.size / f64::from(parts)));
        solution.gas_in(self.followed_cells.iter().copied(), &mut self.followed_gas);
        let damping = Damping {
            scheme: solution.equation().scheme,
            has_fronts: self.controller.sees_fronts(solution.time()),
            speed: self.controller.envelope().speed,
            loss_rate: solution.loss_rate(),
        };
        self.time_error.observe(&self.followed_gas, solution.survey.densities(), damping);
        let steepness = self.time_error.steepness().map(|steepness| steepness / solution.variation());
        self.controller.note_steepness(solution.time(), steepness);
    }

    fn review_end(&self, solution: &mut Solution) {
        diagnostics::at_end(solution);
        let error = self.time_error.estimate();
        let floor = inner_step_floor::warning(&solution.problem, self.controller.choice(), error);
        if let Some(warning) = floor.filter(|_| !solution.warnings.has(tolerance_missed::KIND.code)) {
            solution.warnings.give_once(warning);
        }
        match time_error::warning(solution, error, self.controller.sees_fronts(solution.time())) {
            Some(warning) => solution.warnings.revise(warning),
            None => solution.warnings.withdraw(time_error::KIND.code),
        }
    }

    /// Makes the next try safer, and returns `false` if nothing can.
    fn prepare_retry(
        &mut self,
        solution: &mut Solution,
        troubled: &[[usize; 3]],
        tries: usize,
        faces: &mut Vec<Face>,
    ) -> bool {
        // First order would only hide that the parameters are unstable.
        if !self.controller.decision().is_stable {
            return false;
        }
        let can_fall_back = solution.problem.equation.scheme.order() > 1;
        if can_fall_back {
            for &cell in troubled {
                faces_around(&solution.problem.equation, cell, tries.min(MOST_TRIES), faces);
            }
            faces.sort_unstable();
            faces.dedup();
            solution.tally.fallbacks += troubled.len() as u64;
        }
        (can_fall_back && tries <= TRIES_AT_FULL_LENGTH)
            || self.controller.slow_down(&solution.problem.equation, solution.time())
            || (can_fall_back && tries <= MOST_TRIES)
    }
}
