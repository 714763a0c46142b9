//! Methods that a case gives by their coefficients.

use rarefy::Case;
use rarefy_io::plot::{Figure, Panel};

use super::time_order::{END, FLUID, KINETIC, density, reference, waves};
use crate::Bound::{AtLeast, AtMost, Exactly, Within};
use crate::tools::{max_distance, mean_distance};
use crate::waves::Study;
use crate::{Check, Group, Result, Trial};

const RK4: &str = "{ a = [[], [0.5], [0, 0.5], [0, 0, 1]], b = ['1/6', '1/3', '1/3', '1/6'] }";
const THREE_EIGHTHS: &str =
    "{ a = [[], ['1/3'], ['-1/3', 1], [1, -1, 1]], b = ['1/8', '3/8', '3/8', '1/8'] }";
/// It has a negative weight, and a last stage that no weight uses.
const DORMAND_PRINCE: &str = "{ a = [[], ['1/5'], ['3/40', '9/40'], ['44/45', '-56/15', '32/9'], \
    ['19372/6561', '-25360/2187', '64448/6561', '-212/729'], \
    ['9017/3168', '-355/33', '46732/5247', '49/176', '-5103/18656'], \
    ['35/384', 0, '500/1113', '125/192', '-2187/6784', '11/84']], \
    b = ['35/384', 0, '500/1113', '125/192', '-2187/6784', '11/84', 0] }";
/// The polynomial 1 + z + z²/8, which is stable on the real axis down to −8.
const CHEBYSHEV: &str = "{ a = [[], [0.25]], b = [0.5, 0.5] }";

pub(super) fn checks() -> Vec<Check> {
    let check =
        |name, claim, measure: fn(&mut Trial) -> Result| Check::new(Group::Convergence, name, claim, measure);
    vec![
        check(
            "tableau-orders",
            "Given as tableaux, the 3/8 rule has order 4 and Dormand and Prince's method order 5, plain and projective.",
            orders,
        )
        .credit("Kutta (1901); Dormand and Prince, \"A family of embedded Runge-Kutta formulae\" (1980)"),
        check(
            "tableau-of-rk4",
            "RK4's tableau gives the answers of rk4, prk4 and telescopic, and another has the limit of its polynomial.",
            named_methods,
        ),
        check(
            "inner-step-terms",
            "The error in δt is as documented for a given tableau and for inner steps of second order, and the correction removes it.",
            inner_step_terms,
        ),
    ]
}

fn with(tableau: &str) -> String {
    format!(", tableau = {tableau}")
}

fn orders(trial: &mut Trial) -> Result {
    let mut figure = Figure::new("Time error").columns(3);
    for (method, epsilon) in [("rk", KINETIC), ("prk", KINETIC), ("prk", FLUID)] {
        let case = waves(1, epsilon)?;
        // A fifth order needs a better reference than the others do.
        let exact = if epsilon == KINETIC {
            density(trial, &case, "rk4", END / 1280.0, "")?
        } else {
            density(trial, &case, "prk4", END / 320.0, "")?
        };
        let regime = format!("{method}, ε = {epsilon:e}");
        let mut panel = Panel::new(&regime).x_label("Δt").y_label("mean error in ρ");
        for (name, tableau, order) in
            [("3/8 rule", THREE_EIGHTHS, 4.0), ("Dormand-Prince", DORMAND_PRINCE, 5.0)]
        {
            let error =
                |step| Ok(mean_distance(&density(trial, &case, method, step, &with(tableau))?, &exact));
            let study = Study::new([END / 12.0, END / 16.0, END / 24.0], error)?;
            trial
                .measure(format!("order of {name}, {regime}"), study.order(), Within(0.25, order))
                .snapshot_tolerance(1e-2);
            panel = study.draw(panel, name);
        }
        figure = figure.panel(panel);
    }
    trial.plot(figure)
}

fn named_methods(trial: &mut Trial) -> Result {
    let sod = Case::load("sod")?.set("space.x.cells", 40)?;
    for (named, given, epsilon, more) in [
        ("prk4", "prk", "1e-5", ""),
        ("prk4", "prk", "1e-5", ", corrected = true"),
        ("rk4", "rk", "1e-2", ""),
        ("telescopic", "telescopic", "1e-5", ", levels = [[2, 1.5]]"),
    ] {
        let solve = |method: &str, tableau: &str| -> Result<Vec<f64>> {
            let time = format!("{{ end = 0.1, method = '{method}'{more}{tableau} }}");
            Ok(trial.solve(&sod.set_all([("time", &*time), ("collision.epsilon", epsilon)])?)?.fields()["rho"].into())
        };
        let distance = max_distance(&solve(named, "")?, &solve(given, &with(RK4))?);
        trial.round_off(format!("distance from {named}{more}, with planned steps"), distance, 1e-14);
    }

    let time = format!("{{ end = 1, method = 'rk'{} }}", with(CHEBYSHEV));
    let plan = rarefy::plan(&Case::load("two-beams")?.set_all([("time", &*time), ("output", "{}")])?)?;
    trial.measure("order of the Chebyshev method", plan.order.unwrap_or(0) as f64, Exactly(1.0));
    trial.measure(
        "its limit for pure relaxation, in ε/ν",
        plan.largest_step.unwrap_or(0.0),
        Within(0.05, 8.0),
    );
    Ok(())
}

/// The paper's method errs by (K − 1)δt/2 times one function of the flow, and on Heun's steps by Kδt/2 times the same.
fn inner_step_terms(trial: &mut Trial) -> Result {
    let (case, step) = (waves(1, 1e-6)?, END / 40.0);
    let exact = reference(trial, &case, "prk")?;
    let error = |trial: &Trial, k: usize, more: &str| -> Result<f64> {
        let time =
            format!("{{ end = {END}, method = 'prk', step = {step:e}, inner_step = 1e-6, k = {k}{more} }}");
        Ok(mean_distance(&trial.solve(&case.set("time", time)?)?.fields()["rho"], &exact))
    };
    let unit = error(trial, 3, &with(RK4))?;
    let on_heun = format!("{}, inner = 'rk2'", with(RK4));
    for (name, k, more, factor) in [
        ("the 3/8 rule", 5, with(THREE_EIGHTHS), 2.0),
        ("Dormand-Prince", 7, with(DORMAND_PRINCE), 3.0),
        ("RK4 on Heun's steps", 14, on_heun, 7.0),
    ] {
        let [plain, corrected] =
            ["", ", corrected = true"].map(|keys| error(trial, k, &format!("{more}{keys}")));
        let (plain, corrected) = (plain?, corrected?);
        trial.measure(
            format!("error of {name} over its term in δt"),
            plain / (factor * unit),
            Within(0.03, 1.0),
        );
        trial
            .measure("what the correction leaves of that", corrected / plain, AtMost(0.03))
            .snapshot_tolerance(5e-2);
    }
    let planned = rarefy::plan(&case.set_all([("time.method", "prk4"), ("time.inner", "rk2")])?)?;
    // Each of Heun's steps halves the fast modes at best, and the extrapolation magnifies them by Δt/δt.
    let halvings = (planned.step / 1e-6).log2();
    trial.measure(
        "K planned for Heun's steps, less log₂(Δt/δt)",
        planned.k.unwrap_or(0) as f64 - halvings,
        AtLeast(-3.0),
    );
    Ok(())
}
