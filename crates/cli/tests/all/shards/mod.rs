//! `bench --shard` and `merge`, and the ways in which a run is cut short.

mod resources;
mod submit;

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Output, Stdio};
use std::time::{Duration, Instant};

use crate::common::Sandbox;
use suffixlab_records::{Record, Status};
use suffixlab_testkit::texts;

/// Four cells, each of which can go to a shard of its own.
const SMALL: &str =
    "corpus-stats construction --method libsais --profile quick --input a --input b";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a", texts::random(3_000, 4, 1));
    sandbox.write("b", texts::random(2_000, 4, 2));
    sandbox
}

fn records(sandbox: &Sandbox, path: &str) -> Vec<Record> {
    suffixlab_records::read(&sandbox.path(path)).unwrap()
}

/// The CSV files of a run, without what differs from one run to the next.
fn results(sandbox: &Sandbox, out: &str) -> BTreeMap<String, Vec<String>> {
    let row = |r: Record| {
        let cell = (r.input, r.input_sha256, r.symbols, r.strategy, r.seed, r.block, r.method);
        format!("{cell:?} {:?}", (r.operation, r.status, r.alphabet, r.profile, r.commit))
    };
    let names = sandbox.list(&format!("{out}/results")).into_iter();
    let rows = |name: String| {
        let rows = records(sandbox, &format!("{out}/results/{name}")).into_iter().map(row);
        (name, rows.collect())
    };
    names.filter(|name| name.ends_with(".csv")).map(rows).collect()
}

fn stderr(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into()
}

fn succeeds(output: Output) -> String {
    assert!(output.status.success(), "{}", stderr(&output));
    String::from_utf8(output.stdout).unwrap()
}

fn edit(sandbox: &Sandbox, path: &str, change: impl Fn(&str) -> String) {
    sandbox.write(path, change(&sandbox.read(path)));
}

fn wait_until(mut condition: impl FnMut() -> bool) {
    let started = Instant::now();
    while !condition() {
        assert!(started.elapsed() < Duration::from_secs(60), "it never came to pass");
        std::thread::sleep(Duration::from_millis(2));
    }
}

#[test]
fn shards_that_run_at_once_merge_into_the_files_of_one_run() {
    let sandbox = sandbox();
    let bench = "bench tree-delta recode-speedup corpus-stats --profile quick --input b --input a \
                 --method auto --method rebuild-libsais --method tree --method libsais";
    sandbox.write("out/results/corpus-stats.csv", "earlier");
    let runs =
        ["--out one", "--shard 1/3 --out out", "--shard 2/3 --out out", "--shard 3/3 --out far"]
            .map(|rest| sandbox.command(&format!("{bench} {rest}")).spawn().unwrap());
    for run in runs {
        succeeds(run.wait_with_output().unwrap());
    }
    assert_eq!(sandbox.list("out/results"), ["corpus-stats.csv"]);
    assert_eq!(sandbox.read("out/results/corpus-stats.csv"), "earlier");

    // Each shard has work, and a method is where its baseline is.
    let mut seen = BTreeSet::new();
    for shard in ["out/shards/1-of-3", "out/shards/2-of-3", "far/shards/3-of-3"] {
        let files = results(&sandbox, shard).into_keys();
        let all = files.flat_map(|name| records(&sandbox, &format!("{shard}/results/{name}")));
        let ratios = BTreeSet::from_iter(all.map(|r| (r.experiment, r.input)));
        assert!(!ratios.is_empty() && seen.is_disjoint(&ratios));
        seen.extend(ratios);
    }

    assert!(sandbox.ok("merge far out --out out").contains("max-compression"));
    assert_eq!(results(&sandbox, "out"), results(&sandbox, "one"));
    for folder in ["results", "plots"] {
        assert_eq!(sandbox.list(&format!("out/{folder}")), sandbox.list(&format!("one/{folder}")));
    }
}

