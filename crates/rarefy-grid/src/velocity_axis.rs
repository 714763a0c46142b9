//! The quadrature along one velocity axis.

use std::f64::consts::TAU;

use crate::buffer::Buffer;
use crate::gauss::{self, Rule};
use crate::rule::VelocityRule;
use crate::simd::MAX_LANES;
use crate::space_axis::SpaceAxis;

/// Not far beyond this, the outer weights of a Hermite rule leave the range of double precision.
const MOST_HERMITE_NODES: usize = 256;

/// A quadrature rule ∫φ dv ≈ Σ wⱼ φ(vⱼ) along one velocity axis, with ascending nodes.
#[derive(Clone, Debug)]
pub struct VelocityAxis {
    rule: VelocityRule,
    pub(crate) count: usize,
    pub(crate) nodes: Buffer,
    pub(crate) weights: Buffer,
    spacing: f64,
}

impl VelocityAxis {
    /// The midpoints of `count` equal bins.
    ///
    /// Panics unless there is a bin, and `from` lies a finite distance below `to`.
    pub fn midpoint(from: f64, to: f64, count: usize) -> Self {
        Self::new(VelocityRule::Midpoint { from, to, nodes: count })
    }

    /// The Gauss-Hermite rule of the Maxwellian with velocity `u` and this temperature.
    ///
    /// Panics unless there are 1 to 256 nodes, `u` is finite, and the temperature is positive and finite.
    pub fn gauss_hermite(count: usize, u: f64, temperature: f64) -> Self {
        Self::new(VelocityRule::GaussHermite { nodes: count, u, temperature })
    }

    /// One Gauss rule on each side of `u`, for a distribution that jumps there.
    ///
    /// Panics unless `count` is even and from 2 to 256, `u` is finite, and the temperature is positive and finite.
    pub fn half_range_hermite(count: usize, u: f64, temperature: f64) -> Self {
        Self::new(VelocityRule::HalfRangeHermite { nodes: count, u, temperature })
    }

    /// Padding repeats the last node with no weight, so it never holds any gas.
    #[doc(hidden)]
    pub fn new(rule: VelocityRule) -> Self {
        let count = rule.nodes();
        assert!(count > 0, "a velocity axis needs a node");
        let points = points(rule);
        let padded = count.next_multiple_of(MAX_LANES);
        Self {
            rule,
            count,
            nodes: Buffer::from_fn(padded, |j| points[j.min(count - 1)].0),
            weights: Buffer::from_fn(padded, |j| points.get(j).map_or(0.0, |node| node.1)),
            spacing: (points[count - 1].0 - points[0].0) / (count - 1).max(1) as f64,
        }
    }

    /// The parameters that it was made from.
    #[doc(hidden)]
    pub fn rule(&self) -> VelocityRule {
        self.rule
    }

    /// The weights wⱼ.
    pub fn weights(&self) -> &[f64] {
        &self.weights[..self.count]
    }

    /// The nodes vⱼ.
    #[inline(always)]
    pub fn nodes(&self) -> &[f64] {
        &self.nodes[..self.count]
    }

    /// The nodes and weights, padded to whole SIMD vectors.
    #[doc(hidden)]
    #[inline(always)]
    pub fn padded(&self) -> (&[f64], &[f64]) {
        (&self.nodes, &self.weights)
    }

    /// Whether this is the midpoint rule.
    #[doc(hidden)]
    #[inline(always)]
    pub fn is_uniform(&self) -> bool {
        matches!(self.rule, VelocityRule::Midpoint { .. })
    }

    /// The distance from the first node to the last.
    #[doc(hidden)]
    pub fn width(&self) -> f64 {
        self.nodes[self.count - 1] - self.nodes[0]
    }

    /// The mean distance between neighbouring nodes.
    #[doc(hidden)]
    #[inline(always)]
    pub fn spacing(&self) -> f64 {
        self.spacing
    }

    /// The distance between the two nodes on either side of `v`, or else between the two nearest to it.
    #[doc(hidden)]
    pub fn gap_at(&self, v: f64) -> f64 {
        let mut pairs = self.nodes().windows(2);
        let last = pairs.clone().next_back();
        pairs.find(|pair| pair[1] >= v).or(last).map_or(0.0, |pair| pair[1] - pair[0])
    }

    /// Whether it has nodes of both signs. The angles of a polar grid give v_y both.
    #[doc(hidden)]
    pub fn spans_zero(&self) -> bool {
        self.rule.is_angles() || (self.nodes[0] < 0.0 && self.nodes[self.count - 1] > 0.0)
    }

    /// Whether −vⱼ is a node for every node vⱼ.
    // The angles of a polar grid make that so for v_y.
    pub fn is_symmetric(&self) -> bool {
        self.rule.is_angles() || self.nodes().iter().zip(self.nodes().iter().rev()).all(|(a, b)| *a == -b)
    }
}

/// The nodes and weights of a rule.
fn points(rule: VelocityRule) -> Rule {
    if let Some((u, temperature)) = rule.maxwellian() {
        assert!(rule.nodes() <= MOST_HERMITE_NODES, "a Gauss rule has at most {MOST_HERMITE_NODES} nodes");
        assert!(u.is_finite(), "a Gauss rule needs a finite velocity");
        assert!(
            temperature > 0.0 && temperature.is_finite(),
            "a Gauss rule needs a positive, finite temperature"
        );
    }
    let about_maxwellian = |standard: Rule, u: f64, temperature: f64| {
        let speed = temperature.sqrt();
        standard.iter().map(|(x, weight)| (u + speed * x, speed * weight * (0.5 * x * x).exp())).collect()
    };
    let midpoints = |bins: SpaceAxis| (0..bins.cells).map(|j| (bins.centre(j), bins.spacing())).collect();
    match rule {
        VelocityRule::Midpoint { from, to, nodes } => midpoints(SpaceAxis::uniform(from, to, nodes)),
        VelocityRule::Angles { nodes } => midpoints(SpaceAxis::uniform(0.0, TAU, nodes)),
        VelocityRule::Speeds { nodes, temperature } => {
            // The polar grid puts the factor ζ back.
            let plain = gauss::rayleigh(nodes).into_iter().map(|(x, weight)| (x, weight / x));
            about_maxwellian(plain.collect(), 0.0, temperature)
        }
        VelocityRule::GaussHermite { nodes, u, temperature } => {
            about_maxwellian(gauss::hermite(nodes), u, temperature)
        }
        VelocityRule::HalfRangeHermite { nodes, u, temperature } => {
            assert!(nodes.is_multiple_of(2), "a half-range rule needs an even number of nodes");
            let half = gauss::half_range_hermite(nodes / 2);
            let mirrored = half.iter().rev().map(|&(x, weight)| (-x, weight));
            about_maxwellian(mirrored.chain(half.iter().copied()).collect(), u, temperature)
        }
    }
}
