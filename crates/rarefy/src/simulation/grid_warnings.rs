//! Warnings for a gas that outgrows its velocity grid.

use rarefy_grid::{Gas, Side, VelocityGrid};
use rarefy_kinetic::{Extreme, VelocityLimits};

use super::solution::Solution;
use super::tally::{COLD, EDGE};
use crate::notation::{ENDS, describe_cell, rounded};

/// The spacing to advise for a cold gas, in its √T.
const SPACING: f64 = 0.7;

impl Solution {
    /// Gives the warnings that the present state calls for, unless they have been given. Each names the worst cell.
    pub(super) fn warn_of_grid(&mut self) {
        self.warn_once(EDGE, Self::edge_warning);
        self.warn_once(COLD, Self::cold_warning);
        self.warn_of_wrong_transport();
    }

    fn edge_warning(&self) -> Option<String> {
        let cell = self.survey.extremes.crowded;
        let place = self.place_of_excess(cell)?;
        let Side { axis, end } = Side::from_index(self.survey.extremes.crowded_edge);
        let fix = widening(&self.problem.equation.velocity, axis, self.axis_name(axis), &cell.gas);
        Some(format!(
            "f reaches the {} edge of velocity.{} {place}, so its tail is cut off: {fix}",
            ENDS[end],
            self.axis_name(axis)
        ))
    }

    fn cold_warning(&self) -> Option<String> {
        let grid = &self.problem.equation.velocity;
        let axes = 0..grid.axes().len();
        let excess = |axis: usize, gas: &Gas| VelocityLimits::coldest(grid, axis, gas) / gas.temperature;
        let cell = self.survey.extremes.unresolved;
        let place = self.place_of_excess(cell)?;
        let temperature = cell.gas.temperature;
        let axes = axes.filter(|&axis| excess(axis, &cell.gas) > 1.0);
        let fixes: Vec<String> =
            axes.map(|axis| refinement(grid, axis, self.axis_name(axis), &cell.gas)).collect();
        Some(format!(
            "the gas is too cold for the spacing of the velocity grid {place}, where T = {}: {}",
            self.case().temperature_text(temperature),
            fixes.join(", and ")
        ))
    }

    fn axis_name(&self, axis: usize) -> &'static str {
        self.problem.case.spec().velocity.axis_name(axis)
    }

    /// When and where a value is above 1, if it is.
    fn place_of_excess(&self, worst: Extreme) -> Option<String> {
        (worst.value > 1.0).then_some(())?;
        let point = describe_cell(&self.problem.equation.space, worst.cell);
        let when = if self.problem.cycles.is_some() {
            String::new()
        } else {
            format!("t = {} and ", rounded(self.time()))
        };
        Some(format!("at {when}{point}"))
    }
}

/// How to give an axis more room, at the same spacing. A symmetric axis stays so.
fn widening(grid: &VelocityGrid, axis: usize, name: &str, gas: &Gas) -> String {
    let rule = grid.axes()[axis].rule();
    let Some((from, to)) = rule.ends() else {
        return format!("raise velocity.{name}.nodes or velocity.{name}.T");
    };
    let u = gas.u[axis];
    let radius = 5.0 * gas.temperature.sqrt();
    let margin = (0.25 * (to - from)).max(from - (u - radius)).max(u + radius - to);
    let nodes = (rule.nodes() as f64 * (1.0 + 2.0 * margin / (to - from))).ceil();
    let [from, to] = [from - margin, to + margin].map(rounded);
    format!("widen it, for example to velocity.{name} = {{ from = {from}, to = {to}, nodes = {nodes} }}")
}

/// How to make an axis resolve this temperature, with room for more cooling.
fn refinement(grid: &VelocityGrid, axis: usize, name: &str, gas: &Gas) -> String {
    let rule = grid.axes()[axis].rule();
    let spacing = SPACING * gas.temperature.sqrt();
    if rule.is_angles() {
        let nodes = rule.nodes() as f64 * grid.gap(axis, &gas.u, gas.temperature) / spacing;
        return format!("raise velocity.{name}.nodes to {}", 4.0 * (0.25 * nodes).ceil());
    }
    let Some((from, to)) = rule.ends() else {
        return format!("raise velocity.{name}.nodes or lower velocity.{name}.T");
    };
    format!("raise velocity.{name}.nodes to {} or more", ((to - from) / spacing).ceil())
}
