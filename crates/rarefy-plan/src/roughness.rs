//! How the data of a run vary from cell to cell, which says how accurate its steps must be.

use rarefy_grid::{Gas, SpaceGrid};
use rarefy_kinetic::{GasField, lines_along};

/// The range of θ = kΔx that is planned for. Longer waves have errors near round-off, and shorter ones are not resolved.
const WAVENUMBERS: [f64; 2] = [0.03, 0.4];
/// Relative differences below this are round-off.
const ROUND_OFF: f64 = 1e-13;

/// The roughness of the initial gas.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Roughness {
    /// θ = kΔx of its typical wave. It is `None` for uniform states with jumps between them, whose error is all at the jumps.
    pub wavenumber: Option<f64>,
    /// The largest third difference of ρ/ρ, u/√T or T/T along an axis.
    pub third_difference: f64,
}

impl Roughness {
    /// The roughness of the gas in each cell of a mesh.
    pub fn of(space: &SpaceGrid, field: &dyn GasField) -> Self {
        let mut has_jump = false;
        let mut third_difference: f64 = 0.0;
        // The sums of the first and the third differences, where four cells in a row all differ.
        let mut smooth = [0.0; 2];
        let lines = (0..space.axes().len()).flat_map(|axis| lines_along(space.region(), axis));
        for gas in lines.map(|line| field.within(line)) {
            let differences: Vec<[f64; 5]> = gas.array_windows().map(|[from, to]| steps(from, to)).collect();
            for &[a, b, c] in differences.array_windows() {
                let changes = [a, b, c].map(largest);
                let third = largest(std::array::from_fn(|i| a[i] - 2.0 * b[i] + c[i]));
                third_difference = third_difference.max(third);
                if changes.iter().all(|&change| change > ROUND_OFF) {
                    smooth = [smooth[0] + changes[1], smooth[1] + third];
                } else {
                    has_jump |= changes.iter().any(|&change| change > ROUND_OFF);
                }
            }
        }
        let [longest, shortest] = WAVENUMBERS;
        let wavenumber = match smooth {
            [0.0, _] if has_jump => None,
            // In a uniform gas, the boundaries or a force make the waves.
            [0.0, _] => Some(shortest),
            [first, third] => Some((third / first).sqrt().clamp(longest, shortest)),
        };
        Self { wavenumber, third_difference }
    }

    /// Whether the gas is uniform states with jumps between them.
    pub fn is_only_jumps(&self) -> bool {
        self.wavenumber.is_none()
    }
}

/// The relative change of ρ, u and T from one cell to the next.
fn steps(from: &Gas, to: &Gas) -> [f64; 5] {
    let speed = (0.5 * (from.temperature + to.temperature)).sqrt();
    let [ux, uy, uz] = [0, 1, 2].map(|d| (to.u[d] - from.u[d]) / speed);
    let change = |from: f64, to: f64| 2.0 * (to - from) / (to + from);
    [change(from.rho, to.rho), ux, uy, uz, change(from.temperature, to.temperature)]
}

fn largest(values: [f64; 5]) -> f64 {
    values.into_iter().map(f64::abs).fold(0.0, f64::max)
}
