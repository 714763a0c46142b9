//! What a kind of boundary supplies.

use rarefy_grid::simd::Simd;
use rarefy_grid::{Buffer, Conserved, Gas};

use super::equilibria::Equilibria;
use super::incidence::Incidence;

/// What the rest of the solver asks of a boundary. There are no defaults, so a new kind answers everything.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Properties {
    /// What it is to the Euler equations.
    pub fluid_limit: FluidLimit,
    /// Whether it reverses the normal velocity of any gas, which takes a symmetric velocity grid.
    pub mirrors: bool,
    /// Whether it re-emits any gas in its own equilibrium, and so drags on the flow.
    pub is_diffuse: bool,
    /// Whether it takes a load.
    pub is_wall: bool,
    /// Whether it sets the values of f on its faces, from cells that it extrapolates.
    pub has_face_values: bool,
    /// Whether what it sends in is a linear function of f, plus a constant.
    pub is_linear: bool,
    /// Whether gas can enter through it.
    pub supplies_gas: bool,
    /// Whether gas can leave through it, or stick to it.
    pub removes_gas: bool,
    /// Whether it exchanges energy with the gas, other than by the work of its shear.
    pub takes_heat: bool,
}

/// A boundary of the Euler equations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FluidLimit {
    /// The opposite side.
    Periodic,
    /// Waves leave.
    Outflow,
    /// Nothing crosses, unless it sticks.
    SlipWall,
    /// The boundary's gas enters.
    Inflow,
    /// The pressure is that of the boundary's gas.
    Pressure,
    /// The gas expands into nothing.
    Vacuum,
}

impl Properties {
    /// Whether it joins the two ends of its axis.
    pub fn is_periodic(self) -> bool {
        self.fluid_limit == FluidLimit::Periodic
    }

    /// Whether the gas that reaches it comes back, unless it sticks.
    pub fn reflects(self) -> bool {
        self.fluid_limit == FluidLimit::SlipWall
    }

    /// Whether it leaves every uniform gas alone.
    pub fn is_passive(self) -> bool {
        match self.fluid_limit {
            FluidLimit::Periodic | FluidLimit::Outflow => true,
            FluidLimit::SlipWall | FluidLimit::Inflow | FluidLimit::Pressure | FluidLimit::Vacuum => false,
        }
    }
}

/// Where the ghost cells of a boundary are.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Ghosts {
    /// They are cells of the block. The function maps a position outside `0..count` to one inside.
    Views(fn(position: isize, count: isize) -> isize),
    /// They are stored, and [`Condition::write_ghost`] fills them.
    Stored,
}

/// The line of cells that meets one face of a side.
pub(crate) struct Line<'a> {
    pub(crate) incidence: &'a Incidence,
    /// The cell at the side.
    pub(crate) nearest: &'a [f64],
    /// For a ghost, the cell that lies as far inside. For the face, the cell to extrapolate from.
    pub(crate) inner: &'a [f64],
    /// The boundary's gas at this face, if it has one.
    pub(crate) gas: Gas,
    /// The equilibrium of that gas; empty if it has none.
    pub(crate) emitted: &'a [f64],
    /// The values on the face; empty if it has none, and while they are being written.
    pub(crate) on_face: &'a [f64],
    /// Whether the scheme is limited.
    pub(crate) is_limited: bool,
    /// The mirror image of what arrives, at a piece of surface that mirrors. It is empty at a side, where images are nodes.
    pub(crate) image: &'a [f64],
}

impl Line<'_> {
    /// The gas of the nearest cell. Within a step that cell may be no gas, and the boundary's own stands in.
    #[inline(always)]
    pub(super) fn nearest_gas<S: Simd>(&self, simd: S) -> Gas {
        let grid = &self.incidence.grid;
        let gas = Conserved::of(simd, grid, self.nearest).gas(grid);
        if gas.is_physical() { gas } else { self.gas }
    }
}

/// What a boundary may use while it writes a face. Nothing in it lasts from one face to the next.
#[derive(Debug)]
pub struct WorkSpace {
    pub(crate) equilibria: Equilibria,
    /// A cell, for a gas that it works out at the face.
    pub(super) emitted: Buffer,
    /// Another such gas.
    pub(super) other: Buffer,
    /// A cell for products and images.
    pub(super) spare: Buffer,
}

impl WorkSpace {
    /// For cells of this length.
    pub fn new(equilibria: Equilibria, cell_len: usize) -> Self {
        let [emitted, other, spare] = [cell_len; 3].map(Buffer::zeros);
        Self { equilibria, emitted, other, spare }
    }
}

/// A kind of boundary.
pub(crate) trait Condition {
    const GHOSTS: Ghosts;

    fn properties(&self) -> Properties;

    /// The gas that it sends in: none, one for the whole side, or one for each face.
    fn gas(&self) -> &[Gas];

    /// The share of the arriving gas that it mirrors.
    fn mirrored_share(&self) -> f64 {
        f64::from(self.properties().mirrors)
    }

    /// The share of the arriving gas that it takes, and sends nothing in for.
    fn lost_share(&self) -> f64 {
        0.0
    }

    /// Its `given` gas, with the values that it takes from the `inner` gas next to it.
    fn gas_beside(&self, _normal: usize, given: Gas, _inner: Gas) -> Gas {
        given
    }

    /// Writes the values on the face, if it [has any](Properties::has_face_values). They come before its ghosts.
    fn write_face<S: Simd>(&self, _: S, _: &Line, _face: &mut [f64], _: &mut WorkSpace) {
        unreachable!("this boundary has no values on its faces")
    }

    /// Writes one ghost cell. It is called for [`Ghosts::Stored`].
    fn write_ghost<S: Simd>(&self, _: S, _: &Line, _ghost: &mut [f64]) {
        unreachable!("views of the block are not written")
    }
}
