//! The rules, on examples and against a naive model.

use crate::common::{HEADINGS, applied, assert_refused, changed, collection, consensus};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use suffixlab_dynbwt::{Collection, Position, Record};
use suffixlab_testkit::seeded;
use suffixlab_variants::{Consensus, Note, Selection, UnknownChrom, Variants, VcfWriter};

/// A file for `r0` from lines of the form `POS REF ALT [INFO]`, which start at line 2.
fn vcf(lines: &[&str]) -> String {
    let line = |line: &&str| {
        let fields = Vec::from_iter(line.split(' ').chain(["."]));
        format!("r0\t{}\t.\t{}\t{}\t.\tq10\t{}\n", fields[0], fields[1], fields[2], fields[3])
    };
    format!("{HEADINGS}\n{}", String::from_iter(lines.iter().map(line)))
}

fn gattaca(lines: &[&str]) -> Result<String, String> {
    applied("GATTACA", vcf(lines), &Selection::default())
}

#[test]
fn each_kind_of_allele_does_what_it_says() {
    for (line, expected) in [
        ("1 G C", "CATTACA"),
        ("7 a acc,g", "GATTACACC"),
        ("1 GA A", "ATTACA"),
        ("1 G TTG", "TTGATTACA"),
        ("2 ATTA CC", "GCCCA"),
        ("2 A <DEL> CIEND=0,1;END=4;SVLEN=-1", "GAACA"),
        ("2 A <del> END=.;SVLEN=-3", "GACA"),
        ("2 A <DEL>,<DEL> SVLEN=5,1", "GA"),
        ("2 ATT <DEL>", "GAACA"),
        ("2 ATT <DEL> END=3", "GATACA"),
        ("2 A <DEL>", "GATTACA"),
        ("2 N <DEL> END=5", "GACA"),
        ("2 A <DEL:ME:ALU> END=5", "GACA"),
        ("2 A <DEL>,<DEL> END=7;SVLEN=2,5", "GAACA"),
        ("2 N *,<DUP>", "GATTACA"),
        ("0 N .", "GATTACA"),
        ("8 N .", "GATTACA"),
        ("2 A *", "GATTACA"),
        ("2 A .", "GATTACA"),
        ("2 A <*> END=5", "GATTACA"),
        ("2 A <NON_REF>", "GATTACA"),
        ("2 A C,<INV>", "GCTTACA"),
    ] {
        assert_eq!(gattaca(&[line]).unwrap(), expected, "{line}");
    }
}

#[test]
fn an_ambiguity_code_agrees_with_its_bases_and_with_n_in_nucleotides_alone() {
    let applied = |letters, line| applied(letters, vcf(&[line]), &Selection::default());
    for line in ["4 C G", "4 N G", "4 S G"] {
        assert_eq!(applied("GATSACACCGTA", line).unwrap(), "GATGACACCGTA", "{line}");
    }
    assert_refused(applied("GATSACACCGTA", "4 A G"), "REF is A, but `r0` has S");
    assert_refused(applied("GATNACACCGTA", "4 A G"), "REF is A, but `r0` has N");
    assert_refused(applied("MEESPQ", "4 C G"), "REF is C, but `r0` has S");
    assert_eq!(applied("MEESPQ", "4 S DEL").unwrap(), "MEEDELPQ");
}

#[test]
fn only_an_insertion_or_deletion_shares_a_letter_and_never_with_an_insertion() {
    for (lines, expected) in [
        (["2 A C", "2 A G"], "GCTTACA"),
        (["3 T C", "2 ATT A"], "GAACA"),
        (["2 A C", "2 A AGG"], "GCGGTTACA"),
        (["2 A AGG", "2 A C"], "GAGGTTACA"),
        (["2 A C", "2 ATT A"], "GCACA"),
        (["2 A C", "2 A <DEL> END=4"], "GCACA"),
        (["2 ATT A", "4 T TGG"], "GAGGACA"),
        (["2 ATT A", "4 TA T"], "GACA"),
        (["2 ATT A", "3 TTA T"], "GAACA"),
        (["2 A AG", "2 A AC"], "GAGTTACA"),
        (["2 A AG", "2 AT A"], "GAGTTACA"),
        (["2 A C", "2 ATT AG"], "GCTTACA"),
        (["2 A C", "2 AT T"], "GCTTACA"),
        (["2 A AG", "3 T CT"], "GAGCTTACA"),
        (["2 ATT <*>", "3 T C"], "GACTACA"),
    ] {
        assert_eq!(gattaca(&lines).unwrap(), expected, "{lines:?}");
    }
}

