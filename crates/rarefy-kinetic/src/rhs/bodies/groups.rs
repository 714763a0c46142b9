//! The merged cells of a block, which share their values.

use rarefy_grid::cut::Cuts;
use rarefy_grid::{Buffer, Region};

use super::imports::{Imports, Peers};

type Cell = [usize; 3];

/// The groups that have a cell in a block.
pub(super) struct Groups {
    region: Region,
    /// The cells of each, with their shares of its volume.
    groups: Vec<Vec<(Cell, f64)>>,
    imports: Imports,
    mean: Buffer,
}

impl Groups {
    pub(super) fn new(cuts: &Cuts, region: Region, cell_len: usize, peers: Option<&Peers>) -> Self {
        let pairs = cuts
            .groups
            .iter()
            .flat_map(|group| group.iter().flat_map(|&a| group.iter().map(move |&b| (a, b))));
        let imports = Imports::new(region, cell_len, peers, &pairs.collect::<Vec<_>>());
        let weighted = |group: &Vec<Cell>| {
            let volume: f64 = group.iter().map(|&cell| cuts.cell(cell).volume).sum();
            group.iter().map(|&cell| (cell, cuts.cell(cell).volume / volume)).collect()
        };
        let own = cuts.groups.iter().filter(|group| group.iter().any(|&cell| region.contains(cell)));
        Self { region, groups: own.map(weighted).collect(), imports, mean: Buffer::zeros(cell_len) }
    }

    /// Gives each cell the mean of its group. `place` is the number of a cell in `values`.
    ///
    /// Cells that are equal already keep every bit.
    pub(super) fn average(&mut self, values: &mut [f64], place: impl Fn(Cell) -> usize) {
        let Self { region, groups, imports, mean } = self;
        let len = mean.len();
        imports.exchange(|cell| &values[place(cell) * len..][..len]);
        for group in &*groups {
            let of = |cell| {
                if region.contains(cell) { &values[place(cell) * len..][..len] } else { imports.get(cell) }
            };
            let first = of(group[0].0);
            mean.copy_from_slice(first);
            for &(cell, share) in &group[1..] {
                for ((mean, value), first) in mean.iter_mut().zip(of(cell)).zip(first) {
                    *mean += share * (value - first);
                }
            }
            for &(cell, _) in group.iter().filter(|(cell, _)| region.contains(*cell)) {
                values[place(cell) * len..][..len].copy_from_slice(mean);
            }
        }
    }
}
