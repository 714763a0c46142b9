//! One process' block of the distribution.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use rarefy_collision::Collision;
use rarefy_grid::{Buffer, Gas, Moments, Region, Side, VelocityGrid};
use rarefy_time::{Base, Integrator, System, Term, Update};
use rayon::{ThreadPool, ThreadPoolBuildError};

use super::guest::{BlockRhs, Guest, Neighbours};
use super::partition::Partition;
use super::start::InitialValueProblem;
use super::step::Step;
use super::team::Team;
use crate::diagnostics::{CellState, Diagnostics, distance};
use crate::entropy_inflow::{EntropyInflow, EntropyMeter};
use crate::link::Link;
use crate::moments::{Quantity, followed_back, reported_moments};
use crate::resources::{Resources, on_threads, thread_pool};
use crate::rhs::{Halo, Incidents, Peers, RightHandSide};
use crate::survey::PartialSurvey;
use crate::surveyor::Surveyor;

/// The cells of one block, and the means to advance them. Its ghosts at boundaries are always those of `f`.
pub(crate) struct Subdomain {
    pub(crate) f: Buffer,
    pub(crate) rhs: RightHandSide,
    pub(crate) diagnostics: Diagnostics,
    pub(super) grid: VelocityGrid,
    collision: Collision,
    integrator: Integrator<Buffer>,
    surveyor: Surveyor,
    meter: EntropyMeter,
    /// Those of `f`.
    states: Vec<CellState>,
    /// Those before the last step, or once that is undone, those after it.
    other_states: Vec<CellState>,
    can_undo: bool,
    /// The gas after a whole step, while it is taken again in halves.
    whole_step: Vec<Gas>,
    /// Those of `f`, once they have been asked for.
    moments: OnceLock<Vec<Moments>>,
    /// Those after one and after two stages of inner steps.
    kept_moments: [Vec<Moments>; 2],
    /// That of the last state which has been accepted.
    time: f64,
    pool: Option<ThreadPool>,
}

impl Subdomain {
    /// The block of this process at time 0.
    pub(super) fn new(
        problem: &dyn InitialValueProblem,
        partition: &Partition,
        resources: Resources,
        link: Option<&Arc<dyn Link>>,
    ) -> Result<Self, ThreadPoolBuildError> {
        let equation = problem.equation();
        let rank = link.map_or(0, |link| link.rank());
        let region = partition.block(rank);
        let arch = resources.instruction_set();
        let threads = resources.thread_count(link.map_or(1, |link| link.sharing_cores()));
        let link = link.filter(|_| partition.count() > 1);
        let blocks = || (0..partition.count()).map(|rank| partition.block(rank)).collect();
        let peers = link.map(|link| Peers { link: link.clone(), blocks: blocks() });
        let mut rhs = RightHandSide::among(peers.as_ref(), equation, region, arch, threads);
        if let Some(link) = link {
            let peers =
                equation.space.sides().filter_map(|side| Some((side, partition.neighbour(rank, side)?)));
            rhs.halo = Some(Halo::new(link.clone(), peers, rhs.block_mut(), equation.scheme.reach()));
        }
        Ok(Self {
            pool: thread_pool(rhs.threads())?,
            f: problem.initial_distribution(region),
            meter: EntropyMeter::new(equation, &rhs, arch),
            rhs,
            diagnostics: Diagnostics::new(equation, region, arch),
            grid: equation.velocity.clone(),
            collision: equation.collision.clone(),
            integrator: Integrator::new(),
            surveyor: Surveyor::new(equation, region),
            states: vec![CellState::default(); region.count()],
            other_states: vec![CellState::default(); region.count()],
            can_undo: false,
            whole_step: Vec::new(),
            moments: OnceLock::new(),
            kept_moments: Default::default(),
            time: 0.0,
        })
    }

    pub(super) fn region(&self) -> Region {
        self.rhs.block().region()
    }