#[test]
fn shards_of_format_1_merge_and_leave_no_rounds_of_an_earlier_run() {
    let sandbox = sandbox();
    sandbox.ok("bench corpus-stats --input a");
    let mut merge = sandbox.command("merge");
    let tables = succeeds(
        merge.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/format-1-shards")).output().unwrap(),
    );
    assert!(tables.contains("1.09") && tables.contains("There is no interval"), "{tables}");
    assert_eq!(records(&sandbox, "results/corpus-stats.csv").len(), 2);
    assert!(sandbox.list("results/samples").is_empty());
}

#[test]
fn empty_shards_and_shards_of_other_machines_merge() {
    let sandbox = sandbox();
    for number in 1..=6 {
        sandbox.ok(&format!("bench {SMALL} --shard {number}/6"));
    }
    assert!(results(&sandbox, "shards/6-of-6").is_empty());
    let name = results(&sandbox, "shards/1-of-6").into_keys().next().unwrap();
    let path = format!("shards/1-of-6/results/{name}");
    let mut moved = records(&sandbox, &path);
    moved[0].cpu = "another processor".into();
    suffixlab_records::write(&sandbox.path(&path), &moved).unwrap();

    let merged = sandbox.pipe("merge shards --out out", b"");
    assert!(stderr(&merged).contains("2 kinds of machine"), "{}", stderr(&merged));
    assert!(records(&sandbox, &format!("out/results/{name}")).contains(&moved[0]));
    assert_eq!(results(&sandbox, "out").values().flatten().count(), 4);
}

