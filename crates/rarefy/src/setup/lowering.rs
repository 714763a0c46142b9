//! From a case to a problem.

use rarefy_fit::{FlowOutline, fit_directions};
use rarefy_kinetic::{GasField, GasScales, Semidiscretization, Solids};
use rarefy_plan::{Forcing, Roughness, TimeSettings};
use rarefy_steady::Settings;

use super::bodies::check_bodies;
use super::boundaries::{check_boundaries, entering_gas};
use super::collision::{check_frequency, collision};
use super::contrast::has_strong_contrast;
use super::gas::moving_axes;
use super::initial::GivenDistribution;
use super::initial_field::initial_field;
use super::memory::{Ranks, check_memory};
use super::plausibility::{check_si_values, si_warnings};
use super::problem::Problem;
use super::relaxation::spin_up_time;
use super::remarks::Remarks;
use super::schedule::{force_at, forcing, schedule};
use super::share::Overview;
use super::surroundings::Surroundings;
use super::velocity::{check_represented, fitted_axes};
use super::visibility::{check_visible, resolution_warnings};
use crate::notation::{describe_cell, rounded, side_name};
use crate::{Case, Result};

impl Problem {
    /// For work that needs no distribution.
    pub(crate) fn new(case: &Case) -> Result<Self> {
        Self::shared(case, None)
    }

    /// For a run whose distribution these processes share.
    pub(crate) fn shared(case: &Case, ranks: Option<Ranks>) -> Result<Self> {
        check_memory(case, ranks)?;
        let space = case.space_grid();
        check_visible(case, &space)?;
        let mut remarks = Remarks::default();
        let field = initial_field(case, ranks, &mut remarks)?;
        let initial: &dyn GasField = &*field;
        let case = &case.moving_along(moving_axes(initial.iter()));
        let spec = case.spec();
        remarks.warnings.extend(resolution_warnings(case, &space));
        let forcing = schedule(case).map(|schedule| forcing(case, schedule)).transpose()?;
        let force = forcing.as_ref().map_or(force_at(case, 0.0), |forcing| forcing.strongest_force);
        let surroundings = Surroundings::of(case, forcing.as_ref(), initial)?;
        let boundaries = surroundings.at_start().to_vec();
        let bodies = surroundings.bodies.clone();
        let boundary_gas = surroundings.gas(&space, initial);
        check_si_values(case, initial.iter().chain(entering_gas(&space, &boundaries)))?;
        remarks.warnings.extend(si_warnings(case, initial, &boundary_gas));
        let fall = space.axes().iter().zip(force).map(|(axis, a)| a.abs() * axis.length()).sum();
        let given = initial.iter().chain(boundary_gas.clone());
        let scales = GasScales::of(given.clone());
        let is_strong =
            has_strong_contrast(given.clone(), &boundaries, !bodies.is_empty(), fall, case.gamma());
        let mut case = case.clone();
        if spec.collision.model.is_spectral() {
            let fitted = fit_directions(case.velocity_dimensions(), given.clone());
            case.spec_mut().collision.directions.get_or_insert(fitted);
        }
        let collision = collision(&case)?.with_strong_contrast(is_strong);
        let cycles = spec.time.steady.zip(spec.time.max_cycles);
        let cycles = cycles.map(|(tolerance, max_cycles)| Settings { tolerance, max_cycles });
        let end =
            cycles.map_or(spec.time.end, |_| spin_up_time(&space, &boundaries, &bodies, &collision, initial));

        let is_grid_fitted = case.has_fitted_velocity();
        if is_grid_fitted {
            let outline = FlowOutline {
                space: &space,
                scheme: spec.space.scheme,
                boundaries: &surroundings.boundaries[0],
                other_boundaries: &surroundings.boundaries[1..],
                bodies: &bodies,
                surface_gas: &surroundings.surface_gas,
                onset: surroundings.onset,
                force,
                speed_gains: speed_gains(&case, forcing.as_ref()),
                collision: &collision,
                resolved: case.velocity_dimensions(),
                reduced: spec.velocity.unresolved(),
                initial,
                frames: &case.frame_times(),
                end,
                seeks_steady_state: spec.time.steady.is_some(),
                skips_transients: cycles.is_some(),
            };
            let axes = fitted_axes(&case, &outline)?;
            case.spec_mut().velocity.fill(axes, spec.units());
            check_memory(&case, ranks)?;
        }

        let overview =
            Overview { greatest_density: scales.rho, has_strong_contrast: is_strong, strongest_force: force };
        let equation = overview.equation(&case, boundaries, bodies)?;
        let problem = Self {
            time: TimeSettings {
                end,
                roughness: Roughness::of(&equation.space, initial),
                forcing_step: forcing.as_ref().and_then(Forcing::usual_step),
                ..case.time_settings()
            },
            steady: spec.time.steady,
            cycles,
            frame_times: case.frame_times(),
            distribution: GivenDistribution::of(&case),
            solids: Solids::of(&equation.space),
            case,
            is_grid_fitted,
            remarks,
            equation,
            initial: field.clone(),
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
        let Semidiscretization { space, velocity, scheme, force, collision, .. } = &self.equation;
        FlowOutline {
            space,
            scheme: *scheme,
            boundaries: &self.surroundings.boundaries[0],
            other_boundaries: &self.surroundings.boundaries[1..],
            bodies: &self.surroundings.bodies,
            surface_gas: &self.surroundings.surface_gas,
            onset: self.surroundings.onset,
            force: *force,
            speed_gains: speed_gains(&self.case, self.forcing.as_ref()),
            collision,
            resolved: velocity.axes().len(),
            reduced: velocity.reduced(),
            initial: self.initial(),
            frames: &self.frame_times,
            end,
            seeks_steady_state: self.steady.is_some(),
            skips_transients: self.cycles.is_some(),
        }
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
        self.given_gas().try_for_each(|gas| check_frequency(case, &equation.collision, &gas))
    }
}

fn speed_gains(case: &Case, forcing: Option<&Forcing>) -> Option<[[f64; 2]; 3]> {
    let changes = case.spec().force.iter().any(|component| component.as_constant().is_none());
    forcing.filter(|_| changes).map(|forcing| forcing.speed_gains)
}

impl Case {
    pub(crate) fn time_settings(&self) -> TimeSettings {
        let rarefy_case::Time { end, method, inner_step, k, corrected, tolerance, .. } = self.spec().time;
        TimeSettings {
            end,
            method,
            step: self.spec().step_size(),
            inner_step,
            k,
            corrected,
            tolerance,
            ..TimeSettings::default()
        }
    }
}
