//! One thread's pass over its cells.

use std::array::from_fn;

use pulp::Arch;
use rarefy_collision::{Collider, Collision};
use rarefy_grid::simd::Simd;
use rarefy_grid::{Buffer, Region, VelocityGrid};
use rarefy_time::Term;
use rarefy_transport::{Acceleration, Advection, Block, Turning};

use super::batching::{Batching, Run};
use super::bodies::{Bodies, Role};
use super::combination::Combination;
use super::incidents::Incidents;
use crate::semidiscretization::Semidiscretization;

/// What a pass computes in each cell.
#[derive(Clone, Copy)]
pub(super) enum Task {
    /// One term, and its combinations.
    Term(Term),
    /// Transport, then the implicit collisions of this length at the first target, and the combinations of both.
    ImexStage(f64),
}

impl Task {
    pub(super) fn has_transport(self) -> bool {
        matches!(self, Self::Term(Term::Whole | Term::NonStiff) | Self::ImexStage(_))
    }
}

/// The terms of the equation.
pub(super) struct Physics {
    pub(super) velocity: VelocityGrid,
    pub(super) advection: Advection,
    pub(super) acceleration: Option<Acceleration>,
    pub(super) turning: Option<Turning>,
    /// 1/r of each ring of an axisymmetric mesh.
    curvatures: Vec<f64>,
    reach: usize,
    /// Whether the implicit stage is that of a penalty, so that the rest of the collisions goes with transport.
    is_penalised: bool,
    pub(super) batching: Batching,
}

impl Physics {
    pub(super) fn new(equation: &Semidiscretization, region: Region, arch: Arch) -> Self {
        struct Width;
        impl pulp::WithSimd for Width {
            type Output = usize;
            fn with_simd<S: Simd>(self, _: S) -> usize {
                S::F64_LANES
            }
        }
        let Semidiscretization { force, density, .. } = *equation;
        let velocity = equation.velocity.clone();
        let reach = equation.scheme.reach();
        let rings = if equation.space.is_axisymmetric() { region.upper[1] } else { 0 };
        Self {
            advection: Advection::new(&equation.space, &velocity, density),
            acceleration: (force != [0.0; 3]).then(|| Acceleration::new(&velocity, force)),
            turning: Turning::new(&velocity).filter(|_| rings > 0),
            curvatures: (0..rings).map(|ring| equation.space.mean_radius(ring).recip()).collect(),
            reach,
            is_penalised: equation.collision.properties().is_spectral,
            batching: Batching::new(region, velocity.cell_len(), reach, arch.dispatch(Width)),
            velocity,
        }
    }
}

/// One thread's work space.
pub(super) struct Worker {
    collider: Collider,
    derivatives: Buffer,
    implicit: Buffer,
    fluxes: Fluxes,
    pub(super) incidents: Incidents,
}

/// What transport keeps from run to run.
struct Fluxes {
    /// For each axis, the values on the last face of every line of cells that is under way. An axis of one cell has
    /// a line for each cell of a run.
    carried: [Buffer; 3],
    /// Takes the flux differences that are not wanted.
    waste: Buffer,
    /// The derivatives of a run near a body, before its transport.
    saved: Buffer,
}

