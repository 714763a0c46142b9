//! A case in the solver's terms.

use rarefy_case::Adjustment;
use rarefy_grid::cut::Piece;
use rarefy_grid::{Buffer, Gas, Region};
use rarefy_kinetic::{GasField, InitialValueProblem, Semidiscretization, Solids, Survey};
use rarefy_plan::{
    ControllerState, Envelope, Forcing, InnerStepTooLong, Planner, Reach, StepController, TimeSettings,
    first_waves,
};
use rarefy_steady::Settings;

use super::initial::{GivenDistribution, initial_cells};
use super::initial_field::InitialField;
use super::remarks::Remarks;
use super::share::Overview;
use super::surroundings::Surroundings;
use crate::notation::rounded;
use crate::{Case, Error, Result};

/// Everything that a run needs, in plain values.
pub(crate) struct Problem {
    /// With its velocity grid filled in. It is for saving, and for pointing errors at their keys.
    pub(crate) case: Case,
    /// Whether it is solved only to measure the errors of another run, so that no one reads its warnings.
    pub(crate) is_aside: bool,
    /// Whether the case left its velocity grid open.
    pub(crate) is_grid_fitted: bool,
    /// The keys that it set on those fitted axes.
    pub(crate) adjustments: [Adjustment; 3],
    pub(crate) remarks: Remarks,
    pub(crate) equation: Semidiscretization,
    pub(crate) time: TimeSettings,
    /// The residual below which a run stops early.
    pub(crate) steady: Option<f64>,
    /// Those of the steady method, if the case uses it. `time` then ends when the flow has spun up.
    pub(crate) cycles: Option<Settings>,
    pub(crate) frame_times: Vec<f64>,
    /// The gas that the run is set up for. With the steady method it is the nominal one, and not the guess.
    pub(super) initial: InitialField,
    /// The gas that the cells start with.
    pub(super) start: InitialField,
    pub(crate) solids: Solids,
    /// f at time 0, unless that is the equilibrium of those moments.
    pub(crate) distribution: Option<GivenDistribution>,
    /// The gas that the sides and the bodies send in, at the start and when its values are extreme.
    pub(crate) boundary_gas: Vec<Gas>,
    /// The widest relative range of ρ, u and T in that gas and the initial one.
    pub(crate) given_range: f64,
    pub(super) surroundings: Surroundings,
    pub(super) overview: Overview,
    /// What the boundary values and the force will do, if they change.
    pub(crate) forcing: Option<Forcing>,
}

impl Problem {
    /// The moments of each cell at time 0, or with the steady method those that the boundaries suggest.
    pub(crate) fn initial(&self) -> &dyn GasField {
        &*self.initial
    }

    /// The moments that the cells start with.
    pub(crate) fn start(&self) -> &dyn GasField {
        &*self.start
    }

    /// The states that the gas starts in and is driven towards.
    pub(crate) fn given_gas(&self) -> impl Iterator<Item = Gas> + Clone {
        self.initial().iter().chain(self.boundary_gas.iter().copied())
    }

    /// The gas of each piece of the bodies at time 0.
    pub(crate) fn surface_gas_at_start(&self) -> &[Gas] {
        &self.surroundings.surface_gas[..self.equation.space.pieces().len()]
    }

    /// The pieces of the bodies that re-emit gas, each with that gas at time 0.
    pub(crate) fn diffuse_surface(&self) -> impl Iterator<Item = (&Piece, Gas)> {
        let pieces = self.equation.space.pieces().iter().zip(self.surface_gas_at_start().iter().copied());
        pieces.filter(|(piece, _)| self.equation.bodies[piece.body].properties().is_diffuse)
    }

    /// The extremes of the gas of all cells, in their order, and of the boundaries'.
    pub(crate) fn envelope(&self, cells: impl Iterator<Item = Gas>) -> Envelope {
        let equation = &self.equation;
        let rated = |(cell, gas)| (gas, equation.collision.rate_range_at(&gas, &equation.site(cell)));
        let of_cells = Envelope::of_rated(equation, equation.space.region().cells().zip(cells).map(rated));
        of_cells.with(&Envelope::of(equation, self.boundary_gas.iter().copied()))
    }

    /// The same for the cells of a run.
    pub(crate) fn envelope_of_cells(&self, survey: &Survey) -> Envelope {
        let boundaries = self.boundary_gas.iter().map(|gas| (*gas, self.equation.collision.rate_range(gas)));
        let cells = [(survey.extremes.fastest.gas, survey.extremes.rates)];
        let envelope = Envelope::of_rated(&self.equation, cells.into_iter().chain(boundaries));
        Envelope { least_speed: envelope.least_speed.min(survey.extremes.slowest), ..envelope }
    }

    /// The extremes of the gas at the start, and of that behind the waves of its jumps and of the boundaries.
    pub(crate) fn wave_envelope(&self) -> Envelope {
        self.foreseen_reach().envelope
    }

    /// What can be said of the whole run before its first step.
    pub(crate) fn foreseen_reach(&self) -> Reach {
        let waves = self.first_waves();
        let has_fronts = !waves.is_empty() || self.time.roughness.is_only_jumps();
        let of_waves = Envelope::of(&self.equation, waves.into_iter());
        Reach { envelope: self.envelope(self.initial().iter()).with(&of_waves), has_fronts }
    }

    fn first_waves(&self) -> Vec<Gas> {
        let waves_of = |boundaries: &Vec<_>| {
            let equation = Semidiscretization { boundaries: boundaries.clone(), ..self.equation.clone() };
            first_waves(&equation, self.initial())
        };
        self.surroundings.boundaries.iter().flat_map(waves_of).collect()
    }

    /// The `whole` step from `time`, or a shorter one if the values change too fast on the way to `stop`.
    pub(crate) fn following_step(&self, time: f64, whole: f64, stop: f64) -> f64 {
        let Some(forcing) = self.forcing.as_ref().filter(|_| self.time.step.is_none()) else { return whole };
        let longest = whole.min(stop - time);
        let step = forcing.following_step(time, longest);
        if step < longest { step } else { whole }
    }

    pub(crate) fn planner(&self, envelope: Envelope) -> Planner<'_> {
        Planner::new(&self.equation, &self.time, envelope)
    }

    /// What the steps are planned from at time 0.
    pub(crate) fn controller_start(&self) -> ControllerState {
        let mut outputs = self.frame_times.iter().copied().chain([self.time.end]);
        let first_output = outputs.find(|&time| time > 0.0).filter(|_| self.distribution.is_some());
        ControllerState::start(&self.equation, &self.time, self.envelope(self.initial().iter()), first_output)
    }

    pub(crate) fn controller(&self, state: ControllerState) -> Result<StepController> {
        StepController::new(&self.equation, &self.time, state).map_err(|fault| self.step_error(fault))
    }

    /// What another process builds its [`Share`](super::Share) from.
    pub(crate) fn description(&self) -> String {
        self.overview.describe(&self.case)
    }

    pub(crate) fn step_error(&self, InnerStepTooLong { step }: InnerStepTooLong) -> Error {
        let message = format!("is longer than the step Δt = {}", rounded(step));
        self.case.error("time.inner_step", message, "lower it, or leave it to be planned")
    }
}

impl InitialValueProblem for Problem {
    fn equation(&self) -> &Semidiscretization {
        &self.equation
    }

    fn initial_distribution(&self, region: Region) -> Buffer {
        let gas = |cell| self.start.at(cell);
        initial_cells(&self.equation, &self.solids, self.distribution.as_ref(), region, gas)
    }
}
