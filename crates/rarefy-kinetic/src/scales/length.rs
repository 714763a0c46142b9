//! The lengths of a flow.

use std::collections::BTreeSet;

use rarefy_grid::cut::Cuts;
use rarefy_grid::{Side, SpaceGrid};
use rarefy_transport::Boundary;

use super::bottleneck::{Line, between_lines, length, to_side};
use super::sizes::{connected_parts, extents, is_on_axis};

/// A side that feeds gas bounds a slot if the body in front of it is this many times as wide as their distance.
const SLOT_ASPECT: f64 = 4.0;
/// A shift off a line, in its own length.
const NUDGE: f64 = 1e-3;

/// The length L of the Knudsen number: the narrowest gap that the gas flows in, or the smallest body that it passes.
///
/// A flow that a mirror halves has the length of the whole. Around an axis, a gap is given by its radius.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FlowLength {
    /// L.
    pub value: f64,
    /// What it spans.
    pub span: Span,
}

/// What a [`FlowLength`] spans.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Span {
    /// The mesh along this axis.
    Extent(usize),
    /// The mesh along this axis, and its image in a mirror.
    MirroredExtent(usize),
    /// The gap between two surfaces of bodies, or between one and its image.
    Gap,
    /// The gap between a body and this side.
    GapToSide(Side),
    /// The narrowest radius of a passage around the axis.
    Radius,
    /// The diameter of a body on the axis.
    Diameter,
    /// The width or the height of a body, whichever is greater.
    Size,
}

impl FlowLength {
    /// That of a mesh with these boundaries.
    pub fn of(space: &SpaceGrid, boundaries: &[[Boundary; 2]]) -> Self {
        let domain = Walls { space, boundaries };
        let mut lengths: Vec<Self> = domain.between_sides().collect();
        domain.add_those_of_bodies(&mut lengths);
        shortest(lengths).unwrap_or_else(|| domain.shortest_extent())
    }
}

/// Whether the gas can differ from place to place along an axis.
pub fn varies_along(space: &SpaceGrid, boundaries: &[[Boundary; 2]], axis: usize) -> bool {
    let Some(ends) = boundaries.get(axis) else { return false };
    space.axes()[axis].cells > 1 || !ends.iter().all(|end| end.properties().is_passive())
}

/// The longest side of the mesh.
pub fn longest_side(space: &SpaceGrid) -> f64 {
    space.axes().iter().map(|axis| axis.length()).fold(0.0, f64::max)
}

/// 2V/A: the width of the slit that has as much gas for each unit of the bodies' area, counted with their `weight`.
///
/// It sets how long gas takes to lose its momentum or heat to them, and is infinite without any such area.
pub fn hydraulic_width(space: &SpaceGrid, weight: impl Fn(usize) -> f64) -> f64 {
    let area: f64 = space.pieces().iter().map(|piece| weight(piece.body) * piece.area).sum();
    if area > 0.0 {
        2.0 * space.region().cells().map(|cell| space.volume(cell)).sum::<f64>() / area
    } else {
        f64::INFINITY
    }
}

fn shortest(lengths: impl IntoIterator<Item = FlowLength>) -> Option<FlowLength> {
    lengths.into_iter().min_by(|a, b| a.value.total_cmp(&b.value))
}

struct Walls<'a> {
    space: &'a SpaceGrid,
    boundaries: &'a [[Boundary; 2]],
}

