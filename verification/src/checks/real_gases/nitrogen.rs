//! Nitrogen, from physical keys alone, against closed forms.

use std::f64::consts::{PI, TAU};

use rarefy::{Case, Fields};

use super::MOLAR_GAS_CONSTANT;
use crate::Bound::{AtMost, Exactly, Within};
use crate::tools::{case, exact_euler, max_distance, mean_distance};
use crate::waves::coefficient;
use crate::{Check, Group, Result, Trial};

const GAS_CONSTANT: f64 = MOLAR_GAS_CONSTANT / 28.013e-3;
const HEAT_CAPACITY: f64 = 3.5 * GAS_CONSTANT;
const PRANDTL: f64 = 0.72;
const MODELS: [(&str, f64); 3] = [("shakhov", PRANDTL), ("es-bgk", PRANDTL), ("bgk", 1.0)];

pub(super) fn checks() -> Vec<Check> {
    let tube =
        "A shock tube with nitrogen at 1 bar follows the exact solution of the Euler equations for γ = 1.4.";
    let waves = "Waves in nitrogen decay with its viscosity and its conductivity cₚμ/Pr, under each model.";
    let plates = "Between plates, nitrogen carries the heat of Fourier's law when dense and of free molecules when thin.";
    let bore = "Thin nitrogen passes a short tube with Clausing's conductance.";
    let reservoirs =
        "Between two pressures, free molecules pass a unit of open area with the conductance √(RT/2π).";
    vec![
        Check::new(Group::References, "nitrogen-shock-tube", tube, shock_tube)
            .credit("Toro, Riemann solvers and numerical methods for fluid dynamics, 2009, test 1"),
        Check::new(Group::References, "nitrogen-tube", bore, short_tube).credit(
            "Clausing, Über die Strömung sehr verdünnter Gase durch Röhren von beliebiger Länge, 1932",
        ),
        Check::new(Group::References, "nitrogen-opening", reservoirs, opening),
        Check::new(Group::Models, "nitrogen-waves", waves, decaying_waves),
        Check::new(Group::Models, "nitrogen-plates", plates, heat_between_plates),
    ]
}

fn viscosity(temperature: f64) -> f64 {
    1.656e-5 * (temperature / 273.0).powf(0.74)
}

/// With the temperatures 300 K and 240 K, this is Sod's problem, whose middle has p = 0.30313 and u = 0.92745.
fn shock_tube(trial: &mut Trial) -> Result {
    let mut simulation = trial.solve(&case("nitrogen-shock-tube", &["initial.T=if(x < 0.5, 300, 240)"])?)?;
    let fields = simulation.fields();
    // Between the rarefaction and the contact.
    let [first, last] = [0.52, 0.64].map(|end| fields["x"].partition_point(|&x| x < end));
    let middle = |name: &str| fields[name][first..last].iter().sum::<f64>() / (last - first) as f64;
    trial.measure("p in the middle, in Pa", middle("p"), Within(60.0, 30313.0));
    let speed = middle("ux") / (GAS_CONSTANT * 300.0).sqrt();
    trial.measure("u/√(RT) in the middle", speed, Within(2e-3, 0.92745));
    let distance = mean_distance(&fields["rho"], &exact_euler(&simulation)?["rho"]);
    trial.measure("L1 distance in ρ, in kg/m³", distance, AtMost(6e-3));
    trial.measure("warnings", simulation.take_warnings().len() as f64, Exactly(0.0));

    // A step that is too long for the shock makes any disturbance grow there.
    let disturbed = case("nitrogen-shock-tube", &["initial.T=if(x < 0.5, 300 + 1e-11, 240)"])?;
    let change = max_distance(&trial.solve(&disturbed)?.fields()["rho"], &fields["rho"]);
    trial.round_off("change of ρ with 1e-11 K more on the left, in kg/m³", change, 1e-10);
    Ok(())
}

fn short_tube(trial: &mut Trial) -> Result {
    let thin = ["initial.p=1e-3", "boundary.x_lower.p=1e-3", "boundary.y_upper.p=1e-3"];
    // Free molecules need no room in front of the bore, so the cells go into it.
    let mesh = ["space.x.from=-1e-3", "space.x.cells=16", "space.y.to=2e-3", "space.y.cells=20"];
    let summary = trial.solve(&case("short-tube", &[&thin[..], &mesh].concat())?)?.summary();
    let conductance = summary.conductance.ok_or("the summary has no conductance")?.value;
    let opening = PI * 1e-6 * (GAS_CONSTANT * 300.0 / TAU).sqrt();
    trial.measure("conductance over that of an opening", conductance / opening, Within(0.005, 0.672));
    Ok(())
}

