//! The Maxwellians that boundaries send in.

use std::fmt;

use rarefy_grid::Gas;

type Writer = dyn FnMut(Gas, &mut [f64]) + Send + Sync;

/// Writes the equilibrium of a gas into a cell. It comes from the caller, who knows the collision model.
pub struct Equilibria(Box<Writer>);

impl Equilibria {
    /// What `write` puts into a cell must depend on the gas alone.
    pub fn new(write: impl FnMut(Gas, &mut [f64]) + Send + Sync + 'static) -> Self {
        Self(Box::new(write))
    }

    pub(crate) fn write(&mut self, gas: Gas, cell: &mut [f64]) {
        (self.0)(gas, cell);
    }

    /// Fills consecutive cells, each `len` long.
    pub(crate) fn write_all(&mut self, gas: &[Gas], cells: &mut [f64], len: usize) {
        for (index, &own) in gas.iter().enumerate() {
            if index > 0 && own == gas[index - 1] {
                cells.copy_within((index - 1) * len..index * len, index * len);
            } else {
                self.write(own, &mut cells[index * len..][..len]);
            }
        }
    }
}

impl fmt::Debug for Equilibria {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Equilibria")
    }
}
