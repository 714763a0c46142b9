//! The velocity grid of a flow that is given none.

use rarefy_grid::{Gas, VelocityRule};
use rarefy_transport::Properties;

use super::atmosphere::Levelled;
use super::budget::{AXIAL, BUDGETS, Budget, POLAR, TANGENTIAL, affordable};
use super::flight::FreeFlight;
use super::outline::{FlowOutline, range};
use super::polar::PolarNeeds;
use super::reachable::reachable_gas;
use super::refinement::{GOAL, flight_axes, refined_for_flight, whole_nodes};
use super::rounding::round_with;

/// An axis that would need too many nodes.
#[derive(Clone, Copy, Debug)]
pub struct Unfittable {
    /// The axis.
    pub axis: usize,
    /// The least interval that would do.
    pub interval: [f64; 2],
    /// The least number of nodes on it.
    pub nodes: f64,
    /// The least T that is given.
    pub coldest: f64,
}

/// The reach and the spacing below which a grid is not worth running.
const LEAST_REACH: f64 = 4.0;
const WIDEST_SPACING: f64 = 1.25;
/// Where nodes are short, a spacing finer than this gives way to reach.
const FINE_SPACING: f64 = 0.22;
/// A void between hot gases fills with their tails at ±3σ, and that gas needs its own 4σ.
const VOID_REACH: f64 = 12.0;
/// The Knudsen numbers between which the fluid regime gives way to the kinetic one.
const TRANSITION: [f64; 2] = [1e-3, 1e-1];
/// A half-range rule gives far better wall loads than a midpoint rule, so it may miss the goal by this factor.
const HERMITE_ALLOWANCE: f64 = 2.0;
/// Under a force, the step shrinks with the spacing. A gas that rests on a floor needs none finer than this.
const ATMOSPHERE_SPACING: f64 = 0.25;
/// The departures from one Maxwellian, in u/σ or T/T, that the least and the most Hermite nodes of an axis
/// that space lacks can carry.
const TANGENTIAL_DEPARTURES: [f64; 2] = [0.05, 1.0];
/// A stream that turns carries this share of the range of its speed over to the other axes.
const TURNING: f64 = 0.25;
/// The quadrature error of a sampled Maxwellian is divided by ε, so it has to be near round-off.
const SAMPLED_TOLERANCE: f64 = 1e-11;

/// The velocity axes, with room for all that the given gas may turn into, and nodes for its free flight.
pub fn fit_velocity(flow: &FlowOutline) -> Result<Vec<VelocityRule>, Unfittable> {
    let given = flow.given_gas();
    let [coldest, hottest] = range(given.iter().map(|gas| gas.temperature));
    let rates = range(given.iter().map(|gas| flow.collision.rate(gas)));
    let [longest, shortest] = rates.map(|rate| rate.abs().recip());
    let levelled = Levelled::new(flow);
    let level_flow = &levelled.outline(flow);
    let [thinnest, _] = range(level_flow.given_gas().iter().map(|gas| gas.rho));
    let mut states = reachable_gas(level_flow, levelled.head, shortest);
    states.extend(flow.collision.properties().background.map(|gas| Gas { rho: thinnest, ..gas }));

    let is_polar = flow.space.is_axisymmetric();
    let is_radial = is_polar && !flow.varies_along(0);
    let [length, _] = range(flow.space.axes()[usize::from(is_radial)..].iter().map(|axis| axis.length()));
    let knudsen = longest / flow.end.min(length / hottest.sqrt());
    let kinetic = (knudsen / TRANSITION[0]).max(1.0).log(TRANSITION[1] / TRANSITION[0]).min(1.0);
    let dimensions = flow.space.axes().len();
    let needs = Needs { flow, budget: &BUDGETS[dimensions - 1], states: &states, coldest, thinnest, kinetic };
    if is_polar {
        return Needs { budget: if is_radial { &TANGENTIAL } else { &AXIAL }, ..needs }.polar(is_radial);
    }
    let across = Needs { budget: &TANGENTIAL, ..needs };
    let tangential = (dimensions..flow.resolved).map(|axis| across.tangential(axis));

    if let Some(temperature) = needs.mild_temperature() {
        let normal = (0..dimensions).map(|axis| Ok(needs.hermite(axis, temperature)));
        let rules: Vec<VelocityRule> = normal.chain(tangential.clone()).collect::<Result<_, _>>()?;
        if needs.allows_hermite(&rules) {
            return Ok(rules);
        }
    }
    let normal = (0..dimensions).map(|axis| needs.midpoint(axis));
    let rules: Vec<VelocityRule> = normal.chain(tangential).collect::<Result<_, _>>()?;
    Ok(needs.with_nodes_for_flight(rules))
}

