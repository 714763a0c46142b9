//! The columns of `final.csv`.

use rarefy_case::Units;
use rarefy_grid::SpaceGrid;
use rarefy_kinetic::Quantity;

use crate::notation::AXES;

/// What is written of each cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Column {
    Centre(usize),
    Gas(Quantity),
    Volume,
    Solid,
}

impl Column {
    /// Those of a flow with so many components of velocity, in order. A fluid has no heat flux and no stress.
    pub(crate) fn all(space: &SpaceGrid, components: usize, is_fluid: bool) -> Vec<Self> {
        let mut quantities = vec![Quantity::Density];
        quantities.extend((0..components).map(Quantity::Velocity));
        quantities.extend([Quantity::Temperature, Quantity::Pressure]);
        if !is_fluid {
            quantities.extend((0..components).map(Quantity::HeatFlux));
            quantities
                .extend((0..components).flat_map(|i| (i..components).map(move |j| Quantity::Stress(i, j))));
        }
        let mut all: Vec<Self> = (0..space.axes().len()).map(Self::Centre).collect();
        all.extend(quantities.into_iter().map(Self::Gas));
        all.extend((!space.is_plain()).then_some(Self::Volume));
        all.extend(space.cuts().map(|_| Self::Solid));
        all
    }

    pub(crate) fn name(self) -> String {
        match self {
            Self::Centre(d) => AXES[d].into(),
            Self::Gas(Quantity::Density) => "rho".into(),
            Self::Gas(Quantity::Velocity(d)) => format!("u{}", AXES[d]),
            Self::Gas(Quantity::Temperature) => "T".into(),
            Self::Gas(Quantity::Pressure) => "p".into(),
            Self::Gas(Quantity::HeatFlux(d)) => format!("q{}", AXES[d]),
            Self::Gas(Quantity::Stress(i, j)) => format!("p{}{}", AXES[i], AXES[j]),
            Self::Volume => "volume".into(),
            Self::Solid => "solid".into(),
        }
    }

    /// Its values in the cells with these numbers. `of_gas` gives those of a quantity, in the solver's units.
    pub(crate) fn values(
        self,
        space: &SpaceGrid,
        units: Units,
        cells: impl Iterator<Item = usize>,
        of_gas: impl FnOnce(Quantity) -> Vec<f64>,
    ) -> Vec<f64> {
        let region = space.region();
        let cells = cells.map(|number| region.cell(number));
        match self {
            Self::Centre(d) => cells.map(|cell| space.axes()[d].centre(cell[d])).collect(),
            Self::Gas(Quantity::Temperature) => {
                of_gas(Quantity::Temperature).into_iter().map(|theta| units.temperature(theta)).collect()
            }
            Self::Gas(quantity) => of_gas(quantity),
            Self::Volume => cells.map(|cell| space.volume(cell)).collect(),
            Self::Solid => cells.map(|cell| f64::from(space.is_solid(cell))).collect(),
        }
    }
}
