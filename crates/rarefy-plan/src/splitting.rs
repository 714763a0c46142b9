//! A small linear model of transport and collisions.

use faer::Mat;
use rarefy_collision::eigenvalues;
use rarefy_time::{Complex64, Method, Term};

use crate::propagator::propagator;

/// Eigenvalues are found at no higher ratio of collisions to transport, to limit round-off. A higher rate only shifts
/// each fast cluster along the real axis, which is done afterwards.
const STIFFEST: f64 = 1e6;

/// Y′ = (`transport` − κ·diag(`relative_rates`))·Y.
pub(crate) struct Splitting {
    pub(crate) transport: Mat<Complex64>,
    /// κ.
    pub(crate) rate: f64,
    /// 0 for the conserved moments.
    pub(crate) relative_rates: Vec<f64>,
}

impl Splitting {
    /// The slow eigenvalues, one for each conserved moment, and the fast ones. There are none if they do not converge.
    pub(crate) fn eigenvalues(&self) -> [Vec<Complex64>; 2] {
        let Self { transport, rate, relative_rates } = self;
        let eased = rate.min(STIFFEST * transport.norm_max());
        let mut matrix = transport.clone();
        for (k, relative) in relative_rates.iter().enumerate() {
            matrix[(k, k)] -= if eased > 0.0 { eased } else { *rate } * relative;
        }
        let restore = |value: Complex64| {
            let distance = |relative: &&f64| (value.re + eased * *relative).abs();
            let cluster = relative_rates.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
            if eased > 0.0 { value - (rate - eased) * cluster.unwrap_or(&0.0) } else { value }
        };
        let mut slow: Vec<Complex64> =
            eigenvalues(matrix).unwrap_or_default().into_iter().map(restore).collect();
        slow.sort_by(|a, b| b.re.total_cmp(&a.re));
        let conserved = relative_rates.iter().filter(|&&relative| relative == 0.0).count();
        let fast = slow.split_off(conserved.min(slow.len()));
        [slow, fast]
    }

    /// The eigenvalues of the matrix of an IMEX step. The two parts do not commute, so it takes the whole matrix.
    pub(crate) fn amplifications(&self, method: &Method, step: f64) -> Option<Vec<Complex64>> {
        let size = self.relative_rates.len();
        let implicit = |i: usize, h: f64| {
            let rate = self.rate * self.relative_rates[i];
            -rate / (1.0 + rate * h)
        };
        eigenvalues(propagator(method, step, size, &|term, state| {
            if let Term::Implicit(h) = term {
                Mat::from_fn(size, size, |i, j| state[(i, j)] * implicit(i, h))
            } else {
                &self.transport * state
            }
        }))
    }

    /// The largest of them in modulus; infinite if they do not converge.
    pub(crate) fn gain(&self, method: &Method, step: f64) -> f64 {
        let largest =
            |factors: Vec<Complex64>| factors.iter().map(|factor| factor.norm()).fold(0.0, f64::max);
        self.amplifications(method, step).map_or(f64::INFINITY, largest)
    }
}
