//! A steady state that buoyancy would overturn.

use crate::Warning;
use crate::diagnostics::example::Example;
use crate::diagnostics::kind::{Check, Finding, Kind};

pub(crate) const KIND: Kind = Kind::new("unstable-state", &[Check::Incident]);

pub(crate) fn warning() -> Warning {
    KIND.warning(Finding::without_fix(
        "this steady state is unstable: a small disturbance grows, so the gas would convect in another way; march in \
         time from an [initial] gas that moves a little, and then resume that run with the steady method"
            .into(),
    ))
}

/// Rayleigh and Bénard's layer, at about four times the critical Rayleigh number.
const LAYER: &str = r#"
space = { x = { from = 0, to = 1, cells = 10 }, y = { from = 0, to = 1, cells = 10 } }
collision = { epsilon = 0.005, frequency = "rho" }
initial = { rho = 1, T = 1 }
boundary = { x = "specular", y_lower = { type = "wall", T = 1 }, y_upper = { type = "wall", T = 0.3 } }
force.y = -0.7
time = { method = "steady", steady = 1e-4 }
"#;

pub(super) fn example() -> Example {
    Example::run(LAYER).by_hand(|example| example.set(&["collision.epsilon=0.02"]))
}
