//! The totals that no boundary exchanges. The start decides them, since the steady equation does not.

use std::array::from_fn;

use rarefy_grid::Conserved;
use rarefy_kinetic::Semidiscretization;

use crate::basis::{Basis, MOST_MOMENTS};
use crate::enclosure::Enclosure;

/// The total of (`mass` − `force`·x)ρ + `momentum`·ρu + `swirl`·yρu_z + `energy`·E over an enclosure.
#[derive(Clone, Copy, Default)]
pub(crate) struct Invariant {
    mass: f64,
    force: [f64; 3],
    momentum: [f64; 3],
    swirl: f64,
    energy: f64,
}

impl Invariant {
    /// Those of one enclosure of an equation.
    pub(crate) fn all(equation: &Semidiscretization, enclosure: &Enclosure) -> Vec<Self> {
        if !enclosure.is_closed() {
            return Vec::new();
        }
        let mut all = vec![Self { mass: 1.0, ..Self::default() }];
        for axis in (0..equation.velocity.axes().len()).filter(|&axis| enclosure.keeps_momentum(axis)) {
            all.push(match axis {
                2 if equation.space.is_axisymmetric() => Self { swirl: 1.0, ..Self::default() },
                _ => Self { momentum: from_fn(|d| f64::from(d == axis)), ..Self::default() },
            });
        }
        // Insulated walls do no work in their own frame.
        if let Some(velocity) = enclosure.common_wall_velocity().filter(|_| enclosure.is_insulated()) {
            all.push(Self {
                force: equation.force,
                momentum: velocity.map(|u| -u),
                energy: 1.0,
                ..Self::default()
            });
        }
        all
    }

    /// Whether it depends on the place, so that the scheme keeps it only to its own order.
    pub(crate) fn is_inexact(&self) -> bool {
        self.force != [0.0; 3] || self.swirl != 0.0
    }

    /// Its density in a cell at `position`.
    pub(crate) fn of(&self, position: [f64; 3], cell: &Conserved) -> f64 {
        let momentum: f64 = (0..3).map(|d| self.momentum[d] * cell.momentum[d]).sum();
        let potential: f64 = (0..3).map(|d| -self.force[d] * position[d]).sum();
        let swirl = self.swirl * position[1] * cell.momentum[2];
        (self.mass + potential) * cell.mass + momentum + swirl + self.energy * cell.energy
    }

    /// The polynomial whose moment that density is.
    pub(crate) fn polynomial(&self, position: [f64; 3], basis: &Basis) -> [f64; MOST_MOMENTS] {
        let unit = |k: usize| -> [f64; MOST_MOMENTS] { from_fn(|other| f64::from(other == k)) };
        from_fn(|k| if k < basis.conserved { self.of(position, &basis.conserved_of(&unit(k))) } else { 0.0 })
    }
}
