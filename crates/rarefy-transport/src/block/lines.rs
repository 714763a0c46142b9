//! The lines of a block's cells along one axis: their stencils, and the ghosts at both ends.

use std::array::from_fn;
use std::ops::Range;

use rarefy_grid::{Buffer, Gas, Region, Side, SpaceGrid, VelocityGrid};

use crate::boundaries::{Atmosphere, Boundary, Burden, Equilibria, Ghosts, Incidence, WorkSpace};
use crate::faces::Faces;
use crate::schemes::Scheme;

/// Periodic and outflow ghosts are views of the block's own cells; the others are stored.
#[derive(Debug)]
pub struct Lines {
    pub(super) axis: usize,
    pub(super) region: Region,
    cell_len: usize,
    /// The scheme that the ghosts are laid out for.
    pub(super) scheme: Scheme,
    /// The scheme of the faces, which reaches no further.
    pub(super) scheme_in_use: Scheme,
    pub(super) borders: [Border; 2],
    /// The faces where the scheme falls back to first order. Empty if there are none.
    pub(super) first_order: Vec<bool>,
    /// It is taken out while ghosts are filled.
    pub(super) scratch: Option<Box<Scratch>>,
}

/// The cells that ghosts are worked out in.
#[derive(Debug)]
pub(super) struct Scratch {
    pub(super) cells: [Buffer; 4],
    pub(super) work: WorkSpace,
    /// At both ends of the line that is being filled.
    pub(super) atmospheres: [Atmosphere; 2],
}

/// What lies beyond one side of a block.
#[derive(Debug)]
pub(super) struct Border {
    /// `None` if it is another block, whose cells the caller supplies.
    pub(super) boundary: Option<Boundary>,
    ghosts: Ghosts,
    pub(super) has_face_values: bool,
    pub(super) incidence: Incidence,
    /// The boundary's gas at each face.
    pub(super) gas: Vec<Gas>,
    /// Its equilibrium.
    pub(super) emitted: Buffer,
    /// The stored ghosts, from the block outwards. Any values on the faces follow as one more layer.
    pub(super) layers: Buffer,
    /// It is 0 unless the side returns the gas.
    pub(super) burden: Burden,
    /// The stencils of the faces of a mirror that has had a burden, as layers along the axis. Elsewhere it is empty.
    pub(super) stencils: Buffer,
}

impl Lines {
    pub(super) fn new(
        axis: usize,
        space: &SpaceGrid,
        region: Region,
        grid: &VelocityGrid,
        scheme: Scheme,
        boundaries: &[Boundary; 2],
        mut equilibria: Equilibria,
    ) -> Self {
        let cell_len = grid.cell_len();
        let whole = space.region();
        let border = |end: usize| {
            let side = Side { axis, end };
            let boundary = &boundaries[end];
            let is_outer = side.layer(region).lower[axis] == side.layer(whole).lower[axis];
            let is_cut = region.shape()[axis] < whole.shape()[axis];
            let faces_block = !is_outer || (is_cut && boundary.properties().is_periodic());
            let boundary = (!faces_block).then_some(boundary);

            let gas = boundary.map(|boundary| boundary.gas(side, whole, region)).unwrap_or_default();
            let mut emitted = Buffer::zeros(gas.len() * cell_len);
            equilibria.write_all(&gas, &mut emitted, cell_len);

            let ghosts = boundary.map_or(Ghosts::Stored, Boundary::ghosts);
            let has_face_values = boundary.is_some_and(|boundary| boundary.properties().has_face_values);
            let depth = match ghosts {
                Ghosts::Views(_) => 0,
                Ghosts::Stored => scheme.reach() + usize::from(has_face_values),
            };
            let layers = Buffer::zeros(depth * side.layer(region).count() * cell_len);
            let incidence = Incidence::of_side(space, grid, side);
            let boundary = boundary.cloned();
            let (burden, stencils) = Default::default();
            let mut border = Border {
                boundary,
                ghosts,
                has_face_values,
                incidence,
                gas,
                emitted,
                layers,
                burden,
                stencils,
            };
            // A wall that drags on the gas keeps it turning by itself.
            let slips = border.boundary.as_ref().is_some_and(|boundary| !boundary.properties().is_diffuse);
            border.bear(Burden { fall: 0.0, bend: if slips { bend(space, side) } else { 0.0 } });
            border
        };
        let borders = from_fn(border);
        let cells = from_fn(|_| Buffer::zeros(cell_len));
        let atmospheres = from_fn(|_| Atmosphere::new(grid.rows().len()));
        let scratch =
            Some(Box::new(Scratch { cells, work: WorkSpace::new(equilibria, cell_len), atmospheres }));
        Self {
            axis,
            region,
            cell_len,
            scheme,
            scheme_in_use: scheme,
            borders,
            first_order: Vec::new(),
            scratch,
        }
    }

