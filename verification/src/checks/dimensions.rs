//! The same gas in different numbers and orders of dimensions.

use rarefy::Case;

use crate::Bound::AtMost;
use crate::tools::{case, exact_euler, max_distance, max_norm, mean_distance};
use crate::{Check, Group, Result, Trial};

pub(super) fn checks() -> Vec<Check> {
    vec![
        Check::new(
            Group::Invariance,
            "reduced",
            "Reduced dimensions give the answer of three resolved ones, in every model.",
            reduced,
        ),
        Check::new(Group::Invariance, "axes", "A 1D problem gives the same answer along x, y or z.", axes),
        Check::new(
            Group::AsymptoticPreserving,
            "monatomic",
            "With two reduced dimensions, the Euler limit has γ = 5/3.",
            monatomic,
        ),
    ]
}

const WAVE: &str = r#"
space = { x = { from = 0, to = 1, cells = 8 }, scheme = "upwind3" }
velocity.x = { from = -7, to = 7, nodes = 16 }
collision = { epsilon = 0.05, frequency = "rho*T^0.3" }
initial = { rho = "1 + 0.3*sin(2*pi*x)", ux = "0.2*cos(2*pi*x)", T = "1 + 0.2*cos(2*pi*x)" }
boundary.x = { type = "wall", T = 1.1 }
time = { end = 0.1, method = "rk4", step = 0.005 }
"#;

fn reduced(trial: &mut Trial) -> Result {
    let axis = "{ from = -8.4, to = 8.4, nodes = 22 }";
    for model in ["bgk", "shakhov", "es-bgk", "linearized-bgk"] {
        let run = |velocity: &[(&str, &str)]| -> Result<_> {
            let overrides = velocity.iter().copied().chain([("collision.model", model)]);
            Ok(trial.solve(&Case::from_toml_with(WAVE, overrides)?)?.fields())
        };
        let full = run(&[("velocity.y", axis), ("velocity.z", axis)])?;
        let parts =
            [run(&[("velocity.reduced", "2")])?, run(&[("velocity.y", axis), ("velocity.reduced", "1")])?];
        let columns = ["rho", "ux", "T", "qx", "pxx"];
        let distance = max_norm(
            parts.iter().flat_map(|part| columns.map(|name| max_distance(&part[name], &full[name]))),
        );
        trial.round_off(format!("largest difference in ρ, u, T, q or P, {model}"), distance, 1e-8);
    }
    Ok(())
}

fn axes(trial: &mut Trial) -> Result {
    let run = |along: &str| -> Result<Vec<Vec<f64>>> {
        let mut text = format!(
            "collision = {{ model = 'shakhov', epsilon = 0.01 }}\ntime.end = 0.1\nforce.{along} = 0.3\n\
             initial = {{ rho = 'if({along} < 0.5, 1, 0.3)', u{along} = 0.2, T = 1 }}\n"
        );
        for axis in ["x", "y", "z"] {
            let (cells, boundary) =
                if axis == along { (12, "{ type = 'wall', T = 1.2 }") } else { (1, "'periodic'") };
            text += &format!(
                "space.{axis} = {{ from = 0, to = 1, cells = {cells} }}\nboundary.{axis} = {boundary}\n\
                 velocity.{axis} = {{ from = -5, to = 5, nodes = 11 }}\n"
            );
        }
        let fields = trial.solve(&Case::from_toml(&text)?.set("time.step", 0.004)?)?.fields();
        let columns =
            ["rho".into(), "T".into(), format!("u{along}"), format!("q{along}"), format!("p{along}{along}")];
        Ok(columns.iter().map(|name: &String| fields[name].to_vec()).collect())
    };
    let [x, y, z] = [run("x")?, run("y")?, run("z")?];
    for (name, other) in [("y", y), ("z", z)] {
        let distance = max_norm(x.iter().zip(&other).map(|(a, b)| max_distance(a, b)));
        trial.round_off(format!("largest difference between x and {name}"), distance, 1e-11);
    }
    Ok(())
}

fn monatomic(trial: &mut Trial) -> Result {
    let simulation = trial.solve(&case(
        "sod",
        &["velocity={ reduced = 2 }", "time={ end = 0.2 }", "collision.epsilon=1e-8"],
    )?)?;
    let (fields, exact) = (simulation.fields(), exact_euler(&simulation)?);
    // The rarefaction is isentropic from ρ = p = 1, so ln p/ln ρ is γ behind it.
    let gamma = fields["p"][54].ln() / fields["rho"][54].ln();
    trial.measure("ln p/ln ρ behind Sod's rarefaction", gamma, crate::Bound::Within(0.01, 5.0 / 3.0));
    trial.measure(
        "mean error in ρ against Euler",
        mean_distance(&fields["rho"], &exact["rho"]),
        AtMost(8e-3),
    );
    Ok(())
}
