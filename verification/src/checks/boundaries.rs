//! Walls, inflow and the body force: what they must conserve and leave alone, and their order.

use rarefy::{Case, Simulation};
use rarefy_io::plot::{Figure, Panel};

use crate::Bound::AtLeast;
use crate::tools::{coarsen, max_distance, max_norm};
use crate::waves::Study;
use crate::{Check, Group, Result, Trial};

const EPSILONS: [f64; 3] = [1.0, 1e-3, 1e-8];

pub(super) fn checks() -> Vec<Check> {
    let check =
        |name, claim, measure: fn(&mut Trial) -> Result| Check::new(Group::Boundaries, name, claim, measure);
    vec![
        check(
            "closed-box",
            "A box with moving, heated and mirror walls keeps its mass over 10,000 steps.",
            closed_box,
        ),
        check("rest", "Gas at rest at the temperature of its walls stays so.", rest),
        check("stream", "A uniform stream passes from inflow to outflow unchanged.", stream),
        check("wall-order", "The cells next to a wall keep second order.", wall_order),
        check(
            "force",
            "A force adds the right momentum and energy, and no mass, on every velocity rule.",
            force,
        ),
    ]
}

const BOX: &str = r#"
space = { x = { from = 0, to = 1, cells = 3 }, y = { from = 0, to = 1, cells = 2 } }
velocity.x = { rule = "half-range-hermite", nodes = 8, T = 1.2 }
velocity.y = { from = -4.8, to = 4.8, nodes = 8 }
collision.epsilon = 1
initial = { rho = 0.7, T = 1.3 }
time.end = 1e5

[boundary]
x_lower = { type = "wall", T = 1.3 }
x_upper = { type = "wall", T = 1.3, accommodation = 0.6 }
y_lower = "specular"
y_upper = { type = "wall", T = 1.3 }
"#;

fn after_steps(trial: &Trial, case: &Case, epsilon: f64, steps: usize) -> Result<[Simulation; 2]> {
    let case = case.set("collision.epsilon", epsilon)?;
    let [start, mut end] = [trial.start(&case)?, trial.start(&case)?];
    (0..steps).try_for_each(|_| end.step())?;
    if end.is_finished() { Err("the run ended early".into()) } else { Ok([start, end]) }
}

fn closed_box(trial: &mut Trial) -> Result {
    let stirring =
        [("boundary.y_upper.ux", "0.3*sin(pi*x)"), ("boundary.x_lower.T", "1 + 0.5*y"), ("force.y", "-0.1")];
    let case = Case::from_toml_with(BOX, stirring)?;
    for epsilon in EPSILONS {
        let runs = after_steps(trial, &case, epsilon, 10_000)?;
        let [before, after] = runs.each_ref().map(|run| run.fields()["rho"].iter().sum::<f64>());
        trial.round_off(format!("relative change of mass, ε = {epsilon:e}"), after / before - 1.0, 1e-12);
        let speed = max_norm(runs[1].fields()["ux"].iter().copied());
        trial.measure(format!("top speed of the stirred gas, ε = {epsilon:e}"), speed, AtLeast(0.01));
    }
    Ok(())
}

fn stays_uniform(trial: &mut Trial, case: &Case, name: &str) -> Result {
    for epsilon in EPSILONS {
        let [before, after] = after_steps(trial, case, epsilon, 300)?.map(|run| run.fields());
        let change =
            max_norm(["rho", "ux", "uy", "T"].map(|column| max_distance(&before[column], &after[column])));
        trial.round_off(
            format!("largest change of ρ, u or T in 300 steps, {name}, ε = {epsilon:e}"),
            change,
            1e-12,
        );
    }
    Ok(())
}

fn in_every_model(trial: &mut Trial, case: &Case) -> Result {
    stays_uniform(trial, case, "bgk")?;
    for model in ["shakhov", "es-bgk"] {
        stays_uniform(trial, &case.set_all([("collision.model", model), ("velocity.reduced", "1")])?, model)?;
    }
    Ok(())
}

fn rest(trial: &mut Trial) -> Result {
    in_every_model(trial, &Case::from_toml(BOX)?)
}

fn stream(trial: &mut Trial) -> Result {
    let boundary =
        "{ x_lower = { type = 'inflow', rho = 0.7, ux = 0.5, uy = 0.2, T = 1.3 }, y = 'periodic' }";
    in_every_model(
        trial,
        &Case::from_toml_with(
            BOX,
            [
                ("boundary", boundary),
                ("initial.ux", "0.5"),
                ("initial.uy", "0.2"),
                ("space.x.cells", "8"),
                ("space.y.cells", "1"),
            ],
        )?,
    )
}

/// Few nodes and rare collisions, so that the mesh resolves the Knudsen layer of the slowest node.
fn wall_order(trial: &mut Trial) -> Result {
    let mut panel = Panel::new("Heat transfer between plates").x_label("Δx").y_label("largest error in T");
    for scheme in ["upwind3", "upwind5", "weno3", "weno5", "weno5-z", "weno3-shared", "weno5-shared"] {
        let temperature = |cells: usize| -> Result<Vec<f64>> {
            let overrides = [
                ("space.scheme", scheme),
                ("velocity.x.nodes", "6"),
                ("collision.epsilon", "2"),
                ("time.steady", "1e-8"),
            ];
            let case = Case::load_with("heat-transfer", overrides)?.set("space.x.cells", cells)?;
            Ok(trial.solve(&case)?.fields()["T"].to_vec())
        };
        let levels = [6, 12, 24].map(temperature).into_iter().collect::<Result<Vec<_>>>()?;
        let errors = levels.windows(2).map(|pair| max_distance(&pair[0], &coarsen(&pair[1], 2))).collect();
        let study = Study { sizes: vec![1.0 / 6.0, 1.0 / 12.0], errors };
        trial.measure(format!("L∞ order, {scheme}"), study.order(), AtLeast(1.75)).snapshot_tolerance(1e-2);
        panel = study.draw(panel, scheme);
    }
    trial.plot(Figure::new("Order next to a wall").panel(panel))
}

/// A uniform gas falls freely: u = at, and ρ and T stay.
fn force(trial: &mut Trial) -> Result {
    for rule in ["from = -7, to = 7", "rule = 'gauss-hermite'", "rule = 'half-range-hermite'"] {
        let axis = format!("{{ {rule}, nodes = 16 }}");
        let overrides = [
            ("velocity.x", &*axis),
            ("velocity.y", &axis),
            ("velocity.reduced", "1"),
            ("boundary", "{ x = 'periodic', y = 'periodic' }"),
            ("force", "{ x = 0.3, y = -0.4 }"),
            ("time.end", "1"),
        ];
        for epsilon in EPSILONS {
            let fields = trial
                .solve(&Case::from_toml_with(BOX, overrides)?.set("collision.epsilon", epsilon)?)?
                .fields();
            let errors = [("rho", 0.7), ("ux", 0.3), ("uy", -0.4), ("T", 1.3)]
                .map(|(column, exact)| fields[column][0] - exact);
            trial.round_off(
                format!("largest error in ρ, u or T, {rule}, ε = {epsilon:e}"),
                max_norm(errors),
                1e-12,
            );
        }
    }
    Ok(())
}