    /// `falls` is aΔx at each end, for the acceleration a along the axis.
    pub(super) fn set_fall(&mut self, falls: [f64; 2]) {
        for ((border, outward), fall) in self.borders.iter_mut().zip([-1.0, 1.0]).zip(falls) {
            border.bear(Burden { fall: outward * fall, ..border.burden });
        }
    }

    /// Gives one end the `gas` of each of its faces, which gets the cell next to the face.
    pub(super) fn set_gas(&mut self, end: usize, mut gas: impl FnMut([usize; 3]) -> Option<Gas>) {
        let side = Side { axis: self.axis, end };
        let Border { boundary: Some(boundary), gas: faces, emitted, .. } = &mut self.borders[end] else {
            return;
        };
        for (face, cell) in faces.iter_mut().zip(side.layer(self.region).cells()) {
            *face = gas(cell).map_or(*face, |given| boundary.gas_beside(side, given, *face));
        }
        // A nonlinear boundary fits its own Maxwellian at each evaluation, and reads no stored one.
        if boundary.properties().is_linear {
            let scratch = self.scratch.as_mut().expect("no filling is under way");
            scratch.work.equilibria.write_all(faces, emitted, self.cell_len);
        }
    }

    /// Whether [`Self::fill_ghosts`] has anything to do.
    pub fn has_ghosts_to_fill(&self) -> bool {
        self.borders.iter().any(Border::is_filled_here)
    }

    /// The face on the lower side of `cell`, which may lie one past the block. With it come as many
    /// of the next faces along the fastest axis as have stencils like it, up to `most` in all.
    #[inline(always)]
    pub fn faces<'a>(&'a self, f: &'a [f64], cell: [usize; 3], most: usize) -> Faces<'a> {
        let position = cell[self.axis] - self.region.lower[self.axis];
        let shape = self.region.shape();
        let scheme = self.scheme_at(cell);
        let reach = scheme.reach();
        let are_in_line = self.axis == self.region.fastest_axis();
        let most = if self.first_order.is_empty() { most } else { 1 };
        let count = if are_in_line { 1 } else { most };
        let mut faces = Faces {
            scheme,
            cells: [f; 6],
            numbers: [None; 6],
            count,
            axis: self.axis,
            are_in_line,
            position: cell[self.axis],
        };
        let stencil = 3 - reach..3 + reach;

        if position >= reach && position + reach <= shape[self.axis] {
            let index = self.region.index(cell);
            let stride = [shape[1] * shape[2], shape[2], 1][self.axis];
            for k in stencil {
                let number = index + k * stride - 3 * stride;
                (faces.numbers[k], faces.cells[k]) = (Some(number), &f[number * self.cell_len..]);
            }
            if are_in_line {
                faces.count = most.min(shape[self.axis] + 1 - reach - position);
            }
            return faces;
        }
        let end = [0, shape[self.axis]].iter().position(|&end| end == position);
        let layer = |depth| self.ghost_range(cell, depth).start;
        match end.map(|end| &self.borders[end]) {
            Some(border) if border.has_face_values => {
                faces.scheme = Scheme::Upwind1;
                faces.cells = [&border.layers[layer(self.scheme.reach())..]; 6];
            }
            Some(mirror) if !mirror.stencils.is_empty() => {
                stencil.for_each(|k| faces.cells[k] = &mirror.stencils[layer(k + self.scheme.reach() - 3)..]);
            }
            _ => {
                for k in stencil {
                    (faces.numbers[k], faces.cells[k]) =
                        self.cells_from(f, cell, (position + k) as isize - 3);
                }
            }
        }
        faces
    }

    pub(super) fn wall_values(&self, end: usize, cell: [usize; 3]) -> Option<&[f64]> {
        let Border { has_face_values, layers, .. } = &self.borders[end];
        has_face_values.then(|| &layers[self.ghost_range(cell, self.scheme.reach())])
    }

