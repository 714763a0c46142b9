//! The equation, discrete in space and velocity.

use std::array::from_fn;
use std::sync::Arc;

use rarefy_collision::{Collision, Maxwellian, Symbols};
use rarefy_grid::{Gas, Region, Side, SpaceGrid, VelocityGrid};
use rarefy_time::Complex64;
use rarefy_transport::{Block, Boundary, Equilibria, Properties, Scheme};

use crate::schedule::Schedule;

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

    /// Whether the gas can differ from place to place along an axis.
    pub fn varies_along(&self, axis: usize) -> bool {
        let Some(ends) = self.boundaries.get(axis) else { return false };
        self.space.axes()[axis].cells > 1 || !ends.iter().all(|end| end.properties().is_passive())
    }

    /// The cell width that limits an explicit step along an axis of the mesh.
    pub fn step_spacing(&self, axis: usize) -> f64 {
        self.space.axes()[axis].narrowest()
    }

    /// What the scheme makes of ∂/∂x along each axis, for a wave with θ = kΔx.
    pub fn symbols(&self, theta: [f64; 3]) -> Symbols {
        let along = |d: usize| self.scheme.symbol(theta[d]) / self.space.axes()[d].spacing();
        from_fn(|d| if theta[d] == 0.0 { Complex64::ZERO } else { along(d) })
    }

    /// Writes the equilibrium of each gas into consecutive cells.
    pub fn write_equilibria(&self, mut gas: impl Iterator<Item = Gas>, cells: &mut [f64]) {
        self.collision.write_equilibria(&self.velocity, &mut gas, cells);
    }

    /// The stencils and ghosts of some of its cells.
    pub fn block(&self, region: Region) -> Block {
        let equilibria = || self.equilibria();
        let whole = self.space.region();
        let mut block = Block::new(whole, region, &self.velocity, self.scheme, &self.boundaries, &equilibria);
        block.set_force(&self.space, self.force);
        block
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
