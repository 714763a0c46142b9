//! The spectrum of the linearized Boltzmann operator.

use rarefy::{Case, SpectrumOptions, State, spectrum};

use crate::Bound::{AtLeast, AtMost, Exactly, Within};
use crate::checks::spectrum::against_jacobian;
use crate::tools::case;
use crate::{Check, Group, Result, Trial};

pub(super) fn checks() -> Vec<Check> {
    let claim = "The Boltzmann spectrum is that of the solver, has the rates of Maxwell molecules, and no mode that grows.";
    vec![Check::new(Group::Stability, "spectrum-boltzmann", claim, measure)]
}

fn measure(trial: &mut Trial) -> Result {
    let axis = "{ from = -6, to = 6, nodes = 12 }";
    let small = case(
        "sod-boltzmann",
        &["space.x.cells=3", "space.scheme=upwind3", "boundary.x=periodic", "collision.epsilon=0.1"],
    )?;
    let velocity = format!("{{ x = {axis}, y = {axis} }}");
    let small = small.set_all([("velocity", &*velocity), ("initial", "{ rho = 1.7, ux = 0.3, T = 1.2 }")])?;
    let error = against_jacobian(trial, &small, State::new(1.7, [0.3, 0.0, 0.0], 1.2), 1e-5)?;
    trial.round_off("relative difference from the solver's Jacobian", error, 1e-5);

    // Without transport, the heat flux decays at half the rate of the stress, which is p/μ.
    let uniform = case("sod-boltzmann", &["initial={ rho = 1, T = 1 }", "collision.epsilon=1"])?;
    let rates = collision_rates(&uniform)?;
    trial.round_off("largest rate of the four invariants", rates[0].abs().max(rates[3].abs()), 1e-7);
    trial.measure("modes with the rate ½: those of qx and qy", count_halves(&rates), Exactly(2.0));
    // The moment of |v|⁴ has the rate ½ too, as in the BKW solution. It lies further out than the fitted grid
    // resolves, and is too slow there. The planner allows for rates down to 0.82 of ½.
    trial.measure("slowest other rate on the fitted grid", rates[4], AtLeast(0.41));
    let wide = "{ from = -10, to = 10, nodes = 30 }";
    let resolved = uniform.set_all([("space.x.cells", "1"), ("velocity.x", wide), ("velocity.y", wide)])?;
    let rates = collision_rates(&resolved)?;
    trial.measure("slowest other rate, 30 nodes over ±10", rates[4], Within(0.01, 0.5));
    trial.measure("modes with the rate ½ there: qx, qy and |v|⁴", count_halves(&rates), Exactly(3.0));

    for method in ["telescopic", "imex3"] {
        let tube = case(
            "sod-boltzmann",
            &[&format!("time.method={method}"), "initial.T=1", "collision.epsilon=1e-4"],
        )?;
        let thetas = [0.1, 1.5, 3.0].map(|theta| [theta, 0.0, 0.0]).into();
        let largest = spectrum(&tube, &SpectrumOptions::new().thetas(thetas))?.largest_amplification();
        trial.measure(format!("largest amplification, {method}"), largest, AtMost(1.0));
    }
    Ok(())
}

/// The rates at which the modes of a uniform gas decay, from the slowest.
fn collision_rates(case: &Case) -> Result<Vec<f64>> {
    let collisions = spectrum(case, &SpectrumOptions::new().thetas(vec![[0.0; 3]]))?;
    Ok(collisions.eigenvalues(0).iter().map(|lambda| -lambda.re).collect())
}

fn count_halves(rates: &[f64]) -> f64 {
    rates.iter().filter(|rate| (*rate - 0.5).abs() < 0.002).count() as f64
}
