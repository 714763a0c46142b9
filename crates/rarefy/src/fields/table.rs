//! The moments of a flow at one time.

use std::ops::Index;

use ndarray::ArrayViewD;
use rarefy_case::Units;
use rarefy_grid::{Gas, Moments, SpaceGrid};
use rarefy_io::Table;

use crate::Case;
use crate::case::units::unit_of;
use crate::fields::column::Column;
use crate::setup::moving_axes;

/// The columns of `final.csv`: a value for each cell, with x slowest and z fastest.
///
/// They are the coordinates, `rho`, `ux`…, `T`, `p`, the heat flux `qx`… and the pressure tensor `pxx`, `pxy`….
/// Unless the cells are equal boxes, `volume` is that of the gas in each. With bodies, `solid` is 1 in
/// the cells that have no gas. Those repeat the values of the nearest cell that has.
/// Vectors have a component for each resolved velocity axis. `fields["rho"]` panics if there is no such column.
#[derive(Clone, Debug, PartialEq)]
pub struct Fields {
    time: f64,
    shape: Vec<usize>,
    centres: Vec<Vec<f64>>,
    space: SpaceGrid,
    table: Table,
    units: Units,
}

impl Fields {
    /// These columns, with the `values` of each.
    pub(crate) fn new(
        time: f64,
        space: &SpaceGrid,
        units: Units,
        columns: &[Column],
        values: impl Fn(Column) -> Vec<f64>,
    ) -> Self {
        let centres =
            space.axes().iter().map(|axis| (0..axis.cells).map(|i| axis.centre(i)).collect()).collect();
        let mut table = Table::new();
        for &column in columns {
            table.push(column.name(), values(column)).expect("a new name and a value for each cell");
        }
        Self { time, shape: space.shape(), centres, space: space.clone(), table, units }
    }

    /// The columns up to `p`.
    pub(crate) fn of_gas(time: f64, space: &SpaceGrid, case: &Case, gas: &[Gas]) -> Self {
        let columns =
            Column::all(space, case.velocity_dimensions().max(moving_axes(gas.iter().copied())), true);
        let cells = gas.iter().map(|&gas| Moments::new(gas, [0.0; 3], [[0.0; 3]; 3]));
        Self::of_cells(time, space, case.units(), &columns, cells)
    }

    pub(crate) fn of_moments(time: f64, space: &SpaceGrid, case: &Case, cells: &[Moments]) -> Self {
        let columns = Column::all(space, case.velocity_dimensions(), false);
        Self::of_cells(time, space, case.units(), &columns, cells.iter().copied())
    }

    fn of_cells(
        time: f64,
        space: &SpaceGrid,
        units: Units,
        columns: &[Column],
        cells: impl Iterator<Item = Moments> + Clone,
    ) -> Self {
        Self::new(time, space, units, columns, |column| {
            let numbers = 0..space.region().count();
            column.values(space, units, numbers, |quantity| {
                cells.clone().map(|cell| quantity.of(&cell)).collect()
            })
        })
    }

    /// The time.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The number of cells along each space axis.
    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    /// The cell centres along axis 0, 1 or 2; empty if the case lacks that axis.
    pub fn centres(&self, axis: usize) -> &[f64] {
        self.centres.get(axis).map_or(&[], Vec::as_slice)
    }

    /// The cell faces along axis 0, 1 or 2, ends included; empty if the case lacks that axis.
    pub fn faces(&self, axis: usize) -> Vec<f64> {
        self.space
            .axes()
            .get(axis)
            .map_or_else(Vec::new, |axis| (0..=axis.cells).map(|i| axis.face(i)).collect())
    }

    /// The names of the columns, in order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.table.columns().map(|(name, _)| name)
    }

    /// A column as a flat list.
    pub fn column(&self, name: &str) -> Option<&[f64]> {
        self.table.column(name)
    }

    /// A column as an array of [`Self::shape`].
    pub fn array(&self, name: &str) -> Option<ArrayViewD<'_, f64>> {
        ArrayViewD::from_shape(self.shape(), self.column(name)?).ok()
    }

    /// The unit of a column or of `time`, such as `kg/m^3`. Only a case in SI units has any.
    pub fn unit(&self, name: &str) -> Option<&'static str> {
        let space_axes = if self.space.is_axisymmetric() { 3 } else { self.shape.len() };
        unit_of(self.units, name, space_axes)
    }

    pub(crate) fn units(&self) -> Units {
        self.units
    }

    pub(crate) fn space(&self) -> &SpaceGrid {
        &self.space
    }
}

impl Index<&str> for Fields {
    type Output = [f64];

    fn index(&self, name: &str) -> &[f64] {
        self.column(name)
            .unwrap_or_else(|| panic!("no column `{name}` in {:?}", self.names().collect::<Vec<_>>()))
    }
}
