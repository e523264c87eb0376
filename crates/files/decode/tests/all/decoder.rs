//! The decoder, against decoding a whole file at once.

use std::io::{BufReader, Read};

use suffixlab_decode::Decoder;
use suffixlab_testkit::saved::{self, fuzz};

const TEXT: &str = "first\n\né 😀 \u{d0a}\nlast";

fn decode(file: &[u8], buffer: usize) -> Result<Vec<u8>, String> {
    let mut text = Vec::new();
    let read = Decoder::new(BufReader::with_capacity(buffer, file)).read_to_end(&mut text);
    read.map(|_| text).map_err(|error| error.to_string())
}

#[test]
fn every_way_to_save_gives_the_text_whatever_the_buffer() {
    for text in [TEXT, "", "a", "\n"] {
        for (way, file) in saved::every_way(text) {
            for buffer in [1, 2, 3, 5, 1000] {
                assert_eq!(decode(&file, buffer), Ok(text.into()), "{way}");
            }
        }
    }
}

#[test]
fn line_ends_can_be_kept() {
    let mut decoder = Decoder::new(&b"\xfe\xff\0a\0\r\0\n\0\r"[..]).keeping_line_ends();
    assert_eq!(std::io::read_to_string(&mut decoder).unwrap(), "a\r\n\r");
    assert!(decoder.is_utf16());
}

#[test]
fn what_is_not_text_is_refused_with_the_cause() {
    for (file, cause) in [
        (&b"\xff\xfea\0b"[..], "ends inside a character"),
        (b"\xff\xfea\0\x3d\xd8", "ends inside a character"),
        (b"\xff\xfea\0\x3d\xd8b\0", "half of a surrogate pair"),
        (b"\xff\xfe\0\0a\0\0\0", "UTF-32"),
        (b"\x1f\x8b\x08", "gzip"),
        (b"BZh91AY&SY", "bzip2"),
        (b"PK\x03\x04", ".xlsx"),
    ] {
        assert!(decode(file, 1).unwrap_err().contains(cause), "{cause}");
    }
}

#[test]
fn fuzzed_files_decode_as_they_do_whole() {
    let samples = saved::every_way(TEXT).into_iter().map(|(_, file)| file);
    fuzz(2_000, samples, &[b"\x3d\xd8", b"\r\0"], |file| {
        let decoded = decode(file, 1000).ok();
        assert_eq!(decoded, decode(file, 1).ok());
        assert!(decoded.as_ref().is_none_or(|text| !text.contains(&b'\r')));
        if let [0xfe, 0xff, rest @ ..] = file {
            let (pairs, odd) = rest.as_chunks();
            let units = Vec::from_iter(pairs.iter().copied().map(u16::from_be_bytes));
            let whole = String::from_utf16(&units).ok().filter(|_| odd.is_empty());
            let whole = whole.map(|text| text.replace("\r\n", "\n").replace('\r', "\n"));
            assert_eq!(decoded, whole.map(String::into_bytes));
        }
    });
}
