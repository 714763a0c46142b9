//! Files that are replaced whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use crate::sync::{sync, sync_name};
use crate::{Error, Result};

/// Writes a temporary file beside `path` through a buffer, then renames it to `path`.
///
/// A failed write leaves the earlier file whole and nothing else behind. The directory must exist.
/// A link to an existing file is followed, and a pipe or device is written to directly.
/// It does not wait for the disk: for that, use [`write_durable`].
pub fn write_atomic(
    path: impl AsRef<Path>,
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let path = path.as_ref();
    replace(path, false, contents).map_err(|cause| Error::write(path, cause))
}

/// Like [`write_atomic`], but the data reach the disk before the rename, so that even a power cut
/// leaves the earlier file or the new one. That costs milliseconds.
pub fn write_durable(
    path: impl AsRef<Path>,
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let path = path.as_ref();
    replace(path, true, contents).map_err(|cause| Error::write(path, cause))
}

fn replace(
    path: &Path,
    durable: bool,
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let earlier = fs::metadata(path).ok();
    if earlier.as_ref().is_some_and(|earlier| !earlier.is_file()) {
        // A rename would put a plain file in the place of the pipe or device.
        return fill(File::options().write(true).open(path)?, contents).map(drop);
    }
    let target = if earlier.is_some() { fs::canonicalize(path)? } else { path.to_owned() };
    let (temporary, file) = Temporary::beside(&target)?;
    if let Some(earlier) = earlier {
        // Some file systems have no permissions to copy, which is no reason to lose the data.
        let _ = file.set_permissions(earlier.permissions());
    }
    let file = fill(file, contents)?;
    if durable {
        sync(&file)?;
    }
    drop(file);
    fs::rename(&temporary.0, &target)?;
    if durable {
        sync_name(&target);
    }
    Ok(())
}

fn fill(file: File, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<File> {
    let mut writer = BufWriter::with_capacity(1 << 16, file);
    contents(&mut writer)?;
    writer.into_inner().map_err(io::IntoInnerError::into_error)
}

/// A file that is removed on drop, if it still has its temporary name.
pub(crate) struct Temporary(PathBuf);

pub(crate) fn is_temporary(name: &str) -> bool {
    name.starts_with(".rarefy-") && name.ends_with(".tmp")
}

impl Temporary {
    pub(crate) fn path(&self) -> &Path {
        &self.0
    }

    pub(crate) fn beside(target: &Path) -> io::Result<(Self, File)> {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        loop {
            let count = COUNT.fetch_add(1, Ordering::Relaxed);
            let path = target.with_file_name(format!(".rarefy-{}-{count}.tmp", std::process::id()));
            match File::create_new(&path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                file => return file.map(|file| (Self(path), file)),
            }
        }
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.0);
    }
}
