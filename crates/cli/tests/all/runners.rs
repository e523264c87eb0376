//! Outside runners and rounds, as a researcher uses them.

use std::collections::BTreeSet;
use std::path::Path;

use crate::common::Sandbox;
use suffixlab_records::{Record, Status};
use suffixlab_testkit::texts;

const RECODE: &str = "bench recode-speedup --profile quick --steps 10 --input text";

/// A runner for `recode` and `esa` that leaves the work to the binary, and logs each recoding.
const SCRIPT: &str = r#"
request=$(cat)
field() { printf %s "$request" | sed -n "s/.*\"$1\":\"\([^\"]*\)\".*/\1/p"; }
output=$(field output) trace=$(field trace) seconds=0.001
if [ -n "$trace" ]; then
    echo "$1 $(field strategy) $(cksum <"$trace")" >>log
    "$2" recode "$(field text)" --replay "$trace" --dump "$output" >/dev/null
else
    "$2" esa "$(field text)" --dump "$output" >/dev/null
fi
"#;

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("text", texts::random(400, 4, 1));
    sandbox
}

/// Writes a runner that does the job, then runs the shell commands `then`, and replies. Returns its option.
fn runner(sandbox: &Sandbox, name: &str, then: &str) -> String {
    let reply = r#"echo "{\"cpu_seconds\":$seconds}""#;
    sandbox.write(&format!("mine/{name}.sh"), format!("{SCRIPT}{then}\n{reply}\n"));
    let command = format!("['sh', '{name}.sh', '{name}', '{}']", env!("CARGO_BIN_EXE_suffixlab"));
    let file = format!("name = '{name}'\ncommand = {command}\nworkloads = ['recode', 'esa']\n");
    sandbox.write(&format!("mine/{name}.toml"), file);
    format!("--runner mine/{name}.toml --method {name}")
}

fn records(sandbox: &Sandbox, path: &str, method: &str) -> Vec<Record> {
    let mut records = suffixlab_records::read(&sandbox.path(path)).unwrap();
    records.retain(|record| record.method == method);
    records
}

#[test]
fn the_example_runner_joins_fig_6() {
    let sandbox = sandbox();
    let example = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../runners/example/updater.toml");
    let mut bench =
        sandbox.command(&format!("{RECODE} --method rebuild-libsais --method example-updater"));
    for (name, text) in texts::awkward().into_iter().filter(|(_, text)| text.len() > 10).take(4) {
        sandbox.write(name, &text[..text.len().min(600)]);
        bench.arg("--input").arg(name);
    }
    assert!(bench.arg("--runner").arg(example).output().unwrap().status.success());
    let found = records(&sandbox, "results/recode-speedup.csv", "example-updater");
    if found[0].reason.contains("`python3` is not installed") {
        return assert!(found[0].reason.ends_with("apt install python3"));
    }
    assert!(
        found.iter().all(|r| r.status == Status::Ok || r.reason.contains("no step")),
        "{found:?}"
    );
    assert!(found[0].steps == Some(10) && found[0].peak_bytes > Some(0));
    for file in ["results/README.md", "results/recode-speedup.tex", "plots/recode-speedup.svg"] {
        assert!(sandbox.read(file).contains("example-updater"), "{file}");
    }
}

#[test]
fn a_runner_appears_in_the_tables_and_plots_of_every_experiment_with_its_workloads() {
    let sandbox = sandbox();
    let option = runner(&sandbox, "newcomer", "");
    sandbox.ok(&format!("bench --profile quick --steps 5 --input text {option} --method libsais"));
    let files = sandbox.list("results");
    let experiments = Vec::from_iter(files.iter().filter_map(|file| file.strip_suffix(".csv")));
    assert_eq!(experiments.len(), 12, "{experiments:?}");
    for experiment in experiments {
        let tables = sandbox.read(&format!("results/{experiment}.md"));
        assert!(
            tables.lines().any(|line| line.starts_with('|') && line.contains("newcomer")),
            "{experiment}"
        );
    }
    for plot in
        ["recode-speedup", "recode-scaling", "recode-memory", "construction", "lyndon-sizes"]
    {
        assert!(sandbox.read(&format!("plots/{plot}.svg")).contains("newcomer"), "{plot}");
    }
}

