//! Boundary values and a force that change with time.

use std::fmt::Debug;

use rarefy_grid::{Gas, Side};

/// The values of an equation as functions of time. A value is `None` at a time when it is no gas, or not finite.
pub trait Schedule: Debug + Send + Sync {
    /// How many gases of a side change: none, one for the whole side, or one for each face.
    fn changing_gases(&self, side: Side) -> usize;

    /// The gas of a side that changes, at the face with this number.
    fn gas(&self, side: Side, face: usize, time: f64) -> Option<Gas>;

    /// Whether the wall of a body changes.
    fn changes_body(&self, _body: usize) -> bool {
        false
    }

    /// The gas of a body that changes, at the piece with this number among those of the mesh.
    fn body_gas(&self, _piece: usize, _time: f64) -> Option<Gas> {
        None
    }

    /// Whether each component of the force changes.
    fn changing_force(&self) -> [bool; 3];

    /// The acceleration.
    fn force(&self, time: f64) -> Option<[f64; 3]>;
}
