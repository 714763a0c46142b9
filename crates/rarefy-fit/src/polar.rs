//! The angles and the speeds of a polar grid that carries a set of gases.
//!
//! Summed over the angles, a Maxwellian that drifts across the axis at the speed u is Rice's distribution in the speed
//! ζ: (ζ/T)·exp(−(ζ² + u²)/2T)·I₀(ζu/T). The speeds are the fewest whose rule gives its even moments.

use std::f64::consts::{PI, TAU};

use rarefy_grid::{Gas, VelocityAxis, VelocityRule};
use rarefy_kinetic::range;

use crate::rounding::round_with;

/// The most nodes that a case allows each rule.
pub(crate) const MOST_SPEEDS: usize = 128;
pub(crate) const MOST_ANGLES: usize = 4096;
/// The greatest speed lies this many σ beyond the drift of every gas.
const REACH: f64 = 4.0;
/// The widest gap between the nodes around a gas, in its σ.
const WIDEST_GAP: f64 = 1.25;
/// The angles that the stress and the heat flux of a gas take, beyond those of its Maxwellian.
const ANGLES_FOR_FLUXES: f64 = 6.0;
/// The tolerance of a grid that is to replace a poor one.
const ADVISED_TOLERANCE: f64 = 1e-5;
/// The temperatures that are tried for a rule.
const TRIALS: i32 = 12;

/// What is asked of a polar grid.
#[derive(Clone, Copy, Debug)]
pub struct PolarNeeds {
    /// The fewest angles.
    pub angles: usize,
    /// The fewest speeds.
    pub speeds: usize,
    /// The relative error allowed in the means of 1, ζ² and ζ⁴.
    pub tolerance: f64,
    /// The least speed that the grid must reach, whatever the gases.
    pub reach: f64,
}

/// A Maxwellian, seen across the axis.
#[derive(Clone, Copy, PartialEq)]
struct Drift {
    speed: f64,
    temperature: f64,
}

impl PolarNeeds {
    /// Those of an accurate grid with no fewer nodes than the polar grid of these three `rules`.
    pub fn at_least(rules: &[VelocityRule]) -> Self {
        Self { angles: rules[1].nodes(), speeds: rules[2].nodes(), tolerance: ADVISED_TOLERANCE, reach: 0.0 }
    }

    /// The angles and the speeds for these gases, and whether they meet the needs. If not, they are the most allowed.
    pub fn rules(&self, gas: impl Iterator<Item = Gas> + Clone) -> ([VelocityRule; 2], bool) {
        let drifts = extreme_drifts(gas);
        let [_, fastest] = range(drifts.iter().map(|drift| drift.speed / drift.temperature.sqrt()));
        let wanted = ((TAU * fastest / WIDEST_GAP + ANGLES_FOR_FLUXES).ceil() as usize).max(self.angles);
        let angles = VelocityRule::Angles { nodes: wanted.min(MOST_ANGLES).next_multiple_of(4) };
        let mut nodes = self.speeds.min(MOST_SPEEDS);
        loop {
            let (temperature, error) = self.best_temperature(nodes, &drifts);
            let is_met = error <= self.tolerance;
            if is_met || nodes == MOST_SPEEDS {
                return (
                    [angles, VelocityRule::Speeds { nodes, temperature }],
                    is_met && wanted <= MOST_ANGLES,
                );
            }
            nodes = (nodes + 1 + nodes / 10).min(MOST_SPEEDS);
        }
    }

    /// The T at which a rule of this many nodes reaches far enough and has the least error, and that error.
    fn best_temperature(&self, nodes: usize, drifts: &[Drift]) -> (f64, f64) {
        let unit = unit_speeds(nodes);
        let reach = drifts.iter().map(|drift| drift.reach()).fold(self.reach, f64::max);
        let lowest = (reach / unit.nodes()[nodes - 1]).powi(2);
        let highest = drifts.iter().map(|drift| drift.mean_square() / 2.0).fold(lowest, f64::max);
        let trial = |step: i32| {
            let temperature = lowest * (highest / lowest).powf(f64::from(step) / f64::from(TRIALS));
            let temperature = rounded_up(temperature);
            (temperature, drifts.iter().map(|drift| drift.error(&unit, temperature)).fold(0.0, f64::max))
        };
        (1..=TRIALS).map(trial).fold(trial(0), |best, other| if other.1 < best.1 { other } else { best })
    }
}

impl Drift {
    fn reach(self) -> f64 {
        self.speed + REACH * self.temperature.sqrt()
    }

    fn mean_square(self) -> f64 {
        self.speed.powi(2) + 2.0 * self.temperature
    }

