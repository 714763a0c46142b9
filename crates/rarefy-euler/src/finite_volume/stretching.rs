//! The cells of an axis with unequal widths, and its ghosts, which continue it as their sources do.

use std::array::from_fn;

use super::axis::{Axis, Boundary};
use super::stencil::Stencil;

/// The layers of ghost cells: one to have a state outside each face, and two for its stencil.
pub(super) const GHOSTS: usize = 3;

/// Each list has an entry for every cell, from the outermost lower ghost on.
#[derive(Clone, Debug)]
pub(super) struct Stretching {
    pub(super) widths: Vec<f64>,
    pub(super) middles: Vec<f64>,
    pub(super) stencils: Vec<Stencil>,
}

impl Stretching {
    /// `None` if the axis has equal cells.
    pub(super) fn of(axis: &Axis) -> Option<Self> {
        let faces = axis.faces.as_ref()?;
        let cells = axis.cells as isize;
        let width = |cell: isize| {
            let folded = cell.rem_euclid(2 * cells);
            let mirrored = folded.min(2 * cells - 1 - folded);
            let source = if axis.ends[0] == Boundary::Periodic { cell.rem_euclid(cells) } else { mirrored };
            faces[source as usize + 1] - faces[source as usize]
        };
        let all = -(GHOSTS as isize)..cells + GHOSTS as isize;
        let middle = |cell: isize| {
            let nearest = cell.clamp(0, cells);
            let gap: f64 = (cell.min(nearest)..cell.max(nearest)).map(width).sum();
            faces[nearest as usize] + gap.copysign((cell - nearest) as f64) + 0.5 * width(cell)
        };
        Some(Self {
            widths: all.clone().map(width).collect(),
            middles: all.clone().map(middle).collect(),
            stencils: all.map(|cell| Stencil::new(from_fn(|i| width(cell + i as isize - 2)))).collect(),
        })
    }
}
