//! The warning for an outflow that has lost the gas beyond it.
//!
//! An outflow copies its last cell, so nothing holds what enters through it. Where the flow is subsonic, waves and
//! diffusion leave their mark on that, and the gas settles on a state that the surroundings would not allow.

use rarefy_euler::{Primitive, Riemann};
use rarefy_grid::{Gas, Side};
use rarefy_kinetic::line_through;
use rarefy_transport::FluidLimit;

use super::solution::Solution;
use crate::notation::{AXES, rounded, side_name};

/// A drift of less than this share of the flow's own variation, or than round-off, does not count.
const LEAST_SHARE: f64 = 0.01;
const ROUND_OFF: f64 = 1e-9;
/// Gas that has carried this share of the domain out through a side has the entropy of its source.
const FLUSHED: f64 = 0.1;
/// Gas that falls in more slowly than this many √T does not count.
const LEAST_FALL: f64 = 0.01;

impl Solution {
    /// An outflow above a floor has no pressure gradient to bear the gas, which falls in without end.
    pub(super) fn open_top_warning(&self) -> Option<String> {
        let equation = self.equation();
        let region = equation.space.region();
        let is_open_top = |&side: &Side| {
            equation.boundary(side).fluid_limit == FluidLimit::Outflow
                && equation.boundary(side.opposite()).reflects()
                && side.outward() * equation.force[side.axis] < 0.0
        };
        let falls_in = |&side: &Side| {
            let fall = |gas: Gas| -side.outward() * gas.u[side.axis] / gas.temperature.sqrt();
            let [first, now] =
                [self.problem.initial(), self.cells()].map(|field| field.within(side.layer(region)));
            first.into_iter().zip(now).any(|(first, now)| fall(first) <= 0.0 && fall(now) > LEAST_FALL)
        };
        let name = side_name(equation.space.sides().filter(is_open_top).find(falls_in)?);
        Some(format!(
            "the force draws gas in through the outflow {name}, which copies its last cell and so cannot hold an \
             atmosphere up; make boundary.{name} an inflow of the gas that lies beyond it, or \"specular\""
        ))
    }

    pub(super) fn outflow_warning(&self) -> Option<String> {
        let equation = self.equation();
        let region = equation.space.region();
        let is_outflow = |side: &Side| equation.boundary(*side).fluid_limit == FluidLimit::Outflow;
        // Without collisions, what enters never changes. A force changes the surroundings too.
        if !equation.collision.properties().collides || equation.force != [0.0; 3] {
            return None;
        }
        let faces = equation.space.sides().filter(is_outflow);
        let faces = faces.flat_map(|side| side.layer(region).cells().map(move |cell| (side, cell)));
        let drifts = faces.filter_map(|(side, cell)| Some((self.drift(side, cell)?, side, cell)));
        let (drift, side, cell) = drifts.max_by(|a, b| a.0.total_cmp(&b.0))?;
        let first = self.problem.initial().at([0; 3]);
        let variation = self.problem.given_gas().map(|gas| distance(&gas, &first).0).fold(0.0, f64::max);
        (drift > (LEAST_SHARE * variation).max(ROUND_OFF)).then(|| {
            let now = self.cells().at(cell);
            let Gas { rho, u, temperature } = self.problem.initial().at(cell);
            let moving = (0..3).filter(|&d| u[d] != 0.0);
            let velocity: String = moving.map(|d| format!("u{} = {}, ", AXES[d], rounded(u[d]))).collect();
            format!(
                "the gas has settled at ρ = {} and T = {} by the outflow {name}, {}% off what the gas that was there at \
                 first would allow, since a subsonic outflow holds no ambient state; to hold one, set \
                 boundary.{name} = {{ type = \"inflow\", rho = {}, {velocity}T = {} }}, and the other open sides likewise",
                rounded(now.rho),
                self.case().temperature_text(now.temperature),
                rounded(100.0 * drift),
                rounded(rho),
                self.case().temperature_text(temperature),
                name = side_name(side),
            )
        })
    }

    /// The relative strength of the waves that the first gas of a cell at a side would now send in, if its line of
    /// cells has settled to less than that.
    fn drift(&self, side: Side, cell: [usize; 3]) -> Option<f64> {
        let equation = self.equation();
        let region = equation.space.region();
        let mesh = &equation.space.axes()[side.axis];
        let line = line_through(region, cell, side.axis);
        let now = self.cells().at(cell);
        let ambient = self.problem.initial().at(cell);

        // A line that starts uniform between two outflows stands for a flow that does not vary along it.
        let is_open = equation.boundary(side.opposite()).is_passive();
        let outward = |gas: Gas| side.outward() * gas.u[side.axis];
        let gamma = equation.velocity.gamma();
        let is_supersonic = outward(now) >= (gamma * now.temperature).sqrt();
        if is_supersonic || (is_open && line.cells().all(|cell| self.problem.initial().at(cell) == ambient)) {
            return None;
        }

        let primitive =
            |gas: Gas| Primitive::new(gas.rho, [outward(gas), 0.0, 0.0], gas.rho * gas.temperature);
        let star = Riemann::new(gamma, primitive(now), primitive(ambient)).ok()?.star()?;
        // Half of a mismatch in pressure comes in, and half goes out.
        let sound = 2.0 * (star.p() / (now.rho * now.temperature)).ln().abs();
        let is_flushed = outward(now) * self.age() > FLUSHED * mesh.length();
        let contact = if is_flushed { 0.0 } else { (star.rho_right() / star.rho_left()).ln().abs() };

        let cells = line.cells().zip(self.cells().within(line));
        let spreads =
            cells.filter(|&(cell, _)| !equation.space.is_solid(cell)).map(|(_, gas)| distance(&gas, &now));
        let (spread, acoustic_spread) =
            spreads.fold((0.0, 0.0), |most: (f64, f64), new| (most.0.max(new.0), most.1.max(new.1)));
        let settled = |drift: f64, spread: f64| if drift > spread { drift } else { 0.0 };
        Some(settled(sound, acoustic_spread).max(settled(contact, spread)))
    }
}

/// The largest relative difference in p, u and T, and that in p and u alone.
fn distance(gas: &Gas, other: &Gas) -> (f64, f64) {
    let warming = (gas.temperature / other.temperature).ln();
    let compression = (gas.rho / other.rho).ln() + warming;
    let motion = (0..3).map(|d| (gas.u[d] - other.u[d]).abs() / other.temperature.sqrt());
    let acoustic = motion.fold(compression.abs(), f64::max);
    (acoustic.max(warming.abs()), acoustic)
}
