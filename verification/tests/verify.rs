//! The program behind `cargo xtask verify`.

use std::path::Path;
use std::process::ExitCode;

use clap::Parser;
use rarefy_verification::{Arguments, checks, verify};

fn main() -> ExitCode {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the crate lies in the workspace");
    match verify(&checks::all(), &Arguments::parse(), root, &mut std::io::stdout()) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}
