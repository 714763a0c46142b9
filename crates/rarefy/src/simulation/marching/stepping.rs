//! One step, and what happens when it fails.

use std::time::Instant;

use rarefy_kinetic::{Clock, Face, Incidents, Step, faces_around};
use rarefy_plan::{Verdict, distance};

use super::Marching;
use crate::Result;
use crate::setup::bad_value;
use crate::simulation::solution::Solution;

/// How often a failed step is tried again at first order near the trouble, before it is shortened too.
const TRIES_AT_FULL_LENGTH: usize = 2;
/// The same for a step that may not be shortened.
const MOST_TRIES: usize = 5;

impl Marching {
    pub(in crate::simulation) fn step_towards(&mut self, solution: &mut Solution, end: f64) -> Result<()> {
        let next_frame =
            solution.frame_times.get(solution.frame_times.partition_point(|&time| time <= solution.time()));
        let stop = next_frame.map_or(end, |time| time.min(end));
        let started = Instant::now();
        let result =
            self.take_step(solution, stop).and_then(|(step, clock)| self.accept_step(solution, step, clock));
        if result.is_ok() {
            self.damped_moments = None;
            if solution.time() == stop {
                self.prepare_output(solution);
            }
        }
        solution.tally.seconds += started.elapsed().as_secs_f64();
        result
    }

    /// Tries until every cell ends as a gas, and returns the length of that step and the clock after it.
    fn take_step(&mut self, solution: &mut Solution, stop: f64) -> Result<(f64, Clock)> {
        let time = solution.time();
        let mut faces = Vec::new();
        let mut tries = 0;
        loop {
            let landing = self.controller.landing(time, stop);
            let whole = solution.problem.following_step(time, self.controller.step(time), landing);
            let (size, clock) = solution.tally.clock.tick(whole, landing);
            let incidents = self.try_step(solution, size, &faces);
            if let Some(time) = incidents.bad_time {
                solution.domain.undo();
                return Err(bad_value(solution.case(), time));
            }
            let troubled = self.with_unphysical(solution, incidents.troubled);
            let Some(&first) = troubled.first() else {
                if self.is_accurate(solution, size) {
                    solution.warn_of_limit(incidents.limited);
                    return Ok((size, clock));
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
    fn try_step(&mut self, solution: &mut Solution, size: f64, first_order: &[Face]) -> Incidents {
        let choice = self.controller.choice();
        let whole = Step {
            name: choice.name,
            method: &choice.method,
            time: solution.time(),
            size,
            in_halves: false,
            first_order,
        };
        let mut incidents = solution.domain.step(whole, &mut self.next_states);
        if solution.problem.time.tolerance.is_some()
            && self.with_unphysical(solution, incidents.troubled.clone()).is_empty()
        {
            solution.domain.undo();
            self.whole_step.clear();
            self.whole_step.extend(self.next_states.iter().map(|cell| cell.gas));
            incidents = solution.domain.step(Step { in_halves: true, ..whole }, &mut self.next_states);
        }
        incidents
    }

    /// Whether the step just tried may stand, under any tolerance.
    fn is_accurate(&mut self, solution: &mut Solution, size: f64) -> bool {
        let halves = self.next_states.iter().map(|cell| &cell.gas);
        let verdict = self.controller.judge(solution.time(), size, distance(halves.zip(&self.whole_step)));
        if verdict == Verdict::Missed {
            solution.warn_once("tolerance", |solution| self.shortest_step_warning(solution));
        }
        verdict != Verdict::Rejected
    }

    /// Takes note of a good step, and plans the next.
    fn accept_step(&mut self, solution: &mut Solution, step: f64, clock: Clock) -> Result<()> {
        std::mem::swap(&mut solution.states, &mut self.next_states);
        solution.tally.clock = clock;
        solution.follow_clock();
        solution.tally.steps += 1;
        solution.record(step);
        let parts = 1 + u32::from(solution.problem.time.tolerance.is_some());
        (0..parts).for_each(|_| {
            self.time_error.add_step(&self.controller.choice().method, step / f64::from(parts))
        });
        self.time_error.observe(
            &|cell| solution.states[cell].gas,
            solution.problem.equation.scheme,
            self.controller.envelope().speed,
        );
        self.measure_settling(solution, step);
        solution.warn_of_grid();
        if solution.has_marched_far_enough() {
            solution.review();
            solution.warn_once("tolerance", |solution| self.floor_warning(solution));
        }

        let problem = &solution.problem;
        let now = || problem.envelope_of_cells(&solution.states);
        let has_replanned = self.controller.follow(&problem.equation, clock.time, now);
        if has_replanned.map_err(|fault| problem.step_error(fault))? {
            solution.tally.replans += 1;
            self.warn_of_instability(solution);
        }
        Ok(())
    }

    /// These cells and those that are no gas at the end of the last step, in order.
    fn with_unphysical(&self, solution: &Solution, mut cells: Vec<[usize; 3]>) -> Vec<[usize; 3]> {
        let unphysical = self.next_states.iter().enumerate().filter(|(_, cell)| !cell.is_gas());
        cells.extend(unphysical.map(|(index, _)| solution.problem.equation.space.region().cell(index)));
        cells.sort_unstable();
        cells.dedup();
        cells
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
