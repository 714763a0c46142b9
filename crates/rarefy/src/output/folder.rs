//! An output folder that knows which of its files came from a run.

use std::collections::BTreeSet;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rarefy_io::write_atomic;

use crate::{Error, Result};

/// Lists the files of the latest run, one name a line. Only those are ever replaced or removed.
const MANIFEST: &str = ".rarefy-files";
const ELSEWHERE: &str = "choose another output folder";

pub(crate) struct Folder {
    path: PathBuf,
}

impl Folder {
    /// Makes the folder, removes the files of an earlier run, and reserves `names` for this one.
    ///
    /// Changes nothing if that would lose a file of the user's, or the `input` that this run starts from.
    pub(crate) fn claim(path: &Path, names: &[String], input: Option<&Path>) -> Result<Self> {
        Self::claim_in(MANIFEST, path, names, input)
    }

    /// The same for the set of files that are listed in the file called `list`.
    pub(crate) fn claim_in(list: &str, path: &Path, names: &[String], input: Option<&Path>) -> Result<Self> {
        let folder = Self { path: path.to_owned() };
        let unusable = |cause: io::Error| {
            let message = format!("cannot write to the output folder {}: {cause}", path.display());
            Error::bad_input(message, "choose a folder that you may write to")
        };
        fs::create_dir_all(path).map_err(unusable)?;
        let manifest = fs::read_to_string(folder.path(list)).unwrap_or_default();
        let earlier: BTreeSet<&str> = manifest.lines().filter(|&name| is_plain(name)).collect();
        folder.refuse_loss(names, &earlier, input)?;

        // The draft shows that the folder takes files, before any is removed.
        let draft = folder.path(&format!("{list}.new"));
        fs::write(&draft, names.join("\n") + "\n").map_err(unusable)?;
        for name in earlier.into_iter().chain([list]) {
            match fs::remove_file(folder.path(name)) {
                Err(cause) if cause.kind() != io::ErrorKind::NotFound => return Err(unusable(cause)),
                _ => {}
            }
        }
        fs::rename(draft, folder.path(list)).map_err(unusable)?;
        Ok(folder)
    }

    pub(crate) fn root(&self) -> &Path {
        &self.path
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.path.join(name)
    }

    /// Writes a file whole or not at all.
    pub(crate) fn write(
        &self,
        name: &str,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        Ok(write_atomic(self.path(name), contents)?)
    }

    fn refuse_loss(&self, names: &[String], earlier: &BTreeSet<&str>, input: Option<&Path>) -> Result<()> {
        let new = names.iter().filter(|name| !earlier.contains(name.as_str()));
        if let Some(file) = new.map(|name| self.path(name)).find(|file| file.symlink_metadata().is_ok()) {
            let message = format!("the run would replace {}, which no earlier run wrote", file.display());
            return Err(Error::bad_input(message, format!("move it, or {ELSEWHERE}")));
        }
        if let Some(input) = input.and_then(|input| input.canonicalize().ok())
            && earlier.iter().any(|name| self.path(name).canonicalize().is_ok_and(|file| file == input))
        {
            let message = format!("the run would replace {}, which is its initial.file", input.display());
            return Err(Error::bad_input(message, format!("start from a copy, or {ELSEWHERE}")));
        }
        Ok(())
    }
}

/// Whether a name stays inside the folder.
fn is_plain(name: &str) -> bool {
    Path::new(name).file_name().is_some_and(|last| last == name)
}
