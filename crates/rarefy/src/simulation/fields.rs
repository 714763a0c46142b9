//! The moments of a simulation, whole or in parts.

use std::array::from_fn;

use rarefy_grid::{SpaceAxis, SpaceGrid};

use super::Simulation;
use crate::Fields;
use crate::fields::column::Column;

/// The most cells along an axis that a cluster draws, with one, two and three axes.
const MOST_DRAWN: [usize; 3] = [4096, 512, 64];

impl Simulation {
    /// The moments of every cell.
    pub fn fields(&self) -> Fields {
        let space = &self.equation().space;
        self.fields_on(space, 0..space.region().count())
    }

    /// The fields for pictures. No process of a cluster has room for all, so a large mesh is thinned out there.
    #[doc(hidden)]
    pub fn drawn_fields(&self) -> Fields {
        let space = &self.equation().space;
        let whole = space.region();
        let strides = whole.shape().map(|cells| cells.div_ceil(MOST_DRAWN[space.axes().len() - 1]));
        if !self.is_shared() || strides == [1; 3] {
            return self.fields();
        }
        let thinned = |(axis, stride): (&SpaceAxis, usize)| {
            let faces = (0..axis.cells).step_by(stride).chain([axis.cells]);
            SpaceAxis::from_faces(faces.map(|face| axis.face(face)).collect())
        };
        let coarse = SpaceGrid::new(space.axes().iter().zip(strides).map(thinned).collect());
        let middle =
            |cell: [usize; 3]| from_fn(|d| (cell[d] * strides[d] + strides[d] / 2).min(whole.upper[d] - 1));
        self.fields_on(&coarse, coarse.region().cells().map(|cell| whole.index(middle(cell))))
    }

    /// Whether other processes hold some of its cells.
    pub(crate) fn is_shared(&self) -> bool {
        self.solution.domain.blocks() > 1
    }

    /// The columns of its fields, which are about to be read.
    pub(crate) fn columns(&self) -> Vec<Column> {
        self.solution.domain.find_moments();
        Column::all(&self.equation().space, self.equation().velocity.axes().len(), false)
    }

    /// A column, in the cells with these numbers.
    pub(crate) fn column(&self, column: Column, cells: impl Iterator<Item = usize> + Clone) -> Vec<f64> {
        let is_damped = self.driver.marching().is_some_and(|marching| marching.has_damped_moments);
        let sources = cells.clone().map(|cell| self.solution.problem.solids.source(cell));
        let of_gas = |quantity| self.solution.domain.quantity(quantity, is_damped, sources);
        column.values(&self.equation().space, self.case().units(), cells, of_gas)
    }

    /// Fields on a mesh, each of whose cells shows one of these.
    fn fields_on(&self, space: &SpaceGrid, cells: impl Iterator<Item = usize> + Clone) -> Fields {
        let values = |column| self.column(column, cells.clone());
        Fields::new(self.time(), space, self.case().units(), &self.columns(), values)
    }
}
