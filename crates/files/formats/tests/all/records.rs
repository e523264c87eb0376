//! FASTA and FASTQ, against their definitions.

use std::io::{self, BufRead, BufReader, ErrorKind, Read};

use suffixlab_formats::{FastaWriter, Record, Records};
use suffixlab_testkit::saved::{every_way, fuzz};

use crate::Trickle;

const FASTA: &str = "; notes\n>one é\nACgt \n\n# more\n  1 a*-c gg 6\n>two\n>three\tx\nt t\n";
const FASTQ: &str =
    "@one é\nACgta\n*-cgg\n+one é\n@+#;I\n>1III\n@two\n\n+\n\n@three\tx\ntt\n+\n+@\n";

type Pairs = Vec<(Vec<u8>, Vec<u8>)>;

fn read(file: impl BufRead) -> Result<Pairs, String> {
    let pair = |record: Record| (record.header.as_bytes().to_vec(), record.sequence);
    Records::new(file).map(|read| read.map(pair).map_err(|error| error.to_string())).collect()
}

fn naive_symbols(line: &[u8]) -> Option<Vec<u8>> {
    let words = line.split(u8::is_ascii_whitespace);
    let symbols =
        Vec::from_iter(words.filter(|word| !word.iter().all(u8::is_ascii_digit))).concat();
    let is_valid = |byte: &u8| byte.is_ascii_graphic() && !b"0123456789>@#;".contains(byte);
    (symbols.iter().all(is_valid) && !symbols.is_empty() && !line.starts_with(b"//"))
        .then(|| symbols.to_ascii_uppercase())
}

/// The records by the definition, for a file whose encoding is bytes.
fn naive(file: &[u8]) -> Option<Pairs> {
    let (mut records, mut mark, mut is_open) = (Pairs::new(), None, false);
    let mut lines = file.split(|byte| b"\r\n".contains(byte));
    while let Some(mut line) = lines.next() {
        while let Some(rest) = line.trim_ascii_start().strip_prefix(b"\xef\xbb\xbf") {
            line = rest;
        }
        match (line.trim_ascii_start(), mark) {
            ([] | [b';' | b'#', ..], _) => {}
            ([first @ b'>', header @ ..], None | Some(b'>'))
            | ([first @ b'@', header @ ..], None | Some(b'@'))
                if !is_open =>
            {
                (mark, is_open) = (Some(*first), *first == b'@');
                records.push((header.into(), Vec::new()));
            }
            ([b'+', ..], _) if is_open => {
                let (mut qualities, len) = (Vec::<u8>::new(), records.last()?.1.len());
                while qualities.len() < len {
                    qualities.extend(lines.next()?.iter().filter(|b| !b.is_ascii_whitespace()));
                }
                (qualities.len() == len && qualities.iter().all(u8::is_ascii_graphic))
                    .then_some(())?;
                is_open = false;
            }
            (_, Some(b'@')) if !is_open => return None,
            (line, _) => records.last_mut()?.1.extend(naive_symbols(line)?),
        }
    }
    (!is_open).then_some(records)
}

#[test]
fn both_formats_read_the_same_however_they_were_saved() {
    let expected = [("one é", "ACGTA*-CGG"), ("two", ""), ("three\tx", "TT")];
    let expected = Pairs::from(expected.map(|(header, symbols)| (header.into(), symbols.into())));
    for (way, file) in [FASTA, FASTQ, FASTA.trim(), FASTQ.trim()].into_iter().flat_map(every_way) {
        for step in [1, 3, 1000] {
            assert_eq!(read(BufReader::new(Trickle(&file, step))).as_ref(), Ok(&expected), "{way}");
        }
    }
    let mut records = Records::new(FASTQ.as_bytes());
    for (name, line) in [("one", 1), ("two", 7), ("three", 11)] {
        assert_eq!(records.next_header().unwrap().unwrap().name(), name.as_bytes());
        assert_eq!(records.header_line(), line);
    }
    assert_eq!(records.next_header().unwrap(), None);
    assert_eq!(read(&b""[..]), Ok(Vec::new()));
}

