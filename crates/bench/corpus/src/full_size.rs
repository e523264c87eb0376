//! The Pizza&Chili texts of 50 and 200 MB, and the Debian packages that can stand in for them.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use suffixlab_formats::{Records, Unpacked};

use crate::read::read_at_most;

/// The text in a download, if it has `size` bytes.
pub(crate) fn unpack(packed: &[u8], size: usize) -> Result<Vec<u8>, String> {
    match Unpacked::new(packed).and_then(|text| read_at_most(text, size)) {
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
    /// Human chromosome 20, from `vt-examples`, without its gaps of `N`: 59.5 million bases.
    HumanChromosome,
}

impl Installed {
    /// The text's name and the package's file, if it is installed under `root`.
    pub fn find(self, root: &Path) -> Option<(String, PathBuf)> {
        let (name, path) = match self {
            Self::LinuxSource => return newest_linux(&root.join("usr/src")),
            Self::Gcide => ("dict-gcide", "usr/share/dictd/gcide.dict.dz"),
            Self::HumanChromosome => ("human-chr20", "usr/share/doc/vt/examples/ref/20.fa.gz"),
        };
        Some((name.into(), root.join(path))).filter(|(_, path)| path.is_file())
    }

    /// The first `size` bytes or fewer of the text in the package's file.
    pub fn read(self, path: &Path, size: usize) -> io::Result<Vec<u8>> {
        let (file, mut text) = (Unpacked::open(path)?, Vec::new());
        match self {
            Self::LinuxSource => join_members(file, size, &mut text)?,
            Self::Gcide => {
                file.take(size as u64).read_to_end(&mut text)?;
            }
            Self::HumanChromosome => {
                for record in Records::new(file) {
                    text.extend(record?.sequence.into_iter().filter(|&base| base != b'N'));
                }
                text.truncate(size);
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
    use std::io::Write;

    use suffixlab_formats::{Packed, Packing};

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
    fn the_chromosome_is_read_without_its_gaps() {
        let root = tempfile::tempdir().unwrap();
        assert_eq!(Installed::HumanChromosome.find(root.path()), None);
        let folder = root.path().join("usr/share/doc/vt/examples/ref");
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join("20.fa.gz"), ">20\nNNGAT\nnNtaca\n").unwrap();
        let (name, path) = Installed::HumanChromosome.find(root.path()).unwrap();
        let text = Installed::HumanChromosome.read(&path, 6).unwrap();
        assert_eq!((&*name, &text[..]), ("human-chr20", &b"GATTAC"[..]));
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
        let (tar, folder) = (tar.into_inner().unwrap(), tempfile::tempdir().unwrap());
        for name in ["linux-source-6.12.tar.xz", "linux-source-6.8.0.tar.bz2"] {
            let path = folder.path().join(name);
            let mut packed = Packed::new(Vec::new(), Packing::of_name(&path)).unwrap();
            packed.write_all(&tar).unwrap();
            fs::write(&path, packed.finish().unwrap()).unwrap();
            assert_eq!(Installed::LinuxSource.read(&path, 8).unwrap(), b"onetwoth");
        }
    }
}
