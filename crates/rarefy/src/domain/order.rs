//! The messages between the leading process and the others. Orders are JSON, and bulk data are raw numbers.

use std::array::from_fn;

use rarefy_grid::{Gas, Moments};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{Face, Link};
use crate::plan::Recipe;
use crate::setup::Side;

/// What the leader tells a follower to do, and what comes back.
#[derive(Serialize, Deserialize)]
pub(super) enum Order {
    /// Set up a block of this case. An error message or none comes back.
    Start {
        case: String,
        threads: Option<usize>,
        max_lanes: Option<usize>,
    },
    /// The readings come back, and then the troubled cells.
    Step {
        recipe: Recipe,
        time: f64,
        step: f64,
        faces: Vec<Face>,
    },
    Undo,
    /// The readings come back.
    Read,
    /// The moments come back.
    Moments,
    /// The values come back.
    Fetch {
        cell: [usize; 3],
        wall: Option<Side>,
    },
    /// The values follow.
    Store {
        cell: [usize; 3],
    },
    Quit,
}

pub(super) fn send(link: &dyn Link, to: usize, message: &impl Serialize) {
    link.send(to, &serde_json::to_vec(message).expect("messages are plain data"));
}

pub(super) fn receive<T: DeserializeOwned>(link: &dyn Link, from: usize) -> T {
    serde_json::from_slice(&link.receive(from)).expect("all processes run the same program")
}

pub(super) fn send_numbers(link: &dyn Link, to: usize, numbers: impl IntoIterator<Item = f64>) {
    link.send(to, &numbers.into_iter().flat_map(f64::to_le_bytes).collect::<Vec<u8>>());
}

pub(super) fn receive_numbers(link: &dyn Link, from: usize) -> Vec<f64> {
    link.receive(from).as_chunks().0.iter().copied().map(f64::from_le_bytes).collect()
}

pub(super) fn numbers_of(Moments { gas, heat_flux, pressure }: Moments) -> impl Iterator<Item = f64> {
    [gas.rho, gas.temperature].into_iter().chain(gas.u).chain(heat_flux).chain(pressure.into_iter().flatten())
}

pub(super) fn moments_of(numbers: &[f64; 17]) -> Moments {
    let vector = |start: usize| from_fn(|d| numbers[start + d]);
    let gas = Gas { rho: numbers[0], temperature: numbers[1], u: vector(2) };
    Moments { gas, heat_flux: vector(5), pressure: [8, 11, 14].map(vector) }
}
