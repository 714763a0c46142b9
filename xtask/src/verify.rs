//! `cargo xtask verify`: the checks in `verification/`.

use std::ffi::OsString;

use crate::cargo::{self, Outcome};

pub(crate) fn run(arguments: &[OsString]) -> Outcome {
    cargo::run(&["test", "--release", "--test", "verify"], arguments)
}
