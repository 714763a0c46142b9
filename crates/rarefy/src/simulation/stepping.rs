//! One step, and what happens when it fails.

use std::time::Instant;

use rarefy_kinetic::{Clock, Face, Incidents, Step, faces_around};
use rarefy_plan::{Verdict, distance};

use super::Simulation;
use super::tally::INSTABILITY;
use crate::advice::instability;
use crate::notation::rounded;
use crate::{Record, Result};

/// How often a failed step is tried again at first order near the trouble, before it is shortened too.
const TRIES_AT_FULL_LENGTH: usize = 2;
/// The same for a step that may not be shortened.
const MOST_TRIES: usize = 5;
/// The least share of a whole step from which a residual is taken.
const SHORTEST_TELLING_STEP: f64 = 1e-6;

impl Simulation {
    pub(super) fn step_towards(&mut self, end: f64) -> Result<()> {
        let next_frame = self.frame_times.get(self.frame_times.partition_point(|&time| time <= self.time()));
        let stop = next_frame.map_or(end, |time| time.min(end));
        let started = Instant::now();
        let result = self.take_step(stop).and_then(|(step, clock)| self.accept_step(step, clock));
        if result.is_ok() {
            self.damped_moments = None;
            if self.time() == stop {
                self.prepare_output();
            }
        }
        self.tally.seconds += started.elapsed().as_secs_f64();
        result
    }

    pub(super) fn warn_of_instability(&mut self) {
        self.warn_once(INSTABILITY, |run| instability(&run.problem, &run.controller));
    }

    /// Tries until every cell ends as a gas, and returns the length of that step and the clock after it.
    fn take_step(&mut self, stop: f64) -> Result<(f64, Clock)> {
        let time = self.time();
        let mut faces = Vec::new();
        let mut tries = 0;
        loop {
            let landing = self.controller.landing(time, stop);
            let (size, clock) = self.tally.clock.tick(self.controller.step(time), landing);
            let incidents = self.try_step(size, &faces);
            let troubled = self.with_unphysical(incidents.troubled);
            let Some(&first) = troubled.first() else {
                if self.is_accurate(size) {
                    self.warn_of_limit(incidents.limited);
                    return Ok((size, clock));
                }
                self.domain.undo();
                self.tally.retries += 1;
                continue;
            };
            self.domain.undo();
            tries += 1;
            if !self.prepare_retry(&troubled, tries, &mut faces) {
                return Err(self.failure(first));
            }
            self.tally.retries += 1;
        }
    }

    /// Takes a step. With a tolerance it takes it twice: first whole, and then in halves.
    fn try_step(&mut self, size: f64, first_order: &[Face]) -> Incidents {
        let choice = self.controller.choice();
        let whole = Step {
            name: choice.name,
            method: &choice.method,
            time: self.time(),
            size,
            in_halves: false,
            first_order,
        };
        let mut incidents = self.domain.step(whole, &mut self.next_states);
        if self.problem.time.tolerance.is_some()
            && self.with_unphysical(incidents.troubled.clone()).is_empty()
        {
            self.domain.undo();
            self.whole_step.clear();
            self.whole_step.extend(self.next_states.iter().map(|cell| cell.gas));
            incidents = self.domain.step(Step { in_halves: true, ..whole }, &mut self.next_states);
        }
        incidents
    }

    /// Whether the step just tried may stand, under any tolerance.
    fn is_accurate(&mut self, size: f64) -> bool {
        let halves = self.next_states.iter().map(|cell| &cell.gas);
        let verdict = self.controller.judge(self.time(), size, distance(halves.zip(&self.whole_step)));
        if verdict == Verdict::Missed {
            self.warn_once("tolerance", Self::shortest_step_warning);
        }
        verdict != Verdict::Rejected
    }

    /// Takes note of a good step, and plans the next.
    fn accept_step(&mut self, step: f64, clock: Clock) -> Result<()> {
        std::mem::swap(&mut self.states, &mut self.next_states);
        self.tally.clock = clock;
        self.tally.steps += 1;
        self.tally.latest = Record::new(clock.time, step, self.domain.diagnostics().totals(&self.states));
        let parts = 1 + u32::from(self.problem.time.tolerance.is_some());
        (0..parts).for_each(|_| {
            self.time_error.add_step(&self.controller.choice().method, step / f64::from(parts))
        });
        self.time_error.observe(
            &|cell| self.states[cell].gas,
            self.problem.equation.scheme,
            self.controller.envelope().speed,
        );
        self.accuracy.take();
        self.measure_residual(step);
        self.warn_of_grid();
        if self.is_finished() {
            self.review();
        }

        let problem = &self.problem;
        let now = || problem.envelope_of_cells(&self.states);
        let has_replanned = self.controller.follow(&problem.equation, clock.time, now);
        if has_replanned.map_err(|fault| problem.step_error(fault))? {
            self.tally.replans += 1;
            self.warn_of_instability();
        }
        Ok(())
    }

    fn measure_residual(&mut self, step: f64) {
        let Some(tolerance) = self.problem.steady else { return };
        // A sliver of a step shows only round-off, or nothing.
        if step >= SHORTEST_TELLING_STEP * self.controller.step(self.time()) {
            let changes = self.states.iter().zip(&self.next_states).map(|(new, old)| new.change_from(old));
            self.tally.residual = Some(changes.fold(0.0, f64::max) / step);
        }
        if self.time() == self.problem.time.end && self.is_steady() == Some(false) {
            let change = self
                .residual()
                .map(|residual| format!("the fields still change by {} per unit time, ", rounded(residual)));
            self.warnings.push(format!(
                "the end time came before the steady state: {}and time.steady asks for less than {}; raise time.end",
                change.unwrap_or_default(),
                rounded(tolerance)
            ));
        }
    }

    /// These cells and those that are no gas at the end of the last step, in order.
    fn with_unphysical(&self, mut cells: Vec<[usize; 3]>) -> Vec<[usize; 3]> {
        let unphysical = self.next_states.iter().enumerate().filter(|(_, cell)| !cell.is_gas());
        cells.extend(unphysical.map(|(index, _)| self.problem.equation.space.region().cell(index)));
        cells.sort_unstable();
        cells.dedup();
        cells
    }

    /// Makes the next try safer, and returns `false` if nothing can.
    fn prepare_retry(&mut self, troubled: &[[usize; 3]], tries: usize, faces: &mut Vec<Face>) -> bool {
        // First order would only hide that the parameters are unstable.
        if !self.controller.decision().is_stable {
            return false;
        }
        let can_fall_back = self.problem.equation.scheme.order() > 1;
        if can_fall_back {
            for &cell in troubled {
                faces_around(&self.problem.equation, cell, tries.min(MOST_TRIES), faces);
            }
            faces.sort_unstable();
            faces.dedup();
            self.tally.fallbacks += troubled.len() as u64;
        }
        (can_fall_back && tries <= TRIES_AT_FULL_LENGTH)
            || self.controller.slow_down(&self.problem.equation, self.time())
            || (can_fall_back && tries <= MOST_TRIES)
    }
}
