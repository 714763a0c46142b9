//! Transport on a whole mesh, as one term of an equation.

use std::f64::consts::TAU;

use pulp::Arch;
use rarefy_grid::simd::Simd;
use rarefy_grid::{Buffer, Conserved, Distribution, Gas, Side, SpaceGrid, VelocityGrid};

use crate::acceleration::Acceleration;
use crate::advection::Advection;
use crate::block::Block;
use crate::boundaries::{Boundary, Equilibria};
use crate::faces::Flux;
use crate::schemes::Scheme;
use crate::sums::Sums;

/// A grid carries a wall's gas if it has the flux of its Maxwellian to within this factor.
const FLUX_FACTOR: f64 = 2.0;

/// Why a [`Transport`] cannot be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(&'static str);

fn require(holds: bool, message: &'static str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error(message)) }
}

/// Fails unless a side can send in this gas.
fn check_gas(gas: &Gas, side: Side, is_wall: bool, velocity: &VelocityGrid) -> Result<(), Error> {
    require(gas.is_physical(), "a boundary's gas needs positive ρ and T")?;
    require(velocity.admits(gas.u), "a boundary's gas needs a finite u along the velocity axes")?;
    if !is_wall {
        return Ok(());
    }
    require(gas.u[side.axis] == 0.0, "a wall cannot move along its normal")?;
    // A wall divides by the flux that it emits.
    let exact = gas.rho * (gas.temperature / TAU).sqrt();
    let share = entering_flux(gas, side, velocity) / exact;
    let is_carried = (1.0 / FLUX_FACTOR..=FLUX_FACTOR).contains(&share);
    require(is_carried, "a wall is too cold, too hot or too fast for the velocity grid")
}

/// The mass flux that the sampled Maxwellian of `gas` carries in through a side.
fn entering_flux(gas: &Gas, side: Side, velocity: &VelocityGrid) -> f64 {
    let mut cell = vec![0.0; velocity.cell_len()];
    gas.sample(velocity, &mut cell);
    let inward = |slot: usize| -side.outward() * velocity.velocity(slot)[side.axis];
    (0..velocity.component_len()).map(|slot| inward(slot).max(0.0) * cell[slot]).sum()
}

/// The term −v·∇f − a·∇ᵥf, in flux form.
#[derive(Debug)]
pub struct Transport {
    space: SpaceGrid,
    velocity: VelocityGrid,
    block: Block,
    acceleration: Option<Acceleration>,
}

impl Transport {
    /// Transport on these grids, with the lower and the upper boundary of each space axis.
    ///
    /// Boundaries send in the continuous Maxwellian of their gas, sampled at the nodes. That gas cannot move
    /// along an axis that the velocity grid lacks. At a wall, the nodes must give its flux to within a factor of 2.
    ///
    /// Panics if a boundary has several gases, but not one for each face.
    pub fn new(
        space: &SpaceGrid,
        velocity: &VelocityGrid,
        scheme: Scheme,
        boundaries: &[[Boundary; 2]],
    ) -> Result<Self, Error> {
        let dimensions = space.axes().len();
        let whole = space.region();
        require(!space.is_axisymmetric() && space.cuts().is_none(), "the mesh must be planar, with no body")?;
        require(velocity.axes().len() >= dimensions, "each space axis needs a velocity axis")?;
        require(boundaries.len() == dimensions, "each space axis needs a pair of boundaries")?;
        for side in space.sides() {
            let boundary = &boundaries[side.axis][side.end];
            let own = boundary.properties();
            let opposite = boundaries[side.axis][side.opposite().end].properties();
            let normal = &velocity.axes()[side.axis];
            require(own.is_periodic() == opposite.is_periodic(), "periodic boundaries come in pairs")?;
            require(!own.mirrors || normal.is_symmetric(), "a mirror needs a symmetric velocity axis")?;
            require(!own.is_wall || normal.spans_zero(), "a wall needs velocities of both signs")?;
            let entering = normal.nodes().iter().filter(|&v| side.outward() * v < 0.0).count();
            require(entering >= boundary.fewest_entering_nodes(), "too few velocities point into the mesh")?;
            let mut gas = boundary.gas(side, whole, whole);
            gas.dedup();
            gas.iter().try_for_each(|gas| check_gas(gas, side, own.is_wall, velocity))?;
        }
        let sample = || {
            let velocity = velocity.clone();
            Equilibria::new(move |gas, cell| gas.sample(&velocity, cell))
        };
        let block = Block::new(space, whole, velocity, scheme, boundaries, &sample);
        Ok(Self { space: space.clone(), velocity: velocity.clone(), block, acceleration: None })
    }

    /// Adds a uniform acceleration a. Each axis that it has a component on needs three velocity nodes or more.
    pub fn with_force(mut self, acceleration: [f64; 3]) -> Result<Self, Error> {
        require(acceleration.iter().all(|a| a.is_finite()), "a force must be finite")?;
        let is_resolved = |d: usize| acceleration[d] == 0.0 || self.velocity.shape()[d] >= 3;
        require((0..3).all(is_resolved), "a force needs three velocity nodes along its direction")?;
        self.acceleration = Some(Acceleration::new(&self.velocity, acceleration));
        self.block.set_force(&self.space, acceleration);
        Ok(self)
    }

    /// The term at `f`. Panics if `f` lies on other grids.
    // Inlined, so that only the programs which call it compile the kernels a second time.
    #[inline]
    pub fn apply(&mut self, f: &Distribution) -> Distribution {
        struct Call<'a>(&'a mut Transport, &'a [f64], &'a mut [f64]);
        impl pulp::WithSimd for Call<'_> {
            type Output = ();
            #[inline(always)]
            fn with_simd<S: Simd>(self, simd: S) {
                self.0.add_to(simd, self.1, self.2);
            }
        }
        assert!(*f.space() == self.space && *f.velocity() == self.velocity, "f lies on other grids");
        let mut term = Distribution::zeros(&self.space, &self.velocity);
        Arch::new().dispatch(Call(self, f.cells(), term.cells_mut()));
        term
    }

    #[inline(always)]
    fn add_to<S: Simd>(&mut self, simd: S, f: &[f64], term: &mut [f64]) {
        let Self { space, velocity, block, acceleration } = self;
        let region = space.region();
        let len = velocity.cell_len();
        let density = |cell| Conserved::of(pulp::Scalar, velocity, cell).mass.abs();
        let densest = f.chunks(len).map(density).fold(0.0, f64::max);
        let advection = Advection::new(space, velocity, if densest > 0.0 { densest } else { 1.0 });
        let [mut carried, mut waste] = [len; 2].map(Buffer::zeros);
        let mut workshop = advection.workshop();
        for (axis, lines) in block.axes_mut().iter_mut().enumerate() {
            lines.fill_ghosts(simd, f);
            for mut cell in region.with(axis, 0..1).cells() {
                advection.reconstruct(
                    simd,
                    &mut workshop,
                    &lines.faces(f, cell, 1),
                    &mut carried,
                    &mut waste,
                );
                while cell[axis] < region.upper[axis] {
                    let values = &mut term[region.index(cell) * len..][..len];
                    cell[axis] += 1;
                    let flux = Flux { faces: &lines.faces(f, cell, 1), carried: &mut carried };
                    advection.apply(simd, &mut workshop, flux, None, Sums::plain(values, 1.0));
                }
            }
        }
        if let Some(acceleration) = acceleration {
            f.chunks(len).zip(term.chunks_mut(len)).for_each(|(cell, term)| acceleration.apply(cell, term));
        }
    }
}
