//! The velocity grid of a case that leaves it open, or sets only some of its keys.

use rarefy_case::{Adjustment, Unusable};
use rarefy_fit::{FlowOutline, Unfittable, fit_velocity};
use rarefy_grid::VelocityRule;

use super::boundaries::boundaries;
use crate::notation::{AXES, rounded};
use crate::{Case, Result};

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
