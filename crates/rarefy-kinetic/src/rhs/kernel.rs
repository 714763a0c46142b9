//! One thread's pass over its cells.

use std::array::from_fn;

use pulp::Arch;
use rarefy_collision::Collider;
use rarefy_grid::simd::Simd;
use rarefy_grid::{Buffer, Conserved, Region, RelaxedCells};
use rarefy_time::{Base, Term, Update};
use rarefy_transport::{Block, Sums};
use smallvec::SmallVec;

use super::batching::Run;
use super::bodies::Bodies;
use super::combination::{Combination, sinks};
use super::fluxes::Fluxes;
use super::incidents::Incidents;
use super::physics::Physics;
use crate::semidiscretization::Semidiscretization;

/// What a pass computes in each cell.
#[derive(Clone, Copy)]
pub(super) enum Task {
    /// One term, and its combinations.
    Term(Term),
    /// A forward Euler step of this length, summed in its target. It keeps the totals only to the round-off of f, which
    /// would add up over a long run, so it serves the steps that only lead to a slope.
    Euler(f64),
    /// Transport, then the implicit collisions of this length at the first target, and the combinations of both.
    ImexStage(f64),
}

impl Task {
    pub(super) fn has_transport(self) -> bool {
        matches!(self, Self::Term(Term::Whole | Term::NonStiff) | Self::Euler(_) | Self::ImexStage(_))
    }

    /// The task that makes these updates from `f` with the least work.
    pub(super) fn simplified(self, f: &[f64], updates: &[Update<Buffer>]) -> Self {
        match (self, updates) {
            (
                Self::Term(Term::Whole),
                &[Update { base: Base::State(base), weight, is_transient: true, .. }],
            ) if std::ptr::eq(&base[..], f) => Self::Euler(weight),
            _ => self,
        }
    }
}

/// One thread's work space.
pub(super) struct Worker {
    collider: Collider,
    derivatives: Buffer,
    implicit: Buffer,
    zeros: Buffer,
    /// Those of the cells of a batch, if the scheme has summed them.
    moments: Vec<Conserved>,
    relaxed: RelaxedCells,
    fluxes: Fluxes,
    pub(super) incidents: Incidents,
}

impl Worker {
    pub(super) fn new(physics: &Physics, equation: &Semidiscretization, block: Region, arch: Arch) -> Self {
        let cells = |count| Buffer::zeros(count * physics.velocity.cell_len());
        let batch = physics.batching.batch;
        Self {
            collider: Collider::new(&equation.collision, arch, &physics.velocity, batch),
            derivatives: cells(batch),
            implicit: cells(batch),
            zeros: cells(batch),
            relaxed: RelaxedCells::new(&physics.velocity, batch),
            moments: Vec::with_capacity(batch),
            fluxes: Fluxes::new(physics, equation.scheme, block),
            incidents: Incidents::default(),
        }
    }
}

/// The evaluation of one term at one state.
#[derive(Clone, Copy)]
pub(super) struct Kernel<'a> {
    pub(super) physics: &'a Physics,
    pub(super) block: &'a Block,
    pub(super) bodies: Option<&'a Bodies>,
    pub(super) task: Task,
    pub(super) f: &'a [f64],
}