#[test]
fn rounds_are_interleaved_and_shuffled_and_take_the_seeds_in_turn() {
    let sandbox = sandbox();
    let options = [runner(&sandbox, "a", ""), runner(&sandbox, "b", "")].join(" ");
    let traces = |rounds: &str| {
        sandbox.write("mine/log", "");
        sandbox.ok(&format!("{RECODE} {options} {rounds}"));
        let log = sandbox.read("mine/log");
        let calls = Vec::from_iter(log.lines().map(|line| line.split_once(' ').unwrap()));
        assert!(calls.chunks(2).all(|pair| pair[0].0 != pair[1].0 && pair[0].1 == pair[1].1));
        assert_eq!(BTreeSet::from_iter(calls.chunks(2).map(|pair| pair[0].0)).len(), 2);
        let of_random = calls.iter().filter(|call| call.0 == "a" && call.1.starts_with("random"));
        Vec::from_iter(of_random.map(|call| call.1.to_owned()))
    };
    let own = traces("--rounds 6");
    assert_eq!(BTreeSet::from_iter(&own).len(), 6);
    let [random, longest, _] =
        records(&sandbox, "results/recode-speedup.csv", "a").try_into().unwrap();
    assert_eq!((random.repeats, random.seeds, longest.seeds), (Some(6), Some(6), Some(1)));
    assert_eq!((random.cpu_seconds, random.cpu_seconds_low), (Some(0.001), Some(0.001)));
    assert_eq!(records(&sandbox, "results/samples/recode-speedup.csv", "a").len(), 18);
    assert!(sandbox.read("results/recode-speedup.md").contains("median of 6 rounds"));

    assert_eq!(traces("--rounds 3 --seeds 2"), [0, 1, 0].map(|round| own[round].clone()));
    assert!(sandbox.read("results/recode-speedup.md").contains("There is no interval"));
}

