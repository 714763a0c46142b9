//! What a study refines, and how far.

use std::fmt;
use std::str::FromStr;

use crate::{Error, Options};

/// What changes from one level to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refine {
    /// Δx is halved.
    Space,
    /// Δt is halved.
    Time,
    /// The nodes of each velocity axis are doubled, or multiplied by √2 if a rule is Hermite's.
    Velocity,
    /// ε is divided by 10.
    Epsilon,
}

impl fmt::Display for Refine {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(match self {
            Self::Space => "space",
            Self::Time => "time",
            Self::Velocity => "velocity",
            Self::Epsilon => "epsilon",
        })
    }
}

impl FromStr for Refine {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self, Error> {
        let all = [Self::Space, Self::Time, Self::Velocity, Self::Epsilon];
        all.into_iter().find(|refine| refine.to_string() == word).ok_or_else(|| {
            Error::bad_input(format!("cannot refine `{word}`"), "choose from space, time, velocity, epsilon")
        })
    }
}

/// The settings of [`converge`](crate::converge()).
#[derive(Clone, Debug)]
#[must_use]
pub struct ConvergenceOptions {
    pub(super) refine: Refine,
    pub(super) levels: Option<usize>,
    pub(super) machine: Options,
}

impl ConvergenceOptions {
    /// A study that refines this.
    pub fn new(refine: Refine) -> Self {
        Self { refine, levels: None, machine: Options::new() }
    }

    /// The number of levels, from 2 to 10.
    ///
    /// The default is 4, or as many as fit. It is 2 where several space or velocity axes are refined.
    pub fn levels(self, levels: usize) -> Self {
        Self { levels: Some(levels), ..self }
    }

    /// How each run uses the machine.
    pub fn machine(self, machine: Options) -> Self {
        Self { machine, ..self }
    }
}
