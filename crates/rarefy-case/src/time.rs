//! The `[time]` table.

use rarefy_time::{InnerMethod, Level, MethodName};

use crate::error::Result;
use crate::keys::kind::{FLAG, NON_NEGATIVE, POSITIVE, count, section, word};
use crate::keys::{Condition, Key, Raw, Table, Tuning, Written, keys};
use crate::levels::{self, LEVEL_LIST};
use crate::method::{Method, STEADY_METHOD};
use crate::names::{Named, from_word};
use crate::tableau::{self, COEFFICIENTS};
use crate::tree::Node;

const MOST_K: usize = 1000;
const LEAST_TOLERANCE: f64 = 1e-13;
const MOST_CYCLES: usize = 1_000_000;
const USUAL_CYCLES: usize = 500;
const USUAL_DISTANCE: f64 = 1e-8;

/// How far to integrate, and how. What is `None` is left to the planner.
#[derive(Clone, Debug, PartialEq)]
pub struct Time {
    /// The final time. The steady method ignores it, and it is infinite if that is given none.
    pub end: f64,
    /// The integrator.
    pub method: Option<MethodName>,
    /// The outer step Δt.
    pub step: Option<Step>,
    /// The method of the inner steps.
    pub inner: InnerMethod,
    /// The inner step δt.
    pub inner_step: Option<f64>,
    /// K, for K + 1 inner steps.
    pub k: Option<usize>,
    /// The inner levels of a telescopic method, innermost first.
    pub levels: Option<Vec<Level>>,
    /// Whether to remove the O(δt) error.
    pub corrected: Option<bool>,
    /// The change per unit time below which a march may stop, or the steady method's distance from the answer.
    pub steady: Option<f64>,
    /// The most cycles of the steady method; `None` for any other.
    pub max_cycles: Option<u64>,
    /// The time error that is allowed in ρ/ρ, u/√T and T/T.
    pub tolerance: Option<f64>,
}

/// The two ways to give Δt.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    /// Δt itself.
    Size(f64),
    /// Δt/Δx, with Δx the smallest spacing.
    Cfl(f64),
}

pub(crate) const TABLE: Key<Raw> =
    Key::new("time", section(KEYS), "How far to integrate, and how. Steps that are left out are planned.")
        .required();

