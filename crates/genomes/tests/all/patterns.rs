//! Patterns as people keep them.

use suffixlab_genomes::{GenomeIndex, Query};
use suffixlab_testkit::saved::{every_way, fuzz};

use crate::Folder;

fn indexed(folder: &Folder, fasta: &str) -> GenomeIndex {
    folder.build([folder.write("g.fa", fasta)], 1)
}

/// Each pattern's name and count, or the message that refuses `query`.
fn counts(index: &GenomeIndex, query: &Query) -> Result<String, String> {
    let counts = index
        .count(query)
        .and_then(Iterator::collect::<Result<Vec<_>, _>>)
        .map_err(|it| it.to_string())?;
    let shown =
        counts.iter().map(|it| format!("{}={}", String::from_utf8_lossy(it.pattern()), it.hits()));
    Ok(Vec::from_iter(shown).join(" "))
}

#[test]
fn t_and_u_are_one_letter_and_each_record_has_its_own_strands() {
    let folder = Folder::new();
    for (fasta, pattern) in [
        (">c\nGATTACACCGTA", "GAUUACA"),
        (">c\nGAUUACACCGUA", "GATTACA"),
        (">c\nGATTACACCGTA\n>gap\nGAT-ACA", "TGTAATC"),
        (">c\nGATTACACCGTA\n>protein\nMEEPQLGATTACAEEL", "TGTAATC"),
    ] {
        let index = indexed(&folder, fasta);
        let hits = index.find(&Query::new(pattern)).unwrap().map(Result::unwrap);
        assert_eq!(
            Vec::from_iter(hits.map(|hit| (hit.record(), hit.start()))),
            [("c", 0)],
            "{fasta}"
        );
    }
}

#[test]
fn a_pattern_that_finds_nothing_for_a_reason_gets_a_note() {
    let folder = Folder::new();
    let index = indexed(&folder, ">c\nGATTACACCGTA");
    let noted = |query: Query| (counts(&index, &query).unwrap(), folder.notes());
    assert_eq!(noted(Query::new("GAYTACA").iupac(true)), ("GAYTACA=1".into(), String::new()));
    for (query, shown, note) in [
        (Query::new("GAYTACA"), "GAYTACA=0", "--iupac"),
        (
            Query::all(["GATT[AC]CA", "GATT"]),
            "GATT[AC]CA=0 GATT=1",
            "`GATT[AC]CA` has symbols that no record has",
        ),
        (Query::default().patterns(folder.write("empty", "\n")), "", "has nothing to search for"),
        (
            Query::default().patterns(folder.write("list", "my primers\nGATT\n")),
            "my primers=0 GATT=1",
            "cannot match",
        ),
        (
            Query::default().patterns(folder.write("sheet", "a,GATTACAXC\nb,GATTACA\nc,\n")),
            "a=0 b=1",
            "line 3",
        ),
    ] {
        let (counts, notes) = noted(query);
        assert!(counts == shown && notes.contains(note), "{counts}: {notes}");
    }
}

#[test]
fn decoration_goes_unless_the_pattern_could_match_with_it() {
    let folder = Folder::new();
    let index = indexed(&folder, ">c\nGATTACACCGTA");
    for typed in [
        "GAT TAC ACC",
        "\"GATTACACC\"",
        "5'-GATTACACC-3'",
        "5\u{2032} GAT TAC ACC 3\u{2032}",
        "5\u{2019}\u{2013}GATTACACC\u{2013}3\u{2019}",
        "3'-CCACATTAG-5'",
        "/5Phos/G*A*TTAC/iSp18/ACC/3InvdT/",
        "5'-/56-FAM/GATTACACC-3'",
        "GATTACACC,",
    ] {
        assert_eq!(counts(&index, &Query::new(typed)).unwrap(), "GATTACACC=1", "{typed}");
    }
    let index = folder.build([folder.path("g.fa"), folder.write("notes", "GAT TAC, ACC")], 1);
    assert_eq!(counts(&index, &Query::all(["GAT TAC", "TAC, A"])).unwrap(), "GAT TAC=1 TAC, A=1");
}

#[test]
fn a_sheet_may_have_a_title_headings_and_other_columns() {
    let folder = Folder::new();
    let index = indexed(&folder, ">c\nGATTACACCGTAGGCTTAAC");
    let counted =
        |file: &[u8]| counts(&index, &Query::default().patterns(folder.write("sheet", file)));
    for sheet in [
        "p1\tGATTACACC\nN\tccgtagg\n",
        "name,DNA\np1,GATTACACC\nN,CCG TAG G\n",
        "Primers, May\n\nname;pool;sequence;Tm\np1;A;5'-GATTACACC-3';60,5\nN;B;CCGTAGG;61\n;;;\n",
        "\"GATTACACC\",\"p1\",\"a, b\"\n\"CCGTAGG\",N,\n",
        ",p1,GATTACACC\n,N,CCGTAGG\n",
        "p1 GATTACACC\nN  CCGTAGG\n",
        "My primers\n>p1\n5'-GATTACACC-3'\n>N\nCCG TAGG\n",
    ] {
        for (way, file) in every_way(sheet) {
            assert_eq!(counted(&file).unwrap(), "p1=1 N=1", "{sheet} as {way}");
        }
    }
    assert_eq!(
        counted(b"name,left,right\npair,GATTACACCGTA,GTTAAGCCTACG\n").unwrap(),
        "pair=1 pair=1"
    );
    assert_eq!(counted(b"gene,sequence\nGATA,CCGTA\n").unwrap(), "GATA=1");
    assert!(
        counted(b"GATA,CCGTA\n")
            .unwrap_err()
            .contains("line 1: columns 1 and 2 could both be sequences")
    );
    assert!(
        counted(b"GATTACA\n>p1\nCCGTA\n")
            .unwrap_err()
            .contains("line 1 is a sequence without a header")
    );
}

#[test]
fn a_fuzzed_file_of_patterns_is_answered_or_refused_with_its_name() {
    let folder = Folder::new();
    let index = indexed(&folder, ">c\nGATTACACCGTA\n>p\nMEEPQ");
    let samples = [
        "title\nname,seq\n\"a\",5'-/5Phos/GATTACA-3'\nb,MEEP\n",
        "title\n>a\nGAT TAC\n",
        "GATT\nTAC*A\n",
    ];
    fuzz(
        400,
        samples.map(Vec::from),
        &[b",", b"\t", b"/", b"[", b">", b"5'", b"\xe2\x80\xb2"],
        |file| {
            let counted = counts(&index, &Query::default().patterns(folder.write("fuzzed", file)));
            assert!(
                counted.as_ref().err().is_none_or(|error| error.contains("fuzzed")),
                "{counted:?}"
            );
        },
    );
}
