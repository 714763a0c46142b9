//! No code. The tests, MPI and Python each turn on more features of some shared dependencies, and cargo would
//! compile all that rests on those once for each. The manifest of this crate turns them on for every build.
//!
//! To find a missing one, compare `cargo tree -f '{p} {f}'` between two builds.
