//! What a release promises to keep, and the text that its users see.
//!
//! Release 0.1.0 wrote the files under `fixtures/release-0.1.0`, so they are never written again.

mod names;
mod stored;
mod text;

use std::path::{Path, PathBuf};

use crate::sandbox::Sandbox;

/// A file or folder that release 0.1.0 wrote.
fn released(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/release-0.1.0").join(name)
}

/// The commands that `rarefy --help` lists, except `help` itself.
fn commands(sandbox: &Sandbox) -> Vec<String> {
    let help = sandbox.succeeds("--help");
    let (_, list) = help.split_once("Commands:\n").expect(&help);
    let names = list.lines().map_while(|line| line.split_whitespace().next());
    names.filter(|&name| name != "help").map(String::from).collect()
}
