//! The velocity grid of a case, and whether it carries a gas.

use rarefy_case::{Adjustment, Boundary, Unusable};
use rarefy_collision::{Fit, Maxwellian};
use rarefy_fit::{FlowOutline, PolarNeeds, Unfittable, fit_velocity};
use rarefy_grid::{Gas, VelocityGrid, VelocityRule};

use super::boundaries::boundaries;
use crate::notation::{AXES, rounded};
use crate::{Case, Error, Result};

/// A grid whose rule misses the moments of a Maxwellian by more than this does not represent it.
const WORST_QUADRATURE: f64 = 0.1;

pub(crate) fn velocity_grid(case: &Case) -> VelocityGrid {
    let velocity = &case.spec().velocity;
    VelocityGrid::of_rules(&velocity.axes, velocity.reduced).with_internal(velocity.internal)
}

/// The case with the velocity grid that suits this flow, if it has left that open.
pub(super) fn with_fitted_grid(case: &Case, outline: &FlowOutline) -> Result<Case> {
    let mut filled = case.clone();
    if case.has_fitted_velocity() {
        let axes = adjusted_axes(case, &fitted_axes(case, outline)?)?;
        filled.spec_mut().velocity.fill(axes, case.units());
    }
    Ok(filled)
}

/// The `fitted` axes, with the keys that the case sets on them.
pub(crate) fn adjusted_axes(case: &Case, fitted: &[VelocityRule]) -> Result<Vec<VelocityRule>> {
    let spec = case.spec();
    let key = |axis: usize| format!("velocity.{}", spec.velocity.axis_name(axis));
    let is_adjusted = |axis: &usize| spec.velocity.adjustments[*axis] != Adjustment::default();
    if let Some(axis) = (fitted.len()..3).find(is_adjusted) {
        let help = "leave it out, or give every axis whole";
        return Err(case.error(
            &key(axis),
            "is not an axis of the fitted grid, since no gas moves along it",
            help,
        ));
    }
    let mut axes = fitted.to_vec();
    for axis in (0..fitted.len()).filter(is_adjusted) {
        let rule = spec.velocity.adjustments[axis].apply(fitted[axis], is_mirrored(case, axis), case.units());
        let refusal =
            |fault: Unusable| case.error(&format!("{}.{}", key(axis), fault.key), fault.message, fault.help);
        axes[axis] = rule.map_err(refusal)?;
    }

    if axes != fitted {
        check_like_given(case, &axes)?;
    }
    Ok(axes)
}

/// Fails where the case would be refused if it gave these axes whole, as with too few nodes for its model.
fn check_like_given(case: &Case, axes: &[VelocityRule]) -> Result<()> {
    let mut spec = case.spec().clone();
    spec.velocity.fill(axes.to_vec(), case.units());
    let reread = spec.with_overrides(&[]).map(drop);
    reread.map_err(|fault| case.error(fault.key(), fault.message(), fault.help_text()))
}

/// Whether a side or a body may send gas back with the opposite velocity along this axis.
fn is_mirrored(case: &Case, axis: usize) -> bool {
    let sides = boundaries(case).unwrap_or_default();
    let has_mirror = sides.get(axis).is_some_and(|ends| ends.iter().any(|end| end.properties().mirrors));
    has_mirror || (axis < 2 && !case.spec().bodies.is_empty())
}

fn fitted_axes(case: &Case, outline: &FlowOutline) -> Result<Vec<VelocityRule>> {
    fit_velocity(outline).map_err(|Unfittable { axis, interval: [from, to], nodes, coldest }| {
        let name = AXES[axis];
        let [from, to, nodes] = [from, to, nodes].map(rounded);
        let coldest = case.temperature_text(coldest);
        let message = format!(
            "cannot be fitted: the gas may reach v{name} from {from} to {to}, but is as cold as T = {coldest}"
        );
        let keys = if axis > 0 && outline.space.is_axisymmetric() {
            "x, angle and speed".into()
        } else {
            format!("{name} = {{ from = {from}, to = {to}, nodes = {nodes} }}")
        };
        let help = format!("narrow the range of u and T, or give every axis yourself: {keys}");
        case.error("velocity", message, help)
    })
}

