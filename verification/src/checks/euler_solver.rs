//! The Euler solvers, which judge the kinetic one: Toro's Riemann problems and a smooth vortex, at γ = 1.4.

use std::f64::consts::PI;

use rarefy_euler::{Axis, Boundary, FiniteVolume, Primitive, Riemann, Star};
use rarefy_io::plot::{Figure, Panel, Series};

use crate::Bound::{AtLeast, AtMost, Within};
use crate::tools::{coarsen, max_norm, mean_distance};
use crate::{Check, Group, Result, Trial};

const GAMMA: f64 = 1.4;

pub(super) fn checks() -> Vec<Check> {
    let toro = "Toro, \"Riemann Solvers and Numerical Methods for Fluid Dynamics\"";
    let vortex_claim =
        "The finite-volume Euler solver is of fifth order on a moving 2D vortex, with Δt ∝ Δx^(5/3).";
    let star_claim = "The exact Riemann solver gives Toro's p* and u* to their printed digits.";
    let tube_claim = "The finite-volume Euler solver converges to the exact solutions of Toro's problems.";
    vec![
        Check::new(Group::Convergence, "euler-vortex", vortex_claim, vortex_order),
        Check::new(Group::Convergence, "euler-toro", tube_claim, shock_tubes).credit(toro),
        Check::new(Group::References, "toro-star-states", star_claim, star_states).credit(toro),
    ]
}

/// A Riemann problem on [0, 1], with its states as (ρ, u, p).
struct Tube {
    name: &'static str,
    left: [f64; 3],
    right: [f64; 3],
    jump: f64,
    end: f64,
    /// p* and u* as printed, each with the unit of its last digit.
    printed: [[f64; 2]; 2],
}

const TUBES: [Tube; 4] = [
    Tube {
        name: "Sod",
        left: [1.0, 0.0, 1.0],
        right: [0.125, 0.0, 0.1],
        jump: 0.5,
        end: 0.25,
        printed: [[0.30313, 1e-5], [0.92745, 1e-5]],
    },
    Tube {
        name: "near vacuum",
        left: [1.0, -2.0, 0.4],
        right: [1.0, 2.0, 0.4],
        jump: 0.5,
        end: 0.15,
        printed: [[0.00189, 1e-5], [0.0, 1e-5]],
    },
    Tube {
        name: "blast",
        left: [1.0, 0.0, 1000.0],
        right: [1.0, 0.0, 0.01],
        jump: 0.5,
        end: 0.012,
        printed: [[460.894, 1e-3], [19.5975, 1e-4]],
    },
    Tube {
        name: "colliding shocks",
        left: [5.99924, 19.5975, 460.894],
        right: [5.99242, -6.19633, 46.0950],
        jump: 0.4,
        end: 0.035,
        printed: [[1691.64, 1e-2], [8.68975, 1e-5]],
    },
];

fn state([rho, u, p]: [f64; 3]) -> Primitive {
    Primitive::new(rho, [u, 0.0, 0.0], p)
}

fn star(left: [f64; 3], right: [f64; 3]) -> Result<Star> {
    Ok(Riemann::new(GAMMA, state(left), state(right))?.star().ok_or("the solution holds a vacuum")?)
}

/// The colliding shocks are those of two blasts, and Toro prints the gas behind them to six digits. His star
/// state belongs to the unrounded gas: the rounding alone moves u* by over two units of its last digit.
fn star_states(trial: &mut Trial) -> Result {
    let [.., blast, collision] = &TUBES;
    let (first, second) = (star(blast.left, blast.right)?, star([1.0, 0.0, 0.01], [1.0, 0.0, 100.0])?);
    let behind = [[first.rho_right(), first.u(), first.p()], [second.rho_left(), second.u(), second.p()]];
    let mut figure = Figure::new("Exact pressure, and Toro's p* at the contact").columns(2);
    for tube in &TUBES {
        let [left, right] = if tube.name == collision.name { behind } else { [tube.left, tube.right] };
        let (found, [[p, p_unit], [u, u_unit]]) = (star(left, right)?, tube.printed);
        let miss = max_norm([(found.p() - p) / p_unit, (found.u() - u) / u_unit]);
        trial.measure(format!("miss in units of the last digit, {}", tube.name), miss, AtMost(0.5));

        let exact = Series::line(&centres(2000), &tube.exact(2000, Primitive::p)?).label("exact solver");
        let printed = Series::markers(&[tube.jump + u * tube.end], &[p]).black().label("Toro");
        figure = figure.panel(Panel::new(tube.name).x_label("x").y_label("p").series(exact).series(printed));
    }
    let sixth_digit = |value: f64| 10_f64.powf(value.abs().log10().floor() - 5.0);
    let pairs = behind.as_flattened().iter().zip(collision.left.into_iter().chain(collision.right));
    let miss = max_norm(pairs.map(|(found, printed)| (found - printed) / sixth_digit(printed)));
    trial.measure("the same for the gas behind the two blasts, which then collides", miss, AtMost(0.5));
    trial.plot(figure)
}

