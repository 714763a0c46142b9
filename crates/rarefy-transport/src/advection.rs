//! The flux differences of a run of cells along one axis.

use std::ops::Range;

use rarefy_grid::simd::{Lanes, MAX_LANES, Simd, prefetch};
use rarefy_grid::{Buffer, SpaceGrid, VelocityGrid};

use crate::schemes::{FaceValue, Reconstruction, Scheme, Smoothness, WithReconstruction};

/// Faces whose stencils follow each other in memory, and the scheme to use on them.
#[derive(Clone, Copy)]
pub struct Faces<'a> {
    pub(crate) scheme: Scheme,
    /// The three cells on either side of the first face, in order, each with what follows it.
    pub(crate) cells: [&'a [f64]; 6],
    /// The number of faces.
    pub count: usize,
    /// Whether they all lie on one line of cells, and not side by side.
    pub(crate) are_in_line: bool,
    /// The number of the first face along its axis.
    pub(crate) position: usize,
}

/// The term −v·∇f.
#[derive(Clone, Debug)]
pub struct Advection {
    axes: Vec<Flow>,
    smoothness: Smoothness,
}

/// How the nodes of a cell move along one axis.
#[derive(Clone, Debug)]
struct Flow {
    /// v·A₊/V at each position in a cell, with A₊ the area of its upper face: v/Δx on a planar mesh. Unless all cells
    /// along the axis have the same, each has its own.
    rates: Buffer,
    cell_len: usize,
    /// The distance in `rates` from one cell to the next.
    stride: usize,
    /// A₋/A₊ of each cell along a radius. Along other axes it is empty.
    area_ratios: Vec<f64>,
    /// Nodes that all move one way read only their own side of the stencil, and need no blend.
    runs: Vec<(Range<usize>, Wind)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Wind {
    Forward,
    Backward,
    Mixed,
}

impl Flow {
    /// Runs that are shorter on average cost more to set up than they save.
    const SHORTEST_MEAN_RUN: usize = 8 * MAX_LANES;

