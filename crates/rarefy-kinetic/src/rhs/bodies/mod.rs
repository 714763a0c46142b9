//! The transport of the cells near a body. It is worked out before the fused pass, like the ghosts, and replaces that
//! pass' own in these cells.

mod fluxes;
mod groups;
mod imports;
mod layout;

use std::array::from_fn;

use pulp::{Arch, Simd, WithSimd};
use rarefy_grid::{Buffer, Region, SpaceGrid};
use rarefy_transport::{Advection, Block, Patch, Turning};
use rayon::prelude::*;

use self::fluxes::{Balances, FaceValues, Job, PieceValues, Scratch, State};
use self::groups::Groups;
use self::imports::Imports;
pub(crate) use self::imports::Peers;
use self::layout::Layout;
pub(super) use self::layout::Role;
use crate::schedule::Schedule;
use crate::semidiscretization::Semidiscretization;

/// The bodies' part in one block. All processes must call its methods together.
pub(crate) struct Bodies {
    space: SpaceGrid,
    region: Region,
    layout: Layout,
    imports: Imports,
    groups: Groups,
    patches: Vec<Patch>,
    velocities: [Buffer; 2],
    on_faces: Buffer,
    on_pieces: Buffer,
    terms: Buffer,
    /// One for each thread.
    scratch: Vec<Scratch>,
    arch: Arch,
}

impl Bodies {
    /// `None` if the mesh has no body.
    pub(super) fn new(
        equation: &Semidiscretization,
        advection: &Advection,
        region: Region,
        peers: Option<&Peers>,
        arch: Arch,
        threads: usize,
    ) -> Option<Self> {
        let stencils = equation.stencils()?;
        let len = equation.velocity.cell_len();
        let layout = Layout::new(&stencils, region);
        let needs =
            peers.map(|_| Layout::new(&stencils, equation.space.region()).needs()).unwrap_or_default();
        let scratch = || Scratch {
            cells: [len; 3].map(Buffer::zeros),
            work: equation.work_space(),
            workshop: advection.workshop(),
        };
        let mut scratch: Vec<Scratch> = std::iter::repeat_with(scratch).take(threads).collect();
        let gas = equation.surface_gas();
        let patch = |&(piece, _): &(usize, _)| {
            equation.patch(&stencils.cuts.pieces[piece], gas[piece], &mut scratch[0].work)
        };
        Some(Self {
            space: equation.space.clone(),
            region,
            imports: Imports::new(region, len, peers, &needs),
            groups: Groups::new(stencils.cuts, region, len, peers),
            patches: layout.pieces.iter().map(patch).collect(),
            velocities: from_fn(|d| Buffer::from_fn(len, |slot| equation.velocity.velocity(slot)[d])),
            on_faces: Buffer::zeros(layout.faces.len() * len),
            on_pieces: Buffer::zeros(layout.pieces.len() * len),
            terms: Buffer::zeros(layout.cells.len() * len),
            layout,
            scratch,
            arch,
        })
    }

    /// Gives the walls their gas of this time. Returns `false` if one cannot be used, which then stays as it was.
    pub(super) fn set_time(&mut self, schedule: &dyn Schedule, time: f64) -> bool {
        let mut is_usable = true;
        for (patch, &(piece, _)) in self.patches.iter_mut().zip(&self.layout.pieces) {
            if schedule.changes_body(self.space.pieces()[piece].body) {
                match schedule.body_gas(piece, time) {
                    Some(gas) => patch.set_gas(gas, &mut self.scratch[0].work),
                    None => is_usable = false,
                }
            }
        }
        is_usable
    }

    /// Works out f on the surface.
    pub(super) fn fill_surface(&mut self, block: &Block, f: &[f64]) {
        let Self { region, layout, imports, patches, velocities, .. } = self;
        let len = velocities[0].len();
        imports.exchange(|cell| &f[region.index(cell) * len..][..len]);
        let state = State { layout, block, f, imports, velocities, patches };
        run(self.arch, &PieceValues(state), &mut self.on_pieces, &mut self.scratch);
    }

    /// Works out the terms of the irregular cells. The surface and the block's ghosts must be those of `f`.
    pub(super) fn transport(
        &mut self,
        block: &Block,
        advection: &Advection,
        turning: Option<&Turning>,
        f: &[f64],
    ) {
        let Self { space, region, layout, imports, patches, velocities, on_faces, on_pieces, .. } = self;
        let state = State { layout, block, f, imports, velocities, patches };
        run(self.arch, &FaceValues(state, advection), on_faces, &mut self.scratch);
        run(
            self.arch,
            &Balances { state, space, turning, on_faces, on_pieces },
            &mut self.terms,
            &mut self.scratch,
        );
        self.groups.average(&mut self.terms, |cell| match layout.roles[region.index(cell)] {
            Role::Irregular(place) => place,
            Role::Regular | Role::Solid => unreachable!("merged cells are irregular"),
        });
    }

    /// Gives merged cells of the block their common mean.
    pub(super) fn merge(&mut self, cells: &mut [f64]) {
        self.groups.average(cells, |cell| self.region.index(cell));
    }

    /// The roles of the block's cells.
    #[inline(always)]
    pub(super) fn roles(&self) -> &[Role] {
        &self.layout.roles
    }

    /// The term of an irregular cell, and what follows it.
    #[inline(always)]
    pub(super) fn term(&self, place: usize) -> &[f64] {
        &self.terms[place * self.velocities[0].len()..]
    }

    /// f on a piece of the block, by its number on the whole mesh.
    pub(super) fn surface_values(&self, piece: usize) -> &[f64] {
        let place =
            self.layout.pieces.binary_search_by_key(&piece, |own| own.0).expect("the block has the piece");
        let len = self.velocities[0].len();
        &self.on_pieces[place * len..][..len]
    }
}

/// Does a job for each cell of `values`, on as many threads as there are work spaces.
fn run<J: Job>(arch: Arch, job: &J, values: &mut [f64], scratch: &mut [Scratch]) {
    struct Share<'a, J>(&'a J, usize, &'a mut [f64], &'a mut Scratch);
    impl<J: Job> WithSimd for Share<'_, J> {
        type Output = ();
        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) {
            let Self(job, first, values, scratch) = self;
            for (item, cell) in (first..).zip(values.chunks_mut(scratch.cells[0].len())) {
                job.write(simd, item, cell, scratch);
            }
        }
    }
    // Outside the block's own pool, rayon would start its global one.
    if scratch.len() == 1 || rayon::current_thread_index().is_none() {
        return arch.dispatch(Share(job, 0, values, &mut scratch[0]));
    }
    let len = scratch[0].cells[0].len();
    let items = (values.len() / len).div_ceil(scratch.len()).max(1);
    let shares = values.par_chunks_mut(items * len).zip(scratch).enumerate();
    shares.for_each(|(index, (values, scratch))| arch.dispatch(Share(job, index * items, values, scratch)));
}
