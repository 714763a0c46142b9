//! Rows of the chart of δt and K, against runs of flows at a finite amplitude.

use rarefy::{ParameterChart, ParameterRow, SpectrumOptions, spectrum};

use super::random_marches::{Flow, Reference};
use crate::Bound::{AtLeast, Exactly};
use crate::{Check, Group, Result, Trial};

/// The share of a row's largest step that the manual advises.
const ADVISED: f64 = 0.8;
/// No run may cost this many times less than the cheapest row.
const MOST_SAVING: f64 = 1.3;
/// A run is also good within this share of the variation, since a fixed step has no gentle start.
const CLOSE: f64 = 0.03;
/// Rows that cost more than this many times the least are of no use, and are left out.
const DEAREST: u64 = 3;

/// The name of a flow, its end time, its scheme and cells, and its other keys.
#[rustfmt::skip]
const FLOWS: [(&str, f64, &str, u32, &str); 13] = [
    ("plates", 2.0, "weno5", 40, "velocity = { x = { rule = 'half-range-hermite', nodes = 16 }, reduced = 2 }
        collision.epsilon = 1e-3\ninitial = { rho = 1, T = 1 }
        boundary = { x_lower = { type = 'wall', T = 0.95 }, x_upper = { type = 'wall', T = 1.05 } }"),
    ("a shock tube", 0.25, "weno5", 64, "velocity.reduced = 2\ncollision.epsilon = 2e-4
        initial = { rho = 'if(x < 0.5, 1, 0.125)', p = 'if(x < 0.5, 1, 0.1)' }"),
    ("loud sound", 1.5, "weno5", 32, "collision.epsilon = 4e-4\nboundary.x = 'periodic'
        initial = { rho = '1 + 0.1*sin(2*pi*x)', T = 1 }"),
    ("a wall whose T swings", 1.5, "weno5", 32, "velocity.reduced = 2\ncollision.epsilon = 1e-3\ninitial = { rho = 1, T = 1 }
        boundary = { x_lower = { type = 'wall', T = '1 + 0.2*sin(8*t)^2' }, x_upper = 'specular' }"),
    ("a moving wave", 1.5, "weno3", 32, "velocity.reduced = 2\ncollision.epsilon = 5e-4\nboundary.x = 'periodic'
        initial = { rho = '1 + 0.2*sin(2*pi*x)', ux = 0.5, p = 1 }"),
    ("a slab", 1.0, "weno5-z", 32, "velocity.reduced = 2\ncollision.epsilon = 6e-4\nboundary.x = 'periodic'
        initial = { rho = '1 + 0.5*(abs(x - 0.5) < 0.2)', T = 1 }"),
    ("Couette flow", 1.5, "weno5", 24, "collision.epsilon = 5e-4\ninitial = { rho = 1, T = 1 }
        velocity = { x = { from = -6, to = 6, nodes = 16 }, y = { rule = 'gauss-hermite', nodes = 6 }, reduced = 1 }
        boundary = { x_lower = { type = 'wall', uy = -0.3 }, x_upper = { type = 'wall', uy = 0.3 } }"),
    ("a pulse between mirrors", 1.0, "weno5", 32, "velocity.reduced = 2\nboundary.x = 'specular'
        collision = { model = 'shakhov', epsilon = 1e-4 }
        initial = { rho = '1 + 0.3*exp(-60*(x - 0.5)^2)', T = '1 + 0.2*exp(-60*(x - 0.5)^2)' }"),
    ("a shock from an inflow", 0.4, "weno5", 48, "velocity.reduced = 2\ncollision.epsilon = 1e-6\ninitial = { rho = 1, T = 1 }
        boundary.x_lower = { type = 'inflow', rho = 2, ux = 0.8, T = 1.5 }"),
    ("a range of rates", 1.0, "weno5", 32, "velocity.reduced = 2\nboundary.x = 'periodic'
        collision = { epsilon = 3e-4, frequency = 'rho' }\ninitial = { rho = '1 + 0.2*sin(2*pi*x)', T = 1 }"),
    ("a tube", 1.0, "weno5", 1, "space.geometry = 'axisymmetric'\nspace.y = { from = 0, to = 1, cells = 16 }
        velocity = { x = { rule = 'gauss-hermite', nodes = 4 }, angle.nodes = 12, speed.nodes = 5 }
        collision.epsilon = 1e-4\ninitial = { rho = '1 + 0.4*exp(-10*y^2)', T = 1 }\nboundary.y = 'specular'"),
    ("a shock tube with shared weights", 0.25, "weno5-shared", 64, "velocity.reduced = 2\ncollision.epsilon = 2e-4
        initial = { rho = 'if(x < 0.5, 1, 0.125)', p = 'if(x < 0.5, 1, 0.1)' }"),
    ("loud sound with shared weights", 1.5, "weno3-shared", 32, "collision.epsilon = 4e-4\nboundary.x = 'periodic'
        initial = { rho = '1 + 0.1*sin(2*pi*x)', T = 1 }"),
];

pub(super) fn checks() -> Vec<Check> {
    let claim = "At a finite amplitude, rows of the chart run well at 0.8 of their largest step, and no step within the \
                 linear limit runs well for 1.3 times less than the cheapest row.";
    vec![Check::new(Group::Stability, "chart-at-amplitude", claim, measure)]
}

fn measure(trial: &mut Trial) -> Result {
    let [mut tried, mut broken, mut bargains] = [0; 3];
    for (name, end, scheme, cells, keys) in FLOWS {
        let text =
            format!("space.scheme = '{scheme}'\nspace.x = {{ from = 0, to = 1, cells = {cells} }}\n{keys}\n");
        let flow = Flow { text, end, is_spectral: false, is_costly: false };
        let reference = Reference::new(trial, &flow, 0.0)?;
        let runs_well = |row: &ParameterRow, step: f64| -> Result<bool> {
            let time =
                format!("method = 'prk4', k = {}, inner_step = {:e}, step = {step:e}", row.k, row.inner_step);
            let march = reference.judge(trial, &flow.case(&time)?);
            Ok(march.is_ok_and(|march| {
                (march.is_right() || march.share < CLOSE)
                    && march.summary.retries == 0
                    && !march.is_unstable()
            }))
        };
        let spectrum =
            spectrum(&flow.case("method = 'prk4'")?, &SpectrumOptions::new().thetas(vec![[0.0; 3]]))?;
        let chart = spectrum.parameters();
        let least = chart.cheapest.and_then(|row| row.evaluations).ok_or("the chart has no stable row")?;
        for row in sample(chart, least) {
            tried += 1;
            if !runs_well(&row, ADVISED * row.largest_step)? {
                eprintln!("# In {name}, this row does not run well: {row:?}");
                broken += 1;
            }
        }
        let bargain_step = |row: &ParameterRow| MOST_SAVING * 4.0 * (row.k + 1) as f64 * end / least as f64;
        for row in chart.rows.iter().filter(|row| bargain_step(row) < row.largest_linear_step).step_by(5) {
            if runs_well(row, bargain_step(row))? {
                eprintln!("# In {name}, this row runs well at Δt = {}: {row:?}", bargain_step(row));
                bargains += 1;
            }
        }
    }
    trial.measure("rows that do not run well", broken.into(), Exactly(0.0));
    trial.measure("cheaper runs", bargains.into(), Exactly(0.0));
    trial.measure("rows tried", tried.into(), AtLeast(100.0)).snapshot_tolerance(0.1);
    Ok(())
}

/// The cheapest row, and of each K the first, the middle and the last that project and are not too dear.
fn sample(chart: &ParameterChart, least: u64) -> Vec<ParameterRow> {
    let is_useful = |row: &&ParameterRow| {
        row.evaluations.is_some_and(|count| count <= DEAREST * least)
            && ADVISED * row.largest_step > (row.k + 1) as f64 * row.inner_step
    };
    let mut rows = Vec::from_iter(chart.cheapest);
    for curve in chart.rows.chunk_by(|a, b| a.k == b.k) {
        let useful: Vec<&ParameterRow> = curve.iter().filter(is_useful).collect();
        rows.extend(
            [useful.first(), useful.get(useful.len() / 2), useful.last()].into_iter().flatten().copied(),
        );
    }
    rows
}
