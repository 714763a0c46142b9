//! How many nodes a fitted grid may have.

use rarefy_grid::VelocityRule;

use crate::refinement::{resized, whole_nodes};

/// How much to spend on each axis. A pair is for the fluid and for the kinetic regime.
pub(crate) struct Budget {
    /// From the mean of each gas to the ends of the axis, in its σ.
    pub(crate) reach: [f64; 2],
    /// Between nodes, in the σ of the coldest gas.
    pub(crate) spacing: [f64; 2],
    /// Near a vacuum T falls without bound. The grid follows until σ has fallen by this factor.
    pub(crate) cooling: f64,
    /// The least and the greatest number of nodes.
    pub(crate) nodes: [usize; 2],
    pub(crate) hermite_nodes: [f64; 2],
}

/// For 1, 2 and 3 space axes. The conservative Maxwellian needs few nodes, but in 1D they cost little.
pub(crate) const BUDGETS: [Budget; 3] = [
    Budget {
        reach: [6.0, 6.0],
        spacing: [0.7, 0.2],
        cooling: 8.0,
        nodes: [24, 4096],
        hermite_nodes: [24.0, 48.0],
    },
    Budget {
        reach: [4.0, 4.5],
        spacing: [1.25, 0.5],
        cooling: 3.0,
        nodes: [12, 256],
        hermite_nodes: [16.0, 24.0],
    },
    Budget {
        reach: [4.0, 4.3],
        spacing: [1.25, 0.8],
        cooling: 2.0,
        nodes: [10, 64],
        hermite_nodes: [8.0, 12.0],
    },
];

/// For an axis that space lacks. Nothing flies along it, so it only has to hold the Maxwellians.
pub(crate) const TANGENTIAL: Budget = Budget {
    reach: [4.5, 4.5],
    spacing: [1.1, 1.1],
    cooling: 8.0,
    nodes: [12, 512],
    hermite_nodes: [4.0, 12.0],
};

/// For the axis of an axisymmetric flow. Few surfaces face it squarely, so it can be coarser than those of a plane.
pub(crate) const AXIAL: Budget = Budget { spacing: [1.25, 0.7], hermite_nodes: [16.0, 16.0], ..BUDGETS[1] };

/// How much to spend across the axis of an axisymmetric flow. A pair is for the fluid and for the kinetic regime.
pub(crate) struct PolarBudget {
    pub(crate) angles: [f64; 2],
    pub(crate) speeds: [f64; 2],
    /// The relative error allowed in the moments of each Maxwellian.
    pub(crate) tolerance: f64,
}

/// For a flow that varies only with the radius.
pub(crate) const RADIAL: PolarBudget =
    PolarBudget { angles: [24.0, 32.0], speeds: [8.0, 10.0], tolerance: 1e-5 };
/// For a slow gas among walls. With n angles, the flux onto a cylinder is too large by (2π/n)²/24.
pub(crate) const INTERNAL: PolarBudget =
    PolarBudget { angles: [12.0, 24.0], speeds: [5.0, 6.0], tolerance: 2e-3 };
/// For streams and waves.
pub(crate) const OPEN: PolarBudget = PolarBudget { angles: [12.0, 12.0], ..INTERNAL };

/// The most nodes that free flight may ask for, as the product over 1, 2 and 3 space axes.
const MOST_FLIGHT_NODES: [f64; 3] = [4096.0, 16_384.0, 32_768.0];
/// The most cells times nodes that it may ask for.
const MOST_FLIGHT_UNKNOWNS: f64 = 5e7;

/// As much of the way from the rules `least` to the rules `wanted` as a mesh of this shape can afford.
pub(crate) fn affordable(
    shape: &[usize],
    least: &[VelocityRule],
    wanted: &[VelocityRule],
) -> Vec<VelocityRule> {
    let count = |rules: &[VelocityRule]| rules.iter().map(|rule| rule.nodes() as f64).product::<f64>();
    let cells: f64 = shape.iter().map(|&cells| cells as f64).product();
    // Molecules fly along all three axes of a polar grid.
    let flying = if least.iter().any(|rule| rule.is_angles()) { least.len() } else { shape.len() };
    let tangential = count(&least[flying..]);
    let most = (MOST_FLIGHT_NODES[flying - 1] * tangential).min(MOST_FLIGHT_UNKNOWNS / cells);
    if count(wanted) <= most.max(count(least)) {
        return wanted.to_vec();
    }
    let power = (most / count(least)).ln().max(0.0) / (count(wanted) / count(least)).ln();
    let mut rules = least.to_vec();
    for (axis, (rule, wanted)) in rules.iter_mut().zip(wanted).enumerate() {
        let nodes = rule.nodes() as f64;
        let share = nodes * (wanted.nodes() as f64 / nodes).powf(power);
        let unit = whole_nodes(axis, 1.0);
        *rule = resized(*rule, (share.round() as usize / unit * unit).max(rule.nodes()));
    }
    rules
}
