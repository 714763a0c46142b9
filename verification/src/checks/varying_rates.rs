//! An ε or a ν that varies in space.

use rarefy::{Case, Drift};
use rarefy_io::plot::{Figure, Panel, Series};

use crate::Bound::{AtMost, Within};
use crate::tools::{case, max_norm, state_distance};
use crate::{Check, Group, Result, Trial};

const MODELS: [&str; 5] = ["bgk", "linearized-bgk", "shakhov", "es-bgk", "boltzmann"];

pub(super) fn checks() -> Vec<Check> {
    vec![
        Check::new(
            Group::AsymptoticPreserving,
            "mixed-regime",
            "With ε from 1e-5 to 1 in one flow, auto and telescopic match RK4 with short steps, and keep the totals.",
            mixed_regime,
        )
        .credit("the flow of Filbet and Jin (2010)"),
        Check::new(
            Group::Models,
            "local-rates",
            "The stress in each cell decays at its own ν/ε, under every model and every family of methods.",
            local_rates,
        ),
        Check::new(
            Group::Steady,
            "optical-depth",
            "Couette flow depends only on the integral of ν/ε across the gap, marched or by the steady method.",
            optical_depth,
        )
        .credit("Li, Luo and Shen (2015)"),
    ]
}

fn mixed_regime(trial: &mut Trial) -> Result {
    // On its own line, the paper's ε reaches neither its floor nor 1.
    let whole_range = [
        "space.x={ from = -1, to = 1, cells = 100 }",
        "collision.epsilon=least + (tanh(1 - 11*x) + tanh(1 + 11*x))/(2*tanh(1))",
    ];
    let mut figure = Figure::new("The mixed regime");
    for (name, overrides, short_step) in
        [("built in", &[][..], 4e-5), ("ε from 1e-5 to 1", &whole_range, 2e-5)]
    {
        let flow = case("mixed-regime", overrides)?;
        let rk4 = flow.set("time.method", "rk4")?.set("time.step", short_step)?;
        let exact = trial.solve(&rk4)?.fields();
        let mut panel = Panel::new(name).x_label("x").y_label("T");
        panel = panel.series(Series::line(&exact["x"], &exact["T"]).black().label("RK4"));
        for method in ["auto", "telescopic"] {
            let run = trial.solve(&flow.set("time.method", method)?)?;
            let (fields, Drift { mass, momentum, energy, .. }) = (run.fields(), run.summary().drift);
            let distance = state_distance(&fields, &exact);
            trial
                .measure(format!("largest error of {method}, {name}"), distance, AtMost(1e-4))
                .snapshot_tolerance(5e-2);
            trial.round_off("drift of its totals", max_norm([mass, momentum, energy]), 1e-13);
            panel = panel.series(Series::dashed(&fields["x"], &fields["T"]).label(method));
        }
        figure = figure.panel(panel);
    }
    trial.plot(figure)
}

/// The box is so large that no molecule leaves its cell. The gas has ρ = T = 1, and pxx − pyy = 0.4.
const WIDE_BOX: &str = r#"
    parameters = { L = 1e9, X = "x/L", Y = "y/L" }
    space.x = { from = 0, to = "L", cells = 6 }
    space.y = { from = 0, to = "L", cells = 3, spacing = "1 + Y" }
    velocity.x = { from = -8, to = 8, nodes = 24 }
    velocity.y = { from = -8, to = 8, nodes = 24 }
    collision = { epsilon = "10^(-3*X)*(1 + Y)", frequency = "rho*(2 - Y)" }
    initial.f = "exp(-vx^2/2.4 - vy^2/1.6)/(2*pi*sqrt(0.96))"
    boundary = { x = "specular", y = "specular" }
    time.end = 0.3
"#;

fn local_rates(trial: &mut Trial) -> Result {
    for model in MODELS {
        let mut flow = Case::from_toml(WIDE_BOX)?;
        flow = match model {
            // Maxwell molecules have ν = ρ, so the rest of it goes into ε.
            "boltzmann" => flow.set(
                "collision",
                "{ model = 'boltzmann', omega = 1, epsilon = '10^(-3*X)*(1 + Y)/(2 - Y)' }",
            )?,
            _ => flow.set("collision.model", model)?,
        };
        let mut errors = Vec::new();
        for method in ["rk4", "prk4", "telescopic", "imex3", "auto"] {
            let fields = trial.solve(&flow.set("time.method", method)?)?.fields();
            errors.extend((0..fields["x"].len()).map(|cell| {
                let [x, y] = ["x", "y"].map(|axis| fields[axis][cell] / 1e9);
                let rate = (2.0 - y) / (10_f64.powf(-3.0 * x) * (1.0 + y));
                (fields["pxx"][cell] - fields["pyy"][cell]) / 0.4 - (-0.3 * rate).exp()
            }));
        }
        let label = format!("largest error in the share of the stress that is left, {model}");
        trial.measure(label, max_norm(errors), AtMost(1e-3)).snapshot_tolerance(5e-2);
    }
    Ok(())
}

/// In the coordinate ξ = ∫ν/ε dx, the steady equation is that of a uniform medium. Each profile here has δ = 10.
fn optical_depth(trial: &mut Trial) -> Result {
    const SHEAR: f64 = 1.175e-3;
    let profiles = [
        ("ε over three decades", "collision.epsilon=(exp(7) - 1)/(7*exp(7*x))/(10*sqrt(2))"),
        ("ν with a thin middle", "collision.frequency=rho*(1 + 0.99*cos(2*pi*x))"),
    ];
    let grids = ["space.x.cells=120", "velocity.y.nodes=6"];
    for ((name, profile), method) in
        profiles.into_iter().flat_map(|one| ["steady", "auto"].map(|method| (one, method)))
    {
        let flow = case("couette", &[&grids[..], &[profile]].concat())?.set("time.method", method)?;
        let mut ratios = Vec::new();
        for model in ["bgk", "shakhov", "es-bgk"] {
            ratios.push(
                trial.solve(&flow.set("collision.model", model)?)?.results()["wall.x_lower.shear_y"].value
                    / SHEAR,
            );
        }
        let worst =
            ratios.into_iter().max_by(|a, b| (a - 1.0).abs().total_cmp(&(b - 1.0).abs())).unwrap_or(f64::NAN);
        trial.measure(
            format!("worst shear of three models over the published one, {name}, {method}"),
            worst,
            Within(2e-3, 1.0),
        );
    }
    Ok(())
}
