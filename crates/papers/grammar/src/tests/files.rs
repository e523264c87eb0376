//! Grammar files, and expanding what they hold.

use crate::{ExpandError, Grammar, Sequence};
use suffixlab_testkit::saved::fuzz;

/// A file of format 1, which every release must open. Its first rule names a later one.
const FORMAT_1: &str = "{\"format\":1,\"start\":[256,0,256],\"rules\":[[257,257,255],[97,98]]}\n";

fn of(start: &str, rules: impl IntoIterator<Item = String>) -> Grammar {
    let rules = Vec::from_iter(rules.into_iter().map(|body| format!("[{body}]"))).join(",");
    Grammar::load(format!(r#"{{"format":1,"start":[{start}],"rules":[{rules}]}}"#).as_bytes())
        .unwrap()
}

/// Rule 0 is `first`, and each other is the one before it twice.
fn doubling(first: &str, rules: usize) -> Grammar {
    let later = (256..255 + rules).map(|before| format!("{before},{before}"));
    of(&(255 + rules).to_string(), [first.into()].into_iter().chain(later))
}

#[test]
fn format_1_opens_and_is_what_we_write() {
    let grammar = Grammar::load(FORMAT_1.as_bytes()).unwrap();
    assert_eq!((grammar.rules(), grammar.size()), (2, 11));
    assert!(grammar.generates(b"abab\xff\0abab\xff") && !grammar.generates(b"abab\xff\0abab"));
    assert!(grammar.rule(2).is_none());
    let mut written = Vec::new();
    grammar.save(&mut written).unwrap();
    assert_eq!(written, FORMAT_1.as_bytes());
    let with_points = FORMAT_1.replace("1,", "1.0,").replace("256", "2.56e2");
    assert_eq!(Grammar::load(with_points.as_bytes()).unwrap(), grammar);
    assert_eq!(Grammar::load(format!("\u{feff} {FORMAT_1}").as_bytes()).unwrap(), grammar);
}

#[test]
fn a_list_of_records_is_kept_beside_the_grammar() {
    let (grammar, sequences) = (of("65", []), vec![Sequence::new("chr1 first".into(), 1)]);
    let mut file = Vec::new();
    grammar.save_with_sequences(&mut file, Some(&sequences)).unwrap();
    assert!(file.ends_with(b"\"sequences\":[{\"header\":\"chr1 first\",\"length\":1}]}\n"));
    assert_eq!(Grammar::load_with_sequences(&file[..]).unwrap(), (grammar, Some(sequences)));
    for file in [FORMAT_1, &FORMAT_1.replace('}', r#","sequences":3}"#)] {
        assert_eq!(Grammar::load_with_sequences(file.as_bytes()).unwrap().1, None);
    }
}

#[test]
fn a_bad_file_is_refused_with_the_cause() {
    for (file, cause) in [
        (r#"{"format":1,"start":[256],"rules":[[256]]}"#, "cycle: rule 0"),
        (r#"{"format":1,"start":[],"rules":[[1],[258],[2,257]]}"#, "cycle: rule 1"),
        (r#"{"format":1,"start":[256],"rules":[]}"#, "unknown rule 0: the start rule has"),
        (r#"{"format":1,"start":[],"rules":[[4294967552]]}"#, "rule 0 has the value 4294967552"),
        (r#"{"rules":"other","format":2}"#, "unknown format 2"),
        (r#"{"format":"1","start":[],"rules":[]}"#, r#"format "1": it is a string"#),
        (r#"{"start":[],"rules":[]}"#, "missing field `format`"),
        (r#"{"format":1,"start":[-1],"rules":[]}"#, "-1 is neither a byte nor a rule"),
        (r#"{"format":1,"start":[97.5],"rules":[]}"#, "97.5 is neither"),
        (r#"{"format":1,"start":[1],"rules":[["#, "EOF"),
        ("", "EOF"),
    ] {
        let message = Grammar::load(file.as_bytes()).unwrap_err().to_string();
        assert!(message.contains(cause), "{file}: {message}");
    }
}

#[test]
fn the_length_is_known_before_any_symbol() {
    let grammar = doubling("97", 41);
    assert_eq!(grammar.expand(1 << 40).unwrap().remaining(), 1 << 40);
    assert!(grammar.expand(1 << 40).unwrap().take(100).eq([97; 100]));
    let limit = (1 << 40) - 1;
    assert_eq!(grammar.expand(limit).unwrap_err(), ExpandError::TooLong { len: 1 << 40, limit });
    let message = doubling("97", 200).expand(u64::MAX).unwrap_err().to_string();
    assert!(message.contains("18446744073709551615 or more"), "{message}");
}

#[test]
fn empty_and_single_rules_cost_nothing_and_depth_needs_no_stack() {
    assert!(doubling("", 200).generates(b""));
    let depth = 100_000;
    let chain = |rest: &'static str| {
        (257..256 + depth).map(move |next| format!("{next}{rest}")).chain(["97".into()])
    };
    assert!(of(&vec!["256"; depth].join(","), chain("")).generates(&vec![97; depth]));
    assert!(of("256", chain(",97")).generates(&vec![97; depth]));
}

#[test]
fn fuzzed_files_are_refused_or_expand_to_their_length() {
    let tokens: &[&[u8]] = &[b"[", b"]", b",", b"256", b"257,", b"258", b"[],", b"\"start\":"];
    fuzz(3_000, [FORMAT_1.into()], tokens, |file| {
        let Ok(grammar) = Grammar::load(file) else { return };
        let expansion = grammar.expand(1 << 20).unwrap();
        assert_eq!(expansion.remaining(), expansion.clone().count() as u64);
        let mut again = Vec::new();
        grammar.save(&mut again).unwrap();
        assert_eq!(Grammar::load(again.as_slice()).unwrap(), grammar);
    });
}

#[test]
#[expect(deprecated)]
fn the_released_names_still_work() {
    let (grammar, mut file) = (Grammar::read(FORMAT_1.as_bytes()).unwrap(), Vec::new());
    grammar.write(&mut file).unwrap();
    assert_eq!(file.trim_ascii_end(), FORMAT_1.trim_end().as_bytes());
}
