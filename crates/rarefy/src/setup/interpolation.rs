//! A table on another tensor-product mesh than that of its case.

use std::array::from_fn;
use std::fmt::{self, Display};

use rarefy_grid::{Gas, Region, SpaceAxis, SpaceGrid, bracket, corners};
use rarefy_io::{ReadError, Sheet};
use rarefy_kinetic::Solids;

use super::placement::SLACK;
use super::sight::Sight;
use crate::notation::{AXES, rounded};

/// Coordinates that differ by less than this share of their range are one that was rounded in two ways.
const SAME: f64 = 1e-7;
/// The outermost point may be a centre, so the table reaches this many of its last spacings beyond it.
const MARGIN: f64 = 0.75;
/// It never reaches further than this share of the domain, which two centres leave at each end.
const MOST_MARGIN: f64 = 0.251;
/// In that margin, ρ, T and p keep at least this share of their least value at the points around.
const LEAST_SHARE: f64 = 0.5;

/// Where a body hides the points around a cell, the nearest is sought this many further out.
const SEARCH: usize = 2;

/// The one of ρ, T and p that follows from the other two, which are interpolated.
#[derive(Clone, Copy)]
pub(super) enum Derived {
    Density,
    Temperature,
    Pressure,
}

/// The points along each axis, and the row of each of their combinations.
pub(super) struct TableMesh {
    points: [Vec<f64>; 3],
    rows: Vec<usize>,
}

impl TableMesh {
    /// `None` unless the rows fill a mesh of their own. Those of the case's mesh, with a few left out, do not.
    pub(super) fn of(sheet: &Sheet, space: &SpaceGrid) -> Option<Self> {
        let columns: [_; 3] = from_fn(|d| sheet.table.column(AXES[d]).filter(|_| d < space.axes().len()));
        let points = columns.map(|column| column.map_or(vec![0.0], distinct));
        let mut axes = space.axes().iter().zip(&columns);
        let is_placed = axes.all(|(axis, column)| column.is_some() || axis.cells == 1);
        let is_own = space.axes().iter().zip(&points).all(|(axis, points)| are_most_centres(axis, points));
        let count = points.iter().try_fold(1_usize, |count, points| count.checked_mul(points.len()));
        if !is_placed || is_own || count != Some(sheet.lines.len()) {
            return None;
        }
        let region = region_of(&points);
        let mut rows = vec![None; region.count()];
        for row in 0..sheet.lines.len() {
            let place =
                |d: usize| columns[d].map_or(0, |x| points[d].partition_point(|&at| at <= x[row]) - 1);
            rows[region.index(from_fn(place))] = Some(row);
        }
        Some(Self { rows: rows.into_iter().collect::<Option<_>>()?, points })
    }

    /// The gas of each cell of `space`, from that of each row.
    pub(super) fn interpolate(
        &self,
        gas: &[Result<Gas, ReadError>],
        derived: Derived,
        space: &SpaceGrid,
        bodies: &Sight,
    ) -> Result<Vec<Gas>, ReadError> {
        space.axes().iter().enumerate().try_for_each(|(d, axis)| self.check_cover(d, axis))?;
        let region = region_of(&self.points);
        let solids = Solids::of(space);
        let at = |cell| {
            let point = solids.point(space, cell);
            let mut u = [0.0; 3];
            let mut sums = [0.0; 3];
            let mut least = [f64::INFINITY; 3];
            for (corner, weight) in self.weights(point, bodies) {
                let gas = gas[self.rows[region.index(corner)]].clone()?;
                let values = [gas.rho, gas.temperature, gas.rho * gas.temperature];
                u = from_fn(|d| u[d] + weight * gas.u[d]);
                sums = from_fn(|i| sums[i] + weight * values[i]);
                least = from_fn(|i| least[i].min(values[i]));
            }
            let [rho, temperature, pressure] = from_fn(|i| sums[i].max(LEAST_SHARE * least[i]));
            Ok(match derived {
                Derived::Pressure => Gas { rho, u, temperature },
                Derived::Density => Gas { rho: pressure / temperature, u, temperature },
                Derived::Temperature => Gas { rho, u, temperature: pressure / rho },
            })
        };
        space.region().cells().map(at).collect()
    }

