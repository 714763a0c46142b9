//! Runs one check and gives its verdict.

use std::any::Any;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use serde::Serialize;

use crate::snapshot::Snapshots;
use crate::{Arguments, Check, Measurement, Trial};

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(into = "&str")]
pub(crate) enum Verdict {
    Passed,
    /// The bounds are met, and the snapshot was updated.
    Blessed,
    /// The bounds are met, but the snapshot differs.
    Moved,
    /// A bound is missed, or the check could not finish.
    Failed,
}

impl Verdict {
    pub(crate) fn is_pass(self) -> bool {
        matches!(self, Self::Passed | Self::Blessed)
    }
}

impl From<Verdict> for &str {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Passed => "passed",
            Verdict::Blessed => "blessed",
            Verdict::Moved => "moved",
            Verdict::Failed => "failed",
        }
    }
}

#[derive(Serialize)]
pub(crate) struct Outcome<'a> {
    #[serde(flatten)]
    pub check: &'a Check,
    pub verdict: Verdict,
    /// Why the verdict is not a plain pass.
    pub reasons: Vec<String>,
    pub measurements: Vec<Measurement>,
    pub seconds: f64,
    #[serde(skip)]
    pub plots: Vec<Vec<u8>>,
}

impl<'a> Outcome<'a> {
    pub(crate) fn of(check: &'a Check, arguments: &Arguments, snapshots: &Snapshots) -> Self {
        let start = Instant::now();
        let mut trial = Trial::new(arguments.solver_options());
        let stop = match catch_unwind(AssertUnwindSafe(|| (check.measure)(&mut trial))) {
            Ok(Ok(())) => trial.measurements.is_empty().then(|| "the check measured nothing".into()),
            Ok(Err(error)) => Some(format!("error: {error}")),
            Err(panic) => Some(format!("panic: {}", panic_message(&*panic))),
        };
        let Trial { measurements, plots, .. } = trial;
        let missed = measurements.iter().filter(|measurement| !measurement.meets_bound);
        let failures: Vec<_> =
            missed.map(|measurement| format!("missed: {measurement}")).chain(stop).collect();

        // A failure never reaches the snapshot, so blessing cannot hide it.
        let (verdict, reasons) = if failures.is_empty() {
            compare(check, &measurements, snapshots, arguments.bless)
        } else {
            (Verdict::Failed, failures)
        };
        Self { check, verdict, reasons, measurements, seconds: start.elapsed().as_secs_f64(), plots }
    }
}

fn compare(
    check: &Check,
    found: &[Measurement],
    snapshots: &Snapshots,
    bless: bool,
) -> (Verdict, Vec<String>) {
    let mut differences = snapshots.differences(check, found);
    if differences.is_empty() {
        return (Verdict::Passed, differences);
    }
    if !bless {
        differences.push("if the change is meant, run again with --bless".into());
        return (Verdict::Moved, differences);
    }
    match snapshots.write(check, found) {
        Ok(()) => (Verdict::Blessed, differences),
        Err(error) => (Verdict::Failed, vec![format!("error: {error}")]),
    }
}

fn panic_message(panic: &(dyn Any + Send)) -> &str {
    let owned = panic.downcast_ref::<String>().map(String::as_str);
    owned.or_else(|| panic.downcast_ref().copied()).unwrap_or("no message")
}

/// One line with the headline measurement, then the reasons, if any.
impl fmt::Display for Outcome<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = <&str>::from(self.verdict);
        let word = if self.verdict.is_pass() { word.into() } else { word.to_uppercase() };
        write!(f, "{word:7} {}  {}", self.check.name, self.check.claim)?;
        let missed = self.measurements.iter().find(|measurement| !measurement.meets_bound);
        if let Some(headline) = missed.or(self.measurements.first()) {
            write!(f, "  {headline}")?;
        }
        if self.measurements.len() > 1 {
            write!(f, ", and {} more", self.measurements.len() - 1)?;
        }
        self.reasons
            .iter()
            .flat_map(|reason| reason.lines())
            .try_for_each(|line| write!(f, "\n        {line}"))
    }
}
