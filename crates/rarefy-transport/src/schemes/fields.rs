//! What shared weights need of a cell.

use rarefy_grid::Gas;

/// The gas of a cell, and its scales.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Fields {
    /// ρ, u and T.
    pub(super) values: [f64; 5],
    /// The factors that take the units out of them.
    pub(super) scales: [f64; 5],
}

impl Fields {
    #[inline(always)]
    pub(crate) fn of(Gas { rho, u: [x, y, z], temperature }: Gas) -> Self {
        let cold = temperature.abs().recip();
        let slow = cold.sqrt();
        Self { values: [rho, x, y, z, temperature], scales: [rho.recip(), slow, slow, slow, cold] }
    }
}
