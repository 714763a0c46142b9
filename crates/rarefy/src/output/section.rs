//! Lines and planes through the middle of the domain.

use ndarray::Axis;

use crate::Fields;

impl Fields {
    /// The column `name` along a space `axis` (0 is x), through the middle of the other axes.
    ///
    /// Where the middle is a cell face, the cells on its two sides are averaged. `None` if there is no
    /// such column or axis.
    pub fn centre_line(&self, name: &str, axis: usize) -> Option<Vec<f64>> {
        self.section(name, &[axis]).filter(|_| axis < self.shape().len())
    }

    /// The values along the `kept` axes, the first of them slowest, at the middle of the others.
    pub(super) fn section(&self, name: &str, kept: &[usize]) -> Option<Vec<f64>> {
        let mut values = self.array(name)?.to_owned();
        for axis in (0..values.ndim()).rev().filter(|axis| !kept.contains(axis)).map(Axis) {
            let cells = values.len_of(axis);
            values = (&values.index_axis(axis, (cells - 1) / 2) + &values.index_axis(axis, cells / 2)) * 0.5;
        }
        Some(values.iter().copied().collect())
    }
}
