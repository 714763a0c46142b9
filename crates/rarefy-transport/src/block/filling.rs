//! Writes the ghost cells of the sides that are boundaries.

use rarefy_grid::Side;
use rarefy_grid::simd::Simd;

use super::lines::{Lines, Scratch};
use crate::boundaries::{Boundary, Line};
use crate::schemes::Scheme;

impl Lines {
    /// Fills the stored ghosts at both ends, except those of neighbours.
    #[inline(always)]
    pub fn fill_ghosts<S: Simd>(&mut self, simd: S, f: &[f64]) {
        if !self.has_ghosts_to_fill() {
            return;
        }
        let mut scratch = self.scratch.take().expect("the last filling has ended");
        for mut face in self.region.with(self.axis, 0..1).cells() {
            let mut is_levelled = [false; 2];
            // Layer by layer, since in a thin block a mirror image reaches the ghosts of the other side.
            for depth in 0..self.scheme.reach() {
                for (end, is_levelled) in is_levelled.iter_mut().enumerate() {
                    let side = Side { axis: self.axis, end };
                    face[self.axis] = side.choose(self.region.lower[self.axis], self.region.upper[self.axis]);
                    let border = &self.borders[end];
                    if !border.is_filled_here() {
                        continue;
                    }
                    if depth == 0 && border.is_burdened() {
                        let nearest = self.inward(f, end, face, 0);
                        *is_levelled =
                            scratch.atmospheres[end].fit(simd, &border.incidence, nearest, border.burden);
                    }
                    if *is_levelled {
                        self.fill_levelled_ghost(simd, f, end, face, depth, &mut scratch);
                    } else {
                        self.fill_ghost(simd, f, end, face, depth, &mut scratch);
                    }
                }
            }
        }
        self.scratch = Some(scratch);
    }

    /// Fills the ghost at `depth` in line with `cell`, and before the first one any values on the face.
    #[inline(always)]
    fn fill_ghost<S: Simd>(
        &mut self,
        simd: S,
        f: &[f64],
        end: usize,
        cell: [usize; 3],
        depth: usize,
        Scratch { cells: [values, inner, ..], work, .. }: &mut Scratch,
    ) {
        if depth == 0 && self.borders[end].has_face_values {
            let (boundary, line) = self.line(f, end, cell, self.extrapolation_depth(cell));
            boundary.write_face(simd, &Line { on_face: &[], ..line }, values, work);
            self.store(end, cell, self.scheme.reach(), values);
        }
        let (boundary, line) = self.line(f, end, cell, depth);
        boundary.write_ghost(simd, &line, values);
        if !self.borders[end].stencils.is_empty() {
            inner.copy_from_slice(line.inner);
            self.store_in_stencil(end, cell, depth, inner, values);
        }
        self.store(end, cell, depth, values);
    }

    /// The same, from cells that are brought to the level of the face along its [`Atmosphere`](crate::boundaries::Atmosphere).
    #[inline(always)]
    fn fill_levelled_ghost<S: Simd>(
        &mut self,
        simd: S,
        f: &[f64],
        end: usize,
        cell: [usize; 3],
        depth: usize,
        Scratch { cells: [values, scratch, nearest, inner], work, atmospheres }: &mut Scratch,
    ) {
        let atmosphere = &atmospheres[end];
        atmosphere.level(0, self.inward(f, end, cell, 0), nearest);
        if depth == 0 && self.borders[end].has_face_values {
            let second = self.extrapolation_depth(cell);
            let (boundary, line) = self.line(f, end, cell, second);
            atmosphere.level(second, line.inner, inner);
            boundary.write_face(simd, &Line { nearest, inner, on_face: &[], ..line }, values, work);
            self.store(end, cell, self.scheme.reach(), values);
        }
        let (boundary, line) = self.line(f, end, cell, depth);
        atmosphere.level(depth, line.inner, inner);
        boundary.write_ghost(simd, &Line { nearest, inner, ..line }, values);
        self.store_in_stencil(end, cell, depth, inner, values);
        atmosphere.raise(depth, values, scratch);
        self.store(end, cell, depth, scratch);
    }

    /// Keeps a levelled cell and its image for the face of a mirror. That stencil is symmetric, so no mass or
    /// energy crosses the face.
    #[inline(always)]
    fn store_in_stencil(&mut self, end: usize, cell: [usize; 3], depth: usize, inner: &[f64], image: &[f64]) {
        if self.borders[end].stencils.is_empty() {
            return;
        }
        let reach = self.scheme.reach();
        let (below, above) = if end == 0 { (image, inner) } else { (inner, image) };
        for (layer, values) in [(reach - 1 - depth, below), (reach + depth, above)] {
            let range = self.ghost_range(cell, layer);
            self.borders[end].stencils[range].copy_from_slice(values);
        }
    }

    /// The depth of the second cell from which a side extrapolates. It is 0 where the profile is flat.
    #[inline(always)]
    fn extrapolation_depth(&self, cell: [usize; 3]) -> usize {
        let is_flat = self.scheme_at(cell) == Scheme::Upwind1 || self.region.shape()[self.axis] == 1;
        usize::from(!is_flat)
    }

    /// The boundary of a side, and the line of `cell` with its inner cell at `depth`.
    #[inline(always)]
    fn line<'a>(
        &'a self,
        f: &'a [f64],
        end: usize,
        cell: [usize; 3],
        depth: usize,
    ) -> (&'a Boundary, Line<'a>) {
        let border = &self.borders[end];
        let line = Line {
            incidence: &border.incidence,
            nearest: self.inward(f, end, cell, 0),
            inner: self.inward(f, end, cell, depth),
            gas: border.gas.get(self.face_index(cell)).copied().unwrap_or_default(),
            emitted: border.emitted.get(self.ghost_range(cell, 0)).unwrap_or_default(),
            on_face: self.wall_values(end, cell).unwrap_or_default(),
            is_limited: self.scheme_in_use.is_limited(),
            image: &[],
        };
        (border.boundary.as_ref().expect("neighbours fill their own ghosts"), line)
    }

    #[inline(always)]
    fn store(&mut self, end: usize, cell: [usize; 3], layer: usize, values: &[f64]) {
        let range = self.ghost_range(cell, layer);
        self.borders[end].layers[range].copy_from_slice(values);
    }
}
