//! Traces and edits files, as people save them and as they get damaged.

use std::io::{self, BufRead, BufReader};

use suffixlab_changes::{read_edits, read_trace, write_step};
use suffixlab_dynbwt::{Edit, FmIndex, Position};
use suffixlab_esa::{Step, Text};
use suffixlab_formats::Layout;
use suffixlab_recode::{Engine, Recoder};
use suffixlab_testkit::saved::{self, fuzz};

const TRACE: &str = r#"{"length":2,"positions":[0,3]}

 {"positions": [2.0, 0], "length": 2}"#;
const EDITS: &str = r#"{"op":"insert","at":3,"text":"é😀"}
{"op":"delete","at":1,"length":2.0,"text":null}

{"op":"substitute","at":0,"bytes":[0.0,255]}
"#;
const JSON: &[&[u8]] =
    &[b"{", b"}", b"[", b"]", b",", b"1", b"7", b"null", b"\\ud800", b".5", b"\"x\":1,"];

fn edits(file: impl BufRead) -> Result<Vec<(usize, Edit)>, String> {
    read_edits(file).collect::<Result<_, _>>().map_err(|error| error.to_string())
}

fn samples(text: &str) -> impl Iterator<Item = Vec<u8>> {
    saved::every_way(text).into_iter().map(|(_, file)| file).chain(vec![text.into(); 20])
}

#[test]
fn the_encoding_and_the_line_ends_change_nothing() {
    let expected = vec![
        (1, Edit::Insert { at: Position(3), factor: "é😀".into() }),
        (2, Edit::Delete { at: Position(1), length: 2 }),
        (4, Edit::Substitute { at: Position(0), factor: vec![0, 255] }),
    ];
    for (way, file) in saved::every_way(EDITS) {
        assert_eq!(edits(&file[..]).as_ref(), Ok(&expected), "{way}");
    }
    let step = |positions: [u32; 2]| Step::new(2, positions.map(Position)).unwrap();
    for (way, file) in saved::every_way(TRACE) {
        let steps = Vec::from_iter(read_trace(&file[..]).map(Result::unwrap));
        assert_eq!(steps, [(1, step([0, 3])), (3, step([0, 2]))], "{way}");
    }
}

#[test]
fn a_file_of_another_kind_is_refused_with_the_cause() {
    let cause = |file: &[u8]| edits(file).unwrap_err();
    assert!(cause(b"\r{\"text\":\"caf\xe9\"}").contains("line 2: it is not UTF-8, at column 13"));
    assert!(cause(b"[\n{}]").contains("line 1: it is a JSON array"));
    for at in ["1.5", "-1.0", "4294967296", "1e30"] {
        let line = format!(r#"{{"op":"delete","at":{at},"length":1}}"#);
        assert!(cause(line.as_bytes()).contains("a whole number from 0 to 4294967295"), "{at}");
    }
    assert!(cause(b"\x1f\x8b\x08\0").contains("packed by gzip"));
    assert!(cause(b"\xff\xfe\n\0\n\0\0\xdc\n\0").contains("line 3: its UTF-16"));

    let endless = Vec::from_iter(read_edits(BufReader::new(io::repeat(b'A'))));
    assert!(matches!(&endless[..], [Err(error)] if error.to_string().contains("not JSON")));
}

#[test]
fn a_key_that_would_change_what_a_line_means_is_refused() {
    let mut layout = Layout::default();
    ["chr1 first", "chr2", "3"].iter().for_each(|header| layout.push(header.as_bytes(), 4));
    for (pair, cause) in [
        (r#""chrom":"chr9""#, "`chrom` names a record"),
        (r##""#CHROM":2"##, "`#CHROM` names a record"),
        (r#""Seq_Name":"x""#, "`Seq_Name` names a record"),
        (r#""anything":"chr1""#, "`anything` names a record"),
        (r#""REF":"G""#, "`REF` gives symbols"),
        (r#""word":"GA""#, "`word` gives symbols"),
        (r#""Pos":2"#, "`Pos` gives a position"),
        (r#""one-based":true"#, "`one-based` gives a position"),
        (r#""Length":3"#, "`Length` must be written `length`"),
    ] {
        let edit = format!(r#"{{"op":"substitute",{pair},"at":1,"text":"T"}}"#);
        let error = read_edits(edit.as_bytes()).for_records(&layout).next().unwrap().unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
        let step = format!(r#"{{"length":2,"positions":[0,3],{pair}}}"#);
        let error = read_trace(step.as_bytes()).for_records(&layout).next().unwrap().unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }

    let file = r#"{"op":"delete","at":1,"length":1,"id":"3"}
        {"op":"delete","at":1,"length":1,"id":"4","chrom":null,"note":"chr2","name":"snp"}"#;
    let mut edits = read_edits(file.as_bytes()).for_records(&layout);
    assert_eq!(edits.by_ref().flatten().count(), 2);
    let unknown = Vec::from_iter(edits.unknown_keys().iter().map(|key| (&*key.name, key.line)));
    assert_eq!(unknown, [("id", 1), ("chrom", 2), ("name", 2), ("note", 2)]);
}

#[test]
fn an_endless_line_or_gap_is_refused() {
    let endless = BufReader::new(io::Read::chain(&b"{\"text\":\""[..], io::repeat(b'A')));
    let error = read_edits(endless).with_line_limit(100_000).next().unwrap().unwrap_err();
    assert_eq!(error.to_string(), "line 1: it has more than the limit of 100000 bytes");
    assert!(edits(BufReader::new(io::repeat(b'\n'))).unwrap_err().contains("the blank lines pass"));
}

#[test]
fn a_line_may_be_long() {
    let factor = "A".repeat(200_000);
    let file = format!(r#"{{"op":"insert","at":0,"text":"{factor}"}}"#);
    let edit = Edit::Insert { at: Position(0), factor: factor.into() };
    assert_eq!(edits(file.as_bytes()), Ok(vec![(1, edit)]));
}

#[test]
fn fuzzed_edits_are_refused_or_leave_a_right_index() {
    fuzz(1_000, samples(EDITS), JSON, |file| {
        let mut index = FmIndex::new(b"GATTACA").unwrap();
        for (_, edit) in read_edits(file).flatten() {
            let before = index.text();
            assert!(index.apply(&edit).is_ok() || index.text() == before);
        }
        assert_eq!(index.check_invariants(), Ok(()));
    });
}

#[test]
fn fuzzed_traces_are_refused_or_leave_a_right_index() {
    fuzz(500, samples(TRACE), JSON, |file| {
        let steps = Vec::from_iter(read_trace(file).flatten().map(|(_, step)| step));
        let mut again = Vec::new();
        steps.iter().for_each(|step| write_step(&mut again, step).unwrap());
        assert_eq!(Vec::from_iter(read_trace(&again[..]).map(|read| read.unwrap().1)), steps);

        for &engine in Engine::ALL {
            let mut recoder = Recoder::new(Text::from_bytes(b"GAAGAAGC").unwrap(), engine);
            for step in &steps {
                let before = recoder.text();
                assert!(recoder.replace(step).is_ok() || recoder.text() == before);
            }
            recoder.esa().verify(&recoder.text()).unwrap();
        }
    });
}
