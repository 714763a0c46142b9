//! What the leader and the blocks tell each other, and its form as numbers for each cell.

use std::array::from_fn;

use rarefy_grid::{Conserved, Gas};
use rarefy_kinetic::{Face, Team};
use rarefy_transport::Scheme;
use serde::{Deserialize, Serialize};

/// The number of earlier cycles that Anderson mixing uses.
pub(crate) const DEPTH: usize = 4;

/// What the leader tells each block to do.
#[derive(Serialize, Deserialize)]
pub enum Order {
    /// Use this reconstruction, with first order on these faces.
    Discretize { reconstruction: Reconstruction, first_order: Vec<Face> },
    /// Evaluate the residual of f. A [`Measured`] comes back.
    Measure,
    /// Sweep so often from the f that was just measured to g, at the rate given for each cell. A [`Swept`] comes back.
    ///
    /// Unless the sweeps hold the force, it enters through the residual alone.
    Sweep { count: usize, holds_force: bool },
    /// Build the moment equations about the [`Gas`] of all cells, with the inverse of a step given for each.
    Linearize { gas: Vec<f64>, gap: f64 },
    /// Correct g by the moment equations, to these totals, and complete a slot of the history if there is one.
    Correct { totals: Vec<f64>, tolerance: f64, newest: Option<(usize, usize)>, beta: f64 },
    /// Add to f what it lacks of each invariant.
    Restore { lacking: Vec<f64> },
    /// Find whether a disturbance grows under moment equations whose step in time is 1/`rate`.
    Disturb { rate: f64 },
    /// Mix the next f, and begin a slot of the history.
    Mix(AndersonUpdate),
    /// Put back the f from before the mixing.
    Undo,
    /// Keep f as the best state.
    Keep,
    /// Make the best state f.
    Return,
    /// Make f the equilibrium of the [`Gas`] given for each cell.
    Reset,
}

/// How the values on faces are found.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Reconstruction {
    FirstOrder,
    /// By the equation's scheme.
    Own,
    /// By its linear scheme.
    Linear,
    /// By that too, but what the limited one adds to that is held at its present value.
    Frozen,
}

impl Reconstruction {
    /// The scheme that is evaluated, if the equation has its `own`.
    pub(crate) fn scheme(self, own: Scheme) -> Scheme {
        match self {
            Self::FirstOrder => Scheme::Upwind1,
            Self::Own => own,
            Self::Linear | Self::Frozen => own.linear(),
        }
    }
}

/// The next f is f + βe − Σγⱼ(Δfⱼ + βΔeⱼ).
#[derive(Serialize, Deserialize)]
pub struct AndersonUpdate {
    pub(crate) beta: f64,
    pub(crate) gamma: [f64; DEPTH],
    /// The slot of the history that is to hold Δf.
    pub(crate) slot: usize,
}

/// A record that travels as a fixed count of numbers.
pub(crate) trait Record: Sized {
    fn write(&self, numbers: &mut Vec<f64>);

    fn read(numbers: &mut impl Iterator<Item = f64>) -> Self;

    fn write_all(records: &[Self]) -> Vec<f64> {
        let mut numbers = Vec::with_capacity(size_of_val(records) / size_of::<f64>());
        records.iter().for_each(|record| record.write(&mut numbers));
        numbers
    }

    fn read_all(numbers: &[f64]) -> Vec<Self> {
        let mut records = Vec::with_capacity(size_of_val(numbers) / size_of::<Self>());
        let mut numbers = numbers.iter().copied();
        records.extend(std::iter::from_fn(|| (numbers.len() > 0).then(|| Self::read(&mut numbers))));
        records
    }
}

impl Record for f64 {
    fn write(&self, numbers: &mut Vec<f64>) {
        numbers.push(*self);
    }

    fn read(numbers: &mut impl Iterator<Item = f64>) -> Self {
        numbers.next().expect("all processes run the same program")
    }
}

