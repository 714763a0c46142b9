//! The order of each time method, on a fixed mesh.

use rarefy::Case;
use rarefy_io::plot::{Figure, Panel};

use crate::Bound::{AtLeast, AtMost, Within};
use crate::tools::mean_distance;
use crate::waves::{Study, contact};
use crate::{Check, Group, Result, Trial};

pub(super) const KINETIC: f64 = 0.1;
pub(super) const FLUID: f64 = 1e-12;
pub(super) const END: f64 = 0.1;

type Methods = &'static [(&'static str, f64)];

pub(super) fn checks() -> Vec<Check> {
    let check = |name, claim, methods: Methods, epsilons: &'static [f64]| {
        Check::new(Group::Convergence, name, claim, move |trial| orders(trial, methods, epsilons))
    };
    vec![
        check(
            "rk",
            "Forward Euler and RK2 to RK4 have orders 1 to 4 in 1D and 2D.",
            &[("rk4", 4.0), ("rk3", 3.0), ("rk2", 2.0), ("fe", 1.0)],
            &[KINETIC],
        ),
        check(
            "prk",
            "The projective methods keep the order of their tableau at ε = 1e-12 and 0.1, in 1D and 2D.",
            &[("prk4", 4.0), ("prk3", 3.0), ("prk2", 2.0), ("pfe", 1.0), ("telescopic", 4.0)],
            &[FLUID, KINETIC],
        ),
        check(
            "imex",
            "The IMEX methods have orders 2 and 3 at ε = 1e-12 and 0.1, in 1D and 2D.",
            &[("imex3", 3.0), ("imex2", 2.0)],
            &[FLUID, KINETIC],
        ),
        Check::new(
            Group::Convergence,
            "corrected-prk",
            "At ε = 1e-5 the time error of PRK4 stalls at O(δt), and the correction removes that term.",
            correction,
        ),
    ]
}

/// Sound and entropy waves of finite amplitude, under a linear scheme so that the right-hand side is smooth.
pub(super) fn waves(dimensions: usize, epsilon: f64) -> Result<Case> {
    let case = contact(dimensions, [16, 8][dimensions - 1], 0.1, epsilon)?;
    Ok(case.set_all([("space.scheme", "upwind3"), ("initial.p", "1 + 0.1*cos(2*pi*x)")])?)
}

pub(super) fn density(trial: &Trial, case: &Case, method: &str, step: f64, more: &str) -> Result<Vec<f64>> {
    // Where nothing is stiff, a tiny δt keeps the O(δt) term out of the way.
    let inner_step = if case.epsilon() == KINETIC { FLUID } else { case.epsilon() };
    let inner =
        if method.starts_with('p') { format!(", k = 2, inner_step = {inner_step:e}") } else { String::new() };
    let time = format!("{{ end = {END}, method = '{method}', step = {step:e}{inner}{more} }}");
    Ok(trial.solve(&case.set("time", time)?)?.fields()["rho"].to_vec())
}

/// The reference comes from another family of methods, so that a wrong limit cannot hide behind a right order.
pub(super) fn reference(trial: &Trial, case: &Case, method: &str) -> Result<Vec<f64>> {
    match (case.epsilon() == KINETIC, method.starts_with("imex"), method.starts_with(['p', 't'])) {
        (true, true, _) | (true, _, true) => density(trial, case, "rk4", END / 320.0, ""),
        (false, true, _) => density(trial, case, "prk4", END / 160.0, ""),
        _ => {
            // Richardson's extrapolation lifts IMEX to the fourth order of the methods that it judges.
            let [coarse, fine] = [160.0, 320.0].map(|steps| density(trial, case, "imex3", END / steps, ""));
            Ok(fine?.iter().zip(coarse?).map(|(fine, coarse)| fine + (fine - coarse) / 7.0).collect())
        }
    }
}

fn orders(trial: &mut Trial, methods: Methods, epsilons: &[f64]) -> Result {
    let mut figure = Figure::new("Time error").columns(2);
    for (&epsilon, dimensions) in epsilons.iter().flat_map(|epsilon| [(epsilon, 1), (epsilon, 2)]) {
        let case = waves(dimensions, epsilon)?;
        let (exact, regime) =
            (reference(trial, &case, methods[0].0)?, format!("{dimensions}D, ε = {epsilon:e}"));
        let mut panel = Panel::new(&regime).x_label("Δt").y_label("mean error in ρ");
        for &(method, order) in methods {
            let error = |step| Ok(mean_distance(&density(trial, &case, method, step, "")?, &exact));
            let study = Study::new([END / 16.0, END / 24.0, END / 36.0], error)?;
            trial
                .measure(format!("order of {method}, {regime}"), study.order(), Within(0.25, order))
                .snapshot_tolerance(2e-3);
            panel = study.draw(panel, method);
        }
        figure = figure.panel(panel);
    }
    trial.plot(figure)
}

fn correction(trial: &mut Trial) -> Result {
    let case = waves(1, 1e-5)?;
    let exact = density(trial, &case, "rk4", 1e-5, "")?;
    let study = |more| {
        let error = |step| Ok(mean_distance(&density(trial, &case, "prk4", step, more)?, &exact));
        Study::new([END / 5.0, END / 10.0, END / 20.0, END / 40.0, END / 80.0], error)
    };
    let (plain, corrected) = (study("")?, study(", corrected = true")?);
    trial
        .measure(
            "error without the correction over that with it",
            plain.errors[4] / corrected.errors[4],
            AtLeast(20.0),
        )
        .snapshot_tolerance(1e-2);
    trial
        .measure("order without it, at the shortest steps", plain.order().abs(), AtMost(0.25))
        .snapshot_tolerance(1e-2);
    let panel = Panel::new("PRK4 with δt = ε = 1e-5").x_label("Δt").y_label("mean error in ρ");
    trial.plot(
        Figure::new("The O(δt) term").panel(corrected.draw(plain.draw(panel, "as published"), "corrected")),
    )
}
