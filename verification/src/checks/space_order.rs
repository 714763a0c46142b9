//! The order of each transport scheme, without collisions, with them, and in the Euler limit.

use std::f64::consts::TAU;

use rarefy::{Case, Fields};
use rarefy_io::plot::{Figure, Panel, Series};

use crate::Bound::{AtLeast, AtMost, Within};
use crate::tools::{max_distance, mean_distance};
use crate::waves::{Study, carried, coefficient, contact, phases};
use crate::{Check, Group, Result, Trial};

const AMPLITUDE: f64 = 0.1;
/// So small that every cell counts as smooth, which makes WENO's weights the linear ones.
const FAINT: f64 = 1e-4;

pub(super) fn checks() -> Vec<Check> {
    let schemes = [
        ("upwind1", 1.0),
        ("upwind3", 3.0),
        ("upwind5", 5.0),
        ("weno5", 5.0),
        ("weno5-z", 5.0),
        ("weno5-shared", 5.0),
    ];
    let check = |(scheme, order): (&'static str, f64)| {
        let claim = format!("{scheme} has order {order} in 1D and 2D, from free flight to the Euler limit.");
        Check::new(Group::Convergence, scheme, claim, move |trial| orders(trial, scheme, order, AMPLITUDE))
    };
    let extrema = "On a strong wave weno3 loses order at the extrema, which its weights take for jumps.";
    let mut checks = Vec::from(schemes.map(check));
    checks.extend(["weno3", "weno3-shared"].map(|scheme| {
        let claim = format!("{scheme} has order 3 on a wave too faint to move its weights.");
        Check::new(Group::Convergence, scheme, claim, move |trial| orders(trial, scheme, 3.0, FAINT))
    }));
    checks.push(Check::new(Group::Convergence, "weno3-extrema", extrema, weno3_extrema));
    checks
}

#[derive(Clone, Copy)]
struct Wave {
    scheme: &'static str,
    dimensions: usize,
    amplitude: f64,
}

impl Wave {
    /// With fourth order in time, and steps short enough to leave the error to the mesh.
    fn case(self, spacing: f64, epsilon: f64) -> Result<Case> {
        let time = if epsilon < 1e-6 {
            format!("{{ end = 0.05, method = 'prk4', cfl = 0.1, inner_step = {epsilon:e}, k = 2 }}")
        } else {
            "{ end = 0.05, method = 'rk4', cfl = 0.05 }".into()
        };
        let case = contact(self.dimensions, spacing.recip().round() as usize, self.amplitude, epsilon)?;
        Ok(case.set_all([("space.scheme", self.scheme), ("time", &time)])?)
    }

    /// The mean error in ρ against f(x − vt, v), summed over the same nodes.
    fn free_error(self, trial: &Trial, spacing: f64) -> Result<f64> {
        let case = self.case(spacing, 1.0)?.set("collision.model", "none")?;
        let (phase, squares) = [("x", "vx^2"), ("x + y", "vx^2 + vy^2")][self.dimensions - 1];
        let f = format!("{{ f = '(1 + {}*sin(2*pi*({phase})))*exp(-({squares})/2)' }}", self.amplitude);
        let rules = ["velocity.x", "velocity.y"].map(|key| (key, "{ from = -4, to = 4, nodes = 8 }"));
        let case = case.set_all(rules[..self.dimensions].iter().copied().chain([("initial", &*f)]))?;
        let simulation = trial.solve(&case)?;
        let (fields, v) = (simulation.fields(), simulation.velocities(0));
        let mean =
            |value: &dyn Fn(f64) -> f64| v.iter().map(|&v| value(v) * (-0.5 * v * v).exp()).sum::<f64>();
        let decay = mean(&|v| (TAU * v * fields.time()).cos()) / mean(&|_| 1.0);
        let mass = mean(&|_| 1.0).powi(self.dimensions as i32);
        let amplitude = self.amplitude * decay.powi(self.dimensions as i32);
        let exact: Vec<f64> = phases(&fields).map(|phase| mass * (1.0 + amplitude * phase.sin())).collect();
        Ok(mean_distance(&fields["rho"], &exact))
    }

    fn fluid(self, trial: &Trial, spacing: f64) -> Result<Fields> {
        Ok(trial.solve(&self.case(spacing, 1e-14)?)?.fields())
    }

