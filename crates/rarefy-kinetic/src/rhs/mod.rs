//! The right-hand side: one fused pass over the cells, split among threads.

mod batching;
mod bodies;
mod combination;
mod fluxes;
#[cfg(test)]
mod geometry_tests;
mod halo;
mod incidents;
mod kernel;
mod physics;
#[cfg(test)]
mod tests;
mod timed;
mod transport;

use std::iter::repeat;

use pulp::Arch;
use rarefy_grid::simd::Simd;
use rarefy_grid::{Buffer, Region, Side};
use rarefy_time::{ImexStage, System, Term, Update};
use rarefy_transport::{Advection, Block, Faces, Lines, Workshop};
use rayon::prelude::*;

use self::bodies::Bodies;
pub(crate) use self::bodies::Peers;
use self::combination::{Combination, Combinations};
pub(crate) use self::halo::Halo;
pub use self::incidents::Incidents;
use self::kernel::{Kernel, Task, Worker};
use self::physics::Physics;
use self::timed::TimedValues;
use crate::semidiscretization::Semidiscretization;

/// A thread is given at least this many nodes, or handing over the work would cost more than it saves.
const NODES_PER_THREAD: usize = 30_000;
/// A large block is cut into more slabs than threads, so that a thread that is held up delays little.
const MOST_SLABS_PER_THREAD: usize = 4;
const NODES_PER_SLAB: usize = 150_000;
/// A slab reconstructs its lower faces again, which a thinner one would not repay.
const THINNEST_SLAB: usize = 16;

/// The semi-discrete equation on a block of cells.
pub(crate) struct RightHandSide {
    physics: Physics,
    block: Block,
    bodies: Option<Bodies>,
    timed: Option<TimedValues>,
    /// One for each slab.
    workers: Vec<Worker>,
    threads: usize,
    arch: Arch,
    /// The exchange with other blocks, if there are any.
    pub(crate) halo: Option<Halo>,
    /// How often the transport term has been evaluated.
    pub(crate) evaluations: u64,
}

impl RightHandSide {
    pub(crate) fn new(equation: &Semidiscretization, region: Region, arch: Arch, threads: usize) -> Self {
        Self::among(None, equation, region, arch, threads)
    }

    /// The same for one of several blocks.
    pub(crate) fn among(
        peers: Option<&Peers>,
        equation: &Semidiscretization,
        region: Region,
        arch: Arch,
        threads: usize,
    ) -> Self {
        let mut physics = Physics::new(equation, region, arch);
        let timed = TimedValues::new(equation, &mut physics.acceleration);
        let block = equation.block(region);
        let nodes = region.count() * equation.velocity.cell_len();
        let planes = region.shape()[region.slowest_axis()];
        let threads = threads.min(nodes / NODES_PER_THREAD).min(planes).max(1);
        let spare = (nodes / NODES_PER_SLAB).min(planes / THINNEST_SLAB) / threads;
        let slabs = if threads > 1 { threads * spare.clamp(1, MOST_SLABS_PER_THREAD) } else { 1 };
        let workers = (0..slabs).map(|_| Worker::new(&physics, equation, region, arch)).collect();
        let bodies = Bodies::new(equation, &physics.advection, region, peers, arch, threads);
        let mut rhs =
            Self { physics, block, bodies, timed, workers, threads, arch, halo: None, evaluations: 0 };
        rhs.set_time(0.0);
        rhs
    }

    /// The same, whose non-stiff term is transport alone under any operator. It no longer suits IMEX.
    pub(crate) fn without_penalty(mut self) -> Self {
        self.physics.is_penalised = false;
        self
    }

    /// Gives the boundaries and the force their values at this time.
    pub(crate) fn set_time(&mut self, time: f64) {
        let Some(timed) = &mut self.timed else { return };
        // A corrected projective stage can start a few inner steps before its step.
        let time = time.max(0.0);
        if !timed.set(time, &mut self.block, self.bodies.as_mut(), self.physics.acceleration.as_mut()) {
            self.workers[0].incidents.note_bad_time(time);
        }
    }

    /// The number of threads that the block can keep busy.
    pub(crate) fn threads(&self) -> usize {
        self.threads
    }

    pub(crate) fn block(&self) -> &Block {
        &self.block
    }

    pub(crate) fn block_mut(&mut self) -> &mut Block {
        &mut self.block
    }

    /// Removes the incidents of the evaluations since the last call.
    pub(crate) fn take_incidents(&mut self) -> Incidents {
        let mut all = Incidents::default();
        self.workers.iter_mut().for_each(|worker| all.merge(std::mem::take(&mut worker.incidents)));
        all
    }

    /// Gives the cells that bodies have merged their common mean.
    pub(crate) fn merge(&mut self, cells: &mut [f64]) {
        self.bodies.iter_mut().for_each(|bodies| bodies.merge(cells));
    }

    /// f on a piece of the bodies' surface. The ghosts must be up to date.
    pub(crate) fn surface_values(&self, piece: usize) -> &[f64] {
        self.bodies.as_ref().expect("only bodies have pieces").surface_values(piece)
    }

