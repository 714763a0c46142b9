//! The barometric law next to a side that a force points across.
//!
//! There the gas rests on a pressure gradient, ∂p/∂n = ρaₙ. Plain mirror images would put a kink in it. The scheme
//! would smooth the kink by lifting gas at no cost, and the force would turn the gas's fall into heat. So a
//! boundary works on cells with the barometric factor divided out, and its ghosts get that factor back.

use rarefy_grid::simd::{Lanes, Simd};

use super::incidence::Incidence;

/// A mesh does not resolve a scale height below one cell. The bound keeps the factors moderate in a cold gas.
const STEEPEST: f64 = 1.0;

/// The profile exp(κs) of a gas at rest, at s cells outwards from a face.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Atmosphere {
    /// κ = aₙΔx/Tₙ.
    steepness: f64,
}

impl Atmosphere {
    /// That of the `nearest` cell, if the potential drops outwards by `fall` = aₙΔx over a cell.
    ///
    /// Tₙ is the mean of vₙ², since the normal stress bears the weight also where the gas is out of equilibrium.
    #[inline(always)]
    pub(crate) fn of<S: Simd>(simd: S, incidence: &Incidence, nearest: &[f64], fall: f64) -> Self {
        let count = incidence.grid.component_len() / S::F64_LANES;
        let inward = simd.read(&incidence.inward, count);
        let masses = simd.read(nearest, count);
        let [mut density, mut stress] = [simd.splat(0.0); 2];
        for i in 0..count {
            density += masses.at(i);
            stress = (inward.at(i) * inward.at(i)).mul_add(masses.at(i), stress);
        }
        let temperature = stress.sum() / density.sum();
        let steepness = if temperature > 0.0 { fall / temperature } else { 0.0 };
        Self { steepness: steepness.clamp(-STEEPEST, STEEPEST) }
    }

    /// The value on the face over the mean of the cell that lies `depth` cells inside.
    #[inline(always)]
    pub(crate) fn face_over_cell(self, depth: usize) -> f64 {
        1.0 / self.mean_from(-1.0 - depth as f64)
    }

    /// The mean of the ghost at `depth` over the value on the face.
    #[inline(always)]
    pub(crate) fn ghost_over_face(self, depth: usize) -> f64 {
        self.mean_from(depth as f64)
    }

    /// The mean of exp(κs) from s = `start` to `start` + 1.
    #[inline(always)]
    fn mean_from(self, start: f64) -> f64 {
        let kappa = self.steepness;
        if kappa == 0.0 { 1.0 } else { (kappa * start).exp() * (kappa.exp_m1() / kappa) }
    }
}
