//! The outline of the bodies in one cell, by marching squares on a finer grid.

use std::array::from_fn;
use std::f64::consts::TAU;

use super::geometry::{CutCell, Opening};
use crate::region::Side;
use crate::space_axis::SpaceAxis;

/// A cell is searched for a body on this many squares along each axis.
const COARSE: usize = 4;
/// One that has a body is traced on this many, which keeps corners sharp.
const FINE: usize = 16;
/// The outermost points lie this share of the cell inside it, so that a surface on a face cuts neither cell.
const INSET: f64 = 1e-9;
const BISECTIONS: usize = 44;
/// A cell with less gas than this is solid.
const LEAST_SHARE: f64 = 1e-7;
/// Two cells agree on a face if their openings differ by less than this share of it.
const SAME_OPENING: f64 = 1e-6;

type Point = [f64; 2];

/// A short straight part of a surface.
#[derive(Clone, Copy, Debug)]
pub(super) struct Chord {
    pub(super) body: usize,
    pub(super) ends: [Point; 2],
    /// Its area times its normal into the gas.
    pub(super) vector: Point,
}

impl Chord {
    /// Its ends, in the order that has the gas on the left.
    pub(super) fn with_gas_on_left(&self) -> [Point; 2] {
        let [from, to] = self.ends;
        let leftward = (from[1] - to[1]) * self.vector[0] + (to[0] - from[0]) * self.vector[1];
        if leftward < 0.0 { [to, from] } else { [from, to] }
    }
}

/// What one cell finds of the bodies.
#[derive(Default)]
pub(super) struct Trace {
    pub(super) gas: CutCell,
    /// In the order of [`Side::all`].
    pub(super) openings: [Opening; 4],
    chords: Vec<Chord>,
}

pub(super) struct Tracer<'a> {
    pub(super) axes: [&'a SpaceAxis; 2],
    pub(super) is_axisymmetric: bool,
    pub(super) body_at: &'a dyn Fn(Point) -> Option<usize>,
}

/// ∫1, ∫x and ∫y over a part of the unit square, or along a part of its edge.
type Sums = [f64; 3];

