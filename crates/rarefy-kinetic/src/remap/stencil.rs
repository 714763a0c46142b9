//! Weights along one axis.

use rarefy_grid::{SpaceAxis, bracket};

/// The points of a Lagrange stencil, which is its order.
pub(super) const POINTS: usize = 6;

/// Old cells or nodes along an axis, each with its weight.
pub(super) type Weights = Vec<(usize, f64)>;

/// The [`POINTS`] of the sorted `points` that lie around `x`, or all if there are fewer.
pub(super) fn window(points: &[f64], x: f64) -> std::ops::Range<usize> {
    let count = POINTS.min(points.len());
    let first = (bracket(points, x).0 + 1).saturating_sub(count / 2).min(points.len() - count);
    first..first + count
}

/// The Lagrange polynomials of `points` at `x`.
pub(super) fn lagrange(points: &[f64], x: f64) -> impl Iterator<Item = f64> {
    (0..points.len()).map(move |j| others(points, j).map(|other| (x - other) / (points[j] - other)).product())
}

/// The weights of the highest difference of `points`, which on equal spacings are binomial coefficients.
fn highest_difference(points: &[f64]) -> impl Iterator<Item = f64> {
    let order = points.len() - 1;
    let spacing = (points[order] - points[0]) / order as f64;
    let factorial: f64 = (1..=order).map(|k| k as f64).product();
    (0..=order).map(move |j| {
        factorial * others(points, j).map(|other| spacing / (points[j] - other)).product::<f64>()
    })
}

fn others(points: &[f64], j: usize) -> impl Iterator<Item = f64> {
    points.iter().enumerate().filter(move |&(k, _)| k != j).map(|(_, &point)| point)
}

/// What one new cell reads along one axis.
pub(super) struct Stencil {
    /// The value at its centre, of high order.
    pub(super) pointwise: Weights,
    /// The mean over it of the broken line through the old values. No weight is negative, and no mass is lost.
    pub(super) mean: Weights,
    /// The highest difference of each window that shows whether the flow is smooth across it.
    pub(super) differences: Vec<Weights>,
}

impl Stencil {
    /// For each cell of the `new` axis.
    pub(super) fn all(old: Option<&SpaceAxis>, new: Option<&SpaceAxis>, is_periodic: bool) -> Vec<Self> {
        let copy =
            |cell| Self { pointwise: vec![(cell, 1.0)], mean: vec![(cell, 1.0)], differences: Vec::new() };
        match old.zip(new) {
            None => vec![copy(0)],
            Some((old, new)) if old == new => (0..new.cells).map(copy).collect(),
            Some((old, new)) if old.cells == 1 => (0..new.cells).map(|_| copy(0)).collect(),
            Some((old, new)) => {
                let centres = Centres::of(old, is_periodic);
                (0..new.cells).map(|cell| centres.stencil(new, cell)).collect()
            }
        }
    }

    /// Every old cell that it reads, in order.
    pub(super) fn cells(&self) -> Vec<usize> {
        let all = self.pointwise.iter().chain(&self.mean).chain(self.differences.iter().flatten());
        let mut cells: Vec<usize> = all.map(|&(cell, _)| cell).collect();
        cells.sort_unstable();
        cells.dedup();
        cells
    }
}

/// The centres of the old cells, continued by their images if the axis is periodic.
struct Centres {
    points: Vec<f64>,
    cells: Vec<usize>,
}

impl Centres {
    fn of(axis: &SpaceAxis, is_periodic: bool) -> Self {
        let count = axis.cells as isize;
        let images = if is_periodic { POINTS as isize } else { 0 };
        let cell = |place: isize| place.rem_euclid(count) as usize;
        let point = |place: isize| axis.centre(cell(place)) + place.div_euclid(count) as f64 * axis.length();
        let places = -images..count + images;
        Self { points: places.clone().map(point).collect(), cells: places.map(cell).collect() }
    }

    fn stencil(&self, axis: &SpaceAxis, cell: usize) -> Stencil {
        let centre = axis.centre(cell);
        let [from, to] = [axis.face(cell), axis.face(cell + 1)];
        let own = window(&self.points, centre);
        let pointwise = self.cells[own.clone()]
            .iter()
            .copied()
            .zip(lagrange(&self.points[own.clone()], centre))
            .collect();

        // A cell that is wider than its stencil could hide a jump beside it.
        let inner = self.points.partition_point(|&point| point <= from)
            ..self.points.partition_point(|&point| point < to);
        let unseen = inner.clone().filter(|place| !own.contains(place));
        let windows =
            [own.clone()].into_iter().chain(unseen.map(|place| window(&self.points, self.points[place])));
        let difference = |window: std::ops::Range<usize>| {
            self.cells[window.clone()].iter().copied().zip(highest_difference(&self.points[window])).collect()
        };
        let breaks: Vec<f64> =
            [from].into_iter().chain(self.points[inner].iter().copied()).chain([to]).collect();
        Stencil { pointwise, mean: self.mean(&breaks), differences: windows.map(difference).collect() }
    }

    /// The mean from the first to the last of the `breaks`, between which the line is straight.
    fn mean(&self, breaks: &[f64]) -> Weights {
        let width = breaks[breaks.len() - 1] - breaks[0];
        let piece = |ends: &[f64]| {
            let (first, share) = bracket(&self.points, ends[0].midpoint(ends[1]));
            let share = share.clamp(0.0, 1.0);
            let length = (ends[1] - ends[0]) / width;
            [(self.cells[first], length * (1.0 - share)), (self.cells[first + 1], length * share)]
        };
        merged(breaks.windows(2).flat_map(piece).collect())
    }
}

/// Each cell once, without those of no weight.
pub(super) fn merged(mut weights: Weights) -> Weights {
    weights.sort_by_key(|&(cell, _)| cell);
    weights.dedup_by(|next, kept| {
        let is_same = next.0 == kept.0;
        if is_same {
            kept.1 += next.1;
        }
        is_same
    });
    weights.retain(|&(_, weight)| weight != 0.0);
    weights
}
