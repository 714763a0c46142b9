//! What free flight along one axis does to the moments of a Fourier mode: on a rule, and in the continuum.
//!
//! In the time t the scheme multiplies the mode by exp(−|v| Re z − i v Im z), with z = t·s(θ)/Δx.

use std::array::from_fn;
use std::f64::consts::TAU;

use rarefy_grid::VelocityAxis;
use rarefy_time::Complex64;

use crate::disturbance::DEGREES;

/// The moments with He₀, He₁ and He₂ (rows) that come of each He_q/q! (columns).
pub(crate) type Transfer = [[Complex64; DEGREES + 1]; 3];
/// He₀ to He₆, whose sums give all those products.
type Hermite = [f64; DEGREES + 3];
type Sums = [Complex64; DEGREES + 3];

/// Nodes beyond this many σ hold nothing.
const REACH: f64 = 6.5;
/// The nodes for each σ of the rule that stands in for the continuum.
const FINE_NODES: f64 = 7.0;
/// Beyond this σ|z| the continuum keeps only the molecules near v = 0.
const MIXED: f64 = 12.0;

/// The transfer of a mode that does not change.
pub(crate) fn identity() -> Transfer {
    from_fn(|p| from_fn(|q| f64::from(p == q).into()))
}

/// The Maxwellian along one axis.
#[derive(Clone, Copy)]
pub(crate) struct Gaussian {
    pub(crate) u: f64,
    pub(crate) sigma: f64,
    /// Molecules much faster than this have crossed the domain and left.
    pub(crate) escape: f64,
}

impl Gaussian {
    /// The value at `v`, times each Hermite polynomial.
    fn terms(&self, v: f64) -> Hermite {
        let c = (v - self.u) / self.sigma;
        let mut terms = [(-0.5 * c * c).exp() / (self.sigma * TAU.sqrt()); DEGREES + 3];
        terms[1] *= c;
        for q in 2..terms.len() {
            terms[q] = c * terms[q - 1] - (q - 1) as f64 * terms[q - 2];
        }
        terms
    }

    /// The share that is still in the domain. It falls smoothly, so that it makes no error of its own.
    fn remaining(&self, v: f64) -> f64 {
        (-(v / self.escape).powi(4)).exp()
    }
}

/// A Maxwellian on the nodes of a rule.
pub(crate) struct Quadrature {
    /// Each node, with the terms of its sums.
    nodes: Vec<(f64, Hermite)>,
    /// Δv, if the nodes are evenly spaced.
    spacing: Option<f64>,
    /// What the rule misses at time 0, which the solver's conservative Maxwellian makes up for.
    defect: [[f64; DEGREES + 1]; 3],
}

impl Quadrature {
    pub(crate) fn new(axis: &VelocityAxis, gaussian: Gaussian) -> Self {
        let mut nodes = Vec::new();
        let mut at_start = Sums::default();
        for (&v, weight) in axis.nodes().iter().zip(axis.weights()) {
            if (v - gaussian.u).abs() <= REACH * gaussian.sigma {
                let terms = gaussian.terms(v).map(|term| weight * term);
                at_start.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
                let remaining = gaussian.remaining(v);
                nodes.push((v, terms.map(|term| remaining * term)));
            }
        }
        let at_start = products(&at_start);
        let defect = from_fn(|p| from_fn(|q| at_start[p][q].re - f64::from(p == q)));
        Self { nodes, spacing: axis.is_uniform().then(|| axis.spacing()), defect }
    }

    pub(crate) fn transfer(&self, z: Complex64) -> Transfer {
        products(&self.sums(z))
            .map(|row| from_fn(|q| row[q] - (0..3).map(|p| row[p] * self.defect[p][q]).sum::<Complex64>()))
    }

    fn sums(&self, z: Complex64) -> Sums {
        let mut sums = Sums::default();
        let (backward, forward) = self.nodes.split_at(self.nodes.partition_point(|node| node.0 < 0.0));
        self.add_outwards(forward.iter(), z, &mut sums);
        self.add_outwards(backward.iter().rev(), z.conj(), &mut sums);
        sums
    }

    /// Adds nodes of one sign, slowest first. Evenly spaced ones have factors in geometric progression.
    fn add_outwards<'a>(
        &self,
        nodes: impl Iterator<Item = &'a (f64, Hermite)>,
        z: Complex64,
        sums: &mut Sums,
    ) {
        let ratio = self.spacing.map(|spacing| (-z * spacing).exp());
        let mut next: Option<Complex64> = None;
        for (v, terms) in nodes {
            let factor = next.unwrap_or_else(|| (-z * v.abs()).exp());
            if factor.l1_norm() < f64::EPSILON {
                break;
            }
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
            next = ratio.map(|ratio| factor * ratio);
        }
    }
}

/// A Maxwellian on all velocities.
pub(crate) struct Continuum {
    fine: Quadrature,
    spacing: f64,
    /// The terms at v = 0, where |v| has its kink.
    at_rest: Hermite,
}

impl Continuum {
    pub(crate) fn new(gaussian: Gaussian) -> Self {
        let Gaussian { u, sigma, escape } = gaussian;
        let spacing = sigma.min(escape / 3.0) / FINE_NODES;
        // Bins that meet at v = 0.
        let first = ((u - REACH * sigma).max(-2.0 * escape) / spacing).floor() as i64;
        let last = ((u + REACH * sigma).min(2.0 * escape) / spacing).ceil() as i64;
        let node = |bin: i64| {
            let v = (bin as f64 + 0.5) * spacing;
            let weight = spacing * gaussian.remaining(v);
            (v, gaussian.terms(v).map(|term| weight * term))
        };
        let nodes = (first..last).map(node).collect();
        let fine = Quadrature { nodes, spacing: Some(spacing), defect: Default::default() };
        Self { fine, spacing, at_rest: gaussian.terms(0.0) }
    }

    pub(crate) fn transfer(&self, z: Complex64) -> Transfer {
        if FINE_NODES * self.spacing * z.norm_sqr().sqrt() > MIXED {
            // Watson's lemma.
            return products(&self.at_rest.map(|term| (2.0 * z.inv().re * term).into()));
        }
        // The Euler-Maclaurin term of the kink.
        let kink = self.spacing.powi(2) * z.re / 12.0;
        let sums = self.fine.sums(z);
        products(&from_fn(|q| sums[q] + kink * self.at_rest[q]))
    }
}

/// By He₁He_q = He_(q+1) + q He_(q−1) and He₂He_q = He_(q+2) + 2q He_q + q(q − 1) He_(q−2).
fn products(sums: &Sums) -> Transfer {
    const INVERSE_FACTORIALS: [f64; DEGREES + 1] = [1.0, 1.0, 0.5, 1.0 / 6.0, 1.0 / 24.0];
    let mut transfer = Transfer::default();
    for (q, scale) in INVERSE_FACTORIALS.into_iter().enumerate() {
        let n = q as f64;
        transfer[0][q] = scale * sums[q];
        transfer[1][q] = scale * (sums[q + 1] + n * sums[q.saturating_sub(1)]);
        transfer[2][q] =
            scale * (sums[q + 2] + 2.0 * n * sums[q] + n * (n - 1.0) * sums[q.saturating_sub(2)]);
    }
    transfer
}
