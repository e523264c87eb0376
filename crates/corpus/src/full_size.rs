//! The Pizza&Chili texts of 50 and 200 MB, and the Debian packages that can stand in for them.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use flate2::read::MultiGzDecoder;

use crate::read::read_at_most;

/// The text in a download, if it has `size` bytes.
pub(crate) fn unpack(packed: &[u8], size: usize) -> Result<Vec<u8>, String> {
    match read_at_most(MultiGzDecoder::new(packed), size) {
        Ok(Some(text)) if text.len() == size => Ok(text),
        Ok(_) => Err(format!("it does not unpack to {size} bytes")),
        Err(error) => Err(error.to_string()),
    }
}

/// Real text that a Debian package installs.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Installed {
    /// The `.c` and `.h` files of any `linux-source`, joined, as Pizza&Chili's `sources` was made.
    LinuxSource,
    /// The English dictionary of `dict-gcide`: 40 MB.
    Gcide,
}

impl Installed {
    /// The package's name and its file, if it is installed under `root`.
    pub fn find(self, root: &Path) -> Option<(String, PathBuf)> {
        match self {
            Self::LinuxSource => newest_linux(&root.join("usr/src")),
            Self::Gcide => {
                let path = root.join("usr/share/dictd/gcide.dict.dz");
                path.is_file().then(|| ("dict-gcide".into(), path))
            }
        }
    }

    /// The first `size` bytes or fewer of the text in the package's file.
    pub fn read(self, path: &Path, size: usize) -> io::Result<Vec<u8>> {
        let (file, mut text) = (File::open(path)?, Vec::new());
        match self {
            Self::LinuxSource => {
                let is_xz = path.extension().is_some_and(|ending| ending == "xz");
                join_sources(file, if is_xz { "xz" } else { "bzip2" }, size, &mut text)?;
            }
            Self::Gcide => {
                MultiGzDecoder::new(file).take(size as u64).read_to_end(&mut text)?;
            }
        }
        Ok(text)
    }
}

/// The name and archive of the highest version in `folder`. Debian packs it with xz, and Ubuntu
/// with bzip2.
fn newest_linux(folder: &Path) -> Option<(String, PathBuf)> {
    let archives = fs::read_dir(folder).ok()?.flatten().filter_map(|entry| {
        let file_name = entry.file_name().into_string().ok()?;
        let name = file_name.strip_suffix(".tar.xz").or(file_name.strip_suffix(".tar.bz2"))?;
        let numbers = name.strip_prefix("linux-source-")?.split(['.', '-']);
        let version = Vec::from_iter(numbers.map_while(|number| number.parse::<u32>().ok()));
        entry.path().is_file().then(|| (version, name.to_owned(), entry.path()))
    });
    archives.max().map(|(_, name, path)| (name, path))
}

/// The package depends on the `program` that unpacks it.
fn join_sources(archive: File, program: &str, size: usize, text: &mut Vec<u8>) -> io::Result<()> {
    let mut command = Command::new(program);
    let mut child =
        command.arg("-dc").stdin(archive).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
    let joined = join_members(child.stdout.take().expect("it is piped"), size, text);
    // Its pipe is closed now, which ends it.
    let is_whole = child.wait()?.success() || text.len() == size;
    joined?;
    if is_whole { Ok(()) } else { Err(io::Error::other(format!("{program} cannot unpack it"))) }
}

fn join_members(tar: impl Read, size: usize, text: &mut Vec<u8>) -> io::Result<()> {
    for member in tar::Archive::new(tar).entries()? {
        let member = member?;
        if matches!(member.path_bytes().last_chunk(), Some(b".c" | b".h")) {
            member.take((size - text.len()) as u64).read_to_end(text)?;
        }
        if text.len() == size {
            break;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_highest_version_of_the_linux_source_is_taken() {
        let folder = tempfile::tempdir().unwrap();
        let newest_with = |name: &str| {
            fs::write(folder.path().join(name), "").unwrap();
            newest_linux(folder.path()).map(|(name, _)| name)
        };
        assert_eq!(newest_with("linux-patch-7.0-rt.tar.xz"), None);
        assert_eq!(newest_with("linux-source-6.1.tar.xz").unwrap(), "linux-source-6.1");
        assert_eq!(newest_with("linux-source-6.8.0.tar.bz2").unwrap(), "linux-source-6.8.0");
        assert_eq!(newest_with("linux-source-6.12.tar.xz").unwrap(), "linux-source-6.12");
        assert_eq!(newest_with("linux-source-5.10.tar.xz").unwrap(), "linux-source-6.12");
    }

    #[test]
    fn c_files_are_joined_up_to_the_size() {
        let mut tar = tar::Builder::new(Vec::new());
        for (name, contents) in
            [("a.c", "one"), ("README", "no"), ("b/c.h", "two"), ("d.c", "three")]
        {
            let mut header = tar::Header::new_gnu();
            header.set_size(contents.len() as u64);
            tar.append_data(&mut header, name, contents.as_bytes()).unwrap();
        }
        let mut text = Vec::new();
        join_members(&tar.into_inner().unwrap()[..], 8, &mut text).unwrap();
        assert_eq!(text, b"onetwoth");
    }
}
