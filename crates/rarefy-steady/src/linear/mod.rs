//! Sparse systems with one small block of unknowns in each cell of a mesh.

mod banded;
mod krylov;
mod matrix;
mod mesh;
mod multigrid;

pub(crate) use self::banded::BandedLu;
pub(crate) use self::krylov::{Krylov, MOST_DIRECTIONS};
pub(crate) use self::matrix::{Matrix, SINGULAR, Square, Vector};
pub(crate) use self::mesh::Mesh;
pub(crate) use self::multigrid::Multigrid;
