//! The range of an axis, and the map from values to positions along it.

/// What the caller asked of an axis.
#[derive(Clone, Debug, Default)]
pub(super) struct AxisOptions {
    pub(super) label: String,
    pub(super) log: bool,
    pub(super) range: Option<[f64; 2]>,
}

/// Coordinates stop here, so that their sums and differences stay finite.
const LIMIT: f64 = 1e305;

/// A finite range with `low < high`, in coordinates: values, or their log₁₀ on a log axis.
#[derive(Clone, Copy, Debug)]
pub(super) struct Axis {
    pub(super) low: f64,
    pub(super) high: f64,
    pub(super) log: bool,
}

impl Axis {
    /// The range asked for, with any end that is missing or unusable fitted to the values and
    /// moved out by `margin` times the span.
    pub(super) fn fit(options: &AxisOptions, values: impl Iterator<Item = f64>, margin: f64) -> Self {
        let log = options.log;
        let [from, to] = options.range.unwrap_or([f64::NAN; 2]).map(|end| coordinate(end, log));
        // `min` and `max` skip a NaN, which stands for "none" throughout.
        let (least, most) = values
            .map(|value| coordinate(value, log))
            .chain([from, to])
            .fold((f64::NAN, f64::NAN), |(least, most), c| (least.min(c), most.max(c)));
        if least.is_nan() {
            return Self { low: 0.0, high: 1.0, log };
        }
        let pad = margin * (most - least);
        let a = if from.is_nan() { least - pad } else { from };
        let b = if to.is_nan() { most + pad } else { to };
        let axis = Self { low: a.min(b), high: a.max(b), log };
        let size = a.abs().max(b.abs()).max(if log { 1.0 } else { 0.0 });
        if axis.span() > (1e-14 * size).max(1e-300) {
            axis
        } else if log || size < 1e-290 {
            axis.with_span(2.0)
        } else {
            axis.with_span(0.2 * size)
        }
    }

    pub(super) fn span(&self) -> f64 {
        self.high - self.low
    }

    /// The axis widened about its centre.
    pub(super) fn with_span(self, span: f64) -> Self {
        let extra = 0.5 * (span.min(LIMIT) - self.span()).max(0.0);
        Self { low: self.low - extra, high: self.high + extra, ..self }
    }

    /// Where a value lies, from 0 at the low end to 1 at the high end. NaN if it has no place.
    pub(super) fn fraction(&self, value: f64) -> f64 {
        ((coordinate(value, self.log) - self.low) / self.span()).clamp(-1e300, 1e300)
    }

    /// The inverse of [`fraction`](Self::fraction).
    pub(super) fn value(&self, fraction: f64) -> f64 {
        let coordinate = self.low + fraction * self.span();
        if self.log { 10_f64.powf(coordinate) } else { coordinate }
    }
}

/// NaN for a value that the axis cannot show.
pub(super) fn coordinate(value: f64, log: bool) -> f64 {
    let coordinate = if log { value.log10() } else { value };
    if coordinate.is_finite() { coordinate.clamp(-LIMIT, LIMIT) } else { f64::NAN }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fit(log: bool, range: Option<[f64; 2]>, values: &[f64]) -> [f64; 2] {
        let axis = Axis::fit(&AxisOptions { log, range, ..Default::default() }, values.iter().copied(), 0.25);
        [axis.low, axis.high]
    }

    #[test]
    fn ranges_fit_the_usable_values() {
        assert_eq!(fit(false, None, &[0.0, f64::INFINITY, 4.0, f64::NAN]), [-1.0, 5.0]);
        assert_eq!(fit(true, None, &[-1.0, 0.0, 1.0, 1e4]), [-1.0, 5.0]);
        assert_eq!(fit(false, Some([0.0, f64::INFINITY]), &[2.0, 4.0]), [0.0, 5.0]);
        assert_eq!(fit(false, None, &[10.0, 10.0]), [9.0, 11.0]);
        assert_eq!(fit(false, None, &[]), [0.0, 1.0]);
    }
}
