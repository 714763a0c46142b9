//! `cargo xtask bench`: the criterion benchmarks in `benches/`.

use std::ffi::OsString;

use crate::cargo::{self, Outcome};

pub(crate) fn run(arguments: &[OsString]) -> Outcome {
    cargo::run(&["bench", "--bench", "*"], arguments)
}
