//! The terms of the equation, set up for one block.

use pulp::Arch;
use rarefy_grid::simd::Simd;
use rarefy_grid::{Region, VelocityGrid};
use rarefy_transport::{Acceleration, Advection, Turning};

use super::batching::Batching;
use crate::semidiscretization::Semidiscretization;
use crate::sites::Sites;

/// What all threads of a pass share.
pub(super) struct Physics {
    pub(super) velocity: VelocityGrid,
    pub(super) sites: Sites,
    pub(super) advection: Advection,
    pub(super) acceleration: Option<Acceleration>,
    pub(super) turning: Option<Turning>,
    /// 1/r of each ring of an axisymmetric mesh.
    pub(super) curvatures: Vec<f64>,
    pub(super) reach: usize,
    /// Whether the implicit stage is that of a penalty, so that the rest of the collisions goes with transport.
    pub(super) is_penalised: bool,
    /// Whether there is nothing but advection, and collisions that can leave factors.
    pub(super) has_factors: bool,
    pub(super) batching: Batching,
}

impl Physics {
    pub(super) fn new(equation: &Semidiscretization, region: Region, arch: Arch) -> Self {
        struct Width;
        impl pulp::WithSimd for Width {
            type Output = usize;
            fn with_simd<S: Simd>(self, _: S) -> usize {
                S::F64_LANES
            }
        }
        let Semidiscretization { force, density, .. } = *equation;
        let velocity = equation.velocity.clone();
        let reach = equation.scheme.reach();
        let rings = if equation.space.is_axisymmetric() { region.upper[1] } else { 0 };
        Self {
            sites: Sites::of(equation, region),
            advection: Advection::new(&equation.space, &velocity, density),
            acceleration: (force != [0.0; 3]).then(|| Acceleration::new(&velocity, force)),
            turning: Turning::new(&velocity).filter(|_| rings > 0),
            curvatures: (0..rings).map(|ring| equation.space.mean_radius(ring).recip()).collect(),
            reach,
            is_penalised: equation.collision.properties().is_spectral,
            has_factors: equation.collision.has_factors()
                && force == [0.0; 3]
                && rings == 0
                && equation.space.cuts().is_none(),
            batching: Batching::new(region, velocity.cell_len(), reach, arch.dispatch(Width)),
            velocity,
        }
    }
}