impl Tracer<'_> {
    pub(super) fn trace(&self, cell: [usize; 3]) -> Trace {
        let bodies = self.sample(cell, COARSE);
        if bodies.iter().all(Option::is_some) {
            return Trace::default();
        }
        let is_whole = bodies.iter().all(Option::is_none);
        let squares = if is_whole { 1 } else { FINE };
        let bodies = self.sample(cell, squares);
        let mut inside: Sums = [0.0; 3];
        let mut edges: [Sums; 4] = Default::default();
        let mut chords = Vec::new();
        for (i, j) in (0..squares).flat_map(|i| (0..squares).map(move |j| (i, j))) {
            let corners = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]]
                .map(|[i, j]| ([i, j].map(|k| k as f64 / squares as f64), bodies[i * (squares + 1) + j]));
            let polygon = self.gas_polygon(cell, corners);
            for (index, &(from, body)) in polygon.iter().enumerate() {
                let to = polygon[(index + 1) % polygon.len()].0;
                let cross = from[0] * to[1] - to[0] * from[1];
                add(&mut inside, 0.5 * cross, from_fn(|d| (from[d] + to[d]) / 3.0));
                let is_on = |side: &Side| [from, to].iter().all(|end| end[side.axis] == side.end as f64);
                if let Some(body) = body {
                    chords.push(self.chord(body, [from, to].map(|end| self.place(cell, end))));
                } else if let Some(side) = Side::all(2).find(is_on) {
                    let length = (to[1 - side.axis] - from[1 - side.axis]).abs();
                    add(&mut edges[side.index()], length, from_fn(|d| from[d].midpoint(to[d])));
                }
            }
        }
        if inside[0] < LEAST_SHARE {
            return Trace::default();
        }
        let [width, height] = from_fn(|d| self.axes[d].width(cell[d]));
        let centroid = self.mean(cell, inside);
        let gas = CutCell {
            volume: inside[0] * width * height * self.girth(centroid),
            curvature: if self.is_axisymmetric { centroid[1].recip() } else { 0.0 },
            centroid: if is_whole { from_fn(|d| self.axes[d].centre(cell[d])) } else { centroid },
            share: inside[0],
            ..CutCell::default()
        };
        let opening = |side: usize| {
            if edges[side][0] == 0.0 {
                return Opening::default();
            }
            let along = 1 - Side::from_index(side).axis;
            let middle = self.mean(cell, edges[side]);
            let area = edges[side][0] * [width, height][along] * self.girth(middle);
            Opening { area, middle: if is_whole { gas.centroid[along] } else { middle[along] } }
        };
        Trace { gas, openings: from_fn(opening), chords }
    }

    /// The chords of a cell, with one more on each face that its neighbour has closed further.
    pub(super) fn close(&self, cell: [usize; 3], trace: &Trace, openings: &[Opening; 4]) -> Vec<Chord> {
        let mut chords = trace.chords.clone();
        for side in Side::all(2) {
            let (own, open) = (trace.openings[side.index()], openings[side.index()]);
            let area = own.area - open.area;
            let is_cut = !trace.chords.is_empty();
            if area <= if is_cut { SAME_OPENING * own.area } else { 0.0 } {
                continue;
            }
            let (axis, along) = (side.axis, 1 - side.axis);
            let [lower, upper] = [0, 1].map(|end| self.axes[along].face(cell[along] + end));
            let middle = ((own.area * own.middle - open.area * open.middle) / area).clamp(lower, upper);
            let across = self.axes[axis].face(side.face_of(cell)[axis]);
            let at = |position: f64| from_fn(|d| if d == axis { across } else { position });
            let half = 0.5 * area / self.girth(at(middle)).max(f64::MIN_POSITIVE);
            let ends = [middle - half, middle + half].map(|position| at(position.clamp(lower, upper)));
            let vector = from_fn(|d| if d == axis { -side.outward() * area } else { 0.0 });
            chords.push(Chord { body: self.body_beyond(cell, side, middle), ends, vector });
        }
        chords
    }

    /// The body that is nearest to a point of a face, in the cell beyond it.
    fn body_beyond(&self, mut cell: [usize; 3], side: Side, position: f64) -> usize {
        let axis = side.axis;
        cell[axis] = side.next_periodic(cell[axis], self.axes[axis].cells);
        let along =
            (position - self.axes[1 - axis].face(cell[1 - axis])) / self.axes[1 - axis].width(cell[1 - axis]);
        let target: Point = from_fn(|d| if d == axis { side.opposite().end as f64 } else { along });
        let distance = |index: usize| {
            let point = [index / (FINE + 1), index % (FINE + 1)].map(|k| k as f64 / FINE as f64);
            (point[0] - target[0]).hypot(point[1] - target[1])
        };
        let found = self.sample(cell, FINE).into_iter().enumerate();
        let found = found.filter_map(|(index, body)| Some((distance(index), body?)));
        found.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, body)| body)
    }

    /// The corners of the gas in a square, anticlockwise. Each has the body, if any, that the edge after it lies on.
    fn gas_polygon(
        &self,
        cell: [usize; 3],
        corners: [(Point, Option<usize>); 4],
    ) -> Vec<(Point, Option<usize>)> {
        let mut polygon = Vec::new();
        for (index, &(point, body)) in corners.iter().enumerate() {
            let (next, next_body) = corners[(index + 1) % 4];
            match (body, next_body) {
                (None, None) => polygon.push((point, None)),
                (None, Some(_)) => polygon.extend([(point, None), self.crossing(cell, point, next)]),
                (Some(_), None) => polygon.push((self.crossing(cell, next, point).0, None)),
                (Some(_), Some(_)) => {}
            }
        }
        polygon
    }

    /// Where the line from a point in the gas to one in a body meets the surface, and whose surface that is.
    fn crossing(&self, cell: [usize; 3], mut gas: Point, mut solid: Point) -> (Point, Option<usize>) {
        for _ in 0..BISECTIONS {
            let middle = from_fn(|d| gas[d].midpoint(solid[d]));
            if self.probe(cell, middle).is_some() { solid = middle } else { gas = middle }
        }
        (solid, self.probe(cell, solid))
    }

    /// The chord that has the gas on its left.
    fn chord(&self, body: usize, ends @ [from, to]: [Point; 2]) -> Chord {
        let girth = self.girth(from_fn(|d| from[d].midpoint(to[d])));
        Chord { body, ends, vector: [girth * (from[1] - to[1]), girth * (to[0] - from[0])] }
    }

    /// The bodies at the corners of `squares`² squares, with y fastest.
    fn sample(&self, cell: [usize; 3], squares: usize) -> Vec<Option<usize>> {
        let steps = || (0..=squares).map(|k| k as f64 / squares as f64);
        steps().flat_map(|x| steps().map(move |y| self.probe(cell, [x, y]))).collect()
    }

    fn probe(&self, cell: [usize; 3], point: Point) -> Option<usize> {
        (self.body_at)(self.place(cell, point.map(|share| share.clamp(INSET, 1.0 - INSET))))
    }

    /// Where a point of the unit square lies in a cell.
    fn place(&self, cell: [usize; 3], point: Point) -> Point {
        from_fn(|d| (1.0 - point[d]) * self.axes[d].face(cell[d]) + point[d] * self.axes[d].face(cell[d] + 1))
    }

    fn mean(&self, cell: [usize; 3], [total, x, y]: Sums) -> Point {
        self.place(cell, [x, y].map(|sum| (sum / total).clamp(0.0, 1.0)))
    }

    /// What turns an area or a length with this centroid into a volume or an area, by Pappus' theorem.
    fn girth(&self, centroid: Point) -> f64 {
        if self.is_axisymmetric { TAU * centroid[1] } else { 1.0 }
    }
}

fn add(sums: &mut Sums, size: f64, [x, y]: Point) {
    *sums = [sums[0] + size, sums[1] + size * x, sums[2] + size * y];
}
