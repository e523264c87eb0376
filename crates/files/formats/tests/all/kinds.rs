//! Telling what a file holds.

use std::path::Path;

use suffixlab_formats::Kind;
use suffixlab_testkit::saved::every_way;

#[test]
fn a_name_shows_fasta_and_fastq_under_any_packing() {
    for packing in ["", ".gz", ".bgz", ".BZ2", ".xz", ".zst"] {
        let kind = |name: &str| Kind::of_name(Path::new(&format!("dir.fa/{name}{packing}")));
        for end in ["fa", "FASTA", "fna", "faa", "fas", "fsa", "ffn", "frn", "mfa", "mpfa"] {
            assert_eq!(kind(&format!("x.1.{end}")), Kind::Fasta);
        }
        assert_eq!([kind("x.fq"), kind("x.fastq")], [Kind::Fastq; 2]);
        assert_eq!([kind("x.txt"), kind("alfa"), kind("x.fa.fai")], [Kind::Raw; 3]);
    }
}

#[test]
fn the_first_bytes_show_a_kind_in_any_encoding() {
    let long_read = format!("@read\n{}", "ACGT".repeat(2_000));
    for (text, kind) in [
        (">a\nACGT\n", Kind::Fasta),
        ("\n; notes\n# more\n>a\n", Kind::Fasta),
        ("@a\nAC\nGT\n+\nIIII\n", Kind::Fastq),
        (&long_read, Kind::Fastq),
        (r#"{"format":1,"start":[97],"rules":[]}"#, Kind::Grammar),
        ("{\n \"format\": 1,\n \"rules\": [\n", Kind::Grammar),
        (r#"{"format":1,"start":[],"rules":[],"sequences":[{"header":"a"}]}"#, Kind::Grammar),
        (r#"{"rules":[[97,98]],"start":[256],"format":1}"#, Kind::Grammar),
        (r#"{"format":1,"rules":["no tabs"]}"#, Kind::Raw),
        (r#"{"start":[1,2],"end":[3,4]}"#, Kind::Raw),
        ("LOCUS       SCU49845\n", Kind::Foreign("GenBank")),
        ("@HD\tVN:1.6\n", Kind::Foreign("SAM")),
        (r#"{"format":1,"name":"x"}"#, Kind::Raw),
        ("# Title\n\n> A quotation\n", Kind::Raw),
        ("@article{key,\n  title = {T}\n}\n", Kind::Raw),
        ("ACGT\n", Kind::Raw),
        ("", Kind::Raw),
    ] {
        for (way, file) in every_way(text) {
            assert_eq!(Kind::of_start(&file), kind, "{text} in {way}");
        }
    }
    let tar = [&b">odd name"[..], &[0; 248], b"ustar  \0"].concat();
    assert_eq!(Kind::of_start(&tar), Kind::Foreign("a tar archive"));
    assert_eq!(Kind::of_start(b"\x43\x27\x41\x1a\0\0\0\0"), Kind::Foreign("2bit"));
    assert_eq!(Kind::of(Path::new("x.fa"), b"SLBWTIDX\x01"), Kind::BwtIndex);
    assert_eq!(Kind::of_start(b"SLGENIDX\x01"), Kind::CollectionIndex);
}
