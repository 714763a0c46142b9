//! The messages between the leading process and the others.

use rarefy_grid::Gas;
use rarefy_time::{InnerSteps, Level, Method, MethodName};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::fallback::Face;
use crate::link::Link;
use crate::moments::Quantity;
use crate::resources::Resources;
use crate::survey::GasFields;

pub(super) const LEADER: usize = 0;

/// What the leader tells a follower to do, and what comes back.
#[derive(Serialize, Deserialize)]
pub(super) enum Request {
    /// Set up a block of the problem that this describes. An error message or none comes back.
    Start {
        problem: String,
        resources: Resources,
    },
    /// The survey of the block comes back, with the incidents.
    Step {
        method: MethodParameters,
        time: f64,
        step: f64,
        in_halves: bool,
        measures_change: bool,
        faces: Vec<Face>,
    },
    Undo,
    /// The cells are those of this time.
    Time(f64),
    /// The survey of the block comes back.
    Read,
    /// The inflow of entropy relative to this gas comes back.
    EntropyInflow(#[serde(with = "GasFields")] Gas),
    /// The gas of these cells of the block comes back.
    Gas(Vec<usize>),
    /// Its moments are about to be asked for.
    FindMoments,
    /// Keep the moments as those after this many stages of inner steps.
    KeepMoments(usize),
    /// A quantity of these cells of the block comes back.
    Quantity {
        quantity: Quantity,
        is_damped: bool,
        cells: Vec<usize>,
    },
    /// The values of a cell come back, or those on the wall with this index.
    Fetch {
        cell: [usize; 3],
        wall: Option<usize>,
    },
    /// The values on the piece with this number come back.
    Surface(usize),
    /// The values follow.
    Store {
        cell: [usize; 3],
    },
    /// An order for the guest follows, and then its numbers. Its answer comes back.
    Visit,
    Quit,
}

/// A method as plain numbers, from which another process builds the very same one.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct MethodParameters {
    /// Its place in [`MethodName::ALL`].
    name: usize,
    inner_step: f64,
    k: usize,
    corrected: bool,
    levels: Vec<(usize, f64)>,
}

impl MethodParameters {
    pub(super) fn of(name: MethodName, method: &Method) -> Self {
        let name = name as usize;
        let Some(method) = method.projective() else { return Self { name, ..Self::default() } };
        let levels = method.levels().iter().map(|level| (level.k(), level.m())).collect();
        Self {
            name,
            inner_step: method.inner_step(),
            k: method.k(),
            corrected: method.is_corrected(),
            levels,
        }
    }

    pub(super) fn name(&self) -> MethodName {
        MethodName::ALL[self.name]
    }

    pub(super) fn method(&self) -> Method {
        let levels = self.levels.iter().flat_map(|&(k, m)| Level::new(k, m)).collect();
        let inner = InnerSteps { step: self.inner_step, k: self.k, corrected: self.corrected, levels };
        self.name().method(inner)
    }
}

pub(super) fn send(link: &dyn Link, to: usize, message: &impl Serialize) {
    link.send(to, &postcard::to_allocvec(message).expect("messages are plain data"));
}

pub(super) fn receive<T: DeserializeOwned>(link: &dyn Link, from: usize) -> T {
    postcard::from_bytes(&link.receive(from)).expect("all processes run the same program")
}

pub(super) fn send_numbers(link: &dyn Link, to: usize, numbers: impl IntoIterator<Item = f64>) {
    link.send(to, &numbers.into_iter().flat_map(f64::to_le_bytes).collect::<Vec<u8>>());
}

pub(super) fn receive_numbers(link: &dyn Link, from: usize) -> Vec<f64> {
    link.receive(from).as_chunks().0.iter().copied().map(f64::from_le_bytes).collect()
}
