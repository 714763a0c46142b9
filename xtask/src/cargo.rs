//! Runs cargo on the default members of the workspace.

use std::ffi::OsString;
use std::process::{Command, ExitCode};

/// Success, or the status to exit with.
pub(crate) type Outcome = Result<(), ExitCode>;

/// Runs `cargo COMMAND -- FORWARDED`.
///
/// Selecting fewer packages would change the features of shared dependencies, and so rebuild them.
pub(crate) fn run(command: &[&str], forwarded: &[OsString]) -> Outcome {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    // These describe xtask's own package. Build scripts that watch them would run again.
    for (name, _) in std::env::vars_os() {
        if name
            .to_str()
            .is_some_and(|name| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_"))
        {
            cargo.env_remove(name);
        }
    }
    match cargo.args(command).arg("--").args(forwarded).status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(status.code().and_then(|code| u8::try_from(code).ok()).unwrap_or(1).into()),
        Err(error) => {
            eprintln!("error: cannot start cargo: {error}");
            Err(ExitCode::FAILURE)
        }
    }
}
