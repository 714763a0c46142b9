//! The messages between the leading process and the others.

use rarefy_grid::Gas;
use rarefy_time::{InnerMethod, InnerSteps, Level, Method, MethodName, Tableau};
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
    /// Carry out this task alone. Its answer comes back.
    Errand(String),
    /// Give up the errand, if it is not done yet.
    CallBack,
    Quit,
}

/// A method as plain numbers, from which another process builds the very same one.
#[derive(Serialize, Deserialize)]
pub(super) struct MethodParameters {
    name: String,
    /// The rows of a user's tableau, from the second stage to the weights.
    rows: Vec<Vec<f64>>,
    has_heun_steps: bool,
    inner_step: f64,
    k: usize,
    corrected: bool,
    levels: Vec<(usize, f64)>,
}

impl MethodParameters {
    pub(super) fn of(name: &MethodName, method: &Method) -> Self {
        let inner = method.projective().map(InnerSteps::of).unwrap_or_default();
        let rows =
            |tableau: &Tableau| (1..=tableau.stages()).map(|stage| tableau.row(stage).into()).collect();
        Self {
            name: name.name().into(),
            rows: name.own_tableau().map(rows).unwrap_or_default(),
            has_heun_steps: inner.method == InnerMethod::Heun,
            inner_step: inner.step,
            k: inner.k,
            corrected: inner.corrected,
            levels: inner.levels.iter().map(|level| (level.k(), level.m())).collect(),
        }
    }

    pub(super) fn name(&self) -> MethodName {
        let rows: Vec<&[f64]> = self.rows.iter().map(Vec::as_slice).collect();
        let name = match rows.split_last() {
            None => MethodName::named(&self.name),
            Some((b, a)) => Tableau::new(a, b).ok().and_then(|tableau| MethodName::own(&self.name, tableau)),
        };
        name.expect("all processes run the same program")
    }

    pub(super) fn method(&self) -> Method {
        self.name().method(InnerSteps {
            method: if self.has_heun_steps { InnerMethod::Heun } else { InnerMethod::ForwardEuler },
            step: self.inner_step,
            k: self.k,
            corrected: self.corrected,
            levels: self.levels.iter().flat_map(|&(k, m)| Level::new(k, m)).collect(),
        })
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
