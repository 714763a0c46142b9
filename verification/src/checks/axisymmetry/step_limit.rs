//! The planner's largest step on an axisymmetric mesh, against runs below and above it.

use rarefy::{Case, plan};

use crate::Bound::{AtLeast, AtMost};
use crate::checks::step_limit::{GROWN, STEPS, gain, limit};
use crate::{Check, Group, Result, Trial};

/// Far above round-off, and far below the gas.
const DISTURBANCE: f64 = 1e-6;
/// The norm counts all rings alike, so a wave gains in it on its way to the axis.
const BOUNDED: f64 = 5.0;

const TUBE: &str = r#"
space = { geometry = "axisymmetric", x = { from = 0, to = 1, cells = 1 }, y = { from = 0, to = 1, cells = 12 }, scheme = "upwind5" }
velocity = { x = { rule = "gauss-hermite", nodes = 4 }, angle.nodes = 16, speed.nodes = 5 }
collision.epsilon = 1
initial = { rho = 1, T = 1 }
boundary = { x = "periodic", y = "specular" }
time.end = 1
"#;

pub(super) fn checks() -> Vec<Check> {
    let claim = "In a tube and in an annulus, a small disturbance stays bounded at 0.95 of the planned limit of Δt, and \
                 grows at 1.35.";
    vec![Check::new(Group::Stability, "axisymmetric-step-limit", claim, step_limit)]
}

fn step_limit(trial: &mut Trial) -> Result {
    for (shape, radius, cells) in
        [("a tube", "0", "1"), ("an annulus", "0.3", "1"), ("a tube with 8 slices", "0", "8")]
    {
        for (method, epsilon) in [("rk4", "1"), ("prk4", "1e-7"), ("imex3", "1e-7")] {
            let mesh = [("space.y.from", radius), ("space.x.cells", cells)];
            let case = Case::from_toml_with(
                TUBE,
                [mesh, [("time.method", method), ("collision.epsilon", epsilon)]].concat(),
            )?;
            let case = case.set("time.end", STEPS * limit(&plan(&case)?)?)?;
            let planned = plan(&case)?;
            let below = gain(trial, &case, &planned, 0.95, DISTURBANCE)?;
            let above = gain(trial, &case, &planned, 1.35, DISTURBANCE)?.min(GROWN);
            trial
                .measure(format!("gain at 0.95, {method} in {shape}"), below, AtMost(BOUNDED))
                .snapshot_tolerance(1e-2);
            trial.measure(format!("gain at 1.35, up to {GROWN}, {method} in {shape}"), above, AtLeast(GROWN));
        }
    }
    Ok(())
}
