//! The stencils of the faces near a body, and of its surface.
//!
//! A face is regular if the scheme's own stencil meets only whole cells. Any other takes its upwind value from a
//! parabola through three whole cells or, failing that, from a gradient by least squares.

use std::array::from_fn;

use rarefy_grid::cut::{Cuts, Piece};
use rarefy_grid::{Side, SpaceGrid};

use crate::schemes::Scheme;

/// The neighbours tell nothing of a direction along which they spread less than this share of their widest spread.
const LEAST_SPREAD: f64 = 0.03;
/// A face counts as wholly open from this share of its area on.
const OPEN: f64 = 1.0 - 1e-9;
/// A limited value may leave the range of its stencil by this share of itself, which keeps second order at a surface.
const OVERSHOOT: f64 = 0.05;

type Cell = [usize; 3];

/// The value f₀ + Σwⱼ(fⱼ − f₀) at some point.
#[derive(Clone, Debug)]
pub struct Stencil {
    /// The cell of f₀.
    pub centre: Cell,
    /// The other cells and their weights.
    pub others: Vec<(Cell, f64)>,
}

impl Stencil {
    /// The weight of each cell, f₀ included, under a linear scheme.
    pub fn weights(&self, scheme: Scheme) -> Vec<(Cell, f64)> {
        let others = if scheme == Scheme::Upwind1 { &[][..] } else { &self.others };
        let own = 1.0 - others.iter().map(|(_, weight)| weight).sum::<f64>();
        [(self.centre, own)].into_iter().chain(others.iter().copied()).collect()
    }

    /// The scheme of the piece that it serves, given `scheme_at(axis, face)` of the faces of its cell.
    ///
    /// A piece falls back to first order only if all those faces have.
    #[inline(always)]
    pub fn piece_scheme(&self, scheme_at: impl Fn(usize, Cell) -> Scheme) -> Scheme {
        let mut schemes = Side::all(2).map(|side| scheme_at(side.axis, side.face_of(self.centre)));
        schemes.find(|&scheme| scheme != Scheme::Upwind1).unwrap_or(Scheme::Upwind1)
    }

    /// Writes its value as a scheme takes it. `bounds` is work space.
    #[inline(always)]
    pub fn write<'a>(
        &self,
        scheme: Scheme,
        cells: impl Fn(Cell) -> &'a [f64],
        values: &mut [f64],
        [above, below]: [&mut [f64]; 2],
    ) {
        let centre = cells(self.centre);
        if scheme == Scheme::Upwind1 {
            return values.copy_from_slice(centre);
        }
        values.fill(0.0);
        for &(cell, weight) in &self.others {
            for ((change, other), own) in values.iter_mut().zip(cells(cell)).zip(centre) {
                *change += weight * (other - own);
            }
        }
        if scheme.is_limited() {
            above.copy_from_slice(centre);
            below.copy_from_slice(centre);
            for &(cell, _) in &self.others {
                for ((above, below), &other) in above.iter_mut().zip(&mut *below).zip(cells(cell)) {
                    *above = larger(*above, other);
                    *below = smaller(*below, other);
                }
            }
            for (((change, own), above), below) in values.iter_mut().zip(centre).zip(&*above).zip(&*below) {
                let room = smaller(above - own, own - below) + OVERSHOOT * own.abs();
                let bound = smaller(room, own.abs());
                *change = larger(smaller(*change, bound), -bound);
            }
        }
        for (value, own) in values.iter_mut().zip(centre) {
            *value += own;
        }
    }
}

/// Unlike `f64::max`, this is one vector instruction.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// Finds the stencils on a mesh with bodies.
pub struct Stencils<'a> {
    space: &'a SpaceGrid,
    uncut: SpaceGrid,
    /// The cut cells of the mesh.
    pub cuts: &'a Cuts,
    reach: usize,
    is_periodic: [bool; 2],
}

impl<'a> Stencils<'a> {
    /// Those of a scheme, if the mesh has bodies.
    pub fn new(space: &'a SpaceGrid, scheme: Scheme, is_periodic: [bool; 2]) -> Option<Self> {
        Some(Self {
            cuts: space.cuts()?,
            space,
            uncut: space.without_bodies(),
            reach: scheme.reach(),
            is_periodic,
        })
    }

    /// Whether the scheme's own formula does not serve a cell that has gas.
    pub fn is_irregular(&self, cell: Cell) -> bool {
        !self.space.is_solid(cell) && !Side::all(2).all(|side| self.is_regular(cell, side))
    }

    /// Whether the face on one side of a cell is regular.
    pub fn is_regular(&self, cell: Cell, side: Side) -> bool {
        // A side of the mesh extrapolates from two cells.
        let depth = if self.cuts.beside(cell, side).is_some() { self.reach } else { self.reach.max(2) };
        self.is_plain(cell)
            && self.is_clear(cell, side, self.reach)
            && self.is_clear(cell, side.opposite(), depth - 1)
    }

    /// The open faces on the sides of the mesh that are not regular, each as its axis and the cell above it.
    pub(crate) fn irregular_sides(&self) -> Vec<(usize, Cell)> {
        let sides = Side::all(2).filter(|side| !self.is_periodic[side.axis]);
        let faces =
            sides.flat_map(|side| side.layer(self.space.region()).cells().map(move |cell| (cell, side)));
        let faces = faces.filter(|&(cell, side)| {
            self.cuts.opening_at(cell, side).area > 0.0 && !self.is_regular(cell, side)
        });
        faces.map(|(cell, side)| (side.axis, side.face_of(cell))).collect()
    }

