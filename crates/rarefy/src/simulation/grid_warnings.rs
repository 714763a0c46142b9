//! Warnings for a gas that outgrows its velocity grid.

use rarefy_grid::{Gas, Side, VelocityGrid};
use rarefy_kinetic::CellState;

use super::solution::Solution;
use super::tally::{COLD, EDGE};
use crate::notation::{AXES, ENDS, describe_cell, rounded};

impl Solution {
    /// Gives the warnings that the present state calls for, unless they have been given. Each names the worst cell.
    pub(super) fn warn_of_grid(&mut self) {
        self.warn_once(EDGE, Self::edge_warning);
        self.warn_once(COLD, Self::cold_warning);
    }

    fn edge_warning(&self) -> Option<String> {
        let (cell, place) = self.worst(|cell| cell.crowding.0)?;
        let Side { axis, end } = Side::from_index(cell.crowding.1);
        let fix = widening(&self.problem.equation.velocity, axis, &cell.gas);
        Some(format!(
            "f reaches the {} edge of velocity.{} {place}, so its tail is cut off: {fix}",
            ENDS[end], AXES[axis]
        ))
    }

    fn cold_warning(&self) -> Option<String> {
        let coldest = &self.domain.diagnostics().limits.coldest;
        let limit = coldest.iter().copied().fold(0.0, f64::max);
        let (cell, place) = self.worst(|cell| limit / cell.gas.temperature)?;
        let temperature = cell.gas.temperature;
        let axes = (0..coldest.len()).filter(|&axis| temperature < coldest[axis]);
        let fixes: Vec<String> =
            axes.map(|axis| refinement(&self.problem.equation.velocity, axis, temperature)).collect();
        Some(format!(
            "the gas is too cold for the spacing of the velocity grid {place}, where T = {}: {}",
            rounded(temperature),
            fixes.join(", and ")
        ))
    }

    /// The cell with the greatest `excess` above 1, and when and where that is.
    fn worst(&self, excess: impl Fn(&CellState) -> f64) -> Option<(CellState, String)> {
        let over = self
            .states
            .iter()
            .map(excess)
            .enumerate()
            .filter(|&(index, excess)| excess > 1.0 && self.holds_gas(index));
        let (index, _) = over.max_by(|a, b| a.1.total_cmp(&b.1))?;
        let point = describe_cell(&self.problem.equation.space, index);
        let when = if self.problem.cycles.is_some() {
            String::new()
        } else {
            format!("t = {} and ", rounded(self.time()))
        };
        Some((self.states[index], format!("at {when}{point}")))
    }
}

/// How to give an axis more room, at the same spacing. A symmetric axis stays so.
fn widening(grid: &VelocityGrid, axis: usize, gas: &Gas) -> String {
    let name = AXES[axis];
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
fn refinement(grid: &VelocityGrid, axis: usize, temperature: f64) -> String {
    let name = AXES[axis];
    let Some((from, to)) = grid.axes()[axis].rule().ends() else {
        return format!("raise velocity.{name}.nodes or lower velocity.{name}.T");
    };
    format!("raise velocity.{name}.nodes to {} or more", ((to - from) / (0.7 * temperature.sqrt())).ceil())
}
