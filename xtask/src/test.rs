//! `cargo xtask test`: every unit, integration and documentation test, then the verification.

use crate::cargo::{self, Outcome};
use crate::verify;

pub(crate) fn run() -> Outcome {
    // Without `--tests`, cargo would also link each example, which its crate's tests already include.
    cargo::run(&["test", "--release", "--tests"], &[])?;
    cargo::run(&["test", "--release", "--doc"], &[])?;
    verify::run(&[])
}
