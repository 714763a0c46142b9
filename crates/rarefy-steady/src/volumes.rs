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

    /// The items of the cells that have gas.
    pub(crate) fn in_gas<'a, T>(&'a self, items: &'a [T]) -> impl Iterator<Item = &'a T> + Clone {
        items.iter().zip(&self.shares).filter(|(_, share)| **share > 0.0).map(|(item, _)| item)
    }
}
