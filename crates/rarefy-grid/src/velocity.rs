//! The grid in velocity, and the layout of one cell's distribution.

use std::array::from_fn;
use std::f64::consts::TAU;

use crate::region::Region;
use crate::rule::VelocityRule;
use crate::simd::MAX_LANES;
use crate::velocity_axis::VelocityAxis;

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
    internal: usize,
    is_polar: bool,
    rows: Vec<Row>,
}

impl PartialEq for VelocityGrid {
    fn eq(&self, other: &Self) -> bool {
        let same_rules =
            self.axes().iter().map(VelocityAxis::rule).eq(other.axes().iter().map(VelocityAxis::rule));
        same_rules
            && (self.reduced, self.internal) == (other.reduced, other.internal)
            && self.is_polar == other.is_polar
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
        Self { axes, dimensions, reduced, internal: 0, is_polar: false, rows }
    }

    /// This grid for molecules with so many degrees of freedom besides translation.
    ///
    /// They share the temperature of translation, so they count among the reduced dimensions.
    #[must_use]
    pub fn with_internal(self, internal: usize) -> Self {
        Self { reduced: self.reduced - self.internal + internal, internal, ..self }
    }

    /// The grid of an axisymmetric flow, with (v_y, v_z) = ζ(cos ω, sin ω). Its axes are v_x, ω and ζ.
    ///
    /// The angles are the midpoints of equal bins from 0 to 2π, and `speeds` is a rule for ∫φ dζ over ζ > 0.
    /// Panics unless their number is a multiple of 4 from 8 up.
    #[doc(hidden)]
    pub fn polar(axial: VelocityAxis, angles: usize, speeds: VelocityAxis) -> Self {
        assert!(angles >= 8 && angles.is_multiple_of(4), "a polar grid needs 8, 12, 16, … angles");
        let mut grid =
            Self::new(&[axial, VelocityAxis::new(VelocityRule::Angles { nodes: angles }), speeds], 0);
        // From the first quadrant, so that mirror images are exact.
        let cosine = |k: usize| {
            let upper = k.min(angles - 1 - k);
            let first = upper.min(angles / 2 - 1 - upper);
            ((first as f64 + 0.5) * TAU / angles as f64).cos() * if first == upper { 1.0 } else { -1.0 }
        };
        for (index, row) in grid.rows.iter_mut().enumerate() {
            let (k, speed) = (index % angles, row.vz);
            // sin ω = cos(ω + 3π/2).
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

    /// The grid of these rules, which is polar if the second one is of angles.
    #[doc(hidden)]
    pub fn of_rules(rules: &[VelocityRule], reduced: usize) -> Self {
        match *rules {
            [axial, VelocityRule::Angles { nodes }, speeds] => {
                Self::polar(VelocityAxis::new(axial), nodes, VelocityAxis::new(speeds))
            }
            _ => Self::new(&rules.iter().copied().map(VelocityAxis::new).collect::<Vec<_>>(), reduced),
        }
    }

    /// The distance from the lowest node to the highest, in the component of the velocity along an axis.
    #[doc(hidden)]
    pub fn width(&self, axis: usize) -> f64 {
        let speeds = &self.axes[2];
        if self.is_polar && axis > 0 { 2.0 * speeds.nodes[speeds.count - 1] } else { self.axes[axis].width() }
    }

    /// The distance along an axis between the nodes that carry a gas. Off a polar grid it is the mean of that axis.
    #[doc(hidden)]
    pub fn gap(&self, axis: usize, u: &[f64; 3], temperature: f64) -> f64 {
        let drift_squared = u[1] * u[1] + u[2] * u[2];
        match axis {
            1 if self.is_polar => drift_squared.sqrt() * self.axes[1].spacing(),
            2 if self.is_polar => self.axes[2].gap_at((drift_squared + temperature).sqrt()),
            _ => self.axes[axis].spacing(),
        }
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

    /// The number of dimensions that are integrated out, with the internal degrees of freedom.
    #[inline(always)]
    pub fn reduced(&self) -> usize {
        self.reduced
    }

    /// The number of degrees of freedom besides translation.
    pub fn internal(&self) -> usize {
        self.internal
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
            // Reversing v_y takes ω to 3π − ω, modulo 2π. Reversing v_z takes it to 2π − ω.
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
