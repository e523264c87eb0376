//! `bench`, `report` and `corpus`, as a user runs them.

use std::time::Duration;

use crate::common::Sandbox;
use suffixlab_records::{Record, Status};
use suffixlab_testkit::texts;

fn records(sandbox: &Sandbox, path: &str) -> Vec<Record> {
    suffixlab_records::read(&sandbox.path(path)).unwrap()
}

fn drawn(sandbox: &Sandbox) -> Vec<(String, String)> {
    let files = |folder: &'static str| {
        sandbox.list(folder).into_iter().map(move |name| format!("{folder}/{name}"))
    };
    let names = files("out/results")
        .chain(files("out/plots"))
        .filter(|name| name.ends_with(".md") || name.ends_with(".svg"));
    names.map(|name| (sandbox.read(&name), name)).collect()
}

#[test]
fn a_users_file_goes_through_every_experiment_and_redraws_to_the_same_bytes() {
    let sandbox = Sandbox::new();
    sandbox.write("bible.txt", [texts::random(1_500, 4, 1), vec![0xff]].concat());
    let headline = sandbox.ok("bench --profile quick --input bible.txt --out out");
    assert!(
        headline.contains("| bible.txt |") && headline.contains("max-compression"),
        "{headline}"
    );
    let row = headline.lines().find(|line| line.starts_with("| bible.txt |")).unwrap();
    assert!(row.ends_with(" - |"), "the paper's figures are not for this file");

    let listed = sandbox.ok("bench --list");
    let listed = listed.lines().map(|line| line.split(' ').next().unwrap());
    for experiment in listed.filter(|experiment| !experiment.contains("human")) {
        assert!(sandbox.read(&format!("out/results/{experiment}.md")).contains("bible.txt"));
        let records = records(&sandbox, &format!("out/results/{experiment}.csv"));
        assert!(!records.is_empty());
        for record in records {
            assert_eq!((&*record.origin, record.input_sha256.len()), ("user", 64));
            let is_tiny_build = experiment == "tree-memory" && record.symbols == 1_000;
            assert!(
                record.symbols == 1_501 || is_tiny_build || experiment.ends_with("-worst-case")
            );
            if record.method == "suffix" {
                assert!(record.status == Status::NotApplicable && record.reason.contains("UTF-8"));
            } else if ["variant-speedup", "genome-scaling"].contains(&experiment) {
                assert!(record.status == Status::NotApplicable && record.reason.contains("FASTA"));
            } else if ["genome-search", "bwa-update"].contains(&experiment) {
                assert!(record.status == Status::NotApplicable && record.reason.contains("DNA"));
            } else if record.method == "tree-in-blocks" {
                assert!(record.status == Status::NotApplicable && record.reason.contains("memory"));
            } else if !record.reason.ends_with("would take too long") {
                assert!(
                    record.status == Status::Ok
                        && record.wall_seconds > Some(0.0)
                        && record.peak_bytes > Some(0)
                );
                assert_eq!(record.estimated, record.timed_steps < record.steps);
            }
        }
    }
    for one_trace in records(&sandbox, "out/results/recode-speedup.csv").chunks(7) {
        assert!(
            one_trace
                .iter()
                .all(|r| (r.steps, r.symbols_left)
                    == (one_trace[0].steps, one_trace[0].symbols_left))
        );
    }
    assert!(!sandbox.path("out/results/.unfinished").exists());

    let first = drawn(&sandbox);
    assert_eq!(first.iter().filter(|(_, name)| name.ends_with(".svg")).count(), 20);
    first.iter().for_each(|(_, name)| std::fs::remove_file(sandbox.path(name)).unwrap());
    assert_eq!(sandbox.ok("report --out out"), headline);
    assert_eq!(drawn(&sandbox), first);
}

#[test]
fn texts_with_no_repeat_and_files_of_one_name_are_reported() {
    let sandbox = Sandbox::new();
    sandbox.write("a/text", "");
    sandbox.write("b/text", "x");
    sandbox.ok("bench --profile quick --input a/text --input b/text --out out");
    let page = sandbox.read("out/results/recode-speedup.md");
    assert!(page.contains("| text (2) |") && page.contains("finds no step"), "{page}");
}

#[test]
fn an_interrupted_run_goes_on_from_its_finished_cells() {
    let sandbox = Sandbox::new();
    sandbox.write("text", texts::random(20_000, 4, 1));
    let args = "bench recode-speedup --profile quick --input text --out out";
    let journal = "out/results/.unfinished/recode-speedup.csv";
    sandbox.write("out/results/recode-speedup.csv", "earlier");

    let mut run = sandbox.command(args).spawn().unwrap();
    while !sandbox.path(journal).exists() {
        assert!(run.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(2));
    }
    run.kill().unwrap();
    run.wait().unwrap();
    let kept = records(&sandbox, journal);
    assert_eq!(sandbox.read("out/results/recode-speedup.csv"), "earlier");

    // A run of other cells neither uses nor loses them.
    sandbox.write("other", "abab");
    sandbox.ok("bench recode-speedup --profile quick --method auto --input other --out out");
    assert_eq!(records(&sandbox, "out/results/recode-speedup.csv").len(), 3);

    let resumed = sandbox.pipe(args, b"");
    assert!(
        String::from_utf8_lossy(&resumed.stderr)
            .contains(&format!("{} of 21 measurements", kept.len()))
    );
    let all = records(&sandbox, "out/results/samples/recode-speedup.csv");
    assert_eq!((all.len(), &all[..kept.len()]), (21, &kept[..]));

    // A finished run leaves nothing to go on from.
    sandbox.ok(&format!("{args} --method auto"));
    assert_ne!(records(&sandbox, "out/results/samples/recode-speedup.csv")[0], kept[0]);
}

