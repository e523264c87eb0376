//! A text, and an account of how its file was read.

use std::fmt;

use suffixlab_decode::packing;

use crate::gzip::Members;
use crate::source::START;

/// A user's text. It displays as the way in which it was read, such as
/// `FASTA (2 sequences) in gzip`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// The text.
    pub bytes: Vec<u8>,
    pub(crate) members: Option<Members>,
    /// How many there were, if the file was FASTA.
    pub(crate) sequences: Option<usize>,
    pub(crate) is_utf16: bool,
    /// Whether the format came from the file's name.
    pub(crate) is_by_name: bool,
}

impl Reading {
    /// Why this may not be the text that was meant, if there is a sign of that.
    pub fn doubt(&self) -> Option<String> {
        if self.members.is_some_and(|members| members.is_bgzf && members.last_has_data) {
            return Some("it lacks the block that ends a BGZF file, so it may be cut short".into());
        } else if !self.is_by_name || self.sequences.is_some() {
            return None;
        }
        let start = &self.bytes[..self.bytes.len().min(START)];
        let plain = start.strip_prefix(b"\xef\xbb\xbf").unwrap_or(start).trim_ascii_start();
        let third_line = plain.split(|&byte| byte == b'\n').nth(2).unwrap_or_default();
        Some(match (packing(start), plain) {
            (Some("gzip"), _) if self.members.is_none() => {
                "it looks like gzip, which is unpacked only under a name that ends in .gz, or in \
                 the format `fasta`"
                    .into()
            }
            (Some(packing), _) => format!("it looks packed by {packing}, and was not unpacked"),
            (_, [b'>', ..] | [0xff, 0xfe, b'>', 0, ..] | [0xfe, 0xff, 0, b'>', ..]) => {
                "it looks like FASTA; the format `fasta` leaves out headers and line ends".into()
            }
            (_, [b'@', ..]) if third_line.starts_with(b"+") => {
                "it looks like FASTQ, so its headers and qualities are part of the text".into()
            }
            _ => return None,
        })
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let encoding = if self.is_utf16 { ", UTF-16" } else { "" };
        match self.sequences {
            None => write!(f, "raw bytes")?,
            Some(1) => write!(f, "FASTA (1 sequence{encoding})")?,
            Some(count) => write!(f, "FASTA ({count} sequences{encoding})")?,
        }
        match self.members {
            None => Ok(()),
            Some(Members { is_bgzf: true, .. }) => write!(f, " in BGZF"),
            Some(Members { count: 1, .. }) => write!(f, " in gzip"),
            Some(Members { count, .. }) => write!(f, " in gzip ({count} members)"),
        }
    }
}