    pub(super) fn lower_order(&mut self, cell: [usize; 3]) {
        let faces = self.face_region();
        if faces.contains(cell) {
            self.first_order.resize(faces.count(), false);
            self.first_order[faces.index(cell)] = true;
        }
    }

    pub(super) fn export(&self, f: &[f64], end: usize, layers: &mut [f64]) {
        for depth in 0..self.scheme.reach() {
            for cell in self.region.with(self.axis, 0..1).cells() {
                let range = self.ghost_range(cell, depth);
                layers[range].copy_from_slice(self.inward(f, end, cell, depth));
            }
        }
    }

    /// The cell `depth` cells in from one end, in line with `cell`.
    #[inline]
    pub(super) fn inward<'a>(
        &'a self,
        f: &'a [f64],
        end: usize,
        cell: [usize; 3],
        depth: usize,
    ) -> &'a [f64] {
        let last = self.region.shape()[self.axis] as isize - 1;
        let position = if end == 0 { depth as isize } else { last - depth as isize };
        &self.cells_from(f, cell, position).1[..self.cell_len]
    }

    /// The cell or ghost at `position` from the block's lower end, in line with `cell`, and what follows it.
    /// Unless it is stored, it has a number in the block.
    fn cells_from<'a>(
        &'a self,
        f: &'a [f64],
        mut cell: [usize; 3],
        position: isize,
    ) -> (Option<usize>, &'a [f64]) {
        let count = self.region.shape()[self.axis] as isize;
        let [lower, upper] = &self.borders;
        let border = if position < 0 { lower } else { upper };
        let inside = match border.ghosts {
            _ if (0..count).contains(&position) => position,
            Ghosts::Views(image) => image(position, count),
            Ghosts::Stored => {
                let depth = if position < 0 { -1 - position } else { position - count };
                return (None, &border.layers[self.ghost_range(cell, depth as usize).start..]);
            }
        };
        cell[self.axis] = self.region.lower[self.axis] + inside as usize;
        let number = self.region.index(cell);
        (Some(number), &f[number * self.cell_len..])
    }

    #[inline]
    pub(super) fn ghost_range(&self, mut cell: [usize; 3], depth: usize) -> Range<usize> {
        let layer = self.region.with(self.axis, 0..1);
        cell[self.axis] = 0;
        let start = (depth * layer.count() + layer.index(cell)) * self.cell_len;
        start..start + self.cell_len
    }

    /// The number of the face of a side that is in line with `cell`.
    #[inline]
    pub(super) fn face_index(&self, mut cell: [usize; 3]) -> usize {
        cell[self.axis] = 0;
        self.region.with(self.axis, 0..1).index(cell)
    }

    /// The scheme of the face on the lower side of `cell`.
    #[inline(always)]
    pub fn scheme_at(&self, cell: [usize; 3]) -> Scheme {
        let marks = &self.first_order;
        if !marks.is_empty() && marks[self.face_region().index(cell)] {
            Scheme::Upwind1
        } else {
            self.scheme_in_use
        }
    }

    #[inline(always)]
    fn face_region(&self) -> Region {
        self.region.with(self.axis, self.region.lower[self.axis]..self.region.upper[self.axis] + 1)
    }
}

impl Border {
    pub(super) fn is_filled_here(&self) -> bool {
        self.boundary.is_some() && !self.layers.is_empty()
    }

    /// Whether the gas can press on it.
    #[inline(always)]
    pub(super) fn is_burdened(&self) -> bool {
        self.burden.fall != 0.0 || self.burden.bend != 0.0
    }

    /// Takes on a burden, if it returns the gas.
    fn bear(&mut self, burden: Burden) {
        if self.boundary.as_ref().is_some_and(|boundary| boundary.properties().reflects()) {
            self.burden = burden;
            if self.is_burdened() && !self.has_face_values && self.stencils.is_empty() {
                self.stencils = Buffer::zeros(2 * self.layers.len());
            }
        }
    }
}

/// nᵣΔr/r of the ring next to a side, if that is a cylinder.
fn bend(space: &SpaceGrid, side: Side) -> f64 {
    if !space.is_axisymmetric() || side.axis == 0 || space.is_symmetry_axis(side) {
        return 0.0;
    }
    let rings = &space.axes()[1];
    let ring = side.choose(0, rings.cells - 1);
    side.outward() * rings.width(ring) / space.mean_radius(ring)
}
