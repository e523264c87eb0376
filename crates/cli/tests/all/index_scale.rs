//! `suffixlab index` within a bound on memory, and on several threads.

use std::fs::File;

use crate::common::{Sandbox, assert_ends};

/// A folder with the generated genome `g.fa`, and its index `free`, which was sorted at once.
fn with_genome(bases: usize) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("generate --bases {bases} -o g.fa"));
    sandbox.ok("index build g.fa -o free");
    sandbox
}

fn assert_same_answers(sandbox: &Sandbox, index: &str) {
    assert!(sandbox.ok(&format!("index extract {index}")) == sandbox.read("g.fa"));
    let find = |index| sandbox.ok(&format!("index find {index} GATTACA ACGTAC NNNNNA"));
    assert!(find(index) == find("free") && !find(index).is_empty());
}

#[test]
fn a_refusal_names_the_least_memory_and_that_gives_the_same_answers() {
    let sandbox = with_genome(1_200_000);
    assert_ends(sandbox.script("gzip -1 <g.fa >g.fa.gz"), 0, "");
    let refusal = sandbox.pipe("index build g.fa.gz --memory 1M -o i", b"");
    let refusal = String::from_utf8(refusal.stderr).unwrap();
    let least = refusal
        .strip_prefix("error: --memory 1M is too small: building this index needs --memory ");
    let least: u64 = least.and_then(|size| size.strip_suffix("M\n")?.parse().ok()).expect(&refusal);

    let less = format!("--memory {}M -o i", least - 1);
    sandbox.fails(&format!("index build g.fa {less}"), 1, &format!("needs --memory {least}M\n"));
    let stream = sandbox.script(&format!("cat g.fa | $0 index build - {less}"));
    assert_ends(stream, 1, &format!("needs --memory {least}M or more"));
    assert!(!sandbox.path("i").exists());

    sandbox.ok(&format!("index build g.fa.gz --memory {least}M -o i"));
    assert_same_answers(&sandbox, "i");
    let stream = format!("cat g.fa | $0 index build - --memory {least}M --threads 2 -o piped");
    assert_ends(sandbox.script(&stream), 0, "24 records, 1200000 symbols");
    assert_same_answers(&sandbox, "piped");
    sandbox.fails("index build g.fa --memory lots -o i", 2, "such as 500M or 5G");
}

#[test]
#[cfg(target_os = "linux")]
fn the_memory_that_a_refusal_asks_for_holds_long_headers() {
    use crate::common::number_after;

    let sandbox = Sandbox::new();
    let record = |number| format!(">r{number} {}\nGATTACA\n", "x".repeat(1000));
    sandbox.write("h.fa", String::from_iter((0..20_000).map(record)));
    let mut bound = 1;
    for _ in 0..10 {
        match sandbox.peak_kib(&format!("index build h.fa --memory {bound}M -o i")) {
            Ok(peak) => {
                return assert!((20_000..=bound << 10).contains(&peak), "{peak} in {bound}M");
            }
            Err(refusal) => bound = number_after(&refusal, "needs --memory").unwrap(),
        }
    }
    panic!("every bound was refused");
}

#[test]
fn threads_change_no_answer() {
    let sandbox = with_genome(200_000);
    sandbox.ok("index build g.fa --threads 3 -o built");
    assert_same_answers(&sandbox, "built");

    let fasta = sandbox.read("g.fa");
    let (first, rest) = fasta.split_at(fasta.find(">chr12").unwrap());
    sandbox.write("first.fa", first);
    sandbox.write("rest.fa", rest);
    sandbox.ok("index build first.fa -o added");
    sandbox.ok("index add added rest.fa --threads 3 --policy merge");
    assert_same_answers(&sandbox, "added");
}

#[test]
#[cfg(target_os = "linux")]
fn a_job_that_fits_only_in_blocks_is_run_in_blocks() {
    let sandbox = with_genome(3_000_000);
    // Sorting at once takes 6 bytes a base, or 18 MB.
    let limited = |args: &str| sandbox.script(&format!("ulimit -d 16000; $0 {args}"));
    assert_ends(limited("index build g.fa -o built"), 0, "");
    assert_same_answers(&sandbox, "built");

    sandbox.write("empty.fa", "");
    sandbox.ok("index build empty.fa -o added");
    assert_ends(limited("index add added g.fa"), 0, "");
    assert_same_answers(&sandbox, "added");

    assert_ends(limited("index remove added chrY --policy rebuild"), 0, "");

    assert_ends(limited("bwt g.fa --dump blocks"), 0, "");
    sandbox.ok("bwt g.fa --dump whole");
    assert!(sandbox.read("blocks") == sandbox.read("whole"));
}

#[test]
#[cfg(target_os = "linux")]
fn input_past_the_limit_is_refused_unread() {
    let sandbox = with_genome(100);
    File::create(sandbox.path("huge")).unwrap().set_len(5_000_000_000).unwrap();
    for (args, limit) in [
        ("index build huge -o i", "one record is 4199999999"),
        ("index build huge --memory 50G -o i", "one record is 4199999999"),
        ("index add free huge", "one record is 4199999999"),
        ("bwt huge", "an FM-index is 4200000000"),
    ] {
        let cause = format!("huge has 5000000000 symbols, and the limit for {limit}");
        assert_ends(sandbox.script(&format!("ulimit -v 150000; $0 {args}")), 1, &cause);
    }
}

#[test]
fn the_experiment_at_human_scale_runs_at_a_tiny_one() {
    let sandbox = Sandbox::new();
    let headline = sandbox.ok("bench human-scale --profile quick --out out");
    assert!(headline.contains("310,000"), "{headline}");
    let records = suffixlab_records::read(&sandbox.path("out/results/human-scale.csv")).unwrap();
    let timed = Vec::from_iter(records.iter().map(|it| (&*it.operation, it.steps.unwrap())));
    let of_size = |bases| {
        [("libsais", 12_000), ("build", bases), ("apply", 1), ("find", 1), ("compact", bases)]
    };
    assert_eq!(timed, [of_size(31_000), of_size(310_000), of_size(440_000)].concat());
    assert!(records.iter().all(|record| record.cpu_seconds.is_some()));
    assert!(!cfg!(unix) || records[6].peak_bytes.unwrap() <= records[6].block.unwrap());
    sandbox.fails("bench human-scale --out other", 1, "needs `--profile paper`");
}