#[test]
fn a_line_that_does_not_fit_is_refused_even_if_it_would_not_be_applied() {
    for (line, cause) in [
        (
            "3 G C",
            "line 3: REF is G, but `r0` has T at position 3 (REF differs on 1 of the 2 lines",
        ),
        ("6 CT .", "line 3: REF is CT, but `r0` has CA"),
        ("8 A C", "line 3: position 8 is past the end of `r0`, which has 7 bases"),
        ("7 AC A", "line 3: position 8 is past the end"),
        ("6 C <DEL> END=9", "line 3: position 9 is past the end"),
        ("6 C <DEL> END=5", "line 3: END is 5, which is before POS"),
        ("6 C <DEL> SVLEN=x", "line 3: SVLEN is `x`"),
        ("18446744073709551615 AC A", "is past the end"),
        ("0 N A", "line 3: POS is 0"),
        ("9 N .", "line 3: position 9 is past the end"),
        ("3 N C", "line 3: REF is N, but `r0` has T"),
        ("3 N DEL", "`DEL` cannot"),
        ("3 T CNV", "`CNV` cannot"),
        ("3 T <INS>", "line 3: the allele `<INS>` cannot be applied"),
        ("3 T <DELTA>", "`<DELTA>` cannot"),
        ("3 T T[r0:5[", "`T[r0:5[` cannot"),
        ("3 T -", "`-` cannot"),
    ] {
        assert_refused(gattaca(&["2 ATT A", line]), cause);
    }
    assert_refused(gattaca(&["5 C G", "1 C G"]), "line 2: REF is C, but `r0` has A");
    assert_refused(gattaca(&["5 C G", "9 C G"]), "line 2: REF is C");
    assert_refused(gattaca(&["9 C G", "5 C G"]), "line 2: position 9");
    assert_refused(applied("", vcf(&["1 A C"]), &Selection::default()), "which has 0 bases");
}

#[test]
fn an_unknown_chrom_is_refused_or_counted() {
    let collection = collection(&["GATTACA", "CC"]);
    let file = vcf(&["1 G C"]) + "chrX\t9\t.\tA\t<INV>\t.\t.\t.\n";
    let refusal = consensus(&collection, &file, &Selection::default());
    assert_refused(refusal, "line 3: CHROM `chrX` names no record; the records are `r0`, `r1`");

    let variants = Variants::read(file.as_bytes(), &Selection::default(), usize::MAX).unwrap();
    let consensus = Consensus::new(&variants, &collection, UnknownChrom::Skip).unwrap();
    assert_eq!((consensus.applied, consensus.skipped), (1, 1));
    assert_eq!(consensus.notes, [Note::UnknownChroms { lines: 1, chroms: vec!["chrX".into()] }]);
}

#[test]
fn the_first_overlaps_are_noted_and_all_are_counted() {
    let file = vcf(&["2 A C"; 24]);
    let consensus = consensus(&collection(&["GATTACA"]), file, &Selection::default()).unwrap();
    assert_eq!((consensus.applied, consensus.skipped, consensus.notes.len()), (1, 23, 21));
    assert_eq!(
        consensus.notes[0].to_string(),
        "skipped line 3: r0:2 overlaps the variant on line 2"
    );
    assert_eq!(consensus.notes[20], Note::MoreOverlaps { lines: 3 });
}

