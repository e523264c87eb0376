//! Who may use a file, which must not change when a new file replaces it.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::Path;

use xattr::FileExt;

/// The extended attribute in which Linux keeps a file's access control list.
const ACL: &str = "system.posix_acl_access";

/// The bit of a folder's mode that lets only a file's owner replace it.
const STICKY: u32 = 0o1000;

/// Gives `new` the group, mode and extended attributes of the file at `old`, if there is one. Only
/// the superuser can keep the owner too.
pub(super) fn copy(old: &Path, new: &File) -> io::Result<()> {
    let Some(found) = old.metadata().ok().filter(|found| found.is_file()) else { return Ok(()) };
    let acl = xattr::get_deref(old, ACL).ok().flatten();
    // Each of these may be refused, so what counts is how the file ends up.
    fchown(new, None, Some(found.gid())).ok();
    fchown(new, Some(found.uid()), None).ok();
    let made = new.metadata()?;
    let is_open_to_all = found.mode() & 0o006 == 0o006 && acl.is_none();
    if made.gid() != found.gid() && made.uid() != found.uid() && !is_open_to_all {
        return Err(io::Error::new(
            ErrorKind::PermissionDenied,
            "you are neither its owner nor in its group, so a new file in its place would lock them out",
        ));
    }
    for name in xattr::list_deref(old).into_iter().flatten() {
        if let Ok(Some(value)) = xattr::get_deref(old, &name) {
            new.set_xattr(&name, &value).ok();
        }
    }
    match acl {
        Some(acl) => new.set_xattr(ACL, &acl)?,
        // The new file may have inherited one from its folder.
        None => drop(new.remove_xattr(ACL)),
    }
    if new.metadata()?.mode() != found.mode() {
        // A file system without modes refuses this, and loses nothing.
        new.set_permissions(found.permissions()).ok();
    }
    Ok(())
}

/// Refuses the file at `old` if its folder will not let `new`, which we made, replace it.
pub(super) fn check_folder(old: &Path, new: &File) -> io::Result<()> {
    let folder = Path::new(".").join(old.parent().unwrap_or(Path::new(""))).metadata()?;
    // If `new` has the owner of `old`, we are that owner or the superuser.
    let may_replace = [old.metadata()?.uid(), folder.uid(), 0].contains(&new.metadata()?.uid());
    match folder.mode() & STICKY == 0 || may_replace {
        true => Ok(()),
        false => Err(io::Error::new(
            ErrorKind::PermissionDenied,
            "its folder is sticky, so only the file's owner can replace it",
        )),
    }
}
