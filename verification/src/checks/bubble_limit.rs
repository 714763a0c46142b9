//! The shock-bubble at ε = 1e-5 against the finite-volume solution of the Euler equations on a finer mesh.

use rarefy::{Case, Fields};
use rarefy_io::plot::{Figure, Panel, Raster, Series};

use crate::Bound::{AtLeast, AtMost};
use crate::tools::{case, mean_distance};
use crate::{Check, Group, Result, Trial};

pub(super) fn checks() -> Vec<Check> {
    let claim = "The shock-bubble at ε = 1e-5 approaches the 2D Euler solution as the mesh is refined.";
    let group = Group::AsymptoticPreserving;
    vec![
        Check::new(group, "bubble-euler-fine", claim, |trial| refine(trial, [2, 4, 6], 8, 0.02)).slow(),
        Check::new(group, "bubble-euler", claim, |trial| refine(trial, [1, 2, 3], 4, 0.04)),
    ]
}

/// The flow is symmetric in y and the shock stays left of x = 1, so this part holds all that happens.
const X: [f64; 2] = [-2.0, 1.0];
const Y: [f64; 2] = [0.0, 1.0];

/// The mesh of level 1 has 24 × 5 cells.
fn bubble(level: usize) -> Result<Case> {
    let axis =
        |name, [from, to]: [f64; 2], cells| format!("space.{name}={{from={from},to={to},cells={cells}}}");
    let (x, y) = (axis("x", X, 24 * level), axis("y", Y, 5 * level));
    case("shock-bubble", &[&x, &y, "boundary.y=specular", "velocity={}", "time={end=0.8}"])
}

/// The contact that the initial jump sends out limits the order of a third-order scheme to 3/4.
fn refine(trial: &mut Trial, levels: [usize; 3], reference: usize, largest_distance: f64) -> Result {
    let euler = rarefy::euler(&bubble(reference)?)?;
    let runs: Vec<Fields> =
        levels.iter().map(|&level| Ok(trial.solve(&bubble(level)?)?.fields())).collect::<Result<_>>()?;
    let mut lines = Figure::new("Along y = 0").columns(2);
    for name in ["rho", "T"] {
        let distance = |run: &Fields| mean_distance(&run[name], &interpolate(&euler, name, run));
        let distances: Vec<f64> = runs.iter().map(distance).collect();
        for i in 1..levels.len() {
            let order = (distances[i - 1] / distances[i]).log(levels[i] as f64 / levels[i - 1] as f64);
            let label = format!("L1 order in {name}, {} to {}", mesh(&runs[i - 1]), mesh(&runs[i]));
            trial.measure(label, order, AtLeast(0.75));
        }
        let label = format!("mean distance in {name}, {} against Euler on {}", mesh(&runs[2]), mesh(&euler));
        trial.measure(label, distances[2], AtMost(largest_distance));

        let line = |run: &Fields, solver: &str| {
            let values: Vec<f64> = run[name].iter().step_by(run.shape()[1]).copied().collect();
            Series::line(run.centres(0), &values).label(format!("{solver}, {}", mesh(run)))
        };
        let panel = Panel::new(name).x_label("x").series(line(&euler, "Euler").black());
        lines = lines.panel(runs.iter().map(|run| line(run, "kinetic")).fold(panel, Panel::series));
    }
    let map = |solver: &str, run: &Fields| {
        let raster = Raster::new(X, Y, [run.shape()[0], run.shape()[1]], &run["rho"]);
        let panel = Panel::new(format!("{solver}, {}", mesh(run))).x_label("x").y_label("y");
        panel.equal_aspect().color_map(raster, "ρ").color_range(1.0, 4.7)
    };
    trial.plot(lines)?;
    trial.plot(Figure::new("Density").columns(1).panel(map("Kinetic", &runs[2])).panel(map("Euler", &euler)))
}

fn mesh(run: &Fields) -> String {
    format!("{} × {}", run.shape()[0], run.shape()[1])
}

/// A column of `fine`, interpolated bilinearly to the cell centres of `coarse`.
fn interpolate(fine: &Fields, name: &str, coarse: &Fields) -> Vec<f64> {
    let neighbours = |axis: usize, point: f64| {
        let centres = fine.centres(axis);
        let upper = centres.partition_point(|&centre| centre < point).clamp(1, centres.len() - 1);
        let weight = (point - centres[upper - 1]) / (centres[upper] - centres[upper - 1]);
        [(upper - 1, 1.0 - weight), (upper, weight)]
    };
    let (values, ny) = (&fine[name], fine.shape()[1]);
    let value = |(&x, &y)| {
        let along_y = |i: usize| neighbours(1, y).iter().map(|&(j, w)| w * values[i * ny + j]).sum::<f64>();
        neighbours(0, x).iter().map(|&(i, w)| w * along_y(i)).sum()
    };
    coarse["x"].iter().zip(&coarse["y"]).map(value).collect()
}
