//! The cells inside bodies, which take their values from the nearest cell that has gas.

use std::collections::VecDeque;

use rarefy_grid::{Side, SpaceGrid};

/// For each cell of a mesh with bodies, the number of the nearest cell that has gas. That is its own, if it has any.
#[derive(Clone, Debug, Default)]
pub struct Solids {
    sources: Vec<usize>,
}

impl Solids {
    /// Those of a mesh, by a search outwards from all its gas.
    pub fn of(space: &SpaceGrid) -> Self {
        let Some(cuts) = space.cuts() else { return Self::default() };
        let region = space.region();
        let mut sources: Vec<usize> = (0..region.count()).collect();
        let mut is_reached: Vec<bool> = region.cells().map(|cell| !space.is_solid(cell)).collect();
        let mut waiting: VecDeque<usize> = (0..region.count()).filter(|&index| is_reached[index]).collect();
        while let Some(index) = waiting.pop_front() {
            for next in space.sides().filter_map(|side| cuts.beside(region.cell(index), side)) {
                let next = region.index(next);
                if !std::mem::replace(&mut is_reached[next], true) {
                    sources[next] = sources[index];
                    waiting.push_back(next);
                }
            }
        }
        Self { sources }
    }

    /// The number of the cell that stands in for the one with this number.
    pub fn source(&self, index: usize) -> usize {
        self.sources.get(index).copied().unwrap_or(index)
    }

    /// Gives each solid cell the value of its source, so that no extreme of the values lies in a body alone.
    pub fn cover<T: Copy>(&self, values: &mut [T]) {
        for (index, &source) in self.sources.iter().enumerate() {
            values[index] = values[source];
        }
    }

    /// The point in the gas whose values a cell holds.
    pub fn point(&self, space: &SpaceGrid, cell: [usize; 3]) -> [f64; 3] {
        let Some(cuts) = space.cuts() else { return space.centre(cell) };
        let region = space.region();
        let [x, y] = cuts.cell(region.cell(self.source(region.index(cell)))).centroid;
        [x, y, 0.0]
    }
}

/// Whether bodies cover the whole of a side.
pub fn is_covered(space: &SpaceGrid, side: Side) -> bool {
    let is_closed = |cell| space.side_area(side, cell) == 0.0;
    space.cuts().is_some()
        && !space.is_symmetry_axis(side)
        && side.layer(space.region()).cells().all(is_closed)
}

/// The middle of the open part of each face of a side. A face that a body covers gets the nearest such point.
pub fn open_face_points(space: &SpaceGrid, side: Side) -> Vec<[f64; 3]> {
    let mut points: Vec<[f64; 3]> = space.face_centres(side).collect();
    let Some(cuts) = space.cuts() else { return points };
    let along = 1 - side.axis;
    let openings: Vec<_> =
        side.layer(space.region()).cells().map(|cell| cuts.opening_at(cell, side)).collect();
    let open: Vec<usize> = (0..openings.len()).filter(|&face| openings[face].area > 0.0).collect();
    for (face, point) in points.iter_mut().enumerate() {
        if let Some(&nearest) = open.iter().min_by_key(|other| other.abs_diff(face)) {
            point[along] = openings[nearest].middle;
        }
    }
    points
}
