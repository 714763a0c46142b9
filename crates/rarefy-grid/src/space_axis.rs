//! One axis of the mesh in space.

use std::sync::Arc;

/// An axis is smooth if no cell is more than this many times as wide as its neighbour.
const SMOOTH_RATIO: f64 = 1.3;
/// The mean over each of the first three intervals of the quintic through six equally spaced points, times 1440.
const MEAN_WEIGHTS: [[f64; 6]; 3] = [
    [475.0, 1427.0, -798.0, 482.0, -173.0, 27.0],
    [-27.0, 637.0, 1022.0, -258.0, 77.0, -11.0],
    [11.0, -93.0, 802.0, 802.0, -93.0, 11.0],
];

/// An interval that is cut into cells.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SpaceAxis {
    /// The lower end.
    pub from: f64,
    /// The upper end.
    pub to: f64,
    /// The number of cells.
    pub cells: usize,
    stretching: Option<Arc<Stretching>>,
}

/// Where the cells of unequal width are.
#[derive(Debug, PartialEq)]
struct Stretching {
    faces: Vec<f64>,
    centres: Vec<f64>,
}

impl SpaceAxis {
    /// Equal cells. Panics unless there is a cell, and `from` lies a finite distance below `to`.
    pub fn uniform(from: f64, to: f64, cells: usize) -> Self {
        let axis = Self { from, to, cells, stretching: None };
        axis.assert_valid();
        axis
    }

    /// The cells between these faces. Panics unless there are two or more, which ascend over a finite distance.
    pub fn from_faces(faces: Vec<f64>) -> Self {
        assert!(faces.len() > 1 && faces.is_sorted_by(|a, b| a < b), "an axis needs faces that ascend");
        let cells = faces.len() - 1;
        let uniform = Self::uniform(faces[0], faces[cells], cells);
        Self { stretching: Some(Arc::new(Stretching { centres: centres(&faces), faces })), ..uniform }
    }

    pub(crate) fn assert_valid(&self) {
        assert!(self.cells > 0 && self.from < self.to, "an axis needs a cell, and from < to");
        assert!(self.length().is_finite(), "an axis needs a finite length");
        if let Some(Stretching { faces, .. }) = self.stretching.as_deref() {
            let is_unchanged =
                faces.len() == self.cells + 1 && faces[0] == self.from && faces[self.cells] == self.to;
            assert!(is_unchanged, "a stretched axis takes its ends and its cells from its faces");
        }
    }

    /// Whether it was made of equal cells.
    pub fn is_uniform(&self) -> bool {
        self.stretching.is_none()
    }

    /// The distance between its ends.
    pub fn length(&self) -> f64 {
        self.to - self.from
    }

    /// The mean width of its cells.
    pub fn spacing(&self) -> f64 {
        self.length() / self.cells as f64
    }

    /// The width of its narrowest cell.
    pub fn narrowest(&self) -> f64 {
        self.distinct_widths().fold(f64::INFINITY, f64::min)
    }

    /// The width of its widest cell.
    pub fn widest(&self) -> f64 {
        self.distinct_widths().fold(0.0, f64::max)
    }

    fn distinct_widths(&self) -> impl Iterator<Item = f64> {
        (0..if self.is_uniform() { 1 } else { self.cells }).map(|cell| self.width(cell))
    }

    /// The lower face of a cell. Face number `cells` is the upper end.
    pub fn face(&self, cell: usize) -> f64 {
        match &self.stretching {
            Some(stretching) => stretching.faces[cell],
            None if cell == self.cells => self.to,
            None => self.from + cell as f64 * self.spacing(),
        }
    }

    /// The width of a cell.
    pub fn width(&self, cell: usize) -> f64 {
        if self.is_uniform() { self.spacing() } else { self.face(cell + 1) - self.face(cell) }
    }

    /// The point whose values a cell holds. A symmetric axis has symmetric centres.
    ///
    /// If the widths vary smoothly, it lies a little off the middle, so that the schemes keep their order.
    pub fn centre(&self, cell: usize) -> f64 {
        if let Some(stretching) = &self.stretching {
            return stretching.centres[cell];
        }
        let offset = (2.0 * cell as f64 + 1.0 - self.cells as f64) / (2.0 * self.cells as f64);
        0.5 * (self.from + self.to) + offset * self.length()
    }

    /// The cell that holds `x`, or the one at the nearer end.
    pub fn cell_at(&self, x: f64) -> usize {
        let cell = match &self.stretching {
            Some(stretching) => stretching.faces[1..].partition_point(|&face| face <= x),
            None => ((x - self.from) / self.spacing()) as usize,
        };
        cell.min(self.cells - 1)
    }
}

/// The schemes difference in the cell number ξ, as on equal cells, and so take a width for dx/dξ. That is exact for
/// the map x(ξ) that is the mean of the faces' map over one cell.
fn centres(faces: &[f64]) -> Vec<f64> {
    let cells = faces.len() - 1;
    let is_gradual =
        |[a, b, c]: &[f64; 3]| (1.0 / SMOOTH_RATIO..=SMOOTH_RATIO).contains(&((c - b) / (b - a)));
    let is_smooth = cells >= 5 && faces.array_windows().all(is_gradual);
    let centre = |cell: usize| {
        let middle = faces[cell].midpoint(faces[cell + 1]);
        if !is_smooth {
            return middle;
        }
        let first = cell.saturating_sub(2).min(cells - 5);
        let place = cell - first;
        let weight =
            |k: usize| if place < 3 { MEAN_WEIGHTS[place][k] } else { MEAN_WEIGHTS[4 - place][5 - k] };
        let term = |k: usize| weight(k) * (faces[first + k] - middle);
        middle + (0..3).map(|k| term(k) + term(5 - k)).sum::<f64>() / 1440.0
    };
    (0..cells).map(centre).collect()
}
