//! `submit`, with a mock of sbatch.

use std::os::unix::fs::PermissionsExt;

use super::*;

/// Notes its arguments, and runs each job at once, from another folder and with no environment.
const SBATCH: &str = r#"#!/bin/sh
tasks=1 job=42
for word; do
    case $word in
    --wrap=*) script=${word#--wrap=}; continue ;;
    --array=1-*) tasks=${word#--array=1-} job='41;cluster' ;;
    --quiet) quiet=1 ;;
    --partition=none) echo 'sbatch: invalid partition' >&2; exit 1 ;;
    esac
    printf '%s\n' "$word" >>sbatch.log
done
cd /
for task in $(seq "${tasks%\%*}"); do
    env -i SLURM_ARRAY_TASK_ID="$task" /bin/sh -c "$script" >&2 || exit
done
[ "$quiet" ] || echo "$job"
"#;

/// The environment's `PATH`, after a folder with the mock sbatch.
fn path_with_sbatch(sandbox: &Sandbox) -> String {
    // A child writes it: a file that this process has open while another test forks cannot be run.
    let mut write = sandbox.script(r#"mkdir bin && printf %s "$1" >bin/sbatch"#);
    succeeds(write.arg(SBATCH).output().unwrap());
    fs::set_permissions(sandbox.path("bin/sbatch"), fs::Permissions::from_mode(0o755)).unwrap();
    format!("{}:{}", sandbox.path("bin").display(), std::env::var("PATH").unwrap())
}

#[test]
fn submit_and_its_dry_run_give_slurm_an_array_and_a_merge_job_with_names_as_text() {
    let (input, out) = ("-it's \"a\" $(touch x) `touch x`;\n*.fa", "100%j $HOME's [out]");
    for is_dry in [false, true] {
        let sandbox = sandbox();
        let path = path_with_sbatch(&sandbox);
        sandbox.write(input, ">raw\nACGT");
        sandbox.write(&format!("{out}/shards/1-of-7/shard.json"), "of an earlier run");
        let mut submit = sandbox.command(&format!("submit {SMALL} --format raw --shards 2"));
        submit.args([format!("--input={input}"), format!("--out={out}")]).env("PATH", &path);
        submit.args(is_dry.then_some("--dry-run")).args(["--", "--comment", "two words"]);
        submit.args(["--quiet", "--array=%1", "-M", "other,cluster"]);
        let printed = succeeds(submit.output().unwrap());
        if is_dry {
            assert_eq!(sandbox.list(&format!("{out}/shards")), ["1-of-7"]);
            assert!(!sandbox.path("sbatch.log").exists());
            succeeds(sandbox.script(&printed).env("PATH", &path).output().unwrap());
        } else {
            assert_eq!(printed, "array job 41\nmerge job 42\n");
        }

        let log = sandbox.read("sbatch.log");
        assert_eq!(log.matches("--comment\ntwo words\n").count(), 2);
        assert!(log.contains("--array=1-2%1\n") && !log.contains("--cpus-per-task"), "{log}");
        assert!(log.ends_with("--clusters=cluster\n--dependency=afterany:41\n"), "{log}");
        assert!(log.contains("/100%%j $HOME's [out]/shards/logs/bench-%A-%a.log\n"), "{log}");
        assert!(
            sandbox.path(&format!("{out}/shards/logs")).is_dir() && !sandbox.path("x").exists()
        );
        let merged = records(&sandbox, &format!("{out}/results/corpus-stats.csv"));
        assert_eq!((merged.len(), merged[2].input.as_str(), merged[2].symbols), (3, input, 9));
    }
}

#[test]
fn submit_asks_for_the_cpus_of_its_methods_before_the_users_options() {
    let script = sandbox().ok("submit lyndon-sizes --shards 2 --dry-run -- -c4 --wait");
    let [array, merge] = ["array=", "sbatch "].map(|start| {
        script.lines().find(|line| line.starts_with(start)).unwrap().replace('\'', "")
    });
    assert!(array.ends_with("--cpus-per-task=2 -c4)"), "{array}");
    assert!(merge.contains("--partial") && merge.contains(" --wait -c4 "), "{merge}");
}

#[test]
fn submit_obtains_the_inputs_so_that_the_jobs_need_no_web() {
    use std::io::{BufRead, BufReader, Write};

    let sandbox = sandbox();
    // The mirror is ours, and answers once.
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let mirror = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        let (mut stream, _) = listener.accept().unwrap();
        BufReader::new(&stream).lines().find(|line| line.as_ref().unwrap().is_empty());
        stream.write_all(b"HTTP/1.1 200 OK\r\nContent-Length: 1\r\n\r\na").unwrap();
    });
    let mut submit = sandbox.command("submit corpus-stats --only a.txt --shards 1");
    submit.env("PATH", path_with_sbatch(&sandbox)).env("SUFFIXLAB_CACHE", "the cache");
    submit.env("SUFFIXLAB_MIRROR", mirror).env("SUFFIXLAB_NO_WEB", "0").env("NO_PROXY", "*");
    succeeds(submit.output().unwrap());
    assert_eq!(records(&sandbox, "results/corpus-stats.csv")[0].origin, "published");
}

#[test]
fn submit_says_why_it_submits_nothing() {
    let sandbox = sandbox();
    let path = path_with_sbatch(&sandbox);
    for (args, path, status, cause) in [
        ("--shards 0", &*path, 2, "--shards"),
        ("--shards 2 --input -", &path, 2, "cannot read the stream `-`"),
        ("--shards 2 --input missing", &path, 1, "missing"),
        ("--shards 2 --method none", &path, 2, "no method `none`"),
        ("--shards 2 -- --array=1", &path, 2, "`--array=1`"),
        ("--shards 2 -- --partition=none", &path, 1, "invalid partition"),
        ("--shards 2", "nowhere", 1, "cannot run sbatch"),
    ] {
        let mut submit = sandbox.command(&format!("submit {SMALL} {args}"));
        let output = submit.env("PATH", path).stdin(Stdio::null()).output().unwrap();
        assert_eq!(output.status.code(), Some(status), "{args}");
        assert!(stderr(&output).contains(cause), "{args}: {}", stderr(&output));
        assert!(!sandbox.path("shards/1-of-2").exists());
    }
}
