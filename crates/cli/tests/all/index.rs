//! `suffixlab index`: what its commands answer.

use crate::common::{Sandbox, assert_ends};

const GENOME: &str = ">chr1 the first\nGATTACAgaattc\nTGTAATC\n>empty\n>HLA:01\nCCGATT\n";
const HEADINGS: &str = "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tmother\tchild\n";

/// A folder with `GENOME`, and its index `i`.
fn indexed() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("genome.fa", GENOME);
    sandbox.ok("index build genome.fa -o i");
    sandbox
}

/// A VCF file from lines of the form `CHROM POS REF ALT MOTHER CHILD`.
fn vcf(lines: &[&str]) -> String {
    let line = |line: &&str| {
        let [chrom, pos, old, new, mother, child] = Vec::from_iter(line.split(' '))[..] else {
            panic!("{line} does not have six fields")
        };
        format!("{chrom}\t{pos}\t.\t{old}\t{new}\t.\t.\t.\tGT\t{mother}\t{child}\n")
    };
    HEADINGS.to_owned() + &String::from_iter(lines.iter().map(line))
}

#[test]
fn records_come_back_with_their_headers_in_upper_case() {
    let sandbox = indexed();
    let fasta = ">chr1 the first\nGATTACAGAATTCTGTAATC\n>empty\n>HLA:01\nCCGATT\n";
    assert_eq!(sandbox.ok("index extract i"), fasta);
    assert_eq!(sandbox.ok("index info i --verify"), "chr1\t20\nempty\t0\nHLA:01\t6\n");
    let figures = sandbox.json("index info i");
    assert_eq!((&figures["records"], &figures["symbols"]), (&3.into(), &26.into()));
    assert!(figures["bits_per_symbol"].as_f64().unwrap() > 0.0);
    assert_eq!(figures["list"][2]["name"], "HLA:01");
}

#[test]
fn fasta_and_fastq_are_known_by_their_content() {
    let sandbox = Sandbox::new();
    sandbox.write("reads", "@r1 lane 1\nacgt\n+\n@III\n");
    let script = "printf '> s\\r\\nTT\\r\\n' | gzip | $0 index build reads - -o i";
    assert_ends(sandbox.script(script), 0, "read reads as FASTQ: 1 record, 4 symbols");
    assert_eq!(sandbox.ok("index extract i"), ">r1 lane 1\nACGT\n>s\nTT\n");
    sandbox.ok("index build reads --format raw -o i");
    assert_eq!(sandbox.ok("index extract i"), sandbox.read("reads"));
    sandbox.write("empty.fa", "");
    sandbox.fails("index build empty.fa -o i", 0, "warning: empty.fa: it has nothing to index");
    sandbox.write("nameless.fa", ">a\nAC\n>\nGT\n");
    sandbox.fails("index build nameless.fa -o i", 1, "the header on line 3 has no name");
}

#[test]
fn any_other_file_is_one_raw_record_that_is_extracted_only_alone() {
    let sandbox = indexed();
    let bytes = Vec::from_iter((1..=255).chain([0]));
    sandbox.write("folder/bytes", &bytes);
    sandbox.ok("index add i folder/bytes");
    assert_eq!(sandbox.pipe("index extract i bytes", b"").stdout, bytes);
    assert_eq!(sandbox.ok("index extract i bytes:97-99"), "abc");
    sandbox.fails("index extract i", 1, "`bytes` is raw bytes");
    sandbox.fails("index extract i bytes chr1", 1, "ask for it alone");
    // Case counts in raw bytes alone.
    let hits = "bytes\t96\t99\tabc\t0\t+\nchr1\t2\t6\tttac\t0\t+\nchr1\t14\t18\tttac\t0\t-\n";
    assert_eq!(sandbox.ok("index find i abc aBc ttac"), hits);
    let counts = sandbox.pipe("index find i --count --patterns -", b">a\nxyz\n>b\nxYz\n>c\nttac\n");
    assert_eq!(counts.stdout, b"a\t1\nb\t0\nc\t2\n");
    assert_eq!(
        sandbox.pipe("index find i --count --patterns -", b" !\n\t\n").stdout,
        b" !\t1\n\\t\t1\n"
    );
}

