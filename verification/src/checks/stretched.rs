//! Axes whose cells differ in width.

use std::f64::consts::{SQRT_2, TAU};

use rarefy::{Case, Fields};
use rarefy_io::plot::{Figure, Panel, Series};

use crate::Bound::{AtLeast, AtMost, Within};
use crate::tools::{case, exact_euler, max_distance, max_norm};
use crate::waves::{Study, carried, contact};
use crate::{Check, Group, Result, Trial};

const AXES: [&str; 3] = ["x", "y", "z"];
/// Widths that jump by up to a factor of 6, and differ from axis to axis.
const RAGGED: [&str; 3] =
    ["[0, 0.05, 0.3, 0.35, 0.5, 0.54, 0.78, 1]", "[0, 0.3, 0.4, 0.45, 0.7, 0.9, 1]", "[0, 0.1, 0.6, 0.7, 1]"];

pub(super) fn checks() -> Vec<Check> {
    let order = "Each scheme keeps its order on smoothly stretched axes, in 1 to 3 dimensions.";
    let balance = "On any faces a uniform gas stays uniform, and a closed box keeps its totals.";
    let plates = "A few cells that crowd towards the plates give the published Couette and Poiseuille flows.";
    let steps = "Planned steps are stable and accurate where the cells differ in width by a factor of 10.";
    vec![
        Check::new(Group::Convergence, "stretched-order", order, orders),
        Check::new(Group::Invariance, "stretched-balance", balance, balances),
        Check::new(Group::Steady, "stretched-plates", plates, between_plates).credit(
            "Li, Luo and Shen (2015), and Sone, Itakura and Handa (1998), as transcribed in github.com/olegrog/latex",
        ),
        Check::new(Group::Stability, "stretched-steps", steps, planned_steps),
    ]
}

/// A wave along the diagonal of the periodic unit box, whose widths vary in no symmetric way.
///
/// In 1D they vary by a factor of 2. More axes afford fewer cells, which show the order only if they vary less.
fn wave(scheme: &str, dimensions: usize, cells: f64) -> Result<Case> {
    let mut text = format!("space.scheme = '{scheme}'\ncollision.model = 'none'\n");
    text += "time = { end = 0.03, method = 'rk4', cfl = 0.15 }\n";
    let mean = if dimensions == 1 { 3 } else { 8 };
    for (d, axis) in AXES[..dimensions].iter().enumerate() {
        text += &format!(
            "space.{axis} = {{ from = 0, to = 1, cells = {cells}, spacing = '{mean} + cos(2*pi*{axis} + {d} + 1)' }}\n\
             boundary.{axis} = 'periodic'\nvelocity.{axis} = {{ from = -2, to = 2, nodes = 4 }}\n"
        );
    }
    let phase = AXES[..dimensions].join(" + ");
    Ok(Case::from_toml(&format!("{text}initial.f = '1 + {}*sin(2*pi*({phase}))'", amplitude(scheme)))?)
}

/// weno3 has its order only on a wave too faint to move its weights.
fn amplitude(scheme: &str) -> f64 {
    if scheme.starts_with("weno3") { 1e-4 } else { 0.1 }
}

/// The largest error in ρ against f(x − vt, v), whose nodes are ±½ and ±1½ along each axis.
fn streaming_error(fields: &Fields, amplitude: f64) -> f64 {
    let dimensions = fields.shape().len();
    let decay = 0.5 * [0.5, 1.5].map(|v| (TAU * v * fields.time()).cos()).iter().sum::<f64>();
    let error = |(cell, rho): (usize, &f64)| {
        let phase: f64 = AXES[..dimensions].iter().map(|&axis| TAU * fields[axis][cell]).sum();
        rho / 4_f64.powi(dimensions as i32) - 1.0 - amplitude * decay.powi(dimensions as i32) * phase.sin()
    };
    max_norm(fields["rho"].iter().enumerate().map(error))
}