#[test]
fn new_letters_follow_the_case_of_a_raw_record() {
    let collection = Collection::new(vec![Record::raw("r0", *b"gattACA")]).unwrap();
    let consensus = consensus(&collection, vcf(&["2 A AC", "6 c t"]), &Selection::default());
    assert_eq!(changed(collection, &consensus.unwrap()), ["gacttATA"]);
}

#[test]
fn the_writer_refuses_an_allele_that_is_not_letters() {
    let mut writer = VcfWriter::new(Vec::new(), []).unwrap();
    assert!(writer.write("r0", Position(0), b"A", b"").is_err());
    assert!(writer.write("r0", Position(0), b"A\t", b"C").is_err());
}

#[derive(Debug)]
struct Line {
    at: usize,
    reference: Vec<u8>,
    alt: Vec<u8>,
}

/// The changed record and the variants applied. Each old letter has a cell, for what stands there now.
fn naive(record: &[u8], mut lines: Vec<&Line>) -> (String, usize) {
    let mut cells = Vec::from_iter(record.iter().map(|&letter| vec![letter]));
    let mut taken: Vec<&Line> = Vec::new();
    lines.sort_by_key(|line| line.at);
    for line @ Line { at, reference, alt } in lines {
        let (short, long) =
            if alt.len() < reference.len() { (alt, reference) } else { (reference, alt) };
        let is_indel = short.len() < long.len()
            && (1..=short.len())
                .any(|k| long.starts_with(&short[..k]) && long.ends_with(&short[k..]));
        let is_covered = |at| taken.iter().any(|old| at < old.at + old.reference.len());
        let follows_insertion = taken.last().is_some_and(|old| old.alt.len() > old.reference.len());
        if !is_covered(*at) {
            cells[*at].clone_from(alt);
        } else if is_indel && !follows_insertion && !is_covered(at + 1) {
            cells[*at].extend(&alt[1..]);
        } else {
            continue;
        }
        cells[at + 1..at + reference.len()].fill(Vec::new());
        taken.push(line);
    }
    (String::from_utf8(cells.concat()).unwrap(), taken.len())
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn random_variants_do_what_the_naive_model_does(
        records in vec((vec(select(&b"AACN"[..]), 1..5), 1..8usize), 1..3),
        drawn in vec((any::<[Index; 2]>(), 1..5usize, 0..3usize, vec(select(&b"AC"[..]), 0..3)), 0..16),
    ) {
        // Runs and periodic records give `REF` and `ALT` many letters in common.
        let records = Vec::from_iter(records.iter().map(|(period, times)| period.repeat(*times)));
        let names = ["r0", "r1"];
        let (mut file, mut lines) = (Vec::new(), Vec::new());
        let mut writer = VcfWriter::new(&mut file, names.into_iter().zip(records.iter().map(Vec::len)))?;
        for ([record, at], len, kept, new) in drawn {
            let record = record.index(records.len());
            let at = at.index(records[record].len());
            let reference = Vec::from_iter(records[record][at..].iter().copied().take(len));
            let alt = Vec::from_iter(reference.iter().copied().take(kept).chain(new));
            if !alt.is_empty() {
                writer.write(names[record], Position(at as u32), &reference, &alt)?;
                lines.push((record, Line { at, reference, alt }));
            }
        }
        let (expected, applied): (Vec<String>, Vec<usize>) = records.iter().enumerate()
            .map(|(k, record)| naive(record, lines.iter().filter(|line| line.0 == k).map(|line| &line.1).collect()))
            .unzip();

        let collection = collection(&records);
        let consensus = consensus(&collection, file, &Selection::default()).unwrap();
        prop_assert_eq!(consensus.applied, applied.iter().sum::<usize>());
        prop_assert_eq!(consensus.skipped, lines.len() - consensus.applied);
        for pair in consensus.changes.windows(2) {
            let (left, right) = (pair[0].region, pair[1].region);
            prop_assert!((left.record.0, left.at.0 as usize + left.length) < (right.record.0, right.at.0 as usize));
        }
        prop_assert_eq!(changed(collection, &consensus), expected);
    }
}
