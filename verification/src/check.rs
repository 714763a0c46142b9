//! A claim, and the function that measures it.

use serde::Serialize;

use crate::{Result, Trial};

/// The kind of claim, which is the first part of a check's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(into = "&str")]
pub enum Group {
    /// Agreement with exact solutions and with other people's results.
    References,
    /// The order of a scheme or method.
    Convergence,
    /// Accuracy, cost and conservation as ε → 0.
    AsymptoticPreserving,
    /// Spectra and step limits.
    Stability,
    /// Walls, inflow and forces.
    Boundaries,
    /// The steady method.
    Steady,
    /// The collision models.
    Models,
    /// Strong shocks and near-vacuum.
    Positivity,
    /// Answers that do not depend on the machine or the units.
    Invariance,
}

impl From<Group> for &str {
    fn from(group: Group) -> Self {
        match group {
            Group::References => "references",
            Group::Convergence => "convergence",
            Group::AsymptoticPreserving => "asymptotic-preserving",
            Group::Stability => "stability",
            Group::Boundaries => "boundaries",
            Group::Steady => "steady",
            Group::Models => "models",
            Group::Positivity => "positivity",
            Group::Invariance => "invariance",
        }
    }
}

type Measure = dyn Fn(&mut Trial) -> Result + Sync;

/// One claim about the solver.
#[derive(Serialize)]
#[must_use]
pub struct Check {
    pub(crate) name: String,
    group: Group,
    pub(crate) claim: String,
    pub(crate) credit: Option<String>,
    pub(crate) slow: bool,
    #[serde(skip)]
    pub(crate) measure: Box<Measure>,
}

impl Check {
    /// The check `group/name`. The claim is a sentence, and `measure` records the evidence for it.
    pub fn new(
        group: Group,
        name: &str,
        claim: impl Into<String>,
        measure: impl Fn(&mut Trial) -> Result + Sync + 'static,
    ) -> Self {
        let name = format!("{}/{name}", <&str>::from(group));
        Self { name, group, claim: claim.into(), credit: None, slow: false, measure: Box::new(measure) }
    }

    /// Names the source of the reference values.
    pub fn credit(self, credit: impl Into<String>) -> Self {
        Self { credit: Some(credit.into()), ..self }
    }

    /// Runs the check only with `--full`.
    pub fn slow(self) -> Self {
        Self { slow: true, ..self }
    }
}
