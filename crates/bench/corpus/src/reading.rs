//! A text, and an account of how its file was read.

use std::fmt;

use suffixlab_formats::{Kind, Layout, Packing, Unpacked};

/// A user's text. It displays as the way in which it was read, such as
/// `FASTA (2 sequences) in gzip`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// The text.
    pub bytes: Vec<u8>,
    /// The headers and places of its records, if the file was read as FASTA or FASTQ.
    pub layout: Option<Layout>,
    pub(crate) packed: Option<PackedFile>,
    pub(crate) sequences: Option<Sequences>,
    /// Whether the format came from the file's name.
    pub(crate) is_by_name: bool,
}

/// What was seen of a compressed file.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PackedFile {
    pub packing: Packing,
    pub members: u64,
    pub lacks_bgzf_end: bool,
}

/// What was seen of a FASTA or FASTQ file.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sequences {
    pub kind: Kind,
    pub count: usize,
    pub is_utf16: bool,
}

impl Reading {
    /// What the text looks like, if [`Format::Auto`](crate::Format::Auto) took it as raw bytes.
    /// Otherwise [`Kind::Raw`].
    pub fn looks_like(&self) -> Kind {
        let is_guessed_raw = self.is_by_name && self.sequences.is_none();
        if is_guessed_raw { Kind::of_start(&self.bytes) } else { Kind::Raw }
    }

    /// Why this may not be the text that was meant, if there is a sign of that.
    pub fn doubt(&self) -> Option<String> {
        if self.packed.is_some_and(|packed| packed.lacks_bgzf_end) {
            return Some(Unpacked::UNENDED_BGZF.into());
        }
        let kind = Some(self.looks_like()).filter(|&kind| kind != Kind::Raw)?;
        let consequence = match (kind, Packing::of_start(&self.bytes)) {
            (_, Some(_)) if self.packed.is_some() => ", inside the outer compression",
            (_, Some(_)) => {
                ", which is unpacked only under a name that ends in .gz, .bgz, .bz2, .xz or .zst, \
                 or in the format `fasta`"
            }
            (Kind::Fasta, _) => "; the format `fasta` leaves out headers and line ends",
            (Kind::Fastq, _) => "; the format `fastq` leaves out headers and qualities",
            _ => {
                ", and the text is all of its bytes; the format `raw` takes them without a warning"
            }
        };
        Some(format!("it looks like {}{consequence}", kind.name()))
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.sequences {
            None => write!(f, "raw bytes")?,
            Some(Sequences { kind, count, is_utf16 }) => {
                let plural = if count == 1 { "" } else { "s" };
                let encoding = if is_utf16 { ", UTF-16" } else { "" };
                write!(f, "{} ({count} sequence{plural}{encoding})", kind.name())?;
            }
        }
        match self.packed {
            None => Ok(()),
            Some(PackedFile { packing, members, .. })
                if members == 1 || packing == Packing::Bgzf =>
            {
                write!(f, " in {packing}")
            }
            Some(PackedFile { packing, members, .. }) => {
                write!(f, " in {packing} ({members} members)")
            }
        }
    }
}
