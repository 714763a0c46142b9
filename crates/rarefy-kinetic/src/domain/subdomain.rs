//! One process' block of the distribution.

use std::borrow::Cow;
use std::sync::Arc;

use rarefy_collision::Collision;
use rarefy_grid::{Buffer, Moments, Region, Side, VelocityGrid};
use rarefy_time::{Base, Integrator, Method, System, Term, Update};
use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

use super::guest::{Guest, Neighbours, Operator};
use super::partition::Partition;
use super::start::InitialValueProblem;
use crate::diagnostics::{CellState, Diagnostics};
use crate::fallback::Face;
use crate::link::Link;
use crate::moments::reported_moments;
use crate::resources::Resources;
use crate::rhs::{Halo, Peers, RightHandSide};

/// The cells of one block, and the means to advance them. Its ghosts at boundaries are always those of `f`.
pub(crate) struct Subdomain {
    pub(crate) f: Buffer,
    pub(crate) rhs: RightHandSide,
    pub(crate) diagnostics: Diagnostics,
    pub(super) grid: VelocityGrid,
    collision: Collision,
    integrator: Integrator<Buffer>,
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
        let threads = resources.thread_count(link.map_or(1, |link| link.local_size()));
        let link = link.filter(|_| partition.count() > 1);
        let blocks = || (0..partition.count()).map(|rank| partition.block(rank)).collect();
        let peers = link.map(|link| Peers { link: link.clone(), blocks: blocks() });
        let mut rhs = RightHandSide::among(peers.as_ref(), equation, region, arch, threads);
        if let Some(link) = link {
            let peers =
                equation.space.sides().filter_map(|side| Some((side, partition.neighbour(rank, side)?)));
            rhs.halo = Some(Halo::new(link.clone(), peers, rhs.block_mut(), equation.scheme.reach()));
        }
        let pool = (rhs.threads() > 1).then(|| ThreadPoolBuilder::new().num_threads(rhs.threads()).build());
        Ok(Self {
            pool: pool.transpose()?,
            f: problem.initial_distribution(region),
            rhs,
            diagnostics: Diagnostics::new(equation, arch),
            grid: equation.velocity.clone(),
            collision: equation.collision.clone(),
            integrator: Integrator::new(),
            time: 0.0,
        })
    }

    pub(super) fn region(&self) -> Region {
        self.rhs.block().region()
    }

    /// Takes a step with first order on `faces`, and reads the result.
    pub(super) fn step(
        &mut self,
        method: &Method,
        time: f64,
        step: f64,
        in_halves: bool,
        faces: &[Face],
        states: &mut [CellState],
    ) {
        let Self { f, rhs, diagnostics, integrator, pool, .. } = self;
        on_threads(pool, || {
            faces.iter().for_each(|&(axis, cell)| rhs.block_mut().lower_order(axis, cell));
            if in_halves {
                integrator.step_in_halves(method, rhs, time, step, f);
            } else {
                integrator.step(method, rhs, time, step, f);
            }
            rhs.block_mut().restore_order();
            rhs.fill_ghosts(f);
            diagnostics.read(f, rhs.threads(), states);
        });
    }

    /// Has a guest carry out an order, on the block's threads.
    pub(super) fn visit(
        &mut self,
        guest: &mut dyn Guest,
        neighbours: Neighbours,
        order: &str,
        given: &[f64],
    ) -> Vec<f64> {
        let Self { f, rhs, pool, .. } = self;
        let mut answer = Vec::new();
        on_threads(pool, || answer = guest.serve(order, given, f, &mut Operator { rhs, neighbours }));
        answer
    }

    pub(super) fn undo(&mut self) {
        self.integrator.undo(&mut self.f);
        self.set_time(self.time);
    }

    /// Fills the ghosts with the boundary values of this time.
    pub(super) fn set_time(&mut self, time: f64) {
        self.time = time;
        self.rhs.set_time(time);
        self.rhs.fill_ghosts(&self.f);
    }

    /// Reads the cells after they have been set.
    pub(super) fn read(&mut self, states: &mut [CellState]) {
        self.rhs.merge(&mut self.f);
        self.rhs.fill_ghosts(&self.f);
        on_threads(&self.pool, || self.diagnostics.read(&self.f, self.rhs.threads(), states));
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

    pub(super) fn moments(&self) -> Vec<Moments> {
        reported_moments(&self.collision, &self.grid, &self.f)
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

fn on_threads(pool: &Option<ThreadPool>, work: impl FnOnce() + Send) {
    match pool {
        Some(pool) => pool.install(work),
        None => work(),
    }
}