impl Record for bool {
    fn write(&self, numbers: &mut Vec<f64>) {
        numbers.push(f64::from(*self));
    }

    fn read(numbers: &mut impl Iterator<Item = f64>) -> Self {
        f64::read(numbers) != 0.0
    }
}

impl<const N: usize> Record for [f64; N] {
    fn write(&self, numbers: &mut Vec<f64>) {
        numbers.extend(self);
    }

    fn read(numbers: &mut impl Iterator<Item = f64>) -> Self {
        from_fn(|_| f64::read(numbers))
    }
}

macro_rules! record {
    ($name:ident { $($field:ident: $kind:ty),+ }) => {
        impl Record for $name {
            fn write(&self, numbers: &mut Vec<f64>) {
                $(self.$field.write(numbers);)+
            }

            fn read(numbers: &mut impl Iterator<Item = f64>) -> Self {
                Self { $($field: <$kind>::read(numbers)),+ }
            }
        }
    };
}

/// A cell and its residual F = ∂f/∂t.
#[derive(Clone, Copy, Default)]
pub(crate) struct Measured {
    pub(crate) conserved: Conserved,
    /// The conserved moments of F.
    pub(crate) gain: Conserved,
    /// Σ|F| over the masses, and over the energies of the reduced dimensions.
    pub(crate) sizes: [f64; 2],
    /// ν/ε.
    pub(crate) rate: f64,
    /// A bound on the fastest collision rate of any node.
    pub(crate) top_rate: f64,
    /// Whether the cell has no collision term.
    pub(crate) is_troubled: bool,
}

/// A cell after a sweep.
#[derive(Clone, Copy, Default)]
pub(crate) struct Swept {
    pub(crate) conserved: Conserved,
    /// The conserved moments of ∂f/∂t.
    pub(crate) gain: Conserved,
    /// ν/ε.
    pub(crate) rate: f64,
    /// Whether the sweep was cut short, to keep the cell a gas.
    pub(crate) is_damped: bool,
    /// Whether the cell has no collision term.
    pub(crate) is_troubled: bool,
}

/// The step e = g − f of a cell, or of all, and how it lies to the history. Masses count in units of ρ.
#[derive(Clone, Copy, Default)]
pub(crate) struct Overlaps {
    /// Σ|e| over the nodes.
    pub(crate) step: f64,
    /// |Δf|² of the newest slot.
    pub(crate) update: f64,
    /// e·Δe of each slot.
    pub(crate) with_step: [f64; DEPTH],
    /// The newest Δe times that of each slot.
    pub(crate) with_newest: [f64; DEPTH],
}

record!(Gas { rho: f64, u: [f64; 3], temperature: f64 });
record!(Conserved { mass: f64, momentum: [f64; 3], energy: f64 });
record!(Measured {
    conserved: Conserved,
    gain: Conserved,
    sizes: [f64; 2],
    rate: f64,
    top_rate: f64,
    is_troubled: bool
});
record!(Swept { conserved: Conserved, gain: Conserved, rate: f64, is_damped: bool, is_troubled: bool });
record!(Overlaps { step: f64, update: f64, with_step: [f64; DEPTH], with_newest: [f64; DEPTH] });

impl Overlaps {
    /// The largest step and the sums of the rest, over the cells of all blocks. Only the leader gets them.
    pub(crate) fn of_all(cells: &[Self], team: Team) -> Self {
        let all = team.gather(Self::write_all(&[Self::total(cells)]));
        Self::total(&Self::read_all(&all.concat()))
    }

    fn total(parts: &[Self]) -> Self {
        let add = |sum: Self, part: &Self| Self {
            step: if part.step.is_nan() { f64::INFINITY } else { sum.step.max(part.step) },
            update: sum.update + part.update,
            with_step: from_fn(|j| sum.with_step[j] + part.with_step[j]),
            with_newest: from_fn(|j| sum.with_newest[j] + part.with_newest[j]),
        };
        parts.iter().fold(Self::default(), add)
    }
}
