//! The moments of a flow at one time.

use std::ops::Index;

use ndarray::ArrayViewD;
use rarefy_case::Units;
use rarefy_grid::{Gas, Moments, SpaceGrid};
use rarefy_io::Table;

use crate::Case;
use crate::notation::AXES;
use crate::setup::moving_axes;
use crate::units::unit_of;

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
    /// The columns up to `p`.
    pub(crate) fn of_gas(time: f64, space: &SpaceGrid, case: &Case, gas: &[Gas]) -> Self {
        Self::up_to_pressure(time, space, case, gas).with_geometry()
    }

    fn up_to_pressure(time: f64, space: &SpaceGrid, case: &Case, gas: &[Gas]) -> Self {
        let centres =
            space.axes().iter().map(|axis| (0..axis.cells).map(|i| axis.centre(i)).collect()).collect();
        let units = case.units();
        let mut fields =
            Self { time, shape: space.shape(), centres, space: space.clone(), table: Table::new(), units };
        for (d, name) in AXES.iter().enumerate().take(space.axes().len()) {
            fields.push(name, space.centres().map(|centre| centre[d]));
        }
        fields.push("rho", gas.iter().map(|gas| gas.rho));
        for (d, name) in AXES.iter().enumerate().take(case.velocity_dimensions().max(moving_axes(gas))) {
            fields.push(&format!("u{name}"), gas.iter().map(|gas| gas.u[d]));
        }
        fields.push("T", gas.iter().map(|gas| units.temperature(gas.temperature)));
        fields.push("p", gas.iter().map(|gas| gas.rho * gas.temperature));
        fields
    }

    pub(crate) fn of_moments(time: f64, space: &SpaceGrid, case: &Case, cells: &[Moments]) -> Self {
        let gas: Vec<Gas> = cells.iter().map(|cell| cell.gas).collect();
        let mut fields = Self::up_to_pressure(time, space, case, &gas);
        let axes = AXES.iter().enumerate().take(case.velocity_dimensions());
        for (i, name) in axes.clone() {
            fields.push(&format!("q{name}"), cells.iter().map(|cell| cell.heat_flux[i]));
        }
        for (i, first) in axes.clone() {
            for (j, second) in axes.clone().skip(i) {
                fields.push(&format!("p{first}{second}"), cells.iter().map(|cell| cell.pressure[i][j]));
            }
        }
        fields.with_geometry()
    }

    /// With the columns that describe a mesh that is not plain.
    fn with_geometry(mut self) -> Self {
        let space = self.space.clone();
        if !space.is_plain() {
            self.push("volume", space.region().cells().map(|cell| space.volume(cell)));
        }
        if space.cuts().is_some() {
            self.push("solid", space.region().cells().map(|cell| f64::from(space.is_solid(cell))));
        }
        self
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

    pub(crate) fn table(&self) -> &Table {
        &self.table
    }

    fn push(&mut self, name: &str, values: impl Iterator<Item = f64>) {
        self.table.push(name, values.collect::<Vec<_>>()).expect("a new name and a value for each cell");
    }
}

impl Index<&str> for Fields {
    type Output = [f64];

    fn index(&self, name: &str) -> &[f64] {
        self.column(name)
            .unwrap_or_else(|| panic!("no column `{name}` in {:?}", self.names().collect::<Vec<_>>()))
    }
}
