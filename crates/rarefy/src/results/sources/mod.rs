//! The table of the sources of results. Each is a file with a function `measure`.

use super::entries::Entries;
use crate::solution::Solution;

/// Adds its results for the present state. Which names it adds must follow from the case alone.
pub(super) type Source = fn(&Solution, &mut Entries);

macro_rules! sources {
    ($($file:ident,)*) => {
        $(pub(super) mod $file;)*

        pub(super) const SOURCES: &[Source] = &[$($file::measure),*];
    };
}

sources! {
    walls,
    bodies,
    flows,
    conductance,
    means,
}
