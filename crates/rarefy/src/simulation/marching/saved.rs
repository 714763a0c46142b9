//! A march in a checkpoint.

use rarefy_grid::Gas;
use rarefy_plan::{ControllerState, Envelope, Wariness, Watch};
use rarefy_time::MethodName;

use super::Marching;
use crate::checkpoint::{Header, Real, SavedController};
use crate::{Result, diagnostics};

use crate::solution::Solution;

impl Marching {
    /// The patterns name every field, so that a new one cannot be left out of the file by mistake.
    pub(in crate::simulation) fn saved_controller(&self) -> SavedController {
        let ControllerState {
            envelope: Envelope { state, speed, least_speed, rates },
            share,
            relaxed_at,
            is_relaxing,
            accurate_step,
            overrun,
            substitute,
            wariness: Wariness { has_fronts, caution },
            fronts_until,
        } = self.controller.state();
        let Gas { rho, u, temperature } = state;
        let Watch { inflow, noise } = self.watch;
        SavedController {
            rho: Real(rho),
            u: u.map(Real),
            temperature: Real(temperature),
            speed: Real(speed),
            rates: rates.map(Real),
            throttle: Real(share),
            relaxed_at: Real(relaxed_at),
            is_relaxing,
            accurate_step: Some(Real(accurate_step)),
            overrun: Some(Real(overrun)),
            substitute: substitute.map(|(name, until)| (name.name().into(), Real(until))),
            least_speed: Some(Real(least_speed)),
            has_fronts: Some(has_fronts),
            fronts_until: Some(Real(fronts_until)),
            caution: Some(Real(caution)),
            watch: Some([inflow, noise].map(Real)),
        }
    }

    /// Goes on from a solution that was loaded with this header. Its plan holds only for the same flow.
    pub(in crate::simulation) fn load(
        &mut self,
        solution: &mut Solution,
        header: &Header,
        is_same_flow: bool,
    ) -> Result<()> {
        let problem = &solution.problem;

        if let Some(state) =
            controller_state(&header.course, Wariness::of(&problem.time)).filter(|_| is_same_flow)
        {
            self.controller = problem.controller(state)?;
        } else {
            self.plan_anew(solution)?;
            solution.tally.replans += 1;
        }
        if !is_same_flow || problem.steady.is_none() {
            solution.tally.forget_settling();
        }
        diagnostics::at_replan(solution, &self.controller);
        self.restart(solution);
        if let Some(history) = &header.time_error {
            self.time_error.restore(history.history());
        }
        if let Some([Real(inflow), Real(noise)]) = header.course.watch.filter(|_| is_same_flow) {
            self.watch = Watch { inflow, noise };
        }
        if header.has_damped_moments && is_same_flow {
            self.prepare_output(solution);
        }
        Ok(())
    }
}

/// The saved state of the controller, if steps can be planned from it.
fn controller_state(saved: &SavedController, usual: Wariness) -> Option<ControllerState> {
    let state =
        Gas { rho: saved.rho.0, u: saved.u.map(|component| component.0), temperature: saved.temperature.0 };
    let speed = saved.speed.0;
    let rates = saved.rates.map(|rate| rate.0);
    let share = saved.throttle.0;
    let accurate_step = saved.accurate_step.map_or(f64::INFINITY, |step| step.0);
    let method = |word: &str| MethodName::ALL.iter().find(|name| name.name() == word);
    let substitute = saved.substitute.as_ref().and_then(|(word, until)| Some((method(word)?, until.0)));
    let caution = saved.caution.map_or(1.0, |caution| caution.0);
    let is_usable = accurate_step > 0.0
        && (1.0..f64::INFINITY).contains(&caution)
        && state.is_physical()
        && [speed, rates[0], rates[1] - rates[0]].iter().all(|value| (0.0..f64::INFINITY).contains(value))
        && (f64::EPSILON..=1.0).contains(&share);
    is_usable.then_some(ControllerState {
        envelope: Envelope {
            state,
            speed,
            least_speed: saved.least_speed.map_or(speed, |least| least.0.max(0.0)),
            rates,
        },
        share,
        relaxed_at: saved.relaxed_at.0,
        is_relaxing: saved.is_relaxing,
        accurate_step,
        overrun: saved.overrun.map_or(0.0, |overrun| overrun.0),
        substitute,
        wariness: Wariness { has_fronts: saved.has_fronts.unwrap_or(usual.has_fronts), caution },
        fronts_until: saved.fronts_until.map_or(0.0, |until| until.0),
    })
}
