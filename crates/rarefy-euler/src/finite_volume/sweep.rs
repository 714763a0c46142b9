//! From cell averages to face fluxes and to point values.

use std::array::from_fn;

use rayon::prelude::*;

use super::conserved::{Conserved, add, mirrored};
use super::flux::{hllc, keep_positive};
use super::mesh::Mesh;
use super::stencil::{GAUSS_POINTS, GAUSS_WEIGHTS};
use super::walls::Wall;
use super::weno::reconstruct;

/// Fewer cells than this are not worth another thread.
const BATCH: usize = 512;

/// Cell averages whose ghosts are filled.
pub(super) struct Sweep<'a> {
    pub(super) gamma: f64,
    pub(super) mesh: &'a Mesh,
    pub(super) cells: &'a [Conserved],
}

impl Sweep<'_> {
    /// Writes the mean flux through the lower face of each cell along `axis`, and through the last upper one.
    ///
    /// `faces` is room for the mean states on the lower and upper face of each cell. The ghosts behind
    /// `walls` are no mirror images, so they would let gas through: there the flux is taken from the inside.
    pub(super) fn fluxes(
        &self,
        axis: usize,
        reach: f64,
        walls: &[Wall],
        faces: &mut [[Conserved; 2]],
        out: &mut [Conserved],
    ) {
        let &Self { gamma, mesh, cells } = self;
        self.for_cells(
            faces,
            |d| if d == axis { [1, 1] } else { [2, 2] },
            |index| self.reconstruct(index, axis, self.stencil(index, axis).map(|i| &cells[i]), [-0.5, 0.5]),
        );
        for wall in walls {
            faces[wall.ghost][1 - wall.end] = mirrored(axis, faces[wall.inner][wall.end]);
        }
        let across: Vec<usize> = (0..mesh.axes.len()).filter(|&d| d != axis).collect();
        self.for_cells(
            out,
            |d| [0, isize::from(d == axis)],
            |index| {
                let below = index - mesh.strides[axis];
                let flux = self.mean_flux(axis, &across, faces, [below, index]);
                keep_positive(gamma, axis, reach, [&cells[below], &cells[index]], flux)
            },
        );
        for wall in walls.iter().filter(|wall| mesh.within(wall.inner, |_| [0, 0])) {
            let [below, above] = wall.in_order(wall.ghost, wall.inner);
            let flux = self.mean_flux(axis, &across, faces, [below, above]);
            let image = mirrored(axis, cells[wall.inner]);
            out[above] = keep_positive(gamma, axis, reach, wall.in_order(&image, &cells[wall.inner]), flux);
        }
    }

    /// The states at the cell centres, found one axis at a time. Ghosts hold nothing of use.
    pub(super) fn centres(&self) -> Vec<Conserved> {
        (0..self.mesh.axes.len()).fold(self.cells.to_vec(), |means, axis| {
            let mut values = means.clone();
            self.for_cells(
                &mut values,
                |d| if d > axis { [2, 2] } else { [0, 0] },
                |index| {
                    let offset = self.mesh.axes[axis].centre_offset(self.mesh.cell(index)[axis] as usize);
                    self.reconstruct(index, axis, self.stencil(index, axis).map(|i| &means[i]), [offset])[0]
                },
            );
            values
        })
    }

    /// The flux between two cells, by Gauss's rule along each of the axes `across` their face.
    fn mean_flux(
        &self,
        axis: usize,
        across: &[usize],
        faces: &[[Conserved; 2]],
        pair: [usize; 2],
    ) -> Conserved {
        let gamma = self.gamma;
        let face = |side: usize, index: usize| &faces[index][1 - side];
        let points = |side: usize, index: usize, d: usize| {
            self.reconstruct(index, d, self.stencil(index, d).map(|i| face(side, i)), GAUSS_POINTS)
        };
        let along_line =
            |[left, right]: [[Conserved; 3]; 2]| gauss_mean(|g| hllc(gamma, axis, &left[g], &right[g]));
        match *across {
            [] => hllc(gamma, axis, face(0, pair[0]), face(1, pair[1])),
            [d] => along_line(from_fn(|side| points(side, pair[side], d))),
            [d, e, ..] => {
                let rows: [_; 2] = from_fn(|side| self.stencil(pair[side], e).map(|i| points(side, i, d)));
                gauss_mean(|g| {
                    along_line(from_fn(|side| {
                        self.reconstruct(pair[side], e, from_fn(|i| &rows[side][i][g]), GAUSS_POINTS)
                    }))
                })
            }
        }
    }

    /// The states at `points` along an axis of the cell `index`, from the five `averages` around it.
    fn reconstruct<const N: usize>(
        &self,
        index: usize,
        axis: usize,
        averages: [&Conserved; 5],
        points: [f64; N],
    ) -> [Conserved; N] {
        reconstruct(self.gamma, axis, self.mesh.stencil(index, axis), averages, points)
    }

    fn stencil(&self, index: usize, axis: usize) -> [usize; 5] {
        let stride = self.mesh.strides[axis];
        from_fn(|i| index + i * stride - 2 * stride)
    }

    /// Sets the entries of the cells that lie within a margin of the box.
    fn for_cells<T: Send>(
        &self,
        entries: &mut [T],
        margin: impl Fn(usize) -> [isize; 2] + Sync,
        value: impl Fn(usize) -> T + Sync,
    ) {
        entries.par_iter_mut().enumerate().with_min_len(BATCH).for_each(|(index, entry)| {
            if self.mesh.within(index, &margin) {
                *entry = value(index);
            }
        });
    }
}

fn gauss_mean(value: impl Fn(usize) -> Conserved) -> Conserved {
    (0..3).fold([0.0; 5], |sum, g| add(&sum, GAUSS_WEIGHTS[g], &value(g)))
}
