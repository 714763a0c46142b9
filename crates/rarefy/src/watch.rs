//! Warnings for a gas that outgrows its velocity grid.

use std::f64::consts::TAU;

use rarefy_case::VelocityAxis as Rule;
use rarefy_grid::Gas;

use crate::fields::AXES;
use crate::setup::{Problem, describe_point, rounded};
use crate::survey::Reading;

/// The most that f, integrated over the other axes, may be at an outermost node, in units of ρ/√T.
/// A Maxwellian has this value 3.25 √T from its mean.
const EDGE_LIMIT: f64 = 2e-3;
/// Below this T/Δv², a Maxwellian sits on too few nodes to have the right fluxes.
const COLD_LIMIT: f64 = 0.5;

/// The outermost nodes at one end of a velocity axis.
struct Edge {
    axis: usize,
    end: usize,
    slots: Vec<usize>,
    /// 1/(the weight along the axis × the limit).
    scale: f64,
}

/// The warnings that a run has given. Each is given once.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Warned {
    pub(crate) edge: bool,
    pub(crate) cold: bool,
}

/// The limits of a velocity grid.
pub(crate) struct Watch {
    edges: Vec<Edge>,
    /// The least T that each axis resolves.
    coldest: Vec<f64>,
}

impl Watch {
    pub(crate) fn new(problem: &Problem) -> Self {
        let (grid, mut edges, mut coldest) = (&problem.velocity, Vec::new(), Vec::new());
        for (axis, (line, rule)) in grid.axes().iter().zip(&problem.case.spec().velocity.axes).enumerate() {
            // A Hermite rule is exact for its own Maxwellian, however few its nodes.
            let own = match *rule {
                Rule::Midpoint { .. } => None,
                Rule::GaussHermite { u, temperature, .. } | Rule::HalfRangeHermite { u, temperature, .. } => {
                    Some((u, temperature))
                }
            };
            coldest.push(COLD_LIMIT * line.spacing().powi(2).min(own.map_or(f64::INFINITY, |own| own.1)));
            for (end, node) in [0, line.nodes().len() - 1].into_iter().enumerate() {
                let height = |(u, temperature): (f64, f64)| {
                    (-0.5 * (line.nodes()[node] - u).powi(2) / temperature).exp() / TAU.sqrt()
                };
                let limit = EDGE_LIMIT.max(4.0 * own.map_or(0.0, height));
                let is_on_edge = |&slot: &usize| grid.node(slot)[axis] == node && grid.weight(slot) > 0.0;
                let slots = (0..grid.component_len()).filter(is_on_edge).collect();
                edges.push(Edge { axis, end, slots, scale: (line.padded().1[node] * limit).recip() });
            }
        }
        Self { edges, coldest }
    }

    /// How much of a cell lies on the fullest edge of the grid, where 1 is the limit, and which edge that is.
    #[inline(always)]
    pub(crate) fn crowding(&self, cell: &[f64], gas: &Gas) -> (f64, usize) {
        let mut fullest = (0.0, 0);
        for (index, edge) in self.edges.iter().enumerate() {
            let height = edge.scale * edge.slots.iter().map(|&slot| cell[slot].abs()).sum::<f64>();
            if height > fullest.0 {
                fullest = (height, index);
            }
        }
        (fullest.0 * gas.temperature.sqrt() / gas.rho, fullest.1)
    }

    /// The warnings that these readings call for and that have not been given yet. Each names the worst cell.
    pub(crate) fn warnings(
        &self,
        problem: &Problem,
        readings: &[Reading],
        time: f64,
        warned: &mut Warned,
    ) -> Vec<String> {
        let place = |index: usize| {
            let point = problem.space.centre(problem.space.region().cell(index));
            format!("at t = {} and {}", rounded(time), describe_point(&problem.space, point))
        };
        let worst = |excess: &dyn Fn(&Reading) -> f64| {
            let over = readings.iter().map(excess).enumerate().filter(|&(_, excess)| excess > 1.0);
            over.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
        };
        let mut warnings = Vec::new();
        if !warned.edge
            && let Some(index) = worst(&|cell| cell.crowding.0)
        {
            let Reading { gas, crowding: (_, edge), .. } = readings[index];
            let Edge { axis, end, .. } = self.edges[edge];
            warned.edge = true;
            warnings.push(format!(
                "f reaches the {} edge of velocity.{} {}, so its tail is cut off: {}",
                ["lower", "upper"][end],
                AXES[axis],
                place(index),
                widening(problem, axis, &gas)
            ));
        }
        let limit = self.coldest.iter().copied().fold(0.0, f64::max);
        if !warned.cold
            && let Some(index) = worst(&|cell| limit / cell.gas.temperature)
        {
            let temperature = readings[index].gas.temperature;
            let axes = (0..self.coldest.len()).filter(|&axis| temperature < self.coldest[axis]);
            let fixes: Vec<String> = axes.map(|axis| refinement(problem, axis, temperature)).collect();
            warned.cold = true;
            warnings.push(format!(
                "the gas is too cold for the spacing of the velocity grid {}, where T = {}: {}",
                place(index),
                rounded(temperature),
                fixes.join(", and ")
            ));
        }
        warnings
    }
}

/// How to give an axis more room, at the same spacing. A symmetric axis stays so.
fn widening(problem: &Problem, axis: usize, gas: &Gas) -> String {
    let name = AXES[axis];
    let Rule::Midpoint { from, to, nodes } = problem.case.spec().velocity.axes[axis] else {
        return format!("raise velocity.{name}.nodes or velocity.{name}.T");
    };
    let (u, radius) = (gas.u[axis], 5.0 * gas.temperature.sqrt());
    let margin = (0.25 * (to - from)).max(from - (u - radius)).max(u + radius - to);
    let nodes = (nodes as f64 * (1.0 + 2.0 * margin / (to - from))).ceil();
    let [from, to] = [from - margin, to + margin].map(rounded);
    format!("widen it, for example to velocity.{name} = {{ from = {from}, to = {to}, nodes = {nodes} }}")
}

/// How to make an axis resolve this temperature, with room for more cooling.
fn refinement(problem: &Problem, axis: usize, temperature: f64) -> String {
    let name = AXES[axis];
    let Rule::Midpoint { from, to, .. } = problem.case.spec().velocity.axes[axis] else {
        return format!("raise velocity.{name}.nodes or lower velocity.{name}.T");
    };
    format!("raise velocity.{name}.nodes to {} or more", ((to - from) / (0.7 * temperature.sqrt())).ceil())
}
