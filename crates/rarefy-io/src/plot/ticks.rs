//! Round tick values and their labels.
//!
//! Labels are built from integers and powers of ten, so they never show round-off.

use super::axis::Axis;

/// The marks along an axis, placed as fractions of its length.
#[derive(Debug, Default)]
pub(super) struct Ticks {
    pub(super) major: Vec<(f64, String)>,
    pub(super) minor: Vec<f64>,
    /// What turns a label into its value, such as "×10⁻⁹ + 1". Empty if they are equal.
    pub(super) note: String,
}

impl Ticks {
    /// Ticks that cut the axis into about `intervals` parts at most.
    pub(super) fn new(axis: &Axis, intervals: f64) -> Self {
        let intervals = intervals.clamp(2.0, 10.0);
        let mut ticks = if axis.log && axis.span() >= 1.0 {
            logarithmic(axis, intervals)
        } else {
            linear(axis, intervals)
        };
        ticks.major.retain(|tick| on_axis(tick.0));
        ticks.minor.retain(|&fraction| on_axis(fraction));
        ticks
    }
}

fn on_axis(fraction: f64) -> bool {
    (-1e-6..=1.0 + 1e-6).contains(&fraction)
}

/// Multiples of 1, 2 or 5 times a power of ten.
fn linear(axis: &Axis, intervals: f64) -> Ticks {
    let (low, high) = (axis.value(0.0), axis.value(1.0));
    let rough = (high - low) / intervals;
    if !rough.is_normal() {
        return Ticks::default();
    }
    let decade = rough.log10().floor() as i32;
    let (step, exponent) = [1_i32, 2, 5]
        .into_iter()
        .find(|&step| f64::from(step) * 10_f64.powf(decade.into()) >= 0.999 * rough)
        .map_or((1, decade + 1), |step| (i64::from(step), decade));
    let unit = 10_f64.powf(exponent.into());
    let place = |count: i64| axis.fraction(count as f64 * unit);
    let first = (low / unit / step as f64).floor() as i64;
    let counts: Vec<i64> =
        (0..14).map(|k| (first + k) * step).filter(|&count| on_axis(place(count))).collect();

    // Labels that would share many leading digits are given relative to the roundest of them.
    let widest = |offset: i64| counts.iter().map(|count| digits(count - offset)).max().unwrap_or(1);
    let roundest = counts.iter().copied().max_by_key(|&count| trimmed(count, 0).1);
    let offset = roundest.filter(|_| widest(0) > 5).unwrap_or(0);
    let magnitude = exponent + widest(offset) - 1;
    let factor = if (-3..=4).contains(&magnitude) { 0 } else { magnitude };

    let mut note = if factor == 0 { String::new() } else { format!("×{}", power(factor)) };
    if offset != 0 {
        note += &format!(" {} {}", if offset < 0 { '−' } else { '+' }, number(offset.abs(), exponent));
    }
    let major =
        counts.iter().map(|&count| (place(count), decimal(count - offset, exponent - factor))).collect();
    Ticks { major, minor: Vec::new(), note }
}

/// Powers of ten, thinned on a long axis and joined by 2 and 5 on a short one.
fn logarithmic(axis: &Axis, intervals: f64) -> Ticks {
    let stride = [1, 2, 4, 5, 10, 20, 50, 100].into_iter().find(|&s| axis.span() <= f64::from(s) * intervals);
    let stride = stride.unwrap_or(200);
    let short = axis.high.floor() - axis.low.ceil() < 1.0 || axis.span() < 1.5;
    let plain = axis.low > -4.0 && axis.high < 5.0;
    let mut ticks = Ticks::default();
    for decade in axis.low.max(-400.0).floor() as i32..=axis.high.min(400.0).ceil() as i32 {
        for multiple in 1..=if stride == 1 { 9 } else { 1 } {
            let fraction = (f64::from(decade) + (multiple as f64).log10() - axis.low) / axis.span();
            if short && matches!(multiple, 1 | 2 | 5) {
                let label = if plain { decimal(multiple, decade) } else { scientific(multiple, decade) };
                ticks.major.push((fraction, label));
            } else if multiple == 1 && decade % stride == 0 {
                ticks.major.push((fraction, power(decade)));
            } else if stride <= 10 {
                ticks.minor.push(fraction);
            }
        }
    }
    ticks
}

fn digits(count: i64) -> i32 {
    count.unsigned_abs().checked_ilog10().map_or(1, |log| log as i32 + 1)
}

/// count × 10^exponent with the trailing zeros of `count` moved into the exponent.
fn trimmed(mut count: i64, mut exponent: i32) -> (i64, i32) {
    while count != 0 && count % 10 == 0 {
        (count, exponent) = (count / 10, exponent + 1);
    }
    (count, exponent)
}

/// count × 10^exponent in whichever notation suits its size.
fn number(count: i64, exponent: i32) -> String {
    let (count, exponent) = trimmed(count, exponent);
    let plain = (-3..=4).contains(&(exponent + digits(count) - 1));
    if plain { decimal(count, exponent) } else { scientific(count, exponent) }
}

fn scientific(count: i64, exponent: i32) -> String {
    let shift = digits(count) - 1;
    if count == 1 {
        power(exponent)
    } else {
        format!("{}×{}", decimal(count, -shift), power(exponent + shift))
    }
}

/// count × 10^exponent written out in full.
fn decimal(count: i64, exponent: i32) -> String {
    let places = exponent.unsigned_abs() as usize;
    let mut text = count.unsigned_abs().to_string();
    if exponent < 0 {
        text = format!("{text:0>width$}", width = places + 1);
        text.insert(text.len() - places, '.');
    } else if count != 0 {
        text += &"0".repeat(places);
    }
    if count < 0 { format!("−{text}") } else { text }
}

fn power(exponent: i32) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |c: char| c.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize]);
    "10".chars().chain(exponent.to_string().chars().map(raise)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(low: f64, high: f64, log: bool) -> String {
        let ticks = Ticks::new(&Axis { low, high, log }, 5.0);
        let labels: Vec<String> = ticks.major.into_iter().map(|tick| tick.1).collect();
        format!("{} | {}", labels.join(" "), ticks.note.trim())
    }

    #[test]
    fn linear_labels_are_round_at_any_scale() {
        assert_eq!(labels(0.0, 1.0, false), "0.0 0.2 0.4 0.6 0.8 1.0 | ");
        assert_eq!(labels(-120.0, 260.0, false), "−100 0 100 200 | ");
        assert_eq!(labels(0.0, 2e-20, false), "0.0 0.5 1.0 1.5 2.0 | ×10⁻²⁰");
        assert_eq!(labels(0.0, 4e20, false), "0 1 2 3 4 | ×10²⁰");
        assert_eq!(labels(1.0 - 1.1e-9, 1.0 + 1.1e-9, false), "−1.0 −0.5 0.0 0.5 1.0 | ×10⁻⁹ + 1");
    }

    #[test]
    fn log_labels_suit_the_number_of_decades() {
        assert_eq!(labels(-16.0, 12.0, true), "10⁻¹⁰ 10⁰ 10¹⁰ | ");
        assert_eq!(labels(-3.2, -0.9, true), "10⁻³ 10⁻² 10⁻¹ | ");
        assert_eq!(labels(1.2, 2.5, true), "20 50 100 200 | ");
        assert_eq!(labels(-8.0, -7.0, true), "10⁻⁸ 2×10⁻⁸ 5×10⁻⁸ 10⁻⁷ | ");
        assert_eq!(labels(0.0, 0.75, true), "1 2 3 4 5 | ");
    }
}
