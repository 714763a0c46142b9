//! The features of bodies that a mesh cannot see or cannot resolve.

use std::collections::BTreeSet;

use super::geometry::{Cuts, Piece};
use super::measures::{cell_size, piece_length, tangent};
use crate::region::{Region, Side};
use crate::space::SpaceGrid;

type Point = [f64; 2];

/// A surface that is shorter than this many cells belongs to a body under two cells across.
const LEAST_LENGTH: f64 = 6.0;
/// Two pieces face opposite ways if the cosine of the angle between their normals is below this.
const OPPOSED: f64 = -0.9;
/// The tip of a wedge may lie within this many cells, if they have at most this share of the body's pieces.
const MOST_THIN_CELLS: usize = 4;
const MOST_THIN_SHARE: f64 = 0.25;
/// Two pieces bound a corner that is sharp enough to hide a leak if that cosine is below this.
const SHARP: f64 = -0.5;
/// A passage needs to be this many cells wide.
const LEAST_GAP: f64 = 2.0;
/// A gap is a passage if it is open for this many cells both ways, or lines this share of a body.
const PASSAGE_CELLS: f64 = 8.0;
const PASSAGE_SHARE: f64 = 0.25;
/// Lines through the gas are searched in steps of this share of a cell.
const STEP: f64 = 1.0 / 16.0;
/// The search for what the cells have missed looks at about this many points, and at most this many on a line.
const SAMPLES: usize = 1_000_000;
const MOST_SAMPLES_PER_LINE: usize = 200;
/// A shift of a point, in cell widths along x and y, that takes it off a line where two bodies touch.
const NUDGE: Point = [1e-7, 2e-7];

/// What is wrong with a feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FlawKind {
    /// It lies between the points at which the cells are searched.
    Unseen,
    /// The whole body spans too few cells.
    Small,
    /// Both its faces lie in one cell, whose one gas joins them.
    Thin,
    /// It leaves a passage that is too narrow for a profile.
    Narrow,
}

/// A feature that needs a finer mesh.
#[derive(Clone, Copy, Debug)]
pub struct Flaw {
    /// What is wrong.
    pub kind: FlawKind,
    /// The number of its body.
    pub body: usize,
    /// Where it is.
    pub place: Point,
}

/// A mesh, and the exact shapes that have cut it.
pub struct Shapes<'a> {
    /// The mesh.
    pub space: &'a SpaceGrid,
    /// The number of the body that a point lies in, if any.
    pub body_at: &'a dyn Fn(Point) -> Option<usize>,
    /// The edges of the bodies that are polygons.
    pub edges: &'a [[Point; 2]],
    /// Whether each side sends the gas back, in the order of [`Side::all`].
    pub reflects: [bool; 4],
}