/// What the grid has to carry.
struct Needs<'a> {
    flow: &'a FlowOutline<'a>,
    budget: &'a Budget,
    /// All the gas that the run may reach.
    states: &'a [Gas],
    /// The least T that is given.
    coldest: f64,
    /// The least ρ that is given.
    thinnest: f64,
    /// From 0 in the fluid regime to 1 in the kinetic one.
    kinetic: f64,
}

impl Needs<'_> {
    fn blend(&self, [fluid, kinetic]: [f64; 2]) -> f64 {
        fluid * (kinetic / fluid).powf(self.kinetic)
    }

    fn flight(&self, rules: &[VelocityRule]) -> Option<FreeFlight> {
        if self.flow.forgets_its_start() { None } else { FreeFlight::new(self.flow, &flight_axes(rules)) }
    }

    fn allows_hermite(&self, rules: &[VelocityRule]) -> bool {
        let share = |flight: FreeFlight| flight.worst_error(&flight_axes(rules)).share;
        self.flight(rules).map_or(0.0, share) <= HERMITE_ALLOWANCE * GOAL
    }

    fn with_nodes_for_flight(&self, rules: Vec<VelocityRule>) -> Vec<VelocityRule> {
        let Some(flight) = self.flight(&rules) else { return rules };
        affordable(&self.flow.space.shape(), &rules, &refined_for_flight(&flight, &rules))
    }

    /// The axes of an axisymmetric flow. A radial one does not vary along x.
    fn polar(&self, is_radial: bool) -> Result<Vec<VelocityRule>, Unfittable> {
        let [angles, speeds] = self.across_the_axis(is_radial)?;
        let with = |axial| self.with_nodes_for_flight(vec![axial, angles, speeds]);
        if is_radial {
            return Ok(with(self.tangential(0)?));
        }
        let mild = self.mild_temperature().map(|temperature| with(self.hermite(0, temperature)));
        mild.filter(|rules| self.allows_hermite(rules)).map_or_else(|| Ok(with(self.midpoint(0)?)), Ok)
    }

    /// The angles and the speeds.
    fn across_the_axis(&self, is_radial: bool) -> Result<[VelocityRule; 2], Unfittable> {
        let budget = &POLAR[usize::from(!is_radial)];
        let [slow, fast] = range(self.states.iter().map(|gas| gas.u[0]));
        let turning = if is_radial { 0.0 } else { TURNING * (fast - slow) };
        let cooled = self.coldest / self.budget.cooling.powi(2);
        let turned = |gas: &Gas| Gas {
            rho: gas.rho,
            u: [0.0, gas.u[1].hypot(gas.u[2]) + turning, 0.0],
            temperature: gas.temperature.max(cooled),
        };
        let gas: Vec<Gas> = self.states.iter().map(turned).collect();
        let model = self.flow.collision.properties();
        let tail = |gas: &Gas| gas.u[1] + self.radius(gas, LEAST_REACH.max(model.least_reach - 1.0));
        let needs = PolarNeeds {
            angles: self.blend(budget.angles).round() as usize,
            speeds: self.blend(budget.speeds).round() as usize,
            tolerance: if model.is_conservative { budget.tolerance } else { SAMPLED_TOLERANCE },
            reach: range(gas.iter().map(tail))[1],
        };
        let (rules, is_met) = needs.rules(&gas);
        let nodes = rules[1].nodes() as f64;
        let unfittable =
            Unfittable { axis: 1, interval: [-needs.reach, needs.reach], nodes, coldest: self.coldest };
        if is_met { Ok(rules) } else { Err(unfittable) }
    }

    /// The distance from the mean of a gas that holds `reach` times its σ.
    fn radius(&self, gas: &Gas, reach: f64) -> f64 {
        // In free flight the tail of a dense gas can outweigh a thin one.
        let depth = 2.0 * self.kinetic * (gas.rho / self.thinnest).ln().max(0.0);
        ((reach * reach + depth) * gas.temperature).sqrt()
    }

    /// The temperature of a flow along walls that stays near one Maxwellian at rest.
    fn mild_temperature(&self) -> Option<f64> {
        let [cold, hot] = range(self.states.iter().map(|gas| gas.temperature));
        let has_walls = (0..self.flow.space.axes().len()).any(|axis| self.flow.diffuse_ends(axis) > 0)
            || self.flow.has_body(|wall| wall.is_diffuse);
        let is_slow = self.states.iter().flat_map(|gas| gas.u).all(|u| u.abs() <= 0.5 * cold.sqrt());
        // A force across a half-range rule needs tiny steps, since its nodes crowd together at v = 0.
        let has_weight = (0..self.flow.space.axes().len()).any(|axis| self.flow.has_weight(axis));
        let is_conservative = self.flow.collision.properties().is_conservative;
        let is_mild = has_walls && is_slow && hot <= 2.0 * cold && is_conservative && !has_weight;
        let mean = (cold * hot).sqrt();
        is_mild.then(|| round_with(f64::round, mean, 0.1 * mean))
    }

    /// A wall, a vacuum or a set pressure makes f jump at zero normal velocity, which a half-range rule integrates exactly.
    fn hermite(&self, axis: usize, temperature: f64) -> VelocityRule {
        let nodes = whole_nodes(axis, self.blend(self.budget.hermite_nodes));
        let jumps = |end: Properties| end.is_diffuse || (end.has_face_values && end.removes_gas);
        if self.flow.ends(axis).into_iter().any(jumps) || self.flow.has_body(jumps) {
            VelocityRule::HalfRangeHermite { nodes, u: 0.0, temperature }
        } else {
            VelocityRule::GaussHermite { nodes, u: 0.0, temperature }
        }
    }

    /// An axis that space lacks. Near one Maxwellian, a few Gauss nodes carry it.
    fn tangential(&self, axis: usize) -> Result<VelocityRule, Unfittable> {
        let model = self.flow.collision.properties();
        let [cold, hot] = range(self.states.iter().map(|gas| gas.temperature));
        let [slow, fast] = range(self.states.iter().map(|gas| gas.u[axis]));
        let departure = (0.5 * (fast - slow) / cold.sqrt()).max(hot / cold - 1.0);
        let [slight, greatest] = TANGENTIAL_DEPARTURES;
        if !(departure <= greatest && model.is_conservative) {
            return self.midpoint(axis);
        }
        let [fewest, most] = self.budget.hermite_nodes;
        let share = (departure / slight).max(1.0).log(greatest / slight);
        // A model that asks for more reach rests on higher moments.
        let higher_moments = if model.least_reach > 0.0 { 2.0 } else { 0.0 };
        let nodes = whole_nodes(axis, fewest + share * (most - fewest) + higher_moments);
        let mean = (cold * hot).sqrt();
        let u = round_with(f64::round, 0.5 * (slow + fast), 0.01 * mean.sqrt()) + 0.0;
        Ok(VelocityRule::GaussHermite { nodes, u, temperature: round_with(f64::round, mean, 0.01 * mean) })
    }

    /// The reach and the spacing in the fluid regime that the collision model needs.
    fn resolution(&self) -> (f64, f64) {
        let model = self.flow.collision.properties();
        (
            self.blend(self.budget.reach).max(model.least_reach),
            self.budget.spacing[0].min(model.widest_spacing),
        )
    }

    /// The interval that holds `reach` times the σ of every gas.
    fn interval(&self, axis: usize, reach: f64) -> [f64; 2] {
        let speeds = |d: usize| range(self.states.iter().map(|gas| gas.u[d]));
        let turning = (0..3).filter(|&d| d != axis).map(speeds).map(|[low, high]| TURNING * (high - low));
        let turning = turning.fold(0.0, f64::max);
        let [from, to] = range(self.states.iter().flat_map(|gas| {
            let radius = turning + self.radius(gas, reach);
            [gas.u[axis] - radius, gas.u[axis] + radius]
        }));
        let is_nearly_symmetric = (from + to).abs() < 0.05 * (to - from);
        if is_nearly_symmetric || self.flow.reflects(axis) || self.flow.has_body(|wall| wall.mirrors) {
            [from.min(-to), to.max(-from)]
        } else {
            [from, to]
        }
    }

    /// The half-width for the gas that streams into a vacuum in a closed tube. More axes cannot afford it.
    fn void_reach(&self, axis: usize) -> f64 {
        let [cold, hot] = range(self.states.iter().map(|gas| gas.temperature));
        let is_closed_tube = axis == 0 && self.flow.space.axes().len() == 1 && self.flow.is_closed(0);
        if is_closed_tube && cold == 0.0 { VOID_REACH * self.kinetic * hot.sqrt() } else { 0.0 }
    }

    fn midpoint(&self, axis: usize) -> Result<VelocityRule, Unfittable> {
        let (reach, spacing) = self.resolution();
        let [fewest, most] = self.budget.nodes;
        let given = self.coldest.sqrt();
        let cooled = range(self.states.iter().map(|gas| gas.temperature))[0].sqrt();
        let finest = if self.flow.has_weight(axis) { ATMOSPHERE_SPACING } else { 0.0 };
        let for_given = self.blend(self.budget.spacing).max(finest) * given;
        let spacing = (spacing * cooled.max(given / self.budget.cooling)).min(for_given);
        let count = |[from, to]: [f64; 2], spacing: f64| (to - from) / spacing;
        let [from, to] = self.interval(axis, LEAST_REACH);
        let least = count([from, to], WIDEST_SPACING * given);
        if !(least <= most as f64 && from.abs().max(to.abs()) < 1e9 * spacing) {
            let nodes = least.ceil().max(fewest as f64);
            return Err(Unfittable { axis, interval: [from, to], nodes, coldest: self.coldest });
        }
        // Beyond the least reach, each end gets what it wants, as far as the nodes last.
        let [lower, upper] = self.interval(axis, reach);
        let void = self.void_reach(axis);
        let spare = 0.5 * (most as f64 * spacing.max(FINE_SPACING * given) - (to - from)).max(0.0);
        let [lower, upper] = if void > 0.5 * (upper - lower) {
            [-void, void].map(|offset| 0.5 * (lower + upper) + offset)
        } else {
            [lower, upper]
        };
        let [from, to] = [lower.max(from - spare), upper.min(to + spare)];
        let needed = count([from, to], spacing);
        let nodes = whole_nodes(axis, needed.clamp(fewest as f64, most as f64));
        // Spare nodes go half into reach and half into resolution.
        let margin = 0.5 * (to - from) * ((nodes as f64 / needed).max(1.0).sqrt() - 1.0);
        let round = |value: f64| round_with(|x| (x - 1e-6).ceil(), value, 0.01 * (to - from));
        Ok(VelocityRule::Midpoint { from: 0.0 - round(margin - from), to: round(to + margin), nodes })
    }
}
