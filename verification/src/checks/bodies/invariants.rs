//! What must not depend on how bodies cut the mesh.

use std::f64::consts::TAU;

use rarefy::{Case, ErrorKind, Simulation};

use super::references::{cylinder_in_stream, steady_load};
use crate::Bound::{AtLeast, AtMost, Within};
use crate::checks::random_flows::Random;
use crate::tools::{case, max_norm, state_distance};
use crate::{Result, Trial};

/// A box whose x is periodic, with no body yet.
const BOX: &str = r#"
    space.x = { from = 0, to = 1, cells = 12 }
    space.y = { from = 0, to = 1, cells = 12 }
    space.scheme = "upwind3"
    velocity.x = { from = -5.5, to = 5.5, nodes = 12 }
    velocity.y = { from = -5.5, to = 5.5, nodes = 12 }
    collision.epsilon = 1e-4
    initial = { rho = 1, T = 1 }
    boundary = { x = "periodic", y = "wall" }
    time.end = 0.05
"#;

/// The cavity again, in a wider box of the same cells, with bodies for its lid and its other three walls.
pub(super) fn flush_body(trial: &mut Trial) -> Result {
    let cavity = case("cavity", &["time.method=steady", "time.steady=1e-7"])?;
    let lid = trial.solve(&cavity)?.summary().walls.remove(3);
    let wider = "{ from = '-2/24', to = '26/24', cells = 28 }";
    let bodies = cavity.set_all([
        ("space.x", wider),
        ("space.y", wider),
        ("body.lid", "{ solid = 'y > 1', ux = 0.2 }"),
        ("body.walls", "{ solid = 'x < 0 or x > 1 or y < 0' }"),
    ])?;
    let body = steady_load(trial, &bodies)?;
    trial.measure("shear over that on the wall", body.force[0] / lid.shear[0], Within(0.005, 1.0));
    trial.measure("pressure over that on the wall", body.force[1] / lid.pressure, Within(0.001, 1.0));
    trial.measure("heat over that into the wall", body.heat / lid.heat_flux, Within(0.005, 1.0));
    Ok(())
}

/// A stream that starts against a specular disc, and is far from equilibrium there.
const MIRROR: &str = r#"
    space.x = { from = 0, to = 1, cells = 12 }
    space.y = { from = 0, to = 1, cells = 12 }
    space.scheme = "upwind3"
    velocity.x = { from = -8, to = 8, nodes = 20 }
    velocity.y = { from = -8, to = 8, nodes = 20 }
    collision.epsilon = 1
    initial = { rho = 1, ux = 1, uy = 0.3, T = 1 }
    body.disc = { solid = "(x - 0.5)^2 + (y - 0.5)^2 < 0.09", accommodation = 0 }
    boundary = { x = "periodic", y = "periodic" }
    time.end = 0.3
"#;

/// The images of the nodes are interpolated, and then given the fluxes of an exact image.
///
/// That leaves the stress and the heat flux which the nodes' rule finds in a Maxwellian. They come from its tails
/// beyond the grid, and are far below the bounds. The loads are in units of the stream's ρ and T.
pub(super) fn slanted_mirror(trial: &mut Trial) -> Result {
    for reduced in [0, 1] {
        let simulation = trial.solve(&Case::from_toml(MIRROR)?.set("velocity.reduced", reduced)?)?;
        let loads = simulation.surface_loads("disc").ok_or("the case has no disc")?;
        let drift = simulation.summary().drift;
        let shear = max_norm(loads.iter().flat_map(|load| load.shear));
        let heat_flux = max_norm(loads.iter().map(|load| load.heat_flux));
        trial.round_off(format!("largest shear, {reduced} reduced"), shear, 1e-6);
        trial.round_off(format!("drift of the mass, {reduced} reduced"), drift.mass, 1e-12);
        trial.round_off(format!("largest heat flux, {reduced} reduced"), heat_flux, 1e-6);
        trial.round_off(format!("drift of the energy, {reduced} reduced"), drift.energy, 1e-7);
    }
    Ok(())
}

/// The cylinder moves along a periodic axis, so that nothing changes but the cuts.
pub(super) fn moved_body(trial: &mut Trial) -> Result {
    let rule = "{ from = -5, to = 5, nodes = 16 }";
    let stream = cylinder_in_stream(1.0, 8)?.set_all([("velocity.x", rule), ("velocity.y", rule)])?;
    let along =
        stream.set_all([("boundary.x", "periodic"), ("boundary.y_upper", "{ type = 'wall', ux = 1 }")])?;
    let across =
        stream.set_all([("space.y", "{ from = -0.8, to = 0.8, cells = 16 }"), ("boundary.y", "periodic")])?;
    for (case, [moving, other]) in [(along, ["x", "y"]), (across, ["y", "x"])] {
        let drag = |shift: f64| {
            let solid = format!("({moving} - {shift})^2 + {other}^2 < 0.25");
            Ok(steady_load(trial, &case.set("body.cylinder.solid", solid)?)?.force[0])
        };
        let drags: Vec<f64> = [0.0, 0.013, 0.05].into_iter().map(drag).collect::<Result<_>>()?;
        let spread = max_norm(drags.iter().flat_map(|a| drags.iter().map(move |b| a / b - 1.0)));
        let label = format!("relative spread of the drag, moved along {moving}");
        trial.measure(label, spread, AtMost(0.005)).snapshot_tolerance(0.01);
    }
    Ok(())
}