impl Kernel<'_> {
    pub(super) fn dispatch(
        self,
        arch: Arch,
        region: Region,
        worker: &mut Worker,
        combinations: &mut [Combination],
    ) {
        struct Call<'a, 'b>(Kernel<'a>, Region, &'a mut Worker, &'a mut [Combination<'b>]);
        impl pulp::WithSimd for Call<'_, '_> {
            type Output = ();
            #[inline(always)]
            fn with_simd<S: Simd>(self, simd: S) {
                self.0.run(simd, self.1, self.2, self.3);
            }
        }
        arch.dispatch(Call(self, region, worker, combinations));
    }

    #[inline(always)]
    pub(super) fn run<S: Simd>(
        self,
        simd: S,
        region: Region,
        worker: &mut Worker,
        combinations: &mut [Combination],
    ) {
        let tiles = Region {
            lower: [0; 3],
            upper: from_fn(|d| region.shape()[d].div_ceil(self.physics.batching.tile[d])),
        };
        worker.fluxes.workshop.gases.forget();
        let along = self.block.region().fastest_axis();
        for [_, j, k] in tiles.cells() {
            let tile = region.slab(1, j, tiles.upper[1]).slab(2, k, tiles.upper[2]);
            for first in tile.with(along, tile.lower[along]..tile.lower[along] + 1).cells() {
                let line = Run { first, along, count: tile.shape()[along] };
                for batch in line.parts(self.physics.batching.batch) {
                    if let Some(sites) =
                        self.physics.sites.of_run(self.block.region().index(batch.first), batch.count)
                    {
                        worker.collider.place(sites);
                    }
                    if self.physics.has_factors
                        && matches!(self.task, Task::Term(Term::Whole) | Task::Euler(_))
                    {
                        self.evaluate_in_factors(simd, (tile, batch), worker, combinations);
                    } else {
                        self.evaluate(simd, (tile, batch), worker, combinations);
                    }
                }
            }
        }
    }

    /// Does the whole term for one batch. Collisions leave only the factors of M, and the flux loop does the rest.
    #[inline(always)]
    fn evaluate_in_factors<S: Simd>(
        self,
        simd: S,
        (tile, batch): (Region, Run),
        worker: &mut Worker,
        combinations: &mut [Combination],
    ) {
        let Worker { collider, derivatives, zeros, moments, relaxed, fluxes, incidents, .. } = worker;
        let velocity = &self.physics.velocity;
        let len = velocity.cell_len();
        let first = self.block.region().index(batch.first);
        let values = &self.f[first * len..][..batch.count * len];
        let gases = &mut fluxes.workshop.gases;
        moments.clear();
        if gases.are_kept() {
            for (number, cell) in (first..).zip(values.chunks(len)) {
                moments.push(gases.conserved(simd, velocity, number, cell));
            }
        }
        let (step, terms, mut sinks) = match (self.task, combinations) {
            (Task::Euler(step), [next]) => {
                (Some(step), next.target_mut(first * len, values.len()), SmallVec::new())
            }
            (_, all) => (None, &mut derivatives[..values.len()], sinks(all, first * len, zeros)),
        };
        let outcomes = collider.collide_in_factors(velocity, step, (values, moments), relaxed, terms);
        incidents.note(outcomes, |member| batch.cell(member));
        let sums = Sums {
            relaxed: Some((values, relaxed, 0)),
            sinks: &mut sinks,
            keeps: step.is_some(),
            ..Sums::plain(terms, step.unwrap_or(1.0))
        };
        self.advect(simd, (tile, batch), fluxes, sums);
    }

    /// Does any task for one batch, with the derivatives written out.
    #[inline(always)]
    fn evaluate<S: Simd>(
        self,
        simd: S,
        (tile, batch): (Region, Run),
        worker: &mut Worker,
        combinations: &mut [Combination],
    ) {
        let Worker { collider, derivatives, implicit, zeros, fluxes, incidents, .. } = worker;
        let velocity = &self.physics.velocity;
        let len = velocity.cell_len();
        let start = self.block.region().index(batch.first) * len;
        let values = &self.f[start..][..batch.count * len];
        let derivatives = &mut derivatives[..values.len()];
        let mut collide = |h: Option<f64>, values: &[f64], terms: &mut [f64]| {
            let outcomes = match h {
                Some(h) => collider.collide(velocity, h, values, terms),
                None => collider.remainder(velocity, values, terms),
            };
            incidents.note(outcomes, |member| batch.cell(member));
        };
        match self.task {
            Task::Term(Term::Whole) => collide(Some(0.0), values, derivatives),
            Task::Term(Term::Implicit(h)) => collide(Some(h), values, derivatives),
            Task::Term(Term::NonStiff) | Task::ImexStage(_) if self.physics.is_penalised => {
                collide(None, values, derivatives);
            }
            Task::Term(Term::NonStiff) | Task::ImexStage(_) => derivatives.fill(0.0),
            Task::Term(Term::Identity) => derivatives.copy_from_slice(values),
            Task::Term(_) | Task::Euler(_) => unreachable!("no method asks for another term"),
        }
        let at_once = if let Task::ImexStage(_) = self.task { 1 } else { combinations.len() };
        let run_len = self.physics.batching.run;
        for (run, offset) in batch.parts(run_len).zip((0..).step_by(run_len * len)) {
            let derivatives = &mut derivatives[offset..][..run.count * len];
            // The flux loop does the updates, unless the terms of a body are still to replace its own.
            let fused = if self.task.has_transport() && !self.is_near_body(run) { at_once } else { 0 };
            let (fused, rest) = combinations[..at_once].split_at_mut(fused);
            if self.task.has_transport() {
                self.transport(
                    simd,
                    (tile, run),
                    fluxes,
                    derivatives,
                    &mut sinks(fused, start + offset, zeros),
                );
            }
            for combination in rest {
                combination.apply(simd, start + offset, derivatives);
            }
        }
        if let (Task::ImexStage(h), [own, later @ ..]) = (self.task, combinations) {
            let implicit = &mut implicit[..values.len()];
            collide(Some(h), &own.target_from(start)[..values.len()], implicit);
            own.apply_implicit(simd, start, implicit);
            for combination in later {
                combination.apply_both(simd, start, derivatives, implicit);
            }
        }
    }
}