fn centres(cells: usize) -> Vec<f64> {
    (0..cells).map(|cell| (cell as f64 + 0.5) / cells as f64).collect()
}

fn densities(flow: &FiniteVolume) -> Vec<f64> {
    flow.averages().iter().map(Primitive::rho).collect()
}

impl Tube {
    fn exact(&self, cells: usize, quantity: fn(&Primitive) -> f64) -> Result<Vec<f64>> {
        let riemann = Riemann::new(GAMMA, state(self.left), state(self.right))?;
        Ok(centres(cells).iter().map(|x| quantity(&riemann.sample((x - self.jump) / self.end))).collect())
    }

    /// The mean density of each cell at the end.
    fn solve(&self, cells: usize) -> Result<Vec<f64>> {
        let axes = vec![Axis::new(0.0, 1.0, cells, [Boundary::Outflow, Boundary::Outflow])];
        let initial = |[x, ..]: [f64; 3]| state(if x < self.jump { self.left } else { self.right });
        let mut flow = FiniteVolume::new(GAMMA, axes, [0.0; 3], initial)?;
        while flow.time() < self.end {
            flow.step_towards(self.end)?;
        }
        Ok(densities(&flow))
    }
}

/// Shocks and the corners of fans converge at order 1 in L1, and a contact at 5/6 for a fifth-order scheme.
fn shock_tubes(trial: &mut Trial) -> Result {
    const SAMPLES: usize = 25_600;
    let mut figure = Figure::new("Toro's problems").columns(2);
    for tube in &TUBES {
        let exact = tube.exact(SAMPLES, Primitive::rho)?;
        let line = Series::line(&centres(SAMPLES), &exact).black().label("exact");
        let mut panel = Panel::new(tube.name).x_label("x").y_label("ρ").series(line);
        let mut errors = Vec::new();
        for cells in [100, 400] {
            let rho = tube.solve(cells)?;
            errors.push(mean_distance(&rho, &coarsen(&exact, SAMPLES / cells)));
            panel = panel.series(Series::line(&centres(cells), &rho).label(format!("{cells} cells")));
        }
        let order = (errors[0] / errors[1]).log(4.0);
        trial.measure(format!("L1 order in ρ, 100 to 400 cells, {}", tube.name), order, AtLeast(0.75));
        let relative = errors[1] / max_norm(exact);
        trial.measure(
            format!("mean error over largest ρ, 400 cells, {}", tube.name),
            relative,
            AtMost(0.005),
        );
        figure = figure.panel(panel);
    }
    trial.plot(figure)
}

/// The isentropic vortex of strength 5 in a uniform wind, at `time`. It has died out at the edges of the box.
fn vortex(cells: usize, time: f64) -> Result<FiniteVolume> {
    const WIND: [f64; 2] = [1.0, 0.5];
    let axis = Axis::new(-6.0, 6.0, cells, [Boundary::Periodic, Boundary::Periodic]);
    Ok(FiniteVolume::new(GAMMA, vec![axis; 2], [0.0; 3], |[x, y, _]| {
        let (x, y) = (x - WIND[0] * time, y - WIND[1] * time);
        let spin = 2.5 / PI * (0.5 * (1.0 - x * x - y * y)).exp();
        let temperature = 1.0 - 0.5 * (GAMMA - 1.0) / GAMMA * spin * spin;
        let rho = temperature.powf(1.0 / (GAMMA - 1.0));
        Primitive::new(rho, [WIND[0] - spin * y, WIND[1] + spin * x, 0.0], rho * temperature)
    })?)
}

fn vortex_order(trial: &mut Trial) -> Result {
    const END: f64 = 0.1;
    const CELLS: [f64; 3] = [48.0, 72.0, 108.0];
    let mut errors = Vec::new();
    for cells in CELLS {
        let mut flow = vortex(cells as usize, 0.0)?;
        let steps = (6.0 * (cells / CELLS[0]).powf(5.0 / 3.0)).ceil();
        for step in 1..=steps as usize {
            let stop = END * step as f64 / steps;
            while flow.time() < stop {
                flow.step_towards(stop)?;
            }
        }
        errors.push(mean_distance(&densities(&flow), &densities(&vortex(cells as usize, END)?)));
    }
    let order = (errors[1] / errors[2]).log(CELLS[2] / CELLS[1]);
    trial.measure("L1 order in ρ, 72² to 108² cells", order, Within(0.25, 5.0));
    trial.measure("mean error in ρ, 108² cells", errors[2], AtMost(1e-6));

    let design = CELLS.map(|cells| errors[2] * (CELLS[2] / cells).powi(5));
    let panel = Panel::new("Isentropic vortex").x_label("cells per side").y_label("mean error in ρ");
    let panel = panel.log_x().log_y().series(Series::line_markers(&CELLS, &errors).label("finite volumes"));
    trial.plot(Figure::new("").panel(panel.series(Series::dashed(&CELLS, &design).black().label("order 5"))))
}
