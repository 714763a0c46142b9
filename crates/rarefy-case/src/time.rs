//! The `[time]` table.

use crate::names::named;
use crate::read::{Field, Result, Table};

/// The keys that only methods with inner steps can use.
pub(crate) const INNER_KEYS: [&str; 3] = ["inner_step", "k", "corrected"];
pub(crate) const MOST_K: usize = 1000;

/// How far to integrate, and how. What is `None` is left to the planner.
#[derive(Clone, Debug, PartialEq)]
pub struct Time {
    /// The final time.
    pub end: f64,
    /// The integrator.
    pub method: Method,
    /// The outer step Δt.
    pub step: Option<Step>,
    /// The inner step δt.
    pub inner_step: Option<f64>,
    /// K, for K + 1 inner steps.
    pub k: Option<usize>,
    /// Whether to remove the O(δt) error.
    pub corrected: Option<bool>,
    /// Stop once the fields change by less than this per unit time.
    pub steady: Option<f64>,
}

/// The two ways to give Δt.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    /// Δt itself.
    Size(f64),
    /// Δt/Δx, with Δx the smallest spacing.
    Cfl(f64),
}

named! {
    /// A time integrator.
    pub enum Method {
        /// The planner's choice.
        Auto = "auto",
        /// Forward Euler.
        Fe = "fe",
        /// Second-order Runge–Kutta.
        Rk2 = "rk2",
        /// Third-order Runge–Kutta.
        Rk3 = "rk3",
        /// Fourth-order Runge–Kutta.
        Rk4 = "rk4",
        /// Projective forward Euler.
        Pfe = "pfe",
        /// Second-order projective Runge–Kutta.
        Prk2 = "prk2",
        /// Third-order projective Runge–Kutta.
        Prk3 = "prk3",
        /// Fourth-order projective Runge–Kutta.
        Prk4 = "prk4",
        /// Nested projective levels.
        Telescopic = "telescopic",
        /// Second-order implicit–explicit Runge–Kutta.
        Imex2 = "imex2",
        /// Third-order implicit–explicit Runge–Kutta.
        Imex3 = "imex3",
    }
}

named! {
    /// Methods that share their step limits, so that a step chosen for one suits the others.
    pub enum Family {
        /// Explicit Runge–Kutta.
        Rk = "rk",
        /// Projective, with one level.
        Projective = "projective",
        /// Projective, with nested levels.
        Telescopic = "telescopic",
        /// Implicit–explicit.
        Imex = "imex",
    }
}

impl Method {
    /// Its family; `None` for [`Method::Auto`].
    pub fn family(self) -> Option<Family> {
        match self {
            Self::Auto => None,
            Self::Fe | Self::Rk2 | Self::Rk3 | Self::Rk4 => Some(Family::Rk),
            Self::Pfe | Self::Prk2 | Self::Prk3 | Self::Prk4 => Some(Family::Projective),
            Self::Telescopic => Some(Family::Telescopic),
            Self::Imex2 | Self::Imex3 => Some(Family::Imex),
        }
    }

    pub(crate) fn takes_inner_steps(self) -> bool {
        !matches!(self.family(), Some(Family::Rk | Family::Imex))
    }
}

impl Step {
    /// Its key in a case file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Size(_) => "step",
            Self::Cfl(_) => "cfl",
        }
    }

    /// Δt on a mesh whose smallest spacing is `spacing`.
    pub fn size(self, spacing: f64) -> f64 {
        match self {
            Self::Size(size) => size,
            Self::Cfl(cfl) => cfl * spacing,
        }
    }
}

impl Time {
    pub(crate) fn read(table: &Table<'_>, spacing: f64) -> Result<Self> {
        let method = table.optional("method", Field::word)?.unwrap_or(Method::Auto);
        if !method.takes_inner_steps() {
            let message = format!("does not apply to {}, which takes no inner steps", method.name());
            table.forbid(&INNER_KEYS, &message, "remove it, or use a projective method such as prk4")?;
        }
        table.at_most_one("step", "cfl")?;
        let size = table.optional("step", Field::positive)?.map(Step::Size);
        let time = Self {
            end: table.require("end", "0.15")?.non_negative()?,
            method,
            step: size.or(table.optional("cfl", Field::positive)?.map(Step::Cfl)),
            inner_step: table.optional("inner_step", Field::positive)?,
            k: table.optional("k", |field| field.count(0..=MOST_K))?,
            corrected: table.optional("corrected", Field::flag)?,
            steady: table.optional("steady", Field::positive)?,
        };
        let Some(step) = time.step else { return Ok(time) };
        let outer = step.size(spacing);
        if !outer.is_normal() {
            let message = format!("gives the unusable step Δt = {outer:?}");
            return Err(table.error(
                step.name(),
                message,
                "give a moderate value, or leave it to be planned",
            ));
        }
        if let (Some(inner), Some(k)) = (time.inner_step, time.k) {
            let burst = (k + 1) as f64 * inner;
            if burst > outer * (1.0 + 4.0 * f64::EPSILON) {
                let newest = |key: &&str| table.get(key).map(|field| field.node.round());
                return Err(table.error(
                    ["k", step.name(), "inner_step"].into_iter().max_by_key(newest).unwrap_or("inner_step"),
                    format!("the inner steps take (K + 1)δt = {burst:.4e}, more than Δt = {outer:.4e}"),
                    "lower inner_step or k, or raise the step; if the problem is not stiff, use rk4",
                ));
            }
        }
        Ok(time)
    }
}
