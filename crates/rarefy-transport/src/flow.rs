//! How the nodes of a cell move along one axis, as tables that are short enough to stay in cache.

use rarefy_grid::simd::MAX_LANES;
use rarefy_grid::{SpaceGrid, VelocityGrid};

use crate::wide::Line;

/// Nodes that all move one way along x read only their own side of a stencil, and need no blend.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Wind {
    Forward,
    Backward,
    Mixed,
}

/// What the lines below each other in the rows of a component share.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub(crate) struct Column {
    /// v_x.
    pub(crate) speeds: Line,
    /// That times the weight and the gate of the cell at hand.
    pub(crate) rates: Line,
    pub(crate) wind: Wind,
}

/// One turn of the flux loop. A table keeps the compiler from advancing a pointer for each of a dozen arrays.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Turn {
    pub(crate) line: u32,
    pub(crate) column: u32,
    pub(crate) row: u32,
    /// The velocity of its row along the axis, unless that is x.
    pub(crate) speed: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Flow {
    /// The lines in runs, whose rows move backwards and forwards along the axis by turns. Along x one run has them all.
    pub(crate) runs: Vec<Vec<Turn>>,
    /// A₊/V of each cell along the axis, with A₊ the area of its upper face: 1/Δx on a planar mesh.
    pub(crate) gates: Vec<f64>,
    /// A₋/A₊ of each cell along a radius. Along other axes it is empty.
    pub(crate) area_ratios: Vec<f64>,
}

impl Flow {
    pub(crate) fn new(space: &SpaceGrid, grid: &VelocityGrid, d: usize) -> Self {
        let axis = &space.axes()[d];
        let is_radial = space.is_axisymmetric() && d == 1;
        let widening = |cell| if is_radial { axis.face(cell + 1) / space.mean_radius(cell) } else { 1.0 };
        let area_ratios =
            (0..axis.cells).filter(|_| is_radial).map(|cell| axis.face(cell) / axis.face(cell + 1));
        let (columns, rows) = (grid.row_len() / MAX_LANES, grid.rows());
        let turn = |line: usize| {
            let (component, row) = (line / columns / rows.len(), line / columns % rows.len());
            let column = component * columns + line % columns;
            Turn {
                line: line as u32,
                column: column as u32,
                row: row as u32,
                speed: [0.0, rows[row].vy, rows[row].vz][d],
            }
        };
        let mut runs = vec![Vec::new()];
        for turn in (0..grid.cell_len() / MAX_LANES).map(turn) {
            let is_backward = runs.len() % 2 == 1;
            if d > 0 && is_backward != (turn.speed < 0.0) {
                runs.push(Vec::new());
            }
            runs.last_mut().expect("there is one from the start").push(turn);
        }
        Self {
            runs,
            gates: (0..axis.cells).map(|cell| widening(cell) / axis.width(cell)).collect(),
            area_ratios: area_ratios.collect(),
        }
    }
}

impl Column {
    /// Those of all components.
    pub(crate) fn all(grid: &VelocityGrid) -> Vec<Self> {
        let column = |&speeds: &Line| {
            let wind = match speeds.iter().filter(|&&v| v > 0.0).count() {
                0 => Wind::Backward,
                MAX_LANES => Wind::Forward,
                _ => Wind::Mixed,
            };
            Self { speeds, rates: speeds, wind }
        };
        grid.axes()[0]
            .padded()
            .0
            .as_chunks()
            .0
            .iter()
            .map(column)
            .collect::<Vec<_>>()
            .repeat(grid.components())
    }
}