#[test]
fn regions_are_as_in_samtools_and_names_may_have_colons() {
    let sandbox = indexed();
    for (region, letters) in [
        ("chr1:2-4", "ATT"),
        ("chr1:20-20", "C"),
        ("chr1:18", "ATC"),
        ("chr1:18-1,000", "ATC"),
        ("chr1:-2", "GA"),
        ("HLA:01", "CCGATT"),
        ("HLA:01:3-4", "GA"),
        ("{HLA:01}:3-4", "GA"),
    ] {
        let fasta = sandbox.ok(&format!("index extract i {region}"));
        assert_eq!(fasta, format!(">{region}\n{letters}\n"));
    }
    for (region, cause) in [
        ("chr2:1-2", "no record is named `chr2`; the records are `chr1`, `empty`, `HLA:01`"),
        ("chr1:0-2", "regions count from 1"),
        ("chr1:5-4", "ends before it starts"),
        ("chr1:21-22", "which has 20 symbols"),
        ("chr1:x", "is not a region"),
    ] {
        sandbox.fails(&format!("index extract i chr1 {region} -o out"), 1, cause);
    }
    assert_eq!(sandbox.list("."), ["genome.fa", "i"]);
}

#[test]
fn hits_come_by_pattern_record_and_start_on_both_strands() {
    let sandbox = indexed();
    let bed = "chr1 0 4 gatt 0 +\nchr1 16 20 gatt 0 -\nHLA:01 2 6 gatt 0 +\n\
        chr1 7 13 GAATTC 0 +\nchr1 7 13 GAATTC 0 -\n";
    // `ATCCC` would cross from one record into the next.
    assert_eq!(sandbox.ok("index find i gatt ATCCC GAATTC"), bed.replace(' ', "\t"));
    assert_eq!(
        sandbox.ok("index find i --count gatt ATCCC GAATTC"),
        "gatt\t3\nATCCC\t0\nGAATTC\t2\n"
    );
    assert_eq!(
        sandbox.ok("index find i --count --forward-only gatt GAATTC"),
        "gatt\t2\nGAATTC\t1\n"
    );

    for options in ["", "--count", "-o hits"] {
        let totals = sandbox.json(&format!("index find i gatt ATCCC GAATTC {options}"));
        assert_eq!((&totals["patterns"], &totals["hits"]), (&3.into(), &5.into()));
        assert!(totals["query_cpu_seconds"].is_f64());
    }
    assert_eq!(sandbox.read("hits"), bed.replace(' ', "\t"));
    sandbox.fails("index find i", 2, "PATTERN");
    assert_ends(sandbox.script("$0 index find i ''"), 2, "a pattern cannot be empty");
    sandbox.fails("index find i genome.fa", 0, "`--patterns genome.fa` reads it");
}

