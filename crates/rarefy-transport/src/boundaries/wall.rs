//! Maxwell's wall.

use rarefy_grid::Gas;
use rarefy_grid::simd::{Lanes, Simd};

use super::adiabatic;
use super::condition::{Condition, FluidLimit, Ghosts, Line, Properties, WorkSpace};
use super::extrapolation::{continue_through_face, extrapolate};

/// A wall that sends back a share of the gas as its own Maxwellian, and mirrors the rest.
#[derive(Clone, Debug, PartialEq)]
pub struct Wall {
    gas: Vec<Gas>,
    accommodation: f64,
    sticking: f64,
    is_adiabatic: bool,
}

impl Wall {
    /// The wall with the velocity and temperature of `gas`, which re-emits the share `accommodation`.
    ///
    /// Give one gas for the whole side, or one for each of its [faces](rarefy_grid::SpaceGrid::face_centres).
    /// Its density has no effect, and its velocity must lie along the wall.
    ///
    /// Panics unless there is a gas, and the share lies from 0 to 1.
    pub fn new(gas: impl Into<Vec<Gas>>, accommodation: f64) -> Self {
        let gas = gas.into();
        assert!(!gas.is_empty(), "a wall needs a gas");
        assert!((0.0..=1.0).contains(&accommodation), "accommodation lies from 0 to 1");
        Self { gas: Vec::new(), accommodation, sticking: 0.0, is_adiabatic: false }.with_gas(gas)
    }

    /// The same wall, which keeps the share `sticking` of the gas that reaches it, and treats the rest as before.
    ///
    /// Panics unless the share lies from 0 to 1.
    #[must_use]
    pub fn with_sticking(self, sticking: f64) -> Self {
        assert!((0.0..=1.0).contains(&sticking), "sticking lies from 0 to 1");
        Self { sticking, ..self }
    }

    /// The same wall, at whatever temperature lets it take no heat from the gas that it returns.
    ///
    /// The velocity axis across it needs two nodes or more that point into the mesh.
    #[must_use]
    pub fn adiabatic(self) -> Self {
        Self { is_adiabatic: true, ..self }
    }

    pub(super) fn with_gas(&self, gas: Vec<Gas>) -> Self {
        Self { gas: gas.into_iter().map(|gas| Gas { rho: 1.0, ..gas }).collect(), ..*self }
    }

    /// The share of the arriving gas that it re-emits.
    fn emitted_share(&self) -> f64 {
        (1.0 - self.sticking) * self.accommodation
    }

    fn finds_its_temperature(&self) -> bool {
        self.is_adiabatic && self.emitted_share() > 0.0
    }

    /// Sets the entering nodes of `face` so that the wall returns exactly its share of the mass that reaches it.
    #[inline(always)]
    fn emit<S: Simd>(&self, simd: S, line: &Line, face: &mut [f64], work: &mut WorkSpace) {
        let incidence = line.incidence;
        let mirrored_share = self.mirrored_share();
        if !line.image.is_empty() {
            work.spare.copy_from_slice(line.image);
        } else if mirrored_share > 0.0 {
            incidence.reflect(face, &mut work.spare);
        } else {
            work.spare.fill(0.0);
        }
        let count = face.len() / S::F64_LANES;
        let inward = simd.read(&incidence.inward, count);
        let reflected = simd.read(&work.spare, count);
        let emitted =
            simd.read(if self.finds_its_temperature() { &work.emitted } else { line.emitted }, count);
        let mut face = simd.write(face, count);
        let density = if self.finds_its_temperature() {
            self.emitted_share()
        } else {
            let [mut arriving, mut leaving] = [simd.splat(0.0); 2];
            for i in 0..incidence.grid.component_len() / S::F64_LANES {
                arriving = inward.at(i).min(0.0).mul_add(face.at(i), arriving);
                leaving = inward.at(i).max(0.0).mul_add(emitted.at(i), leaving);
            }
            -self.emitted_share() * arriving.sum() / leaving.sum()
        };
        for i in 0..count {
            let returned = emitted.at(i).mul_add(density, reflected.at(i) * mirrored_share);
            face.set(i, inward.at(i).if_positive(returned, face.at(i)));
        }
    }
}

impl Condition for Wall {
    const GHOSTS: Ghosts = Ghosts::Stored;

    fn properties(&self) -> Properties {
        let is_diffuse = self.accommodation > 0.0;
        let sticks = self.sticking > 0.0;
        Properties {
            fluid_limit: FluidLimit::SlipWall,
            mirrors: self.mirrored_share() > 0.0,
            is_diffuse,
            is_wall: true,
            has_face_values: true,
            is_linear: !self.finds_its_temperature(),
            supplies_gas: false,
            removes_gas: sticks,
            takes_heat: sticks || (is_diffuse && !self.is_adiabatic),
        }
    }

    fn mirrored_share(&self) -> f64 {
        (1.0 - self.sticking) * (1.0 - self.accommodation)
    }

    fn lost_share(&self) -> f64 {
        self.sticking
    }

    fn gas(&self) -> &[Gas] {
        &self.gas
    }

    fn gas_beside(&self, _: usize, given: Gas, inner: Gas) -> Gas {
        if self.is_adiabatic { Gas { temperature: inner.temperature, ..given } } else { given }
    }

    #[inline(always)]
    fn write_face<S: Simd>(&self, simd: S, line: &Line, face: &mut [f64], work: &mut WorkSpace) {
        extrapolate(simd, line, face);
        if self.finds_its_temperature() {
            simd.outlined(
                #[inline(always)]
                || adiabatic::write_emitted(simd, line, face, work),
            );
        }
        self.emit(simd, line, face, work);
    }

    #[inline(always)]
    fn write_ghost<S: Simd>(&self, _: S, line: &Line, ghost: &mut [f64]) {
        continue_through_face(line, ghost);
    }
}