    /// The largest relative error of the rule `unit`, scaled to this temperature; 1 if its nodes are too far apart.
    fn error(self, unit: &VelocityAxis, temperature: f64) -> f64 {
        // In units of the rule's own σ.
        let u = self.speed / temperature.sqrt();
        let variance = self.temperature / temperature;
        if unit.gap_at((u * u + variance).sqrt()) > WIDEST_GAP * variance.sqrt() {
            return 1.0;
        }
        let exact = [1.0, u * u + 2.0 * variance, u.powi(4) + 8.0 * variance * (u * u + variance)];
        let mut sums = [0.0; 3];
        for (&speed, weight) in unit.nodes().iter().zip(unit.weights()) {
            let gaussian = (-0.5 * (speed - u).powi(2) / variance).exp();
            if gaussian > 0.0 {
                let mass = weight * speed / variance * gaussian * scaled_bessel(speed * u / variance);
                sums.iter_mut().zip([0, 2, 4]).for_each(|(sum, power)| *sum += mass * speed.powi(power));
            }
        }
        sums.iter().zip(exact).map(|(sum, exact)| (sum / exact - 1.0).abs()).fold(0.0, f64::max)
    }
}

/// The gases that ask most of a grid. Each also slows to half its speed, and to none, on its way to the axis.
fn extreme_drifts(gas: impl Iterator<Item = Gas> + Clone) -> Vec<Drift> {
    let all = gas.map(|gas| Drift { speed: gas.u[1].hypot(gas.u[2]), temperature: gas.temperature });
    let demands: [fn(&Drift) -> f64; 4] = [
        |drift| drift.temperature,
        |drift| -drift.temperature,
        |drift| drift.reach(),
        |drift| drift.speed / drift.temperature.sqrt(),
    ];
    let extremes =
        demands.iter().filter_map(|demand| all.clone().max_by(|a, b| demand(a).total_cmp(&demand(b))));
    let slowed = |drift: Drift| [1.0, 0.5, 0.0].map(|share| Drift { speed: share * drift.speed, ..drift });
    extremes.flat_map(slowed).collect()
}

/// e⁻ˣ·I₀(x), the mean of exp(x(cos ω − 1)) over the angles.
fn scaled_bessel(x: f64) -> f64 {
    if x > 1e3 {
        return (1.0 + 0.125 / x) / (TAU * x).sqrt();
    }
    let count = 6 + (4.0 * x.sqrt()) as u32;
    let angles = (0..count).map(|k| PI * (f64::from(k) + 0.5) / f64::from(count));
    angles.map(|angle| (x * (angle.cos() - 1.0)).exp()).sum::<f64>() / f64::from(count)
}

fn unit_speeds(nodes: usize) -> VelocityAxis {
    VelocityAxis::new(VelocityRule::Speeds { nodes, temperature: 1.0 })
}

fn rounded_up(temperature: f64) -> f64 {
    round_with(|x| (x - 1e-6).ceil(), temperature, 0.02 * temperature)
}

/// The T at which `count` speeds reach as far as `nodes` speeds do at this `temperature`.
pub(crate) fn temperature_for(count: usize, nodes: usize, temperature: f64) -> f64 {
    let reach = |nodes: usize| unit_speeds(nodes).nodes()[nodes - 1];
    rounded_up(temperature * (reach(nodes) / reach(count)).powi(2))
}

#[cfg(test)]
mod tests {
    use rarefy_collision::Maxwellian;
    use rarefy_grid::VelocityGrid;

    use super::*;

    #[test]
    fn the_rules_integrate_the_maxwellians_that_they_are_made_for() {
        let needs = PolarNeeds { angles: 8, speeds: 5, tolerance: 1e-4, reach: 0.0 };
        let axial = VelocityRule::Midpoint { from: -60.0, to: 60.0, nodes: 400 };
        for (u, temperature) in [(0.0, 1.0), (0.5, 2.0), (2.0, 0.3), (6.0, 1.0), (0.0, 50.0)] {
            let gas = [Gas::UNIT, Gas { rho: 1.0, u: [0.0, 0.6 * u, 0.8 * u], temperature }];
            let ([angles, speeds], is_met) = needs.rules(gas.iter().copied());
            let grid = VelocityGrid::of_rules(&[axial, angles, speeds], 0);
            assert!(is_met && speeds.nodes() <= 30, "{speeds:?}");
            for gas in gas {
                let error = Maxwellian::new(&grid).quadrature_error(&grid, gas);
                assert!(error < 1e-3, "{gas:?} on {angles:?} and {speeds:?}: {error}");
            }
        }
    }
}