#[test]
fn a_papers_name_stands_for_its_experiments_and_a_strategy_for_its_jobs() {
    let sandbox = Sandbox::new();
    let listed = |names: &str| {
        let lines = sandbox.ok(&format!("bench --list {names}"));
        Vec::from_iter(lines.lines().map(|line| line.split(' ').next().unwrap().to_owned()))
    };
    assert_eq!(listed("galle salson genomes sunita russo"), listed(""));
    assert_eq!(
        listed("russo lock-step"),
        ["tree-delta", "tree-policy", "tree-memory", "lock-step"]
    );

    sandbox.write("text", texts::random(400, 4, 1));
    let bench = "bench galle --profile quick --steps 5 --input text";
    sandbox.fails(
        &format!("{bench} --strategy longest --strategy max-compression"),
        0,
        "`recode-memory` is not measured",
    );
    let mut strategies = Vec::from_iter(
        records(&sandbox, "results/recode-speedup.csv").into_iter().map(|r| r.strategy),
    );
    strategies.dedup();
    assert_eq!(strategies, ["longest", "max-compression"]);
    let is_written = |name| sandbox.path(&format!("results/{name}.csv")).exists();
    assert_eq!(
        ["corpus-stats", "recode-memory", "bwt-speedup"].map(is_written),
        [true, false, false]
    );

    sandbox.fails(
        "bench recode-scaling --strategy longest",
        2,
        "do not use the strategy `longest`",
    );
    sandbox.fails("bench --strategy best", 2, "max-compression");
}

#[test]
fn a_folder_takes_one_run_at_a_time() {
    let sandbox = Sandbox::new();
    sandbox.write("out/results/.lock", "");
    let lock = std::fs::File::open(sandbox.path("out/results/.lock")).unwrap();
    lock.lock().unwrap();
    sandbox.fails("bench --only fibonacci --out out", 1, "another run");
}

#[test]
fn a_generated_text_never_has_the_papers_name_or_figures() {
    let table = Sandbox::new().ok("bench corpus-stats --only xargs.1");
    assert!(
        table.contains("generated-words-4227")
            && !table.contains("xargs.1")
            && !table.contains("5.35")
    );
}

#[test]
fn corpus_lists_fetches_and_verifies() {
    let sandbox = Sandbox::new();
    assert!(sandbox.ok("corpus list").contains("E.coli"));
    assert!(sandbox.ok("corpus fetch a.txt").contains("generated"));
    sandbox.write("mine/deep/a.txt", "a");
    let fetched =
        sandbox.command("corpus fetch a.txt").env("SUFFIXLAB_CORPORA", "mine").output().unwrap();
    assert!(String::from_utf8_lossy(&fetched.stdout).contains("published"));

    sandbox.write("corpora/downloads/a.txt", "a");
    assert!(sandbox.ok("corpus verify a.txt").starts_with("ok"));
    sandbox.write("corpora/downloads/a.txt", "b");
    sandbox.fails("corpus verify", 1, "wrong checksum");
}

#[test]
fn either_switch_turns_the_web_off() {
    let sandbox = Sandbox::new();
    // The mirror is ours, and hangs up on every request.
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let mirror = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || listener.incoming().for_each(drop));
    for (flag, variable, downloads) in [("", "", true), ("--no-web", "", false), ("", "1", false)] {
        let mut command = sandbox.command(&format!("corpus fetch a.txt {flag}"));
        let output = command
            .env("SUFFIXLAB_MIRROR", &mirror)
            .env("SUFFIXLAB_NO_WEB", variable)
            .output()
            .unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stderr).contains("downloading"), downloads);
    }
}

#[test]
fn wrong_usage_is_2_and_other_failures_are_1() {
    let sandbox = Sandbox::new();
    sandbox.fails("bench figure-9", 2, "recode-speedup");
    sandbox.fails("bench --only alice", 2, "alice29.txt");
    sandbox.fails("bench --profile slow", 2, "standard");
    sandbox.fails("bench construction --method auto", 2, "no method `auto`");
    sandbox.fails("bench --input missing", 1, "cannot read missing");
    sandbox.fails("report", 1, "no result CSV files");
    assert!(sandbox.list(".").is_empty());
}

#[test]
fn the_binary_carries_the_licence_of_libsais() {
    let text = Sandbox::new().ok("licences");
    for part in
        ["MIT License", "libsais\nCopyright", "Apache License", "END OF TERMS AND CONDITIONS"]
    {
        assert!(text.contains(part), "{part}");
    }
}
