//! The answer does not depend on the number of threads, the SIMD width or the unit of density.

use rarefy::{Case, Options};

use crate::Bound::Exactly;
use crate::tools::{case, distribution, relative_distance, solve_with};
use crate::{Check, Group, Result, Trial};

/// A projective step multiplies the round-off of f by Δt/δt, at most 1e3 here, and tens of steps add up.
const ROUND_OFF: f64 = 1e-11;

pub(super) fn checks() -> Vec<Check> {
    vec![
        Check::new(Group::Invariance, "threads", "Any number of threads gives the same bits.", threads),
        Check::new(
            Group::Invariance,
            "simd",
            "Every SIMD width agrees with scalar code, on odd sizes too.",
            simd,
        ),
        Check::new(
            Group::Invariance,
            "density-unit",
            "Multiplying ρ by 1e±20 only rescales f.",
            density_unit,
        ),
    ]
}

/// Three steps of the shock-bubble on odd sizes. Its million unknowns are enough to be split among threads.
fn odd_bubble() -> Result<Case> {
    let space = ["space.x.cells=49", "space.y.cells=23"];
    let velocity = ["velocity.x.nodes=31", "velocity.y.nodes=29"];
    let time = ["time.step=0.01", "time.end=0.03", "output.times=[]"];
    case("shock-bubble", &[&space[..], &velocity, &time].concat())
}

fn threads(trial: &mut Trial) -> Result {
    let (bubble, options) = (odd_bubble()?, trial.options());
    let solve =
        |threads| solve_with(&bubble, &options.clone().threads(threads)).map(|run| distribution(&run));
    let serial = solve(1)?;
    for threads in [2, 3] {
        let changed = solve(threads)?.iter().zip(&serial).filter(|(a, b)| a.to_bits() != b.to_bits()).count();
        trial.measure(
            format!("values of f that differ, {threads} threads against 1"),
            changed as f64,
            Exactly(0.0),
        );
    }
    Ok(())
}

fn simd(trial: &mut Trial) -> Result {
    let sod = case("sod", &["space.x.cells=101", "velocity.x.nodes=77"])?;
    for (name, case) in [("1D", sod), ("2D", odd_bubble()?)] {
        let solve = |options: Options| solve_with(&case, &options.threads(1)).map(|run| distribution(&run));
        let scalar = solve(Options::new().max_lanes(1))?;
        for (width, options) in [("widest", Options::new()), ("at most 4 lanes", Options::new().max_lanes(4))]
        {
            let difference = relative_distance(&solve(options)?, &scalar);
            trial.round_off(format!("relative difference in f, {name}, {width}"), difference, ROUND_OFF);
        }
    }
    Ok(())
}

fn density_unit(trial: &mut Trial) -> Result {
    for scheme in ["weno5", "weno5-z", "weno3", "weno3-shared", "weno5-shared"] {
        let solve = |trial: &Trial, scale: f64| -> Result<Vec<f64>> {
            let rho = format!("initial.rho={scale:e} * if(x < 0.5, 1, 0.125)");
            let sod = case("sod", &[&rho, &format!("space.scheme={scheme}")])?;
            Ok(distribution(&trial.solve(&sod)?).iter().map(|f| f / scale).collect())
        };
        let unscaled = solve(trial, 1.0)?;
        for scale in [1e20, 1e-20] {
            let difference = relative_distance(&solve(trial, scale)?, &unscaled);
            trial.round_off(
                format!("relative difference in f, {scheme}, ρ × {scale:e}"),
                difference,
                ROUND_OFF,
            );
        }
    }
    Ok(())
}