keys! {
    const KEYS;
    pub(crate) fn write(time: &Time);

    const END: Key<f64> = Key::new("end", NON_NEGATIVE, "The final time, which every method but steady needs.")
        .example("0.15")
        .synonyms(&["t_end", "final_time"])
        => time.end.is_finite().then_some(time.end);
    const METHOD: Key<Method> = Key::new("method", word(), "The time integrator, or steady to solve for the steady state.")
        .default(|| Method::Auto.into())
        => Some(time.method_word());
    const TABLEAU: Key<Raw> = Key::new("tableau", COEFFICIENTS, "The Butcher tableau of rk or prk, or the outer one of telescopic.")
        .example("{ a = [[], [0.5], [-1, 2]], b = [\"1/6\", \"2/3\", \"1/6\"] }")
        .synonyms(&["butcher"])
        .kept_if(TAKES_TABLEAU)
        => time.method.as_ref().and_then(MethodName::own_tableau).map(tableau::write);
    const STEP: Key<f64> = Key::new("step", POSITIVE, "The outer step Δt.")
        .synonyms(&["dt"])
        .instead_of("cfl")
        .displaces(&["tolerance"])
        .kept_if(MARCHES)
        .tuned_to(FAMILY)
        => time.step.and_then(|step| step.given_as(&STEP));
    const CFL: Key<f64> = Key::new("cfl", POSITIVE, "Instead of step: Δt/Δx, with the smallest Δx.")
        .instead_of("step")
        .displaces(&["tolerance"])
        .kept_if(MARCHES)
        .tuned_to(FAMILY)
        => time.step.and_then(|step| step.given_as(&CFL));
    const INNER: Key<InnerMethod> = Key::new("inner", word(), "The method of the inner steps.")
        .default(|| InnerMethod::default().into())
        .applies_if(TAKES_INNER_STEPS)
        .outdates(&["k", "levels"])
        => Some(time.inner).filter(|&inner| inner != InnerMethod::default());
    const INNER_STEP: Key<f64> = Key::new("inner_step", POSITIVE, "The inner step δt.")
        .applies_if(TAKES_INNER_STEPS)
        .tuned_to(FAMILY)
        => time.inner_step;
    const K: Key<usize> = Key::new("k", count::<0, MOST_K>(), "K, for K + 1 inner steps.")
        .applies_if(TAKES_INNER_STEPS)
        .tuned_to(FAMILY)
        => time.k;
    const LEVELS: Key<Vec<Level>> =
        Key::new("levels", LEVEL_LIST, "K and M of each inner level of a telescopic method, from the innermost.")
        .example("[[6, 14.24]]")
        .applies_if(IS_TELESCOPIC)
        .tuned_to(FAMILY)
        => time.levels.as_deref().map(levels::written);
    const CORRECTED: Key<bool> =
        Key::new("corrected", FLAG, "Whether to remove the O(δt) error of a projective method.")
        .applies_if(TAKES_INNER_STEPS)
        => time.corrected;
    const STEADY: Key<f64> =
        Key::new("steady", POSITIVE, "Stop at the steady state: within this distance of it for the steady method (1e-8 by default), or else at this change per unit time.")
        => time.steady;
    const MAX_CYCLES: Key<usize> =
        Key::new("max_cycles", count::<1, MOST_CYCLES>(), "The most cycles that the steady method may take.")
        .default(|| USUAL_CYCLES.into())
        .synonyms(&["cycles", "iterations", "max_iterations", "max_iter"])
        .kept_if(CYCLES)
        .tuned_to(STEADY_ONLY)
        => time.max_cycles.map(Written::Count);
    const TOLERANCE: Key<f64> =
        Key::new("tolerance", POSITIVE, "Instead of a step: the time error that is allowed in ρ/ρ, u/√T and T/T.")
        .synonyms(&["tol", "rtol"])
        .displaces(&["step", "cfl"])
        .outdates(&["inner_step", "k", "levels"])
        .kept_if(MARCHES)
        => time.tolerance;
}

const TAKES_INNER_STEPS: Condition =
    Condition { choice: METHOD.name(), holds: |word| from_word(word).is_none_or(Method::takes_inner_steps) };
const IS_TELESCOPIC: Condition =
    Condition { choice: METHOD.name(), holds: |word| from_word(word).is_none_or(Method::is_telescopic) };
const TAKES_TABLEAU: Condition =
    Condition { choice: METHOD.name(), holds: |word| from_word(word).is_none_or(Method::takes_tableau) };
const MARCHES: Condition = Condition { choice: METHOD.name(), holds: |word| !is_steady_method(word) };
const CYCLES: Condition =
    Condition { choice: METHOD.name(), holds: |word| from_word(word).and_then(Method::family).is_none() };
const FAMILY: Tuning = Tuning { choice: METHOD.name(), is_lost: leaves_family };
const STEADY_ONLY: Tuning = Tuning { choice: METHOD.name(), is_lost: |_, new| !is_steady_method(new) };

/// Whether steps that were chosen for the method `old` must be planned anew for `new`.
fn leaves_family(old: Option<&str>, new: &str) -> bool {
    let Some(method) = from_word::<Method>(new) else { return false };
    let old = old.and_then(from_word).and_then(Method::family);
    method.family().is_none_or(|new| old.is_some_and(|old| old != new))
}

fn is_steady_method(word: &str) -> bool {
    from_word(word) == Some(Method::Steady)
}