fn orders(trial: &mut Trial) -> Result {
    let schemes = [
        ("upwind5", 5.0),
        ("weno5", 5.0),
        ("weno5-z", 5.0),
        ("upwind3", 3.0),
        ("weno3", 3.0),
        ("weno3-shared", 3.0),
        ("weno5-shared", 5.0),
        ("upwind1", 1.0),
    ];
    let mut figure = Figure::new("Free streaming on stretched axes");
    for (dimensions, cells) in [(1, [64.0, 128.0]), (2, [40.0, 60.0]), (3, [20.0, 30.0])] {
        let mut panel = Panel::new(format!("{dimensions}D")).x_label("mean Δx").y_label("largest error in ρ");
        for (scheme, order) in
            schemes.into_iter().filter(|(scheme, _)| dimensions < 3 || *scheme == "upwind3")
        {
            let study = Study::new(cells.map(f64::recip), |size| {
                let fields = trial.solve(&wave(scheme, dimensions, size.recip().round())?)?.fields();
                Ok(streaming_error(&fields, amplitude(scheme)))
            })?;
            trial
                .measure(format!("order of {scheme}, {dimensions}D"), study.order(), Within(0.3, order))
                .snapshot_tolerance(2e-3);
            panel = study.draw(panel, scheme);
        }
        figure = figure.panel(panel);
    }
    let fluid = Study::new([1.0 / 32.0, 1.0 / 64.0], |size| {
        let time = "{ end = 0.05, method = 'prk4', cfl = 0.1, inner_step = 1e-14, k = 2 }";
        let stretched =
            [("space.x.spacing", "3 + cos(2*pi*x + 1)"), ("space.scheme", "upwind5"), ("time", time)];
        let fields = trial
            .solve(&contact(1, size.recip().round() as usize, 0.1, 1e-14)?.set_all(stretched)?)?
            .fields();
        Ok(max_distance(&fields["rho"], &carried(&fields, 0.1)))
    })?;
    trial.measure("order of upwind5, 1D, ε → 0", fluid.order(), Within(0.3, 5.0)).snapshot_tolerance(2e-3);
    trial.plot(figure)
}

/// A box of ragged cells with one kind of side.
fn ragged_box(dimensions: usize, side: &str, initial: &str) -> Result<Case> {
    let mut text = format!("collision.epsilon = 0.05\ntime.end = 0.05\ninitial = {{ {initial} }}\n");
    for (axis, faces) in AXES.iter().zip(RAGGED).take(dimensions) {
        text += &format!(
            "space.{axis}.faces = {faces}\nboundary.{axis} = {side}\nvelocity.{axis} = {{ from = -6, to = 6, nodes = 12 }}\n"
        );
    }
    Ok(Case::from_toml(&text)?)
}

/// The mass, the momentum along x and the energy, from the faces and the fields alone.
fn totals(fields: &Fields) -> [f64; 3] {
    let dimensions = fields.shape().len();
    let mut totals = [0.0; 3];
    for (cell, rho) in fields["rho"].iter().enumerate() {
        let width = |d: usize| {
            let faces = fields.faces(d);
            let upper = faces.partition_point(|&face| face < fields[AXES[d]][cell]);
            faces[upper] - faces[upper - 1]
        };
        let mass = rho * (0..dimensions).map(width).product::<f64>();
        let squares: f64 = ["ux", "uy", "uz"][..dimensions].iter().map(|&u| fields[u][cell].powi(2)).sum();
        totals[0] += mass;
        totals[1] += mass * fields["ux"][cell];
        totals[2] += 0.5 * mass * (squares + dimensions as f64 * fields["T"][cell]);
    }
    totals
}

