//! VCF files as people have them, and as they get damaged.

use std::io::{BufReader, Read, repeat};

use crate::common::{HEADINGS, applied, assert_refused, changed, collection, consensus, selection};
use suffixlab_testkit::saved::{every_way, fuzz};
use suffixlab_variants::{Note, Selection, Variants, VcfError};

const FILE: &str = "##fileformat=VCFv4.4\n\
    ##INFO=<ID=END,Description=\"no type, and no end to the quote>\n\
    #CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tmother\tchild\n\
    r0\t1\t.\tG\tA,CC\t.\t.\t.\tGT:DP\t0/0:9\t1|2:9\n\
    r0\t3\t.\tT\tG\t.\t.\t.\tDP:GT\t9:1\t9:|0|1\n\
    r0\t4\t.\tT\t<DEL>\t.\t.\tEND=5\tGT\t./.\t./1\n\
    r0\t7\t.\tA\tT\t.\t.\t.\tDP\t9\t9\n";

#[test]
fn the_genotype_decides_only_if_it_is_asked_to() {
    for (sample, haplotype, expected) in [
        ("", 0, "AAGTCT"),
        ("child", 0, "AAGTCA"),
        ("child", 1, "AATTACA"),
        ("child", 2, "CCAGTCA"),
        ("child", 3, "GATTACA"),
        ("mother", 0, "GAGTACA"),
        ("mother", 2, "GATTACA"),
    ] {
        let changed = applied("GATTACA", FILE, &selection(sample, haplotype));
        assert_eq!(changed.unwrap(), expected, "{sample} {haplotype}");
    }
    let notes = |selection| consensus(&collection(&["GATTACA"]), FILE, &selection).unwrap().notes;
    let samples = vec!["mother".into(), "child".into()];
    assert_eq!(notes(selection("", 0)), [Note::GenotypesIgnored { samples }]);
    assert_eq!(notes(selection("mother", 2)), [Note::NoGenotype { lines: 2, first_line: 5 }]);
}

#[test]
fn a_sample_must_be_there_and_be_named_among_several() {
    let read =
        |file: &str, sample, haplotype| applied("GATTACA", file, &selection(sample, haplotype));
    assert_refused(
        read(FILE, "father", 0),
        "no sample `father`; its samples are `mother`, `child`",
    );
    assert_refused(read(FILE, "", 1), "it has 2 samples (`mother`, `child`)");
    assert_refused(read(HEADINGS, "", 1), "it has no samples");
    assert_refused(read("r0\t1\t.\tG\tA", "child", 0), "it has no samples");

    let one = |genotype| {
        format!("{HEADINGS}\tFORMAT\tmy strain\nr0\t1\t.\tG\tA\t.\t.\t.\tGT{genotype}\n")
    };
    assert_eq!(read(&one("\t0|1"), "", 2).unwrap(), "AATTACA");
    assert_eq!(read(&one("\t0|1"), "my strain", 1).unwrap(), "GATTACA");
    assert_refused(read(&one("\t0|2"), "", 2), "line 2: the genotype has allele 2, and ALT is `A`");
    assert_refused(read(&one("\t0|x"), "", 1), "line 2: `0|x` is not a valid genotype");
    assert_refused(read(&one(""), "", 1), "only 9 of the 10 columns");
}

#[test]
fn however_a_file_was_saved_it_reads_the_same() {
    let mut files = every_way(FILE);
    let swapped = FILE.replace("mother\tchild", "child\tmother");
    let other_ways = [
        ("spaces", FILE.replace('\t', "  ")),
        ("lower case", FILE.to_lowercase()),
        ("blank lines", FILE.replace('\n', "\n\t\t\n\n")),
        ("tabs at the end", FILE.replace('\n', "\t\n")),
        ("no last line end", FILE.trim_end().into()),
        ("quotes", FILE.replace("A,CC", "\"A,CC\"").replace("##INFO", "\"##INFO")),
        ("joined", String::from_iter(swapped.split_inclusive('\n').take(3)) + FILE),
    ];
    files.extend(other_ways.map(|(way, file)| (way.into(), file.into())));
    files.push(("Latin-1".into(), [b"##source=Gall\xe9\n", FILE.as_bytes()].concat()));
    for (way, file) in files {
        assert_eq!(applied("GATTACA", file, &selection("child", 2)), Ok("CCAGTCA".into()), "{way}");
    }
}

#[test]
fn what_is_not_vcf_is_refused_with_the_cause() {
    for (file, cause) in [
        ("", "it is empty"),
        ("BCF\x02\x02\x10\0\0\0##fileformat=VCFv4.2\n", "`bcftools view"),
        (">r0\nGATTACA\n", "line 1: it is FASTA, not VCF"),
        ("##fileformat=VCFv3.3\n", "version 3"),
        ("r0\t1\t2\n", "line 1: `r0\\t1\\t2` has only 3 of the 5 columns"),
        (&format!("{HEADINGS}\nr0\t1\t.\tG\tGA"), "has only 5 of the 8 columns"),
        ("\nr0\t-1\t.\tG\tA\n", "line 2: POS is `-1`, not a number"),
        ("r0\t1\t.\t\tA\n", "REF is empty"),
        ("r0\t1\t.\tG\t\t.\n", "ALT is empty"),
    ] {
        assert_refused(applied("GATTACA", file, &Selection::default()), cause);
    }
    assert_eq!(applied("GATTACA", HEADINGS, &Selection::default()).unwrap(), "GATTACA");
}

#[test]
fn an_endless_line_and_too_many_lines_pass_the_limit() {
    let many = "r0\t1\t.\tG\tA\n".repeat(1_000);
    let sources: [Box<dyn Read>; 2] = [Box::new(repeat(b'A')), Box::new(many.as_bytes())];
    for source in sources {
        let read = Variants::read(BufReader::new(source), &Selection::default(), 10_000);
        assert!(matches!(read, Err(VcfError::TooLarge { limit: 10_000, .. })), "{read:?}");
    }
}

#[test]
fn fuzzed_files_are_refused_or_give_changes_that_fit() {
    let tokens: &[&[u8]] = &[b"\t", b",", b"|", b":", b".", b"<DEL>", b"SVLEN=", b"#CHROM", b"7"];
    let (before, original) = (collection(&["GATTACA"]), "GATTACA".len());
    fuzz(1_500, [FILE.into()], tokens, |file| {
        for selection in [selection("", 0), selection("child", 2)] {
            let Ok(consensus) = consensus(&before, file, &selection) else { continue };
            let changes = consensus.changes.iter();
            let len = changes.fold(original, |len, c| len + c.factor.len() - c.region.length);
            let after = changed(collection(&["GATTACA"]), &consensus).remove(0);
            assert_eq!(after.len(), len);
            assert!(after.bytes().all(|letter| letter.is_ascii_uppercase()), "{after}");
        }
    });
}