    /// Works out the ghosts at the boundaries, and f on the bodies.
    pub(crate) fn fill_ghosts(&mut self, f: &[f64]) {
        struct Fill<'a>(&'a mut Lines, &'a [f64]);
        impl pulp::WithSimd for Fill<'_> {
            type Output = ();
            #[inline(always)]
            fn with_simd<S: Simd>(self, simd: S) {
                self.0.fill_ghosts(simd, self.1);
            }
        }
        let fill = |lines| self.arch.dispatch(Fill(lines, f));
        let axes = self.block.axes_mut();
        let busy_axes = axes.iter().filter(|lines| lines.has_ghosts_to_fill()).count();
        // Outside the block's own pool, rayon would start its global one.
        if self.threads > 1 && busy_axes > 1 && rayon::current_thread_index().is_some() {
            axes.par_iter_mut().for_each(fill);
        } else {
            axes.iter_mut().for_each(fill);
        }
        self.bodies.iter_mut().for_each(|bodies| bodies.fill_surface(&self.block, f));
    }

    /// The values that transport takes its flux from, on the face of a side that is in line with `cell`.
    ///
    /// The ghosts must be those of `f`.
    pub(crate) fn face_values(&self, f: &[f64], side: Side, cell: [usize; 3]) -> Vec<f64> {
        let [mut values, mut waste] = [self.physics.velocity.cell_len(); 2].map(Buffer::zeros);
        self.write_face_values(f, side, cell, &mut values, &mut waste, &mut self.workshop());
        values.to_vec()
    }

    /// The room that [`Self::write_face_values`] needs.
    pub(crate) fn workshop(&self) -> Workshop {
        self.physics.advection.workshop()
    }

    /// The same into `values`. It overwrites another cell, `waste`.
    pub(crate) fn write_face_values(
        &self,
        f: &[f64],
        side: Side,
        mut cell: [usize; 3],
        values: &mut [f64],
        waste: &mut [f64],
        workshop: &mut Workshop,
    ) {
        struct Reconstruct<'a>(&'a Advection, &'a mut Workshop, Faces<'a>, &'a mut [f64], &'a mut [f64]);
        impl pulp::WithSimd for Reconstruct<'_> {
            type Output = ();
            #[inline(always)]
            fn with_simd<S: Simd>(self, simd: S) {
                let Self(advection, workshop, faces, values, waste) = self;
                advection.reconstruct(simd, workshop, &faces, values, waste);
            }
        }
        let region = self.block.region();
        cell[side.axis] = side.choose(region.lower[side.axis], region.upper[side.axis]);
        let face = self.block.axes()[side.axis].faces(f, cell, 1);
        self.arch.dispatch(Reconstruct(&self.physics.advection, workshop, face, values, waste));
    }

    /// Does a task in every cell.
    fn pass(
        &mut self,
        task: Task,
        time: f64,
        f: &[f64],
        updates: &mut [Update<Buffer>],
        implicit_weights: &[f64],
    ) {
        if task.has_transport() {
            self.evaluations += 1;
            self.set_time(time);
            self.fill_ghosts(f);
        }
        let Self { physics, block, bodies, workers, arch, halo, .. } = self;
        let task = if physics.has_factors { task.simplified(f, updates) } else { task };
        let mut halo = halo.as_mut().filter(|_| task.has_transport());
        if let Some(bodies) = bodies.as_mut().filter(|_| task.has_transport()) {
            halo.take().into_iter().for_each(|halo| halo.exchange(block, f, |_| ()));
            bodies.transport(block, &physics.advection, physics.turning.as_ref(), f);
        }
        let bodies = bodies.as_ref();
        let mut cover = |block: &Block, region| {
            let weighted = updates.iter_mut().zip(implicit_weights.iter().chain(repeat(&0.0)));
            let combinations = weighted.map(|(update, &weight)| Combination::new(update, weight)).collect();
            share(Kernel { physics, block, bodies, task, f }, *arch, region, workers, combinations);
        };
        let Some(halo) = halo else {
            return cover(block, block.region());
        };
        let interior = halo.interior;
        halo.exchange(block, f, |block| cover(block, interior));
        halo.rim.iter().for_each(|&region| cover(block, region));
    }
}

impl System for RightHandSide {
    type State = Buffer;

    fn allocate(&self) -> Buffer {
        Buffer::zeros(self.block.region().count() * self.physics.velocity.cell_len())
    }

    fn evaluate(&mut self, term: Term, time: f64, f: &Buffer, updates: &mut [Update<Buffer>]) {
        self.pass(Task::Term(term), time, f, updates, &[]);
    }

    fn evaluate_stage(
        &mut self,
        stage: ImexStage,
        f: &Buffer,
        updates: &mut [Update<Buffer>],
        _: &mut Option<Buffer>,
    ) {
        let task = Task::ImexStage(stage.implicit_weights[0]);
        self.pass(task, stage.explicit_time, f, updates, stage.implicit_weights);
    }
}

/// Gives each worker a slab. Every cell is computed the same way wherever the cuts lie.
fn share(kernel: Kernel, arch: Arch, region: Region, workers: &mut [Worker], mut combinations: Combinations) {
    if region.count() == 0 {
        return;
    } else if let [worker] = workers {
        return kernel.dispatch(arch, region, worker, &mut combinations);
    }
    let axis = kernel.block.region().slowest_axis();
    let count = workers.len();
    let cut = region.slab(axis, count / 2, count).lower[axis];
    let lower = region.with(axis, region.lower[axis]..cut);
    let upper = region.with(axis, cut..region.upper[axis]);
    let at = kernel.block.region().index(upper.lower) * kernel.physics.velocity.cell_len();
    let (below, above) = combinations.into_iter().map(|combination| combination.split(at)).unzip();
    let (first, second) = workers.split_at_mut(count / 2);
    rayon::join(|| share(kernel, arch, lower, first, below), || share(kernel, arch, upper, second, above));
}
