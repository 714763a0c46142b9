//! How long the eigenvalues of one wavenumber take. The constants are measured on one core of an AMD EPYC.

use rarefy_collision::Deflated;
use rarefy_time::Method;

/// Seconds to deflate, sort, write and draw an eigenvalue.
const PER_UNKNOWN: f64 = 5e-6;
/// Seconds of the secular equation for each pair of a root and a pole.
const PER_PAIR: f64 = 1.2e-8;
/// Further seconds for each such pair and each entry of the secular matrix.
const PER_ENTRY: f64 = 1.4e-9;
/// Seconds of a dense solve, over the cube of its size.
const PER_CUBE: f64 = 2.5e-9;

/// The seconds for a diagonal plus a low rank, with the amplifications under `method`.
pub(super) fn structured(operator: &Deflated, method: &Method) -> f64 {
    let coupled = operator.coupled.len() as f64;
    let unknowns = coupled + operator.uncoupled.len() as f64;
    let modes = operator.rates.len() as f64;
    let secular = |rank: f64| coupled * coupled * (PER_PAIR + PER_ENTRY * rank * rank);
    // Each stage of an IMEX step adds the modes to the rank of its matrix.
    let split = if method.is_split() { secular(modes * method.evaluations_per_step() as f64) } else { 0.0 };
    PER_UNKNOWN * unknowns + secular(modes) + split
}

/// The same for a matrix without structure. The matrix of an IMEX step takes half as long again as its eigenvalues.
pub(super) fn dense(unknowns: usize, method: &Method) -> f64 {
    PER_CUBE * (unknowns as f64).powi(3) * if method.is_split() { 2.5 } else { 1.0 }
}