    fn new(space: &SpaceGrid, velocity: &VelocityGrid, d: usize) -> Self {
        let axis = &space.axes()[d];
        let cell_len = velocity.cell_len();
        let is_radial = space.is_axisymmetric() && d == 1;
        let stride = if axis.is_uniform() && !is_radial { 0 } else { cell_len };
        let depth = |cell| {
            axis.width(cell) * if is_radial { space.mean_radius(cell) / axis.face(cell + 1) } else { 1.0 }
        };
        let rate = |index: usize| velocity.velocity(index % cell_len)[d] / depth(index / cell_len);
        let rates = Buffer::from_fn(cell_len.max(axis.cells * stride), rate);
        let area_ratios =
            (0..axis.cells).filter(|_| is_radial).map(|cell| axis.face(cell) / axis.face(cell + 1));
        let mut runs: Vec<(Range<usize>, Wind)> = Vec::new();
        for (index, pack) in rates[..cell_len].chunks(MAX_LANES).enumerate() {
            let wind = match pack.iter().filter(|&&rate| rate > 0.0).count() {
                0 => Wind::Backward,
                MAX_LANES => Wind::Forward,
                _ => Wind::Mixed,
            };
            match runs.last_mut() {
                Some((range, last)) if *last == wind => range.end += MAX_LANES,
                _ => runs.push((index * MAX_LANES..(index + 1) * MAX_LANES, wind)),
            }
        }
        if runs.len() * Self::SHORTEST_MEAN_RUN > cell_len {
            runs = vec![(0..cell_len, Wind::Mixed)];
        }
        Self { rates, cell_len, stride, area_ratios: area_ratios.collect(), runs }
    }
}

/// The arguments of [`Advection::apply`].
struct Pass<'a, S> {
    simd: S,
    flow: &'a Flow,
    faces: &'a Faces<'a>,
    carried: &'a mut [f64],
    derivatives: &'a mut [f64],
    upcoming: [&'a [f64]; 2],
}

impl<S: Simd> WithReconstruction for Pass<'_, S> {
    #[inline(always)]
    fn with(self, scheme: impl Reconstruction) {
        let Self { simd, flow, faces, carried, derivatives, upcoming } = self;
        for face in 0..faces.count {
            let below = (faces.position + if faces.are_in_line { face } else { 0 }).saturating_sub(1);
            if let Some(ratio) = flow.area_ratios.get(below) {
                let line = if faces.are_in_line { 0 } else { face * flow.cell_len };
                for value in &mut carried[line..][..flow.cell_len] {
                    *value *= ratio;
                }
            }
            for (range, wind) in &flow.runs {
                let start = face * flow.cell_len + range.start;
                let count = range.len() / S::F64_LANES;
                let rates = simd.read(&flow.rates[below * flow.stride + range.start..], count);
                let line = if faces.are_in_line { range.start } else { start };
                let mut carried = simd.write(&mut carried[line..], count);
                let mut derivative = simd.write(&mut derivatives[start..], count);
                let mut cells = [rates; 6];
                let order = if *wind == Wind::Backward { [5, 4, 3, 2, 1, 0] } else { [0, 1, 2, 3, 4, 5] };
                for (cell, position) in cells.iter_mut().zip(order) {
                    *cell = simd.read(&faces.cells[position][start..], count);
                }
                let [a, b, c, d, e, f] = cells;
                let upcoming = upcoming.map(|array| array.get(start..).unwrap_or(array));
                let mut add_flux = inlined(
                    #[inline(always)]
                    |i, value: FaceValue<S>| {
                        upcoming.iter().for_each(|array| prefetch(array, i * S::F64_LANES));
                        let value = value.get();
                        derivative.set(i, rates.at(i).mul_add(carried.at(i) - value, derivative.at(i)));
                        carried.set(i, value);
                    },
                );
                if *wind == Wind::Mixed {
                    pipeline(
                        count,
                        #[inline(always)]
                        |i| {
                            let rate = rates.at(i);
                            scheme.face([
                                rate.if_positive(a.at(i), f.at(i)),
                                rate.if_positive(b.at(i), e.at(i)),
                                rate.if_positive(c.at(i), d.at(i)),
                                rate.if_positive(d.at(i), c.at(i)),
                                rate.if_positive(e.at(i), b.at(i)),
                            ])
                        },
                        &mut add_flux,
                    );
                } else {
                    pipeline(
                        count,
                        #[inline(always)]
                        |i| scheme.face([a.at(i), b.at(i), c.at(i), d.at(i), e.at(i)]),
                        &mut add_flux,
                    );
                }
            }
        }
    }
}

/// Does `finish(i, begin(i))` for each i below `count`, and begins each turn before it finishes the last.
#[inline(always)]
fn pipeline<T>(count: usize, begin: impl Fn(usize) -> T, finish: &mut impl FnMut(usize, T)) {
    let mut begun = begin(0);
    for i in 1..count {
        finish(i - 1, std::mem::replace(&mut begun, begin(i)));
    }
    finish(count - 1, begun);
}

/// An attribute may stand on a closure only where that is an argument.
#[inline(always)]
fn inlined<T, F: FnMut(usize, T)>(closure: F) -> F {
    closure
}

impl Advection {
    /// Advection on these grids, for a gas whose largest density is of the order of `density`.
    pub fn new(space: &SpaceGrid, velocity: &VelocityGrid, density: f64) -> Self {
        let axes = (0..space.axes().len()).map(|d| Flow::new(space, velocity, d)).collect();
        Self { axes, smoothness: Smoothness { scale: density.powi(-2) } }
    }

    /// Adds −v(A₊f₊ − A₋f₋)/V to consecutive `derivatives`, where f₊ is reconstructed at `faces`, and f₋ is found in
    /// `carried`, which has a cell for each line. It leaves f₊ there, so each face is reconstructed once.
    ///
    /// This is the longest computation of an evaluation, so it fetches the cells `upcoming` from memory meanwhile.
    #[inline(always)]
    pub fn apply<S: Simd>(
        &self,
        simd: S,
        axis: usize,
        faces: &Faces,
        carried: &mut [f64],
        derivatives: &mut [f64],
        upcoming: [&[f64]; 2],
    ) {
        let pass = Pass { simd, flow: &self.axes[axis], faces, carried, derivatives, upcoming };
        simd.outlined(
            #[inline(always)]
            || faces.scheme.dispatch(self.smoothness, pass),
        );
    }
}