impl Shapes<'_> {
    /// The worst flaw of each of this many bodies, if it has one.
    pub fn flaws(&self, bodies: usize) -> Vec<Flaw> {
        let Some(cuts) = self.space.cuts() else { return Vec::new() };
        let mut unseen = vec![None; bodies];
        for (body, place) in
            self.suspects(cuts).filter_map(|point| Some((self.missed_body(cuts, point)?, point)))
        {
            unseen[body].get_or_insert(place);
        }
        let flaw = |body: usize| {
            let pieces: Vec<&Piece> = cuts.pieces.iter().filter(|piece| piece.body == body).collect();
            let as_kind = |kind, place: Option<Point>| place.map(|place| Flaw { kind, body, place });
            as_kind(FlawKind::Unseen, unseen[body])
                .or_else(|| as_kind(FlawKind::Thin, thin_place(cuts, &pieces)))
                .or_else(|| as_kind(FlawKind::Thin, leaking_place(cuts, &pieces)))
                .or_else(|| as_kind(FlawKind::Small, self.small_place(cuts, &pieces)))
                .or_else(|| as_kind(FlawKind::Narrow, self.narrow_place(&pieces)))
        };
        (0..bodies).filter_map(flaw).collect()
    }

    /// Points on the middle lines of the cells that are not cut, and to both sides of the edges.
    fn suspects(&self, cuts: &Cuts) -> impl Iterator<Item = Point> {
        let axes = self.space.axes();
        let looks = (SAMPLES / (2 * self.space.region().count())).min(MOST_SAMPLES_PER_LINE);
        let uncut = self.space.region().cells().filter(|&cell| cuts.pieces_in(cell).is_empty());
        let on_lines = uncut.flat_map(move |cell| {
            let shares = (0..looks).map(move |look| (look as f64 + 0.5) / looks as f64);
            let at = move |shares: Point| {
                [0, 1].map(|d| axes[d].face(cell[d]) + shares[d] * axes[d].width(cell[d]))
            };
            shares.flat_map(move |share| [at([share, 0.5]), at([0.5, share])])
        });
        let finest = axes[0].narrowest().min(axes[1].narrowest());
        let most = (SAMPLES / self.edges.len().max(1)).clamp(1, 10 * MOST_SAMPLES_PER_LINE);
        let by_edges = self.edges.iter().flat_map(move |&[from, to]| {
            let along = [to[0] - from[0], to[1] - from[1]];
            let length = along[0].hypot(along[1]);
            let across = [along[1], -along[0]].map(|component| 1e-6 * finest * component / length);
            let looks = ((length / finest).ceil() as usize).clamp(1, most);
            let shares = (0..looks).map(move |look| (look as f64 + 0.5) / looks as f64);
            shares.flat_map(move |share| {
                [-1.0, 1.0].map(|side| [0, 1].map(|d| from[d] + share * along[d] + side * across[d]))
            })
        });
        on_lines.chain(by_edges.filter(|&point| self.side_beyond(point).is_none()))
    }

    /// The body that the cut cells have missed, if the point is solid in a cell of gas, or gas in a solid cell, and
    /// that cell and its neighbours have no piece of it.
    fn missed_body(&self, cuts: &Cuts, point: Point) -> Option<usize> {
        let cell = self.space.cell_at([point[0], point[1], 0.0]);
        let found = (self.body_at)(point);
        if found.is_some() == self.space.is_solid(cell) {
            return None;
        }
        let whole = self.space.region();
        let around = |d: usize| cell[d].saturating_sub(1)..(cell[d] + 2).min(whole.upper[d]);
        let near: Region = whole.with(0, around(0)).with(1, around(1));
        let mut pieces = near.cells().flat_map(|cell| &cuts.pieces[cuts.pieces_in(cell)]);
        if pieces.any(|piece| found.is_none_or(|body| body == piece.body)) {
            return None;
        }
        // Where two bodies touch, single points may lie in neither.
        let shifted = [0, 1].map(|d| point[d] + NUDGE[d] * self.space.axes()[d].width(cell[d]));
        if (self.body_at)(shifted) != found {
            return None;
        }
        let corners = [[0, 0], [1, 1]].map(|ends| {
            [0, 1].map(|d| {
                self.space.axes()[d].face(cell[d] + ends[d]).midpoint(self.space.axes()[d].centre(cell[d]))
            })
        });
        found.or_else(|| corners.into_iter().find_map(self.body_at))
    }

    /// A body that ends on a side, or on another body, is part of something larger.
    fn small_place(&self, cuts: &Cuts, pieces: &[&Piece]) -> Option<Point> {
        // A surface that runs the length of a periodic axis has no end, however few its cells are.
        let is_endless = |axis: usize| {
            let is_touched = |place: usize| pieces.iter().any(|piece| piece.cell[axis] == place);
            cuts.beside([0; 3], Side { axis, end: 0 }).is_some()
                && (0..self.space.axes()[axis].cells).all(is_touched)
        };
        let first = pieces.first().filter(|_| !(0..2).any(is_endless))?;
        let cells =
            |piece: &&Piece| piece_length(self.space, piece) / cell_size(self.space, piece, tangent(piece));
        let length: f64 = pieces.iter().map(cells).sum();
        // The normals of a surface that turns through half a circle or more nearly cancel.
        let mean_normal =
            [0, 1].map(|d| pieces.iter().map(|piece| cells(piece) * piece.normal[d]).sum::<f64>() / length);
        let openness = mean_normal[0].hypot(mean_normal[1]);
        let is_alone = |piece: &&Piece| {
            cuts.pieces[cuts.pieces_in(piece.cell)].iter().all(|other| other.body == first.body)
        };
        let least = if openness < 0.3 { LEAST_LENGTH } else { 0.5 * LEAST_LENGTH };
        (length < least && openness < 0.8 && pieces.iter().all(is_alone)).then_some(first.centre)
    }

    fn narrow_place(&self, pieces: &[&Piece]) -> Option<Point> {
        let gaps: Vec<(&Piece, Point)> =
            pieces.iter().filter_map(|&piece| Some((piece, self.middle_of_gap(piece)?))).collect();
        let is_through = |&&(piece, middle): &&(&Piece, Point)| {
            let along = tangent(piece);
            let reach = PASSAGE_CELLS * cell_size(self.space, piece, along);
            [reach, -reach]
                .into_iter()
                .all(|reach| self.free_path(middle, along, reach, PASSAGE_CELLS).is_none())
        };
        let is_lined = gaps.len() as f64 > PASSAGE_SHARE * pieces.len() as f64;
        gaps.iter().find(is_through).or(gaps.first().filter(|_| is_lined)).map(|&(_, middle)| middle)
    }

    /// The point halfway to the solid that a piece faces, if that is too near.
    fn middle_of_gap(&self, piece: &Piece) -> Option<Point> {
        let size = cell_size(self.space, piece, piece.normal);
        // A flat piece may lie a little inside a curved surface.
        let start = [0, 1].map(|d| piece.centre[d] + STEP * size * piece.normal[d]);
        let cells = LEAST_GAP - 2.0 * STEP;
        let (width, end) = self.free_path(start, piece.normal, cells * size, cells)?;
        // A side is taken for a mirror, with as much of the passage beyond it.
        let is_wide = self.side_beyond(end).is_some() && width > 0.5 * cells * size;
        let is_gap = !is_wide && (self.body_at)(start).is_none();
        is_gap.then(|| [0, 1].map(|d| piece.centre[d].midpoint(end[d] - STEP * size * piece.normal[d])))
    }

    /// How far and where a line, which is this many `cells` long, first meets a body or a side that reflects.
    fn free_path(&self, from: Point, direction: Point, length: f64, cells: f64) -> Option<(f64, Point)> {
        let steps = (cells / STEP) as usize;
        for step in 1..=steps {
            let distance = length * step as f64 / steps as f64;
            let point = [0, 1].map(|d| from[d] + distance * direction[d]);
            match self.side_beyond(point) {
                Some(side) => return self.reflects[side.index()].then_some((distance.abs(), point)),
                None if (self.body_at)(point).is_some() => return Some((distance.abs(), point)),
                None => {}
            }
        }
        None
    }

    fn side_beyond(&self, point: Point) -> Option<Side> {
        self.space.sides().find(|side| {
            let axis = &self.space.axes()[side.axis];
            side.outward() * (point[side.axis] - side.choose(axis.from, axis.to)) >= 0.0
        })
    }
}

