//! Cells that lack memory or CPUs, and runs that have more.

use super::*;

#[test]
fn a_cell_that_cannot_fit_in_memory_is_recorded_as_that() {
    let sandbox = sandbox();
    File::create(sandbox.path("large")).unwrap().set_len(12_000_000).unwrap();
    let script =
        r#"ulimit -v 250000; exec "$0" bench construction --method dc3 --input large --input a"#;
    succeeds(sandbox.script(script).output().unwrap());
    let all = records(&sandbox, "results/construction.csv");
    assert_eq!((all[0].status, all[1].status), (Status::OutOfMemory, Status::Ok));
    // The limit is what is left of 256 MB.
    let limit = all[0].reason.split_once("288 MB or more, and the limit is ").unwrap().1;
    assert!((150..256).contains(&limit.trim_end_matches(" MB").parse::<u32>().unwrap()), "{limit}");
}

/// Makes the rows of input `a` in `path` those of a cell that ran out of memory under 1 GiB.
fn starve(sandbox: &Sandbox, path: &str) {
    let mut rows = records(sandbox, path);
    for row in rows.iter_mut().filter(|row| row.input == "a") {
        (row.status, row.cpu_seconds) = (Status::OutOfMemory, None);
        row.reason = "in a run with 1073 MB: killed".into();
    }
    suffixlab_records::write(&sandbox.path(path), &rows).unwrap();
}

#[test]
fn a_finished_shard_measures_again_only_the_job_that_was_killed_for_memory() {
    let sandbox = sandbox();
    // It is killed unless its job has 2 GiB, and then declines.
    let script = r#"[ $SLURM_MEM_PER_NODE = 2048 ] || kill -9 $$; echo '{"not_applicable":"ran"}'"#;
    let command = serde_json::json!(["sh", "-c", script]);
    sandbox.write("big.toml", format!("name = 'big'\ncommand = {command}\nworkloads = ['recode']"));
    let bench = |mebibytes| {
        let mut bench = sandbox.command(
            "bench corpus-stats recode-worst-case --profile quick --input a --shard 1/1 \
             --runner big.toml --method big --method libsais",
        );
        succeeds(bench.env("SLURM_MEM_PER_NODE", mebibytes).output().unwrap());
        ["recode-worst-case", "corpus-stats"]
            .map(|name| records(&sandbox, &format!("shards/1-of-1/results/{name}.csv")))
    };
    let [killed, measured] = bench("1024");
    assert_eq!(killed[0].status, Status::OutOfMemory);
    assert!(killed[0].reason.starts_with("in a run with 1073 MB: killed"), "{killed:?}");
    assert!(stderr(&sandbox.pipe("merge .", b"")).contains("these cells ran out of memory"));

    let [again, kept] = bench("2048");
    assert_eq!((again[0].reason.as_str(), kept), ("ran", measured));
}

#[test]
fn an_interrupted_run_tries_a_cell_again_only_with_other_memory() {
    for (mebibytes, status) in [("1024", Status::OutOfMemory), ("2048", Status::Ok)] {
        let sandbox = sandbox();
        sandbox.ok(&format!("bench {SMALL}"));
        let journal = "results/.unfinished/construction.csv";
        sandbox.write(journal, sandbox.read("results/samples/construction.csv"));
        starve(&sandbox, journal);
        let mut bench = sandbox.command(&format!("bench {SMALL}"));
        succeeds(bench.env("SLURM_MEM_PER_NODE", mebibytes).output().unwrap());
        assert_eq!(records(&sandbox, "results/construction.csv")[0].status, status);
    }
}

#[test]
fn a_cell_of_two_threads_is_measured_only_on_two_cpus() {
    let sandbox = sandbox();
    let bench =
        "bench lyndon-sizes --profile quick --input a --method lyndon-2-threads --shard 1/1";
    let cell_after = |start: &str| {
        succeeds(sandbox.script(&format!(r#"{start} "$0" {bench}"#)).output().unwrap());
        records(&sandbox, "shards/1-of-1/results/lyndon-sizes.csv").remove(0)
    };
    let on_one_cpu = r"taskset -c $(taskset -cp $$ | grep -o '[0-9]*$')";
    for start in [on_one_cpu, "SLURM_CPUS_ON_NODE=1"] {
        fs::remove_dir_all(sandbox.path("shards")).ok();
        let cell = cell_after(start);
        assert_eq!(cell.status, Status::NotApplicable);
        assert_eq!(cell.reason, "it needs 2 CPUs, and the run has 1");
    }
    let has_two = std::thread::available_parallelism().unwrap().get() > 1;
    assert_eq!(cell_after("SLURM_CPUS_ON_NODE=2").status == Status::Ok, has_two);
}
