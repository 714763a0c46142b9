//! The wall on one piece of a body's surface.

use rarefy_grid::simd::Simd;
use rarefy_grid::{Buffer, Gas, VelocityGrid};

use super::condition::{Condition, Line, WorkSpace};
use super::incidence::Incidence;
use super::oblique::ObliqueMirror;
use super::wall::Wall;

/// A [`Wall`] with one gas, and a normal in any direction.
#[derive(Debug)]
pub struct Patch {
    wall: Wall,
    incidence: Incidence,
    gas: Gas,
    /// The equilibrium of that gas.
    emitted: Buffer,
    mirror: Option<ObliqueMirror>,
}

impl Patch {
    /// The wall with this `gas`, and this unit `normal` into the flow.
    pub fn new(grid: &VelocityGrid, wall: &Wall, gas: Gas, [x, y]: [f64; 2], work: &mut WorkSpace) -> Self {
        let incidence = Incidence::new(grid, [x, y, 0.0]);
        let mirror = (wall.mirrored_share() > 0.0).then(|| ObliqueMirror::new(&incidence));
        let emitted = Buffer::zeros(grid.cell_len());
        let mut patch =
            Self { wall: wall.with_gas(vec![gas]), incidence, gas: Gas { rho: 1.0, ..gas }, emitted, mirror };
        work.equilibria.write(patch.gas, &mut patch.emitted);
        patch
    }

    /// Changes its velocity and its temperature.
    pub fn set_gas(&mut self, gas: Gas, work: &mut WorkSpace) {
        self.gas = self.wall.gas_beside(0, Gas { rho: 1.0, ..gas }, self.gas);
        work.equilibria.write(self.gas, &mut self.emitted);
    }

    /// The velocity into the gas at each position in a cell.
    pub fn inward(&self) -> &[f64] {
        &self.incidence.inward
    }

    /// Writes f on the piece, from the values that the gas brings there. `image` is work space.
    #[inline(always)]
    pub fn write<S: Simd>(
        &self,
        simd: S,
        brought: &[f64],
        face: &mut [f64],
        image: &mut [f64],
        work: &mut WorkSpace,
    ) {
        let mut line = Line {
            incidence: &self.incidence,
            nearest: brought,
            inner: brought,
            gas: self.gas,
            emitted: &self.emitted,
            on_face: &[],
            is_limited: false,
            image: &[],
        };
        if let Some(mirror) = &self.mirror {
            mirror.reflect(&self.incidence, line.nearest_gas(simd), brought, image, work);
            line.image = image;
        }
        self.wall.write_face(simd, &line, face, work);
    }
}