    /// With collisions there is no closed form, so each mesh is compared with the next by a Fourier coefficient.
    fn collisional(self, trial: &Trial, spacings: &[f64]) -> Result<Study> {
        let mode = |&spacing: &f64| {
            let fields = trial.solve(&self.case(spacing, 0.1)?)?.fields();
            Ok(coefficient(&fields, &fields["rho"]))
        };
        let modes = spacings.iter().map(mode).collect::<Result<Vec<_>>>()?;
        let errors = modes.windows(2).map(|pair| (pair[0] - pair[1]).norm()).collect();
        Ok(Study { sizes: spacings[..spacings.len() - 1].into(), errors })
    }
}

fn orders(trial: &mut Trial, scheme: &'static str, order: f64, amplitude: f64) -> Result {
    let mut figure = Figure::new(format!("Error of {scheme}"));
    for (dimensions, cells) in [(1, &[16.0, 32.0, 64.0, 128.0][..]), (2, &[20.0, 30.0, 45.0])] {
        let (wave, spacings) =
            (Wave { scheme, dimensions, amplitude }, cells.iter().map(|n: &f64| n.recip()));
        let spacings: Vec<f64> = spacings.collect();
        let fluid_error = |spacing| {
            let fields = wave.fluid(trial, spacing)?;
            Ok(mean_distance(&fields["rho"], &carried(&fields, amplitude)))
        };
        let studies = [
            ("ε → 0", Study::new(&*spacings, fluid_error)?),
            ("ε = 0.1", wave.collisional(trial, &spacings)?),
            ("no collisions", Study::new(&*spacings, |spacing| wave.free_error(trial, spacing))?),
        ];
        let mut panel = Panel::new(format!("{dimensions}D")).x_label("Δx").y_label("error in ρ");
        for (regime, study) in studies {
            let label = format!("order, {dimensions}D, {regime}");
            trial.measure(label, study.order(), Within(0.25, order)).snapshot_tolerance(2e-3);
            panel = study.draw(panel, regime);
        }
        figure = figure.panel(panel);
    }
    trial.plot(figure)
}

/// Next to an extremum one of the two differences vanishes, so the weights are off by O(1) on any mesh that
/// does not bring both below the regulariser.
fn weno3_extrema(trial: &mut Trial) -> Result {
    let (wave, spacings) =
        (Wave { scheme: "weno3", dimensions: 1, amplitude: 0.2 }, [1.0 / 16.0, 1.0 / 32.0, 1.0 / 64.0]);
    let study = |norm: fn(&[f64], &[f64]) -> f64, spacings: [f64; 3]| {
        Study::new(spacings, |spacing| {
            let fields = wave.fluid(trial, spacing)?;
            Ok(norm(&fields["rho"], &carried(&fields, wave.amplitude)))
        })
    };
    let (mean, largest) = (study(mean_distance, spacings)?, study(max_distance, spacings)?);
    let fine = study(mean_distance, spacings.map(|spacing| spacing / 8.0))?;
    let fields = wave.fluid(trial, spacings[2])?;
    let exact = carried(&fields, wave.amplitude);
    let errors: Vec<f64> = fields["rho"].iter().zip(&exact).map(|(a, b)| (a - b).abs()).collect();
    let near_extrema = errors.iter().zip(&exact).filter(|(_, rho)| (*rho - 1.0).abs() > 0.9 * wave.amplitude);
    let share = near_extrema.map(|(error, _)| error).sum::<f64>() / errors.iter().sum::<f64>();

    trial.measure("L1 order, 32 to 64 cells", mean.order(), Within(0.5, 2.0));
    trial.measure("L∞ order, 32 to 64 cells", largest.order(), AtMost(2.0));
    trial.measure("share of the error in the 29% of cells nearest the extrema", share, AtLeast(0.6));
    trial.measure("L1 order, 256 to 512 cells", fine.order(), AtLeast(2.75));
    let orders = Panel::new("Convergence").x_label("Δx").y_label("error in ρ");
    let orders = fine.draw(largest.draw(mean.draw(orders, "L1"), "L∞"), "L1, fine meshes");
    let places =
        Panel::new("Error on 64 cells").x_label("x").series(Series::line_markers(&fields["x"], &errors));
    trial.plot(Figure::new("weno3 on ρ = 1 + 0.2 sin 2πx").panel(orders).panel(places))
}
