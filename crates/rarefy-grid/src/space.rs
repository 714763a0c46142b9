//! The mesh in space.

use std::array::from_fn;
use std::f64::consts::TAU;
use std::sync::Arc;

use crate::cut::{Cuts, Piece};
use crate::region::{Region, Side};
use crate::space_axis::SpaceAxis;

/// A mesh of one to three axes. Missing axes count as one cell at coordinate 0.
#[derive(Clone, Debug, PartialEq)]
pub struct SpaceGrid {
    axes: Vec<SpaceAxis>,
    is_axisymmetric: bool,
    cuts: Option<Arc<Cuts>>,
}

impl SpaceGrid {
    /// The mesh with these axes: x, then y, then z. Panics unless there are one to three valid axes.
    pub fn new(axes: Vec<SpaceAxis>) -> Self {
        assert!((1..=3).contains(&axes.len()), "space has one to three axes");
        // Their fields are public, and may have changed.
        axes.iter().for_each(SpaceAxis::assert_valid);
        Self { axes, is_axisymmetric: false, cuts: None }
    }

    /// The rings around the x axis, with y as the radius. Panics if y reaches below 0.
    #[doc(hidden)]
    pub fn axisymmetric(x: SpaceAxis, radius: SpaceAxis) -> Self {
        assert!(radius.from >= 0.0, "a radius is not negative");
        Self { is_axisymmetric: true, ..Self::new(vec![x, radius]) }
    }

    /// The same mesh, cut by bodies. `body_at` gives the number of the body that a point lies in, if it lies in one.
    ///
    /// Panics unless the mesh has two axes.
    #[doc(hidden)]
    #[must_use]
    pub fn with_bodies(self, is_periodic: [bool; 2], body_at: &dyn Fn([f64; 2]) -> Option<usize>) -> Self {
        let [x, y] = &self.axes[..] else { panic!("bodies need a mesh of two axes") };
        let cuts = Cuts::new([x, y], self.is_axisymmetric, is_periodic, body_at);
        Self { cuts: Some(Arc::new(cuts)), ..self }
    }

    /// The same mesh with no body in it.
    #[doc(hidden)]
    #[must_use]
    pub fn without_bodies(&self) -> Self {
        Self { cuts: None, ..self.clone() }
    }

    /// Whether its cells are rings around the x axis.
    #[doc(hidden)]
    pub fn is_axisymmetric(&self) -> bool {
        self.is_axisymmetric
    }

    /// Whether a side lies on the axis of symmetry, r = 0.
    #[doc(hidden)]
    pub fn is_symmetry_axis(&self, side: Side) -> bool {
        self.is_axisymmetric && side == (Side { axis: 1, end: 0 }) && self.axes[1].from == 0.0
    }

    /// Whether it is a planar mesh of equal cells with no body in it.
    #[doc(hidden)]
    pub fn is_plain(&self) -> bool {
        self.axes.iter().all(SpaceAxis::is_uniform) && !self.is_axisymmetric && self.cuts.is_none()
    }

    /// How bodies cut its cells, if it has any.
    #[doc(hidden)]
    pub fn cuts(&self) -> Option<&Cuts> {
        self.cuts.as_deref()
    }

    /// The surface of all bodies, in the order of the cells.
    #[doc(hidden)]
    pub fn pieces(&self) -> &[Piece] {
        self.cuts().map_or(&[], |cuts| &cuts.pieces)
    }

    /// Whether a cell lies wholly inside a body. Its values are then a stand-in, and count for nothing.
    #[doc(hidden)]
    pub fn is_solid(&self, cell: [usize; 3]) -> bool {
        self.cuts().is_some_and(|cuts| cuts.cell(cell).volume == 0.0)
    }

    /// The axes.
    pub fn axes(&self) -> &[SpaceAxis] {
        &self.axes
    }

    /// The number of cells along each of its axes.
    pub fn shape(&self) -> Vec<usize> {
        self.axes.iter().map(|axis| axis.cells).collect()
    }