#[test]
fn the_flags_of_searches_and_genomes_reach_the_library() {
    let sandbox = Sandbox::new();
    sandbox.write("one.fa", ">c\nTTTAGATTACAAGGCCGT\n");
    sandbox.write("two.fa", ">c\nTTTAGATCACATGG\n");
    sandbox.write("list", "two.fa\tB\n");
    sandbox.ok("index build one.fa --files-from list -o i");
    let table = |command: &str| sandbox.ok(&format!("index {command}")).replace('\t', " ");
    assert_eq!(table("info i --by-genome"), "one 1 18\nB 1 14\n");
    let find = "find i GAYTACA --iupac --mismatches 1";
    assert_eq!(
        table(&format!("{find} --pam NGG --pam-before TTTV")),
        "one#c 0 14 GAYTACA 0 +\nB#c 0 14 GAYTACA 1 +\n"
    );
    assert_eq!(table(&format!("{find} --max-hits 1")), "one#c 4 11 GAYTACA 0 +\n");
    assert_eq!(table(&format!("{find} --by-genome --pam TGG")), "pattern one B\nGAYTACA 0 1\n");
    sandbox.fails("index find i GAT --mismatches 3", 2, "less than the length");
    sandbox.fails("index find i GAT --pam XGG", 2, "IUPAC letters");

    sandbox.write("q.fa", ">q\nTGTAATCTAAAN\n");
    assert_eq!(table("match i q.fa --min-length 7 --positions 3"), "q 0 11 1 one#c:-:0\n");
    assert_eq!(table("match i q.fa --min-length 7 --by-genome"), "query one B\nq 0.917 0.583\n");

    sandbox.write("v.vcf", "c\t1\t.\tT\tTA\n");
    sandbox
        .ok("index apply i v.vcf --genome B --as C --chain chain --pass-only --skip-unsupported");
    sandbox.ok("index add i two.fa --genome one --replace");
    sandbox.ok("index remove i --genome B");
    assert_eq!(table("info i --by-genome"), "C 1 15\none 1 14\n");
    assert!(sandbox.read("chain").starts_with("chain 14 c 14 + 0 14 c 15 "));
    sandbox.write("r.bed", "c\t0\t3\n");
    assert_eq!(table("extract i --genome C --regions r.bed"), ">c:1-3\nTAT\n");

    sandbox.write("run.fa", format!(">run\n{}\n", "A".repeat(300)));
    sandbox.ok("index build run.fa -o run");
    let [long, cut] = [300, 254].map(|len| "A".repeat(len));
    assert_eq!(table(&format!("find run {long}")), format!("run 0 300 {cut} 0 +\n"));
    assert_eq!(table(&format!("find run {long} --count")), format!("{long} 1\n"));
}

#[test]
fn a_patterns_file_is_fasta_fastq_or_lines() {
    let sandbox = indexed();
    for (file, counts) in [
        (">a first\nga\ntt\n>none\n>b\nCCG\n", "a\t3\nnone\t0\nb\t1\n"),
        ("@a\ngatt\n+\nIIII\n@b\nCCG\n+\n@@@\n", "a\t3\nb\t1\n"),
        ("\u{feff}gatt \r\n\r\nCCG", "gatt\t3\nCCG\t1\n"),
        ("", ""),
    ] {
        sandbox.write("patterns", file);
        assert_eq!(
            sandbox.ok("index find i TACA --count --patterns patterns"),
            format!("TACA\t2\n{counts}")
        );
    }
    sandbox.write("patterns", "@a\nGATT\n+\nII");
    sandbox.fails("index find i --patterns patterns -o hits", 1, "cut short");
    assert!(!sandbox.path("hits").exists());
}

#[test]
fn patterns_and_hits_past_one_batch_keep_their_order() {
    let sandbox = indexed();
    sandbox.write("patterns", String::from_iter((0..9_000).map(|k| format!(">p{k}\nCCG\n"))));
    let bed = String::from_iter((0..9_000).map(|k| format!("HLA:01\t0\t3\tp{k}\t0\t+\n")));
    let counts = String::from_iter((0..9_000).map(|k| format!("p{k}\t1\n")));
    for threads in [1, 2, 5] {
        let find = format!("index find i --patterns patterns --threads {threads}");
        assert!(sandbox.ok(&find) == bed && sandbox.ok(&format!("{find} --count")) == counts);
        let totals = sandbox.json(&find);
        assert_eq!((&totals["patterns"], &totals["hits"]), (&9_000.into(), &9_000.into()));
    }
    sandbox.fails("index find i A --threads 0", 2, "--threads");
    sandbox.fails("index find i --patterns patterns --threads 3 -o /dev/full", 1, "No space left");
    sandbox.write("patterns", sandbox.read("patterns") + ">bad\nA1\n");
    sandbox.fails("index find i --patterns patterns --threads 3 -o hits", 1, "line 18002 has a");
    assert!(!sandbox.path("hits").exists());

    sandbox.write("run.fa", format!(">run\n{}\n", "A".repeat(2_000)));
    sandbox.ok("index build run.fa -o run");
    let patterns = ["A", "TT", "C"].repeat(140);
    sandbox.write("patterns", patterns.join("\n"));
    let bed = patterns.iter().filter(|&&pattern| pattern != "C").flat_map(|&pattern| {
        let strand = if pattern == "A" { '+' } else { '-' };
        let len = pattern.len();
        (0..=2_000 - len)
            .map(move |at| format!("run\t{at}\t{}\t{pattern}\t0\t{strand}\n", at + len))
    });
    let bed = String::from_iter(bed);
    assert!(sandbox.ok("index find run --patterns patterns --threads 3") == bed);
    // Typed patterns are one batch, whose hits and lines are too many to hold at once.
    assert!(sandbox.ok(&format!("index find run {} --threads 2", patterns.join(" "))) == bed);

    let closed = "$0 index find run --patterns patterns --threads 3 | head -1";
    let closed = sandbox.script(closed).output().unwrap();
    assert_eq!((&closed.stdout[..], &closed.stderr[..]), (&b"run\t0\t1\tA\t0\t+\n"[..], &b""[..]));
}

