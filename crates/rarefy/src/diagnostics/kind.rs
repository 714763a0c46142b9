//! What a kind of warning consists of.

use rarefy_plan::StepController;

use super::fix::Fix;
use crate::setup::{Problem, TableDoubts};
use crate::solution::Solution;
use crate::{Case, Warning};

pub(crate) struct Kind {
    pub(crate) code: &'static str,
    pub(super) checks: &'static [Check],
    /// The codes of the warnings that say the same in other words, and go first.
    pub(super) yields_to: &'static [&'static str],
}

/// When a kind is looked for, and in what.
#[derive(Clone, Copy)]
pub(super) enum Check {
    /// In the table of `initial.file`.
    Table(fn(&Case, &TableDoubts) -> Option<Finding>),
    /// In the problem, before it is planned.
    Setup(fn(&Problem) -> Option<Finding>),
    /// The same, for faults of the mesh, which another level may not have.
    Mesh(fn(&Problem) -> Vec<Finding>),
    /// In the first plan of a march.
    Start(fn(&Problem, &StepController) -> Option<Finding>),
    /// In every later plan.
    Replan(fn(&Problem, &StepController) -> Option<Finding>),
    /// In the state after each step, or after the last cycle, until it is found.
    State(fn(&Solution) -> Option<Finding>),
    /// In the state at which a run ends.
    End(fn(&Solution) -> Option<Finding>),
    /// In a case that is given to the Euler solver.
    Euler(fn(&Case) -> Vec<Finding>),
    /// Only the method can see it happen, and calls the file's `warning`.
    Incident,
}

/// What a check has found.
pub(super) struct Finding {
    message: String,
    fix: Fix,
}

impl Kind {
    /// One without `checks` is about the files or the machine. The code that meets it calls the file's `warning`.
    pub(super) const fn new(code: &'static str, checks: &'static [Check]) -> Self {
        Self { code, checks, yields_to: &[] }
    }

    pub(super) const fn unless(self, yields_to: &'static [&'static str]) -> Self {
        Self { yields_to, ..self }
    }

    pub(super) fn warning(&self, Finding { message, fix }: Finding) -> Warning {
        Warning { code: self.code.into(), message, fix: fix.overrides() }
    }
}

impl Finding {
    /// The message spells the fix out too, for those who see nothing else.
    pub(super) fn new(message: String, fix: Fix) -> Self {
        Self { message, fix }
    }

    /// For what no key can mend, or only the user knows how to.
    pub(super) fn without_fix(message: String) -> Self {
        Self::new(message, Fix::default())
    }
}
