//! Waiting for the disk, where the file system can.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;

/// Apple's ENOTSUP, which the standard library gives no kind.
const APPLE_NOT_SUPPORTED: i32 = 45;

/// Waits until a file is on the disk. A file system that cannot tell, as some network shares, is no reason to stop.
pub(crate) fn sync(file: &File) -> io::Result<()> {
    file.sync_all().or_else(|cause| if is_unsupported(&cause) { Ok(()) } else { Err(cause) })
}

/// Waits until the names in the folder of `path` are on the disk. Many systems have no such call, so it never fails.
pub(crate) fn sync_name(path: &Path) {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
}

fn is_unsupported(cause: &io::Error) -> bool {
    matches!(cause.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput)
        || (cfg!(target_vendor = "apple") && cause.raw_os_error() == Some(APPLE_NOT_SUPPORTED))
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::os::fd::OwnedFd;

    use super::*;

    #[test]
    fn a_file_without_fsync_is_no_error_but_a_broken_disk_is() {
        let pipe = File::from(OwnedFd::from(io::pipe().unwrap().1));
        assert!(pipe.sync_all().is_err() && sync(&pipe).is_ok());
        let [not_supported, broken, full] = [95, 5, 28].map(io::Error::from_raw_os_error);
        assert!(is_unsupported(&not_supported) && !is_unsupported(&broken) && !is_unsupported(&full));
    }
}
