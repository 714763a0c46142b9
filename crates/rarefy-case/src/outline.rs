//! Closed polygons, and which points lie inside them.

use std::sync::Arc;

/// A point `[x, y]`.
pub type Point = [f64; 2];
type Edge = [Point; 2];

/// An edge lies in about this many bands.
const BANDS_PER_EDGE: f64 = 4.0;
/// A loop is flat if its area is below this share of its perimeter squared.
const FLAT: f64 = 1e-12;
/// The most corners of all loops together.
const MOST_CORNERS: usize = 100_000;
/// Products of two coordinates up to this size stay finite.
const LARGEST_COORDINATE: f64 = 1e100;

/// One or more loops of corners. A point is inside if an odd number of them surround it.
#[derive(Clone, Debug, PartialEq)]
pub struct Outline(Arc<Loops>);

#[derive(Debug, PartialEq)]
struct Loops {
    corners: Vec<Vec<Point>>,
    /// The least and the greatest y.
    span: [f64; 2],
    /// For each of the equal bands of that span, the loop and the first corner of each edge that reaches into it.
    bands: Vec<Vec<[usize; 2]>>,
}

/// Why some loops are no outline.
#[derive(Clone, Debug)]
pub struct OutlineError {
    /// The problem.
    pub cause: String,
    /// How to fix it.
    pub fix: &'static str,
}

impl Outline {
    /// This outline, with every coordinate times `factor`.
    pub fn scaled(self, factor: f64) -> Result<Self, OutlineError> {
        if factor == 1.0 {
            return Ok(self);
        }
        let scale = |corners: &Vec<Point>| corners.iter().map(|point| point.map(|x| factor * x)).collect();
        Self::new(self.loops().iter().map(scale).collect())
    }

    /// The outline of these loops. Each closes by itself, and may repeat its first corner at its end.
    pub fn new(mut corners: Vec<Vec<Point>>) -> Result<Self, OutlineError> {
        for points in &mut corners {
            points.dedup();
            if points.len() > 1 && points.first() == points.last() {
                points.pop();
            }
        }
        check_counts(&corners)?;
        let loops = Loops::new(corners);
        if let Some(points) = loops.corners.iter().find(|points| is_flat(points)) {
            let cause = format!("the outline from {} encloses no area", describe(points[0]));
            return Err(OutlineError { cause, fix: "give a plate a thickness of one cell or more" });
        }
        if let Some(point) = loops.crossing() {
            let cause = format!("the outline crosses itself at {}", describe(point));
            return Err(OutlineError { cause, fix: "list the corners in their order around the body" });
        }
        Ok(Self(Arc::new(loops)))
    }

    /// The corners of each loop.
    pub fn loops(&self) -> &[Vec<Point>] {
        &self.0.corners
    }

    /// The two ends of each edge.
    pub fn edges(&self) -> impl Iterator<Item = [Point; 2]> {
        self.loops().iter().flat_map(|points| edges(points))
    }

    /// Whether a ray from the point along x crosses an odd number of edges.
    pub fn contains(&self, [x, y]: Point) -> bool {
        let loops = &*self.0;
        if !(loops.span[0]..=loops.span[1]).contains(&y) {
            return false;
        }
        let is_crossed = |&[a, b]: &Edge| {
            (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
        };
        loops.bands[loops.band(y)].iter().map(|&place| loops.edge(place)).filter(is_crossed).count() % 2 == 1
    }

    /// Whether the inside lies to the left of each loop, as one follows its corners.
    pub fn has_inside_on_left(&self) -> impl Iterator<Item = bool> {
        self.loops().iter().map(|points| {
            let [a, b] = edges(points).max_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or_default();
            let left = [a[1] - b[1], b[0] - a[0]];
            self.contains([0, 1].map(|d| a[d].midpoint(b[d]) + 1e-7 * left[d]))
        })
    }
}

impl Loops {
    fn new(corners: Vec<Vec<Point>>) -> Self {
        let heights = || corners.iter().flatten().map(|point| point[1]);
        let span = [heights().fold(f64::INFINITY, f64::min), heights().fold(f64::NEG_INFINITY, f64::max)];
        let climb: f64 =
            corners.iter().flat_map(|points| edges(points)).map(|[a, b]| (b[1] - a[1]).abs()).sum();
        let count = BANDS_PER_EDGE * heights().count() as f64 * (span[1] - span[0]) / climb;
        let mut loops = Self { corners, span, bands: vec![Vec::new(); (count as usize).max(1)] };
        for number in 0..loops.corners.len() {
            for corner in 0..loops.corners[number].len() {
                let [first, last] = loops.edge([number, corner]).map(|point| loops.band(point[1]));
                for band in &mut loops.bands[first.min(last)..=first.max(last)] {
                    band.push([number, corner]);
                }
            }
        }
        loops
    }

