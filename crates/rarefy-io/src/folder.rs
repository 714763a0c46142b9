//! An output folder that knows which of its files a program wrote, and loses no others.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::atomic::{Temporary, is_temporary};
use crate::ledger::{GROWING, Ledger, Stamper, entry, matching, stamp_of};
use crate::{Error, Result, write_atomic};

/// A set of files in a folder, which one process at a time may write.
#[derive(Debug)]
pub struct Folder {
    path: PathBuf,
    /// The file that lists the set.
    list: PathBuf,
    earlier: Ledger,
    lock: File,
    notices: Vec<String>,
}

impl Folder {
    /// Finds out whether `names` could be claimed, and changes nothing.
    pub fn check(path: &Path, list: &str, names: &[String]) -> Result<()> {
        let nearest = path.ancestors().find(|path| path.symlink_metadata().is_ok());
        Temporary::beside(&nearest.unwrap_or(Path::new(".")).join(list)).map_err(unusable(path))?;
        refuse_foreign(path, &Ledger::read(&path.join(list)), names)
    }

    /// Makes the folder, and locks the set of files that the file called `list` names.
    ///
    /// The lock ends with this value or with the process, however that ends.
    pub fn open(path: &Path, list: &str) -> Result<Self> {
        fs::create_dir_all(path).map_err(unusable(path))?;
        let lock = File::options().append(true).create(true).open(path.join(format!("{list}.lock")));
        let lock = lock.map_err(unusable(path))?;
        // Any other error means a file system without locks, which is no reason not to run.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(Error::Folder {
                message: format!("another run is writing to {}", path.display()),
                help: "wait for it, stop it, or choose another output folder",
            });
        }
        let list = path.join(list);
        Ok(Self { path: path.into(), earlier: Ledger::read(&list), list, lock, notices: Vec::new() })
    }

    /// The folder itself.
    pub fn root(&self) -> &Path {
        &self.path
    }

    /// The path of a file in it.
    pub fn path(&self, name: &str) -> PathBuf {
        self.path.join(name)
    }

    /// The paths that the last claim reserved.
    pub fn listed(&self) -> impl Iterator<Item = PathBuf> {
        self.earlier.0.keys().map(|name| self.path(name))
    }

    /// Fails if one of `names` is taken by a file that is not of this set.
    pub fn refuse_foreign(&self, names: &[String]) -> Result<()> {
        refuse_foreign(&self.path, &self.earlier, names)
    }

    /// Removes the earlier files of the set, and reserves `names` for new ones.
    ///
    /// A file that has changed since it was written is [set aside](Self::set_aside) instead. One for which
    /// `stays(name, is_unchanged)` holds is left as it is.
    pub fn claim(&mut self, names: &[String], stays: impl Fn(&str, bool) -> bool) -> Result<()> {
        self.refuse_foreign(names)?;
        let mut ledger = Ledger(names.iter().map(|name| (name.clone(), Vec::new())).collect());
        let (mut leaving, mut any_stays) = (Vec::new(), false);
        for (name, stamps) in self.earlier.0.iter().filter(|(name, _)| exists(&self.path(name))) {
            let stamp = matching(stamps, &self.path(name));
            if stays(name, stamp.is_some()) {
                ledger.0.insert(name.clone(), stamp.cloned().into_iter().collect());
                any_stays = true;
            } else {
                leaving.push((name.clone(), stamp.is_some()));
            }
        }
        // The draft shows that the folder takes files, before any is removed.
        let (draft, mut file) = Temporary::beside(&self.list).map_err(unusable(&self.path))?;
        file.write_all(ledger.text().as_bytes()).map_err(unusable(&self.path))?;
        for (name, is_unchanged) in leaving {
            if is_unchanged {
                self.remove(&name)?;
            } else {
                self.set_aside(&name, "has changed since it was written")?;
            }
        }
        if !any_stays {
            // A rename over a file makes some file systems wait for the disk.
            let _ = fs::remove_file(&self.list);
        }
        fs::rename(draft.path(), &self.list).map_err(unusable(&self.path))?;
        self.earlier = ledger;
        Ok(())
    }

    /// Removes a file.
    pub fn remove(&self, name: &str) -> Result<()> {
        fs::remove_file(self.path(name)).map_err(unusable(&self.path))
    }

    /// Renames `name.ext` to a free `name.kept-N.ext`, and leaves a notice that gives the `reason`.
    pub fn set_aside(&mut self, name: &str, reason: &str) -> Result<()> {
        let (path, extension) = (self.path(name), name.rsplit_once('.').map_or("", |parts| parts.1));
        let mut candidates = (1_u64..).map(|n| path.with_extension(format!("kept-{n}.{extension}")));
        let kept = candidates.find(|kept| !exists(kept)).expect("a folder has finitely many files");
        fs::rename(&path, &kept).map_err(unusable(&self.path))?;
        self.notices.push(format!("{} {reason}, so it is kept as {}", path.display(), kept.display()));
        Ok(())
    }

    /// Removes the temporary files that killed processes have left.
    pub fn clear_temporaries(&self) {
        let files = fs::read_dir(self.path(".")).into_iter().flatten().flatten();
        for file in files.filter(|file| file.file_name().to_str().is_some_and(is_temporary)) {
            let _ = fs::remove_file(file.path());
        }
    }

    /// What the user should be told about files that were set aside, since the last call.
    pub fn take_notices(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notices)
    }

    /// Writes a claimed file whole or not at all.
    pub fn write(&self, name: &str, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        write_atomic(self.path(name), |file| {
            let mut stamper = Stamper::new(file);
            contents(&mut stamper)?;
            // Before the rename, so that the file is known whenever the process dies.
            self.note(name, &stamper.stamp())
        })
    }

    /// Notes that the caller is about to write a claimed file bit by bit.
    pub fn begin(&self, name: &str) -> Result<()> {
        self.note(name, GROWING).map_err(|cause| Error::write(&self.list, cause))
    }

    /// Notes that such a file is complete.
    pub fn seal(&self, name: &str) -> Result<()> {
        // A file that the user has moved away leaves nothing to know again.
        let Ok(stamp) = stamp_of(&self.path(name)) else { return Ok(()) };
        self.note(name, &stamp).map_err(|cause| Error::write(&self.list, cause))
    }

    fn note(&self, name: &str, stamp: &str) -> io::Result<()> {
        File::options().append(true).create(true).open(&self.list)?.write_all(entry(name, stamp).as_bytes())
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        // Closing is not enough while a child process that is just starting shares the handle.
        let _ = self.lock.unlock();
    }
}

fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

fn refuse_foreign(folder: &Path, earlier: &Ledger, names: &[String]) -> Result<()> {
    let new = names.iter().filter(|&name| !earlier.0.contains_key(name));
    new.map(|name| folder.join(name)).find(|file| exists(file)).map_or(Ok(()), |file| {
        Err(Error::Folder {
            message: format!("the run would replace {}, which no earlier run wrote", file.display()),
            help: "move it, or choose another output folder",
        })
    })
}

fn unusable(folder: &Path) -> impl Fn(io::Error) -> Error {
    |cause| Error::Folder {
        message: format!("cannot write to the output folder {}: {cause}", folder.display()),
        help: "choose a folder that you may write to, on a disk with room",
    }
}
