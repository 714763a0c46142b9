//! The time error: by default, with a tolerance, and as a run estimates it.

use std::f64::consts::{PI, TAU};

use rarefy::{Case, Fields};

use crate::Bound::{AtLeast, AtMost, Exactly};
use crate::tools::{max_norm, state_distance, worst_factor};
use crate::waves::{Study, coefficient};
use crate::{Check, Group, Result, Trial};

pub(super) fn checks() -> Vec<Check> {
    let check =
        |name, claim, measure: fn(&mut Trial) -> Result| Check::new(Group::Convergence, name, claim, measure);
    vec![
        check("default-time-error", "With auto, a sound wave errs less in time than in space.", by_default),
        check(
            "tolerance",
            "Every family of methods ends within 10 times time.tolerance, at any ε.",
            tolerance,
        ),
        check("time-estimate", "The estimated time error is within a factor of 3 of the true one.", estimate),
        check(
            "lasting-error",
            "The error that a pulse of force leaves is small, and stays in the estimate.",
            lasting,
        ),
        check("imex4", "IMEX4 has at least order 4 at ε = 1e-12 and 0.1.", imex4),
    ]
}

/// A wave that runs to the right. With γ = 3 it has u = √3·δρ and δT = 2δρ.
const SOUND: &str = r#"
space.x = { from = 0, to = 1, cells = 32 }
collision.epsilon = 1e-6
boundary.x = "periodic"
time.end = 5
initial = { rho = "1 + 1e-4*sin(2*pi*x)", ux = "sqrt(3)*1e-4*sin(2*pi*x)", T = "1 + 2e-4*sin(2*pi*x)" }
"#;

/// Sound and entropy waves that are far from linear.
const WAVES: &str = r#"
space = { x = { from = 0, to = 1, cells = 16 }, scheme = "upwind5" }
velocity.x = { rule = "gauss-hermite", nodes = 12, u = 0.3 }
boundary.x = "periodic"
time.end = 0.15
initial = { rho = "1 + 0.2*sin(2*pi*x)", ux = "0.3 + 0.1*cos(2*pi*x)", T = "1 + 0.1*sin(2*pi*x + 1)" }
"#;

fn waves(epsilon: f64) -> Result<Case> {
    Ok(Case::from_toml_with(WAVES, [("collision.epsilon", format!("{epsilon:e}"))])?)
}

/// The result with next to no time error: by RK4 where that is affordable, and else by projective steps.
fn converged(trial: &Trial, case: &Case) -> Result<Fields> {
    let time = if case.epsilon() >= 1e-5 {
        [("time.method", "rk4".into()), ("time.step", format!("{:e}", case.epsilon().min(1e-4)))]
    } else {
        [("time.method", "telescopic".into()), ("time.step", "1e-4".to_owned())]
    };
    Ok(trial.solve(&case.set_all(time)?)?.fields())
}

fn by_default(trial: &mut Trial) -> Result {
    for (frequency, cells) in [("rho", 32), ("1", 32), ("rho", 64)] {
        let case =
            Case::from_toml(SOUND)?.set("collision.frequency", frequency)?.set("space.x.cells", cells)?;
        let wave = |case: &Case| -> Result<_> {
            let fields = trial.solve(case)?.fields();
            Ok(coefficient(&fields, &fields["rho"]) / 0.5e-4)
        };
        // The mode e^(ik(x − √3t) − εk²t) of a sine.
        let exact = -rarefy::Complex64::I
            * rarefy::Complex64::new(-1e-6 * TAU * TAU, -TAU * 3f64.sqrt()).scale(5.0).exp();
        let planned = wave(&case)?;
        let short = wave(&case.set_all([
            ("time.method", "prk4"),
            ("time.corrected", "true"),
            ("time.cfl", "0.1"),
            ("collision.frequency", "1"),
        ])?)?;
        let label = format!("ν = {frequency}, {cells} cells");
        let ratio = (planned - short).norm() / (short - exact).norm();
        trial
            .measure(format!("error in time over that in space, {label}"), ratio, AtMost(1.0))
            .snapshot_tolerance(1e-2);
        trial
            .measure(format!("loss of amplitude, {label}"), 1.0 - planned.norm(), AtMost(1e-3))
            .snapshot_tolerance(1e-3);
    }
    Ok(())
}

