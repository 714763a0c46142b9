//! The totals that no side of the mesh exchanges. The start decides them, since the steady equation does not.

use std::array::from_fn;

use rarefy_grid::{Conserved, Side};
use rarefy_kinetic::Semidiscretization;

use crate::basis::{Basis, MOST_MOMENTS};

/// The total of (`mass` − `force`·x)ρ + `momentum`·ρu + `energy`·E.
#[derive(Clone, Copy, Default)]
pub(crate) struct Invariant {
    mass: f64,
    force: [f64; 3],
    momentum: [f64; 3],
    energy: f64,
}

impl Invariant {
    /// Those of an equation.
    pub(crate) fn all(equation: &Semidiscretization) -> Vec<Self> {
        if !is_closed(equation) {
            return Vec::new();
        }
        let mut all = vec![Self { mass: 1.0, ..Self::default() }];
        for axis in (0..equation.velocity.axes().len()).filter(|&axis| keeps_momentum(equation, axis)) {
            all.push(Self { momentum: from_fn(|d| f64::from(d == axis)), ..Self::default() });
        }
        // Insulated walls do no work in their own frame.
        if let Some(velocity) = common_wall_velocity(equation).filter(|_| is_insulated(equation)) {
            all.push(Self { mass: 0.0, force: equation.force, momentum: velocity.map(|u| -u), energy: 1.0 });
        }
        all
    }

    pub(crate) fn has_potential(&self) -> bool {
        self.force != [0.0; 3]
    }

    /// Its density in a cell at `position`.
    pub(crate) fn of(&self, position: [f64; 3], cell: &Conserved) -> f64 {
        let momentum: f64 = (0..3).map(|d| self.momentum[d] * cell.momentum[d]).sum();
        let potential: f64 = (0..3).map(|d| -self.force[d] * position[d]).sum();
        (self.mass + potential) * cell.mass + momentum + self.energy * cell.energy
    }

    /// The polynomial whose moment that density is.
    pub(crate) fn polynomial(&self, position: [f64; 3], basis: &Basis) -> [f64; MOST_MOMENTS] {
        let unit = |k: usize| -> [f64; MOST_MOMENTS] { from_fn(|other| f64::from(other == k)) };
        from_fn(|k| if k < basis.conserved { self.of(position, &basis.conserved_of(&unit(k))) } else { 0.0 })
    }
}

pub(crate) fn is_closed(equation: &Semidiscretization) -> bool {
    equation.space.sides().all(|side| !equation.boundary(side).removes_gas)
}

pub(crate) fn is_insulated(equation: &Semidiscretization) -> bool {
    equation.space.sides().all(|side| !equation.boundary(side).takes_heat)
}

/// Whether no side of a closed box pushes or drags along an axis.
pub(crate) fn keeps_momentum(equation: &Semidiscretization, axis: usize) -> bool {
    let resists = |side: Side| {
        let boundary = equation.boundary(side);
        boundary.is_diffuse || (side.axis == axis && boundary.reflects())
    };
    !equation.space.sides().any(resists)
}

/// The velocity of the walls that drag on the gas, if they all have one and the gas can take it on.
pub(crate) fn common_wall_velocity(equation: &Semidiscretization) -> Option<[f64; 3]> {
    let walls = equation.walls().filter(|&side| equation.boundary(side).is_diffuse);
    let mut velocities = walls.flat_map(|side| equation.boundary_gas(side)).map(|gas| gas.u);
    let first = velocities.next().unwrap_or_default();
    let pushes = |side: Side| first[side.axis] != 0.0 && equation.boundary(side).reflects();
    (velocities.all(|u| u == first) && !equation.space.sides().any(pushes)).then_some(first)
}
