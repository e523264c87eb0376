//! FASTA, FASTQ and compressed files in every command, and files that are given in the wrong place.

use std::io::{Read, Write};

use crate::common::{Sandbox, assert_ends};
use serde_json::json;
use suffixlab_formats::{Packed, Packing, Unpacked};

const C: &str = ">chr1\nAAAA\n>chr2\nGGGG\n";
const G: &str = ">chr1 first\nACGTacgtNNNN\nGATTACA\n>chr2\nTTgattacaCC\n";
const G_WRITTEN: &str = ">chr1 first\nACGTACGTNNNNGATTACA\n>chr2\nTTGATTACACC\n";
const G_TEXT: &str = "ACGTACGTNNNNGATTACA\nTTGATTACACC";
const READERS: [&str; 5] = ["esa", "recode", "bwt", "tree", "grammar"];
const PACKED_ENDS: [&str; 5] = ["gz", "bgz", "bz2", "xz", "zst"];

fn with_genomes() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("c.fa", C);
    sandbox.write("g.fa", G);
    sandbox
}

/// `bytes`, compressed as `name` says.
fn packed(name: &str, bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut packed = Packed::new(Vec::new(), Packing::of_name(name.as_ref())).unwrap();
    packed.write_all(bytes.as_ref()).unwrap();
    packed.finish().unwrap()
}

/// The contents of a file that must be compressed as its name says.
fn unpacked(sandbox: &Sandbox, name: &str) -> String {
    let (mut file, mut text) = (Unpacked::open(&sandbox.path(name)).unwrap(), String::new());
    let packing = if name.ends_with(".fa.gz") {
        Some(Packing::Bgzf)
    } else {
        Packing::of_name(name.as_ref())
    };
    assert_eq!(file.packing(), packing, "{name}");
    file.read_to_string(&mut text).unwrap();
    text
}

/// The warnings of a run that must succeed.
fn warnings(sandbox: &Sandbox, args: &str) -> Vec<String> {
    let output = sandbox.pipe(args, b"");
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{args}: {stderr}");
    stderr.lines().filter_map(|line| line.strip_prefix("warning: ")).map(String::from).collect()
}

