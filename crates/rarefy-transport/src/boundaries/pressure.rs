//! An open side that holds the pressure on its faces.
//!
//! The molecules that leave are those of the mesh. Those that enter are part of a Maxwellian that moves with the
//! nearest cell, and are as many as bring p = ρT of all molecules on the face to its set value.
//!
//! That alone would leave a normal stress Pₙₙ − p in proportion to any heat flux, which would push the gas as a
//! difference of pressure does. So the fast molecules among those that enter get a weight that makes Pₙₙ = p too.

use rarefy_grid::Gas;
use rarefy_grid::simd::{Lanes, Simd};

use super::condition::{Condition, FluidLimit, Ghosts, Line, Properties, WorkSpace};
use super::extrapolation::{continue_through_face, extrapolate};
use super::pressure_balance::{Part, PressureBalance};

/// An open side at a set pressure, through which gas may enter or leave.
#[derive(Clone, Debug, PartialEq)]
pub struct Pressure {
    gas: Vec<Gas>,
    has_own_temperature: bool,
    has_own_velocity: [bool; 3],
}

impl Pressure {
    /// The side with the pressure ρT of `gas`. What enters has its temperature, and its velocity along the side.
    ///
    /// Give one gas for the whole side, or one for each of its [faces](rarefy_grid::SpaceGrid::face_centres).
    /// Its velocity across the side has no effect.
    ///
    /// Panics if there is none.
    pub fn new(gas: impl Into<Vec<Gas>>) -> Self {
        let gas = gas.into();
        assert!(!gas.is_empty(), "a side at a set pressure needs a gas");
        Self { gas, has_own_temperature: false, has_own_velocity: [false; 3] }
    }

    /// The same, but what enters has the temperature of the nearest cell.
    #[must_use]
    pub fn with_own_temperature(self) -> Self {
        Self { has_own_temperature: true, ..self }
    }

    /// The same, but what enters has the velocity of the nearest cell along the axes marked.
    #[must_use]
    pub fn with_own_velocity(self, axes: [bool; 3]) -> Self {
        Self { has_own_velocity: axes, ..self }
    }

    pub(super) fn with_gas(&self, gas: Vec<Gas>) -> Self {
        Self { gas, ..*self }
    }

    #[inline(always)]
    fn admit<S: Simd>(&self, simd: S, line: &Line, face: &mut [f64], work: &mut WorkSpace) {
        let Line { incidence, gas: given, .. } = *line;
        let grid = &incidence.grid;
        let side = incidence.side();
        let mut gas = self.gas_beside(side.axis, given, line.nearest_gas(simd));
        // No wave could leave against a supersonic stream, so nothing would bound its speed.
        let sound = (grid.gamma() * gas.temperature).sqrt();
        gas.u[side.axis] = side.outward() * (side.outward() * gas.u[side.axis]).max(-sound);
        work.equilibria.write(Gas { rho: 1.0, ..gas }, &mut work.emitted);

        // ψ = cₙ²/(cₙ² + 2T) is bounded, so that a negative weight leaves the tail positive.
        let drift = -side.outward() * gas.u[side.axis];
        for ((fast, plain), speed) in
            work.other.iter_mut().zip(work.emitted.iter()).zip(incidence.inward.iter())
        {
            let square = (speed - drift) * (speed - drift);
            *fast = plain * square / (square + 2.0 * gas.temperature);
        }

        let balance = PressureBalance {
            leaving: Part::of(simd, incidence, &incidence.leaving, face, &mut work.spare),
            plain: Part::of(simd, incidence, &incidence.entering, &work.emitted, &mut work.spare),
            fast: Part::of(simd, incidence, &incidence.entering, &work.other, &mut work.spare),
            unused: Part::of(simd, incidence, &incidence.leaving, &work.emitted, &mut work.spare),
            normal: side.axis,
            degrees_of_freedom: grid.degrees_of_freedom(),
        };
        let [plain, fast] = balance.amounts_for(given.rho * given.temperature);
        for (value, other) in work.emitted.iter_mut().zip(work.other.iter()) {
            *value = plain * *value + fast * other;
        }
        incidence.admit(simd, &work.emitted, face);
    }
}

impl Condition for Pressure {
    const GHOSTS: Ghosts = Ghosts::Stored;

    fn properties(&self) -> Properties {
        Properties {
            fluid_limit: FluidLimit::Pressure,
            mirrors: false,
            is_diffuse: false,
            is_wall: false,
            has_face_values: true,
            is_linear: false,
            supplies_gas: true,
            removes_gas: true,
            takes_heat: true,
        }
    }

    fn gas(&self) -> &[Gas] {
        &self.gas
    }

    fn gas_beside(&self, normal: usize, given: Gas, inner: Gas) -> Gas {
        let is_own = |d: usize| d == normal || self.has_own_velocity[d];
        let u = [0, 1, 2].map(|d| if is_own(d) { inner.u[d] } else { given.u[d] });
        let temperature = if self.has_own_temperature { inner.temperature } else { given.temperature };
        Gas { rho: given.rho * (given.temperature / temperature), u, temperature }
    }

    #[inline(always)]
    fn write_face<S: Simd>(&self, simd: S, line: &Line, face: &mut [f64], work: &mut WorkSpace) {
        extrapolate(simd, line, face);
        simd.outlined(
            #[inline(always)]
            || self.admit(simd, line, face, work),
        );
    }

    #[inline(always)]
    fn write_ghost<S: Simd>(&self, _: S, line: &Line, ghost: &mut [f64]) {
        continue_through_face(line, ghost);
    }
}
