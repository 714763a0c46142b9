//! The transport of one run of cells, within a thread's pass.

use std::array::from_fn;

use rarefy_grid::Region;
use rarefy_grid::simd::Simd;
use rarefy_transport::{Flux, Sink, Sums};

use super::batching::Run;
use super::bodies::Role;
use super::fluxes::{Fluxes, STAGGER};
use super::kernel::{Kernel, Task};
use super::physics::Physics;

impl Kernel<'_> {
    /// Whether a run has cells whose transport is that of the bodies.
    #[inline(always)]
    pub(super) fn is_near_body(self, run: Run) -> bool {
        self.roles(run).iter().any(|&role| role != Role::Regular)
    }

    #[inline(always)]
    fn roles(&self, run: Run) -> &[Role] {
        self.bodies.map_or(&[], |bodies| &bodies.roles()[self.block.region().index(run.first)..][..run.count])
    }

    /// Adds the force and transport to the derivatives of a run, and updates the sinks. Near a body there must be none.
    #[inline(always)]
    pub(super) fn transport<S: Simd>(
        self,
        simd: S,
        (tile, run): (Region, Run),
        fluxes: &mut Fluxes,
        derivatives: &mut [f64],
        sinks: &mut [Sink],
    ) {
        let Self { physics, block, f, .. } = self;
        let len = physics.velocity.cell_len();
        let first = block.region().index(run.first);
        let values = &f[first * len..];
        let roles = self.roles(run);
        if let Some(acceleration) = &physics.acceleration {
            for (member, (cell, derivative)) in
                values.chunks(len).zip(derivatives.chunks_mut(len)).enumerate()
            {
                if roles.get(member) != Some(&Role::Solid) {
                    acceleration.apply(cell, derivative);
                }
            }
        }
        let near_body = self.bodies.filter(|_| self.is_near_body(run));
        if near_body.is_some() {
            fluxes.saved[..derivatives.len()].copy_from_slice(derivatives);
        }
        if let Some(turning) = &physics.turning {
            for (member, (cell, derivative)) in
                values.chunks(len).zip(derivatives.chunks_mut(len)).enumerate()
            {
                turning.apply(simd, physics.curvatures[run.cell(member)[1]], cell, derivative);
            }
        }
        // An IMEX stage has further updates, once it knows its implicit slope.
        let keeps = sinks.is_empty() || matches!(self.task, Task::ImexStage(_));
        self.advect(simd, (tile, run), fluxes, Sums { sinks, keeps, ..Sums::plain(derivatives, 1.0) });
        let Some(bodies) = near_body else { return };
        for ((role, derivative), saved) in
            roles.iter().zip(derivatives.chunks_mut(len)).zip(fluxes.saved.chunks(len))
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

    /// Adds −v·∇f to the `sums` of a run. x and y share one loop wherever their faces have one light scheme.
    #[inline(always)]
    pub(super) fn advect<S: Simd>(
        self,
        simd: S,
        (tile, run): (Region, Run),
        Fluxes { carried, waste, workshop, .. }: &mut Fluxes,
        sums: Sums,
    ) {
        let Self { physics: Physics { advection, batching, velocity, reach, .. }, block, f, .. } = self;
        let (len, axes) = (velocity.cell_len(), block.axes());
        let Sums { values, weight, relaxed, sinks, keeps, .. } = sums;
        // The cells that the stencils of the next run reach first.
        let [_, ny, nz] = block.region().shape();
        let leading = block.region().index(run.first) + reach * ny * nz + batching.run + 1;
        let mut member = 0;
        while member < run.count {
            let cell = run.cell(member);
            let upper = |axis: usize, most: usize| {
                axes[axis].faces(f, from_fn(|d| cell[d] + usize::from(d == axis)), most)
            };
            let mut faces = [upper(run.along, run.count - member); 3];
            let mut count = faces[0].count;
            for axis in (0..axes.len()).filter(|&axis| axis != run.along) {
                faces[axis] = upper(axis, count);
                count = count.min(faces[axis].count);
            }
            let [_, y, z] = from_fn(|d| cell[d] - tile.lower[d]);
            let [along_x, along_y, along_z] = carried;
            let lines = [
                &mut along_x[STAGGER + (y * batching.tile[2] + z) * len..],
                &mut along_y[2 * STAGGER + z * len..],
                &mut along_z[3 * STAGGER..],
            ];
            for axis in (0..axes.len()).filter(|&axis| cell[axis] == tile.lower[axis]) {
                let lower = axes[axis].faces(f, cell, if axis == run.along { 1 } else { count });
                advection.reconstruct(simd, workshop, &lower, lines[axis], waste);
            }
            let values = &mut values[member * len..][..count * len];
            let mut relaxed = relaxed.map(|(f, cells, first)| (&f[member * len..], cells, first + member));
            let mut upcoming = f.get((leading + member) * len..).unwrap_or_default();
            let [along_x, along_y, along_z] = lines;
            let mut along_y = (axes.len() > 1).then_some(Flux { faces: &faces[1], carried: along_y });
            let along_z = (axes.len() > 2).then_some(Flux { faces: &faces[2], carried: along_z });
            for flux in [
                along_z,
                along_y.take_if(|flux| flux.faces.scheme != faces[0].scheme || !flux.faces.scheme.is_light()),
            ]
            .into_iter()
            .flatten()
            {
                advection.apply(
                    simd,
                    workshop,
                    flux,
                    None,
                    Sums {
                        relaxed: relaxed.take(),
                        upcoming: std::mem::replace(&mut upcoming, f),
                        ..Sums::plain(values, weight)
                    },
                );
            }
            let along_x = Flux { faces: &faces[0], carried: along_x };
            advection.apply(
                simd,
                workshop,
                along_x,
                along_y,
                Sums { values, weight, relaxed, sinks, keeps, upcoming },
            );
            sinks.iter_mut().for_each(|sink| sink.skip(count * len));
            member += count;
        }
    }
}
