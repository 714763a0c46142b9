//! The equation, discrete in space and velocity.

use std::array::from_fn;

use rarefy_collision::{Collision, Maxwellian, Symbols};
use rarefy_grid::{Gas, Region, Side, SpaceGrid, VelocityGrid};
use rarefy_time::Complex64;
use rarefy_transport::{Block, Boundary, Equilibria, Properties, Scheme};

/// ∂f/∂t = −v·∇f − a·∇ᵥf + Q(f) on a mesh and a velocity grid. The caller has checked that the parts fit.
#[derive(Clone, Debug)]
pub struct Semidiscretization {
    /// The mesh.
    pub space: SpaceGrid,
    /// The velocity grid.
    pub velocity: VelocityGrid,
    /// The reconstruction at faces.
    pub scheme: Scheme,
    /// The lower and the upper boundary of each space axis.
    pub boundaries: Vec<[Boundary; 2]>,
    /// The acceleration a.
    pub force: [f64; 3],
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
