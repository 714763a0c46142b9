//! The values on the two faces of a cell along one axis.

use std::ops::Range;

use rarefy_grid::VelocityGrid;
use rarefy_grid::simd::{Lanes, Pack, Simd};

use crate::faces::Flux;
use crate::flow::{Flow, Wind};
use crate::gases::Gases;
use crate::schemes::Reconstruction;
use crate::wide::{Line, Wide};

/// One axis of one cell: the six cells around its upper face, and the values on its lower one.
pub(crate) struct Crossing<'a, R> {
    cells: [&'a [Line]; 6],
    /// The reconstruction for the nodes that move forwards, and backwards.
    schemes: [R; 2],
    carried: &'a mut [Line],
    /// The weight times A₊/V.
    pub(crate) factor: f64,
}

impl<'a, R: Reconstruction> Crossing<'a, R> {
    /// The cells that the scheme reads.
    const STENCIL: Range<usize> = 3 - R::REACH..3 + R::REACH;

    /// That of one `member` of a run. Without a flux it is empty.
    #[inline(always)]
    pub(crate) fn new<S: Simd>(
        simd: S,
        (grid, flows): (&VelocityGrid, &[Flow]),
        gases: &mut Gases,
        scheme: R,
        flux: Option<&'a mut Flux>,
        member: usize,
        weight: f64,
    ) -> Self {
        let mut cells = [&[][..]; 6];
        let Some(Flux { faces, carried }) = flux else {
            return Self { cells, schemes: [scheme; 2], carried: &mut [], factor: 0.0 };
        };
        let (len, flow) = (grid.cell_len(), &flows[faces.axis]);
        for (cell, values) in cells[Self::STENCIL].iter_mut().zip(&faces.cells[Self::STENCIL]) {
            *cell = values[member * len..].as_chunks().0;
        }
        let mut schemes = [scheme; 2];
        if R::IS_SHARED {
            let [a, b, c, d, e, f] = gases.around::<S, R>(simd, grid, &faces.cells, &faces.numbers, member);
            schemes = [scheme.weighed([a, b, c, d, e]), scheme.weighed([f, e, d, c, b])];
        }
        let (step, line) = if faces.are_in_line { (member, 0) } else { (0, member) };
        let below = (faces.position + step).saturating_sub(1);
        let carried = &mut carried[line * len..][..len];
        if let Some(ratio) = flow.area_ratios.get(below) {
            carried.iter_mut().for_each(|value| *value *= ratio);
        }
        Self { cells, schemes, carried: carried.as_chunks_mut().0, factor: weight * flow.gates[below] }
    }

    /// Makes backwards forwards.
    #[inline(always)]
    pub(crate) fn turn_round(&mut self) {
        let ([a, b, c, d, e, f], [forwards, backwards]) = (self.cells, self.schemes);
        (self.cells, self.schemes) = ([f, e, d, c, b, a], [backwards, forwards]);
    }

    /// The same with so many lines in each cell, whose bounds are then checked once.
    #[inline(always)]
    pub(crate) fn cut(&mut self, lines: usize) -> Crossing<'_, R> {
        let mut cells = self.cells;
        for cell in &mut cells[Self::STENCIL] {
            *cell = &cell[..lines];
        }
        Crossing { cells, carried: &mut self.carried[..lines], ..*self }
    }

    /// f₊ of a line whose nodes have this `wind`. If that is mixed, their `speeds` decide.
    #[inline(always)]
    pub(crate) fn upper<S: Simd>(&self, simd: S, line: usize, wind: Wind, speeds: &Line) -> Wide<S> {
        Wide::from_packs(
            simd,
            #[inline(always)]
            |pack| self.face(self.values(simd, line, pack), wind, simd.read(speeds, pack + 1).at(pack)),
        )
    }

    /// f₋ − f₊. The `upper` value is then carried.
    #[inline(always)]
    pub(crate) fn difference<S: Simd>(&mut self, simd: S, line: usize, upper: Wide<S>) -> Wide<S> {
        let difference = Wide::load(simd, &self.carried[line]) - upper;
        upper.store(&mut self.carried[line]);
        difference
    }

    /// One pack of the six cells. A short stencil has zeros for the outer ones.
    #[inline(always)]
    fn values<S: Simd>(&self, simd: S, line: usize, pack: usize) -> [Pack<S>; 6] {
        let mut values = [simd.splat(0.0); 6];
        for (value, cell) in values[Self::STENCIL].iter_mut().zip(&self.cells[Self::STENCIL]) {
            *value = simd.read(&cell[line], pack + 1).at(pack);
        }
        values
    }

    #[inline(always)]
    fn face<S: Simd>(&self, [a, b, c, d, e, f]: [Pack<S>; 6], wind: Wind, v: Pack<S>) -> Pack<S> {
        let [forwards, backwards] = self.schemes;
        match wind {
            Wind::Forward => forwards.face([a, b, c, d, e]),
            Wind::Backward => backwards.face([f, e, d, c, b]),
            Wind::Mixed if R::IS_SHARED => {
                v.if_positive(forwards.face([a, b, c, d, e]), backwards.face([f, e, d, c, b]))
            }
            Wind::Mixed => forwards.face([
                v.if_positive(a, f),
                v.if_positive(b, e),
                v.if_positive(c, d),
                v.if_positive(d, c),
                v.if_positive(e, b),
            ]),
        }
    }
}