/// The integrator that the word and any tableau give.
fn read_integrator(table: &Table<'_>, method: Method) -> Result<Option<MethodName>> {
    let Some(field) = table.field(&TABLEAU) else {
        return match method {
            Method::Rk | Method::Prk => Err(table.missing(&TABLEAU)),
            Method::Named(name) => Ok(Some(name.clone())),
            Method::Auto | Method::Steady => Ok(None),
        };
    };
    let tableau = tableau::read(&field)?;
    let nodeless = tableau.stage_without_node();
    let Some(name) = MethodName::own(method.name(), tableau) else {
        let message = format!("does not apply to the method {}", method.name());
        return Err(field.error(message, "remove it, or set time.method to rk, prk or telescopic"));
    };
    if let Some(stage) = nodeless.filter(|_| method.takes_inner_steps()) {
        let message =
            format!("misses cᵢ ≠ 0 in row {}, and a projective stage divides by its node", stage + 1);
        return Err(field.error(message, "use it with time.method = \"rk\", or take another tableau"));
    }
    Ok(Some(name))
}

/// Whether this `round` of overrides has chosen the steady method.
pub(crate) fn has_turned_steady(tree: &Node, round: usize) -> bool {
    let method = tree.get(TABLE.name()).and_then(|table| table.get(METHOD.name()));
    method.filter(|node| node.round() == round).and_then(Node::text).is_some_and(is_steady_method)
}

impl Step {
    /// Its key in a case file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Size(_) => STEP.name(),
            Self::Cfl(_) => CFL.name(),
        }
    }

    /// Δt on a mesh whose smallest spacing is `spacing`.
    pub fn size(self, spacing: f64) -> f64 {
        match self {
            Self::Size(size) => size,
            Self::Cfl(cfl) => cfl * spacing,
        }
    }

    /// Its value, if `key` is the one that gives it.
    fn given_as(self, key: &Key<f64>) -> Option<f64> {
        let (Self::Size(value) | Self::Cfl(value)) = self;
        (self.name() == key.name()).then_some(value)
    }
}

impl Time {
    /// Whether the steady state is solved for directly, with no steps in time.
    pub fn is_steady_method(&self) -> bool {
        self.max_cycles.is_some()
    }

    /// The time that the inner steps of a stage cover, if δt and K are set.
    pub fn damping_time(&self) -> Option<f64> {
        let nesting: f64 = self.levels.iter().flatten().map(Level::ratio).product();
        Some((self.k? + 1) as f64 * self.inner_step? * nesting)
    }

