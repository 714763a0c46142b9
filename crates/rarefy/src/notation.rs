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

/// Telescopic levels as the value of `time.levels`.
pub(crate) fn levels_text(levels: &[(usize, f64)]) -> String {
    let levels: Vec<String> = levels.iter().map(|(k, m)| format!("[{k}, {m:?}]")).collect();
    format!("[{}]", levels.join(", "))
}

/// Numbers of cells or nodes, as "24 × 18".
pub(crate) fn counts(along_axes: &[usize]) -> String {
    along_axes.iter().map(usize::to_string).collect::<Vec<_>>().join(" × ")
}

/// A share as a percentage with two digits.
pub(crate) fn percentage(share: f64) -> String {
    format!("{}%", to_digits(100.0 * share, 2).parse().unwrap_or(f64::NAN))
}

/// A value and its positive error, both to the second digit of the error and with one exponent. The error is rounded up.
pub(crate) fn with_error(value: f64, error: f64) -> [String; 2] {
    const MOST_DIGITS: i32 = 12;
    let magnitude = |number: f64| number.abs().log10().floor() as i32;
    let leading = magnitude(value.abs().max(error));
    let last = (magnitude(error) - 1).max(leading + 1 - MOST_DIGITS);
    let exponent = if (-3..6).contains(&leading) && last <= 0 { 0 } else { leading };
    let unit = 10_f64.powi(last);
    let text = |units: f64| {
        let decimals = (exponent - last) as usize;
        let mantissa = format!("{:.decimals$}", units * 10_f64.powi(last - exponent));
        if exponent == 0 { mantissa } else { format!("{mantissa}e{exponent}") }
    };
    [text((value / unit).round()), text((error / unit - 1e-9).ceil().max(1.0))]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_ends_at_the_second_digit_of_its_error() {
        assert_eq!(with_error(3.328_21, 0.024_1), ["3.328", "0.025"]);
        assert_eq!(with_error(-2.890_4e-4, 5.2e-6), ["-2.890e-4", "0.052e-4"]);
        assert_eq!(with_error(101_325.0, 340.0), ["1.0133e5", "0.0034e5"]);
        assert_eq!(with_error(300.0, 12.0), ["300", "12"]);
        assert_eq!(with_error(0.0, 1.5e-7)[1], "1.5e-7");
        assert_eq!(with_error(1.0, 1e-20), ["1.00000000000", "0.00000000001"]);
    }
}
