//! Keeping other commands from changing a file, without keeping anyone from reading it.
//!
//! On an SMB share and on Windows, a lock on a file's bytes makes every other read of them fail. So
//! no byte of the file is locked there. The system ends a lock when its process ends.

use std::fs::File;
use std::io;
use std::path::Path;
use std::time::Duration;

use crate::Version;

const RETRY: Duration = Duration::from_millis(20);

/// A file that is open for writing.
pub(super) struct Lock {
    pub file: Version,
    /// Whether other commands are kept from it. They are not on a file system without locks.
    pub is_held: bool,
}

/// Locks the regular file at `path`, if there is one. If it has to wait, it calls `waits` once.
pub(super) fn lock(path: &Path, waits: impl FnOnce()) -> io::Result<Option<Lock>> {
    let mut waits = Some(waits);
    while path.is_file() {
        let Some((file, is_held)) = try_lock(path)? else {
            waits.take().into_iter().for_each(|waits| waits());
            suffixlab_parallel::checkpoint();
            std::thread::sleep(RETRY);
            continue;
        };
        // The command that held the lock may have put a new file in the place of the one we opened.
        let file = Version::of(file)?;
        if !file.is_replaced(path) {
            return Ok(Some(Lock { file, is_held }));
        }
    }
    Ok(None)
}

/// Opens and locks the file, unless another has locked it. On a file system without locks it only
/// opens it, and says so.
#[cfg(all(target_os = "linux", target_pointer_width = "64"))]
fn try_lock(path: &Path) -> io::Result<Option<(File, bool)>> {
    use nix::errno::Errno;
    use nix::fcntl::{FcntlArg, fcntl};
    use nix::libc::{F_WRLCK, SEEK_SET, flock};

    let file = File::options().write(true).open(path)?;
    let (l_type, l_whence) = (F_WRLCK as _, SEEK_SET as _);
    let far_past_the_end = flock { l_type, l_whence, l_start: 1 << 62, l_len: 1, l_pid: 0 };
    let locked = fcntl(&file, FcntlArg::F_OFD_SETLK(&far_past_the_end));
    Ok((!matches!(locked, Err(Errno::EAGAIN | Errno::EACCES))).then_some((file, locked.is_ok())))
}

/// Opens the file so that others may read and replace it, but not open it for writing.
#[cfg(windows)]
fn try_lock(path: &Path) -> io::Result<Option<(File, bool)>> {
    use std::os::windows::fs::OpenOptionsExt;

    const SHARE_READ_AND_DELETE: u32 = 1 | 4;
    const SHARING_VIOLATION: i32 = 32;
    match File::options().write(true).share_mode(SHARE_READ_AND_DELETE).open(path) {
        Err(error) if error.raw_os_error() == Some(SHARING_VIOLATION) => Ok(None),
        opened => opened.map(|file| Some((file, true))),
    }
}

/// Opens the file, and takes the advisory lock on all of it.
#[cfg(not(any(windows, all(target_os = "linux", target_pointer_width = "64"))))]
fn try_lock(path: &Path) -> io::Result<Option<(File, bool)>> {
    let file = File::options().write(true).open(path)?;
    let locked = file.try_lock();
    Ok((!matches!(locked, Err(std::fs::TryLockError::WouldBlock)))
        .then_some((file, locked.is_ok())))
}
