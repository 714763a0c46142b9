//! One thread's work space for transport.

use rarefy_grid::{Buffer, Region};
use rarefy_transport::{Gases, Scheme, Workshop};

use super::batching::Batching;
use super::physics::Physics;

/// The carried values of each axis begin so much later in a page. Cells often fill whole pages, and all the arrays of
/// the flux loop would then compete for the same few places in the cache.
pub(super) const STAGGER: usize = 104;

/// What transport keeps from run to run.
pub(super) struct Fluxes {
    /// For each axis, the values on the last face of every line of cells that is under way. An axis of one cell has
    /// a line for each cell of a run.
    pub(super) carried: [Buffer; 3],
    /// Takes the flux differences that are not wanted.
    pub(super) waste: Buffer,
    /// The derivatives of a run near a body, before its transport.
    pub(super) saved: Buffer,
    pub(super) workshop: Workshop,
}

impl Fluxes {
    pub(super) fn new(physics: &Physics, scheme: Scheme, block: Region) -> Self {
        let cells = |count| Buffer::zeros(count * physics.velocity.cell_len());
        let Batching { tile: [_, ny, nz], batch: run, .. } = physics.batching;
        let mut workshop = physics.advection.workshop();
        if scheme.is_shared() {
            workshop.gases = Gases::new(block, scheme.reach());
        }
        Self {
            carried: [ny * nz, nz, 1]
                .map(|lines| Buffer::zeros(lines.max(run) * physics.velocity.cell_len() + 3 * STAGGER)),
            waste: cells(run),
            saved: cells(run),
            workshop,
        }
    }
}
