//! Numbers that print short, for the keys of a fitted grid.

/// Rounds to a multiple of the power of ten below `precision`, such that the result prints short.
pub(crate) fn round_with(round: impl Fn(f64) -> f64, value: f64, precision: f64) -> f64 {
    let exponent = (precision.log10() + 1e-6).floor() as i32;
    format!("{}e{exponent}", round(value / 10f64.powi(exponent))).parse().unwrap_or(value)
}
