//! The distance of a march from the same flow with short steps.

use std::fmt;

use rarefy::{Case, Fields, Summary, plan};

use super::flow::Flow;
use crate::tools::{max_norm, state_distance};
use crate::{Result, Trial};

/// A march may err by this many times its stated error, and by this share of the variation besides.
pub(crate) const ESTIMATE_FACTOR: f64 = 3.0;
const SHARE: f64 = 0.01;
/// The short steps are this share of the planned ones.
const SHORT: f64 = 0.25;
/// RK4 needs no shorter steps than it plans, once collisions make it take this many times as many as IMEX does.
const RESOLVING: f64 = 8.0;
/// A spectral operator costs about this many times as much for each unknown.
const SPECTRAL_COST: f64 = 20.0;

/// A flow with short steps.
pub(crate) struct Reference {
    fields: Fields,
    /// The widest range of ρ/ρ, u/√T and T/T at the end.
    pub(crate) variation: f64,
    /// Whether it is by RK4.
    pub(crate) is_explicit: bool,
}

impl Flow {
    /// The case with these keys in `[time]`.
    pub(crate) fn text_with(&self, time: &str) -> String {
        format!("{}time = {{ end = {:e}, {time} }}\n", self.text, self.end)
    }

    pub(crate) fn case(&self, time: &str) -> Result<Case> {
        Ok(Case::from_toml(&self.text_with(time))?)
    }
}

impl Reference {
    /// By RK4, if that takes at most `budget` evaluations of one unknown, and else by IMEX.
    pub(crate) fn new(trial: &Trial, flow: &Flow, budget: f64) -> Result<Self> {
        let implicit = if flow.is_spectral { "imex3" } else { "imex4" };
        let planned = |method: &str| -> Result<_> { Ok(plan(&flow.case(&format!("method = '{method}'"))?)?) };
        let (explicit, split) = (planned("rk4")?, planned(implicit)?);
        let is_resolving = RESOLVING * explicit.step < split.step;
        let shortening = if is_resolving { 1.0 } else { SHORT };
        let weight = if flow.is_spectral { SPECTRAL_COST } else { 1.0 };
        let is_explicit =
            weight * explicit.unknowns as f64 * explicit.rhs_evaluations as f64 / shortening <= budget;
        let (method, step) =
            if is_explicit { ("rk4", shortening * explicit.step) } else { (implicit, SHORT * split.step) };

        // Planned steps that end on many output times are short, and still follow the waves and the values that change.
        let case = flow.case(&format!("method = '{method}'"))?;
        let mut simulation = trial.start(&case)?;
        while !simulation.is_finished() {
            let next = if is_explicit && is_resolving { flow.end } else { simulation.time() + step };
            simulation.advance_to(next.min(flow.end))?;
        }
        let fields = simulation.fields();
        Ok(Self { variation: variation(&fields), fields, is_explicit })
    }

    /// Runs a case of the flow. It is an error if that fails.
    pub(crate) fn judge(&self, trial: &Trial, case: &Case) -> Result<March> {
        let simulation = trial.solve(case)?;
        let error = state_distance(&simulation.fields(), &self.fields);
        let allowed = ESTIMATE_FACTOR * simulation.accuracy().time + SHARE * self.variation;
        Ok(March { share: error / self.variation, excess: error / allowed, summary: simulation.summary() })
    }
}

/// A finished march.
pub(crate) struct March {
    /// Its error over the variation.
    pub(crate) share: f64,
    /// Its error over that allowed.
    pub(crate) excess: f64,
    pub(crate) summary: Summary,
}

impl March {
    pub(crate) fn is_right(&self) -> bool {
        self.excess <= 1.0
    }

    /// Whether the watch or the spectrum found its steps unstable.
    pub(crate) fn is_unstable(&self) -> bool {
        self.summary.unstable_steps > 0 || self.warning("unstable-steps").is_some()
    }

    /// The message of the warning with this code.
    pub(crate) fn warning(&self, code: &str) -> Option<&str> {
        self.summary.warnings.iter().find(|warning| warning.code == code).map(|warning| &*warning.message)
    }
}

impl fmt::Display for March {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Self { share, excess, summary } = self;
        let codes: Vec<&String> = summary.warnings.iter().map(|warning| &warning.code).collect();
        write!(formatter, "an error of {share:.3} of the variation, which is {excess:.2} of that allowed, ")?;
        write!(formatter, "{} unstable steps, and the warnings {codes:?}", summary.unstable_steps)
    }
}

fn variation(fields: &Fields) -> f64 {
    let largest = |name: &str| max_norm(fields[name].iter().copied());
    let width = |values: &[f64]| {
        let (least, most) =
            values.iter().fold((f64::MAX, f64::MIN), |(a, b), &value| (a.min(value), b.max(value)));
        most - least
    };
    let thermal = ["rho", "T"].map(|name| width(&fields[name]) / largest(name));
    let motion =
        ["ux", "uy"].into_iter().filter_map(|name| Some(width(fields.column(name)?) / largest("T").sqrt()));
    max_norm(thermal.into_iter().chain(motion))
}
