//! Reading users' files.

use std::io::Write;

use flate2::write::GzEncoder;
use suffixlab_corpus::{Format, Input, Origin, read_text};

const FASTA: &[u8] = b">one\nACgt\nAC\n>two\nttg\n";
const TEXT: &[u8] = b"ACGTAC\nTTG";

fn read(name: &str, bytes: &[u8], format: Format) -> Result<Vec<u8>, String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    read_text(&folder.path().join(name), format).map_err(|error| error.to_string())
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn the_name_or_the_caller_decides_the_format() {
    for name in ["x.fa", "x.FASTA", "x.fna", "x.Faa"] {
        assert_eq!(read(name, FASTA, Format::Auto).unwrap(), TEXT);
        assert_eq!(read(&format!("{name}.GZ"), &gzip(FASTA), Format::Auto).unwrap(), TEXT);
    }
    assert_eq!(read("x.txt", FASTA, Format::Auto).unwrap(), FASTA);
    assert_eq!(read("x.txt.gz", &gzip(FASTA), Format::Auto).unwrap(), FASTA);
    assert_eq!(read("x.fa.gz", &gzip(FASTA), Format::Raw).unwrap(), gzip(FASTA));
    assert_eq!(read("x", &gzip(FASTA), Format::Fasta).unwrap(), TEXT);
}

#[test]
fn fasta_reads_the_same_however_it_was_saved() {
    for saved in [
        &b">one\r\nACGT\r\nAC\r\n>two\r\nTTG"[..],
        b">one\rACGTAC\r>two\rTTG\r",
        b"\xef\xbb\xbf\n>one \nACG TAC  \n\n; a comment\n>two\nT\nT\nG\n\n",
        &[gzip(&FASTA[..9]), gzip(&FASTA[9..])].concat(),
    ] {
        assert_eq!(read("x.fa", saved, Format::Auto).unwrap(), TEXT);
    }
    assert_eq!(read("x.fa", b"", Format::Auto).unwrap(), b"");
    assert_eq!(read("x.fa", b">a\n>b\nA\n", Format::Auto).unwrap(), b"\nA");
}

#[test]
fn a_malformed_file_is_refused_with_the_cause() {
    let cause = |name, bytes: &[u8]| read(name, bytes, Format::Auto).unwrap_err();
    assert!(cause("x.fa", b"\r\nACGT\r\n").contains("line 2 comes before any `>` header"));
    assert!(cause("x.fa", b">a\nAC>b\nGT\n").contains("line 2 has `>` inside a sequence"));
    assert!(cause("x.fa", b"\xff\xfe>\0a\0").contains("UTF-16"));
    assert!(cause("x.gz", b"plain text, not packed").contains("is not gzip"));
    assert!(cause("x.gz", &gzip(FASTA)[..20]).contains("is not gzip"));
}

#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(1 << 31).unwrap();
    let error = read_text(file.path(), Format::Raw).unwrap_err();
    assert!(error.to_string().contains("more than 2147483645 bytes"));
}

#[test]
fn a_users_file_is_a_published_one_only_by_its_checksum() {
    assert_eq!(Input::from_user("a.txt".into(), b"a".into()).origin, Origin::Published);
    assert_eq!(Input::from_user("a.txt".into(), b"b".into()).origin, Origin::User);
}
