//! The gas that an adiabatic wall emits.
//!
//! It is the Maxwellian whose flux carries away the mass that arrives, and the energy that arrives in the frame
//! of the wall.

use rarefy_grid::simd::Simd;
use rarefy_grid::{Conserved, Gas};

use super::condition::{Line, WorkSpace};

/// A flux of mass, and of energy in the frame of the wall.
#[derive(Clone, Copy)]
struct Flux {
    mass: f64,
    heat: f64,
}

impl Flux {
    fn in_frame(u: [f64; 3], Conserved { mass, momentum, energy }: Conserved) -> Self {
        let work: f64 = (0..3).map(|d| u[d] * (momentum[d] - 0.5 * u[d] * mass)).sum();
        Self { mass, heat: energy - work }
    }

    fn cross(self, other: Self) -> f64 {
        self.mass * other.heat - self.heat * other.mass
    }
}

/// Writes into `work.emitted` the gas that returns all that arrives at `face`.
#[inline(always)]
pub(super) fn write_emitted<S: Simd>(simd: S, line: &Line, face: &[f64], work: &mut WorkSpace) {
    let Line { incidence, gas: wall, .. } = *line;
    let WorkSpace { equilibria, emitted, spare, .. } = work;
    let arriving = Flux::in_frame(wall.u, incidence.moments(simd, &incidence.outward_speed, face, spare));

    // The energy per unit mass of a Maxwellian's flux is in proportion to T. The nodes give the factor, so that
    // a gas in equilibrium gets its own temperature back.
    let guess = line.nearest_gas(simd).temperature;
    equilibria.write(Gas { temperature: guess, ..wall }, emitted);
    let trial = Flux::in_frame(wall.u, incidence.moments(simd, &incidence.inward_speed, emitted, spare));
    let ratio = (arriving.heat / arriving.mass) / (trial.heat / trial.mass);
    if ratio > 0.0 && ratio.is_finite() {
        equilibria.write(Gas { temperature: ratio * guess, ..wall }, emitted);
    }

    // That factor varies a little with T. A term in vₙ² makes up the rest, to round-off.
    let plain = Flux::in_frame(wall.u, incidence.moments(simd, &incidence.inward_speed, emitted, spare));
    let fast = Flux::in_frame(wall.u, incidence.moments(simd, &incidence.inward_cube, emitted, spare));
    let constant = arriving.cross(fast) / plain.cross(fast);
    let quadratic = plain.cross(arriving) / plain.cross(fast);
    for (value, speed) in emitted.iter_mut().zip(incidence.inward.iter()) {
        *value *= constant + quadratic * speed * speed;
    }
}
