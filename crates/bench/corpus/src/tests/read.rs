//! Reading users' files.

use std::io::{Read, Write};

use crate::{Format, Input, Origin, Reading, read_text, read_text_within};
use suffixlab_formats::{Packed, Packing, Records};
use suffixlab_testkit::saved::{self, fuzz};

const FASTA: &[u8] = b">one\nACgt\nAC\n>two\nttg\n";
const TEXT: &[u8] = b"ACGTAC\nTTG";

fn within(name: &str, bytes: &[u8], format: Format, limit: usize) -> Result<Reading, String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    read_text_within(&folder.path().join(name), format, limit).map_err(|error| error.to_string())
}

fn read(name: &str, bytes: &[u8], format: Format) -> Result<Vec<u8>, String> {
    Ok(within(name, bytes, format, usize::MAX)?.bytes)
}

/// A BGZF block: a member whose header gives its size.
fn block(bytes: &[u8]) -> Vec<u8> {
    let builder = flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0");
    let mut encoder = builder.write(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    let mut block = encoder.finish().unwrap();
    let size = block.len() as u16 - 1;
    block[16..18].copy_from_slice(&size.to_le_bytes());
    block
}

fn bgzf(bytes: &[u8]) -> Vec<u8> {
    bytes.chunks(7).chain([&[][..]]).flat_map(block).collect()
}

fn pack(packing: Packing, bytes: &[u8]) -> Vec<u8> {
    let mut packed = Packed::new(Vec::new(), Some(packing)).unwrap();
    packed.write_all(bytes).unwrap();
    packed.finish().unwrap()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    pack(Packing::Gzip, bytes)
}

#[test]
fn the_name_or_the_caller_decides_the_format() {
    let fastq = b"@one\nACgtAC\n+\nIIIIII\n@two\nttg\n+\nIII\n";
    for (name, file) in [("x.FASTA", FASTA), ("x.mpfa", FASTA), ("x.fq", fastq), ("x.fa", fastq)] {
        assert_eq!(read(name, file, Format::Auto).unwrap(), TEXT);
        for name in ["GZ", "bgz", "bz2", "xz", "zst"].map(|end| format!("{name}.{end}")) {
            let packing = Packing::of_name(name.as_ref()).unwrap();
            let members = [pack(packing, &file[..9]), pack(packing, &file[9..])].concat();
            assert_eq!(read(&name, &members, Format::Auto).unwrap(), TEXT);
            assert_eq!(read("x", &members, Format::Fastq).unwrap(), TEXT);
            let cut = read(&name, &members[..members.len() - 1], Format::Auto).unwrap_err();
            assert!(cut.contains("cut short"), "{cut}");
        }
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
        b">caf\xe9\nACGTAC\n\xef\xbb\xbf>two\nTTG",
        &[gzip(&FASTA[..9]), gzip(b""), gzip(&FASTA[9..]), vec![0; 512]].concat(),
        &bgzf(FASTA),
    ] {
        assert_eq!(read("x.fa", saved, Format::Auto).unwrap(), TEXT);
    }
    for (way, file) in saved::every_way(str::from_utf8(FASTA).unwrap()) {
        assert_eq!(read("x.fa", &file, Format::Auto).unwrap(), TEXT, "{way}");
        assert_eq!(read("x.fa.gz", &bgzf(&file), Format::Auto).unwrap(), TEXT, "{way}");
    }
    let wide = format!("{0}>{1}\n{0}{1}{0}\n", " ".repeat(70_000), "a".repeat(140_000));
    assert_eq!(read("x.fa", wide.as_bytes(), Format::Auto).unwrap(), [b'A'; 140_000]);
    assert_eq!(read("x.fa", b"", Format::Auto).unwrap(), b"");
    assert_eq!(read("x.fa", b">a\n>b\nA\n", Format::Auto).unwrap(), b"\nA");
}

#[test]
fn a_malformed_file_is_refused_with_the_cause() {
    let cause = |name, bytes: &[u8]| read(name, bytes, Format::Auto).unwrap_err();
    assert!(cause("x.fa", b"\r\nACGT\r\n").contains("line 2 comes before any `>` header"));
    assert!(cause("x.fa", b">a\nAC>b\nGT\n").contains("line 2 has `>` inside a sequence"));
    assert!(cause("x.fa", b"\xff\xfe>\0a").contains("is not FASTA: its UTF-16 ends inside"));
    assert!(cause("x.fa", b"LOCUS       X\n").contains("is not FASTA: it looks like GenBank"));
    assert!(cause("x.fa.gz", &gzip(&gzip(FASTA))).contains("is not FASTA: it looks like gzip"));
    assert!(cause("x.gz", b"PK\x03\x04").contains("is not gzip: it looks like zip"));
    assert!(cause("x.xz", b"plain").contains("take .xz off its name"));
    assert!(cause("x.fa.bgz", &block(FASTA)).contains("cut short"));
    assert!(cause("x.gz", &[gzip(FASTA), FASTA.into()].concat()).contains("follows member 1"));
    assert!(cause("x.gz", b"plain text, not packed").contains("is not gzip"));
    let whole = gzip(FASTA);
    for len in 0..whole.len() {
        assert!(cause("x.fa.gz", &whole[..len]).contains("cut short"), "{len}");
    }
    let mut damaged = gzip(b">a\nA\0\n");
    *damaged.last_mut().unwrap() ^= 1;
    assert!(cause("x.fa.gz", &damaged).contains("is not gzip: member 1 is damaged"));
}

#[test]
fn a_reading_says_how_it_went_and_what_is_doubtful() {
    let cut_bgzf = block(FASTA);
    for (name, file, how, doubt) in [
        ("x", TEXT, "raw bytes", ""),
        ("x.fa", b"\xff\xfe>\0", "FASTA (1 sequence, UTF-16)", ""),
        ("x.gz", &gzip(TEXT).repeat(2), "raw bytes in gzip (2 members)", ""),
        ("x.fa.gz", &bgzf(FASTA), "FASTA (2 sequences) in BGZF", ""),
        ("x.fa.gz", &cut_bgzf, "FASTA (2 sequences) in BGZF", "may be cut short"),
        ("x", &gzip(TEXT), "raw bytes", "looks like gzip"),
        ("x.fq.xz", &pack(Packing::Xz, b"@r\nA\n+\nI"), "FASTQ (1 sequence) in xz", ""),
        ("x", b"\xfd7zXZ\0", "raw bytes", "looks like xz"),
        ("x.txt.gz", &gzip(FASTA), "raw bytes in gzip", "looks like FASTA"),
        ("x.txt", b"@read\nAC\n+\nII\n", "raw bytes", "looks like FASTQ"),
        ("x.gb", b"LOCUS       X\n", "raw bytes", "looks like GenBank"),
    ] {
        let reading = within(name, file, Format::Auto, 100).unwrap();
        assert_eq!(reading.to_string(), how);
        let found = reading.doubt().unwrap_or_default();
        assert!(found.contains(doubt) && found.is_empty() == doubt.is_empty(), "{name}: {found}");
        assert_eq!(within(name, file, Format::Raw, 1000).unwrap().doubt(), None);
    }
}

#[test]
fn the_limit_is_on_the_symbols_and_a_refusal_gives_both() {
    for (name, file) in [("x", TEXT), ("x.fa", FASTA), ("x.gz", &gzip(TEXT))] {
        assert_eq!(within(name, file, Format::Auto, 10).unwrap().bytes, TEXT);
        let error = within(name, file, Format::Auto, 9).unwrap_err();
        assert!(error.ends_with("has 10 symbols, and the limit is 9"), "{error}");
    }
}

#[test]
fn a_long_text_is_counted_and_then_read() {
    let file = gzip(&[b'a'; 1 << 20]).repeat(33);
    assert!(read("x.gz", &file, Format::Auto).unwrap() == vec![b'a'; 33 << 20]);
}

#[test]
fn many_headers_are_counted_and_then_kept_or_refused() {
    let file = gzip(&[&b">"[..], &[b'a'; 1 << 20], b"\nA\n"].concat()).repeat(33);
    let reading = within("x.fa.gz", &file, Format::Auto, 1 << 30).unwrap();
    assert_eq!(reading.layout.unwrap().records().count(), 33);
    let error = within("x.fa.gz", &file, Format::Auto, 100).unwrap_err();
    assert!(error.contains("its headers take more than the limit of 33554432 bytes"), "{error}");
}

#[cfg(unix)]
#[test]
fn an_endless_stream_is_refused() {
    let error = read_text_within("/dev/zero".as_ref(), Format::Auto, 5000).unwrap_err();
    assert!(error.to_string().contains("has more than"), "{error}");
}

#[test]
fn fuzzed_fasta_is_its_records_joined() {
    let samples = saved::every_way("; notes\n>one é\nACgt \n\nA*-C\n>two\n>three\nt t\n");
    let samples = samples.into_iter().map(|(_, file)| file).chain(vec![FASTA.into(); 9]);
    fuzz(1_000, samples, &[b">", b";", b"@", b"\t", b"\x0c"], |file| {
        let records: Option<Vec<_>> = Records::new(file).map(Result::ok).collect();
        let reading = within("x.fa", file, Format::Auto, usize::MAX).ok();
        assert_eq!(reading.is_some(), records.is_some());
        if let (Some(Reading { bytes, layout: Some(layout), .. }), Some(records)) =
            (&reading, records)
        {
            let found = layout.records().map(|(header, place)| (header, &bytes[place]));
            assert!(found.eq(records.iter().map(|r| (r.header.as_bytes(), &r.sequence[..]))));
        }
        let text = reading.map(|reading| reading.bytes);
        assert_eq!(read("x.fa.gz", &gzip(file), Format::Auto).ok(), text);
    });
}

#[test]
fn fuzzed_gzip_gives_whole_members_or_is_refused() {
    let samples = [gzip(TEXT), gzip(TEXT).repeat(3), [block(TEXT), block(b"")].concat()];
    fuzz(1_000, samples, &[b"\x1f\x8b\x08"], |file| {
        let mut plain = Vec::new();
        let plainly = flate2::read::MultiGzDecoder::new(file).read_to_end(&mut plain);
        match read("x.gz", file, Format::Auto) {
            Ok(text) => {
                assert_eq!(text, TEXT.repeat(text.len() / TEXT.len()));
                assert!(plainly.is_err() || text == plain);
            }
            Err(error) => assert!(plainly.is_err() && error.contains("is not gzip"), "{error}"),
        }
    });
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