    /// What that time is, in symbols.
    pub fn damping_formula(&self) -> &'static str {
        if self.levels.iter().flatten().next().is_some() {
            "K + 1 steps of the outermost level"
        } else {
            "(K + 1)δt"
        }
    }

    fn method_word(&self) -> &'static str {
        let unnamed = if self.is_steady_method() { STEADY_METHOD } else { Method::Auto.name() };
        self.method.as_ref().map_or(unnamed, MethodName::name)
    }

    pub(crate) fn read(table: &Table<'_>, spacing: f64) -> Result<Self> {
        let method = table.value(&METHOD)?;
        let is_endless = table.field(&STEADY).is_some() && table.field(&END).is_none();
        match method {
            Method::Steady => Self::read_steady(table, "remove it, or choose a method that marches in time"),
            Method::Auto if is_endless => {
                Self::read_steady(table, "remove it, or add time.end to march in time")
            }
            _ => Self::read_marching(table, method, spacing),
        }
    }

    /// `help` is for a key that only marching takes.
    fn read_steady(table: &Table<'_>, help: &str) -> Result<Self> {
        let of_inner_steps = [INNER.name(), INNER_STEP.name(), K.name(), LEVELS.name(), CORRECTED.name()];
        for name in [TABLEAU.name(), STEP.name(), CFL.name()].into_iter().chain(of_inner_steps) {
            table.forbid(name, "does not apply to the steady method, which takes no steps in time", help)?;
        }
        let message = "bounds the time error, which the steady method does not have";
        table.forbid(TOLERANCE.name(), message, "remove it; the tolerance of that method is time.steady")?;
        Ok(Self {
            end: table.optional(&END)?.unwrap_or(f64::INFINITY),
            method: None,
            step: None,
            inner: InnerMethod::default(),
            inner_step: None,
            k: None,
            levels: None,
            corrected: None,
            steady: Some(table.optional(&STEADY)?.unwrap_or(USUAL_DISTANCE)),
            max_cycles: Some(table.value(&MAX_CYCLES)? as u64),
            tolerance: None,
        })
    }

    fn read_marching(table: &Table<'_>, method: Method, spacing: f64) -> Result<Self> {
        let help = "remove it, or set time.method = \"steady\"";
        table.forbid(
            MAX_CYCLES.name(),
            "applies only to the steady method, and this case marches in time",
            help,
        )?;
        if !method.is_telescopic() {
            let help = "remove it, or set time.method = \"telescopic\"";
            table.forbid(LEVELS.name(), "applies only to the telescopic method", help)?;
        }
        let message = format!("does not apply to {}, which takes no inner steps", method.name());
        table.refuse_unusable(
            &METHOD,
            method,
            &message,
            "remove it, or use a projective method such as prk4",
        )?;
        table.at_most_one(STEP.name(), CFL.name())?;
        table.at_most_one(STEP.name(), TOLERANCE.name())?;
        table.at_most_one(CFL.name(), TOLERANCE.name())?;
        let size = table.optional(&STEP)?.map(Step::Size);
        let time = Self {
            end: table.value(&END)?,
            method: read_integrator(table, method)?,
            step: size.or(table.optional(&CFL)?.map(Step::Cfl)),
            inner: table.value(&INNER)?,
            inner_step: table.optional(&INNER_STEP)?,
            k: table.optional(&K)?,
            levels: table.optional(&LEVELS)?,
            corrected: table.optional(&CORRECTED)?,
            steady: table.optional(&STEADY)?,
            max_cycles: None,
            tolerance: table.optional(&TOLERANCE)?,
        };
        if time.tolerance.is_some_and(|tolerance| tolerance < LEAST_TOLERANCE) {
            let help = format!("give {LEAST_TOLERANCE:e} or more");
            return Err(table.error(TOLERANCE.name(), "is below the round-off of a run", help));
        }
        time.check_correction(table)?;
        time.check_steps(table, spacing)?;
        Ok(time)
    }

    /// The correction restores Σbᵢcᵢ = ½, so a given tableau must have that to begin with.
    fn check_correction(&self, table: &Table<'_>) -> Result<()> {
        let is_asked = self.corrected == Some(true) && table.field(&TABLEAU).is_some();
        let Some(outer) =
            self.method.as_ref().filter(|name| is_asked && name.order() < 2).map(MethodName::outer)
        else {
            return Ok(());
        };
        let tableau = outer.tableau();
        let weights = tableau.row(tableau.stages()).iter().enumerate();
        let sum: f64 = weights.map(|(stage, weight)| weight * tableau.row(stage).iter().sum::<f64>()).sum();
        let message = format!(
            "needs a tableau of second order, but this one misses Σbᵢcᵢ = ½, since that sum is {:?}",
            sum + 0.0
        );
        let help =
            "write fractions such as \"2/3\" in place of rounded decimals, or set time.corrected = false";
        Err(table.error(CORRECTED.name(), message, help))
    }

    fn check_steps(&self, table: &Table<'_>, spacing: f64) -> Result<()> {
        let Some(step) = self.step else { return Ok(()) };
        let outer = step.size(spacing);
        if !outer.is_normal() {
            let message = format!("gives the unusable step Δt = {outer:?}");
            let help = "give a moderate value, or leave it to be planned";
            return Err(table.error(step.name(), message, help));
        }
        let Some(burst) = self.damping_time() else { return Ok(()) };
        if burst > outer * (1.0 + 4.0 * f64::EPSILON) {
            return Err(table.error(
                table.newest([K.name(), step.name(), INNER_STEP.name()]),
                format!(
                    "the inner steps take {} = {burst:.4e}, more than Δt = {outer:.4e}",
                    self.damping_formula()
                ),
                "lower inner_step or k, or raise the step; if the problem is not stiff, use rk4",
            ));
        }
        Ok(())
    }
}
