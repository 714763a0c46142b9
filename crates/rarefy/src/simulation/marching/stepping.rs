//! One step, and what happens when it fails.

use std::time::Instant;

use rarefy_kinetic::{Clock, Face, Incidents, Step, Survey, faces_around};
use rarefy_plan::StepStatus;

use super::Marching;
use crate::diagnostics::kinds::{inner_step_floor, limited_target, tolerance_missed};
use crate::setup::bad_value;
use crate::solution::Solution;
use crate::{Result, diagnostics};

/// How often a failed step is tried again at first order near the trouble, before it is shortened too.
const TRIES_AT_FULL_LENGTH: usize = 2;
/// The same for a step that may not be shortened.
const MOST_TRIES: usize = 5;

/// A step that may stand.
struct GoodStep {
    size: f64,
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
        let time = solution.time();
        let mut faces = Vec::new();
        let mut tries = 0;
        loop {
            let landing = self.controller.landing(time, stop);
            let whole = solution.problem.following_step(time, self.controller.step(time), landing);
            let (size, clock) = solution.tally.clock.tick(whole, landing);
            let (survey, incidents) = self.try_step(solution, size, &faces);
            if let Some(time) = incidents.bad_time {
                solution.domain.undo();
                return Err(bad_value(solution.case(), time));
            }
            let troubled = incidents.troubled;
            let Some(&first) = troubled.first() else {
                if self.is_accurate(solution, size, survey.extremes.halving_error) {
                    if let Some(cell) = incidents.limited {
                        let warning = limited_target::warning(solution, cell);
                        solution.warnings.give_once(warning);
                    }
                    return Ok(GoodStep { size, clock, survey });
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
    fn try_step(&self, solution: &mut Solution, size: f64, first_order: &[Face]) -> (Survey, Incidents) {
        let choice = self.controller.choice();
        let whole = Step {
            name: choice.name,
            method: &choice.method,
            time: solution.time(),
            size,
            in_halves: false,
            measures_change: solution.problem.steady.is_some(),
            first_order,
        };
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
        let GoodStep { size: step, clock, survey } = good;
        solution.tally.clock = clock;
        solution.follow_clock();
        solution.tally.steps += 1;
        solution.record(survey, step);
        let parts = 1 + u32::from(solution.problem.time.tolerance.is_some());
        (0..parts).for_each(|_| {
            self.time_error.add_step(&self.controller.choice().method, step / f64::from(parts))
        });
        solution.gas_in(self.followed_cells.iter().copied(), &mut self.followed_gas);
        self.time_error.observe(
            &self.followed_gas,
            solution.problem.equation.scheme,
            self.controller.envelope().speed,
        );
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

    fn review_end(&self, solution: &mut Solution) {
        diagnostics::at_end(solution);
        let floor = inner_step_floor::warning(
            &solution.problem,
            self.controller.choice(),
            self.time_error.estimate(),
        );
        if let Some(warning) = floor.filter(|_| !solution.warnings.has(tolerance_missed::KIND.code)) {
            solution.warnings.give_once(warning);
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
