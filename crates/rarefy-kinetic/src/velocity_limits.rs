//! How fast and how cold a gas the velocity grid can carry.

use std::f64::consts::TAU;

use rarefy_grid::{Gas, Side, VelocityGrid};

/// The most that f, integrated over the other axes, may be at an outermost node, in units of ρ/√T.
/// A Maxwellian has this value 3.25 √T from its mean.
const EDGE_LIMIT: f64 = 2e-3;
/// A Gauss rule is exact for its own Maxwellian, so its edges may hold this many times that one's value.
const OWN_MAXWELLIAN_ROOM: f64 = 4.0;
/// Below this T/Δv², a Maxwellian sits on too few nodes to have the right fluxes.
const COLD_LIMIT: f64 = 0.5;

/// The outermost nodes at one end of a velocity axis.
struct Edge {
    slots: Vec<usize>,
    /// 1/(the weight along the axis × the limit).
    scale: f64,
}

/// The limits of a velocity grid.
pub struct VelocityLimits {
    /// In the order of [`Side::all`].
    edges: Vec<Edge>,
}

impl VelocityLimits {
    pub(crate) fn new(grid: &VelocityGrid) -> Self {
        let edge = |side: Side| {
            let Side { axis, end } = side;
            let line = &grid.axes()[axis];
            let node = side.outermost(line.nodes().len());
            let is_polar = grid.is_polar() && axis > 0;
            // Across the axis, a polar grid ends only at its greatest speed.
            let is_edge = !is_polar || (axis, end) == (2, 1);
            let height = |(u, temperature): (f64, f64)| {
                let squared = (line.nodes()[node] - u).powi(2) / temperature;
                let gaussian = (-0.5 * squared).exp();
                if is_polar { gaussian * squared.sqrt() } else { gaussian / TAU.sqrt() }
            };
            let limit = EDGE_LIMIT.max(OWN_MAXWELLIAN_ROOM * line.rule().maxwellian().map_or(0.0, height));
            let is_on_edge =
                |&slot: &usize| is_edge && grid.node(slot)[axis] == node && grid.weight(slot) > 0.0;
            let slots = (0..grid.component_len()).filter(is_on_edge).collect();
            Edge { slots, scale: (line.weights()[node] * limit).recip() }
        };
        Self { edges: Side::all(grid.axes().len()).map(edge).collect() }
    }

    /// The least T that an axis resolves around this gas.
    pub fn coldest(grid: &VelocityGrid, axis: usize, gas: &Gas) -> f64 {
        let own = grid.axes()[axis].rule().maxwellian().map_or(f64::INFINITY, |(_, temperature)| temperature);
        COLD_LIMIT * grid.gap(axis, &gas.u, gas.temperature).powi(2).min(own)
    }

    /// How a gas strains the grid of a spectral operator: its √T over the room to the nearest end, and 1/√T.
    pub fn strains(grid: &VelocityGrid, gas: &Gas) -> [f64; 2] {
        let ends = grid.axes().iter().filter_map(|axis| axis.rule().ends());
        let room =
            ends.zip(gas.u).map(|((from, to), u)| (u - from).min(to - u)).fold(f64::INFINITY, f64::min);
        [gas.temperature.sqrt() / room, gas.temperature.sqrt().recip()]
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
}