    /// Takes a step, and surveys the result.
    pub(super) fn step(&mut self, step: Step) -> (PartialSurvey, Incidents) {
        let Step { method, time, size, in_halves, measures_change, first_order, .. } = step;
        if in_halves {
            self.whole_step.clear();
            self.whole_step.extend(self.other_states.iter().map(|cell| cell.gas));
        }
        self.swap_states();
        self.can_undo = true;
        let Self { f, rhs, diagnostics, integrator, pool, states, .. } = self;
        on_threads(pool, || {
            first_order.iter().for_each(|&(axis, cell)| rhs.block_mut().lower_order(axis, cell));
            if in_halves {
                integrator.step_in_halves(method, rhs, time, size, f);
            } else {
                integrator.step(method, rhs, time, size, f);
            }
            rhs.block_mut().restore_order();
            rhs.fill_ghosts(f);
            diagnostics.read(f, rhs.threads(), states);
        });

        let mut survey = self.surveyor.survey(&self.states);
        let extremes = &mut survey.extremes;
        if measures_change {
            let changes =
                self.surveyor.in_gas().map(|cell| self.states[cell].change_from(&self.other_states[cell]));
            changes.for_each(|change| extremes.change.merge(change));
        }
        if in_halves {
            let errors =
                self.surveyor.in_gas().map(|cell| distance(&self.states[cell].gas, &self.whole_step[cell]));
            extremes.halving_error = errors.fold(0.0, f64::max);
        }
        let mut incidents = self.rhs.take_incidents();
        let ruined = self.states.iter().enumerate().filter(|(_, cell)| !cell.is_gas());
        incidents.troubled.extend(ruined.map(|(index, _)| self.region().cell(index)));
        (survey, incidents)
    }

    fn swap_states(&mut self) {
        std::mem::swap(&mut self.states, &mut self.other_states);
        self.moments.take();
    }

    /// Has a guest carry out an order, on the block's threads.
    pub(super) fn visit<G: Guest>(
        &mut self,
        guest: &mut G,
        neighbours: Neighbours,
        order: &G::Order,
        given: &[f64],
    ) -> Vec<f64> {
        let Self { f, rhs, pool, .. } = self;
        let team = Team::new(neighbours.link, &neighbours.partition, rhs.threads());
        let mut answer = Vec::new();
        on_threads(pool, || answer = guest.serve(order, given, f, &mut BlockRhs { rhs, neighbours, team }));
        answer
    }

    pub(super) fn undo(&mut self) {
        if std::mem::take(&mut self.can_undo) {
            self.swap_states();
        }
        self.integrator.undo(&mut self.f);
        self.set_time(self.time);
    }

    /// Fills the ghosts with the boundary values of this time.
    pub(super) fn set_time(&mut self, time: f64) {
        self.time = time;
        self.rhs.set_time(time);
        self.rhs.fill_ghosts(&self.f);
    }

    /// Surveys the cells after they have been set.
    pub(super) fn read(&mut self) -> PartialSurvey {
        self.moments.take();
        self.rhs.merge(&mut self.f);
        self.rhs.fill_ghosts(&self.f);
        on_threads(&self.pool, || self.diagnostics.read(&self.f, self.rhs.threads(), &mut self.states));
        self.surveyor.survey(&self.states)
    }

    /// ∂f/∂t. It is not counted as an evaluation.
    pub(crate) fn derivative(&mut self, time: f64) -> Buffer {
        let Self { f, rhs, pool, .. } = self;
        let evaluations = rhs.evaluations;
        let mut derivative = rhs.allocate();
        on_threads(pool, || {
            rhs.evaluate(Term::Whole, time, f, &mut [Update::new(&mut derivative, Base::Zero, 1.0)])
        });
        rhs.take_incidents();
        rhs.evaluations = evaluations;
        derivative
    }

    pub(super) fn entropy_inflow(&mut self, uniform: &Gas) -> EntropyInflow {
        self.meter.measure(&self.rhs, &self.f, uniform)
    }

    /// The gas of the cell with this number in the block.
    pub(super) fn gas(&self, cell: usize) -> Gas {
        self.states[cell].gas
    }

    pub(super) fn moments(&self) -> &[Moments] {
        self.moments.get_or_init(|| reported_moments(&self.collision, &self.grid, &self.f))
    }

    pub(super) fn keep_moments(&mut self, stages: usize) {
        self.kept_moments[stages - 1] = reported_moments(&self.collision, &self.grid, &self.f);
    }

    pub(super) fn quantity(&self, quantity: Quantity, is_damped: bool, cell: usize) -> f64 {
        let now = &self.moments()[cell];
        let [once, twice] = &self.kept_moments;
        if is_damped { quantity.of(&followed_back(now, &once[cell], &twice[cell])) } else { quantity.of(now) }
    }

    /// The values of a cell, or those on the face of a `side` that is in line with it.
    pub(super) fn values(&self, cell: [usize; 3], side: Option<Side>) -> Cow<'_, [f64]> {
        let len = self.grid.cell_len();
        match side {
            Some(side) => self.rhs.face_values(&self.f, side, cell).into(),
            None => self.f[self.region().index(cell) * len..][..len].into(),
        }
    }

    pub(super) fn store(&mut self, cell: [usize; 3], values: &[f64]) {
        let start = self.region().index(cell) * self.grid.cell_len();
        self.f[start..][..values.len()].copy_from_slice(values);
    }
}