#[test]
fn a_key_is_refused_if_it_would_change_a_line_and_is_otherwise_named_once() {
    let sandbox = with_genomes();
    sandbox.ok("bwt c.fa --save index");
    for (pair, cause) in [(r#""chrom":"chr2""#, "`chrom`"), (r#""in":"chr2""#, "`in`")] {
        sandbox.write("edits", format!(r#"{{"op":"substitute",{pair},"at":1,"text":"T"}}"#));
        sandbox.write("trace", format!(r#"{{"length":2,"positions":[0,2],{pair}}}"#));
        for args in [
            "bwt c.fa --edits edits",
            "bwt --load index --edits edits",
            "recode c.fa --replay trace",
        ] {
            sandbox.fails(args, 1, &format!("line 1: the key {cause} names a record"));
        }
    }
    sandbox.write("text", "GAGAGAGA");
    sandbox.write("edits", "{\"op\":\"insert\",\"at\":0,\"bytes\":[65.0],\"id\":7}\n".repeat(3));
    sandbox.write("trace", r#"{"length":2,"positions":[0,2],"id":7}"#);
    for (args, file) in
        [("bwt text --text out --edits", "edits"), ("recode text --replay", "trace")]
    {
        let expected = format!("{file}: the unknown key `id`, first on line 1, is ignored");
        assert_eq!(warnings(&sandbox, &format!("{args} {file}")), [expected]);
    }
    assert_eq!(sandbox.read("out"), "AAAGAGAGAGA");
}

#[test]
fn patterns_and_edits_follow_the_case_of_the_text_through_a_saved_index() {
    let sandbox = with_genomes();
    sandbox.write("raw", "acgtACGT");
    sandbox.write("edits", r#"{"op":"insert","at":0,"text":"tt"}"#);
    sandbox.ok("bwt g.fa --save g.bwt");
    sandbox.ok("bwt --load g.bwt --save g.bwt");
    sandbox.ok("bwt raw --save raw.bwt");
    for start in ["g.fa", "--load g.bwt"] {
        assert_eq!(
            sandbox.json(&format!("bwt {start} --locate gattaca"))["positions"],
            json!([12, 22])
        );
        let edited = sandbox.ok(&format!("bwt {start} --edits edits --verify --text -"));
        assert_eq!(edited, format!("TT{G_TEXT}"));
    }
    for start in ["raw", "--load raw.bwt"] {
        assert_eq!(sandbox.json(&format!("bwt {start} --locate acgt"))["positions"], json!([0]));
        assert_eq!(sandbox.ok(&format!("bwt {start} --edits edits --text -")), "ttacgtACGT");
    }
    let format = |name| std::fs::read(sandbox.path(name)).unwrap()[8];
    assert_eq!((format("raw.bwt"), format("g.bwt")), (1, 2));
}

#[test]
fn our_own_files_are_not_taken_for_texts() {
    let sandbox = with_genomes();
    sandbox.ok("bwt g.fa --save saved.bwt.gz");
    sandbox.ok("grammar g.fa -o g.json");
    sandbox.write("genomes", "SLGENIDX\x01\0\0\0");
    for (file, advice) in [
        ("saved.bwt.gz", "`suffixlab bwt --load saved.bwt.gz`"),
        ("g.json", "`suffixlab expand g.json`"),
        ("genomes", "`suffixlab index info genomes`"),
    ] {
        for command in READERS.into_iter().chain(["bench --input", "bwt g.fa --edits"]) {
            sandbox.fails(&format!("{command} {file}"), 1, advice);
        }
        assert!(warnings(&sandbox, &format!("esa {file} --format raw")).is_empty());
    }
    sandbox.fails("bwt --load genomes", 1, "`suffixlab index info genomes`");
    sandbox.fails("expand saved.bwt.gz", 1, "`suffixlab bwt --load saved.bwt.gz`");
    sandbox.write("g.txt", sandbox.read("g.json"));
    sandbox.fails("esa g.txt", 0, "warning: g.txt: it looks like a grammar file");
}

#[cfg(unix)]
#[test]
fn an_output_that_is_an_input_is_refused() {
    let sandbox = with_genomes();
    std::os::unix::fs::symlink("c.fa", sandbox.path("soft")).unwrap();
    std::fs::hard_link(sandbox.path("c.fa"), sandbox.path("hard")).unwrap();
    sandbox.write("folder/other", "");
    for command in [
        "bwt c.fa --save",
        "bwt c.fa --text",
        "bwt soft --dump",
        "bwt g.fa --edits c.fa --save",
        "bwt --load c.fa --text",
        "esa c.fa --dump",
        "recode c.fa --trace",
        "recode g.fa --replay c.fa --dump",
        "tree g.fa c.fa --dump",
        "grammar c.fa -o",
        "expand c.fa -o",
    ] {
        for output in ["c.fa", "folder/../c.fa", "soft", "hard"] {
            sandbox.fails(&format!("{command} {output}"), 2, "the same file as the input");
        }
    }
    for script in ["$0 esa - --dump c.fa <c.fa", "$0 esa c.fa --dump - >>c.fa"] {
        assert_ends(sandbox.script(script), 2, "the same file as the input");
    }
    assert_eq!(sandbox.read("c.fa"), C);
    sandbox.ok("esa /dev/null --dump /dev/null");
}

#[test]
fn every_kind_of_file_may_be_compressed_and_a_cut_one_is_refused() {
    let sandbox = with_genomes();
    let fastq =
        "@chr1\nACGTacgtNNNNGATTACA\n+\nIIIIIIIIIIIIIIIIIII\n@2\nTTgattacaCC\n+\n@@@@@@@@@@@\n";
    for end in PACKED_ENDS {
        for (name, contents, args, expected) in [
            ("g.fsa", G, "bwt --text -", G_TEXT),
            ("g.fastq", fastq, "bwt --text -", G_TEXT),
            (
                "edits",
                r#"{"op":"delete","at":0,"length":3}"#,
                "bwt c.fa --text - --edits",
                "A\nGGGG",
            ),
            (
                "trace",
                r#"{"length":2,"positions":[5,7]}"#,
                "recode c.fa --trace - --replay",
                "[5,7]}\n",
            ),
            ("grammar", r#"{"format":1,"start":[97,98],"rules":[]}"#, "expand", "ab"),
        ] {
            let (name, (first, second)) = (format!("{name}.{end}"), contents.split_at(20));
            let file = [packed(&name, first), packed(&name, second)].concat();
            sandbox.write(&name, &file);
            assert!(sandbox.ok(&format!("{args} {name}")).ends_with(expected), "{name}");
            for len in [0, file.len() - 1] {
                sandbox.write(&name, &file[..len]);
                sandbox.fails(&format!("{args} {name}"), 1, "cut short");
            }
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_small_file_that_unpacks_past_the_limit_is_refused() {
    let sandbox = with_genomes();
    let bomb = [packed("x.zst", "{\"text\":\""), packed("x.zst", [b'A'; 1 << 20]).repeat(5_000)];
    sandbox.write("bomb.zst", bomb.concat());
    for args in ["bwt c.fa --edits bomb.zst", "recode c.fa --replay bomb.zst", "expand - <bomb.zst"]
    {
        let limited = sandbox.script(&format!("ulimit -d 30000; $0 {args}"));
        assert_ends(limited, 1, "it unpacks to more than the limit of");
    }
}

#[test]
fn a_format_that_is_not_read_is_named_and_stays_raw() {
    let sandbox = Sandbox::new();
    let tar = [&[b'a'; 257][..], b"ustar\0"].concat();
    for (name, contents, format) in [
        ("x.gb", &b"LOCUS       X 7 bp\nORIGIN\n        1 gattaca\n//\n"[..], "GenBank"),
        ("x.tar.gz", &tar, "a tar archive"),
        ("x.2bit", b"\x43\x27\x41\x1a\0\0\0\0", "2bit"),
        ("x.txt", C.as_bytes(), "FASTA"),
    ] {
        sandbox.write(name, packed(name, contents));
        for command in READERS {
            sandbox.fails(
                &format!("{command} {name}"),
                0,
                &format!("{name}: it looks like {format}"),
            );
        }
        assert_eq!(sandbox.json(&format!("esa {name}"))["symbols"], contents.len());
    }
}

#[test]
fn numbers_and_comments_in_fasta_do_not_become_symbols() {
    let sandbox = Sandbox::new();
    sandbox.write("x.fa", "# made by hand\n>a\n  1 acg-t ac*\n# more\n 61 gg 62\n");
    assert_eq!(sandbox.ok("bwt x.fa --text -"), "ACG-TAC*GG");
    sandbox.write("x.fa", ">a\nAC\nG7T\n");
    sandbox.fails("bwt x.fa", 1, "line 3 has a digit");
}

#[test]
fn joined_records_are_named() {
    let sandbox = with_genomes();
    sandbox.write("first", r#"{"op":"insert","at":0,"text":"CC"}"#);
    sandbox.write("within", r#"{"op":"delete","at":3,"length":2}"#);
    let joins = warnings(&sandbox, "bwt c.fa --edits within --text out.fa");
    assert!(matches!(&joins[..], [one] if one.contains("records `chr1` and `chr2`")), "{joins:?}");
    assert_eq!(sandbox.read("out.fa"), ">chr1\nAAAGGGG\n");

    // The first edit moves the separator, and the saved index knows where to.
    sandbox.ok("bwt c.fa --edits first --save index");
    assert!(warnings(&sandbox, "bwt --load index --edits within --save index").is_empty());
    assert_eq!(warnings(&sandbox, "bwt --load index --edits within"), joins);

    for (text, warning) in [("A\\nC", "has a newline"), ("AC ", "has ` `, which FASTA cannot hold")]
    {
        sandbox.write("odd", format!(r#"{{"op":"substitute","at":0,"text":"{text}"}}"#));
        sandbox.fails("bwt c.fa --edits odd", 0, &format!("warning: odd: line 1 {warning}"));
    }

    sandbox.write("one.fa", ">a\nACGT\n");
    for command in ["esa", "recode", "tree"] {
        sandbox.fails(&format!("{command} c.fa"), 0, "2 records are indexed as one joined text");
        assert!(warnings(&sandbox, &format!("{command} one.fa")).is_empty());
    }
}

#[test]
fn what_is_written_can_be_read_again_by_its_name() {
    let sandbox = with_genomes();
    sandbox.ok("bwt g.fa --save index.xz");
    sandbox.ok("grammar g.fa -o grammar.gz");
    for command in ["bwt g.fa --text", "bwt --load index.xz --text", "expand grammar.gz -o"] {
        let packed_names = PACKED_ENDS.map(|end| format!("out.fa.{end}"));
        for name in packed_names.iter().map(String::as_str).chain(["out.fa"]) {
            sandbox.ok(&format!("{command} {name}"));
            assert_eq!(unpacked(&sandbox, name), G_WRITTEN, "{command} {name}");
        }
        sandbox.ok(&format!("{command} out.txt.gz"));
        assert_eq!(unpacked(&sandbox, "out.txt.gz"), G_TEXT);
    }

    sandbox.write("edits", r#"{"op":"insert","at":0,"text":"1"}"#);
    sandbox.fails("bwt g.fa --edits edits --text out.fa", 1, "`chr1` has `1`, which FASTA cannot");
    assert_eq!(sandbox.read("out.fa"), G_WRITTEN);
}

#[test]
fn a_raw_text_is_restored_byte_for_byte() {
    let sandbox = with_genomes();
    sandbox.write("g.fa.gz", packed("g.fa.gz", G));
    sandbox.write("plain", "acgt 1\n");
    for (input, output) in [("g.fa", "out.fa"), ("g.fa.gz", "out.fa.gz"), ("plain", "out.fa")] {
        sandbox.ok(&format!("grammar {input} --format raw -o grammar"));
        for command in [&format!("bwt {input} --format raw --text"), "expand grammar -o"] {
            let warned = warnings(&sandbox, &format!("{command} {output}"));
            assert_eq!(warned.len(), usize::from(input == "plain"), "{warned:?}");
            let [found, expected] = [output, input].map(|name| std::fs::read(sandbox.path(name)));
            assert_eq!(found.unwrap(), expected.unwrap(), "{command} {output}");
        }
    }
}

#[test]
fn an_option_in_the_place_of_a_pattern_gets_a_warning() {
    let sandbox = with_genomes();
    sandbox.fails("bwt g.fa --locate --json", 0, "warning: --locate took `--json` as its pattern");
    for pattern in ["--locate=--json", "--locate --AC-"] {
        assert!(warnings(&sandbox, &format!("bwt g.fa {pattern}")).is_empty());
    }
}