    fn band(&self, y: f64) -> usize {
        let share = (y - self.span[0]) / (self.span[1] - self.span[0]);
        ((share * self.bands.len() as f64) as usize).min(self.bands.len() - 1)
    }

    fn edge(&self, [number, corner]: [usize; 2]) -> Edge {
        let points = &self.corners[number];
        [points[corner], points[(corner + 1) % points.len()]]
    }

    /// A point where two edges cross. Different loops may touch, but a loop may not touch itself.
    fn crossing(&self) -> Option<Point> {
        let extent = |place: [usize; 2]| extent(self.edge(place), 0);
        self.bands.iter().find_map(|band| {
            let mut band = band.clone();
            band.sort_by(|&a, &b| extent(a)[0].total_cmp(&extent(b)[0]));
            band.iter().enumerate().find_map(|(index, &first)| {
                let near = band[index + 1..].iter().take_while(|&&next| extent(next)[0] <= extent(first)[1]);
                near.copied().find_map(|second| self.meeting(first, second))
            })
        })
    }

    fn meeting(&self, first: [usize; 2], second: [usize; 2]) -> Option<Point> {
        let is_same_loop = first[0] == second[0];
        let distance = first[1].abs_diff(second[1]);
        let are_joined = is_same_loop && (distance == 1 || distance + 1 == self.corners[first[0]].len());
        let [a, b] = [self.edge(first), self.edge(second)];
        if are_joined || extent(a, 1)[1] < extent(b, 1)[0] || extent(b, 1)[1] < extent(a, 1)[0] {
            return None;
        }
        let [of_a, of_b] = [a.map(|point| turn(b, point)), b.map(|point| turn(a, point))];
        let straddles = |[from, to]: [f64; 2]| from * to < 0.0 || (is_same_loop && from * to == 0.0);
        let share = if of_a[0] == of_a[1] { 0.0 } else { of_a[0] / (of_a[0] - of_a[1]) };
        (straddles(of_a) && straddles(of_b)).then(|| [0, 1].map(|d| a[0][d] + share * (a[1][d] - a[0][d])))
    }
}

fn check_counts(corners: &[Vec<Point>]) -> Result<(), OutlineError> {
    let count: usize = corners.iter().map(Vec::len).sum();
    let fewest = corners.iter().map(Vec::len).min().unwrap_or(0);
    let is_huge = |point: &&Point| point.iter().any(|coordinate| coordinate.abs() > LARGEST_COORDINATE);
    let (cause, fix) = if fewest < 3 {
        let fix = "give three or more; a plate needs four, and a thickness of one cell or more";
        (format!("an outline with {fewest} distinct corners is not closed"), fix)
    } else if count > MOST_CORNERS {
        (
            format!("the outline has {count} corners, over the limit of {MOST_CORNERS}"),
            "keep a few for each cell",
        )
    } else if let Some(&point) = corners.iter().flatten().find(is_huge) {
        (format!("the outline reaches {}", describe(point)), "keep it from -1e100 to 1e100")
    } else {
        return Ok(());
    };
    Err(OutlineError { cause, fix })
}

fn edges(points: &[Point]) -> impl Iterator<Item = Edge> {
    points.iter().zip(points.iter().cycle().skip(1)).map(|(&from, &to)| [from, to])
}

/// The two halves of a bow tie would cancel, so the triangles are summed without their signs.
fn is_flat(points: &[Point]) -> bool {
    let area: f64 = edges(points).map(|edge| turn(edge, points[0]).abs()).sum();
    area <= FLAT * edges(points).map(|edge| length(&edge)).sum::<f64>().powi(2)
}

/// Twice the area of a triangle, which is positive if the point lies to the left of the edge.
fn turn([a, b]: Edge, point: Point) -> f64 {
    (b[0] - a[0]) * (point[1] - a[1]) - (b[1] - a[1]) * (point[0] - a[0])
}

fn length([a, b]: &Edge) -> f64 {
    (b[0] - a[0]).hypot(b[1] - a[1])
}

fn extent([a, b]: Edge, axis: usize) -> [f64; 2] {
    [a[axis].min(b[axis]), a[axis].max(b[axis])]
}

fn describe([x, y]: Point) -> String {
    let [x, y] = [x, y].map(|value| format!("{value:.5e}").parse().unwrap_or(value) + 0.0);
    format!("x = {x:?}, y = {y:?}")
}
