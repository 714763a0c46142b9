//! An empty working directory to call the binary in.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

pub(crate) struct Sandbox(TempDir);

impl Sandbox {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// The binary, with the words of `line` as its arguments.
    pub(crate) fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_rarefy"));
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command
    }

    /// The standard output of a call that must succeed in silence.
    #[track_caller]
    pub(crate) fn succeeds(&self, line: &str) -> String {
        let output = self.command(line).output().unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && stderr.is_empty(), "{line}: {stderr}");
        String::from_utf8(output.stdout).unwrap()
    }

    /// The standard error of a call that must succeed.
    #[track_caller]
    pub(crate) fn warns(&self, line: &str) -> String {
        let output = self.command(line).output().unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{line}: {stderr}");
        stderr
    }

    /// The standard error of a call that must end with `status` and no result.
    #[track_caller]
    pub(crate) fn fails(&self, status: i32, line: &str) -> String {
        let output = self.command(line).output().unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(status), "{line}: {stderr}");
        assert!(output.stdout.is_empty(), "{line}");
        stderr
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    #[track_caller]
    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    /// The sorted names in a folder, without the hidden ones.
    pub(crate) fn files(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.retain(|name| !name.starts_with('.'));
        names.sort();
        names
    }

    #[track_caller]
    pub(crate) fn column(&self, file: &str, name: &str) -> Vec<f64> {
        self.words(file, name).iter().map(|word| word.parse().unwrap()).collect()
    }

    /// A column as it is written.
    #[track_caller]
    pub(crate) fn words(&self, file: &str, name: &str) -> Vec<String> {
        let mut table = csv::Reader::from_path(self.path(file)).unwrap();
        let index = table.headers().unwrap().iter().position(|header| header == name).expect(name);
        table.records().map(|row| row.unwrap()[index].into()).collect()
    }

    pub(crate) fn is_png(&self, name: &str) -> bool {
        fs::read(self.path(name)).is_ok_and(|bytes| bytes.starts_with(b"\x89PNG"))
    }
}
