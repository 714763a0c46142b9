//! Lines and planes through the middle of the domain.

use ndarray::Axis;
use rarefy_grid::SpaceAxis;

use crate::Fields;

impl Fields {
    /// The column `name` along a space `axis` (0 is x), through the middle of the other axes.
    ///
    /// Where the middle is no cell centre, the values are interpolated between the two nearest. `None` if there
    /// is no such column or axis.
    pub fn centre_line(&self, name: &str, axis: usize) -> Option<Vec<f64>> {
        self.section(name, &[axis]).filter(|_| axis < self.shape().len())
    }

    /// The values along the `kept` axes, the first of them slowest, at the middle of the others.
    pub(super) fn section(&self, name: &str, kept: &[usize]) -> Option<Vec<f64>> {
        let mut values = self.array(name)?.to_owned();
        for axis in (0..values.ndim()).rev().filter(|axis| !kept.contains(axis)).map(Axis) {
            let ([below, above], share) = middle(&self.space().axes()[axis.0]);
            values =
                &values.index_axis(axis, below) * (1.0 - share) + &values.index_axis(axis, above) * share;
        }
        Some(values.iter().copied().collect())
    }
}

/// The cells whose centres enclose the middle of an axis, and the weight of the upper one.
fn middle(axis: &SpaceAxis) -> ([usize; 2], f64) {
    if axis.is_uniform() || axis.cells == 1 {
        return ([(axis.cells - 1) / 2, axis.cells / 2], 0.5);
    }
    let middle = axis.from.midpoint(axis.to);
    let above = (1..axis.cells).find(|&cell| axis.centre(cell) >= middle).unwrap_or(axis.cells - 1);
    let [low, high] = [above - 1, above].map(|cell| axis.centre(cell));
    ([above - 1, above], (middle - low) / (high - low))
}
