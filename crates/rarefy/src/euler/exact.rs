//! The exact Euler limit of a case that is a Riemann problem.

use rarefy_euler::Riemann;
use rarefy_grid::{Gas, Side, SpaceAxis, SpaceGrid};
use rarefy_transport::FluidLimit;

use super::flow::primitive;
use crate::setup::{boundaries, force_at, has_euler_limit, initial_gas};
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
    sample_on(case, time, case.spec().space.axes[0].mesh())
}

/// [`exact_euler`] on any number of equal cells.
pub(crate) fn sample(case: &Case, time: f64, cells: usize) -> Option<Fields> {
    let axis = &case.spec().space.axes[0];
    sample_on(case, time, SpaceAxis::uniform(axis.from, axis.to, cells))
}

fn sample_on(case: &Case, time: f64, axis: SpaceAxis) -> Option<Fields> {
    let (riemann, jump) = riemann_problem(case)?;
    let SpaceAxis { from, to, cells, .. } = axis;
    let (slowest, fastest) = riemann.wave_speeds();
    let inside = |speed: f64| (from..=to).contains(&(jump + speed * time));
    (time >= 0.0 && inside(slowest) && inside(fastest)).then(|| {
        let gas: Vec<Gas> = (0..cells)
            .map(|cell| riemann.sample((axis.centre(cell) - jump) / time.max(f64::MIN_POSITIVE)))
            .map(|state| Gas { rho: state.rho(), u: state.u(), temperature: state.temperature() })
            .collect();
        Fields::of_gas(time, &SpaceGrid::new(vec![axis]), case, &gas)
    })
}

/// The solution and the position of the jump.
fn riemann_problem(case: &Case) -> Option<(Riemann, f64)> {
    let space = case.space_grid();
    let [axis] = space.axes() else { return None };
    let is_forced = case.spec().changing_key().is_some() || force_at(case, 0.0) != [0.0; 3];
    if is_forced || !has_euler_limit(case) {
        return None;
    }
    let gas = initial_gas(case).ok()?;
    let states @ [left, right] = [*gas.first()?, *gas.last()?];
    let face = gas.iter().position(|&gas| gas != left)?;
    let boundaries = boundaries(case).ok()?;
    let sends_no_wave = |side: Side| {
        let boundary = &boundaries[0][side.end];
        let inside = states[side.end];
        let given = boundary.gas(side, space.region(), space.region());
        let sent: Vec<Gas> = given.into_iter().map(|gas| boundary.gas_beside(side, gas, inside)).collect();
        match boundary.properties().fluid_limit {
            FluidLimit::Outflow => true,
            // The two states meet a second time across the ends.
            FluidLimit::Periodic => false,
            FluidLimit::SlipWall => {
                let is_alike = |&wall: &Gas| Gas { rho: inside.rho, ..wall } == inside;
                inside.u[0] == 0.0 && boundary.lost_share() == 0.0 && sent.iter().all(is_alike)
            }
            FluidLimit::Inflow | FluidLimit::Pressure => sent == [inside],
            FluidLimit::Vacuum => false,
        }
    };
    if !(gas[face..].iter().all(|&gas| gas == right) && space.sides().all(sends_no_wave)) {
        return None;
    }
    Some((Riemann::new(case.gamma(), primitive(left), primitive(right)).ok()?, axis.face(face)))
}
