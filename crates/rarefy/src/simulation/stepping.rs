//! One step, and what happens when it fails.

use std::array::from_fn;
use std::time::Instant;

use rarefy_case::Boundary;
use rarefy_grid::{Gas, Region};

use super::Simulation;
use crate::domain::Face;
use crate::plan::{Envelope, cure};
use crate::setup::{describe_point, rounded};
use crate::{Error, ErrorKind, Result};

/// How often a failed step is tried again at first order near the trouble, before it is shortened too.
const TRIES_AT_FULL_LENGTH: usize = 2;
/// The same for a step that may not be shortened.
const MOST_TRIES: usize = 5;
/// The least share of a whole step from which a residual is taken.
const SHORTEST_TELLING_STEP: f64 = 1e-6;

impl Simulation {
    pub(super) fn step_towards(&mut self, end: f64) -> Result<()> {
        let next_frame = self.frame_times.get(self.frame_times.partition_point(|&time| time <= self.time()));
        let (stop, started) = (next_frame.map_or(end, |time| time.min(end)), Instant::now());
        let result = self.take_step(stop);
        self.tally.seconds += started.elapsed().as_secs_f64();
        result
    }

    pub(super) fn warn_of_instability(&mut self) {
        if let Some(warning) = &self.pilot.decision().warning
            && !std::mem::replace(&mut self.tally.has_warned_of_instability, true)
        {
            self.warnings.push(warning.clone());
        }
    }

    fn take_step(&mut self, stop: f64) -> Result<()> {
        let (time, mut tries, mut faces) = (self.time(), 0, Vec::new());
        let (step, clock) = loop {
            let (step, clock) = self.tally.clock.tick(self.pilot.step(time), self.pilot.landing(time, stop));
            let troubled =
                self.domain.step(self.pilot.choice(), [time, step], &faces, &mut self.next_readings);
            let troubled = self.with_unphysical(troubled);
            let Some(&first) = troubled.first() else { break (step, clock) };
            self.domain.undo();
            tries += 1;
            if !self.prepare_retry(&troubled, tries, &mut faces) {
                return Err(self.failure(first));
            }
            self.tally.retries += 1;
        };
        (self.tally.clock, self.tally.steps) = (clock, self.tally.steps + 1);
        std::mem::swap(&mut self.readings, &mut self.next_readings);
        self.tally.latest = self.domain.part.survey.record(&self.readings, clock.time(), step);
        self.watch_residual(step);
        let warned = &mut self.tally.warned_of_grid;
        self.warnings.extend(self.domain.part.survey.watch.warnings(
            &self.problem,
            &self.readings,
            clock.time(),
            warned,
        ));
        let states = self.readings.iter().map(|cell| &cell.gas).chain(&self.problem.boundary_gas);
        if self.pilot.follow(&self.problem, clock.time(), || Envelope::of(&self.problem, states))? {
            self.tally.replans += 1;
            self.warn_of_instability();
        }
        Ok(())
    }

