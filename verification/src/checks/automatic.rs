//! Runs that are given the physics and nothing else: the planner chooses how to step.

use std::f64::consts::TAU;

use rarefy::{Case, Fields, Summary};
use rarefy_io::plot::{Figure, Panel, Series};

use crate::Bound::{AtLeast, AtMost, Exactly, Within};
use crate::tools::{case, exact_euler, max_norm, mean_distance};
use crate::waves::coefficient;
use crate::{Check, Group, Result, Trial};

pub(super) fn checks() -> Vec<Check> {
    let check = |name, claim, measure: fn(&mut Trial) -> Result| {
        Check::new(Group::AsymptoticPreserving, name, claim, measure)
    };
    vec![
        check("auto-sod", "With auto, Sod is cheap at every ε = 1, 0.3, 0.1, … 1e-12.", constant_frequency),
        check("auto-sod-density", "With auto and ν = ρ, Sod is cheap at the same ε.", density_frequency),
        check("telescopic-sod", "The telescopic method plans itself for Sod with ν = ρ.", telescopic),
        check("sound-damping", "At ε = 1e-4, a sound wave on 64 cells is damped at the rate εk².", damping),
    ]
}

/// A finished run of Sod.
struct Sod {
    epsilon: f64,
    summary: Summary,
    /// The mean distance of ρ from the Euler solution.
    error: f64,
}

impl Sod {
    fn run(trial: &Trial, method: &str, frequency: &str, epsilon: f64) -> Result<Self> {
        let simulation = trial.solve(&Self::case(method, frequency, epsilon)?)?;
        let error = mean_distance(&simulation.fields()["rho"], &exact_euler(&simulation)?["rho"]);
        Ok(Self { epsilon, summary: simulation.summary(), error })
    }

    fn case(method: &str, frequency: &str, epsilon: f64) -> Result<Case> {
        let time = format!("time={{ end = 0.15, method = '{method}' }}");
        case(
            "sod",
            &[&time, &format!("collision.frequency={frequency}"), &format!("collision.epsilon={epsilon:e}")],
        )
    }

    fn evaluations(&self) -> f64 {
        self.summary.rhs_evaluations as f64
    }
}

/// Runs every ε, bounds the cost and plots it. Returns the runs with ε ≤ 1e-5.
fn at_every_epsilon(trial: &mut Trial, frequency: &str) -> Result<Vec<Sod>> {
    let decades = (1..=12).flat_map(|power| [format!("3e-{power}"), format!("1e-{power}")]);
    let epsilons = std::iter::once("1".to_owned()).chain(decades);
    let runs = epsilons.map(|epsilon| Sod::run(trial, "auto", frequency, epsilon.parse()?));
    let mut runs = runs.collect::<Result<Vec<Sod>>>()?;
    trial.measure("most evaluations", max_norm(runs.iter().map(Sod::evaluations)), AtMost(600.0));

    let mut methods: Vec<&str> = runs.iter().map(|run| &*run.summary.method).collect();
    methods.sort_unstable();
    methods.dedup();
    let panel = |title: &str, value: fn(&Sod) -> f64| {
        let series = methods.iter().map(|&method| {
            let runs = runs.iter().filter(|run| run.summary.method == method);
            let (x, y): (Vec<f64>, Vec<f64>) = runs.map(|run| (run.epsilon, value(run))).unzip();
            Series::markers(&x, &y).label(method)
        });
        series.fold(Panel::new(title).x_label("ε").log_x(), Panel::series)
    };
    let (cost, error) =
        (panel("evaluations", Sod::evaluations), panel("distance from Euler", |run| run.error));
    trial.plot(Figure::new(format!("Sod with ν = {frequency}")).panel(cost).panel(error.log_y()))?;
    runs.retain(|run| run.epsilon <= 1e-5);
    Ok(runs)
}

