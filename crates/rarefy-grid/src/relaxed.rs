//! What relaxation towards a product of factors makes of a cell, kept as those factors.

use crate::buffer::Buffer;
use crate::velocity::VelocityGrid;

/// What the factors X and Y of a cell stand for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    /// A step (1 − λ)f + X·Y.
    Step {
        /// 1 − λ.
        kept: f64,
    },
    /// A term κ(X·Y − f) + X′·Y + X·Y′.
    Term {
        /// κ.
        rate: f64,
    },
}

/// The factors of one cell.
#[derive(Clone, Copy, Debug)]
pub struct Relaxed<'a> {
    /// What they stand for.
    pub form: Form,
    /// X and X′, each a padded row for each component.
    pub columns: [&'a [f64]; 2],
    /// Y and Y′ of each row.
    pub rows: &'a [[f64; 2]],
}

/// Those of a batch of cells. A cell may have none.
#[derive(Clone, Debug)]
pub struct RelaxedCells {
    forms: Vec<Option<Form>>,
    columns: Buffer,
    rows: Vec<[f64; 2]>,
    /// The lengths of X and Y.
    lengths: [usize; 2],
}

impl RelaxedCells {
    /// Room for so many cells.
    pub fn new(grid: &VelocityGrid, cells: usize) -> Self {
        let lengths = [grid.components() * grid.row_len(), grid.rows().len()];
        let columns = Buffer::zeros(2 * cells * lengths[0]);
        Self { forms: vec![None; cells], columns, rows: vec![[0.0; 2]; cells * lengths[1]], lengths }
    }

    /// Those of one cell.
    #[inline(always)]
    pub fn get(&self, cell: usize) -> Option<Relaxed<'_>> {
        let [columns, rows] = self.lengths;
        let form = self.forms[cell]?;
        Some(Relaxed {
            form,
            columns: self.columns[2 * cell * columns..].split_at(columns).into(),
            rows: &self.rows[cell * rows..],
        })
    }

    /// Leaves every cell without factors.
    #[inline(always)]
    pub fn clear(&mut self) {
        self.forms.fill(None);
    }

    /// Gives a cell factors of this form, and returns them to be written.
    #[inline(always)]
    pub fn set(&mut self, cell: usize, form: Form) -> ([&mut [f64]; 2], &mut [[f64; 2]]) {
        let [columns, rows] = self.lengths;
        self.forms[cell] = Some(form);
        (
            self.columns[2 * cell * columns..][..2 * columns].split_at_mut(columns).into(),
            &mut self.rows[cell * rows..][..rows],
        )
    }
}
