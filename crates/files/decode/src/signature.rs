//! What a file's first bytes say about it.

/// The number of bytes at the start of a file that are enough to tell its encoding or compression.
pub(crate) const SIGNATURE_LEN: usize = 10;

/// The name of the compressed or archive format whose files begin as `start` does.
///
/// ```
/// assert_eq!(suffixlab_decode::packing(b"\x1f\x8b\x08\0"), Some("gzip"));
/// assert_eq!(suffixlab_decode::packing(b"GATTACA"), None);
/// ```
pub fn packing(start: &[u8]) -> Option<&'static str> {
    Some(match start {
        [0x1f, 0x8b, ..] => "gzip",
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', b'&', b'S', b'Y', ..] => "bzip2",
        // An empty bzip2 stream has no block, so its end marker follows the header directly.
        [b'B', b'Z', b'h', _, 0x17, 0x72, 0x45, 0x38, 0x50, 0x90, ..] => "bzip2",
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => "xz",
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..0x60, 0x2a, 0x4d, 0x18, ..] => "zstd",
        [b'P', b'K', 3, 4, ..] => "zip (as .xlsx, .ods and .docx are)",
        _ => return None,
    })
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Encoding {
    /// UTF-8 or a single-byte code page. The bytes are passed on unchanged, because only the caller
    /// knows whether those outside ASCII matter.
    Bytes,
    /// UTF-16, with the function that reads two bytes as a code unit in the file's byte order.
    Utf16(fn([u8; 2]) -> u16),
}

/// A file's encoding and the length of its byte-order mark, or why it is not a text file.
///
/// Every format that is read this way starts with an ASCII character. So a zero byte beside that
/// character reveals UTF-16 even without a byte-order mark.
pub(crate) fn encoding(start: &[u8]) -> Result<(Encoding, usize), String> {
    if let Some(packing) = packing(start) {
        return Err(format!("it is packed by {packing}, and is not plain text"));
    }
    let [little, big] = [u16::from_le_bytes, u16::from_be_bytes].map(Encoding::Utf16);
    Ok(match start {
        [0xff, 0xfe, 0, 0, ..] | [_, 0, 0, 0, ..] | [0, 0, ..] => {
            return Err("it is UTF-32, or is not text; save it as UTF-8".into());
        }
        [0xef, 0xbb, 0xbf, ..] => (Encoding::Bytes, 3),
        [0xff, 0xfe, ..] => (little, 2),
        [0xfe, 0xff, ..] => (big, 2),
        [1..0x80, 0, ..] => (little, 0),
        [0, 1..0x80, ..] => (big, 0),
        _ => (Encoding::Bytes, 0),
    })
}
