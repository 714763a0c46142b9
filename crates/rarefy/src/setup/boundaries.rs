//! The boundaries of a case, with their gas evaluated at each face.

use rarefy_case::{Boundary as Given, Expression, StatePair};
use rarefy_grid::{Gas, Side, SpaceGrid};
use rarefy_kinetic::{GasField, Semidiscretization, is_covered, open_face_points};
use rarefy_transport::{Boundary, Inflow, Pressure, Wall};

use super::gas::Profile;
use super::velocity::{check_represented, velocity_grid};
use crate::notation::{AXES, side_name};
use crate::{Case, Result};

/// The lower and the upper boundary of each space axis. A value that a side takes from the gas is a placeholder.
pub(crate) fn boundaries(case: &Case) -> Result<Vec<[Boundary; 2]>> {
    boundaries_at(case, 0.0)
}

/// The same at any time.
pub(super) fn boundaries_at(case: &Case, time: f64) -> Result<Vec<[Boundary; 2]>> {
    let space = case.space_grid();
    let at = |axis, end| boundary(case, &space, Side { axis, end }, time);
    (0..space.axes().len()).map(|axis| Ok([at(axis, 0)?, at(axis, 1)?])).collect()
}

fn boundary(case: &Case, space: &SpaceGrid, side: Side, time: f64) -> Result<Boundary> {
    let given = &case.spec().boundary[side.axis][side.end];
    if is_covered(space, side) && *given != Given::Periodic {
        return Ok(behind_bodies(case, side));
    }
    let mut gas = Vec::new();
    if let Some((state, u)) = &expressions(given) {
        let profile = Profile { table: &format!("boundary.{}", side_name(side)), state, u };
        let time = given.changing_key().map(|_| time);
        gas = open_face_points(space, side)
            .into_iter()
            .map(|point| profile.at_time(case, space, point, time))
            .collect::<Result<_>>()?;
    }
    Ok(with_gas(given, gas))
}

/// What stands in for a side that no gas touches: a mirror, which tells that none crosses it, if the grid has one.
fn behind_bodies(case: &Case, side: Side) -> Boundary {
    let has_mirror = case.has_fitted_velocity() || velocity_grid(case).axes()[side.axis].is_symmetric();
    if has_mirror { Boundary::Specular } else { Boundary::Vacuum }
}

/// The boundary that sends in this gas.
pub(super) fn with_gas(given: &Given, gas: Vec<Gas>) -> Boundary {
    match given {
        Given::Periodic => Boundary::Periodic,
        Given::Outflow => Boundary::Outflow,
        Given::Specular => Boundary::Specular,
        Given::Vacuum => Boundary::Vacuum,
        Given::Inflow { .. } => Boundary::Inflow(Inflow::new(gas)),
        Given::Wall { temperature, accommodation, sticking, .. } => {
            let wall = Wall::new(gas, *accommodation).with_sticking(*sticking);
            Boundary::Wall(if temperature.is_some() { wall } else { wall.adiabatic() })
        }
        Given::Pressure { temperature, u, .. } => {
            let side = Pressure::new(gas).with_own_velocity(u.each_ref().map(Option::is_none));
            Boundary::Pressure(if temperature.is_some() { side } else { side.with_own_temperature() })
        }
    }
}

/// The state and the velocity of the gas of a boundary, if it has one.
pub(super) fn expressions(given: &Given) -> Option<(StatePair, [Expression; 3])> {
    match given {
        Given::Periodic | Given::Outflow | Given::Specular | Given::Vacuum => None,
        Given::Inflow { state, u } => Some((state.clone(), u.clone())),
        Given::Wall { temperature, u, .. } => {
            let state = StatePair::DensityTemperature(Expression::constant(1.0), given_or(temperature, 1.0));
            Some((state, u.clone()))
        }
        Given::Pressure { pressure, temperature, u } => {
            let state = StatePair::PressureTemperature(pressure.clone(), given_or(temperature, 1.0));
            Some((state, u.each_ref().map(|u| given_or(u, 0.0))))
        }
    }
}

fn given_or(value: &Option<Expression>, placeholder: f64) -> Expression {
    value.clone().unwrap_or(Expression::constant(placeholder))
}

/// Replaces the placeholders by the values of the `inner` gas of the cell next to each face.
pub(super) fn fill_placeholders(
    space: &SpaceGrid,
    boundaries: &mut [[Boundary; 2]],
    inner: &dyn Fn([usize; 3]) -> Gas,
) {
    let whole = space.region();
    for side in space.sides() {
        let boundary = &mut boundaries[side.axis][side.end];
        let faces = boundary.gas(side, whole, whole).into_iter().zip(side.layer(whole).cells());
        let gas = faces.map(|(given, cell)| boundary.gas_beside(side, given, inner(cell)));
        *boundary = boundary.with_gas(gas.collect());
    }
}

/// The gas that every side sends in. A side that returns gas gives it the density of the cell next to it.
pub(super) fn boundary_gas(
    space: &SpaceGrid,
    boundaries: &[[Boundary; 2]],
    initial: &dyn GasField,
) -> Vec<Gas> {
    let whole = space.region();
    let mut all = Vec::new();
    for side in space.sides().filter(|side| boundaries[side.axis][side.end].lost_share() < 1.0) {
        let boundary = &boundaries[side.axis][side.end];
        let reflects = boundary.properties().reflects();
        for (gas, cell) in boundary.gas(side, whole, whole).into_iter().zip(side.layer(whole).cells()) {
            all.push(if reflects { Gas { rho: initial.at(cell).rho, ..gas } } else { gas });
        }
    }
    all
}

/// The gas that comes in through the open sides.
pub(crate) fn entering_gas(space: &SpaceGrid, boundaries: &[[Boundary; 2]]) -> Vec<Gas> {
    let whole = space.region();
    let at = |side: Side| &boundaries[side.axis][side.end];
    let open = space.sides().filter(|&side| !at(side).properties().reflects());
    open.flat_map(|side| at(side).gas(side, whole, whole)).collect()
}

/// Fails unless the velocity grid suits each side.
pub(super) fn check_boundaries(case: &Case, equation: &Semidiscretization) -> Result<()> {
    for side in equation.space.sides() {
        let name = side_name(side);
        let boundary = equation.boundary(side);
        let normal = &equation.velocity.axes()[side.axis];
        let key = format!("velocity.{}", AXES[side.axis]);
        if boundary.mirrors && !normal.is_symmetric() {
            let message = format!("is not symmetric about 0, so the boundary {name} cannot mirror it");
            return Err(case.error(&key, message, "use from = −to, or u = 0 for a Hermite rule"));
        }
        if boundary.is_wall && !normal.spans_zero() {
            let message = format!("has nodes of one sign only, so no gas can return from the wall {name}");
            return Err(case.error(&key, message, "let it span 0"));
        }
        let mut entering = normal.nodes().iter().filter(|&v| side.outward() * v < 0.0).count();
        if normal.rule().is_angles() {
            entering = normal.nodes().len() / 2;
        }
        let fewest = equation.boundaries[side.axis][side.end].fewest_entering_nodes();
        if entering < fewest {
            let message = format!("needs {fewest} nodes that point into the mesh from the boundary {name}");
            return Err(case.error(&key, message, "let it span 0, with more nodes"));
        }
        let source = |_| format!("the gas from the boundary {name}");
        check_represented(case, &equation.velocity, equation.boundary_gas(side), &source)?;
    }
    Ok(())
}
