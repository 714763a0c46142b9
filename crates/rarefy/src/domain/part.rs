//! One process' block of the distribution.

use std::sync::Arc;

use rarefy_grid::{Buffer, Moments, Region, VelocityGrid};
use rarefy_time::{Base, Integrator, Method, System, Term, Update};
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::{Face, Link, Partition};
use crate::setup::{Problem, Side};
use crate::survey::{Reading, Survey};
use crate::sweep::{Halo, Sweep};
use crate::{Error, ErrorKind, Options, Result};

/// The cells of one block, and the means to advance them. Its wall values are always those of `f`.
pub(crate) struct Part {
    pub(crate) f: Buffer,
    pub(crate) sweep: Sweep,
    pub(crate) survey: Survey,
    pub(super) grid: VelocityGrid,
    integrator: Integrator<Buffer>,
    pool: Option<ThreadPool>,
}

impl Part {
    /// The block of this process at time 0.
    pub(super) fn new(
        problem: &Problem,
        partition: &Partition,
        options: &Options,
        link: Option<&Arc<dyn Link>>,
    ) -> Result<Self> {
        let rank = link.map_or(0, |link| link.rank());
        let (region, arch) = (partition.block(rank), options.instruction_set());
        let threads = options.thread_count(link.map_or(1, |link| link.local_size()));
        let mut sweep = Sweep::new(problem, region, arch, threads)?;
        if let Some(link) = link.filter(|_| partition.count() > 1) {
            let peers =
                Side::all(&problem.space).filter_map(|side| Some((side, partition.neighbour(rank, side)?)));
            sweep.halo = Some(Halo::new(link.clone(), peers, sweep.block_mut(), problem.scheme.reach()));
        }
        let pool =
            (sweep.threads() > 1).then(|| ThreadPoolBuilder::new().num_threads(sweep.threads()).build());
        let pool = pool.transpose().map_err(|error| {
            Error::new(ErrorKind::RunFailed, format!("cannot start threads: {error}"), "ask for fewer")
        })?;
        let f = problem.initial_distribution(region)?;
        let (survey, grid) = (Survey::new(problem, arch), problem.velocity.clone());
        Ok(Self { f, sweep, survey, grid, integrator: Integrator::new(), pool })
    }

    pub(super) fn region(&self) -> Region {
        self.sweep.block().region()
    }

    /// Takes a step with first order on `faces`, and reads the result.
    pub(super) fn step(
        &mut self,
        method: &Method,
        [time, step]: [f64; 2],
        faces: &[Face],
        readings: &mut [Reading],
    ) {
        let Self { f, sweep, survey, integrator, pool, .. } = self;
        on_threads(pool, || {
            faces.iter().for_each(|&(axis, cell)| sweep.block_mut().lower_order(axis, cell));
            integrator.step(method, sweep, time, step, f);
            sweep.block_mut().restore_order();
            sweep.fill_ghosts(f);
            survey.read(f, sweep.threads(), readings);
        });
    }

    pub(super) fn undo(&mut self) {
        self.integrator.undo(&mut self.f);
        self.sweep.fill_ghosts(&self.f);
    }

    /// Reads the cells after they have been set.
    pub(super) fn read(&mut self, readings: &mut [Reading]) {
        self.sweep.fill_ghosts(&self.f);
        on_threads(&self.pool, || self.survey.read(&self.f, self.sweep.threads(), readings));
    }

    /// ∂f/∂t. It is not counted as an evaluation.
    pub(crate) fn slope(&mut self, time: f64) -> Buffer {
        let Self { f, sweep, pool, .. } = self;
        let (mut slope, evaluations) = (sweep.allocate(), sweep.evaluations);
        on_threads(pool, || {
            sweep.evaluate(Term::Whole, time, f, &mut [Update::new(&mut slope, Base::Zero, 1.0)])
        });
        sweep.take_troubled().for_each(drop);
        sweep.evaluations = evaluations;
        slope
    }

    pub(super) fn moments(&self) -> impl Iterator<Item = Moments> {
        self.f.chunks(self.grid.cell_len()).map(|cell| Moments::of(&self.grid, cell))
    }

    /// The values of a cell, or those on the `wall` in line with it; none if that side is no wall.
    pub(super) fn values(&self, cell: [usize; 3], wall: Option<Side>) -> &[f64] {
        match wall {
            Some(side) => self.sweep.block().wall_values(side.axis, side.end, cell).unwrap_or_default(),
            None => &self.f[self.region().index(cell) * self.grid.cell_len()..][..self.grid.cell_len()],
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
