//! A flow at one time, as the writers read it: a batch of cells at a time, so that a cluster never gathers it all.

use std::io::{self, Write};

use rarefy_grid::SpaceGrid;
use rarefy_io::CsvWriter;

use crate::{Fields, Simulation};

const BATCH: usize = 1 << 14;

/// The values of the column with a number, in the cells with these numbers.
type Values<'a> = Box<dyn Fn(usize, &[usize]) -> Vec<f64> + 'a>;

pub(super) struct Frame<'a> {
    pub(super) time: f64,
    pub(super) space: &'a SpaceGrid,
    pub(super) names: Vec<String>,
    pub(super) values: Values<'a>,
}

impl<'a> Frame<'a> {
    pub(super) fn of_simulation(simulation: &'a Simulation) -> Self {
        let columns = simulation.columns();
        Self {
            time: simulation.time(),
            space: &simulation.equation().space,
            names: columns.iter().map(|column| column.name()).collect(),
            values: Box::new(move |column, cells| simulation.column(columns[column], cells.iter().copied())),
        }
    }

    pub(super) fn of_fields(fields: &'a Fields) -> Self {
        let columns: Vec<&[f64]> = fields.names().map(|name| &fields[name]).collect();
        Self {
            time: fields.time(),
            space: fields.space(),
            names: fields.names().map(String::from).collect(),
            values: Box::new(move |column, cells| cells.iter().map(|&cell| columns[column][cell]).collect()),
        }
    }

    /// The numbers of all cells, in order.
    pub(super) fn batches(&self) -> impl Iterator<Item = Vec<usize>> + use<> {
        let count = self.space.region().count();
        (0..count).step_by(BATCH).map(move |start| (start..count.min(start + BATCH)).collect())
    }

    pub(super) fn write_csv(&self, writer: impl Write) -> io::Result<()> {
        let mut csv = CsvWriter::new(writer, &self.names)?;
        let mut row = Vec::new();
        for cells in self.batches() {
            let columns: Vec<_> = (0..self.names.len()).map(|column| (self.values)(column, &cells)).collect();
            for index in 0..cells.len() {
                row.clear();
                row.extend(columns.iter().map(|column| column[index]));
                csv.write_row(&row)?;
            }
        }
        csv.flush()
    }
}
