//! Whether buoyancy would overturn a steady state. Newton's method finds an unstable one as readily as any other.
//!
//! A disturbance takes implicit steps in time by the moment equations, which is the power method.

use rarefy_grid::Gas;
use rarefy_kinetic::{Semidiscretization, Team, range};

use crate::basis::Basis;
use crate::correction::Corrector;

/// The steps in which the other modes die away, and as many in which the growth is measured.
const STEPS: usize = 15;
/// A disturbance that grows by more in those is no transient.
const MOST_GROWTH: f64 = 1.5;

/// √(aΔT/TL), the order of the fastest growth that buoyancy can drive. It is 0 where the gas cannot overturn.
pub(crate) fn buoyancy_rate<'a>(
    equation: &Semidiscretization,
    gas: impl Iterator<Item = &'a Gas>,
    gap: f64,
) -> f64 {
    let varying = || (0..3).filter(|&axis| equation.varies_along(axis));
    let gravity = varying().map(|axis| equation.force[axis]).fold(0.0, f64::hypot);
    let [coldest, hottest] = range(gas.map(|gas| gas.temperature));
    if varying().count() < 2 { 0.0 } else { (gravity * (1.0 - coldest / hottest) / gap).sqrt() }
}

/// Whether a disturbance grows under moment equations whose step in time is 1/`rate`.
///
/// The `cells` of the block go by their numbers on the whole mesh.
pub(crate) fn grows(
    corrector: &mut Corrector,
    basis: &Basis,
    team: Team,
    cells: impl Iterator<Item = usize>,
    rate: f64,
) -> bool {
    // The fractions of n times the golden ratio follow no pattern of the mesh.
    let golden = 0.5 * (5.0_f64.sqrt() - 1.0);
    let heat = |cell: usize| basis.unit(basis.conserved - 1, ((cell * cell) as f64 * golden).fract() - 0.5);
    let mut disturbance = cells.flat_map(|cell| heat(cell).into_iter().take(basis.len())).collect();
    let mut size_after_steps =
        || (0..STEPS).fold(0.0, |_, _| corrector.evolve(basis, team, rate, &mut disturbance));
    let settled = size_after_steps();
    size_after_steps() > MOST_GROWTH * settled
}
