//! Telling what a file holds, from its first bytes or its name.

use std::io::Read;
use std::path::Path;

use suffixlab_decode::Decoder;

use crate::packing::extension;
use crate::{Packing, is_symbol};

/// What a file holds, once it is unpacked.
///
/// ```
/// use std::path::Path;
/// use suffixlab_formats::Kind;
///
/// assert_eq!(Kind::of(Path::new("reads.fq.zst"), b""), Kind::Fastq);
/// assert_eq!(Kind::of(Path::new("genome"), b">chr1\nACGT"), Kind::Fasta);
/// assert_eq!(Kind::of(Path::new("x.gb"), b"LOCUS       X"), Kind::Foreign("GenBank"));
/// assert_eq!(Kind::of(Path::new("alice.txt"), b"Alice was"), Kind::Raw);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// FASTA, which [`Records`](crate::Records) reads.
    Fasta,
    /// FASTQ, which [`Records`](crate::Records) reads.
    Fastq,
    /// The index of one text, as `suffixlab bwt --save` writes it.
    BwtIndex,
    /// The index of a collection, as `suffixlab index build` writes it.
    CollectionIndex,
    /// A grammar, as `suffixlab grammar` writes it.
    Grammar,
    /// A format that suffixlab recognises but does not read as a text, with that format's name. The
    /// user probably does not want to index such a file's raw bytes.
    Foreign(&'static str),
    /// Anything else.
    Raw,
    /// A suffix tree, as `suffixlab tree --save` writes it.
    SuffixTree,
}

impl Kind {
    /// The number of bytes at the start of a file that are enough to tell its kind.
    pub const START: usize = 1 << 12;

    /// The kind of the file at `path`, whose unpacked contents begin with `start`.
    ///
    /// The contents decide. The name is used only if the contents match no known format.
    pub fn of(path: &Path, start: &[u8]) -> Self {
        match Self::of_start(start) {
            Self::Raw => Self::of_name(path),
            kind => kind,
        }
    }

    /// The kind that a file's extension shows: FASTA, FASTQ or raw. The extension may be in either
    /// case, and may be followed by that of a [`Packing`], as in `x.fa.gz`.
    pub fn of_name(path: &Path) -> Self {
        let unpacked = Packing::of_name(path).and(path.file_stem()).map_or(path, Path::new);
        match extension(unpacked).unwrap_or_default().as_str() {
            "fa" | "fasta" | "fna" | "faa" | "fas" | "fsa" | "ffn" | "frn" | "mfa" | "mpfa" => {
                Self::Fasta
            }
            "fq" | "fastq" => Self::Fastq,
            _ => Self::Raw,
        }
    }

    /// The kind that a file's first [`START`](Self::START) bytes show.
    pub fn of_start(start: &[u8]) -> Self {
        let start = &start[..start.len().min(Self::START)];
        of_binary(start).unwrap_or_else(|| {
            // A decoding error is ignored. `start` may end in the middle of a character, and the
            // text before the error is enough.
            let mut text = Vec::new();
            Decoder::new(start).read_to_end(&mut text).ok();
            of_text(text.trim_ascii_start(), start.len() == Self::START)
        })
    }

    /// Whether it is FASTA or FASTQ.
    pub fn has_records(self) -> bool {
        matches!(self, Self::Fasta | Self::Fastq)
    }

    /// The name of this kind in messages.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fasta => "FASTA",
            Self::Fastq => "FASTQ",
            Self::BwtIndex => "a saved BWT index",
            Self::CollectionIndex => "a collection index",
            Self::SuffixTree => "a saved suffix tree",
            Self::Grammar => "a grammar file",
            Self::Foreign(name) => name,
            Self::Raw => "raw bytes",
        }
    }
}