    /// The value that a cell sends through the face on one of its sides, which another cell lies beyond.
    pub fn at_face(&self, cell: Cell, side: Side) -> Stencil {
        let opposite = side.opposite();
        let is_clear =
            self.is_plain(cell) && self.is_clear(cell, side, 1) && self.is_clear(cell, opposite, 1);
        if let (true, Some(ahead), Some(behind)) =
            (is_clear, self.cuts.beside(cell, side), self.cuts.beside(cell, opposite))
        {
            let weights = Scheme::Upwind3.linear_weights();
            return Stencil { centre: cell, others: vec![(behind, weights[0]), (ahead, weights[2])] };
        }
        let across = self.space.axes()[side.axis].face(side.face_of(cell)[side.axis]);
        let along = self.cuts.opening_at(cell, side).middle;
        self.at_point(cell, if side.axis == 0 { [across, along] } else { [along, across] })
    }

    /// The value that the gas brings to a piece of surface.
    pub fn at_piece(&self, piece: &Piece) -> Stencil {
        self.at_point(piece.cell, piece.centre)
    }

    fn is_plain(&self, cell: Cell) -> bool {
        self.cuts.cell(cell).share == 1.0 && self.cuts.cell(cell).group.is_none()
    }

    /// Whether the next `count` cells on one side are plain, with open faces on the way, as far as the mesh goes.
    fn is_clear(&self, mut cell: Cell, side: Side, count: usize) -> bool {
        for _ in 0..count {
            let face = side.face_of(cell);
            if self.space.face_area(side.axis, face) < OPEN * self.uncut.face_area(side.axis, face) {
                return false;
            }
            match self.cuts.beside(cell, side) {
                Some(next) if self.is_plain(next) => cell = next,
                Some(_) => return false,
                None => break,
            }
        }
        true
    }

    /// The plane through a cell's value that best fits its neighbours, with weights of 1/distance².
    fn at_point(&self, cell: Cell, point: [f64; 2]) -> Stencil {
        let members = self.members(cell);
        let origin = self.centroid(cell);
        let offset = |to: [f64; 2]| -> [f64; 2] {
            let offset = self.displacement(origin, to);
            from_fn(|d| offset[d] / self.space.axes()[d].width(members[0][d]))
        };
        let neighbours: Vec<(Cell, [f64; 2], f64)> = self
            .neighbours(&members)
            .into_iter()
            .map(|other| (other, offset(self.centroid(other))))
            .map(|(other, [x, y])| (other, [x, y], 1.0 / (x * x + y * y)))
            .filter(|(_, _, weight)| weight.is_finite())
            .collect();
        let spread =
            |i: usize, j: usize| neighbours.iter().map(|(_, at, weight)| weight * at[i] * at[j]).sum();
        let [x, y] = solve([spread(0, 0), spread(0, 1), spread(1, 1)], offset(point));
        let others = neighbours.iter().map(|&(other, at, weight)| (other, weight * (x * at[0] + y * at[1])));
        Stencil { centre: cell, others: others.filter(|(_, weight)| weight.abs() > f64::EPSILON).collect() }
    }

    /// The cells that hold the same values as `cell`.
    fn members(&self, cell: Cell) -> Vec<Cell> {
        self.cuts.cell(cell).group.map_or(vec![cell], |group| self.cuts.groups[group].clone())
    }

    /// One cell of each other group that gas can reach across a face, or across two around a corner.
    fn neighbours(&self, members: &[Cell]) -> Vec<Cell> {
        let mut found = Vec::new();
        for (&cell, side) in members.iter().flat_map(|cell| Side::all(2).map(move |side| (cell, side))) {
            let Some(next) = self.cuts.neighbour(cell, side) else { continue };
            let corners =
                (0..2).filter_map(|end| self.cuts.neighbour(next, Side { axis: 1 - side.axis, end }));
            found.extend(corners.chain([next]).map(|other| self.members(other)[0]));
        }
        found.retain(|other| !members.contains(other));
        found.sort_unstable();
        found.dedup();
        found
    }

    /// That of the group of a cell.
    fn centroid(&self, cell: Cell) -> [f64; 2] {
        let members = self.members(cell);
        let first = self.cuts.cell(members[0]).centroid;
        let gas = || members.iter().map(|&member| self.cuts.cell(member));
        let volume: f64 = gas().map(|gas| gas.volume).sum();
        let moment =
            |d: usize| gas().map(|gas| gas.volume * self.displacement(first, gas.centroid)[d]).sum::<f64>();
        from_fn(|d| first[d] + moment(d) / volume)
    }

    /// The shortest way. Two periodic cells have none, and so no gradient.
    fn displacement(&self, from: [f64; 2], to: [f64; 2]) -> [f64; 2] {
        from_fn(|d| {
            let (axis, way) = (&self.space.axes()[d], to[d] - from[d]);
            match self.is_periodic[d] {
                false => way,
                true if axis.cells <= 2 => 0.0,
                true => way - axis.length() * (way / axis.length()).round(),
            }
        })
    }
}

/// Solves the symmetric system [[xx, xy], [xy, yy]], leaving out a direction with too little spread.
fn solve([xx, xy, yy]: [f64; 3], right: [f64; 2]) -> [f64; 2] {
    let (sin, cos) = (0.5 * (2.0 * xy).atan2(xx - yy)).sin_cos();
    let [mean, gap] = [xx.midpoint(yy), (0.5 * (xx - yy)).hypot(xy)];
    let along = |[x, y]: [f64; 2], spread: f64| {
        let length =
            if spread > LEAST_SPREAD * (mean + gap) { (x * right[0] + y * right[1]) / spread } else { 0.0 };
        [length * x, length * y]
    };
    let [major, minor] = [along([cos, sin], mean + gap), along([-sin, cos], mean - gap)];
    from_fn(|d| major[d] + minor[d])
}
