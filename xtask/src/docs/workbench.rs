//! The scratch folder in which the blocks of one page run, in order.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::{self, Command, Stdio};
use std::{env, fs};

use super::page::Block;
use super::{Result, cases};

/// The crates that a Rust block may use.
const STABLE_CRATES: [&str; 3] = ["rarefy", "rarefy_time", "rarefy_euler"];

/// Where things are. All are folders.
pub(super) struct Tools {
    pub(super) root: PathBuf,
    pub(super) release: PathBuf,
    /// Holds a `python` that can import `rarefy`.
    pub(super) python: Option<PathBuf>,
    /// Holds a `rarefy` that was built with MPI.
    pub(super) mpi: Option<PathBuf>,
}

pub(super) struct Workbench<'a> {
    tools: &'a Tools,
    folder: PathBuf,
}

impl<'a> Workbench<'a> {
    pub(super) fn new(tools: &'a Tools) -> Result<Self> {
        let folder = env::temp_dir().join(format!("rarefy-docs-{}", process::id()));
        fs::create_dir(&folder).map_err(|error| format!("cannot make {}: {error}", folder.display()))?;
        Ok(Self { tools, folder })
    }

    /// Returns whether the block was checked here, rather than left to a flag or another command.
    pub(super) fn check(&self, block: &Block) -> Result<bool> {
        let (code, Tools { python, mpi, .. }) = (block.code.as_str(), self.tools);
        match block.info.split([' ', '=']).collect::<Vec<_>>()[..] {
            ["text"] | ["sh", "separate"] => return Ok(false),
            ["python"] | ["sh", "python"] if python.is_none() => return Ok(false),
            ["sh", "mpi"] if mpi.is_none() => return Ok(false),
            ["sh"] => self.shell(None, code)?,
            ["sh", "python"] => self.shell(python.as_ref(), code)?,
            ["sh", "mpi"] => self.shell(mpi.as_ref(), code)?,
            ["console"] => {
                let commands: Vec<_> = code.lines().filter_map(|line| line.strip_prefix("$ ")).collect();
                self.shell(None, &commands.join("\n"))?;
            }
            ["python"] => self.python(code)?,
            ["toml"] if cases::is_whole(code) => self.whole_case("block.toml", code)?,
            ["toml", "file", name] => self.whole_case(name, code)?,
            ["toml"] => self.fragment("sod", code)?,
            ["toml", "case", name] => self.fragment(name, code)?,
            ["rust"] => self.rust(code)?,
            [_, "from", path] => self.excerpt(path, code)?,
            _ => return Err(format!("`{}` is no kind of block; see CONTRIBUTING.md", block.info).into()),
        }
        Ok(true)
    }

    fn shell(&self, tools: Option<&PathBuf>, code: &str) -> Result {
        self.execute(tools, "bash", ["-euo", "pipefail", "-c", code])
    }

    /// A page's Python blocks build on each other, so they are gathered for [`Self::finish`].
    fn python(&self, code: &str) -> Result {
        let script = self.folder.join("page.py");
        fs::write(&script, fs::read_to_string(&script).unwrap_or_default() + code)?;
        Ok(())
    }

    /// Runs the Python blocks, as one script.
    pub(super) fn finish(&self) -> Result {
        if !self.folder.join("page.py").exists() {
            return Ok(());
        }
        self.execute(self.tools.python.as_ref(), "python", ["page.py"])
    }

    fn whole_case(&self, name: &str, code: &str) -> Result {
        fs::write(self.folder.join(name), code)?;
        self.execute(None, "rarefy", ["plan", name])
    }

    fn fragment(&self, base: &str, code: &str) -> Result {
        let overrides = cases::overrides(code)?;
        self.execute(None, "rarefy", ["plan", base].into_iter().chain(overrides.iter().map(String::as_str)))
    }

    fn rust(&self, code: &str) -> Result {
        let ending = "# Ok::<(), Box<dyn std::error::Error>>(())";
        fs::write(self.folder.join("block.md"), format!("```rust\n{code}{ending}\n```\n"))?;
        let release = self.tools.release.display();
        let externs = STABLE_CRATES.map(|name| format!("--extern={name}={release}/lib{name}.rlib"));
        let search = format!("-Ldependency={release}/deps");
        let arguments = ["--test", "block.md", "--edition=2024", &search];
        self.execute(None, "rustdoc", arguments.into_iter().chain(externs.iter().map(String::as_str)))
    }

    fn excerpt(&self, path: &str, code: &str) -> Result {
        let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
        let source = words(&fs::read_to_string(self.tools.root.join(path))?);
        match code.split("\n\n").find(|paragraph| !source.contains(&words(paragraph))) {
            Some(paragraph) => Err(format!("{path} does not contain\n{paragraph}").into()),
            None => Ok(()),
        }
    }

    /// Runs a program with `tools` and then the release folder first on the PATH.
    fn execute(
        &self,
        tools: Option<&PathBuf>,
        program: &str,
        arguments: impl IntoIterator<Item = impl AsRef<OsStr>>,
    ) -> Result {
        let inherited = env::var_os("PATH").unwrap_or_default();
        let path =
            tools.into_iter().chain([&self.tools.release]).cloned().chain(env::split_paths(&inherited));
        let mut command = Command::new(program);
        command.args(arguments).env("PATH", env::join_paths(path)?).current_dir(&self.folder);
        let output = command
            .stdin(Stdio::null())
            .output()
            .map_err(|error| format!("cannot start {program}: {error}"))?;
        if output.status.success() {
            return Ok(());
        }
        let [out, errors] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
        Err(format!("{program} ended with {}\n{out}{errors}", output.status).into())
    }
}

impl Drop for Workbench<'_> {
    fn drop(&mut self) {
        if let Err(error) = fs::remove_dir_all(&self.folder) {
            eprintln!("warning: cannot remove {}: {error}", self.folder.display());
        }
    }
}
