//! The velocity grid of a case.

use rarefy_case::VelocityAxis as Rule;
use rarefy_grid::{VelocityAxis, VelocityGrid};

pub(crate) fn velocity_grid(spec: &rarefy_case::Velocity) -> VelocityGrid {
    let axis = |rule: &Rule| match *rule {
        Rule::Midpoint { from, to, nodes } => VelocityAxis::midpoint(from, to, nodes),
        Rule::GaussHermite { nodes, u, temperature } => VelocityAxis::gauss_hermite(nodes, u, temperature),
        Rule::HalfRangeHermite { nodes, u, temperature } => {
            VelocityAxis::half_range_hermite(nodes, u, temperature)
        }
    };
    VelocityGrid::new(&spec.axes.iter().map(axis).collect::<Vec<_>>(), spec.reduced)
}
