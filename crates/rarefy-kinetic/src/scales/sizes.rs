//! The connected parts of the bodies' surface, and their sizes.

use std::collections::BTreeMap;

use rarefy_grid::{Side, SpaceGrid};

use super::bottleneck::{Line, middle};
use super::ranges::ranges;

/// An end of the outline lies on a side if it is within this share of the axis.
const ON_SIDE: f64 = 1e-9;

/// The lines of the outline, in groups that run through neighbouring cells.
pub(super) fn connected_parts(space: &SpaceGrid, outline: &[Line]) -> Vec<Vec<Line>> {
    let mut by_cell: BTreeMap<[usize; 2], Vec<Line>> = BTreeMap::new();
    for &line in outline {
        let [x, y] = middle(line);
        let [i, j, _] = space.cell_at([x, y, 0.0]);
        by_cell.entry([i, j]).or_default().push(line);
    }
    let mut parts = Vec::new();
    while let Some(&first) = by_cell.keys().next() {
        let mut part = Vec::new();
        let mut waiting = vec![first];
        while let Some(cell) = waiting.pop() {
            let Some(lines) = by_cell.remove(&cell) else { continue };
            part.extend(lines);
            let [along_x, along_y] = cell.map(|i| i.saturating_sub(1)..=i + 1);
            waiting.extend(along_x.flat_map(|i| along_y.clone().map(move |j| [i, j])));
        }
        parts.push(part);
    }
    parts
}

/// The extent of a part along x and y, with its image in any side that it touches and that `is_mirror`.
pub(super) fn extents(space: &SpaceGrid, part: &[Line], is_mirror: &dyn Fn(Side) -> bool) -> [f64; 2] {
    let bounds = ranges(part.iter().flatten().copied());
    [0, 1].map(|axis| {
        let [least, most] = bounds[axis];
        let has_image = |end: usize| {
            let side = Side { axis, end };
            is_mirror(side) && touches(space, side, bounds[axis][end])
        };
        if has_image(0) || has_image(1) { 2.0 * (most - least) } else { most - least }
    })
}

/// Whether a part reaches the axis of an axisymmetric flow.
pub(super) fn is_on_axis(space: &SpaceGrid, part: &[Line]) -> bool {
    let side = Side { axis: 1, end: 0 };
    space.is_symmetry_axis(side) && part.iter().flatten().any(|point| touches(space, side, point[1]))
}

fn touches(space: &SpaceGrid, side: Side, position: f64) -> bool {
    let mesh = &space.axes()[side.axis];
    (position - side.choose(mesh.from, mesh.to)).abs() <= ON_SIDE * mesh.length()
}