#[test]
fn every_policy_adds_applies_and_removes_alike() {
    for policy in ["auto", "pure", "merge", "rebuild", "patch"] {
        let sandbox = indexed();
        let lines =
            ["s_HLA:01 1 C T 0 0", "chr1 3 T G 0 0", "chr1 2 ATT A 0 0", "chr1 20 C CAA 0 0"];
        sandbox.write("v.vcf", vcf(&lines));
        let run = |command: &str, records: u64, symbols: u64| {
            let figures = sandbox.json(&format!("index {command} --policy {policy}"));
            assert_eq!(
                (&figures["records"], &figures["symbols"]),
                (&records.into(), &symbols.into())
            );
            assert!(figures["update_cpu_seconds"].is_f64() && figures["bits_per_symbol"].is_f64());
            assert!(
                figures["method"] != "auto" && (figures["method"] == policy || policy == "auto")
            );
            figures
        };
        run("add i genome.fa --prefix s_", 6, 52);
        let figures = run("apply i v.vcf", 6, 52);
        assert_eq!((&figures["applied"], &figures["skipped"]), (&3.into(), &1.into()));
        run("remove i s_chr1 empty HLA:01 empty", 3, 26);
        let fasta = ">chr1 the first\nGAACAGAATTCTGTAATCAA\n>s_empty\n>s_HLA:01\nTCGATT\n";
        assert_eq!(sandbox.ok("index extract i"), fasta);
        run("remove i chr1 s_empty s_HLA:01", 0, 0);
        assert_eq!(sandbox.ok("index find i A"), "");
        run("add i genome.fa", 3, 26);
        sandbox.ok("index info i --verify");
    }
}

#[test]
fn a_haplotype_is_added_beside_the_reference() {
    let sandbox = indexed();
    sandbox
        .write("v.vcf", vcf(&["HLA:01 1 C A,G 0|0 1|2", "HLA:01 6 T A 1|1 0|0", "chrX 1 A C 1 1"]));
    sandbox.fails(
        "index apply i v.vcf",
        1,
        "line 4: CHROM `chrX` names no record; the records are `chr1`",
    );
    let apply = "index apply i v.vcf --ignore-unknown";
    sandbox.fails(&format!("{apply} --haplotype 2"), 1, "name one with --sample");
    sandbox.fails(&format!("{apply} --haplotype 0"), 2, "--haplotype");
    sandbox.fails(&format!("{apply} -o first"), 0, "whatever the genotypes of `mother`, `child`");
    assert_eq!(sandbox.ok("index extract first HLA:01"), ">HLA:01\nACGATA\n");

    let apply = format!("{apply} --sample child --haplotype 2 --prefix h2.");
    let figures = sandbox.json(&apply);
    assert_eq!((&figures["applied"], &figures["skipped"]), (&1.into(), &1.into()));
    assert_eq!(figures["records"], 4);
    assert_eq!(
        sandbox.ok("index extract i HLA:01 h2.HLA:01"),
        ">HLA:01\nCCGATT\n>h2.HLA:01\nGCGATT\n"
    );
    sandbox.fails(&apply, 1, "choose another --prefix");
}
