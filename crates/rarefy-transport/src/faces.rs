//! The faces of a run of cells.

use crate::schemes::Scheme;

/// Faces whose stencils follow each other in memory, and the scheme to use on them.
#[derive(Clone, Copy)]
pub struct Faces<'a> {
    /// That of all of them.
    pub scheme: Scheme,
    /// The three cells on either side of the first face, in order, each with what follows it.
    pub(crate) cells: [&'a [f64]; 6],
    /// Their numbers in the block. Stored ghosts have none.
    pub(crate) numbers: [Option<usize>; 6],
    /// The number of faces.
    pub count: usize,
    pub(crate) axis: usize,
    /// Whether they all lie on one line of cells, and not side by side.
    pub(crate) are_in_line: bool,
    /// The number of the first face along its axis.
    pub(crate) position: usize,
}

/// The flux through the upper faces of a run of cells, along one axis.
pub struct Flux<'a> {
    /// Those faces.
    pub faces: &'a Faces<'a>,
    /// f on the last face of each line of cells.
    pub carried: &'a mut [f64],
}
