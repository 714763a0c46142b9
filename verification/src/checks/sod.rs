//! The paper's first experiment: Sod's shock tube with one velocity dimension, so γ = 3.

use rarefy::Case;
use rarefy_io::plot::{Figure, Panel, Series};

use crate::Bound::{AtMost, Exactly};
use crate::tools::{at_epsilon, case, coarsen, exact_euler, max_distance, mean_distance, sample};
use crate::{Check, Group, Result, Trial};

pub(super) fn checks() -> Vec<Check> {
    let gkeyll = |name, cells, limit| {
        let claim =
            format!("Sod at ε = 1e-2 on {cells} cells agrees with another kinetic code at five points.");
        Check::new(Group::References, name, claim, move |trial| transitional(trial, cells, limit))
            .credit("computed with Gkeyll (discontinuous Galerkin, p = 2, 200 × 64), averaged onto 100 cells")
    };
    vec![
        Check::new(
            Group::References,
            "sod-euler",
            "Sod at ε = 1e-5 matches the exact Euler solution.",
            euler,
        ),
        Check::new(
            Group::References,
            "sod-weno5-z",
            "On Sod at ε = 1e-5, weno5-z is closer to the exact Euler solution than weno5.",
            weno_z,
        ),
        Check::new(
            Group::References,
            "sod-shared",
            "On Sod at ε = 1e-5, shared weights come closer to the exact Euler solution than each node's own.",
            shared_weights,
        ),
        gkeyll("sod-gkeyll", 100, 1e-2),
        gkeyll("sod-gkeyll-fine", 400, 1.5e-3),
        Check::new(
            Group::AsymptoticPreserving,
            "sod-stiff",
            "With δt = ε, Sod costs no more and is no less accurate as ε → 0.",
            stiff,
        ),
    ]
}

/// Measures the error and the cost, and plots the profiles.
fn against_euler(trial: &mut Trial, sod: &Case, epsilon: f64) -> Result<Figure> {
    let simulation = trial.solve(sod)?;
    let (fields, exact) = (simulation.fields(), exact_euler(&simulation)?);
    let error = mean_distance(&fields["rho"], &exact["rho"]);
    trial.measure(format!("mean error in ρ, ε = {epsilon:e}"), error, AtMost(7.7e-3));
    // 38 steps × 4 stages × (K + 1 = 3) inner steps.
    let evaluations = simulation.summary().rhs_evaluations as f64;
    trial.measure(format!("evaluations, ε = {epsilon:e}"), evaluations, Exactly(456.0));

    let panel = |name: &str| {
        let exact = Series::line(exact.centres(0), &exact[name]).black().label("exact Euler");
        let kinetic = Series::markers(fields.centres(0), &fields[name]).label("Rarefy");
        Panel::new(name).x_label("x").series(exact).series(kinetic)
    };
    Ok(["rho", "ux", "T", "p"]
        .map(panel)
        .into_iter()
        .fold(Figure::new(format!("ε = {epsilon:e}")), Figure::panel))
}

fn euler(trial: &mut Trial) -> Result {
    let figure = against_euler(trial, &case("sod", &[])?, 1e-5)?;
    trial.plot(figure)
}

fn mean_error(trial: &Trial, scheme: &str) -> Result<f64> {
    let simulation = trial.solve(&case("sod", &[])?.set("space.scheme", scheme)?)?;
    Ok(mean_distance(&simulation.fields()["rho"], &exact_euler(&simulation)?["rho"]))
}

fn shared_weights(trial: &mut Trial) -> Result {
    for scheme in ["weno3", "weno5"] {
        let ratio = mean_error(trial, &format!("{scheme}-shared"))? / mean_error(trial, scheme)?;
        trial.measure(
            format!("mean error in ρ of {scheme}-shared, over that of {scheme}"),
            ratio,
            AtMost(1.0),
        );
    }
    Ok(())
}

fn weno_z(trial: &mut Trial) -> Result {
    let (borges, jiang_shu) = (mean_error(trial, "weno5-z")?, mean_error(trial, "weno5")?);
    trial.measure("mean error in ρ of weno5-z, over that of weno5", borges / jiang_shu, AtMost(0.95));
    trial.measure("mean error in ρ, weno5-z", borges, AtMost(7.7e-3));
    trial.measure("mean error in ρ, weno5", jiang_shu, AtMost(7.7e-3));
    Ok(())
}

fn stiff(trial: &mut Trial) -> Result {
    for epsilon in [1e-12, 1e-8] {
        let figure = against_euler(trial, &at_epsilon(&case("sod", &[])?, epsilon)?, epsilon)?;
        trial.plot(figure)?;
    }
    Ok(())
}

const GKEYLL_X: [f64; 5] = [0.305, 0.405, 0.505, 0.605, 0.705];
const GKEYLL: [(&str, [f64; 5]); 4] = [
    ("rho", [0.8884, 0.7172, 0.5738, 0.3708, 0.2068]),
    ("ux", [0.2014, 0.4888, 0.7109, 0.7869, 0.7427]),
    ("T", [0.7612, 0.5084, 0.3699, 0.5474, 0.9911]),
    ("qx", [0.02420, 0.01336, 0.00133, -0.01648, -0.00151]),
];

fn transitional(trial: &mut Trial, cells: usize, limit: f64) -> Result {
    let sod = case("sod-transitional", &[&format!("space.x.cells={cells}"), "time.cfl=0.1"])?;
    let fields = trial.solve(&sod)?.fields();
    let x = coarsen(fields.centres(0), cells / 100);
    let mut figure = Figure::new(format!("ε = 1e-2, {cells} cells"));
    for (name, reference) in GKEYLL {
        let found = sample(&x, &coarsen(&fields[name], cells / 100), &GKEYLL_X)?;
        trial.measure(
            format!("largest difference in {name}"),
            max_distance(&found, &reference),
            AtMost(limit),
        );
        let kinetic = Series::line(fields.centres(0), &fields[name]).label("Rarefy");
        let reference = Series::markers(&GKEYLL_X, &reference).black().label("Gkeyll");
        figure = figure.panel(Panel::new(name).x_label("x").series(kinetic).series(reference));
    }
    trial.plot(figure)
}
