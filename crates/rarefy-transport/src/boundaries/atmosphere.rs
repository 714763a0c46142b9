//! The gas next to a side that it presses on, by its weight or because it turns.
//!
//! There the gas rests on a pressure gradient: ∂p/∂n = ρaₙ, or ρΩ²r in a tube. Plain mirror images would put a kink in
//! it. The scheme would smooth the kink by lifting gas at no cost, and would turn the gas's fall or its rotation into
//! heat. So a boundary works on cells with the factor of that equilibrium divided out, and its ghosts get it back.
//!
//! The factor is exp(aₙs/T) under a force, and exp(Ω v_θ r/T) in rigid rotation.

use rarefy_grid::simd::{Lanes, Simd};

use super::incidence::Incidence;

/// A mesh does not resolve a scale height below one cell. The bound keeps the factors moderate in a cold gas.
const STEEPEST: f64 = 1.0;
/// A gas turns if its u_θ is above round-off, which is this share of its thermal speed.
const LEAST_SWIRL: f64 = 1e-12;
/// The most ghosts that a scheme reaches.
const DEPTHS: usize = 3;

/// What presses the gas on a side, with n the outward normal.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Burden {
    /// aₙΔx.
    pub(crate) fall: f64,
    /// nᵣΔr/r of the nearest ring, at a cylinder along which the gas slips. Elsewhere it is 0.
    pub(crate) bend: f64,
}

/// The profile exp(κs) of a gas in equilibrium, at s cells outwards from a face.
#[derive(Debug)]
pub(crate) struct Atmosphere {
    /// One for all nodes, or if the gas turns, one for each row of them.
    profiles: Vec<Profile>,
    /// The number of consecutive values that each applies to.
    span: usize,
}

/// The factors of one profile, for each depth.
#[derive(Clone, Copy, Debug)]
struct Profile {
    /// The value on the face over the mean of a cell inside.
    face_over_cell: [f64; DEPTHS],
    /// The mean of a ghost over the value on the face.
    ghost_over_face: [f64; DEPTHS],
}

impl Profile {
    #[inline(always)]
    fn new(steepness: f64) -> Self {
        let kappa = steepness.clamp(-STEEPEST, STEEPEST);
        let rise = kappa.exp_m1();
        // The mean of exp(κs) from s = 0 to 1. Each further cell has exp κ times as much.
        let mean = if kappa == 0.0 { 1.0 } else { rise / kappa };
        let growth = 1.0 + rise;
        let series = |first: f64| [first, first * growth, first * growth * growth];
        Self { face_over_cell: series(growth / mean), ghost_over_face: series(mean) }
    }
}

impl Atmosphere {
    /// With room for a grid of so many rows.
    pub(crate) fn new(rows: usize) -> Self {
        Self { profiles: Vec::with_capacity(rows), span: 1 }
    }

    /// Becomes that of the `nearest` cell. Returns whether it is other than flat.
    ///
    /// T is the mean of vₙ², since the normal stress bears the weight also where the gas is out of equilibrium.
    #[inline(always)]
    pub(crate) fn fit<S: Simd>(
        &mut self,
        simd: S,
        incidence: &Incidence,
        nearest: &[f64],
        burden: Burden,
    ) -> bool {
        let grid = &incidence.grid;
        let columns = grid.row_len() / S::F64_LANES;
        let [mut density, mut stress, mut swirl] = [simd.splat(0.0); 3];
        for (index, row) in grid.rows().iter().enumerate() {
            let inward = simd.read(&incidence.inward[index * grid.row_len()..], columns);
            let masses = simd.read(&nearest[index * grid.row_len()..], columns);
            for i in 0..columns {
                density += masses.at(i);
                stress = (inward.at(i) * inward.at(i)).mul_add(masses.at(i), stress);
                swirl = masses.at(i).mul_add(row.vz, swirl);
            }
        }
        let [temperature, swirl] = [stress, swirl].map(|sum| sum.sum() / density.sum());
        let coldness = if temperature > 0.0 { temperature.recip() } else { 0.0 };
        let is_turning = burden.bend != 0.0 && swirl * swirl * coldness > LEAST_SWIRL * LEAST_SWIRL;
        self.profiles.clear();
        self.span = if is_turning { grid.row_len() } else { grid.cell_len() };
        if is_turning {
            let steepness = |speed: f64| (burden.fall + burden.bend * swirl * speed) * coldness;
            self.profiles.extend(grid.rows().iter().map(|row| Profile::new(steepness(row.vz))));
        } else {
            self.profiles.push(Profile::new(burden.fall * coldness));
        }
        is_turning || burden.fall != 0.0
    }

    /// Brings the `cell` that lies `depth` cells inside to the level of the face.
    #[inline(always)]
    pub(crate) fn level(&self, depth: usize, cell: &[f64], levelled: &mut [f64]) {
        self.scale(|profile| profile.face_over_cell[depth], cell, levelled);
    }

    /// Brings values from the level of the face to that of the ghost at `depth`.
    #[inline(always)]
    pub(crate) fn raise(&self, depth: usize, levelled: &[f64], ghost: &mut [f64]) {
        self.scale(|profile| profile.ghost_over_face[depth], levelled, ghost);
    }

    #[inline(always)]
    fn scale(&self, factor: impl Fn(&Profile) -> f64, cell: &[f64], scaled: &mut [f64]) {
        let parts = scaled.chunks_mut(self.span).zip(cell.chunks(self.span));
        for ((scaled, values), profile) in parts.zip(self.profiles.iter().cycle()) {
            let factor = factor(profile);
            scaled.iter_mut().zip(values).for_each(|(scaled, value)| *scaled = factor * value);
        }
    }
}
