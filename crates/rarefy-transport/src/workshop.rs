//! One thread's room for the flux loop.

use rarefy_grid::VelocityGrid;

use crate::flow::Column;
use crate::gases::Gases;

/// What one thread keeps from run to run.
#[derive(Clone, Debug)]
pub struct Workshop {
    pub(crate) columns: Vec<Column>,
    /// That of their rates.
    factor: f64,
    /// By default they are not kept.
    pub gases: Gases,
}

impl Workshop {
    pub(crate) fn new(grid: &VelocityGrid) -> Self {
        Self { columns: Column::all(grid), factor: 1.0, gases: Gases::default() }
    }

    /// Makes the rates of the columns their speeds times `factor`.
    #[inline(always)]
    pub(crate) fn scale_rates(&mut self, factor: f64) {
        if std::mem::replace(&mut self.factor, factor) != factor {
            self.columns
                .iter_mut()
                .for_each(|column| column.rates = column.speeds.map(|speed| speed * factor));
        }
    }
}
