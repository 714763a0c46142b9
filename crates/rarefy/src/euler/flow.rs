//! The Euler limit of a case, by finite volumes.

use std::ops::ControlFlow;
use std::time::Instant;

use rarefy_euler::{Axis, Boundary, FiniteVolume, Primitive};
use rarefy_grid::{Gas, Side, SpaceAxis};
use rarefy_kinetic::cell_weights;
use rarefy_transport::FluidLimit;

use crate::machine::Threads;
use crate::notation::{rounded, side_name, time_digits};
use crate::results::means_of;
use crate::setup::{
    Remarks, boundaries, check_memory, check_si_values, entering_gas, force_at, initial_profile,
    remarked_initial_gas,
};
use crate::warning::messages;
use crate::{Case, Error, ErrorKind, Fields, Record, Result, Summary, Warning, diagnostics};

/// A run that needs more steps than this would not end in useful time.
const MOST_STEPS: f64 = 1e9;

/// Solves the Euler equations with the mesh, data, boundaries and force of `case`, and γ = [`Case::gamma`].
///
/// Returns the columns up to `p`, at the cell centres and the end time. The finite-volume solver is of fifth
/// order in space and third in time, chooses its own steps, and shares no numerics with the kinetic one.
/// [`euler_caveats`] lists what it leaves out of a case.
///
/// ```
/// let fields = rarefy::euler(&rarefy::Case::load("sod")?)?;
/// assert!((fields["p"][60] - 0.198224).abs() < 1e-3);
/// # Ok::<(), rarefy::Error>(())
/// ```
pub fn euler(case: &Case) -> Result<Fields> {
    let mut flow = EulerFlow::new(case)?;
    // The steps land on the output times, so that the result is that of the command.
    for time in case.frame_times().into_iter().chain([case.end_time()]) {
        flow.advance_to(time, &mut |_| ControlFlow::Continue(()))?;
    }
    Ok(flow.fields())
}

/// A sentence for each part of `case` that [`euler`] replaces or ignores.
pub fn euler_caveats(case: &Case) -> Vec<String> {
    messages(&euler_warnings(case))
}

/// The same as [`euler_caveats`], with their codes.
pub fn euler_warnings(case: &Case) -> Vec<Warning> {
    [diagnostics::of_euler(case), diagnostics::of_input(case, remarks(case).table.as_ref())].concat()
}

/// Says so if the case chooses time steps, which are those of a kinetic run.
fn own_steps_note(case: &Case) -> Option<String> {
    let time = &case.spec().time;
    let is_chosen =
        time.method.is_some() || time.step.is_some() || time.inner_step.is_some() || time.k.is_some();
    is_chosen.then(|| "the method and the steps in [time] are ignored: the Euler solver has its own".into())
}

/// What there is to say about the initial table.
fn remarks(case: &Case) -> Remarks {
    let mut remarks = Remarks::default();
    // A table that cannot be used is reported when the flow is set up.
    if case.initial_file().is_some() && check_memory(case, None).is_ok() {
        let _ = remarked_initial_gas(case, &mut remarks);
    }
    remarks
}

/// The finite-volume solver, in the terms of a case.
pub(crate) struct EulerFlow<'a> {
    case: &'a Case,
    solver: FiniteVolume,
    start: Record,
    threads: Threads,
    steps: u64,
    longest_step: f64,
    seconds: f64,
    notes: Vec<String>,
}

impl<'a> EulerFlow<'a> {
    pub(crate) fn new(case: &'a Case) -> Result<Self> {
        if let Some(body) = case.spec().bodies.first() {
            let help =
                "remove it, or run the kinetic solver with a small collision.epsilon and accommodation = 0";
            return Err(case.error(&body.key(), "the Euler solver has no bodies", help));
        }
        if case.end_time().is_infinite() {
            let message = "is missing, and the Euler solver has no steady method";
            return Err(case.error("time.end", message, "add it, for example end = 10, to march until then"));
        }
        if case.spec().space.geometry.is_axisymmetric() {
            let help = "run the kinetic solver with a small collision.epsilon";
            return Err(case.error(
                "space.geometry",
                "is axisymmetric, but the Euler solver is planar",
                help,
            ));
        }
        check_memory(case, None)?;
        if let Some(key) = case.spec().changing_key() {
            let help = "remove t from it, or run the kinetic solver with a small collision.epsilon";
            return Err(case.error(&key, "depends on t, which the Euler solver does not follow", help));
        }
        let mut remarks = Remarks::default();
        let (mut profile, mut fault) = (initial_profile(case, &mut remarks)?, None);
        let solver = FiniteVolume::new(case.gamma(), axes(case)?, force_at(case, 0.0), |point| {
            // The solver stops at the first state that is not a gas.
            profile(point).map(primitive).unwrap_or_else(|error| {
                fault = Some(error);
                Primitive::new(0.0, [0.0; 3], 0.0)
            })
        });
        let solver = solver.map_err(|cause| fault.unwrap_or_else(|| refusal(case, &cause)))?;
        remarks.notes.extend(own_steps_note(case));
        let start = totals(case, &solver);
        let flow = Self {
            case,
            start,
            solver,
            threads: Threads::new()?,
            steps: 0,
            longest_step: 0.0,
            seconds: 0.0,
            notes: remarks.notes,
        };
        if case.is_in_si_units() {
            let entering = entering_gas(&case.space_grid(), &boundaries(case)?);
            check_si_values(case, flow.gas().iter().chain(&entering).copied())?;
        }
        Ok(flow)
    }