#[test]
fn a_fault_is_refused_with_its_line() {
    for (file, cause) in [
        ("\nACGT\n", "not FASTA: line 2 comes before any `>` header"),
        (">a\nAC>b\n", "line 2 has `>` inside a sequence"),
        (">a\nAC\nG1T\n", "line 3 has a digit inside a sequence"),
        (">a\n40 40 38\n", "line 2 has digits and no sequence"),
        (">a\nAC # note\n", "line 2 has `#` inside a sequence"),
        (">a\nAC\n//\n", "line 3 starts with `//`"),
        (">a\nAC\n@b\nAC\n+\nII\n", "line 3 has `@`"),
        ("@a\nAC\n", "not FASTQ: the record on line 1 is cut short"),
        ("@a\nAC\n+\nI", "is cut short: it has 2 symbols and 1 qualities"),
        ("@a\nAC\n+\nI\n@b\nAC\n+\nII\n", "line 1 does not have one quality for each of its 2"),
        ("@a\nAC\n@b\nAC\n+\nII\n", "the record on line 1 has no `+` line"),
        ("@a\nAC\n+\nII\nII\n", "line 5 should be a header"),
    ] {
        let error = read(file.as_bytes()).unwrap_err();
        assert!(error.contains(cause), "{file:?}: {error}");
        assert_eq!(Records::new(file.as_bytes()).filter(Result::is_err).count(), 1);
    }
}

#[test]
fn a_long_line_comes_in_pieces() {
    let file = format!("@a\n{}\n+\n{}\n", "acgt".repeat(100_000), "I".repeat(400_000));
    let (mut records, mut sequence) = (Records::new(file.as_bytes()), Vec::<u8>::new());
    records.next_header().unwrap();
    while let Some(piece) = records.next_piece().unwrap() {
        assert!((1..1 << 17).contains(&piece.len()));
        sequence.extend(piece);
    }
    assert!(sequence == b"ACGT".repeat(100_000));
}

#[test]
fn an_endless_file_is_refused() {
    let endless =
        |start: &'static str, byte| BufReader::new(start.as_bytes().chain(io::repeat(byte)));
    let error = Records::new(endless(">a\n", b'A')).with_limit(1_000).next().unwrap().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::FileTooLarge);
    for (start, byte) in [(">", b'a'), (">a\n#", b'a'), (">a\nA", b' '), (">a\n", b'\n')] {
        assert!(read(endless(start, byte)).unwrap_err().contains("limit of 16777216 bytes"));
    }
    assert!(read(endless("@a\nA\n+\n", b'I')).unwrap_err().contains("one quality for each"));
    assert!(Records::new(FASTA.as_bytes()).with_limit(12).all(|record| record.is_ok()));
    assert!(Records::new(FASTA.as_bytes()).with_limit(11).any(|record| record.is_err()));
}

#[test]
fn the_writer_wraps_lines_and_refuses_what_would_not_come_back() {
    let mut fasta = FastaWriter::new(Vec::new());
    assert!(fasta.write_sequence(b"A").is_err());
    fasta.write_record(b"empty", b"").unwrap();
    fasta.write_record(b"a b", &[b'A'; 59]).unwrap();
    fasta.write_sequence(&[b'C'; 61]).unwrap();
    assert!(fasta.write_header(b"two\nlines").is_err());
    let error = fasta.write_sequence(b"A1").unwrap_err();
    assert_eq!(error.to_string(), "`a` has `1`, which FASTA cannot hold");
    let expected = format!(">empty\n>a b\n{}C\n{}\n", "A".repeat(59), "C".repeat(60));
    assert_eq!(fasta.finish().unwrap(), expected.as_bytes());
}

#[test]
fn fuzzed_records_are_read_as_they_are_defined() {
    let samples = [FASTA, FASTQ].into_iter().flat_map(|text| {
        every_way(text).into_iter().map(|(_, file)| file).chain(vec![text.into(); 20])
    });
    fuzz(4_000, samples, &[b">", b";", b"#", b"@", b"+", b"//", b"\t", b"\x0c"], |file| {
        let records = read(file).ok();
        assert_eq!(read(BufReader::new(Trickle(file, 2))).ok(), records);
        if !file.iter().take(2).any(|byte| b"\0\xfe\xff".contains(byte)) {
            assert_eq!(records, naive(file));
        }
    });
}

#[test]
fn the_case_is_kept_on_request() {
    for file in [FASTA, FASTQ] {
        let records = Records::new(file.as_bytes()).keeping_case();
        let sequences = Vec::from_iter(records.map(|record| record.unwrap().sequence));
        assert_eq!(sequences, ["ACgta*-cgg", "", "tt"].map(str::as_bytes));
    }
}
