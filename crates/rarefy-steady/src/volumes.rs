//! The control volumes of the moment equations: the cells that have gas, with merged ones as one.

use rarefy_grid::SpaceGrid;

/// Each list has an entry for each cell of the mesh.
#[derive(Clone)]
pub(crate) struct Volumes {
    /// The unit of volume: the mean of the cells.
    pub(crate) unit: f64,
    /// The volume of its gas in that unit; 0 in a solid.
    pub(crate) shares: Vec<f64>,
    /// The cell that has its unknowns and its equations: the first of its group, or itself.
    pub(crate) roots: Vec<usize>,
}

impl Volumes {
    pub(crate) fn new(space: &SpaceGrid) -> Self {
        let whole = space.region();
        let unit = whole.cells().map(|cell| space.volume(cell)).sum::<f64>() / whole.count() as f64;
        let root =
            |cell| space.cuts().and_then(|cuts| Some(cuts.groups[cuts.cell(cell).group?][0])).unwrap_or(cell);
        Self {
            unit,
            shares: whole.cells().map(|cell| space.volume(cell) / unit).collect(),
            roots: whole.cells().map(|cell| whole.index(root(cell))).collect(),
        }
    }

    /// The cells of the control volume that a cell stands for; none if it is solid, or another stands for it.
    pub(crate) fn members(&self, space: &SpaceGrid, cell: [usize; 3]) -> impl Iterator<Item = [usize; 3]> {
        let group = space.cuts().and_then(|cuts| Some(&cuts.groups[cuts.cell(cell).group?]));
        let alone = (group.is_none() && !space.is_solid(cell)).then_some(cell);
        group.filter(|group| group[0] == cell).into_iter().flatten().copied().chain(alone)
    }

    /// The integral of a `value` of each cell over that volume.
    pub(crate) fn total(
        &self,
        space: &SpaceGrid,
        cell: [usize; 3],
        value: impl Fn([usize; 3]) -> f64,
    ) -> f64 {
        self.members(space, cell)
            .map(|member| self.shares[space.region().index(member)] * value(member))
            .sum()
    }

    /// The items of the cells that have gas.
    pub(crate) fn in_gas<'a, T>(&'a self, items: &'a [T]) -> impl Iterator<Item = &'a T> + Clone {
        items.iter().zip(&self.shares).filter(|(_, share)| **share > 0.0).map(|(item, _)| item)
    }
}
