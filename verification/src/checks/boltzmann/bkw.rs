//! The relaxation of Maxwell molecules that Bobylev, Krook and Wu solved exactly.

use std::f64::consts::TAU;

use rarefy::Simulation;
use rarefy_io::plot::{Figure, Panel, Series};

use crate::Bound::{AtLeast, AtMost};
use crate::tools::{case, distribution, relative_distance};
use crate::{Check, Group, Result, Trial};

/// The nodes and the reach of each grid, with the error that it may have.
const GRIDS: [(usize, f64, f64); 3] = [(16, 5.0, 2e-2), (32, 7.5, 1e-4), (48, 10.0, 1e-6)];
const END: f64 = 0.5;

pub(super) fn checks() -> Vec<Check> {
    let check = |dimensions: usize| {
        let claim = format!("The BKW relaxation converges spectrally in {dimensions} velocity dimensions.");
        Check::new(Group::Convergence, &format!("bkw-{dimensions}d"), claim, move |trial| {
            converges(trial, dimensions)
        })
        .credit("Bobylev (1975), and Krook and Wu (1976)")
    };
    vec![check(2), check(3).slow()]
}

/// f = (a + b·v²)·exp(−v²/2K), as K, a and b. It starts with a = 0, and 1 − K decays at the rate 1/4 in 2D and 1/3 in 3D.
fn exact(dimensions: usize, time: f64) -> [f64; 3] {
    let d = dimensions as f64;
    let rate = (d - 1.0) / (2.0 * d);
    let k = 1.0 - 2.0 / (d + 2.0) * (-rate * time).exp();
    let norm = (TAU * k).powf(-0.5 * d);
    [k, (norm * ((d + 2.0) * k - d) / (2.0 * k)).max(0.0), norm * (1.0 - k) / (2.0 * k * k)]
}

fn error(simulation: &Simulation, dimensions: usize) -> f64 {
    let add_axis = |squares: Vec<f64>, axis: usize| {
        squares
            .iter()
            .flat_map(|square| simulation.velocities(axis).iter().map(move |v| square + v * v))
            .collect()
    };
    let squares = (0..dimensions).fold(vec![0.0], add_axis);
    let [k, a, b] = exact(dimensions, simulation.time());
    let f: Vec<f64> = squares.iter().map(|square| (a + b * square) * (-0.5 * square / k).exp()).collect();
    relative_distance(&distribution(simulation), &f)
}

fn converges(trial: &mut Trial, dimensions: usize) -> Result {
    let axes = &["x", "y", "z"][..dimensions];
    let square = axes.iter().map(|axis| format!("v{axis}^2")).collect::<Vec<_>>().join(" + ");
    let [k, _, b] = exact(dimensions, 0.0);
    let mut errors = Vec::new();
    for (nodes, reach, bound) in GRIDS.into_iter().rev() {
        let rule = |axis| format!("velocity.{axis}={{ from = -{reach}, to = {reach}, nodes = {nodes} }}");
        let mut overrides: Vec<String> = axes.iter().map(rule).collect();
        overrides.push(format!("initial.f={b:e}*({square})*exp(-({square})/{})", 2.0 * k));
        overrides.push(format!("time={{ end = {END}, method = 'rk4', step = 0.025 }}"));
        if dimensions == 2 {
            // The four directions of the default would leave an error of 1e-7.
            overrides.push("collision.directions=8".into());
        }
        let simulation =
            trial.solve(&case("bkw", &overrides.iter().map(String::as_str).collect::<Vec<_>>())?)?;
        errors.push(error(&simulation, dimensions));
        let label = format!("largest error of f over its peak, {nodes} nodes over ±{reach}");
        trial.measure(label, errors[errors.len() - 1], AtMost(bound)).snapshot_tolerance(0.01);
    }
    // At a fixed order these two would be equal.
    let nodes = [2, 1, 0].map(|grid| GRIDS[grid].0 as f64);
    let [fine, coarse] = [0, 1].map(|i| (errors[i + 1] / errors[i]).ln() / (nodes[i] / nodes[i + 1]).ln());
    trial
        .measure("order between the finer grids over that between the coarser", fine / coarse, AtLeast(1.2))
        .snapshot_tolerance(0.01);
    let panel = Panel::new("Error of f").x_label("nodes on an axis").log_y();
    trial.plot(Figure::new("The BKW relaxation").panel(panel.series(Series::line_markers(&nodes, &errors))))
}
