//! From a case to a problem.

use rarefy_case::Time;
use rarefy_fit::{FlowOutline, fit_directions};
use rarefy_grid::{Gas, SpaceGrid};
use rarefy_kinetic::{GasField, GasScales, Solids};
use rarefy_plan::{Forcing, Roughness, TimeSettings};
use rarefy_steady::Settings;
use rarefy_time::InnerMethod;

use super::bodies::check_bodies;
use super::boundaries::{check_boundaries, entering_gas};
use super::collision::{check_frequency, collision};
use super::contrast::has_strong_contrast;
use super::fitting::with_fitted_grid;
use super::gas::moving_axes;
use super::guess;
use super::initial::GivenDistribution;
use super::initial_field::initial_field;
use super::memory::{Ranks, check_memory};
use super::outline::{Conditions, strongest_force};
use super::plausibility::check_si_values;
use super::problem::Problem;
use super::relaxation::spin_up_time;
use super::remarks::Remarks;
use super::schedule::{forcing, schedule};
use super::share::Overview;
use super::surroundings::Surroundings;
use super::velocity::check_represented;
use super::visibility::check_visible;
use crate::notation::{describe_cell, rounded, side_name};
use crate::{Case, Result};

/// With `accuracy.tolerance`, the steady method comes within this share of it, unless that is near round-off.
const UNNOTICED: f64 = 1e-3;
const NEAR_ROUND_OFF: f64 = 1e-11;

impl Problem {
    /// For work that needs no distribution.
    pub(crate) fn new(case: &Case) -> Result<Self> {
        Self::shared(case, None)
    }

    /// For a run whose distribution these processes share.
    pub(crate) fn shared(case: &Case, ranks: Option<Ranks>) -> Result<Self> {
        let case = &case.closed();
        check_memory(case, ranks)?;
        let space = case.space_grid();
        check_visible(case, &space)?;
        let mut remarks = Remarks::default();
        let start = initial_field(case, ranks, &mut remarks)?;
        let case = case.moving_along(moving_axes(<dyn GasField>::iter(&*start)));
        let nominal = guess::nominal(&case, &*start)?;
        let field =
            nominal.as_ref().map_or(start.clone(), |nominal| guess::nominal_field(nominal, &space, &*start));
        let initial: &dyn GasField = &*field;

        let forcing = schedule(&case).map(|schedule| forcing(&case, schedule)).transpose()?;
        let surroundings = Surroundings::of(&case, forcing.as_ref(), initial)?;
        let boundary_gas = surroundings.gas(&space, initial);
        check_si_values(&case, initial.iter().chain(entering_gas(&space, surroundings.at_start())))?;
        let given = initial.iter().chain(boundary_gas.clone());
        let scales = GasScales::of(given.clone());
        let force = strongest_force(&case, forcing.as_ref());
        let mut overview = Overview {
            greatest_density: scales.rho,
            has_strong_contrast: is_strongly_driven(&case, &space, &surroundings, force, given.clone()),
            strongest_force: force,
            nominal,
            ignores_guess: false,
        };

        let case = with_fitted_directions(case, given);
        let collision = collision(&case)?.with_strong_contrast(overview.has_strong_contrast);
        let cycles = cycle_settings(&case);
        let end = match cycles {
            Some(_) => {
                spin_up_time(&space, surroundings.at_start(), &surroundings.bodies, &collision, initial)
            }
            None => case.end_time(),
        };
        let frame_times = case.frame_times();
        let conditions = Conditions {
            case: &case,
            space: &space,
            surroundings: &surroundings,
            forcing: forcing.as_ref(),
            collision: &collision,
            initial,
            frames: &frame_times,
        };
        let is_grid_fitted = case.has_fitted_velocity();
        let adjustments = case.spec().velocity.adjustments;
        let case = with_fitted_grid(&case, &conditions.outline(end))?;
        check_memory(&case, ranks)?;

        let equation =
            overview.equation(&case, surroundings.at_start().to_vec(), surroundings.bodies.clone())?;
        let distribution = GivenDistribution::of(&case);
        if cycles.is_some() && distribution.is_none() {
            let refusal = guess::refusal(&equation, &*start, initial);
            overview.ignores_guess = refusal.is_some();
            remarks.notes.extend(refusal);
        }
        let problem = Self {
            time: TimeSettings {
                end,
                roughness: Roughness::of(&equation.space, initial),
                forcing_step: forcing.as_ref().and_then(Forcing::usual_step),
                ..case.time_settings()
            },
            steady: case.steady_tolerance(),
            cycles,
            frame_times,
            distribution,
            solids: Solids::of(&equation.space),
            case,
            is_aside: false,
            is_grid_fitted,
            adjustments,
            remarks,
            equation,
            initial: field.clone(),
            start: if overview.ignores_guess { field.clone() } else { start },
            boundary_gas,
            given_range: scales.range,
            surroundings,
            overview,
            forcing,
        };
        problem.check()?;
        Ok(problem)
    }

