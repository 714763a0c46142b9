//! The slow and the fast eigenvalues, and the gap between them.

use rarefy_time::Complex64;

use super::Spectrum;

/// Clusters that are closer than this ratio count as one.
const NARROWEST_GAP: f64 = 2.0;

/// The box in the complex plane that holds a set of eigenvalues, over all wavenumbers.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cluster {
    /// The number of eigenvalues at each wavenumber.
    pub count: usize,
    /// The least and greatest Re λ.
    pub re: [f64; 2],
    /// The greatest |Im λ|.
    pub frequency: f64,
    /// The least and greatest |λ|.
    pub modulus: [f64; 2],
}

impl Spectrum {
    /// The least damped eigenvalues, one for each conserved moment; all of them if there are no collisions.
    pub fn slow(&self) -> Option<Cluster> {
        self.cluster(&self.parted()[0])
    }

    /// The other eigenvalues, if there are any. Stiff collisions put them near −ν/ε.
    pub fn fast(&self) -> Option<Cluster> {
        self.cluster(&self.parted()[1])
    }

    /// The least fast |λ| over the greatest slow one, or `None` if that is under 2 and so there is no gap.
    pub fn gap(&self) -> Option<f64> {
        Some(self.fast()?.modulus[0] / self.slow()?.modulus[1]).filter(|&ratio| ratio >= NARROWEST_GAP)
    }

    /// The slow and the fast eigenvalues of all wavenumbers.
    pub(super) fn parted(&self) -> [Vec<Complex64>; 2] {
        let mut parts = [Vec::new(), Vec::new()];
        for (index, &value) in self.eigenvalues.iter().flat_map(|values| values.iter().enumerate()) {
            parts[usize::from(self.rate > 0.0 && index >= self.invariants)].push(value);
        }
        parts
    }

    fn cluster(&self, values: &[Complex64]) -> Option<Cluster> {
        let span = |part: fn(&Complex64) -> f64| {
            let empty = [f64::INFINITY, f64::NEG_INFINITY];
            values.iter().map(part).fold(empty, |[low, high], x| [low.min(x), high.max(x)])
        };
        (!values.is_empty()).then(|| Cluster {
            count: values.len() / self.thetas.len(),
            re: span(|value| value.re),
            frequency: span(|value| value.im.abs())[1],
            modulus: span(|value| value.norm()),
        })
    }
}
