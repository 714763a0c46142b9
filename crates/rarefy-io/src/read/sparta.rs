//! The two-dimensional surface files of the DSMC code SPARTA.
//!
//! A title and counts come first, and then the sections `Points` and `Lines`. The gas is to the left of each line.

use std::collections::BTreeMap;

use super::error::{ReadError, quoted};

type Point = [f64; 2];

/// An end lies on a side of the domain if it is within this share of the domain's size.
const ON_SIDE: f64 = 1e-6;
const SECTIONS: [&str; 3] = ["points", "lines", "triangles"];

/// A row of the file, without its comment.
struct Row<'a> {
    line: usize,
    words: Vec<&'a str>,
}

/// A line of the surface.
#[derive(Clone, Copy)]
struct Segment {
    line: usize,
    ends: [Point; 2],
}

/// Whether a text has the section `Lines` or `Triangles` of a surface file.
pub fn is_sparta_surface(text: &str) -> bool {
    rows(text).any(|row| row.section().is_some_and(|section| section > 0))
}

/// The loops of a surface file, each with the gas on its left.
///
/// As in SPARTA, a surface may end on the sides of the `domain`, which gives the range of x and of y.
pub fn read_sparta_loops(text: &str, domain: [[f64; 2]; 2]) -> Result<Vec<Vec<Point>>, ReadError> {
    let is_closed = |chain: &Vec<Segment>| chain[0].ends[0] == chain[chain.len() - 1].ends[1];
    let (closed, open): (Vec<_>, Vec<_>) = chains(&segments(text)?)?.into_iter().partition(is_closed);
    let mut loops: Vec<Vec<Point>> = closed.iter().map(|chain| corners(chain).collect()).collect();
    loops.extend(close_along_sides(&open, domain)?);
    Ok(loops)
}

fn rows(text: &str) -> impl Iterator<Item = Row<'_>> {
    let rows = text.lines().zip(1..).map(|(content, line)| {
        let words = content.split('#').next().unwrap_or_default().split_whitespace().collect();
        Row { line, words }
    });
    rows.filter(|row| !row.words.is_empty() && !row.words[0].starts_with("```"))
}

impl Row<'_> {
    /// The place in [`SECTIONS`] of the section that it starts.
    fn section(&self) -> Option<usize> {
        let [word] = self.words[..] else { return None };
        SECTIONS.iter().position(|name| name.eq_ignore_ascii_case(word))
    }

    fn point(&self, first: usize) -> Result<Point, ReadError> {
        let number = |word: &str| {
            let value = word.parse().ok().filter(|value: &f64| value.is_finite());
            let cause = || format!("{} is not a finite number", quoted(word));
            value.ok_or_else(|| {
                ReadError::at(self.line, cause(), "write a plain number such as 0.125 or 1e-3")
            })
        };
        Ok([number(self.words[first])? + 0.0, number(self.words[first + 1])? + 0.0])
    }

    fn misshapen(&self, form: &str) -> ReadError {
        ReadError::at(
            self.line,
            format!("the row has {} values", self.words.len()),
            format!("write it as {form}"),
        )
    }
}

fn segments(text: &str) -> Result<Vec<Segment>, ReadError> {
    let mut header = Vec::new();
    let mut sections: [Vec<Row>; 3] = Default::default();
    let mut current = None;
    for row in rows(text) {
        match (row.section(), current) {
            (Some(2), _) => {
                let fix = "give the outline of a planar or an axisymmetric body, as Lines";
                return Err(ReadError::at(
                    row.line,
                    "it has the triangles of a body in three dimensions",
                    fix,
                ));
            }
            (Some(section), _) => current = Some(section),
            (None, Some(section)) => sections[section].push(row),
            (None, None) => header.push(row),
        }
    }
    check_counts(&header, &sections)?;
    let mut points = BTreeMap::new();
    for row in &sections[0] {
        let has_plane_point = row.words.len() == 3 || (row.words.len() == 4 && row.point(2)?[1] == 0.0);
        if !has_plane_point {
            return Err(row.misshapen("`index x y`"));
        }
        if points.insert(row.words[0], row.point(1)?).is_some() {
            let cause = format!("there is already a point {}", quoted(row.words[0]));
            return Err(ReadError::at(row.line, cause, "number the points from 1, each once"));
        }
    }
    sections[1].iter().map(|row| segment(row, &points)).collect()
}

/// A file that was cut short, or joined to another, has other counts than its header.
fn check_counts(header: &[Row], sections: &[Vec<Row>; 3]) -> Result<(), ReadError> {
    for row in header {
        if let [count, name] = row.words[..]
            && let Ok(count) = count.parse::<usize>()
            && let Some(section) = SECTIONS.iter().position(|section| section.eq_ignore_ascii_case(name))
            && count != sections[section].len()
        {
            let cause = format!("it announces {count} {name}, but has {}", sections[section].len());
            return Err(ReadError::at(
                row.line,
                cause,
                "check that the file is whole, and correct the count",
            ));
        }
    }
    Ok(())
}

