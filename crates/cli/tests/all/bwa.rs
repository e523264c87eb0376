//! `suffixlab bwa`: its flags, its bound on memory, and what a failure leaves behind.

use std::process::Command;

use suffixlab_records::Status;
use suffixlab_testkit::texts;

use crate::common::{Sandbox, assert_ends, number_after};

fn files(sandbox: &Sandbox, prefix: &str) -> [Option<Vec<u8>>; 5] {
    suffixlab_bwa::files(sandbox.path(prefix)).map(|path| std::fs::read(path).ok())
}

/// A folder with the generated genome `g.fa`, its index, and a record to add.
fn with_index(bases: usize) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("generate --bases {bases} -o g.fa"));
    sandbox.ok("bwa index g.fa");
    sandbox.write("gene.fa", ">gene\nGATTACA\n");
    sandbox
}

#[test]
fn every_flag_of_an_update_has_its_effect() {
    let sandbox = Sandbox::new();
    sandbox.fails("bwa index -", 2, "give it a name with -p");
    assert!(sandbox.pipe("bwa index - -p old", b">a\nGATTACA\n>b\nCC\n").status.success());
    let heading = "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tx\ty\n";
    let lines = [
        "a 1 . G C,T . PASS . GT 0|0 1|2",
        "a 2 . A C . low . GT 1|1 1|1",
        "a 3 . T <DUP> . . . GT 1|1 1|1",
        "a 6 . CA C . . . GT 1|1 1|1",
        "z 1 . A C . . . GT 1|1 1|1",
    ];
    sandbox.write("v.vcf", heading.to_owned() + &lines.join("\n").replace(' ', "\t"));
    sandbox.write("m.bed", "a\t6\t7\n");
    sandbox.write("c.fa", ">c\nTT\n");
    let flags = "--variants v.vcf -s y -H 2 --pass-only --skip-unsupported --ignore-unknown";
    let summary = sandbox.json(&format!("bwa update old -o new.fa.gz {flags} --mask m.bed --remove b --add c.fa --chain chain --threads 2 --policy merge"));
    let figures = ["records", "bases", "holes", "applied", "skipped", "masked"]
        .map(|it| summary[it].as_u64().unwrap());
    assert_eq!((figures, summary["method"].as_str()), ([2, 9, 1, 1, 3, 1], Some("merge")));
    assert_eq!(
        sandbox.script("gzip -dc new.fa.gz").output().unwrap().stdout,
        b">a\nTATTACN\n>c\nTT\n"
    );
    assert_eq!(sandbox.read("chain"), "chain 7 a 7 + 0 7 a 7 + 0 7 1\n7\n\n");
    sandbox.ok("bwa index new.fa.gz -p again");
    assert!(files(&sandbox, "new.fa.gz") == files(&sandbox, "again"));

    sandbox.fails("bwa update old -o x.fa --pass-only", 2, "--variants");
    sandbox.fails("bwa update old -o - --add c.fa", 2, "cannot be named after `-`");
    sandbox.fails("bwa update old -o old --add c.fa", 2, "belongs to the old index");
    sandbox.fails("bwa update absent -o x.fa", 1, "cannot read absent.ann");
    assert_ends(sandbox.script("$0 bwa update old -o x.fa >>old.sa"), 2, "same file");
}

#[test]
fn the_memory_that_a_refusal_asks_for_holds_and_gives_the_same_files() {
    let sandbox = with_index(1_500_000);
    sandbox.write("m.bed", "chr1\t20000\t90000\n");
    sandbox.ok("bwa update g.fa -o free.fa --add gene.fa --mask m.bed");
    for (command, free) in [
        ("index g.fa -p tight", "g.fa"),
        ("update g.fa -o tight --add gene.fa --mask m.bed", "free.fa"),
    ] {
        let within =
            |bound: u64| sandbox.peak_kib(&format!("bwa {command} --memory {bound}M --threads 2"));
        let mut bound = 1;
        for _ in 0..2 {
            bound = within(bound)
                .err()
                .map_or(bound, |it| number_after(&it, "needs --memory").expect(&it));
        }
        assert!(bound > 1 && within(bound - 1).is_err());
        assert!((1..=bound << 10).contains(&within(bound).unwrap()));
        assert!(files(&sandbox, "tight") == files(&sandbox, free));
    }
}

