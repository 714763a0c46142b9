//! An output folder that knows which of its files a program wrote, and loses no others.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::atomic::{Temporary, is_temporary};
use crate::ledger::{GROWING, Ledger, Stamper, entry, matching, stamp_of};
use crate::sync::{sync, sync_name};
use crate::{Error, Result, write_atomic};

/// Windows' codes for a file that another program has open, or has locked.
const WINDOWS_IN_USE: [i32; 2] = [32, 33];

/// A set of files in a folder, which one process at a time may write.
#[derive(Debug)]
pub struct Folder {
    path: PathBuf,
    /// The file that lists the set.
    list: PathBuf,
    earlier: Ledger,
    lock: File,
    notices: Vec<String>,
    /// The names that stand in for those of earlier files which other programs hold on to.
    stand_ins: BTreeMap<String, PathBuf>,
    /// The files that may not have reached the disk yet.
    unsynced: RefCell<Vec<PathBuf>>,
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
        let lock = open_lock(&path.join(format!("{list}.lock"))).map_err(unusable(path))?;
        // Any other error means a file system without locks, which is no reason not to run.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(Error::Folder {
                message: format!("another run is writing to {}", path.display()),
                help: "wait for it, stop it, or choose another output folder",
            });
        }
        let list = path.join(list);
        Ok(Self {
            path: path.into(),
            earlier: Ledger::read(&list),
            list,
            lock,
            notices: Vec::new(),
            stand_ins: BTreeMap::new(),
            unsynced: RefCell::default(),
        })
    }

    /// The folder itself.
    pub fn root(&self) -> &Path {
        &self.path
    }

    /// The path of a file in it, or of the one that stands in for that.
    pub fn path(&self, name: &str) -> PathBuf {
        self.stand_ins.get(name).cloned().unwrap_or_else(|| self.path.join(name))
    }

    /// The paths that the last claim reserved.
    pub fn listed(&self) -> impl Iterator<Item = PathBuf> {
        self.earlier.0.keys().map(|name| self.path(name))
    }

    /// The names of the `wanted` files that are no longer as they were written.
    pub fn changed(&self, wanted: impl Fn(&str) -> bool) -> Vec<String> {
        let written = self.earlier.0.iter().filter(|(name, stamps)| wanted(name) && !stamps.is_empty());
        let has_changed = |path: &Path, stamps| exists(path) && matching(stamps, path).is_none();
        let changed = written.filter(|(name, stamps)| has_changed(&self.path(name), stamps));
        changed.map(|(name, _)| name.clone()).collect()
    }

    /// Fails if one of `names` is taken by a file that is not of this set.
    pub fn refuse_foreign(&self, names: &[String]) -> Result<()> {
        refuse_foreign(&self.path, &self.earlier, names)
    }

    /// Whether an earlier file of the set is there, and is not as it was when it was sealed.
    pub fn has_unsealed(&self, name: &str) -> bool {
        let path = self.path(name);
        self.earlier.0.get(name).is_some_and(|stamps| exists(&path) && matching(stamps, &path).is_none())
    }

    /// Removes the earlier files of the set, and reserves `names` for new ones.
    ///
    /// A file that has changed since it was written is [set aside](Self::set_aside) instead. One for which
    /// `stays(name, is_unchanged)` holds is left as it is. So is one that another program holds on to, and the new
    /// file then gets another name.
    pub fn claim(&mut self, names: &[String], stays: impl Fn(&str, bool) -> bool) -> Result<()> {
        self.claim_with(names, stays, |path| fs::remove_file(path))
    }

    fn claim_with(
        &mut self,
        names: &[String],
        stays: impl Fn(&str, bool) -> bool,
        remove: impl Fn(&Path) -> io::Result<()>,
    ) -> Result<()> {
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
            let cleared = if is_unchanged {
                remove(&self.path(&name))
            } else {
                self.move_aside(&name, "has changed since it was written")
            };
            if cleared.as_ref().is_err_and(is_in_use) {
                let stamps = self.earlier.0[&name].clone();
                let lines: String = stamps.iter().map(|stamp| entry(&name, stamp)).collect();
                file.write_all(lines.as_bytes()).map_err(unusable(&self.path))?;
                self.work_around(&name, names.contains(&name));
                ledger.0.insert(name, stamps);
            } else {
                cleared.map_err(unusable(&self.path))?;
            }
        }
        drop(file);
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
        self.move_aside(name, reason).map_err(unusable(&self.path))
    }

    fn move_aside(&mut self, name: &str, reason: &str) -> io::Result<()> {
        let (path, kept) = (self.path(name), self.free_path(name, "kept"));
        fs::rename(&path, &kept)?;
        self.notices.push(format!("{} {reason}, so it is kept as {}", path.display(), kept.display()));
        Ok(())
    }

    /// Leaves an earlier file that is in use, and finds another name if a new one `is_coming`.
    fn work_around(&mut self, name: &str, is_coming: bool) {
        let mut notice = format!(
            "{} is open in another program, so it stays as an earlier run wrote it",
            self.path(name).display()
        );
        if is_coming {
            let stand_in = self.free_path(name, "new");
            notice += &format!(", and this run writes {}", stand_in.display());
            self.stand_ins.insert(name.into(), stand_in);
        }
        self.notices.push(notice);
    }

    /// The first free `name.label-N.ext`.
    fn free_path(&self, name: &str, label: &str) -> PathBuf {
        let (path, extension) = (self.path(name), name.rsplit_once('.').map_or("", |parts| parts.1));
        let mut candidates = (1_u64..).map(|n| path.with_extension(format!("{label}-{n}.{extension}")));
        candidates.find(|path| !exists(path)).expect("a folder has finitely many files")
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
        self.unsynced.borrow_mut().push(self.path(name));
        write_atomic(self.path(name), |file| {
            let mut stamper = Stamper::new(file);
            contents(&mut stamper)?;
            // Before the rename, so that the file is known whenever the process dies.
            self.note(name, &stamper.stamp())
        })
    }

    /// Waits until the files that were written, and their list, are on the disk.
    pub fn sync(&self) -> Result<()> {
        let written = self.unsynced.take();
        for path in written.iter().chain(written.first().map(|_| &self.list)) {
            // Windows syncs only what is open for writing. A file that the user has moved or holds is theirs.
            if let Ok(file) = File::options().write(true).open(path) {
                sync(&file).map_err(|cause| Error::write(path, cause))?;
            }
        }
        written.first().into_iter().for_each(|path| sync_name(path));
        Ok(())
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
        if self.stand_ins.contains_key(name) {
            return Ok(());
        }
        File::options().append(true).create(true).open(&self.list)?.write_all(entry(name, stamp).as_bytes())
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        // Closing is not enough while a child process that is just starting shares the handle.
        let _ = self.lock.unlock();
    }
}

