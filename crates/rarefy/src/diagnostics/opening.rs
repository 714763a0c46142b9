//! The gas beside an open side.

use rarefy_grid::{Gas, Side};
use rarefy_kinetic::range;

use crate::solution::Solution;

/// At this rarefaction δ, a passage is halfway between free molecules and a fluid.
const TRANSITION: f64 = 5.0;
/// Pressures this close, relatively, are one that was reached in two ways.
const ROUND_OFF: f64 = 1e-12;

/// The faces of a side that gas touches.
pub(super) struct Opening<'a> {
    solution: &'a Solution,
    pub(super) faces: Vec<Face>,
}

/// One of them.
pub(super) struct Face {
    pub(super) cell: [usize; 3],
    pub(super) area: f64,
    /// That of its cell.
    pub(super) gas: Gas,
    /// That which the case gives, if it gives one.
    pub(super) given: Option<Gas>,
    /// The speed at which the gas leaves.
    pub(super) outward: f64,
}

impl<'a> Opening<'a> {
    /// That of a side, unless a body covers it.
    pub(super) fn of(solution: &'a Solution, side: Side) -> Option<Self> {
        let space = &solution.equation().space;
        let layer = side.layer(space.region());
        let given = solution.equation().boundary_gas_at(side, solution.time());
        let face = |(index, (cell, gas)): (usize, ([usize; 3], Gas))| Face {
            cell,
            area: space.side_area(side, cell),
            gas,
            given: given.get(index).copied(),
            outward: side.outward() * gas.u[side.axis],
        };
        let faces = layer.cells().zip(solution.cells().within(layer)).enumerate().map(face);
        let faces: Vec<Face> = faces.filter(|face| face.area > 0.0).collect();
        (!faces.is_empty()).then_some(Self { solution, faces })
    }

    pub(super) fn area(&self) -> f64 {
        self.faces.iter().map(|face| face.area).sum()
    }

    /// The mean of a quantity over the area.
    pub(super) fn mean(&self, quantity: impl Fn(&Face) -> f64) -> f64 {
        self.faces.iter().map(|face| face.area * quantity(face)).sum::<f64>() / self.area()
    }

    /// The mean speed at which the gas leaves, in units of the speed of sound.
    pub(super) fn mach(&self) -> f64 {
        let gamma = self.solution.equation().velocity.gamma();
        self.mean(|face| face.outward / (gamma * face.gas.temperature).sqrt())
    }

    /// From 0 for free molecules, which never learn what lies beyond the side, to 1 for a fluid.
    pub(super) fn fluidity(&self) -> f64 {
        let equation = self.solution.equation();
        let per_length =
            self.mean(|face| equation.rate(face.cell, &face.gas) / (2.0 * face.gas.temperature).sqrt());
        let rarefaction = per_length * equation.flow_length().value;
        rarefaction / (rarefaction + TRANSITION)
    }
}

pub(super) fn pressure(gas: Gas) -> f64 {
    gas.rho * gas.temperature
}

/// The range of the pressures that drive a flow: those of its open sides, and in a march of its start.
pub(super) fn driving_pressure(solution: &Solution) -> f64 {
    let equation = solution.equation();
    let open = equation
        .space
        .sides()
        .filter(|&side| !equation.boundary(side).reflects() && equation.boundary(side).removes_gas);
    let of_side = |opening: Opening| opening.mean(|face| face.given.map_or(0.0, pressure));
    let sides = open
        .filter(|&side| !equation.boundary(side).is_passive())
        .filter_map(|side| Opening::of(solution, side))
        .map(of_side);
    let is_transient = solution.problem.steady.is_none();
    let start = is_transient.then(|| solution.problem.given_gas().map(pressure)).into_iter().flatten();
    let [least, most] = range(sides.chain(start));
    if most - least > ROUND_OFF * most { most - least } else { 0.0 }
}
