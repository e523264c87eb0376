//! The compressed formats, and how a file's name or first bytes show them.

use std::fmt;
use std::path::Path;

/// A compressed format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Packing {
    /// `.gz`.
    Gzip,
    /// `.bgz` or `.bgzf`: gzip in blocks of at most 64 KiB, as `bgzip` writes it.
    Bgzf,
    /// `.bz2`.
    Bzip2,
    /// `.xz`.
    Xz,
    /// `.zst` or `.zstd`.
    Zstd,
}

impl Packing {
    /// All the formats.
    pub const ALL: &[Self] = &[Self::Gzip, Self::Bgzf, Self::Bzip2, Self::Xz, Self::Zstd];

    /// The format that the last extension of `path` names, in any letter case.
    pub fn of_name(path: &Path) -> Option<Self> {
        Some(match extension(path)?.as_str() {
            "gz" => Self::Gzip,
            "bgz" | "bgzf" => Self::Bgzf,
            "bz2" => Self::Bzip2,
            "xz" => Self::Xz,
            "zst" | "zstd" => Self::Zstd,
            _ => return None,
        })
    }

    /// The format of a file that begins with `start`. Its first 16 bytes are enough.
    pub fn of_start(start: &[u8]) -> Option<Self> {
        let name = suffixlab_decode::packing(start)?;
        if let [0x1f, 0x8b, _, flags, _, _, _, _, _, _, _, _, b'B', b'C', ..] = start
            && flags & HAS_EXTRA_FIELD != 0
        {
            return Some(Self::Bgzf);
        }
        Self::ALL.iter().copied().find(|packing| packing.name() == name)
    }

    /// The format's usual name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bgzf => "BGZF",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
            Self::Zstd => "zstd",
        }
    }

    /// The format whose decompressor reads this one: gzip for BGZF, and otherwise itself.
    pub fn family(self) -> Self {
        if self == Self::Bgzf { Self::Gzip } else { self }
    }

    /// Whether `bytes` could be the whole of a file of this format that was cut off inside its
    /// signature.
    pub fn is_cut_signature(self, bytes: &[u8]) -> bool {
        match self {
            Self::Gzip | Self::Bgzf => b"\x1f".starts_with(bytes),
            Self::Bzip2 => {
                b"BZh".starts_with(bytes) || (bytes.starts_with(b"BZh") && bytes.len() < 10)
            }
            Self::Xz => b"\xfd7zXZ".starts_with(bytes),
            Self::Zstd => b"\x28\xb5\x2f".starts_with(bytes) || b"P*M".starts_with(bytes),
        }
    }
}

/// The flag by which a gzip header says that it has an extra field, where BGZF puts its mark.
const HAS_EXTRA_FIELD: u8 = 4;

/// The number of bytes at the start of a file that [`Packing::of_start`] needs.
pub(crate) const SIGNATURE_LEN: usize = 16;

impl fmt::Display for Packing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// What follows the last dot of a file's name, in lower case.
pub(crate) fn extension(path: &Path) -> Option<String> {
    Some(path.file_name()?.to_string_lossy().rsplit_once('.')?.1.to_ascii_lowercase())
}
