//! The fluxes near a side of the mesh, linearized by probing the real boundary. So every kind of boundary works.

use pulp::{Arch, Simd, WithSimd};
use rarefy_grid::{Buffer, Gas, Region, Side};
use rarefy_kinetic::{Face, Semidiscretization};
use rarefy_transport::{Advection, Block, Scheme};

use crate::basis::{Basis, MOST_MOMENTS};
use crate::increments::FAR;
use crate::linear::Square;
use crate::scales::{free_path, narrowest_width};
use crate::trial::Trial;

/// The size of a probe beside the Maxwellian. It balances round-off against the curvature of a boundary.
pub(super) const PROBE: f64 = 1e-5;

/// The gas of the wall that stands in for this `wall` beside the `gas` of a cell. It is only a little hotter.
///
/// A wall's heat goes as √T(T_w − T), which rises with T below T_w/3, so Newton's method would cool a cold gas.
/// A cell that is thin holds the wall's molecules beside its own, which a Maxwellian lacks, so there it gets no lead.
pub(super) fn tempered(equation: &Semidiscretization, cell: [usize; 3], gas: Gas, wall: Gas) -> Gas {
    let lead = FAR / (1.0 + free_path(equation, &gas) / narrowest_width(equation, cell, f64::MAX));
    Gas { temperature: wall.temperature.min((1.0 + lead) * gas.temperature), ..wall }
}

/// The cells along one side, as deep as the stencils that touch its ghosts, each holding its Maxwellian.
pub(super) struct Slab<'a> {
    equation: &'a Semidiscretization,
    basis: &'a Basis,
    side: Side,
    block: Block,
    advection: Advection,
    trials: Vec<Trial<'a>>,
    f: Buffer,
}

impl<'a> Slab<'a> {
    pub(super) fn new(equation: &'a Semidiscretization, basis: &'a Basis, side: Side, gas: &[Gas]) -> Self {
        let whole = equation.space.region();
        let cells = whole.shape()[side.axis];
        let depth = cells.min(2 * equation.scheme.reach() - 1);
        let region = whole.with(side.axis, if side.end == 0 { 0..depth } else { cells - depth..cells });
        let trial = |cell| {
            let mut trial = Trial::new(&equation.velocity, basis);
            trial.fit_to(gas[whole.index(cell)]);
            trial
        };
        let mut block = equation.block(region);
        if equation.boundary(side).is_diffuse {
            let walls = equation.boundary_gas(side);
            let wall = |cell| walls[side.layer(whole).index(cell)];
            block.set_gas(side, |cell| Some(tempered(equation, cell, gas[whole.index(cell)], wall(cell))));
        }
        let mut slab = Self {
            equation,
            basis,
            side,
            block,
            advection: Advection::new(&equation.space, &equation.velocity, equation.density),
            trials: region.cells().map(trial).collect(),
            f: Buffer::zeros(region.count() * equation.velocity.cell_len()),
        };
        slab.perturb(region, None);
        slab
    }

    /// Calls `add(face, cell, derivative)` with the derivative of each flux with respect to each cell.
    ///
    /// The faces are those whose stencils reach past this side, and not past the lower one too if this is the upper.
    pub(super) fn linearize<const K: usize>(
        &mut self,
        scheme: Scheme,
        first_order: &[Face],
        mut add: impl FnMut([usize; 3], [usize; 3], &Square<K>),
    ) {
        let Side { axis, end } = self.side;
        let whole = self.equation.space.region();
        let cells = whole.shape()[axis];
        let reach = scheme.reach();
        self.block.use_scheme(scheme);
        first_order.iter().for_each(|&(axis, cell)| self.block.lower_order(axis, cell));
        let depth = cells.min(2 * reach - 1);
        let (faces, layers) = if end == 0 {
            (0..reach.min(cells + 1), 0..depth)
        } else {
            (reach.max((cells + 1).saturating_sub(reach))..cells + 1, cells - depth..cells)
        };
        let faces = whole.with(axis, faces);
        let unperturbed = self.fluxes(faces);
        for position in layers {
            let layer = whole.with(axis, position..position + 1);
            let mut derivatives = vec![Square::<K>::zeros(); faces.count()];
            for k in 0..K {
                self.perturb(layer, Some(k));
                let fluxes = self.fluxes(faces);
                for ((derivative, flux), before) in derivatives.iter_mut().zip(fluxes).zip(&unperturbed) {
                    (0..K).for_each(|i| derivative[(i, k)] = (flux[i] - before[i]) / PROBE);
                }
            }
            self.perturb(layer, None);
            for (face, derivative) in faces.cells().zip(&derivatives) {
                let mut cell = face;
                cell[axis] = position;
                add(face, cell, derivative);
            }
        }
    }

    /// Inlining would compile every boundary and scheme again for each number of moments.
    #[inline(never)]
    fn fluxes(&mut self, faces: Region) -> Vec<[f64; MOST_MOMENTS]> {
        Arch::new().dispatch(Fluxes(self, faces))
    }

    /// Sets some cells to M(1 + [`PROBE`]·ψₖ), or to M.
    fn perturb(&mut self, cells: Region, k: Option<usize>) {
        let len = self.equation.velocity.cell_len();
        let mut coefficients = [0.0; MOST_MOMENTS];
        coefficients[0] = 1.0;
        k.into_iter().for_each(|k| coefficients[k] += PROBE);
        for index in cells.cells().map(|cell| self.block.region().index(cell)) {
            self.trials[index].write(&coefficients, &mut self.f[index * len..][..len]);
        }
    }
}

/// The moments of v·f on some faces of a slab.
struct Fluxes<'a, 'b>(&'a mut Slab<'b>, Region);

impl WithSimd for Fluxes<'_, '_> {
    type Output = Vec<[f64; MOST_MOMENTS]>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Self(slab, faces) = self;
        let axis = slab.side.axis;
        let lines = &mut slab.block.axes_mut()[axis];
        lines.fill_ghosts(simd, &slab.f);
        let grid = &slab.equation.velocity;
        let speeds = Buffer::from_fn(grid.cell_len(), |slot| grid.velocity(slot)[axis]);
        let [mut values, mut waste] = [grid.cell_len(); 2].map(Buffer::zeros);
        let mut fluxes = vec![[0.0; MOST_MOMENTS]; faces.count()];
        for (face, moments) in faces.cells().zip(&mut fluxes) {
            slab.advection.apply(
                simd,
                axis,
                &lines.faces(&slab.f, face, 1),
                &mut values,
                &mut waste,
                [&[]; 2],
            );
            values.iter_mut().zip(speeds.iter()).for_each(|(value, speed)| *value *= speed);
            slab.basis.project(&values, moments);
        }
        fluxes
    }
}