    fn watch_residual(&mut self, step: f64) {
        let Some(tolerance) = self.case().spec().time.steady else { return };
        // A sliver of a step shows only round-off, or nothing.
        if step >= SHORTEST_TELLING_STEP * self.pilot.step(self.time()) {
            let changes =
                self.readings.iter().zip(&self.next_readings).map(|(new, old)| new.change_from(old));
            self.tally.residual = Some(changes.fold(0.0, f64::max) / step);
        }
        if self.time() == self.case().end_time() && self.is_steady() == Some(false) {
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
        let is_gas = |gas: &Gas| gas.is_physical() && self.problem.collision.has_rate(gas);
        let unphysical = self.next_readings.iter().enumerate().filter(|(_, cell)| !is_gas(&cell.gas));
        cells.extend(unphysical.map(|(index, _)| self.problem.space.region().cell(index)));
        cells.sort_unstable();
        cells.dedup();
        cells
    }

    /// Makes the next try safer, and returns `false` if nothing can.
    fn prepare_retry(&mut self, troubled: &[[usize; 3]], tries: usize, faces: &mut Vec<Face>) -> bool {
        // First order would only hide that the parameters are unstable.
        if self.pilot.decision().warning.is_some() {
            return false;
        }
        let can_fall_back = self.problem.scheme.order() > 1;
        if can_fall_back {
            troubled.iter().for_each(|&cell| self.faces_around(cell, tries.min(MOST_TRIES), faces));
            faces.sort_unstable();
            faces.dedup();
            self.tally.fallbacks += troubled.len() as u64;
        }
        (can_fall_back && tries <= TRIES_AT_FULL_LENGTH)
            || self.pilot.slow_down()
            || (can_fall_back && tries <= MOST_TRIES)
    }

    /// Adds the faces of all cells up to `radius` from `centre`, for first order. Both cells of a face still
    /// see the same flux, so nothing is lost.
    fn faces_around(&self, centre: [usize; 3], radius: usize, faces: &mut Vec<Face>) {
        let (shape, boundaries) = (self.problem.space.region().shape(), &self.problem.case.spec().boundary);
        let is_periodic = |d: usize| boundaries.get(d).is_some_and(|ends| ends[0] == Boundary::Periodic);
        let offsets =
            Region { lower: [0; 3], upper: from_fn(|d| if shape[d] > 1 { 2 * radius + 1 } else { 1 }) };
        for offset in offsets.cells() {
            let cell: [usize; 3] = from_fn(|d| {
                let (position, count) =
                    ((centre[d] + offset[d]) as isize - radius as isize, shape[d] as isize);
                (if is_periodic(d) { position.rem_euclid(count) } else { position.clamp(0, count - 1) })
                    as usize
            });
            for axis in 0..boundaries.len() {
                for face in [cell[axis], cell[axis] + 1] {
                    let twin =
                        if is_periodic(axis) && face % shape[axis] == 0 { shape[axis] - face } else { face };
                    faces.extend(
                        [face, twin].map(|at| (axis, from_fn(|d| if d == axis { at } else { cell[d] }))),
                    );
                }
            }
        }
    }

    fn failure(&self, cell: [usize; 3]) -> Error {
        let (problem, space) = (&self.problem, &self.problem.space);
        let (gas, index) = (self.readings[space.region().index(cell)].gas, &cell[..space.axes().len()]);
        let message = format!(
            "the gas in cell {index:?} at {} turned non-physical in the step from t = {}, when it had ρ = {} and T = {}",
            describe_point(space, space.centre(cell)),
            rounded(self.time()),
            rounded(gas.rho),
            rounded(gas.temperature),
        );
        let time = &problem.case.spec().time;
        let nearby = |factor: f64| {
            [Gas { rho: factor * gas.rho, ..gas }, Gas { temperature: factor * gas.temperature, ..gas }]
        };
        let help = if problem.case.spec().collision.equilibrium == rarefy_case::Equilibrium::Sampled {
            "the sampled Maxwellian does not conserve at small ε; set collision.equilibrium = \"conservative\"".into()
        } else if [0.95, 1.05].into_iter().flat_map(nearby).any(|gas| !problem.collision.has_rate(&gas)) {
            "collision.frequency is negative or not finite near that state; make it hold for every ρ and T"
                .into()
        } else if time.step.is_some() || self.pilot.decision().warning.is_some() {
            // Parameters that were unstable from the start have spoilt the last state. Others were outrun by it.
            let reached = self
                .readings
                .iter()
                .map(|cell| &cell.gas)
                .filter(|_| self.pilot.decision().warning.is_none());
            let envelope = Envelope::of(problem, problem.given_gas().chain(reached)).widened(problem);
            format!("the step is probably too long: {}", cure(problem, &envelope))
        } else {
            "no shorter step helped; widen or refine the velocity grid, or set space.scheme = \"upwind1\""
                .into()
        };
        let help = match problem.case.own_model() {
            Some(model) => format!(
                "check that the collision model {model:?} writes a finite value for every unknown, and keeps to its rates; if it does, {help}"
            ),
            None => help,
        };
        Error::new(ErrorKind::RunFailed, message, help)
    }
}
