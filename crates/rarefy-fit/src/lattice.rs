//! The equally spaced points on which free flight follows a stretched axis, since it works with Fourier modes.

use rarefy_grid::SpaceAxis;
use rarefy_time::Complex64;

/// The most points for each cell, for 1, 2 and 3 space axes.
const MOST_POINTS: [f64; 3] = [8.0, 2.0, 1.0];

/// The points along one axis.
pub(crate) struct Lattice {
    /// Equal cells around them.
    pub(crate) line: SpaceAxis,
    /// For each point, the cells that it takes its value from and their weights. It is empty if the cells are equal.
    sources: Vec<[(usize, f64); 6]>,
}

impl Lattice {
    /// That of an axis of a mesh with so many `dimensions`.
    pub(crate) fn new(axis: &SpaceAxis, dimensions: usize) -> Self {
        if axis.is_uniform() {
            return Self { line: axis.clone(), sources: Vec::new() };
        }
        // Sharp features start in the narrow cells, and the scheme smears them as they fly into the wide ones.
        let density = (axis.spacing() / axis.narrowest()).sqrt().min(MOST_POINTS[dimensions - 1]);
        let line = SpaceAxis::uniform(axis.from, axis.to, (density * axis.cells as f64).round() as usize);
        Self { sources: (0..line.cells).map(|point| sources(axis, line.centre(point))).collect(), line }
    }

    /// The value at a `position` among the points, from those `given` at the cells. In both, index 0 is the lower ghost.
    pub(crate) fn value(&self, given: &[Complex64], position: usize) -> Complex64 {
        if self.sources.is_empty() || position == 0 {
            return given[position];
        }
        match self.sources.get(position - 1) {
            Some(sources) => sources.iter().map(|&(cell, weight)| given[cell + 1] * weight).sum(),
            None => given[given.len() - 1],
        }
    }
}

/// Hermite's cubic, with secants for slopes. It adds few short waves to a smooth gas, and is bounded on any mesh.
fn sources(axis: &SpaceAxis, x: f64) -> [(usize, f64); 6] {
    let last = axis.cells - 1;
    if last == 0 {
        return [1.0, 0.0, 0.0, 0.0, 0.0, 0.0].map(|weight| (0, weight));
    }
    let cell = axis.cell_at(x);
    let left = if x < axis.centre(cell) { cell.saturating_sub(1) } else { cell.min(last - 1) };
    let right = left + 1;
    let [before, after] = [left.saturating_sub(1), (right + 1).min(last)];
    let span = |from: usize, to: usize| axis.centre(to) - axis.centre(from);
    let t = (x - axis.centre(left)) / span(left, right);
    // Beyond the outermost centres the line goes straight on.
    let inside = t.clamp(0.0, 1.0);
    let rise = inside * inside * (3.0 - 2.0 * inside) + (t - inside);
    let left_slope = inside * (1.0 - inside).powi(2) * span(left, right) / span(before, right);
    let right_slope = inside * inside * (inside - 1.0) * span(left, right) / span(left, after);
    [
        (left, 1.0 - rise),
        (right, rise),
        (right, left_slope),
        (before, -left_slope),
        (after, right_slope),
        (left, -right_slope),
    ]
}
