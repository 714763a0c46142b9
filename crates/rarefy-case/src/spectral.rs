//! The velocity grid of a model that works in Fourier space.

use crate::error::Result;
use crate::keys::Table;
use crate::names::AXES;
use crate::velocity::{REDUCED, Velocity};

const FEWEST_NODES: usize = 8;

/// Gives every dimension an axis, and returns their number. The flow needs `least` of them, and its gas has `omega`.
pub(crate) fn resolve_all(
    table: &Table<'_>,
    velocity: &mut Velocity,
    least: usize,
    omega: Option<f64>,
) -> Result<usize> {
    let is_planar = omega.is_none_or(|omega| omega == 1.0);
    let given = velocity.dimensions.unwrap_or(least + velocity.reduced).min(AXES.len());
    let dimensions = given.max(if is_planar { 2 } else { 3 });
    let refuse = |key: &str, message: &str| {
        let help = format!(
            "set velocity = {{ dimensions = {dimensions} }} to have the grid fitted, or give {dimensions} axes with \
             the midpoint rule that reach 7.2√{theta} from the mean velocity, with nodes at most 0.7√{theta} apart",
            theta = if table.units().is_si() { "(RT)" } else { "T" }
        );
        Err(table.error(key, message, help))
    };
    for (rule, name) in velocity.axes.iter().zip(AXES) {
        if rule.ends().is_none() {
            return refuse(
                &format!("{name}.rule"),
                "is a Gauss rule, but boltzmann needs equally spaced nodes",
            );
        }
        if rule.nodes() < FEWEST_NODES {
            return refuse(name, &format!("needs at least {FEWEST_NODES} nodes for boltzmann"));
        }
    }
    if table.units().is_si() && (1..AXES.len()).contains(&velocity.axes.len()) {
        return refuse(
            AXES[velocity.axes.len()],
            "is missing, but boltzmann needs three axes for a real gas",
        );
    }
    if velocity.reduced > 0 && velocity.dimensions.is_none() {
        return refuse(REDUCED.name(), "integrates dimensions out, but boltzmann needs an axis for each");
    }
    match (velocity.axes.len(), velocity.dimensions) {
        (0, Some(1)) => refuse("dimensions", "must be 2 or 3 for boltzmann"),
        (0, given) => {
            velocity.reduced = 0;
            velocity.dimensions = given.or(Some(dimensions));
            Ok(given.unwrap_or(dimensions))
        }
        (1, _) => refuse(AXES[1], "is missing, but boltzmann needs two or three velocity axes"),
        (axes, _) => Ok(axes),
    }
}
