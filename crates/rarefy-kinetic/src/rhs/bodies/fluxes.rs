//! The values on the faces and the pieces of the irregular cells, and the balance of each cell.

use rarefy_grid::simd::Simd;
use rarefy_grid::{Buffer, SpaceGrid};
use rarefy_transport::{Advection, Block, Patch, Turning, WorkSpace, Workshop};

use super::imports::Imports;
use super::layout::{Balance, CutFace, Layout};

/// One thread's work space.
pub(super) struct Scratch {
    pub(super) cells: [Buffer; 3],
    pub(super) work: WorkSpace,
    pub(super) workshop: Workshop,
}

/// Work that writes one cell for each of its items, in any order.
pub(super) trait Job: Sync {
    fn write<S: Simd>(&self, simd: S, item: usize, values: &mut [f64], scratch: &mut Scratch);
}

/// What the jobs read.
#[derive(Clone, Copy)]
pub(super) struct State<'a> {
    pub(super) layout: &'a Layout,
    pub(super) block: &'a Block,
    pub(super) f: &'a [f64],
    pub(super) imports: &'a Imports,
    /// v_x and v_y at each position in a cell.
    pub(super) velocities: &'a [Buffer; 2],
    pub(super) patches: &'a [Patch],
}

impl<'a> State<'a> {
    #[inline(always)]
    fn cell(&self, cell: [usize; 3]) -> &'a [f64] {
        let (region, len) = (self.block.region(), self.velocities[0].len());
        if region.contains(cell) {
            &self.f[region.index(cell) * len..][..len]
        } else {
            self.imports.get(cell)
        }
    }
}

/// f on each piece of surface.
pub(super) struct PieceValues<'a>(pub(super) State<'a>);

impl Job for PieceValues<'_> {
    #[inline(always)]
    fn write<S: Simd>(
        &self,
        simd: S,
        item: usize,
        values: &mut [f64],
        Scratch { cells, work, .. }: &mut Scratch,
    ) {
        let Self(state) = self;
        let [brought, first, second] = cells;
        let stencil = &state.layout.pieces[item].1;
        let scheme = stencil.piece_scheme(|axis, face| state.block.axes()[axis].scheme_at(face));
        stencil.write(scheme, |cell| state.cell(cell), brought, [first, second]);
        state.patches[item].write(simd, brought, values, first, work);
    }
}

/// The upwind value on each face.
pub(super) struct FaceValues<'a>(pub(super) State<'a>, pub(super) &'a Advection);

impl Job for FaceValues<'_> {
    #[inline(always)]
    fn write<S: Simd>(
        &self,
        simd: S,
        item: usize,
        values: &mut [f64],
        Scratch { cells, workshop, .. }: &mut Scratch,
    ) {
        let Self(state, advection) = self;
        let [forward, first, second] = cells;
        let CutFace { axis, above, stencils } = &state.layout.faces[item];
        let lines = &state.block.axes()[*axis];
        let Some([from_below, from_above]) = stencils else {
            return advection.reconstruct(simd, workshop, &lines.faces(state.f, *above, 1), values, first);
        };
        let scheme = lines.scheme_at(*above);
        from_below.write(scheme, |cell| state.cell(cell), forward, [first, second]);
        from_above.write(scheme, |cell| state.cell(cell), values, [first, second]);
        for ((value, &forward), &v) in
            values.iter_mut().zip(forward.iter()).zip(state.velocities[*axis].iter())
        {
            *value = if v > 0.0 { forward } else { *value };
        }
    }
}

/// The transport term of each cell: all that enters it, over its volume.
pub(super) struct Balances<'a> {
    pub(super) state: State<'a>,
    pub(super) space: &'a SpaceGrid,
    pub(super) turning: Option<&'a Turning>,
    pub(super) on_faces: &'a [f64],
    pub(super) on_pieces: &'a [f64],
}

impl Job for Balances<'_> {
    #[inline(always)]
    fn write<S: Simd>(&self, simd: S, item: usize, term: &mut [f64], _: &mut Scratch) {
        let Self { state, space, .. } = self;
        let Balance { cell, faces, pieces } = &state.layout.cells[item];
        let gas = space.cuts().expect("the mesh has bodies").cell(*cell);
        let len = term.len();
        term.fill(0.0);
        for &(place, factor) in faces {
            add_flux(
                term,
                factor,
                &state.velocities[state.layout.faces[place].axis],
                &self.on_faces[place * len..],
            );
        }
        for place in pieces.clone() {
            let area = space.pieces()[state.layout.pieces[place].0].area;
            add_flux(term, area / gas.volume, state.patches[place].inward(), &self.on_pieces[place * len..]);
        }
        if let Some(turning) = self.turning {
            turning.apply(simd, gas.curvature, state.cell(*cell), term);
        }
    }
}

#[inline(always)]
fn add_flux(term: &mut [f64], factor: f64, speeds: &[f64], values: &[f64]) {
    for ((term, speed), value) in term.iter_mut().zip(speeds).zip(values) {
        *term += factor * speed * value;
    }
}