/// The signatures of binary formats: a kind, an offset, and the bytes that such a file has there.
const BINARY_SIGNATURES: &[(Kind, usize, &[u8])] = &[
    (Kind::BwtIndex, 0, b"SLBWTIDX"),
    (Kind::CollectionIndex, 0, b"SLGENIDX"),
    (Kind::SuffixTree, 0, b"SLSUFTRE"),
    (Kind::Foreign("a tar archive"), 257, b"ustar\0"),
    (Kind::Foreign("a tar archive"), 257, b"ustar  \0"),
    (Kind::Foreign("a 7z archive"), 0, b"7z\xbc\xaf\x27\x1c"),
    (Kind::Foreign("lz4"), 0, b"\x04\x22\x4d\x18"),
    (Kind::Foreign("2bit"), 0, b"\x43\x27\x41\x1a"),
    (Kind::Foreign("2bit"), 0, b"\x1a\x41\x27\x43"),
    (Kind::Foreign("BAM"), 0, b"BAM\x01"),
    (Kind::Foreign("BCF"), 0, b"BCF\x02"),
    (Kind::Foreign("CRAM"), 0, b"CRAM\x02"),
    (Kind::Foreign("CRAM"), 0, b"CRAM\x03"),
    (Kind::Foreign("SRA"), 0, b"NCBI.sra"),
];

/// The signatures of text formats: a name, and the bytes with which such a file begins.
const TEXT_SIGNATURES: &[(&str, &[u8])] = &[
    ("GenBank", b"LOCUS  "),
    ("EMBL or UniProt", b"ID   "),
    ("SAM", b"@HD\t"),
    ("SAM", b"@SQ\t"),
    ("VCF", b"##fileformat=VCF"),
    ("GFF", b"##gff-version"),
    ("Stockholm", b"# STOCKHOLM"),
    ("Clustal", b"CLUSTAL "),
    ("NEXUS", b"#NEXUS"),
];

fn of_binary(start: &[u8]) -> Option<Kind> {
    let has = |at: usize, bytes| start.get(at..).is_some_and(|rest| rest.starts_with(bytes));
    let found = BINARY_SIGNATURES.iter().find(|&&(_, at, bytes)| has(at, bytes));
    found.map(|&(kind, ..)| kind).or_else(|| suffixlab_decode::packing(start).map(Kind::Foreign))
}

/// The kind of a text file that begins with `text`. `is_truncated` says that the file may be
/// longer.
fn of_text(text: &[u8], is_truncated: bool) -> Kind {
    if let Some(&(name, _)) = TEXT_SIGNATURES.iter().find(|(_, start)| text.starts_with(start)) {
        return Kind::Foreign(name);
    } else if is_grammar(text) {
        return Kind::Grammar;
    }
    let mut lines = text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    match lines.find(|line| !matches!(line, [] | [b';' | b'#', ..])) {
        // A `#` line followed by `> ` is a Markdown heading and a quotation, not FASTA.
        Some([b'>', b' ', ..]) if text.starts_with(b"#") => Kind::Raw,
        Some([b'>', ..]) => Kind::Fasta,
        Some([b'@', ..]) => {
            // If the first read is long, its `+` line lies beyond the end of `text`.
            let is_sequence = |line: &[u8]| line.iter().all(|&byte| is_symbol(byte));
            match lines.find(|line| line.starts_with(b"+") || !is_sequence(line)) {
                Some([b'+', ..]) => Kind::Fastq,
                None if is_truncated && text.contains(&b'\n') => Kind::Fastq,
                _ => Kind::Raw,
            }
        }
        _ => Kind::Raw,
    }
}

/// Whether `text` is the start of a grammar file.
///
/// `jq` or a script may have indented the file and sorted its keys, and its first list may run past
/// the end of `text`. So this requires only that the first list is named `start` or `rules` and
/// holds numbers. If that list ends within `text`, there must also be a `format` key.
fn is_grammar(text: &[u8]) -> bool {
    let json = Vec::from_iter(text.iter().copied().filter(|byte| !byte.is_ascii_whitespace()));
    let Some(mut rest) = json.strip_prefix(b"{") else { return false };
    let mut has_format = false;
    if let Some(value) = rest.strip_prefix(br#""format":"#) {
        let end = value.iter().position(|&byte| byte == b',').map_or(0, |comma| comma + 1);
        (rest, has_format) = (&value[end..], true);
    }
    let keys: [&[u8]; 2] = [br#""start":["#, br#""rules":["#];
    let Some(list) = keys.iter().find_map(|key| rest.strip_prefix(*key)) else { return false };
    match list.iter().position(|byte| !b"0123456789.,[]".contains(byte)) {
        None => true,
        Some(end) => {
            let names_format = memchr::memmem::find(list, br#""format":"#).is_some();
            let is_whole = list[..end].ends_with(b"],") || list[..end].ends_with(b"]");
            is_whole && (has_format || names_format)
        }
    }
}
