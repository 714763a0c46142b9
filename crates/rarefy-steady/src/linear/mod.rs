//! Sparse systems with one small block of unknowns in each cell of a mesh, on threads and ranks.
//!
//! Each process holds the rows of its own cells. A vector is a slice with the unknowns of one cell after another.
//! Threads share slabs whose size depends on the mesh alone, so no result depends on their number.

mod banded;
mod blocks;
mod halo;
mod krylov;
mod matrix;
mod mesh;
mod multigrid;
mod smoother;

pub(crate) use self::blocks::{Block, Blocks, SINGULAR, Square, Vector, add_scaled, times};
pub(crate) use self::halo::Halo;
pub(crate) use self::krylov::{Krylov, MOST_DIRECTIONS, single};
pub(crate) use self::matrix::{Matrix, Terms};
pub(crate) use self::mesh::Mesh;
pub(crate) use self::multigrid::Multigrid;
