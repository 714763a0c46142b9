//! Copies of single cells of other blocks, which the stencils and the groups near a body need.

use std::sync::Arc;

use rarefy_grid::{Buffer, Region};

use crate::link::Link;

type Cell = [usize; 3];

/// The other processes, and the block of each.
#[derive(Clone)]
pub(crate) struct Peers {
    pub(crate) link: Arc<dyn Link>,
    pub(crate) blocks: Vec<Region>,
}

/// What one block and another send each other.
struct Route {
    rank: usize,
    outgoing: Vec<Cell>,
    /// The places among the imported cells of those that come in.
    incoming: Vec<usize>,
}

/// The cells that a block needs and does not have.
pub(super) struct Imports {
    /// Sorted.
    cells: Vec<Cell>,
    values: Buffer,
    cell_len: usize,
    link: Option<Arc<dyn Link>>,
    routes: Vec<Route>,
}

impl Imports {
    /// `needs` pairs each cell that needs another with that one, on the whole mesh.
    pub(super) fn new(
        region: Region,
        cell_len: usize,
        peers: Option<&Peers>,
        needs: &[(Cell, Cell)],
    ) -> Self {
        let wanted = |by: Region, keep: &dyn Fn(Cell) -> bool| {
            let pairs = needs.iter().filter(|&&(user, cell)| by.contains(user) && keep(cell));
            let mut cells: Vec<Cell> = pairs.map(|&(_, cell)| cell).collect();
            cells.sort_unstable();
            cells.dedup();
            cells
        };
        let cells = wanted(region, &|cell| !region.contains(cell));
        let route = |(rank, &block): (usize, &Region)| Route {
            rank,
            outgoing: wanted(block, &|cell| region.contains(cell)),
            incoming: (0..cells.len()).filter(|&place| block.contains(cells[place])).collect(),
        };
        let others = peers
            .iter()
            .flat_map(|peers| peers.blocks.iter().enumerate())
            .filter(|(_, block)| **block != region);
        let routes =
            others.map(route).filter(|route| route.outgoing.len() + route.incoming.len() > 0).collect();
        let link = peers.map(|peers| peers.link.clone());
        Self { values: Buffer::zeros(cells.len() * cell_len), cells, cell_len, link, routes }
    }

    /// The values of an imported cell.
    pub(super) fn get(&self, cell: Cell) -> &[f64] {
        let place = self.cells.binary_search(&cell).expect("every cell that is needed is imported");
        &self.values[place * self.cell_len..][..self.cell_len]
    }

    /// Sends the `own` cells that others need, and receives theirs. All processes must do so together.
    pub(super) fn exchange<'a>(&mut self, own: impl Fn(Cell) -> &'a [f64]) {
        let Some(link) = &self.link else { return };
        for Route { rank, outgoing, incoming } in &self.routes {
            let message: Vec<u8> =
                outgoing.iter().flat_map(|&cell| own(cell)).flat_map(|value| value.to_le_bytes()).collect();
            // Pairs meet in the order of their ranks, and the lower speaks first, so none waits for ever.
            let is_lower = link.rank() < *rank;
            if is_lower {
                link.send(*rank, &message);
            }
            let answer = link.receive(*rank);
            if !is_lower {
                link.send(*rank, &message);
            }
            for (place, bytes) in incoming.iter().zip(answer.as_chunks().0.chunks(self.cell_len)) {
                let values = self.values[place * self.cell_len..].iter_mut();
                values.zip(bytes).for_each(|(value, bytes)| *value = f64::from_le_bytes(*bytes));
            }
        }
    }
}
