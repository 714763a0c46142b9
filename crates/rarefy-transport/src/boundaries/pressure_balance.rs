//! How much gas must enter at a face, for the pressure and the normal stress there to have a set value.

use std::array::from_fn;

use rarefy_grid::Conserved;
use rarefy_grid::simd::{Lanes, Simd};

use super::incidence::Incidence;

/// The stress is nearly linear in the share of fast gas, so each round gains more than a digit.
const ROUNDS: usize = 4;
/// The greatest share of fast gas.
const MOST_SHARE: f64 = 0.5;
/// Regularizes the iteration where d(Pₙₙ/p)/d(share) is below this, as in a choked exit. The share then tends to 0.
const LEAST_EFFECT: f64 = 0.01;

/// The moments of some of the molecules on a face.
#[derive(Clone, Copy)]
pub(super) struct Part {
    sums: Conserved,
    /// ∫vₙ²f dv.
    momentum_flux: f64,
}

impl Part {
    /// Those of the nodes of `cell` that are `marked` with 1.
    #[inline(always)]
    pub(super) fn of<S: Simd>(
        simd: S,
        incidence: &Incidence,
        marked: &[f64],
        cell: &[f64],
        spare: &mut [f64],
    ) -> Self {
        let sums = incidence.moments(simd, marked, cell, spare);
        let count = incidence.grid.component_len() / S::F64_LANES;
        let inward = simd.read(&incidence.inward, count);
        let masses = simd.read(spare, count);
        let mut flux = simd.splat(0.0);
        for i in 0..count {
            flux = (inward.at(i) * inward.at(i)).mul_add(masses.at(i), flux);
        }
        Self { sums, momentum_flux: flux.sum() }
    }

    /// The sum of two parts, each times its factor.
    fn sum([(a, first), (b, second)]: [(f64, &Self); 2]) -> Self {
        let sums = Conserved {
            mass: a * first.sums.mass + b * second.sums.mass,
            momentum: from_fn(|d| a * first.sums.momentum[d] + b * second.sums.momentum[d]),
            energy: a * first.sums.energy + b * second.sums.energy,
        };
        Self { sums, momentum_flux: a * first.momentum_flux + b * second.momentum_flux }
    }
}

/// The gas that leaves through a face, and a unit of each of the two kinds that may enter.
pub(super) struct PressureBalance {
    pub(super) leaving: Part,
    /// The part of a Maxwellian that enters.
    pub(super) plain: Part,
    /// The same, weighted towards molecules that are fast along the normal.
    pub(super) fast: Part,
    /// The rest of that Maxwellian.
    pub(super) unused: Part,
    pub(super) normal: usize,
    pub(super) degrees_of_freedom: f64,
}

impl PressureBalance {
    /// The amounts of plain and of fast gas that give this p = ρT, and as nearly as they can this Pₙₙ.
    ///
    /// Both are 0 if what leaves has that pressure already, as in a choked exit.
    pub(super) fn amounts_for(&self, pressure: f64) -> [f64; 2] {
        let [plain, fast] = [&self.plain, &self.fast].map(|part| self.amount_of(part, pressure));
        if plain == 0.0 || fast == 0.0 {
            return [plain, 0.0];
        }
        // On few nodes even a Maxwellian's Pₙₙ is not quite p, and a gas in equilibrium must stay so.
        let wanted = self.stress_ratio(&Part::sum([(1.0, &self.plain), (1.0, &self.unused)]));
        // The amounts with this share of fast gas, and the excess of Pₙₙ/p that they leave.
        let with_share = |share: f64| {
            let amounts = [(1.0 - share) * plain, share * fast];
            let entering = Part::sum([(amounts[0], &self.plain), (amounts[1], &self.fast)]);
            let scale = self.amount_of(&entering, pressure);
            let all = Part::sum([(1.0, &self.leaving), (scale, &entering)]);
            (amounts.map(|amount| scale * amount), self.stress_ratio(&all) - wanted)
        };
        let (mut amounts, mut excess) = with_share(0.0);
        let slope = (with_share(MOST_SHARE).1 - excess) / MOST_SHARE;
        let gain = slope / (slope * slope + LEAST_EFFECT * LEAST_EFFECT);
        let mut share = 0.0;
        for _ in 0..ROUNDS {
            // Below the least share, the fastest molecules could have a negative mass.
            share = (share - gain * excess).max(-plain / fast).min(MOST_SHARE);
            (amounts, excess) = with_share(share);
        }
        amounts
    }

    /// Pₙₙ/p.
    fn stress_ratio(&self, Part { sums, momentum_flux }: &Part) -> f64 {
        let kinetic = sums.momentum.map(|momentum| momentum * momentum / sums.mass);
        let thermal = 2.0 * sums.energy - kinetic.iter().sum::<f64>();
        self.degrees_of_freedom * (momentum_flux - kinetic[self.normal]) / thermal
    }

    /// The n for which what leaves and n·`entering` have 2E − |j|²/ρ = Dp together, or 0 if no positive one does.
    fn amount_of(&self, entering: &Part, pressure: f64) -> f64 {
        // 2Eρ − |j|² as a symmetric bilinear form.
        let form = |a: &Conserved, b: &Conserved| {
            let momenta: f64 = (0..3).map(|d| a.momentum[d] * b.momentum[d]).sum();
            a.energy * b.mass + b.energy * a.mass - momenta
        };
        let [leaving, entering] = [&self.leaving.sums, &entering.sums];
        let thermal = self.degrees_of_freedom * pressure;
        let a = form(entering, entering).max(0.0);
        let b = 2.0 * form(leaving, entering) - thermal * entering.mass;
        let c = form(leaving, leaving) - thermal * leaving.mass;
        // The greater root of an² + bn + c, in the form that does not cancel.
        let root = (b * b - 4.0 * a * c).max(0.0).sqrt();
        let amount = if b > 0.0 { -2.0 * c / (b + root) } else { (root - b) / (2.0 * a) };
        if amount.is_finite() { amount.max(0.0) } else { 0.0 }
    }
}
