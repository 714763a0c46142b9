//! How much the parts of a flow can differ, as far as its given gas tells.

use rarefy_grid::Gas;
use rarefy_kinetic::gas_ranges;
use rarefy_transport::Boundary;

/// Within these ratios the negative tail of Shakhov's target moves no temperature by more than a few percent.
/// A standing shock at Mach 3 has the ratios 5.9 and 3, a piston at Mach 2 has 9.9 and 1, and Sod's tube 4 and 8.
const MILD_TEMPERATURE_RATIO: f64 = 10.0;
const MILD_DENSITY_RATIO: f64 = 30.0;

/// Whether some gas may be so much hotter or denser than another that its far tail matters there.
///
/// `fall` is the most by which the potential of the force differs across the mesh.
pub(super) fn has_strong_contrast(
    given: impl Iterator<Item = Gas>,
    boundaries: &[[Boundary; 2]],
    has_bodies: bool,
    fall: f64,
    gamma: f64,
) -> bool {
    let [[thinnest, densest], [coldest, hottest], speeds @ ..] = gas_ranges(given);
    // The greatest speed at which two streams meet. A stream that is sent back meets its own image.
    let closing_speed = |axis: usize| {
        let [least, most] = speeds[axis];
        let reflects = (has_bodies && axis < 2)
            || boundaries.get(axis).is_some_and(|ends| ends.iter().any(|end| end.properties().reflects()));
        if reflects { 2.0 * most.max(-least) } else { most - least }
    };
    let kinetic_energy = (0..3).map(|axis| 0.5 * closing_speed(axis).powi(2)).sum::<f64>() + fall;
    let heated = hottest + (gamma - 1.0) * kinetic_energy;
    heated > MILD_TEMPERATURE_RATIO * coldest || densest > MILD_DENSITY_RATIO * thinnest
}