impl Walls<'_> {
    fn at(&self, side: Side) -> &Boundary {
        &self.boundaries[side.axis][side.end]
    }

    fn is_wall(&self, side: Side) -> bool {
        self.at(side).properties().is_diffuse
    }

    /// The axis of symmetry counts as one.
    fn is_mirror(&self, side: Side) -> bool {
        self.at(side).properties().reflects() && !self.is_wall(side)
    }

    /// Whether it sends gas straight in. A stream along a side is the far field of a body.
    fn is_feed(&self, side: Side) -> bool {
        let whole = self.space.region();
        let gas = self.at(side).gas(side, whole, whole);
        !gas.is_empty() && !self.is_mirror(side) && gas.iter().all(|gas| gas.u[1 - side.axis] == 0.0)
    }

    /// From each wall to the opposite side.
    fn between_sides(&self) -> impl Iterator<Item = FlowLength> {
        self.space.sides().filter(|&side| self.is_wall(side)).map(|side| {
            let extent = self.space.axes()[side.axis].length();
            let is_radial = self.space.is_axisymmetric() && side.axis == 1;
            if self.is_mirror(side.opposite()) && !is_radial {
                FlowLength { value: 2.0 * extent, span: Span::MirroredExtent(side.axis) }
            } else {
                FlowLength { value: extent, span: Span::Extent(side.axis) }
            }
        })
    }

    /// For a flow without walls and bodies. An axis of one cell counts only if all are.
    fn shortest_extent(&self) -> FlowLength {
        let axes = self.space.axes();
        let extent = |axis: usize| FlowLength { value: axes[axis].length(), span: Span::Extent(axis) };
        let varying = (0..axes.len()).filter(|&axis| axes[axis].cells > 1);
        shortest(varying.map(extent)).or(shortest((0..axes.len()).map(extent))).expect("a mesh has an axis")
    }

    fn add_those_of_bodies(&self, lengths: &mut Vec<FlowLength>) {
        let Some(cuts) = self.space.cuts() else { return };
        let lines = cuts.outline.iter().copied().filter(|&line| length(line) > 0.0);
        let swept = self.swept_cells(cuts);
        let is_swept =
            |&line: &Line| swept.as_ref().is_none_or(|swept| swept[self.number_of_cell_beside(line)]);
        let outline: Vec<Line> = lines.filter(is_swept).collect();
        let parts = connected_parts(self.space, &outline);
        for part in &parts {
            let size = self.size_of(part);
            lengths.push(size);
            lengths
                .extend(self.space.sides().filter_map(|side| self.gap_to(side, &outline, part, size.value)));
        }

        let parts = self.with_periodic_images(parts);
        let owners: Vec<usize> =
            parts.iter().enumerate().flat_map(|(number, part)| vec![number; part.len()]).collect();
        // A gap within one outline is the mouth of a dead end, which a stream passes by.
        let is_passage = |first: usize, second: usize| swept.is_none() || owners[first] != owners[second];
        let bound = shortest(lengths.iter().copied()).map_or(f64::INFINITY, |length| length.value);
        let gap = between_lines(self.space, &parts.concat(), &is_passage, bound);
        lengths.extend(gap.map(|value| FlowLength { value, span: Span::Gap }));
    }

    /// Whether each cell is solid or joined to an open side, if any gas is. The rest lies in sealed pockets.
    fn swept_cells(&self, cuts: &Cuts) -> Option<Vec<bool>> {
        let labels = cuts.compartments();
        let whole = self.space.region();
        let open = self.space.sides().filter(|&side| {
            !self.at(side).properties().reflects() && varies_along(self.space, self.boundaries, side.axis)
        });
        let faces = open.flat_map(|side| {
            side.layer(whole).cells().filter(move |&cell| self.space.side_area(side, cell) > 0.0)
        });
        let swept: BTreeSet<usize> = faces.filter_map(|cell| labels[whole.index(cell)]).collect();
        (!swept.is_empty())
            .then(|| labels.iter().map(|label| label.is_none_or(|label| swept.contains(&label))).collect())
    }

    /// The cell with the gas on the left of a line.
    fn number_of_cell_beside(&self, [from, to]: Line) -> usize {
        let x = from[0].midpoint(to[0]) - NUDGE * (to[1] - from[1]);
        let y = from[1].midpoint(to[1]) + NUDGE * (to[0] - from[0]);
        self.space.region().index(self.space.cell_at([x, y, 0.0]))
    }

    fn size_of(&self, part: &[Line]) -> FlowLength {
        let [width, height] = extents(self.space, part, &|side| self.is_mirror(side));
        if is_on_axis(self.space, part) {
            FlowLength { value: height, span: Span::Diameter }
        } else {
            FlowLength { value: width.max(height), span: Span::Size }
        }
    }

    /// The gap between a side and a `part` of the outline that has this `size`.
    fn gap_to(&self, side: Side, outline: &[Line], part: &[Line], size: f64) -> Option<FlowLength> {
        let mesh = &self.space.axes()[side.axis];
        let place = (side.axis, side.choose(mesh.from, mesh.to));
        let value = to_side(self.space, outline, part, place, self.is_mirror(side))?;
        if self.space.is_symmetry_axis(side) {
            return Some(FlowLength { value, span: Span::Radius });
        }
        if self.is_mirror(side) {
            return Some(FlowLength { value: 2.0 * value, span: Span::Gap });
        }
        let is_slot = size >= SLOT_ASPECT * value && self.is_feed(side);
        (self.is_wall(side) || is_slot).then_some(FlowLength { value, span: Span::GapToSide(side) })
    }

    /// The parts, and their copies one period further along each periodic axis.
    fn with_periodic_images(&self, mut parts: Vec<Vec<Line>>) -> Vec<Vec<Line>> {
        for axis in (0..2).filter(|&axis| self.boundaries[axis][0].properties().is_periodic()) {
            let mut images = parts.clone();
            images
                .iter_mut()
                .flatten()
                .flatten()
                .for_each(|point| point[axis] += self.space.axes()[axis].length());
            parts.extend(images);
        }
        parts
    }
}
