//! The boundary values and the force of a case, as functions of time.

use std::sync::Arc;

use rarefy_case::{Expression, StatePair};
use rarefy_grid::{Gas, Side};
use rarefy_kinetic::Schedule;
use rarefy_plan::Forcing;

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
    force: [Expression; 3],
}

/// The schedule of a case, if anything in it depends on t.
pub(super) fn schedule(case: &Case) -> Option<Arc<dyn Schedule>> {
    let spec = case.spec();
    spec.changing_key()?;
    let space = case.space_grid();
    let changing = |side: Side| {
        let given = &spec.boundary[side.axis][side.end];
        given.changing_key()?;
        let (state, u) = expressions(given)?;
        let distinct = if given.varies_in_space() { usize::MAX } else { 1 };
        Some(ChangingSide { state, u, points: space.face_centres(side).take(distinct).collect() })
    };
    Some(Arc::new(CaseSchedule { sides: space.sides().map(changing).collect(), force: spec.force.clone() }))
}

/// What the schedule of a case will do up to its end.
pub(super) fn forcing(case: &Case, schedule: Arc<dyn Schedule>) -> Result<Forcing> {
    Forcing::new(schedule, case.space_grid().sides(), case.end_time()).map_err(|time| bad_value(case, time))
}

/// The acceleration at a time.
pub(crate) fn force_at(case: &Case, time: f64) -> [f64; 3] {
    case.spec().force.each_ref().map(|component| component.eval(&[time]))
}

/// The error for a time at which the schedule has a value that cannot be used.
pub(crate) fn bad_value(case: &Case, time: f64) -> Error {
    boundaries_at(case, time).err().unwrap_or_else(|| {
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
        let gas = evaluate(state, u, &[x, y, z, time]);
        gas_fault(&gas, AXES.len()).is_none().then_some(gas)
    }

    fn changing_force(&self) -> [bool; 3] {
        self.force.each_ref().map(|component| component.as_constant().is_none())
    }

    fn force(&self, time: f64) -> Option<[f64; 3]> {
        let force = self.force.each_ref().map(|component| component.eval(&[time]));
        force.iter().all(|component| component.is_finite()).then_some(force)
    }
}