    /// The centre of a cell.
    pub fn centre(&self, cell: [usize; 3]) -> [f64; 3] {
        from_fn(|d| self.axes.get(d).map_or(0.0, |axis| axis.centre(cell[d])))
    }

    /// The length, area or volume of a cell.
    // In a cut cell it is that of the gas alone. On an axisymmetric mesh it is that of the whole ring.
    pub fn volume(&self, cell: [usize; 3]) -> f64 {
        match self.cuts() {
            Some(cuts) => cuts.cell(cell).volume,
            None => self.whole_volume(cell),
        }
    }

    /// The volume that a cell would have without bodies.
    #[doc(hidden)]
    pub fn whole_volume(&self, cell: [usize; 3]) -> f64 {
        let planar: f64 = self.axes.iter().zip(cell).map(|(axis, index)| axis.width(index)).product();
        if self.is_axisymmetric { planar * TAU * self.mean_radius(cell[1]) } else { planar }
    }

    /// The area that gas can cross of the face across `axis` on the lower side of `cell`, which may lie one past the mesh.
    #[doc(hidden)]
    pub fn face_area(&self, axis: usize, cell: [usize; 3]) -> f64 {
        if let Some(cuts) = self.cuts() {
            return cuts.opening(axis, cell).area;
        }
        let across = self.axes.iter().zip(cell).enumerate().filter(|&(d, _)| d != axis);
        let planar: f64 = across.map(|(_, (axis, index))| axis.width(index)).product();
        match axis {
            _ if !self.is_axisymmetric => planar,
            0 => planar * TAU * self.mean_radius(cell[1]),
            _ => planar * TAU * self.axes[1].face(cell[1]),
        }
    }

    /// The same for the face of a side that is in line with `cell`.
    #[doc(hidden)]
    pub fn side_area(&self, side: Side, mut cell: [usize; 3]) -> f64 {
        cell[side.axis] = side.choose(0, self.axes[side.axis].cells);
        self.face_area(side.axis, cell)
    }

    /// The mean of 1/r over the gas of a cell. It is 0 on a planar mesh.
    #[doc(hidden)]
    pub fn curvature(&self, cell: [usize; 3]) -> f64 {
        match self.cuts() {
            Some(cuts) => cuts.cell(cell).curvature,
            None if self.is_axisymmetric => self.mean_radius(cell[1]).recip(),
            None => 0.0,
        }
    }

    /// The radius halfway between the faces of a ring.
    #[doc(hidden)]
    pub fn mean_radius(&self, ring: usize) -> f64 {
        self.axes[1].face(ring).midpoint(self.axes[1].face(ring + 1))
    }

    /// The cell that holds `point`, or the nearest one.
    pub fn cell_at(&self, point: [f64; 3]) -> [usize; 3] {
        from_fn(|d| self.axes.get(d).map_or(0, |axis| axis.cell_at(point[d])))
    }

    /// The centres of all cells, with x slowest and z fastest.
    pub fn centres(&self) -> impl Iterator<Item = [f64; 3]> + Clone {
        self.region().cells().map(|cell| self.centre(cell))
    }

    /// All cells.
    #[doc(hidden)]
    pub fn region(&self) -> Region {
        Region { lower: [0; 3], upper: from_fn(|d| self.axes.get(d).map_or(1, |axis| axis.cells)) }
    }

    /// Both ends of each axis.
    #[doc(hidden)]
    pub fn sides(&self) -> impl Iterator<Item = Side> + Clone + use<> {
        Side::all(self.axes.len())
    }

    /// The centres of the faces that make up a side, in the order of their cells.
    ///
    /// Panics unless the mesh has that side.
    pub fn face_centres(&self, side: Side) -> impl Iterator<Item = [f64; 3]> {
        let normal = &self.axes[side.axis];
        side.layer(self.region()).cells().map(move |cell| {
            let mut point = self.centre(cell);
            point[side.axis] = side.choose(normal.from, normal.to);
            point
        })
    }

    /// The mean volume of a cell.
    #[doc(hidden)]
    pub fn cell_volume(&self) -> f64 {
        self.axes.iter().map(SpaceAxis::spacing).product()
    }
}