#[test]
fn a_runner_at_fault_gets_a_reason_and_no_time_and_the_others_are_reported() {
    let sandbox = sandbox();
    let faults = [
        ("swaps", r#"sort -n -o "$output" "$output""#, Status::Wrong, "wrong answer: "),
        ("cuts", r#": >"$output""#, Status::Wrong, "has 0 rows"),
        (
            "tires",
            r#"[ -e ran ] && echo junk >"$output"; touch ran"#,
            Status::Wrong,
            "(in round 2)",
        ),
        (
            "wavers",
            r#"[ -e was ] && echo >>"$output"; touch was"#,
            Status::Wrong,
            "gave another answer",
        ),
        ("forgets", r#"rm "$output""#, Status::Failed, "wrote no answer"),
        (
            "crashes",
            "echo it broke >&2; exit 3",
            Status::Failed,
            "it broke (it ended with exit status: 3)",
        ),
        (
            "relays",
            "echo 'bwa broke (it ended with exit status: 1)' >&2; exit 1",
            Status::Failed,
            "bwa broke (it ended with exit status: 1)",
        ),
        ("mumbles", "echo done; exit", Status::Failed, "not a JSON object"),
        ("omits", "echo {}; exit", Status::Failed, "no `cpu_seconds`"),
        ("boasts", "seconds=1000", Status::Failed, "its whole process took"),
        ("owes", "seconds=-1", Status::Failed, "below 0"),
        (
            "declines",
            r#"echo '{"not_applicable":"too long"}'; exit"#,
            Status::NotApplicable,
            "too long",
        ),
        ("starves", "kill -9 $$", Status::OutOfMemory, "killed by the system"),
        ("chats", r#"echo hello; rm "$(field text)"; sleep 600 &"#, Status::Ok, ""),
    ];
    let options = faults.map(|(name, then, ..)| runner(&sandbox, name, then)).join(" ");
    let bench = format!("bench corpus-stats --input text --rounds 2 --method libsais {options}");
    sandbox.fails(&bench, 1, "the results list 10 more");
    for (name, _, status, reason) in faults.into_iter().chain([("libsais", "", Status::Ok, "")]) {
        let [found] = records(&sandbox, "results/corpus-stats.csv", name).try_into().unwrap();
        assert_eq!(
            (found.status, found.cpu_seconds.is_some()),
            (status, status == Status::Ok),
            "{name}"
        );
        assert!(found.reason.contains(reason), "{name}: {}", found.reason);
        assert!(found.reason.matches("it ended with").count() <= 1, "{name}: {}", found.reason);
    }
    assert!(sandbox.read("results/index.html").contains("it broke"));
}

/// A `lock-step` runner in awk, which counts by scanning. A `stale` one never edits its text.
const SCANNER: &str = r#"
function count(pattern,  n, at) {
    for (at = 1; at <= length(text); at++) n += substr(text, at, 20) == pattern
    return n + 0
}
/^\{/ && !stale {
    split($0, word, /[:,"{}]+/)
    split("", edit)
    for (k = 2; word[k] != ""; k += 2) edit[word[k]] = word[k + 1]
    text = substr(text, 1, edit["at"]) edit["text"] substr(text, edit["at"] + 1 + (edit["op"] != "insert"))
}
!/^\{/ { print count($0); fflush() }
"#;

#[test]
fn in_lock_step_only_a_runner_that_keeps_up_is_measured() {
    let sandbox = Sandbox::new();
    sandbox.write("text", "GATTACACATTAGGACCAGATTTACCGGATACAGAGTCAAT");
    sandbox.write("mine/scan.awk", SCANNER);
    // Some versions of awk wait for a full buffer unless they are told that a person is typing.
    let start = "awk=awk; awk -W version 2>&1 | grep -q mawk && awk='awk -W interactive'";
    let scan = |stale| {
        format!(
            r#"$awk -v stale={stale} -v text="$(cat "$(field text)")" -f scan.awk <"$(field turns)" >"$(field output)""#
        )
    };
    let runners = [
        ("keeps-up", scan(0), Status::Ok, ""),
        ("stale", scan(1), Status::Wrong, "wrong answer: line 1 is"),
        ("leaves", "true".into(), Status::Wrong, "it ends before line 1"),
    ];
    let mut bench = String::from("bench lock-step --profile quick --input text --method fm-index");
    for (name, work, ..) in &runners {
        let fields = SCRIPT.split("output=").next().unwrap();
        let reply = r#"echo '{"cpu_seconds":0.0001}'"#;
        sandbox.write(&format!("mine/{name}.sh"), format!("{fields}{start}\n{work}\n{reply}\n"));
        let file =
            format!("name = '{name}'\ncommand = ['sh', '{name}.sh']\nworkloads = ['lock-step']");
        sandbox.write(&format!("mine/{name}.toml"), file);
        bench += &format!(" --runner mine/{name}.toml --method {name}");
    }
    sandbox.fails(&bench, 1, "wrong answer");
    for (name, _, status, reason) in runners {
        let found = records(&sandbox, "results/lock-step.csv", name);
        assert_eq!(found.len(), 6);
        assert!(found.iter().all(|r| r.status == status && r.reason.contains(reason)), "{found:?}");
    }
}

#[test]
fn a_runner_that_is_not_there_says_how_to_get_it() {
    let sandbox = sandbox();
    for (keys, reason) in [
        ("command = ['no-such-program']", "`no-such-program` is not installed"),
        (
            "command = ['true']\nbuild = ['sh', '-c', 'echo no header >&2; false']",
            "cannot be built: no header",
        ),
    ] {
        sandbox.write(
            "far.toml",
            format!("name = 'far'\nworkloads = ['esa']\ninstall = 'ask'\n{keys}"),
        );
        sandbox.ok("bench corpus-stats --input text --runner far.toml");
        let found = records(&sandbox, "results/corpus-stats.csv", "far").remove(0);
        assert_eq!(found.status, Status::NotApplicable);
        assert!(
            found.reason.contains(reason) && found.reason.ends_with("to get it: ask"),
            "{}",
            found.reason
        );
    }
    sandbox.write("twin.toml", sandbox.read("far.toml"));
    sandbox.fails("bench --runner far.toml --runner twin.toml", 1, "has the name `far` too");
    sandbox.fails("bench --runner missing.toml", 1, "cannot use the runner missing.toml");
    for option in ["--rounds", "--seeds", "--steps"] {
        sandbox.fails(&format!("bench {option} 0"), 2, option);
    }
}

#[test]
fn a_runners_peak_is_its_own_and_not_that_of_the_run() {
    let sandbox = sandbox();
    // The run holds this text, and checks its arrays, before it comes to the short one.
    sandbox.write("long", vec![b'a'; 3_000_000]);
    sandbox.ok("bench corpus-stats --input long --input text");
    let [long, short] =
        records(&sandbox, "results/corpus-stats.csv", "libsais").try_into().unwrap();
    assert!(long.peak_bytes.unwrap() > short.peak_bytes.unwrap() + 30_000_000);
}

#[test]
fn compare_calls_a_runner_that_reports_twice_the_time_slower() {
    let sandbox = sandbox();
    for (out, then) in [("a", ""), ("b", "seconds=0.002")] {
        let option = runner(&sandbox, "mine", then);
        sandbox.ok(&format!("bench corpus-stats --input text --rounds 7 {option} --out {out}"));
    }
    for (runs, verdict) in
        [("a b", "slower"), ("b a/results/corpus-stats.csv", "faster"), ("a a", "unclear")]
    {
        assert_eq!(sandbox.json(&format!("compare {runs}"))["cells"][0]["verdict"], verdict);
    }
}

#[test]
fn shards_bring_their_rounds_and_runners_to_the_merge() {
    let sandbox = sandbox();
    sandbox.write("other", "abracadabra");
    let bench =
        format!("bench corpus-stats --input text --input other {}", runner(&sandbox, "mine", ""));
    sandbox.ok(&format!("{bench} --rounds 6 --shard 1/2"));
    sandbox.ok(&format!("{bench} --rounds 2 --shard 2/2"));
    sandbox.fails("merge .", 1, "mismatched options: --rounds 2, against --rounds 6");
    sandbox.ok(&format!("{bench} --rounds 6 --shard 2/2"));
    assert!(sandbox.ok("merge .").contains("median of 6 rounds"));
    assert_eq!(records(&sandbox, "results/samples/corpus-stats.csv", "mine").len(), 12);
}