fn tolerance(trial: &mut Trial) -> Result {
    let mut warnings = 0;
    for epsilon in [1.0, 1e-2, 1e-4, 1e-5, 1e-8, 1e-12] {
        let case = waves(epsilon)?;
        let exact = converged(trial, &case)?;
        let mut ratios = Vec::new();
        let explicit = (epsilon >= 1e-2).then_some("rk4");
        for method in ["auto", "prk4", "imex3"].into_iter().chain(explicit) {
            for tolerance in [1e-4, 1e-6, 1e-9] {
                let case =
                    case.set("time.method", method)?.set("time.tolerance", format!("{tolerance:e}"))?;
                let mut simulation = trial.solve(&case)?;
                warnings +=
                    simulation.take_warnings().iter().filter(|warning| warning.contains("tolerance")).count();
                ratios.push(state_distance(&simulation.fields(), &exact) / tolerance);
            }
        }
        // Which steps are rejected depends on round-off.
        trial.round_off(format!("largest error over the tolerance, ε = {epsilon:e}"), max_norm(ratios), 10.0);
    }
    trial.measure("warnings that the tolerance was missed", warnings as f64, Exactly(0.0));
    Ok(())
}

fn estimate(trial: &mut Trial) -> Result {
    let mut errors = Vec::new();
    for (epsilon, method) in
        [(0.1, "rk2"), (0.1, "rk4"), (1e-8, "auto"), (1e-8, "imex3"), (1e-5, "prk4"), (1e-8, "prk4")]
    {
        let case = waves(epsilon)?.set("time.end", 0.4)?;
        let exact = converged(trial, &case)?;
        let planned = rarefy::plan(&case.set("time.method", method)?)?.step;
        let mut ratios = Vec::new();
        for share in [0.8, 0.4] {
            let simulation =
                trial.solve(&case.set("time.method", method)?.set("time.step", share * planned)?)?;
            errors.push(state_distance(&simulation.fields(), &exact));
            ratios.push(simulation.accuracy().time / errors[errors.len() - 1]);
        }
        let label = format!("factor between estimate and error, {method}, ε = {epsilon:e}");
        trial.measure(label, worst_factor(ratios), AtMost(3.0)).snapshot_tolerance(1e-2);
    }
    let decades =
        (max_norm(errors.iter().copied()) * max_norm(errors.iter().map(|error| error.recip()))).log10();
    trial.measure("decades that the errors span", decades, AtLeast(3.0)).snapshot_tolerance(1e-2);
    Ok(())
}

/// A uniform gas gains the speed 1.5√π, and keeps its temperature.
const PULSE: &str = r#"
space.x = { from = 0, to = 1, cells = 4 }
velocity.reduced = 2
collision.epsilon = 0.002
initial = { rho = 1, T = 1 }
boundary.x = "periodic"
force.x = "30*exp(-((t - 2)/0.05)^2)"
time.end = 5
"#;

fn lasting(trial: &mut Trial) -> Result {
    for method in ["auto", "telescopic", "prk4"] {
        let simulation = trial.solve(&Case::from_toml_with(PULSE, [("time.method", method)])?)?;
        let fields = simulation.fields();
        let error = max_norm([fields["ux"][0] - 1.5 * PI.sqrt(), fields["T"][0] - 1.0]);
        if method == "auto" {
            trial.measure("error, auto", error, AtMost(1e-6)).snapshot_tolerance(0.5);
            continue;
        }
        // The errors of the two flanks of the pulse partly cancel, which the estimate cannot count on.
        let ratio = simulation.accuracy().time / error;
        trial
            .measure(format!("estimate over error, {method}"), ratio, AtLeast(1.0 / 3.0))
            .snapshot_tolerance(1e-2);
    }
    // A pulse that is far shorter than a planned step, on a wave.
    let kick =
        [("space.x.cells", "32"), ("initial.rho", "1 + 0.05*sin(2*pi*x)"), ("collision.epsilon", "1e-5")];
    let kick = Case::from_toml_with(PULSE, kick)?
        .set("force.x", "300*exp(-((t - 0.4)/0.002)^2)")?
        .set("time.end", 1)?;
    trial
        .measure("estimate after a kick", trial.solve(&kick)?.accuracy().time, AtMost(1e-3))
        .snapshot_tolerance(5e-2);
    Ok(())
}

fn imex4(trial: &mut Trial) -> Result {
    for epsilon in [1e-12, 0.1] {
        let case = waves(epsilon)?;
        let exact = converged(trial, &case)?;
        let error = |step: f64| {
            let case = case.set("time.method", "imex4")?.set("time.step", step)?;
            Ok(state_distance(&trial.solve(&case)?.fields(), &exact))
        };
        let order = Study::new([0.15 / 16.0, 0.15 / 32.0], error)?.order();
        trial.measure(format!("order, ε = {epsilon:e}"), order, AtLeast(3.75)).snapshot_tolerance(1e-2);
    }
    Ok(())
}