fn constant_frequency(trial: &mut Trial) -> Result {
    let stiff = at_every_epsilon(trial, "1")?;
    // Between the decades, the choice of the method changes several times.
    let between = (0..=16).map(|i| Ok(Sod::run(trial, "auto", "1", 2e-4 * 1.13f64.powi(i))?.evaluations()));
    let most = max_norm(between.collect::<Result<Vec<f64>>>()?);
    trial.measure("most evaluations, ε from 2e-4 to 1.4e-3", most, AtMost(499.0));
    let others = stiff.iter().filter(|run| run.summary.k.is_none()).count();
    trial.measure("runs that are not projective, ε ≤ 1e-5", others as f64, Exactly(0.0));
    trial.measure("most evaluations, ε ≤ 1e-5", max_norm(stiff.iter().map(Sod::evaluations)), AtMost(456.0));
    let error = max_norm(stiff.iter().map(|run| run.error));
    trial.measure("largest mean error in ρ, ε ≤ 1e-5", error, AtMost(8.2e-3));
    Ok(())
}

fn density_frequency(trial: &mut Trial) -> Result {
    let error = max_norm(at_every_epsilon(trial, "rho")?.iter().map(|run| run.error));
    trial.measure("largest mean error in ρ, ε ≤ 1e-5", error, AtMost(8.2e-3));
    Ok(())
}

fn telescopic(trial: &mut Trial) -> Result {
    for epsilon in [1e-5, 1e-8] {
        let run = Sod::run(trial, "telescopic", "rho", epsilon)?;
        trial.measure(format!("evaluations, ε = {epsilon:e}"), run.evaluations(), AtMost(6000.0));
        trial.measure(format!("mean error in ρ, ε = {epsilon:e}"), run.error, AtMost(8.2e-3));
        let levels = rarefy::plan(&Sod::case("telescopic", "rho", epsilon)?)?.levels.len();
        trial.measure(format!("inner levels, ε = {epsilon:e}"), levels as f64, AtLeast(1.0));
    }
    Ok(())
}

/// A wave that runs to the right. With γ = 3 it has u = √3·δρ and δT = 2δρ.
const SOUND: &str = r#"
space = { x = { from = 0, to = 1, cells = 64 }, scheme = "weno5" }
velocity.x = { from = -8, to = 8, nodes = 32 }
collision.epsilon = 1e-4
boundary.x = "periodic"
time.end = 1.25

[initial]
rho = "1 + 1e-5*sin(2*pi*x)"
ux = "sqrt(3)*1e-5*sin(2*pi*x)"
T = "1 + 2e-5*sin(2*pi*x)"
"#;

/// The modulus of the first Fourier coefficient of the Riemann invariant u + δp/√3, up to a factor.
fn amplitude(fields: &Fields) -> f64 {
    let invariant: Vec<f64> =
        fields["ux"].iter().zip(&fields["p"]).map(|(u, p)| u + (p - 1.0) / 3f64.sqrt()).collect();
    coefficient(fields, &invariant).norm()
}

/// The rate of damping over one unit of time after the initial layer, in units of εk².
fn damping_rate(trial: &Trial, time: &[(&str, &str)]) -> Result<f64> {
    let sound = Case::from_toml_with(SOUND, time.iter().copied())?;
    let mut simulation = trial.start(&sound)?;
    simulation.advance_to(sound.end_time() - 1.0)?;
    let before = amplitude(&simulation.fields());
    simulation.run()?;
    Ok((before / amplitude(&simulation.fields())).ln() / (sound.epsilon() * TAU * TAU))
}

fn damping(trial: &mut Trial) -> Result {
    let recipe = |corrected| {
        let parameters = [("time.cfl", "0.4"), ("time.inner_step", "1e-4"), ("time.k", "2")];
        [&[("time.method", "prk4"), ("time.corrected", corrected)], &parameters[..]].concat()
    };
    for (name, time, bound) in [
        ("auto", vec![], Within(0.02, 1.0)),
        ("corrected PRK4, planned", recipe("true")[..2].to_vec(), Within(0.02, 1.0)),
        ("corrected PRK4, δt = ε, K = 2", recipe("true"), Within(0.02, 1.0)),
        ("uncorrected PRK4, δt = ε, K = 2", recipe("false"), AtLeast(2.0)),
    ] {
        let rate = damping_rate(trial, &time)?;
        trial.measure(format!("rate/εk², {name}"), rate, bound);
    }
    Ok(())
}