#[test]
fn merge_refuses_shards_that_are_not_one_whole_run() {
    let sandbox = sandbox();
    let refuses = |folders: &str, cause: &str| {
        sandbox.fails(&format!("merge {folders} --out out"), 1, cause);
        assert!(!sandbox.path("out").exists());
    };
    sandbox.ok(&format!("bench {SMALL} --shard 1/2 --out x"));
    refuses("x", "missing 1 of 2 shards (2/2), with the cells corpus-stats a libsais (3000");
    refuses("x nowhere", "cannot use nowhere");
    refuses("x a", "cannot use a");
    refuses("x .", "there are no shards in .");

    sandbox.write("changed/b", "other");
    for (other, cause) in [
        (SMALL.replace("quick", "paper"), "profile: paper, against quick"),
        (SMALL.replace("input b", "input changed/b"), "inputs: b (SHA-256 "),
        (SMALL.replace("--input b", ""), "inputs: only the second has b ("),
        (SMALL.replace("construction", ""), "experiments: only the second has construction"),
        (format!("{SMALL} --method dc3"), "methods: only the first has dc3"),
    ] {
        sandbox.ok(&format!("bench {other} --shard 2/2 --out y"));
        refuses("x y", &format!("y/shards/2-of-2 and x/shards/1-of-2 have mismatched {cause}"));
    }
    sandbox.ok(&format!("bench {SMALL} --shard 2/2 --out y"));
    sandbox.ok(&format!("bench {SMALL} --shard 2/3 --out z"));
    refuses("x y z", "number of shards: 3, against 2");
    refuses("x y x/shards/1-of-2", "is doubled, with the cells");

    let (manifest, csv) =
        ("y/shards/2-of-2/shard.json", "y/shards/2-of-2/results/corpus-stats.csv");
    type Change = fn(&str) -> String;
    let damage: [(&str, Change, &str); 9] = [
        (manifest, |m| m.replace(r#""commit":""#, r#""commit":"x"#), "mismatched commit: x"),
        (manifest, |m| m.replace(r#""format":1"#, r#""format":2"#), "its format is 2"),
        (manifest, |m| m.replace("construction", "../x"), "no experiment `../x`"),
        (manifest, |m| m.replace(r#""1/2""#, r#""2/2""#), "mismatched split of the cells"),
        (manifest, |m| m[..m.len() / 2].into(), "shard.json: EOF"),
        (csv, |c| c.lines().next().unwrap().into(), "missing cells: corpus-stats a libsais"),
        (csv, |c| c.to_owned() + c.split_once('\n').unwrap().1, "doubled cells: corpus-stats a"),
        (csv, |c| c.replace(",quick,", ",paper,"), "of another profile: corpus-stats a"),
        (csv, |c| c.replace(",libsais,", ",dc3,"), "another shard or input: corpus-stats a dc3"),
    ];
    for (path, change, cause) in damage {
        let whole = sandbox.read(path);
        edit(&sandbox, path, change);
        refuses("x y", cause);
        sandbox.write(path, whole);
    }
    sandbox.ok("merge x y --out out");
}

#[test]
fn a_finished_shard_is_measured_again_only_if_it_is_damaged() {
    let sandbox = sandbox();
    let (bench, csv) =
        (format!("bench {SMALL} --shard 1/1"), "shards/1-of-1/results/construction.csv");
    sandbox.ok(&bench);
    let first = sandbox.read(csv);
    assert!(stderr(&sandbox.pipe(&bench, b"")).contains("already finished"));
    assert_eq!(sandbox.read(csv), first);
    fs::remove_file(sandbox.path(csv)).unwrap();
    sandbox.ok(&bench);
    assert_eq!(records(&sandbox, csv).len(), 2);
}

/// Whether a process of `group` is left, other than a dead one that nobody has waited for yet.
fn is_alive(group: u32) -> bool {
    let processes = fs::read_dir("/proc").unwrap().flatten();
    processes.filter_map(|entry| fs::read_to_string(entry.path().join("stat")).ok()).any(|stat| {
        let fields = Vec::from_iter(stat.rsplit(") ").next().unwrap().split(' '));
        fields[0] != "Z" && fields[2] == group.to_string()
    })
}

/// Runs `args` until it has finished a cell, sends `signal` to its process group, and waits for the
/// end of the whole group. Returns the finished cells.
fn interrupt(sandbox: &Sandbox, args: &str, journal: &str, signal: i32) -> Vec<Record> {
    // Tests that a script starts in the background would pass on an ignored SIGINT.
    let mut run = sandbox.script(&format!(r#"exec env --default-signal=INT "$0" {args}"#));
    let mut run = run.process_group(0).stderr(Stdio::null()).spawn().unwrap();
    wait_until(|| sandbox.path(journal).exists());
    succeeds(sandbox.script(&format!("kill -{signal} -{}", run.id())).output().unwrap());
    assert_eq!(run.wait().unwrap().signal(), Some(signal));
    wait_until(|| !is_alive(run.id()));
    let kept = records(sandbox, journal);
    assert!(kept.iter().all(|record| record.status == Status::Ok));
    kept
}

#[test]
fn a_signal_leaves_earlier_results_and_cells_to_go_on_from() {
    const SIGINT: i32 = 2;
    const SIGTERM: i32 = 15;
    for (signal, shard, folder) in [(SIGINT, "", "."), (SIGTERM, "--shard 1/1", "shards/1-of-1")] {
        let sandbox = sandbox();
        let bench = format!("bench construction --profile quick {shard}");
        let csv = format!("{folder}/results/construction.csv");
        sandbox.ok(&format!("{bench} --input b --method libsais"));
        let earlier = sandbox.read(&csv);

        let bench = format!("{bench} --input a --input b");
        let journal = format!("{folder}/results/.unfinished/construction.csv");
        let kept = interrupt(&sandbox, &bench, &journal, signal);
        assert_eq!(sandbox.read(&csv), earlier);
        if !shard.is_empty() {
            sandbox.fails("merge .", 1, "is unfinished, with the cells construction a");
        }
        sandbox.ok(&bench);
        let samples = format!("{folder}/results/samples/construction.csv");
        assert!(records(&sandbox, &samples).starts_with(&kept));
        assert!(!sandbox.path(&format!("{folder}/results/.unfinished")).exists());
    }
}

#[test]
fn bad_paths_a_full_disk_and_a_closed_pipe_leave_earlier_results() {
    let sandbox = sandbox();
    sandbox.ok(&format!("bench {SMALL}"));
    let (csv, files) = ("results/corpus-stats.csv", sandbox.list("results"));
    let earlier = sandbox.read(csv);
    sandbox.fails("bench --input results", 1, "results");
    sandbox.fails("bench --input b --out a", 1, "cannot use a/results");
    for shard in ["0/2", "3/2", "1/0", "2", "a/b"] {
        sandbox.fails(&format!("bench --shard {shard}"), 2, "K from 1 to N");
    }

    // No file may pass 512 bytes: first the input does, and then the records.
    sandbox.write("tiny", "abab");
    for input in ["a", "tiny"] {
        let script =
            format!(r#"trap '' XFSZ; ulimit -f 1; exec "$0" bench corpus-stats --input {input}"#);
        let output = sandbox.script(&script).output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(stderr(&output).contains("File too large"), "{}", stderr(&output));
        assert_eq!((&sandbox.read(csv), &sandbox.list("results")), (&earlier, &files));
    }

    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut unheard = sandbox.command("bench corpus-stats --input tiny");
    unheard.stdout(writer.try_clone().unwrap()).stderr(writer);
    assert_eq!(unheard.status().unwrap().signal(), Some(libc::SIGPIPE));
    assert!(sandbox.read("results/corpus-stats.md").contains("tiny"));
}

#[test]
fn a_folder_is_locked_against_a_merge_and_until_the_report_is_drawn() {
    let sandbox = sandbox();
    sandbox.ok(&format!("bench {SMALL} --shard 1/1"));
    // The report reads every CSV file, and waits at this one for a writer.
    fs::create_dir(sandbox.path("results")).unwrap();
    succeeds(sandbox.script("mkfifo results/tree-delta.csv").output().unwrap());
    let mut run = sandbox.command(&format!("bench {SMALL}")).spawn().unwrap();
    let pipe = sandbox.path("results/tree-delta.csv");
    let writer = std::thread::spawn(|| File::options().write(true).open(pipe).unwrap());
    wait_until(|| writer.is_finished());
    sandbox.fails(&format!("bench {SMALL}"), 1, "another run");
    sandbox.fails("merge .", 1, "another run");
    run.kill().unwrap();
    run.wait().unwrap();
}

#[test]
fn a_partial_merge_takes_the_finished_shards_and_lists_the_missing_cells() {
    let (sandbox, bench) = (sandbox(), "bench corpus-stats --input a --input b");
    sandbox.ok(&format!("{bench} --shard 1/2"));
    sandbox.fails("merge .", 1, "`suffixlab merge --partial`");
    sandbox.fails("merge . --partial", 1, "missing 1 of 2 shards (2/2)");
    assert_eq!(results(&sandbox, "."), results(&sandbox, "shards/1-of-2"));
    assert!(sandbox.read("results/corpus-stats.missing.txt").starts_with("corpus-stats b libsais"));
    assert!(sandbox.path("results/index.html").exists());

    sandbox.ok(&format!("{bench} --shard 2/2"));
    let mark_unfinished = |shard: &str| {
        let folder = sandbox.path(&format!("shards/{shard}"));
        fs::rename(folder.join("shard.json"), folder.join("started.json")).unwrap();
    };
    sandbox.ok("merge . --partial");
    assert_eq!(results(&sandbox, ".").values().flatten().count(), 2);
    assert!(sandbox.list("results").iter().all(|name| !name.contains("missing")));

    mark_unfinished("1-of-2");
    sandbox.fails("merge . --partial --out half", 1, "1-of-2 is unfinished");
    assert_eq!(results(&sandbox, "half"), results(&sandbox, "shards/2-of-2"));
    mark_unfinished("2-of-2");
    sandbox.fails("merge . --partial --out none", 1, "nothing was written");
    assert!(!sandbox.path("none").exists());
}