/// The middle one of the cells in which two pieces lie back to back, if there are more than a sharp edge has.
fn thin_place(cuts: &Cuts, pieces: &[&Piece]) -> Option<Point> {
    let mut thin: Vec<&Piece> =
        pieces.iter().copied().filter(|piece| is_backed(cuts, piece, OPPOSED)).collect();
    let is_common = thin.len() as f64 > MOST_THIN_SHARE * pieces.len() as f64;
    thin.dedup_by_key(|piece| piece.cell);
    (is_common || thin.len() > MOST_THIN_CELLS).then(|| thin[thin.len() / 2].centre)
}

/// A cell with two pieces back to back that is the only way between the gas on their sides. Gas can go round an edge.
fn leaking_place(cuts: &Cuts, pieces: &[&Piece]) -> Option<Point> {
    let thin: Vec<&Piece> = pieces.iter().copied().filter(|piece| is_backed(cuts, piece, SHARP)).collect();
    let blocked: BTreeSet<[usize; 3]> = thin.iter().map(|piece| piece.cell).collect();
    let neighbours = |cell: [usize; 3]| Side::all(2).filter_map(move |side| cuts.neighbour(cell, side));
    // The cells that gas reaches from `start`, within the length of the tip of a wedge and a way round it.
    let reached = |start: [usize; 3]| {
        let mut found = BTreeSet::from([start]);
        let mut front = vec![start];
        for _ in 0..2 * (MOST_THIN_CELLS + 1) {
            front = front
                .into_iter()
                .flat_map(neighbours)
                .filter(|next| !blocked.contains(next) && found.insert(*next))
                .collect();
        }
        found
    };
    let joins_two_sides = |piece: &&&Piece| {
        let starts = neighbours(piece.cell).filter(|cell| !blocked.contains(cell));
        // A sliver that only this cell leads to is no side.
        let sides: Vec<_> =
            starts.map(reached).filter(|side| side.iter().any(|&cell| cuts.cell(cell).is_whole)).collect();
        sides.iter().any(|side| side.is_disjoint(&sides[0]))
    };
    thin.iter().find(joins_two_sides).map(|piece| piece.centre)
}

/// Whether another piece of its cell lies behind a piece, with a cosine between their normals below this.
fn is_backed(cuts: &Cuts, piece: &Piece, cosine: f64) -> bool {
    let along_normal = |vector: Point| vector[0] * piece.normal[0] + vector[1] * piece.normal[1];
    let mut others = cuts.pieces[cuts.pieces_in(piece.cell)].iter();
    others.any(|other| {
        along_normal(other.normal) < cosine && along_normal(other.centre) < along_normal(piece.centre)
    })
}
