//! The narrowest passage between surfaces in a plane.
//!
//! A bottleneck is a chord through the gas whose circle holds no surface: a saddle of the distance from the walls.
//! Corners, wedges and cusps have none, since their walls draw closer on one side of every chord.

use rarefy_grid::SpaceGrid;

pub(super) type Point = [f64; 2];
/// A straight piece of surface, with the gas on its left.
pub(super) type Line = [Point; 2];

/// A surface that cuts a circle by less than this share of the radius only touches it.
const TOUCHING: f64 = 1e-6;
/// The mesh shows no passage that is narrower than this many cells.
const LEAST_CELLS: f64 = 0.5;

/// The shortest bottleneck between two lines of the `surface` whose numbers `is_passage` allows, if one is below the `bound`.
pub(super) fn between_lines(
    space: &SpaceGrid,
    surface: &[Line],
    is_passage: &dyn Fn(usize, usize) -> bool,
    mut bound: f64,
) -> Option<f64> {
    let mut narrowest = None;
    let circles: Vec<(Point, f64)> = surface.iter().map(|&line| (middle(line), 0.5 * length(line))).collect();
    for (first, &line) in surface.iter().enumerate() {
        for (second, &other) in surface.iter().enumerate().skip(first + 1) {
            let [(centre, radius), (other_centre, other_radius)] = [circles[first], circles[second]];
            if !is_passage(first, second) || length([centre, other_centre]) - radius - other_radius >= bound {
                continue;
            }
            let chord @ [from, to] = shortest_chord(line, other);
            let width = length(chord);
            let crosses_gas = faces(line, to) && faces(other, from) && is_resolved(space, chord);
            if width < bound && crosses_gas && is_empty(surface, first, middle(chord), 0.5 * width) {
                bound = width;
                narrowest = Some(width);
            }
        }
    }
    narrowest
}

/// The shortest bottleneck from a `part` of the `surface` to the side of the mesh at `position` along `axis`.
///
/// Its circle is centred on a side that `is_mirror`, since the passage goes on in the image.
pub(super) fn to_side(
    space: &SpaceGrid,
    surface: &[Line],
    part: &[Line],
    (axis, position): (usize, f64),
    is_mirror: bool,
) -> Option<f64> {
    let width_from = |line: Line, from: Point| {
        let mut foot = from;
        foot[axis] = position;
        let chord = [from, foot];
        let width = length(chord);
        let (centre, radius) = if is_mirror { (foot, width) } else { (middle(chord), 0.5 * width) };
        let crosses_gas = faces(line, foot) && is_resolved(space, chord);
        (crosses_gas && is_empty(surface, 0, centre, radius)).then_some(width)
    };
    let widths = part.iter().flat_map(|&line| line.map(|end| width_from(line, end)));
    widths.flatten().reduce(f64::min)
}

pub(super) fn middle([from, to]: Line) -> Point {
    [from[0].midpoint(to[0]), from[1].midpoint(to[1])]
}

pub(super) fn length([from, to]: Line) -> f64 {
    let [x, y] = [to[0] - from[0], to[1] - from[1]];
    (x * x + y * y).sqrt()
}

/// Whether a point lies on the side of a line that has the gas.
fn faces([from, to]: Line, point: Point) -> bool {
    let area = (to[0] - from[0]) * (point[1] - from[1]) - (to[1] - from[1]) * (point[0] - from[0]);
    area > TOUCHING * length([from, to]) * length([from, point])
}

fn is_resolved(space: &SpaceGrid, chord @ [from, to]: Line) -> bool {
    let [x, y] = middle(chord);
    let cell = space.cell_at([x, y, 0.0]);
    let cells = [0, 1].map(|d| (to[d] - from[d]) / space.axes()[d].width(cell[d]));
    length([[0.0; 2], cells]) >= LEAST_CELLS
}

/// Whether no line enters a circle. The search starts at the line `near`, whose neighbours are the most likely to.
fn is_empty(surface: &[Line], near: usize, centre: Point, radius: f64) -> bool {
    let enters = |line: &Line| length([nearest_point(*line, centre), centre]) < (1.0 - TOUCHING) * radius;
    let (before, after) = surface.split_at(near);
    (0..before.len().max(after.len())).all(|step| {
        !after.get(step).is_some_and(enters) && !before.iter().rev().nth(step).is_some_and(enters)
    })
}

/// From the first line to the second, which it does not cross. One end of the chord is an end of a line.
fn shortest_chord(line: Line, other: Line) -> Line {
    let from_line = line.map(|end| [end, nearest_point(other, end)]);
    let from_other = other.map(|end| [nearest_point(line, end), end]);
    let chords = from_line.into_iter().chain(from_other);
    chords.min_by(|a, b| length(*a).total_cmp(&length(*b))).expect("there are four")
}

fn nearest_point([from, to]: Line, point: Point) -> Point {
    let along = [to[0] - from[0], to[1] - from[1]];
    let projection = (point[0] - from[0]) * along[0] + (point[1] - from[1]) * along[1];
    let share = (projection / (along[0] * along[0] + along[1] * along[1])).clamp(0.0, 1.0);
    [from[0] + share * along[0], from[1] + share * along[1]]
}