/// Each reservoir sends the throughput p√(RT/2π) to the other, and the half-range rule integrates that exactly.
fn opening(trial: &mut Trial) -> Result {
    const LEFT: f64 = 5.0;
    let exact = (GAS_CONSTANT * 300.0 / TAU).sqrt();
    for right in [2.0, 6.0] {
        let case = Case::from_toml(&format!(
            "gas.name = 'nitrogen'
             space.x = {{ from = 0, to = 1e-3, cells = 8 }}
             velocity.x = {{ rule = 'half-range-hermite', nodes = 8, T = 300 }}
             collision.model = 'none'
             initial = {{ p = 1, T = 300 }}
             boundary.x_lower = {{ type = 'inflow', p = {LEFT}, T = 300 }}
             boundary.x_upper = {{ type = 'inflow', p = {right}, T = 300 }}
             time.method = 'steady'"
        ))?;
        let found = trial.solve(&case)?.summary().conductance.ok_or("the summary has no conductance")?;
        let throughput = exact * (LEFT - right).abs();
        let ratios = [("conductance", found.value / exact), ("throughput", found.throughput / throughput)];
        for (quantity, ratio) in ratios {
            let label = format!("{quantity} over the exact one, between {LEFT} Pa and {right} Pa");
            trial.measure(label, ratio, Within(1e-6, 1.0));
        }
    }
    Ok(())
}

/// A wave of wavenumber k and diffusivity D decays as exp(−Dk²t).
fn decaying_waves(trial: &mut Trial) -> Result {
    const LENGTH: f64 = 1e-3;
    let [pressure, temperature, start, end] = [1e4, 400.0, 2e-7, 2e-6];
    let text = format!(
        "gas.name = 'N2'
         space.x = {{ from = 0, to = {LENGTH}, cells = 48 }}
         initial = {{ p = {pressure}, T = '{temperature} + 0.01*sin(2000*pi*x)', uy = '0.01*sin(2000*pi*x)' }}
         boundary.x = 'periodic'
         time.end = {end}"
    );
    let amplitudes = |fields: Fields| {
        // Sound leaves the entropy p/ρ^γ alone.
        let states = fields["p"].iter().zip(&fields["rho"]);
        let entropy: Vec<f64> = states.map(|(p, rho)| p / rho.powf(1.4)).collect();
        [coefficient(&fields, &fields["uy"]).norm(), coefficient(&fields, &entropy).norm()]
    };
    for (model, prandtl) in MODELS {
        let mut simulation = trial.start(&Case::from_toml_with(&text, [("collision.model", model)])?)?;
        simulation.advance_to(start)?;
        let before = amplitudes(simulation.fields());
        simulation.run()?;
        let after = amplitudes(simulation.fields());
        let density = pressure / (GAS_CONSTANT * temperature);
        let decay = viscosity(temperature) / density * (TAU / LENGTH).powi(2) * (end - start);
        let [shear, heat] = [0, 1].map(|wave| (before[wave] / after[wave]).ln() / decay);
        trial.measure(format!("measured μ over the law, {model}"), shear, Within(0.01, 1.0));
        trial.measure(format!("measured κ over cₚμ/Pr, {model}"), heat * prandtl, Within(0.01, 1.0));
    }
    Ok(())
}

fn heat_between_plates(trial: &mut Trial) -> Result {
    const GAP: f64 = 1e-3;
    let [cold, hot] = [280.0_f64, 400.0];
    let text = format!(
        "gas.name = 'nitrogen'
         space.x = {{ from = 0, to = {GAP}, cells = 24 }}
         initial = {{ p = 1, T = 300 }}
         boundary = {{ x_lower = {{ type = 'wall', T = {cold} }}, x_upper = {{ type = 'wall', T = {hot} }} }}
         time.method = 'steady'"
    );
    let thin = 1e-3;
    // Each way goes the mass flux ρ√(2R/π)/(1/√T₁ + 1/√T₂), and a unit of it carries (2 + internal/2)RT.
    let mass_flux =
        thin / (GAS_CONSTANT * 300.0) * (2.0 * GAS_CONSTANT / PI).sqrt() / (cold.powf(-0.5) + hot.powf(-0.5));
    let free = mass_flux * 3.0 * GAS_CONSTANT * (hot - cold);
    // The integral of cₚμ over T.
    let fourier = HEAT_CAPACITY * (viscosity(hot) * hot - viscosity(cold) * cold) / (1.74 * GAP);
    for (model, prandtl) in MODELS {
        for (pressure, regime, flux) in
            [(thin, "that of free molecules", free), (1e5, "Fourier's", fourier / prandtl)]
        {
            let case =
                Case::from_toml_with(&text, [("collision.model", model)])?.set("initial.p", pressure)?;
            let summary = trial.solve(&case)?.summary();
            trial.measure(
                format!("heat flux over {regime}, {model}"),
                summary.walls[0].heat_flux / flux,
                Within(0.01, 1.0),
            );
        }
    }
    Ok(())
}
