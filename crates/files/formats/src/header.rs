//! The line that names a record.

use std::fmt;

/// A record's first line, without its `>` or `@` and its line end. It need not be UTF-8.
///
/// `Display` shows only its [name](Self::name).
///
/// ```
/// let header = suffixlab_formats::Header::from(&b"chr1 Homo sapiens"[..]);
/// assert_eq!(header.name(), b"chr1");
/// assert_eq!(header.as_bytes(), b"chr1 Homo sapiens");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Header(pub(crate) Vec<u8>);

impl Header {
    /// The whole header.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    /// The header up to its first space or tab. As in samtools, `> chr1` is named `chr1` too.
    pub fn name(&self) -> &[u8] {
        let header = self.0.trim_ascii_start();
        &header[..memchr::memchr2(b' ', b'\t', header).unwrap_or(header.len())]
    }
}

impl From<&[u8]> for Header {
    fn from(header: &[u8]) -> Self {
        Self(header.into())
    }
}

impl From<Vec<u8>> for Header {
    fn from(header: Vec<u8>) -> Self {
        Self(header)
    }
}

impl fmt::Display for Header {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        String::from_utf8_lossy(self.name()).fmt(f)
    }
}
