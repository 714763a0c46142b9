//! How the moment equations are discretized, and on which mesh.

use std::array::from_fn;

use rarefy_grid::Gas;
use rarefy_kinetic::{Face, Semidiscretization};
use rarefy_transport::Scheme;

use crate::linear::Mesh;
use crate::trial::Trials;
use crate::volumes::Volumes;

/// Equations whose band is no wider than this are solved directly.
const WIDEST_BAND: usize = 16;

/// What the equations are built from.
pub(crate) struct Linearization<'a> {
    /// The gas that they are linear about, in every cell of the mesh.
    pub(crate) gas: &'a [Gas],
    /// Its Maxwellians, in the cells of the block.
    pub(crate) trials: &'a Trials,
    /// The blocks of all processes.
    pub(crate) mesh: &'a Mesh,
    pub(crate) volumes: &'a Volumes,
    /// A linear scheme.
    pub(crate) scheme: Scheme,
    /// The faces that have first order, sorted.
    pub(crate) first_order: &'a [Face],
    /// The inverse of a step in pseudo-time in each cell of the block, or 0.
    pub(crate) damping: &'a [f64],
    /// The distance over which the flow varies.
    pub(crate) gap: f64,
}

/// The half-width of the band, if that is narrow enough to solve directly.
pub(super) fn band(mesh: &Mesh, scheme: Scheme) -> Option<usize> {
    Some(mesh.half_width(scheme.reach())).filter(|&half_width| half_width <= WIDEST_BAND)
}

/// The mesh of an equation, cut into blocks at these `edges`.
pub(crate) fn mesh(equation: &Semidiscretization, edges: [Vec<usize>; 3]) -> Mesh {
    let spacing = from_fn(|d| equation.space.axes().get(d).map_or(f64::INFINITY, |axis| axis.spacing()));
    Mesh { edges, spacing, is_periodic: from_fn(|d| equation.is_periodic(d)) }
}