/// Windows locks no file that is open only for appending.
fn open_lock(path: &Path) -> io::Result<File> {
    File::options().read(true).write(true).create(true).truncate(false).open(path)
}

fn is_in_use(cause: &io::Error) -> bool {
    cause.kind() == ErrorKind::ResourceBusy
        || (cfg!(windows) && cause.raw_os_error().is_some_and(|code| WINDOWS_IN_USE.contains(&code)))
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

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    fn with_table(root: &Path, remove: impl Fn(&Path) -> io::Result<()>, text: &str) -> Folder {
        let mut folder = Folder::open(root, ".list").unwrap();
        folder.claim_with(&["table.csv".into()], |_, _| false, remove).unwrap();
        folder.write("table.csv", |file| file.write_all(text.as_bytes())).unwrap();
        folder
    }

    #[test]
    fn the_lock_is_open_as_windows_needs_it_and_holds() {
        let root = tempfile::tempdir().unwrap();
        let folder = Folder::open(root.path(), ".list").unwrap();
        assert!((&folder.lock).read_to_end(&mut Vec::new()).is_ok());
        assert!(Folder::open(root.path(), ".list").is_err());
    }

    #[test]
    fn a_table_that_another_program_holds_costs_no_run() {
        let root = tempfile::tempdir().unwrap();
        let read = |name| fs::read_to_string(root.path().join(name)).unwrap();
        with_table(root.path(), |path| fs::remove_file(path), "first");
        let notices =
            with_table(root.path(), |_| Err(ErrorKind::ResourceBusy.into()), "second").take_notices();
        assert!(notices[0].contains("table.new-1.csv"), "{notices:?}");
        assert_eq!([read("table.csv"), read("table.new-1.csv")], ["first", "second"]);

        assert!(with_table(root.path(), |path| fs::remove_file(path), "third").take_notices().is_empty());
        assert_eq!([read("table.csv"), read("table.new-1.csv")], ["third", "second"]);
    }

    #[cfg(windows)]
    #[test]
    fn a_spreadsheet_holds_its_table() {
        use std::os::windows::fs::OpenOptionsExt;
        let root = tempfile::tempdir().unwrap();
        with_table(root.path(), |path| fs::remove_file(path), "first");
        let _held = File::options().read(true).share_mode(1).open(root.path().join("table.csv")).unwrap();
        assert_eq!(with_table(root.path(), |path| fs::remove_file(path), "second").take_notices().len(), 1);
    }
}