    /// The points of the table around a point in the gas, with their weights. None lies in or behind a body.
    fn weights(&self, point: [f64; 3], bodies: &Sight) -> Vec<([usize; 3], f64)> {
        let brackets: [_; 3] = from_fn(|d| bracket(&self.points[d], point[d]));
        let all: Vec<_> = corners(brackets).collect();
        let is_seen = |corner: [usize; 3]| bodies.is_clear(point, self.point(corner));
        if all.iter().all(|&(corner, _)| is_seen(corner)) {
            return all;
        }
        let within = corners(brackets.map(|(first, share)| (first, share.clamp(0.0, 1.0))));
        let seen: Vec<_> = within.filter(|&(corner, _)| is_seen(corner)).collect();
        let sum: f64 = seen.iter().map(|&(_, weight)| weight).sum();
        if sum > 0.0 {
            return seen.into_iter().map(|(corner, weight)| (corner, weight / sum)).collect();
        }
        let lower = brackets.map(|(first, _)| first.saturating_sub(SEARCH));
        let upper = from_fn(|d| (brackets[d].0 + 2 + SEARCH).min(self.points[d].len()));
        let distance =
            |corner: &[usize; 3]| (0..3).map(|d| self.point(*corner)[d] - point[d]).fold(0.0, f64::hypot);
        let around = Region { lower, upper }.cells().filter(|&corner| is_seen(corner));
        around.min_by(|a, b| distance(a).total_cmp(&distance(b))).map_or(all, |nearest| vec![(nearest, 1.0)])
    }

    fn point(&self, corner: [usize; 3]) -> [f64; 3] {
        from_fn(|d| self.points[d][corner[d]])
    }

    /// The row of each cell, if the points are taken as the centres of a mesh.
    pub(super) fn rows(&self) -> &[usize] {
        &self.rows
    }

    /// That mesh along an axis of the case, if its cells can fill it.
    pub(super) fn as_cells(&self, d: usize, axis: &SpaceAxis) -> Option<SpaceAxis> {
        let points = &self.points[d];
        let equal = SpaceAxis::uniform(axis.from, axis.to, points.len());
        let is_centre =
            |(cell, x): (usize, &f64)| (x - equal.centre(cell)).abs() <= SLACK * SLACK * equal.spacing();
        if points.len() == 1 || points.iter().enumerate().all(is_centre) {
            return Some(equal);
        }
        let inner = points.windows(2).map(|pair| pair[0].midpoint(pair[1]));
        let is_inside = axis.from < points[0] && points[points.len() - 1] < axis.to;
        is_inside
            .then(|| SpaceAxis::from_faces([axis.from].into_iter().chain(inner).chain([axis.to]).collect()))
    }

    fn check_cover(&self, d: usize, axis: &SpaceAxis) -> Result<(), ReadError> {
        let points = &self.points[d];
        let [first, last] = [points[0], points[points.len() - 1]];
        let covers = match points[..] {
            [_] => axis.cells == 1,
            _ => {
                let margin = |spacing: f64| (MARGIN * spacing).min(MOST_MARGIN * axis.length());
                let below = first - margin(points[1] - first);
                let above = last + margin(last - points[points.len() - 2]);
                below <= axis.from && axis.to <= above
            }
        };
        let inside = points.iter().filter(|x| (axis.from..=axis.to).contains(x)).count();
        if covers && (axis.cells == 1 || inside >= 2) {
            return Ok(());
        }
        let name = AXES[d];
        let [first, last, from, to] = [first, last, axis.from, axis.to].map(rounded);
        let fault = if covers { "has hardly a point in" } else { "does not cover" };
        Err(ReadError::new(
            format!("its {name} runs from {first} to {last}, which {fault} the domain from {from} to {to}"),
            format!("give rows for all of it, in the units of the case, or change space.{name}"),
        ))
    }
}

impl Display for TableMesh {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts = self.points.iter().map(Vec::len).filter(|&count| count > 1);
        write!(f, "{} points", counts.map(|count| count.to_string()).collect::<Vec<_>>().join(" × "))
    }
}

fn region_of(points: &[Vec<f64>; 3]) -> Region {
    Region { lower: [0; 3], upper: points.each_ref().map(Vec::len) }
}

/// The values in order, each once.
fn distinct(column: &[f64]) -> Vec<f64> {
    let mut points = column.to_vec();
    points.sort_by(f64::total_cmp);
    let range = points[points.len() - 1] - points[0];
    points.dedup_by(|next, kept| *next - *kept <= SAME * range);
    points
}

/// Whether the points are the centres of most cells of an axis, and no others.
fn are_most_centres(axis: &SpaceAxis, points: &[f64]) -> bool {
    let is_centre = |&x: &f64| {
        let cell = axis.cell_at(x);
        (x - axis.centre(cell)).abs() <= SLACK * axis.width(cell)
    };
    (axis.cells / 2 + 1..=axis.cells).contains(&points.len()) && points.iter().all(is_centre)
}
