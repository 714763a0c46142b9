//! An outflow boundary continues the gas unchanged beyond the last cell.

use ndarray::Axis;
use rarefy::Case;

use crate::tools::{max_norm, relative_distance};
use crate::{Check, Group, Result, Trial};

pub(super) fn checks() -> Vec<Check> {
    let claim = "An outflow boundary acts as if the gas of the last cell went on for ever.";
    vec![Check::new(Group::Boundaries, "outflow", claim, |trial| {
        mass_balance(trial)?;
        larger_box(trial)
    })]
}

/// The cells along each axis of the box. They have the width 1, and start at 0.
const CELLS: usize = 6;
/// The reach of the widest stencil.
const MARGIN: usize = 3;

/// A gas with a gradient at all four sides of the box. In `margin` more cells around it, the gas is that of
/// the nearest cell inside.
fn sloping_gas(margin: usize, boundary: &str, scheme: &str) -> Result<Case> {
    let last_centre = CELLS as f64 - 0.5;
    let [x, y] = ["x", "y"].map(|axis| format!("min(max({axis}, 0.5), {last_centre})"));
    let axis = format!("{{ from = -{margin}, to = {}, cells = {} }}", CELLS + margin, CELLS + 2 * margin);
    let text = format!(
        "space = {{ x = {axis}, y = {axis}, scheme = '{scheme}' }}
         velocity.x = {{ from = -6, to = 6, nodes = 12 }}
         velocity.y = {{ from = -6, to = 6, nodes = 12 }}
         collision.model = 'none'
         initial = {{ rho = '2 + sin(0.4*{x} + 0.3*{y})', ux = '0.1*{x}', uy = '0.2 - 0.01*{y}^2', T = 1 }}
         boundary = {{ x = '{boundary}', y = '{boundary}' }}
         time.end = 1"
    );
    Ok(Case::from_toml(&text)?)
}

/// At first order both sides of a boundary face then hold the last cell's f, so dM/dt = −∮ρu·n with its ρu.
fn mass_balance(trial: &mut Trial) -> Result {
    let mut simulation = trial.start(&sloping_gas(0, "outflow", "upwind1")?)?;
    // Every cell and every node has the weight 1.
    let gain = simulation.slope().sum();
    let fields = simulation.fields();
    let flux =
        |velocity: &str, [i, j]: [usize; 2]| fields["rho"][i * CELLS + j] * fields[velocity][i * CELLS + j];
    let last = CELLS - 1;
    let along_x: f64 = (0..CELLS).map(|j| flux("ux", [last, j]) - flux("ux", [0, j])).sum();
    let along_y: f64 = (0..CELLS).map(|i| flux("uy", [i, last]) - flux("uy", [i, 0])).sum();
    let loss = along_x + along_y;
    trial.round_off("relative error of dM/dt = −∮ρu·n, upwind1", (gain + loss) / loss, 1e-12);
    Ok(())
}

/// A periodic box that holds the continued gas in cells of its own must give the same ∂f/∂t.
fn larger_box(trial: &mut Trial) -> Result {
    let mut distances = Vec::new();
    for scheme in
        ["upwind1", "upwind3", "upwind5", "weno3", "weno5", "weno5-z", "weno3-shared", "weno5-shared"]
    {
        let open = trial.start(&sloping_gas(0, "outflow", scheme)?)?.slope();
        let mut larger = trial.start(&sloping_gas(MARGIN, "periodic", scheme)?)?.slope();
        for axis in [Axis(0), Axis(1)] {
            larger.slice_axis_inplace(axis, (MARGIN..MARGIN + CELLS).into());
        }
        let found: Vec<f64> = open.iter().copied().collect();
        let expected: Vec<f64> = larger.iter().copied().collect();
        distances.push(relative_distance(&found, &expected));
    }
    trial.round_off("relative distance of ∂f/∂t from a larger box's, any scheme", max_norm(distances), 1e-12);
    Ok(())
}
