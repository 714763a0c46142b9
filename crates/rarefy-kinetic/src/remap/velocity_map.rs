//! Carries one cell to another velocity grid.
//!
//! Its Maxwellian is written anew, so only the part that is out of equilibrium is interpolated.

use std::array::from_fn;

use rarefy_collision::Maxwellian;
use rarefy_grid::{Buffer, Conserved, VelocityAxis, VelocityGrid, VelocityRule, bracket};

use super::balance::{Balance, listed};
use super::stencil::{Weights, lagrange, window};

pub(super) struct VelocityMap<'a> {
    grids: [&'a VelocityGrid; 2],
    maxwellians: [Maxwellian; 2],
    /// Along each axis, the old nodes that each new one reads.
    stencils: [Vec<Weights>; 3],
    /// Room for the old cell's f − M.
    departure: Buffer,
}

impl<'a> VelocityMap<'a> {
    pub(super) fn new(grids: [&'a VelocityGrid; 2]) -> Self {
        let [old, new] = grids;
        let stencils = from_fn(|d| match old.axes().get(d).zip(new.axes().get(d)) {
            None => vec![vec![(0, 1.0)]],
            Some((old, new)) if old.rule() == new.rule() => {
                (0..new.nodes().len()).map(|node| vec![(node, 1.0)]).collect()
            }
            Some((old, new)) => new.nodes().iter().map(|&v| weights_at(old, v)).collect(),
        });
        Self {
            grids,
            maxwellians: grids.map(Maxwellian::new),
            stencils,
            departure: Buffer::zeros(old.cell_len()),
        }
    }

    /// Writes the `values` on the new grid that have the `conserved` moments of the old `cell`.
    pub(super) fn carry(&mut self, cell: &[f64], conserved: Conserved, values: &mut [f64]) {
        let [old, new] = self.grids;
        let gas = conserved.gas(old);
        let targets = [&mut *self.departure, &mut *values];
        for ((maxwellian, grid), target) in self.maxwellians.iter_mut().zip(self.grids).zip(targets) {
            maxwellian.fit_to(grid, gas);
            maxwellian.write(grid, target);
        }
        old.slots()
            .for_each(|slot| self.departure[slot] = (cell[slot] - self.departure[slot]) / old.weight(slot));
        for slot in new.slots() {
            values[slot] = (values[slot] + new.weight(slot) * self.departure_at(slot)).max(0.0);
        }
        let (wanted, present) = (listed(conserved), Balance::invariants(new, values));
        Balance::of(new, values).supplying(from_fn(|k| wanted[k] - present[k])).apply(1.0, values);
    }

    /// f − M at a node of the new grid.
    fn departure_at(&self, slot: usize) -> f64 {
        let [old, new] = self.grids;
        let node = new.node(slot);
        let [xs, ys, zs] = from_fn(|d| &self.stencils[d][node[d]]);
        let component = slot / new.component_len() * old.component_len();
        let mut sum = 0.0;
        for &(k, z) in zs {
            for &(j, y) in ys {
                let row = component + j * old.stride(1) + k * old.stride(2);
                sum +=
                    y * z * xs.iter().map(|&(i, x)| x * self.departure[row + i * old.stride(0)]).sum::<f64>();
            }
        }
        sum
    }
}

/// The weights of the nodes of an axis at the velocity `v`. There are none beyond its ends.
fn weights_at(axis: &VelocityAxis, v: f64) -> Weights {
    let rule = axis.rule();
    let nodes = axis.nodes();
    let (_, share) = bracket(nodes, v);
    // An axis ends half a spacing beyond its last node, but the speeds reach down to 0.
    let is_speed = matches!(rule, VelocityRule::Speeds { .. });
    if share > 1.5 || (share < -0.5 && !is_speed) {
        return Vec::new();
    }
    // A half-range rule is made for an f that jumps between its halves.
    let half = nodes.len() / 2;
    let part = match rule {
        VelocityRule::HalfRangeHermite { u, .. } if v < u => 0..half,
        VelocityRule::HalfRangeHermite { .. } => half..nodes.len(),
        _ => 0..nodes.len(),
    };
    let around = window(&nodes[part.clone()], v);
    let around = part.start + around.start..part.start + around.end;
    // The nodes of a Gauss rule are too far apart for its own Gaussian, so the root of that is taken out.
    let exponent =
        |v: f64| rule.maxwellian().map_or(0.0, |(u, temperature)| -0.25 * (v - u).powi(2) / temperature);
    let weights = around.clone().zip(lagrange(&nodes[around], v));
    weights.map(|(node, weight)| (node, weight * (exponent(v) - exponent(nodes[node])).exp())).collect()
}
