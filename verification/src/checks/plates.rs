//! Steady flows between diffuse plates, against published solutions of the linearized BGK equation.

use std::f64::consts::{PI, SQRT_2};

use rarefy::{Case, Simulation};
use rarefy_io::plot::{Figure, Panel, Series};

use crate::Bound::{AtLeast, AtMost, Within};
use crate::tools::case;
use crate::{Check, Group, Result, Trial};

pub(super) fn checks() -> Vec<Check> {
    let check = |name, claim, measure: fn(&mut Trial) -> Result, credit: &str| {
        Check::new(Group::References, name, claim, measure)
            .credit(format!("{credit}, as transcribed in github.com/olegrog/latex"))
    };
    vec![
        check(
            "poiseuille",
            "The flow rate of Poiseuille flow is right, and has Knudsen's minimum.",
            poiseuille,
            "Sone, Itakura and Handa (1998)",
        ),
        check(
            "couette",
            "The shear stress of Couette flow is right.",
            couette,
            "Li, Luo and Shen (2015), and Jiang and Luo (2016)",
        ),
        check(
            "heat-transfer",
            "The heat flux between plates is right.",
            heat_transfer,
            "a table of BGK solutions, good to 0.2%",
        ),
    ]
}

/// The steady state at the rarefaction parameter δ = Hν/(ε√(2T)).
fn steady(trial: &Trial, case: Case, delta: f64) -> Result<Simulation> {
    let simulation = trial.solve(&case.set("collision.epsilon", 1.0 / (SQRT_2 * delta))?)?;
    if simulation.summary().steady == Some(true) {
        Ok(simulation)
    } else {
        Err("the flow did not settle".into())
    }
}

fn profile(panel: Panel, simulation: &Simulation, column: &str, delta: f64) -> Panel {
    let fields = simulation.fields();
    panel
        .x_label("x")
        .y_label(column)
        .series(Series::line_markers(&fields["x"], &fields[column]).label(format!("δ = {delta:.3}")))
}

fn couette(trial: &mut Trial) -> Result {
    let mut panel = Panel::new("Velocity");
    for (knudsen, published) in [(0.1, 0.04155608), (0.3, 0.09344984)] {
        let simulation = steady(trial, case("couette", &[])?, 1.0 / knudsen)?;
        let (walls, unit) = (simulation.summary().walls, SQRT_2 * 0.02 * published);
        let middle = -simulation.fields()["pxy"][20];
        trial.measure(
            format!("stress on the wall over the published one, 1/δ = {knudsen}"),
            walls[0].shear[1] / unit,
            Within(2e-3, 1.0),
        );
        trial.measure(
            format!("stress in the gas over the published one, 1/δ = {knudsen}"),
            middle / unit,
            Within(2e-3, 1.0),
        );
        panel = profile(panel, &simulation, "uy", 1.0 / knudsen);
    }
    trial.plot(Figure::new("Couette flow").panel(panel))
}

fn poiseuille(trial: &mut Trial) -> Result {
    let (mut panel, mut rates) = (Panel::new("Velocity"), Vec::new());
    // Rare collisions need more nodes near vx = 0, and frequent ones more cells.
    let coarse = ["velocity.x.nodes=48", "space.x.cells=10", "time.steady=1e-7"];
    let fine = ["velocity.x.nodes=16", "space.x.cells=32", "time.steady=1e-7"];
    for (delta, published, overrides) in [(0.1, 2.033, &coarse[..]), (1.0, 1.539, &[]), (10.0, 2.768, &fine)]
    {
        let simulation = steady(trial, case("poiseuille", overrides)?, delta)?;
        let u = &simulation.fields()["uy"];
        let rate = u.iter().sum::<f64>() / u.len() as f64 * SQRT_2 / 1e-3;
        trial.measure(
            format!("flow rate over the published one, δ = {delta}"),
            rate / published,
            Within(5e-3, 1.0),
        );
        let drag: f64 = simulation.summary().walls.iter().map(|wall| wall.shear[1]).sum();
        trial.measure(
            format!("drag on the walls over the force on the gas, δ = {delta}"),
            drag / 1e-3,
            Within(1e-3, 1.0),
        );
        panel = profile(panel, &simulation, "uy", delta);
        rates.push(rate);
    }
    trial.measure(
        "lesser flow rate at δ = 0.1 and 10 over that at 1",
        rates[0].min(rates[2]) / rates[1],
        AtLeast(1.0),
    );
    trial.plot(Figure::new("Poiseuille flow").panel(panel))
}

fn heat_transfer(trial: &mut Trial) -> Result {
    let mut panel = Panel::new("Temperature");
    for (delta, published) in [(0.1, 0.9352), (1.0, 0.6405)] {
        let simulation = steady(trial, case("heat-transfer", &[])?, delta)?;
        let (walls, unit) = (simulation.summary().walls, 0.02 * (2.0 / PI).sqrt() * published);
        trial.measure(
            format!("heat flux over the published one, δ = {delta}"),
            walls[0].heat_flux / unit,
            Within(5e-3, 1.0),
        );
        let imbalance = (1.0 + walls[1].heat_flux / walls[0].heat_flux).abs();
        trial
            .measure(format!("imbalance of the two walls, δ = {delta}"), imbalance, AtMost(1e-3))
            .snapshot_tolerance(0.1);
        panel = profile(panel, &simulation, "T", delta);
    }
    trial.plot(Figure::new("Heat transfer").panel(panel))
}
