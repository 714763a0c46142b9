//! The equation, discrete in space and velocity.

use std::array::from_fn;
use std::sync::Arc;

use rarefy_collision::{Collision, Maxwellian, Symbols};
use rarefy_grid::cut::Piece;
use rarefy_grid::{Gas, Region, Side, SpaceGrid, VelocityGrid};
use rarefy_time::Complex64;
use rarefy_transport::{Block, Boundary, Equilibria, Patch, Properties, Scheme, Stencils, WorkSpace};

use crate::scales::FlowLength;
use crate::scales::varies_along;
use crate::schedule::Schedule;

/// Beside a body, cells as small as half a whole one remain. They limit the step as if all had this share of their width.
const CUT_SHARE: f64 = 0.7;
/// The ring at the axis has twice the face of a planar cell. It limits the step as if all had this share of their width.
const AXIS_SHARE: f64 = 0.92;

/// ∂f/∂t = −v·∇f − a·∇ᵥf + Q(f) on a mesh and a velocity grid. The caller has checked that the parts fit.
#[derive(Clone, Debug)]
pub struct Semidiscretization {
    /// The mesh.
    pub space: SpaceGrid,
    /// The velocity grid.
    pub velocity: VelocityGrid,
    /// The reconstruction at faces.
    pub scheme: Scheme,
    /// The lower and the upper boundary of each space axis, at time 0.
    pub boundaries: Vec<[Boundary; 2]>,
    /// The wall of each body that cuts the mesh, at time 0. It has one gas, or one for each of the body's pieces.
    pub bodies: Vec<Boundary>,
    /// The acceleration a. A component that changes has the value that is strongest in the run.
    pub force: [f64; 3],
    /// How the boundaries and the force change, if they do.
    pub schedule: Option<Arc<dyn Schedule>>,
    /// Q.
    pub collision: Collision,
    /// The order of the largest density, which keeps WENO's indicators within floating-point range.
    pub density: f64,
}

impl Semidiscretization {
    /// What the boundary of one side does.
    pub fn boundary(&self, side: Side) -> Properties {
        self.boundaries[side.axis][side.end].properties()
    }

    /// The gas that a side sends in at each of its faces; none if it has none.
    pub fn boundary_gas(&self, side: Side) -> Vec<Gas> {
        let whole = self.space.region();
        self.boundaries[side.axis][side.end].gas(side, whole, whole)
    }

    /// The same at a later time.
    pub fn boundary_gas_at(&self, side: Side, time: f64) -> Vec<Gas> {
        let mut faces = self.boundary_gas(side);
        if let Some(schedule) = self.schedule.as_ref().filter(|schedule| schedule.changing_gases(side) > 0) {
            let boundary = &self.boundaries[side.axis][side.end];
            for (index, face) in faces.iter_mut().enumerate() {
                let given = schedule.gas(side, index, time);
                *face = given.map_or(*face, |given| boundary.gas_beside(side, given, *face));
            }
        }
        faces
    }

    /// Whether the force changes with time.
    pub fn has_changing_force(&self) -> bool {
        self.schedule.as_ref().is_some_and(|schedule| schedule.changing_force().contains(&true))
    }

    /// The sides that are walls.
    pub fn walls(&self) -> impl Iterator<Item = Side> {
        self.space.sides().filter(|&side| self.boundary(side).is_wall)
    }

    /// The sides that extrapolate to values on their faces.
    pub fn extrapolating_sides(&self) -> impl Iterator<Item = Side> {
        self.space.sides().filter(|&side| self.boundary(side).has_face_values)
    }

    /// Whether the mesh has this axis, and joins its ends.
    pub fn is_periodic(&self, axis: usize) -> bool {
        self.boundaries.get(axis).is_some_and(|ends| ends[0].properties().is_periodic())
    }

