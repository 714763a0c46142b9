//! `cargo xtask test`: every unit, integration and documentation test, then the verification.

use crate::cargo::{self, Outcome};
use crate::verify;

pub(crate) fn run() -> Outcome {
    cargo::run(&["test", "--release"], &[])?;
    verify::run(&[])
}
