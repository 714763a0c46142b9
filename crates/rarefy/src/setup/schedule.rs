//! The boundary values and the force of a case, as functions of time.

use std::sync::Arc;

use rarefy_case::{Expression, StatePair, Units};
use rarefy_grid::{Gas, Side, SpaceGrid};
use rarefy_kinetic::{Schedule, is_covered, open_face_points};
use rarefy_plan::Forcing;

use super::bodies::{along_surface, check_sliding_later, surface_gas};
use super::boundaries::{boundaries_at, expressions};
use super::gas::{evaluate, gas_fault};
use crate::notation::{AXES, rounded};
use crate::{Case, Error, Result};

/// A side whose gas changes.
#[derive(Debug)]
struct ChangingSide {
    state: StatePair,
    u: [Expression; 3],
    /// The centres of its faces, or only the first if they are all alike.
    points: Vec<[f64; 3]>,
}

#[derive(Debug)]
struct CaseSchedule {
    /// In the order of [`Side::all`].
    sides: Vec<Option<ChangingSide>>,
    /// The state and the velocity of each body that changes.
    bodies: Vec<Option<(StatePair, [Expression; 3])>>,
    space: SpaceGrid,
    force: [Expression; 3],
    units: Units,
}

/// The schedule of a case, if anything in it depends on t.
pub(super) fn schedule(case: &Case) -> Option<Arc<dyn Schedule>> {
    let spec = case.spec();
    spec.changing_key()?;
    let space = case.space_grid();
    let changing = |side: Side| {
        let given = &spec.boundary[side.axis][side.end];
        given.changing_key().filter(|_| !is_covered(&space, side))?;
        let (state, u) = expressions(given)?;
        let distinct = if given.varies_in_space() { usize::MAX } else { 1 };
        Some(ChangingSide {
            state,
            u,
            points: open_face_points(&space, side).into_iter().take(distinct).collect(),
        })
    };
    let sides = space.sides().map(changing).collect();
    let bodies =
        spec.bodies.iter().map(|body| body.wall.changing_key().and(expressions(&body.wall))).collect();
    Some(Arc::new(CaseSchedule { sides, bodies, space, force: spec.force.clone(), units: case.units() }))
}

/// What the schedule of a case will do up to its end.
pub(super) fn forcing(case: &Case, schedule: Arc<dyn Schedule>) -> Result<Forcing> {
    check_sliding_later(case)?;
    Forcing::new(schedule, &case.space_grid(), case.end_time()).map_err(|time| bad_value(case, time))
}

/// The acceleration at a time.
pub(crate) fn force_at(case: &Case, time: f64) -> [f64; 3] {
    case.spec().force.each_ref().map(|component| component.eval(&[time]))
}

/// The error for a time at which the schedule has a value that cannot be used.
pub(crate) fn bad_value(case: &Case, time: f64) -> Error {
    let at_bodies = || surface_gas(case, time, &|_| Gas::UNIT).err();
    boundaries_at(case, time).err().or_else(at_bodies).unwrap_or_else(|| {
        let force = force_at(case, time);
        let axis = force.iter().position(|component| !component.is_finite()).unwrap_or(0);
        let message = format!("is {} at t = {}", rounded(force[axis]), rounded(time));
        case.error(&format!("force.{}", AXES[axis]), message, "keep it finite at all times")
    })
}

impl Schedule for CaseSchedule {
    fn changing_gases(&self, side: Side) -> usize {
        self.sides[side.index()].as_ref().map_or(0, |side| side.points.len())
    }

    fn gas(&self, side: Side, face: usize, time: f64) -> Option<Gas> {
        let ChangingSide { state, u, points } = self.sides[side.index()].as_ref()?;
        let [x, y, z] = *points.get(face).unwrap_or(&points[0]);
        let gas = evaluate(state, u, &[x, y, z, time], self.units);
        gas_fault(&gas, AXES.len()).is_none().then_some(gas)
    }

    fn changes_body(&self, body: usize) -> bool {
        self.bodies[body].is_some()
    }

    fn body_gas(&self, piece: usize, time: f64) -> Option<Gas> {
        let piece = &self.space.pieces()[piece];
        let (state, u) = self.bodies[piece.body].as_ref()?;
        let gas = evaluate(state, u, &[piece.centre[0], piece.centre[1], 0.0, time], self.units);
        gas_fault(&gas, AXES.len()).is_none().then(|| along_surface(piece, gas))
    }

    fn changing_force(&self) -> [bool; 3] {
        self.force.each_ref().map(|component| component.as_constant().is_none())
    }

    fn force(&self, time: f64) -> Option<[f64; 3]> {
        let force = self.force.each_ref().map(|component| component.eval(&[time]));
        force.iter().all(|component| component.is_finite()).then_some(force)
    }
}