#[test]
fn a_repeat_across_the_parts_of_two_threads_stays_within_the_memory() {
    let sandbox = Sandbox::new();
    sandbox.write("run.fa", format!(">run\n{}\n", "AT".repeat(2_000_000)));
    let peak = sandbox.peak_kib("bwa index run.fa --threads 2 --memory 125M").unwrap();
    assert!((30 << 10..=125 << 10).contains(&peak), "{peak}");
}

#[test]
fn a_full_disk_leaves_the_earlier_index_or_none() {
    let sandbox = with_index(60_000);
    sandbox.ok("bwa update g.fa -o new.fa");
    let before = (sandbox.list(""), files(&sandbox, "new.fa"), sandbox.read("new.fa"));
    for blocks in [0, 10, 50] {
        for command in [
            "update g.fa -o new.fa --add gene.fa",
            "update g.fa -o other.fa",
            "index g.fa -p other",
        ] {
            assert_ends(
                sandbox.script(&format!("trap '' XFSZ; ulimit -f {blocks}; $0 bwa {command}")),
                1,
                "cannot write",
            );
            assert!(
                (sandbox.list(""), files(&sandbox, "new.fa"), sandbox.read("new.fa")) == before
            );
        }
    }
}

#[test]
fn a_kill_while_the_files_take_their_names_leaves_no_mixture() {
    let sandbox = with_index(20_000);
    sandbox.ok("bwa update g.fa -o whole.fa --add gene.fa");
    let (old, new) = (files(&sandbox, "g.fa"), files(&sandbox, "whole.fa"));
    // Each kill comes as soon as another of the files has changed.
    for watched in 0..5 {
        sandbox.ok("bwa update g.fa -o new.fa");
        let path = &suffixlab_bwa::files(sandbox.path("new.fa"))[watched];
        let len = || path.metadata().ok().map(|found| (found.len(), found.modified().unwrap()));
        let (before, mut child) =
            (len(), sandbox.command("bwa update g.fa -o new.fa --add gene.fa").spawn().unwrap());
        while len() == before && child.try_wait().unwrap().is_none() {}
        child.kill().unwrap();
        child.wait().unwrap();
        let left @ [.., bwt, _] = &files(&sandbox, "new.fa");
        assert!(bwt.is_none() || *left == new, "after a change to {path:?}");
        assert!(files(&sandbox, "g.fa") == old);
    }
}

#[test]
fn the_experiments_run_at_a_tiny_size() {
    let (sandbox, has_bwa) = (with_index(30_000), Command::new("bwa").output().is_ok());
    sandbox.ok("bench bwa-update --profile quick --input g.fa --out out");
    sandbox.ok("bench bwa-human --profile quick --out out");
    let read = |name: &str| {
        suffixlab_records::read(&sandbox.path(&format!("out/results/bwa-{name}.csv"))).unwrap()
    };
    let (update, human) = (read("update"), read("human"));
    assert_eq!((update.len(), human.len()), (10, if has_bwa { 3 } else { 1 }));
    for record in update.iter().chain(&human) {
        let is_excused =
            (!has_bwa && record.reason.contains("not installed")) || record.reason.contains("CPU");
        assert!(record.status == Status::Ok || is_excused, "{}: {}", record.method, record.reason);
    }
}

#[test]
fn a_plain_file_of_dna_in_lower_case_is_measured() {
    let sandbox = Sandbox::new();
    let bases = texts::random(5_000, 4, 1).into_iter().map(|it| b"acgt"[usize::from(it)]);
    sandbox.write("plain", Vec::from_iter(bases));
    sandbox.ok("bench bwa-update genome-search --profile quick --input plain --out out");
    for (experiment, method) in [("bwa-update", "update"), ("genome-search", "index")] {
        let path = sandbox.path(&format!("out/results/{experiment}.csv"));
        let mut records = suffixlab_records::read(&path).unwrap();
        records.retain(|record| record.method == method);
        assert!(!records.is_empty());
        records.iter().for_each(|it| assert_eq!(it.status, Status::Ok, "{}", it.reason));
    }
}