/// Fails unless the velocity grid carries each gas. `source` says where the gas with an index comes from.
pub(crate) fn check_represented(
    case: &Case,
    grid: &VelocityGrid,
    gas: impl IntoIterator<Item = Gas, IntoIter: Clone>,
    source: &dyn Fn(usize) -> String,
) -> Result<()> {
    let mut maxwellian = Maxwellian::new(grid);
    let gas = gas.into_iter();
    let mut previous = None;
    for (index, state) in gas.clone().enumerate() {
        if previous.replace(state) == Some(state) || is_represented(&mut maxwellian, grid, state) {
            continue;
        }
        if grid.is_polar() && is_represented_along_x(grid, state) {
            return Err(polar_refusal(case, state, gas, &source(index)));
        }
        let speed = state.temperature.sqrt();
        let strain = |&d: &usize| {
            let nodes = grid.axes()[d].nodes();
            let room = (state.u[d] - nodes[0]).min(nodes[nodes.len() - 1] - state.u[d]);
            (3.0 - room / speed).max(grid.axes()[d].spacing() / speed - 1.5)
        };
        let straight = if grid.is_polar() { 1 } else { grid.axes().len() };
        let d = (0..straight).max_by(|a, b| strain(a).total_cmp(&strain(b))).unwrap_or(0);
        let name = AXES[d];
        let u = state.u[d];
        let message = format!(
            "cannot represent {}, which has u{name} = {} and T = {}",
            source(index),
            rounded(u),
            case.temperature_text(state.temperature)
        );
        // A wall or a mirror sends the gas back, and may need a symmetric axis for that.
        let sends_back = |end: &Boundary| matches!(end, Boundary::Wall { .. } | Boundary::Specular);
        let is_reflected = case.spec().boundary.get(d).is_some_and(|ends| ends.iter().any(sends_back));
        let [least, most] = if is_reflected { [-u.abs(), u.abs()] } else { [u, u] };
        let [from, to, spacing] = [least - 5.0 * speed, most + 5.0 * speed, speed].map(rounded);
        let help = format!(
            "cover {from} to {to} with nodes at most {spacing} apart, or leave out [velocity] to have it fitted"
        );
        return Err(case.error(&format!("velocity.{name}"), message, help));
    }
    Ok(())
}

fn is_represented(maxwellian: &mut Maxwellian, grid: &VelocityGrid, gas: Gas) -> bool {
    maxwellian.fit_to(grid, gas) == Fit::Exact && maxwellian.quadrature_error(grid, gas) <= WORST_QUADRATURE
}

fn is_represented_along_x(grid: &VelocityGrid, gas: Gas) -> bool {
    let line = VelocityGrid::new(&grid.axes()[..1], 0);
    is_represented(&mut Maxwellian::new(&line), &line, Gas { u: [gas.u[0], 0.0, 0.0], ..gas })
}

/// The error for a `state` that the angles and the speeds miss, with ones that carry `all` the gas.
fn polar_refusal(case: &Case, state: Gas, all: impl Iterator<Item = Gas> + Clone, source: &str) -> Error {
    let [_, uy, uz] = state.u.map(rounded);
    let temperature = case.temperature_text(state.temperature);
    let message = format!("cannot represent {source}, which has uy = {uy}, uz = {uz} and T = {temperature}");
    let mut better = case.spec().clone();
    let rules = PolarNeeds::at_least(&better.velocity.axes).rules(all).0;
    better.velocity.axes[1..].copy_from_slice(&rules);
    let [angle, speed] =
        ["velocity.angle", "velocity.speed"].map(|key| better.written_value(key).unwrap_or_default());
    let help = format!("set angle = {angle} and speed = {speed}, or leave out [velocity] to have it fitted");
    case.error("velocity.speed", message, help)
}
