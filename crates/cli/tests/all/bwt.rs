//! `bwt`, as a user runs it.

use crate::common::Sandbox;
use serde_json::json;
use suffixlab_testkit::{naive, texts};

const EDITS: &str = "\u{feff}{\"op\":\"insert\",\"at\":2,\"text\":\"G\"}\r\n\r\n\
    {\"at\":7,\"op\":\"insert\",\"bytes\":[0,255]}\n\
    {\"op\":\"delete\",\"at\":0,\"length\":1}\n\
    {\"op\":\"substitute\",\"at\":6,\"text\":\"T\"}";
const EDITED: &[u8] = b"TGCTGCT\xff";

#[test]
fn it_edits_and_then_answers() {
    let sandbox = Sandbox::new();
    sandbox.write("text.fa", ">one\nctc\nTGC\n");
    sandbox.write("edits", EDITS);
    for options in ["", "--policy pure --sample-rate 2"] {
        let args = "bwt text.fa --edits edits --dump bwt --text out --locate GCT --verify";
        let result = sandbox.json(&format!("{args} {options}"));
        let (letters, primary) = naive::bwt(EDITED);
        assert_eq!(std::fs::read(sandbox.path("bwt")).unwrap(), letters);
        assert_eq!(std::fs::read(sandbox.path("out")).unwrap(), EDITED);
        assert_eq!(
            ["symbols", "primary", "edits", "positions"].map(|field| result[field].clone()),
            [json!(8), json!(primary), json!(4), json!([1, 4])]
        );
        assert!(result["edit_cpu_seconds"].is_f64());
    }
    assert!(sandbox.ok("bwt text.fa --locate CT").contains("[0,2]"));
    assert_eq!(sandbox.pipe("bwt - --dump -", b"ATGCG").stdout, b"GGCTA");
}

#[test]
fn sizes_are_the_allocators_and_the_empty_text_has_figures() {
    let sandbox = Sandbox::new();
    sandbox.write("dna", texts::random(100_000, 4, 1));
    let bits = |args| sandbox.json(args)["bits_per_symbol"].as_f64().unwrap();
    assert!((4.5..6.0).contains(&bits("bwt dna")) && bits("bwt dna --sample-rate 4") > 20.0);
    let empty = sandbox.json("bwt - --locate A");
    assert_eq!((&empty["bits_per_symbol"], &empty["positions"]), (&json!(0.0), &json!([])));
}

#[test]
fn a_saved_index_is_edited_in_place_and_a_damaged_one_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("text", "CTCTGC");
    sandbox.write("edits", EDITS);
    sandbox.ok("bwt text --save index");
    sandbox.ok("bwt --load index --edits edits --verify --save index");
    assert_eq!(sandbox.pipe("bwt --load index --text -", b"").stdout, EDITED);

    let mut file = std::fs::read(sandbox.path("index")).unwrap();
    sandbox.write("cut", &file[..file.len() - 1]);
    file[65] ^= 1;
    sandbox.write("damaged", file);
    sandbox.fails("bwt --load cut", 1, "cannot load cut: it is cut short");
    sandbox.fails("bwt --load damaged", 1, "checksum");
    sandbox.fails("bwt --load text", 1, "not a saved BWT index");
    sandbox.fails("bwt --load .", 1, "is a directory");
}

#[test]
fn a_bad_line_is_named_and_nothing_is_written() {
    let sandbox = Sandbox::new();
    sandbox.write("text", "banana");
    sandbox.write("index", "earlier");
    for (line, cause) in [
        (r#"{"op":"insert","at":8,"text":"A"}"#, "position 8 is past the end of a text of 7"),
        (r#"{"op":"delete","at":5,"length":3}"#, "3 symbols from position 5 run past the end"),
        (r#"{"op":"substitute","at":7,"text":"A"}"#, "1 symbols from position 7"),
        (r#"{"op":"move","at":0}"#, "unknown variant `move`"),
        (r#"{"op":"insert","text":"A"}"#, "missing field `at`"),
        (r#"{"op":"insert","at":-1,"text":"A"}"#, "invalid value: integer `-1`"),
        (r#"{"op":"insert","at":0,"bytes":[256]}"#, "invalid value: integer `256`"),
        (r#"{"op":"insert","at":0}"#, "an insertion or substitution needs `text`"),
        (
            r#"{"op":"insert","at":0,"text":"A","bytes":[1]}"#,
            "an edit takes `text` or `bytes`, not both",
        ),
        (r#"{"op":"delete","at":0,"text":"b"}"#, "a deletion takes `length`"),
        (r#"{"op":"substitute","at":0,"length":2,"text":"b"}"#, "`length` is 2"),
        (r#"{"op":"insert","at":0,"te"#, "EOF"),
    ] {
        sandbox
            .write("edits", format!("{{\"op\":\"insert\",\"at\":0,\"text\":\"A\"}}\n\n{line}\n"));
        let cause = format!("cannot apply edits: line 3: {cause}");
        sandbox.fails("bwt text --edits edits --dump bwt --save index", 1, &cause);
        assert_eq!(sandbox.list("."), ["edits", "index", "text"]);
        assert_eq!(sandbox.read("index"), "earlier");
    }
}

#[test]
fn wrong_usage_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.fails("bwt", 2, "<FILE>");
    sandbox.fails("bwt text --load index", 2, "cannot be used with");
    sandbox.fails("bwt text --sample-rate 0", 2, "--sample-rate");
    sandbox.fails("bwt - --edits -", 2, "both be standard input");
    sandbox.fails("bwt - --dump out --save out", 2, "two outputs");
    sandbox.fails("bwt missing --dump out", 1, "cannot read missing");
    assert!(sandbox.list(".").is_empty());
}
