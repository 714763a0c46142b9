//! How messages and files write axes, sides, points and numbers.

use rarefy_grid::{Side, SpaceGrid, VelocityGrid};

pub(crate) const AXES: [&str; 3] = ["x", "y", "z"];
pub(crate) const ENDS: [&str; 2] = ["lower", "upper"];

/// The variable along each axis of a velocity grid.
pub(crate) fn velocity_names(grid: &VelocityGrid) -> [&'static str; 3] {
    if grid.is_polar() { ["vx", "angle", "speed"] } else { ["vx", "vy", "vz"] }
}

/// Its key in `[boundary]`.
pub(crate) fn side_name(side: Side) -> String {
    format!("{}_{}", AXES[side.axis], ENDS[side.end])
}

/// The centre of the cell with this number, as a point.
pub(crate) fn describe_cell(space: &SpaceGrid, index: usize) -> String {
    describe_point(space, space.centre(space.region().cell(index)))
}

/// A point as "x = 0.5, y = 0".
pub(crate) fn describe_point(space: &SpaceGrid, point: [f64; 3]) -> String {
    let coordinate = |d: usize| format!("{} = {}", AXES[d], rounded(point[d]));
    (0..space.axes().len()).map(coordinate).collect::<Vec<_>>().join(", ")
}

/// A number to four digits, for a message.
pub(crate) fn rounded(value: f64) -> String {
    to_digits(value, 4)
}

/// A number to at most this many digits.
pub(crate) fn to_digits(value: f64, digits: usize) -> String {
    let short: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    if short == 0.0 || (1e-3..1e6).contains(&short.abs()) { format!("{short}") } else { format!("{short:e}") }
}

/// A time to six digits, which tell the steps of a long run apart.
pub(crate) fn time_digits(time: f64) -> String {
    format!("{:?}", format!("{time:.5e}").parse().unwrap_or(time))
}
