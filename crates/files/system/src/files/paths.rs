//! What a path stands for: a file, or a stream such as standard output.

use std::io;
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::WrongUsage;

/// The most symbolic links that Linux follows in a row.
const MOST_LINKS: usize = 40;

/// Whether `path` stands for standard input or output.
pub fn is_dash(path: &Path) -> bool {
    path == Path::new("-")
}

/// What a message calls the input at `path`.
pub fn input_name(path: &Path) -> String {
    if is_dash(path) { "standard input".into() } else { path.display().to_string() }
}

/// `path`, and then each path that a symbolic link leads to from there.
fn followed(path: &Path) -> impl Iterator<Item = PathBuf> {
    let target = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    std::iter::successors(Some(path.to_owned()), target).take(MOST_LINKS)
}

/// `path` with its folder's canonical name, if the folder is there.
fn in_canonical_folder(path: &Path) -> Option<PathBuf> {
    Some(Path::new(".").join(path.parent()?).canonicalize().ok()?.join(path.file_name()?))
}

/// The number of the open descriptor that `path` names, as `/dev/stderr` names 2.
fn descriptor(path: &Path) -> Option<u32> {
    followed(path).find_map(|path| {
        let path = in_canonical_folder(&path)?;
        let folder = path.parent()?;
        let lists_descriptors = folder == Path::new("/dev/fd")
            || (folder.starts_with("/proc") && folder.ends_with("fd"));
        path.file_name()?.to_str()?.parse().ok().filter(|_| lists_descriptors)
    })
}

/// Whether the output at `path` is standard output, by any name.
pub fn is_stdout(path: &Path) -> bool {
    is_dash(path) || descriptor(path) == Some(1)
}

pub(super) fn names_stderr(path: &Path) -> bool {
    descriptor(path) == Some(2)
}

/// Whether `path` is `-`, an open descriptor, a pipe or a device. Those can be read only once, and
/// cannot be replaced.
pub fn is_stream(path: &Path) -> bool {
    let is_special = |found: std::fs::Metadata| !found.is_file() && !found.is_dir();
    is_dash(path) || descriptor(path).is_some() || path.metadata().is_ok_and(is_special)
}

/// The file that writing to `path` replaces: through a link, the one that it points to.
pub(super) fn resolved(path: &Path) -> PathBuf {
    // A link to a file that is not there yet has no canonical name.
    let path = followed(path).last().unwrap_or_default();
    path.canonicalize().ok().or_else(|| in_canonical_folder(&path)).unwrap_or(path)
}

/// Refuses `inputs` that name standard input more than once.
pub fn check_stdin(inputs: impl IntoIterator<Item: AsRef<Path>>) -> Result<(), WrongUsage> {
    match inputs.into_iter().filter(|path| is_dash(path.as_ref())).count() {
        0 | 1 => Ok(()),
        _ => Err(WrongUsage("two inputs cannot both be standard input".into())),
    }
}

/// The regular file at `path`, or behind `stream` if the path is `-`. Only such a file can be
/// destroyed.
fn regular_file(path: &Path, stream: fn() -> io::Result<Handle>) -> Option<Handle> {
    // Opening a named pipe would wait for its other end.
    let open = || path.is_file().then(|| Handle::from_path(path));
    let handle = if is_dash(path) { stream() } else { open()? }.ok()?;
    handle.as_file().metadata().ok()?.is_file().then_some(handle)
}

/// Whether the shell has sent standard error to the file of the input at `path`.
pub fn is_stderr(path: &Path) -> bool {
    regular_file(path, Handle::stdin).is_some_and(|input| Handle::stderr().ok() == Some(input))
}

/// Refuses `outputs` of which one is a file among `inputs`: by any spelling of its path, through a
/// symbolic or hard link, or as `-` where the shell has opened it.
///
/// A command that may replace an input, as `bwt --load X --save X` does, leaves that pair out.
pub fn refuse_overwriting(
    inputs: impl IntoIterator<Item: AsRef<Path>>,
    outputs: impl IntoIterator<Item: AsRef<Path>>,
) -> Result<(), WrongUsage> {
    let identified = |path: &Path| Some((path.to_owned(), regular_file(path, Handle::stdout)?));
    let outputs = Vec::from_iter(outputs.into_iter().filter_map(|path| identified(path.as_ref())));
    for input in inputs {
        let read = regular_file(input.as_ref(), Handle::stdin);
        if let Some((output, _)) = outputs.iter().find(|(_, file)| Some(file) == read.as_ref()) {
            let output = if is_dash(output) { Path::new("standard output") } else { output };
            return Err(WrongUsage(format!(
                "cannot write {}: it is the same file as the input ({}), which would be destroyed",
                output.display(),
                input_name(input.as_ref()),
            )));
        }
    }
    Ok(())
}
