//! One direction of the box, and what lies beyond its ends.

use ndarray::Array1;

use crate::Primitive;

/// The condition at one end of an [`Axis`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Boundary {
    /// Joins the two ends, which must both be periodic.
    Periodic,
    /// Copies the last cell.
    Outflow,
    /// A slip wall.
    Reflecting,
    /// The gas outside: one state, or one for each cell that touches this end, in the order of the cells.
    Inflow(Vec<Primitive>),
}

/// An interval cut into cells.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    pub(super) from: f64,
    /// The width of the narrowest cell.
    pub(super) spacing: f64,
    pub(super) cells: usize,
    pub(super) ends: [Boundary; 2],
    /// Unless the cells are equal.
    pub(super) faces: Option<Vec<f64>>,
    /// Unless they are the middles of the cells.
    centres: Option<Vec<f64>>,
}

impl Axis {
    /// Equal cells, with the lower and upper boundary. The solver that receives it checks the values.
    pub fn new(from: f64, to: f64, cells: usize, ends: [Boundary; 2]) -> Self {
        Self { from, spacing: (to - from) / cells as f64, cells, ends, faces: None, centres: None }
    }

    /// The cells between these ascending faces. The solver keeps its order, however their widths vary.
    pub fn from_faces(faces: Vec<f64>, ends: [Boundary; 2]) -> Self {
        Self {
            from: faces.first().copied().unwrap_or_default(),
            spacing: faces.array_windows().map(|[lower, upper]| upper - lower).fold(f64::INFINITY, f64::min),
            cells: faces.len().saturating_sub(1),
            ends,
            faces: Some(faces),
            centres: None,
        }
    }

    /// The same axis, with one point of each cell as its centre, at which the solver gives point values.
    #[must_use]
    pub fn with_centres(self, centres: Vec<f64>) -> Self {
        Self { centres: Some(centres), ..self }
    }

    /// The coordinate of the centre of each cell.
    pub fn centres(&self) -> Array1<f64> {
        self.centres
            .clone()
            .map_or_else(|| Array1::from_shape_fn(self.cells, |cell| self.point(cell, 0.0)), Array1::from)
    }

    /// The point that lies `offset` widths from the middle of a cell.
    pub(super) fn point(&self, cell: usize, offset: f64) -> f64 {
        match &self.faces {
            Some(faces) => faces[cell] + (0.5 + offset) * (faces[cell + 1] - faces[cell]),
            None => self.from + (cell as f64 + 0.5 + offset) * self.spacing,
        }
    }

    /// How many widths the centre of a cell lies from its middle.
    pub(super) fn centre_offset(&self, cell: usize) -> f64 {
        let Some(centres) = &self.centres else { return 0.0 };
        (centres[cell] - self.point(cell, 0.0)) / (self.point(cell, 0.5) - self.point(cell, -0.5))
    }

    /// How to mend its cells, if they are not usable.
    pub(super) fn fault(&self) -> Option<&'static str> {
        let is_finite = self.faces.iter().flatten().all(|face| (face - self.from).is_finite());
        let are_inside = |centres: &Vec<f64>| {
            centres.len() == self.cells && (0..self.cells).all(|cell| self.centre_offset(cell).abs() <= 0.5)
        };
        if self.cells > 0 && self.spacing > 0.0 && self.spacing.is_finite() && is_finite {
            (!self.centres.as_ref().is_none_or(are_inside)).then_some("give one centre inside each cell")
        } else if self.faces.is_some() {
            Some("give each axis two or more finite faces, in ascending order")
        } else {
            Some("give each axis finite ends with from < to, and at least one cell")
        }
    }
}
