//! The Pizza&Chili texts of 50 and 200 MB, and the Debian packages that can stand in for them.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Command, Stdio};

use flate2::read::MultiGzDecoder;

use crate::read::read_at_most;

/// Where the texts are, as `<folder>/<name>.gz`.
pub(crate) const SITE: &str = "https://pizzachili.dcc.uchile.cl/texts";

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
    /// The `.c` and `.h` files of `linux-source-6.1`, joined, as Pizza&Chili's `sources` was made.
    LinuxSource,
    /// The English dictionary of `dict-gcide`: 40 MB.
    Gcide,
}

impl Installed {
    pub fn name(self) -> &'static str {
        match self {
            Self::LinuxSource => "linux-source-6.1",
            Self::Gcide => "dict-gcide",
        }
    }

    /// The first `size` bytes or fewer; `None` if the package is not installed under `root`.
    pub fn read(self, root: &Path, size: usize) -> Option<io::Result<Vec<u8>>> {
        let path = match self {
            Self::LinuxSource => "usr/src/linux-source-6.1.tar.xz",
            Self::Gcide => "usr/share/dictd/gcide.dict.dz",
        };
        let (file, mut text) = (File::open(root.join(path)).ok()?, Vec::new());
        let read = match self {
            Self::LinuxSource => join_sources(file, size, &mut text),
            Self::Gcide => {
                MultiGzDecoder::new(file).take(size as u64).read_to_end(&mut text).map(drop)
            }
        };
        Some(read.map(|()| text))
    }
}

/// The package depends on `xz`, so that is there to unpack it.
fn join_sources(archive: File, size: usize, text: &mut Vec<u8>) -> io::Result<()> {
    let mut command = Command::new("xz");
    let mut xz =
        command.arg("-dc").stdin(archive).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
    let joined = join_members(xz.stdout.take().expect("it is piped"), size, text);
    // Its pipe is closed now, which ends it.
    let is_whole = xz.wait()?.success() || text.len() == size;
    joined.and(if is_whole { Ok(()) } else { Err(io::Error::other("xz cannot unpack it")) })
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