    /// The flow up to the time `end`, without its velocity grid.
    pub(crate) fn outline(&self, end: f64) -> FlowOutline<'_> {
        let conditions = Conditions {
            case: &self.case,
            space: &self.equation.space,
            surroundings: &self.surroundings,
            forcing: self.forcing.as_ref(),
            collision: &self.equation.collision,
            initial: self.initial(),
            frames: &self.frame_times,
        };
        conditions.outline(end)
    }

    fn check(&self) -> Result<()> {
        let Self { case, equation, .. } = self;
        // A distribution that only streams needs no Maxwellian.
        if self.distribution.is_none() || equation.collision.properties().collides {
            let source = |index| format!("the initial gas at {}", describe_cell(&equation.space, index));
            check_represented(case, &equation.velocity, self.initial().iter(), &source)?;
        }
        check_boundaries(case, equation)?;
        check_bodies(case, equation, &self.surroundings.surface_gas)?;
        for &time in self.surroundings.times.iter().filter(|&&time| time > 0.0) {
            for side in equation.space.sides() {
                let source =
                    |_| format!("the gas from the boundary {} at t = {}", side_name(side), rounded(time));
                check_represented(case, &equation.velocity, equation.boundary_gas_at(side, time), &source)?;
            }
        }
        let cells = equation.space.region().cells().map(Some).chain(std::iter::repeat(None));
        cells.zip(self.given_gas()).try_for_each(|(cell, gas)| check_frequency(case, equation, cell, &gas))
    }
}

/// Whether the `given` gas, the boundaries and the force make a strong contrast.
fn is_strongly_driven(
    case: &Case,
    space: &SpaceGrid,
    surroundings: &Surroundings,
    force: [f64; 3],
    given: impl Iterator<Item = Gas> + Clone,
) -> bool {
    let fall = space.axes().iter().zip(force).map(|(axis, a)| a.abs() * axis.length()).sum();
    has_strong_contrast(given, surroundings.at_start(), !surroundings.bodies.is_empty(), fall, case.gamma())
}

/// The case with the directions of a spectral operator, if it has left those open.
fn with_fitted_directions(mut case: Case, given: impl Iterator<Item = Gas> + Clone) -> Case {
    if case.spec().collision.model.is_spectral() {
        let fitted = fit_directions(case.velocity_dimensions(), given);
        case.spec_mut().collision.directions.get_or_insert(fitted);
    }
    case
}

fn cycle_settings(case: &Case) -> Option<Settings> {
    let time = &case.spec().time;
    let negligible = case
        .accuracy_tolerance()
        .map_or(f64::INFINITY, |tolerance| (UNNOTICED * tolerance).max(NEAR_ROUND_OFF));
    Some(Settings { tolerance: time.steady?.min(negligible), max_cycles: time.max_cycles?, is_rough: false })
}

impl Case {
    /// The case with the method and all its steps left to the planner.
    pub(crate) fn with_planned_steps(&self) -> Self {
        let mut case = self.clone();
        let time = &mut case.spec_mut().time;
        *time = Time {
            method: None,
            step: None,
            inner: InnerMethod::default(),
            inner_step: None,
            k: None,
            levels: None,
            corrected: None,
            ..*time
        };
        case
    }

    pub(crate) fn time_settings(&self) -> TimeSettings {
        let Time { end, method, inner, inner_step, k, levels, corrected, tolerance, .. } =
            self.spec().time.clone();
        TimeSettings {
            end,
            method,
            step: self.spec().step_size(),
            inner,
            inner_step,
            k,
            levels,
            corrected,
            tolerance,
            ..TimeSettings::default()
        }
    }
}
