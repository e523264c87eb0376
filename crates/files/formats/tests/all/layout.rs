//! The records of a joined text, through edits and storage.

use proptest::collection::vec;
use proptest::prelude::*;
use suffixlab_formats::{Layout, Records};
use suffixlab_testkit::saved::fuzz;

fn layout_of(lengths: &[usize]) -> (Layout, Vec<u8>) {
    let mut layout = Layout::default();
    for (record, &len) in lengths.iter().enumerate() {
        layout.push(format!("r{record} notes").as_bytes(), len);
    }
    (layout, Vec::from_iter(lengths.iter().map(|&len| vec![b'A'; len])).join(&b'\n'))
}

#[test]
fn an_edit_keeps_the_names_of_the_records_whose_symbols_are_left() {
    for (old, new, joins, fasta) in [
        (2..2, "C", 0, ">r0 notes\nAAC\n>r1 notes\nAA\n"),
        (3..3, "C", 0, ">r0 notes\nAA\n>r1 notes\nCAA\n"),
        (1..3, "", 1, ">r0 notes\nAAA\n"),
        (0..3, "", 1, ">r1 notes\nAA\n"),
        (2..5, "", 1, ">r0 notes\nAA\n"),
        (2..3, "N", 1, ">r0 notes\nAANAA\n"),
        (1..4, "C\nC", 0, ">r0 notes\nAC\n>r1 notes\nCA\n"),
        (5..5, "\nC", 0, ">r0 notes\nAA\n>r1 notes\nAA\n>r1_2\nC\n"),
    ] {
        let ((mut layout, mut text), mut written) = (layout_of(&[2, 2]), Vec::new());
        assert_eq!(layout.replace(old.clone(), new.as_bytes()).len(), joins, "{fasta}");
        text.splice(old, new.bytes());
        layout.write_fasta(&text[..], &mut written).unwrap();
        assert_eq!(String::from_utf8(written).unwrap(), fasta);
    }
}

#[test]
fn a_text_that_does_not_fit_is_not_written() {
    for text in ["AA\nA", "AA\nAAA", "AAAAA", ""] {
        assert!(layout_of(&[2, 2]).0.write_fasta(text.as_bytes(), Vec::new()).is_err(), "{text}");
    }
}

proptest! {
    #![proptest_config(suffixlab_testkit::seeded(300))]

    #[test]
    fn the_records_are_where_the_separators_say(
        lengths in vec(0..4usize, 0..20),
        edits in vec((0..100usize, 0..8usize, 0..8usize), 0..12),
    ) {
        let (mut layout, mut text) = layout_of(&lengths);
        for (at, old, new) in edits {
            let at = at % (text.len() + 1);
            let (old, new) = (at..text.len().min(at + old), vec![b'C'; new / 2]);
            let joins = layout.replace(old.clone(), &new);
            let separators = text.splice(old, new).filter(|&byte| byte == b'\n').count();
            prop_assert_eq!(joins.len(), separators);
            let found = layout.records().map(|(_, place)| &text[place]);
            prop_assert!(found.eq(text.split(|&byte| byte == b'\n')));
        }
        let stored = Layout::from_bytes(&layout.to_bytes(), text.len()).unwrap();
        prop_assert!(stored.records().eq(layout.records()));
        let mut fasta = Vec::new();
        stored.write_fasta(&text[..], &mut fasta).unwrap();
        let sequences = Records::new(&fasta[..]).map(|record| record.unwrap().sequence);
        prop_assert_eq!(Vec::from_iter(sequences).join(&b'\n'), text);
    }
}

#[test]
fn fuzzed_layouts_are_refused_or_fit_their_text() {
    let (layout, text) = layout_of(&[3, 0, 12]);
    assert_eq!(layout.to_bytes(), b"records 1\n3\tr0 notes\n0\tr1 notes\n12\tr2 notes\n");
    fuzz(1_000, [layout.to_bytes()], &[b"\t", b"1"], |bytes| {
        if let Ok(layout) = Layout::from_bytes(bytes, text.len()) {
            assert_eq!(layout.records().last().unwrap().1.end, text.len());
        }
    });
}

#[test]
#[cfg(target_pointer_width = "64")]
fn records_may_lie_past_two_to_the_31() {
    let mut layout = Layout::default();
    layout.push(b"a", 3_000_000_000);
    layout.push(b"b", 1_000_000_000);
    assert!(layout.replace(3_500_000_000..3_500_000_001, b"ACG").is_empty());
    let layout = Layout::from_bytes(&layout.to_bytes(), 4_000_000_003).unwrap();
    assert_eq!(layout.records().last(), Some((&b"b"[..], 3_000_000_001..4_000_000_003)));
}
