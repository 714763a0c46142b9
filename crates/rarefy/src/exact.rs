//! The exact Euler limit of a case that is a Riemann problem.

use rarefy_case::{Boundary, Model};
use rarefy_euler::{Primitive, Riemann};
use rarefy_grid::{Gas, SpaceAxis, SpaceGrid};

use crate::{Case, Fields};

/// The exact solution of the Euler equations at the cell centres of `case`, with the columns up to `p`.
///
/// There is one when the case has one space axis, nonlinear collisions, no force, and two uniform
/// states that its boundaries leave alone, until the first wave reaches an end. The jump lies on the
/// cell face between the two states.
///
/// ```
/// let sod = rarefy::Case::load("sod")?;
/// let exact = rarefy::exact_euler(&sod, 0.15).unwrap();
/// assert!((exact["p"][60] - 0.198224).abs() < 1e-6);
/// assert!(rarefy::exact_euler(&sod, 1.0).is_none());
/// # Ok::<(), rarefy::Error>(())
/// ```
pub fn exact_euler(case: &Case, time: f64) -> Option<Fields> {
    sample(case, time, case.spec().space.axes[0].cells)
}

/// [`exact_euler`] on any number of cells.
pub(crate) fn sample(case: &Case, time: f64, cells: usize) -> Option<Fields> {
    let (riemann, jump) = riemann_problem(case)?;
    let axis = SpaceAxis { cells, ..case.space_grid().axes()[0] };
    let (slowest, fastest) = riemann.wave_speeds();
    let inside = |speed: f64| (axis.from..=axis.to).contains(&(jump + speed * time));
    (time >= 0.0 && inside(slowest) && inside(fastest)).then(|| {
        let gas: Vec<Gas> = (0..cells)
            .map(|cell| riemann.sample((axis.centre(cell) - jump) / time.max(f64::MIN_POSITIVE)))
            .map(|state| Gas { rho: state.rho(), u: state.u(), temperature: state.temperature() })
            .collect();
        Fields::of_gas(time, &SpaceGrid::new(vec![axis]), case.spec().velocity_dimensions(), &gas)
    })
}

/// The solution and the position of the jump.
fn riemann_problem(case: &Case) -> Option<(Riemann, f64)> {
    let spec = case.spec();
    let ([axis], [[lower, upper]]) = (&spec.space.axes[..], &spec.boundary[..]) else { return None };
    if spec.force != [0.0; 3] || matches!(spec.collision.model, Model::None | Model::LinearizedBgk) {
        return None;
    }
    let gas = case.initial_gas().ok()?;
    let (left, right) = (*gas.first()?, *gas.last()?);
    let face = gas.iter().position(|&gas| gas != left)?;
    let two_states = gas[face..].iter().all(|&gas| gas == right);
    if !(two_states && leaves_alone(lower, left, axis.from) && leaves_alone(upper, right, axis.to)) {
        return None;
    }
    let primitive = |gas: Gas| Primitive::new(gas.rho, gas.u, gas.rho * gas.temperature);
    let riemann = Riemann::new(case.gamma(), primitive(left), primitive(right)).ok()?;
    Some((riemann, axis.from + face as f64 * axis.spacing()))
}

/// Whether the boundary at `x` sends no wave into a uniform gas.
fn leaves_alone(boundary: &Boundary, gas: Gas, x: f64) -> bool {
    let point = [x, 0.0, 0.0];
    let (rho, u, temperature) = match boundary {
        Boundary::Outflow => return true,
        // The two states meet a second time across the ends.
        Boundary::Periodic => return false,
        Boundary::Specular => return gas.u[0] == 0.0,
        Boundary::Wall { temperature, u, .. } => (gas.rho, u, temperature.eval(&point)),
        Boundary::Inflow { rho, u, thermal } => {
            let rho = rho.eval(&point);
            (rho, u, thermal.temperature(rho, &point))
        }
    };
    gas == Gas { rho, u: u.each_ref().map(|u| u.eval(&point)), temperature }
}
