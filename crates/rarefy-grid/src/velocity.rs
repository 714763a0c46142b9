//! The grid in velocity, and the layout of one cell's distribution.

use std::array::from_fn;
use std::f64::consts::TAU;

use crate::buffer::Buffer;
use crate::gauss::{self, Rule};
use crate::region::Region;
use crate::rule::VelocityRule;
use crate::simd::MAX_LANES;
use crate::space_axis::SpaceAxis;

/// Not far beyond this, the outer weights of a Hermite rule leave the range of double precision.
const MOST_HERMITE_NODES: usize = 256;

/// A quadrature rule ∫φ dv ≈ Σ wⱼ φ(vⱼ) along one velocity axis, with ascending nodes.
#[derive(Clone, Debug)]
pub struct VelocityAxis {
    rule: VelocityRule,
    count: usize,
    nodes: Buffer,
    weights: Buffer,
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

    /// Whether it has nodes of both signs.
    #[doc(hidden)]
    pub fn spans_zero(&self) -> bool {
        self.nodes[0] < 0.0 && self.nodes[self.count - 1] > 0.0
    }

    /// Whether −vⱼ is a node for every node vⱼ.
    pub fn is_symmetric(&self) -> bool {
        self.nodes().iter().zip(self.nodes().iter().rev()).all(|(a, b)| *a == -b)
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
    match rule {
        VelocityRule::Midpoint { from, to, nodes } => {
            let bins = SpaceAxis::uniform(from, to, nodes);
            (0..nodes).map(|j| (bins.centre(j), bins.spacing())).collect()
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

/// The tensor product of one to three axes, and further dimensions that are integrated out.
///
/// A cell stores the mass at each node, wⱼ f(vⱼ), so that moments are plain sums. With reduced dimensions ξ
/// it has a second component: their energy wⱼ∫½|ξ|² f dξ (Chu's two distributions).
// The nodes along x form a padded row, and there is a row for each (v_y, v_z), y fastest. The second
// component follows the first, laid out alike.
#[derive(Clone, Debug)]
pub struct VelocityGrid {
    axes: [VelocityAxis; 3],
    dimensions: usize,
    reduced: usize,
    is_polar: bool,
    rows: Vec<Row>,
}

impl PartialEq for VelocityGrid {
    fn eq(&self, other: &Self) -> bool {
        let same_rules =
            self.axes().iter().map(VelocityAxis::rule).eq(other.axes().iter().map(VelocityAxis::rule));
        same_rules && self.reduced == other.reduced && self.is_polar == other.is_polar
    }
}

/// What the nodes of one row share.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    /// v_y.
    pub vy: f64,
    /// v_z.
    pub vz: f64,
    /// v_y² + v_z².
    pub speed_squared: f64,
    /// The product of the weights along y and z.
    pub weight: f64,
}

impl VelocityGrid {
    /// The grid with these axes (x, then y, then z) and `reduced` further dimensions.
    ///
    /// Panics unless there is an axis, and at most three dimensions in all.
    pub fn new(axes: &[VelocityAxis], reduced: usize) -> Self {
        assert!(!axes.is_empty() && axes.len() + reduced <= 3, "velocity has one to three dimensions");
        let dimensions = axes.len();
        let axes: [_; 3] =
            from_fn(|d| axes.get(d).cloned().unwrap_or_else(|| VelocityAxis::midpoint(-0.5, 0.5, 1)));
        let [_, y, z] = &axes;
        let row = |index: usize| {
            let (j, k) = (index % y.count, index / y.count);
            let (vy, vz) = (y.nodes[j], z.nodes[k]);
            Row { vy, vz, speed_squared: vy * vy + vz * vz, weight: y.weights[j] * z.weights[k] }
        };
        let rows = (0..y.count * z.count).map(row).collect();
        Self { axes, dimensions, reduced, is_polar: false, rows }
    }

    /// The grid of an axisymmetric flow, with (v_y, v_z) = ζ(cos ω, sin ω). Its axes are v_x, ω and ζ.
    ///
    /// The angles are the midpoints of equal bins from 0 to 2π, and `speeds` is a rule for ∫φ dζ over ζ > 0.
    /// Panics unless their number is a multiple of 4 from 8 up.
    #[doc(hidden)]
    pub fn polar(axial: VelocityAxis, angles: usize, speeds: VelocityAxis) -> Self {
        assert!(angles >= 8 && angles.is_multiple_of(4), "a polar grid needs 8, 12, 16, … angles");
        let mut grid = Self::new(&[axial, VelocityAxis::midpoint(0.0, TAU, angles), speeds], 0);
        // From the first quadrant, so that mirror images are exact.
        let cosine = |k: usize| {
            let upper = k.min(angles - 1 - k);
            let first = upper.min(angles / 2 - 1 - upper);
            ((first as f64 + 0.5) * TAU / angles as f64).cos() * if first == upper { 1.0 } else { -1.0 }
        };
        for (index, row) in grid.rows.iter_mut().enumerate() {
            let (k, speed) = (index % angles, row.vz);
            let sine = cosine((k + 3 * angles / 4) % angles);
            *row = Row {
                vy: speed * cosine(k),
                vz: speed * sine,
                speed_squared: speed * speed,
                weight: speed * row.weight,
            };
        }
        Self { is_polar: true, ..grid }
    }

    /// Whether its second and third axes are an angle and a speed.
    #[doc(hidden)]
    #[inline(always)]
    pub fn is_polar(&self) -> bool {
        self.is_polar
    }

    /// The resolved axes.
    #[inline(always)]
    pub fn axes(&self) -> &[VelocityAxis] {
        &self.axes[..self.dimensions]
    }

    /// The number of dimensions that are integrated out.
    #[inline(always)]
    pub fn reduced(&self) -> usize {
        self.reduced
    }

    /// D, the number of resolved and reduced dimensions.
    #[inline(always)]
    pub fn degrees_of_freedom(&self) -> f64 {
        (self.dimensions + self.reduced) as f64
    }

    /// γ = (D + 2)/D of the Euler limit.
    pub fn gamma(&self) -> f64 {
        1.0 + 2.0 / self.degrees_of_freedom()
    }

    /// Whether a mean velocity is finite, and zero along the axes that are not resolved.
    #[doc(hidden)]
    pub fn admits(&self, u: [f64; 3]) -> bool {
        let (resolved, missing) = u.split_at(self.dimensions);
        resolved.iter().all(|u| u.is_finite()) && missing.iter().all(|&u| u == 0.0)
    }

    /// The number of nodes along each axis.
    #[doc(hidden)]
    #[inline(always)]
    pub fn shape(&self) -> [usize; 3] {
        from_fn(|d| self.axes[d].count)
    }

    /// The rows.
    #[doc(hidden)]
    #[inline(always)]
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The length of a row, with its padding.
    #[doc(hidden)]
    #[inline(always)]
    pub fn row_len(&self) -> usize {
        self.axes[0].count.next_multiple_of(MAX_LANES)
    }

    /// The length of one component, with its padding.
    #[doc(hidden)]
    #[inline(always)]
    pub fn component_len(&self) -> usize {
        self.rows.len() * self.row_len()
    }

    /// 2 with reduced dimensions, and 1 without.
    #[doc(hidden)]
    #[inline(always)]
    pub fn components(&self) -> usize {
        if self.reduced > 0 { 2 } else { 1 }
    }

    /// The length of a cell, with its padding.
    #[doc(hidden)]
    #[inline(always)]
    pub fn cell_len(&self) -> usize {
        self.components() * self.component_len()
    }

    /// The number of unknowns in a cell.
    pub fn unknowns(&self) -> usize {
        self.components() * self.shape().iter().product::<usize>()
    }

    /// The distance in a cell between neighbouring nodes along an axis.
    #[doc(hidden)]
    pub fn stride(&self, axis: usize) -> usize {
        [1, self.row_len(), self.row_len() * self.axes[1].count][axis]
    }

    /// The node number along each axis of a position in a cell. Padding lies past the last node of x.
    #[doc(hidden)]
    pub fn node(&self, slot: usize) -> [usize; 3] {
        let row = slot % self.component_len() / self.row_len();
        [slot % self.row_len(), row % self.axes[1].count, row / self.axes[1].count]
    }

    /// The velocity at a position in a cell.
    #[doc(hidden)]
    pub fn velocity(&self, slot: usize) -> [f64; 3] {
        let row = &self.rows[slot % self.component_len() / self.row_len()];
        [self.axes[0].nodes[slot % self.row_len()], row.vy, row.vz]
    }

    /// The quadrature weight at a position in a cell: zero in the padding.
    #[doc(hidden)]
    pub fn weight(&self, slot: usize) -> f64 {
        self.axes[0].weights[slot % self.row_len()]
            * self.rows[slot % self.component_len() / self.row_len()].weight
    }

    /// The position of the node whose velocity along `axis` is reversed, if that axis is symmetric.
    #[doc(hidden)]
    pub fn mirror(&self, slot: usize, axis: usize) -> usize {
        let along = if self.is_polar { axis.min(1) } else { axis };
        let (count, node) = (self.axes[along].count, self.node(slot)[along]);
        let image = match axis {
            _ if node >= count => node,
            1 if self.is_polar => (3 * count / 2 - 1 - node) % count,
            _ => count - 1 - node,
        };
        slot + image * self.stride(along) - node * self.stride(along)
    }

    /// The positions in a cell that hold unknowns, in the order (component, v_x, v_y, v_z), last fastest.
    #[doc(hidden)]
    pub fn slots(&self) -> impl Iterator<Item = usize> + '_ {
        let nodes = Region { lower: [0; 3], upper: self.shape() };
        (0..self.components()).flat_map(move |component| {
            let start = component * self.component_len();
            nodes.cells().map(move |node| start + (0..3).map(|d| node[d] * self.stride(d)).sum::<usize>())
        })
    }
}
