//! The totals that no boundary exchanges. The start decides them, since the steady equation does not.

use std::array::from_fn;

use rarefy_grid::{Conserved, Gas, Region};
use rarefy_kinetic::Semidiscretization;

use crate::basis::{Basis, MOST_MOMENTS};
use crate::enclosure::{Enclosure, RigidMotion};
use crate::sums::dot;
use crate::volumes::Volumes;

/// What the laws conserve.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Quantity {
    #[default]
    Mass,
    /// Along or around this axis.
    Momentum(usize),
    Energy,
}

impl Quantity {
    pub(crate) const ALL: [Self; 5] =
        [Self::Mass, Self::Momentum(0), Self::Momentum(1), Self::Momentum(2), Self::Energy];

    pub(crate) fn of(self, moments: &Conserved) -> f64 {
        match self {
            Self::Mass => moments.mass,
            Self::Momentum(axis) => moments.momentum[axis],
            Self::Energy => moments.energy,
        }
    }

    /// How much of it the molecules of a gas carry in a unit of volume, whichever way they fly.
    pub(crate) fn scale(self, gas: &Gas) -> f64 {
        let square = gas.temperature + dot(&gas.u, &gas.u);
        match self {
            Self::Mass => gas.rho,
            Self::Momentum(_) => gas.rho * square.sqrt(),
            Self::Energy => gas.rho * square,
        }
    }
}

/// The invariants of all enclosures, in the cells of some region.
pub(crate) struct Invariants {
    pub(crate) all: Vec<Kept>,
    /// Where each cell counts as lying. Merged cells lie at one place.
    pub(crate) positions: Vec<[f64; 3]>,
}

/// An invariant of one enclosure.
pub(crate) struct Kept {
    pub(crate) invariant: Invariant,
    /// The number of the enclosure.
    pub(crate) enclosure: usize,
    /// The volume that it counts of each cell.
    pub(crate) volumes: Vec<f64>,
}

impl Invariants {
    pub(crate) fn new(
        equation: &Semidiscretization,
        enclosures: &[Enclosure],
        volumes: &Volumes,
        region: Region,
    ) -> Self {
        let whole = equation.space.region();
        let cells = || region.cells().map(|cell| whole.index(cell));
        let mut all = Vec::new();
        for (number, enclosure) in enclosures.iter().enumerate() {
            let counted = || cells().map(|cell| volumes.shares[cell] * f64::from(enclosure.contains[cell]));
            let kept = |invariant| Kept { invariant, enclosure: number, volumes: counted().collect() };
            all.extend(Invariant::all(equation, enclosure).into_iter().map(kept));
        }
        let position = |root: usize| {
            let enclosure = enclosures.iter().find(|enclosure| enclosure.contains[root]);
            enclosure.map_or([0.0; 3], |enclosure| enclosure.position(&equation.space, whole.cell(root)))
        };
        let positions = cells().map(|cell| position(volumes.roots[cell])).collect();
        Self { all, positions }
    }

    /// The total of each, in cells with these moments.
    pub(crate) fn totals(&self, cells: impl Iterator<Item = Conserved> + Clone) -> Vec<f64> {
        let total = |kept: &Kept| {
            let cells = self.positions.iter().zip(cells.clone()).zip(&kept.volumes);
            cells.map(|((&position, cell), volume)| volume * kept.invariant.of(position, &cell)).sum()
        };
        self.all.iter().map(total).collect()
    }

    /// Each of these `amounts`, over the size that its invariant has in this gas.
    pub(crate) fn shares(&self, amounts: Vec<f64>, gas: &[Gas]) -> impl Iterator<Item = f64> {
        self.all.iter().zip(amounts).map(move |(Kept { invariant, volumes, .. }, amount)| {
            let lever = |position: &[f64; 3]| {
                if invariant.swirl != 0.0 && invariant.energy == 0.0 { position[1] } else { 1.0 }
            };
            let cells = self.positions.iter().zip(gas).zip(volumes);
            let sizes = cells
                .map(|((position, gas), volume)| volume * lever(position) * invariant.quantity.scale(gas));
            amount.abs() / sizes.sum::<f64>()
        })
    }
}

/// The total of (`mass` − `force`·x)ρ + `momentum`·ρu + `swirl`·yρu_z + `energy`·E over an enclosure.
#[derive(Clone, Copy, Default)]
pub(crate) struct Invariant {
    pub(crate) quantity: Quantity,
    mass: f64,
    force: [f64; 3],
    momentum: [f64; 3],
    swirl: f64,
    energy: f64,
}

impl Invariant {
    /// Those of one enclosure of an equation.
    fn all(equation: &Semidiscretization, enclosure: &Enclosure) -> Vec<Self> {
        if !enclosure.is_closed() {
            return Vec::new();
        }
        let mut all = vec![Self { mass: 1.0, ..Self::default() }];
        for axis in (0..equation.velocity.axes().len()).filter(|&axis| enclosure.keeps_momentum(axis)) {
            let none = Self { quantity: Quantity::Momentum(axis), ..Self::default() };
            all.push(match axis {
                2 if equation.space.is_axisymmetric() => Self { swirl: 1.0, ..none },
                _ => Self { momentum: from_fn(|d| f64::from(d == axis)), ..none },
            });
        }
        // Insulated walls do no work in their own frame.
        if let Some(RigidMotion { u, spin }) = enclosure.common_motion().filter(|_| enclosure.is_insulated())
        {
            all.push(Self {
                quantity: Quantity::Energy,
                force: equation.force,
                momentum: u.map(|u| -u),
                swirl: -spin,
                energy: 1.0,
                ..Self::default()
            });
        }
        all
    }

    /// Whether it depends on the place, so that the scheme keeps it only to its own order.
    pub(crate) fn is_inexact(&self) -> bool {
        self.force != [0.0; 3] || self.swirl != 0.0
    }

    /// Its density in a cell at `position`.
    pub(crate) fn of(&self, position: [f64; 3], cell: &Conserved) -> f64 {
        let momentum: f64 = (0..3).map(|d| self.momentum[d] * cell.momentum[d]).sum();
        let potential: f64 = (0..3).map(|d| -self.force[d] * position[d]).sum();
        let swirl = self.swirl * position[1] * cell.momentum[2];
        (self.mass + potential) * cell.mass + momentum + swirl + self.energy * cell.energy
    }

    /// The polynomial whose moment that density is.
    pub(crate) fn polynomial(&self, position: [f64; 3], basis: &Basis) -> [f64; MOST_MOMENTS] {
        from_fn(|k| {
            if k < basis.conserved {
                self.of(position, &basis.conserved_of(&basis.unit(k, 1.0)))
            } else {
                0.0
            }
        })
    }
}