impl Worker {
    pub(super) fn new(physics: &Physics, collision: &Collision, arch: Arch) -> Self {
        let cells = |count| Buffer::zeros(count * physics.velocity.cell_len());
        let Batching { tile: [_, ny, nz], batch, run } = physics.batching;
        Self {
            collider: Collider::new(collision, arch, &physics.velocity, batch),
            derivatives: cells(batch),
            implicit: cells(batch),
            fluxes: Fluxes {
                carried: [ny * nz, nz, 1].map(|lines| cells(lines.max(run))),
                waste: cells(run),
                saved: cells(run),
            },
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
        let along = self.block.region().fastest_axis();
        for [_, j, k] in tiles.cells() {
            let tile = region.slab(1, j, tiles.upper[1]).slab(2, k, tiles.upper[2]);
            for first in tile.with(along, tile.lower[along]..tile.lower[along] + 1).cells() {
                let line = Run { first, along, count: tile.shape()[along] };
                for batch in line.parts(self.physics.batching.batch) {
                    self.evaluate(simd, tile, batch, worker, combinations);
                }
            }
        }
    }

    /// Does the task for one batch.
    #[inline(always)]
    fn evaluate<S: Simd>(
        self,
        simd: S,
        tile: Region,
        batch: Run,
        worker: &mut Worker,
        combinations: &mut [Combination],
    ) {
        let Worker { collider, derivatives, implicit, fluxes, incidents } = worker;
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
            Task::Term(term) => unreachable!("no method asks for {term:?}"),
        }
        let at_once = if let Task::ImexStage(_) = self.task { 1 } else { combinations.len() };
        for (index, run) in batch.parts(self.physics.batching.run).enumerate() {
            let offset = index * self.physics.batching.run * len;
            let derivatives = &mut derivatives[offset..][..run.count * len];
            if self.task.has_transport() {
                self.transport(simd, tile, run, fluxes, derivatives, self.upcoming(run, combinations));
            }
            for combination in &mut combinations[..at_once] {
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

    /// For each axis, two arrays that it fetches from memory while it computes: those that the combinations of
    /// this run will need, and the cells that the stencils of the next run reach first.
    #[inline(always)]
    fn upcoming<'a>(&'a self, run: Run, combinations: &'a [Combination]) -> [[&'a [f64]; 2]; 3] {
        let len = self.physics.velocity.cell_len();
        let start = self.block.region().index(run.first) * len;
        let values = &self.f[start..];
        let [_, ny, nz] = self.block.region().shape();
        let leading = values.get((self.physics.reach * ny * nz + run.count) * len..).unwrap_or(values);
        let target = |k: usize| combinations.get(k).map_or(values, |sum| sum.target_from(start));
        let base = combinations.first().and_then(|sum| sum.base_from(start)).unwrap_or(values);
        [[leading, target(0)], [target(1), base], [values; 2]]
    }

    /// Adds the force and transport to the derivatives of a run.
    #[inline(always)]
    fn transport<S: Simd>(
        self,
        simd: S,
        tile: Region,
        run: Run,
        Fluxes { carried, waste, saved }: &mut Fluxes,
        derivatives: &mut [f64],
        upcoming: [[&[f64]; 2]; 3],
    ) {
        let Self { physics, block, f, .. } = self;
        let len = physics.velocity.cell_len();
        let first = block.region().index(run.first);
        let values = &f[first * len..];
        let roles = self.bodies.map_or(&[][..], |bodies| &bodies.roles()[first..][..run.count]);
        if let Some(acceleration) = &physics.acceleration {
            for (member, (cell, derivative)) in
                values.chunks(len).zip(derivatives.chunks_mut(len)).enumerate()
            {
                if roles.get(member) != Some(&Role::Solid) {
                    acceleration.apply(cell, derivative);
                }
            }
        }
        let near_body = self.bodies.filter(|_| roles.iter().any(|&role| role != Role::Regular));
        if near_body.is_some() {
            saved[..derivatives.len()].copy_from_slice(derivatives);
        }
        if let Some(turning) = &physics.turning {
            for (member, (cell, derivative)) in
                values.chunks(len).zip(derivatives.chunks_mut(len)).enumerate()
            {
                turning.apply(simd, physics.curvatures[run.cell(member)[1]], cell, derivative);
            }
        }
        for (axis, lines) in block.axes().iter().enumerate() {
            let mut member = 0;
            while member < run.count {
                let cell = run.cell(member);
                let [_, y, z] = from_fn(|d| cell[d] - tile.lower[d]);
                let line = [y * physics.batching.tile[2] + z, z, 0][axis];
                let carried = &mut carried[axis][line * len..];
                let mut next = cell;
                next[axis] += 1;
                let upper = lines.faces(f, next, run.count - member);
                if cell[axis] == tile.lower[axis] {
                    let lower = lines.faces(f, cell, if axis == run.along { 1 } else { upper.count });
                    physics.advection.apply(simd, axis, &lower, carried, waste, [values; 2]);
                }
                let upcoming = upcoming[axis].map(|array| array.get(member * len..).unwrap_or(values));
                physics.advection.apply(
                    simd,
                    axis,
                    &upper,
                    carried,
                    &mut derivatives[member * len..],
                    upcoming,
                );
                member += upper.count;
            }
        }
        let Some(bodies) = near_body else { return };
        for ((role, derivative), saved) in
            roles.iter().zip(derivatives.chunks_mut(len)).zip(saved.chunks(len))
        {
            match *role {
                Role::Regular => {}
                Role::Solid => derivative.copy_from_slice(saved),
                Role::Irregular(place) => {
                    for ((derivative, saved), term) in
                        derivative.iter_mut().zip(saved).zip(bodies.term(place))
                    {
                        *derivative = saved + term;
                    }
                }
            }
        }
    }
}