fn segment(row: &Row, points: &BTreeMap<&str, Point>) -> Result<Segment, ReadError> {
    let named = |word: &str| {
        let cause = || format!("there is no point {}", quoted(word));
        points.get(word).copied().ok_or_else(|| ReadError::at(row.line, cause(), "add it to Points"))
    };
    // A type may follow the index.
    let ends = match (points.is_empty(), row.words.len()) {
        (false, count @ (3 | 4)) => [named(row.words[count - 2])?, named(row.words[count - 1])?],
        (true, count @ (5 | 6)) => [row.point(count - 4)?, row.point(count - 2)?],
        (false, _) => return Err(row.misshapen("`index p1 p2`")),
        (true, _) => return Err(row.misshapen("`index x1 y1 x2 y2`, or add a section Points")),
    };
    Ok(Segment { line: row.line, ends })
}

/// The segments, joined end to start.
fn chains(segments: &[Segment]) -> Result<Vec<Vec<Segment>>, ReadError> {
    let key = |point: Point| point.map(f64::to_bits);
    let segments = || segments.iter().filter(|segment| segment.ends[0] != segment.ends[1]);
    let mut at_ends = [BTreeMap::new(), BTreeMap::new()];
    for segment in segments() {
        for (end, verb) in ["starts", "ends"].into_iter().enumerate() {
            if let Some(other) = at_ends[end].insert(key(segment.ends[end]), *segment) {
                let place = describe(segment.ends[end]);
                let cause = format!("the segment {verb} at {place}, as does that on line {}", other.line);
                let fix = "let each segment start where one other ends, with the gas on its left";
                return Err(ReadError::at(segment.line, cause, fix));
            }
        }
    }
    let [mut starting, ending] = at_ends;
    let heads = segments().filter(|segment| !ending.contains_key(&key(segment.ends[0])));
    let mut chains = Vec::new();
    for first in heads.chain(segments()) {
        let mut chain = Vec::new();
        let mut point = first.ends[0];
        while let Some(segment) = starting.remove(&key(point)) {
            point = segment.ends[1];
            chain.push(segment);
        }
        chains.extend((!chain.is_empty()).then_some(chain));
    }
    Ok(chains)
}

fn corners(chain: &[Segment]) -> impl Iterator<Item = Point> {
    [chain[0].ends[0]].into_iter().chain(chain.iter().map(|segment| segment.ends[1]))
}

/// Joins the end of each chain to the next start, clockwise around the domain, which keeps the solid on the right.
fn close_along_sides(chains: &[Vec<Segment>], domain: [[f64; 2]; 2]) -> Result<Vec<Vec<Point>>, ReadError> {
    let place = |segment: Segment, end: usize| {
        place_on_sides(segment.ends[end], domain).ok_or_else(|| {
            let cause = format!("the outline is open at {}", describe(segment.ends[end]));
            ReadError::at(segment.line, cause, "close it, or let it end on a side of the domain")
        })
    };
    let places = chains.iter().map(|chain| Ok([place(chain[0], 0)?, place(chain[chain.len() - 1], 1)?]));
    let places: Vec<[f64; 2]> = places.collect::<Result<_, ReadError>>()?;
    let mut is_used = vec![false; chains.len()];
    let mut loops = Vec::new();
    for mut index in 0..chains.len() {
        let mut points = Vec::new();
        while !std::mem::replace(&mut is_used[index], true) {
            points.extend(corners(&chains[index]));
            let from = places[index][1];
            let way = |next: usize| (places[next][0] - from).rem_euclid(4.0);
            index = (0..chains.len()).min_by(|&a, &b| way(a).total_cmp(&way(b))).unwrap_or(index);
            points.extend(way_outside(from, from + way(index), domain));
        }
        loops.extend((!points.is_empty()).then_some(points));
    }
    Ok(loops)
}

/// How many sides lie between the lower left corner and a point on the sides, clockwise.
fn place_on_sides(point: Point, domain: [[f64; 2]; 2]) -> Option<f64> {
    let [x, y] = [0, 1].map(|d| (point[d] - domain[d][0]) / (domain[d][1] - domain[d][0]));
    let sides = [(x, y), (1.0 - y, x), (1.0 - x, 1.0 - y), (y, 1.0 - x)];
    let side = sides.iter().position(|&(depth, _)| depth <= ON_SIDE)?;
    Some(side as f64 + sides[side].1.clamp(0.0, 1.0))
}

/// The corners of a way between two such places. It keeps outside the domain, so that it leaves no film of gas.
fn way_outside(from: f64, to: f64, domain: [[f64; 2]; 2]) -> impl Iterator<Item = Point> {
    let corners = (from.floor() as usize + 1..to.ceil() as usize).map(|corner| corner as f64);
    [from].into_iter().chain(corners).chain([to]).map(move |place| {
        let along = place.fract();
        let shares = [[0.0, along], [along, 1.0], [1.0, 1.0 - along], [1.0 - along, 0.0]][place as usize % 4];
        let outside =
            |share: f64| share + 10.0 * ON_SIDE * (f64::from(share == 1.0) - f64::from(share == 0.0));
        [0, 1].map(|d| domain[d][0] + outside(shares[d]) * (domain[d][1] - domain[d][0]))
    })
}

fn describe([x, y]: Point) -> String {
    format!("x = {x:?}, y = {y:?}")
}
