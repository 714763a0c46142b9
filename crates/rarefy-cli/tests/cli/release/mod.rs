//! What a release promises to keep, and the text that its users see.
//!
//! Each release wrote the files under its `fixtures/release-NAME`, so they are never written again.

mod names;
mod runs;
mod stored;
mod text;

use std::path::{Path, PathBuf};

use crate::sandbox::Sandbox;

/// A release, by the folder of its fixtures.
#[derive(Clone, Copy)]
struct Release(&'static str);

const RELEASE_0_1_0: Release = Release("release-0.1.0");
/// It has the version number 0.1.0 too, so it goes by its commit.
const RELEASE_51CD215: Release = Release("release-51cd215");

impl Release {
    /// A file or folder that it wrote.
    fn path(self, name: &str) -> PathBuf {
        Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(self.0).join(name)
    }
}

/// The commands that `rarefy --help` lists, except `help` itself.
fn commands(sandbox: &Sandbox) -> Vec<String> {
    let help = sandbox.succeeds("--help");
    let (_, list) = help.split_once("Commands:\n").expect(&help);
    let names = list.lines().map_while(|line| line.split_whitespace().next());
    names.filter(|&name| name != "help").map(String::from).collect()
}