    /// Steps until `time`, and tells `observe` the time after each step.
    pub(crate) fn advance_to(
        &mut self,
        time: f64,
        observe: &mut dyn FnMut(f64) -> ControlFlow<()>,
    ) -> Result<()> {
        while self.solver.time() < time {
            let started = Instant::now();
            let step = self.threads.run(|| self.solver.step_towards(time));
            let step = step.map_err(|cause| Error::new(ErrorKind::RunFailed, cause.to_string(), ""))?;
            self.seconds += started.elapsed().as_secs_f64();
            self.steps += 1;
            self.longest_step = self.longest_step.max(step);
            if self.solver.time() < time && self.case.end_time() > MOST_STEPS * self.longest_step {
                let message = format!("needs over {MOST_STEPS:e} Euler steps of {}", rounded(step));
                return Err(self.case.error("time.end", message, "end earlier, or use fewer cells"));
            }
            if observe(self.solver.time()).is_break() {
                let message = format!("the run was stopped at t = {}", time_digits(self.solver.time()));
                return Err(Error::new(ErrorKind::Interrupted, message, ""));
            }
        }
        Ok(())
    }

    pub(crate) fn fields(&self) -> Fields {
        Fields::of_gas(self.solver.time(), &self.case.space_grid(), self.case, &self.gas())
    }

    fn gas(&self) -> Vec<Gas> {
        let gas = |state: Primitive| Gas { rho: state.rho(), u: state.u(), temperature: state.temperature() };
        self.threads.run(|| self.solver.centres()).into_iter().map(gas).collect()
    }

    pub(crate) fn summary(&self) -> Summary {
        Summary {
            cycles: None,
            first_order_faces: None,
            steady: None,
            residual: None,
            change_to_come: None,
            balance: None,
            walls: Vec::new(),
            flows: Vec::new(),
            bodies: Vec::new(),
            accuracy: None,
            error_estimate: None,
            levels: Vec::new(),
            refinement: Vec::new(),
            rarefaction: None,
            conductance: None,
            notes: self.notes.clone(),
            results: means_of(self.case, &self.gas()),
            warnings: euler_warnings(self.case),
            method: "ssp-rk3".into(),
            step: self.longest_step,
            inner_step: None,
            k: None,
            steps: self.steps,
            time: self.solver.time(),
            rhs_evaluations: self.solver.evaluations(),
            solve_seconds: self.seconds,
            drift: totals(self.case, &self.solver).drift_since(&self.start),
            replans: 0,
            retries: 0,
            fallbacks: 0,
            unstable_steps: 0,
        }
    }
}

pub(crate) fn primitive(gas: Gas) -> Primitive {
    Primitive::new(gas.rho, gas.u, gas.rho * gas.temperature)
}

fn axes(case: &Case) -> Result<Vec<Axis>> {
    let space = case.space_grid();
    let whole = space.region();
    let boundaries = boundaries(case)?;
    let limit = |side: Side| {
        let boundary = &boundaries[side.axis][side.end];
        let table = format!("boundary.{}", side_name(side));
        let refusal = |key: &str, what: &str, instead: &str| {
            let message = format!("the Euler solver has no {what}");
            let help = format!("use {instead}, or run the kinetic solver with a small collision.epsilon");
            Err(case.error(&format!("{table}{key}"), message, help))
        };
        match boundary.properties().fluid_limit {
            FluidLimit::Periodic => Ok(Boundary::Periodic),
            FluidLimit::Outflow => Ok(Boundary::Outflow),
            FluidLimit::SlipWall if boundary.lost_share() > 0.0 => {
                refusal(".sticking", "wall that gas sticks to", "sticking = 0")
            }
            FluidLimit::SlipWall => Ok(Boundary::Reflecting),
            FluidLimit::Inflow => {
                Ok(Boundary::Inflow(boundary.gas(side, whole, whole).into_iter().map(primitive).collect()))
            }
            FluidLimit::Pressure => refusal("", "boundary of type pressure", "an inflow"),
            FluidLimit::Vacuum => refusal("", "boundary of type vacuum", "an inflow of a very thin gas"),
        }
    };
    let with_ends = |(axis, line): (usize, &SpaceAxis)| {
        let ends = [limit(Side { axis, end: 0 })?, limit(Side { axis, end: 1 })?];
        if line.is_uniform() {
            return Ok(Axis::new(line.from, line.to, line.cells, ends));
        }
        let faces = (0..=line.cells).map(|face| line.face(face)).collect();
        Ok(Axis::from_faces(faces, ends)
            .with_centres((0..line.cells).map(|cell| line.centre(cell)).collect()))
    };
    space.axes().iter().enumerate().map(with_ends).collect()
}

/// The solver's refusal, pointing at the table of the case that caused it.
fn refusal(case: &Case, cause: &rarefy_euler::Error) -> Error {
    let table = match cause {
        rarefy_euler::Error::NotAGas { role: "initial", .. } => "initial",
        rarefy_euler::Error::NotAGas { .. } => "boundary",
        _ => "space",
    };
    case.error(table, cause.to_string(), "")
}

/// The mass, momentum and energy, per mean cell volume.
fn totals(case: &Case, solver: &FiniteVolume) -> Record {
    let mut totals = Record::default();
    for (state, weight) in solver.averages().into_iter().zip(cell_weights(&case.space_grid())) {
        let mass = weight * state.rho();
        totals.mass += mass;
        totals.energy += weight * state.p() / (case.gamma() - 1.0);
        for (momentum, u) in totals.momentum.iter_mut().zip(state.u()) {
            *momentum += mass * u;
            totals.energy += 0.5 * mass * u * u;
        }
    }
    totals
}