/// A pulse strikes a warm disc, which leaves one cell a sliver of gas.
pub(super) fn every_method(trial: &mut Trial) -> Result {
    let empty = Case::from_toml(BOX)?.set("initial.rho", "1 + 0.3*exp(-30*((x - 0.2)^2 + (y - 0.5)^2))")?;
    let disc = "{ solid = '(x - 0.5)^2 + (y - 0.5)^2 < (0.9999*sqrt(2)/6)^2', T = 1.1 }";
    let run = |case: &Case, method: &str| trial.solve(&case.set("time.method", method)?);
    let case = empty.set("body.disc", disc)?;
    let reference = run(&case, "rk4")?;
    let mut results = Vec::new();
    for method in ["prk4", "telescopic", "imex4"] {
        let simulation = run(&case, method)?;
        let steps = simulation.summary().steps as f64 / run(&empty, method)?.summary().steps as f64;
        results.push((
            method,
            state_distance(&simulation.fields(), &reference.fields()),
            simulation.summary(),
            steps,
        ));
    }
    for (method, distance, summary, steps) in results {
        trial
            .measure(format!("{method}: distance from rk4"), distance, AtMost(1e-4))
            .snapshot_tolerance(0.01);
        trial.measure(format!("{method}: steps over those without the body"), steps, AtMost(1.5));
        trial.round_off(format!("{method}: drift of the mass"), summary.drift.mass, 1e-12);
    }
    trial.round_off("rk4: drift of the mass", reference.summary().drift.mass, 1e-12);
    Ok(())
}

pub(super) fn random_shapes(trial: &mut Trial) -> Result {
    let mut departures = Vec::new();
    for seed in 0..40 {
        let random = &mut Random::new(seed);
        let mut case = Case::from_toml(BOX)?.set("collision.epsilon", random.pick(&[1e-6, 1e-2, 10.0]))?;
        for name in ["body.a", "body.b", "body.c"].into_iter().take(random.pick(&[1, 2, 3])) {
            let wall = random.pick(&["T = 1", "T = 'adiabatic'", "accommodation = 0", "accommodation = 0.6"]);
            case = case.set(name, format!("{{ {}, {wall} }}", random_shape(random)))?;
        }
        let mut simulation = match Simulation::with_options(&case, &trial.options()) {
            Err(error) if error.kind() == ErrorKind::BadInput && error.to_string().contains("body.") => {
                continue;
            }
            started => started?,
        };
        simulation.run()?;
        let fields = simulation.fields();
        let at_rest = [("rho", 1.0), ("T", 1.0), ("ux", 0.0), ("uy", 0.0)];
        departures.push(max_norm(
            at_rest.iter().flat_map(|&(name, rest)| fields[name].iter().map(move |value| value - rest)),
        ));
    }
    trial.round_off("largest departure from rest", max_norm(departures.iter().copied()), 1e-11);
    trial.measure("cases that the mesh can see, of 40", departures.len() as f64, AtLeast(30.0));
    Ok(())
}

/// An ellipse, a rectangle on the faces of the cells, or a jagged star. It may reach past the sides.
fn random_shape(random: &mut Random) -> String {
    let [x, y] = [(); 2].map(|()| random.uniform(0.0, 1.0));
    let [a, b] = [(); 2].map(|()| random.log_uniform(0.03, 0.4));
    match random.pick(&[0, 1, 2, 2]) {
        0 => format!("solid = '((x - {x})/{a})^2 + ((y - {y})/{b})^2 < 1'"),
        1 => {
            let [left, right, bottom, top] =
                [x - a, x + a, y - b, y + b].map(|end| (24.0 * end).round() / 24.0);
            format!("solid = '{left} <= x <= {right} and {bottom} <= y <= {top}'")
        }
        _ => {
            let count = random.pick(&[3, 5, 9, 20]);
            let corner = |index: u32| {
                let angle = TAU * (f64::from(index) + random.uniform(0.0, 0.4)) / f64::from(count);
                let radius = a.max(b) * random.uniform(0.2, 1.0);
                [x + radius * angle.cos(), y + radius * angle.sin()]
            };
            format!("points = {:?}", (0..count).map(corner).collect::<Vec<_>>())
        }
    }
}
