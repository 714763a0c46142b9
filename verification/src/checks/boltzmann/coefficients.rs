//! The viscosity εT^ω and the Prandtl number, from waves that decay on fitted velocity grids, and from a stress that relaxes.

use std::f64::consts::TAU;

use rarefy::{Case, Fields};

use crate::Bound::Within;
use crate::waves::coefficient;
use crate::{Check, Group, Result, Trial};

/// With ρ and T different from 1, a wrong power of either shows.
const RHO: f64 = 2.0;
const TEMPERATURE: f64 = 1.5;
/// The wave is long enough for the Navier-Stokes equations to hold at ε = 1e-2.
const LENGTH: f64 = 12.0;

/// A gas, and the Prandtl number that kinetic theory gives it.
#[derive(Clone, Copy)]
struct Molecules {
    name: &'static str,
    dimensions: usize,
    omega: f64,
    prandtl: f64,
}

const PLANAR: Molecules = Molecules { name: "2d", dimensions: 2, omega: 1.0, prandtl: 0.5 };
const HARD_SPHERES: Molecules =
    Molecules { name: "hard-spheres", dimensions: 3, omega: 0.5, prandtl: 0.660_69 };
const MAXWELL: Molecules = Molecules { name: "maxwell", dimensions: 3, omega: 1.0, prandtl: 2.0 / 3.0 };

pub(super) fn checks() -> Vec<Check> {
    let check = |gas: Molecules| {
        let claim = format!(
            "With ω = {} in {}D, the Boltzmann operator has the viscosity εT^ω and Pr = {:.4}, under telescopic and IMEX methods.",
            gas.omega, gas.dimensions, gas.prandtl
        );
        Check::new(Group::Models, &format!("boltzmann-{}", gas.name), claim, move |trial| {
            under_each_method(trial, gas)
        })
    };
    vec![
        check(HARD_SPHERES).credit("Pekeris and Alterman (1957)").slow(),
        check(MAXWELL).slow(),
        check(PLANAR),
        Check::new(
            Group::Models,
            "boltzmann-viscosity-law",
            "For ω from ½ to 1, the Boltzmann operator relaxes a stress at the rate p/(εT^ω), in a cold gas and in a hot one.",
            viscosity_law,
        ),
    ]
}

fn under_each_method(trial: &mut Trial, gas: Molecules) -> Result {
    for method in ["telescopic", "imex3"] {
        for epsilon in [1e-2, 1e-6] {
            let [viscosity, conduction] = diffusivities(trial, gas, method, epsilon)?;
            let regime = format!("{method}, ε = {epsilon:e}");
            trial.measure(format!("μ/(εT^ω), {regime}"), viscosity, Within(0.01, 1.0));
            let prandtl = viscosity / conduction / gas.prandtl;
            trial.measure(format!("measured Pr over the theory's, {regime}"), prandtl, Within(0.01, 1.0));
        }
    }
    Ok(())
}

/// Those of a shear wave and of an entropy wave, in units of εT^ω/ρ.
///
/// The scheme damps a wave too, by much more than the gas at ε = 1e-6. That does not depend on ε, so what is measured is
/// the decay that 2ε adds to that at ε.
fn diffusivities(trial: &Trial, gas: Molecules, method: &str, epsilon: f64) -> Result<[f64; 2]> {
    let single = decay_rates(trial, gas, method, epsilon)?;
    let double = decay_rates(trial, gas, method, 2.0 * epsilon)?;
    let unit = epsilon * TEMPERATURE.powf(gas.omega) / RHO;
    Ok([0, 1].map(|wave| (double[wave] - single[wave]) / unit))
}

/// The rates over k².
fn decay_rates(trial: &Trial, gas: Molecules, method: &str, epsilon: f64) -> Result<[f64; 2]> {
    let Molecules { dimensions, omega, .. } = gas;
    let case = Case::from_toml(&format!(
        "space = {{ x = {{ from = 0, to = {LENGTH}, cells = 24 }}, scheme = 'upwind5' }}
         velocity.dimensions = {dimensions}
         collision = {{ model = 'boltzmann', epsilon = {epsilon:e}, omega = {omega} }}
         initial = {{ rho = '{RHO} + 1e-4*sin(2*pi*x/{LENGTH})', uy = '1e-4*sin(2*pi*x/{LENGTH})', p = {} }}
         boundary.x = 'periodic'
         time = {{ end = 4.5, method = '{method}' }}",
        RHO * TEMPERATURE
    ))?;
    let amplitudes = |fields: Fields| {
        let states = fields["p"].iter().zip(&fields["rho"]);
        let entropy: Vec<f64> = states.map(|(p, rho)| p / rho.powf(case.gamma())).collect();
        [coefficient(&fields, &fields["uy"]).norm(), coefficient(&fields, &entropy).norm()]
    };
    let start = case.end_time() / 3.0;
    let mut simulation = trial.start(&case)?;
    simulation.advance_to(start)?;
    let before = amplitudes(simulation.fields());
    simulation.run()?;
    let after = amplitudes(simulation.fields());
    let wavenumber = TAU / LENGTH;
    Ok([0, 1]
        .map(|wave| (before[wave] / after[wave]).ln() / (wavenumber.powi(2) * (case.end_time() - start))))
}

/// The kernel is calibrated at T = 1, so only other temperatures show its power of the relative speed.
///
/// In the first approximation of Chapman and Enskog a stress decays as exp(−pt/μ). The higher ones add at most 1.6% to
/// μ, for hard spheres, and most of that has acted after one decay time.
fn viscosity_law(trial: &mut Trial) -> Result {
    for omega in [0.5, 0.66, 0.81, 1.0] {
        for temperature in [0.25_f64, 4.0] {
            let decay_time = temperature.powf(omega) / (RHO * temperature);
            let mut simulation = trial.start(&stressed_gas(omega, temperature, decay_time)?)?;
            let before = simulation.fields()["pxy"][0];
            simulation.run()?;
            let after = simulation.fields()["pxy"][0];
            let label = format!("μ/(εT^ω), ω = {omega}, T = {temperature}");
            trial.measure(label, (before / after).ln().recip(), Within(0.01, 1.0));
        }
    }
    Ok(())
}

/// A uniform gas with a small shear stress, at ε = 1. Its grid reaches 7.2√T in steps of 0.8√T, which is good to 1%.
fn stressed_gas(omega: f64, temperature: f64, end: f64) -> Result<Case> {
    let reach = 7.2 * temperature.sqrt();
    let axis = format!("{{ from = -{reach}, to = {reach}, nodes = 18 }}");
    let peak = RHO * (TAU * temperature).powf(-1.5);
    Ok(Case::from_toml(&format!(
        "space.x = {{ from = 0, to = 1, cells = 1 }}
         velocity = {{ x = {axis}, y = {axis}, z = {axis} }}
         collision = {{ model = 'boltzmann', epsilon = 1, omega = {omega} }}
         initial.f = '{peak}*exp(-(vx^2 + vy^2 + vz^2)/(2*{temperature}))*(1 + 1e-3*vx*vy/{temperature})'
         boundary.x = 'periodic'
         time = {{ end = {end}, method = 'rk4' }}"
    ))?)
}