    /// The length of the flow. With bodies it takes a search, so keep it.
    pub fn flow_length(&self) -> FlowLength {
        FlowLength::of(&self.space, &self.boundaries)
    }

    /// Whether the gas can differ from place to place along an axis.
    pub fn varies_along(&self, axis: usize) -> bool {
        varies_along(&self.space, &self.boundaries, axis)
    }

    /// The cell width that limits an explicit step along an axis of the mesh.
    pub fn step_spacing(&self, axis: usize) -> f64 {
        let share = if self.space.is_symmetry_axis(Side { axis, end: 0 }) { AXIS_SHARE } else { 1.0 };
        share * self.cut_share() * self.space.axes()[axis].narrowest()
    }

    /// The radius that limits an explicit step on an axisymmetric mesh, where molecules turn fastest.
    pub fn step_radius(&self) -> f64 {
        self.cut_share() * self.space.mean_radius(0)
    }

    fn cut_share(&self) -> f64 {
        if self.space.cuts().is_some() { CUT_SHARE } else { 1.0 }
    }

    /// What the scheme makes of ∂/∂x along each axis, for a wave with θ = kΔx.
    pub fn symbols(&self, theta: [f64; 3]) -> Symbols {
        self.symbols_of(self.scheme, theta)
    }

    /// The same for another scheme.
    pub fn symbols_of(&self, scheme: Scheme, theta: [f64; 3]) -> Symbols {
        let along = |d: usize| scheme.symbol(theta[d]) / self.step_spacing(d);
        from_fn(|d| if theta[d] == 0.0 { Complex64::ZERO } else { along(d) })
    }

    /// Writes the equilibrium of each gas into consecutive cells.
    pub fn write_equilibria(&self, mut gas: impl Iterator<Item = Gas>, cells: &mut [f64]) {
        self.collision.write_equilibria(&self.velocity, &mut gas, cells);
    }

    /// The stencils and ghosts of some of its cells.
    pub fn block(&self, region: Region) -> Block {
        let equilibria = || self.equilibria();
        let mut block =
            Block::new(&self.space, region, &self.velocity, self.scheme, &self.boundaries, &equilibria);
        block.set_force(&self.space, self.force);
        block
    }

    /// The stencils near the bodies, if there are any.
    pub fn stencils(&self) -> Option<Stencils<'_>> {
        Stencils::new(&self.space, self.scheme, [0, 1].map(|axis| self.is_periodic(axis)))
    }

    /// The gas of the wall on each piece of the bodies' surface, at time 0.
    pub fn surface_gas(&self) -> Vec<Gas> {
        let mut counts = vec![0; self.bodies.len()];
        let gas = |piece: &Piece| {
            counts[piece.body] += 1;
            self.bodies[piece.body].gas_at(counts[piece.body] - 1).expect("a body has a gas for each piece")
        };
        self.space.pieces().iter().map(gas).collect()
    }

    /// The wall of a piece that has this gas.
    pub fn patch(&self, piece: &Piece, gas: Gas, work: &mut WorkSpace) -> Patch {
        let Boundary::Wall(wall) = &self.bodies[piece.body] else { panic!("every body is a wall") };
        Patch::new(&self.velocity, wall, gas, piece.normal, work)
    }

    /// What a wall works with.
    pub fn work_space(&self) -> WorkSpace {
        WorkSpace::new(self.equilibria(), self.velocity.cell_len())
    }

    /// The same equilibria as [`Self::write_equilibria`], with a work space that lasts.
    fn equilibria(&self) -> Equilibria {
        let grid = self.velocity.clone();
        let collision = self.collision.clone();
        let mut maxwellian = Maxwellian::new(&grid);
        Equilibria::new(move |gas, cell| {
            if collision.properties().is_conservative {
                maxwellian.fit_to(&grid, gas);
                maxwellian.write(&grid, cell);
            } else {
                collision.write_equilibria(&grid, &mut std::iter::once(gas), cell);
            }
        })
    }
}
