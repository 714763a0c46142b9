//! When a falling residual will reach its tolerance.

/// Two earlier readings of (time, residual). The older is from a quarter to a half of the way so far, which
/// is long enough ago to see past sound waves, and late enough to forget the start.
#[derive(Clone, Copy, Default)]
pub(crate) struct Settling {
    older: Option<(f64, f64)>,
    newer: Option<(f64, f64)>,
}

impl Settling {
    /// Takes a reading, and extrapolates an exponential decay. `None` unless the residual falls.
    pub(crate) fn forecast(&mut self, time: f64, residual: f64, tolerance: f64) -> Option<f64> {
        if self.newer.is_none_or(|(then, _)| time >= 2.0 * then) {
            self.older = self.newer.replace((time, residual));
        }
        let (then, before) = self.older?;
        let rate = (before / residual).ln() / (time - then);
        (rate > 0.0).then(|| time + ((residual / tolerance).ln() / rate).max(0.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn last_forecast(residual: impl Fn(f64) -> f64) -> Option<f64> {
        let mut settling = Settling::default();
        let forecasts: Vec<_> =
            (1..=20).map(f64::from).map(|time| settling.forecast(time, residual(time), 1e-9)).collect();
        forecasts[19]
    }

    #[test]
    fn only_a_falling_residual_has_a_forecast() {
        assert!((last_forecast(|time| 10_f64.powf(-0.1 * time)).unwrap() - 90.0).abs() < 1e-9);
        assert_eq!(last_forecast(|time| time), None);
        assert_eq!(last_forecast(|_| 1.0), None);
    }
}
