//! The nodes that free flight needs.

use rarefy_grid::simd::MAX_LANES;
use rarefy_grid::{VelocityAxis, VelocityRule};

use crate::flight::{FreeFlight, widest_gap};
use crate::polar::{MOST_ANGLES, MOST_SPEEDS, temperature_for};

/// The error to aim for at each output time, as a share of the disturbance that is left.
pub(crate) const GOAL: f64 = 0.01;
/// The largest echo at any time in 1D, as a share of the initial disturbance. With d axes it is d times less,
/// since the disturbance itself thins out faster.
const LOUDEST_ECHO: f64 = 0.005;
/// The factors by which an axis grows while its echo is too loud, and while the error misses the goal.
const GROWTH: [f64; 2] = [1.05, 1.25];
/// How often the error may miss the goal.
const MOST_ROUNDS: usize = 12;
/// The most nodes on one axis.
const MOST_NODES: f64 = 1e6;
/// With this many, the angles of a polar grid leave no more error in a flight than its speeds do.
const ANGLES_PER_SPEED: usize = 2;
/// An axis whose waves are below this share of another's is left as it is.
const MINOR_AXIS: f64 = 0.05;

/// These rules with enough nodes for the flight. Only midpoint rules along space axes change, and those of a polar grid.
pub fn refined_for_flight(flight: &FreeFlight, rules: &[VelocityRule]) -> Vec<VelocityRule> {
    let mut rules = rules.to_vec();
    let dimensions = flight.echoes.len();
    let loudest = LOUDEST_ECHO * flight.disturbance.range / dimensions as f64;
    for (d, (rule, echoes)) in rules.iter_mut().zip(&flight.echoes).enumerate() {
        let Some((from, to)) = rule.ends() else { continue };
        let is_loud =
            |nodes: f64| echoes.loudest((to - from) / nodes, flight.rate, flight.end).size > loudest;
        let mut nodes = rule.nodes() as f64;
        while nodes < MOST_NODES && is_loud(nodes) {
            nodes *= GROWTH[0];
            *rule.nodes_mut() = whole_nodes(d, nodes);
        }
    }
    for _ in 0..MOST_ROUNDS {
        let axes = flight_axes(&rules);
        if flight.worst_error(&axes).share <= GOAL {
            break;
        }
        // At a jump, the error is its height times the spacing.
        let blame = |d: usize| flight.echoes[d].total() * widest_gap(&axes[d], &flight.disturbance.mean, d);
        let most = (0..dimensions).map(blame).fold(0.0, f64::max);
        for d in (0..dimensions).filter(|&d| blame(d) >= MINOR_AXIS * most) {
            if rules[d].ends().is_some() {
                *rules[d].nodes_mut() = whole_nodes(d, (GROWTH[1] * rules[d].nodes() as f64).min(MOST_NODES));
            } else if rules[d].is_angles() {
                rules[2] = resized(rules[2], (GROWTH[1] * rules[2].nodes() as f64).ceil() as usize);
                rules[1] = resized(rules[1], rules[1].nodes().max(ANGLES_PER_SPEED * rules[2].nodes()));
            }
        }
    }
    rules
}

/// The axes along which molecules fly. Along the radius of a polar grid, they have its speeds in either direction.
pub fn flight_axes(rules: &[VelocityRule]) -> Vec<VelocityAxis> {
    match *rules {
        [axial, _, VelocityRule::Speeds { nodes, temperature }] => {
            vec![VelocityAxis::new(axial), VelocityAxis::half_range_hermite(2 * nodes, 0.0, temperature)]
        }
        _ => rules.iter().copied().map(VelocityAxis::new).collect(),
    }
}

/// A rule with this many nodes, or the nearest number that it can have. Speeds keep their reach.
pub(crate) fn resized(mut rule: VelocityRule, count: usize) -> VelocityRule {
    match rule {
        _ if count == rule.nodes() => {}
        VelocityRule::Angles { .. } => *rule.nodes_mut() = count.min(MOST_ANGLES).next_multiple_of(4),
        VelocityRule::Speeds { nodes, temperature } => {
            let count = count.min(MOST_SPEEDS);
            rule = VelocityRule::Speeds {
                nodes: count,
                temperature: temperature_for(count, nodes, temperature),
            };
        }
        VelocityRule::Midpoint { .. }
        | VelocityRule::GaussHermite { .. }
        | VelocityRule::HalfRangeHermite { .. } => {
            *rule.nodes_mut() = count;
        }
    }
    rule
}

/// Rows along x are padded to whole SIMD vectors anyway. An even count puts no node at rest on a wall.
pub(crate) fn whole_nodes(axis: usize, count: f64) -> usize {
    ((count - 1e-6).ceil() as usize).next_multiple_of(if axis == 0 { MAX_LANES } else { 2 })
}
