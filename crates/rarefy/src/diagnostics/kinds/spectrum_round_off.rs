//! A collision rate so high that its round-off blurs the slow eigenvalues.

use crate::diagnostics::example::Example;
use crate::diagnostics::fix::Fix;
use crate::diagnostics::kind::{Finding, Kind};
use crate::notation::{rounded, to_digits};
use crate::{Case, Warning};

pub(crate) const KIND: Kind = Kind::new("spectrum-round-off", &[]);

/// The share of the speed of the waves that round-off may reach.
const SHARP: f64 = 1e-6;

/// For a gas with this collision `rate`, and waves of this `speed`.
pub(crate) fn warning(case: &Case, rate: f64, speed: f64) -> Option<Warning> {
    let round_off = 10.0 * f64::EPSILON * rate;
    let excess = round_off / (SHARP * speed);
    (excess > 1.0).then(|| {
        let (advice, fix) = if case.is_in_si_units() {
            ("lower the pressure", Fix::default())
        } else {
            let (given, least) = (&case.spec().collision.epsilon, to_digits(10.0 * excess * case.epsilon(), 1));
            let raised = if given.as_constant().is_some() { least } else { format!("max({given}, {least})") };
            ("raise collision.epsilon", Fix::set("collision.epsilon", raised))
        };
        let message = format!(
            "round-off of about {} blurs the slow eigenvalues and their amplification; {advice} to see them sharply{}",
            rounded(round_off),
            fix.as_example()
        );
        KIND.warning(Finding::new(message, fix))
    })
}

pub(super) fn example() -> Example {
    Example::spectrum("sod").set(&["collision.epsilon=1e-12", "time={ end = 0.1 }"])
}
