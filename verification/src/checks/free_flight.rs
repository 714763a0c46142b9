//! Molecules that fly for a long time need closely spaced nodes.

use std::f64::consts::TAU;

use rarefy::{Case, ConvergenceOptions, Fields, Refine};

use crate::Bound::{AtLeast, AtMost, Exactly};
use crate::tools::max_norm;
use crate::{Check, Group, Result, Trial};

pub(super) fn checks() -> Vec<Check> {
    let echo = "On a fitted grid, a wave that free flight has mixed away does not come back.";
    let rays = "On a fitted grid, a puff of gas spreads as one hump.";
    let advice = "A grid that is too coarse for free flight gets a warning, whose advice cures it.";
    vec![
        Check::new(Group::References, "no-echo", echo, no_echo),
        Check::new(Group::References, "no-rays", rays, no_rays),
        Check::new(Group::References, "too-few-nodes", advice, too_few_nodes),
    ]
}

const AMPLITUDE: f64 = 0.2;
/// On these nodes the wave comes back at t = 1/Δv = 2, and is gone again at t = 3.
const COARSE: (&str, &str) = ("velocity.x", "{ from = -6, to = 6, nodes = 24 }");

fn wave(overrides: &[(&str, &str)]) -> Result<Case> {
    let text = format!(
        "space.x = {{ from = 0, to = 1, cells = 32 }}
         collision.model = 'none'
         initial = {{ rho = '1 + {AMPLITUDE}*cos(2*pi*x)', T = 1 }}
         boundary.x = 'periodic'
         time.end = 5.07"
    );
    Ok(Case::from_toml(&text)?.set_all(overrides.iter().copied())?)
}

/// The distance of ρ from 1 + A exp(−(kt)²/2) cos kx, over A.
fn wave_error(fields: &Fields) -> f64 {
    let height = AMPLITUDE * (-0.5 * (TAU * fields.time()).powi(2)).exp();
    let error = |(x, rho): (&f64, &f64)| rho - 1.0 - height * (TAU * x).cos();
    max_norm(fields["x"].iter().zip(&fields["rho"]).map(error)) / AMPLITUDE
}

fn no_echo(trial: &mut Trial) -> Result {
    for boundary in ["periodic", "specular"] {
        let case = wave(&[("boundary.x", boundary)])?;
        let mut simulation = trial.start(&case)?;
        let mut errors = Vec::new();
        while !simulation.is_finished() {
            simulation.step()?;
            errors.push(wave_error(&simulation.fields()));
        }
        trial.measure(
            format!("largest error at any step over the amplitude, {boundary}"),
            max_norm(errors),
            AtMost(0.01),
        );
        trial.measure(format!("warnings, {boundary}"), simulation.take_warnings().len() as f64, Exactly(0.0));
    }
    Ok(())
}

/// A Gaussian of the variance s₀ in two dimensions becomes (s₀/s) exp(−r²/2s), with s = s₀ + t².
fn no_rays(trial: &mut Trial) -> Result {
    let text = "space.x = { from = 0, to = 0.8, cells = 12 }
        space.y = { from = 0, to = 0.8, cells = 12 }
        space.scheme = 'upwind5'
        collision.model = 'none'
        initial = { rho = '1 + exp(-(x^2 + y^2)/0.02)', T = 1 }
        time.end = 0.8
        [boundary]
        x_lower = 'specular'
        y_lower = 'specular'
        x_upper = { type = 'inflow', rho = 1, T = 1 }
        y_upper = { type = 'inflow', rho = 1, T = 1 }";
    let mut simulation = trial.solve(&Case::from_toml(text)?)?;
    let fields = simulation.fields();
    let variance = 0.01 + fields.time().powi(2);
    let height = 0.01 / variance;
    let error = |cell: usize| {
        let radius_squared = fields["x"][cell].powi(2) + fields["y"][cell].powi(2);
        (fields["rho"][cell] - 1.0) / height - (-0.5 * radius_squared / variance).exp()
    };
    trial.measure(
        "largest error over the final height",
        max_norm((0..fields["rho"].len()).map(error)),
        AtMost(0.03),
    );
    trial.measure("warnings", simulation.take_warnings().len() as f64, Exactly(0.0));
    Ok(())
}

fn too_few_nodes(trial: &mut Trial) -> Result {
    let count = |case: &Case| -> Result<f64> { Ok(rarefy::plan(case)?.warnings.len() as f64) };
    let at_echo = wave(&[COARSE, ("time.end", "2")])?;
    let warnings = rarefy::plan(&at_echo)?.typed_warnings;
    let advice = warnings.first().ok_or("no grid was advised")?;
    let mut cured = trial.solve(&at_echo.set_all(advice.overrides())?)?;
    trial.measure("error on the advised grid, over the amplitude", wave_error(&cured.fields()), AtMost(0.01));
    trial.measure("warnings on the advised grid", cured.take_warnings().len() as f64, Exactly(0.0));
    let mut wrong = trial.solve(&at_echo)?;
    trial.measure("error on the coarse grid, over the amplitude", wave_error(&wrong.fields()), AtLeast(0.9));
    trial.measure("warnings on the coarse grid", wrong.take_warnings().len() as f64, Exactly(1.0));

    let after_echo = at_echo.set("time.end", 3)?;
    trial.measure("warnings if the echo has passed", count(&after_echo)?, Exactly(0.0));
    trial.measure("warnings if a frame shows it", count(&after_echo.set("output.every", 1)?)?, Exactly(1.0));
    let beyond_budget = wave(&[("space.scheme", "upwind5"), ("time.end", "1000")])?;
    let nodes = rarefy::plan(&beyond_budget)?.velocity_nodes[0] as f64;
    trial.measure("fitted nodes for a flight beyond the budget", nodes, AtMost(4096.0));
    let with_frames = beyond_budget.set("output.every", 0.25)?;
    trial.measure("warnings for that flight, with frames", count(&with_frames)?, Exactly(1.0));

    let options = ConvergenceOptions::new(Refine::Space).levels(2).machine(trial.options());
    let study = rarefy::converge(&at_echo.set("space.x.cells", 16)?, &options)?;
    let notes = study.notes().iter().filter(|note| note.contains("shares the velocity nodes"));
    trial.measure("notes that a study's reference shares the nodes", notes.count() as f64, Exactly(1.0));
    Ok(())
}
