//! Probes the faces near a side of the mesh.

use std::array::from_fn;

use pulp::{Arch, Simd, WithSimd};
use rarefy_grid::{Buffer, Gas, Region, Side};
use rarefy_kinetic::Semidiscretization;
use rarefy_transport::{Advection, Block};

use super::stencil::Term;
use super::subject::{PROBE, Subject};
use crate::basis::MOST_MOMENTS;
use crate::trial::Trials;

type Cell = [usize; 3];
type Moments = [f64; MOST_MOMENTS];

/// A term of a side: the derivative of the flux through a face with respect to a cell.
#[derive(Clone, Copy)]
struct Derivative {
    side: Side,
    is_flat: bool,
    face: Cell,
    cell: Cell,
}

impl Derivative {
    fn of(whole: Region, term: Term) -> Option<Self> {
        let Term::Side { side, is_flat, cell, face: from_side } = term else { return None };
        let (side, cell, from_side) =
            (Side::from_index(side.into()), whole.cell(cell), usize::from(from_side));
        let mut face = cell;
        face[side.axis] = side.choose(from_side, whole.upper[side.axis] - from_side);
        Some(Self { side, is_flat, face, cell })
    }
}

/// Those of the `terms` that belong to a side, in batches of one side and one order. Each has whole lines of cells
/// that lie side by side, and about `size` terms.
pub(super) fn batches(equation: &Semidiscretization, terms: &[Term], size: usize) -> Vec<Vec<Term>> {
    let whole = equation.space.region();
    let with_line = |&term: &Term| {
        let Derivative { side, is_flat, mut cell, .. } = Derivative::of(whole, term)?;
        cell[side.axis] = 0;
        Some(((side.index(), is_flat), cell, term))
    };
    let mut sorted: Vec<_> = terms.iter().filter_map(with_line).collect();
    sorted.sort_unstable();
    let mut batches = Vec::new();
    for kind in sorted.chunk_by(|a, b| a.0 == b.0) {
        let mut batch = Vec::new();
        for line in kind.chunk_by(|a, b| a.1 == b.1) {
            if batch.len() >= size {
                batches.push(std::mem::take(&mut batch));
            }
            batch.extend(line.iter().map(|&(.., term)| term));
        }
        batches.push(batch);
    }
    batches
}

/// The blocks of one batch.
pub(super) fn probe(subject: Subject, terms: &[Term]) -> Vec<Vec<f64>> {
    let whole = subject.equation.space.region();
    let wanted: Vec<Derivative> = terms.iter().filter_map(|&term| Derivative::of(whole, term)).collect();
    let axis = wanted[0].side.axis;
    let mut slab = Slab::new(subject, &wanted);
    let mut blocks = vec![Vec::new(); wanted.len()];
    let region = slab.block.region();
    for layer in region.lower[axis]..region.upper[axis] {
        let members: Vec<usize> =
            (0..wanted.len()).filter(|&index| wanted[index].cell[axis] == layer).collect();
        if members.is_empty() {
            continue;
        }
        let faces: Vec<Cell> = members.iter().map(|&index| wanted[index].face).collect();
        let layer = region.with(axis, layer..layer + 1);
        let unperturbed = slab.fluxes(layer, None, &faces);
        let count = subject.basis.len();
        for k in 0..count {
            for ((&index, flux), before) in
                members.iter().zip(slab.fluxes(layer, Some(k), &faces)).zip(&unperturbed)
            {
                blocks[index].extend((0..count).map(|i| (flux[i] - before[i]) / PROBE));
            }
        }
        slab.fluxes(layer, None, &[]);
    }
    blocks
}

/// Cells along one side, as deep as the stencils that touch its ghosts, each holding its Maxwellian.
struct Slab<'a> {
    subject: Subject<'a>,
    axis: usize,
    block: Block,
    advection: Advection,
    /// v along the axis, at each position in a cell.
    speeds: Buffer,
    trials: Trials,
    f: Buffer,
}

impl<'a> Slab<'a> {
    /// The least one that has these derivatives.
    fn new(subject: Subject<'a>, wanted: &[Derivative]) -> Self {
        let Subject { equation, basis, .. } = subject;
        let Derivative { side, is_flat, .. } = wanted[0];
        let whole = equation.space.region();
        let positions = |d: usize| wanted.iter().map(move |derivative| derivative.cell[d]);
        let lines = Region {
            lower: from_fn(|d| positions(d).min().unwrap_or(0)),
            upper: from_fn(|d| positions(d).max().unwrap_or(0) + 1),
        };
        let cells = whole.shape()[side.axis];
        let depth = cells.min(lines.shape()[side.axis].max(equation.scheme.reach()));
        let region = lines.with(side.axis, side.choose(0..depth, cells - depth..cells));

        let mut block = equation.block(region);
        block.use_scheme(equation.scheme.linear());
        for cell in side.layer(region).cells().filter(|_| is_flat) {
            block.lower_order(side.axis, side.face_of(cell));
        }
        if equation.boundary(side).is_diffuse {
            let walls = equation.boundary_gas(side);
            block.set_gas(side, |cell| Some(subject.tempered(cell, walls[side.layer(whole).index(cell)])));
        }
        let grid = &equation.velocity;
        let gases: Vec<Gas> = region.cells().map(|cell| subject.gas_in(cell)).collect();
        let mut slab = Self {
            subject,
            axis: side.axis,
            block,
            advection: Advection::new(&equation.space, grid, equation.density),
            speeds: Buffer::from_fn(grid.cell_len(), |slot| grid.velocity(slot)[side.axis]),
            trials: Trials::new(basis, 1, &gases),
            f: Buffer::zeros(region.count() * grid.cell_len()),
        };
        slab.fluxes(region, None, &[]);
        slab
    }

    /// Sets some cells to M(1 + [`PROBE`]·ψₖ), or to M. Returns the moments of v·f on some faces.
    fn fluxes(&mut self, cells: Region, k: Option<usize>, faces: &[Cell]) -> Vec<Moments> {
        let mut coefficients = self.subject.basis.unit(0, 1.0);
        k.into_iter().for_each(|k| coefficients[k] += PROBE);
        Arch::new().dispatch(Fluxes(self, cells, coefficients, faces))
    }
}

struct Fluxes<'a, 'b>(&'a mut Slab<'b>, Region, Moments, &'a [Cell]);

impl WithSimd for Fluxes<'_, '_> {
    type Output = Vec<Moments>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Self(slab, cells, coefficients, faces) = self;
        let (basis, len) = (slab.subject.basis, slab.speeds.len());
        for index in cells.cells().map(|cell| slab.block.region().index(cell)) {
            slab.trials.get(basis, index).write(&coefficients, &mut slab.f[index * len..][..len]);
        }
        let mut fluxes = vec![[0.0; MOST_MOMENTS]; faces.len()];
        if faces.is_empty() {
            return fluxes;
        }
        let lines = &mut slab.block.axes_mut()[slab.axis];
        lines.fill_ghosts(simd, &slab.f);
        let [mut values, mut waste] = [len; 2].map(Buffer::zeros);
        let mut workshop = slab.advection.workshop();
        for (&face, moments) in faces.iter().zip(&mut fluxes) {
            slab.advection.reconstruct(
                simd,
                &mut workshop,
                &lines.faces(&slab.f, face, 1),
                &mut values,
                &mut waste,
            );
            values.iter_mut().zip(slab.speeds.iter()).for_each(|(value, speed)| *value *= speed);
            basis.projection.project(&values, moments);
        }
        fluxes
    }
}
