//! The structure of a shock at Mach 1.59 in a gas of hard spheres.

use rarefy::Fields;
use rarefy_io::plot::{Figure, Panel, Series};

use crate::Bound::{AtLeast, AtMost};
use crate::tools::{case, max_distance};
use crate::{Check, Group, Result, Trial};

/// Ohwada's profiles, from 0 upstream to 1 downstream, at these x in mean free paths. ρ is halfway at x = 0.
#[expect(clippy::approx_constant, reason = "a measured place")]
const POINTS: [f64; 5] = [-3.562, -1.993, -0.087, 1.333, 3.14];
const PUBLISHED: [[f64; 5]; 2] = [[0.068, 0.191, 0.480, 0.709, 0.887], [0.160, 0.385, 0.717, 0.872, 0.955]];
/// Each column, with its value downstream. Upstream it is 1.
const COLUMNS: [(&str, f64); 2] = [("rho", 1.829_272), ("T", 1.590_865)];

pub(super) fn checks() -> Vec<Check> {
    let claim = "The Boltzmann operator gives the published structure of a shock, and BGK does not.";
    let credit = "Ohwada (1993), as digitised in github.com/Ehsan-Roohi/DGFS-BE-Solver to about 0.01";
    vec![Check::new(Group::References, "hard-sphere-shock", claim, structure).credit(credit).slow()]
}

/// The value at `x` of the cubic through the four nearest points.
fn interpolate(xs: &[f64], ys: &[f64], x: f64) -> f64 {
    let first = xs.partition_point(|&point| point < x).clamp(2, xs.len() - 2) - 2;
    let near = first..first + 4;
    let weight =
        |i: usize| near.clone().filter(|&j| j != i).map(|j| (x - xs[j]) / (xs[i] - xs[j])).product::<f64>();
    near.clone().map(|i| weight(i) * ys[i]).sum()
}

/// x from where ρ is halfway, and the scaled columns.
fn profiles(fields: &Fields) -> (Vec<f64>, [Vec<f64>; 2]) {
    let scaled: [Vec<f64>; 2] =
        COLUMNS.map(|(name, last)| fields[name].iter().map(|value| (value - 1.0) / (last - 1.0)).collect());
    let middle = interpolate(&scaled[0], &fields["x"], 0.5);
    (fields["x"].iter().map(|x| x - middle).collect(), scaled)
}

fn structure(trial: &mut Trial) -> Result {
    let mut panels = ["Density", "Temperature"].map(|title| Panel::new(title).x_label("x/λ"));
    for model in ["boltzmann", "shakhov", "es-bgk", "bgk"] {
        let simulation = trial.solve(&case("shock-hard-spheres", &[&format!("collision.model={model}")])?)?;
        let (x, columns) = profiles(&simulation.fields());
        let error = |column: usize| {
            max_distance(&POINTS.map(|point| interpolate(&x, &columns[column], point)), &PUBLISHED[column])
        };
        let bound = match model {
            "boltzmann" => AtMost(0.012),
            "bgk" => AtLeast(0.03),
            _ => AtMost(0.03),
        };
        trial.measure(format!("largest difference in ρ or T, {model}"), error(0).max(error(1)), bound);
        let shown = x.partition_point(|&x| x < -9.0)..x.partition_point(|&x| x < 7.0);
        let line =
            |column: usize| Series::line(&x[shown.clone()], &columns[column][shown.clone()]).label(model);
        let [density, temperature] = panels;
        panels = [density.series(line(0)), temperature.series(line(1))];
    }
    let figure = Figure::new("A shock at Mach 1.59 in hard spheres");
    let with_points = panels
        .into_iter()
        .zip(PUBLISHED)
        .map(|(panel, values)| panel.series(Series::markers(&POINTS, &values).label("Ohwada")));
    trial.plot(with_points.fold(figure, Figure::panel))
}
