//! The spectrum of the linearized Boltzmann operator.

use rarefy::{SpectrumOptions, State, spectrum};

use crate::Bound::{AtLeast, AtMost, Exactly};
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
    let collisions = spectrum(&uniform, &SpectrumOptions::new().thetas(vec![[0.0; 3]]))?;
    let rates: Vec<f64> = collisions.eigenvalues(0).iter().map(|lambda| -lambda.re).collect();
    trial.round_off("largest rate of the four invariants", rates[0].abs().max(rates[3].abs()), 1e-7);
    // A mode in the corners of the grid may be somewhat slower, which the planner allows for.
    trial.measure("slowest other rate", rates[4], AtLeast(0.41));
    let halves = rates.iter().filter(|rate| (*rate - 0.5).abs() < 0.002).count();
    trial.measure("modes with the rate ½: those of qx and qy", halves as f64, Exactly(2.0));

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