fn balances(trial: &mut Trial) -> Result {
    for dimensions in 1..=3 {
        let stream = "{ type = 'inflow', rho = 1, ux = 0.5, T = 1 }";
        let mut departures = Vec::new();
        for (side, speed) in [("'periodic'", 0.5), (stream, 0.5), ("{ type = 'wall', T = 1 }", 0.0)] {
            let fields = trial
                .solve(&ragged_box(dimensions, side, &format!("rho = 1, ux = {speed}, T = 1"))?)?
                .fields();
            for (name, value) in [("rho", 1.0), ("ux", speed), ("T", 1.0)] {
                departures.extend(fields[name].iter().map(|found| found - value));
            }
        }
        trial.round_off(format!("departure from a uniform gas, {dimensions}D"), max_norm(departures), 1e-12);

        let bump =
            format!("rho = '1 + 0.5*sin(5*({}))', ux = '0.3*x', T = 1", AXES[..dimensions].join(" + "));
        let mut drifts = Vec::new();
        let mut misreports = Vec::new();
        for (side, kept) in
            [("'periodic'", &[0, 1, 2][..]), ("'specular'", &[0, 2]), ("{ type = 'wall', T = 1.2 }", &[0])]
        {
            let mut simulation = trial.start(&ragged_box(dimensions, side, &bump)?)?;
            let start = totals(&simulation.fields());
            simulation.run()?;
            let end = totals(&simulation.fields());
            let record = simulation.record();
            drifts.extend(kept.iter().map(|&total| end[total] - start[total]));
            misreports.push(max_distance(&[record.mass, record.momentum[0], record.energy], &end));
        }
        trial.round_off(format!("drift of the totals, {dimensions}D"), max_norm(drifts), 1e-13);
        trial.round_off(format!("error of the reported totals, {dimensions}D"), max_norm(misreports), 1e-13);
    }
    Ok(())
}

fn between_plates(trial: &mut Trial) -> Result {
    let crowded = "space.x.spacing=0.1 + x*(1 - x)";
    let solve = |trial: &Trial, name: &str, spacing: &str| {
        let at_delta_10 = "collision.epsilon=1/(10*sqrt(2))";
        let overrides =
            ["space.x.cells=20", "space.scheme=upwind5", "time={ steady = 1e-10 }", at_delta_10, spacing];
        trial.solve(&case(name, &overrides)?)
    };
    let shear_error = |spacing: &str| -> Result<f64> {
        Ok(solve(trial, "couette", spacing)?.summary().walls[0].shear[1] / (SQRT_2 * 0.02 * 0.04155608) - 1.0)
    };
    let [stretched, equal] = [shear_error(crowded)?, shear_error("space.x.spacing=1")?];
    trial
        .measure("error of the shear stress at δ = 10, on 20 cells", stretched.abs(), AtMost(1e-4))
        .snapshot_tolerance(0.02);
    trial
        .measure("that on equal cells over it", (equal / stretched).abs(), AtLeast(2.0))
        .snapshot_tolerance(0.02);

    let channel = solve(trial, "poiseuille", crowded)?;
    let rate = channel.record().momentum[1] * SQRT_2 / 1e-3;
    trial.measure("flow rate over the published one, δ = 10", rate / 2.768, Within(5e-4, 1.0));
    let fields = channel.fields();
    let profile = Series::line_markers(&fields["x"], &fields["uy"]);
    trial.plot(Figure::new("Poiseuille flow").panel(Panel::new("Velocity").x_label("x").series(profile)))
}

fn planned_steps(trial: &mut Trial) -> Result {
    let mesh = "space.x={ from = 0, to = 1, cells = 60, spacing = '1 + 36*(x - 0.5)^2' }";
    let mut panel = Panel::new("Density").x_label("x");
    for (method, epsilon) in
        [("prk4", 1e-8), ("imex4", 1e-8), ("telescopic", 1e-8), ("auto", 1e-5), ("rk4", 1e-4)]
    {
        let time = format!("time={{ end = 0.15, method = '{method}' }}");
        let simulation =
            trial.solve(&case("sod", &[mesh, &time, &format!("collision.epsilon={epsilon}")])?)?;
        let fields = simulation.fields();
        let exact = exact_euler(&simulation)?;
        let errors = fields["rho"].iter().zip(&exact["rho"]).map(|(rho, exact)| (rho - exact).abs());
        let distance: f64 = errors.zip(&fields["volume"]).map(|(error, width)| error * width).sum();
        trial
            .measure(format!("L1 distance of ρ from the Euler solution, {method}"), distance, AtMost(0.015))
            .snapshot_tolerance(0.01);
        trial.measure(
            format!("steps that failed, {method}"),
            simulation.summary().retries as f64,
            AtMost(0.0),
        );
        panel = panel.series(Series::line_markers(&fields["x"], &fields["rho"]).label(method));
    }
    trial.plot(Figure::new("Sod's tube on a stretched axis").panel(panel))
}
